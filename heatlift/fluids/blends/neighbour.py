"""The envelope of a composition near a blend's, which is never traced unless a flash fails."""

from functools import cached_property, lru_cache
from math import log, sqrt
from typing import NamedTuple

import numpy as np

from heatlift.errors import InputError, StateError
from heatlift.fluids.blends.chebyshev import Array
from heatlift.fluids.blends.envelope import PhaseEnvelope, interpolate
from heatlift.fluids.blends.equilibrium import GAP, LN_T, Equilibrium, P, Q, Split, T
from heatlift.fluids.blends.memory import Memory, split_at, target_of
from heatlift.fluids.blends.mixture import Mixture
from heatlift.fluids.blends.model import BlendModel

_CRITICAL_CELL = 0.025  # in the root of each mass fraction
_GAPS = (0.4, 0.2, -0.2, -0.4)
_ROUGH = 1e-6
NEARLY_CRITICAL = 0.994  # of the critical pressure, leaving room for the error of its estimate


class Summit(NamedTuple):
    """The critical point, and a pressure and a temperature that the envelope stays below."""

    critical: Split
    p: float
    T: float


class NeighbourEnvelope:
    """Its bubble and dew points are true flashes. Its critical point is an estimate."""

    def __init__(
        self, named: BlendModel, equilibrium: Equilibrium, memory: Memory, tolerance: float
    ) -> None:
        self._tolerance = tolerance
        self._named, self._equilibrium, self._memory = named.envelope, equilibrium, memory
        self.T_min = named.envelope.T_min
        self.summit = _summit_near(named, equilibrium.mixture)
        self.critical = self.summit.critical

    @cached_property
    def _traced(self) -> PhaseEnvelope:
        return _trace(self._equilibrium, self.T_min)

    @property
    def points(self) -> list[Split]:
        return self._traced.points

    def liquid_density(self, temperature: float) -> float:
        own, named = self.critical, self._named.critical
        return self._named.liquid_density(temperature * named.T / own.T) * own.rho / named.rho

    def crossing(self, field: int, value: float, is_dew_side: bool) -> Split | None:
        top = NEARLY_CRITICAL * self.critical[field]
        bottom = self.T_min if field == T else 0.0
        point = self._flash(field, value, is_dew_side) if bottom < value < top else None
        return point or self._traced.crossing(field, value, is_dew_side)

    def _flash(self, field: int, value: float, is_dew_side: bool) -> Split | None:
        """From a flash near by, or else from the named blend at the same reduced state."""
        equilibrium, given = self._equilibrium, ((field, value), (Q, 0.0))
        flashes, target = self._memory.of(equilibrium, field, Q, is_dew_side), target_of(*given)
        if flash := flashes.solve(equilibrium, *target, self._tolerance):
            return split_at(flash, *given)
        own, named = self.critical, self._named.critical
        alike = float(value * named[field] / own[field])
        gap = self._named.gap_near(field, alike, is_dew_side)
        guess, slopes = self._named.start_at(gap)
        point = equilibrium.solve(_warmed(guess, own.T / named.T), *given, slopes, self._tolerance)
        if point is None or not 0.4 < point.gap / gap < 2.5:
            return None
        flashes.begin(equilibrium, *target, point.unknowns, self._tolerance, slopes)
        return point


def _summit_near(named: BlendModel, mixture: Mixture) -> Summit:
    """That of the nearest composition on a lattice, moved as the pseudo-critical point moves."""
    pairs = zip(mixture.mass_fractions, named.equilibrium.mixture.mass_fractions, strict=True)
    place = tuple(round((sqrt(own) - sqrt(usual)) / _CRITICAL_CELL) for own, usual in pairs)
    (critical, p, temperature), (T_node, v_node), molar_mass = _lattice_summit(named, place)
    T_own, v_own = mixture.pseudo_critical(mixture.mass_fractions)
    warmer, denser = T_own / T_node, v_node / v_own
    rho = critical.rho * denser * mixture.whole.molar_mass / molar_mass
    p_top, T_top, h, s, _, q, gap, unknowns = critical
    moved = Split(p_top * warmer * denser, T_top * warmer, h, s, rho, q, gap, unknowns)
    return Summit(moved, p * warmer * denser, temperature * warmer)


@lru_cache(maxsize=1024)
def _lattice_summit(
    named: BlendModel, place: tuple[int, ...]
) -> tuple[Summit, tuple[float, float], float]:
    usual = named.equilibrium.mixture
    roots = np.sqrt(usual.mass_fractions) + _CRITICAL_CELL * np.array(place)
    masses = roots.clip(1e-3) ** 2
    mixture = usual.shifted((masses / masses.sum()).tolist())
    scales, equilibrium = mixture.pseudo_critical(mixture.mass_fractions), Equilibrium(mixture)
    warmer = scales[0] / usual.pseudo_critical(usual.mass_fractions)[0]
    if points := _round_the_top(named, equilibrium, warmer):
        critical, (of_p, of_T) = interpolate(points, 0.0), _corrections(named)
        critical = critical._replace(p=critical.p * of_p, T=critical.T * of_T)
    else:
        traced = _trace(equilibrium, named.envelope.T_min)
        critical, points = traced.critical, traced.points
    p, temperature = (_above(points, field) for field in (P, T))
    return Summit(critical, p, temperature), scales, mixture.whole.molar_mass


def _round_the_top(named: BlendModel, equilibrium: Equilibrium, warmer: float) -> list[Split]:
    """A point at each of the gaps, or none if the envelope is not the named blend's shape there."""
    points = []
    for gap, (start, slopes) in zip(_GAPS, _starts_round_the_top(named), strict=True):
        guess = _warmed(start.unknowns, warmer)
        point = equilibrium.solve(guess, (GAP, gap), (Q, 0.0), slopes, _ROUGH)
        if point is None or np.abs(point.unknowns - guess).max() > 0.2:
            return []
        points.append(point)
    return points


@lru_cache(maxsize=64)
def _starts_round_the_top(named: BlendModel) -> list[tuple[Split, Array]]:
    """With their Jacobians."""
    starts = map(named.envelope.roughly_at, _GAPS)
    return [(start, named.equilibrium.slopes(start.unknowns)) for start in starts]


@lru_cache(maxsize=64)
def _corrections(named: BlendModel) -> tuple[float, float]:
    """The factors by which a cubic through those points misses the named blend's own critical
    pressure and temperature. For R514A the first is 0.994."""
    points = _round_the_top(named, named.equilibrium, 1.0)
    estimate = interpolate(points, 0.0) if points else named.critical
    return named.critical.p / estimate.p, named.critical.T / estimate.T


def _warmed(unknowns: Array, ratio: float) -> Array:
    unknowns = unknowns.copy()
    unknowns[LN_T] += log(ratio)
    return unknowns


def _above(points: list[Split], field: int) -> float:
    """Above the envelope's peak. Past the points, it is concave and peaks within a gap of 2."""
    values = [float(point[field]) for point in points]
    for end, before in ((0, 1), (-1, -2)):
        rise = (values[end] - values[before]) / abs(points[end].gap - points[before].gap)
        if rise > 0:
            return (values[end] + 2 * rise) * 1.005
    return max(values) * (1.02 if field == P else 1.005)


def _trace(equilibrium: Equilibrium, T_min: float) -> PhaseEnvelope:
    try:
        return PhaseEnvelope(equilibrium, T_min)
    except InputError:
        raise StateError(
            f"{equilibrium.mixture.name} has no bubble and dew curves at the composition that a "
            "vessel gives it"
        ) from None
