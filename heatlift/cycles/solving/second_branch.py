"""The best middle pressure of two-stage extraction near the critical point.

There the states fold back in that pressure, and beyond the folds lies a second branch, on which the
top stage only cools gas. A search by pressure seldom lands on it. So it is entered twice: along
the curve from the search's answer, and from its far end, where the top stage idles.
"""

from collections.abc import Callable
from contextlib import suppress
from itertools import pairwise, permutations, takewhile

from heatlift.components.equations import Ports
from heatlift.cycles.solving.best_pressures import Search, best_from
from heatlift.cycles.solving.pinch_scan import ALL, ALMOST_ALL, along_the_sink
from heatlift.cycles.solving.ranges import is_far_below_critical
from heatlift.cycles.solving.solved import Solved, score
from heatlift.cycles.solving.starts import Guesses
from heatlift.cycles.solving.system import System
from heatlift.cycles.solving.tracing import trace
from heatlift.errors import ConvergenceError, InfeasibleError, StateError
from heatlift.solver.problem import Unsolved
from heatlift.solver.structure import IllPosed

_FAILURES = (Unsolved, IllPosed, InfeasibleError, ConvergenceError, StateError)
_FOLDS_ABOVE = 0.85  # the middle pressure, over the critical
_CLEAR, _BARELY = 1.3, 1.002  # a free high pressure, over its guess and over the middle one
_LEVEL = 1e-4  # of the COP
_FIRST_SHARES, _NUDGE = (0.1, 0.25, 0.4), 0.002  # of the sink's heat


def or_second_branch(
    best: Callable[[], Solved], middle: Search, both: Callable[[], Search] | None = None
) -> Solved:
    """What `best` finds, or a better state. `middle` is its search of the middle pressure. Where
    the high pressure need not be that of the pinch, `both` gives the search of the two."""
    try:
        found = best()
    except (InfeasibleError, ConvergenceError):
        if other := _better(middle, both, None):
            return other
        raise
    return _better(middle, both, found) or found


def _better(
    middle: Search, both: Callable[[], Search] | None, found: Solved | None
) -> Solved | None:
    assembly = middle.system.assembly
    condensers = [assembly.ports[assembly.owners[index]] for index in assembly.sink_pinches]
    tops = [b for a, b in permutations(condensers, 2) if a["cold_outlet"] is b["cold_inlet"]]
    if not len(middle.free) == len(tops) == 1:
        return None
    with suppress(*_FAILURES):
        (top,), gas = tops, tops[0]["hot_inlet"]
        may_fold = not is_far_below_critical(gas.fluid, middle.guesses.pressure(gas.p))
        if may_fold and middle.has_failures:  # a trial past a fold would have failed
            with suppress(*_FAILURES):
                found = _Branch(middle, top).round_the_folds(found) or found
        if may_fold or not found:  # anywhere, all that works may be a sliver by the idle end
            found = _Branch(both() if both else middle, top).from_idle_top(found) or found
    return found


class _Branch:
    """States by the share of its heat that the sink has when it reaches the top condenser. Each
    entrance gives only what beats the state that was `found`."""

    def __init__(self, search: Search, top: Ports) -> None:
        self.whole, assembly = search.system, search.system.assembly
        self.h, self.outlet, self.top = top["cold_inlet"].h, top["hot_outlet"].h, top["hot_inlet"].p
        self.start, level = search.guesses.start(), assembly.levels[self.top]
        self.high = [index for index, p in search.free.items() if assembly.levels[p] == level]
        self.system = self._held_at(_CLEAR * (usual := self.start.values[level]))
        ((self.free, self.p),) = self.system.free.items()
        if self.high:  # then the middle condenser can take the place of the top one
            self.start = Guesses(assembly, {self.p: usual}).start()
        if (at_share := along_the_sink(self.system, self.start, top["cold_inlet"])) is None:
            raise Unsolved
        self.at_share = at_share

    def round_the_folds(self, found: Solved | None) -> Solved | None:
        if found is None:
            before = self._first_state()
        else:
            gas = found.flows[self.p]
            if not gas.fluid.critical or gas.p < _FOLDS_ABOVE * gas.fluid.critical.p:
                return None
            before = self._pinned(found.solution.values[self.h]).solve_near(found.solution)
        low, high = span = self.at_share(0), self.at_share(1)
        nudged = self._pinned(before.solution.values[self.h] + _NUDGE * (high - low))
        last = nudged.solve_near(before.solution)
        # Within a fold the share falls on the way to the second branch, but that outlet warms.
        before, last = sorted((before, last), key=lambda one: one.solution.values[self.outlet])
        curve = trace(self.system, self.free, self.h, span, before, last)
        states = [last, *(takewhile(lambda one: one.is_sound, curve) if found else curve)]
        if found and not found.is_at_peak:  # the limit that holds it may ease again further on
            back = trace(self.system, self.free, self.h, span, last, before)
            rising = takewhile(lambda pair: score(pair[0]) < score(pair[1]), pairwise(back))
            states = [*(one for _, one in rising)][::-1] + states
        to_beat = score(found) if found else 0.0
        better = (one for one in states if score(one) > to_beat and not one.refusal())
        if (best := max(better, key=score, default=None)) is None:
            return None
        given = self.system.with_values({self.free: best.flows[self.p].p})
        (exact := given.closed(given.solve_near(best.solution))).check()
        if score(exact) <= to_beat:
            return None
        # Strides shorten at a corner, which a search by pressure could only near by failing.
        beside = states[max(states.index(best) - 1, 0) :][:3]
        is_top = all(0 <= 1 - score(one) / score(best) < _LEVEL for one in beside)
        return exact if is_top else best_from(self.whole, exact)

    def from_idle_top(self, found: Solved | None) -> Solved | None:
        to_beat = score(found) if found else 0.0
        states = [almost := self._at(ALMOST_ALL)]
        with suppress(*_FAILURES):
            states.append(last := self._at(ALL, almost))
            if self.high and score(last) > to_beat:
                self.system = self._held_at(_BARELY * last.flows[self.p].p)
                states.append(self._at(ALL, last))
            elif score(last) > to_beat and last.flows[self.p].p > (top := last.flows[self.top].p):
                level = self.system.with_values({self.free: top / _BARELY})  # it idles sooner
                states.append(level.closed(level.solve_near(almost.solution)))
        best = max((one for one in states if not one.refusal()), key=score, default=None)
        if best is None or score(best) <= to_beat:
            return None
        best.check()
        is_at_end = score(best) > score(almost)
        return best if is_at_end else best_from(self.whole, best)

    def _held_at(self, high_pressure: float) -> System:
        """If that is free. Beside an idle top stage it does nothing to the COP."""
        return self.whole.with_values(dict.fromkeys(self.high, high_pressure))

    def _at(self, share: float, near: Solved | None = None) -> Solved:
        pinned = self._pinned(self.at_share(share))
        return pinned.closed(pinned.solve_near(near.solution) if near else pinned.solve(self.start))

    def _first_state(self) -> Solved:
        for share in _FIRST_SHARES:
            with suppress(*_FAILURES):
                return self._at(share)
        raise Unsolved

    def _pinned(self, h: float) -> System:
        return self.system.pinned(self.free, self.h, h)
