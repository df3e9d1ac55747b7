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
            *(eos.update, eos.p, eos.hmass, eos.smass, eos.cpmass),
            *(eos.isothermal_compressibility, eos.isobaric_expansion_coefficient),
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
        update, _, enthalpy, entropy, cp, _, _ = self._local.methods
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
        update, pressure, enthalpy, entropy, capacity, softness, swelling = self._local.methods
        try:
            for _ in _ITERATIONS:
                update(_DT, rho, T)
                dp, cp, kappa, beta = p - pressure(), capacity(), softness(), swelling()
                # Since dh = T ds + dp / rho, a step in either is one in entropy.
                work = dp / rho
                ds = (value - enthalpy() - work) / T if field == H else value - entropy()
                warmer = (ds + beta * work) / cp
                dT = T * warmer
                denser = kappa * dp - beta * dT
                step = hypot(4.0 * warmer, denser)
                if step < last:
                    break
                if step > 0.5:
                    dT, denser = dT * 0.5 / step, denser * 0.5 / step
                T += dT
                rho += rho * denser
            else:
                return None
        except (ValueError, ZeroDivisionError):
            return None
        if kappa <= 0.0 or cp * rho * kappa <= T * beta * beta:  # the second: cv is not positive
            return None
        if field == H:
            h, s = value, entropy() + ds
        else:  # by the midpoint of the step, which leaves an error of its cube
            h, s = enthalpy() + (T + 0.5 * dT) * ds + work / (1.0 + 0.5 * denser), value
        return _new(State, (p, T + dT, h, s, rho + rho * denser, None, cp))

    def search_density(
        self, p: float, T: float, rho: float, low: float = 0.0, high: float = math.inf
    ) -> State | None:
        """The state at (p, T) whose density lies between `low` and `high`."""
        update, pressure, enthalpy, entropy, cp, softness, swelling = self._local.methods
        for _ in range(200):
            try:
                update(_DT, rho, T)
            except ValueError:
                return None
            error, kappa = p - pressure(), softness()
            if error > p and math.isnan(self._local.eos.alphar()):  # past a cubic's closest packing
                error = kappa = -1.0
            step = error * kappa * rho if kappa > 0.0 else math.inf
            if abs(step) < LAST_STEP * rho:
                ds = -swelling() * error / rho
                h = enthalpy() + T * ds + error / rho
                return _new(State, (p, T, h, entropy() + ds, rho + step, None, cp()))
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
