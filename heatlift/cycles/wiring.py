"""A cycle frozen into numbered components and connections, and what follows from its shape."""

from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

from heatlift.components.base import Component, Element, Passage
from heatlift.components.roles import Role
from heatlift.cycles.rules import Rule
from heatlift.errors import InputError, Notice
from heatlift.fluids import Fluid
from heatlift.solver.structure import group


class Connection(NamedTuple):
    start: int
    outlet: str
    end: int
    inlet: str


class Wiring(NamedTuple):
    """Each connection is one stream, known by its place in `connections`."""

    components: tuple[Component, ...]
    connections: tuple[Connection, ...]
    fluids: dict[int, Fluid]
    rules: tuple[tuple[Rule, tuple[int, ...]], ...]  # each with the streams that it taps
    dead_state: float
    title: str
    notices: tuple[Notice, ...]

    @property
    def elements(self) -> list[Element]:
        return [*self.components, *[rule for rule, _ in self.rules]]

    def replaced(self, changes: Mapping[Any, Component]) -> "Wiring":
        return self._replace(components=tuple(changes.get(c, c) for c in self.components))

    def with_named(self, components: Mapping[str, Component]) -> "Wiring":
        """With these in place of those that have their names."""
        return Wiring(tuple([components.get(c.name, c) for c in self.components]), *self[1:])

    def stream_name(self, stream: int) -> str:
        return self.shape().stream_name(stream, self.components)

    def shape(self) -> "Shape":
        try:
            kinds = tuple([(one.passages, one.role._value_) for one in self.components])
            return _shape(kinds, self.connections)
        except _OpenPort as open_:
            index, port = open_.args
            raise InputError(
                f"its {port} is connected to nothing. Every stream must come from somewhere and "
                "go on: close each loop, and lead a source or sink back to itself.",
                self.components[index].name,
                code="open-port",
            ) from None


class Shape(NamedTuple):
    streams_at: tuple[dict[str, int], ...]  # by component, then by port
    circuits: tuple[int, ...]  # by stream: the lowest stream that holds the same fluid
    flows: tuple[int, ...]  # by stream: a number shared by streams in series, counted from 0
    junctions: tuple[tuple[int, Passage], ...]  # those whose mass balances are independent
    next_streams: tuple[tuple[int, ...], ...]
    runs: tuple[tuple[int, ...], ...]  # by circuit, the last stream that carries each of its flows
    roles: tuple[int, ...]  # by component, its role's value
    by_role: dict[int, tuple[int, ...]]  # what `having` has found so far
    working: set[int]  # the refrigerants' circuits: all but uncompressed sources' and sinks'
    ranks: tuple[int, ...]  # by variable, its place in the order of guessing
    numbered: tuple[int, ...]  # the streams by circuit, refrigerants first
    members: dict[int, set[int]]  # by circuit, the components that it passes
    origins: tuple[tuple[int, str], ...]  # by stream: the component that it leaves, and by what

    def having(self, role: Role) -> tuple[int, ...]:
        """The places of the components that have any of these roles."""
        wanted = role._value_  # a flag itself is slow to hash
        if (places := self.by_role.get(wanted)) is None:
            places = self.by_role[wanted] = _having(self.roles, wanted)
        return places

    def stream_name(self, stream: int, components: Sequence[Component]) -> str:
        start, port = self.origins[stream]
        return f"{components[start].name} {port}"

    def downstream(self, *first: int) -> tuple[int, ...]:
        """These streams and all that they lead to, the nearer first."""
        return _downstream(self.next_streams, first)


@lru_cache(maxsize=256)
def _downstream(after: tuple[tuple[int, ...], ...], first: tuple[int, ...]) -> tuple[int, ...]:
    order, seen = list(first), set(first)
    for stream in order:
        fresh = [other for other in after[stream] if other not in seen]
        order += fresh
        seen.update(fresh)
    return tuple(order)


def _having(roles: tuple[int, ...], wanted: int) -> tuple[int, ...]:
    return tuple([index for index, role in enumerate(roles) if role & wanted])


class _OpenPort(Exception):
    pass


@lru_cache(maxsize=128)
def _shape(
    kinds: tuple[tuple[tuple[Passage, ...], int], ...], connections: tuple[Connection, ...]
) -> Shape:
    """`kinds` holds each component's passages and role."""
    passages, roles = zip(*kinds, strict=True)
    streams_at: list[dict[str, int]] = [{} for _ in passages]
    for stream, (start, outlet, end, inlet) in enumerate(connections):
        streams_at[start][outlet] = streams_at[end][inlet] = stream
    joined, in_series, junctions = [], [], []
    next_streams: list[tuple[int, ...]] = [() for _ in connections]
    for index, (ways, at) in enumerate(zip(passages, streams_at, strict=True)):
        for way in ways:
            ports = way.inlets + way.outlets
            missing = [port for port in ports if port not in at]
            if missing and not (way.is_optional and len(missing) == len(ports)):
                raise _OpenPort(index, missing[0])
            if missing:
                continue
            joined += [(at[ports[0]], at[port]) for port in ports[1:]]
            for port in way.inlets:
                next_streams[at[port]] = tuple(at[outlet] for outlet in way.outlets)
            if len(ports) == 2:
                in_series.append(joined[-1])
            else:
                junctions.append((index, way))
    circuits, series = group(len(connections), joined), group(len(connections), in_series)
    numbers = {first: number for number, first in enumerate(dict.fromkeys(series))}
    last = {first: stream for stream, first in enumerate(series)}.values()
    # In a closed circuit the last mass balance follows from all the others.
    implied = {circuits[streams_at[i][way.inlets[0]]]: (i, way) for i, way in junctions}
    secondary, compressed = (
        {
            circuits[stream]
            for index in _having(roles, role.value)
            for stream in streams_at[index].values()
        }
        for role in (Role.TERMINAL, Role.COMPRESSOR)
    )
    working = {*circuits} - secondary | compressed
    # Pressures first, then the enthalpies that a source or sink lets one guess well, then flows.
    enthalpies = (1 + (circuit in working) for circuit in circuits)
    members: dict[int, set[int]] = {circuit: set() for circuit in circuits}
    for circuit, connection in zip(circuits, connections, strict=True):
        members[circuit].add(connection.end)
    order = [(circuit not in working, circuit) for circuit in circuits]
    return Shape(
        tuple(streams_at),
        tuple(circuits),
        tuple(numbers[first] for first in series),
        tuple(junction for junction in junctions if junction not in implied.values()),
        tuple(next_streams),
        tuple(tuple(s for s in last if circuits[s] == one) for one in dict.fromkeys(circuits)),
        roles,
        {},
        working,
        (*(0,) * len(circuits), *enthalpies, *(3,) * len(numbers)),
        tuple(sorted(range(len(order)), key=order.__getitem__)),
        members,
        tuple(
            (start, "inlet" if roles[start] & Role.TERMINAL.value else outlet.replace("_", " "))
            for start, outlet, _, _ in connections
        ),
    )
