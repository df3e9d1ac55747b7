"""Brines and thermal oils: liquids with no vapour phase, from CoolProp's fits.

Enthalpy, entropy and heat capacity all come from one Gibbs energy, g(T, p) = g0(T) + (p - p0) v(T),
so that they agree under pressure. Those of CoolProp 8.1 do not.
"""

import math
import threading
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.polynomial import Polynomial

from heatlift.errors import StateError
from heatlift.fluids.library import CoolProp
from heatlift.fluids.model import Limits, PropertyModel, Saturation, State
from heatlift.fluids.secondary import SEAWATER
from heatlift.units import ATMOSPHERE, ZERO_CELSIUS

_T_ZERO = 293.15  # h = s = 0 here at one atmosphere, as in CoolProp
_P_MAX = 2e7  # the volume is taken not to depend on pressure, which is 1 to 2 % off here


class _Backend(threading.local):
    def __init__(self, code: str, share: float | None) -> None:
        self.fits: Any = CoolProp.AbstractState("INCOMP", code)
        if share is not None:
            self.fits.set_mass_fractions([share])

    def at(self, T: float, p: float = _P_MAX) -> Any:
        self.fits.update(CoolProp.PT_INPUTS, p, T)
        return self.fits

    def cp_at_one_atmosphere(self, T: float) -> float:
        """A hot oil would boil there, so it is continued from two higher pressures. CoolProp's is
        linear in pressure, and before its version 8.2 constant."""
        return 2 * self.at(T, (_P_MAX + ATMOSPHERE) / 2).cpmass() - self.at(T).cpmass()


