"""The bracketed scan: a root in one variable, of a function that has no value in places.

With one unknown the whole range can be searched, so failing to find a root shows that there is
none.
"""

import math
from collections.abc import Callable, Iterable
from itertools import pairwise

from heatlift.solver.newton import TOLERANCE
from heatlift.solver.problem import Undefined, Unsolved
from heatlift.solver.secant import narrow, secant


class Scan:
    """`function` gives NaN where it has no value. `values` keeps each place that was tried."""

    def __init__(self, function: Callable[[float], float]) -> None:
        self.function = function
        self.values: dict[float, float] = {}
        self.has_jump = False  # a change of sign turned out to be no root
        self._narrowed: set[tuple[float, float]] = set()

    def at(self, place: float) -> float:
        self.values[place] = self.function(place)
        return self.values[place]

    def is_valid(self, place: float) -> bool:
        """Whether a root could lie here. A subclass may rule out places that have a value."""
        return not math.isnan(self.values.get(place, 0.0))

    def may_hold_a_root(self, a: float, b: float) -> bool:
        """Of a change of sign between two places."""
        return self.is_valid(a) or self.is_valid(b)

    def root(self, places: Iterable[float], halvings: int = 8) -> float | None:
        """The first that these places bracket, in their order; else one beside an edge of the
        function's range. The function's last call is at the root."""
        for place in places:
            self.at(place)
            if (found := self._bracketed()) is not None:
                return found
        for _ in range(halvings):
            for a, b in self.edges():
                self.at((a + b) / 2)
                if (found := self._bracketed()) is not None:
                    return found
        return None

    def edges(self) -> list[tuple[float, float]]:
        """Neighbouring places of which only one is valid."""
        pairs = pairwise(sorted(self.values))
        return [(a, b) for a, b in pairs if self.is_valid(a) != self.is_valid(b)]

    def _bracketed(self) -> float | None:
        for a, b in pairwise(sorted(self.values.items())):
            is_new = a[1] * b[1] <= 0 and a[1] != b[1] and (a[0], b[0]) not in self._narrowed
            if is_new and self.may_hold_a_root(a[0], b[0]):
                self._narrowed.add((a[0], b[0]))
                found = narrow(self._keeping_gaps, a, b)
                if found is not None and self.is_valid(found[0]):
                    return found[0]
                self.has_jump = True
        return None

    def _keeping_gaps(self, place: float) -> float:
        """A gap inside a bracket has two new edges."""
        if math.isnan(value := self.function(place)):
            self.values[place] = value
        return value


def root(
    f: Callable[[float], float],
    start: float,
    slope: float | None = None,
    *,
    is_quick: bool = False,
    tolerance: float = TOLERANCE,
) -> tuple[float, float | None]:
    """The root nearest to `start` of a function that may raise `Undefined`, and the slope there
    if it is known. Where secant steps fail, both sides are scanned outwards."""
    try:
        found = secant(f, start, slope, tolerance)
    except Undefined:
        found = None
    return found or (_scanned(f, start, is_quick), None)


def _scanned(f: Callable[[float], float], start: float, is_quick: bool) -> float:
    undefined: dict[float, Undefined] = {}

    def value(z: float) -> float:
        try:
            return f(z)
        except Undefined as reason:
            undefined[z] = reason
            return math.nan

    scan = Scan(value)
    offsets = (side * 0.04 * 1.45**k for k in range(0, 22, 1 + is_quick) for side in (1, -1))
    place = scan.root([start, *(start + offset for offset in offsets)], 4 if is_quick else 10)
    if place is not None:
        return place
    misses = {z: abs(miss) for z, miss in scan.values.items() if z not in undefined}
    closest = min(misses, key=misses.__getitem__, default=start)
    beside = [z for edge in scan.edges() if closest in edge for z in edge] or [closest]
    raise Unsolved(next(filter(None, map(undefined.get, beside)), None), not scan.has_jump)
