"""`Case`: what is to be solved, read once and never changed."""

import os
from collections.abc import Mapping
from functools import cached_property
from typing import TYPE_CHECKING, Any, TypeAlias, TypeVar, Union

from heatlift.cases import sections
from heatlift.cases.file import CaseTable, Keys, copied, load_case, table_at, with_values
from heatlift.cases.inputs import Input, Inputs, inputs_of
from heatlift.cases.written import WrittenCycle
from heatlift.components import Sink, Source
from heatlift.errors import InputError
from heatlift.io.files import PathLike
from heatlift.settings import Settings

if TYPE_CHECKING:  # a slip in a case is answered before the solver is imported
    from heatlift.cases.wired import WiredCycle
    from heatlift.cycles.cycle import Cycle
    from heatlift.cycles.results.result import Result
    from heatlift.cycles.wiring import Wiring

CaseLike: TypeAlias = Union[PathLike, Mapping[str, Any], "Cycle", "Case"]
_WRITTEN = (dict, str, os.PathLike, Mapping)
S = TypeVar("S", bound=Settings)


class Case:
    """A cycle with its source and sink, and the sections that studies read. It never changes.

    Parameters
    ----------
    case
        The path of a TOML file, a mapping shaped like one, or a `Cycle` as it is wired now.
    is_draft
        Leave a fault in a section until the case is solved, since `replace` may yet mend it.

    Examples
    --------
    >>> case = Case(heatlift.example("single-stage"))
    >>> cooler = case.replace({"sink.outlet": "140 °C"})
    >>> cooler["sink.outlet"], cooler.solve().cop > case.solve().cop
    (413.15, True)
    """

    _cycle: "WrittenCycle | WiredCycle"
    _sections: CaseTable
    _is_draft: bool

    def __init__(self, case: CaseLike, *, is_draft: bool = False) -> None:
        if isinstance(case, Case):
            self._fill(case._cycle, case._sections, is_draft)
        elif isinstance(case, _WRITTEN):
            table = load_case(case)
            studies = {key: table.pop(key) for key in list(table) if key in sections.STUDY_SECTIONS}
            self._fill(WrittenCycle(table), studies, is_draft)
        else:
            from heatlift.cases.wired import WiredCycle

            self._fill(WiredCycle.of(case), {}, is_draft)

    def _fill(self, cycle: "WrittenCycle | WiredCycle", studies: CaseTable, is_draft: bool) -> None:
        self._cycle, self._sections, self._is_draft = cycle, studies, is_draft
        if not is_draft:
            cycle.parts()

    def solve(self, near: "Result | None" = None) -> "Result":
        """No starting values are needed. A result `near` this one only saves some time."""
        from heatlift.cycles.cycle import result_of

        tables = None
        if isinstance(self._cycle, WrittenCycle):
            tables = self._cycle.table | self._sections
        return result_of(self._cycle.wiring(), near, tables)

    def replace(self, values: Mapping[str, Any] | Mapping[Input, Any]) -> "Case":
        """A copy with other `values`, by keys such as "sink.outlet". None removes one.

        A bare number is in SI. A value takes the place of any that fixes the same thing. With
        another "refrigerant" or "cycle", what suits only the old one gives way.
        """
        own: dict[Input, Any] = {}
        others: dict[Keys, Any] = {}
        for key, value in values.items():
            one = self._input(key)
            if self._is_of_a_section(one):
                rivals = (
                    one.owner.displaced(one.keys[1], self.table(one.keys[0])) if one.owner else []
                )
                others.update({(one.keys[0], rival): None for rival in rivals if value is not None})
                others[one.keys] = copied(one.written(value))
            else:
                own[one] = copied(one.written(value))
        copy = object.__new__(Case)
        cycle = self._cycle.replace(own) if own else self._cycle
        copy._fill(cycle, with_values(self._sections, others), self._is_draft)
        return copy

    def __getitem__(self, key: str | Input) -> Any:
        """The value of an input in SI, or its default; None if it has neither."""
        one = self._input(key)
        if not self._is_of_a_section(one):
            return self._cycle.value(one)
        return one.held(self.table(one.keys[0]).get(one.keys[1]))

    __iter__ = None

    @cached_property
    def inputs(self) -> Inputs:
        """All that `replace` and the studies can change."""
        own = list(self._cycle.inputs())
        taken = {one.keys[0] for one in own}
        for name, owner in sections.declared_in(sections.PLANT_SECTIONS).items():
            own += () if name in taken else inputs_of((name,), owner, self.table(name))
        return Inputs(own, self._cycle.aliases(), self._cycle.blend)

    @property
    def parts(self) -> Mapping[str, Settings]:
        """The components and choices, by the names that lead their keys, such as "compressor"."""
        return {".".join(keys): part for keys, part in self._cycle.parts().items()}

    def has(self, part: str) -> bool:
        """Whether it is among `parts`."""
        return any(".".join(keys) == part for keys in self._cycle.owners)

    @property
    def source(self) -> Source | None:
        return next((part for part in self.parts.values() if isinstance(part, Source)), None)

    @property
    def sink(self) -> Sink | None:
        return next((part for part in self.parts.values() if isinstance(part, Sink)), None)

    @property
    def layout(self) -> str:
        """Its name in the catalogue, or "graph"."""
        return self._cycle.layout

    @property
    def refrigerant(self) -> Any:
        """What `Fluid` takes; a list for several loops, and None if the case names none."""
        return copied(self._cycle.refrigerant)

    @property
    def is_written(self) -> bool:
        """As against wired in Python: only such a case can be saved."""
        return isinstance(self._cycle, WrittenCycle)

    def section(self, name: str, owner: type[S]) -> S:
        """A section such as "economics", read by its class; with defaults if the case has none."""
        return owner.from_table(self.table(name), name)

    def table(self, name: str) -> CaseTable:
        """A copy of a section such as "sweep", as it is written; empty if the case has none."""
        return copied(table_at(self._sections, name))

    def with_table(self, name: str, table: CaseTable) -> "Case":
        """A copy with this `table` as its section of that `name`, such as "hours"."""
        copy = object.__new__(Case)
        copy._fill(self._cycle, {**self._sections, name: copied(table)}, self._is_draft)
        return copy

    def to_dict(self) -> CaseTable:
        """As `load_case` gives it: a fresh mapping, shaped like the file."""
        if not isinstance(self._cycle, WrittenCycle):
            raise InputError(
                "a cycle wired in Python cannot be written down, since a file holds no code. "
                "Write it as a case with [components] and [[connections]].",
                code="cannot-write",
            )
        return copied({**self._cycle.table, **self._sections})

    def for_a_row(self) -> "CaseTable | Case":
        """As a study's table holds it: plain data, unless it is wired in Python."""
        return self.to_dict() if self.is_written else self

    def wiring(self) -> "Wiring":
        """The graph, as the solver takes it."""
        return self._cycle.wiring()

    def contents(self) -> CaseTable:
        """Plain data that differs for any two cases whose results may differ."""
        read = (*sections.PLANT_SECTIONS, "hours", "heating_curve")
        plant = {k: v for k, v in self._sections.items() if k in read}
        return {**self._cycle.contents(), **plant}

    def __repr__(self) -> str:
        return f"<Case: {self.layout}, {self.refrigerant}>"

    def _input(self, key: str | Input) -> Input:
        return key if isinstance(key, Input) else self.inputs.named(key)

    def _is_of_a_section(self, one: Input) -> bool:
        return one.keys[0] in sections.PLANT_SECTIONS and one.keys[:1] not in self._cycle.owners
