"""An equation that comes with a simpler one, which the solver tries first."""

from typing import NamedTuple

from heatlift.components.equations import Equation


class Shortcut(NamedTuple):
    """It has the solution of the full equation, as long as an assumption holds.

    One that is doubtful is taken only where the guesses already meet the full equation.
    """

    assumption: str
    equation: Equation
    is_doubtful: bool


class WithShortcut(Equation):
    shortcut: Shortcut


def with_shortcut(
    full: Equation, assumption: str, simpler: Equation, *, is_doubtful: bool = False
) -> Equation:
    equation = WithShortcut._make(full)
    equation.shortcut = Shortcut(assumption, simpler, is_doubtful)
    return equation
