"""The property model of a blend: a true mixture, on CoolProp's equations of state."""

import math
from collections.abc import Mapping
from functools import lru_cache
from types import MappingProxyType
from typing import Any

from heatlift.errors import InputError, StateError
from heatlift.fluids.backends.base import Backend
from heatlift.fluids.backends.helmholtz import HELMHOLTZ
from heatlift.fluids.blends.envelope import Outline, PhaseEnvelope
from heatlift.fluids.blends.equilibrium import Equilibrium, H, P, Q, S, T
from heatlift.fluids.blends.glide import split_between
from heatlift.fluids.blends.isobar import FlashedIsobar, Isobar, two_phase_state
from heatlift.fluids.blends.mixture import Mixture
from heatlift.fluids.blends.one_phase import OnePhase
from heatlift.fluids.blends.pairs import check_pairs
from heatlift.fluids.blends.table import FlashTable
from heatlift.fluids.model import CriticalPoint, PropertyModel, Saturation, State

MAX_COMPONENTS = 12
_KEPT = 128  # isobars
_TRACE = 1e-12  # a smaller mass fraction is left out
_SLACK = {H: 2e-6, S: 1e-8}  # within which a state is on the envelope
_TEMPERATURE = T  # the field, where `T` is an argument


class MixtureModel(PropertyModel):
    """One composition, whose two phases are flashed. Under `p_bottom` it has only vapour."""

    is_blend = True
    critical: CriticalPoint
    molar_mass: float

    def __init__(self, equilibrium: Equilibrium, envelope: Outline, p_bottom: float) -> None:
        mixture = equilibrium.mixture
        self.name, self.molar_mass = mixture.name, mixture.whole.molar_mass
        self.backend = mixture.backend
        self.equilibrium, self._envelope, self.p_bottom = equilibrium, envelope, p_bottom
        self.critical = CriticalPoint(
            envelope.critical.T, envelope.critical.p, envelope.critical.rho
        )
        self.limits = mixture.whole.limits._replace(T_min=envelope.T_min)
        # How far past the stated range a state is still given, with a warning on the result.
        self._p_top = max(self.limits.p_max, 5 * self.critical.p)
        self._one_phase = OnePhase(mixture, envelope)
        self._isobars: dict[float, Isobar | None] = {}

    def saturation(self, p: float) -> Saturation | None:
        """None from the critical pressure up: no isobar there has both a bubble and a dew point."""
        isobar = self._isobar(p) if self.p_bottom <= p < self.critical.p else None
        return None if isobar is None else Saturation(isobar.cold, isobar.hot)

    def pq(self, p: float, q: float) -> State:
        self._check_quality(q)
        isobar = self._isobar(p) if self.p_bottom <= p < self.critical.p else None
        if isobar is None:
            raise StateError(
                f"{self.name} has no saturated state at {p / 1e5:.5g} bar: it boils between "
                f"{self.p_bottom / 1e5:.5g} and {self.critical.p / 1e5:.5g} bar"
            )
        if q == 0 or q == 1:
            return isobar.hot if q else isobar.cold
        return isobar.inside(Q, q)

    def Tq(self, T: float, q: float) -> State:
        """Where two states have this temperature and quality, the one at the lower pressure."""
        self._check_quality(q)
        ends = []
        for side in (0, 1) if 0 < q < 1 else (q,):
            edge = self._envelope.crossing(_TEMPERATURE, T, is_dew_side=side == 1)
            if edge is None or (edge := edge.liquid_first()).q != side:
                coldest = max(self.limits.T_min, self._envelope.points[-1].T if q else 0.0)
                raise StateError(
                    f"{self.name} has no saturated state at {T - 273.15:.2f} °C: it boils between "
                    f"{coldest - 273.15:.2f} and {self.critical.T - 273.15:.2f} °C"
                )
            ends.append(edge)
        if len(ends) == 1:
            return self._one_phase.saturated(ends[0])
        split = split_between(self.equilibrium, ends[0], ends[1], (_TEMPERATURE, T), (Q, q))
        return two_phase_state(self.equilibrium, split, *ends)._replace(T=T, q=q)

    def pT(self, p: float, T: float) -> State:
        return self.pT_near(p, T, None)

    def pT_near(self, p: float, T: float, near: State | None) -> State:
        self._check(p, T)
        if p < self.p_bottom:
            return self._one_phase.at_temperature(p, T, self._thin_vapour(p, _TEMPERATURE, T))
        isobar = self._isobar(p)
        if isobar is None:
            return self._one_phase.at_temperature(p, T, None, near)
        hot, slack = isobar.hot, 1e-12 * T
        if hot.T + slack < T:
            return self._one_phase.at_temperature(p, T, hot, near)
        if hot.T - slack <= T:
            return hot._replace(T=T)
        if (cold := isobar.cold).T - slack > T:
            return self._one_phase.at_temperature(p, T, None, near)
        return cold._replace(T=T) if cold.T + slack >= T else isobar.inside(_TEMPERATURE, T)

    def ph(self, p: float, h: float, near: State | None = None) -> State:
        return self._flash(p, H, h, near)

    def ps(self, p: float, s: float, near: State | None = None) -> State:
        return self._flash(p, S, s, near)

    def _flash(self, p: float, field: int, value: float, near: State | None) -> State:
        self._check(p, value)
        if p < self.p_bottom:
            dew = self._thin_vapour(p, field, value)
            return self._one_phase.flash(p, field, value, near, dew=dew)
        isobar: Any = self._isobar(p)
        if isobar is None:
            return self._one_phase.flash(p, field, value, near)
        high, slack = isobar.hot[field], _SLACK[field]
        if value > high + slack:  # first, since a vapour needs no bubble point
            return self._one_phase.flash(p, field, value, near, dew=isobar.hot)
        if value < (low := isobar.cold[field]) - slack:
            return self._one_phase.flash(p, field, value, near, bubble=isobar.cold)
        if low + slack < value < high - slack:
            return isobar.inside(field, value)
        return isobar.cold if value <= low + slack else isobar.hot

    def _isobar(self, p: float) -> Isobar | None:
        """Each pass of a solve makes new models, for which an `lru_cache` is dear to make."""
        known = self._isobars
        if p not in known:
            if len(known) >= _KEPT:
                known = self._isobars = {}
            known[p] = self._find_isobar(p)
        return known[p]

    def _find_isobar(self, p: float) -> Isobar | None:
        return self._flashed_isobar(p)

    def _flashed_isobar(self, p: float) -> FlashedIsobar | None:
        cold = self._envelope.crossing(P, p, is_dew_side=False)
        hot = self._envelope.crossing(P, p, is_dew_side=True)
        if cold is None or hot is None:
            return None
        return FlashedIsobar(self.equilibrium, self._one_phase, cold, hot)

    def _thin_vapour(self, p: float, field: int, value: float) -> State:
        """The coldest vapour on an isobar too low to have a bubble point, if it is cold enough."""
        edge = self._envelope.crossing(P, p, is_dew_side=True)
        last = self._one_phase.saturated((edge or self._envelope.points[-1]).liquid_first())
        coldest: Any = self._one_phase.at_temperature(p, max(last.T, self.limits.T_min), last)
        if value < coldest[field] - 1e-11 * abs(value):
            raise StateError(
                f"{self.name} at {p / 1e5:.5g} bar would be below {coldest.T - 273.15:.2f} °C: "
                f"under {self.p_bottom / 1e5:.5g} bar only its vapour has properties"
            )
        return coldest

    def _check(self, p: float, value: float) -> None:
        if not 0 < p <= self._p_top:
            raise StateError(
                f"{self.name} has no state at {p / 1e5:.5g} bar: its properties reach from "
                f"vacuum to {self._p_top / 1e5:.5g} bar"
            )
        if not math.isfinite(value):
            raise StateError(f"{self.name} has no state with a value of {value}")

    def _check_quality(self, q: float) -> None:
        if not 0 <= q <= 1:
            raise StateError(f"{self.name} has no state of quality {q:.6g}: it runs from 0 to 1")


