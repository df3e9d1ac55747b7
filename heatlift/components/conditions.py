"""Equations that fix one stream's state, for any component that has such a setting."""

from collections.abc import Callable

from heatlift.components.base import Flow
from heatlift.components.equations import (
    BEST,
    Equation,
    StreamVariables,
    chosen_for_best_cop,
    constant,
    define,
)
from heatlift.components.limits import NO_LIMIT, Limit, Rank
from heatlift.fluids.extended import (
    is_gas,
    liquid_enthalpy,
    saturated_enthalpy,
    saturation_temperature,
    vapour_enthalpy,
)
from heatlift.fluids.model import PropertyModel
from heatlift.units import PRESSURE, TEMPERATURE

Branch = Callable[[PropertyModel, float, float], float]
_WATER = 0.018015  # kg/mol
ROUNDED = 0.3  # K; a temperature typed this near a boiling or dew point means saturation


def is_water(fluid: PropertyModel) -> bool:
    """By its molar mass, which holds under any name and any back end."""
    return abs((fluid.molar_mass or 0.0) - _WATER) < 1e-5


def any_phase(fluid: PropertyModel, p: float, T: float) -> float:
    return fluid.pT(p, T).h


def pressure(stream: StreamVariables, p: float | str, name: str = "pressure") -> Equation:
    if p == BEST:
        return define(name, stream.p, chosen_for_best_cop)
    return constant(name, stream.p, float(p))


def dew_point(stream: StreamVariables, T: float) -> Equation:
    return define(
        "saturation_temperature", stream.p, lambda: stream.fluid.saturation_pressure(T, 1)
    )


def temperature(
    name: str, stream: StreamVariables, T: float, branch: Branch = any_phase
) -> Equation:
    return define(name, stream.h, lambda p: branch(stream.fluid, p, T), stream.p)


def approach(
    name: str,
    stream: StreamVariables,
    other: StreamVariables,
    offset: float,
    branch: Branch = any_phase,
) -> Equation:
    """The stream is `offset` warmer than the other one."""

    def enthalpy(p: float, p_other: float, h_other: float) -> float:
        return branch(stream.fluid, p, other.fluid.ph(p_other, h_other).T + offset)

    return define(name, stream.h, enthalpy, stream.p, other.p, other.h)


def quality(name: str, stream: StreamVariables, q: float) -> Equation:
    return define(name, stream.h, lambda p: saturated_enthalpy(stream.fluid, p, q), stream.p)


def superheat(stream: StreamVariables, difference: float) -> Equation:
    """Counted from the dew point."""
    return _beside_saturation("superheat", stream, 1, difference, vapour_enthalpy)


def subcooling(stream: StreamVariables, difference: float) -> Equation:
    """Counted from the bubble point."""
    return _beside_saturation("subcooling", stream, 0, -difference, liquid_enthalpy)


def _beside_saturation(
    name: str, stream: StreamVariables, q: int, offset: float, branch: Branch
) -> Equation:
    if not offset:
        return quality(name, stream, q)
    fluid = stream.fluid

    def enthalpy(p: float) -> float:
        return branch(fluid, p, saturation_temperature(fluid, p, q) + offset)

    return define(name, stream.h, enthalpy, stream.p)


def below_critical(flow: Flow, consequence: str) -> Limit:
    critical = flow.fluid.critical
    if critical is None:
        problem = f"{flow.fluid.name} cannot boil or condense, {consequence}"
        return Limit(-1.0, lambda: problem, code="no-phase-change")
    margin = 50 * (0.9999 - flow.p / critical.p)
    if flow.fluid.saturation(flow.p) is None:
        margin = min(margin, -1e-3)
    return Limit(
        margin,
        lambda: (
            f"{flow.fluid.name} would be at or above its critical point "
            f"({TEMPERATURE.text(critical.T)}, {PRESSURE.text(critical.p)}), {consequence}"
        ),
        Rank.PHASE,
        "above-critical",
        {"p_Pa": flow.p, "critical_Pa": critical.p, "critical_K": critical.T},
    )


def condensed(flow: Flow, remedy: str) -> Limit:
    """The flow is liquid or supercritical, unless it is the gas of a gas cycle."""
    dome = flow.fluid.saturation(flow.p)
    if dome is None or is_gas(flow.fluid, flow.T):
        return NO_LIMIT
    return Limit(
        (dome.bubble.h - flow.h) / 2e3,
        lambda: (
            f"at {PRESSURE.text(flow.p)} {flow.fluid.name} is liquid only below "
            f"{TEMPERATURE.text(dome.bubble.T)}, and it is to leave warmer than that. {remedy}"
        ),
        Rank.PHASE,
        "not-condensed",
        {"T_K": flow.T, "bubble_K": dome.bubble.T},
    )


def evaporated(flow: Flow, remedy: str) -> Limit:
    dome = flow.fluid.saturation(flow.p)
    if dome is None:
        return NO_LIMIT
    return Limit(
        (flow.h - dome.dew.h) / 1e3,
        lambda: (
            f"at {PRESSURE.text(flow.p)} {flow.fluid.name} is vapour only above "
            f"{TEMPERATURE.text(dome.dew.T)}, and it is to leave colder than that. {remedy}"
        ),
        Rank.PHASE,
        "not-evaporated",
        {"T_K": flow.T, "dew_K": dome.dew.T},
    )
