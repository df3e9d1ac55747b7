"""`Cycle`: components wired into a graph."""

from collections import Counter
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from heatlift.components.base import Component, Port
from heatlift.components.roles import Role
from heatlift.components.terminals import Terminal
from heatlift.cycles.results.result import Result
from heatlift.cycles.rules import Fixed, Rule, Total
from heatlift.cycles.solving.solve import solve_wiring
from heatlift.cycles.wiring import Connection, Wiring
from heatlift.errors import InputError, Notice, did_you_mean
from heatlift.fluids import Fluid
from heatlift.settings import check_keys, settings_of
from heatlift.units import TEMPERATURE, Value

if TYPE_CHECKING:
    import networkx as nx

MAX_COMPONENTS = 300
DEAD_STATE = 298.15
Place = Component | Port
FluidLike = str | Fluid | Mapping[str, Any]


class Cycle:
    """Components wired into a graph.

    Parameters
    ----------
    title
        What results and diagrams call it.
    dead_state : K, or text like "15 °C"
        The temperature of the surroundings, from which exergy is counted.

    Examples
    --------
    >>> from heatlift import Compressor, Condenser, Evaporator, Valve
    >>> cycle = Cycle("propane")
    >>> cycle.loop(
    ...     Evaporator(saturation_temperature="0 °C", superheat="5 K"),
    ...     Compressor(isentropic_efficiency=0.72),
    ...     Condenser(saturation_temperature="50 °C", subcooling="3 K"),
    ...     Valve(),
    ...     fluid="R290",
    ... )
    >>> cycle.fix(power="2 kW")
    >>> round(cycle.solve().power)
    2000
    """

    def __init__(self, title: str = "cycle", *, dead_state: Value = DEAD_STATE) -> None:
        self.title = title
        self.dead_state = TEMPERATURE.read(dead_state, "dead_state")
        self._numbers: dict[Component, int] = {}
        self._connections: list[Connection] = []
        self._fluids: dict[int, Fluid] = {}
        self._rules: list[Rule] = []
        self._notices: list[Notice] = []
        self._streams: dict[tuple[Component, str], int] = {}

    @property
    def graph(self) -> "nx.MultiDiGraph":
        """A `networkx.MultiDiGraph` of the components, as they are connected now."""
        import networkx as nx

        graph, components = nx.MultiDiGraph(), list(self._numbers)
        for stream, (start, outlet, end, inlet) in enumerate(self._connections):
            ports = {"outlet": outlet, "inlet": inlet, "fluid": self._fluids.get(stream)}
            graph.add_edge(components[start], components[end], stream, **ports)
        return graph

    def __contains__(self, component: object) -> bool:
        return component in self._numbers

    def connect(self, *chain: Place, fluid: FluidLike | None = None) -> None:
        """Lead a stream through these components, in order.

        A bare component gives its next free ports: for an exchanger those of the refrigerant or,
        in a chain with a source or sink, of that stream. Otherwise name a side or a port, as
        `exchanger["cold"]` or `tank["liquid"]`. One chain in each circuit names its `fluid`.
        """
        if len(chain) < 2:
            raise InputError("a connection needs at least two components.", code="bad-wiring")
        terminal = next((item for item in chain if isinstance(item, Terminal)), None)
        places = [_as_port(item, terminal) for item in chain]
        refrigerant = fluid if fluid is None or type(fluid) is Fluid else Fluid(fluid)
        # A chain that is refused leaves the cycle as it was.
        taken, numbers = self._streams.copy(), self._numbers.copy()
        connections, (a, side) = self._connections.copy(), places[0]
        start = numbers.setdefault(a, len(numbers))
        for b, other in places[1:]:
            outlet, inlet = _free_port(a, side, True, taken), _free_port(b, other, False, taken)
            taken[a, outlet] = taken[b, inlet] = len(connections)
            end = numbers.setdefault(b, len(numbers))
            connections.append(Connection(start, outlet, end, inlet))
            a, side, start = b, other, end
        if len(numbers) > MAX_COMPONENTS:
            raise InputError(
                f"a cycle may have at most {MAX_COMPONENTS} components.", code="too-large"
            )
        if refrigerant is not None:
            new = range(len(self._connections), len(connections))
            self._fluids.update(dict.fromkeys(new, refrigerant))
        self._streams, self._numbers, self._connections = taken, numbers, connections

    def loop(self, *chain: Place, fluid: FluidLike | None = None) -> None:
        """As `connect`, and from the last component back to the first."""
        self.connect(*chain, *chain[:1], fluid=fluid)

    def fix(self, at: Place | None = None, *, name: str = "", **values: Value) -> None:
        """Give values of a stream or, with no place, the power of all compressors together.

        Parameters
        ----------
        at
            A port, or a component for its outlet.
        name
            What messages and studies call these values.
        **values
            SI numbers or text with a unit: pressure (Pa, or "best"), saturation_temperature,
            temperature, superheat and subcooling (K), enthalpy (J/kg), quality, mass_flow (kg/s);
            or power (W, electric).
        """
        if at is None:
            check_keys(values, ["power"], name or "cycle")
            self.add_rule(Total(name=name or "cycle", power=values.get("power")))
            return
        component, port = _as_port(at, None)
        name = name or f"{component.place} {port if isinstance(at, Port) else 'outlet'}"
        check_keys(values, settings_of(Fixed), name)
        self.add_rule(Fixed((at,), name=name, **values))

    def add_rule(self, rule: Rule) -> None:
        self._rules.append(rule)

    def warn(self, code: str, message: str) -> None:
        """Add a warning to every result of this cycle."""
        self._notices.append(Notice(code, message))

    def solve(self, near: Result | None = None) -> Result:
        """No starting values are needed. A result `near` this one only saves some time."""
        return result_of(self.wiring(), near)

    def wiring(self) -> Wiring:
        if not self._streams:
            raise InputError(
                "the cycle is empty. Connect components before solving it.", code="bad-wiring"
            )
        return Wiring(
            _named(list(self._numbers)),
            tuple(self._connections),
            dict(self._fluids),
            tuple([(rule, self._tapped(rule)) for rule in self._rules]),
            self.dead_state,
            self.title,
            tuple(self._notices),
        )

    def _tapped(self, rule: Rule) -> tuple[int, ...]:
        taps = rule.taps
        if isinstance(rule, Total) and not taps:
            machines = [c for c in self._numbers if c.has(Role.COMPRESSOR | Role.EXPANDER)]
            taps = tuple(machine[port] for machine in machines for port in ("inlet", "outlet"))
        streams = []
        for tap in taps:
            component, name = _as_port(tap, None)
            port = next((way.outlets[0] for way in component.passages if way.name == name), name)
            if (component, port) not in self._streams:
                raise InputError(
                    f"{component.place} has no connected port {port!r}.",
                    rule.place,
                    code="unknown-port",
                )
            streams.append(self._streams[component, port])
        return tuple(streams)


