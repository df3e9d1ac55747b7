"""A solution of the equations, and the checks that it must pass to become a result."""

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import chain
from typing import TYPE_CHECKING, Any

from heatlift.caching import cached_property
from heatlift.components.base import NO_EXCHANGE, Component, Element, Exchange, Flow, Flows
from heatlift.components.limits import Limit, Rank
from heatlift.components.roles import Role
from heatlift.cycles.solving.assembly import Assembly
from heatlift.cycles.wiring import Wiring
from heatlift.errors import ConvergenceError, InfeasibleError, StateError
from heatlift.fluids.memo import MemoModel
from heatlift.solver.system import Solution
from heatlift.solver.trials import SLACK

if TYPE_CHECKING:
    from heatlift.cycles.solving.system import System

_new: Any = tuple.__new__  # half the cost of calling a named tuple


class Solved:
    """The solved graph, as `result.solved`. It pickles, without its equations.

    Attributes
    ----------
    wiring
        Its `components` and `connections`. A stream is known by its place in `connections`.
    flows
        By stream: mass flow and state, in SI.
    flows_at
        By component: its flows by port. `parts()` gives these beside the components.
    shape
        Which streams each component has (`streams_at`), and the circuit of each (`circuits`).
    working
        The circuits that hold a refrigerant.
    """

    asked: Wiring | None = None  # that it is the checked answer to, before any choice was made
    system: "System | None" = None  # of a plain design, for the next of a series to build on
    is_at_peak = False  # a search found it, and no limit held that search back

    def __init__(self, assembly: Assembly, solution: Solution) -> None:
        self.wiring, self.shape, self.levels = assembly.wiring, assembly.shape, assembly.levels
        self.working, self.solution = assembly.working, solution
        x, flows = solution.values, []
        held = assembly.species.held() if assembly.species else None
        try:
            for stream in assembly.streams:
                fluid = held.get(stream.p, stream.fluid) if held else stream.fluid
                flows.append(_new(Flow, (fluid, x[stream.m], *fluid.ph(x[stream.p], x[stream.h]))))
        except StateError as error:
            name = self.wiring.stream_name(len(flows))
            raise InfeasibleError.of(error, name, f"{str(error).rstrip('.')}.") from None
        self.flows: Sequence[Flow] = tuple(flows)
        self.flows_at: list[Flows] = []
        for at in self.shape.streams_at:
            self.flows_at.append(own := Flows())
            for port, number in at.items():
                own[port] = flows[number]
            if "hot_outlet" in at:
                own.tried = assembly.streams[at["hot_outlet"]].last_profile
        for _, taps in self.wiring.rules:
            self.flows_at.append(Flows({str(k): flows[stream] for k, stream in enumerate(taps)}))

    def __getstate__(self) -> dict[str, Any]:
        unsent = ("limits", "_broken", "asked", "system")
        return {key: one for key, one in self.__dict__.items() if key not in unsent}

    def parts(self) -> Iterator[tuple[Component, Flows, Exchange]]:
        return zip(self.wiring.components, self.flows_at, self.exchanges, strict=False)

    def with_role(self, role: Role) -> list[tuple[Component, Flows]]:
        """The components that have any of these roles, each with its flows by port."""
        components, flows = self.wiring.components, self.flows_at
        return [(components[index], flows[index]) for index in self.shape.having(role)]

    @property
    def numbered_streams(self) -> tuple[int, ...]:
        """The streams in the order of a result's `states`: refrigerants first."""
        return self.shape.numbered

    @property
    def refrigerants(self) -> list[MemoModel]:
        """One for each circuit that holds one."""
        return [self.flows[circuit].fluid for circuit in sorted(self.working)]

    @cached_property
    def exchanges(self) -> list[Exchange]:
        pairs = zip(self.wiring.components, self.flows_at, strict=False)
        found = [component.exchange(flows) for component, flows in pairs]
        # Beside a sink, an exchanger that is connected to none can only warm the surroundings.
        for index in self.shape.having(Role.HEATS_SINK) if self.shape.having(Role.SINK) else ():
            if (one := found[index]).to_sink:
                found[index] = one._replace(heat_lost=one.heat_lost + one.to_sink, to_sink=0.0)
        return found

    @cached_property
    def overall(self) -> Exchange:
        """Of all components together."""
        return _summed(self.exchanges)

    @property
    def heat(self) -> float:
        return self.overall.to_sink

    @cached_property
    def auxiliary(self) -> Exchange:
        """Of the pumps and fans together."""
        places = self.shape.having(Role.AUXILIARY)
        return _summed([self.exchanges[index] for index in places]) if places else NO_EXCHANGE

    @cached_property
    def limits(self) -> list[tuple[Element, Limit]]:
        pairs = zip(self.wiring.elements, self.flows_at, strict=True)
        own = [(element, limit) for element, flows in pairs for limit in element.limits(flows)]
        return own + self._flows_go_forward()

    @property
    def is_sound(self) -> bool:
        """Its phases and directions are right, though a pinch or a ceiling may be broken."""
        return not any(one.rank <= Rank.FLOW for _, one in self._broken)

    @cached_property
    def gains(self) -> list[tuple[float, float]]:
        """By component, how much more enthalpy and entropy its streams carry out than in."""
        pairs = zip(self.wiring.components, self.flows_at, strict=False)
        return [component.gains(flows) for component, flows in pairs]

    @cached_property
    def entropy_generated(self) -> list[float]:
        """By component. Heat to a sink or from a source crosses the boundary at the stream's own
        temperature."""
        found = [
            0.0 if one.to_sink or one.from_source else s + one.heat_lost / self.wiring.dead_state
            for (_, s), one in zip(self.gains, self.exchanges, strict=True)
        ]
        # An unconnected exchanger that cools below the dead state has a colder coolant.
        for index in self.shape.having(Role.HEATS_SINK):
            if len(self.flows_at[index]) < 4:
                found[index] = max(found[index], 0.0)
        return found

    def refusal(self) -> InfeasibleError | None:
        """Why this cannot be, if it cannot."""
        if not self._broken:
            return None
        element, limit = min(self._broken, key=lambda pair: pair[1].rank)
        return limit.refusal(element.name)

    @cached_property
    def _broken(self) -> list[tuple[Element, Limit]]:
        """Only a search needs the limits that hold, and keeping them is dear."""
        if "limits" in self.__dict__ or min([flow.m for flow in self.flows]) <= 0.0:
            return [pair for pair in self.limits if not pair[1].margin >= -SLACK]
        return [
            (element, limit)
            for element, flows in zip(self.wiring.elements, self.flows_at, strict=True)
            for limit in element.limits(flows)
            if not limit.margin >= -SLACK
        ]

    @cached_property
    def imbalance(self) -> float:
        """The worst balance, as a share of the power. A kilogram counts as a megajoule."""
        gaps = list(map(abs, self._gaps))
        for index, way in self.shape.junctions:
            flows = self.flows_at[index]
            inflow = sum([flows[port].m for port in way.inlets])
            gaps.append(1e6 * abs(inflow - sum([flows[port].m for port in way.outlets])))
        power = sum([abs(exchange.work) for exchange in self.exchanges])
        return max(gaps) / (power or abs(self.heat) or 1.0)

    @property
    def is_closed(self) -> bool:
        return self.imbalance < 5e-8

    @cached_property
    def _gaps(self) -> list[float]:
        """Of each component's energy balance."""
        return [
            h - one.work + one.heat_lost + one.to_sink - one.from_source
            for (h, _), one in zip(self.gains, self.exchanges, strict=True)
        ]

    def check(self) -> None:
        if (refusal := self.refusal()) is not None:
            raise refusal
        rounding = 1e-6 * (max(map(abs, chain(*self.exchanges))) or 1.0)
        for component, gap, entropy in zip(
            self.wiring.components, self._gaps, self.entropy_generated, strict=True
        ):
            if not abs(gap) <= rounding:
                raise ConvergenceError(
                    f"its energy balance is open by {gap:.4g} W. If it is meant "
                    "to take work or to lose heat, its `exchange` method must say so.",
                    component.name,
                    code="energy-unbalanced",
                    numbers={"gap_W": gap},
                )
            if 300 * entropy < -rounding:
                raise InfeasibleError(
                    "it would have to destroy entropy, which nothing can. "
                    "Check the temperatures and efficiencies that fix its outlet.",
                    component.name,
                    code="entropy-destroyed",
                )

    def _flows_go_forward(self) -> list[tuple[Element, Limit]]:
        components = self.wiring.components
        found: list[tuple[Element, Limit]] = []
        for streams in self.shape.runs:
            largest = max([abs(self.flows[stream].m) for stream in streams]) or 1e-300
            for stream in streams:
                flow, connection = self.flows[stream], self.wiring.connections[stream]
                cause = partial(_backwards, flow.fluid, components[connection.end])
                limit = Limit(100 * flow.m / largest, cause, Rank.FLOW, "flow-reversed")
                found.append((components[connection.start], limit))
        return found


def score(solved: Solved) -> float:
    """Its COP, by which one state is preferred to another."""
    overall = solved.overall
    return overall.to_sink / overall.electricity if overall.electricity > 0 else 0.0


def _summed(exchanges: Sequence[Exchange]) -> Exchange:
    return _new(Exchange, map(sum, zip(NO_EXCHANGE, *exchanges, strict=True)))


def _backwards(fluid: MemoModel, component: Component) -> str:
    return (
        f"{fluid.name} would have to flow backwards, from {component.name}, to close the energy "
        "balances. Check the pressures and temperatures given along this branch."
    )
