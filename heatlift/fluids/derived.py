"""The flashes that follow from a model's `pT` and `pq`, for one that has no quicker way."""

import math
from typing import TYPE_CHECKING

from heatlift.brackets import root_between
from heatlift.errors import StateError
from heatlift.units import ZERO_CELSIUS

if TYPE_CHECKING:
    from heatlift.fluids.model import PropertyModel, State

_LAST_STEP = 1e-4  # K; taken along the tangent, since a model may refuse so near its dome


def on_isobar(model: "PropertyModel", p: float, field: str, value: float) -> "State":
    """Where "h" or "s" has this value: Newton's method in temperature, kept within a bracket."""
    low, high = T_min, T_max = model.limits[:2]  # a user's may be a plain tuple
    dome = model.saturation(p)
    if dome is None:
        state = model.pT(p, (low + high) / 2)
    elif value < getattr(dome.bubble, field):
        state = dome.bubble
    elif value > getattr(dome.dew, field):
        state = dome.dew
    else:
        q = root_between(lambda q: getattr(model.pq(p, q), field) - value, 0.0, 1.0, 1e-14)
        return model.pq(p, q)
    last = math.inf
    while high - low > 1e-9:
        miss = value - getattr(state, field)
        heat = miss * state.T if field == "s" else miss
        step = heat / state.cp
        if abs(step) < _LAST_STEP and state.cp < math.inf:
            h, s = state.h + heat, state.s + heat / state.T
            return state._replace(T=state.T + step, h=h, s=s, q=None)
        low, high = (state.T, high) if miss > 0 else (low, state.T)
        is_gaining = low < state.T + step < high and abs(step) < 0.7 * last
        T = state.T + step if is_gaining else (low + high) / 2
        state, last = model.pT(p, T), abs(T - state.T)
    raise StateError(
        f"{model.name} at {p / 1e5:.5g} bar would be outside {T_min - ZERO_CELSIUS:.2f} to "
        f"{T_max - ZERO_CELSIUS:.2f} °C, where its properties end",
        code="too-cold" if high < T_min + 1e-6 else None,
        numbers={"limit_K": high},
    )


def at_saturation_temperature(model: "PropertyModel", T: float, q: float) -> "State":
    """By the secant method on 1/T, which is nearly linear in ln p, from the critical point."""
    T_c, p_c, _ = model.critical or (0.0, 0.0, 0.0)
    if model.limits[0] <= T < T_c:
        top = before = math.log(p_c)
        miss_before = 1 / T_c - 1 / T
        ln_p = top + 5 * (1 - T_c / T)  # too high for any refrigerant, so a state exists
        for _ in range(40):
            state = model.pq(math.exp(ln_p), q)
            miss = 1 / state.T - 1 / T
            if abs(state.T - T) < 1e-9 or miss == miss_before:
                return state._replace(T=T)
            after = ln_p - miss * (ln_p - before) / (miss - miss_before)
            before, miss_before, ln_p = ln_p, miss, min(after, (ln_p + top) / 2)
    raise StateError(f"{model.name} has no saturated state at {T - ZERO_CELSIUS:.2f} °C")
