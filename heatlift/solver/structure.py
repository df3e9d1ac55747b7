"""Which equation finds which variable, and in what order. This reads no values."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import groupby
from operator import itemgetter
from typing import NamedTuple

import networkx as nx


class Pattern(NamedTuple):
    """An equation's shape: `target` = f(inputs), or 0 = f(inputs) where there is no target."""

    inputs: tuple[int, ...]
    target: int | None = None
    linear_in: tuple[int, ...] = ()
    is_alias: bool = False  # the target is its one input, under another number
    is_proportional: bool = False  # it goes on holding when all its flows are multiplied alike

    @property
    def variables(self) -> set[int]:
        return {*self.inputs} if self.target is None else {*self.inputs, self.target}


# A pattern's fields as a plain tuple, which is quicker to make for looking up a known plan.
PatternKey = tuple[tuple[int, ...], int | None, tuple[int, ...], bool, bool]


class Step(NamedTuple):
    """Use an equation to find `unknown`, or, with none, to tell how wrong the guesses are."""

    equation: int
    arguments: Callable[[Sequence[float]], Sequence[float]]  # picks them from all the values
    target: int | None
    unknown: int | None
    varying: tuple[int, ...]


class Block(NamedTuple):
    """Equations that must be solved together. Once `tears` are guessed, `steps` find the rest."""

    tears: tuple[int, ...]
    steps: tuple[Step, ...]
    residuals: tuple[Step, ...]
    unsized: "Unsized | None" = None


class Unsized(NamedTuple):
    """A block in which one equation alone gives the `flows` their size. With the first of them held
    at any value, the others need fewer guesses. Then all are multiplied to meet that equation."""

    block: Block
    flows: tuple[int, ...]
    size: Step


class Plan(NamedTuple):
    same_as: tuple[int, ...]
    blocks: tuple[Block, ...]
    assumptions: frozenset[str] = frozenset()  # under which its equations were simplified

    def iterated(self, count: int) -> list[int]:
        """Of a solution's `count` values, those that need a start: the tears, and any that are
        found round the plan and follow its own."""
        tears = {tear for block in self.blocks for tear in block.tears}
        for inner, flows, _ in filter(None, [block.unsized for block in self.blocks]):
            tears.update(inner.tears, flows[:1])
        return [*tears, *range(len(self.same_as), count)]


class IllPosed(Exception):
    """Some variables have too few equations, or some equations too few variables."""

    def __init__(self, missing: int, loose: set[int], conflicting: set[int]) -> None:
        self.missing, self.loose, self.conflicting = missing, loose, conflicting


def group(count: int, pairs: Iterable[tuple[int, int]]) -> list[int]:
    """For each of `count` items, the lowest item that a chain of pairs joins it to."""
    parent = list(range(count))
    for a, b in pairs:
        while parent[a] != a:
            a = parent[a]
        while parent[b] != b:
            b = parent[b]
        parent[max(a, b)] = min(a, b)
    for item in range(count):
        parent[item] = parent[parent[item]]
    return parent


@lru_cache(maxsize=128)
def analyse(shapes: tuple[PatternKey, ...], tear_ranks: tuple[int, ...]) -> Plan:
    """Split a system into blocks. Variables of rank 0 are torn first, then the lower ranks."""
    patterns = [Pattern(*shape) for shape in shapes]
    aliases = ((p.inputs[0], p.target or 0) for p in patterns if p.is_alias)
    same_as = group(len(tear_ranks), aliases)
    rows = {i: _renumber(p, same_as) for i, p in enumerate(patterns) if not p.is_alias}
    finder = _match(rows, same_as)
    needs = nx.DiGraph()
    needs.add_nodes_from(rows)
    needs.add_edges_from((finder[v], i) for i, row in rows.items() for v in sorted(row.variables))
    found_by = {equation: variable for variable, equation in finder.items()}
    merged = nx.condensation(needs)
    members = (sorted(merged.nodes[node]["members"]) for node in nx.topological_sort(merged))
    blocks = (
        _block({i: rows[i] for i in block}, {found_by[i] for i in block}, tear_ranks)
        for block in members
    )
    return Plan(tuple(same_as), tuple(_joined(blocks)))


def untorn(block: Block) -> Block:
    """The same block with no linear equation inverted: larger, but free of their poles."""
    inverted = [step for step in block.steps if step.unknown != step.target]
    tears = tuple(step.unknown for step in inverted if step.unknown is not None)
    residuals = tuple(
        step._replace(unknown=None, varying=(*step.varying, tear))
        for step, tear in zip(inverted, tears, strict=True)
    )
    steps = tuple(step for step in block.steps if step.unknown == step.target)
    return Block(block.tears + tears, steps, block.residuals + residuals)


def _joined(blocks: Iterable[Block]) -> Iterator[Block]:
    """Neighbours that need no guess become one."""
    for is_torn, run in groupby(blocks, lambda block: bool(block.tears)):
        alike = list(run)
        yield from alike if is_torn else [Block((), sum((one.steps for one in alike), ()), ())]


