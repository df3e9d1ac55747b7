"""What a refrigerant does to the climate and the ozone layer, and how safe it is.

Unknown is None, never 0. Nothing here loads CoolProp.
"""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache
from typing import Any

from heatlift.fluids.names import substances
from heatlift.io.packaged import read_rows

__all__ = ["SAFETY_CLASSES", "Facts", "screening_candidates"]

SAFETY_CLASSES = ("A1", "A2L", "A2", "A3", "B1", "B2L", "B2", "B3")
_AMOUNTS = ("gwp_ar4", "gwp_ar6", "odp", "gwp")
_FLAGS = ("is_pfas", "is_fluorinated")


@dataclass(frozen=True)
class Facts:
    """A refrigerant's environmental and safety facts, as `Fluid.facts` gives them.

    Parameters
    ----------
    gwp_ar4, gwp_ar6
        Over 100 years, by the IPCC's fourth and sixth reports. For a fluid that the fourth left
        out, `gwp_ar4` is the value that regulations use beside that report's.
    odp
        Ozone depletion potential, relative to R11.
    safety_class
        Of ASHRAE 34 and ISO 817, such as "A2L".
    is_pfas, is_fluorinated
        Whether it, or any component, is a PFAS, or holds fluorine at all.
    gwp
        The value that filters use: `gwp_ar4`, or else `gwp_ar6`. A blend's is summed by
        component, as the EU's F-gas regulation does.
    safety
        In words: the class, "unclassified" or "unclassified, flammable". None if not known.
    sources, caveats
        By field: where each known value is from, and why some are to be doubted.

    Examples
    --------
    >>> from heatlift import Fluid
    >>> Fluid("R32").facts.gwp, Fluid("R32").facts.safety_class
    (675.0, 'A2L')
    """

    gwp_ar4: float | None = None
    gwp_ar6: float | None = None
    odp: float | None = None
    safety_class: str | None = None
    is_pfas: bool | None = None
    sources: Mapping[str, str] = field(default_factory=dict, hash=False)
    gwp: float | None = None
    is_fluorinated: bool | None = None
    caveats: Mapping[str, str] = field(default_factory=dict, hash=False)
    safety: str | None = None

    def __post_init__(self) -> None:
        if self.safety is None:
            object.__setattr__(self, "safety", self.safety_class)
        if self.gwp is None:
            object.__setattr__(self, "gwp", self.gwp_ar6 if self.gwp_ar4 is None else self.gwp_ar4)


def screening_candidates() -> tuple[str, ...]:
    """Refrigerants in use in heat pumps, or proposed for them."""
    return tuple(name for name, row in _rows().items() if row["candidate"] == "yes")


def is_listed(name: str) -> bool:
    """Whether this is a refrigerant with a row of its own in the table of facts."""
    return name in _rows()


def facts_of(composition: Mapping[str, float], number: str | None = None) -> Facts:
    """From mass fractions by conventional name. A blend has a safety class only by its `number`."""
    if len(composition) == 1:
        return _own_facts(next(iter(composition)))
    if not composition:
        return Facts()
    parts = [(name, share, _own_facts(name)) for name, share in composition.items()]
    own = _own_facts(number or "")
    values: dict[str, Any] = {}
    for key in _AMOUNTS:
        if all(getattr(facts, key) is not None for _, _, facts in parts):
            total = sum(share * getattr(facts, key) for _, share, facts in parts)
            values[key] = float(f"{total:.10g}")
    for key in _FLAGS:
        flags = {getattr(facts, key) for _, _, facts in parts}
        if True in flags or None not in flags:
            values[key] = True in flags
    sources = {key: _blend_source(key, parts) for key in values}
    caveats = {k: v for _, _, facts in parts for k, v in facts.caveats.items() if k in values}
    return Facts(
        **values,
        safety_class=own.safety_class,
        sources={**sources, **own.sources},
        caveats={**caveats, **own.caveats},
    )


def _blend_source(key: str, parts: list[tuple[str, float, Facts]]) -> str:
    names_by_source: dict[str, list[str]] = {}
    for name, _, facts in parts:
        if key in facts.sources:
            names_by_source.setdefault(facts.sources[key], []).append(name)
    listed = (f"{', '.join(names)}: {source}" for source, names in names_by_source.items())
    rule = "Yes if any component is one" if key in _FLAGS else "By mass, from the components"
    return f"{rule}. {' '.join(listed)}"


@cache
def _own_facts(name: str) -> Facts:
    row = _rows().get(name, {})
    values: dict[str, Any] = {key: float(row[key]) for key in _AMOUNTS if row.get(key)}
    if row.get("safety_class"):
        values["safety_class"] = row["safety_class"]
    if row.get("is_pfas"):
        values["is_pfas"] = row["is_pfas"] == "yes"
    cited = {key: _sources()[row[f"{key}_source"]] for key in values}
    if values.get("safety_class", "A1") not in SAFETY_CLASSES:  # words say why it has none
        values["safety"] = values.pop("safety_class")
    if gwp := cited.get("gwp_ar4") or cited.get("gwp_ar6"):
        cited["gwp"] = gwp
    if substance := substances().get(name):  # one that has no formula is a blend of PFAS
        has_fluorine = re.search("F(?![a-z])", substance.formula) or values.get("is_pfas")
        values["is_fluorinated"], cited["is_fluorinated"] = (
            bool(has_fluorine),
            _sources()["formula"],
        )
    return Facts(
        **values,
        sources={key: one["source"] for key, one in cited.items()},
        caveats={key: one["caveat"] for key, one in cited.items() if one["caveat"]},
    )


@cache
def _rows() -> dict[str, dict[str, str]]:
    return {row["name"]: row for row in read_rows("refrigerants.facts.csv")}


@cache
def _sources() -> dict[str, dict[str, str]]:
    return {row["key"]: row for row in read_rows("refrigerants.sources.csv")}
