"""Flashes on a grid of pressures and qualities, each row started from those already made."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from math import inf, log

import numpy as np

from heatlift.fluids.blends.chebyshev import Array, lagrange_weights
from heatlift.fluids.blends.equilibrium import FAILURES, GAP, Equilibrium, P, Q, Split, split_of
from heatlift.fluids.blends.isobar import FlashedIsobar

_TOLERANCE = 1e-11  # a tenth of that to which a table is checked
_ENDS = np.array([0.0, 1.0])


def flash_ends(
    flashed: Callable[[float], FlashedIsobar], pressures: list[float]
) -> list[FlashedIsobar]:
    """The isobars at these pressures, which rise. Three are `flashed` afresh. The others come in
    the order that spreads them most, so each is started ever more closely from those before."""
    places, anchors = list(map(log, pressures)), _anchors(len(pressures))
    found = {i: flashed(pressures[i]) for i in anchors}
    first, jacobians = found[0], np.array([found[i].jacobians for i in anchors])
    known = {places[i]: [end.unknowns for end in one.ends] for i, one in found.items()}
    least_gap = min(end.gap for one in found.values() for end in one.ends) / 2
    for i in _spread(places, anchors)[len(anchors) :]:
        guesses = _blended(list(known), places[i], np.array(list(known.values())))
        slopes = _blended([places[k] for k in anchors], places[i], jacobians)
        ends = _together(first.equilibrium, pressures[i], _ENDS, guesses, slopes, least_gap)
        found[i] = first.between(*ends) if ends else flashed(pressures[i])
        known[places[i]] = [end.unknowns for end in found[i].ends]
    return [found[i] for i in sorted(found)]


def flash_rows(
    isobars: list[FlashedIsobar], qualities: list[float]
) -> Iterator[tuple[int, list[Split]]]:
    """Each isobar's number and its splits. The qualities rise from 0 to 1.

    The unknowns are nearly straight in quality, and how far they bow is interpolated from the rows
    before."""
    places, anchors = [log(isobar.cold.p) for isobar in isobars], _anchors(len(isobars))
    inner = np.array(qualities[1:-1])
    # A Jacobian costs several iterations, so nine are interpolated over the whole grid.
    across = np.array([lagrange_weights((0.0, 1.0, 0.5), q) for q in qualities[1:-1]])
    threes = [np.stack([*isobars[i].jacobians, isobars[i].middle_jacobian], 1) for i in anchors]
    jacobians = (across @ np.array(threes)).swapaxes(1, 2)
    bows: dict[float, Array] = {}
    for i in _spread(places, anchors):
        isobar = isobars[i]
        bubble, dew = isobar.ends
        straight = bubble.unknowns + np.outer(inner, dew.unknowns - bubble.unknowns)
        guesses = straight + _blended(list(bows), places[i], np.array(list(bows.values())))
        slopes = _blended([places[k] for k in anchors], places[i], jacobians)
        least_gap = min(bubble.gap, dew.gap) / 2
        row = _together(isobar.equilibrium, isobar.cold.p, inner, guesses, slopes, least_gap)
        row = row or [isobar.split(Q, q) for q in qualities[1:-1]]
        bows[places[i]] = np.array([split.unknowns for split in row]) - straight
        yield i, [bubble, *row, dew]


def _anchors(count: int) -> list[int]:
    return [count - 1, 0, count // 2]


def _spread(places: list[float], first: list[int]) -> list[int]:
    """Leja's order: next is the one whose distances from those before have the largest product."""
    order, distances = list(first), abs(np.subtract.outer(places, places))
    while len(order) < len(places):
        order.append(int(distances[order].prod(axis=0).argmax()))
    return order


def _blended(places: list[float], place: float, values: Array) -> Array:
    return (values.T @ lagrange_weights(places, place)).T


def _together(
    equilibrium: Equilibrium, p: float, qualities: Array, u: Array, slopes: Array, least_gap: float
) -> list[Split] | None:
    """By fixed Jacobians. None unless all of them settle quickly."""
    rows, targets, last = [P, Q, *equilibrium.balances], np.zeros(u.shape), inf
    targets[:, 0], targets[:, 1] = log(p), qualities
    with suppress(*FAILURES):
        inverses = np.linalg.inv(slopes[:, rows])
        for _ in range(30):
            values = np.array(list(map(equilibrium.equations, u.tolist())))
            steps = inverses @ (targets - values[:, rows])[..., None]
            u, size = u + steps[..., 0], float(abs(steps).max())
            if not size < min(0.5 * last, 0.5):
                break
            if size * max(size / last, 0.003) < _TOLERANCE:
                values += (slopes @ steps)[..., 0]
                if values[:, GAP].min() < least_gap:
                    break
                found = zip(values, u, qualities.tolist(), strict=True)
                return [split_of(one, at, (P, p), (Q, q)) for one, at, q in found]
            last = size
    return None
