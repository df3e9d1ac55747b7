"""A blend as liquid, vapour or supercritical fluid: where to search, and which roots to trust.

Throughout, `bubble` is the cold end of the isobar's two-phase stretch if the state sought lies
before it, and `dew` is the hot end if the state lies beyond it. Above the envelope both are None.
"""

from math import inf
from typing import Any

from heatlift.errors import StateError
from heatlift.fluids.blends.envelope import Outline
from heatlift.fluids.blends.equilibrium import H, Split
from heatlift.fluids.blends.mixture import Mixture
from heatlift.fluids.model import State

_SLACK = 1e-6  # on the envelope's temperature, in K, and on its density, as a fraction
# A root thinner than this share of the boiling liquid's density lies under the envelope.
_THINNEST_LIQUID = 0.9


class OnePhase:
    def __init__(self, mixture: Mixture, envelope: Outline) -> None:
        self._name, self._equation, self._envelope = mixture.name, mixture.whole, envelope
        self._critical = envelope.critical
        self._T_min = envelope.T_min
        # Past the stated range a state is still given, with a warning on the result.
        self._T_top = 1.5 * max(mixture.whole.limits.T_max, self._critical.T)

    def saturated(self, edge: Split) -> State:
        """A point of the envelope, with the heat capacity of its one phase."""
        p, T, h, s, rho, q, _, _ = edge
        return State(p, T, h, s, rho, q, self._equation.state(p, T, rho).cp)

    def at_temperature(
        self, p: float, T: float, dew: State | None = None, near: State | None = None
    ) -> State:
        if not self._T_min - 1e-9 <= T <= self._T_top:
            raise self._out_of_range(p, self._T_min > T)
        rho, low, high = p / (self._equation.gas_constant * T), 0.0, inf
        if dew is not None:
            rho, high = min(rho, dew.rho), dew.rho * 1.01
        elif self._critical.T <= T:
            rho = min(rho, 1.5 * self._critical.rho)
        else:
            boiling = self._envelope.liquid_density(T)
            rho, low = 1.01 * boiling, _THINNEST_LIQUID * boiling
        if near is not None and near.q is None and low < near.rho < high:
            rho = near.rho
        state = self._equation.search_density(p, T, rho, low, high)
        if state is None or not low * (1 + 1e-9) < state.rho < high * (1 - 1e-9):
            raise StateError(
                f"{self._name} has no state at {p / 1e5:.5g} bar and {T - 273.15:.2f} °C"
            )
        return state

    def flash(
        self,
        p: float,
        field: int,
        value: float,
        near: State | None,
        bubble: State | None = None,
        dew: State | None = None,
    ) -> State:
        """The state at which enthalpy or entropy has this value."""
        if near is not None and near.q is None:
            state = self._equation.newton(p, value, field, near.rho, near.T)
            if state is not None and self._is_stable(state, bubble, dew):
                return state
        state = self._equation.newton(p, value, field, *self._start(p, field, value, bubble, dew))
        if state is not None and self._is_stable(state, bubble, dew):
            return state
        return self._halve(p, field, value, bubble, dew)

    def _start(
        self, p: float, field: int, value: float, bubble: State | None, dew: State | None
    ) -> tuple[float, float]:
        """A density and a temperature to search from: one step along the isobar."""
        critical: Any = self._critical
        is_dense = dew is None and (bubble is not None or value < critical[field])
        known: Any = bubble or dew
        if known is None or p > 0.85 * critical.p:  # cp at the envelope holds for a short way only
            T = (0.95 if is_dense else 1.1) * critical.T
            T = min(T, bubble.T) if bubble else max(T, dew.T) if dew else T
            known = self.at_temperature(p, max(T, self._T_min), dew)
        rise = (value - known[field]) / known.cp * (1.0 if field == H else known.T)
        T = min(max(known.T + rise, self._T_min), self._T_top)
        if is_dense:
            T = min(T, (bubble or critical).T)
            return max(self._envelope.liquid_density(T), known.rho if rise < 0 else 0.0), T
        T = max(T, (dew or critical).T)
        return known.rho * known.T / T, T

    def _is_stable(self, state: State, bubble: State | None, dew: State | None) -> bool:
        """Under the envelope an equation of state has roots that are no states."""
        T = state.T
        if not self._T_min - 1e-9 <= T <= self._T_top:
            return False
        if dew is not None:
            return dew.T - _SLACK < T and state.rho < dew.rho * (1 + _SLACK)
        if bubble is not None and bubble.T + _SLACK < T:
            return False
        if self._critical.T <= T:
            return True
        return state.rho > _THINNEST_LIQUID * self._envelope.liquid_density(T)

    def _halve(
        self, p: float, field: int, value: float, bubble: State | None, dew: State | None
    ) -> State:
        """The slow, sure way: halve the isobar until Newton's method takes hold."""
        cold: Any = dew or self.at_temperature(p, self._T_min)
        hot: Any = bubble or self.at_temperature(p, self._T_top, dew)
        if not cold[field] <= value <= hot[field]:
            raise self._out_of_range(p, value < cold[field])
        is_flat = False  # for good, since halving by each in turn can go round for ever
        while True:
            share = (value - cold[field]) / ((hot[field] - cold[field]) or inf)
            T, h, s, rho = (a + share * (b - a) for a, b in zip(cold[1:5], hot[1:5], strict=True))
            state = self._equation.newton(p, value, field, rho, T)
            if state is not None and self._is_stable(state, bubble, dew):
                return state
            if not (is_flat := is_flat or hot.T - cold.T <= 1e-3):
                middle: Any = self.at_temperature(p, (cold.T + hot.T) / 2, dew)
            elif cold.rho - hot.rho > 1e-7 * rho:  # a nearly pure fluid's critical isobar is flat
                middle = self._equation.search_temperature(p, (cold.rho + hot.rho) / 2, T)
            else:
                return State(p, T, h, s, rho, None, abs(cold.cp))
            cold, hot = (middle, hot) if middle[field] < value else (cold, middle)

    def _out_of_range(self, p: float, is_too_cold: bool) -> StateError:
        side, T = ("below", self._T_min) if is_too_cold else ("above", self._T_top)
        return StateError(
            f"{self._name} at {p / 1e5:.5g} bar would be {side} {T - 273.15:.2f} °C, "
            "where its properties end",
            code="too-cold" if is_too_cold else None,
            numbers={"limit_K": T},
        )
