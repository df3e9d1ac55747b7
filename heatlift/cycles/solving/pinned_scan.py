"""A scan of one variable for the root of one equation, with the rest of the cycle solved at each
value."""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from itertools import chain
from typing import NamedTuple

from heatlift.components.equations import Variable
from heatlift.cycles.solving import diagnosis
from heatlift.cycles.solving.assembly import residual_of
from heatlift.cycles.solving.solved import Solved
from heatlift.cycles.solving.system import System
from heatlift.cycles.solving.tracing import trace
from heatlift.errors import InfeasibleError
from heatlift.solver.problem import Unsolved
from heatlift.solver.scan import Scan
from heatlift.solver.structure import IllPosed
from heatlift.solver.system import Start

_HALVINGS = 7


class PinnedState(NamedTuple):
    """The cycle at one value of the variable."""

    solved: Solved | None = None
    residual: float = math.nan  # of a pinch: has the sign of the least difference less the pinch
    refusal: InfeasibleError | None = None  # for what is wrong here, that equation aside
    is_sure: bool = True  # False after a numerical failure
    is_out_of_range: bool = False  # another equation's root lies where a fluid has no states

    @property
    def is_viable(self) -> bool:
        return self.solved is not None and self.refusal is None


class PinnedScan(Scan):
    """`value_at` turns a place into a value of the variable. `inner` is given a system and those
    of its equations that Newton could not solve, and may scan that in turn."""

    def __init__(
        self,
        system: System,
        start: Start,
        equation: int,
        variable: Variable,
        value_at: Callable[[float], float],
        inner: Callable[[System, Start, Sequence[int]], Solved | None],
    ) -> None:
        super().__init__(lambda place: self.sample(place).residual)
        self.system, self.start, self.inner = system, start, inner
        self.equation, self.variable, self.value_at = equation, variable, value_at
        self.samples: dict[float, PinnedState] = {}

    def solution(self, places: list[float]) -> Solved | None:
        place = self.root(places, _HALVINGS)
        return None if place is None else self.samples[place].solved

    def roots_round_folds(self, first: float, second: float) -> Iterator[Solved]:
        """The sound roots on the curve through two close places, for as long as its own places
        lie between 0 and 1."""
        before, last = map(self.sample, (first, second))
        if not (before.solved and last.solved):
            return
        curve = self.system, self.equation, self.variable, (self.value_at(0), self.value_at(1))
        for ahead in map(self._judged, trace(*curve, before.solved, last.solved)):
            if last.residual * ahead.residual < 0:
                yield from self._root_from(last, ahead)
            elif last.residual**2 < last.residual * min(before.residual, ahead.residual, key=abs):
                # Two roots may lie within one stride, on either side of the nearest miss.
                yield from chain(self._root_from(before, last), self._root_from(last, ahead))
            before, last = last, ahead

    def _root_from(self, a: PinnedState, b: PinnedState) -> Iterator[Solved]:
        """By Newton, from between two states or, since a corner may lie there, from either."""
        if not (a.solved and b.solved and (a.is_viable or b.is_viable)):
            return
        first, second = a.solved.solution, b.solved.solution
        share = abs(a.residual) / (abs(a.residual) + abs(b.residual))
        between = [x + share * (y - x) for x, y in zip(first.values, second.values, strict=True)]
        for start in (first._replace(values=between), first, second):
            with suppress(Unsolved, InfeasibleError):
                if (found := self.system.solve_near(start)).is_sound:
                    yield found
                    return

    def is_valid(self, place: float) -> bool:
        return self.samples[place].is_viable

    def may_hold_a_root(self, a: float, b: float) -> bool:
        """Between two refusals of different causes, the one may end before the other begins."""
        one, other = self.samples[a].refusal, self.samples[b].refusal
        return not (one and other and (one.code, one.place) == (other.code, other.place))

    def sample(self, place: float) -> PinnedState:
        try:
            self.samples[place] = self._judged(self._solve(place))
        except InfeasibleError as error:
            self.samples[place] = PinnedState(refusal=error.with_traceback(None))
        except Unsolved as failure:
            self.samples[place] = self._failed(failure)
        return self.samples[place]

    @property
    def is_conclusive(self) -> bool:
        """Every stretch that could work ends at a physical limit, not at a numerical failure."""
        is_bounded = all(self.samples[place].is_sure for edge in self.edges() for place in edge)
        samples = list(self.samples.values())
        refused = [sample.refusal is not None for sample in samples]
        is_explained = refused[0] or sum(refused) > 0.75 * len(samples)
        return is_bounded and (is_explained or any(sample.is_viable for sample in samples))

    def nearest_miss(self) -> tuple[float, Solved, float]:
        """The place, state and residual of the viable sample that missed by least. If a conclusive
        scan has none, this raises the first refusal, for choice one that names a broken limit."""
        viable = [
            (place, solved, residual)
            for place, (solved, residual, refusal, *_) in self.samples.items()
            if solved and not refusal
        ]
        if viable:
            return min(viable, key=lambda miss: abs(miss[2]))
        ranked = sorted(self.samples.values(), key=lambda s: not (s.solved or s.is_out_of_range))
        raise next(sample.refusal for sample in ranked if sample.refusal)

    def refusal_beyond(self, place: float, *, upwards: bool) -> InfeasibleError | None:
        places = sorted(self.samples, reverse=not upwards)
        return next((self.samples[p].refusal for p in places[places.index(place) + 1 :]), None)

    def settle_folds(self) -> None:
        """Newton also fails where the solutions turn back, as an ejector's do at the end of its
        range. Such an edge is physical."""
        for edge in self.edges():
            last, beyond = edge if self.is_valid(edge[0]) else edge[::-1]
            viable = (z for z in self.samples if self.is_valid(z) and z != last)
            before = min(viable, key=lambda z: abs(z - last), default=None)
            if self.samples[beyond].is_sure or before is None or not self._turns(before, last):
                continue
            fold = InfeasibleError("the cycle has no steady state.", code="no-steady-state")
            self.samples[beyond] = PinnedState(refusal=fold)

    def _turns(self, before: float, last: float) -> bool:
        """Follow the solutions on by the pressure that moves fastest, and see this one return."""
        first, solved = self.samples[before].solved, self.samples[last].solved
        assert first and solved
        levels, a, x = self.system.assembly.levels, first.solution.values, solved.solution.values
        others = [v for v in set(levels) if v != levels[self.variable]]
        leader = max(others, key=lambda v: abs(math.log(x[v] / a[v])))
        step, edge = math.copysign(2e-3, x[leader] - a[leader]), x[self.variable]
        for _ in range(20):
            try:
                pinned = self.system.pinned(self.equation, leader, x[leader] * math.exp(step))
                solved = pinned.solve_near(solved.solution)
            except (Unsolved, IllPosed, InfeasibleError):
                return False
            x = solved.solution.values
            if (x[self.variable] - edge) * (last - before) < 0:
                return True
            if abs(x[self.variable] / edge - 1) > 0.01:
                return False
        return False

    def _solve(self, place: float) -> Solved:
        pinned = self.system.pinned(self.equation, self.variable, self.value_at(place))
        known = {other: one.solved for other, one in self.samples.items() if one.solved}

        def distance(other: float) -> float:
            """A refused state may be on a false branch, so a viable one as near goes first."""
            return abs(other - place) * (1.0 if self.is_valid(other) else 1.5)

        if known:
            with suppress(Unsolved):
                return pinned.solve_near(known[min(known, key=distance)].solution)
        try:
            return pinned.solve(self.start)
        except Unsolved as failure:
            if solved := self.inner(pinned, self.start, failure.equations):
                return solved
            raise

    def _failed(self, failure: Unsolved) -> PinnedState:
        if failure.undefined and failure.equations:
            cause = diagnosis.unsolved(self.system.assembly, failure)
            if isinstance(cause, InfeasibleError):
                return PinnedState(refusal=cause, is_out_of_range=True)
        # A state that the fluid lacks, before any step was taken, is no failure of Newton's.
        return PinnedState(is_sure=failure.is_exhaustive or failure.is_at_start)

    def _judged(self, solved: Solved) -> PinnedState:
        equation, x = self.system.assembly.equations[self.equation], solved.solution.values
        try:
            residual = residual_of(equation, x)
            is_sound = solved.is_sound
        except (ValueError, ArithmeticError):
            return PinnedState()
        return PinnedState(solved, residual, None if is_sound else solved.refusal())
