"""Gaussian elimination for a tridiagonal matrix."""

from __future__ import annotations

import sys

import numpy as np
from numpy.typing import ArrayLike

from .._checks import numbers


def thomas(lower: ArrayLike, diagonal: ArrayLike, upper: ArrayLike, rhs: ArrayLike) -> np.ndarray:
    """Solve lᵢ·xᵢ₋₁ + dᵢ·xᵢ + uᵢ·xᵢ₊₁ = bᵢ. `lower` and `upper` are one entry shorter than d and b.

    Going down, the pivot is pᵢ = dᵢ − lᵢ·cᵢ₋₁, with cᵢ = uᵢ/pᵢ and yᵢ = (bᵢ − lᵢ·yᵢ₋₁)/pᵢ.
    Going back up, xᵢ = yᵢ − cᵢ·xᵢ₊₁.

    >>> thomas([1, 1], [-2, -2, -2], [1, 1], [0, 0, -100])
    array([25., 50., 75.])
    """
    d = numbers("diagonal", diagonal)
    if d.ndim != 1 or not d.size:
        raise ValueError(f"diagonal has shape {d.shape}. Give a flat list, one entry an unknown.")
    n, d = len(d), d.tolist()
    l = [0.0, *_band("lower", lower, n - 1, n)]
    u = [*_band("upper", upper, n - 1, n), 0.0]
    b = _band("rhs", rhs, n, n)

    c, x = [0.0] * n, [0.0] * n
    doubt = 0.0  # the relative round-off in the pivot, handed on from row to row
    for i in range(n):
        removed = l[i] * c[i - 1]
        pivot = d[i] - removed
        noise = abs(removed) * doubt + sys.float_info.epsilon * (abs(d[i]) + abs(removed))
        if abs(pivot) <= max(1e3 * noise, 1e-8 * abs(u[i])):
            raise ValueError(
                f"diagonal gives a zero or tiny pivot, {pivot:.3g}, in row {i} (counting from 0). "
                "Either the matrix is singular (does any boundary fix the temperature?) or its "
                "rows must be exchanged, which scipy.linalg.solve_banded does."
            )
        doubt = noise / abs(pivot)
        c[i] = u[i] / pivot
        x[i] = (b[i] - l[i] * x[i - 1]) / pivot
    for i in reversed(range(n - 1)):
        x[i] -= c[i] * x[i + 1]
    return np.array(x)


def _band(argument: str, value: ArrayLike, length: int, n: int) -> list[float]:
    band = numbers(argument, value)
    if band.shape != (length,):
        raise ValueError(
            f"{argument} has shape {band.shape}, but a diagonal of {n} entries needs ({length},). "
            "Give lower and upper one entry fewer than diagonal, and rhs as many."
        )
    return band.tolist()
