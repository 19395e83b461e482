"""Compare equations, as rows of coefficients, whatever each has been multiplied by.

The first axis of every array runs over the points at which the symbols were given values.
"""

from __future__ import annotations

import numpy as np
from scipy.optimize import linear_sum_assignment

from ._base import EXACT


def cleaned(rows: np.ndarray) -> np.ndarray:
    """With zero in place of the round-off in each row."""
    return np.where(abs(rows) <= 1e-3 * EXACT * abs(rows).max(-1, keepdims=True), 0, rows)


def misfit(given: np.ndarray, key: np.ndarray, tolerance: float) -> np.ndarray:
    """0 where a row is a multiple of the key's; else 1, plus the entries that are wrongly zero."""
    given, key = np.broadcast_arrays(given, key)
    both = (given != 0) & (key != 0)
    ratios = given / np.where(both, key, 1)
    high, low = (
        ratios.max(-1, where=both, initial=-np.inf),
        ratios.min(-1, where=both, initial=np.inf),
    )
    apart = both.any(-1) & ~(high - low <= tolerance * abs(high + low))
    return (((given != 0) != (key != 0)).sum(-1) + apart).max(0)


def pairing(given: np.ndarray, key: np.ndarray, tolerance: float) -> np.ndarray:
    """For each of the key's rows, the given row that stands for it."""
    cost = misfit(given[:, None], key[:, :, None], tolerance)
    # A row that matches is paired first. One that does not is left in its place, if it can be.
    moved = 1 - np.eye(len(cost))
    return linear_sum_assignment(np.where(cost == 0, 0, 100 + cost + 1.5 * moved))[1]


def odd_ones(given: np.ndarray, key: np.ndarray, tolerance: float) -> np.ndarray:
    """The entries of one row that are off, at the scale that suits most of them."""
    usable = np.flatnonzero(((given != 0) & (key != 0)).all(0))
    scaled = [key * given[:, [n]] / key[:, [n]] for n in usable] or [key]
    return min(((abs(given - s) > tolerance * abs(s)).any(0) for s in scaled), key=np.sum)
