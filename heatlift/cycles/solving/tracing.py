"""Following the states that a system has without one of its equations.

They form a curve. Near the critical point it folds back in every variable somewhere, so each step
pins whichever is moving fastest.
"""

import math
from collections.abc import Iterator

from heatlift.components.equations import Variable
from heatlift.cycles.solving.solved import Solved
from heatlift.cycles.solving.system import System
from heatlift.errors import InfeasibleError, StateError
from heatlift.solver.problem import Unsolved
from heatlift.solver.structure import IllPosed
from heatlift.solver.trials import Extent

_LONGEST, _SHORTEST = 0.04, 2e-3  # strides, in the scales of the leaders
_MOST_STEPS = 150
_LATENT_HEAT = 1.5e5  # J/kg
_TOLERANCE = 5e-8


def trace(
    system: System, equation: int, variable: Variable, span: Extent, before: Solved, last: Solved
) -> Iterator[Solved]:
    """On from two close states, until `variable` has left its `span` or Newton cannot follow."""
    assembly, width = system.assembly, span[1] - span[0]
    leaders, outlets = {variable: width}, {}
    for index in assembly.sink_pinches:
        ports = assembly.ports[assembly.owners[index]]
        p = ports["hot_inlet"].p
        leaders |= {p: last.flows[p].p / 2, ports["cold_inlet"].h: width}
        # It may limit a stride, but not lead: a pinch has a kink where an outlet misses its value.
        outlets[ports["hot_outlet"].h] = _LATENT_HEAT
    scales, failed = leaders | outlets, dict.fromkeys(leaders, 0)
    stride, leaps = _LONGEST / 4, 2
    for _ in range(_MOST_STEPS):
        x, y = before.solution.values, last.solution.values
        moves = {v: abs(y[v] - x[v]) / size for v, size in scales.items()}
        fastest = max(moves.values())
        if stride < _SHORTEST and leaps:  # a corner may be passed only from afar
            stride, leaps = _LONGEST, leaps - 1
        if not (fastest and stride >= _SHORTEST and span[0] < y[variable] < span[1]):
            return
        leader = max(leaders, key=lambda v: moves[v] / 3 ** failed[v])
        ahead = [b + (b - a) * stride / fastest for a, b in zip(x, y, strict=True)]
        if min(ahead[: assembly.count]) <= 0:  # a pressure runs away, and no leader shows it
            return
        try:
            pinned = system.pinned(equation, leader, ahead[leader])
            found = pinned.solve_near(last.solution._replace(values=ahead), _TOLERANCE)
            leap = max(abs(found.solution.values[v] - y[v]) / size for v, size in scales.items())
        except (Unsolved, IllPosed, InfeasibleError, StateError):
            leap = math.inf
        if leap > 3 * stride + _LONGEST / 6:
            stride /= 1.7
            failed[leader] += 1
        else:
            before, last, stride = last, found, min(1.6 * stride, _LONGEST)
            yield found
