"""The registry of inputs: the values that a study may change, found by name.

Every declared setting of a section or a component is one, so a new setting needs no entry here.
"""

import math
import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, fields, replace
from functools import cached_property, lru_cache
from numbers import Real
from typing import Any, Literal

from heatlift import units
from heatlift.cases.columns import Amount, column_name
from heatlift.cases.file import Keys
from heatlift.cases.spans import first_unit, unit_of
from heatlift.errors import InputError, did_you_mean
from heatlift.fluids import Fluid
from heatlift.io.tables.cells import fold
from heatlift.settings import Setting, Settings, WholeNumber, flag, settings_of
from heatlift.units import Kind

SHARES = ("refrigerant", "composition")
Form = Literal["quantity", "count", "flag", "name"]
_FORMS: dict[type, Form] = {float: "quantity", int: "count", bool: "flag"}
_NUMBER = Kind("a number", "", "0.5", "", "")
_TRUTHS = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}
_TIE = re.compile(r"\s*([A-Za-z][\w. -]*?\.[A-Za-z_ ]+?)\s*(?:([-+−])\s*(\d.*|\.\d.*))?", re.DOTALL)
_folded = lru_cache(maxsize=2048)(fold)


@dataclass(frozen=True, eq=False)
class Input:
    """`key` is dotted, as "sink.outlet". A quantity has a `kind`, and is held as an SI float."""

    key: str
    form: Form
    kind: Kind | None = None
    words: tuple[str, ...] = ()
    default: Any = None
    owner: type[Settings] | None = None  # the class that declares it
    table: Keys | None = None  # needed where a component's name may hold a dot
    amount: Setting | None = None  # its declaration, if it is held in whatever unit is typed

    def __hash__(self) -> int:
        return hash(self.key)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Input) and self.key == other.key

    @cached_property
    def keys(self) -> Keys:
        """Those that lead to it in a case's tables."""
        *tables, name = self.key.split(".")
        return (*(self.table or tables), name)

    @cached_property
    def is_share(self) -> bool:
        """Of one part of the refrigerant, if that is a blend."""
        return self.keys[:-1] == SHARES

    @property
    def column(self) -> str:
        return column_name(self.key, self.kind)

    @cached_property
    def unbounded(self) -> Kind:
        """For reading alone: a value out of range fails its own point, not the study."""
        return replace(self.kind or units.RATIO, low=-math.inf, high=math.inf)

    @property
    def difference(self) -> Kind:
        """The kind of a step or a spread in this value."""
        return replace(self.unbounded, is_difference=True)

    def in_unit(self, unit: str | None) -> "Input":
        """An amount, to be varied in this unit. Any other input has its own."""
        if self.amount is None or not unit or unit[0].isdigit():
            return self
        kind = self.amount.kind
        try:  # a pressure drop in kPa is a quantity like any other
            is_quantity = kind is not None and isinstance(self.amount.read(f"1 {unit}", ""), float)
        except InputError as error:
            raise InputError.of(error, self.key) from None
        return replace(self, form="quantity", kind=kind if is_quantity else Amount.of(unit))

    def held(self, written: Any) -> Any:
        """A case's value as a study holds it. An amount in another unit stays as it is written."""
        if written is None or (self.form != "name" and isinstance(written, list)):
            return self.default
        is_in_another_unit = self.amount and self.in_unit(unit_of(written)).kind != self.kind
        return written if is_in_another_unit else self.read(written, self.key, True)

    def word(self, value: Any) -> str | None:
        """A rule such as "best", which may stand in place of a number."""
        spelled = (
            "-".join(value.lower().replace("_", " ").split()) if isinstance(value, str) else ""
        )
        return spelled if spelled in self.words else None

    def read(self, value: Any, place: str, needs_unit: bool) -> Any:
        if self.form == "name":
            return _name(value, place)
        if self.form == "flag":
            truth = _TRUTHS.get(str(value).strip().lower().removesuffix(".0"))
            return flag(value if truth is None else truth, place, needs_unit)
        if word := self.word(value):
            return word
        number = self.unbounded.read(value, place, needs_unit=needs_unit)
        if self.form == "count" and not number.is_integer():
            raise InputError(f"{number:g} is not a whole number.", place, code="out-of-range")
        return int(number) if self.form == "count" else number

    def written(self, value: Any) -> Any:
        """As a case holds it: a bare number, which is in SI, gets its unit."""
        if self.kind is None or not self.kind.si:
            return value
        if isinstance(value, list | tuple):
            return [self.written(one) for one in value]
        is_bare = isinstance(value, float | Real) and not isinstance(value, bool)
        return f"{float(value)!r} {self.kind.si}" if is_bare else value


@dataclass(frozen=True)
class Tie:
    """A value that follows another, as in source.outlet = "source.inlet - 10 K"."""

    follower: Input
    leader: Input
    offset: float


