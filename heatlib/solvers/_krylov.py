"""Conjugate gradients."""

from __future__ import annotations

from typing import Any

import numpy as np

from ._iteration import Iterates, IterationResult, iterate
from ._matrix import symmetric_weights, unit_system


def conjugate_gradients(
    A: Any,
    b: Any,
    *,
    guess: Any = None,
    tol: float | None = 1e-10,
    max_iterations: int | None = None,
) -> IterationResult:
    """Minimise ½xᵀAx − bᵀx along directions p, none of which undoes the work of the others.

    x ← x + s·p and r ← r − s·Ap with s = rᵀr / pᵀAp; then p ← r + (rᵀr / rᵀr before)·p.

    A must be symmetric and definite once its rows are suitably weighted, as halving a Neumann row
    does. The weights are found here and go into the dot products, which also preconditions A by
    its diagonal. See `heatlib.solvers` for the keywords.

    >>> result = conjugate_gradients([[-2, 2], [1, -2]], [0, -60])
    >>> result.x.round(6), result.iterations
    (array([60., 60.]), 2)
    """
    A, b = unit_system(A, b)
    weights = symmetric_weights(A)
    if weights is None:
        raise ValueError(
            "A is not symmetric, and no usable scaling of its rows makes it so (a flow or a wall "
            "closure can be the cause). Conjugate gradients need that: use multigrid, "
            "Gauss–Seidel or a direct solver."
        )

    def iterates(b: np.ndarray, x: np.ndarray) -> Iterates:
        p = r = b - A @ x
        rr = r @ (weights * r)
        while True:
            yield x, b - A @ x  # the true residual: round-off lets r drift away from it
            if rr == 0:
                continue
            Ap = A @ p
            curvature = p @ (weights * Ap)
            if not curvature > 0:
                return
            x, r = x + rr / curvature * p, r - rr / curvature * Ap
            rr, before = r @ (weights * r), rr
            p = r + rr / before * p

    return iterate("Conjugate gradients", iterates, b, guess, tol, max_iterations)
