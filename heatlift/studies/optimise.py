"""The best values of a case between bounds, under constraints."""

import math
import re
from collections.abc import Mapping
from concurrent.futures import Executor
from dataclasses import dataclass
from typing import Any, NamedTuple

import pandas as pd

from heatlift.cases import rows
from heatlift.cases.candidates import fluids_of
from heatlift.cases.case import Case, CaseLike
from heatlift.cases.inputs import Input
from heatlift.cases.outputs import Output
from heatlift.cases.rows import Row
from heatlift.cases.spans import TO, one_line, sharing_units
from heatlift.cases.varied import VariedCase
from heatlift.economics.outputs import YEARLY_COST
from heatlift.errors import ConvergenceError, InfeasibleError, InputError
from heatlift.io.tables.hours import HoursLike
from heatlift.operation.year.files import with_hours
from heatlift.parallel import Progress, run_all
from heatlift.settings import settings_of
from heatlift.solver.sampling import peaks, sample_points
from heatlift.solver.search import maximise
from heatlift.solver.trials import SLACK, Grade, Position, Trial, Trials
from heatlift.studies.outputs import OUTPUTS, output_named
from heatlift.studies.screening import ranking
from heatlift.studies.screening.constraints import (
    Constraints,
    constrained,
    constraints_for,
    excesses,
    in_words,
    objections,
    written,
)

MAX_VARIABLES = 8
_EXAMPLE = 'like "condenser.subcooling=0 to 20 K"'


