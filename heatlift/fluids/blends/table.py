"""The two-phase region as polynomials through true flashes, built piece by piece on demand.

A flash takes a millisecond and a polynomial a few microseconds. Each piece covers a fixed range
of ln(p / (pc - p)), in which the critical point is infinitely far off. It is used only if it
matches further flashes, between its nodes, to `TOLERANCE`; otherwise states there are flashed.
"""

from collections.abc import Callable
from contextlib import suppress
from functools import cached_property
from math import exp, floor, log

import numpy as np

from heatlift.errors import StateError
from heatlift.fluids.blends.chebyshev import Array, basis, derivative, fit, nodes
from heatlift.fluids.blends.equilibrium import Q, Split, heat_capacity
from heatlift.fluids.blends.grid import flash_ends, flash_rows
from heatlift.fluids.blends.isobar import FlashedIsobar, Isobar
from heatlift.fluids.model import State

TOLERANCE = 1e-10
_WIDTHS = (1.0, 0.5, 0.25)  # a piece that fails is halved
_TOP = 5.0  # 99.3 % of the critical pressure
_PRESSURE_NODES = 11
_QUALITY_NODES = (9, 12, 16, 22, 32, 46, 66)  # the wider the glide, the more it takes
_LAST_STEP = 1e-6  # in quality; applied linearly, it leaves an error near its square
_CHECKS = (0.21, 0.88)  # between nodes, in both directions


class FlashTable:
    def __init__(self, flashed: Callable[[float], FlashedIsobar | None], p_critical: float) -> None:
        self._flashed, self._p_critical = flashed, p_critical
        self._pieces: dict[tuple[float, int], _Piece | None] = {}

    def isobar(self, p: float) -> Isobar | None:
        """None where no polynomial serves."""
        place = log(p / (self._p_critical - p)) if p < self._p_critical else _TOP
        if place >= _TOP:
            return None
        for width in _WIDTHS:
            index = floor(place / width)
            if (width, index) not in self._pieces:
                self._pieces[width, index] = self._build(width, index)
            piece = self._pieces[width, index]
            if piece is not None:
                return _TabulatedIsobar(piece, p, place / width - index, self._flashed)
        return None

    def _build(self, width: float, index: int) -> "_Piece | None":
        places = sorted([*nodes(_PRESSURE_NODES), *_CHECKS])
        pressures = [self._p_critical / (1 + exp(-(index + x) * width)) for x in places]
        try:
            at = dict(zip(places, flash_ends(self._existing, pressures), strict=True))
        except StateError:
            return None
        piece = _Piece([at[x] for x in nodes(_PRESSURE_NODES)], [at[x] for x in _CHECKS])
        return piece if piece.has_accurate_edges() else None

    def _existing(self, p: float) -> FlashedIsobar:
        if (isobar := self._flashed(p)) is None:
            raise StateError("the piece reaches past the envelope")
        return isobar


class _Piece:
    """`edges` holds coefficients in pressure of the bubble and dew points, and `interior` those
    in pressure and quality of T, h, s and volume, and then of their slopes in quality."""

    def __init__(self, isobars: list[FlashedIsobar], checks: list[FlashedIsobar]) -> None:
        self._isobars, self._checks = isobars, list(zip(_CHECKS, checks, strict=True))
        self.edges = fit(np.array([_edge_values(isobar) for isobar in isobars]))

    def has_accurate_edges(self) -> bool:
        for x, isobar in self._checks:
            # cp is a second derivative, and only steers searches.
            scales = [*_scales(isobar.cold), 1e3 * isobar.cold.cp]
            scales += [*_scales(isobar.hot), 1e3 * isobar.hot.cp]
            if not _is_small(basis(x, _PRESSURE_NODES) @ self.edges - _edge_values(isobar), scales):
                return False
        return True

    @cached_property
    def interior(self) -> Array | None:
        with suppress(StateError):  # a node has no flash: those asked for may have one yet
            for count in _QUALITY_NODES:
                if (rows := self._rows(count)) is None:
                    continue
                if self._has_accurate_interior(coefficients := fit(rows)):
                    return np.concatenate([coefficients, derivative(coefficients, 1)], axis=2)
                if _is_small(10 * rows[:, -1], _scales(self._isobars[0].hot)):
                    break  # the pressure is to blame, so more qualities would not help
        return None

    def _rows(self, count: int) -> Array | None:
        """Each isobar's coefficients in quality, if they die away within this count."""
        rows = np.empty((_PRESSURE_NODES, count, 4))
        for i, splits in flash_rows(self._isobars, nodes(count)):
            rows[i] = fit(np.array([_values(split) for split in splits]))
            if not _is_small(rows[i, -1], _scales(splits[-1])):
                return None
        return rows

    def _has_accurate_interior(self, coefficients: Array) -> bool:
        for (x, isobar), q in zip(self._checks, (0.37, 0.94), strict=True):
            in_quality = np.tensordot(basis(x, _PRESSURE_NODES), coefficients, 1)
            values = basis(q, len(in_quality)) @ in_quality
            if not _is_small(values - _values(isobar.split(Q, q)), _scales(isobar.hot)):
                return False
        return True


