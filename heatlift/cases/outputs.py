"""Outputs: the numbers that a study may ask of a solved case, by name.

A layer above declares its own as a tuple of `Output`, and `studies/outputs.py` lists that tuple.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from operator import attrgetter
from typing import Any, Literal, TypeVar

from heatlift.cases.case import Case
from heatlift.cases.columns import split_name
from heatlift.cycles.results.result import Result
from heatlift.errors import Notice

T = TypeVar("T")
Best = Literal["highest", "lowest"]


@dataclass(slots=True)
class SolvedCase:
    """What an output is computed from. It may add `notices`, whose codes join those of the row."""

    case: Case
    result: Result
    notices: list[Notice] = field(default_factory=list)
    _known: dict[Any, Any] = field(default_factory=dict)

    def once(self, work: Callable[["SolvedCase"], T]) -> T:
        """For what several outputs share, such as a year's run."""
        if work not in self._known:
            self._known[work] = work(self)
        known: T = self._known[work]
        return known


@dataclass(frozen=True)
class Output:
    """`of` gives an SI number, or None where there is none. A refusal from it fails the point.

    The `column` ends in its unit, as "heat_W". One with a `best` can be an objective.
    """

    column: str
    of: Callable[[SolvedCase], float | None]
    best: Best | None = None

    @property
    def name(self) -> str:
        return split_name(self.column)[0]


def _middle_pressure(result: Result) -> float | None:
    levels = result.pressures
    return levels[1] if len(levels) == 3 else None


OfResult = Callable[[Result], float | None]
MIDDLE_PRESSURE = "intermediate_pressure_Pa"
IN_EVERY_ROW: dict[str, OfResult] = {
    "cop": attrgetter("cop"),
    "cop_cycle": attrgetter("cop_cycle"),
    "cop_cooling": attrgetter("cop_cooling"),
    "cop_system": attrgetter("cop_system"),
    "heat_W": attrgetter("heat"),
    "source_heat_W": attrgetter("source_heat"),
    "power_W": attrgetter("power"),
    "low_pressure_Pa": lambda r: min(r.pressures, default=None),
    "high_pressure_Pa": lambda r: max(r.pressures, default=None),
    "machine_pressure_ratio": lambda r: max(r.machine_pressure_ratios, default=None),
    "discharge_temperature_K": attrgetter("discharge_temperature"),
    "volumetric_heating_capacity_J_m3": attrgetter("volumetric_heating_capacity"),
}
_ON_REQUEST: dict[str, OfResult] = {
    MIDDLE_PRESSURE: _middle_pressure,
    "carnot_cop": attrgetter("carnot_cop"),
    "lorenz_cop": attrgetter("lorenz_cop"),
    "exergetic_efficiency": attrgetter("exergetic_efficiency"),
    "auxiliary_power_W": attrgetter("auxiliary_power"),
    "sink_exergy_W": attrgetter("sink_exergy"),
    "source_exergy_W": attrgetter("source_exergy"),
}
_OF_A_COMPONENT = ("exergy_destruction_W", "ts_loss_W", "heat_W", "power_W", "pinch_K", "ua_W_K")
_BEST: dict[str, Best] = {
    **dict.fromkeys(("cop", "cop_cycle", "cop_cooling", "cop_system", "heat_W"), "highest"),
    **dict.fromkeys(("exergetic_efficiency", "volumetric_heating_capacity_J_m3"), "highest"),
    **dict.fromkeys(("power_W", "high_pressure_Pa", "discharge_temperature_K"), "lowest"),
}


def _of_the_result(figure: OfResult, solved: SolvedCase) -> float | None:
    return figure(solved.result)


def _of_a_component(component: str, attribute: str, solved: SolvedCase) -> float | None:
    part = next((one for one in solved.result.components if one.name == component), None)
    return getattr(part, attribute, None)


OF_A_RESULT = tuple(
    Output(column, partial(_of_the_result, figure), _BEST.get(column))
    for column, figure in (IN_EVERY_ROW | _ON_REQUEST).items()
)


def of_a_component(component: str) -> list[Output]:
    """Each is None at a point whose cycle has no such component."""
    return [
        Output(f"{component}.{column}", partial(_of_a_component, component, split_name(column)[0]))
        for column in _OF_A_COMPONENT
    ]
