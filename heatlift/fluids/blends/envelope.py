"""The phase envelope: up the bubble curve, through the critical point and down the dew curve.

On it the first phase is the whole blend and the second is the first bubble or drop. Pressure and
temperature both turn near the critical point, but the gap between the phases' packings falls
steadily through zero, so the curve is traced, and searched, by that gap.
"""

from bisect import bisect_left
from itertools import pairwise
from typing import Protocol

import numpy as np

from heatlift.brackets import peak_between, root_between
from heatlift.errors import InputError, StateError
from heatlift.fluids.blends.chebyshev import Array, lagrange_weights
from heatlift.fluids.blends.equilibrium import (
    FIRST,
    GAP,
    Equilibrium,
    P,
    Q,
    Split,
    T,
    mix,
    share_of,
)

# Closer to the critical point than this gap the equations lose their digits, and the envelope is
# the polynomial through the three points on each side.
CRITICAL_GAP = 0.03
_LAST_GAPS = (3 * CRITICAL_GAP, 2 * CRITICAL_GAP, CRITICAL_GAP)
_CLEAR_GAP = 0.2
_LOWEST_PRESSURE = 10.0
_MAX_STEPS = 150


class Outline(Protocol):
    """What a model asks of its envelope. `PhaseEnvelope` says what each is."""

    critical: Split
    T_min: float

    @property
    def points(self) -> list[Split]: ...

    def liquid_density(self, temperature: float) -> float: ...

    def crossing(self, field: int, value: float, is_dew_side: bool) -> Split | None: ...


