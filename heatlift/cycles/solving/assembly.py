"""From a wiring to a system of equations.

With n streams, variables 0 to n-1 are their pressures and the next n their enthalpies. The rest
are mass flows, one for each run of streams in series.
"""

from functools import lru_cache
from typing import TYPE_CHECKING

from heatlift.components.base import Component, Element
from heatlift.components.condenser import SelfWarming
from heatlift.components.equations import (
    Equation,
    Ports,
    StreamVariables,
    constant,
    mass_balance,
    unchanged,
)
from heatlift.components.exchanger import Exchanger
from heatlift.components.roles import Role
from heatlift.components.shortcut import Shortcut, WithShortcut
from heatlift.components.terminals import Terminal
from heatlift.cycles.rules import Total
from heatlift.cycles.wiring import Wiring
from heatlift.errors import InputError
from heatlift.fluids import Fluid
from heatlift.fluids.memo import MemoModel
from heatlift.fluids.model import PropertyModel
from heatlift.fluids.tabled import TabledLiquid
from heatlift.solver.problem import Lookup
from heatlift.solver.structure import PatternKey, Plan, group

if TYPE_CHECKING:
    from heatlift.cycles.solving.species import Species
    from heatlift.solver.system import Solution

DEFAULT_HEAT = 1000.0
SIZES = {"mass_flow", "volume_flow", "curve", "swept_flow", "heat", "power", "ua", "speed"}
_grouped = lru_cache(maxsize=128)(group)


