"""Solving in passes, for a circuit whose compositions change.

A pass solves the equations at fixed compositions, and the species balances then give better ones.
Broyden's method speeds that up. So no component needs to know of species.
"""

from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np

from heatlift.errors import InfeasibleError, StateError
from heatlift.solver.continuation import Stalled, follow
from heatlift.solver.problem import Unsolved
from heatlift.solver.system import Solution

if TYPE_CHECKING:
    from heatlift.cycles.solving.species import Species

Pass = Callable[[Solution | None, float], Solution]  # from the last, if any, to a tolerance
SLOPES = -1  # the key of the compositions' slopes, beside those of a solution's blocks
CLOSELY = 1e-6  # Newton's tolerance where a COP is wanted, but not an answer
_PASSES = 30
_FIRST_TOLERANCE = 1e-4
_LONGEST_STEP = 1.5
# A mass fraction moves the COP far less than the log of a pressure does. In an answer, though,
# its error would show as entropy.
_SPARE, _ROUGH_SPARE = 3.0, 10.0


def settle(
    species: "Species", position: np.ndarray, solve: Pass, tolerance: float, is_near: bool = False
) -> Solution:
    """Raises `Unsolved`. It leaves `species` at the compositions found. From a `position` that
    `is_near`, the first pass may be the last."""
    within = tolerance if is_near else max(tolerance, _FIRST_TOLERANCE)
    try:
        return _settle(species, position, solve, tolerance, within)
    except Stalled as stalled:
        raise stalled.failure from None
    except StateError as error:
        raise InfeasibleError.of(error, error.place) from None


def _settle(
    species: "Species", position: np.ndarray, solve: Pass, tolerance: float, within: float
) -> Solution:
    """No pass is solved more closely than its compositions are known."""
    spare = _ROUGH_SPARE if tolerance >= CLOSELY else _SPARE
    species.move_to(position, within)
    solution = solve(None, within)
    inverse = solution.slopes.get(SLOPES)
    if inverse is None or len(inverse) != len(position):
        inverse = np.eye(len(position))
    position = species.position
    miss = species.balanced(solution.values) - position
    for _ in range(_PASSES):
        size = float(abs(miss * np.exp(position)).max())  # in mass fractions
        if size < spare * tolerance and within == tolerance:
            values, slopes = [*solution.values, *position.tolist()], solution.slopes
            left = dict(enumerate((inverse @ miss).tolist(), len(solution.values)))
            slopes = {**slopes, SLOPES: inverse}
            return Solution(solution.plan, values, slopes, {**solution.remainders, **left})
        within = tolerance if size < 300 * tolerance else 0.003 * size
        step = inverse @ miss
        step *= min(1.0, _LONGEST_STEP / (float(abs(step).max()) or 1.0))
        solution = _moved(species, step, solution, solve, within)
        step, position = species.position - position, species.position
        before, miss = miss, species.balanced(solution.values) - position
        achieved = inverse @ (before - miss)
        if miss @ miss < 0.5 * (before @ before) and step @ achieved > 0:
            inverse = inverse + np.outer(step - achieved, step @ inverse) / (step @ achieved)
        elif size > _FIRST_TOLERANCE:  # nearer in, a rough pass may be to blame
            inverse = np.eye(len(position))
    raise Unsolved


def _moved(
    species: "Species", step: np.ndarray, solution: Solution, solve: Pass, tolerance: float
) -> Solution:
    origin = species.position

    def part_way(share: float, near: Solution) -> Solution:
        species.move_to(origin + share * step, tolerance)
        return solve(near, tolerance)

    return follow(part_way, solution, shortest=0.1)
