"""Where to search for a best pressure. Ranges are of its logarithm."""

import math

from heatlift.cycles.solving.starts import Guesses
from heatlift.fluids.extended import saturation_pressure
from heatlift.fluids.model import PropertyModel
from heatlift.solver.trials import Extent

_AT_EDGE = 0.01
_JUST_SUPERCRITICAL = 0.005


def likely_range(guesses: Guesses, stream: int) -> Extent:
    """Between the outer levels; for the highest itself, and in a gas, around its guess."""
    guess = math.log(guesses.pressure(stream))
    if guesses.assembly.shape.circuits[stream] in guesses.gases:
        return guess - 1.0, guess + 1.0
    if _is_highest(guesses, stream):
        return guess - 0.3, guess + 1.3
    temperatures = guesses.saturation_temperatures.values()
    fluid = guesses.assembly.streams[guesses.assembly.levels[stream]].fluid
    coldest, hottest = max(min(temperatures), fluid.limits.T_min), max(temperatures)
    low, high = (math.log(saturation_pressure(fluid, T, 1)) for T in (coldest, hottest))
    if (floor := liquid_floor(guesses, stream)) is not None and floor < high + 0.1:
        low = max(low, floor - _AT_EDGE)
    ceiling = guesses.ceilings(is_sure=True).get(guesses.assembly.levels[stream])
    if ceiling is not None and ceiling > coldest:
        return low, min(high + 0.15, math.log(saturation_pressure(fluid, ceiling, 1)))
    return low, high + 0.15


def likely_pressure(guesses: Guesses, stream: int, span: Extent) -> float:
    """Where to begin. A guess above its ceiling would spoil the scan of every other pressure. And
    past the critical pressure, what works of a middle level is often only a sliver next to it."""
    (low, high), critical = span, guesses.assembly.streams[stream].fluid.critical
    guess = min(math.log(guesses.pressure(stream)), high - 0.05 * (high - low))
    is_gas = guesses.assembly.shape.circuits[stream] in guesses.gases
    if critical is None or is_gas or _is_highest(guesses, stream):
        return guess
    return min(guess, max(math.log(critical.p) + _JUST_SUPERCRITICAL, low))


def liquid_floor(guesses: Guesses, stream: int) -> float | None:
    """The least at which this level's liquid exists, where the case fixes how warm that is."""
    if _is_highest(guesses, stream):
        return None
    assembly = guesses.assembly
    fluid, level = assembly.streams[stream].fluid, assembly.levels[stream]
    for component in assembly.wiring.components:
        ports = assembly.ports[component]
        if (T := component.guess_liquid(ports)) is None:
            continue
        is_sure = "cold_inlet" in ports and ports["cold_inlet"].is_T_given
        if is_sure and assembly.levels[ports["hot_inlet"].p] == level and fluid.critical:
            return math.log(min(saturation_pressure(fluid, T, 0), fluid.critical.p))
    return None


def is_far_below_critical(fluid: PropertyModel, p: float) -> bool:
    return fluid.critical is None or p < 0.7 * fluid.critical.p


def _is_highest(guesses: Guesses, stream: int) -> bool:
    hottest = max(guesses.saturation_temperatures.values(), default=0.0)
    return guesses.saturation_temperatures.get(guesses.assembly.levels[stream], hottest) >= hottest
