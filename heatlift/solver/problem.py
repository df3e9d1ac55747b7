"""One block as a function of its tears, scaled so that a step of 1 is a large one."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from heatlift.solver.structure import Block, Step

Function = Callable[..., float]
Lookup = Sequence[float] | Mapping[int, float]  # by variable; a mapping may fill itself on demand
_NUDGE = 1e-6
_FAR = 1e6  # far enough that rounding in the other terms does not blur a slope


class Undefined(Exception):
    """An equation has no value here, for the reason in `error`."""

    def __init__(self, equation: int, error: Exception) -> None:
        self.equation, self.error = equation, error


class Unsolved(Exception):
    """`is_exhaustive` if the search reached the edge of what can be evaluated, not only stalled."""

    def __init__(self, undefined: Undefined | None = None, is_exhaustive: bool = False) -> None:
        self.undefined, self.is_exhaustive = undefined, is_exhaustive
        self.equations: tuple[int, ...] = ()
        self.is_at_start = False  # not even the starting values could be evaluated


def evaluate(steps: Iterable[Step], functions: Sequence[Function], x: list[float]) -> list[float]:
    """Puts each step's unknown into `x`, and gives the residuals of those that have none."""
    residuals = []
    for equation, arguments, target, unknown, _ in steps:
        function = functions[equation]
        try:
            if unknown == target:
                value = function(*arguments(x))
            else:
                offset = 0.0 if target is None else x[target]
                if unknown is None:
                    value = function(*arguments(x)) - offset
                else:  # it is linear in its unknown
                    x[unknown] = 0.0
                    at_zero = function(*arguments(x)) - offset
                    x[unknown] = _FAR
                    value = _FAR * at_zero / (at_zero - function(*arguments(x)) + offset)
        except (ValueError, ArithmeticError) as error:
            raise Undefined(equation, error) from None
        if value - value:
            raise Undefined(equation, ArithmeticError("not finite"))
        if unknown is None:
            residuals.append(value)
        else:
            x[unknown] = value
    return residuals


class Problem:
    """Evaluating it leaves the block's variables in `x`. A scale of 0 means logarithmic."""

    def __init__(
        self, block: Block, functions: Sequence[Function], x: list[float], scales: Lookup
    ) -> None:
        self.block, self.functions, self.x, self.scales = block, functions, x, scales
        self._steps = block.steps + block.residuals
        self._residuals: list[float] = []

    def position(self, values: Lookup) -> list[float]:
        return [
            values[tear] / self.scales[tear] if self.scales[tear] else math.log(values[tear])
            for tear in self.block.tears
        ]

    def residuals(self, position: Sequence[float]) -> list[float]:
        x = self.x
        for tear, z in zip(self.block.tears, position, strict=True):
            scale = self.scales[tear]
            x[tear] = (
                z * scale if scale else math.exp(z if -99.0 < z < 99.0 else math.copysign(99, z))
            )
        self._residuals = evaluate(self._steps, self.functions, x)
        return self._residuals

    def remainders(self, slopes: Any) -> dict[int, float]:
        """By tear, how far one more step would move its value. `slopes` is the inverse Jacobian
        or, for a single tear, the slope."""
        tears, residuals = self.block.tears, self._residuals
        steps = slopes.dot(residuals).tolist() if tears[1:] else [residuals[0] / slopes]
        return {
            v: -step * (self.scales[v] or self.x[v]) for v, step in zip(tears, steps, strict=True)
        }

    def jacobian(self) -> np.ndarray:
        """At the last position, by the chain rule, so that its cost follows the block's size."""
        x, tears = self.x, self.block.tears
        slopes = {tear: {j: self.scales[tear] or x[tear]} for j, tear in enumerate(tears)}
        for step in self.block.steps:
            slopes[step.unknown or 0] = self._slopes(step, x[step.unknown or 0], slopes)
        matrix = np.zeros((len(tears), len(tears)))
        for row, step in enumerate(self.block.residuals):
            for column, slope in self._slopes(step, self._residuals[row], slopes).items():
                matrix[row, column] = slope
        return matrix

    def _slopes(
        self, step: Step, value: float, slopes: dict[int, dict[int, float]]
    ) -> dict[int, float]:
        """By each tear that moves it."""
        columns: dict[int, list[tuple[int, float]]] = {}
        for variable in step.varying:
            for column, slope in slopes[variable].items():
                if slope:
                    columns.setdefault(column, []).append((variable, slope))
        if len(columns) <= len(step.varying) + 1:
            # Moving all inputs together keeps a saturated state on its kink.
            return {j: self._derivative(step, value, along) for j, along in columns.items()}
        found = dict.fromkeys(columns, 0.0)
        for variable in step.varying:
            size = self.scales[variable] or self.x[variable]
            partial = self._derivative(step, value, [(variable, size)]) / size
            for column, slope in slopes[variable].items():
                if slope:
                    found[column] += partial * slope
        return found

    def _derivative(
        self, step: Step, value: float, along: list[tuple[int, float]], nudge: float = _NUDGE
    ) -> float:
        x = self.x.copy()
        for variable, slope in along:
            x[variable] += nudge * slope
        try:
            residuals = evaluate((step,), self.functions, x)
        except Undefined:
            if nudge < 0:
                raise
            return self._derivative(step, value, along, -nudge)
        return ((residuals[0] if step.unknown is None else x[step.unknown]) - value) / nudge
