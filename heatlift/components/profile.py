"""Temperatures along a counterflow exchanger, and where they come closest.

Position x is the share of the duty passed, from the cold end (0) to the hot end (1). It needs no
mass flow, so a pinch can be met before the flows are known.
"""

import math
from bisect import bisect, insort
from collections.abc import Sequence
from contextlib import suppress
from functools import lru_cache
from typing import TYPE_CHECKING, Any, NamedTuple

from heatlift.caching import cached_property
from heatlift.components.dips import THIN, Dip, Tangent, lowest_of_cubic
from heatlift.errors import StateError
from heatlift.fluids.memo import MemoModel
from heatlift.fluids.model import LIGHTEST_LIQUID, PropertyModel, State

if TYPE_CHECKING:
    from heatlift.components.base import Flow

_new: Any = tuple.__new__  # half the cost of calling a named tuple
_PAST_THE_MIDDLE = 0.06  # of the dome's width at 0.9 pc; refrigerants' cp peaks at 0.05 to 0.08


class ProfilePoint(NamedTuple):
    x: float
    hot: State
    cold: State

    @property
    def difference(self) -> float:
        return self.hot.T - self.cold.T


# At five equal steps along a span: the temperature, and its slope dT/dx within the span.
Samples = tuple[Sequence[float], Sequence[float]]
_LEVEL = (0.0,) * 5


class Stretch(NamedTuple):
    """A span, sampled. `phases` are those of the hot and the cold side."""

    start: ProfilePoint
    end: ProfilePoint
    phases: tuple[str, str]
    hot: Samples
    cold: Samples


