"""Integrals along an exchanger's profile: UA by zone, and the area on the T-s diagram."""

import math
from math import log1p
from typing import NamedTuple

from heatlift.brackets import root_between
from heatlift.components.profile import Profile, ProfilePoint, Samples

# Weights of the value and the slope at five equal steps from 0 to 1. Exact up to the ninth degree.
_HERMITE = (
    (0, 1601 / 17010, 29 / 11340),
    (1, 2048 / 8505, -32 / 2835),
    (2, 104 / 315, 0.0),
    (3, 2048 / 8505, 32 / 2835),
    (4, 1601 / 17010, -29 / 11340),
)


class Zone(NamedTuple):
    """A stretch in which neither side changes phase. `heat` is in W and `ua` in W/K."""

    hot_phase: str
    cold_phase: str
    start: ProfilePoint
    end: ProfilePoint
    heat: float
    ua: float


def zones(profile: Profile, duty: float) -> list[Zone]:
    """From the cold end."""
    found: list[Zone] = []
    for a, b, phases, hot, cold in profile.stretches:
        width = b.x - a.x
        ua = duty * width * _mean_inverse(_differences(width, hot, cold), 0.0) if duty else 0.0
        if found and found[-1][:2] == phases:
            a, ua = found[-1].start, ua + found.pop().ua
        found.append(Zone(*phases, a, b, duty * (b.x - a.x), ua))
    return found


def excess_difference(profile: Profile, mean_difference: float) -> float:
    """How far the two curves must move together for their mean difference, duty over UA, to be
    the one given. Unlike UA itself this is smooth, and has a value when the curves cross."""
    curves = [
        (b.x - a.x, _differences(b.x - a.x, hot, cold)) for a, b, _, hot, cold in profile.stretches
    ]
    least = min([min(curve) for _, curve in curves])
    if mean_difference <= 0:
        return least - mean_difference
    curves = [(width, [difference - least for difference in curve]) for width, curve in curves]

    def excess(log_gap: float) -> float:
        gap = math.exp(log_gap)
        resistance = sum([width * _mean_inverse(curve, gap) for width, curve in curves])
        return math.log(resistance * mean_difference)

    widest = math.log(mean_difference)  # the gap lies between nothing and the mean difference
    return least - math.exp(root_between(excess, widest - 30, widest, nil=1e-12))


def ts_area(profile: Profile, on_hot_side: bool) -> float:
    """The integral of the temperature difference over one side's entropy, per watt of duty."""
    total = 0.0
    for a, b, _, hot, cold in profile.stretches:
        width, values, slopes = b.x - a.x, 0.0, 0.0
        (own, own_slopes), (other, other_slopes) = (hot, cold) if on_hot_side else (cold, hot)
        for k, weight, slope_weight in _HERMITE:
            T = own[k]
            share = other[k] / T
            values += weight * (1.0 - share)
            slopes += slope_weight * (share * own_slopes[k] - other_slopes[k]) / T
        total += width * (values + width * slopes)
    return total if on_hot_side else -total


def _differences(width: float, hot: Samples, cold: Samples) -> list[float]:
    """At twelve equal steps. The cubic between two samples is taken as three chords, whose ends
    are lowered until the chords, which cut the curve's corners, have its mean."""
    (T_hot, hot_slopes), (T_cold, cold_slopes), step = hot, cold, width / 216.0
    first, left = T_hot[0] - T_cold[0], (hot_slopes[0] - cold_slopes[0]) * step
    curve = [first]
    for k in (1, 2, 3, 4):
        last, right = T_hot[k] - T_cold[k], (hot_slopes[k] - cold_slopes[k]) * step
        rise = (last - first) / 54.0
        curve += (
            first + 13.0 * rise + 9.0 * left - 4.0 * right,
            last - 13.0 * rise + 4.0 * left - 9.0 * right,
            last + 3.0 * rise - left - 2.0 * right,
        )
        first, left = last, right
    curve[-1] = first
    return curve


def _mean_inverse(differences: list[float], shift: float) -> float:
    """Of evenly spaced differences raised by `shift`, with a logarithmic mean in each step."""
    if min(differences) + shift <= 0.0:
        return math.inf
    total, before = 0.0, differences[0]
    for difference in differences[1:]:
        rise = difference - before
        if rise > 0.0:
            total += log1p(rise / (before + shift)) / rise
        elif rise < 0.0:
            total -= log1p(-rise / (difference + shift)) / rise
        else:
            total += 1.0 / (before + shift)
        before = difference
    return total / (len(differences) - 1)
