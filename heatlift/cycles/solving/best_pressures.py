"""The search for the pressures that are left to be the best."""

import math
from collections.abc import Iterator
from contextlib import suppress
from functools import partial

from heatlift.components.base import IDLE, Element
from heatlift.components.limits import Rank
from heatlift.components.roles import Role
from heatlift.cycles.solving.cold_start import solve_cold
from heatlift.cycles.solving.diagnosis import is_source_frozen
from heatlift.cycles.solving.pinch_scan import past_gas_like_root
from heatlift.cycles.solving.prediction import predict
from heatlift.cycles.solving.ranges import likely_pressure, likely_range, liquid_floor
from heatlift.cycles.solving.settling import CLOSELY
from heatlift.cycles.solving.solved import Solved, score
from heatlift.cycles.solving.starts import ENTHALPY_SCALE, Guesses
from heatlift.cycles.solving.system import System
from heatlift.errors import ConvergenceError, HeatliftError, InfeasibleError, StateError
from heatlift.solver.problem import Unsolved
from heatlift.solver.search import maximise
from heatlift.solver.trials import NIL, SLACK, Extent, Grade, Position, Trial, Trials

_SURELY_SEARCHED = 4
_BEYOND = 1.0  # how far, in log pressure, the search may leave the likely range at a time
_MOST_WIDENINGS = 6
_TOLERANCES = {Grade.ROUGH: 3e-4, Grade.CLOSE: CLOSELY, Grade.EXACT: 5e-8}  # Newton's
_BLUR = 0.06  # a margin that a rough trial cannot tell from zero
_NEIGHBOURS = 40
_LITTLE_BETTER = 1.01
_NUDGED, _CLOSE, _AROUND = 2e-4, 0.02, 0.05  # in log pressure
_FAILURES = (Unsolved, InfeasibleError, StateError)


def _almost_idle(solved: Solved, grade: Grade) -> list[Element]:
    """Exchangers of which a trial of this grade cannot tell whether they pass any heat. Only one
    that passes none is free of its pinch."""
    return [
        part
        for part, flows in solved.with_role(Role.RECUPERATES)
        if IDLE < abs(flows["hot_inlet"].h - flows["hot_outlet"].h) < 1e6 * _TOLERANCES[grade]
    ]


def _is_barely_refused(solved: Solved) -> bool:
    """By so little that a trial's tolerance may be to blame, where an equation holds the margin."""
    return -NIL < min([one.margin for _, one in solved.limits], default=0.0) < -SLACK


def _is_within(solved: Solved, grade: Grade) -> bool:
    """Newton's last step often goes far beyond what was asked of it."""
    plan, values, _, remainders = solved.solution
    if len(values) > len(plan.same_as) or _almost_idle(solved, grade):  # flashes are graded too
        return False
    sizes = (
        abs(left) / min(abs(values[k]) or 1.0, ENTHALPY_SCALE) for k, left in remainders.items()
    )
    return max(sizes, default=0.0) < _TOLERANCES[grade]


def _bounds(spans: list[Extent], start: Position) -> list[Extent]:
    pairs = zip(spans, start, strict=True)
    return [(min(*span, z) - _BEYOND, max(*span, z) + _BEYOND) for span, z in pairs]


def _is_at_a_bound(point: Position, bounds: list[Extent]) -> bool:
    pairs = zip(point, bounds, strict=True)
    return any(not low + _CLOSE < z < high - _CLOSE for z, (low, high) in pairs)


def _sign_of_another_top(trials: Trials) -> Position | None:
    """A scanned point that is refused, but a little better than the top. Its limit may be kept
    only by moving several pressures at once, which no scan does."""
    top = trials.found[trials.best()].score
    scanned = (point for point, grade in trials.grades.items() if grade == Grade.ROUGH)
    signs = [point for point in scanned if top < trials.found[point].score < top * _LITTLE_BETTER]
    return max(signs, key=lambda point: trials.found[point].rank, default=None)


