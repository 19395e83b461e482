"""The semi-discrete system that finite differences and finite volumes both produce.

A discretisation has *points*, each with a temperature. Some are the *unknowns* u, each with the
heat balance of its own little volume. The others are *tied*: a boundary condition gives their
temperature from that of their neighbours. Eliminating the tied points leaves

    M du/dt = A u + b,

with M the heat capacities, and A u + b the watts that enter each volume. Everything here works on
floats and on sympy entries alike.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

Entries = tuple[np.ndarray, np.ndarray, np.ndarray]  # the rows, columns and values of a matrix


class Sums:
    """For each point, a sum of weight·T[column] terms and constants."""

    def __init__(self) -> None:
        self.entries: list[Entries] = []
        self.constants: list[tuple[np.ndarray, np.ndarray]] = []

    def add(self, rows: np.ndarray, weights: np.ndarray, columns: np.ndarray | None = None) -> None:
        """Add weights·T[columns] to `rows`; with no columns, add the weights as constants."""
        if columns is None:
            self.constants.append((rows, weights))
        else:
            self.entries.append((rows, columns, weights))

    def add_to(self, total: np.ndarray, T: np.ndarray) -> np.ndarray:
        for rows, constants in self.constants:
            np.add.at(total, rows, constants)
        for rows, columns, weights in self.entries:
            np.add.at(total, rows, weights * T[columns])
        return total


class Link(NamedTuple):
    """How `rows` feel their neighbours on one side (`weight`), and how those feel them (`back`)."""

    side: int  # 0 for the low side (west), 1 for the high (east)
    rows: np.ndarray
    neighbours: np.ndarray
    weight: np.ndarray
    back: np.ndarray
    outflow: Any  # what a flow carries towards the neighbours, in W/K


@dataclass
class Terms:
    """One part of the equations: conduction along an axis, the source, or a wall."""

    label: str
    axis: int | None = None
    heat: Sums = field(default_factory=Sums)  # the watts entering each point's volume
    ties: Sums = field(default_factory=Sums)  # the temperature of each tied point
    links: list[Link] = field(default_factory=list)
    peclet: Any = 0.0  # the cell Péclet numbers at a finite-volume wall, which has no links

    def couple(self, link: Link) -> None:
        """Add weight·(T[neighbour] − T[row]) − outflow·T[row]."""
        self.heat.add(link.rows, link.weight, link.neighbours)
        self.heat.add(link.rows, -(link.weight + link.outflow), link.rows)
        self.links.append(link)


def joined(entries: Iterable[Entries]) -> Entries:
    empty = np.zeros(0, dtype=np.int32)
    rows, columns, values = map(np.concatenate, zip((empty, empty, empty), *entries))
    return rows, columns, values


@dataclass
class Numbering:
    """Which points are the unknowns, and whose balance each point's heat counts in."""

    unknown: np.ndarray  # the point of each unknown, in the course's order
    row: np.ndarray  # for each point, that unknown's number; −1 for none
    tied: np.ndarray  # the tied points
    depth: int  # how long a chain of ties can be: a corner may be tied to a tied edge
    zeros: Callable[[int], np.ndarray]

    def gather(self, heat: np.ndarray) -> np.ndarray:
        """From one value a point to one an unknown. Periodic twins are added together."""
        if not self._has_twins:
            return heat.take(self.unknown)
        total = self.zeros(len(self.unknown) + 1)  # row −1 is the spare last entry
        np.add.at(total, self.row, heat)
        return total[:-1]

    @cached_property
    def _has_twins(self) -> bool:
        return bool(np.count_nonzero(self.row >= 0) > len(self.unknown))

    @cached_property
    def column(self) -> np.ndarray:
        """For each point, its number as an unknown; −1 for a tied point."""
        column = np.full(len(self.row), -1, dtype=np.int32)
        column[self.unknown] = np.arange(len(self.unknown))
        return column


