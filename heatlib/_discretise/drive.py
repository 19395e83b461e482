"""Equations whose matrix is fixed, but whose walls or source change with time.

What changes is then a list of constants, the *loads*, and b is a linear function of them. So the
data can be read for many steps at once, and nothing is assembled twice.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property

import numpy as np
from scipy import sparse

from .equations import Equations, Sums, Terms, joined
from .model import Model


class Drive:
    """`example` is the model's equations at any time t."""

    def __init__(self, model: Model, example: Equations, t: float) -> None:
        self.model, self.example, self.numbering = model, example, model.numbering
        self.labels = {terms.label for terms in model.driven_terms(np.array([t]))}
        # For each load: its point, whether it is part of a tie or of a heat, and whose term it is.
        lists = [
            (rows, np.full(len(rows), sums is terms.ties), np.full(len(rows), n))
            for n, terms in enumerate(example.terms)
            if terms.label in self.labels
            for sums in (terms.heat, terms.ties)
            for rows, _ in sums.constants
        ]
        self.point, is_tie, self.term = joined(lists)
        self.is_tie, self.size = is_tie.astype(bool), len(self.point)
        self.unloaded = self.equations(np.zeros(self.size))

    def loads(self, times: np.ndarray) -> np.ndarray:
        """The loads at these times, one row for each."""
        loads, done = np.empty((len(times), self.size)), 0
        for terms in self.model.driven_terms(times):
            for rows, constants in terms.heat.constants + terms.ties.constants:
                loads[:, done : done + len(rows)] = constants
                done += len(rows)
        return loads

    def equations(self, loads: np.ndarray) -> Equations:
        """The equations with one row of loads put in."""
        if not self.size:
            return self.example
        done = 0

        def loaded(sums: Sums) -> Sums:
            nonlocal done
            copy = Sums()
            copy.entries = sums.entries
            for rows, _ in sums.constants:
                copy.add(rows, loads[done : done + len(rows)])
                done += len(rows)
            return copy

        terms = [
            replace(part, heat=loaded(part.heat), ties=loaded(part.ties))
            if part.label in self.labels
            else part
            for part in self.example.terms
        ]
        return Equations(terms, self.numbering)

    def heating(self, chosen: Callable[[Terms], bool] = lambda _: True) -> sparse.csr_array:
        """The matrix that turns loads into the part of b that the `chosen` terms give."""
        terms = self.example.terms
        mine = np.array([chosen(part) for part in terms])[self.term]
        heat = self._placed(mine & ~self.is_tie)
        if self.is_tie.any():
            tied = self._through_ties @ self._placed(self.is_tie)
            heat = heat + self._matrix([p.heat for p in terms if chosen(p)]) @ tied
        row = self.numbering.row
        counted = np.flatnonzero(row >= 0)
        entries, shape = (
            (np.ones(len(counted)), (row[counted], counted)),
            (self.example.size, len(row)),
        )
        return sparse.csr_array(sparse.csr_array(entries, shape) @ heat)

    def extend(self, u: np.ndarray, loads: np.ndarray) -> np.ndarray:
        """`Equations.extend` for many levels: one row of u, of loads and of the result for each."""
        T = np.zeros((len(u), self.model.points))
        T[:, self.numbering.unknown] = u
        T[:, self.numbering.tied] = self.ties(u, loads)
        return T

    def ties(self, u: np.ndarray, loads: np.ndarray) -> np.ndarray:
        """The same, for the tied points alone."""
        at_rest, by_unknowns, by_loads = self._tie_terms
        return at_rest + (by_unknowns @ u.T + by_loads @ loads.T).T

    @cached_property
    def _tie_terms(self) -> tuple[np.ndarray, sparse.csr_array, sparse.csr_array]:
        tied, unknown = self.numbering.tied, self.numbering.unknown
        follows = self._through_ties[tied]
        return (
            self.unloaded.extend(0)[tied],
            follows[:, unknown],
            follows @ self._placed(self.is_tie),
        )

    @cached_property
    def _through_ties(self) -> sparse.csr_array:
        """How each point follows each other: 1 + S + S² + …, with S the weights of the ties."""
        ties = self._matrix([terms.ties for terms in self.example.terms])
        total = identity = sparse.eye_array(self.model.points, format="csr")
        for _ in range(self.numbering.depth):
            total = identity + ties @ total
        return total

    def _matrix(self, sums: list[Sums]) -> sparse.csr_array:
        rows, columns, weights = joined(entry for one in sums for entry in one.entries)
        return sparse.csr_array((weights, (rows, columns)), (self.model.points,) * 2, dtype=float)

    def _placed(self, which: np.ndarray) -> sparse.csr_array:
        """The matrix that puts some of the loads on their points."""
        loads = np.flatnonzero(which)
        entries = np.ones(len(loads)), (self.point[loads], loads)
        return sparse.csr_array(entries, (self.model.points, self.size))
