"""Enthalpies and flows to start from, once the pressures have been guessed."""

from collections.abc import Callable
from contextlib import suppress

import numpy as np

from heatlift.caching import cached_property
from heatlift.components.base import Component
from heatlift.components.equations import Equation, StreamVariables, unchanged
from heatlift.components.roles import Role
from heatlift.components.specifications import FACING
from heatlift.cycles.solving.assembly import Assembly
from heatlift.errors import StateError
from heatlift.fluids.extended import saturated_enthalpy

_GAS_APPROACH = 10.0  # K
_PER_JOULE = 1e-7  # the weight of an energy balance, beside 1 for a mass balance


class StateGuesses:
    """Enthalpies follow downstream from the outlets whose phase is known, and flows from the
    balances. `gases` are the circuits in which nothing condenses."""

    def __init__(
        self, assembly: Assembly, pressure: Callable[[int], float], gases: set[int]
    ) -> None:
        self.assembly, self.pressure, self.gases = assembly, pressure, gases

    @cached_property
    def defining(self) -> dict[int, Equation]:
        """Of two equations for one variable, the one with fewer inputs needs fewer guesses."""
        found: dict[int, Equation] = {}
        for equation in self.assembly.equations:
            if (target := equation.target) is not None:
                other = found.setdefault(target, equation)
                if len(equation.inputs) <= len(other.inputs):
                    found[target] = equation
        return found

    def enthalpy(self, variable: int) -> float:
        """That of a source or sink, part way along, needs no other."""
        stream = self.assembly.streams[variable - self.assembly.count]
        if stream.T_guess and variable not in self.defining:
            with suppress(StateError):
                return self._enthalpy_at(stream, stream.T_guess)
        return self.enthalpies[variable]

    @cached_property
    def enthalpies(self) -> dict[int, float]:
        assembly, count, defining = self.assembly, self.assembly.count, self.defining
        values = dict(enumerate(map(self.pressure, range(count))))
        values.update({stream.m: 1.0 for stream in assembly.streams})  # streams mix in equal parts
        used: dict[int, list[float | None]] = {}

        def evaluate(variable: int) -> None:
            if (equation := defining.get(variable)) is None:
                return
            inputs = list(map(values.get, equation.inputs))
            if None not in inputs and used.get(variable) != inputs:
                used[variable] = inputs
                try:
                    values[variable] = equation.function(*inputs)
                except (StateError, ArithmeticError):
                    return

        seeds = []
        for stream, (start, outlet, _, _) in zip(
            assembly.streams, assembly.wiring.connections, strict=True
        ):
            producer = assembly.wiring.components[start]
            quality = producer.leaves_as.get(outlet)
            try:
                if T := stream.T_guess or self._gas_temperature(stream, producer, outlet):
                    values[stream.h] = self._enthalpy_at(stream, T)
                elif quality is not None:
                    values[stream.h] = saturated_enthalpy(stream.fluid, values[stream.p], quality)
            except StateError:
                pass
            if stream.T_guess is not None or producer.has(Role.TERMINAL):
                evaluate(stream.h)
            seeds += [stream.p] if stream.h in values else []
        before = {
            after: s for s in range(count - 1, -1, -1) for after in assembly.shape.next_streams[s]
        }
        order = assembly.shape.downstream(*seeds)
        for number in 2 * [*order, *(set(range(count)) - set(order))]:
            if (h := count + number) in defining:
                evaluate(h)
            elif number not in seeds and before[number] + count in values:
                values[h] = values[before[number] + count]
            if h not in values:
                values[h] = self._any_enthalpy(assembly.streams[number], values)
        for equation in assembly.equations:  # an alias may have been stated against the flow
            if equation.function is unchanged and equation.target is not None:
                values[equation.target] = values.get(equation.inputs[0], 1.0)
        return values

    def _gas_temperature(
        self, stream: StreamVariables, producer: Component, outlet: str
    ) -> float | None:
        """A stream that cannot condense leaves an exchanger near the source or sink that enters."""
        facing, critical = (
            self.assembly.ports[producer].get(FACING.get(outlet, "")),
            stream.fluid.critical,
        )
        if facing is None or facing.T_guess is None:
            return None
        T = facing.T_guess + (_GAS_APPROACH if outlet == "hot_outlet" else -_GAS_APPROACH)
        is_supercritical = critical and critical.T < T and outlet not in producer.leaves_as
        return (
            T if is_supercritical or self.assembly.shape.circuits[stream.p] in self.gases else None
        )

    def _enthalpy_at(self, stream: StreamVariables, T: float) -> float:
        return stream.fluid.pT(self.pressure(stream.p), max(T, stream.fluid.limits.T_min)).h

    def _any_enthalpy(self, stream: StreamVariables, values: dict[int, float]) -> float:
        upstream = (
            s for s in self.assembly.streams if stream.p in self.assembly.shape.next_streams[s.p]
        )
        with suppress(StopIteration):
            return next(values[s.h] for s in upstream if s.h in values)
        with suppress(StateError):
            if self.assembly.shape.circuits[stream.p] in self.gases:
                return self._enthalpy_at(stream, 300.0)
            return saturated_enthalpy(stream.fluid, values[stream.p], 1)
        return 3e5

    @cached_property
    def flows(self) -> list[float]:
        """Least squares over every equation that is linear in the flows, at the guessed states."""
        rows = []
        first = 2 * self.assembly.count
        for equation in self.assembly.equations:
            if max(equation.target or 0, 0, *equation.inputs) < first:  # it names no flow
                continue
            with suppress(StateError, ArithmeticError):
                if (row := self._row(equation)) is not None:
                    rows.append(row)
        if not rows:
            return [1.0] * (max(self.assembly.shape.flows) + 1)
        table = np.array(rows)
        return self._no_flow_idle(np.abs(np.linalg.lstsq(table[:, :-1], -table[:, -1])[0]).tolist())

    def _row(self, equation: Equation) -> list[float] | None:
        """Its factor on each flow and its constant, weighted by how sure they are."""
        name, function, inputs, target, linear_in, _ = equation
        first = 2 * self.assembly.count
        flows = {v for v in inputs if v >= first}
        gives_flow = target is not None and target >= first
        row = [0.0] * (len(self.assembly.ranks) - first + 1)

        def alone(flow: int | None) -> float:
            return function(
                *[self.enthalpies[v] if v < first else float(v == flow) for v in inputs]
            )

        if flows <= set(linear_in):
            offset = row[-1] = alone(None)
        elif name == "energy" and target is not None and self.defining[target] is not equation:
            offset = self.enthalpies[target]  # streams mix to an enthalpy that is asked for
        else:
            return None
        for flow in flows:
            row[flow - first] = alone(flow) - offset
        if gives_flow:
            row[(target or 0) - first] -= 1
        # Guessed enthalpies make an energy balance unsure, the more so the less they differ.
        weight = _PER_JOULE if name == "energy" else 1 / (max(map(abs, row[:-1])) or 1.0)
        return [weight * factor for factor in row]

    def _no_flow_idle(self, flows: list[float]) -> list[float]:
        shape, largest = self.assembly.shape, dict.fromkeys(self.assembly.fluids, 0.0)
        circuit_of = dict(zip(shape.flows, shape.circuits, strict=True))
        for number, flow in enumerate(flows):
            largest[circuit_of[number]] = max(largest[circuit_of[number]], flow)
        return [max(flow, 0.01 * largest[circuit_of[k]]) or 1.0 for k, flow in enumerate(flows)]
