"""The table of a finite-volume system's coefficients."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from ...volume_system import VolumeSystem
from .._result import Mark, right, wrong
from ._base import Answers, Kind, Sketch, Unreadable, counted, feedback_on, series
from ._forms import entries, in_order, numbers_in, shaped
from ._rounding import PAPER, fraction, within
from ._rows import Comparison, Slips, cleaned
from ._sampling import Points, name_of, names_in
from ._slips import slipped
from ._unknowns import Solved, Unknowns, solved

NEIGHBOURS = {"a_W": (0, -1), "a_E": (0, 1), "a_S": (1, -1), "a_N": (1, 1)}  # axis and direction
NEIGHBOURS |= {"a_B": (2, -1), "a_T": (2, 1)}


def _by_column(given: Mapping[Any, Any]) -> dict[str, Any]:
    """With one spelling for a_W, aW and aw."""
    return {name_of(column).lower(): values for column, values in given.items()}


class VolumeTable(Kind):
    """The table a_W, a_E, (a_S, a_N,) S_P, S_u, a_P of a system from `fvm.assemble`.

    The answer has a row for each cell: in a list, or in a dict by the cell's number. It may also be
    a dict of columns.

    cells, columns
        To ask for a part of the table. Cells are counted from 1. The whole is accepted too.
    solution
        What the student calls the temperatures, if they are asked for too. They may follow from
        the student's own rounded table.
    slips
        Further wrong answers: {feedback: system}.

    >>> from heatlib import Dirichlet, Insulated, Problem, fvm
    >>> from heatlib.exercises import Exercise
    >>> bar = fvm.assemble(Problem(2, left=Dirichlet(10), right=Insulated()), 2)
    >>> rows = [[0, 1, -2, 20, 3], [1, 0, 0, 0, 1]]
    >>> Exercise("bar", lambda: [VolumeTable("table", bar)]).check(table=rows).passed
    True
    """

    def __init__(
        self,
        name: str,
        system: VolumeSystem,
        *,
        cells: Sequence[int] | None = None,
        columns: Sequence[str] | None = None,
        solution: str | None = None,
        slips: Mapping[str, VolumeSystem] | None = None,
        tolerance: float = PAPER,
    ) -> None:
        self.names = (name, solution) if solution else (name,)
        self.system, self.own_slips, self.tolerance = (
            system,
            feedback_on(name, slips),
            fraction(name, tolerance),
        )
        self.points, self.unknowns = Points(3), Unknowns(len(system.indices), system, None)
        self.all_columns = list(system.table())
        self.columns = list(columns or self.all_columns)
        every = range(1, len(system.indices) + 1)
        self.cells = list(every if cells is None else map(int, cells))
        if not set(self.cells) <= set(every) or not set(self.columns) <= set(self.all_columns):
            raise ValueError(
                f"{name} has the cells 1 to {len(every)} and the columns "
                f"{series(self.all_columns, most=9)}. Ask only for those."
            )
        self.whole = self._table(system)
        self.key, self.symbols = self._asked(self.whole), names_in(self.whole)
        self.solution = None
        if solution and self.symbols:
            raise ValueError(f"The table has symbols in it. Ask for {solution} as an Expression.")
        if solution:
            rows = self._equations(self.points.real(self.whole)[0])
            self.solution = Solved(solution, rows, self.unknowns, self._mistaken, tolerance)

    def form(self, name: str) -> str:
        if name != self.names[0]:
            return "a list of numbers"
        return f"a dict, {{cell: [{', '.join(self.columns)}]}}"

    def sketch(self, name: str) -> Sketch:
        if self.solution and name != self.names[0]:
            return self.solution.sketch(name)
        return {"sort": "formulas"}

    def verify(self, earlier: Answers) -> Answers:
        if not all(isinstance(slip, VolumeSystem) for slip in self.own_slips.values()):
            raise Unreadable("It should be a system from fvm.assemble.")
        return self.solution.verify(earlier) if self.solution else {}

    def _table(self, system: VolumeSystem) -> np.ndarray:
        return entries(list(system.table().values())).T

    def part(self, table: np.ndarray) -> np.ndarray:
        """The rows and columns that are asked for."""
        columns = [self.all_columns.index(column) for column in self.columns]
        return table[np.subtract(self.cells, 1)][:, columns]

    def _is_whole(self) -> bool:
        return self.columns == self.all_columns and self.cells == [*range(1, len(self.whole) + 1)]

    def _asked(self, table: np.ndarray) -> np.ndarray:
        return cleaned(self.points.real(self.part(table)))

    def _equations(self, table: np.ndarray) -> np.ndarray:
        """A whole table of numbers as [A | b]."""
        columns, indices = dict(zip(self.all_columns, table.T)), self.unknowns.indices
        A, shape = np.diag(columns["a_P"]), indices.max(0) + 1
        for name in columns.keys() & NEIGHBOURS.keys():
            axis, direction = NEIGHBOURS[name]
            beside = (indices + direction * np.eye(len(shape), dtype=int)[axis]) % shape
            A -= columns[name][:, None] * (beside[:, None] == indices[None, :]).all(2)
        return np.column_stack([A, columns["S_u"]])

    def named_slips(self) -> Iterator[tuple[str, np.ndarray]]:
        """The feedback on each slip, and its whole table."""
        yield from ((text, self._table(system)) for text, system in self.own_slips.items())
        yield from slipped(self.system, self._table)
        signs = np.where(np.equal(self.all_columns, "S_P"), -1, 1)
        yield "Mind the sign: a_P = Σ a_nb − S_P.", self.whole * signs

    @cached_property
    def slips(self) -> Slips:
        return list(self.named_slips())

    def _mistaken(self) -> Slips:
        return [(t, self._equations(self.points.real(table)[0])[None]) for t, table in self.slips]

    def _row(self, row: Any) -> Any:
        """One cell's entries. A dict may leave out those that are zero."""
        if not isinstance(row, Mapping):
            return row
        given, known = _by_column(row), _by_column(dict.fromkeys(self.all_columns))
        if extra := [name for name in row if name_of(name).lower() not in known]:
            raise Unreadable(f"The table has no {counted('column', extra)}.")
        return [given.get(name_of(column).lower(), 0) for column in self.columns]

    def _read(self, answer: Any) -> np.ndarray:
        if isinstance(answer, Mapping) and answer and all(map(numbers_in, answer)):
            every = len(answer) == len(self.whole) != len(self.cells)
            cells = range(1, len(self.whole) + 1) if every else self.cells
            answer = in_order(answer, [f"cell {cell}" for cell in cells])
        if isinstance(answer, Mapping):
            given = _by_column(answer)
            if missing := [c for c in self.columns if name_of(c).lower() not in given]:
                raise Unreadable(f"It lacks the {counted('column', missing)}.")
            array = entries([entries(given[name_of(c).lower()]).ravel() for c in self.columns]).T
        else:
            array = entries(list(map(self._row, answer)) if isinstance(answer, list) else answer)
        if array.shape[1:] == (len(self.columns) + 1,) and array[:, 0].tolist() == self.cells:
            array = array[:, 1:]  # Each row opens with its cell's number.
        if array.ndim == 2 and len(self.whole) == len(array) != len(self.cells):
            array = array[np.subtract(self.cells, 1)]
        if array.shape[1:] == (len(self.all_columns),) != (len(self.columns),):
            array = array[:, [self.all_columns.index(column) for column in self.columns]]
        try:
            return shaped(array, self.key.shape[1:])
        except Unreadable:
            raise Unreadable(
                f"Give a row for each of the {len(self.cells)} cells, with "
                f"{series(self.columns, most=9)} in that order; or a dict of those columns."
            ) from None

    def judge(self, answer: Any, accepted: Answers) -> Mark:
        given = self.points.read(self._read(answer), self.tolerance)
        found, slips = Comparison(given, self.key, self.tolerance, lead=0), []
        if self.solution and self._is_whole():
            found.refuse_drift(solved(self._equations(given.values[0])), self.solution.key)
        if not found.is_rounded_key():
            slips = [(text, self._asked(table)) for text, table in self.slips]
            found.refuse(slips)
        if not found.off.any():
            return right(f"to {within(self.tolerance)}", value=given.values[0])
        layouts = [(t, self._asked(self.whole[order])) for t, order in self.unknowns.numberings()]
        remark = found.diagnosis(slips) or found.layout(layouts)
        remark = remark or self.points.on_symbols(given.symbols, self.symbols)
        remark = remark or found.on_rounding()
        spots = [
            f"cell {cell} ({', '.join(np.compress(row, self.columns))})"
            for cell, row in zip(self.cells, found.off)
            if row.any()
        ]
        return wrong(f"Look again at {series(spots)}.", remark, faults=found.off.sum())

    def mark(self, given: Answers, accepted: Answers) -> dict[str, Mark]:
        marks = super().mark(given, accepted) if self.names[0] in given else {}
        if self.solution and self.names[1] in given:
            table = marks[self.names[0]].value if marks else None
            rows = self._equations(table) if table is not None and self._is_whole() else None
            marks |= self.solution.mark(given, {**accepted, self.names[1]: rows})
        return marks
