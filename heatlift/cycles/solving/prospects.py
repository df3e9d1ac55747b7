"""Which other compressors would be selected at other values of a design's best pressures."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import pairwise
from typing import NamedTuple

from heatlift.components.compressor import Compressor
from heatlift.components.selecting import stage_of
from heatlift.cycles.solving.best_pressures import Search
from heatlift.cycles.solving.ranges import likely_range
from heatlift.cycles.solving.solved import Solved, score
from heatlift.cycles.solving.system import System
from heatlift.cycles.wiring import Wiring
from heatlift.errors import HeatliftError
from heatlift.machines.compressor_type import MOTOR_EFFICIENCY
from heatlift.machines.selection import AUTO, Selection, Stage, select
from heatlift.solver.trials import Grade

_STEPS = 6  # of the scan, over a pressure's likely range
_LEAST_HALVINGS, _MOST_HALVINGS = 2, 5  # of a step: always, and where the selection changes

Choice = dict[str, tuple[Selection, Stage]]  # by the name of the compressor


def rated_by_type(wiring: Wiring) -> dict[str, Compressor]:
    """By name, the compressors whose selection is open and changes the COP."""
    return {
        part.name: part
        for part in wiring.components
        if isinstance(part, Compressor) and part.has_efficiency_of_type and not part.is_built
    }


class _Sample(NamedTuple):
    """What of a trial hardly depends on the efficiency of its typed compressors."""

    stages: dict[str, Stage]
    other_heat: float  # than from their work
    other_power: float
    margin: float  # to the limits of the case

    def halfway_to(self, other: "_Sample") -> "_Sample":
        stages = {name: one.halfway_to(other.stages[name]) for name, one in self.stages.items()}
        return _Sample(stages, *((a + b) / 2 for a, b in zip(self[1:], other[1:], strict=True)))


class Prospect(NamedTuple):
    """The machines that suit one set of pressures, and an estimate of the COP with them."""

    is_buildable: bool
    cop: float
    choice: Choice
    outline: tuple[object, ...]  # the same wherever one search would do, so without the sizes
    sample: _Sample


class Survey:
    """Rough trials along each free pressure of a solved design, interpolated in between."""

    def __init__(self, solved: Solved) -> None:
        self.solved, self.parts = solved, rated_by_type(solved.wiring)
        self.here = self._prospect(self._sample(solved, margin=0.0))
        self.rank = self.here.is_buildable, score(solved)

    def prospects(self) -> list[Prospect]:
        """The best of each other outline: those that can be built first, then the higher COP."""
        unkept = {name: part.with_values(kept_within=None) for name, part in self.parts.items()}
        system, found = System.of(self.solved.wiring.with_named(unkept)), []
        for axis in range(len(system.free)):
            with suppress(HeatliftError):  # the answer in hand stands
                for low, high in pairwise(self._line(Search(system), axis)):
                    found += [low, high, *self._between(low, high)]
        best = {self.here.outline: self.here}
        for prospect in sorted(found, key=lambda one: one[:2], reverse=True):
            if prospect.sample.margin >= 0:
                best.setdefault(prospect.outline, prospect)
        return list(best.values())[1:]

    def _line(self, search: Search, axis: int) -> list[Prospect]:
        """Outwards from the answer, in shorter strides where a trial fails."""
        through = search.seed(self.solved)
        low, high = likely_range(search.guesses, list(search.free.values())[axis])
        step, found = (high - low) / _STEPS, {through[axis]: self.here}
        for stride, end in ((-step, low), (step, high)):
            z = through[axis]
            while abs(stride) > step / 3 > 0 and (end - z) / stride > 0.5 + 1e-9:
                point = (*through[:axis], z + stride, *through[axis + 1 :])
                trial = search.attempt(point, Grade.ROUGH)
                if point in search.sound and trial.score > 0:
                    z += stride
                    found[z] = self._prospect(self._sample(search.sound[point], trial.margin))
                else:
                    stride, end = stride / 2, z + 0.75 * stride
        return [found[z] for z in sorted(found)]

    def _between(self, low: Prospect, high: Prospect, halvings: int = 0) -> Iterator[Prospect]:
        allowed = sum(one.sample.margin >= 0 for one in (low, high))
        is_even = allowed == 2 and low.outline == high.outline
        if allowed and halvings < (_LEAST_HALVINGS if is_even else _MOST_HALVINGS):
            yield (middle := self._prospect(low.sample.halfway_to(high.sample)))
            yield from self._between(low, middle, halvings + 1)
            yield from self._between(middle, high, halvings + 1)

    def _sample(self, solved: Solved, margin: float) -> _Sample:
        stages, heat, power = {}, solved.heat, 0.0
        for part, flows, exchange in solved.parts():
            if part.name in self.parts:
                stages[part.name] = stage_of(self.parts[part.name], flows)
                heat -= exchange.work - exchange.heat_lost
            else:
                power += exchange.electricity
        return _Sample(stages, heat, power, margin)

    def _prospect(self, sample: _Sample) -> Prospect:
        choice, heat, power = {}, sample.other_heat, sample.other_power
        for name, stage in sample.stages.items():
            part = self.parts[name]
            selection = select(stage, part.type or AUTO)
            choice[name] = selection, stage
            efficiency = selection.efficiency_at(stage) / MOTOR_EFFICIENCY
            efficiency = part.adjusted(efficiency, stage.suction_pressure, stage.discharge_pressure)
            rise = stage.isentropic_power / efficiency * (1 - part.heat_loss)
            heat += rise
            power += part.electricity(rise)
        can_do = [not selection.shortfall(stage) for selection, stage in choice.values()]
        outline = (*can_do, *(selection.arrangement for selection, _ in choice.values()))
        return Prospect(all(can_do), heat / power, choice, outline, sample)
