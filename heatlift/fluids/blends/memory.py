"""Flashes that start from the nearest one before them, with its slopes.

A solve asks for thousands of states, at hundreds of compositions, each a little on from the last.
From there one or two evaluations of the equations are enough, where a fresh flash takes twenty.
"""

from dataclasses import dataclass
from math import hypot, inf, nan

import numpy as np

from heatlift.fluids.blends.chebyshev import Array
from heatlift.fluids.blends.equilibrium import (
    FAILURES,
    FIRST,
    SECOND,
    SHARE,
    Equilibrium,
    FieldValue,
    Split,
    T,
    scaled,
    split_of,
)

_KEPT = 24  # of each kind
_SAME, _FAR = 0.02, 1.0  # distances, in the log of pressure
_SCALES = {T: 8.0}  # a step in the log of temperature counts as much as this in that of pressure
_SLOW, _LEAST_RATE = 0.08, 0.02  # by which an iteration shrinks the error
_NUDGE = 1e-7


@dataclass(slots=True, eq=False)
class Flash:
    """`values` are those of the equations at `unknowns`, and `error` is how far those may be out.
    `inverse` takes the rows that were solved for to the unknowns."""

    equilibrium: Equilibrium
    target: tuple[float, float]
    unknowns: Array
    values: Array
    slopes: Array
    inverse: Array
    error: float
    rate: float


class Flashes:
    """The latest flashes with the same two fields given, on one side of the envelope."""

    def __init__(self, rows: list[int]) -> None:
        self._rows, self._scale = np.array(rows), _SCALES.get(rows[0], 1.0)
        self._balanced = (0.0,) * (len(rows) - 2)
        self._kept: list[Flash] = []

    def nearest(self, a: float, b: float) -> tuple[float, Flash | None]:
        least, found, scale = _FAR, None, self._scale
        for flash in self._kept:
            first, second = flash.target
            if (distance := hypot(scale * (first - a), 2 * (second - b))) < least:
                least, found = distance, flash
        return least, found

    def likely_quality(self, a: float, b: float) -> float:
        """NaN if no flash is near."""
        if (last := self.nearest(a, b)[1]) is None:
            return nan
        by_a, by_b = last.inverse[SHARE, :2].tolist()
        return (
            float(last.unknowns[SHARE]) + by_a * (a - last.target[0]) + by_b * (b - last.target[1])
        )

    def solve(self, equilibrium: Equilibrium, a: float, b: float, tolerance: float) -> Flash | None:
        """None if none is near, or the iteration does not settle at once."""
        distance, last = self.nearest(a, b)
        if last is None:
            return None
        step = last.inverse.dot((a - last.target[0], b - last.target[1], *self._balanced))
        error = last.error + last.rate * distance
        if last.equilibrium is equilibrium and error < 2 * tolerance:
            values, unknowns = last.values + last.slopes.dot(step), last.unknowns + step
            return Flash(equilibrium, (a, b), unknowns, values, last.slopes, last.inverse, error, 0)
        try:
            flash = self._iterate(equilibrium, (a, b), last, step, distance, tolerance)
        except FAILURES:
            return None
        if flash is not None:
            self._keep(flash, last if distance < _SAME else None)
        return flash

    def begin(
        self,
        equilibrium: Equilibrium,
        a: float,
        b: float,
        unknowns: Array,
        error: float = 0.0,
        slopes: Array | None = None,
    ) -> Flash:
        """Keep one that was found in another way, with any `slopes` that are known there."""
        values = equilibrium.equations(unknowns.tolist())
        if slopes is None:
            slopes = equilibrium.slopes(unknowns, is_rough=True, values=values)
        inverse = np.linalg.inv(slopes[self._rows])
        flash = Flash(equilibrium, (a, b), unknowns, values, slopes, inverse, error, _LEAST_RATE)
        distance, last = self.nearest(a, b)
        self._keep(flash, last if distance < _SAME else None)
        return flash

    def tangent(self, flash: Flash, tolerance: float) -> Array:
        """How the values change with the second that is given, the first being held."""
        direction = flash.inverse[:, 1]
        change = flash.slopes.dot(direction)
        if tolerance > _LEAST_RATE:
            return change
        equations, u = flash.equilibrium.equations, flash.unknowns
        base = equations(u.tolist())
        for _ in range(8):
            change = (equations((u + _NUDGE * direction).tolist()) - base) / _NUDGE
            miss = -change[self._rows]
            miss[1] += 1
            step = flash.inverse @ miss
            direction += step
            if _SLOW * hypot(*step.tolist()) < tolerance:
                break
        return change + flash.slopes @ step

    def _iterate(
        self,
        equilibrium: Equilibrium,
        given: tuple[float, float],
        last: Flash,
        step: Array,
        distance: float,
        tolerance: float,
    ) -> Flash | None:
        rows, slopes, inverse, rate = self._rows, last.slopes, last.inverse, last.rate + distance
        target = np.array(given + self._balanced)
        u, before = last.unknowns + step, inf
        listed = u.tolist()
        gap = listed[FIRST] - listed[SECOND]
        for _ in range(12):
            values = equilibrium.equations(listed)
            miss = target - values[rows]
            if not hypot(*miss.tolist()) < 1e100:
                return None
            step = inverse.dot(miss)
            size = hypot(*step.tolist())
            rate = max(size / before, _LEAST_RATE) if before < inf else rate
            if rate > _SLOW and size * rate**2 > tolerance:
                slopes = equilibrium.slopes(u, is_rough=True, values=values)
                inverse = np.linalg.inv(slopes[rows])
                step = inverse.dot(miss)
                size = hypot(*step.tolist())
                rate = min(_LEAST_RATE + size, _SLOW)
            u, before = u + step, size
            listed = u.tolist()
            if not (size < 0.7 and 0.5 < (listed[FIRST] - listed[SECOND]) / gap < 2):
                return None  # it may be on its way to a root that is no state
            if size * rate < tolerance:
                values += slopes.dot(step)
                return Flash(equilibrium, given, u, values, slopes, inverse, size * rate, rate)
        return None

    def _keep(self, flash: Flash, replaced: Flash | None) -> None:
        kept = self._kept[-_KEPT:]
        if replaced in kept:
            kept.remove(replaced)
        self._kept = [*kept, flash]


class Memory(dict[tuple[int, int, int], Flashes]):
    """One stretch's flashes by kind. They outlast its changes of composition."""

    def of(self, equilibrium: Equilibrium, one: int, other: int, side: int = 0) -> Flashes:
        if (flashes := self.get((one, other, side))) is None:
            flashes = self[one, other, side] = Flashes([one, other, *equilibrium.balances])
        return flashes


def target_of(one: FieldValue, other: FieldValue) -> tuple[float, float]:
    return scaled(*one), scaled(*other)


def split_at(flash: Flash, one: FieldValue, other: FieldValue) -> Split:
    return split_of(flash.values, flash.unknowns, one, other)