class Search:
    """A point holds the logarithms of the system's free pressures."""

    def __init__(self, system: System) -> None:
        self.system, self.free, self.guesses = system, system.free, Guesses(system.assembly)
        self.solved: dict[Position, Solved] = {}
        # A trial with a wrong phase or a reversed flow can lead its neighbours to false roots.
        self.sound: dict[Position, Solved] = {}
        self.seeds: dict[Position, Solved] = {}
        self.rival: Solved | None = None  # a state that works, and stands unless a trial beats it
        self.has_failures = False
        self.most_promising: Solved | None = None  # once `best` has run, even if it was refused

    def seed(self, solved: Solved) -> Position:
        """Start from a state of the same graph that was found by other equations."""
        point = self._point_of(solved)
        self.seeds[point] = solved
        if solved.refusal() is None:
            self.rival = solved
        self.solved[point] = solved
        if solved.is_sound:
            self.sound[point] = solved
        return point

    def best(self, *, is_quick: bool = False) -> Solved:
        """The allowed trial with the highest COP. With `is_quick`, it gives up sooner."""
        spans, guess = self._first_guess()
        found: dict[Position, Trial] = {}
        searched: list[tuple[int, Position]] = []
        for start in self._starts(guess, spans, is_quick):
            trials, bounds = Trials(self.attempt), _bounds(spans, start)
            for _ in range(_MOST_WIDENINGS):
                maximise(trials, start, spans, bounds, searched=searched)
                start = point = trials.best()
                # The likely range may be far out, as with an evaporator whose UA is small.
                if not (trials.found[point].is_allowed and _is_at_a_bound(point, bounds)):
                    break
                bounds, searched = _bounds(spans, point), []
            found[point] = trials.found[point]
            if found[point].is_allowed:
                if len(point) > 1 and (other := _sign_of_another_top(trials)):
                    trials = Trials(self.attempt)
                    maximise(trials, other, spans, bounds, searched=searched)
                    found[trials.best()] = trials.found[trials.best()]
                break
        point = max(found, key=lambda one: found[one].rank)
        self._forget_states()
        if self.rival and found[point].rank < (True, score(self.rival)):
            return self.rival
        if found[point].has_failed:
            raise ConvergenceError("no trial of the search for the best pressures was solved.")
        self.most_promising = self.solved[point]
        if (cause := self.solved[point].refusal()) is not None:
            raise self._refusal(cause)
        best = self._closed(point)
        around = (one for other, one in trials.found.items() if math.dist(other, point) < _AROUND)
        best.is_at_peak = all(one.is_allowed for one in around) and len(point) == 1
        return best

    def has_refused_better_than(self, best: Solved) -> bool:
        """Whether a limit, and not a peak, is what keeps the COP from rising."""
        return any(score(one) > score(best) and one.refusal() for one in self.sound.values())

    def at_first_guess(self) -> Solved | None:
        """One rough trial, if it is sound."""
        _, guess = self._first_guess()
        self.attempt(guess, Grade.ROUGH)
        return self.sound.get(guess)

    def at_pressures_of(self, near: Solved) -> Solved | None:
        """With no search, for equations so like those of `near` that its pressures stay the best.
        None if that is in doubt: a limit is broken, or the COP has changed much."""
        system = self._at(self._point_of(near))
        with suppress(*_FAILURES):
            solved = system.closed(system.solve_near(near.solution))
            solved.check()
            solved.is_at_peak = True
            if math.isclose(score(solved), score(near), rel_tol=_LITTLE_BETTER - 1):
                return solved
        return None

    def attempt(self, point: Position, grade: Grade = Grade.EXACT) -> Trial:
        if len(self.solved) % _NEIGHBOURS == _NEIGHBOURS - 1:
            self._forget_states()
        try:
            solved = self._solve(point, grade)
            limits = [] if grade == Grade.CLOSE else solved.limits
        except _FAILURES:
            if point not in self.seeds:
                self.solved.pop(point, None)
                self.has_failures = True
                return Trial(math.nan)
            solved = self.seeds[point]  # it solves these equations too, though they be singular
            limits = solved.limits
        blur, self.solved[point] = _BLUR * (grade == Grade.ROUGH), solved
        margins = [0.0 if -blur <= (margin := one.margin) <= blur else margin for _, one in limits]
        if blur and (idle := _almost_idle(solved, grade)):
            pairs = zip(margins, limits, strict=True)
            margins = [max(margin, 0.0) if part in idle else margin for margin, (part, _) in pairs]
        trial = Trial(score(solved), margins)
        if all(limits[index][1].rank > Rank.FLOW for index in trial.broken):
            self.sound[point] = solved
        return trial

    def _closed(self, point: Position) -> Solved:
        """A trial's tolerance may leave a balance open. One more step mostly closes it."""
        system, solved = self._at(point), self.solved[point]
        if not solved.is_closed:
            with suppress(*_FAILURES):
                start = predict(point, {point: solved}, system)
                finer = system.solve_near(start, is_same_root=True)
                solved = solved if finer.refusal() else finer
        return system.closed(solved)

    def _first_guess(self) -> tuple[list[Extent], Position]:
        """Each pressure's likely range, and a point within them."""
        try:
            spans = [likely_range(self.guesses, stream) for stream in self.free.values()]
            guess = tuple(map(partial(likely_pressure, self.guesses), self.free.values(), spans))
        except StateError as error:
            raise InfeasibleError.of(error, error.place) from None
        return spans, guess

    def _solve(self, point: Position, grade: Grade) -> Solved:
        """From the sound trials, or a close one; else cold, and only then from the others."""
        if (same := self.sound.get(point)) and point not in self.seeds and _is_within(same, grade):
            return same
        system, tolerance = self._at(point), _TOLERANCES[grade]

        def warm(known: dict[Position, Solved]) -> Solved:
            is_close = min(map(distances.__getitem__, known.keys() & distances), default=1) < _CLOSE
            start = predict(point, known, system)
            return system.solve_near(start, tolerance, is_same_root=is_close)

        def cold() -> Solved:
            return system.solve(self._guesses_at(point).start(), tolerance=tolerance)

        distances = {other: math.dist(point, other) for other in self.solved}
        known = self.sound or (self.solved if min(distances.values(), default=1) < _CLOSE else {})
        nudged = {p: self.solved[p] for p, distance in distances.items() if 0 < distance < _NUDGED}
        if nudged and known.keys().isdisjoint([*nudged, point]):
            known = nudged
        try:
            solved = warm(known) if known else cold()
        except _FAILURES:
            if not self.solved:
                raise
            solved = cold() if known else warm(self.solved)
        if grade == Grade.EXACT and (_almost_idle(solved, grade) or _is_barely_refused(solved)):
            solved = system.solve_near(solved.solution)
        return past_gas_like_root(system, solved, is_quick=True)

    def _starts(self, guess: Position, spans: list[Extent], is_quick: bool) -> Iterator[Position]:
        """Each is needed only if those before it have led to nothing that works."""
        yield from list(self.seeds)
        if not self.seeds or len(guess) > 1:
            yield guess
        if len(guess) > 1:
            # Near the critical point, what works is often a narrow band along the least pressure
            # at which a stage still has liquid.
            floors = (liquid_floor(self.guesses, stream) for stream in self.free.values())
            low = tuple(z if f is None else f + 0.03 for z, f in zip(guess, floors, strict=True))
            yield from [low] if low != guess else []
            # Where one value is so far out that all trials fail, moving another does not help.
            pairs = list(zip(guess, spans, strict=True))
            lower = [tuple(z + x * (a - z) for z, (a, _) in pairs) for x in (0.4, 0.8)]
            yield from (start for start in lower if not self.solved)
        if not (self.sound or self.rival or is_quick):
            try:
                solved = solve_cold(self._at(guess), self._guesses_at(guess))
            except (InfeasibleError, ConvergenceError) as error:
                # A source that freezes spares only false states, whose limits would mislead.
                if not self.solved or is_source_frozen(self.system.assembly, error):
                    raise
            else:
                if solved.is_sound or not self.solved:
                    yield self.seed(solved)

    def _point_of(self, solved: Solved) -> Position:
        return tuple(math.log(solved.flows[stream].p) for stream in self.free.values())

    def _at(self, point: Position) -> System:
        return self.system.with_values(dict(zip(self.free, map(math.exp, point), strict=True)))

    def _guesses_at(self, point: Position) -> Guesses:
        chosen = zip(self.free.values(), map(math.exp, point), strict=True)
        return Guesses(self.system.assembly, dict(chosen))

    def _forget_states(self) -> None:
        for fluid in self.system.assembly.fluids.values():
            fluid.forget()

    def _refusal(self, cause: InfeasibleError) -> HeatliftError:
        if len(self.free) > _SURELY_SEARCHED:
            return ConvergenceError(
                f"the search among {len(self.free)} pressures found none that work, which "
                'does not show that there are none. Give them, or try "equal-heating". At the '
                f"most promising, {cause}"
            )
        owners = self.system.assembly.owners
        names = " and ".join(dict.fromkeys(owners[index].name for index in self.free))
        found = "no pressure that was tried" if self.has_failures else "no pressure"
        found = found if len(self.free) == 1 else "no set of pressures that was tried"
        problem = f"{found} at {names} works. At the most promising, {cause}"
        return InfeasibleError.of(cause, None, problem)


def best_from(system: System, seed: Solved) -> Solved:
    """By a new search, which no earlier trial can lead away from this state."""
    (search := Search(system)).seed(seed)
    return search.best()
