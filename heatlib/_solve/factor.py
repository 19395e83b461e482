"""Prepare a matrix once, to solve with it many times, by the fastest method that suits it."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
from scipy import sparse
from scipy.linalg import lapack
from scipy.sparse import linalg

from ..errors import AccuracyWarning, ConvergenceError, warn

Solve = Callable[[np.ndarray], np.ndarray]

# The number of unknowns from which algebraic multigrid beats elimination, by dimension.
MULTIGRID_FROM = {2: 60_000, 3: 6_000}
MULTIGRID_FROM_IF_REUSED = {2: 1_500_000, 3: 30_000}
LARGEST_ELIMINATION = {2: 5_000_000, 3: 300_000}


class Singular(ValueError):
    def __init__(self) -> None:
        super().__init__(
            "The equations have no single solution: their matrix is singular to working precision. "
            "Hold a side with Dirichlet or Convection (the inlet, if there is a flow), and check "
            "that source_slope is not positive. A very fine grid or a very long step can do it too."
        )


def eliminate(A: sparse.sparray) -> Solve:
    """Gaussian elimination: LAPACK's for a tridiagonal matrix, else SuperLU."""
    A = sparse.csr_array(A)
    rows = np.repeat(np.arange(A.shape[0]), np.diff(A.indptr))
    if A.shape[0] > 2 and (abs(A.indices - rows) <= 1).all():
        *factors, failed = lapack.dgttrf(A.diagonal(-1), A.diagonal(), A.diagonal(1))
        if failed:
            raise Singular
        return lambda b: lapack.dgttrs(*factors, b)[0]
    try:  # The pattern is symmetric and the diagonal is nearly always a good pivot.
        symmetric = {"SymmetricMode": True}
        return linalg.splu(A.tocsc(), "MMD_AT_PLUS_A", 0.01, options=symmetric).solve
    except RuntimeError:
        raise Singular from None


def checked(A: sparse.csr_array, solve: Solve) -> Solve:
    """`solve`, after estimating how much A magnifies round-off."""
    probe = abs(A.diagonal()) * (1 + np.linspace(0, 1, A.shape[0])) / 1.5  # not even, not odd
    condition = abs(solve(probe)).max()
    if not condition < 1e15:
        raise Singular
    if condition > 1e12:
        warn(
            f"The matrix magnifies round-off about {condition:.0e} times, so few digits are right. "
            "Use fewer divisions or a shorter step, or hold a side (the inlet, in a flow).",
            AccuracyWarning,
        )
    return solve


def is_large(A: sparse.sparray, dim: int, *, reused: bool = False) -> bool:
    return dim > 1 and A.shape[0] >= (MULTIGRID_FROM_IF_REUSED if reused else MULTIGRID_FROM)[dim]


def algebraic_multigrid(A: sparse.csr_array, dim: int) -> Solve:
    """A Krylov method preconditioned by Ruge–Stüben multigrid, or elimination if that fails."""
    import pyamg
    from pyamg.relaxation.relaxation import gauss_seidel

    sign = np.sign(A.diagonal().sum())
    P = sparse.csr_matrix(sign * A)
    probe = np.random.default_rng(0).random(A.shape[0])
    image = P @ probe
    symmetric = abs(image - P.T @ probe).max() <= 1e-13 * abs(image).max()
    grids = pyamg.ruge_stuben_solver(
        P, interpolation="direct", max_coarse=200, coarse_solver="splu"
    )

    def v_cycle(b: np.ndarray, depth: int = 0) -> np.ndarray:
        """pyamg's own cycle, less the two residuals that it computes only to report them."""
        level, x = grids.levels[depth], np.zeros_like(b)
        if level is grids.levels[-1]:
            return grids.coarse_solver(level.A, b)
        gauss_seidel(level.A, x, b, sweep="forward")
        x += level.P @ v_cycle(level.R @ (b - level.A @ x), depth + 1)
        gauss_seidel(level.A, x, b, sweep="backward")
        return x

    cycle = linalg.LinearOperator(A.shape, v_cycle, dtype=float)
    krylov = linalg.cg if symmetric else linalg.bicgstab
    fallback: list[Solve] = []

    def solve(b: np.ndarray) -> np.ndarray:
        if not fallback and np.isfinite(size := np.linalg.norm(b)):
            with np.errstate(all="ignore"):
                x, failed = krylov(P, b * (sign / (size or 1)), rtol=1e-10, maxiter=200, M=cycle)
            if not failed:
                return x * size
        if not fallback:
            if A.shape[0] > LARGEST_ELIMINATION[dim]:
                raise ConvergenceError(
                    f"Multigrid did not converge on {A.shape[0]:,} unknowns, too many to "
                    "eliminate. Use fewer divisions, or convection='power-law'."
                )
            fallback.append(eliminate(A))
        return fallback[0](b)

    return solve
