"""Frozen dataclasses whose fields are read with their units, from Python or from a case file.

One declaration of a field serves the constructor, the case reader, the JSON Schema and the manual.
"""

import re
from collections.abc import Callable, Collection, Mapping
from dataclasses import Field, dataclass, field, fields
from functools import cache
from inspect import cleandoc
from typing import TYPE_CHECKING, Any, ClassVar, Generic, Self, TypeAlias, TypeVar

from heatlift.errors import InputError, did_you_mean
from heatlift.units import Kind, Value

_Held = TypeVar("_Held")


class Read(Generic[_Held]):
    """The annotation of a quantity: given as an SI float, a string with a unit or a pint quantity,
    and held as `_Held`. A type checker takes both from the two methods; nothing calls them."""

    if TYPE_CHECKING:

        def __get__(self, instance: object, owner: type | None = None) -> _Held: ...

        def __set__(self, instance: object, value: Value | _Held | None) -> None: ...


Given: TypeAlias = Read[float | None]  # one that may be left out
Reader = Callable[[Any, str, bool], Any]


@dataclass(frozen=True)
class Setting:
    """A quantity of `kind`, one of `words`, or what `reader(value, place, needs_unit)` takes.

    Settings of one class that name the same thing in `fixes` compete: a study that varies one
    drops the other, and the form offers them as alternatives. An amount is a number in a unit that
    only its reader knows, such as a price; a study varies it in the unit that is typed.
    """

    kind: Kind | None
    meaning: str
    default: Any = None
    words: tuple[str, ...] = ()
    reader: Reader | None = None
    fixes: str = ""
    is_amount: bool = False

    def read(self, value: Any, place: str, needs_unit: bool = False) -> Any:
        if self.words and isinstance(value, str):
            word = "-".join(value.lower().replace("_", " ").split())
            if word in self.words:
                return word
        if self.reader is not None:
            return self.reader(value, place, needs_unit)
        if self.kind is None:
            problem = f"{str(value)[:60]!r} is not known here. Write {self._listed}."
            raise InputError(problem, place, code="unknown-name")
        try:
            return self.kind.read(value, place, needs_unit=needs_unit)
        except InputError as error:
            if not self.words:
                raise
            problem = f"{error.problem} It may also be {self._listed}."
            raise InputError.of(error, place, problem) from None

    @property
    def _listed(self) -> str:
        return " or ".join(f'"{word}"' for word in self.words)


def setting(
    kind: Kind | None,
    meaning: str,
    default: Any = None,
    *,
    words: tuple[str, ...] = (),
    reader: Reader | None = None,
    fixes: str = "",
    is_amount: bool = False,
    is_positional: bool = False,
) -> Any:
    """Declare a field of a component, or of another `Settings` class."""
    declared = Setting(kind, meaning, default, words, reader, fixes, is_amount)
    return field(default=default, kw_only=not is_positional, metadata={"setting": declared})


@dataclass(frozen=True)
class WholeNumber:
    """The reader of a count."""

    low: int
    high: int

    def __call__(self, value: Any, place: str, needs_unit: bool) -> int:
        if isinstance(value, str) and re.fullmatch(r"\s*\d{1,9}\s*", value):
            value = int(value)
        if isinstance(value, bool) or value not in range(self.low, self.high + 1):
            problem = f"{str(value)[:60]} is not a whole number from {self.low} to {self.high}."
            raise InputError(problem, place, code="out-of-range")
        return int(value)


whole_number = WholeNumber


def flag(value: Any, place: str, needs_unit: bool) -> bool:
    if not isinstance(value, bool):
        raise InputError(
            f"{str(value)[:60]!r} is neither true nor false.", place, code="wrong-type"
        )
    return value


def as_given(value: Any, place: str, needs_unit: bool) -> Any:
    """For a value that is checked where it is used."""
    return value


@cache
def _settings_of(owner: Any) -> dict[str, Setting]:
    """The declared fields of a `Settings` class."""
    return {f.name: f.metadata["setting"] for f in fields(owner) if "setting" in f.metadata}


settings_of: Callable[[Any], dict[str, Setting]] = _settings_of  # a class is hashable


def rivals_of(owner: Any, key: str) -> list[str]:
    """The other settings of a `Settings` class that fix what `key` fixes."""
    declared = settings_of(owner)
    fixes = declared[key].fixes
    return [
        other for other, one in declared.items() if fixes and one.fixes == fixes and other != key
    ]


def check_keys(table: Any, known: Collection[str], place: str | None) -> None:
    if type(table) is not dict and not isinstance(table, Mapping):
        raise InputError(
            f"{str(table)[:60]!r} must be a table of keys, as [{place}].", place, code="wrong-type"
        )
    for key in table:
        if key not in known:
            hint = did_you_mean(str(key), known) or f" The keys are {', '.join(known)}."
            where = f"{place}.{key}" if place else str(key)[:60]
            raise InputError(f"unknown key.{hint}", where, code="unknown-key")


