"""Equations as components state them: plain functions of floats, with their variables named."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple

from heatlift.components.drops import Drop, RelativeDrop, SaturationDrop
from heatlift.fluids.memo import MemoModel

if TYPE_CHECKING:
    from heatlift.components.base import Component
    from heatlift.components.profile import Profile

BEST = "best"
Variable = int
_new: Any = tuple.__new__  # half the cost of calling a named tuple


class StreamVariables:
    """A connection before it is solved: its fluid, and the variables `m`, `p` and `h`."""

    consumer: "Component"
    consumer_ports: "Ports"  # only while equations are being stated
    is_pressure_given = False  # known only once every equation has been stated
    # In a source's or sink's circuit: about how warm it is, and whether the user said so.
    T_guess: float | None = None
    is_T_given = False
    last_profile: "Profile | None" = None  # tried in the exchanger whose hot side it leaves

    def __init__(self, fluid: MemoModel, m: Variable, p: Variable, h: Variable) -> None:
        self.fluid, self.m, self.p, self.h = fluid, m, p, h


Ports = dict[str, StreamVariables]


class Equation(NamedTuple):
    """Named after the setting that it enforces, if there is one, so that messages can cite it."""

    name: str
    function: Callable[..., float]
    inputs: tuple[Variable, ...]
    target: Variable | None = None
    linear_in: tuple[Variable, ...] = ()
    is_proportional: bool = False


def proportional(equation: Equation) -> Equation:
    """It goes on holding when all its flows are multiplied alike, which may spare a guess."""
    return _new(Equation, (*equation[:-1], True))


def define(
    name: str, target: Variable, function: Callable[..., float], *inputs: Variable
) -> Equation:
    """target = function(*inputs). The solver may use it in any direction."""
    return _new(Equation, (name, function, inputs, target, (), False))


def balance(
    name: str,
    function: Callable[..., float],
    *inputs: Variable,
    linear_in: tuple[Variable, ...] = (),
) -> Equation:
    """function(*inputs) = 0, in any unit. Naming the inputs in which it is linear saves time."""
    return _new(Equation, (name, function, inputs, None, linear_in, False))


def unchanged(value: float) -> float:
    return value


def same(name: str, target: Variable, source: Variable) -> Equation:
    return _new(Equation, (name, unchanged, (source,), target, (), False))


def constant(name: str, target: Variable, value: float) -> Equation:
    return _new(Equation, (name, lambda: value, (), target, (), False))


def chosen_for_best_cop() -> float:
    """Stands for the function of a pressure that the cycle is to choose."""
    raise NotImplementedError


def pressure_drop(inlet: StreamVariables, outlet: StreamVariables, drop: Drop = 0.0) -> Equation:
    """The two streams are on one pressure level, `drop` (Pa) apart."""
    if not drop:
        return same("pressure level", outlet.p, inlet.p)
    if isinstance(drop, RelativeDrop | SaturationDrop):
        after = partial(drop.outlet_pressure, inlet.fluid)
        return Equation("pressure level", after, (inlet.p,), outlet.p)
    return Equation("pressure level", lambda p: p - drop, (inlet.p,), outlet.p, (inlet.p,))


def mass_balance(inlets: Sequence[StreamVariables], outlets: Sequence[StreamVariables]) -> Equation:
    flows, count = tuple(stream.m for stream in (*inlets, *outlets)), len(inlets)
    return proportional(
        balance("mass", lambda *m: sum(m[:count]) - sum(m[count:]), *flows, linear_in=flows)
    )


def energy_balance(
    inlets: Sequence[StreamVariables], outlets: Sequence[StreamVariables]
) -> Equation:
    """Of streams that mix. Counting from the last outlet's enthalpy drops that stream's flow."""
    *others, last = (*inlets, *outlets)
    signs = [1.0] * len(inlets) + [-1.0] * (len(outlets) - 1)

    def excess(h_last: float, *values: float) -> float:
        total = 0.0
        for k, sign in enumerate(signs):
            total += sign * values[2 * k] * (values[2 * k + 1] - h_last)
        return total

    variables = (last.h, *(v for stream in others for v in (stream.m, stream.h)))
    return proportional(balance("energy", excess, *variables, linear_in=variables))


def mixing(first: StreamVariables, second: StreamVariables, outlet: StreamVariables) -> Equation:
    """Stated for the outlet, so that the flows are guessed and not divided out of a guess."""
    inflows = first.m, first.h, second.m, second.h
    return proportional(define("energy", outlet.h, _mixed, *inflows))


def _mixed(m1: float, h1: float, m2: float, h2: float) -> float:
    return h1 + (h2 - h1) * m2 / (m1 + m2)


def heat_flow(name: str, warm: StreamVariables, cool: StreamVariables, heat: float) -> Equation:
    """One flow carries `heat` between two of its states."""
    variables = (warm.m, warm.h, cool.h)
    return balance(name, lambda m, a, b: m * (a - b) - heat, *variables, linear_in=variables)
