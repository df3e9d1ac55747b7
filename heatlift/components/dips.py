"""The bottom of a dip in an exchanger's temperature difference, between two of its corners."""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from heatlift.components.profile import Profile, ProfilePoint

THIN = 1e-7  # of the duty
Tangent = tuple[float, float, float]  # place, difference and slope
Bottom = tuple["ProfilePoint", float, float]  # a point next to it, its place and its difference


class Dip:
    """A span that seems to hold a minimum, at about the place `guess` and no lower than `bound`."""

    bottom: Bottom | None = None  # once it is known to the last digits
    # The places where its descent last looked, and where it put the bottom.
    tried = found = math.nan

    def __init__(
        self, a: "ProfilePoint", b: "ProfilePoint", left: Tangent, right: Tangent, guess: float
    ) -> None:
        self.a, self.b, self.left, self.right, self.guess = a, b, left, right, guess
        self.bound = -math.inf
        (start, first, fall), (end, last, rise) = left, right
        if fall < 0.0 < rise:  # it cannot sink below either end's tangent
            self.bound = min(first + fall * (end - start), last - rise * (end - start))

    def descend(self, profile: "Profile", floor: float, others: Sequence["Dip"]) -> Bottom:
        """By cubics through the values and slopes on either side. Far from a `floor` that is being
        sought, the first mostly does. `others` are those of a like profile."""
        a, b, left, right, (x, kept) = self.a, self.b, self.left, self.right, self._start(others)
        for turn in range(25):
            point = profile.inside(x, a, b)
            depth, slope = point.hot.T - point.cold.T, profile.slope(point, 1)
            here = x, depth, slope
            if slope < 0.0 and (lowest := lowest_of_cubic(here, right)):
                a, left = point, here
            else:
                b, right, lowest = point, here, lowest_of_cubic(left, here)
            x, depth = lowest or (x, depth)
            width, gain = right[0] - left[0], here[1] - depth
            is_exact = width < THIN or abs(x - point.x) < 2e-4 * width or gain < 1e-7
            if is_exact or (floor and not turn and gain < 1e-4 * abs(depth - floor)):
                break
        # Beside an end that is on the floor, the depth shrinks with the place, so both must move.
        self.tried, self.found = point.x, kept if kept and not self._begins_on(floor) else x
        bottom = point, self.found, depth
        self.bottom = bottom if is_exact else None
        return bottom

    def _begins_on(self, floor: float) -> bool:
        (start, first, _), (end, last, _) = self.left, self.right
        return (not start and abs(first - floor) < 1e-5) or (end == 1 and abs(last - floor) < 1e-5)

    def _start(self, others: Sequence["Dip"]) -> tuple[float, float | None]:
        """Its guess, less the miss of a like one. If that one has barely moved, as for a
        derivative, its place is kept too: a place is too rough to be differenced."""
        start, end = self.a.x, self.b.x
        for other in others:
            moved = self.guess - other.guess
            if abs(moved) < 2e-4 and start < other.tried + moved < end:
                return other.tried + moved, other.found
            if abs(moved) < 0.1 * (end - start) and start < other.found + moved < end:
                return other.found + moved, None
        return self.guess, None


def lowest_of_cubic(left: Tangent, right: Tangent) -> tuple[float, float] | None:
    """Place and value of the inner minimum of the cubic with these ends, if it has one."""
    (start, first, left_slope), (end, last, right_slope) = left, right
    width, rise = end - start, last - first
    c1 = left_slope * width  # its coefficients, for t from 0 to 1
    c3 = c1 + right_slope * width - 2.0 * rise
    c2 = rise - c1 - c3
    discriminant = c2 * c2 - 3.0 * c1 * c3
    divisor = c2 + math.sqrt(discriminant) if discriminant > 0.0 else 0.0
    if not divisor or not 0.0 < (t := -c1 / divisor) < 1.0:
        return None
    return start + t * width, first + t * (c1 + t * (c2 + t * c3))
