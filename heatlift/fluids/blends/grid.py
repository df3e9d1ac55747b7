"""Flashes on a grid of pressures and qualities, each row started from those already made."""

from collections.abc import Iterator
from contextlib import suppress
from math import inf, log

import numpy as np

from heatlift.fluids.blends.chebyshev import Array, lagrange_weights
from heatlift.fluids.blends.equilibrium import FAILURES, FLASH_TOLERANCE, GAP, P, Q, Split, split_of
from heatlift.fluids.blends.isobar import FlashedIsobar


def flash_rows(
    isobars: list[FlashedIsobar], qualities: list[float]
) -> Iterator[tuple[int, list[Split]]]:
    """Each isobar's number and its splits. The qualities rise from 0 to 1.

    The unknowns are nearly straight in quality, and how far they bow is interpolated from the rows
    before. So the rows come in the order that spreads them most."""
    places = [log(isobar.cold.p) for isobar in isobars]
    inner = np.array(qualities[1:-1])
    anchors = [len(isobars) - 1, 0, len(isobars) // 2]
    # A Jacobian costs several iterations, so nine are interpolated over the whole grid.
    across = np.array([lagrange_weights((0.0, 0.5, 1.0), q) for q in qualities[1:-1]])
    jacobians = np.array([across @ isobars[i].jacobians.swapaxes(0, 1) for i in anchors])
    bows: dict[float, Array] = {}
    for i in _spread(places, anchors):
        bubble, dew = isobars[i].ends
        straight = bubble.unknowns + np.outer(inner, dew.unknowns - bubble.unknowns)
        guesses = straight + _blended(list(bows), places[i], np.array(list(bows.values())))
        slopes = _blended([places[k] for k in anchors], places[i], jacobians).swapaxes(0, 1)
        row = None
        with suppress(*FAILURES):
            row = _together(isobars[i], inner, guesses, slopes)
        row = row or [isobars[i].split(Q, q) for q in qualities[1:-1]]
        bows[places[i]] = np.array([split.unknowns for split in row]) - straight
        yield i, [bubble, *row, dew]


def _spread(places: list[float], first: list[int]) -> list[int]:
    """Leja's order: next is the one whose distances from those before have the largest product."""
    order, distances = list(first), abs(np.subtract.outer(places, places))
    while len(order) < len(places):
        order.append(int(distances[order].prod(axis=0).argmax()))
    return order


def _blended(places: list[float], place: float, values: Array) -> Array:
    return (values.T @ lagrange_weights(places, place)).T


def _together(
    isobar: FlashedIsobar, qualities: Array, u: Array, slopes: Array
) -> list[Split] | None:
    """By fixed Jacobians. None unless all of them settle quickly."""
    equilibrium, p = isobar.equilibrium, isobar.cold.p
    rows = [P, Q, *equilibrium.balances]
    inverses, targets, last = np.linalg.inv(slopes[:, rows]), np.zeros(u.shape), inf
    targets[:, 0], targets[:, 1] = log(p), qualities
    for _ in range(30):
        values = np.array(list(map(equilibrium.equations, u.tolist())))
        steps = inverses @ (targets - values[:, rows])[..., None]
        u, size = u + steps[..., 0], float(abs(steps).max())
        if not size < min(0.5 * last, 0.5):
            break
        if size * max(size / last, 0.003) < FLASH_TOLERANCE:
            values += (slopes @ steps)[..., 0]
            if values[:, GAP].min() < min(end.gap for end in isobar.ends) / 2:
                break
            found = zip(values, u, qualities.tolist(), strict=True)
            return [split_of(one, at, (P, p), (Q, q)) for one, at, q in found]
        last = size
    return None
