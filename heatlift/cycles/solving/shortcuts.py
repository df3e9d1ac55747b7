"""Simpler equations that are solved first, and whose answer stands if it meets the full ones."""

from collections.abc import Sequence
from functools import lru_cache

from heatlift.components.equations import Equation
from heatlift.cycles.solving.assembly import Assembly, pattern_of
from heatlift.errors import StateError
from heatlift.solver.problem import Function, Lookup
from heatlift.solver.structure import IllPosed, PatternKey, Plan, analyse

_MET = 1e-7  # K or J/kg


def likely_assumptions(assembly: Assembly, guesses: Lookup) -> frozenset[str]:
    shortcuts = assembly.shortcuts.items()
    doubtful = [index for index, one in shortcuts if one.is_doubtful]
    offered = frozenset([one.assumption for _, one in shortcuts])
    return offered - _broken(assembly, doubtful, guesses)


def broken_assumptions(assembly: Assembly, made: frozenset[str], values: Lookup) -> set[str]:
    taken = [index for index, one in assembly.shortcuts.items() if one.assumption in made]
    return _broken(assembly, taken, values)


def shortened(
    assembly: Assembly, functions: Sequence[Function], assumptions: frozenset[str]
) -> tuple[tuple[PatternKey, ...], list[Function], Plan] | None:
    """The system under these assumptions, if they leave one that is simpler and well posed."""
    if assumptions not in assembly.shortened:
        patterns = list(assembly.patterns)
        for index, (assumption, equation, _) in assembly.shortcuts.items():
            if assumption in assumptions:
                patterns[index] = pattern_of(equation)
        assembly.shortened[assumptions] = _planned(tuple(patterns), assembly.ranks, assumptions)
    if (planned := assembly.shortened[assumptions]) is None:
        return None
    functions = list(functions)
    for index, (assumption, equation, _) in assembly.shortcuts.items():
        if assumption in assumptions:
            functions[index] = equation.function
    return planned[0], functions, planned[1]


@lru_cache(maxsize=128)
def _planned(
    patterns: tuple[PatternKey, ...], ranks: tuple[int, ...], assumptions: frozenset[str]
) -> tuple[tuple[PatternKey, ...], Plan] | None:
    try:
        return patterns, analyse(patterns, ranks)._replace(assumptions=assumptions)
    except IllPosed:
        return None


def _broken(assembly: Assembly, indices: list[int], values: Lookup) -> set[str]:
    """A shortcut with no target is met only to the solve's tolerance, so the two are compared."""
    found = set()
    for index in indices:
        assumption, simpler, _ = assembly.shortcuts[index]
        try:
            allowed = _residual(simpler, values) if simpler.target is None else 0.0
            if not abs(_residual(assembly.equations[index], values) - allowed) < _MET:
                found.add(assumption)
        except (StateError, ArithmeticError):
            found.add(assumption)
    return found


def _residual(equation: Equation, values: Lookup) -> float:
    value = equation.function(*map(values.__getitem__, equation.inputs))
    return value if equation.target is None else value - values[equation.target]
