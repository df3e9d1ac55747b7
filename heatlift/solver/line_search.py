"""The highest score along one axis.

A scan parts the axis into gaps. The gap with the highest ceiling is tried next, until none can
beat the best trial. So every peak, kink and limit that might win is followed, and no other.
"""

import math
from itertools import pairwise

from heatlift.solver.gaps import CROWDED, JUST_BEYOND, WIDE, Gaps, Step
from heatlift.solver.trials import Extent, Grade, Position, Trial, Trials

_SCAN = 5
_MOST_TURNS = 60
_NARROWEST = 2e-6
_NARROWEST_WINDOW = 4e-3
_SURELY_BEYOND, _FAR_BEYOND = 0.3, 8.0  # margins
_CLEAR_FALL, _CLIFF = 2e-3, 0.1  # of the score
_SURPRISE = 0.02  # of the score


def search_line(trials: Trials, start: Position, axis: int, span: Extent, bounds: Extent) -> None:
    """Scan `span`, and go beyond it, as far as `bounds`, where the score leads there."""
    line = _Line(trials, start, axis, bounds)
    line.scan(span, _SCAN)
    broken_throughout = set.intersection(*(trial.broken for trial in line.found.values()))
    line.refine()
    if len(start) == 1 and not line.has_allowed and not broken_throughout:
        line.scan(span, 3 * _SCAN)
        line.refine()


