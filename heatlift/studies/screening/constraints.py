"""What a refrigerant and its compressors must satisfy to be ranked."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from heatlift.cases.case import Case
from heatlift.cases.inputs import Input, inputs_of
from heatlift.cases.sections import LOOPS
from heatlift.components import Compressor
from heatlift.cycles.results.result import Result
from heatlift.errors import InputError
from heatlift.fluids import Fluid
from heatlift.fluids.filters import FactFilter, Objection, read_safety_classes
from heatlift.settings import Given, Settings, check_keys, flag, setting, settings_of
from heatlift.units import ATMOSPHERE, PRESSURE, RATIO, TEMPERATURE, Kind

_GWP = Kind("a GWP", "", "150", "", "", low=0, may_be_low=True)
_ODP = Kind("an ODP", "", "0.001", "", "", low=0, may_be_low=True)
_PRESSURE_RATIO = Kind("a pressure ratio", "", "4", "", "", low=1)
_AT_THE_LIMIT = 1e-4  # a search may end this far beyond one
ON_COMPRESSORS = {
    "max_pressure": PRESSURE,
    "min_pressure": PRESSURE,
    "max_pressure_ratio": RATIO,
    "max_discharge_temperature": TEMPERATURE,
}


@dataclass(frozen=True, kw_only=True)
class Constraints(Settings):
    """Limits for `screen`, `compare` and `optimise`. Free pressures are chosen within them.

    Examples
    --------
    >>> Constraints(max_gwp=150, max_pressure="40 bar", no_pfas=True).max_pressure
    4000000.0
    """

    kind = "constraints"

    max_gwp: Given = setting(_GWP, "Over 100 years; this value itself is allowed.")
    max_odp: Given = setting(_ODP, "Ozone depletion potential.")
    safety_classes: Sequence[str] | None = setting(
        None, "The ASHRAE 34 classes allowed.", reader=read_safety_classes
    )
    no_pfas: bool = setting(None, "Leave out every PFAS.", False, reader=flag)
    allow_unknown: bool = setting(
        None, "Rank a fluid whose constrained fact is unknown, with a warning.", False, reader=flag
    )
    max_pressure: Given = setting(PRESSURE, "At any compressor's discharge.")
    min_pressure: Given = setting(PRESSURE, "Anywhere in the refrigerant's circuit.")
    no_vacuum: bool = setting(None, "No pressure below the atmosphere.", False, reader=flag)
    max_pressure_ratio: Given = setting(_PRESSURE_RATIO, "Of each machine.")
    max_discharge_temperature: Given = setting(TEMPERATURE, "Of any compressor.")
    no_fgas: bool = setting(None, "Leave out every fluorinated gas, HFOs too.", False, reader=flag)

    def validate(self) -> None:
        limits = _compressor_limits(self)
        if limits.get("min_pressure", 0) >= limits.get("max_pressure", float("inf")):
            raise InputError(
                f"{PRESSURE.text(limits['max_pressure'])} is not above the least allowed, "
                f"{PRESSURE.text(limits['min_pressure'])}. Raise it.",
                f"{self.place}.max_pressure",
                code="out-of-range",
            )


def constraints_for(
    case: Case, section: str | None, given: Constraints | None, other_keys: Sequence[str] = ()
) -> Constraints:
    """Those in a study's section of the case, and over them each one that is set in `given`."""
    table, declared = case.table(section) if section else {}, settings_of(Constraints)
    check_keys(table, [*declared, *other_keys], section)
    own = {key: value for key, value in table.items() if key in declared}
    written = Constraints.from_table(own, section or Constraints.kind)
    if given is None:
        return written
    if not isinstance(given, Constraints):
        raise InputError(
            "give them as Constraints(max_gwp=150, ...).", "constraints", code="wrong-type"
        )
    values = {key: getattr(given, key) for key in declared}
    return written.with_values(**{k: v for k, v in values.items() if v is not declared[k].default})


def as_table(constraints: Constraints) -> dict[str, Any]:
    """As a study's section of a case holds them."""
    table: dict[str, Any] = {}
    for key, declared in settings_of(Constraints).items():
        if (value := getattr(constraints, key)) is not declared.default:
            plain = list(value) if isinstance(value, tuple) else value
            table[key] = written(declared.kind, value) if declared.kind else plain
    return table


def in_words(constraints: Constraints) -> list[str]:
    c, limits = constraints, _compressor_limits(constraints)
    phrases = {
        "max_pressure": "pressure at most",
        "min_pressure": "pressure at least",
        "max_pressure_ratio": "ratio a machine at most",
        "max_discharge_temperature": "discharge at most",
    }
    return [
        *([] if c.max_gwp is None else [f"GWP at most {c.max_gwp:g}"]),
        *([] if c.max_odp is None else [f"ODP at most {c.max_odp:g}"]),
        *([f"safety class {' or '.join(c.safety_classes)}"] if c.safety_classes else []),
        *(["no PFAS"] if c.no_pfas else []),
        *(["no F-gas"] if c.no_fgas else []),
        *(f"{phrases[key]} {ON_COMPRESSORS[key].text(bound)}" for key, bound in limits.items()),
    ]


