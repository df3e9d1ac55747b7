"""A root in one variable: by secant steps from nearby, or inside a change of sign."""

import math
from collections.abc import Callable

from heatlift.solver.newton import TOLERANCE

Evaluation = tuple[float, float]


def secant(
    f: Callable[[float], float], z: float, slope: float | None, tolerance: float
) -> Evaluation | None:
    """A root near `z` and the slope there. The last call of `f` is at the root."""
    points = [(z, f(z))]
    step = -points[0][1] / slope if slope else -0.02
    longest = 0.5
    for _ in range(8):
        if abs(step) < tolerance and slope:
            return z, slope
        z += max(-longest, min(longest, step))
        points.append((z, f(z)))
        (z0, f0), (_, f1) = points[-2:]
        if f1 == f0:
            return None
        before, slope = slope, (f1 - f0) / (z - z0)
        # A straight line, such as a flow's balance, is followed however far.
        longest = math.inf if before and abs(slope / before - 1) < 1e-6 else 0.5
        step = _interpolate(points[-3:]) - z
        if (
            len(points) > 2 and longest < math.inf and abs(f1) > 0.5 * abs(f0)
        ):  # a kink or a plateau
            across = [point for point in points if point[1] * f1 < 0]
            if across:
                return narrow(f, min(across, key=lambda point: abs(point[0] - z)), (z, f1))
    return None


def _interpolate(points: list[Evaluation]) -> float:
    """Where a line through the last two points meets zero, bent by a third if it agrees."""
    (z1, f1), (z2, f2) = points[-2:]
    run = (z2 - z1) / (f2 - f1)
    step = -f2 * run
    if len(points) == 3 and points[0][1] not in (f1, f2):
        z0, f0 = points[0]
        bend = f1 * f2 * (run - (z1 - z0) / (f1 - f0)) / (f2 - f0)
        if abs(bend) < 0.5 * abs(step):
            step += bend
    return z2 + step


def narrow(f: Callable[[float], float], a: Evaluation, b: Evaluation) -> Evaluation | None:
    """Narrow a change of sign. One that turns out to be a jump, a pole or a gap is no root."""
    chord = (b[1] - a[1]) / (b[0] - a[0])
    small = 1e-5 * abs(chord)
    recent, widths = [a, b], [math.inf, math.inf]
    for _ in range(100):
        low, high = sorted((a[0], b[0]))
        z = _interpolate(recent[-3:]) if recent[-1][1] != recent[-2][1] else low
        if not low < z < high or high - low > 0.5 * widths[-3:][0]:
            z = (low + high) / 2
        widths.append(high - low)
        if math.isnan(value := f(z)):
            break
        slope = (value - recent[-1][1]) / (z - recent[-1][0]) if z != recent[-1][0] else chord
        if abs(value) <= min(TOLERANCE * abs(slope), small):
            return z, slope or chord
        if high - low < 1e-12:
            if abs(value) < small:
                return z, chord
            break
        recent.append((z, value))
        a, b = ((z, value), b) if value * a[1] > 0 else (a, (z, value))
    return None
