"""The highest score along one axis.

A scan parts the axis into gaps. Where the score is concave, the chords on either side of a gap
give a ceiling for all that lies in it. The gap with the highest ceiling is tried next, until none
can beat the best trial. So every peak, kink and limit that might win is followed, and no other.
"""

import math
from itertools import pairwise
from typing import NamedTuple

from heatlift.solver.trials import NIL, SLACK, Extent, Grade, Position, Trial, Trials

_SCAN = 5
_MOST_TURNS = 60
# Shares of the best score. A smaller gain is not worth a trial.
_LIKELY_GAIN = 3e-6
_POSSIBLE_GAIN = 6e-5
_NARROWEST = 2e-6
_NARROWEST_WINDOW = 4e-3
_RIVAL = 0.02  # beyond a valley, a wide gap with a score this near the best may hold another peak
_WIDE = 0.1
_LEVEL = 5e-4  # a chord that falls by less shows no direction
_CROWDED = 0.02  # the nearest that a rough trial may stand to another
_SURELY_BEYOND, _JUST_BEYOND, _FAR_BEYOND = 0.3, 2.0, 8.0  # margins
_CLEAR_FALL, _CLIFF = 2e-3, 0.1  # of the score
_SURPRISE = 0.02  # of the score
_UNTRIED = Trial(math.nan)