@lru_cache(maxsize=4096)
def _picker(inputs: tuple[int, ...]) -> Callable[[Sequence[float]], Sequence[float]]:
    if len(inputs) > 1:
        return itemgetter(*inputs)
    return itemgetter(slice(inputs[0], inputs[0] + 1) if inputs else slice(0))


def _renumber(pattern: Pattern, same_as: list[int]) -> Pattern:
    return Pattern(
        tuple(same_as[v] for v in pattern.inputs),
        None if pattern.target is None else same_as[pattern.target],
        tuple(same_as[v] for v in pattern.linear_in),
        is_proportional=pattern.is_proportional,
    )


def _match(rows: dict[int, Pattern], same_as: list[int]) -> dict[int, int]:
    """The equation of each variable. Equation i is node ~i, to keep the two sides apart."""
    variables = sorted(set(same_as))
    graph = nx.Graph()
    graph.add_nodes_from([*variables, *(~i for i in rows)])
    graph.add_edges_from((v, ~i) for i, row in rows.items() for v in sorted(row.variables))
    partner = nx.bipartite.hopcroft_karp_matching(graph, top_nodes=variables)
    unfound = [v for v in variables if v not in partner]
    unused = [~i for i in rows if ~i not in partner]
    if not unfound and not unused:
        return {v: ~partner[v] for v in variables}

    def could_be_left_over(nodes: list[int]) -> set[int]:  # Dulmage and Mendelsohn's parts
        return _reach(nodes, lambda node: (partner[other] for other in graph[node]))

    loose = could_be_left_over(unfound)
    raise IllPosed(
        len(unfound),
        {v for v, first in enumerate(same_as) if first in loose},
        {~node for node in could_be_left_over(unused)},
    )


def _reach(nodes: list[int], neighbours: Callable[[int], Iterable[int]]) -> set[int]:
    seen, waiting = set(nodes), list(nodes)
    while waiting:
        fresh = set(neighbours(waiting.pop())) - seen
        seen |= fresh
        waiting += fresh
    return seen


def _block(rows: dict[int, Pattern], unknowns: set[int], ranks: tuple[int, ...]) -> Block:
    block, last = _tear(rows, unknowns, ranks), max(ranks)
    flows_in = {i: {v for v in row.variables if ranks[v] == last} for i, row in rows.items()}
    flows = set().union(*flows_in.values()) & unknowns
    sizing = [
        i
        for i, own in flows_in.items()
        if own & flows and not (rows[i].is_proportional and own <= flows)
    ]
    if len(sizing) != 1 or not block.tears:
        return block
    (size,), others = sizing, {i: row for i, row in rows.items() if i not in sizing}
    inputs, target, linear_in, *_ = rows[size]
    if not flows_in[size] & flows <= {*linear_in, target}:
        return block
    held = {flow: _tear(others, unknowns - {flow}, ranks) for flow in sorted(flows)}
    first = min(held, key=lambda flow: len(held[flow].tears))
    if len(held[first].tears) >= len(block.tears):
        return block
    step = Step(size, _picker(inputs), target, None, ())
    return block._replace(unsized=Unsized(held[first], (first, *flows - {first}), step))


def _tear(rows: dict[int, Pattern], unknowns: set[int], ranks: tuple[int, ...]) -> Block:
    uses = {i: row.variables & unknowns for i, row in rows.items()}
    users = defaultdict(list)
    for i, variables in uses.items():
        for variable in variables:
            users[variable].append(i)
    defined = {row.target for row in rows.values() if row.target not in row.inputs}

    def follow(waiting: list[int], left: set[int]) -> list[tuple[int, int]]:
        """What these equations, and those that they free in turn, can find. Shrinks `left`."""
        found = []
        for i in waiting:
            if len(open_ := uses[i] & left) != 1:
                continue
            (variable,), row = open_, rows[i]
            is_explicit = variable == row.target and variable not in row.inputs
            if is_explicit or (variable in row.linear_in and variable not in defined):
                left.remove(variable)
                found.append((i, variable))
                waiting += users[variable]
        return found

    # Where only balances are left, the flows (the last rank) are torn: one that is divided out of a
    # guessed enthalpy has a pole, and beside a small duty the root lies right next to it.
    order = -1 if all(uses[i] <= set(row.linear_in) for i, row in rows.items()) else 1

    def promise(variable: int) -> tuple[bool, int, int, int]:
        freed = follow(list(users[variable]), left - {variable})
        is_first = ranks[variable] == 0 and variable not in defined
        return not is_first, -len(freed), order * ranks[variable], variable

    left, tears = set(unknowns), []
    found = follow(list(rows), left)
    while left:
        tears.append(min(left, key=promise))
        left.remove(tears[-1])
        found += follow(list(users[tears[-1]]), left)
    used = dict(found)

    def step(i: int, unknown: int | None) -> Step:
        varying = tuple(sorted(uses[i] - {unknown}))
        return Step(i, _picker(rows[i].inputs), rows[i].target, unknown, varying)

    return Block(
        tuple(tears),
        tuple(step(i, v) for i, v in found),
        tuple(step(i, None) for i in rows if i not in used),
    )
