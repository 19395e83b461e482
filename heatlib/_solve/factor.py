"""Prepare a matrix once, to solve with it many times, by the fastest method that suits it."""

from __future__ import annotations

import numpy as np
from scipy import sparse
from scipy.linalg import lapack
from scipy.sparse import linalg

from ..errors import AccuracyWarning, ConvergenceError, warn
from .acceptance import ROUNDS, Singular, Solve, Trial, rows_of
from .multigrid import Multigrid

# The number of unknowns from which algebraic multigrid beats elimination, by dimension.
MULTIGRID_FROM = {2: 60_000, 3: 6_000}
MULTIGRID_FROM_IF_REUSED = {2: 1_500_000, 3: 30_000}
LARGEST_ELIMINATION = {2: 5_000_000, 3: 300_000}
MOST_CYCLES = 200


def eliminate(A: sparse.sparray) -> Solve:
    """Gaussian elimination: LAPACK's for a tridiagonal matrix, else SuperLU."""
    A = A if isinstance(A, sparse.csr_array) else sparse.csr_array(A)
    rows = rows_of(A)
    if A.shape[0] > 2 and (abs(A.indices - rows) <= 1).all():
        below, middle, above = A.diagonal(-1), A.diagonal(), A.diagonal(1)
        if np.array_equal(below, above):  # if it is also positive definite, this is twice as quick
            *halves, failed = lapack.dpttrf(middle, above)
            if not failed:
                return lambda b: lapack.dpttrs(*halves, b)[0]
        *factors, failed = lapack.dgttrf(below, middle, above)
        if failed:
            raise Singular
        return lambda b: lapack.dgttrs(*factors, b)[0]
    try:  # The pattern is symmetric and the diagonal is nearly always a good pivot.
        symmetric = {"SymmetricMode": True}
        return linalg.splu(A.tocsc(), "MMD_AT_PLUS_A", 0.01, options=symmetric).solve
    except RuntimeError:
        raise Singular from None


def by_diagonals(A: sparse.csr_array) -> sparse.sparray:
    """A, for many products. If it has only a few diagonals, stored as such they stream faster."""
    rows = rows_of(A)
    offsets = np.flatnonzero(np.bincount(A.indices - rows + A.shape[0])) - A.shape[0]
    if not 0 < len(offsets) <= 15:
        return A
    return sparse.diags_array([A.diagonal(d) for d in offsets], offsets=offsets, shape=A.shape)


class Solver:
    """Solves A·x = b for any b, and returns only an x that passes the test of `acceptance`.

    It tries a `shortcut` if there is one, then multigrid if the matrix is large in `dim`
    dimensions, then elimination. A method that fails is dropped for the next. `reused` tells that
    there will be many b: a direct method that passes on a trial load is then trusted with them.
    """

    def __init__(
        self,
        A: sparse.csr_array,
        dim: int = 1,
        *,
        reused: bool = False,
        shortcut: Solve | None = None,
        tol: float | None = None,
        max_iterations: int | None = None,
    ) -> None:
        self.trial, self.dim, self.reused = Trial(A, tol), dim, reused
        self.max_iterations = max_iterations
        self.changes: list[float] = []  # of x at each of multigrid's iterations, relative to x
        self.multigrid: Multigrid | None = None
        self.trusted = self.last_resort = False
        thresholds = MULTIGRID_FROM_IF_REUSED if reused else MULTIGRID_FROM
        if shortcut:
            self._use(shortcut)
        elif not (dim > 1 and A.shape[0] >= thresholds[dim] and self._use_multigrid()):
            self._use_elimination()

    def _use(self, solve: Solve) -> None:
        trial, self.solve = self.trial, solve
        trial.measure(solve(trial.load))
        self.trusted = (
            self.reused and trial.scaled_residual(trial.response, trial.load) <= trial.goal
        )

    def _use_elimination(self) -> None:
        self.multigrid, self.last_resort = None, True
        self._use(eliminate(self.trial.A))

    def _use_multigrid(self) -> bool:
        """Find the response roughly: bearing half the load in every row proves that it is half.

        A mild matrix has no slow mode that could hide, so there it need only have settled.
        """
        trial, self.multigrid = self.trial, Multigrid(self.trial.A)
        mild, sizes = self.multigrid.is_mild(), [0.0]

        def near(x: np.ndarray) -> bool:
            sizes.append(abs(x).max())
            if mild and sizes[-1] < 1e9:
                return abs(sizes[-1] - sizes[-2]) < 0.03 * sizes[-1]
            return bool((trial.A @ x >= trial.load / 2).all())

        response = self.multigrid.iterate(trial.load, near, MOST_CYCLES // 4)
        if not (self.multigrid.satisfied or near(response)):
            self._check_size()
            return False
        trial.measure(response)
        return True

    def _check_size(self) -> None:
        if self.multigrid and (size := len(self.trial.load)) > LARGEST_ELIMINATION[self.dim]:
            raise ConvergenceError(
                f"Multigrid did not converge on {size:,} unknowns, too many to eliminate. Use "
                "fewer divisions. In a flow, hold the inlet, and use fvm's convection='power-law'.",
                self.changes,
            )

    def __call__(self, b: np.ndarray) -> np.ndarray:
        if self.trusted:
            return self.solve(b)
        if not np.isfinite(b).all():  # an unstable run has overflowed
            return np.full(len(b), np.nan)
        x = (
            self._iterate(self.multigrid, b)
            if self.multigrid
            else self.trial.refined(self.solve, b)
        )
        if x is not None:
            return x
        if self.last_resort:
            warn(
                "Elimination leaves these equations unbalanced, because their coefficients are of "
                "too different sizes. Make the extreme ones less so.",
                AccuracyWarning,
            )
            self.trusted = True
        else:
            self._check_size()
            self._use_elimination()
        return self(b)

    def _iterate(self, multigrid: Multigrid, b: np.ndarray) -> np.ndarray | None:
        trial, most = self.trial, self.max_iterations or MOST_CYCLES
        x, left, self.changes = np.zeros_like(b), b, []

        latest = x.copy()

        def passes(change: np.ndarray) -> bool:
            """The test's bound on the error is safe, but loose. So x must have settled too."""
            nonlocal latest
            before, latest = latest, x + change
            self.changes.append(abs(latest - before).max() / (abs(latest).max() or 1))
            settled = self.changes[-1] <= 100 * trial.tol
            return settled and trial.scaled_residual(latest, b) <= trial.goal

        for _ in range(ROUNDS):
            x += multigrid.iterate(left, passes, most - len(self.changes))
            scaled = trial.scaled_residual(x, b)
            if scaled <= trial.goal:
                return x
            if len(self.changes) >= most or not scaled < np.inf:
                break
            left = trial.left_over(x, b)
        if self.max_iterations and len(self.changes) >= most:
            raise ConvergenceError(
                f"Multigrid has not converged within max_iterations={most}: the scaled residual "
                f"is {scaled:.1e}, and must reach {trial.goal:.1e}. Leave max_iterations out.",
                self.changes,
                x,
            )
        return None