class _TabulatedIsobar(Isobar):
    def __init__(
        self, piece: _Piece, p: float, x: float, flashed: Callable[[float], FlashedIsobar | None]
    ) -> None:
        self._piece, self._flashed = piece, flashed
        self._basis = basis(x, _PRESSURE_NODES)
        T, h, s, v, cp, T_dew, h_dew, s_dew, v_dew, cp_dew = (self._basis @ piece.edges).tolist()
        self.cold = State(p, T, h, s, 1 / v, 0.0, cp)
        self.hot = State(p, T_dew, h_dew, s_dew, 1 / v_dew, 1.0, cp_dew)
        self._in_quality: Array | None = None

    def inside(self, field: int, value: float) -> State:
        if self._in_quality is None:
            interior = self._piece.interior
            if interior is None:
                isobar = self._flashed(self.cold.p)
                assert isobar is not None  # the piece's ends both have one
                return isobar.inside(field, value)
            flat = self._basis @ interior.reshape(_PRESSURE_NODES, -1)
            self._in_quality = flat.reshape(interior.shape[1:])
        if field == Q:
            q, step = value, 0.0
            found = (basis(q, len(self._in_quality)) @ self._in_quality).tolist()
        else:
            q, step, found = self._quality(self._in_quality, field, value)
        T, h, s, v, dT, dh, ds, dv = found
        q = min(max(q + step, 0.0), 1.0)
        T, h, s, v = T + step * dT, h + step * dh, s + step * ds, v + step * dv
        values = [self.cold.p, T, h, s, 1 / v, q, heat_capacity(dh, dT)]
        values[field] = value
        return State._make(values)

    def _quality(
        self, coefficients: Array, field: int, value: float
    ) -> tuple[float, float, list[float]]:
        """By Newton's method, kept within a bracket: a quality, the last step from there, and the
        values and slopes there."""
        start, end = _values(self.cold)[field - 1], _values(self.hot)[field - 1]
        low, high, q = 0.0, 1.0, (value - start) / (end - start)
        for _ in range(60):
            found = (basis(q, len(coefficients)) @ coefficients).tolist()
            miss, slope = value - found[field - 1], found[field + 3]
            low, high = (q, high) if miss > 0 else (low, q)
            step = miss / slope if slope > 0 else 1.0
            if abs(step) < _LAST_STEP:
                return q, step, found
            q = q + step if low < q + step < high else (low + high) / 2
        return q, 0.0, found


def _values(state: State | Split) -> list[float]:
    return [state.T, state.h, state.s, 1 / state.rho]


def _edge_values(isobar: Isobar) -> list[float]:
    return [*_values(isobar.cold), isobar.cold.cp, *_values(isobar.hot), isobar.hot.cp]


def _scales(state: State | Split) -> list[float]:
    """Enthalpy and entropy have arbitrary zeros, so theirs are typical latent values."""
    return [state.T, 2e5, 1e3, 1 / state.rho]


def _is_small(errors: Array, scales: list[float]) -> bool:
    return bool(np.abs(errors / scales).max() < TOLERANCE)
