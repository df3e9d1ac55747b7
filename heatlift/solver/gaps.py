"""Where to try next, between the trials along a line.

Where the score is concave, the chords on either side of a gap give a ceiling for all that lies in
it. A gap whose ceiling cannot beat the best trial is done with.
"""

import math
from itertools import pairwise
from typing import NamedTuple

from heatlift.solver.trials import NIL, SLACK, Extent, Trial

# Shares of the best score. A smaller gain is not worth a trial.
_LIKELY_GAIN = 3e-6
_POSSIBLE_GAIN = 6e-5
_RIVAL = 0.02  # beyond a valley, a wide gap with a score this near the best may hold another peak
WIDE = 0.1
_LEVEL = 5e-4  # a chord that falls by less shows no direction
CROWDED = 0.02  # the nearest that a rough trial may stand to another
_CROWD = 8  # allowed trials
JUST_BEYOND = 2.0  # a margin
_UNTRIED = Trial(math.nan)


class Step(NamedTuple):
    ceiling: float
    place: float
    expected: float = math.nan  # the score there, if a parabola chose the place
    is_last: bool = False  # a peak between close neighbours, and so the likely answer


class Gaps:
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

    def steps(self, narrowest: float) -> list[Step]:
        steps, worth = [], [(trial.is_allowed, trial.score) for trial in self.trials]
        for a, b in pairwise(range(len(self.places))):
            far, near = (b, a) if worth[b] < worth[a] else (a, b)
            width = self.places[far] - self.places[near]
            if near in self.allowed and abs(width) > narrowest:
                step = (self._inside if far in self.allowed else self._to_edge)(near, far)
                if step is not None:
                    place = self.places[near] + step.place * width
                    place = self.places[far] if step.place == 1 else place
                    steps.append(Step(step.ceiling, place, *step[2:]))
        return steps

    def _inside(self, near: int, far: int) -> Step | None:
        """Between two allowed trials."""
        top, fall = self.scores[near], self.scores[near] - self.scores[far]
        ahead, back = self._rise(near, far), self._rise(far, near)
        # A chord that passes below the other end shows a convex stretch, and bounds nothing.
        is_convex = ahead < -fall or back < fall
        ahead, back = (math.inf if ahead < -fall else ahead), (math.inf if back < fall else back)
        if ahead == back == math.inf:
            is_rival = top > self.best - _RIVAL * abs(self.best)
            is_wide = abs(self.places[far] - self.places[near]) > WIDE
            return self._unbounded(near, far) if not is_convex or (is_rival and is_wide) else None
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
            reach = math.sqrt(self.possible / bend)
            # It will need a neighbour on that side anyway. But a crowd of trials shows a kink.
            if peak < 2 * reach < 0.7 * (1 - peak) and len(self.allowed) < _CROWD:
                return Step(ceiling, peak + reach * min(1.0, 0.8 * reach / peak))
            return Step(ceiling, peak, top + slope * peak / 2, is_last=reach > 0.3)
        if ceiling <= self.best + self.possible:
            return None
        if is_convex or not self.is_smooth:
            return Step(ceiling, min(max(crossing, 0.03), 0.9), self.best)
        return Step(ceiling, self._just_past(max(peak, 0.0), bend))

    def _unbounded(self, near: int, far: int) -> Step:
        """A trial that is far beyond a limit bounds nothing, but mostly shows where the peak is."""
        for third in (2 * near - far, 2 * far - near):
            if self._trial(third).broken:
                slope, bend = self._parabola(near, far, third)
                if bend > 0 >= slope:  # the next gap comes first, and will give this one a chord
                    return Step(self.best, 0.5)
                if bend > 0:
                    return Step(math.inf, min(max(slope / (2 * bend), 0.2), 0.5))
        return Step(math.inf, 0.5)

    def _to_edge(self, near: int, far: int) -> Step | None:
        """From an allowed trial towards a broken limit, a failure or a bound."""
        top, rise, behind = self.scores[near], self._rise(near, far), 2 * near - far
        gain, width = self.scores[far] - top, abs(self.places[far] - self.places[near])
        if gain > rise and top + gain * self._limit(near, far) > self.best:
            rise = gain  # the score turns up again, and may beat the best before the limit is met
        ceiling = top + 2 * rise  # twice, since no second chord shows that it is concave
        if ceiling <= self.best + self.likely:
            if self._hides_a_rival(top, far, width):
                return Step(self.best, 0.5)
            is_level = width > CROWDED and top + rise > self.best - _LEVEL * abs(self.best)
            return Step(self.best, min(0.5, WIDE / width)) if is_level else None
        if self.trials[far] is not _UNTRIED:
            edge = self._limit(near, far)
        elif 0 <= behind < len(self.places):
            edge = min(-1.5 * self._share(behind, near, far), 1.0)
        else:
            edge = 0.5
        if rise == math.inf:  # a chord from behind would show sooner that little is to be had
            is_uphill = self._trial(behind).broken and self.scores[behind] < top
            if is_uphill and self.trials[far] is _UNTRIED:
                edge = min(edge, 1.2 * WIDE / width)  # the peak is mostly near
            can_wait = width < WIDE or (gain < 0 and edge * width > WIDE)
            return Step(1e300 if can_wait else ceiling, max(edge * 0.99, 0.02))
        third = 2 * behind - near if math.isnan(self.scores[far]) else far
        slope, bend = rise, 0.0
        if not math.isnan(self._trial(third).score):
            slope, bend = self._parabola(near, far, behind, third)
        peak = max(slope / (2 * bend), 0.0) if bend > 0 and self.is_smooth else math.inf
        if peak < edge and top + slope * peak / 2 > self.best + self.likely:
            return Step(ceiling, peak, top + slope * peak / 2)
        if peak >= edge and rise * edge > self.likely and ceiling > self.best + self.possible:
            return Step(ceiling, edge if edge == 1 else edge - 0.3 * self.likely / rise)
        if ceiling <= self.best + self.possible:
            return Step(ceiling, 1.0) if edge == 1 and peak >= edge else None
        beyond = min(edge + 0.3 * self.possible / rise, 0.5)  # is the limit really so near?
        return Step(ceiling, self._just_past(peak, bend) if peak < edge else beyond)

    def _hides_a_rival(self, top: float, far: int, width: float) -> bool:
        """A failure, unlike a refusal, has no score to show that the curve turns up again."""
        has_failed = self.trials[far].has_failed and self.trials[far] is not _UNTRIED
        return has_failed and width > 2 * WIDE and top > self.best - 2 * _RIVAL * abs(self.best)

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

    def _trial(self, k: int) -> Trial:
        return self.trials[k] if 0 <= k < len(self.places) else _UNTRIED

    def _share(self, k: int, near: int, far: int) -> float:
        return (self.places[k] - self.places[near]) / (self.places[far] - self.places[near])

    def _rise(self, near: int, far: int) -> float:
        """Over the gap, along the chord that ends at `near`. Infinite if there is none."""
        behind = 2 * near - far
        # Just beyond a limit the score mostly goes on smoothly; further out it may be anything.
        trial = self._trial(behind)
        if math.isnan(trial.score) or trial.margin < -JUST_BEYOND:
            return math.inf
        return (self.scores[behind] - self.scores[near]) / self._share(behind, near, far)

    def _parabola(self, near: int, far: int, *through: int) -> tuple[float, float]:
        """(a, b) of score = near's + a x - b x², through two more trials, or one and `far`."""
        one, other = (*through, far)[:2]
        x, f = self._share(one, near, far), self.scores[one] - self.scores[near]
        y, g = self._share(other, near, far), self.scores[other] - self.scores[near]
        bend = (f / x - g / y) / (y - x)
        return f / x + bend * x, bend
