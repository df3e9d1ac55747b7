"""Integrals along an exchanger's profile: UA by zone, and the area on the T-s diagram."""

import math
from math import log1p
from operator import sub
from typing import NamedTuple

from heatlift.brackets import root_between
from heatlift.components.profile import Profile, ProfilePoint, Stretch

# Weights of the value and the slope at five equal steps from 0 to 1. Exact up to the ninth degree.
_HERMITE = (
    (1601 / 17010, 29 / 11340),
    (2048 / 8505, -32 / 2835),
    (104 / 315, 0.0),
    (2048 / 8505, 32 / 2835),
    (1601 / 17010, -29 / 11340),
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
    for stretch in profile.stretches:
        a, b, phases, _, _ = stretch
        ua = duty * (b.x - a.x) * _mean_inverse(_differences(stretch), 0.0) if duty else 0.0
        if found and found[-1][:2] == phases:
            a, ua = found[-1].start, ua + found.pop().ua
        found.append(Zone(*phases, a, b, duty * (b.x - a.x), ua))
    return found


def excess_difference(profile: Profile, mean_difference: float) -> float:
    """How far the two curves must move together for their mean difference, duty over UA, to be
    the one given. Unlike UA itself this is smooth, and has a value when the curves cross."""
    curves = [(one.end.x - one.start.x, _differences(one)) for one in profile.stretches]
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
        width, (own, other) = b.x - a.x, (hot, cold) if on_hot_side else (cold, hot)
        values = slopes = 0.0
        for (weight, slope_weight), T, slope, T_other, slope_other in zip(
            _HERMITE, *own, *other, strict=True
        ):
            value = (T - T_other) / T
            values += weight * value
            slopes += slope_weight * (slope - slope_other - value * slope) / T
        total += width * (values + width * slopes)
    return total if on_hot_side else -total


def _differences(stretch: Stretch) -> list[float]:
    """At twelve equal steps. The cubic between two samples is taken as three chords, whose ends
    are lowered until the chords, which cut the curve's corners, have its mean."""
    a, b, _, (hot, hot_slopes), (cold, cold_slopes) = stretch
    step = (b.x - a.x) / 4
    nodes = zip(map(sub, hot, cold), map(sub, hot_slopes, cold_slopes), strict=True)
    first, left = next(nodes)
    curve = [first]
    for last, right in nodes:
        c1 = left * step
        c3 = c1 + right * step - 2.0 * (last - first)
        c2 = last - first - c1 - c3
        curve += (
            first + c1 / 3 + 5 / 54 * c2 + 1 / 54 * c3,
            first + 2 / 3 * c1 + 23 / 54 * c2 + 14 / 54 * c3,
            last - (c2 + 3.0 * c3) / 54,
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
