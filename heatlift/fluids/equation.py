"""Searches on one Helmholtz equation of state, which is explicit in density and temperature."""

import math
import threading
from collections.abc import Callable
from math import hypot
from typing import Any

from heatlift.fluids.backends.base import Backend
from heatlift.fluids.backends.helmholtz import HELMHOLTZ
from heatlift.fluids.library import CoolProp
from heatlift.fluids.model import State

H, S = State._fields.index("h"), State._fields.index("s")
_DT = CoolProp.DmassT_INPUTS
_P, _T, _RHO = CoolProp.iP, CoolProp.iT, CoolProp.iDmass
# A last Newton step this small, applied linearly, leaves an error near rounding.
LAST_STEP = 2e-7
_new: Any = tuple.__new__  # half the cost of calling `State`
_ITERATIONS = range(25)


class PerThread(threading.local):
    """CoolProp's states change in place, so each thread has its own."""

    def __init__(
        self, *coolprop_names: str, is_one_phase: bool = False, backend: Backend = HELMHOLTZ
    ) -> None:
        eos = self.eos = backend.new_state(*coolprop_names)
        if is_one_phase:
            eos.specify_phase(CoolProp.iphase_gas)  # any phase: it only skips the search
        # Bound once, since looking a method up costs as much as calling it.
        self.methods: tuple[Callable[..., float], ...] = (
            *(eos.update, eos.p, eos.hmass, eos.smass),
            *(eos.cvmass, eos.cpmass, eos.first_partial_deriv),
        )


class EquationOfState:
    """It knows nothing of the dome: whether a root is a stable state is the caller's question."""

    def __init__(self, coolprop_name: str, backend: Backend = HELMHOLTZ) -> None:
        self._local = PerThread(coolprop_name, is_one_phase=True, backend=backend)
        eos = self._local.eos
        self.molar_mass: float = eos.molar_mass()
        self.gas_constant: float = eos.gas_constant() / self.molar_mass
        self.limits = backend.limits(eos, [coolprop_name])

    def state(self, p: float, T: float, rho: float, q: float | None = None) -> State:
        update, _, enthalpy, entropy, _, cp, _ = self._local.methods
        update(_DT, rho, T)
        return _new(State, (p, T, enthalpy(), entropy(), rho, q, abs(cp())))

    def throttling(self, state: State) -> float:
        """The Joule-Thomson coefficient."""
        eos = self._local.eos
        eos.update(_DT, state.rho, state.T)
        return eos.first_partial_deriv(_T, _P, CoolProp.iHmass)

    def newton(
        self, p: float, value: float, field: int, rho: float, T: float, last: float = LAST_STEP
    ) -> State | None:
        """The state with this pressure and enthalpy (`H`) or entropy (`S`), from a nearby one."""
        update, pressure, enthalpy, entropy, cv, _, slope = self._local.methods
        try:
            for _ in _ITERATIONS:
                update(_DT, rho, T)
                p_T, p_rho, s_T = slope(_P, _T, _RHO), slope(_P, _RHO, _T), cv() / T
                dp, fall = p - pressure(), p_T / (rho * rho)  # of entropy with density
                # Since dh = T ds + dp / rho, a step in either is one in entropy.
                ds = (value - enthalpy() - dp / rho) / T if field == H else value - entropy()
                determinant = p_rho * s_T + p_T * fall
                dT = (dp * fall + p_rho * ds) / determinant
                drho = (dp * s_T - p_T * ds) / determinant
                step = hypot(4.0 * dT / T, drho / rho)
                if step < last:
                    break
                if step > 0.5:
                    dT, drho = dT * 0.5 / step, drho * 0.5 / step
                T += dT
                rho += drho
            else:
                return None
        except (ValueError, ZeroDivisionError):
            return None
        if p_rho <= 0.0 or s_T <= 0.0:
            return None
        if field == H:
            h, s = value, entropy() + ds
        else:  # by the midpoint of the step, which leaves an error of its cube
            h, s = enthalpy() + (T + 0.5 * dT) * ds + dp / (rho + 0.5 * drho), value
        return _new(State, (p, T + dT, h, s, rho + drho, None, T * determinant / p_rho))

    def search_density(
        self, p: float, T: float, rho: float, low: float = 0.0, high: float = math.inf
    ) -> State | None:
        """The state at (p, T) whose density lies between `low` and `high`."""
        update, pressure, enthalpy, entropy, _, cp, slope = self._local.methods
        for _ in range(200):
            try:
                update(_DT, rho, T)
            except ValueError:
                return None
            error, p_rho = p - pressure(), slope(_P, _RHO, _T)
            if error > p and math.isnan(self._local.eos.alphar()):  # past a cubic's closest packing
                error = p_rho = -1.0
            step = error / p_rho if p_rho > 0.0 else math.inf
            if abs(step) < LAST_STEP * rho:
                s_rho = -slope(_P, _T, _RHO) / (rho * rho)
                h = enthalpy() + (p_rho / rho + T * s_rho) * step
                return _new(State, (p, T, h, entropy() + s_rho * step, rho + step, None, cp()))
            if high - low < 1e-12 * rho:
                return self.state(p, T, rho)
            if error > 0.0:
                low = rho
            else:
                high = rho
            if low < rho + step < high and step < 0.5 * rho:
                rho += step
            else:
                rho = (low + min(high, 1.5 * rho)) / 2
        return None

    def search_temperature(self, p: float, rho: float, T: float) -> State:
        """The state at (p, density), from a temperature within a millikelvin of its own."""
        eos = self._local.eos
        for _ in range(3):
            eos.update(_DT, rho, T)
            T += (p - eos.p()) / eos.first_partial_deriv(_P, _T, _RHO)
        return self.state(p, T, rho)