class _Line:
    def __init__(self, trials: Trials, start: Position, axis: int, bounds: Extent) -> None:
        self.trials, self.start, self.axis, self.bounds = trials, start, axis, bounds
        self.found: dict[float, Trial] = {}
        self.leaps: dict[float, float] = {}  # how far each was from an allowed trial, when tried
        self.retried: set[float] = set()
        self.look(start[axis], Grade.ROUGH)

    @property
    def has_allowed(self) -> bool:
        return any(trial.is_allowed for trial in self.found.values())

    @property
    def leader(self) -> float:
        return max(self.found, key=lambda place: self.found[place].rank)

    def point(self, place: float) -> Position:
        return (*self.start[: self.axis], place, *self.start[self.axis + 1 :])

    def look(self, place: float, grade: Grade = Grade.EXACT) -> Trial:
        allowed = [abs(place - other) for other, one in self.found.items() if one.is_allowed]
        self.leaps[place] = min(allowed, default=math.inf)
        if place in self.found:
            self.retried.add(place)
        attempt = self.trials.redo if place in self.found else self.trials.at
        self.found[place] = attempt(self.point(place), grade)
        return self.found[place]

    def scan(self, span: Extent, count: int) -> None:
        width = (span[1] - span[0]) / count
        grid = (span[0] + (k + 0.5) * width for k in range(count))
        waiting = sorted(grid, key=lambda place: abs(place - self.start[self.axis]))
        while waiting:
            if (summit := self._uphill()) is not None:  # what is then known may spare the rest
                waiting.sort(key=lambda place: abs(place - summit))
            place = waiting.pop(0)
            is_new = min(abs(place - other) for other in self.found) > 0.45 * width
            if is_new and not self._is_hopeless(place):
                self.look(place, Grade.ROUGH)

    def _uphill(self) -> float | None:
        """The best allowed place, once the start has two neighbours or lies well below it."""
        leader = self.leader
        best, first = self.found[leader], self.found[self.start[self.axis]]
        is_clear = len(self.found) > 2 or best.score - first.score > _SURPRISE * abs(best.score)
        return leader if best.is_allowed and is_clear else None

    def _is_hopeless(self, place: float) -> bool:
        if len(beside := self._beside(place)) == 2:
            below, above = map(self.found.__getitem__, beside)
            return not self.has_allowed and _are_broken_alike(below, above, _SURELY_BEYOND)
        inward = sorted(self.found, key=lambda other: abs(other - place))
        if len(inward) > 2 and self.found[inward[0]].has_failed and len(self.start) == 1:
            near, behind = self.found[inward[1]], self.found[inward[2]]
            return near.is_allowed and behind.is_allowed and near.score < behind.score
        return len(inward) > 1 and (self._is_out_of_reach(inward) or self._is_past_peak(inward))

    def _is_out_of_reach(self, inward: list[float]) -> bool:
        """Whether, on the way out from an allowed trial, the score falls and a limit is broken
        widely and ever more so. Without either of the two, better trials have been met beyond."""
        last, before = self.found[inward[0]], self.found[inward[1]]
        pairs = zip(last.margins, before.margins, strict=False)
        is_worse = not last.is_allowed and any(now < min(was, -JUST_BEYOND) for now, was in pairs)
        if len(self.start) > 1 and _are_broken_alike(last, before, JUST_BEYOND):
            is_far = self.has_allowed and last.margin < -_FAR_BEYOND > before.margin
            is_further = last.margin < before.margin and last.rank < before.rank
            if is_far or (not self.has_allowed and is_further):
                return True  # one line among several, which only looks for other tops
        return self.has_allowed and is_worse and last.score < before.score

    def _is_past_peak(self, inward: list[float]) -> bool:
        """Whether all trials are allowed, and fall clearly, and ever more steeply, to this side."""
        trials = [self.found[place] for place in inward]
        if not all(trial.is_allowed for trial in trials):
            return False
        pairs = pairwise(zip(inward, trials, strict=True))
        rises = [(b.score - a.score) / abs(y - x) for (x, a), (y, b) in pairs]
        is_hill = len(rises) > 1 and rises == sorted(rises, reverse=True) and rises[0] > 0
        top = max(trial.score for trial in trials)
        return is_hill and _CLEAR_FALL * abs(top) < top - trials[0].score < _CLIFF * abs(top)

    def refine(self) -> None:
        is_smooth = True
        for _ in range(_MOST_TURNS):
            leader = self.leader
            if self.has_allowed:
                gaps = Gaps(self.found, self.bounds, self.found[leader].score, is_smooth)
            else:  # climb the least margin, where it might reach zero
                margins = {
                    place: one if one.has_failed else Trial(one.margin)
                    for place, one in self.found.items()
                }
                gaps = Gaps(margins, self._worth_reaching(leader), 0.0, is_smooth=False)
            narrowest = _NARROWEST if self.has_allowed else _NARROWEST_WINDOW
            steps = [*gaps.steps(narrowest), *self._windows(leader)]
            step = max(steps or self._into_failures(leader), default=None)
            if step is not None and (doubted := self._doubted(step.place, leader)) is not None:
                self._take(doubted)
            elif step is not None:
                take = self.look if step.is_last and self.has_allowed else self._take
                score = take(step.place).score
                # A parabola that misses shows a kink, and so does each gain on the way to one.
                miss, promise = score - step.expected, step.expected - gaps.best
                is_smooth = not (abs(miss) if promise else miss) > 0.6 * promise + gaps.likely
            elif self.trials.grades[self.point(leader)] < Grade.EXACT:
                self.look(leader, Grade.EXACT)
            else:
                return

    def _worth_reaching(self, leader: float) -> Extent:
        """The bounds. With nothing allowed, an outermost trial that is far out stands for one."""
        low, high = (
            place if place != leader and self.found[place].margin < -_FAR_BEYOND else bound
            for place, bound in zip((min(self.found), max(self.found)), self.bounds, strict=True)
        )
        return low, high

    def _take(self, place: float) -> Trial:
        if not self.has_allowed:
            return self.look(place, Grade.ROUGH)
        around = [self.found[other] for other in self._beside(place)]
        is_clear = len(around) == 2 and all(one.is_allowed for one in around)
        is_clear = is_clear and self.found.get(place, around[0]).is_allowed
        if is_clear:
            low, high = sorted(one.score for one in around)
            if low <= self.look(place, Grade.CLOSE).score <= high + _SURPRISE * abs(high):
                return self.found[place]
        return self.look(place, Grade.EXACT)  # a valley or a leap may hide a limit

    def _beside(self, place: float) -> list[float]:
        """The nearest places below and above it that were tried."""
        places = sorted({*self.found, place})
        index = places.index(place)
        return places[max(index - 1, 0) : index] + places[index + 1 : index + 2]

    def _doubted(self, place: float, leader: float) -> float | None:
        """A trial that started far away may have failed, or found a false root, for that reason
        alone. It is tried again from close by before it may hold the search back. And a
        rough trial so near would tilt the chord."""
        if not self.has_allowed:
            return None
        for other in self.found:
            is_crowded = abs(other - place) < CROWDED * (1.5 if other == leader else 1)
            if is_crowded and self.trials.grades[self.point(other)] == Grade.ROUGH:
                return other
        if len(beside := self._beside(place)) < 2:
            return None
        below, above = beside
        for near, far in ((below, above), (above, below)):
            is_edge = self.found[near].is_allowed and not self.found[far].is_allowed
            if is_edge and above - below < self.leaps[far] / 7:
                return far
        return None

    def _windows(self, leader: float) -> list[Step]:
        """Gaps across which the broken limits all change: the first may end before the others
        begin."""
        best, steps = self.found[leader], list[Step]()
        for (a, left), (b, right) in pairwise(sorted(self.found.items())):
            if left.is_allowed or right.is_allowed:
                continue
            if b - a < _NARROWEST_WINDOW / (32 if _has_room(left, right) else 1):
                continue
            ceiling = max(left.score, right.score) if best.is_allowed else b - a
            is_open = left.broken and right.broken and left.broken.isdisjoint(right.broken)
            if is_open and not (best.is_allowed and ceiling <= best.score):
                steps.append(Step(ceiling, (a + b) / 2))
        return steps

    def _into_failures(self, leader: float) -> list[Step]:
        """A failure shows nothing of its surroundings. So the way to one is followed from a trial
        that would win if its limits eased, as long as they are about to."""
        best, steps, ordered = self.found[leader], list[Step](), sorted(self.found.items())
        for row in (ordered, ordered[::-1]):
            for (a, behind), (b, near), (c, far) in zip(row, row[1:], row[2:], strict=False):
                if not far.has_failed or not near.broken:
                    continue
                if best.is_allowed and not near.score > best.score:
                    continue
                if len(behind.margins) < len(near.margins):  # nothing shows which way they ease
                    if best.is_allowed and abs(c - b) > 2 * CROWDED:
                        steps.append(Step(near.score, (b + c) / 2))
                    continue
                margins = [(near.margins[k], behind.margins[k]) for k in near.broken]
                shares = [now / (was - now) if now > was else math.inf for now, was in margins]
                to_go, width = max(shares) * abs(b - a), abs(c - b)
                if to_go > max(width, WIDE) + 2 * CROWDED:
                    continue
                if width > (_NARROWEST_WINDOW / 4 if to_go < width else CROWDED / 2):
                    steps.append(Step(near.score, (b + c) / 2))
                elif c not in self.retried:
                    steps.append(Step(near.score, c))
        return steps


def _has_room(left: Trial, right: Trial) -> bool:
    """Whether, by straight lines between their margins, all limits hold somewhere in between."""
    if len(left.margins) != len(right.margins) or left.broken & right.broken:
        return False
    ends, begins = (
        [left.margins[k] / (left.margins[k] - right.margins[k]) for k in one.broken]
        for one in (left, right)
    )
    return max(ends, default=1.0) < min(begins, default=0.0)


def _are_broken_alike(one: Trial, other: Trial, by: float) -> bool:
    """Whether one breaks all that the other does, and both break some limit `by` so much."""
    pairs = zip(one.margins, other.margins, strict=False)
    is_nested = one.broken <= other.broken or other.broken <= one.broken
    return is_nested and any(max(pair) < -by for pair in pairs)