def _with_parameters(owner: type, doc: str) -> str:
    """A class's docstring with a section made from its settings, so that `help` lists them."""
    members = {**getattr(owner, "__dataclass_fields__", {}), **vars(owner)}
    lines = []
    for key, member in members.items():
        about: Mapping[str, Any] = member.metadata if isinstance(member, Field) else {}
        if "meaning" in about:  # a field that is no setting
            lines.append(f"{key}\n    {about['meaning']}")
        elif one := about.get("setting"):
            forms = (
                [f'{one.kind.si or "number"}, or text like "{one.kind.example}"']
                if one.kind
                else []
            )
            forms += [f'"{word}"' for word in one.words]
            forms += [] if one.default is None else [f"default {one.default!r}"]
            lines.append(f"{key} : {'; '.join(forms)}".removesuffix(" : ") + f"\n    {one.meaning}")
    summary, *sections = re.split(r"\n\n(?=\w+\n-{3})", doc)
    parameters = ["\n".join(["Parameters", "----------", *lines])] if lines else []
    return "\n\n".join([summary, *parameters, *sections])


@dataclass(frozen=True)
class Settings:
    """Subclasses declare fields with `setting`, and refuse bad combinations in `validate`."""

    kind: ClassVar[str] = ""

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        if cls.__doc__ and "Parameters\n" not in cls.__doc__:
            cls.__doc__ = _with_parameters(cls, cleandoc(cls.__doc__))

    def __post_init__(self) -> None:
        values = self.__dict__
        for key, declared in settings_of(type(self)).items():
            if values[key] is None:
                values[key] = declared.default
            elif values[key] is not declared.default:
                values[key] = declared.read(values[key], f"{self.place}.{key}")
        self.validate()

    @property
    def place(self) -> str:
        return self.kind.replace("-", "_")

    def validate(self) -> None:
        """Raise `InputError` for values that contradict each other."""

    def given(self, *keys: str) -> list[str]:
        """Those of `keys` that have a value."""
        found = []
        for key in keys:
            if getattr(self, key) is not None:
                found.append(key)
        return found

    def required(self, key: str) -> float:
        """A quantity that may be left out in general, but not here."""
        if (value := getattr(self, key)) is None:
            raise InputError(f"a value is missing: give {key}.", self.place, code="missing-value")
        return value

    def at_most_one(self, *keys: str) -> None:
        if len(given := self.given(*keys)) > 1:
            problem = f"{' and '.join(given)} fix the same thing. Keep one."
            raise InputError(problem, self.place, code="conflicting-values")

    @classmethod
    def displaced(cls, key: str, given: Mapping[str, Any]) -> list[str]:
        """Those of the `given` settings that must go when `key` joins them."""
        return [] if key in given else [other for other in rivals_of(cls, key) if other in given]

    def with_values(self, **changes: Any) -> Self:
        """A copy with some values changed. Only those are read again."""
        copy, declared = self._copy(), settings_of(type(self))
        for key, value in changes.items():
            if key not in copy.__dict__:
                check_keys(changes, self._defaults(), self.place)
            if key in declared and value is None:
                value = declared[key].default
            elif key in declared:
                value = declared[key].read(value, f"{self.place}.{key}")
            copy.__dict__[key] = value
        copy.validate()
        return copy

    def with_table(self, table: Any, place: str) -> Self:
        """A copy with the values of a case's table, where each dimensioned one needs its unit."""
        return self._copy()._filled(table, place)

    @classmethod
    def from_table(cls, table: Any, place: str, **others: Any) -> Self:
        """From a case's table alone. `others` are fields that are no settings, such as a name."""
        blank = object.__new__(cls)
        blank.__dict__.update(cls._defaults(), **others)
        return blank._filled(table, place)

    def _filled(self, table: Any, place: str) -> Self:
        values, declared = self.__dict__, settings_of(type(self))
        check_keys(table, declared, place)
        for key, value in table.items():
            one = declared[key]
            values[key] = one.default if value is None else one.read(value, f"{place}.{key}", True)
        try:
            self.validate()
        except InputError as error:
            raise InputError.of(
                error, place + (error.place or "").removeprefix(self.place)
            ) from None
        return self

    def _copy(self) -> Self:
        """Unchecked, and without what a `cached_property` has stored."""
        copy, known = object.__new__(type(self)), self._defaults()
        values = self.__dict__
        copy.__dict__.update(values)
        for stored in values.keys() - known.keys() if len(values) > len(known) else ():
            del copy.__dict__[stored]
        return copy

    @classmethod
    @cache
    def _defaults(cls) -> dict[str, Any]:
        return {f.name: f.default for f in fields(cls)}
