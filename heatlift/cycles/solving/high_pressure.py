"""The search for condensers' best pressures, which their pinches bound from below."""

import math
from collections.abc import Iterator
from contextlib import suppress

from heatlift.caching import cached_property
from heatlift.components.base import Element
from heatlift.components.condenser import Condenser
from heatlift.cycles.solving.best_pressures import Search, best_from
from heatlift.cycles.solving.plain_design import checked_state, system_of
from heatlift.cycles.solving.ranges import is_far_below_critical
from heatlift.cycles.solving.settling import CLOSELY
from heatlift.cycles.solving.solved import Solved, score
from heatlift.cycles.solving.starts import Guesses
from heatlift.cycles.solving.system import System
from heatlift.cycles.wiring import Wiring
from heatlift.errors import ConvergenceError, InfeasibleError, StateError
from heatlift.solver.problem import Unsolved
from heatlift.solver.structure import IllPosed
from heatlift.solver.trials import Grade, Position

_PROBE, _CLEAR = 0.004, 0.25  # in log pressure
_LITTLE_EASED = 0.97  # of a broken margin


class HighPressure:
    def __init__(self, wiring: Wiring, free: list[Condenser]) -> None:
        self.wiring = wiring
        self.floored = {
            c: c.with_values(pinch=None, minimum_pinch=c.least_pinch or None) for c in free
        }

    @cached_property
    def search(self) -> Search:
        return Search(system_of(self.wiring.replaced(self.floored)))

    def from_the_pinch(self, pinched: System, middle: Search | None) -> Solved:
        """The lowest pressure that the pinch allows is mostly the best, so try that first.
        `middle` searches the other free pressures there, if there are any."""
        assembly, names = pinched.assembly, {condenser.name for condenser in self.floored}
        inlets = {
            index: assembly.ports[owner]["hot_inlet"].p
            for index in assembly.sink_pinches
            if (owner := assembly.owners[index]).name in names
        }
        guesses = middle.guesses if middle else Guesses(assembly)
        is_subcritical = all(
            is_far_below_critical(assembly.streams[one].fluid, guesses.pressure(one))
            for one in (*inlets.values(), *pinched.free.values())
        )
        try:
            if middle:
                lowest = middle.best(is_quick=not is_subcritical)
            else:
                lowest = checked_state(pinched, None, is_quick=not is_subcritical)
        except (InfeasibleError, ConvergenceError):
            if middle and (nearest := middle.most_promising):
                start = self.search.seed(nearest)
                if is_subcritical and not _may_ease(self.search, self._clear_of(start), nearest):
                    raise
            if not is_subcritical:
                return self.search.best()
            with suppress(InfeasibleError, ConvergenceError):
                return self.search.best(is_quick=True)
            raise  # there the lowest pressure shows the cause best
        probe = _a_little_higher(pinched, lowest, inlets)
        if probe is None or score(probe) > score(lowest):  # a probe that fails shows nothing
            self.search.seed(lowest)
            return self.search.best()
        if middle is None or not middle.has_failures:
            return lowest
        is_held = probe.refusal() or middle.has_refused_better_than(lowest)
        return (self._clear_of_the_pinch(lowest) if is_held else None) or lowest

    def _clear_of(self, point: Position) -> Position:
        return tuple(z + _CLEAR * (o in self.floored.values()) for o, z in self._owned(point))

    def _owned(self, point: Position) -> Iterator[tuple[Element, float]]:
        owners = self.search.system.assembly.owners
        return zip((owners[index] for index in self.search.free), point, strict=True)

    def _clear_of_the_pinch(self, lowest: Solved) -> Solved | None:
        """For one held by a limit, beside pressures at which no pinch is met because the top stage
        idles. With the high pressure clear of the pinch, those can be searched too."""
        clear = dict(self._owned(self._clear_of(self.search.seed(lowest))))
        given = {c: f.with_values(pressure=math.exp(clear[f])) for c, f in self.floored.items()}
        with suppress(InfeasibleError, ConvergenceError):
            other = Search(system_of(self.wiring.replaced(given))).best(is_quick=True)
            if score(other) > score(lowest):
                return best_from(self.search.system, other)
        return None


def _a_little_higher(pinched: System, lowest: Solved, inlets: dict[int, int]) -> Solved | None:
    """With these pressures, by the pinches that they replace, raised and the free ones held."""
    x = lowest.solution.values
    system = pinched.with_values({index: x[p] for index, p in pinched.free.items()})
    with suppress(Unsolved, IllPosed, InfeasibleError, StateError):
        for index, p in inlets.items():
            system = system.pinned(index, p, x[p] * math.exp(_PROBE))
        return system.solve_near(lowest.solution, CLOSELY, is_same_root=True)
    return None


def _may_ease(search: Search, higher: Position, refused: Solved) -> bool:
    """Below the critical point a higher pressure seldom helps, so one trial precedes a search."""
    margin = min(one.margin for _, one in refused.limits)
    trial = search.attempt(higher, Grade.ROUGH)
    return trial.has_failed or trial.margin > _LITTLE_EASED * margin
