"""Solving a system from the physics' guesses alone, and what is tried when Newton fails."""

from contextlib import suppress

from heatlift.cycles.solving import diagnosis
from heatlift.cycles.solving.pinch_scan import best_root, scan_drying, scan_pinch
from heatlift.cycles.solving.solved import Solved
from heatlift.cycles.solving.starts import Guesses
from heatlift.cycles.solving.system import System
from heatlift.errors import InfeasibleError, StateError
from heatlift.solver.problem import Unsolved


def solve_cold(system: System, guesses: Guesses, *, is_quick: bool = False) -> Solved:
    """Raises `InfeasibleError` or `ConvergenceError`, and leaves the limits unchecked."""
    try:
        return system.solve(guesses.start()) if is_quick else _solve(system, guesses)
    except Unsolved as failure:
        raise diagnosis.unsolved(system.assembly, failure) from None
    except StateError as error:
        raise InfeasibleError.of(error, error.place) from None


def _solve(system: System, guesses: Guesses) -> Solved:
    start = guesses.start()
    try:
        solved = system.solve(start)
    except Unsolved as failure:
        if not failure.equations:
            raise
        if scanned := scan_pinch(system, start, failure.equations):
            return scanned
    else:
        return best_root(system, start, solved)
    try:
        return system.solve(start, is_quick=False)
    except Unsolved as failure:
        if not failure.is_exhaustive and (scanned := scan_drying(system, start, failure.equations)):
            return scanned
        if not failure.is_exhaustive:
            with suppress(Unsolved):
                return system.solve(_lowered(guesses).start(), is_quick=False)
        raise


def _lowered(guesses: Guesses) -> Guesses:
    """Each condenser at the least pressure that condenses its outlet, which suits a discharge so
    hot that it does most of the heating."""
    assembly, low = guesses.assembly, Guesses(guesses.assembly, guesses.chosen)
    for component in assembly.wiring.components:
        ports = assembly.ports[component]
        for port, _ in component.guess_saturation(ports):
            critical, liquid = ports[port].fluid.critical, component.guess_liquid(ports)
            if critical and liquid is not None:
                low.hints[assembly.levels[ports[port].p]] = min(liquid + 0.5, 1.002 * critical.T)
    return low
