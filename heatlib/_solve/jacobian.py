"""∂F/∂T by finite differences, nudging at once all the points that share no equation."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
from scipy import sparse

from .._discretise.equations import Equations, joined
from .._discretise.model import Model
from .acceptance import Solve
from .factor import MULTIGRID_FROM, Solver, eliminate


class Jacobian:
    def __init__(self, model: Model) -> None:
        self.model = model
        self.colour = np.zeros(0, dtype=int)
        self.large = model.grid.dim == 3 and model.points >= 2 * MULTIGRID_FROM[3]

    def inverse(
        self,
        residual: Callable[[np.ndarray], np.ndarray],
        equations: Equations,
        T: np.ndarray,
        F: np.ndarray,
    ) -> Solve:
        """Solves J·x = b, with J the slopes of `residual` at T, where it has the value F."""
        if not self.colour.size:
            self._find_pattern(equations)
        rows, columns, colour = self.rows, self.columns, self.colour

        def slopes(nudge: np.ndarray) -> np.ndarray:
            changes = [residual(T + nudge * (colour == c)) - F for c in range(colour.max() + 1)]
            return np.array(changes)[colour[columns], rows] / nudge[columns]

        nudge = np.full(len(T), 1e-7 * (self.model.scale(T) or 1.0))
        try:
            values = slopes(nudge)
        except ValueError:  # T is at the end of a table, so nudge it inwards
            used = T[self.model.in_use]
            values = slopes(np.where(T >= (used.min() + used.max()) / 2, -nudge, nudge))
        self.scale = scale = np.bincount(rows, abs(values))  # balances in watts, ties in kelvin
        scale[scale == 0] = 1
        matrix = sparse.csr_array((values / scale[rows], columns, self.starts))
        solve = Solver(matrix, 3, tol=1e-7) if self.large else eliminate(matrix)
        return lambda b: solve(b / scale)

    def _find_pattern(self, equations: Equations) -> None:
        """Where the Jacobian can be non-zero, and colours that no row holds twice."""
        numbering, terms = equations.numbering, equations.terms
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
        self.rows, self.columns = pattern.nonzero()
        self.starts, self.colour = pattern.indptr, colour