class _Step(NamedTuple):
    ceiling: float
    place: float
    expected: float = math.nan  # the score there, if a parabola chose the place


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

    def point(self, place: float) -> Position:
        return (*self.start[: self.axis], place, *self.start[self.axis + 1 :])

    def look(self, place: float, grade: Grade) -> Trial:
        allowed = [abs(place - other) for other, one in self.found.items() if one.is_allowed]
        self.leaps[place] = min(allowed, default=math.inf)
        self.retried |= {place} & self.found.keys()
        attempt = self.trials.redo if place in self.found else self.trials.at
        self.found[place] = attempt(self.point(place), grade)
        return self.found[place]

    def scan(self, span: Extent, count: int) -> None:
        width = (span[1] - span[0]) / count
        grid = (span[0] + (k + 0.5) * width for k in range(count))
        for place in sorted(grid, key=lambda place: abs(place - self.start[self.axis])):
            is_new = min(abs(place - other) for other in self.found) > 0.45 * width
            if is_new and not self._is_hopeless(place):
                self.look(place, Grade.ROUGH)

    def _is_hopeless(self, place: float) -> bool:
        if len(beside := self._beside(place)) == 2:
            below, above = map(self.found.__getitem__, beside)
            return not self.has_allowed and _are_broken_alike(below, above, _SURELY_BEYOND)
        inward = sorted(self.found, key=lambda other: abs(other - place))
        return len(inward) > 1 and (self._is_out_of_reach(inward) or self._is_past_peak(inward))

    def _is_out_of_reach(self, inward: list[float]) -> bool:
        """Whether, on the way out from an allowed trial, the score falls and a limit is broken
        widely and ever more so. Without either of the two, better trials have been met beyond."""
        last, before = self.found[inward[0]], self.found[inward[1]]
        pairs = zip(last.margins, before.margins, strict=False)
        is_worse = not last.is_allowed and any(now < min(was, -_JUST_BEYOND) for now, was in pairs)
        if len(self.start) > 1 and _are_broken_alike(last, before, _JUST_BEYOND):
            is_far = self.has_allowed and last.margin < -_FAR_BEYOND > before.margin
            is_further = last.margin < before.margin and last.rank < before.rank
            if is_far or (not self.has_allowed and is_further):
                return True  # one line among several, which only looks for other tops
        return self.has_allowed and is_worse and last.score < before.score

    def _is_past_peak(self, inward: list[float]) -> bool:
        """Whether all trials are allowed, and form one hill that falls clearly to this side."""
        trials = [self.found[place] for place in inward]
        if not all(trial.is_allowed for trial in trials):
            return False
        pairs = pairwise(zip(inward, trials, strict=True))
        rises = [(b.score - a.score) / abs(y - x) for (x, a), (y, b) in pairs]
        is_hill = rises == sorted(rises, reverse=True) and rises[0] > 0 > rises[-1]
        top = max(trial.score for trial in trials)
        return is_hill and _CLEAR_FALL * abs(top) < top - trials[0].score < _CLIFF * abs(top)

    def refine(self) -> None:
        is_smooth = True
        for _ in range(_MOST_TURNS):
            leader = max(self.found, key=lambda place: self.found[place].rank)
            if self.has_allowed:
                gaps = _Gaps(self.found, self.bounds, self.found[leader].score, is_smooth)
            else:  # climb the least margin, where it might reach zero
                margins = {
                    place: one if one.has_failed else Trial(one.margin)
                    for place, one in self.found.items()
                }
                gaps = _Gaps(margins, self._worth_reaching(leader), 0.0, is_smooth=False)
            narrowest = _NARROWEST if self.has_allowed else _NARROWEST_WINDOW
            steps = [*gaps.steps(narrowest), *self._windows(leader)]
            step = max(steps or self._into_failures(leader), default=None)
            if step is not None and (doubted := self._doubted(step.place, leader)) is not None:
                self._take(doubted)
            elif step is not None:
                score = self._take(step.place).score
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
            is_crowded = abs(other - place) < _CROWDED * (1.5 if other == leader else 1)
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

    def _windows(self, leader: float) -> list[_Step]:
        """Gaps across which the broken limits all change: the first may end before the others
        begin."""
        best, steps = self.found[leader], list[_Step]()
        for (a, left), (b, right) in pairwise(sorted(self.found.items())):
            if left.is_allowed or right.is_allowed or b - a < _NARROWEST_WINDOW:
                continue
            ceiling = max(left.score, right.score) if best.is_allowed else b - a
            is_open = left.broken and right.broken and left.broken.isdisjoint(right.broken)
            if is_open and not (best.is_allowed and ceiling <= best.score):
                steps.append(_Step(ceiling, (a + b) / 2))
        return steps

    def _into_failures(self, leader: float) -> list[_Step]:
        """A failure shows nothing of its surroundings. So the way to one is followed from a trial
        that would win if its limits eased, as long as they are about to."""
        best, steps, ordered = self.found[leader], list[_Step](), sorted(self.found.items())
        for row in (ordered, ordered[::-1]):
            for (a, behind), (b, near), (c, far) in zip(row, row[1:], row[2:], strict=False):
                if not far.has_failed or not near.broken or len(behind.margins) < len(near.margins):
                    continue
                if best.is_allowed and not near.score > best.score:
                    continue
                margins = [(near.margins[k], behind.margins[k]) for k in near.broken]
                shares = [now / (was - now) if now > was else math.inf for now, was in margins]
                to_go, width = max(shares) * abs(b - a), abs(c - b)
                if to_go > max(width, _WIDE) + 2 * _CROWDED:
                    continue
                if width > (_NARROWEST_WINDOW / 4 if to_go < width else _CROWDED / 2):
                    steps.append(_Step(near.score, (b + c) / 2))
                elif c not in self.retried:
                    steps.append(_Step(near.score, c))
        return steps


def _are_broken_alike(one: Trial, other: Trial, by: float) -> bool:
    """Whether one breaks all that the other does, and both break some limit `by` so much."""
    pairs = zip(one.margins, other.margins, strict=False)
    is_nested = one.broken <= other.broken or other.broken <= one.broken
    return is_nested and any(max(pair) < -by for pair in pairs)