def result_of(wiring: Wiring, near: Result | None, case: dict[str, Any] | None = None) -> Result:
    return Result(solve_wiring(wiring, near.solved if near else None), case)


def _as_port(item: Place, terminal: Terminal | None) -> tuple[Component, str]:
    if isinstance(item, Port):
        return item
    if not isinstance(item, Component):
        raise InputError(
            f"{str(item)[:60]!r} is not a component. Pass objects such as Valve(), and a "
            "refrigerant as fluid=...",
            code="wrong-type",
        )
    if terminal is not None and item.has(Role.EXCHANGER):
        return item, "cold" if terminal.warms > 0 else "hot"
    return item, item.passages[0].name


def _free_port(
    component: Component, name: str, is_outlet: bool, taken: dict[tuple[Component, str], int]
) -> str:
    for way in component.passages:
        if name == way.name or name in way.inlets or name in way.outlets:
            ports = way.outlets if is_outlet else way.inlets
            for port in (name,) if name in ports else ports:
                if (component, port) not in taken:
                    return port
            raise InputError(
                f"its {name if name in ports else ports[-1]} is connected already. Part and join "
                'streams with a Splitter and a Mixer. Name an exchanger\'s side as ["cold"].',
                component.place,
                code="bad-wiring",
            )
    names = [n for way in component.passages for n in (way.name, *way.inlets, *way.outlets)]
    hint = did_you_mean(str(name), names) or f" It has {', '.join(names)}."
    raise InputError(
        f"it has no port or side {name!r}.{hint}", component.place, code="unknown-port"
    )


def _named(components: list[Component]) -> tuple[Component, ...]:
    """Those without a name take their kind's, numbered if there are several."""
    names = {component.name for component in components}
    if len(names) == len(components) and "" not in names:
        return tuple(components)
    totals = Counter(component.name or component.title for component in components)
    for name, count in Counter(c.name for c in components if c.name).items():
        if count > 1:
            raise InputError(
                f"{count} components are named {name!r}. Give each its own name.",
                code="duplicate-name",
            )
    named = []
    for component in components:
        if not component.name:
            name, number = component.title, 0
            while name in names or (number == 0 and totals[component.title] > 1):
                number += 1
                name = f"{component.title} {number}"
            names.add(name)
            component = component.named(name)
        named.append(component)
    return tuple(named)
