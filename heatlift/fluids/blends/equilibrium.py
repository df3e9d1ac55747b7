"""Two phases in equilibrium, by Newton's method on their densities and compositions.

The unknowns are each component's ln K (K is its mass fraction in the second phase over that in
the first), ln T, each phase's log packing, and the second phase's share q of the mass. The
equation of state is explicit in these, so no search is nested in another.
"""

from functools import cache
from math import exp, hypot, inf, log
from operator import truediv
from typing import Any, NamedTuple

import numpy as np

from heatlift.fluids.blends.chebyshev import Array
from heatlift.fluids.blends.mixture import GAS_CONSTANT, Mixture

FieldValue = tuple[int, float]  # one of the indices below, and its value

# Fields of a `Split` (and, up to Q, of a `State`), and the first rows of the equations.
P, T, H, S, RHO, Q, GAP = range(7)
_FIELDS = 7
LN_T, FIRST, SECOND, SHARE = -4, -3, -2, -1  # places among the unknowns
_P_SCALE, H_SCALE, _S_SCALE = 1e7, 2.0**18, 2.0**10  # so that every row is of order one
FLASH_TOLERANCE = 1e-12
_JACOBIAN_COST = 7  # in iterations
_MAX_RESIDUAL = 1e-8  # before the last step, which is applied linearly
FAILURES = (ValueError, ArithmeticError, np.linalg.LinAlgError)
_SCALES = (1.0, 1.0, H_SCALE, _S_SCALE, 1.0, 1.0, 1.0)
_identity = cache(np.eye)
_new: Any = tuple.__new__  # half the cost of calling a named tuple


class Split(NamedTuple):
    """The blend as two phases. `gap` is the log of the first's packing over the second's:
    positive when the first is the liquid, and zero at the critical point."""

    p: float
    T: float
    h: float
    s: float
    rho: float
    q: float
    gap: float
    unknowns: Array

    def swapped(self) -> "Split":
        """The same state, with the phases named the other way round."""
        *ln_K, ln_T, first, second, q = self.unknowns.tolist()
        unknowns = np.array([*map(float.__neg__, ln_K), ln_T, second, first, 1 - q])
        return _new(Split, (*self[:Q], 1 - self.q, -self.gap, unknowns))

    def liquid_first(self) -> "Split":
        return self.swapped() if self.gap < 0 else self


