"""A scan of one variable for the root of one equation, with the rest of the cycle solved at each
value."""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from itertools import pairwise
from typing import NamedTuple

from heatlift.components.equations import Variable
from heatlift.cycles.solving import diagnosis
from heatlift.cycles.solving.assembly import residual_of
from heatlift.cycles.solving.solved import Solved
from heatlift.cycles.solving.system import System
from heatlift.errors import InfeasibleError
from heatlift.solver.problem import Unsolved
from heatlift.solver.scan import Scan
from heatlift.solver.structure import IllPosed
from heatlift.solver.system import Start

_HALVINGS = 7
_NEIGHBOURING = 0.01  # of places
_LEAP = 3e3  # J/kg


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
        return self._on_its_branch(places) or next(filter(None, self._round_folds()), None)

    def _on_its_branch(self, places: list[float]) -> Solved | None:
        place = self.root(places, _HALVINGS)
        return None if place is None else self.samples[place].solved

    def _round_folds(self) -> Iterator[Solved | None]:
        """The solutions turn back and on again where an outlet passes the critical point. Then
        neighbours lie on two branches, and the enthalpy that leaps leads from one to the other."""
        count = self.system.assembly.count
        for (a, one), (b, other) in pairwise(sorted(self.samples.items())):
            one, other = (one, other) if one.is_viable else (other, one)
            if not (one.is_viable and one.solved and other.solved) or b - a > _NEIGHBOURING:
                continue
            x, y = one.solved.solution.values, other.solved.solution.values
            h = max(range(count, 2 * count), key=lambda v: abs(y[v] - x[v]))
            if abs(y[h] - x[h]) > _LEAP:
                between = partial(_between, x[h], y[h])
                scan = PinnedScan(self.system, self.start, self.equation, h, between, self.inner)
                scan.samples[0.0], scan.values[0.0] = one, one.residual
                with suppress(IllPosed):
                    yield scan._on_its_branch([k / 8 for k in range(1, 9)])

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


def _between(first: float, last: float, share: float) -> float:
    return first + share * (last - first)
