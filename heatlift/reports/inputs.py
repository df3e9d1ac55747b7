"""Every value that went into a result: those that were given, and those that were assumed."""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from heatlift.cases import sections
from heatlift.cases.candidates import own_cycle
from heatlift.cases.file import CaseTable
from heatlift.components import CascadeExchanger, Component, Compressor, Condenser
from heatlift.components.base import Element
from heatlift.components.roles import Role
from heatlift.components.selecting import OpenCount, OpenShare
from heatlift.components.terminals import Terminal
from heatlift.cycles.catalogue.choices import Intermediate
from heatlift.cycles.catalogue.names import LOOPS, layout_name
from heatlift.cycles.results.display import working_fluids
from heatlift.cycles.results.result import Result
from heatlift.cycles.rules import Fixed
from heatlift.cycles.solving.assembly import DEFAULT_HEAT
from heatlift.errors import InputError
from heatlift.reports import page
from heatlift.settings import Setting, settings_of
from heatlift.units import POWER, UnitSystem

HEADINGS = ("input", "value", "meaning")
_SIZES = ("mass_flow", "volume_flow", "heat", "power", "ua", "swept_flow", "displacement", "map")
_LEVELS = {"pressure", "saturation_temperature"}
_STAGES = Setting(None, "Of compression.")
_LAYOUT = Setting(None, "The layout of this loop.")
_HEAT = Setting(POWER, "Nothing else gives the machine a size.")


class StatedInput(NamedTuple):
    """`key` is dotted, as in a case. `value` is SI, or a word."""

    key: str
    value: Any
    setting: Setting

    def row(self, units: UnitSystem) -> list[str]:
        return [self.key, _shown(self.value, self.setting, units), self.setting.meaning]


def given_table(result: Result, units: UnitSystem) -> str:
    if result.case is None:
        return page.table("Given", HEADINGS, [e.row(units) for e in _given_in_python(result)])
    solved = {k: v for k, v in result.case.items() if k not in sections.STUDY_SECTIONS}
    return page.table("Given", HEADINGS, given_rows(solved))


def assumed_table(result: Result, units: UnitSystem, caption: str = "Assumed by default") -> str:
    rows = [entry.row(units) for entry in assumed(result)]
    return page.table(caption, HEADINGS, rows)


def given_rows(case: CaseTable) -> list[list[str]]:
    """As the case has them, in the user's own units."""
    rows = []
    for key, value in _flat(case):
        try:
            meaning = sections.setting_at(case, key).meaning
        except InputError:
            meaning = ""
        rows.append([key, _as_written(value), meaning])
    return rows


def assumed(result: Result) -> list[StatedInput]:
    """Read from the components as they were solved, so that no default can escape the list."""
    case, wiring = result.case, result.solved.wiring
    found: list[StatedInput] = []
    if case is not None and not sections.is_graph(case):
        found += _of_the_layout(result, case)
    for component in wiring.components:
        place, table = _origin(component, case)
        found += (e for e in _values(component, place) if table is not None and _is_new(e, table))
        if isinstance(component, Terminal):
            found += _of_a_terminal(component, place)
    if not any(getattr(e, key, None) for e in wiring.elements for key in _SIZES) and result.heat:
        found.append(StatedInput("heat", DEFAULT_HEAT, _HEAT))
    is_default = result.dead_state == sections.DEAD_STATE.default
    if is_default and "dead_state" not in (case or ()):
        found.append(StatedInput("dead_state", result.dead_state, sections.DEAD_STATE))
    return list({entry.key: entry for entry in found}.values())


def _is_new(entry: StatedInput, given: Mapping[str, Any]) -> bool:
    return entry.key.rpartition(".")[2] not in given


def _values(element: Element, place: str) -> Iterator[StatedInput]:
    """A flag that is off, or a reservoir's fluid, says nothing. What a type chose is a result."""
    is_typed = isinstance(element, Compressor) and element.has_efficiency_of_type
    is_reservoir = isinstance(element, Terminal) and element.given("temperature", "curve")
    for key, setting in settings_of(type(element)).items():
        value = getattr(element, key)
        if is_typed and isinstance(value, OpenCount | OpenShare):
            continue
        if value is not None and value is not False and not (is_reservoir and key == "fluid"):
            yield StatedInput(f"{place}.{key}", value, setting)


