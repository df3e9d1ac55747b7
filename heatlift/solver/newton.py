"""Damped Newton with Broyden updates.

Progress is judged by the length of the next Newton step (Deuflhard's natural monotonicity), so
equations need no scales of their own.
"""

import math

import numpy as np

from heatlift.solver.problem import Problem, Undefined, Unsolved

TOLERANCE = 2e-9
_NOISE = 3e-7
_LONGEST_STEP = 0.6


def newton(
    problem: Problem,
    start: np.ndarray,
    inverse: np.ndarray | None = None,
    *,
    tolerance: float = TOLERANCE,
    patience: int = 40,
) -> tuple[np.ndarray, np.ndarray]:
    """The position where the residuals are zero, and the inverse Jacobian there. It gives up
    once it has taken `patience` fresh Jacobians."""
    try:
        return _iterate(problem, start, inverse, tolerance, patience)
    except Undefined as undefined:
        raise Unsolved(undefined) from None
    except np.linalg.LinAlgError:
        raise Unsolved from None


def _iterate(
    problem: Problem,
    z: np.ndarray,
    inverse: np.ndarray | None,
    tolerance: float,
    patience: int,
) -> tuple[np.ndarray, np.ndarray]:
    try:
        error = np.array(problem.residuals(z.tolist()))
    except Undefined as undefined:
        failure = Unsolved(undefined)
        failure.is_at_start = True
        raise failure from None
    obstacle = None
    while patience >= (is_fresh := inverse is None):
        patience -= is_fresh
        if inverse is None:
            inverse = np.linalg.inv(problem.jacobian())
        back = inverse.dot(error).tolist()  # the step, reversed
        if (length := math.hypot(*back)) < tolerance:
            return z, inverse
        # Or rounding would make new states of settled ones.
        step = np.array([0.0 if -1e-11 < part < 1e-11 else -part for part in back])
        damping, obstacle = min(1.0, _LONGEST_STEP / max(map(abs, back))), None
        for _ in range(min(3 + patience // 2, 8) if is_fresh else 1):
            try:
                ahead = z + step if damping == 1 else z + damping * step
                new_error = np.array(problem.residuals(ahead.tolist()))
                overshoot = inverse.dot(new_error)
                shrinkage = math.hypot(*overshoot.tolist()) / length
                if shrinkage < 1 - damping / 8:
                    break
            except Undefined as undefined:
                obstacle = undefined
            damping *= 0.4
        else:
            problem.residuals(z.tolist())
            if is_fresh and length < _NOISE:
                return z, inverse
            if is_fresh:
                raise Unsolved(obstacle)
            inverse = None
            continue
        z, error = ahead, new_error
        if damping == 1 and shrinkage < 0.4:
            inverse = inverse - overshoot[:, None] * (
                step.dot(inverse) / step.dot(step + overshoot)
            )
        else:
            inverse = None
    raise Unsolved(obstacle)
