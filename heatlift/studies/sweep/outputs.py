"""What is kept of each point, and the arrays that hold it."""

import math
import sys
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from heatlift.cases import rows
from heatlift.cases.inputs import Input
from heatlift.cases.outputs import MIDDLE_PRESSURE
from heatlift.cases.varied import VariedCase


class PointOutcome(NamedTuple):
    numbers: list[float]
    warnings: str
    status: str
    reason: str | None
    code: str | None


class PointSolver:
    """From a point's index and values to its index and outcome."""

    def __init__(self, varied: VariedCase) -> None:
        self.varied = varied
        self.columns = tuple(dict.fromkeys((*rows.NUMBERS, *(o.column for o in varied.outputs))))

    def __call__(self, point: tuple[int, Sequence[Any]]) -> tuple[int, PointOutcome]:
        row, _ = self.varied.solve(point[1])
        numbers = [row.get(column, math.nan) for column in self.columns]
        return point[0], PointOutcome(numbers, *(row[column] for column in rows.TEXTS))


class Outcomes:
    """Filled in any order. The table is made of these same arrays, with no copy."""

    def __init__(self, count: int, columns: Sequence[str]) -> None:
        self.columns = columns
        self.numbers = np.full((len(columns), count), math.nan)
        self.texts = np.full((len(rows.TEXTS), count), None, dtype=object)
        self.is_done = np.zeros(count, dtype=bool)

    def put(self, index: int, outcome: PointOutcome) -> None:
        self.numbers[:, index] = outcome.numbers
        self.texts[:, index] = [text and sys.intern(text) for text in outcome[1:]]
        self.is_done[index] = True

    def table(self, inputs: dict[str, np.ndarray], varied: Sequence[Input]) -> pd.DataFrame:
        texts = (pd.Series(cells, dtype=object, copy=False) for cells in self.texts)
        results = dict(zip((*self.columns, *rows.TEXTS), (*self.numbers, *texts), strict=True))
        if MIDDLE_PRESSURE in results and np.isnan(results[MIDDLE_PRESSURE]).all():
            del results[MIDDLE_PRESSURE]
        own = {variable.column for variable in varied}
        inputs = {
            f"given {name}" if name in results and name not in own else name: cells
            for name, cells in inputs.items()
        }
        results = {name: cells for name, cells in results.items() if name not in inputs}
        return pd.DataFrame(inputs | results, copy=False)
