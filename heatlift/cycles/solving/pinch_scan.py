"""A second way to meet a condenser's pinch, for when Newton's method has failed.

A condenser meets its pinch by its pressure or, where that is given, by its share of the sink's
heat. Either has a known range, so all of it can be scanned. The scan finds the answer, or shows
that there is none and why. The pressure that gives a cascade's loops equal ratios is found in the
same way.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import partial

from heatlift.components.condenser import OUTLET_KEYS, Condenser
from heatlift.components.equations import StreamVariables, Variable
from heatlift.cycles.rules import EqualRatios
from heatlift.cycles.solving.diagnosis import is_source_frozen
from heatlift.cycles.solving.pinned_scan import PinnedScan
from heatlift.cycles.solving.ranges import is_far_below_critical
from heatlift.cycles.solving.solved import Solved, score
from heatlift.cycles.solving.starts import start_from
from heatlift.cycles.solving.system import System
from heatlift.errors import InfeasibleError
from heatlift.solver.structure import IllPosed
from heatlift.solver.system import Start
from heatlift.units import PRESSURE, TEMPERATURE

_WINDOWS_END = 1.3  # times the critical pressure
ALMOST_ALL, ALL = 0.995, 0.99999  # of the sink's heat
# Each is two shares, from which the states are traced on.
_ENDS = ((0.1, 0.102), (ALMOST_ALL, 0.993), (0.993, ALMOST_ALL))
_ONWARDS = (0.02, 0.05, 0.1, 0.2, 0.4)  # in log pressure


def scan_pinch(system: System, start: Start, unmet: Sequence[int]) -> Solved | None:
    """Raises `InfeasibleError` if the pinch cannot be met. None if that stays open."""
    assembly = system.assembly
    pinches = [index for index in unmet if index in assembly.sink_pinches]
    for index in unmet:
        if isinstance(assembly.owners[index], EqualRatios):
            return _by_middle_pressure(system, start, index)
    by_duty = [
        i for i in pinches if assembly.ports[assembly.owners[i]]["hot_inlet"].is_pressure_given
    ]
    if len(by_duty or pinches) != 1:
        return None
    scan = _by_duty if by_duty else _by_pressure
    try:
        return scan(system, start, (by_duty or pinches)[0])
    except IllPosed:
        return None


def best_root(system: System, start: Start, found: Solved) -> Solved:
    """Near the critical point the equations have several roots. So one that is refused proves
    nothing, and one that works may be beaten."""
    reduced = (p for _, p, _ in _reduced_outlets(system, found))
    is_doubted = found.refusal() and any(0.9 < p < _WINDOWS_END for p in reduced)
    if is_doubted or has_rivals(system, found):
        with suppress(InfeasibleError):
            other = scan_pinch(system, start, system.assembly.sink_pinches)
            return max(found, other or found, key=_merit)
    return found


def has_rivals(system: System, solved: Solved) -> bool:
    """Where extraction's top stage cools gas at about the critical pressure, several shares of
    the sink's heat can meet the pinch at a given pressure below it."""
    if len(system.assembly.sink_pinches) != 2:
        return False
    (is_free, p, rho), (is_other_free, _, _) = sorted(_reduced_outlets(system, solved))[::-1]
    return is_free and not is_other_free and 0.995 < p < 1.05 and rho < 1.25


def _reduced_outlets(system: System, solved: Solved) -> Iterator[tuple[bool, float, float]]:
    """Of each condenser with a pinch: whether that finds its pressure, and its outlet's pressure
    and density over the critical ones."""
    assembly = system.assembly
    for index in assembly.sink_pinches:
        outlet = assembly.ports[assembly.owners[index]]["hot_outlet"]
        flow, critical = solved.flows[outlet.p], outlet.fluid.critical
        p, rho = (flow.p / critical.p, flow.rho / critical.rho) if critical else (0.0, 0.0)
        yield not outlet.is_pressure_given, p, rho


def _merit(root: Solved) -> tuple[bool, float]:
    return root.is_sound, -1.0 if root.refusal() else score(root)


