"""Solving a wiring, with the selection of its compressors."""

from contextlib import suppress

from heatlift.components.compressor import Compressor
from heatlift.components.selecting import selected, stage_of, with_selection
from heatlift.cycles.solving.best_pressures import Search
from heatlift.cycles.solving.design_point import best_condensers, solve_design, solve_draft
from heatlift.cycles.solving.prospects import Choice, Survey, rated_by_type
from heatlift.cycles.solving.solved import Solved
from heatlift.cycles.solving.system import System
from heatlift.cycles.wiring import Wiring
from heatlift.errors import ConvergenceError, InfeasibleError

_MOST_RIVALS = 3
_DOUBT = 1.003  # of a prospect's COP, which is an estimate


def solve_wiring(wiring: Wiring, near: Solved | None = None) -> Solved:
    """A compressor's type and count are discrete, so they change only between two solves.

    They are first selected for a draft with a nominal efficiency. Where pressures are left to be
    the best, the machines that suit other pressures then get searches of their own.
    """
    if near is not None and near.asked is wiring:  # as in a sweep of prices
        return near
    if any(isinstance(part, Compressor) and part.awaits_selection for part in wiring.components):
        solved = _with_machines(wiring, solve_draft(wiring, near), free_turns=2)
        if solved.system is None and rated_by_type(wiring):  # it was found by a search
            solved = _or_other_machines(wiring, solved)
    else:
        solved = solve_design(wiring, near)
    solved.asked = wiring
    return solved


def _with_machines(wiring: Wiring, solved: Solved, free_turns: int) -> Solved:
    """Selected for each answer in turn; at last only to cure a broken limit, lest two alternate."""
    for turn in range(free_turns + 1):
        changes, choice = {}, {}
        for part, flows in zip(wiring.components, solved.flows_at, strict=False):
            if isinstance(part, Compressor):
                chosen = selected(part, flows, only_to_cure=turn == free_turns)
                if chosen is not part:
                    changes[part] = chosen
                if chosen.selection:
                    choice[part.name] = chosen.selection, stage_of(chosen, flows)
        if not changes:
            break
        wiring = wiring.replaced(changes)
        held = _resized(solved, wiring, choice) if all(map(_is_resized, changes.items())) else None
        solved = held or _where_selected(wiring, choice, solved)
    return solved


def _is_resized(change: tuple[Compressor, Compressor]) -> bool:
    old, new = (part.selection for part in change)
    return old is not None and new is not None and old.arrangement == new.arrangement


def _resized(found: Solved, wiring: Wiring, choice: Choice) -> Solved | None:
    """The same machines in another size have their peak at the same pressures."""
    if not found.is_at_peak:
        return None
    parts = {part.name: part for part in wiring.components if isinstance(part, Compressor)}
    system = System.of(found.wiring.with_named(parts | _kept(wiring, choice)))
    return Search(system).at_pressures_of(found)


def _or_other_machines(wiring: Wiring, solved: Solved) -> Solved:
    """Those that can be built come first, and then the higher COP."""
    leader = Survey(solved)
    for rival in leader.prospects()[:_MOST_RIVALS]:
        if (rival.is_buildable, rival.cop * _DOUBT) < leader.rank:
            break
        parts = rated_by_type(wiring).items()
        chosen = wiring.with_named({n: with_selection(p, rival.choice[n][0]) for n, p in parts})
        with suppress(InfeasibleError, ConvergenceError):
            found = _with_machines(chosen, _where_selected(chosen, rival.choice), free_turns=1)
            leader = max(leader, Survey(found), key=lambda one: one.rank)
    return leader.solved


def _kept(wiring: Wiring, choice: Choice) -> dict[str, Compressor]:
    """Held to where these machines are selected, in each stage that they can do."""
    parts = rated_by_type(wiring)
    return {
        name: parts[name].with_values(kept_within=selection.nearest_range(stage))
        for name, (selection, stage) in choice.items()
        if name in parts and not selection.shortfall(stage)
    }


def _where_selected(wiring: Wiring, choice: Choice, near: Solved | None = None) -> Solved:
    kept = _kept(wiring, choice)
    if kept and (best_condensers(wiring) or System.of(wiring).free):
        with suppress(InfeasibleError, ConvergenceError):
            return solve_design(wiring.with_named(kept))
    return solve_design(wiring, near)
