"""Solving a design whose components are settled: its only state, or that at the best pressures."""

import math
from collections.abc import Iterator
from contextlib import suppress
from functools import partial

from heatlift.caching import cached_property
from heatlift.components.base import Element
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
from heatlift.solver.structure import IllPosed
from heatlift.solver.trials import Grade, Position

_PROBE, _CLEAR = 0.004, 0.25  # in log pressure
_CLOSELY = 1e-6  # Newton's tolerance for a probe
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
        return _checked_state(system, near, is_quick=is_quick)
    solved.check()
    return solved


def _checked_state(system: System, near: Solved | None, *, is_quick: bool) -> Solved:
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
    high = _HighPressure(wiring, free)
    streams_at = dict(zip(wiring.components, wiring.shape().streams_at, strict=True))
    if any(len(streams_at[condenser]) < 4 for condenser in free):
        search = high.search
        for condenser in free:
            if condenser.outlet_temperature is None:
                problem = 'with no sink, "best" needs an outlet_temperature beside it.'
                raise InputError(problem, f"{condenser.name}.pressure", code="missing-value")
        return search.best()
    pinched = _system(wiring.replaced(_pinched(free)))
    if not pinched.free:
        return high.from_the_pinch(pinched, None)
    middle = _search(pinched)
    return or_second_branch(
        partial(high.from_the_pinch, pinched, middle), middle, lambda: high.search
    )


class _HighPressure:
    """The search for the best pressures of these condensers, with their pinches as floors."""

    def __init__(self, wiring: Wiring, free: list[Condenser]) -> None:
        self.wiring, self.free = wiring, free
        self.floored = {
            c: c.with_values(pinch=None, minimum_pinch=c.least_pinch or None) for c in free
        }

    @cached_property
    def search(self) -> Search:
        return Search(_system(self.wiring.replaced(self.floored)))

    def from_the_pinch(self, pinched: System, middle: Search | None) -> Solved:
        """The lowest pressure that the pinch allows is mostly the best, so try that first.
        `middle` searches the other free pressures there, if there are any."""
        assembly, names = pinched.assembly, {condenser.name for condenser in self.free}
        inlets = {
            index: assembly.ports[owner]["hot_inlet"].p
            for index in assembly.sink_pinches
            if (owner := assembly.owners[index]).name in names
        }
        guesses = middle.guesses if middle else Guesses(assembly)
        is_subcritical = all(
            is_far_below_critical(assembly.streams[one].fluid, guesses.pressure(one))
            for one in (*inlets.values(), *pinched.free.values())
        )
        try:
            if middle:
                lowest = middle.best(is_quick=not is_subcritical)
            else:
                lowest = _checked_state(pinched, None, is_quick=not is_subcritical)
        except (InfeasibleError, ConvergenceError):
            if middle and (nearest := middle.most_promising):
                start = self.search.seed(nearest)
                if is_subcritical and not _may_ease(self.search, self._clear_of(start), nearest):
                    raise
            if not is_subcritical:
                return self.search.best()
            with suppress(InfeasibleError, ConvergenceError):
                return self.search.best(is_quick=True)
            raise  # there the lowest pressure shows the cause best
        probe = _a_little_higher(pinched, lowest, inlets)
        if probe is None or score(probe) > score(lowest):  # a probe that fails shows nothing
            self.search.seed(lowest)
            return self.search.best()
        if middle is None or not middle.has_failures:
            return lowest
        is_held = probe.refusal() or middle.has_refused_better_than(lowest)
        return (self._clear_of_the_pinch(lowest) if is_held else None) or lowest

    def _clear_of(self, point: Position) -> Position:
        return tuple(z + _CLEAR * (o in self.floored.values()) for o, z in self._owned(point))

    def _owned(self, point: Position) -> Iterator[tuple[Element, float]]:
        owners = self.search.system.assembly.owners
        return zip((owners[index] for index in self.search.free), point, strict=True)

    def _clear_of_the_pinch(self, lowest: Solved) -> Solved | None:
        """For one held by a limit, beside pressures at which no pinch is met because the top stage
        idles. With the high pressure clear of the pinch, those can be searched too."""
        clear = dict(self._owned(self._clear_of(self.search.seed(lowest))))
        given = {c: f.with_values(pressure=math.exp(clear[f])) for c, f in self.floored.items()}
        with suppress(InfeasibleError, ConvergenceError):
            other = Search(_system(self.wiring.replaced(given))).best(is_quick=True)
            if score(other) > score(lowest):
                (search := Search(self.search.system)).seed(other)
                return search.best()
        return None


def _a_little_higher(pinched: System, lowest: Solved, inlets: dict[int, int]) -> Solved | None:
    """With these pressures, by the pinches that they replace, raised and the free ones held."""
    x = lowest.solution.values
    system = pinched.with_values({index: x[p] for index, p in pinched.free.items()})
    with suppress(Unsolved, IllPosed, InfeasibleError, StateError):
        for index, p in inlets.items():
            system = system.pinned(index, p, x[p] * math.exp(_PROBE))
        return system.solve_near(lowest.solution, _CLOSELY, is_same_root=True)
    return None


def _may_ease(search: Search, higher: Position, refused: Solved) -> bool:
    """Below the critical point a higher pressure seldom helps, so one trial precedes a search."""
    margin = min(one.margin for _, one in refused.limits)
    trial = search.attempt(higher, Grade.ROUGH)
    return trial.has_failed or trial.margin > _LITTLE_EASED * margin
