"""A finite-volume system: the table of its coefficients, its equations, and the four rules."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ._show import display as show
from .system import System, _tidy

__all__ = ["Audit", "Table", "VolumeSystem"]

NEIGHBOURS = [("a_W", "a_E"), ("a_S", "a_N"), ("a_B", "a_T")]
ROUND_OFF = 1e-11  # of a cell's coefficients
RULES = {
    1: "a face has one flux, the same for both its cells",
    2: "a_P and every a_nb are positive",
    3: "the slope S_P is not positive",
    4: "a_P is at least Σ a_nb",
}


def _visible(count: int) -> list[int | None]:
    """The cells to show, with None for those left out."""
    return (
        list(range(count))
        if count <= show.LARGEST_SHOWN
        else [*range(8), None, *range(count - 8, count)]
    )


class Table(dict[str, Any]):
    """The coefficients a_W, a_E, …, S_P, S_u and a_P: a dict of columns that shows as a table.

    >>> Table(a_W=[0, 5], a_P=[15, 10])
    cell  a_W  a_P
       1    0   15
       2    5   10
    """

    def _rows(self, gap: str) -> list[list[Any]]:
        cells = _visible(len(self["a_P"]))
        blank = [gap] * (len(self) + 1)
        return [blank if n is None else [n + 1, *(c[n] for c in self.values())] for n in cells]

    def __repr__(self) -> str:
        return show.text_table([["cell", *self], *self._rows("…")])

    def _repr_pretty_(self, printer: Any, _cycle: bool) -> None:
        printer.text(repr(self))

    def _repr_latex_(self) -> str:
        body = r" \\ ".join(" & ".join(map(show.latex, row)) for row in self._rows(r"\vdots"))
        head = " & ".join([r"\text{cell}", *self])
        return rf"$\begin{{array}}{{c|{'r' * len(self)}}} {head} \\ \hline {body} \end{{array}}$"


@dataclass(frozen=True, repr=False)
class Audit:
    """The four rules of the course's 4.2.8. `broken[rule]` lists the cells that break it, from 1.

    >>> Audit({1: [], 2: [3, 4], 3: [], 4: []}).passed
    False
    """

    broken: dict[int, list[int]]

    @property
    def passed(self) -> bool:
        """Whether every cell keeps every rule."""
        return not any(self.broken.values())

    def __repr__(self) -> str:
        lines = []
        for rule, cells in self.broken.items():
            named = ", ".join("…" if n is None else str(cells[n]) for n in _visible(len(cells)))
            verdict = f"BROKEN in cell{'s' * (len(cells) > 1)} {named}" if cells else "kept"
            lines.append(f"Rule {rule} ({RULES[rule]}): {verdict}")
        return "\n".join(lines)


class VolumeSystem(System):
    """A `System` whose rows are the cells' balances, a_P·T_P = Σ a_nb·T_nb + S_u.

    A wall is not a neighbour: it enters through S_P and S_u, and so does any net outflow F_e − F_w.

    >>> from heatlib import Dirichlet, Insulated, Problem, fvm
    >>> fin = Problem(size=1, source=500, source_slope=-25, left=Dirichlet(100), right=Insulated())
    >>> fvm.assemble(fin, divisions=5).table()
    cell  a_W  a_E  S_P   S_u  a_P
       1    0    5  -15  1100   20
       2    5    5   -5   100   15
       3    5    5   -5   100   15
       4    5    5   -5   100   15
       5    5    0   -5   100   10
    """

    @cached_property
    def unknowns(self) -> list[str]:
        """The names of the unknowns: the cells, counted from 1."""
        return [f"T[{n}]" for n in range(1, len(self.indices) + 1)]

    def table(self) -> Table:
        """Each cell's coefficients."""
        model = self._model
        columns = {
            name: model.zeros(len(self.b)) for pair in NEIGHBOURS[: model.grid.dim] for name in pair
        }
        for terms in self._equations.terms:
            for link in terms.links:
                name = NEIGHBOURS[terms.axis or 0][link.side]
                np.add.at(columns[name], model.numbering.row[link.rows], link.weight)
        # A's row sum is S_P, also where a periodic cell is its own neighbour.
        slope = np.array(
            self.A @ self.b.ones(*self.b.shape) if self.exact else self.A.sum(axis=1)
        ).ravel()
        around = sum(columns.values())
        if not self.exact:
            slope[abs(slope) <= ROUND_OFF * sum(map(abs, columns.values()))] = 0
        columns |= {"S_P": slope, "S_u": 0 - np.array(self.b).ravel(), "a_P": around - slope}
        tidy = np.frompyfunc(_tidy, 1, 1) if self.exact else np.asarray
        return Table({name: tidy(column) for name, column in columns.items()})

    def equations(self) -> Any:
        """Each cell's equation, with its numbers in, to display or print."""

        def line(cell: int | None, write: Any, times: str) -> str:
            if cell is None:
                return "…" if write is show.text else r"&\vdots"

            def term(value: Any, name: str = "") -> str:
                number = f"({write(value)})" if getattr(value, "is_Add", False) else write(value)
                return f"{number}{times}{write(name)}" if name else number

            row = show.rows_of(self.A[[cell], :])[0]
            terms = [term(a, self.unknowns[n]) for n, a in enumerate(row) if n != cell and a != 0]
            if self.b[cell] != 0 or not terms:
                terms.append(term(-self.b[cell]))
            equals = "=" if write is show.text else "&="
            right = " + ".join(terms).replace("+ -", "- ")
            return f"{term(-row[cell], self.unknowns[cell])} {equals} {right}"

        cells = _visible(len(self.b))
        math = r" \\ ".join(line(cell, show.latex, r"\,") for cell in cells)
        plain = "\n".join(line(cell, show.text, " ") for cell in cells)
        return show.Shown(plain, rf"\begin{{aligned}} {math} \end{{aligned}}")

    def audit(self) -> Audit:
        """Check the four rules in every cell."""
        system = VolumeSystem(self._in(exact=False)._model) if self.exact else self
        model, equations, table = system._model, system._equations, system.table()
        neighbours = np.array(
            [table[name] for pair in NEIGHBOURS[: model.grid.dim] for name in pair]
        )
        noise = ROUND_OFF * (abs(neighbours).sum(0) + abs(table["a_P"]))
        # With one flux a face, what a cell loses its neighbours gain: the columns sum to 0.
        faces = equations.matrix([terms for terms in equations.terms if terms.links])
        source = equations.matrix([terms for terms in equations.terms if terms.label == "source"])
        faults = {
            1: abs(faces.sum(axis=0)) > noise,
            2: (neighbours < -noise).any(0) | (table["a_P"] <= 0),
            3: (table["S_P"] > 0) | (source.diagonal() > 0),
            4: table["a_P"] < neighbours.sum(0) - noise,
        }
        return Audit({rule: (np.flatnonzero(bad) + 1).tolist() for rule, bad in faults.items()})
