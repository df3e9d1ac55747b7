"""Saturation carried on smoothly past where it exists.

An iteration may pass through, or end at, a subcooling above the critical pressure or a liquid
above its boiling point. Giving those a value lets it finish, so that a check can name the cause.
"""

from heatlift.errors import StateError
from heatlift.fluids.model import CriticalPoint, PropertyModel

_GAS_ABOVE = 1.3  # times the critical temperature
_SLOPE = 7.0  # d ln p / d ln T of the vapour-pressure curve at the critical point, roughly


def saturation_temperature(fluid: PropertyModel, p: float, q: int) -> float:
    if (edge := fluid.edge(p, q)) is not None:
        return edge.T
    critical = _critical(fluid)
    if p < 0.5 * critical.p:
        return fluid.pq(p, q).T
    return critical.T * (p / critical.p) ** (1 / _SLOPE)


def saturation_pressure(fluid: PropertyModel, T: float, q: int) -> float:
    critical = _critical(fluid)
    if critical.T > T:
        try:
            return fluid.saturation_pressure(T, q)
        except StateError:
            if 0.9 * critical.T > T:
                raise
    return critical.p * (T / critical.T) ** _SLOPE


def least_liquid_pressure(fluid: PropertyModel, T: float) -> float:
    """Below this the fluid would leave a condenser at T as vapour."""
    return min(saturation_pressure(fluid, T, 0), 1.01 * _critical(fluid).p)


def is_gas(fluid: PropertyModel, T: float) -> bool:
    """Whether a working fluid is so far from condensing that no cycle means it to."""
    return fluid.critical is None or _GAS_ABOVE * fluid.critical.T < T


def liquid_enthalpy(fluid: PropertyModel, p: float, T: float) -> float:
    """Of the liquid or supercritical fluid. Too hot for p, it is that of boiling liquid at T."""
    if is_gas(fluid, T) or (dome := fluid.saturation(p)) is None or dome.bubble.T - 1e-7 > T:
        return fluid.pT(p, T).h
    p = least_liquid_pressure(fluid, T)
    dome = fluid.saturation(p)
    return dome.bubble.h if dome and dome.bubble.T - 1e-7 <= T else fluid.pT(p, T).h


def vapour_enthalpy(fluid: PropertyModel, p: float, T: float) -> float:
    """Of the vapour. Too cold for p, it goes on falling as if nothing condensed."""
    dew = fluid.edge(p, 1)
    if dew is not None and dew.T + 1e-7 >= T:
        return dew.h + min(dew.cp, 5e3) * min(T - dew.T, 0.0)
    return fluid.pT(p, T).h


def saturated_enthalpy(fluid: PropertyModel, p: float, q: float) -> float:
    if q in (0, 1) and (edge := fluid.edge(p, int(q))) is not None:
        return edge.h
    dome = fluid.saturation(p)
    if dome is None and p > 0.5 * _critical(fluid).p:
        dome = fluid.saturation(0.97 * _critical(fluid).p)
    if dome is None or 0 < q < 1:
        return fluid.pq(dome.dew.p if dome else p, q).h
    return dome.dew.h if q else dome.bubble.h


def _critical(fluid: PropertyModel) -> CriticalPoint:
    if fluid.critical is None:
        raise StateError(f"{fluid.name} is modelled as a liquid only: it cannot boil or condense")
    return fluid.critical
