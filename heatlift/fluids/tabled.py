"""A source's or sink's liquid, interpolated along its isobar.

Water's equation of state is the dearest in a cycle, and a stream stays on one isobar. Cubics
through exact states 2 K apart give its temperature within a microkelvin. Only a ladder of
isobars is computed so, and those between its rungs are interpolated.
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
# The enthalpies at its ends; then, for T, s and density in turn, the coefficients of 1, d, d²...,
# where d is the enthalpy above the first.
_Cell = list[float]


class TabledLiquid(MemoModel):
    """Near boiling, and in any other phase, it asks the model."""

    def ph(self, p: float, h: float, near: State | None = None) -> State:
        state = self._by_ph.get((p, h))
        if state is None:
            state = _isobar(self.model, p).by_enthalpy(h, near) or self.model.ph(p, h, near)
            self._by_ph[p, h] = state
        return state

    def inside(self, p: float, h: float, a: State, b: State, is_rough: bool = False) -> State:
        return _isobar(self.model, p).by_enthalpy(h, a) or self.model.inside(p, h, a, b)

    def pT(self, p: float, T: float) -> State:
        state = self._by_pT.get((p, T))
        if state is None:
            state = _isobar(self.model, p).by_temperature(T) or self.model.pT(p, T)
            self._by_pT[p, T] = self._by_ph[p, state.h] = state
        return state


@lru_cache(maxsize=256)
def _isobar(model: PropertyModel, p: float) -> "_Isobar":
    assert model.critical is not None
    step = 1e5 * 2.0 ** math.floor(math.log2(model.critical.p / 8e7))  # for water, 0.25 bar
    rung, rest = divmod(p, step)
    if rest and rung > 3:
        return _Between(_isobar(model, rung * step), _isobar(model, (rung + 1) * step), p)
    return _Isobar(model, p)


class _Isobar:
    """Cell n begins at n steps above absolute zero. Each is made when it is first asked for."""

    def __init__(self, model: PropertyModel, p: float) -> None:
        self.model, self.p = model, p
        self.nodes: dict[int, State] = {}
        self.cells: dict[int, _Cell | None] = {}
        # The cells made so far, in order, and where each begins. One value, for threads' sake.
        self.made: tuple[list[float], list[_Cell]] = [], [[math.inf, -math.inf]]
        self.first, self.last, self.boiling = self._reach()

    def _reach(self) -> tuple[int, int, float]:
        """Its first and last cell, and an enthalpy beyond them."""
        model, dome = self.model, self.model.saturation(self.p)
        if dome is None or model.critical is None:
            return 0, -1, -math.inf
        first = int(model.limits.T_min / _STEP) + 1
        last = int(min(dome.bubble.T - 1e-6, 0.85 * model.critical.T) / _STEP) - 2
        return first, last, dome.bubble.h if first <= last else -math.inf

    def by_temperature(self, T: float) -> State | None:
        number, t = divmod(T / _STEP, 1)
        if not self.first <= number <= self.last or (cell := self.cell(int(number))) is None:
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
            if number == before or (cell := self.cell(number)) is None:
                return None
            t = (h - cell[0]) / (cell[1] - cell[0])
            if -1e-9 <= t <= 1.000000001:
                return cell
            place, before = number + t, number
        return None

    def cell(self, number: int) -> _Cell | None:
        if number not in self.cells:
            cell = self.cells[number] = self._make(number)
            if cell is not None:
                starts, cells = self.made
                k = bisect(starts, cell[0])
                starts, cells = starts.copy(), cells.copy()
                starts.insert(k, cell[0])
                cells.insert(k + 1, cell)
                self.made = starts, cells
        return self.cells[number]

    def _make(self, number: int) -> _Cell | None:
        try:
            a, b, c = map(self._node, range(number, number + 3))
        except StateError:
            return None
        width = b.h - a.h
        chord = (b.rho - a.rho) / width
        bend = ((c.rho - b.rho) / (c.h - b.h) - chord) / (c.h - a.h)
        return [
            *(a.h, b.h),
            *_cubic(width, a.T, b.T, 1 / a.cp, 1 / b.cp),
            *_cubic(width, a.s, b.s, 1 / a.T, 1 / b.T),
            *(a.rho, chord - bend * width, bend),
        ]

    def _node(self, number: int) -> State:
        if number not in self.nodes:
            self.nodes[number] = self.model.pT(self.p, number * _STEP)
        return self.nodes[number]


class _Between(_Isobar):
    def __init__(self, below: _Isobar, above: _Isobar, p: float) -> None:
        self.below, self.above = below, above
        super().__init__(below.model, p)

    def _reach(self) -> tuple[int, int, float]:
        return self.below.first, min(self.below.last, self.above.last), self.below.boiling

    def _make(self, number: int) -> _Cell | None:
        below, above = self.below, self.above
        share = (self.p - below.p) / (above.p - below.p)
        if (low := below.cell(number)) and (high := above.cell(number)):
            return [a + share * (b - a) for a, b in zip(low, high)]  # noqa: B905
        return None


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
