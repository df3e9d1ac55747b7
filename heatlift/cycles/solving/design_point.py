"""Solving a design whose components are settled: its only state, or that at the best pressures."""

import math
from contextlib import suppress
from functools import partial

from heatlift.components.condenser import Condenser
from heatlift.components.equations import BEST
from heatlift.cycles.solving import diagnosis, pressure_rules
from heatlift.cycles.solving.best_pressures import Search
from heatlift.cycles.solving.cold_start import solve_cold
from heatlift.cycles.solving.pinch_scan import has_rivals, past_gas_like_root
from heatlift.cycles.solving.ranges import is_far_below_critical
from heatlift.cycles.solving.second_branch import or_second_branch
from heatlift.cycles.solving.solved import Solved, score
from heatlift.cycles.solving.starts import Guesses
from heatlift.cycles.solving.system import System
from heatlift.cycles.wiring import Wiring
from heatlift.errors import ConvergenceError, HeatliftError, InfeasibleError, InputError, StateError
from heatlift.solver.problem import Unsolved
from heatlift.solver.trials import Grade, Position

_PROBE, _CLEAR = 0.004, 0.25  # in log pressure
_LITTLE_EASED = 0.97  # of a broken margin
_MOST_SEARCHED = 3  # pressures, for the sake of a refusal's advice


def solve_draft(wiring: Wiring, near: Solved | None) -> Solved:
    """Enough to show each stage's duty, so where it can be it is found with no search."""
    pinched = _pinched(best_condensers(wiring))
    with suppress(HeatliftError):
        system = _system(wiring.replaced(pinched))
        if system.free and (solved := Search(system).at_first_guess()):
            return solved
        if pinched and not system.free:
            return _solve(wiring.replaced(pinched), is_quick=True)
    return solve_design(wiring, near)


def best_condensers(wiring: Wiring) -> list[Condenser]:
    return [c for c in wiring.components if isinstance(c, Condenser) and c.pressure == BEST]


def _pinched(free: list[Condenser]) -> dict[Condenser, Condenser]:
    """Each at the lowest pressure that its pinch allows."""
    return {c: c.with_values(pressure=None, pinch=c.least_pinch, minimum_pinch=None) for c in free}


def solve_design(wiring: Wiring, near: Solved | None = None) -> Solved:
    """The checked answer. A refusal under a geometric mean names a choice that works."""
    try:
        return _solve(wiring, near)
    except (InfeasibleError, ConvergenceError) as error:
        means = pressure_rules.geometric_means(wiring)
        if not means or (word := _working_rule(wiring)) is None:
            raise
        problem = f'"geometric-mean" does not work here, but "{word}" does. With that mean, {error}'
        raise type(error).of(error, f"{means[0].name}.pressure", problem) from None


def _working_rule(wiring: Wiring) -> str | None:
    """The word for a choice of the middle pressures that works where their means do not."""
    best = pressure_rules.with_best_for_means(wiring)
    is_few = len(System.of(best).free) <= _MOST_SEARCHED
    others = {
        "equal-heating": pressure_rules.with_equal_heating(best),
        BEST: best if is_few else None,
    }
    for word, other in others.items():
        with suppress(InfeasibleError, ConvergenceError):
            if other and _solve(other):
                return word
    return None


def _solve(wiring: Wiring, near: Solved | None = None, *, is_quick: bool = False) -> Solved:
    """A search never uses `near`, so that its answer does not depend on what was solved before."""
    if free := best_condensers(wiring):
        solved = _with_best_high_pressure(wiring, free)
    elif (system := _system(wiring, near)).free:
        search = _search(system)
        solved = or_second_branch(search.best, search)
    else:
        solved = system.closed(_only_state(system, near, is_quick))
        solved.system = system
    solved.check()
    return solved


def _system(wiring: Wiring, near: Solved | None = None) -> System:
    system = (near and near.system and near.system.with_streams(wiring)) or System.of(wiring)
    diagnosis.refuse_needless_lift(system.assembly)
    return system