class Side:
    """One stream, from its state at the cold end to that at the hot end."""

    def __init__(self, fluid: MemoModel, first: State, last: State) -> None:
        self.fluid, self.first, self.last = fluid, first, last
        self.p = p = first.p
        self.h = h = first.h
        self.dh, self.dp = last.h - h, last.p - p
        self._kinks = fluid.corners(p) if fluid.has_corners else ()
        # Then, where it is one phase, dT/dx is dh / cp.
        self.is_plain = not (self.dp or self._kinks)

    def is_between(self, a: "Flow", b: "Flow") -> bool:
        ends = self.p, self.h, self.last.p, self.last.h
        return self.fluid is a.fluid and ends == (a.p, a.h, b.p, b.h)

    def at(self, x: float, near: State | None = None) -> State:
        return self.fluid.ph(self.p + x * self.dp, self.h + x * self.dh, near)

    def inside(self, x: float, a: State, b: State) -> State:
        """Sooner than `at`, from two states on either side with no break between them."""
        if self.dp:  # its slopes are differences, which need the last digits
            return self.at(x, a)
        return self.fluid.inside(self.p, self.h + x * self.dh, a, b)

    def across(self, start: float, end: float, a: State, b: State) -> tuple[str, Samples]:
        """The phase and the samples of a span, from `a` at its start to `b` at its end."""
        step, p, dh = (end - start) / 4.0, self.p, self.dh
        if self.is_plain and not dh:
            return self.phase(a), ((a.T,) * 5, _LEVEL)
        if self.is_plain and (a.q is None or b.q is None):
            inside, h, rise = self.fluid.inside, self.h + start * dh, step * dh
            u = inside(p, h + rise, a, b, is_rough=True)  # only integrated or drawn
            v = inside(p, h + 2.0 * rise, u, b, is_rough=True)
            w = inside(p, h + 3.0 * rise, v, b, is_rough=True)
            slopes = dh / a.cp, dh / u.cp, dh / v.cp, dh / w.cp, dh / b.cp
            return self.phase(v), ((a.T, u.T, v.T, w.T, b.T), slopes)
        if self.is_plain and a.T == b.T:
            return "two-phase", ((a.T,) * 5, _LEVEL)
        states, found = [a], [self.slope(start, a, 1)]
        for x in (start + step, start + 2.0 * step, end - step):
            states.append(self.inside(x, states[-1], b))
            found.append(self.slope(x, states[-1], -1))
        temperatures = [state.T for state in (*states, b)]
        return self.phase(states[2]), (temperatures, [*found, self.slope(end, b, -1)])

    def breaks(self) -> list[tuple[float, State]]:
        """Where the curve has a corner or turns from concave to convex."""
        fluid, first, dh = self.fluid, self.first, self.dh
        if not dh:
            return []
        if corners := self._kinks:
            if self.dp:  # a dew point moves with the pressure
                corners = tuple(map(self._followed, corners))
            kinks = [x for one in corners if 0 < (x := (one.h - self.h) / self.dh) < 1]
            return [(x, self.at(x, first)) for x in kinks]
        if (critical := fluid.critical) is None or first.T > 1.5 * critical.T < self.last.T:
            return []
        if (dome := fluid.saturation(self.p)) is None:
            return self._turns() if self.p > critical.p / 2 else self._corners()
        bubble, dew = dome
        boils, dries = (bubble.h - self.h) / dh, (dew.h - self.h) / dh
        if self.dp:
            found = self._corners()
        else:
            found = [(boils, bubble)] if 0.0 < boils < 1.0 else []
            if 0.0 < dries < 1.0:
                found.append((dries, dew))
        if dew.T - bubble.T > 0.5 and 0.0 < (x := (boils + dries) / 2) < 1.0:
            found.append((x, self.at(x)))
        return found

    def _turns(self) -> list[tuple[float, State]]:
        """Above the dome the curve turns where cp peaks. A cubic over a long span can miss a
        shallow dip, so each side of that is halved."""
        p_critical, h_critical, rise = _pseudo_critical_line(self.fluid.model)
        h_turn = h_critical + rise * math.log(self.p / p_critical)
        turn = min(max((h_turn - self.h) / self.dh, 0.0), 1.0)
        places = (turn / 2, turn, (turn + 1) / 2)
        return [(x, self.at(x)) for x in places if 0 < x < 1] + self._corners()

    def slope(self, x: float, state: State, direction: int) -> float:
        """dT/dx just to the right (1) or left (-1) of x."""
        if state.q is None and self.is_plain:
            return self.dh / state.cp
        if self._kinks:  # x may be one, where cp has two values
            return self.dh / self.at(x + THIN * direction, state).cp
        enters_dome = state.q in (0, 1) and (state.q == 1) != (self.dh * direction > 0)
        if enters_dome and self.fluid.is_blend:  # on the dome itself cp is that of one phase
            x += 1e-5 * direction
            state = self.at(x, state)
        elif enters_dome and not self.dp:
            return 0.0
        if not self.dp:
            return self.dh / state.cp
        is_wet = enters_dome or state.q not in (None, 0, 1)
        if (throttling := self.fluid.model.throttling(state, is_wet)) is not None:
            return throttling * self.dp + (0.0 if is_wet else self.dh / state.cp)
        return (self.at(x + 1e-5 * direction, state).T - state.T) / (1e-5 * direction)

    def phase(self, state: State) -> str:
        if (critical := self.fluid.critical) is None:
            return "liquid" if state.rho > LIGHTEST_LIQUID else "vapour"
        if (dome := self.fluid.saturation(state.p)) is None:
            return "supercritical" if state.p > critical.p / 2 else "vapour"
        if state.h < dome.bubble.h:
            return "liquid"
        return "vapour" if state.h > dome.dew.h else "two-phase"

    def _followed(self, corner: State) -> State:
        """The fluid's corner at the pressure that the stream has when it gets there."""
        for _ in range(3):
            x = min(max((corner.h - self.first.h) / self.dh, 0.0), 1.0)
            moved = self.fluid.corners(self.first.p + x * self.dp)
            corner = min((abs(one.h - corner.h), one) for one in moved or [corner])[1]
        return corner

    def _corners(self) -> list[tuple[float, State]]:
        """With a pressure drop the bubble and dew points move along the exchanger."""
        found: list[tuple[float, State]] = []
        for q in (0, 1) if self.dp else ():
            x, last = 0.0, None
            for _ in range(30):  # secant steps, from the cold end, whose dome is known
                dome = self.fluid.saturation(self.last.p if x == 1 else self.first.p + x * self.dp)
                if dome is None:
                    break
                miss = (dome[q].h - self.first.h) / self.dh - x
                step = miss * (x - last[0]) / (last[1] - miss) if last and last[1] != miss else miss
                x, last = min(max(x + step, 0.0), 1.0), (x, miss)
                if abs(x - last[0]) < 1e-10:
                    found += [(x, dome[q])] if 0 < x < 1 else []
                    break
        return found