def _origin(component: Component, case: CaseTable | None) -> tuple[str, Mapping[str, Any] | None]:
    """The table that describes this component, and the keys of it that were given."""
    if case is None:
        own = settings_of(type(component))
        return component.name, {k: s for k, s in own.items() if getattr(component, k) != s.default}
    if sections.is_graph(case):
        return f"components.{component.name}", case["components"].get(component.name)
    place = next((key for key, kind in sections.SECTIONS.items() if type(component) is kind), "")
    if component.has(Role.AUXILIARY):
        place = component.name.replace(" ", "_")
    loop = component.name.partition(" ")[0]
    if loop in ("lower", "upper") and place in case.get(loop, ()):
        return f"{loop}.{place}", case[loop][place]
    if not place:
        return "", None
    table = dict(case.get(place, {}))
    # The catalogue passes these on under another key.
    if isinstance(component, Condenser):
        passed = {"pinch": "minimum_pinch", "outlet_temperature": "outlet_approach"}
        table |= {new: table[old] for old, new in passed.items() if old in table}
    elif isinstance(component, CascadeExchanger):
        table |= case.get("intermediate", {})
    return place, table


def _of_a_terminal(terminal: Terminal, place: str) -> Iterator[StatedInput]:
    declared = settings_of(type(terminal))
    if terminal.given("temperature", "curve"):
        return
    if terminal.changes_phase:
        is_sized_twice = len(terminal.given("mass_flow", "volume_flow", "heat")) > 1
        for key, is_hot in (("inlet", terminal.warms < 0), ("outlet", terminal.warms > 0)):
            if not terminal.given(key) and not (key == "outlet" and is_sized_twice):
                phase = "saturated vapour" if is_hot else "saturated liquid"
                yield StatedInput(f"{place}.{key}", phase, declared[key])
    if not terminal.given(*_LEVELS):
        yield StatedInput(f"{place}.pressure", terminal.supply_pressure, declared["pressure"])


def _of_the_layout(result: Result, case: CaseTable) -> Iterator[StatedInput]:
    """What the catalogue decides in wiring: each loop's layout, stages and middle pressures."""
    wiring, level = result.solved.wiring, settings_of(Intermediate)
    name = own_cycle(case)
    for loop in ("",) if name in LOOPS else ("lower", "upper"):
        table, prefix = (case.get(loop, {}), f"{loop}.") if loop else (case, "")
        is_steam = name == "steam-cascade" and loop == "upper"
        layout = "steam-recompression" if is_steam else table.get("cycle", "single-stage")
        if "cycle" not in table and not is_steam:
            yield StatedInput(f"{prefix}cycle", layout, _LAYOUT)
        if "stages" in LOOPS[layout_name(layout)].reads and "stages" not in {**case, **table}:
            own = (c for c in wiring.components if c.name.startswith(loop))
            yield StatedInput(f"{prefix}stages", sum(c.has(Role.COMPRESSOR) for c in own), _STAGES)
        given = table.get("intermediate", {})
        for rule, _ in wiring.rules:
            if isinstance(rule, Fixed) and rule.name.startswith(loop):
                if rule.pressure is not None and not given.keys() & _LEVELS:
                    yield StatedInput(
                        f"{prefix}intermediate.pressure", rule.pressure, level["pressure"]
                    )
                if rule.superheat is not None and "superheat" not in given:
                    key = f"{prefix}intermediate.superheat"
                    yield StatedInput(key, rule.superheat, level["superheat"])


def _given_in_python(result: Result) -> Iterator[StatedInput]:
    wiring = result.solved.wiring
    yield StatedInput(
        "refrigerant", ", ".join(f.label for f in working_fluids(result)), Setting(None, "")
    )
    for element in wiring.elements:
        entries = _values(element, element.place)
        yield from (entry for entry in entries if entry.value != entry.setting.default)
        if not settings_of(type(element)) and not isinstance(element, Component):
            yield StatedInput(
                element.place, element.title, Setting(None, "A rule across components.")
            )
    if result.dead_state != sections.DEAD_STATE.default:
        yield StatedInput("dead_state", result.dead_state, sections.DEAD_STATE)


def _flat(table: Mapping[str, Any], place: str = "") -> Iterator[tuple[str, Any]]:
    for key, value in table.items():
        if isinstance(value, list) and value and all(isinstance(v, Mapping) for v in value):
            value = dict(enumerate(value, 1))
        if isinstance(value, Mapping):
            yield from _flat(value, f"{place}{key}.")
        else:
            yield f"{place}{key}", value


def _as_written(value: Any) -> str:
    if isinstance(value, list | tuple):
        return ", ".join(map(_as_written, value))
    return str(value).lower() if isinstance(value, bool) else str(value)[:300]


def _shown(value: Any, setting: Setting, units: UnitSystem) -> str:
    if isinstance(value, float) and setting.kind is not None:
        return setting.kind.text(value, units)
    return _as_written(value)