def objections(constraints: Constraints, fluid: Fluid) -> Iterator[Objection]:
    """What speaks against a refrigerant before any cycle is solved."""
    return _on_facts(constraints).objections(fluid.facts, fluid.is_blend)


def fact_warnings(constraints: Constraints, fluid: Fluid) -> Iterator[str]:
    """The codes for a refrigerant that was let through on a fact that is unknown or in doubt."""
    if any(objections(constraints, fluid)):
        yield "unknown-fact"
    if _on_facts(constraints).caveats(fluid.facts):
        yield "unchecked-fact"


def constrained(case: Case, constraints: Constraints) -> Case:
    """With the limits on those compressors that take them. A tighter one of theirs stays."""
    values: dict[Input, Any] = {}
    limits = _compressor_limits(constraints)
    for one in _compressor_inputs(case) if limits else ():
        if (key := one.keys[-1]) in limits:
            values[one] = written(ON_COMPRESSORS[key], _tighter(key, limits[key], case[one]))
    return case.replace(values)


def with_own_limits(constraints: Constraints, case: Case) -> Constraints:
    """As they act on a case whose [compressor] has limits of its own."""
    own = {key: case[f"compressor.{key}"] for key in ON_COMPRESSORS}
    return constraints.with_values(
        **{key: _tighter(key, x, getattr(constraints, key)) for key, x in own.items() if x}
    )


def margins(constraints: Constraints, result: Result) -> dict[str, float]:
    """By each limit on compressors, the share of it that is to spare; negative if it is broken."""
    reached = _reached(result)
    return {
        key: (bound / reached[key] if key.startswith("max") else reached[key] / bound) - 1
        for key, bound in _compressor_limits(constraints).items()
    }


def excesses(constraints: Constraints, result: Result) -> dict[str, tuple[float, str]]:
    """By each limit that a solved cycle breaks: by what share, and in words.

    A user's own compressor knows no limits, and none reaches the evaporator behind an ejector.
    """
    found = {}
    for key, margin in margins(constraints, result).items():
        if margin < -_AT_THE_LIMIT:
            text, side = ON_COMPRESSORS[key].text, "above" if key.startswith("max") else "below"
            value, bound = _reached(result)[key], _compressor_limits(constraints)[key]
            found[key] = -margin, f"{text(value)} is {side} the {key} of {text(bound)}."
    return found


def limit_among(constraints: Constraints, keys: Iterable[str]) -> str | None:
    """The constraint behind the first of these keys that is a compressor's limit."""
    key = next((key for key in keys if key in ON_COMPRESSORS), None)
    is_vacuum = constraints.no_vacuum and (constraints.min_pressure or 0.0) < ATMOSPHERE
    return "no_vacuum" if key == "min_pressure" and is_vacuum else key


def limit_on_facts(constraints: Constraints, fluids: Sequence[Fluid]) -> str | None:
    """The first constraint that by itself speaks against one of these refrigerants."""
    for key in FactFilter._fields:
        alone = Constraints(**{key: getattr(constraints, key)})
        against = (one for fluid in fluids for one in objections(alone, fluid))
        if any(one.excess is not None or not constraints.allow_unknown for one in against):
            return key
    return None


def written(kind: Kind, number: float) -> str | float:
    """An SI number as a case holds it."""
    return f"{kind.shown(number):.10g} {kind.unit()}" if kind.si else float(f"{number:.10g}")


def _reached(result: Result) -> dict[str, float]:
    pressures = result.pressures
    return {
        "max_pressure": max(pressures),
        "min_pressure": min(pressures),
        "max_pressure_ratio": max(result.machine_pressure_ratios, default=1.0),
        "max_discharge_temperature": result.discharge_temperature or 1.0,
    }


def _on_facts(constraints: Constraints) -> FactFilter:
    return FactFilter(*(getattr(constraints, key) for key in FactFilter._fields))


def _compressor_limits(constraints: Constraints) -> dict[str, float]:
    limits = {key: getattr(constraints, key) for key in constraints.given(*ON_COMPRESSORS)}
    if constraints.no_vacuum:
        limits["min_pressure"] = max(limits.get("min_pressure", 0.0), ATMOSPHERE)
    return limits


def _tighter(key: str, bound: float, other: float | None) -> float:
    return (min if key.startswith("max") else max)(bound, other or bound)


def _compressor_inputs(case: Case) -> Iterator[Input]:
    """A cascade's loop shares [compressor], unless it has one of its own."""
    if case.layout == "graph":
        yield from (one for one in case.inputs if one.owner and issubclass(one.owner, Compressor))
        return
    for table in (("compressor",), *((loop, "compressor") for loop in LOOPS)):
        if len(table) == 1 or case.has(".".join(table)):
            yield from inputs_of(table, Compressor, {})