class BlendModel(MixtureModel):
    """A blend of CoolProp's pure fluids. With `estimate`, missing binary parameters are guessed."""

    def __init__(
        self,
        name: str,
        mass_fractions: Mapping[str, float],
        estimate: bool = False,
        backend: Backend = HELMHOLTZ,
    ) -> None:
        self.mass_fractions: Mapping[str, float] = MappingProxyType(_checked(name, mass_fractions))
        present = {part: share for part, share in self.mass_fractions.items() if share > _TRACE}
        self.present = tuple(present)
        self.is_estimated = check_pairs(name, list(present), estimate, backend)
        mixture = Mixture(name, present, backend)
        equilibrium = Equilibrium(mixture)
        self.envelope = envelope = PhaseEnvelope(equilibrium, mixture.whole.limits.T_min)
        super().__init__(equilibrium, envelope, max(envelope.points[0].p, envelope.points[-1].p))
        self._table = FlashTable(lru_cache(maxsize=16)(self._flashed_isobar), self.critical.p)
        self._Tq = lru_cache(maxsize=32)(super().Tq)

    def Tq(self, T: float, q: float) -> State:
        return self._Tq(T, q)

    def _find_isobar(self, p: float) -> Isobar | None:
        return self._table.isobar(p) or self._flashed_isobar(p)

    def lone_dew_point(self, p: float) -> State | None:
        is_inside = self.p_bottom <= p < self.critical.p
        dew = self.envelope.crossing(P, p, is_dew_side=True) if is_inside else None
        return dew and self._one_phase.saturated(dew.liquid_first())


def _checked(name: str, fractions: Mapping[str, float]) -> dict[str, float]:
    if len(fractions) > MAX_COMPONENTS:
        raise InputError(
            f"{name} has {len(fractions)} components: the limit is {MAX_COMPONENTS}",
            code="too-large",
        )
    for part, share in fractions.items():
        if not 0 <= share <= 1:
            raise InputError(
                f"{name}: the mass fraction of {part} is {share:.6g}, not from 0 to 1",
                code="bad-blend",
            )
    total = math.fsum(fractions.values())
    if abs(total - 1) > 1e-6:
        raise InputError(
            f"the mass fractions of {name} add up to {total:.7g}, not to 1", code="bad-blend"
        )
    return {part: float(share) / total for part, share in fractions.items()}
