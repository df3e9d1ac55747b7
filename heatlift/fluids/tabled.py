"""A source's or sink's liquid, interpolated along its isobar.

Water's equation of state is the dearest in a cycle, and a stream stays on one isobar. Cubics
through exact states 2 K apart give its temperature within a microkelvin.
"""

import math
from bisect import bisect
from collections.abc import Callable
from functools import lru_cache, partial
from typing import Any

from heatlift.errors import StateError
from heatlift.fluids.fluid import Fluid
from heatlift.fluids.memo import MemoModel
from heatlift.fluids.model import PropertyModel, State

_STEP = 2.0
_WARM = 330.0  # K; where a search begins with nothing to go by
_new: Any = tuple.__new__
# The enthalpies at its ends; then, for T, s and density in turn, the coefficients of 1, d, d²...,
# where d is the enthalpy above the first.
_Cell = tuple[float, ...]


class TabledLiquid(MemoModel):
    """Near boiling, and in any other phase, it asks the model."""

    def __init__(self, source: Fluid | PropertyModel) -> None:
        super().__init__(source)
        self._isobars = _isobars_of(self.model)

    def ph(self, p: float, h: float, near: State | None = None) -> State:
        state = self._by_ph.get((p, h))
        if state is None:
            state = self._isobars(p).by_enthalpy(h, near) or self.model.ph(p, h, near)
            self._by_ph[p, h] = state
        return state

    def inside(self, p: float, h: float, a: State, b: State, is_rough: bool = False) -> State:
        return self._isobars(p).by_enthalpy(h, a) or self.model.inside(p, h, a, b)

    def pT(self, p: float, T: float) -> State:
        state = self._by_pT.get((p, T))
        if state is None:
            state = self._isobars(p).by_temperature(T) or self.model.pT(p, T)
            self._by_pT[p, T] = self._by_ph[p, state.h] = state
        return state


@lru_cache(maxsize=8)
def _isobars_of(model: PropertyModel) -> Callable[[float], "_Isobar"]:
    return lru_cache(maxsize=128)(partial(_Isobar, model))


class _Isobar:
    """Cell n begins at n steps above absolute zero. Each is made when it is first asked for."""

    def __init__(self, model: PropertyModel, p: float) -> None:
        self.model, self.p = model, p
        self.nodes: dict[int, State] = {}
        self.cells: dict[int, _Cell | None] = {}
        # The cells made so far, in order, and where each begins. One value, for threads' sake.
        self.made: tuple[list[float], list[_Cell]] = [], [(math.inf, -math.inf)]
        dome, self.first, self.last, self.boiling = model.saturation(p), 0, -1, -math.inf
        if dome is not None and model.critical is not None:
            self.first = int(model.limits.T_min / _STEP) + 1
            self.last = int(min(dome.bubble.T - 1e-6, 0.85 * model.critical.T) / _STEP) - 2
            self.boiling = dome.bubble.h if self.first <= self.last else -math.inf

    def by_temperature(self, T: float) -> State | None:
        number, t = divmod(T / _STEP, 1)
        if not self.first <= number <= self.last or (cell := self._cell(int(number))) is None:
            return None
        first, last, T0, T1, T2, T3, s0, s1, s2, s3, r0, r1, r2 = cell
        d = t * (last - first)
        slope = T1 + d * (2.0 * T2 + 3.0 * d * T3)
        d -= (T0 - T + d * (T1 + d * (T2 + d * T3))) / slope  # so straight that one step does
        s, rho = s0 + d * (s1 + d * (s2 + d * s3)), r0 + d * (r1 + d * r2)
        return _new(State, (self.p, T, first + d, s, rho, None, 1.0 / slope))

    def by_enthalpy(self, h: float, near: State | None) -> State | None:
        starts, cells = self.made
        cell: Any = cells[bisect(starts, h)]
        if not h < cell[1] and (cell := self._cell_with(h, near)) is None:
            return None
        first, _, T0, T1, T2, T3, s0, s1, s2, s3, r0, r1, r2 = cell
        d = h - first
        T, s = T0 + d * (T1 + d * (T2 + d * T3)), s0 + d * (s1 + d * (s2 + d * s3))
        cp = 1.0 / (T1 + d * (2.0 * T2 + 3.0 * d * T3))
        return _new(State, (self.p, T, h, s, r0 + d * (r1 + d * r2), None, cp))

    def _cell_with(self, h: float, near: State | None) -> _Cell | None:
        if not -1e9 < h < self.boiling:
            return None
        place, before = (near.T + (h - near.h) / near.cp if near else _WARM) / _STEP, None
        for _ in range(6):
            number = int(min(max(place, self.first), self.last))
            if number == before or (cell := self._cell(number)) is None:
                return None
            t = (h - cell[0]) / (cell[1] - cell[0])
            if -1e-9 <= t <= 1.000000001:
                return cell
            place, before = number + t, number
        return None

    def _cell(self, number: int) -> _Cell | None:
        if number in self.cells:
            return self.cells[number]
        try:
            a, b, c = map(self._node, range(number, number + 3))
        except StateError:
            return self.cells.setdefault(number)
        width = b.h - a.h
        chord = (b.rho - a.rho) / width
        bend = ((c.rho - b.rho) / (c.h - b.h) - chord) / (c.h - a.h)
        cell = self.cells[number] = (
            *(a.h, b.h),
            *_cubic(width, a.T, b.T, 1 / a.cp, 1 / b.cp),
            *_cubic(width, a.s, b.s, 1 / a.T, 1 / b.T),
            *(a.rho, chord - bend * width, bend),
        )
        starts, cells = self.made
        k = bisect(starts, a.h)
        self.made = [*starts[:k], a.h, *starts[k:]], [*cells[: k + 1], cell, *cells[k + 1 :]]
        return cell

    def _node(self, number: int) -> State:
        if number not in self.nodes:
            self.nodes[number] = self.model.pT(self.p, number * _STEP)
        return self.nodes[number]


def _cubic(
    width: float, start: float, end: float, left: float, right: float
) -> tuple[float, float, float, float]:
    chord = (end - start) / width
    return (
        start,
        left,
        (3 * chord - 2 * left - right) / width,
        (left + right - 2 * chord) / width**2,
    )