def _only_state(system: System, near: Solved | None = None, is_quick: bool = False) -> Solved:
    if near and (plan := near.solution.plan) == system.assuming(plan.assumptions).plan:
        with suppress(Unsolved, InfeasibleError, StateError):
            solved = system.solve_near(near.solution)
            # Neither a refusal nor the choice among roots rests on a warm start.
            if not (solved.refusal() or has_rivals(system, solved)):
                return past_gas_like_root(system, solved)
        system = System.of(system.assembly.wiring)  # guesses must not mark streams that it shares
    solved = solve_cold(system, Guesses(system.assembly), is_quick=is_quick)
    return past_gas_like_root(system, solved, is_quick=is_quick)


def _search(system: System) -> Search:
    """Several pressures start from equal heating where that applies, so it cannot beat them."""
    search = Search(system)
    heated = len(search.free) > 1 and pressure_rules.with_equal_heating(system.assembly.wiring)
    if heated:
        with suppress(InfeasibleError, ConvergenceError, InputError):
            ruled = _system(heated)
            search.seed(ruled.closed(_only_state(ruled)))
    return search


def _with_best_high_pressure(wiring: Wiring, free: list[Condenser]) -> Solved:
    floored = {c: c.with_values(pinch=None, minimum_pinch=c.least_pinch or None) for c in free}
    system = _system(wiring.replaced(floored))
    search = Search(system)
    if any(len(system.assembly.ports[condenser]) < 4 for condenser in floored.values()):
        for condenser in free:
            if condenser.outlet_temperature is None:
                problem = 'with no sink, "best" needs an outlet_temperature beside it.'
                raise InputError(problem, f"{condenser.name}.pressure", code="missing-value")
        return search.best()
    if len(search.free) == len(free):
        return _from_the_pinch(wiring, floored, search, None)
    middle = _search(_system(wiring.replaced(_pinched(free))))
    return or_second_branch(partial(_from_the_pinch, wiring, floored, search, middle), middle)


def _from_the_pinch(
    wiring: Wiring, floored: dict[Condenser, Condenser], search: Search, middle: Search | None
) -> Solved:
    """The lowest pressure that the pinch allows is mostly the best, so try that first. `middle`
    searches the other free pressures there, if there are any."""
    system = search.system
    owners = [system.assembly.owners[index] for index in search.free]

    def raised(point: Position, rise: float) -> Position:
        return tuple(z + rise * (o in floored.values()) for o, z in zip(owners, point, strict=True))

    is_subcritical = all(
        is_far_below_critical(system.assembly.streams[one].fluid, search.guesses.pressure(one))
        for one in search.free.values()
    )
    try:
        if middle:
            lowest = middle.best(is_quick=not is_subcritical)
        else:
            lowest = _solve(wiring.replaced(_pinched([*floored])), is_quick=not is_subcritical)
    except (InfeasibleError, ConvergenceError):
        if middle and (nearest := middle.most_promising):
            start = search.seed(nearest)
            if is_subcritical and not _may_ease(search, raised(start, _CLEAR), nearest):
                raise
        if not is_subcritical:
            return search.best()
        with suppress(InfeasibleError, ConvergenceError):
            return search.best(is_quick=True)
        raise  # there the lowest pressure shows the cause best
    point = search.seed(lowest)
    probe = search.attempt(raised(point, _PROBE))
    if not probe.score <= score(lowest):  # a probe that fails shows nothing
        return search.best()
    is_held = not probe.is_allowed or (middle and middle.has_refused_better_than(lowest))
    if is_held and middle and middle.has_failures:
        # Held by a limit, beside pressures at which no pinch is met because the top stage idles.
        # With the high pressure clear of the pinch, those can be searched too.
        clear = dict(zip(owners, map(math.exp, raised(point, _CLEAR)), strict=True))
        given = {c: floor.with_values(pressure=clear[floor]) for c, floor in floored.items()}
        with suppress(InfeasibleError, ConvergenceError):
            other = Search(_system(wiring.replaced(given))).best(is_quick=True)
            if score(other) > score(lowest):
                search = Search(system)
                search.seed(other)
                return search.best()
    return lowest


def _may_ease(search: Search, higher: Position, refused: Solved) -> bool:
    """Below the critical point a higher pressure seldom helps, so one trial precedes a search."""
    margin = min(one.margin for _, one in refused.limits)
    trial = search.attempt(higher, Grade.ROUGH)
    return trial.has_failed or trial.margin > _LITTLE_EASED * margin
