"""The columns that every study gives for one case, solved or not. Numbers are SI."""

import math
from collections.abc import Iterable, Mapping
from typing import Any, Literal

from heatlift.cases.case import Case
from heatlift.cases.outputs import IN_EVERY_ROW, Output, SolvedCase
from heatlift.cycles.results.result import Result
from heatlift.errors import ConvergenceError, HeatliftError, InfeasibleError, InputError, Notice

# "not-converged" is a numerical failure: it does not show that the machine cannot work.
Status = Literal["solved", "infeasible", "bad-input", "not-converged"]
Row = dict[str, Any]

NUMBERS = tuple(IN_EVERY_ROW)
LISTS = ("pressures_Pa", "pressure_ratios")
TEXTS = ("warnings", "status", "reason", "code")
COLUMNS = (*NUMBERS, *LISTS, *TEXTS)
# What ends one case and not the study. The fluid library raises the built-in ones.
FAILURES = (HeatliftError, ArithmeticError, ValueError, RuntimeError)


def attempt(
    case: Case, near: Result | None = None, outputs: Iterable[Output] = ()
) -> tuple[Row, Result | None]:
    """The row of a case, with these further `outputs`, and its result if there is one."""
    try:
        solved = SolvedCase(case, case.solve(near))
        more = {output.column: _number(output.of(solved)) for output in outputs}
        return solved_row(solved.result, solved.notices) | more, solved.result
    except FAILURES as error:
        return failed_row(error), None


def _number(value: float | None) -> float:
    return math.nan if value is None else value


def solved_row(result: Result, notices: Iterable[Notice] = ()) -> Row:
    """`warnings` holds their codes, joined by commas. `reason` and `code` are None."""
    return {
        **{column: _number(figure(result)) for column, figure in IN_EVERY_ROW.items()},
        "pressures_Pa": list(result.pressures),
        "pressure_ratios": list(result.pressure_ratios),
        "warnings": ", ".join(dict.fromkeys([*result.warning_codes, *[n.code for n in notices]])),
        "status": "solved",
        "reason": None,
        "code": None,
    }


def failed_row(error: Exception) -> Row:
    """The same columns, with NaN for each number. `numbers` are those of the refusal."""
    reason = str(error)
    if not isinstance(error, HeatliftError):
        reason = f"the calculation failed ({type(error).__name__}: {reason[:200]})."
    return {
        **dict.fromkeys(NUMBERS, math.nan),
        **dict.fromkeys(LISTS),
        "warnings": "",
        "status": status_of(error),
        "reason": reason,
        "code": error.code if isinstance(error, HeatliftError) else ConvergenceError.code,
        "numbers": error.numbers if isinstance(error, HeatliftError) else {},
    }


def status_of(error: Exception) -> Status:
    if isinstance(error, InfeasibleError):
        return "infeasible"
    return "bad-input" if isinstance(error, InputError) else "not-converged"


def tally(counts: Mapping[str, int]) -> str:
    """Counts by status, in words: "18 solved, 2 infeasible"."""
    order = sorted(counts, key=lambda status: (status != "solved", status))
    return ", ".join(f"{counts[s]:,} {s.replace('-', ' ')}" for s in order if counts[s])