def scan_drying(system: System, start: Start, unmet: Sequence[int]) -> Solved | None:
    """The same for the heat that keeps compression dry. Raises `InfeasibleError` if the cycle
    works with none of the amounts."""
    assembly = system.assembly
    duty = next((i for i in unmet if assembly.equations[i].name == "duty"), None)
    if duty is None:
        return None
    ports = assembly.ports[assembly.owners[duty]]
    before, after = start.values[ports["cold_inlet"].h], ports["cold_outlet"].h
    scan = PinnedScan(system, start, duty, after, lambda kJ: before + 1e3 * kJ, scan_pinch)
    found = scan.solution([1, -1, 10, 30, 60, 100, 200])
    if not found and scan.is_conclusive:
        scan.nearest_miss()
    return found


def past_gas_like_root(system: System, solved: Solved, *, is_quick: bool = False) -> Solved:
    """Just above the critical point, an outlet that is still a gas meets the pinch in a window of
    pressures, at a poor COP. From either end of it, go on to where the pinch is met for good. With
    `is_quick` or several pinches, only from its top, which takes one sample to tell."""
    assembly, x = system.assembly, solved.solution.values
    is_quick = is_quick or len(assembly.sink_pinches) > 1
    for index in assembly.sink_pinches:
        ports = assembly.ports[assembly.owners[index]]
        inlet, leaving = ports["hot_inlet"], solved.flows[ports["hot_outlet"].p]
        critical = inlet.fluid.critical
        if inlet.is_pressure_given or critical is None:
            continue
        if critical.p < leaving.p < _WINDOWS_END * critical.p and leaving.rho < 1.1 * critical.rho:
            scan = _pressure_scan(system, start_from(assembly, x), index, inlet.p)
            steps = 0 if is_quick else int(math.log(_WINDOWS_END * critical.p / leaving.p) / 0.015)
            with suppress(IllPosed):
                for place in [*(0.015 * k for k in range(steps, 0, -1)), 1e-3]:
                    if scan.at(place) < 0:
                        return scan.solution([place + z for z in _ONWARDS]) or solved
    return solved


def _pressure_scan(system: System, start: Start, index: int, p: Variable) -> PinnedScan:
    """Its places are the logarithms of this pressure over its starting value."""
    return PinnedScan(system, start, index, p, lambda z: start.values[p] * math.exp(z), scan_pinch)


def _by_pressure(system: System, start: Start, pinch: int) -> Solved | None:
    owner = system.assembly.owners[pinch]
    scan = _pressure_scan(system, start, pinch, system.assembly.ports[owner]["hot_inlet"].p)
    found = scan.solution([0, -0.1, -0.25, -0.5, -1, -2, 0.1, 0.25, 0.5, 0.8, 1.2, 1.7, 2.3, 3, 4])
    if not found:
        scan.settle_folds()
    if found or not scan.is_conclusive:
        return found
    place, solved, residual = scan.nearest_miss()
    if residual > 0:
        place = min(filter(scan.is_valid, scan.samples))
        below, p = scan.refusal_beyond(place, upwards=False), scan.value_at(place)
        if below and is_source_frozen(system.assembly, below):  # a poorer COP would only spare it
            raise below
        raise InfeasibleError(
            f"it stays clear of its pinch down to {PRESSURE.text(p)}, the lowest pressure at which "
            'the cycle works. Write pressure = "best" beside the pinch.'
            + (f" Below that, {below}" if below else ""),
            owner.name,
            code="pinch-out-of-reach",
            numbers={"pressure_Pa": p},
        )
    above, p = scan.refusal_beyond(place, upwards=True), scan.value_at(place)
    if isinstance(owner, Condenser):
        _refuse_an_outlet_below_boiling(owner, solved)
    raise InfeasibleError(
        f"no pressure meets the pinch. At {PRESSURE.text(p)}, which comes nearest, "
        f"{solved.refusal()}" + (f" Above that, {above}" if above else ""),
        owner.name,
        code="pinch-not-met",
        numbers={"pressure_Pa": p},
    )


