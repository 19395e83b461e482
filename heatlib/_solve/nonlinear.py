"""Picard's and Newton's iterations, for a steady state or for one implicit time step."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from .._checks import count, number, option
from .._discretise.equations import Equations, joined
from .._discretise.model import Model
from .._progress import progress
from ..errors import ConvergenceError
from .factor import Singular, eliminate

# The imbalance of each unknown's volume, given the equations frozen at T, and T itself.
Imbalance = Callable[[Equations, np.ndarray], np.ndarray]
Frozen = Imbalance  # from the same two, the unknowns that balance those linear equations


@dataclass
class Iteration:
    """Solves imbalance(T) = 0 together with the boundary conditions, for T at every point."""

    model: Model
    method: Any
    tol: Any
    max_iterations: Any

    def __post_init__(self) -> None:
        aliases = {"lagging": "lagged", "newton-raphson": "newton", "fixed-point": "picard"}
        if self.method is not None:
            self.method = option("nonlinear", self.method, ["newton", "picard", "lagged"], aliases)
        self.tol = 1e-10 if self.tol is None else number("tol", self.tol, positive=True)
        limit = self.max_iterations
        self.max_iterations = 200 if limit is None else count("max_iterations", limit)

    def solve(
        self, t: float, T: np.ndarray, imbalance: Imbalance, solve: Frozen
    ) -> tuple[np.ndarray, list[float]]:
        """Iterate by the method asked for: by default Newton's, helped by Picard's if it strays."""
        if self.method in ("picard", "lagged"):
            return self.picard(t, T, solve)
        try:
            return self.newton(t, T, imbalance)
        except (ConvergenceError, Singular) as lost:
            if self.method == "newton":
                raise
            try:
                T, rough = replace(self, tol=max(self.tol, 1e-3)).picard(t, T, solve)
            except (ConvergenceError, ValueError):
                raise lost from None
        T, history = self.newton(t, T, imbalance)
        return T, rough + history

    def picard(self, t: float, T: np.ndarray, solve: Frozen) -> tuple[np.ndarray, list[float]]:
        """Freeze the coefficients at T, `solve` for the unknowns, and repeat."""
        history: list[float] = []
        for _ in progress(range(self.max_iterations), "Picard iterations"):
            try:
                equations = self.model.equations(t, T)
            except ValueError as error:
                if not history:
                    raise
                raise self._failure("Picard", t, history, T, f" ({error})") from error
            T, before = equations.extend(solve(equations, T)), T
            history.append(_relative(T - before, T))
            if history[-1] <= self.tol:
                return T, history
        raise self._failure("Picard", t, history, T)

    def newton(
        self, t: float, T: np.ndarray, imbalance: Imbalance
    ) -> tuple[np.ndarray, list[float]]:
        """Solve J·δ = −F(T) and add δ, halving it until it brings T closer to the solution."""
        unknown, history = self.model.numbering.unknown, []

        def residual(T: np.ndarray) -> np.ndarray:
            equations = self.model.equations(t, T)
            F = T - equations.tied(T)
            F[unknown] = imbalance(equations, T)
            return F

        self._example = t, T
        F = residual(T)
        for _ in progress(range(self.max_iterations), "Newton iterations"):
            solve = self._jacobian(residual, T, F)
            step = solve(-F)
            history.append(_relative(step, T + step))
            if history[-1] <= self.tol:
                return T + step, history
            for fraction in 0.5 ** np.arange(30):
                trial = T + fraction * step
                try:
                    F = residual(trial)
                except ValueError:  # a conductivity, say, is not positive there
                    continue
                remaining = solve(-F)
                if np.linalg.norm(remaining) <= (1 - fraction / 4) * np.linalg.norm(step):
                    break
            else:
                if history[-1] <= 1e-7:  # only round-off is left, as on a very fine grid
                    return T, history
                break
            T = trial
            if _relative(remaining, T) <= self.tol:
                return T + remaining, [*history, _relative(remaining, T)]
        raise self._failure("Newton", t, history, T)

    def _jacobian(
        self, residual: Callable[[np.ndarray], np.ndarray], T: np.ndarray, F: np.ndarray
    ) -> Callable[[np.ndarray], np.ndarray]:
        """∂F/∂T by finite differences, nudging at once all the points that share no equation."""
        rows, columns, colour = self._pattern
        nudge = 1e-7 * (abs(T).max() or 1.0)
        slopes = [
            (residual(T + nudge * (colour == c)) - F) / nudge for c in range(colour.max() + 1)
        ]
        values = np.array(slopes)[colour[columns], rows]
        scale = np.bincount(rows, abs(values))  # balances are in watts and ties in kelvin
        scale[scale == 0] = 1
        solve = eliminate(sparse.csr_array((values / scale[rows], (rows, columns))))
        return lambda b: solve(b / scale)

    @cached_property
    def _pattern(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Where the Jacobian can be non-zero, and colours that no row holds twice."""
        numbering, terms = self.model.numbering, self.model.equations(*self._example).terms
        rows, columns, _ = joined(e for part in terms for e in part.heat.entries)
        counted = numbering.row[rows] >= 0
        balances = numbering.unknown[numbering.row[rows[counted]]], columns[counted]
        ties = joined(e for part in terms for e in part.ties.entries)[:2]
        everyone = np.arange(self.model.points)
        rows, columns = map(np.concatenate, zip(balances, ties, (everyone, everyone)))
        pattern = sparse.csr_array((np.ones(len(rows)), (rows, columns)))
        rivals = sparse.csr_array(pattern.T @ pattern)
        colour = np.full(len(everyone), -1)
        for point, near in enumerate(np.split(rivals.indices, rivals.indptr[1:-1])):
            used = set(colour[near].tolist())
            colour[point] = next(c for c in range(len(near) + 1) if c not in used)
        return *pattern.nonzero(), colour

    def _failure(
        self, method: str, t: float, history: list[float], T: np.ndarray, cause: str = ""
    ) -> ConvergenceError:
        other = "newton" if method == "Picard" else "picard"
        start = f"a smaller step (it failed at t = {t:g})" if t else "a closer guess as initial="
        return ConvergenceError(
            f"{method}'s iteration did not converge: after {len(history)} iterations T still "
            f"changes by {history[-1]:.1e} of itself{cause}. Try nonlinear={other!r}, {start} or a "
            "larger max_iterations, and check that the problem has a solution.",
            history,
            self.model.array(T),
        )


def _relative(change: np.ndarray, T: np.ndarray) -> float:
    size = abs(change).max()
    return float(size / max(abs(T).max(), size)) if size else 0.0
