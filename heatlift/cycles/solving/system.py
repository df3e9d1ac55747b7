"""A wiring's equations, with the plan by which they are solved."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from functools import lru_cache
from typing import Any, NamedTuple

from heatlift.components.condenser import SelfWarming
from heatlift.components.equations import Variable, chosen_for_best_cop
from heatlift.cycles.solving import diagnosis, shortcuts
from heatlift.cycles.solving.assembly import Assembly
from heatlift.cycles.solving.settling import SLOPES, settle
from heatlift.cycles.solving.solved import Solved
from heatlift.cycles.solving.starts import ENTHALPY_SCALE, start_from
from heatlift.cycles.wiring import Wiring
from heatlift.errors import InfeasibleError, StateError
from heatlift.solver.newton import TOLERANCE
from heatlift.solver.problem import Function, Undefined, Unsolved
from heatlift.solver.structure import IllPosed, PatternKey, Plan, analyse, untorn
from heatlift.solver.system import Solution, Start, sharpen, solve

_PINCH_SLOPE = 55.0  # K; as a dew point rises with the log of its pressure, by Trouton's rule
_SAME_ROOT = 0.01  # as Newton scales its variables


class System(NamedTuple):
    """An assembly's equations, of which some may have been replaced by given values."""

    assembly: Assembly
    patterns: tuple[PatternKey, ...]
    functions: Sequence[Function]
    plan: Plan

    @classmethod
    def of(cls, wiring: Wiring) -> "System":
        assembly = Assembly(wiring)
        patterns = assembly.patterns
        try:
            plan = analyse(patterns, assembly.ranks)
        except IllPosed as fault:
            raise diagnosis.ill_posed(assembly, fault) from None
        return cls(assembly, patterns, [equation.function for equation in assembly.equations], plan)

    def with_streams(self, wiring: Wiring) -> "System | None":
        """As `Assembly.with_streams`."""
        if (assembly := self.assembly.with_streams(wiring)) is None:
            return None
        return System(assembly, self.patterns, [e.function for e in assembly.equations], self.plan)

    @property
    def free(self) -> dict[int, Variable]:
        """The pressures that are left to be the best, by their equations."""
        if chosen_for_best_cop not in self.functions:
            return {}
        return {
            index: self.patterns[index][1] or 0
            for index, function in enumerate(self.functions)
            if function is chosen_for_best_cop
        }

    def with_values(self, values: Mapping[int, float]) -> "System":
        """These equations, which have no inputs, give these values."""
        functions = list(self.functions)
        for index, value in values.items():
            functions[index] = value.__float__
        return System(self.assembly, self.patterns, functions, self.plan)

    def pinned(self, index: int, variable: Variable, value: float) -> "System":
        """One equation gives way to a value of any variable. Raises `IllPosed` if it cannot."""
        patterns = (
            *self.patterns[:index],
            ((), variable, (), False, False),
            *self.patterns[index + 1 :],
        )
        plan = analyse(patterns, self.assembly.ranks)
        return self._replace(patterns=patterns, plan=plan).with_values({index: value})

    def solve(self, start: Start, *, is_quick: bool = True, tolerance: float = TOLERANCE) -> Solved:
        """Raises `Unsolved`, and leaves the limits unchecked."""

        def attempt(system: System) -> Solution:
            slopes = system._likely_slopes(start)
            return system._solve(system.plan, start, slopes, is_quick, tolerance)

        solution = None
        if is_quick and self.assembly.shortcuts:
            likely = shortcuts.likely_assumptions(self.assembly, start.values)
            try:
                solution = self._by_shortcuts(likely, attempt)
            except Unsolved as failure:
                if failure.equations:  # else a shortcut itself may have no value
                    raise
        return self._past_hot_root(Solved(self.assembly, solution or attempt(self)), tolerance)

    def solve_near(
        self, near: Solution, tolerance: float = TOLERANCE, *, is_same_root: bool = False
    ) -> Solved:
        """The warm start: plain Newton from a solution of any equations on the same graph, with
        its slopes if the plan is the same. Raises `Unsolved`, and leaves the limits unchecked.
        With `is_same_root`, the start is so close that no other root is looked for."""
        solved = self._from(near, tolerance)
        return solved if is_same_root else self._past_hot_root(solved, tolerance)

    def assuming(self, assumptions: frozenset[str]) -> "System":
        """With their shortcuts."""
        if not assumptions:
            return self
        simpler = shortcuts.shortened(self.assembly, self.patterns, self.functions, assumptions)
        return System(self.assembly, *simpler) if simpler else self

    def _by_shortcuts(
        self, assumptions: frozenset[str], attempt: Callable[["System"], Solution]
    ) -> Solution | None:
        """None once every assumption has proved wrong."""
        while (simpler := self.assuming(assumptions)) is not self:
            solution = attempt(simpler)
            broken = shortcuts.broken_assumptions(self.assembly, assumptions, solution.values)
            if not broken:
                return solution
            assumptions -= broken
        return None

    def _likely_slopes(self, start: Start) -> dict[int, float]:
        """Of each block that finds a condenser's pressure alone, where that has a dew point."""
        assembly, slopes = self.assembly, {}
        for number, block in enumerate(self.plan.blocks):
            if block.unsized:
                number, block = number + len(self.plan.blocks), block.unsized.block
            tears, _, residuals, _ = block
            is_lone = len(tears) == 1 and tears[0] < assembly.count
            if is_lone and residuals[0].equation in assembly.sink_pinches:
                critical = assembly.streams[tears[0]].fluid.critical
                if critical and start.values[tears[0]] < 0.9 * critical.p:
                    slopes[number] = _PINCH_SLOPE
        return slopes

    def _past_hot_root(self, solved: Solved, tolerance: float) -> Solved:
        """Liquid leaves no warmer than it must, so its floor is approached from what was asked.
        That mostly leads back to the same root, which rough solves are enough to show."""
        x, asked = solved.solution.values, {}
        for index in self.assembly.self_warming:
            function = self.functions[index]
            inputs = [x[variable] for variable in self.assembly.equations[index].inputs]
            if isinstance(function, SelfWarming) and function.holds(*inputs):
                asked[index] = function.without_floor
        if asked:
            with suppress(Unsolved, InfeasibleError, StateError):
                functions = [asked.get(*pair) for pair in enumerate(self.functions)]
                rough = max(tolerance, _SAME_ROOT / 10)
                before = self.assembly.last_as_asked or solved.solution
                as_asked = self._replace(functions=functions)._from(before, rough).solution
                self.assembly.last_as_asked = as_asked
                cooler = self._from(solved.solution._replace(values=as_asked.values), rough)
                outlets = [self.patterns[index][1] or 0 for index in asked]
                if (
                    min(cooler.solution.values[h] - x[h] for h in outlets)
                    < -ENTHALPY_SCALE * _SAME_ROOT
                ):
                    cooler = self._from(cooler.solution, tolerance)
                    return solved if cooler.refusal() else cooler
        return solved

    def _from(self, near: Solution, tolerance: float) -> Solved:
        start = start_from(self.assembly, near.values)

        def by_plan(system: System, plan: Plan) -> Solution:
            slopes = near.slopes
            if not (near.plan is plan or near.plan == plan):
                slopes = {SLOPES: slopes[SLOPES]} if SLOPES in slopes else {}
            return system._solve(plan, start, slopes, True, tolerance)

        def attempt(system: System) -> Solution:
            try:
                return by_plan(system, system.plan)
            except Unsolved as failure:
                if not failure.is_at_start:
                    raise
            return by_plan(system, _without_poles(system.plan))

        solution = self._by_shortcuts(near.plan.assumptions, attempt) or attempt(self)
        return Solved(self.assembly, solution)

    def closed(self, solved: Solved) -> Solved:
        """With its balances closed to rounding, where a steep equation has left them open."""
        if solved.is_closed or solved.refusal():
            return solved
        solution = solved.solution
        if solution.plan != self.plan:
            solution = solution._replace(plan=self.plan, slopes={})
        try:
            start = start_from(self.assembly, solution.values)
            compositions = solution.values[len(self.assembly.ranks) :]
            if self.assembly.species:
                self.assembly.species.move_to(compositions)
            solution = sharpen(solution, self.functions, start)
            solution.values.extend(compositions)
            sharper = Solved(self.assembly, solution)
        except (Undefined, InfeasibleError):
            return solved
        return sharper if sharper.imbalance < solved.imbalance and not sharper.refusal() else solved

    def _solve(
        self,
        plan: Plan,
        start: Start,
        slopes: dict[int, Any] | None,
        is_quick: bool,
        tolerance: float,
    ) -> Solution:
        assembly, functions = self.assembly, self.functions

        def one_pass(last: Solution | None, within: float) -> Solution:
            if last is None:
                return solve(plan, functions, start, slopes, is_quick=is_quick, tolerance=within)
            warm = Start(last.values, start.scales)
            return solve(plan, functions, warm, last.slopes, is_quick=True, tolerance=within)

        if assembly.species is None:
            return one_pass(None, tolerance)
        position = assembly.species.position_in(start.values)
        return settle(assembly.species, position, one_pass, tolerance, SLOPES in (slopes or ()))


@lru_cache(maxsize=64)
def _without_poles(plan: Plan) -> Plan:
    """A flow that is found from an energy balance swings wildly when an inlet has just moved."""
    return plan._replace(blocks=tuple(untorn(b) if len(b.tears) > 1 else b for b in plan.blocks))
