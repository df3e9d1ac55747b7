"""Solving a plan, block after block."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from heatlift.solver.homotopy import homotopy
from heatlift.solver.newton import TOLERANCE, newton
from heatlift.solver.problem import Function, Lookup, Problem, Undefined, Unsolved, evaluate
from heatlift.solver.relaxation import relaxation
from heatlift.solver.scan import root
from heatlift.solver.structure import Plan, Unsized, untorn

_MICROKELVIN = 2e-8  # in the log of a saturation pressure


class Solution(NamedTuple):
    """Values, and each block's slopes, from which a nearby system is solved sooner.

    `remainders` are the steps that were too small to be taken, by variable."""

    plan: Plan
    values: list[float]
    slopes: dict[int, Any]
    remainders: Mapping[int, float] = {}


class Start(NamedTuple):
    values: Lookup
    scales: Lookup  # a variable's typical size, or 0 to work on its logarithm


def solve(
    plan: Plan,
    functions: Sequence[Function],
    start: Start,
    slopes: dict[int, Any] | None = None,
    *,
    is_quick: bool = False,
    tolerance: float = TOLERANCE,
) -> Solution:
    """Raises `Unsolved`. With `is_quick` it does so as soon as plain Newton has failed."""
    x = [0.0] * len(plan.same_as)
    slopes, remainders = dict(slopes or {}), {}
    for number, block in enumerate(plan.blocks):
        if unsized := block.unsized if is_quick else None:
            block, held, key = unsized.block, unsized.flows[0], number + len(plan.blocks)
            # Guessing a flow is dear, and only one that is torn or nudged needs it.
            is_needed = len(block.tears) > 2 or not {*block.tears}.isdisjoint(unsized.flows)
            x[held] = start.values[held] if is_needed else 1.0
        else:
            key = number
        try:
            if block.tears:
                problem = Problem(block, functions, x, start.scales)
                slopes[key] = slope = _solve_block(
                    problem, start.values, slopes.get(key), is_quick, tolerance
                )
                if slope is not None:
                    remainders.update(problem.remainders(slope))
            else:
                evaluate(block.steps, functions, x)
            if unsized:
                _resize(unsized, functions, x)
        except Undefined as undefined:  # nothing was guessed, so nothing else could be tried
            raise Unsolved(undefined, is_exhaustive=True) from None
        except Unsolved as failure:
            failure.equations = tuple(step.equation for step in block.residuals)
            raise
    return Solution(plan, [x[first] for first in plan.same_as], slopes, remainders)


def _resize(unsized: Unsized, functions: Sequence[Function], x: list[float]) -> None:
    found = [(flow, x[flow]) for flow in unsized.flows]
    (as_found,) = evaluate((unsized.size,), functions, x)
    for flow, _ in found:
        x[flow] = 0.0
    (at_zero,) = evaluate((unsized.size,), functions, x)
    if at_zero == as_found:
        raise Undefined(unsized.size.equation, ZeroDivisionError())
    for flow, value in found:
        x[flow] = value * at_zero / (at_zero - as_found)


def sharpen(solution: Solution, functions: Sequence[Function], start: Start) -> Solution:
    """Full Newton steps with fresh slopes, for equations so steep that a solution within the
    tolerance on its variables still misses them. An inverted equation may be what is steep, so
    none is inverted."""
    x = list(solution.values)
    for block in solution.plan.blocks:
        problem = Problem(untorn(block) if block.tears else block, functions, x, start.scales)
        z = np.array(problem.position(solution.values))
        for _ in range(2 if block.tears else 0):
            residuals = np.array(problem.residuals(z.tolist()))
            z = z - np.linalg.lstsq(problem.jacobian(), residuals, rcond=1e-15)[0]
        problem.residuals(z.tolist())
    return solution._replace(values=[x[first] for first in solution.plan.same_as], remainders={})


def _solve_block(
    problem: Problem, values: Lookup, slope: Any, is_quick: bool, tolerance: float
) -> Any:
    position = problem.position(values)
    if len(position) == 1:
        is_pressure = not problem.scales[problem.block.tears[0]]
        return root(
            lambda z: problem.residuals([z])[0],
            position[0],
            slope,
            is_quick=is_quick,
            tolerance=max(tolerance, _MICROKELVIN) if is_pressure else tolerance,
        )[1]
    try:
        return newton(
            problem,
            np.array(position),
            slope,
            tolerance=tolerance,
            patience=8 if is_quick else 40,
        )[1]
    except Unsolved:
        if is_quick:
            raise
    whole = Problem(untorn(problem.block), problem.functions, problem.x, problem.scales)
    start = np.array(whole.position(values))
    try:
        relaxation(whole, start)
    except Unsolved:
        homotopy(whole, start)
    return None  # its slopes are those of other tears