class _Gaps:
    """Each gap is seen from its `near` end, the better one, and measured in shares of its width."""

    def __init__(
        self, found: dict[float, Trial], bounds: Extent, best: float, is_smooth: bool
    ) -> None:
        ordered = sorted({**dict.fromkeys(bounds, _UNTRIED), **found}.items())
        self.places, self.trials = [z for z, _ in ordered], [trial for _, trial in ordered]
        self.scores = [trial.score for trial in self.trials]
        self.allowed = {k for k, trial in enumerate(self.trials) if trial.is_allowed}
        self.best, self.is_smooth = best, is_smooth
        self.likely, self.possible = (x * (abs(best) or 1) for x in (_LIKELY_GAIN, _POSSIBLE_GAIN))

    def steps(self, narrowest: float) -> list[_Step]:
        steps, worth = [], [(trial.is_allowed, trial.score) for trial in self.trials]
        for a, b in pairwise(range(len(self.places))):
            far, near = (b, a) if worth[b] < worth[a] else (a, b)
            width = self.places[far] - self.places[near]
            if near in self.allowed and abs(width) > narrowest:
                step = (self._inside if far in self.allowed else self._to_edge)(near, far)
                if step is not None:
                    place = self.places[near] + step.place * width
                    place = self.places[far] if step.place == 1 else place
                    steps.append(_Step(step.ceiling, place, step.expected))
        return steps

    def _inside(self, near: int, far: int) -> _Step | None:
        """Between two allowed trials."""
        top, fall = self.scores[near], self.scores[near] - self.scores[far]
        ahead, back = self._rise(near, far), self._rise(far, near)
        # A chord that passes below the other end shows a convex stretch, and bounds nothing.
        is_convex = ahead < -fall or back < fall
        ahead, back = (math.inf if ahead < -fall else ahead), (math.inf if back < fall else back)
        if ahead == back == math.inf:
            is_rival = top > self.best - _RIVAL * abs(self.best)
            is_wide = abs(self.places[far] - self.places[near]) > _WIDE
            return _Step(math.inf, 0.5) if not is_convex or (is_rival and is_wide) else None
        crossing = (back - fall) / (ahead + back) if 0 < ahead + back < math.inf else 0.5
        ceiling = top + min(ahead, back - fall, ahead * crossing if back < math.inf else math.inf)
        if ceiling <= self.best + self.likely:
            return None
        others = [
            k for k, rise in ((2 * near - far, ahead), (2 * far - near, back)) if rise < math.inf
        ]
        third = min(others, key=lambda k: abs(self.places[k] - self.places[near]))
        slope, bend = self._parabola(near, far, third)
        peak = slope / (2 * bend) if bend > 0 else 0.0
        if self.is_smooth and 0 < peak < 1 and top + slope * peak / 2 > self.best + self.likely:
            return _Step(ceiling, peak, top + slope * peak / 2)
        if ceiling <= self.best + self.possible:
            return None
        if is_convex or not self.is_smooth:
            return _Step(ceiling, min(max(crossing, 0.03), 0.9), self.best)
        return _Step(ceiling, self._just_past(max(peak, 0.0), bend))

    def _to_edge(self, near: int, far: int) -> _Step | None:
        """From an allowed trial towards a broken limit, a failure or a bound."""
        top, rise, behind = self.scores[near], self._rise(near, far), 2 * near - far
        gain = self.scores[far] - top
        if gain > rise and top + gain * self._limit(near, far) > self.best:
            rise = gain  # the score turns up again, and may beat the best before the limit is met
        ceiling = top + 2 * rise  # twice, since no second chord shows that it is concave
        if ceiling <= self.best + self.likely:
            width = abs(self.places[far] - self.places[near])
            if self._hides_a_rival(top, far, width):
                return _Step(self.best, 0.5)
            is_level = width > _CROWDED and top + rise > self.best - _LEVEL * abs(self.best)
            return _Step(self.best, min(0.5, _WIDE / width)) if is_level else None
        if self.trials[far] is not _UNTRIED:
            edge = self._limit(near, far)
        elif 0 <= behind < len(self.places):
            edge = min(-1.5 * self._share(behind, near, far), 1.0)
        else:
            edge = 0.5
        if rise == math.inf:  # a chord from behind would show sooner that little is to be had
            is_narrow = abs(self.places[far] - self.places[near]) < _WIDE
            return _Step(1e300 if is_narrow else ceiling, max(edge * 0.99, 0.02))
        third = 2 * behind - near if math.isnan(self.scores[far]) else far
        slope, bend = rise, 0.0
        if third == far or third in self.allowed:
            slope, bend = self._parabola(near, far, behind, third)
        peak = max(slope / (2 * bend), 0.0) if bend > 0 and self.is_smooth else math.inf
        if peak < edge and top + slope * peak / 2 > self.best + self.likely:
            return _Step(ceiling, peak, top + slope * peak / 2)
        if peak >= edge and rise * edge > self.likely and ceiling > self.best + self.possible:
            return _Step(ceiling, edge if edge == 1 else edge - 0.3 * self.likely / rise)
        if ceiling <= self.best + self.possible:
            return _Step(ceiling, 1.0) if edge == 1 and peak >= edge else None
        beyond = min(edge + 0.3 * self.possible / rise, 0.5)  # is the limit really so near?
        return _Step(ceiling, self._just_past(peak, bend) if peak < edge else beyond)

    def _hides_a_rival(self, top: float, far: int, width: float) -> bool:
        """A failure, unlike a refusal, has no score to show that the curve turns up again."""
        has_failed = self.trials[far].has_failed and self.trials[far] is not _UNTRIED
        return has_failed and width > 2 * _WIDE and top > self.best - 2 * _RIVAL * abs(self.best)

    def _limit(self, near: int, far: int) -> float:
        """Where the first margin passes zero, by the two trials that are nearest to that. One that
        is nil twice is held so by an equation, and says nothing of how far off its limit is."""
        around = [
            k for k in (2 * near - far, near, far, 2 * far - near) if 0 <= k < len(self.places)
        ]
        count, shares = len(self.trials[far].margins), []
        for limit in self.trials[far].broken:
            known = [
                (self.trials[k].margins[limit], self._share(k, near, far))
                for k in around
                if len(self.trials[k].margins) == count
            ]
            moving = [pair for pair in known if not -SLACK <= pair[0] < NIL]
            known = moving if len(known) - len(moving) > 1 else known
            share = 0.5
            if len(known) > 1:
                (a, x), (b, y) = sorted(known, key=lambda pair: abs(pair[0]))[:2]
                share = x + (y - x) * a / (a - b) if a != b else share
            shares.append(max(share, 0.0) if -1e-4 < share < 0.999 else 0.5)
        return min(shares, default=0.5)

    def _just_past(self, peak: float, bend: float) -> float:
        """Far enough for the score to fall, and so near that the new chord is almost level."""
        return min(peak + (math.sqrt(self.possible / bend) if bend > 0 else 0.05), 0.5)

    def _share(self, k: int, near: int, far: int) -> float:
        return (self.places[k] - self.places[near]) / (self.places[far] - self.places[near])

    def _rise(self, near: int, far: int) -> float:
        """Over the gap, along the chord that ends at `near`. Infinite if there is none."""
        behind = 2 * near - far
        # Just beyond a limit the score mostly goes on smoothly; further out it may be anything.
        trial = self.trials[behind] if 0 <= behind < len(self.places) else _UNTRIED
        if math.isnan(trial.score) or trial.margin < -_JUST_BEYOND:
            return math.inf
        return (self.scores[behind] - self.scores[near]) / self._share(behind, near, far)

    def _parabola(self, near: int, far: int, *through: int) -> tuple[float, float]:
        """(a, b) of score = near's + a x - b x², through two more trials, or one and `far`."""
        one, other = (*through, far)[:2]
        x, f = self._share(one, near, far), self.scores[one] - self.scores[near]
        y, g = self._share(other, near, far), self.scores[other] - self.scores[near]
        bend = (f / x - g / y) / (y - x)
        return f / x + bend * x, bend