def optimise(
    case: CaseLike,
    bounds: Mapping[str, Any] | None = None,
    *,
    objective: str | None = None,
    hours: "HoursLike | None" = None,
    constraints: Constraints | None = None,
    workers: int | None = None,
    executor: Executor | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> pd.DataFrame:
    """Find the best values of a case between bounds. Raises `InfeasibleError` if none is allowed.

    Parameters
    ----------
    case
        A path, a mapping, a `Case`, or a `Cycle`, whose values are named "NAME.key".
    bounds
        For each key, its lowest and highest value: "0 to 20 K", or a pair (bare numbers are SI).
        By default those of the case's [optimise] section.
    objective
        An output that has a best direction: "cop" by default, "exergetic_efficiency", "power"...
    hours
        One or more hours files, in place of those of [hours]. Money then comes from a year's run
        at each point, and the yearly cost is the objective by default.
    constraints
        Limits on the refrigerant and its compressors.
    workers, executor, scheduler, progress
        As for `sweep`.

    Returns
    -------
    Every trial, best first and in SI: row 0 is the optimum, and `table["case"][0]` its case.

    Examples
    --------
    >>> case = heatlift.example("single-stage")
    >>> best = optimise(case, {"condenser.outlet_approach": "3 to 20 K"}).iloc[0]
    >>> bool(best["cop"] >= heatlift.solve(case).cop)
    True
    """
    loaded = with_hours(Case(case, is_draft=True), hours)
    section = loaded.table("optimise")
    goal = _objective(
        objective or section.get("objective", "cop" if hours is None else YEARLY_COST)
    )
    ranges = {k: v for k, v in section.items() if k not in (*settings_of(Constraints), "objective")}
    limits = constraints_for(loaded, "optimise", constraints, [*ranges, "objective"])
    spans = _spans(loaded, ranges if bounds is None else bounds, needs_unit=bounds is None)
    problem = _Problem(VariedCase(loaded, list(spans)), list(spans.values()), goal, limits)
    scan = sample_points(len(spans))
    problem.varied.refuse_own_faults(problem.values(point) for point in scan[:3])
    own = problem.own_point()
    scan = list(dict.fromkeys([own, *scan])) if own else scan
    how: dict[str, Any] = {"workers": workers, "executor": executor, "scheduler": scheduler}

    def reported(done: int, total: int) -> None:  # the scan is about a third of the work
        if progress is not None:
            progress(done, 3 * total)

    scanned = dict(run_all(problem.trial, scan, progress=reported, **how))
    trials = {point: scanned[index] for index, point in enumerate(scan)}

    def attempt(point: Position, grade: Grade = Grade.EXACT) -> Trial:
        if point not in trials:
            trials[point] = problem.trial(point)
            if progress is not None:
                progress(len(trials), max(3 * len(scan), len(trials) + len(scan)))
        return trials[point].trial

    box = [(0.0, 1.0)] * len(spans)
    settled = [
        maximise(Trials(attempt), start, box, box, has_slopes=False)
        for start in peaks({point: attempt(point) for point in scan})
    ]
    table = _table(problem, trials)
    if progress is not None:
        progress(len(trials), len(trials))
    table.attrs.update(
        objective=goal.column,
        bounds={variable.column: list(span) for variable, span in spans.items()},
        constraints=in_words(limits),
        is_settled=all(settled),
    )
    return table


class _Outcome(NamedTuple):
    """A higher `score` is better. `excess` says how far beyond the constraints it lies."""

    row: Row
    score: float = -math.inf
    excess: float = math.inf

    @property
    def trial(self) -> Trial:
        if not self.excess:
            return Trial(self.score, (0.0,))
        return Trial(math.nan, (-self.excess - 2 * SLACK,) if self.excess < math.inf else ())


@dataclass(frozen=True)
class _Problem:
    varied: VariedCase
    spans: list[tuple[float, float]]
    goal: Output
    limits: Constraints

    def values(self, point: Position) -> list[float]:
        return [lo + x * (hi - lo) for x, (lo, hi) in zip(point, self.spans, strict=True)]

    def own_point(self) -> Position | None:
        """The case as it stands is a trial too, so that the optimum is never worse."""
        own = [self.varied.case[one] for one in self.varied.inputs]
        pairs = list(zip(own, self.spans, strict=True))
        if not all(isinstance(x, float) and lo <= x <= hi for x, (lo, hi) in pairs):
            return None
        return tuple((x - lo) / (hi - lo) for x, (lo, hi) in pairs)

    def case_at(self, point: Position) -> Case:
        """Without the constraints."""
        return self.varied.case_at(list(map(_as_written, self.varied.inputs, self.values(point))))

    def trial(self, point: Position) -> _Outcome:
        try:
            free = self.case_at(point)
            refrigerant = free.refrigerant or []
            against = [one for f in fluids_of(refrigerant) for one in objections(self.limits, f)]
        except rows.FAILURES as error:
            return _Outcome(rows.failed_row(error))
        if (row := ranking.refusal(refrigerant, "cascade", self.limits)) is not None:
            return _Outcome(
                row, excess=10 + sum(1.0 if o.excess is None else o.excess for o in against)
            )
        row, result = ranking.evaluated(constrained(free, self.limits), self.limits, [self.goal])
        if result is not None:
            if math.isnan(value := row[self.goal.column]):
                raise InputError(f"this case has no {self.goal.name}.", "objective")
            row = ranking.with_fact_warnings(row, refrigerant, self.limits)
            return _Outcome(row, value if self.goal.best == "highest" else -value, 0.0)
        if row["status"] == "excluded" and (unlimited := rows.attempt(free)[1]) is not None:
            shares = (share for share, _ in excesses(self.limits, unlimited).values())
            return _Outcome(row, excess=SLACK + sum(shares))
        return _Outcome(row)

    def row(self, point: Position, trial: _Outcome) -> Row:
        """Its case is made here, since a worker need not send the user's own classes back."""
        columns = dict.fromkeys((*rows.NUMBERS, self.goal.column, *rows.LISTS, *rows.TEXTS))
        row = dict(zip((one.column for one in self.varied.inputs), self.values(point), strict=True))
        row |= {column: trial.row.get(column, math.nan) for column in columns}
        try:
            return {**row, "case": constrained(self.case_at(point), self.limits).for_a_row()}
        except rows.FAILURES:
            return {**row, "case": None}


def _as_written(variable: Input, value: float) -> Any:
    """In people's units, since the best case is there to be read and kept."""
    return written(variable.unbounded, value)


def _objective(name: Any) -> Output:
    if (output := output_named(name, "objective")).best is None:
        names = ", ".join(one.name for one in OUTPUTS if one.best)
        raise InputError(f"{output.name} cannot be an objective. There are {names}.", "objective")
    return output


def _spans(case: Case, bounds: Any, needs_unit: bool) -> dict[Input, tuple[float, float]]:
    spans = {
        variable: _span(variable, given, needs_unit)
        for variable, given in case.inputs.entries(bounds, "bounds")
    }
    if not spans:
        raise InputError(f"nothing is to be varied. Give a value and its bounds, {_EXAMPLE}.")
    if len(spans) > MAX_VARIABLES:
        raise InputError(f"{len(spans)} values are too many: vary {MAX_VARIABLES} at most.")
    shares = [variable for variable in spans if variable.is_share]
    if shares and len(shares) == len(fluids_of(case.refrigerant)[0].composition):
        raise InputError("leave one part of the blend out, to take up the rest.", shares[-1].key)
    return spans


def _span(variable: Input, given: Any, needs_unit: bool) -> tuple[float, float]:
    key = variable.key
    if variable.form != "quantity" or variable.kind is None:
        raise InputError("this is no continuous value. Use `compare` or `sweep` for it.", key)
    if isinstance(given, Mapping) and given.keys() == {"from", "to"}:
        given = given["from"], given["to"]
    elif isinstance(given, str):
        given = re.split(TO, one_line(given, key).removeprefix("from "))
    if isinstance(given, Mapping) or not hasattr(given, "__len__") or len(given) != 2:
        raise InputError('give its lowest and its highest value, like "0 to 20 K".', key)
    low, high = (variable.kind.read(x, key, needs_unit=needs_unit) for x in sharing_units(given))
    if low >= high:
        ends = f"{variable.kind.text(low)} is not below {variable.kind.text(high)}"
        raise InputError(f"{ends}. Give the lowest value first.", key)
    return low, high


def _table(problem: _Problem, trials: dict[Position, _Outcome]) -> pd.DataFrame:
    numbered = sorted(
        enumerate(trials, 1), key=lambda x: (trials[x[1]].excess, -trials[x[1]].score)
    )
    found = [{**problem.row(point, trials[point]), "trial": number} for number, point in numbered]
    if found[0]["status"] != "solved":
        _refuse(found)
    table = pd.DataFrame(found)
    table["reason"] = pd.Series([row["reason"] for row in found], dtype=object)
    return table[[*table.columns.drop("case"), "case"]]


def _refuse(nearest_first: list[Row]) -> None:
    reasons = {row["status"]: row["reason"] for row in reversed(nearest_first)}
    none = f"none of {len(nearest_first)} trials between the bounds"
    if "excluded" in reasons:
        raise InfeasibleError(
            f"{none} meets the constraints. At the nearest, {reasons['excluded']}"
        )
    if "not-converged" in reasons:
        raise ConvergenceError(f"{none} was solved. At one, {reasons['not-converged']}")
    if "infeasible" in reasons:
        raise InfeasibleError(f"{none} can work. At one, {reasons['infeasible']}")
    raise InputError(nearest_first[0]["reason"])