class Equilibrium:
    def __init__(self, mixture: Mixture) -> None:
        self.mixture = mixture
        self.balances = list(range(_FIELDS, _FIELDS + len(mixture.mass_fractions) + 2))

    def solve(
        self,
        guess: Array,
        one: FieldValue,
        other: FieldValue,
        slopes: Array | None = None,
        tolerance: float = FLASH_TOLERANCE,
    ) -> Split | None:
        """The split with two given values, or None unless its residual shows that it is one.

        `slopes` is a Jacobian from nearby, used for as long as it converges quickly.
        """
        try:
            return self._newton(guess, one, other, slopes, tolerance)
        except FAILURES:
            return None

    def _newton(
        self, u: Array, one: FieldValue, other: FieldValue, slopes: Array | None, tolerance: float
    ) -> Split | None:
        rows = np.array([one[0], other[0], *self.balances])
        target = np.zeros(len(rows))
        target[:2] = scaled(*one), scaled(*other)
        inverse = None if slopes is None else np.linalg.inv(slopes[rows])
        last = inf
        for _ in range(30):
            values = self.equations(u.tolist())
            error = target - values[rows]
            residual = _largest(error)
            if inverse is not None:
                step = inverse.dot(error)
                size = _largest(step)
            is_stalled = inverse is not None and size > 0.1 * last
            is_far = is_stalled and size * (size / last) ** _JACOBIAN_COST > tolerance
            if slopes is None or (is_far and residual > 1e-11):
                slopes = self.slopes(u, is_rough=True, values=values)
                inverse = np.linalg.inv(slopes[rows])
                step = inverse.dot(error)
                size = _largest(step)
            contraction = size / last if last < inf else 0.01
            if residual < max(_MAX_RESIDUAL, 30 * tolerance) and (
                size * contraction < tolerance or (is_stalled and residual <= 1e-11 and size < 1e-5)
            ):
                return split_of(values + slopes.dot(step), u + step, one, other)
            u = (
                u + step
                if size < 0.1 * min(abs(values[GAP]), 0.5)
                else u + _damping(u, step) * step
            )
            last = size
        return None

    def equations(self, u: list[float]) -> Array:
        """The fields of a split, scaled, and then the balances that vanish in equilibrium."""
        ln_T, ln_first, ln_second, q = u[LN_T:]
        first, second = self.mixture.parted(u, q, ln_first, ln_second, exp(ln_T))
        (p_a, h_a, s_a, fugacities_a), volume_a, sum_a = first
        (p_b, h_b, s_b, fugacities_b), volume_b, sum_b = second
        # Two identical phases meet every balance. Dividing by the gap removes that false root.
        gap = ln_first - ln_second
        weight = hypot(1.0, gap) / gap
        values = [
            log(p_b if gap > 0.0 else p_a),  # a liquid's pressure is a small difference
            ln_T,
            (h_a + q * (h_b - h_a)) / H_SCALE,
            (s_a + q * (s_b - s_a)) / _S_SCALE,
            volume_a + q * (volume_b - volume_a),
            q,
            gap,
            weight * log(sum_b / sum_a),
            weight * (p_b - p_a) / _P_SCALE,
        ]
        for ratio in map(truediv, fugacities_b, fugacities_a):
            values.append(weight * log(ratio))
        return np.array(values)

    def slopes(self, u: Array, is_rough: bool = False, values: Array | None = None) -> Array:
        """The Jacobian. Away from the critical point, a rough one is by forward differences."""

        def moved(step: float) -> Array:
            return np.array(list(map(self.equations, (u + step * _identity(len(u))).tolist())))

        if is_rough and abs(u[FIRST] - u[SECOND]) > 0.15:
            values = self.equations(u.tolist()) if values is None else values
            return (moved(1e-7) - values).T / 1e-7
        return (moved(4e-6) - moved(-4e-6)).T / 8e-6

    def apparent_cp(self, split: Split) -> float:
        """dh/dT along the isobar, with the phases kept in equilibrium."""
        slopes = self.slopes(split.unknowns)
        system = slopes[[H, P, *self.balances]]
        direction = np.linalg.solve(system, np.eye(len(system))[0])
        return heat_capacity(H_SCALE, split.T * float(direction[LN_T]))

    def guess(self, temperature: float, q: float) -> Array | None:
        """Unknowns near a bubble (q = 0) or dew point (q = 1), taking the vapour as ideal."""
        try:
            return self._guess(temperature, q)
        except FAILURES:
            return None

    def _guess(self, temperature: float, q: float) -> Array:
        mixture = self.mixture
        liquid = vapour = mixture.mass_fractions
        overall = np.array(mixture.mole_fractions(liquid))
        for _ in range(6 if q else 1):
            ln_packing = self._liquid_packing(liquid, temperature)
            fugacities = np.exp(mixture.phase(liquid, ln_packing, temperature)[4:])
            if q:
                moles = overall * mixture.mole_fractions(liquid) / fugacities
                liquid, p = mixture.masses(moles.tolist()), 1 / moles.sum()
            else:
                vapour, p = mixture.masses(fugacities.tolist()), fugacities.sum()
        ln_gas = log(p * mixture.pseudo_critical(vapour)[1] / (GAS_CONSTANT * temperature))
        ln_K = np.log(np.divide(vapour, liquid))
        ln_packing = self._liquid_packing(liquid, temperature)
        return np.array([*ln_K, log(temperature), ln_packing, ln_gas, q])

    def _liquid_packing(self, masses: list[float], temperature: float) -> float:
        """Of the liquid near zero pressure, approached from above, where the isotherm is sound."""
        reduced = temperature / self.mixture.pseudo_critical(masses)[0]
        ln_packing = log(5.0 - 3.0 * min(reduced, 0.9))
        for _ in range(8):
            p = self.mixture.phase(masses, ln_packing, temperature)[0]
            slope = (self.mixture.phase(masses, ln_packing + 1e-6, temperature)[0] - p) / 1e-6
            if slope <= 0 or abs(p) < 1e-3 * slope:
                break
            ln_packing -= min(p / slope, 0.1)
        return ln_packing


def heat_capacity(dh: float, dT: float) -> float:
    """Their ratio, kept finite and positive where an azeotrope's glide is lost in rounding."""
    return dh / max(dT, 1e-15 * dh)


def mix(splits: list[Split], weights: list[float]) -> Split:
    """A weighted mean of splits, which is itself a split only to the accuracy of the weights."""
    fields = np.array([split[:_FIELDS] for split in splits])
    p, temperature, h, s, rho, q, gap = np.dot(weights, fields).tolist()
    unknowns = np.dot(weights, [split.unknowns for split in splits])
    return Split(p, temperature, h, s, rho, q, gap, unknowns)


def share_of(field: int, value: float, start: Split, end: Split) -> float:
    """How far `value` lies from one split to the other, on the scale that is nearest linear."""
    low, high = (scaled(field, float(split[field])) for split in (start, end))
    return (scaled(field, value) - low) / (high - low) if high != low else 0.5


def scaled(field: int, value: float) -> float:
    return log(value) if field <= T else value / _SCALES[field]


def split_of(values: Array, unknowns: Array, one: FieldValue, other: FieldValue) -> Split:
    ln_p, ln_T, h, s, volume, q, gap = values[:_FIELDS].tolist()
    fields = [exp(ln_p), exp(ln_T), h * H_SCALE, s * _S_SCALE, 1 / volume, q, gap, unknowns]
    fields[one[0]], fields[other[0]] = one[1], other[1]
    return _new(Split, fields)


def _largest(vector: Array) -> float:
    size = hypot(*vector.tolist())
    if not size < inf:
        raise ArithmeticError("not a number")
    return size


def _damping(u: Array, step: Array) -> float:
    """Keep a step where the equation of state is sound, and the phases from changing places."""
    *ln_K, ln_T, first, second, q = step.tolist()
    gap = float(u[FIRST] - u[SECOND])
    dense = first if gap > 0 else second
    return 1 / max(
        1.0,
        *map(abs, ln_K),
        abs(ln_T) / 0.05,
        abs(dense) / 0.1,
        abs(q) / 0.3,
        (second - first) / gap / 0.5,
        (first - second) / gap,
    )