class PhaseEnvelope:
    def __init__(self, equilibrium: Equilibrium, T_min: float) -> None:
        self._equilibrium = equilibrium
        self._name = equilibrium.mixture.name
        bubbles, dews = self._trace(0.0, T_min), self._trace(1.0, T_min)
        dews = [point.swapped() for point in reversed(dews)]
        self._core = bubbles[-3:] + dews[:3]
        self.critical = self._at(0.0)
        # Both curves must end at one point, which then lies on the cubic through their ends too.
        if np.abs(interpolate(self._core[1:5], 0.0).unknowns - self.critical.unknowns).max() > 5e-3:
            raise self._untraceable()
        self.points = [*bubbles, self.critical, *dews]
        self.T_min = bubbles[0].T
        self._order = [-point.gap for point in self.points]
        self._liquids = [point.T for point in bubbles], [point.rho for point in bubbles]
        self._slopes: dict[float, Array] = {}
        self._with_peak: dict[int, list[Split]] = {}
        self._highest = {field: max(point[field] for point in self.points) for field in (P, T)}

    def liquid_density(self, temperature: float) -> float:
        """Roughly, that of the liquid at its bubble point."""
        temperatures, densities = self._liquids
        k = bisect_left(temperatures, temperature, 1, len(temperatures) - 1)
        share = (temperature - temperatures[k - 1]) / (temperatures[k] - temperatures[k - 1])
        return densities[k - 1] + min(max(share, 0.0), 1.0) * (densities[k] - densities[k - 1])

    def crossing(self, field: int, value: float, is_dew_side: bool) -> Split | None:
        """Where pressure or temperature first reaches `value`, going up one side."""
        points = self.points if value < self._highest[field] else self._points_with_peak(field)
        if is_dew_side:
            points = points[::-1]
        if value < points[0][field] * (1 - 1e-12):
            return None
        for below, above in pairwise(points):
            if value <= above[field]:
                return self._crossing_between(below, above, field, value)
        return None

    def roughly_at(self, gap: float) -> Split:
        return interpolate(self._around(gap), gap)

    def gap_near(self, field: int, value: float, is_dew_side: bool) -> float:
        """Near that of `crossing`, or near the critical point for a value past that."""
        points = self.points[::-1] if is_dew_side else self.points
        for below, above in pairwise(points):
            if value <= above[field] or abs(above.gap) < _CLEAR_GAP:
                share = min(share_of(field, value, below, above), 1)
                return below.gap + share * (above.gap - below.gap)
        return 0.0

    def _crossing_between(self, below: Split, above: Split, field: int, value: float) -> Split:
        low, high = sorted((below.gap, above.gap))
        gap = below.gap + share_of(field, value, below, above) * (above.gap - below.gap)
        if max(-low, high) > CRITICAL_GAP:
            guess, slopes = self.start_at(gap)
            point = self._equilibrium.solve(guess, (field, value), (Q, 0.0), slopes)
            if point is not None and low - 1e-9 <= point.gap <= high + 1e-9:
                return point
        ends = {below.gap: below, above.gap: above}
        gap = root_between(
            lambda gap: float((ends.get(gap) or self._at(gap))[field]) - value, low, high
        )
        point = self._at(gap)
        return point._replace(p=value) if field == P else point._replace(T=value)

    def start_at(self, gap: float) -> tuple[Array, Array | None]:
        """Unknowns and, away from the critical point, their Jacobian. A table's many crossings
        share the Jacobians at the few points round them."""
        around = self._around(gap)
        weights = lagrange_weights([point.gap for point in around], gap)
        guess = np.dot(weights, [point.unknowns for point in around])
        if min(abs(point.gap) for point in around) < _CLEAR_GAP:
            return guess, None
        for point in around:
            if point.gap not in self._slopes:
                self._slopes[point.gap] = self._equilibrium.slopes(point.unknowns, is_rough=True)
        return guess, np.dot(np.stack([self._slopes[one.gap] for one in around], -1), weights)

    def _at(self, gap: float) -> Split:
        if abs(gap) > CRITICAL_GAP:
            guess = self.roughly_at(gap)
            solved = self._equilibrium.solve(guess.unknowns, (GAP, gap), (Q, 0.0))
            if solved is not None:
                return solved
            if not self._core[-2].gap - CRITICAL_GAP < gap < self._core[1].gap + CRITICAL_GAP:
                raise StateError(
                    f"{self._name} has no saturated state near {guess.T - 273.15:.2f} °C"
                )
        # The polynomial gives density and temperature, and the equation of state the rest.
        point, mixture = interpolate(self._core, gap), self._equilibrium.mixture
        p, h, s, v = mixture.phase(mixture.mass_fractions, point.unknowns[FIRST], point.T)[:4]
        return point._replace(p=p, h=h, s=s, rho=1 / v)

    def _around(self, gap: float) -> list[Split]:
        index = min(max(bisect_left(self._order, -gap), 2), len(self.points) - 2)
        return self.points[index - 2 : index + 2]

    def _points_with_peak(self, field: int) -> list[Split]:
        """The points, with the cricondenbar or the cricondentherm among them."""
        if field not in self._with_peak:
            top = [point[field] for point in self.points].index(self._highest[field])
            near = self.points[max(top - 1, 0) : top + 2]
            peak = peak_between(
                lambda gap: float(self._at(gap)[field]), near[-1].gap, near[0].gap, 1e-5
            )
            points = [*self.points, self._at(peak)]
            self._with_peak[field] = sorted(points, key=lambda point: -point.gap)
        return self._with_peak[field]

    def _trace(self, q: float, T_min: float) -> list[Split]:
        """The bubble or the dew curve, from its cold end to just short of the critical point."""
        mixture = self._equilibrium.mixture
        scale = mixture.pseudo_critical(mixture.mass_fractions)[0]
        for reduced in (0.75, 0.65, 0.85, 0.55, 0.92):
            temperature = max(reduced * scale, T_min + 1)
            guess = self._equilibrium.guess(temperature, q)
            if guess is None:
                continue
            start = self._equilibrium.solve(guess, (T, temperature), (Q, q))
            if start is not None and start.gap > 0.5 and (upper := self._climb(start)):
                return self._descend(upper[::-1], T_min)[::-1]
        raise self._untraceable()

    def _climb(self, start: Split) -> list[Split] | None:
        points, stride = [start], 0.02
        for _ in range(_MAX_STEPS):
            last = points[-1].gap
            gap = last - min(stride, 0.3 * last)
            if gap < 1.2 * _LAST_GAPS[0]:
                gap = max(fixed for fixed in _LAST_GAPS if fixed < last)
            point = self._step(points, gap)
            if point is None:
                stride = (last - gap) / 2
                # The equations of CO2 and water are not smooth at their critical points.
                if gap in _LAST_GAPS and last < 5 * CRITICAL_GAP:
                    return points
                if stride < 1e-3:
                    return None
                continue
            points.append(point)
            if gap == CRITICAL_GAP:
                return points
            stride = min(5 * stride if len(points) < 4 else 1.5 * stride, 0.6)
        return None

    def _descend(self, points: list[Split], T_min: float) -> list[Split]:
        """Go on to the lowest temperature, or for as long as the curve stays sound."""
        stride = 0.3
        for _ in range(_MAX_STEPS):
            last = points[-1]
            if last.p < _LOWEST_PRESSURE or stride < 0.02:
                break
            point = self._step(points, last.gap + stride)
            if point is None or point.T >= last.T or point.p >= last.p:
                stride /= 2
            elif T_min < point.T:
                points.append(point)
                stride = min(1.5 * stride, 1.5)
            else:
                end = self._equilibrium.solve(point.unknowns, (T, T_min), (Q, last.q))
                return [*points, end] if end and end.gap > last.gap + 1e-6 else points
        return points

    def _step(self, points: list[Split], gap: float) -> Split | None:
        guess = interpolate(points[-4:], gap).unknowns
        point = self._equilibrium.solve(guess, (GAP, gap), (Q, points[-1].q))
        # A long way from the guess, it may belong to another curve.
        if point is None or np.abs(point.unknowns - guess).max() > 0.1:
            return None
        return point

    def _untraceable(self) -> InputError:
        return InputError(
            f"{self._name} cannot be used: its bubble and dew curves could not be followed to a "
            "critical point, as happens when a blend parts into two liquids. Choose components "
            "that are more alike"
        )


def interpolate(points: list[Split], gap: float) -> Split:
    """Lagrange's polynomial through the points."""
    weights = lagrange_weights([point.gap for point in points], gap)
    return mix(points, weights)._replace(gap=gap, q=points[0].q)