@dataclass(frozen=True)
class Inputs:
    """Some inputs, by their keys or `aliases` in any letter case and with any separator."""

    listed: Iterable[Input]
    aliases: Mapping[str, Input] = field(default_factory=dict)
    refrigerant: Any = None  # if it is a blend, its shares are inputs too

    @cached_property
    def _by_key(self) -> dict[str, Input]:
        return {one.key: one for one in self.listed}

    @cached_property
    def _by_folded(self) -> dict[str, Input]:
        return {_folded(name): one for name, one in {**self.aliases, **self._by_key}.items()}

    def __iter__(self) -> Iterator[Input]:
        return iter(self._by_key.values())

    def find(self, name: str) -> Input | None:
        return self._by_key.get(name) or self._by_folded.get(fold(name)) or self._share(name)

    def find_column(self, name: str) -> Input | None:
        """By the name of its SI column, as "sink.outlet_K"."""
        return next((one for one in self if _folded(one.column) == _folded(name)), None)

    def named(self, name: Any, place: str | None = None) -> Input:
        if found := self.find(str(name)):
            return found
        keys = self.keys()
        example = next((key for key in keys if "." in key), keys[0])
        hint = did_you_mean(str(name), keys) or f" Name one like {example}."
        problem = f"this names no value of a case.{hint}"
        raise InputError(problem, place or str(name)[:80], code="unknown-key")

    def keys(self) -> list[str]:
        return list(self._by_key)

    def entries(self, table: Any, place: str) -> Iterator[tuple[Input, Any]]:
        """Each input of a table once, with its value, whether or not its dotted key was quoted."""
        if not isinstance(table, Mapping):
            raise InputError(
                f"{str(table)[:60]!r} must be a table of a case's keys.", place, code="wrong-type"
            )
        seen = set()
        for name, value in self._flattened(table, ""):
            if (found := self.named(name)) in seen:
                problem = "it is given twice. Keep one."
                raise InputError(problem, found.key, code="conflicting-values")
            seen.add(found)
            yield found.in_unit(first_unit(value)) if found.amount else found, value

    def tie(self, follower: Input, text: Any, place: str) -> Tie | None:
        is_short_text = isinstance(text, str) and len(text) < 200
        match = _TIE.fullmatch(text) if is_short_text and follower.kind else None
        if match is None:
            return None
        leader = self.named(match[1], f"{place} = {match[1]}")
        if leader.kind is None or leader.kind.si != follower.unbounded.si:
            raise InputError(f"it cannot follow {leader.key}, a value of another kind.", place)
        offset = follower.difference.read(match[3], place, needs_unit=True) if match[3] else 0.0
        return Tie(follower, leader, offset if match[2] == "+" else -offset)

    def _flattened(self, table: Mapping[Any, Any], above: str) -> Iterator[tuple[str, Any]]:
        for key, value in table.items():
            name = f"{above}{key}"
            if isinstance(value, Mapping) and (name == "refrigerant" or not self.find(name)):
                if name.count(".") > 1 or value.keys() & {"from", "to", "mean", "sd", "step"}:
                    self.named(name)
                yield from self._flattened(value, f"{name}.")
            else:
                yield name, value

    def _share(self, name: str) -> Input | None:
        prefix = ".".join((*SHARES, ""))
        if not name.lower().startswith(prefix):
            return None
        parts = blend_of(self.refrigerant)["composition"]
        if (part := Fluid(name[len(prefix) :]).name) not in parts:
            problem = f"the blend is of {' and '.join(parts)}. Name one of those."
            raise InputError(problem, name[:80], code="unknown-name")
        return Input(prefix + part, "quantity", units.FRACTION, default=parts[part])


def inputs_of(table: Keys, owner: type, given: Mapping[str, Any]) -> Iterator[Input]:
    """Those of one section or component. An amount takes its unit from the value `given`."""
    for one in _declared_inputs(table, owner):
        if one.amount and (value := given.get(one.keys[-1])) is not None:
            if isinstance(value, Real) and one.kind is None:
                one = replace(one, form="quantity", kind=_NUMBER)
            with suppress(InputError):  # reading the section says what is wrong with it
                one = one.in_unit(unit_of(value))
        yield one


def plain_inputs_of(table: Keys, part: Settings) -> Iterator[Input]:
    """The fields of a user's class that hold a number or a flag, and are no declared setting."""
    for one in fields(part):
        form = _FORMS.get(type(getattr(part, one.name)))
        if form and one.init and one.name not in settings_of(type(part)):
            form = "quantity" if form == "count" and one.type not in (int, "int") else form
            kind = _NUMBER if form == "quantity" else None
            yield Input(".".join((*table, one.name)), form, kind, table=table)


def blend_of(refrigerant: Any) -> dict[str, Any]:
    """As a composition, with its basis."""
    fluid = Fluid(refrigerant) if isinstance(refrigerant, str | Mapping | Fluid) else None
    if fluid is None or len(fluid.composition) < 2:
        raise InputError(
            'only a blend has shares. Write it like "30% R32 + 70% R1234yf by mass".',
            "refrigerant",
            code="bad-blend",
        )
    spec = fluid.spec if isinstance(fluid.spec, dict) else {}
    named = {"composition": fluid.composition, "basis": "mass", "estimate": fluid.is_estimated}
    return named | {key: value for key, value in spec.items() if key != "name"}


@lru_cache(maxsize=512)
def _declared_inputs(table: Keys, owner: type) -> tuple[Input, ...]:
    return tuple(
        Input(
            ".".join((*table, key)),
            _form(one),
            one.kind,
            one.words,
            one.default,
            owner,
            table,
            one if one.is_amount else None,
        )
        for key, one in settings_of(owner).items()
    )


def _form(declared: Setting) -> Form:
    if declared.kind is not None:
        return "quantity"
    if declared.reader is flag or isinstance(declared.default, bool):
        return "flag"
    is_count = isinstance(declared.reader, WholeNumber) or isinstance(declared.default, int)
    return "count" if is_count else "name"


def _name(value: Any, place: str) -> Any:
    if isinstance(value, str):
        return str(value).strip()
    if isinstance(value, list | tuple):  # a cascade's two refrigerants
        return [_name(one, place) for one in value]
    if not isinstance(value, Mapping | Fluid):
        raise InputError(
            f"{str(value)[:60]} is not a name. Write a text.", place, code="wrong-type"
        )
    return value.spec if isinstance(value, Fluid) else dict(value)
