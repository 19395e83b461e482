"""Large sparse systems: a Krylov method, preconditioned by pyamg's Ruge–Stüben multigrid."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
from scipy import sparse
from scipy.sparse import linalg


class _Enough(Exception):
    """Ends scipy's iteration, whose own test cannot be scaled row by row."""


class Multigrid:
    def __init__(self, A: sparse.csr_array) -> None:
        import pyamg

        self.sign = np.sign(A.diagonal().sum())
        self.matrix = sparse.csr_matrix(self.sign * A)
        probe = np.random.default_rng(0).random(A.shape[0])
        gap = abs(self.matrix @ probe - self.matrix.T @ probe)
        self.krylov = linalg.cg if (gap <= 1e-13 * abs(A.diagonal())).all() else linalg.bicgstab
        self.grids = pyamg.ruge_stuben_solver(
            self.matrix, interpolation="direct", max_coarse=200, coarse_solver="splu"
        )

    def is_mild(self) -> bool:
        """Whether it is plain conduction: symmetric, with no gain, and links alike to 10³."""
        matrix, diagonal = self.matrix, self.matrix.diagonal()
        links = -matrix.data[matrix.data < 0]
        if self.krylov is not linalg.cg or len(links) + len(diagonal) != matrix.nnz:
            return False
        dominant = (matrix @ np.ones(len(diagonal)) >= -1e-13 * diagonal).all()
        return bool(dominant and links.max(initial=0) <= 1e3 * links.min(initial=np.inf))

    def _cycle(self, b: np.ndarray, depth: int = 0) -> np.ndarray:
        """pyamg's own V-cycle, less the two residuals that it computes only to report them."""
        from pyamg.relaxation.relaxation import gauss_seidel

        level, x = self.grids.levels[depth], np.zeros_like(b)
        if level is self.grids.levels[-1]:
            return self.grids.coarse_solver(level.A, b)
        gauss_seidel(level.A, x, b, sweep="forward")
        x += level.P @ self._cycle(level.R @ (b - level.A @ x), depth + 1)
        gauss_seidel(level.A, x, b, sweep="backward")
        return x

    def iterate(self, b: np.ndarray, enough: Callable[[np.ndarray], bool], most: int) -> np.ndarray:
        """Approach A⁻¹b until `enough(x)`, for `most` iterations, or for as long as it gains."""
        size = abs(b).max() or 1.0
        x, self.satisfied = np.zeros_like(b), False

        def look(iterate: np.ndarray) -> None:
            np.multiply(iterate, self.sign * size, out=x)
            self.satisfied = enough(x)
            if self.satisfied or not np.isfinite(x[0]):
                raise _Enough

        cycle = linalg.LinearOperator(self.matrix.shape, self._cycle, dtype=float)
        try:
            with np.errstate(all="ignore"):
                options = {"rtol": 1e-14, "maxiter": most, "M": cycle, "callback": look}
                last, _ = self.krylov(self.matrix, b / size, **options)
        except _Enough:
            return x
        return last * (self.sign * size)
