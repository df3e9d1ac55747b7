"""A case with some values left open, solved for one set of them after another."""

import math
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from heatlift.cases import rows
from heatlift.cases.case import Case
from heatlift.cases.inputs import Input, Tie
from heatlift.cases.outputs import Output
from heatlift.cycles.results.result import Result
from heatlift.cycles.solving.series import Series
from heatlift.errors import HeatliftError, InputError

_LAYOUT = ("refrigerant", "cycle")
_REMEMBERED = 256


class _Trail(NamedTuple):
    """The last values that were solved, those before them, and the solutions that led up."""

    values: Sequence[Any]
    before: Sequence[Any] | None
    series: Series

    def leads_to(self, values: Sequence[Any]) -> bool:
        """Whether these continue it evenly, as along an axis of a grid."""
        before = self.before
        return before is None or all(map(_are_evenly_spaced, before, self.values, values))


class VariedCase:
    """Values are SI floats, words and names, in the order of `inputs`; None leaves the case's
    own. Each solve starts from the last ones that had the same names and counts."""

    def __init__(
        self,
        case: Case,
        inputs: Sequence[Input],
        ties: Sequence[Tie] = (),
        outputs: Sequence[Output] = (),
    ) -> None:
        self.case = case
        self.inputs, self.ties, self.outputs = tuple(inputs), tuple(ties), tuple(outputs)
        keys = [one.key for one in self.inputs]
        for tie in self.ties:
            if tie.leader.key not in keys:
                raise InputError(
                    f"it follows {tie.leader.key}, which has no values of its own here. "
                    "Give that a range or a list.",
                    tie.follower.key,
                )
        self._leaders = [keys.index(tie.leader.key) for tie in self.ties]
        self._discrete = [k for k, one in enumerate(self.inputs) if one.form != "quantity"]
        self._all = (*self.inputs, *(tie.follower for tie in self.ties))
        self._of_the_layout = [k for k, one in enumerate(self.inputs) if one.key in _LAYOUT]
        self._has_shares = any(one.is_share for one in self._all)
        self._latest: dict[object, tuple[Case, list[Any]]] = {}
        self._trails: dict[str, _Trail] = {}

    def __reduce__(self) -> tuple[Any, ...]:
        return VariedCase, (self.case, self.inputs, self.ties, self.outputs)  # no warm starts

    def case_at(self, values: Sequence[Any]) -> Case:
        followers = (
            values[leader] + tie.offset if isinstance(values[leader], float) else None
            for tie, leader in zip(self.ties, self._leaders, strict=True)
        )
        others = [*values, *followers]
        layout = {self._all[k]: values[k] for k in self._of_the_layout if values[k] is not None}
        for k in self._of_the_layout:
            others[k] = None
        which = repr([values[k] for k in self._of_the_layout]), *map(type, others)
        if which not in self._latest:
            _make_room(self._latest)
            self._latest[which] = self.case.replace(layout), [None] * len(others)
        # From the last such case, so that the slower axes of a grid are not read again.
        base, before = self._latest[which]
        changes = zip(self._all, others, before, strict=True)
        case = base.replace(
            {one: x for one, x, was in changes if (x != was if type(x) is float else x is not was)}
        )
        if not self._has_shares:  # those are shares of the case's own blend
            self._latest[which] = case, others
        return case

    def solve(self, values: Sequence[Any]) -> tuple[rows.Row, Result | None]:
        try:
            case = self.case_at(values)
        except rows.FAILURES as error:
            return rows.failed_row(error), None
        family = repr([values[index] for index in self._discrete]) if self._discrete else ""
        trail = self._trails.get(family)
        if trail and not trail.leads_to(values):
            trail = _Trail(trail.values, None, Series.of(trail.series.last))
        row, result = rows.attempt(case, trail and Result(trail.series.ahead()), self.outputs)
        if result is not None:
            _make_room(self._trails)
            series = Series.of(result.solved, trail and trail.series)
            self._trails[family] = _Trail(tuple(values), trail and trail.values, series)
        return row, result

    def forget(self) -> None:
        """The next solve starts cold."""
        self._trails.clear()

    def refuse_own_faults(self, some_values: Iterable[Sequence[Any]]) -> None:
        """Raise a fault that the case has by itself, and that the varied values do not mend."""
        try:
            self.case.wiring()
        except InputError as own:
            if own.place not in {one.key for one in self._all} and all(
                self._fault_at(values) == str(own) for values in some_values
            ):
                raise
        except HeatliftError:
            pass

    def _fault_at(self, values: Sequence[Any]) -> str | None:
        try:
            self.case_at(values).wiring()
        except HeatliftError as error:
            return str(error)
        return None


def _are_evenly_spaced(a: Any, b: Any, c: Any) -> bool:
    if a == b == c:
        return True
    return type(a) is type(b) is type(c) is float and math.isclose(b - a, c - b, rel_tol=1e-3)


def _make_room(memory: dict[Any, Any]) -> None:
    if len(memory) > _REMEMBERED:
        del memory[next(iter(memory))]
