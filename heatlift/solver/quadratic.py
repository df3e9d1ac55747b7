"""A small quadratic programme, by way of least squares with weights that are not negative.

SciPy's optimisers would add a third of a second and 35 MB to every process that searches.
"""

import numpy as np


def least_quadratic(
    curvature: np.ndarray, slopes: np.ndarray, rows: np.ndarray, floors: np.ndarray
) -> tuple[np.ndarray, np.ndarray] | None:
    """The x with the least x·curvature·x / 2 + slopes·x at which rows·x >= floors, and the rows'
    multipliers. None if no x keeps them all. A curvature below 0.001 counts as that."""
    values, axes = np.linalg.eigh(curvature)
    stretch = axes / np.sqrt(values.clip(1e-3))
    free = -stretch @ (stretch.T @ slopes)
    # With x = free + stretch·y, it is the shortest y that keeps the rows.
    table = np.column_stack([rows @ stretch, floors - rows @ free])
    sizes = np.linalg.norm(table, axis=1).clip(1e-300)
    table /= sizes[:, None]
    last = np.eye(table.shape[1])[-1]
    weights = _not_negative(table.T, last)
    miss = weights @ table - last
    if miss[-1] > -1e-9:
        return None
    x = free - stretch @ miss[:-1] / miss[-1]
    is_kept = rows @ x - floors >= -1e-7 * np.linalg.norm(rows, axis=1)  # rounding can mislead
    return (x, -weights / (sizes * miss[-1])) if is_kept.all() else None


def _not_negative(matrix: np.ndarray, target: np.ndarray) -> np.ndarray:
    """Least squares with no weight below zero."""
    weights = np.zeros(matrix.shape[1])
    for _ in range(3 * len(weights)):
        gains = np.where(weights > 0, 0.0, (target - matrix @ weights) @ matrix)
        if gains.max() < 1e-13:
            break
        used = weights > 0
        used[gains.argmax()] = True
        while used.any():
            wanted = np.zeros(len(weights))
            wanted[used] = np.linalg.lstsq(matrix[:, used], target)[0]
            if not len(negative := np.flatnonzero(wanted < 0)):
                weights = wanted
                break
            shares = weights[negative] / (weights - wanted)[negative]
            weights += shares.min() * (wanted - weights)
            weights[negative[shares.argmin()]] = 0.0
            used = weights > 0
    return weights
