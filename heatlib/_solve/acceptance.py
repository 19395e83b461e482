"""The one test that every way of solving A·x = b must pass, whatever the size of the problem.

- The **scaled residual** is the largest share of a row's terms that is left unbalanced. A huge film
  coefficient, or a change of units, cannot hide one row behind another.
- The **condition** is the most by which the error can exceed that residual.
- A steady state is **stable** if heat added everywhere warms it everywhere.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property

import numpy as np
from scipy import sparse

from ..errors import AccuracyWarning, warn

Solve = Callable[[np.ndarray], np.ndarray]

EPS = float(np.finfo(float).eps)
TINY = 1e-280  # below this, numbers are about to underflow
TOL = 1e-10  # the scaled residual, unless the user asks for another
ROUND_OFF = 100 * EPS  # the scaled residual that elimination itself can leave
DOUBTFUL, SINGULAR = 1e12, 1e15  # conditions
ROUNDS = 6  # of refinement


class Singular(ValueError):
    def __init__(self) -> None:
        super().__init__(
            "The equations have no single solution: their matrix is singular to working precision. "
            "Hold a side with Dirichlet or Convection (the inlet, if there is a flow), and check "
            "that source_slope is not positive. A very fine grid or a very long step can do it too."
        )


def rows_of(A: sparse.csr_array) -> np.ndarray:
    """The row of each stored entry."""
    return np.repeat(np.arange(A.shape[0]), np.diff(A.indptr))


class Trial:
    """The test, for one matrix.

    `solve(load)` gives `response`, from which `measure` reads the condition and the stability. In
    conduction every entry of A⁻¹ has one sign, so this one solve is enough.
    """

    def __init__(self, A: sparse.csr_array, tol: float | None = None) -> None:
        self.A, self.tol = A, tol or TOL
        self.rows = np.bincount(rows_of(A), abs(A.data), A.shape[0])
        self.condition, self.response = 1.0, np.zeros(0)

    @cached_property
    def load(self) -> np.ndarray:
        """Heat for every volume, in a pattern that is neither even nor odd."""
        return abs(self.A.diagonal()) * np.linspace(2 / 3, 4 / 3, len(self.rows))

    def measure(self, response: np.ndarray) -> None:
        self.response, self.condition = response, float(abs(response).max())
        if not self.condition < SINGULAR:
            raise Singular

    @property
    def goal(self) -> float:
        """The scaled residual that passes: at most tol, and leaving an error of at most √tol."""
        return max(min(self.tol, self.tol**0.5 / max(self.condition, 1)), ROUND_OFF)

    def _shares(self, x: np.ndarray, b: np.ndarray) -> np.ndarray:
        """b − A·x, as a share of the size of each row's terms."""
        return abs(b - self.A @ x) / (self.rows * abs(x).max() + abs(b) + TINY)

    def scaled_residual(self, x: np.ndarray, b: np.ndarray) -> float:
        return float(self._shares(x, b).max())

    def left_over(self, x: np.ndarray, b: np.ndarray) -> np.ndarray:
        """b − A·x without its round-off, which in a huge row could drown all the others."""
        return np.where(self._shares(x, b) > EPS, b - self.A @ x, 0)

    def refined(self, solve: Solve, b: np.ndarray) -> np.ndarray | None:
        """x, corrected by solving for its residual until it passes. None if it does not."""
        x, left = np.zeros_like(b), b
        for _ in range(ROUNDS):
            x = x + solve(left)
            scaled = self.scaled_residual(x, b)
            if scaled <= self.goal:
                return x
            if not scaled < np.inf:
                break
            left = self.left_over(x, b)
        return None


def check_condition(condition: float) -> bool:
    """Warn if round-off alone costs most of the digits, and tell if so."""
    if condition <= DOUBTFUL:
        return False
    how = f"about {condition:.0e} times, so few digits need be"
    if not condition < SINGULAR:
        how = f"over {SINGULAR:.0e} times, so no digit need be"
    warn(
        f"The matrix magnifies round-off {how} right. "
        "Use fewer divisions or a shorter step, or hold a side (the inlet, in a flow).",
        AccuracyWarning,
    )
    return True


def cools(response: np.ndarray) -> bool:
    """Whether the temperatures that answer heat added everywhere fall somewhere."""
    return bool(response.min() < -1e-6 * abs(response).max())
