"""The sections of a case, and the class that reads each."""

from collections.abc import Mapping
from functools import lru_cache
from pkgutil import resolve_name
from typing import Any

from heatlift import components as parts
from heatlift.cases.file import CaseTable, Keys
from heatlift.cycles.catalogue.choices import Intermediate
from heatlift.cycles.rules import Fixed
from heatlift.errors import InputError, did_you_mean
from heatlift.settings import Setting, Settings, check_keys, settings_of
from heatlift.units import TEMPERATURE

FORMAT = 1
LOOP_SECTIONS: dict[str, type[Settings]] = {
    "compressor": parts.Compressor,
    "intermediate": Intermediate,
    "internal_exchanger": parts.InternalExchanger,
    "economizer": parts.Economizer,
    "ejector": parts.Ejector,
    "expander": parts.Expander,
}
SECTIONS: dict[str, type[Settings]] = {
    "source": parts.Source,
    "sink": parts.Sink,
    "evaporator": parts.Evaporator,
    "condenser": parts.Condenser,
    **LOOP_SECTIONS,
    "cascade": parts.CascadeExchanger,
    "source_pump": parts.Pump,
    "source_fan": parts.Fan,
    "sink_pump": parts.Pump,
    "sink_fan": parts.Fan,
}
LOOPS = ("lower", "upper")
CATALOGUE_OWNERS: dict[Keys, type[Settings]] = {
    **{(name,): owner for name, owner in SECTIONS.items()},
    **{(loop, name): owner for loop in LOOPS for name, owner in LOOP_SECTIONS.items()},
}
LOOP_KEYS = ("cycle", "refrigerant", "stages", *LOOP_SECTIONS)
# Solving a case passes over these. Each names the `Settings` class that declares its keys, if one
# does: by its path, since it lies in a layer above and is loaded only by those who need it.
PLANT_SECTIONS = {  # a study may vary their values
    "sizing": "",
    "off_design": "heatlift.operation.control:Control",
    "economics": "heatlift.economics.section:Economics",
    "cost": "heatlift.economics.laws:CostBasis",
    "store": "heatlift.economics.store:Store",
}
STUDY_SECTIONS = {
    **PLANT_SECTIONS,
    "screen": "heatlift.studies.screening.constraints:Constraints",
    "screened": "",
    "hours": "heatlift.operation.year.files:HoursSection",
    "heating_curve": "heatlift.operation.year.heating_curve:HeatingCurve",
    "sweep": "",
    "optimise": "heatlift.studies.screening.constraints:Constraints",
    "uncertainty": "heatlift.studies.uncertainty.study:Sampling",
    "design": "",
}
COMMON_KEYS = ("format", "title", "cycle", "dead_state", *STUDY_SECTIONS)
CATALOGUE_KEYS = (*COMMON_KEYS, "refrigerant", "stages", *SECTIONS, *LOOPS)
GRAPH_KEYS = (*COMMON_KEYS, "refrigerant", "components", "connections", "given")
KINDS: dict[str, type[parts.Component]] = {
    kind.title.replace(" ", "-"): kind
    for kind in (getattr(parts, name) for name in parts.__all__)
    if isinstance(kind, type) and issubclass(kind, parts.Component) and kind is not parts.Component
}
DEAD_STATE = Setting(TEMPERATURE, "The surroundings, from which exergy is counted.", 298.15)


def declared_in(paths: Mapping[str, str]) -> dict[str, type[Settings]]:
    """The classes of `PLANT_SECTIONS` or of `STUDY_SECTIONS`."""
    return {section: resolve_name(path) for section, path in paths.items() if path}


def component_class(kind: Any, place: str) -> type[parts.Component]:
    spelled = "-".join(str(kind).lower().replace("_", " ").split())
    if spelled not in KINDS:
        hint = did_you_mean(spelled, KINDS) or f" The kinds are {', '.join(KINDS)}."
        problem = "its kind is missing." if kind is None else f"unknown kind {str(kind)[:60]!r}."
        raise InputError(problem + hint, f"{place}.kind")
    return KINDS[spelled]


def is_graph(case: Mapping[str, Any]) -> bool:
    return "components" in case or str(case.get("cycle")).lower() == "graph"


def owners_in(case: CaseTable) -> dict[Keys, type[Settings]]:
    """The class that reads each table of a case's cycle. The keys above those are checked."""
    if (version := case.get("format", FORMAT)) != FORMAT:
        problem = f"this release reads format {FORMAT}, not {str(version)[:20]}. Upgrade heatlift."
        raise InputError(problem, "format", code="bad-file")
    if is_graph(case):
        check_keys(case, GRAPH_KEYS, None)
        return _graph_owners(case)
    owners, loops = _catalogue_owners(*case)
    owners = dict(owners)
    for loop in loops:
        check_keys(case[loop], LOOP_KEYS, loop)
        owners.update({(loop, k): one for k, one in LOOP_SECTIONS.items() if k in case[loop]})
    return owners


@lru_cache(maxsize=64)
def _catalogue_owners(*keys: str) -> tuple[dict[Keys, type[Settings]], list[str]]:
    """Of the sections among these keys; and the loops among them."""
    check_keys(dict.fromkeys(keys), CATALOGUE_KEYS, None)
    return {(k,): one for k, one in SECTIONS.items() if k in keys}, [k for k in LOOPS if k in keys]


def _graph_owners(case: CaseTable) -> dict[Keys, type[Settings]]:
    tables, given = case.get("components"), case.get("given", {})
    if not isinstance(tables, Mapping) or not tables:
        problem = 'give each one a table, as [components.valve] with kind = "valve".'
        raise InputError(problem, "components", code="missing-value")
    owners: dict[Keys, type[Settings]] = {}
    for name, table in tables.items():
        check_keys(table, table, f"components.{name}")
        owners["components", name] = component_class(table.get("kind"), f"components.{name}")
    check_keys(given, given, "given")
    return owners | {("given", name): Fixed for name in given if name != "power"}


def setting_at(case: CaseTable, dotted: str) -> Setting:
    """The declaration of the value that a key such as "sink.outlet" names in this case."""
    place, _, key = dotted.rpartition(".")
    owners = owners_in(case) if is_graph(case) else CATALOGUE_OWNERS
    declared = {"dead_state": DEAD_STATE} if not place else {}
    for keys, owner in owners.items():
        declared = settings_of(owner) if ".".join(keys) == place else declared
    check_keys({key: None}, declared, place)
    return declared[key]