class Equations:
    """The terms of a discretisation at one time and one set of temperatures."""

    def __init__(self, terms: Sequence[Terms], numbering: Numbering) -> None:
        self.terms, self.numbering = terms, numbering
        self.points, self.size = len(numbering.row), len(numbering.unknown)

    def tied(self, T: np.ndarray) -> np.ndarray:
        """What the boundary conditions make of each tied point; 0 at the others."""
        total = self.numbering.zeros(self.points)
        for terms in self.terms:
            terms.ties.add_to(total, T)
        return total

    def extend(self, u: Any) -> np.ndarray:
        """From the unknowns to the temperature at every point."""
        T = self.numbering.zeros(self.points)
        if np.ndim(u) or u != 0:
            T[self.numbering.unknown] = u
        for _ in range(self.numbering.depth):
            T[self.numbering.tied] = self.tied(T)[self.numbering.tied]
        return T

    def heats(self, T: np.ndarray) -> np.ndarray:
        """The watts entering each point, with one row for each of the terms."""
        heats = np.zeros((len(self.terms), self.points))
        for terms, row in zip(self.terms, heats):
            terms.heat.add_to(row, T)
        return heats

    def heating(self, T: np.ndarray) -> np.ndarray:
        """The watts entering each unknown's volume: A u + b when T = extend(u)."""
        total = self.numbering.zeros(self.points)
        for terms in self.terms:
            terms.heat.add_to(total, T)
        return self.numbering.gather(total)

    @cached_property
    def b(self) -> np.ndarray:
        return self.heating(self.extend(0))

    def entries(self, terms: Sequence[Terms]) -> Entries:
        """The entries that `terms` give A, once each tied point is replaced by its tie."""
        row, column = self.numbering.row, self.numbering.column
        tied, source, weight = joined(e for part in self.terms for e in part.ties.entries)
        order = np.argsort(tied, kind="stable")
        tied, source, weight = tied[order], source[order], weight[order]

        done, pending = [], []

        def keep_settled(rows: np.ndarray, points: np.ndarray, values: np.ndarray) -> Entries:
            """Keep the entries that multiply an unknown, and return those on a tied point."""
            columns, counted = column[points], rows >= 0
            settled = counted & (columns >= 0)
            keep = slice(None) if settled.all() else settled
            done.append((rows[keep], columns[keep], values[keep]))
            loose = np.flatnonzero(counted & ~settled)
            return rows[loose], points[loose], values[loose]

        own = self.numbering.zeros(self.points)  # adding up the diagonal first halves the entries
        for rows, columns, values in (e for part in terms for e in part.heat.entries):
            if rows is columns:
                np.add.at(own, rows, values)
            else:
                pending.append(keep_settled(row[rows], columns, values))
        pending.append(keep_settled(row, np.arange(self.points), own))
        rows, columns, values = joined(pending)
        while len(rows):
            first, last = np.searchsorted(tied, columns), np.searchsorted(tied, columns, "right")
            entry = np.repeat(np.arange(len(rows)), last - first)  # one copy for each term of a tie
            term = first[entry] + np.arange(len(entry)) - np.searchsorted(entry, entry)
            rows, columns, values = keep_settled(
                rows[entry], source[term], values[entry] * weight[term]
            )
        return joined(done)

    def matrix(self, terms: Sequence[Terms]) -> sparse.csr_array:
        rows, columns, values = self.entries(terms)
        if self.size < 2000:  # sorting a few entries is quicker than scipy's checks on them
            order = np.argsort(rows, kind="stable")
            starts = rows[order].searchsorted(np.arange(self.size + 1)).astype(np.int32)
            given: Any = values[order], columns[order], starts
        else:
            given = values, (rows, columns)
        matrix = sparse.csr_array(given, (self.size, self.size), dtype=float)
        matrix.sum_duplicates()
        matrix.eliminate_zeros()
        return matrix

    @cached_property
    def A(self) -> sparse.csr_array:
        return self.matrix(self.terms)
