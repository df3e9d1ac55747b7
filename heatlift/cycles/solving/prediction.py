"""A start for the next solve of a series, from those that went before it."""

import math
from collections.abc import Mapping, Sequence
from functools import partial

import numpy as np

from heatlift.cycles.solving.solved import Solved
from heatlift.cycles.solving.system import System
from heatlift.solver.system import Solution
from heatlift.solver.trials import Position


def predict(point: Position, known: Mapping[Position, Solved], system: System) -> Solution:
    """The nearest solution, with what the system iterates on moved to `point`: on the parabola
    through the nearest three that lie in line with it, or else on the plane through the nearest."""
    nearest = sorted(known, key=partial(math.dist, point))
    weights = _along_a_line(point, nearest) or _across_a_plane(point, nearest[: len(point) + 1])
    first, count = known[nearest[0]].solution, len(known[nearest[0]].flows)
    others = [known[other].solution for other in weights]
    values = list(first.values)
    for variable in system.assuming(first.plan.assumptions).plan.iterated(len(values)):
        # As changes, so that a value that never moves stays exact, and its states are remembered.
        base, change = values[variable], 0.0
        for weight, other in zip(weights.values(), others, strict=True):
            value = other.values[variable] + other.remainders.get(variable, 0.0)
            change += weight * (math.log(value / base) if variable < count else value - base)
        if variable < count:
            change = base * math.expm1(min(max(change, -9.0), 9.0))
        if abs(change) > 1e-9 * abs(base):
            values[variable] += change
    return Solution(first.plan, values, first.slopes)


def _along_a_line(point: Position, nearest: Sequence[Position]) -> dict[Position, float] | None:
    moved = [axis for axis, z in enumerate(point) if z != nearest[0][axis]]
    if len(moved) != 1:
        return None if moved else {point: 1.0}
    (axis,), nodes = moved, dict[Position, float]()
    for other in nearest:
        offset = other[axis] - point[axis]
        # Nodes that crowd together would magnify each other's errors.
        gap = min([abs(offset - node) for node in nodes.values()], default=math.inf)
        if gap > 0.03 * abs(offset) >= 0.03 * math.dist(other, point) * (1 - 1e-12):
            nodes[other] = offset
            if len(nodes) == 3:
                break
    if len(nodes) < 2:
        return None
    return {
        other: math.prod([b / (b - a) for b in nodes.values() if b != a])
        for other, a in nodes.items()
    }


def _across_a_plane(point: Position, nearest: Sequence[Position]) -> dict[Position, float]:
    if len(nearest) == 1:
        return {nearest[0]: 1.0}
    offsets = np.subtract([*nearest[1:], point], nearest[0])
    shares = np.linalg.lstsq(offsets[:-1].T, offsets[-1], rcond=1e-4)[0].tolist()
    return dict(zip(nearest, [1 - sum(shares), *shares], strict=True))
