"""Newton's method, freed where it stalls by a search of one equation at a time.

Newton stops at a fold, where the nearest root is none. A search over one variable's whole range
steps over it, and Newton goes on from there.
"""

from contextlib import suppress

import numpy as np

from heatlift.solver.newton import newton
from heatlift.solver.problem import Problem, Undefined, Unsolved
from heatlift.solver.scan import root

_ROUNDS = 5
_MOST_TEARS = 30
_LEAST_BID = 0.05  # in the logarithm of a slope


def relaxation(problem: Problem, start: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    for _ in range(_ROUNDS if len(start) <= _MOST_TEARS else 0):
        with suppress(Unsolved):
            return newton(problem, start, patience=20)
        start = _one_at_a_time(problem, problem.position(problem.x))
    return newton(problem, start, patience=20)


def _one_at_a_time(problem: Problem, z: list[float]) -> np.ndarray:
    try:
        problem.residuals(z)
        pairs = _pairs(problem.jacobian())
    except Undefined as undefined:
        raise Unsolved(undefined) from None
    for row, column in pairs:

        def residual(value: float, row: int = row, column: int = column) -> float:
            return problem.residuals([*z[:column], value, *z[column + 1 :]])[row]

        with suppress(Unsolved):
            z[column] = root(residual, z[column], is_quick=True)[0]
    return np.array(z)


def _pairs(jacobian: np.ndarray) -> list[tuple[int, int]]:
    """Each equation with the variable that moves it most, as far as they can all have theirs.
    They bid for them, as at an auction. Importing SciPy's way would add 35 MB to a screen."""
    worth = np.log(abs(jacobian) + 1e-30)
    waiting, holders = list(range(len(worth))), dict[int, int]()
    while waiting:
        row = waiting.pop()
        column, *others = np.argsort(-worth[row]).tolist()
        worth[:, column] -= worth[row, column] - worth[row, (others or [column])[0]] + _LEAST_BID
        waiting += [holders[column]] if column in holders else []
        holders[column] = row
    return [(row, column) for column, row in sorted(holders.items())]