@lru_cache(maxsize=256)
def _pseudo_critical_line(fluid: PropertyModel) -> tuple[float, float, float]:
    """The critical pressure and about the enthalpy there, and how the enthalpy at the peak of cp
    rises with the log of the pressure. That peak carries on the saturation curve."""
    assert fluid.critical is not None
    T, p, _ = fluid.critical
    if (dome := fluid.saturation(0.9 * p)) is None:
        return p, math.nan, 0.0
    h = (dome.bubble.h + dome.dew.h) / 2
    warming = (T - (dome.bubble.T + dome.dew.T) / 2) / -math.log(0.9)
    rise = 0.0
    with suppress(StateError):
        rise = (fluid.pT(1.5 * p, T + warming * math.log(1.5)).h - h) / math.log(1.5)
    return p, h + _PAST_THE_MIDDLE * (dome.dew.h - dome.bubble.h), rise


class Profile:
    def __init__(self, hot: Side, cold: Side, like: "Profile | None" = None) -> None:
        """A dip is sought first where that of a `like` profile was."""
        self.hot, self.cold = hot, cold
        a = _new(ProfilePoint, (0.0, hot.first, cold.first))
        corners: list[ProfilePoint] = [a, _new(ProfilePoint, (1.0, hot.last, cold.last))]
        for x, state in hot.breaks():
            insort(corners, _new(ProfilePoint, (x, state, cold.at(x, cold.first))))
        for x, state in cold.breaks():
            insort(corners, _new(ProfilePoint, (x, hot.at(x, hot.first), state)))
        self.corners = corners
        self.spans: list[tuple[ProfilePoint, ProfilePoint]] = []
        self._dips: list[Dip] = []
        self._like_dips = like._dips if like else ()
        for b in corners[1:]:
            if b.x - a.x > THIN:
                self.spans.append((a, b))
                if a.hot.T != b.hot.T and a.cold.T != b.cold.T:  # beside a level side there is none
                    left, right = self._tangents(a, b)
                    if guess := lowest_of_cubic(left, right):
                        self._dips.append(Dip(a, b, left, right, guess[0]))
            a = b

    def at(self, x: float, near: ProfilePoint) -> ProfilePoint:
        return _new(ProfilePoint, (x, self.hot.at(x, near.hot), self.cold.at(x, near.cold)))

    def inside(self, x: float, a: ProfilePoint, b: ProfilePoint) -> ProfilePoint:
        """Between two points of one span."""
        hot, cold = self.hot.inside(x, a.hot, b.hot), self.cold.inside(x, a.cold, b.cold)
        return _new(ProfilePoint, (x, hot, cold))

    def slope(self, point: ProfilePoint, direction: int) -> float:
        x, hot, cold = point
        return self.hot.slope(x, hot, direction) - self.cold.slope(x, cold, direction)

    def _tangents(self, a: ProfilePoint, b: ProfilePoint) -> tuple[Tangent, Tangent]:
        """At the two ends of a span."""
        hot, cold, (start, hot_a, cold_a), (end, hot_b, cold_b) = self.hot, self.cold, a, b
        if (
            (hot.is_plain and cold.is_plain)
            and (hot_a.q is None or hot_b.q is None)
            and (cold_a.q is None or cold_b.q is None)
        ):
            left = hot.dh / hot_a.cp - cold.dh / cold_a.cp
            right = hot.dh / hot_b.cp - cold.dh / cold_b.cp
        else:
            left, right = self.slope(a, 1), self.slope(b, -1)
        return (start, hot_a.T - cold_a.T, left), (end, hot_b.T - cold_b.T, right)

    def between(self, a: ProfilePoint, b: ProfilePoint, steps: int) -> list[ProfilePoint]:
        points = [a]
        for k in range(1, steps):
            points.append(self.inside(a.x + (b.x - a.x) * k / steps, points[-1], b))
        return [*points, b]

    @cached_property
    def stretches(self) -> list[Stretch]:
        """One for each span. UA, losses and tables all share these flashes."""
        found = []
        for a, b in self.spans:
            hot_phase, hot = self.hot.across(a.x, b.x, a.hot, b.hot)
            cold_phase, cold = self.cold.across(a.x, b.x, a.cold, b.cold)
            found.append(_new(Stretch, (a, b, (hot_phase, cold_phase), hot, cold)))
        return found

    def temperatures(self) -> list[tuple[float, float, float]]:
        """Place, hot and cold temperature: at each sample of the stretches, and at the pinch."""
        found: list[tuple[float, float, float]] = []
        for a, b, _, (hot, _), (cold, _) in self.stretches:
            start, end = a.x, b.x
            if found and found[-1][0] == start:
                found.pop()
            step = (end - start) / 4.0
            for k, x in enumerate((start, start + step, start + 2.0 * step, end - step, end)):
                found.append((x, hot[k], cold[k]))
        x, hot_state, cold_state = self.pinch
        k = bisect(found, (x,))
        if k == len(found) or found[k][0] != x:
            found.insert(k, (x, hot_state.T, cold_state.T))
        return found

    def points(self, count: int = 40) -> list[ProfilePoint]:
        """About `count` points, with every corner and the pinch among them."""
        found = {self.pinch.x: self.pinch}
        for a, b in self.spans:
            found.update((p.x, p) for p in self.between(a, b, math.ceil(count * (b.x - a.x)) + 1))
        return sorted(found.values())

    @cached_property
    def pinch(self) -> ProfilePoint:
        return self.least()[1]

    @property
    def pinch_place(self) -> str:
        point = self.pinch
        if not THIN < point.x < 1 - THIN:
            return "hot end" if point.x > 0.5 else "cold end"
        for name, state in (("hot", point.hot), ("cold", point.cold)):
            if state.q in (0, 1):
                return f"{'dew' if state.q else 'bubble'} point of the {name} side"
        if self.hot.fluid.has_corners:
            condensate = self.hot.fluid.model.condensate
            before, after = (condensate(self.hot.at(point.x + dx)) for dx in (-1e-5, 1e-5))
            if before > 0 == after:
                return "dew point of the hot side"
        return f"inside, {100 * point.x:.0f} % of the duty from the cold end"

    def least(self, floor: float = 0.0, end: float | None = None) -> tuple[float, ProfilePoint]:
        """The lowest excess of the difference over `floor`, among the corners and the dips between
        them. With an `end`, each excess is divided by its distance from there."""
        lowest, place = math.inf, self.corners[0]
        for point in self.corners:
            excess = point.hot.T - point.cold.T - floor
            if end is not None:
                excess = _per_distance(excess, abs(point.x - end))
            if excess < lowest - 1e-9:  # of two that are equal, rounding must not choose
                lowest, place = excess, point
        for dip in self._dips:
            bound = dip.bound - floor  # if positive, dividing by a distance only raises it
            if bound > lowest and (end is None or bound > 0.0):
                continue
            point, x, depth = dip.bottom or dip.descend(self, floor, self._like_dips)
            excess = depth - floor if end is None else _per_distance(depth - floor, abs(x - end))
            if excess < lowest:
                lowest, place = excess, point
        return lowest, place


def _per_distance(excess: float, distance: float) -> float:
    return excess / distance if distance > 1e-5 else math.inf
