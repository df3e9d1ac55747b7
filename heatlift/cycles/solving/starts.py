"""Starting values from the physics. Each kind is worked out only if the solver asks for it."""

from collections.abc import Callable, Sequence
from contextlib import suppress

import numpy as np

from heatlift.caching import cached_property
from heatlift.components.equations import chosen_for_best_cop
from heatlift.components.roles import Role
from heatlift.cycles.solving.assembly import Assembly
from heatlift.cycles.solving.secondary_guesses import guess_temperatures
from heatlift.cycles.solving.state_guesses import StateGuesses
from heatlift.errors import StateError
from heatlift.fluids.extended import (
    is_gas,
    saturation_pressure,
    saturation_temperature,
)
from heatlift.solver.problem import Lookup
from heatlift.solver.system import Start

ENTHALPY_SCALE = 2e5
_GAS_RATIO = 3.0
_GUESSED = 1e-3  # the tolerance of a blend's flashes


class _OnDemand(dict[int, float]):
    def __init__(self, compute: Callable[[int], float]) -> None:
        self.compute = compute

    def __missing__(self, variable: int) -> float:
        self[variable] = self.compute(variable)
        return self[variable]


def start_from(assembly: Assembly, values: Lookup) -> Start:
    first, shape = 2 * assembly.count, assembly.shape

    def scale(variable: int) -> float:
        if variable < first:
            return 0.0 if variable < assembly.count else ENTHALPY_SCALE
        circuit = shape.circuits[shape.flows.index(variable - first)]
        runs = next(one for one in shape.runs if shape.circuits[one[0]] == circuit)
        return max([abs(values[first + shape.flows[stream]]) for stream in runs]) or 1.0

    return Start(values, _OnDemand(scale))


