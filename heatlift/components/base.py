"""What every component is: ports, equations, and what it says about the solved flows."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from operator import itemgetter
from typing import Any, ClassVar, NamedTuple, Self

from heatlift.components.conductance import ts_area
from heatlift.components.equations import Equation, Ports
from heatlift.components.limits import Limit, keeps_apart, pressure_falls, pressure_rises
from heatlift.components.profile import Profile, Side
from heatlift.components.roles import Role
from heatlift.errors import InputError, Notice, StateError
from heatlift.fluids.memo import MemoModel
from heatlift.fluids.model import State
from heatlift.settings import Settings, settings_of


class Passage(NamedTuple):
    """Ports that share one fluid. The cycle balances their mass."""

    name: str
    inlets: tuple[str, ...]
    outlets: tuple[str, ...]
    is_optional: bool = False

    @property
    def is_hot(self) -> bool:
        return self.name == HOT.name


HOT = Passage("hot", ("hot_inlet",), ("hot_outlet",))
COLD = Passage("cold", ("cold_inlet",), ("cold_outlet",))
ENDS = ("hot_outlet", "hot_inlet", "cold_inlet", "cold_outlet")  # each side from its cold end
ends_of = itemgetter(*ENDS)
IDLE = 2e-2  # J/kg; the last step that a solve leaves untaken is less
_LOWERS_PRESSURE = Role.VALVE | Role.EXPANDER
_LIMITED = Role.MACHINE | Role.VALVE | Role.EXCHANGER
_PORTS = {
    Role.MACHINE | Role.VALVE: ("inlet", "outlet"),
    Role.EXCHANGER: ENDS,
    Role.VESSEL: ("liquid", "vapour"),
}
# The heading under which results list a component that names no `kind` of its own.
_KINDS = {
    Role.COMPRESSOR: "compressor",
    Role.EXPANDER: "expander",
    Role.PUMP: "pump",
    Role.FAN: "fan",
    Role.VALVE: "valve",
    Role.CONDENSES: "condenser",
    Role.EVAPORATES: "evaporator",
    Role.EXCHANGER: "heat-exchanger",
    Role.VESSEL: "flash-tank",
    Role.EJECTOR: "ejector",
}


class Port(NamedTuple):
    """A component's port or passage, as `tank["liquid"]` or `exchanger["cold"]`."""

    component: "Component"
    name: str


class Flow(NamedTuple):
    """A connection once it is solved, in SI units. `fluid` gives further states."""

    fluid: MemoModel
    m: float
    p: float
    T: float
    h: float
    s: float
    rho: float
    q: float | None
    cp: float

    @property
    def state(self) -> State:
        return tuple.__new__(State, self[2:])  # half the cost of calling it


class Flows(dict[str, Flow]):
    """A component's flows by port."""

    profile: Profile | None = None  # an exchanger keeps its own here
    tried: Profile | None = None  # by the solver's last step, so mostly the same
    stage_states: list[State] | None = None  # and a compressor these


class Exchange(NamedTuple):
    """What crosses a component's boundary beside its streams, in W. The cycle checks the sum."""

    work: float = 0.0  # that reaches the fluid
    electricity: float = 0.0
    heat_lost: float = 0.0  # to the surroundings, which are at the dead state
    to_sink: float = 0.0
    from_source: float = 0.0


NO_EXCHANGE = Exchange()


@dataclass(frozen=True)
class Element(Settings):
    """Anything that adds equations to a cycle: a component, or a rule across components."""

    name: str = field(default="", kw_only=True, metadata={"meaning": "In results and messages."})

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        # Two valves with equal settings are still two valves.
        cls.__eq__, cls.__hash__ = object.__eq__, object.__hash__  # type: ignore[method-assign]
        if "title" not in cls.__dict__:
            words = (f" {c.lower()}" if c.isupper() else c for c in cls.__name__)
            cls.title = "".join(words).strip()

    title: ClassVar[str] = "element"
    role: ClassVar[Role] = Role.NONE

    def has(self, role: Role) -> bool:
        """Whether it has any of these roles."""
        return self.role._value_ & role._value_ != 0  # a Flag's own & is several times slower

    @property
    def alternatives(self) -> Iterable[tuple[str, ...]]:
        """Groups of settings that fix the same thing, of which one each is usually given."""
        groups: dict[str, tuple[str, ...]] = {}
        for key, declared in settings_of(type(self)).items():
            if declared.fixes:
                groups[declared.fixes] = (*groups.get(declared.fixes, ()), key)
        return groups.values()

    @property
    def place(self) -> str:
        return self.name or self.title.replace(" ", "_")

    def named(self, name: str) -> Self:
        """Itself if that is its name, and otherwise a copy."""
        if name == self.name:
            return self
        copy = self._copy()
        copy.__dict__["name"] = name
        return copy

    def equations(self, ports: Ports) -> Iterable[Equation]:
        return ()

    def limits(self, flows: Flows) -> Iterable[Limit]:
        """The same limits in the same order for any flows, since a search compares them."""
        return ()


