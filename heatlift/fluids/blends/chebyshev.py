"""Polynomial interpolation on 0 to 1."""

from collections.abc import Sequence
from functools import cache
from math import acos, prod

import numpy as np
from numpy.polynomial import chebyshev
from numpy.typing import NDArray

Array = NDArray[np.float64]
_ORDERS = np.arange(128.0)


@cache
def nodes(count: int) -> list[float]:
    """Chebyshev points that include both ends, so that neighbouring pieces meet exactly."""
    return [0.0, *((chebyshev.chebpts2(count)[1:-1] + 1) / 2).tolist(), 1.0]


def basis(x: float, count: int) -> Array:
    """What multiplies the coefficients to give the value at `x`."""
    return np.cos(_ORDERS[:count] * acos(min(max(2 * x - 1, -1.0), 1.0)))


def fit(values: Array) -> Array:
    """Coefficients from the values at the nodes, along the first axis."""
    return (_fitting_matrix(len(values)) @ values.reshape(len(values), -1)).reshape(values.shape)


def derivative(coefficients: Array, axis: int) -> Array:
    """Coefficients of the slope, padded to the same shape."""
    padding = [(0, int(k == axis)) for k in range(coefficients.ndim)]
    return np.pad(chebyshev.chebder(coefficients, scl=2.0, axis=axis), padding)


def lagrange_weights(places: Sequence[float], x: float) -> list[float]:
    """What multiplies the values at any few places to give their polynomial at `x`."""
    return [prod([(x - b) / (a - b) for b in places if b != a]) for a in places]


@cache
def _fitting_matrix(count: int) -> Array:
    return np.linalg.inv(np.array([basis(x, count) for x in nodes(count)])).astype(np.float64)