def _refuse_an_outlet_below_boiling(condenser: Condenser, nearest: Solved) -> None:
    """A boiling sink takes most of its heat at the top, which no pressure can change."""
    flows = nearest.flows_at[nearest.wiring.components.index(condenser)]
    liquid, feed = flows["hot_outlet"], flows["cold_inlet"]
    dome, critical = feed.fluid.saturation(feed.p), liquid.fluid.critical
    if dome is None or critical is None or not feed.h < dome.bubble.h < flows["cold_outlet"].h:
        return
    needed = dome.bubble.T + condenser.least_pinch
    for key in condenser.given(*OUTLET_KEYS) if needed > liquid.T else ():
        cure = f"an outlet_temperature of at least {TEMPERATURE.text(needed)}"
        if needed < critical.T:
            cure = 'subcooling = "0 K"' if key != "subcooling" else "less subcooling"
        raise InfeasibleError(
            f"no pressure meets the pinch. This cools the refrigerant to "
            f"{TEMPERATURE.text(liquid.T)}, but the sink takes most of its heat where it boils, at "
            f"{TEMPERATURE.text(dome.bubble.T)}. Give {cure} instead.",
            f"{condenser.name}.{key}",
            code="pinch-not-met",
            numbers={"outlet_K": liquid.T, "boiling_K": dome.bubble.T},
        )


def _by_middle_pressure(system: System, start: Start, rule: int) -> Solved | None:
    owner = system.assembly.owners[rule]
    scan = _pressure_scan(system, start, rule, system.assembly.ports[owner]["1"].p)
    found = scan.solution([0, -0.1, -0.25, -0.5, -1, -2, 0.1, 0.25, 0.5, 1])
    if found or not scan.is_conclusive:
        return found
    place, _, residual = scan.nearest_miss()
    if cause := scan.refusal_beyond(place, upwards=residual < 0):
        problem = f"equal ratios cannot be had. On the way, {cause}"
        raise InfeasibleError.of(cause, owner.name, problem)
    return None


def along_the_sink(
    system: System, start: Start, stream: StreamVariables
) -> Callable[[float], float] | None:
    """The enthalpy of this stream's sink at a share of its heat, if both its ends are given."""
    assembly = system.assembly
    circuit = assembly.shape.circuits[stream.p]
    sinks = [assembly.ports[t] for t in assembly.terminals if assembly.circuit_of(t) == circuit]
    if len(sinks) != 1 or not sinks[0]["return"].is_T_given:
        return None
    first, last = (start.values[sinks[0][port].h] for port in ("supply", "return"))
    return lambda share: first + share * (last - first)


def _may_fold(system: System, start: Start) -> bool:
    assembly = system.assembly
    inlets = (
        assembly.ports[assembly.owners[index]]["hot_inlet"] for index in assembly.sink_pinches
    )
    return not all(is_far_below_critical(one.fluid, start.values[one.p]) for one in inlets)


def _by_duty(system: System, start: Start, pinch: int) -> Solved | None:
    assembly = system.assembly
    owner = assembly.owners[pinch]
    inlet, outlet = assembly.ports[owner]["hot_inlet"], assembly.ports[owner]["cold_outlet"]
    if (at_share := along_the_sink(system, start, outlet)) is None:
        return None
    new_scan = partial(PinnedScan, system, start, pinch, outlet.h, at_share, scan_pinch)
    scan = new_scan()
    found = scan.solution([0.5, 0.65, 0.8, 0.9, ALMOST_ALL, 0.35, 0.2, 0.1, 0.005, ALL])
    if (not found or found.refusal() or has_rivals(system, found)) and _may_fold(system, start):
        # The curve's two ends may not be joined.
        roots = [one for ends in _ENDS for one in new_scan().roots_round_folds(*ends)]
        found = max(filter(None, [found, *roots]), key=_merit, default=None)
    if found or not scan.is_conclusive:
        return found
    _, solved, residual = scan.nearest_miss()
    p = solved.flows[inlet.p].p
    if residual > 0:
        raise InfeasibleError(
            f"at {PRESSURE.text(p)} it stays clear of its pinch with any share of the sink's heat "
            "that is left to it, so a further stage has nothing to do. Lower its pressure, or use "
            "one stage fewer.",
            owner.name,
            code="pinch-out-of-reach",
            numbers={"pressure_Pa": p},
        )
    raise InfeasibleError(
        f"at {PRESSURE.text(p)} it is too cold to keep its pinch with any share of the sink's "
        "heat. Raise its pressure, or let its liquid leave warmer.",
        owner.name,
        code="pinch-not-met",
        numbers={"pressure_Pa": p},
    )
