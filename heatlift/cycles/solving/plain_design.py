"""A design that leaves no pressure to be the best, and so has only one state."""

from contextlib import suppress

from heatlift.cycles.solving import diagnosis
from heatlift.cycles.solving.cold_start import solve_cold
from heatlift.cycles.solving.pinch_scan import has_rivals, past_gas_like_root
from heatlift.cycles.solving.solved import Solved
from heatlift.cycles.solving.starts import Guesses
from heatlift.cycles.solving.system import System
from heatlift.cycles.wiring import Wiring
from heatlift.errors import InfeasibleError, StateError
from heatlift.solver.problem import Unsolved


def checked_state(system: System, near: Solved | None, *, is_quick: bool) -> Solved:
    solved = system.closed(only_state(system, near, is_quick))
    solved.system = system
    solved.check()
    return solved


def system_of(wiring: Wiring, near: Solved | None = None) -> System:
    system = (near and near.system and near.system.with_streams(wiring)) or System.of(wiring)
    diagnosis.refuse_needless_lift(system.assembly)
    return system


def only_state(system: System, near: Solved | None = None, is_quick: bool = False) -> Solved:
    if near and (plan := near.solution.plan) == system.assuming(plan.assumptions).plan:
        with suppress(Unsolved, InfeasibleError, StateError):
            solved = system.solve_near(near.solution)
            # Neither a refusal nor the choice among roots rests on a warm start.
            if not (solved.refusal() or has_rivals(system, solved)):
                return past_gas_like_root(system, solved)
        system = System.of(system.assembly.wiring)  # guesses must not mark streams that it shares
    solved = solve_cold(system, Guesses(system.assembly), is_quick=is_quick)
    return past_gas_like_root(system, solved, is_quick=is_quick)
