"""The optimiser: the highest score under limits.

One value gets a search of its whole line. Several are climbed by their slopes, and each of their
lines through the top is then searched for a higher one. With no slopes, a simplex climbs.
"""

import math
from collections.abc import Sequence

import numpy as np

from heatlift.solver.line_search import search_line
from heatlift.solver.slopes import Climb
from heatlift.solver.trials import Extent, Position, Trial, Trials

_MOST_LINES = 4
_NO_GAIN = 2e-5  # of the score
_FAR = 0.1  # a climb that moves further has left what the lines through its top can see
_SAME_LINE, _LIKE_LINE = 0.005, 0.04  # shares of a span


def maximise(
    trials: Trials,
    start: Position,
    spans: Sequence[Extent],
    bounds: Sequence[Extent],
    *,
    has_slopes: bool = True,
    searched: list[tuple[int, Position]] | None = None,
) -> bool:
    """Leaves its answer as `trials.best()`, and says whether that has settled.

    Each value is scanned over its span, and may end anywhere within its bounds. Pass
    `has_slopes=False` if the margins do not show a limit before it is broken. `searched` keeps
    the lines that were scanned, by their axis and a point, for a further start to pass over.
    """
    if len(start) == 1:
        search_line(trials, start, 0, spans[0], bounds[0])
        return True

    searched = [] if searched is None else searched

    def search_lines(through: Position | None = None) -> None:
        for axis in range(min(len(start), _MOST_LINES)):
            point = through or trials.best()
            near = _SAME_LINE if trials.found[point].is_allowed else _LIKE_LINE
            apart = (_apart(point, other, axis, spans) for k, other in searched if k == axis)
            if not has_slopes or min(apart, default=near) >= near:
                searched.append((axis, point))
                search_line(trials, point, axis, spans[axis], bounds[axis])

    def top() -> Trial:
        return trials.found[trials.best()]

    if trials.at(start).has_failed:
        search_lines()
    idle = 0
    for turn in range(3 if has_slopes else 6 * len(start)):
        if (before := top()).has_failed:
            return False
        foot = trials.best()
        if has_slopes:
            (climb := Climb(trials, bounds)).run()
            if climb.is_blocked and top().is_allowed:
                _simplex(trials, spans, bounds, turn)
        else:
            _simplex(trials, spans, bounds, turn)
        climbed = top()
        if has_slopes and not climbed.is_allowed and math.dist(foot, trials.best()) > _FAR:
            search_lines(foot)  # it was drawn to a near miss, perhaps away from all that works
        if has_slopes and (len(start) <= _MOST_LINES or not climbed.is_allowed):
            search_lines()
        idle = 0 if _has_gained(before, top()) else idle + 1
        if idle > 1 or (has_slopes and not _has_gained(climbed, top())):
            return True
    return False


def _apart(one: Position, other: Position, axis: int, spans: Sequence[Extent]) -> float:
    """Of their lines along this axis."""
    shares = [
        abs(a - b) / (high - low or 1.0)
        for a, b, (low, high) in zip(one, other, spans, strict=True)
    ]
    return max(shares[:axis] + shares[axis + 1 :])


def _has_gained(before: Trial, after: Trial) -> bool:
    if before.is_allowed != after.is_allowed:
        return after.is_allowed
    old, new = before.rank[1], after.rank[1]
    return new - old > abs(old) * (_NO_GAIN if before.is_allowed else 0.3)


def _simplex(trials: Trials, spans: Sequence[Extent], bounds: Sequence[Extent], turn: int) -> None:
    """Nelder-Mead from the best trial. It collapses against a limit, so each turn faces another
    way."""
    from scipy.optimize import minimize

    start, (lowest, highest) = np.array(trials.best()), np.transpose(bounds)
    count, widths = len(start), np.ptp(spans, axis=1)

    def loss(offset: np.ndarray) -> float:
        # Clipping the simplex itself would flatten it on a bound, never to leave it.
        point = start + offset * widths
        inside = np.clip(point, lowest, highest)
        trial = trials.at(tuple(inside.tolist()))
        # Only the order counts, and this puts all allowed trials before the others.
        found = -math.asinh(trial.score) if trial.is_allowed else min(1e3 - trial.rank[1], 1e30)
        return found + 1e-3 * float(np.abs((point - inside) / widths).sum())

    axes = np.linalg.qr(np.random.default_rng(turn).normal(size=(count, count)))[0]
    corners = (axes if turn else np.eye(count)) * 0.1 / (1 + turn % 3)
    minimize(
        loss,
        np.zeros(count),
        method="Nelder-Mead",
        options={
            "initial_simplex": np.vstack([np.zeros(count), corners]),
            "xatol": 1e-4,
            "fatol": math.inf,
            "maxfev": 100 * count,
            "adaptive": count > 2,
        },
    )