class Assembly:
    last_as_asked: "Solution | None" = None  # with no floor on its liquid, for the next such solve

    def __init__(self, wiring: Wiring) -> None:
        self.wiring = wiring
        self.shape = shape = wiring.shape()
        self.count = count = len(wiring.connections)
        components = wiring.components
        self.terminals = [c for c in components if isinstance(c, Terminal)]
        self.fluids = fluids = self._fluids()
        self.streams: list[StreamVariables] = []
        streams, flows = self.streams, shape.flows
        for p, circuit in enumerate(shape.circuits):
            streams.append(StreamVariables(fluids[circuit], 2 * count + flows[p], p, count + p))
        self.species = self._species() if self.shape.having(Role.VESSEL) else None
        for number, blend in self.species.blend_of.items() if self.species else ():
            streams[number].fluid = blend
        self.ports: dict[Element, Ports] = {}
        for index, at in enumerate(shape.streams_at):
            self.ports[components[index]] = {port: streams[p] for port, p in at.items()}
        self.working, self.ranks = shape.working, shape.ranks
        for p, connection in enumerate(wiring.connections):
            streams[p].consumer = consumer = components[connection.end]
            streams[p].consumer_ports = self.ports[consumer]
        for rule, tapped in wiring.rules:
            self.ports[rule] = {str(k): streams[stream] for k, stream in enumerate(tapped)}
        self.equations: list[Equation] = []
        self.owners: list[Element] = []
        self._state_equations()
        for stream in streams:  # or a ring of references would outlive the solve
            del stream.consumer_ports
        self.levels = self._find_levels()
        # Equations that the solve treats apart, by their places.
        self.sink_pinches: list[int] = []
        self.self_warming: list[int] = []
        self.shortcuts: dict[int, Shortcut] = {}
        self.shortened: dict[frozenset[str], tuple[tuple[PatternKey, ...], Plan] | None] = {}
        patterns = []
        for index, equation in enumerate(self.equations):
            patterns.append(pattern_of(equation))
            if type(equation) is WithShortcut:
                self.shortcuts[index] = equation.shortcut
            if equation.name == "pinch" and self.owners[index].has(Role.HEATS_SINK):
                self.sink_pinches.append(index)
            elif type(equation.function) is SelfWarming:
                self.self_warming.append(index)
        self.patterns: tuple[PatternKey, ...] = tuple(patterns)

    def with_streams(self, wiring: Wiring) -> "Assembly | None":
        """For a wiring that differs from its own in the numbers of sources and sinks alone, as
        along a sweep; else None. The other equations are shared, and the states found so far."""
        if self.species or wiring[1:4] != self.wiring[1:4]:
            return None
        other = object.__new__(Assembly)
        other.__dict__ = self.__dict__ | {"wiring": wiring, "equations": [*self.equations]}
        for old, new in zip(self.wiring.components, wiring.components, strict=True):
            if old is not new and not other._restate(old, new):
                return None
        for fluid in self.fluids.values():
            fluid.trim()
        return other

    def _restate(self, old: Component, new: Component) -> bool:
        if not (isinstance(old, Terminal) and type(new) is type(old)):
            return False
        if new.medium is not old.medium and new.medium != old.medium:
            return False
        stated = [*new.equations(self.ports[old]), self._return_pressure(new, self.ports[old])]
        owners, equations, count = [*self.owners], self.equations, self.owners.count(old)
        for equation in stated[:count]:
            was = equations[index := owners.index(old)]
            if equation.name != was.name or pattern_of(equation) != self.patterns[index]:
                return False
            equations[index], owners[index] = equation, new
        self.terminals = [new if one is old else one for one in self.terminals]
        self.ports, self.owners = self.ports.copy(), owners
        self.ports[new] = self.ports.pop(old)
        return len(stated) - 1 <= count <= len(stated)

    def circuit_of(self, component: Component) -> int:
        return self.shape.circuits[self.ports[component][component.passages[0].inlets[0]].p]

    def _add(self, owner: Element, *equations: Equation) -> None:
        self.equations += equations
        self.owners += [owner] * len(equations)

    def _state_equations(self) -> None:
        for element, ports in self.ports.items():
            self._add(element, *element.equations(ports))
        for index, way in self.shape.junctions:
            ports = self.ports[component := self.wiring.components[index]]
            inlets, outlets = ([ports[port] for port in side] for side in (way.inlets, way.outlets))
            self._add(component, mass_balance(inlets, outlets))
        if SIZES.isdisjoint([equation.name for equation in self.equations]):
            self._assume_size()

    def _assume_size(self) -> None:
        components = self.wiring.components
        alone = [c for c in components if c.has(Role.HEATS_SINK) and len(self.ports[c]) == 2]
        if any(terminal.has(Role.SINK) for terminal in self.terminals):
            alone = []  # their heat is lost
        if self.terminals and not alone:
            raise InputError(
                "nothing gives the machine its size. Give one of mass_flow or heat here or at the "
                'other stream, or the compressor\'s power. For a COP alone, heat = "1 kW" will do.',
                max(self.terminals, key=lambda terminal: terminal.warms).name,
                code="missing-value",
            )
        if alone and any(component.has(Role.MACHINE) for component in components):
            ends = [self.ports[c][port] for c in alone for port in ("hot_inlet", "hot_outlet")]
            total = Total(name="cycle", heat=DEFAULT_HEAT)
            self._add(total, next(total.equations({str(k): end for k, end in enumerate(ends)})))

    def _find_levels(self) -> list[int]:
        """For each stream, the first one from which only pressure drops part it. Of a blend's,
        it is the first with the named composition, if any has that."""
        pairs, fixed, count = [], [], self.count
        for equation in self.equations:
            if (target := equation.target) is not None and target < count:
                if equation.name != "pressure level":
                    fixed.append(target)
                if equation.name == "pressure level" or equation.function is unchanged:
                    pairs.append((equation.inputs[0], target))
        levels = _grouped(count, tuple(pairs))
        if self.species:
            named = (s for s in reversed(range(self.count)) if s not in self.species.blend_of)
            first = {levels[stream]: stream for stream in named}
            levels = [first.get(level, level) for level in levels]
        for terminal in self.terminals:
            supply, back = self.ports[terminal]["supply"], self.ports[terminal]["return"]
            if levels[supply.p] != levels[back.p] and not self._is_lifted_by_a_set_rise(terminal):
                self._add(terminal, self._return_pressure(terminal, self.ports[terminal]))
                fixed.append(back.p)
        given = {levels[stream] for stream in fixed}
        for stream in self.streams:
            stream.is_pressure_given = levels[stream.p] in given
        return levels

    def _return_pressure(self, terminal: Terminal, ports: Ports) -> Equation:
        return constant("return pressure", ports["return"].p, terminal.supply_pressure)

    def _is_lifted_by_a_set_rise(self, terminal: Terminal) -> bool:
        """Then the stream returns at whatever pressure is left, unless a valve takes the rest."""
        circuit = self.circuit_of(terminal)
        members = [c for c in self.wiring.components if self.circuit_of(c) == circuit]
        changers = [c for c in members if c.has(Role.MACHINE | Role.VALVE)]
        return all(getattr(c, "pressure_rise", None) is not None for c in changers)

    def _fluids(self) -> dict[int, MemoModel]:
        wiring, circuits = self.wiring, self.shape.circuits
        named: list[tuple[int, Fluid | PropertyModel]] = [*wiring.fluids.items()]
        for index in self.shape.having(Role.TERMINAL):
            if isinstance(component := wiring.components[index], Terminal):
                named.append((self.shape.streams_at[index]["supply"], component.medium))
        found: dict[int, Fluid | PropertyModel] = {}
        for stream, fluid in named:
            other = found.setdefault(circuits[stream], fluid)
            if other is not fluid and other != fluid:
                raise InputError(
                    f"{other.name} and {fluid.name} would meet here. A circuit holds one fluid: "
                    "pass heat between two through an exchanger's two sides.",
                    self._meeting_place(named, stream, other),
                    code="fluids-meet",
                )
        for circuit in [one for one in self.shape.members if one not in found]:
            raise InputError(
                'no fluid is named for this circuit. Give one where it is connected: fluid="R290".',
                wiring.components[wiring.connections[circuit].start].name,
                code="missing-value",
            )
        models = {}
        for circuit, fluid in found.items():
            is_tabled = self._is_at_one_pressure(circuit) and _is_pure(fluid)
            models[circuit] = TabledLiquid(fluid) if is_tabled else MemoModel(fluid)
        return models

    def _species(self) -> "Species | None":
        """None unless a blend passes through a vessel."""
        separated = {
            (circuit := self.shape.circuits[at["vapour"]]): self.fluids[circuit]
            for component, at in zip(self.wiring.components, self.shape.streams_at, strict=True)
            if "vapour" in at and component.has(Role.VESSEL)
        }
        if blends := {circuit: fluid for circuit, fluid in separated.items() if fluid.is_blend}:
            from heatlift.cycles.solving.species import Species

            return Species(self.wiring, self.shape, blends)
        return None

    def _is_at_one_pressure(self, circuit: int) -> bool:
        """Whether it passes nothing but a source or sink, and exchangers with no pressure drop."""
        if circuit in self.shape.working:
            return False
        for index in self.shape.members[circuit]:
            part = self.wiring.components[index]
            is_plain = isinstance(part, Exchanger) and not any(part.pressure_drops())
            if not (is_plain or isinstance(part, Terminal)):
                return False
        return True

    def _meeting_place(
        self, named: list[tuple[int, Fluid | PropertyModel]], stream: int, other: object
    ) -> str:
        """The first component downstream at which the other fluid is found."""
        others = {number for number, fluid in named if fluid == other}
        waiting = [stream]
        for stream in waiting:
            end = self.wiring.connections[stream].end
            if others & set(self.shape.streams_at[end].values()):
                break
            waiting += [s for s in self.shape.next_streams[stream] if s not in waiting]
        return self.wiring.components[end].name


def pattern_of(equation: Equation) -> PatternKey:
    _, function, inputs, target, linear_in, is_proportional = equation
    return inputs, target, linear_in, function is unchanged, is_proportional


def residual_of(equation: Equation, values: Lookup) -> float:
    value = equation.function(*map(values.__getitem__, equation.inputs))
    return value if equation.target is None else value - values[equation.target]


def _is_pure(fluid: Fluid | PropertyModel) -> bool:
    return isinstance(fluid, Fluid) and not fluid.is_blend and fluid.model.critical is not None
