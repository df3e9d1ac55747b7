"""One candidate of a screen: whether it is worth solving, and its row at its best."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

from heatlift.caching import cached_property
from heatlift.cases.candidates import CASCADES, fluids_of
from heatlift.cases.case import Case
from heatlift.cases.file import CaseTable
from heatlift.cases.rows import Row
from heatlift.cycles.results.result import Result
from heatlift.studies.screening import ranking
from heatlift.studies.screening.constraints import Constraints, constrained
from heatlift.studies.screening.equal_terms import Duty
from heatlift.studies.screening.record import with_record
from heatlift.units import TEMPERATURE

Candidate = tuple[Any, str]  # a refrigerant, or a cascade's pair, and a cycle
_MOST_STEAM_STAGES = 4
_EASED_BY_STAGES = {
    "max_pressure_ratio": "machine_pressure_ratio",
    "max_discharge_temperature": "discharge_temperature_K",
}
_AT_A_LIMIT = 0.999
_ABOVE_CRITICAL_GLIDING, _ABOVE_CRITICAL_STEADY = 30.0, 10.0  # K


def critical_temperature(refrigerant: Any) -> float:
    """Of the fluid that heats the sink."""
    point = fluids_of(refrigerant)[-1].critical
    return point.T if point else 0.0


@dataclass(frozen=True)
class ScreenTerms:
    duty: Duty
    limits: Constraints

    def row(self, candidate: Candidate) -> Row:
        if (refused := self.refusal(candidate)) is not None:
            return self.unsolved(candidate, refused)
        row, case = self._at_its_best(*candidate)
        return self._labelled(row, candidate, case)

    def refusal(self, candidate: Candidate) -> Row | None:
        refrigerant, cycle = candidate
        refused = ranking.refusal(refrigerant, cycle, self.limits)
        return refused or (None if cycle == "steam-cascade" else self._never_dense(refrigerant))

    def unsolved(self, candidate: Candidate, row: Row) -> Row:
        case = Case(next(self._forms(*candidate)), is_draft=True)
        return self._labelled(row, candidate, case.to_dict())

    def _labelled(self, row: Row, candidate: Candidate, case: CaseTable) -> Row:
        return ranking.labelled(row, *candidate, with_record(case, self.duty.own), self.limits)

    def _evaluated(self, form: CaseTable) -> tuple[Row, Result | None, CaseTable]:
        case = Case(form, is_draft=True)
        return *ranking.evaluated(case, self.limits), case.to_dict()

    def needs_a_long_search(self, candidate: Candidate) -> bool:
        """Transcritical in two stages: two free pressures, and most pairs of them do not work."""
        refrigerant, cycle = candidate
        if cycle in ("single-stage", "ejector", *CASCADES) or self.refusal(candidate):
            return False
        return critical_temperature(refrigerant) < self.duty.hottest + self.duty.pinch

    def _never_dense(self, refrigerant: Any) -> Row | None:
        """A gas that is never cooled near its critical point comes back with most of its heat."""
        duty = self.duty
        coldest = duty.boils_at or duty.coldest
        margin = _ABOVE_CRITICAL_GLIDING if duty.glides else _ABOVE_CRITICAL_STEADY
        if coldest - critical_temperature(refrigerant) <= margin:
            return None
        return ranking.left_out(
            "unsuited",
            f"its critical temperature is over {margin:g} K below {TEMPERATURE.text(coldest)}, "
            f"where the sink {'boils' if duty.boils_at else 'enters'}, so it would neither "
            "condense nor turn dense.",
        )

    def _at_its_best(self, refrigerant: Any, cycle: str) -> tuple[Row, CaseTable]:
        """The first form of the candidate that works, with any more subcooling that pays."""
        if cycle.startswith("steam"):
            return self._with_enough_stages(refrigerant, cycle)
        for form in self._forms(refrigerant, cycle):
            row, result, case = self._evaluated(form)
            if result is not None and (colder := self.duty.preheating_the_feed(case, result)):
                other, _, colder = self._evaluated(colder)
                return (other, colder) if other["cop"] > row["cop"] else (row, case)
            if result is not None:
                break
        return row, case

    def _with_enough_stages(self, refrigerant: Any, cycle: str) -> tuple[Row, CaseTable]:
        """Stages are added while a limit refuses the cycle, or one that they ease holds it back,
        or its type of compressor cannot be built."""
        best = None
        for form in self._forms(refrigerant, cycle):
            row, result, case = self._evaluated(form)
            if result is not None and (best is None or row["cop"] > best[0]["cop"]):
                best = row, case
            cannot_be_built = self.duty.has_type and result is not None and not result.buildable
            if not (cannot_be_built or _wants_more_stages(row, self.limits)):
                break
        return best or (row, case)

    @cached_property
    def _within_limits(self) -> Duty:
        compressor = constrained(Case(self.duty.case), self.limits).to_dict()["compressor"]
        return replace(self.duty, case={**self.duty.case, "compressor": compressor})

    def _forms(self, refrigerant: Any, cycle: str) -> Iterator[CaseTable]:
        duty = self._within_limits
        if not cycle.startswith("steam"):
            case = duty.case_for(refrigerant, cycle)
            yield from duty.condenser_forms(case, critical_temperature(refrigerant))
            return
        for stages in range(
            min(duty.least_steam_stages, _MOST_STEAM_STAGES), _MOST_STEAM_STAGES + 1
        ):
            yield duty.case_for(refrigerant, cycle, stages)


def _wants_more_stages(row: Row, limits: Constraints) -> bool:
    if row["status"] != "solved":
        # A search that is caught between two limits names only one of them.
        return row["status"] == "excluded"
    reached = (
        row[_EASED_BY_STAGES[k]] / getattr(limits, k) for k in limits.given(*_EASED_BY_STAGES)
    )
    return max(reached, default=0.0) > _AT_A_LIMIT
