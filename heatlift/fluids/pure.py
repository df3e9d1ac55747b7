"""Pure fluids, on CoolProp's equations of state.

The equations are explicit in density and temperature, so each flash here is a Newton search in
those two. That is several times faster than CoolProp's own, and holds at the critical point.
"""

import math
from functools import lru_cache
from typing import TYPE_CHECKING, Any

from heatlift.errors import StateError
from heatlift.fluids.backends.base import Backend
from heatlift.fluids.backends.helmholtz import HELMHOLTZ
from heatlift.fluids.equation import LAST_STEP, EquationOfState, H, PerThread, S
from heatlift.fluids.library import CoolProp
from heatlift.fluids.model import (
    Compression,
    CriticalPoint,
    PropertyModel,
    Saturation,
    State,
    along_polytrope,
)
from heatlift.units import ZERO_CELSIUS

if TYPE_CHECKING:
    from heatlift.fluids.traced import TracedCurve

_PQ, _QT = CoolProp.PQ_INPUTS, CoolProp.QT_INPUTS
_LAST_STEP_NEAR = 1e-5  # leaves the temperature within 0.1 µK
# This leaves it within 10 µK; but after a flash by entropy, the enthalpy within 1 µJ/kg.
_LAST_STEP_ROUGH = 1e-4
_new: Any = tuple.__new__  # half the cost of calling a named tuple


class Curve:
    """A fluid's saturation curve, from the expansions that CoolProp holds for it."""

    def __init__(self, coolprop_name: str, backend: Backend = HELMHOLTZ) -> None:
        self._local = PerThread(coolprop_name, backend=backend)
        eos = self._local.eos
        self.critical = CriticalPoint(eos.T_critical(), eos.p_critical(), eos.rhomass_critical())
        self.T_min = eos.Tmin()

    def at_temperature(self, T: float, q: int) -> tuple[float, float]:
        """Pressure and density of one saturated phase."""
        eos = self._local.eos
        try:
            eos.update(_QT, q, T)
        except ValueError:  # within rounding of either end of the curve
            if self.critical.T - 1 < T:
                return self.critical.p, self.critical.rho
            eos.update(_QT, q, self.T_min)
        return eos.p(), eos.rhomass()

    def at_pressure(self, p: float) -> tuple[float, float, float]:
        """Temperature, and the densities of the liquid and of the vapour."""
        eos = self._local.eos
        eos.update(_PQ, p, 0)
        return eos.T(), eos.rhomass(), eos.saturated_vapor_keyed_output(CoolProp.iDmass)


