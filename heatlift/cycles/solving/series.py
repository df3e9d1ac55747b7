"""A start for the next of evenly spaced solutions, as along an axis of a grid."""

import math
from itertools import accumulate
from operator import sub
from typing import NamedTuple

from heatlift.cycles.solving.solved import Solved
from heatlift.solver.system import Solution

_HIGHEST_ORDER = 6
_LONGEST_STEP = 0.2  # as a share of the value
_NOISE = 3e-8  # likewise


class Series(NamedTuple):
    """The last solution and, for each variable that is iterated on, its backward differences."""

    last: Solved
    differences: dict[int, list[float]]

    @classmethod
    def of(cls, solved: Solved, before: "Series | None" = None) -> "Series":
        plan, values, _, remainders = solved.solution
        earlier = before.differences if before and before.last.solution.plan == plan else {}
        differences = {}
        for variable in plan.iterated(len(values)):
            # High orders magnify what the tolerance has left in a value.
            value = values[variable] + remainders.get(variable, 0.0)
            lower = earlier.get(variable, [])[:_HIGHEST_ORDER]
            differences[variable] = list(accumulate(lower, sub, initial=value))
        return cls(solved, differences)

    def ahead(self) -> Solved:
        """Fit only to start from: the last solution, moved one step on."""
        plan, values, slopes, _ = self.last.solution
        values = list(values)
        for variable, (value, *differences) in self.differences.items():
            step = _next_step(differences, _NOISE * abs(value))
            if abs(step) > _LONGEST_STEP * abs(value):
                return self.last
            values[variable] = value + step
        ahead = object.__new__(Solved)
        ahead.__dict__ = self.last.__dict__ | {"solution": Solution(plan, values, slopes)}
        return ahead


def _next_step(differences: list[float], noise: float) -> float:
    """Newton's series, as far as its terms shrink: beyond, they show a kink or rounding."""
    step, best, least = 0.0, 0.0, math.inf
    for difference in differences:
        step += difference
        if (size := abs(difference)) < noise:
            return step
        if size < least:
            best, least = step, size
    return best
