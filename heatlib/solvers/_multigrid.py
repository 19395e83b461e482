"""Geometric multigrid."""

from __future__ import annotations

from typing import Any

import numpy as np
from scipy import sparse

from ._iteration import Correction, IterationResult, iterate, stationary
from ._matrix import factor, positions, symmetric_weights, unit_system
from ._relaxation import sweep

COARSEST = 16  # so few unknowns are solved for directly
WEAK = 0.05  # neighbours with less than this share of an equation cannot stand in for its unknown


def multigrid(
    A: Any,
    b: Any,
    indices: Any,
    *,
    guess: Any = None,
    tol: float | None = 1e-10,
    max_iterations: int | None = None,
) -> IterationResult:
    """V-cycles: smooth, correct by x ← x + P·(PᵀAP)⁻¹·Pᵀ(b − A·x), and smooth again.

    The smoother is Gauss–Seidel. P interpolates from a grid with every other line removed, whose
    system PᵀAP is treated in the same way. One axis is halved at a time, the most strongly coupled
    first, which copes with Δx ≠ Δy. See `heatlib.solvers` for `indices` and the keywords.

    >>> rod = sparse.diags_array([1.0, -2.0, 1.0], offsets=[-1, 0, 1], shape=(999, 999))
    >>> result = multigrid(rod, np.full(999, -8e-6), (999,))
    >>> print(result.x.max().round(6), result.iterations < 15)
    1.0 True
    """
    A, b = unit_system(A, b)
    where = positions(indices, len(b))
    weights = symmetric_weights(A)
    if weights is None:
        weights = np.ones(len(b))
    cycle = _v_cycle(sparse.diags_array(weights) @ A, where)
    method = stationary(A, lambda r: cycle(weights * r))
    return iterate("Multigrid", method, b, guess, tol, max_iterations, patience=200)


def _v_cycle(A: sparse.csr_array, where: np.ndarray) -> Correction:
    """r ↦ nearly A⁻¹r."""
    if len(where) <= COARSEST or not np.ptp(where, axis=0).any() or not (A.diagonal() > 0).all():
        return factor(A)
    P, coarse_where = _coarsen(A, where)
    R = P.T.tocsr()
    smooth, coarse_cycle = sweep(A), _v_cycle(R @ A @ P, coarse_where)

    def cycle(r: np.ndarray) -> np.ndarray:
        e = smooth(r)
        e += P @ coarse_cycle(R @ (r - A @ e))
        return e + smooth(r - A @ e)

    return cycle


def _coarsen(A: sparse.csr_array, where: np.ndarray) -> tuple[sparse.csr_array, np.ndarray]:
    """The interpolation P from every other line of the grid, and the positions on those lines."""
    n, entries = len(where), A.tocoo()
    i, j = entries.coords
    pull = -entries.data / A.diagonal()[i]
    apart = where[i] != where[j]
    axis = np.argmax(np.where(np.ptp(where, axis=0), pull @ apart, -np.inf))
    level = np.unique(where[:, axis], return_inverse=True)[1]

    # An even line leans on its odd neighbours. Where it cannot, as in a thin fin, it stays.
    leans = (apart.sum(axis=1) == apart[:, axis]) & (level[j] % 2 == 1) & (pull > 0)
    support = np.bincount(i, pull * leans)
    kept = (level % 2 == 1) | (support < WEAK)

    # Weighting by conductance is linear interpolation in one material, and keeps the kink in two.
    # With a neighbour on one side only, a wall on the other takes its share and gives zero.
    inward = np.maximum(np.bincount(i, pull * apart[:, axis]), support)
    wall = np.maximum(-np.bincount(i, pull), 0) * (np.bincount(i, leans) < 2)
    used = leans & ~kept[i]
    row = i[used]
    shares = pull[used] / support[row] * inward[row] / (inward + wall)[row]
    P = sparse.csr_array((shares, (row, j[used])), shape=(n, n)) + sparse.eye_array(n)

    coarse_where = where[kept]
    coarse_where[:, axis] = level[kept] // 2
    return P[:, kept], coarse_where