@dataclass(frozen=True)
class Component(Element):
    """Subclass this with `equations`, and a `role` if it has one.

    By default it has one `inlet` and one `outlet`; an exchanger has a `hot` and a `cold` side.
    The cycle balances its mass, so it states one pressure and one energy equation a stream, less
    what the rest of the cycle fixes.

    Examples
    --------
    >>> from heatlift.components import same
    >>> class Orifice(Component):
    ...     role = Role.VALVE
    ...     def equations(self, ports):
    ...         yield same("energy", ports["outlet"].h, ports["inlet"].h)
    >>> Orifice().kind
    'valve'
    """

    kind: ClassVar[str] = "component"
    passages: ClassVar[tuple[Passage, ...]] = (Passage("flow", ("inlet",), ("outlet",)),)
    # About the quality at each outlet that has one to speak of, for starting values.
    leaves_as: ClassVar[dict[str, float]] = {}

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        if not cls.role and cls.kind == "compressor" and cls.passages == Component.passages:
            cls.role = Role.COMPRESSOR  # as programs said it before there were roles
        if cls.role & Role.EXCHANGER and cls.passages is Component.passages:
            cls.passages = (HOT, COLD)
        _check_ports(cls)
        if cls.kind == Component.kind:
            cls.kind = next((kind for role, kind in _KINDS.items() if cls.role & role), cls.kind)

    def __getitem__(self, name: str) -> Port:
        return Port(self, name)

    def exchange(self, flows: Flows) -> Exchange:
        """By default a machine's work is what its stream gains, and nothing else crosses."""
        if not self.has(Role.MACHINE):
            return NO_EXCHANGE
        m, rise = flows["inlet"].m, flows["outlet"].h - flows["inlet"].h
        return Exchange(m * rise, m * self.electricity(rise))

    def electricity(self, enthalpy_rise: float) -> float:
        """What a machine draws for each kilogram, in J/kg."""
        return enthalpy_rise

    def machine_states(self, inlet: Flow, outlet: Flow) -> list[State]:
        """A stage's suction, the states between its machines in series, and its discharge."""
        return [inlet.state, outlet.state]

    def stage_states(self, flows: Flows) -> list[State]:
        """`machine_states` of its own solved flows, found once."""
        if flows.stage_states is None:
            flows.stage_states = self.machine_states(flows["inlet"], flows["outlet"])
        return flows.stage_states

    def heat_passed(self, flows: Flows) -> float:
        """An exchanger's duty in W, as its first passage sees it."""
        way = self.passages[0]
        inlet, outlet = flows[way.inlets[0]], flows[way.outlets[0]]
        passed = inlet.h - outlet.h if way.name == "hot" else outlet.h - inlet.h
        return 0.0 if -IDLE < passed < IDLE else inlet.m * passed

    def profile(self, flows: Flows) -> Profile | None:
        """The temperatures along an exchanger whose two sides are connected."""
        if flows.profile is None and len(flows) == 4 and self.has(Role.EXCHANGER):
            a, b, c, d = ends_of(flows)
            tried = flows.tried
            if tried and tried.hot.is_between(a, b) and tried.cold.is_between(c, d):
                flows.profile = tried
            else:
                hot, cold = Side(a.fluid, a.state, b.state), Side(c.fluid, c.state, d.state)
                flows.profile = Profile(hot, cold)
        return flows.profile

    def frozen(self, flows: Flows) -> "Component":
        """As it is once built for these design flows: without what was only asked of the design."""
        return self

    def cost(self, flows: Flows) -> float | None:
        """Its purchase price, in the study's currency. None leaves that to its role and size."""
        return None

    def limits(self, flows: Flows) -> Iterable[Limit]:
        """By default those of its role: which way the pressure goes, or that heat flows down."""
        if not self.has(_LIMITED):
            return
        if self.has(Role.COMPRESSOR):
            remedy = (
                "Its source may be warm enough without it, or a given pressure is out of order."
            )
            yield pressure_rises(flows["inlet"], flows["outlet"], remedy, least=1e-4)
        if self.has(Role.AUXILIARY):
            yield pressure_rises(flows["inlet"], flows["outlet"], "Use a valve there.")
        if self.has(_LOWERS_PRESSURE):
            yield pressure_falls(flows["inlet"], flows["outlet"])
        if self.has(Role.EXCHANGER) and (profile := self.profile(flows)) is not None:
            margin = profile.pinch.difference if self.heat_passed(flows) else 1.0
            yield keeps_apart(profile, margin, 0.0, "Ask less of it.")

    def notices(self, flows: Flows) -> Iterable[Notice]:
        return ()

    def guess_saturation(self, ports: Ports) -> Iterable[tuple[str, float]]:
        """Ports whose saturation temperature can be guessed from a source or sink."""
        return ()

    def guess_liquid(self, ports: Ports) -> float | None:
        """The temperature at which liquid leaves, if that does not follow the pressure."""
        return None

    def guess_duty(self, ports: Ports, first: float, last: float) -> float:
        """Its heat over a condenser's, in a source or sink between these temperatures."""
        return getattr(self, "expected_duty", self.has(Role.EXCHANGER))

    def guess_ceiling(self, liquid: float, critical: float) -> Iterable[tuple[str, float]]:
        """Ports whose saturation temperature has a ceiling, given these two of their circuit."""
        return ()

    def pressure_ties(self) -> Iterable[tuple[str, str, float]]:
        """Pairs of ports, and how closely the guess of one's pressure follows the other's."""
        tie = 1e-3 if self.has(_LOWERS_PRESSURE) else 1.0
        return [(inlet, outlet, tie) for inlet, outlet in self.routes()]

    def routes(self) -> list[tuple[str, str]]:
        return [(i, o) for way in self.passages for i in way.inlets for o in way.outlets]

    def path(self, inlet: Flow, outlet: Flow, steps: int) -> list[State]:
        """The states between two ports, for diagrams."""
        fluid, states = inlet.fluid, [inlet.state, outlet.state]
        if outlet.fluid is not fluid:  # no state lies between two compositions of a blend
            return states
        shares = [k / steps for k in range(1, steps)]
        dome = fluid.saturation(inlet.p) if inlet.p == outlet.p and inlet.h != outlet.h else None
        corners = [(edge.h - inlet.h) / (outlet.h - inlet.h) for edge in dome or ()]
        for x in sorted(shares + [x for x in corners if 0 < x < 1]):
            p, h = inlet.p * (outlet.p / inlet.p) ** x, inlet.h + x * (outlet.h - inlet.h)
            try:
                states.insert(-1, fluid.ph(p, h))
            except StateError:
                continue
        return states

    def ts_loss(self, flows: Flows) -> float:
        """The area on the T-s diagram: entropy generated times the temperature where it is."""
        if self.has(Role.EXCHANGER):
            profile, duty = self.profile(flows), self.heat_passed(flows)
            is_hot = self.passages[0].is_hot  # the first passage is the refrigerant's
            return duty * ts_area(profile, is_hot) if profile and duty else 0.0
        ends = [flows[i].T + flows[o].T for i, o in self.routes() if i in flows]
        return sum(ends) / (2 * len(ends)) * self.gains(flows)[1] + self.exchange(flows).heat_lost

    def net(self, flows: Flows, quantity: str) -> float:
        """How much more enthalpy ("h") or entropy ("s") the streams carry out than in."""
        return self.gains(flows)["hs".index(quantity)]

    def gains(self, flows: Flows) -> tuple[float, float]:
        """Both of `net`."""
        enthalpy = entropy = 0.0
        for way in self.passages:
            inlets = way.inlets
            if first := flows.get(inlets[0]):
                # Counting from one port keeps a large reference value from blurring the sum.
                h, s = first.h, first.s
                for port in way.outlets + inlets[1:]:
                    flow = flows[port]
                    m = -flow.m if port in inlets else flow.m
                    enthalpy += m * (flow.h - h)
                    entropy += m * (flow.s - s)
        return enthalpy, entropy


def _check_ports(cls: type[Component]) -> None:
    ports = {port for way in cls.passages for port in (*way.inlets, *way.outlets)}
    for role, needed in _PORTS.items():
        if cls.role & role and not ports >= {*needed}:
            problem = f"its role needs the ports {', '.join(needed)}. Name them in its passages."
            raise InputError(problem, cls.__name__, code="unknown-port")