class LiquidModel(PropertyModel):
    """`code` is CoolProp's name for the liquid, and `share` a brine's mass fraction of solute."""

    def __init__(self, name: str, code: str, share: float | None = None) -> None:
        self.name = name
        self._backend = _Backend(code, share)
        fits = self._backend.fits
        self._is_brine = share is not None
        if code == SEAWATER and share is not None:  # its fits stop at 0 °C, and are continued
            self.freezing_point, T_min = _seawater_freezes(share), fits.Tmin()
        elif self._is_brine:
            self.freezing_point = T_min = fits.keyed_output(CoolProp.iT_freeze)
        else:
            T_min = fits.Tmin()
        self.limits = Limits(self.freezing_point or T_min, fits.Tmax(), _P_MAX)
        # Polynomials are in x = (T - middle) / reach, which runs from -1 to 1.
        self._middle, self._reach = (T_min + fits.Tmax()) / 2, (fits.Tmax() - T_min) / 2
        self._fit()
        self._p_boiling_most = self.vapour_pressure(self.limits.T_max)

    def _fit(self) -> None:
        nodes = np.cos(np.pi * (np.arange(24) + 0.5) / 24)
        samples = [
            (self._backend.cp_at_one_atmosphere(T), 1 / self._backend.at(T).rhomass())
            for T in self._middle + self._reach * nodes
        ]
        cp, v = (_lowest_fit(nodes, np.array(column)) for column in zip(*samples, strict=True))
        T = Polynomial([self._middle, self._reach])
        # cp / T is a polynomial and a remainder over T, which integrates to a logarithm.
        quotient, remainder = divmod(cp, T)
        self._log_factor = float(remainder.coef[0])
        zero = (_T_ZERO - self._middle) / self._reach
        h = cp.integ(lbnd=zero) * self._reach
        s = quotient.integ(lbnd=zero) * self._reach
        v_T, v_TT = v.deriv() / self._reach, v.deriv(2) / self._reach**2
        columns = [part.coef.tolist() for part in (h, s, cp, v, v_T, v_TT)]
        size = max(map(len, columns))
        padded = (column + [0.0] * (size - len(column)) for column in columns)
        self._terms: Sequence[tuple[float, ...]] = list(zip(*padded, strict=True))[::-1]

    def _at(self, p: float, T: float) -> State:
        x = (T - self._middle) / self._reach
        h = s = cp = v = v_T = v_TT = 0.0
        for a, b, c, d, e, f in self._terms:
            h, s, cp = h * x + a, s * x + b, cp * x + c
            v, v_T, v_TT = v * x + d, v_T * x + e, v_TT * x + f
        over = p - ATMOSPHERE
        s += self._log_factor * math.log(T / _T_ZERO) - over * v_T
        return State(p, T, h + over * (v - T * v_T), s, 1 / v, None, cp - over * T * v_TT)

    def pT(self, p: float, T: float) -> State:
        self._check(p, T)
        return self._at(p, T)

    def ph(self, p: float, h: float, near: State | None = None) -> State:
        return self._flash(p, h, True, near)

    def ps(self, p: float, s: float, near: State | None = None) -> State:
        return self._flash(p, s, False, near)

    def _flash(self, p: float, value: float, is_enthalpy: bool, near: State | None) -> State:
        low, high, p_max = self.limits
        if not 0 < p <= p_max:
            self._check(p, self._middle)
        state = near if near is not None and near.p == p else self._at(p, self._middle)
        for _ in range(30):
            _, T, h, s, *_ = state
            step = (value - h if is_enthalpy else T * (value - s)) / state.cp
            if not low <= T + step <= high and abs(min(max(T + step, low), high) - T) < 1e-9:
                self._check(p, T + step)
            state = self._at(p, min(max(T + step, low), high))
            if abs(step) < 1e-5:  # Newton's next would be below rounding
                break
        self._check(p, state.T)
        _, T, h, s, rho, _, cp = state
        return State(p, T, value, s, rho, None, cp) if is_enthalpy else state

    def throttling(self, state: State, is_wet: bool) -> float:
        higher = self._at(state.p + ATMOSPHERE, state.T)  # its enthalpy is linear in pressure
        return (self._at(state.p, state.T).h - higher.h) / (ATMOSPHERE * state.cp)

    def Tq(self, T: float, q: float) -> State:
        raise StateError(f"{self.name} is known only as a liquid, so it has no vapour fraction")

    def pq(self, p: float, q: float) -> State:
        return self.Tq(math.nan, q)

    def saturation(self, p: float) -> Saturation | None:
        return None

    def vapour_pressure(self, T: float) -> float:
        """Zero where CoolProp has none: for a brine, and for an oil that is cool."""
        fits = self._backend.fits
        try:
            fits.update(CoolProp.QT_INPUTS, 0, min(T, self.limits.T_max))
        except ValueError:
            return 0.0
        return fits.p()

    def transport(self, state: State) -> tuple[float, float]:
        """Viscosity and thermal conductivity."""
        coldest = self._middle - self._reach + 1e-9
        fits = self._backend.at(min(max(state.T, coldest), self.limits.T_max))
        return fits.viscosity(), fits.conductivity()

    def _check(self, p: float, T: float) -> None:
        low, high, p_max = self.limits
        if not 0 < p <= p_max:
            raise StateError(
                f"{self.name} has no state at {p / 1e5:.5g} bar: its properties reach "
                f"{p_max / 1e5:g} bar"
            )
        if low - 1e-9 > T:
            cause = "where it freezes" if self._is_brine else "where its properties end"
            raise StateError(
                f"{self.name} would be below {low - ZERO_CELSIUS:.2f} °C ({low:.2f} K), {cause}",
                code="too-cold",
                numbers={"limit_K": low},
            )
        if not high + 1e-9 >= T:
            remedy = ". Hotter than that, use water or a thermal oil" if self._is_brine else ""
            raise StateError(
                f"{self.name} would be above {high - ZERO_CELSIUS:.0f} °C, where its properties "
                f"end{remedy}"
            )
        if p < self._p_boiling_most and p < (least := self.vapour_pressure(T)):
            raise StateError(
                f"{self.name} would boil at {T - ZERO_CELSIUS:.2f} °C and "
                f"{p / 1e5:.5g} bar: it needs more than {least / 1e5:.3g} bar"
            )


def _seawater_freezes(share: float) -> float:
    """At the surface, by Millero's formula in UNESCO's algorithms (Fofonoff and Millard, 1983)."""
    salinity = 1e3 * share
    return ZERO_CELSIUS + salinity * (
        -0.0575 + 1.710523e-3 * salinity**0.5 - 2.154996e-4 * salinity
    )


def _lowest_fit(x: Any, y: Any) -> Polynomial:
    """The polynomial of lowest degree that meets CoolProp's own to a part in ten million."""
    for degree in range(2, 13):
        fit = Polynomial(np.polynomial.polynomial.polyfit(x, y, degree))
        if np.abs(fit(x) / y - 1).max() < 1e-7:
            break
    return fit
