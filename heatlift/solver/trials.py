"""What an optimiser has tried. Each trial is a whole solve, which may fail or break a limit."""

import math
from collections.abc import Callable, Sequence
from enum import IntEnum

SLACK = 1e-6  # a margin this far below zero is rounding
NIL = 3e-5  # a margin that an equation holds at zero stays within this

Position = tuple[float, ...]
Extent = tuple[float, float]


class Trial:
    """Every margin must be at least zero. `score` is NaN where it could not be computed.

    By `rank`, allowed trials go by their score, and below them the others by how near they come.
    """

    __slots__ = ("broken", "has_failed", "is_allowed", "margin", "margins", "rank", "score")

    def __init__(self, score: float, margins: Sequence[float] = ()) -> None:
        self.score, self.margins = score, margins
        self.has_failed = score != score and not margins
        self.margin = -math.inf if self.has_failed else min(margins, default=1.0)
        self.is_allowed = self.margin >= -SLACK
        self.broken: set[int] = set()
        self.rank = True, score
        if not self.is_allowed:
            self.broken = {index for index, margin in enumerate(margins) if margin < -SLACK}
            self.rank = False, sum([margin for margin in margins if margin < 0]) or self.margin


class Grade(IntEnum):
    """How closely a trial is solved. Only an exact one can be the answer."""

    ROUGH = 0  # it shows the way
    CLOSE = 1  # between two allowed trials: its score is good, and it may leave out its margins
    EXACT = 2


class Trials:
    """Remembers the answers of `attempt(point, grade)`."""

    def __init__(self, attempt: Callable[[Position, Grade], Trial]) -> None:
        self.attempt = attempt
        self.found: dict[Position, Trial] = {}
        self.grades: dict[Position, Grade] = {}

    def at(self, point: Position, grade: Grade = Grade.EXACT) -> Trial:
        if self.grades.get(point, -1) < grade:
            self.redo(point, grade)
        return self.found[point]

    def redo(self, point: Position, grade: Grade = Grade.EXACT) -> Trial:
        self.found[point], self.grades[point] = self.attempt(point, grade), grade
        return self.found[point]

    def best(self) -> Position:
        """If none is allowed, the one that came nearest."""
        while True:
            point = max(self.found, key=lambda one: self.found[one].rank)
            if self.grades[point] == Grade.EXACT:
                return point
            self.redo(point)
