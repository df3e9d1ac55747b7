"""A blend at another composition than its own, as a vessel's liquid or vapour has."""

from collections.abc import Sequence
from contextlib import suppress
from math import exp, isfinite
from types import MappingProxyType
from typing import Any

from heatlift.errors import StateError
from heatlift.fluids.blends.chebyshev import Array
from heatlift.fluids.blends.equilibrium import (
    H_SCALE,
    LN_T,
    Equilibrium,
    H,
    P,
    Split,
    T,
    heat_capacity,
)
from heatlift.fluids.blends.glide import split_between
from heatlift.fluids.blends.isobar import Isobar, two_phase_state
from heatlift.fluids.blends.memory import Memory, split_at, target_of
from heatlift.fluids.blends.model import BlendModel, MixtureModel
from heatlift.fluids.blends.neighbour import NEARLY_CRITICAL, NeighbourEnvelope
from heatlift.fluids.model import Saturation, State

_CLEARLY_SUBCRITICAL = 0.97
_EDGE = 1e-4  # in quality
_NEAR_AN_ANSWER = 5e-8
_CLEAR_GAP = 0.1  # nearer the critical point, a flash is no start for the next


class ShiftedBlend(MixtureModel):
    """It shares the named blend's equation of state, and so its zeros of enthalpy and entropy.

    `masses` are the fractions of the components that are `present` in that blend. Flashes are
    right within `tolerance`, which is relative.
    """

    def __init__(
        self, named: BlendModel, masses: Sequence[float], memory: Memory, tolerance: float
    ) -> None:
        equilibrium = Equilibrium(named.equilibrium.mixture.shifted(masses))
        envelope = NeighbourEnvelope(named, equilibrium, memory, tolerance)
        super().__init__(equilibrium, envelope, named.p_bottom)
        shares = dict(zip(named.present, masses, strict=True))
        self.mass_fractions = MappingProxyType(
            {k: shares.get(k, 0.0) for k in named.mass_fractions}
        )
        self.is_estimated = named.is_estimated
        self._neighbour, self._memory = envelope, memory
        self._tolerance = tolerance

    def volatilities(self, p: float, q: int) -> list[float]:
        """Each component's share of the vapour over its share of the liquid, at the bubble (0) or
        the dew point (1). Where nothing separates they are 1, as at the critical point."""
        isobar: Any = self._isobar(p) if self.edge(p, q) else None
        if isobar is None:
            return [1.0] * len(self.equilibrium.mixture.mass_fractions)
        split = isobar.end(q)[0] if isinstance(isobar, _WarmIsobar) else isobar.ends[q]
        return list(map(exp, split.unknowns[:LN_T].tolist()))

    def saturation(self, p: float) -> Saturation | None:
        dome = super().saturation(p)
        return dome if dome and dome.bubble.q == 0 and dome.dew.q == 1 else None

    def edge(self, p: float, q: int) -> State | None:
        if not self.p_bottom <= p < _CLEARLY_SUBCRITICAL * self.critical.p:
            return super().edge(p, q)
        isobar: Any = self._isobar(p)
        state: State = isobar.hot if q else isobar.cold
        return state if state.q == q else None

    def wet(
        self, p: float, field: int, value: float, unknowns: Array | None = None
    ) -> State | None:
        """The two-phase state, if an earlier flash leads to it or these are its unknowns."""
        equilibrium, given = self.equilibrium, ((P, p), (field, value))
        flashes, target = self._memory.of(equilibrium, P, field), target_of(*given)
        if unknowns is None:
            flash = flashes.solve(equilibrium, *target, self._tolerance)
        else:
            flash = flashes.begin(equilibrium, *target, unknowns)
        if flash is None:
            return None
        split = split_at(flash, *given)
        if not -_EDGE < split.q < 1 + _EDGE:
            return None
        # Until an answer is near, cp only shows where to look for a pinch.
        needed = max(1e4 * self._tolerance, 1e-6) if self._tolerance < _NEAR_AN_ANSWER else 1.0
        change = flashes.tangent(flash, needed)
        cp = heat_capacity(H_SCALE, split.T * float(change[T] / change[H]))
        return State(p, split.T, split.h, split.s, split.rho, min(max(split.q, 0.0), 1.0), cp)

    def _flash(self, p: float, field: int, value: float, near: State | None) -> State:
        summit, top = self._neighbour.summit, NEARLY_CRITICAL * self.critical.p
        if self.p_bottom <= p < top and isfinite(value):  # well inside, it needs no ends
            flashes = self._memory.of(self.equilibrium, P, field)
            if 0.03 < flashes.likely_quality(*target_of((P, p), (field, value))) < 0.97:
                state = self.wet(p, field, value)
                if state is not None and 0.01 < (state.q or 0.0) < 0.99:
                    return state
        elif top <= p < summit.p:  # nor does a hot gas
            with suppress(StateError):
                if (state := self._one_phase.flash(p, field, value, near)).T > summit.T:
                    return state
        return super()._flash(p, field, value, near)

    def _find_isobar(self, p: float) -> Isobar | None:
        if p < NEARLY_CRITICAL * self.critical.p:
            return _WarmIsobar(p, self)
        return self._flashed_isobar(p) if p < self._neighbour.summit.p else None

    def end(self, p: float, is_dew_side: bool) -> tuple[Split, State]:
        """The bubble or the dew point."""
        end = self._neighbour.crossing(P, p, is_dew_side)
        if end is None:
            raise StateError(
                f"{self.name} has no saturated state at {p / 1e5:.5g} bar, at the composition "
                "that a vessel gives it"
            )
        end = end.liquid_first()
        return end, self._one_phase.saturated(end)


class _WarmIsobar(Isobar):
    """Each end is flashed only when it is asked for."""

    def __init__(self, p: float, model: ShiftedBlend) -> None:
        self._p, self._model = p, model
        self._ends: list[tuple[Split, State] | None] = [None, None]

    @property
    def cold(self) -> State:  # type: ignore[override]
        return self.end(0)[1]

    @property
    def hot(self) -> State:  # type: ignore[override]
        return self.end(1)[1]

    @property
    def ends(self) -> tuple[Split, Split]:
        return self.end(0)[0], self.end(1)[0]

    def end(self, q: int) -> tuple[Split, State]:
        end = self._ends[q] = self._ends[q] or self._model.end(self._p, q == 1)
        return end

    def inside(self, field: int, value: float) -> State:
        model, p = self._model, self._p
        if state := model.wet(p, field, value):
            return state
        split = split_between(model.equilibrium, *self.ends, (P, p), (field, value))
        state = model.wet(p, field, value, split.unknowns) if split.gap > _CLEAR_GAP else None
        state = state or two_phase_state(model.equilibrium, split, *self.ends)
        return state._replace(p=p, **{State._fields[field]: value})
