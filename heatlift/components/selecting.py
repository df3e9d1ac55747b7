"""From a compressor and its solved flows to the machines of its type."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from heatlift.components.base import Flows
from heatlift.components.limits import Limit, Rank
from heatlift.machines.compressor_type import MOTOR_EFFICIENCY, family_of
from heatlift.machines.selection import AUTO, Selection, Stage, headroom, leeway, select
from heatlift.machines.stage import StageMachines
from heatlift.units import PRESSURE, RATIO, TEMPERATURE

if TYPE_CHECKING:
    from heatlift.components.compressor import Compressor

LIMITS = {
    "max_pressure": PRESSURE,
    "min_pressure": PRESSURE,
    "max_pressure_ratio": RATIO,
    "max_discharge_temperature": TEMPERATURE,
}


class OpenCount(int):
    """A number that the user has not given, so that a type may set it."""


class OpenShare(float):
    """Likewise for an efficiency."""


def selected(part: "Compressor", flows: Flows, *, only_to_cure: bool = False) -> "Compressor":
    """With the machines of its type that suit these flows; itself if it has much the same."""
    if part.type is None or part.is_built:
        return part
    stage, now = stage_of(part, flows), part.selection
    best = select(stage, part.type)
    if now is None or best.shortfall(stage) < now.shortfall(stage):
        return with_selection(part, best)
    return part if only_to_cure or best.is_like(now, stage) else with_selection(part, best)


def limits_of_selection(part: "Compressor", flows: Flows) -> Iterator[Limit]:
    """They keep a search where its machines can do the stage, and no fewer can."""
    if part.selection and part.kept_within and part.type:
        for margin in leeway(part.selection, part.kept_within, stage_of(part, flows), part.type):
            yield Limit(
                100 * margin, lambda: "other machines would suit.", Rank.CEILING, "compressor-limit"
            )


def with_selection(part: "Compressor", selection: Selection) -> "Compressor":
    """An efficiency that is given stays that of the stage as it is written."""
    chosen = part.with_values(selection=selection)
    if part.has_efficiency_of_type:  # set directly, since reading them would make them given
        if isinstance(part.in_series, OpenCount):
            chosen.__dict__["in_series"] = OpenCount(selection.in_series)
        if isinstance(part.motor_efficiency, OpenShare):
            chosen.__dict__["motor_efficiency"] = OpenShare(MOTOR_EFFICIENCY)
    return chosen


def machines_of(part: "Compressor", flows: Flows, power: float) -> StageMachines:
    """Those selected or, with no type, those that would suit. `power` is electric, in W."""
    inlet, outlet, stage = flows["inlet"], flows["outlet"], stage_of(part, flows)
    chosen = part.selection or select(stage)
    ratio = stage.ratio ** (1 / chosen.in_series)
    filling = stage.volumetric_efficiency or chosen.volumetric_efficiency(ratio)
    # Between the machines, the density of a polytrope through the stage's two ends.
    denser = (outlet.rho / inlet.rho) ** (1 / chosen.in_series)
    first = stage.suction_flow / (filling * chosen.in_parallel)
    return StageMachines(
        part.name,
        chosen.type,
        chosen.in_series,
        chosen.in_parallel,
        tuple([first / denser**k for k in range(chosen.in_series)]),
        power,
        stage.isentropic_power / power if power else 0.0,
        filling,
        chosen.objections(stage),
    )


def headroom_of(part: "Compressor", flows: Flows) -> float:
    """The share of its type's limits of pressure and temperature that is to spare."""
    return 1.0 if part.type is None else headroom(stage_of(part, flows), part.type)


def stage_of(part: "Compressor", flows: Flows) -> Stage:
    """Beside a named type, the user's limits replace its own; "auto" keeps to the market's."""
    inlet, outlet = flows["inlet"], flows["outlet"]
    ratio, filling = part.machine_ratio(inlet.p, outlet.p), None
    if part.given("volumetric_efficiency", "volumetric_curve"):
        filling = part.filling(ratio, part.design_speed(flows))
    own = part.given(*LIMITS) if part.type not in (None, AUTO) else ()
    return Stage(
        family_of(inlet.fluid.molar_mass),
        inlet.p,
        outlet.p,
        outlet.T,
        inlet.m / inlet.rho,
        inlet.m * (inlet.fluid.isentropic(inlet.state, outlet.state) - inlet.h),
        filling,
        None if isinstance(part.in_series, OpenCount) and not part.map else part.in_series,
        part.in_parallel,
        part.max_pressure_ratio,
        {key: getattr(part, key) for key in own},
        part.is_built,
    )