class Guesses:
    """Sources and sinks give saturation temperatures, and so the outer pressure levels. The
    levels between are interpolated."""

    def __init__(self, assembly: Assembly, chosen: dict[int, float] | None = None) -> None:
        self.assembly, self.chosen = assembly, chosen or {}
        self.working = assembly.working
        self.given = self._given_pressures()
        self._pressures = dict(self.given)
        for terminal in assembly.terminals:
            if assembly.circuit_of(terminal) not in self.working:
                guess_temperatures(assembly, terminal, self.given)
        coldest = min([s.T_guess for s in assembly.streams if s.T_guess], default=0.0)
        self.gases = {one for one in self.working if is_gas(assembly.fluids[one], coldest)}
        self.hints: dict[int, float] = {}
        for component in assembly.wiring.components:
            ports = assembly.ports[component]
            for port, T in component.guess_saturation(ports):
                self.hints[assembly.levels[ports[port].p]] = T

    def start(self) -> Start:
        """A blend's compositions are those that the guessed flows and pressures give."""
        species = self.assembly.species
        if species is None:
            return self._start(())
        position = species.named
        for is_last in (False, False, True):
            species.move_to(position, _GUESSED)
            self.given = self._given_pressures()
            self._pressures = dict(self.given)
            start = self._start(position.tolist())
            if not is_last:
                position = species.balanced(start.values)
        return start

    def _start(self, compositions: Sequence[float]) -> Start:
        count, states = self.assembly.count, StateGuesses(self.assembly, self.pressure, self.gases)

        def value(variable: int) -> float:
            if variable < count:
                return self.pressure(variable)
            if variable < 2 * count:
                return states.enthalpy(variable)
            return [*states.flows, *compositions][variable - 2 * count]

        return start_from(self.assembly, _OnDemand(value))

    def pressure(self, stream: int) -> float:
        level = self.assembly.levels[stream]
        if level not in self._pressures:
            self._pressures[level] = self._level_pressure(level)
        return self._pressures[level]

    @cached_property
    def saturation_temperatures(self) -> dict[int, float]:
        """Of the refrigerants' levels. Interpolating 1/T gives about equal pressure ratios."""
        assembly, circuits = self.assembly, self.assembly.shape.circuits
        boiling = self.working - self.gases
        levels = [level for level in dict.fromkeys(assembly.levels) if circuits[level] in boiling]
        rows = {level: row for row, level in enumerate(levels)}
        matrix, known = np.eye(len(levels)) * 1e-9, np.full(len(levels), 1e-9 / 300)
        for component, at in zip(
            assembly.wiring.components, assembly.shape.streams_at, strict=True
        ):
            for a, b, weight in component.pressure_ties():
                if a in at and b in at:
                    i, j = rows.get(assembly.levels[at[a]]), rows.get(assembly.levels[at[b]])
                    if i is not None and j is not None and i != j:
                        for one, other in ((i, j), (j, i)):
                            matrix[one, one] += weight
                            matrix[one, other] -= weight
        temperatures = dict(self.hints)
        for level in self.given.keys() & rows.keys():
            with suppress(StateError):
                fluid = assembly.streams[level].fluid
                temperatures[level] = saturation_temperature(fluid, self.given[level], 1)
        for level in temperatures.keys() & rows.keys():
            row = rows[level]
            matrix[row], matrix[row, row], known[row] = 0.0, 1.0, 1 / temperatures[level]
        found = dict(zip(levels, (1 / np.linalg.solve(matrix, known)).tolist(), strict=True))
        ceilings = self.ceilings()
        for level in ceilings.keys() & found.keys() - temperatures.keys():
            floor = min(T for other, T in found.items() if circuits[other] == circuits[level])
            if found[level] > floor:
                found[level] = min(found[level], max((floor + ceilings[level]) / 2, floor + 1))
        return found

    def ceilings(self, *, is_sure: bool = False) -> dict[int, float]:
        """The highest saturation temperature of each level at which liquid has to flash or boil.
        With `is_sure`, only what holds however warm that liquid turns out to be."""
        assembly, liquids, found = self.assembly, {}, {}
        for component in () if is_sure else assembly.wiring.components:
            if (T := component.guess_liquid(assembly.ports[component])) is not None:
                liquids[assembly.circuit_of(component)] = T
        for component in assembly.wiring.components:
            circuit = assembly.circuit_of(component)
            if (critical := assembly.fluids[circuit].critical) is not None:
                for port, T in component.guess_ceiling(liquids.get(circuit, np.inf), critical.T):
                    found[assembly.levels[assembly.ports[component][port].p]] = T
        return found

    def _given_pressures(self) -> dict[int, float]:
        assembly = self.assembly
        given = {assembly.levels[stream]: p for stream, p in self.chosen.items()}
        for equation in assembly.equations:
            if equation.inputs or (target := equation.target) is None or target >= assembly.count:
                continue
            if equation.function is not chosen_for_best_cop:
                try:
                    given[assembly.levels[target]] = equation.function()
                except StateError:
                    continue
        return given

    def _level_pressure(self, level: int) -> float:
        assembly, circuits = self.assembly, self.assembly.shape.circuits
        if circuits[level] in self.working - self.gases:
            fluid = assembly.streams[level].fluid
            T = self.hints.get(level) or self.saturation_temperatures[level]
            return saturation_pressure(fluid, max(T, fluid.limits.T_min + 1), 1)
        for other, p in self.given.items():
            if circuits[other] == circuits[level]:
                return p * _GAS_RATIO ** (self._height(level) - self._height(other))
        return 1e5

    def _height(self, level: int) -> float:
        """0 at a first stage's suction, 1 at the last one's discharge, and a half between."""
        assembly = self.assembly
        stages = [ports for part, ports in assembly.ports.items() if part.has(Role.COMPRESSOR)]
        draws, delivers = (
            any(assembly.levels[ports[end].p] == level for ports in stages)
            for end in ("inlet", "outlet")
        )
        return (1 + delivers - draws) / 2
