"""Simpler equations that are solved first, and whose answer stands if it meets the full ones."""

from collections.abc import Iterable, Sequence
from functools import lru_cache

from heatlift.components.equations import Equation
from heatlift.cycles.solving.assembly import Assembly, pattern_of, residual_of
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
    return _broken(assembly, _taken(assembly, made), values)


def shortened(
    assembly: Assembly,
    patterns: tuple[PatternKey, ...],
    functions: Sequence[Function],
    assumptions: frozenset[str],
) -> tuple[tuple[PatternKey, ...], list[Function], Plan] | None:
    """The system under these assumptions, if they leave one that is simpler and well posed."""
    taken = _taken(assembly, assumptions)
    known = assembly.shortened if patterns is assembly.patterns else {}
    if assumptions not in known:
        simpler = list(patterns)
        for index, equation in taken.items():
            if patterns[index] is not assembly.patterns[index]:  # it has given way to a value
                return None
            simpler[index] = pattern_of(equation)
        known[assumptions] = _planned(tuple(simpler), assembly.ranks, assumptions)
    if (planned := known[assumptions]) is None:
        return None
    functions = list(functions)
    for index, equation in taken.items():
        functions[index] = equation.function
    return planned[0], functions, planned[1]


def _taken(assembly: Assembly, assumptions: frozenset[str]) -> dict[int, Equation]:
    """The simpler equations under these assumptions, by the places of the full ones."""
    shortcuts = assembly.shortcuts.items()
    return {index: one.equation for index, one in shortcuts if one.assumption in assumptions}


@lru_cache(maxsize=128)
def _planned(
    patterns: tuple[PatternKey, ...], ranks: tuple[int, ...], assumptions: frozenset[str]
) -> tuple[tuple[PatternKey, ...], Plan] | None:
    try:
        return patterns, analyse(patterns, ranks)._replace(assumptions=assumptions)
    except IllPosed:
        return None


def _broken(assembly: Assembly, indices: Iterable[int], values: Lookup) -> set[str]:
    """A shortcut with no target is met only to the solve's tolerance, so the two are compared."""
    found = set()
    for index in indices:
        assumption, simpler, _ = assembly.shortcuts[index]
        try:
            allowed = residual_of(simpler, values) if simpler.target is None else 0.0
            if not abs(residual_of(assembly.equations[index], values) - allowed) < _MET:
                found.add(assumption)
        except (StateError, ArithmeticError):
            found.add(assumption)
    return found
