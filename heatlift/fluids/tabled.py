"""A source's or sink's liquid, interpolated along its isobar.

Water's equation of state is the dearest in a cycle, and a stream stays on one isobar. Cubics
through exact states 2 K apart give its temperature within a microkelvin.
"""

import math
from bisect import bisect
from functools import lru_cache
from typing import Any

from heatlift.errors import StateError
from heatlift.fluids.memo import MemoModel
from heatlift.fluids.model import PropertyModel, State

_STEP = 2.0
_WARM = 330.0  # K; where a search begins with nothing to go by
_new: Any = tuple.__new__
# The enthalpies at its ends and its first temperature; then, for h, s and density in turn, the
# coefficients of 1, t, t²..., with t from 0 to 1 across the step.
_Cell = tuple[float, ...]


class TabledLiquid(MemoModel):
    """Near boiling, and in any other phase, it asks the model."""

    _isobar: "_Isobar | None" = None

    def ph(self, p: float, h: float, near: State | None = None) -> State:
        state = self._by_ph.get((p, h))
        if state is None:
            state = self._at(p).by_enthalpy(h, near) or self.model.ph(p, h, near)
            self._by_ph[p, h] = state
        return state

    def inside(self, p: float, h: float, a: State, b: State) -> State:
        return self._at(p).by_enthalpy(h, a) or self.model.inside(p, h, a, b)

    def pT(self, p: float, T: float) -> State:
        state = self._by_pT.get((p, T))
        if state is None:
            state = self._at(p).by_temperature(T) or self.model.pT(p, T)
            self._by_pT[p, T] = self._by_ph[p, state.h] = state
        return state

    def _at(self, p: float) -> "_Isobar":
        isobar = self._isobar
        if isobar is None or isobar.p != p:
            isobar = self._isobar = _isobar(self.model, p)
        return isobar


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
        h0, _, _, h1, h2, h3, s0, s1, s2, s3, r0, r1, r2 = cell
        h, s = h0 + t * (h1 + t * (h2 + t * h3)), s0 + t * (s1 + t * (s2 + t * s3))
        cp = (h1 + t * (2.0 * h2 + 3.0 * t * h3)) / _STEP
        return _new(State, (self.p, T, h, s, r0 + t * (r1 + t * r2), None, cp))

    def by_enthalpy(self, h: float, near: State | None) -> State | None:
        starts, cells = self.made
        cell: Any = cells[bisect(starts, h)]
        if not h < cell[1] and (cell := self._cell_with(h, near)) is None:
            return None
        h0, end, T, h1, h2, h3, s0, s1, s2, s3, r0, r1, r2 = cell
        t = (h - h0) / (end - h0)
        slope = h1 + t * (2.0 * h2 + 3.0 * t * h3)
        t -= (h0 - h + t * (h1 + t * (h2 + t * h3))) / slope  # so straight that one step does
        s, rho = s0 + t * (s1 + t * (s2 + t * s3)), r0 + t * (r1 + t * r2)
        return _new(State, (self.p, T + t * _STEP, h, s, rho, None, slope / _STEP))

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
        bend = (a.rho - 2 * b.rho + c.rho) / 2
        cell = self.cells[number] = (
            *(a.h, b.h, a.T),
            *_cubic(a.h, b.h, a.cp, b.cp)[1:],
            *_cubic(a.s, b.s, a.cp / a.T, b.cp / b.T),
            *(a.rho, b.rho - a.rho - bend, bend),
        )
        starts, cells = self.made
        k = bisect(starts, a.h)
        self.made = [*starts[:k], a.h, *starts[k:]], [*cells[: k + 1], cell, *cells[k + 1 :]]
        return cell

    def _node(self, number: int) -> State:
        if number not in self.nodes:
            self.nodes[number] = self.model.pT(self.p, number * _STEP)
        return self.nodes[number]


_isobar = lru_cache(maxsize=128)(_Isobar)


def _cubic(
    start: float, end: float, left: float, right: float
) -> tuple[float, float, float, float]:
    rise, left, right = end - start, left * _STEP, right * _STEP
    return start, left, 3 * rise - 2 * left - right, left + right - 2 * rise
