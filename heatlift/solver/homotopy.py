"""Newton's homotopy: the residuals at the start are taken away by degrees.

Newton may stop at the edge of a fluid's states only because it overshot. This path cannot
overshoot, so if it ends at that edge, the root lies beyond.
"""

from collections.abc import Sequence

import numpy as np

from heatlift.solver.continuation import Stalled, follow
from heatlift.solver.newton import newton
from heatlift.solver.problem import Problem, Undefined, Unsolved


class _Eased(Problem):
    left: Sequence[float] = ()  # what each residual is still allowed to be

    def residuals(self, position: Sequence[float]) -> list[float]:
        return [a - b for a, b in zip(super().residuals(position), self.left, strict=True)]


def homotopy(problem: Problem, start: np.ndarray) -> None:
    """Leaves the root in the problem's values, or raises `Unsolved`."""
    try:
        first = problem.residuals(start.tolist())
    except Undefined as undefined:
        raise Unsolved(undefined) from None
    eased = _Eased(problem.block, problem.functions, problem.x, problem.scales)

    def step(share: float, near: np.ndarray) -> np.ndarray:
        eased.left = [(1 - share) * residual for residual in first]
        return newton(eased, near, tolerance=1e-4, patience=5)[0]

    try:
        near = follow(step, start, stride=0.25, shortest=2e-3)
    except Stalled as stalled:
        raise Unsolved(stalled.undefined, is_exhaustive=stalled.undefined is not None) from None
    newton(problem, near)
