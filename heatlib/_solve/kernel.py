"""The `fast` extra: explicit steps compiled by numba. Only a large run imports this."""

from __future__ import annotations

from collections.abc import Callable

import numba
import numpy as np
from scipy import sparse

BLOCK = 2048  # unknowns updated together, few enough to stay in the first-level cache


@numba.njit(cache=True, parallel=True)
def _step(
    weights: np.ndarray, starts: np.ndarray, load: np.ndarray, old: np.ndarray, new: np.ndarray
) -> None:
    for block in numba.prange((len(load) + BLOCK - 1) // BLOCK):
        low, high = block * BLOCK, min((block + 1) * BLOCK, len(load))
        total, constant = new[low:high], load[low:high]
        for i in range(high - low):
            total[i] = constant[i]
        for d in range(len(starts)):
            weight, neighbour = weights[d, low:high], old[starts[d] + low : starts[d] + high]
            for i in range(high - low):
                total[i] += weight[i] * neighbour[i]


def explicit_steps(
    step: sparse.csr_array, offsets: np.ndarray, load: np.ndarray
) -> Callable[[np.ndarray, int], np.ndarray]:
    """advance(u, count), which repeats u ← step·u + load. `offsets` are the diagonals of `step`."""
    weights = np.array([np.pad(step.diagonal(d), (max(-d, 0), max(d, 0))) for d in offsets])
    margin = abs(offsets).max()
    inside = slice(margin, margin + len(load))

    def advance(u: np.ndarray, count: int) -> np.ndarray:
        old, new = np.pad(u, margin), np.pad(u, margin)
        for _ in range(count):
            _step(weights, offsets + margin, load, old, new[inside])
            old, new = new, old
        return old[inside]

    return advance
