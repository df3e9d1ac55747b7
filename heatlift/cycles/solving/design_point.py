"""Solving a design whose components are settled: its only state, or that at the best pressures."""

from contextlib import suppress
from functools import partial

from heatlift.components.condenser import Condenser
from heatlift.components.equations import BEST
from heatlift.cycles.solving import pressure_rules
from heatlift.cycles.solving.best_pressures import Search
from heatlift.cycles.solving.high_pressure import HighPressure
from heatlift.cycles.solving.plain_design import checked_state, only_state, system_of
from heatlift.cycles.solving.second_branch import or_second_branch
from heatlift.cycles.solving.solved import Solved
from heatlift.cycles.solving.system import System
from heatlift.cycles.wiring import Wiring
from heatlift.errors import ConvergenceError, HeatliftError, InfeasibleError, InputError

_MOST_SEARCHED = 3  # pressures, for the sake of a refusal's advice


def solve_draft(wiring: Wiring, near: Solved | None) -> Solved:
    """Enough to show each stage's duty, so where it can be it is found with no search."""
    pinched = _pinched(best_condensers(wiring))
    with suppress(HeatliftError):
        system = system_of(wiring.replaced(pinched))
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
    elif (system := system_of(wiring, near)).free:
        search = _search(system)
        solved = or_second_branch(search.best, search)
    else:
        return checked_state(system, near, is_quick=is_quick)
    solved.check()
    return solved


def _search(system: System) -> Search:
    """Several pressures start from equal heating where that applies, so it cannot beat them."""
    search = Search(system)
    heated = len(search.free) > 1 and pressure_rules.with_equal_heating(system.assembly.wiring)
    if heated:
        with suppress(InfeasibleError, ConvergenceError, InputError):
            ruled = system_of(heated)
            search.seed(ruled.closed(only_state(ruled)))
    return search


def _with_best_high_pressure(wiring: Wiring, free: list[Condenser]) -> Solved:
    high = HighPressure(wiring, free)
    streams_at = dict(zip(wiring.components, wiring.shape().streams_at, strict=True))
    if any(len(streams_at[condenser]) < 4 for condenser in free):
        search = high.search
        for condenser in free:
            if condenser.outlet_temperature is None:
                problem = 'with no sink, "best" needs an outlet_temperature beside it.'
                raise InputError(problem, f"{condenser.name}.pressure", code="missing-value")
        return search.best()
    pinched = system_of(wiring.replaced(_pinched(free)))
    if not pinched.free:
        return high.from_the_pinch(pinched, None)
    middle = _search(pinched)
    return or_second_branch(
        partial(high.from_the_pinch, pinched, middle), middle, lambda: high.search
    )
