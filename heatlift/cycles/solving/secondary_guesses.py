"""About how warm a source or sink is at each place along its way."""

from collections.abc import Mapping
from contextlib import suppress
from itertools import accumulate

import numpy as np

from heatlift.components.equations import StreamVariables
from heatlift.components.roles import Role
from heatlift.components.terminals import Terminal
from heatlift.cycles.solving.assembly import Assembly
from heatlift.errors import StateError
from heatlift.fluids.extended import saturation_temperature

_USUAL_COP = 3.0
_USUAL_PINCH = 3.0  # K


def guess_temperatures(assembly: Assembly, terminal: Terminal, known: Mapping[int, float]) -> None:
    """Sets `T_guess` on its streams. `known` holds the pressures that are given, by level."""
    supply = assembly.ports[terminal]["supply"]
    first, last = terminal.temperatures(supply.fluid)
    final = _likely_return(assembly, terminal, supply, first) if last is None else last
    streams = [assembly.streams[number] for number in assembly.shape.downstream(supply.p)]
    if len(streams) == 2:  # so it passes one exchanger, and there is nothing to share out
        supply.T_guess, streams[1].T_guess = first, final
        supply.is_T_given, streams[1].is_T_given = True, last is not None
        return
    duties = [s.consumer.guess_duty(assembly.ports[s.consumer], first, final) for s in streams]
    passed = [0.0, *accumulate(duties)]
    total = passed[-1] or 1.0
    shares = {0.0: 0.0, total: 1.0}  # of the whole change of temperature, by the duty passed
    for stream, after in zip(streams, passed[1:], strict=True):
        if after < total and final > first and (T := _condensing(assembly, stream, known)):
            shares[after] = min(max((T - _USUAL_PINCH - first) / (final - first), 0.02), 0.98)
    along = [duty / total for duty in passed]
    if len(shares) > 2:
        places = sorted(shares)
        along = np.interp(passed, places, [shares[place] for place in places]).tolist()
    for stream, before, share in zip(streams, passed, along, strict=False):
        stream.T_guess = first + (final - first) * share
        stream.is_T_given = before == 0 or (last is not None and before > total - 1e-9)


def _condensing(
    assembly: Assembly, sink: StreamVariables, known: Mapping[int, float]
) -> float | None:
    """The dew point in the condenser that this stream enters, if its pressure is given."""
    if sink.consumer.has(Role.CONDENSES):
        hot = assembly.ports[sink.consumer]["hot_inlet"]
        with suppress(StateError):
            if p := known.get(assembly.levels[hot.p]):
                return saturation_temperature(hot.fluid, p, 1)
    return None


def _likely_return(
    assembly: Assembly, terminal: Terminal, supply: StreamVariables, first: float
) -> float:
    capacity, room = _heat_capacity_rate(terminal, supply), first - supply.fluid.limits.T_min
    if terminal.heat and capacity:
        return first + terminal.warms * min(terminal.heat / capacity, 200.0)
    heat = _likely_heat(assembly, terminal) if capacity else None
    if terminal.warms > 0:
        return first + (min(heat / capacity, 100.0) if heat else 15.0)
    return first - min(heat / capacity if heat else 3.0, room / 2, 40.0)


def _likely_heat(assembly: Assembly, terminal: Terminal) -> float | None:
    """From the power or the other stream's heat, at an ordinary COP."""
    own = _USUAL_COP - (terminal.warms < 0)
    if len(assembly.terminals) != 2:
        return None
    (other,) = (one for one in assembly.terminals if one is not terminal)
    heat = other.heat
    if heat is None and not other.changes_phase and other.outlet is not None:
        rate = _heat_capacity_rate(other, assembly.ports[other]["supply"])
        heat = rate * abs(
            other.outlet - other.temperatures(assembly.ports[other]["supply"].fluid)[0]
        )
    if heat:
        return heat * own / (_USUAL_COP - (other.warms < 0))
    return own * sum(getattr(one, "power", None) or 0.0 for one in assembly.wiring.elements)


def _heat_capacity_rate(terminal: Terminal, supply: StreamVariables) -> float:
    """In W/K; 0 if its flow is not given."""
    if terminal.curve is not None:
        return terminal.curve.capacity_rate
    state = supply.fluid.pT(terminal.supply_pressure, terminal.required("inlet"))
    return (terminal.mass_flow or (terminal.volume_flow or 0.0) * state.rho) * state.cp