class PureModel(PropertyModel):
    critical: CriticalPoint
    molar_mass: float

    def __init__(
        self,
        name: str,
        coolprop_name: str,
        is_estimated: bool = False,
        curve: "Curve | TracedCurve | None" = None,
        backend: Backend = HELMHOLTZ,
    ) -> None:
        self.name, self.backend = name, backend
        if not is_estimated:  # CoolProp knows nothing else of an estimate, such as its formula
            self.coolprop_name = coolprop_name
        self.is_estimated = is_estimated
        self._equation = EquationOfState(coolprop_name, backend)
        self._curve = curve or Curve(coolprop_name, backend)
        self._saturated = self._curve.at_temperature
        self.molar_mass, self.limits = self._equation.molar_mass, self._equation.limits
        self.critical = self._curve.critical
        self._T_critical, self._p_critical, self._rho_critical = self.critical
        # How far past the stated range a state is still given, with a warning on the result.
        self._T_top = 1.5 * max(self.limits.T_max, self.critical.T)
        self._p_top = max(self.limits.p_max, 5 * self.critical.p)
        self._p_triple = self._saturated(self.limits.T_min, 0)[0]
        # A cycle asks for many states on few isobars.
        self._dome = lru_cache(maxsize=64)(self._find_dome)
        self._newton, self._T_bottom = self._equation.newton, self.limits.T_min - 1e-9
        self._thin_below = lru_cache(maxsize=256)(self._find_thin_below)
        self._ends_near_critical = lru_cache(maxsize=16)(self._find_ends_near_critical)

    def saturation(self, p: float) -> Saturation | None:
        return self._dome(p)

    def edge(self, p: float, q: int) -> State | None:
        dome = self._dome(p)
        return dome and dome[q]

    def _find_dome(self, p: float) -> Saturation | None:
        if not self._p_triple <= p < self._p_critical:
            return None
        p = float(p)  # what is remembered must not depend on the type first asked with
        try:
            T, liquid, vapour = self._curve.at_pressure(p)
        except ValueError:
            return None
        state = self._equation.state
        bubble, dew = state(p, T, liquid, 0.0), state(p, T, vapour, 1.0)
        return _new(Saturation, (bubble, dew)) if dew.h > bubble.h else None

    def pq(self, p: float, q: float) -> State:
        dome = self._dome(p)
        if dome is not None:
            return _between(dome, q)
        if math.isclose(p, self.critical.p, rel_tol=1e-8):
            return self._equation.state(p, self.critical.T, self.critical.rho, q)._replace(
                cp=math.inf
            )
        if p < self._p_triple:
            raise StateError(
                f"{self.name} has no saturated state below {self._p_triple / 1e5:.5g} bar "
                f"({self.limits.T_min - ZERO_CELSIUS:.2f} °C), "
                "where it freezes or its properties end",
                code="too-cold",
                numbers={"limit_K": self.limits.T_min},
            )
        raise StateError(
            f"{self.name} has no saturated state at {p / 1e5:.5g} bar: it boils between "
            f"{self._p_triple / 1e5:.5g} and {self.critical.p / 1e5:.5g} bar"
        )

    def Tq(self, T: float, q: float) -> State:
        if math.isclose(T, self.critical.T, rel_tol=1e-10):
            return self.pq(self.critical.p, q)
        if not self.limits.T_min - 1e-9 <= T < self.critical.T:
            raise StateError(
                f"{self.name} has no saturated state at {T - ZERO_CELSIUS:.2f} °C: "
                f"it boils between {self.limits.T_min - ZERO_CELSIUS:.2f} and "
                f"{self.critical.T - ZERO_CELSIUS:.2f} °C"
            )
        state = self.pq(max(self._saturated(T, 0)[0], self._p_triple), q)
        return _new(State, (state.p, T, *state[2:]))

    def saturation_pressure(self, T: float, q: int) -> float:
        if self.limits.T_min < T < 0.999 * self._T_critical:
            return max(self._saturated(T, 0)[0], self._p_triple)
        return self.Tq(T, q).p

    def pT(self, p: float, T: float) -> State:
        return self.pT_near(p, T, None)

    def pT_near(self, p: float, T: float, near: State | None) -> State:
        if not 0.0 < p <= self._p_top:
            raise self._pressure_out_of_range(p)
        if not self._T_bottom <= T <= self._T_top:
            raise self._out_of_range(p, self.limits.T_min > T)
        if self._T_critical <= T:
            low, high, rho = 0.0, math.inf, self._rough_density(p, T)
        else:
            p_sat, rho = self._saturated(T, 0)
            if abs(p - p_sat) <= 1e-11 * p:
                return self.pq(min(max(p, self._p_triple), self.critical.p), 1.0)
            if p > p_sat:
                low, high = rho, math.inf
            else:
                low, high = 0.0, self._saturated(T, 1)[1]
                rho = self._vapour_density(p, T, p_sat, high)
        if near is not None and low < near.rho < high:
            rho = near.rho
        state = self._equation.search_density(p, T, rho, low, high)
        if state is None:
            raise StateError(
                f"{self.name} has no state at {p / 1e5:.5g} bar and {T - ZERO_CELSIUS:.2f} °C"
            )
        return state

    def _vapour_density(self, p: float, T: float, p_sat: float, rho_sat: float) -> float:
        """A first guess: a two-term virial gas that passes through the dew point."""
        ideal = p / (self._equation.gas_constant * T)
        Z_sat = ideal / rho_sat * p_sat / p
        if Z_sat < 0.55:
            return ideal / (1 - (1 - Z_sat) * (1 - math.sqrt(1 - p / p_sat)))
        return ideal / (0.5 + math.sqrt(0.25 - Z_sat * (1 - Z_sat) * p / p_sat))

    def _rough_density(self, p: float, T: float) -> float:
        """A first guess above the critical temperature, by corresponding states."""
        T_c, p_c, rho_c = self.critical
        past_peak = p / p_c / (1 + 7 * (T / T_c - 1))  # 1 near the critical isochore
        ideal = p / (self._equation.gas_constant * T)
        if past_peak > 1:
            return rho_c * min(1 + 0.8 * (past_peak - 1) ** 0.4, 2.2)
        crowding = past_peak**2 * (0.3 + 0.7 * past_peak**6)
        return ideal + max(rho_c - ideal / past_peak, 0.0) * crowding

    def ph(self, p: float, h: float, near: State | None = None) -> State:
        return self._flash(p, h, H, near)

    def ps(self, p: float, s: float, near: State | None = None) -> State:
        return self._flash(p, s, S, near)

    def inside(self, p: float, h: float, a: State, b: State, is_rough: bool = False) -> State:
        """The two ends show the phase, and give a start so near that two steps mostly do."""
        _, T_a, h_a, _, rho_a, q_a, cp_a = a
        _, T_b, h_b, _, rho_b, q_b, cp_b = b
        span, rise = h_b - h_a, T_b - T_a
        if span and (q_a is None or q_b is None):
            t = (h - h_a) / span
            rest = 1.0 - t
            T = T_a + t * (rise + rest * (rest * (span / cp_a - rise) - t * (span / cp_b - rise)))
            # A gas swells with its enthalpy, and a liquid thins with it.
            rho = rest * rho_a + t * rho_b
            if rho < self._rho_critical:
                rho = rho_a * rho_b / (rho_a + rho_b - rho)
            state = self._newton(p, h, H, rho, T, _LAST_STEP_ROUGH if is_rough else _LAST_STEP_NEAR)
            if state is not None:
                T, rho = state.T, state.rho
                if (T - T_a) * (T_b - T) > 0.0 and (rho - rho_a) * (rho_b - rho) > 0.0:
                    return state
        return self._flash(p, h, H, None)

    def compression(
        self, suction: State, p: float, gain: float, like: Compression | None = None
    ) -> Compression:
        """A gas follows the polytrope of a like compression so closely that a step or two do."""
        if like is None or like[1].q is not None or gain < 1.0 or not 0.0 < p <= self._p_top:
            ideal = self._flash(p, suction.s, S, None, _LAST_STEP_ROUGH)
            h = suction.h + (ideal.h - suction.h) * gain
            return suction, ideal, self._flash(p, h, H, ideal, _LAST_STEP_NEAR)
        T, rho, warmer, thinner = along_polytrope(like, suction, p)
        near = self._newton(p, suction.s, S, rho, T, _LAST_STEP_ROUGH)
        if near is not None and self._is_gas(near):
            T, rho, h = near.T, near.rho, suction.h + (near.h - suction.h) * gain
            end = self._newton(p, h, H, rho * thinner, T * warmer, _LAST_STEP_NEAR)
            # What is warmer and thinner than a gas is one too.
            if end and T <= end.T <= self._T_top and end.rho <= rho:
                return suction, near, end
        return self.compression(suction, p, gain)

    def isentropic(self, suction: State, discharge: State) -> float:
        return self._flash(discharge.p, suction.s, S, discharge, _LAST_STEP_ROUGH).h

    def throttling(self, state: State, is_wet: bool) -> float | None:
        if not is_wet:
            return self._equation.throttling(state)
        if (dome := self._dome(state.p)) is None:
            return None
        liquid, vapour = dome
        return state.T * (1 / vapour.rho - 1 / liquid.rho) / (vapour.h - liquid.h)  # Clapeyron

    def _flash(
        self, p: float, value: Any, field: int, near: State | None, last: float = LAST_STEP
    ) -> State:
        if not 0.0 < p <= self._p_top:
            raise self._pressure_out_of_range(p)
        dome: Any = self._dome(p)
        edge = None
        if dome is not None:
            bubble, dew = dome
            low, high = bubble[field], dew[field]
            q = (value - low) / (high - low)
            if -1e-11 <= q <= 1.00000000001:
                return bubble if q <= 0.0 else dew if q >= 1.0 else _between(dome, q)
            edge = bubble if q < 0.0 else dew
        if near is not None and near.q is None:
            state = self._newton(p, value, field, near.rho, near.T, last)
            if state is not None and self._is_stable(state, edge):
                return state
        rho, T = self._start(p, value, field, edge)
        state = self._newton(p, value, field, rho, T, last)
        if state is not None and self._is_stable(state, edge):
            return state
        return self._bisect(p, value, field, edge)

    def _start(self, p: float, value: float, field: int, edge: Any) -> tuple[float, float]:
        """Density and temperature from which to search, by stepping along the isobar."""
        if edge is None and p < self._p_triple:
            edge = self.pT(p, self.critical.T)
        elif edge is None or p > 0.9 * self.critical.p:
            return self._start_near_critical(p, value, field)
        rise = (value - edge[field]) / edge.cp * (edge.T if field == S else 1.0)
        T = min(max(edge.T + rise, self.limits.T_min), self._T_top)
        if edge.q == 0:
            return self._saturated(T, 0)[1], T
        return edge.rho * edge.T / T, T

    def _start_near_critical(self, p: float, value: float, field: int) -> tuple[float, float]:
        """Here density, not temperature, is what follows enthalpy smoothly."""
        dense, light = self._ends_near_critical(p)
        share = (value - dense[field]) / (light[field] - dense[field])
        if share < 0:
            T = max(dense.T + share * (light.T - dense.T) * 1.5, self.limits.T_min)
            return self._saturated(T, 0)[1], T
        T = min(dense.T + share * (light.T - dense.T), self._T_top)
        if share > 1:
            return light.rho * light.T / T, T
        return dense.rho + share * (light.rho - dense.rho), max(T, self.critical.T * 0.97)

    def _find_ends_near_critical(self, p: float) -> tuple[Any, Any]:
        T = self.critical.T
        return self.pT(p, max(0.85 * T, self.limits.T_min)), self.pT(p, 1.15 * T)

    def _is_stable(self, state: State, edge: State | None) -> bool:
        """Inside the dome an equation of state has roots that are no states."""
        T = state.T
        if not self._T_bottom <= T <= self._T_top + 1e-9:
            return False
        if edge is not None:
            if edge.q:
                return state.rho <= edge.rho and edge.T <= T
            if edge.T < T:
                return False
        if self._T_critical <= T:
            return True
        if state.p < self._p_triple:
            return self._is_gas(state)
        return state.rho >= self._saturated(T, 0)[1] * (1 - 1e-9)

    def _is_gas(self, state: State) -> bool:
        """Whether a root is a stable vapour, or above the critical temperature."""
        T = state.T
        if self._T_critical <= T:
            return self._T_top >= T
        if self._T_bottom > T:
            return False
        return state.rho <= self._thin_below(T // 1.0) or state.rho <= self._saturated(T, 1)[1]

    def _find_thin_below(self, T: float) -> float:
        """A density under which all that is warmer than T is a gas."""
        return self._saturated(T, 1)[1] if self._T_bottom <= T else 0.0

    def _bisect(self, p: float, value: float, field: int, edge: State | None) -> State:
        """The slow, sure way: halve the isobar by temperature, then by density."""
        cold: Any = edge if edge and edge.q == 1 else self.pT(p, self.limits.T_min)
        hot: Any = edge if edge and edge.q == 0 else self.pT(p, self._T_top)
        if value != value:
            raise StateError(f"{self.name} has no state whose enthalpy or entropy is not a number")
        if not cold[field] <= value <= hot[field]:
            raise self._out_of_range(p, value < cold[field])
        while hot.T - cold.T > 1e-4:
            middle: Any = self.pT(p, (cold.T + hot.T) / 2)
            cold, hot = (middle, hot) if middle[field] < value else (cold, middle)
        # At the critical point the isobar is flat: much enthalpy lies within 0.1 mK.
        while cold.rho - hot.rho > 1e-7 * cold.rho:
            middle = self._equation.search_temperature(p, (cold.rho + hot.rho) / 2, cold.T)
            cold, hot = (middle, hot) if middle[field] < value else (cold, middle)
        span = hot[field] - cold[field]
        share = (value - cold[field]) / span if span else 0.0
        T, h, s, rho = (a + share * (b - a) for a, b in zip(cold[1:5], hot[1:5], strict=True))
        return State(p, T, h, s, rho, None, abs(cold.cp))

    def _pressure_out_of_range(self, p: float) -> StateError:
        return StateError(
            f"{self.name} has no state at {p / 1e5:.5g} bar: its properties reach from "
            f"vacuum to {self._p_top / 1e5:.5g} bar"
        )

    def _out_of_range(self, p: float, is_too_cold: bool) -> StateError:
        where = f"{self.name} at {p / 1e5:.5g} bar would be"
        if is_too_cold:
            return StateError(
                f"{where} below {self.limits.T_min - ZERO_CELSIUS:.2f} °C, where it freezes or its "
                "properties end",
                code="too-cold",
                numbers={"limit_K": self.limits.T_min},
            )
        return StateError(
            f"{where} above {self._T_top - ZERO_CELSIUS:.0f} °C, where its properties end"
        )


def _between(dome: Saturation, q: float) -> State:
    liquid, vapour = dome
    if q == 0 or q == 1:
        return vapour if q else liquid
    p, T, h, s, rho, _, _ = liquid
    h, s = h + q * (vapour.h - h), s + q * (vapour.s - s)
    return _new(State, (p, T, h, s, 1.0 / ((1.0 - q) / rho + q / vapour.rho), q, math.inf))
