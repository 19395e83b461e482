"""The table of a finite-volume system's coefficients."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ...volume_system import VolumeSystem
from .._result import Mark, right, wrong
from ._base import PAPER, Kind, Unreadable, counted, series, within
from ._plain import shaped
from ._sampling import Points, close, entries, name_of, names_in
from ._slips import numberings, slipped


class VolumeTable(Kind):
    """The table a_W, a_E, (a_S, a_N,) S_P, S_u, a_P of a system from `fvm.assemble`.

    The answer is a dict of columns, or a list with a row for each cell. `cells`, counted from 1,
    and `columns` ask for a part of the table; the whole is accepted too. `slips` gives the feedback
    on further wrong answers: {feedback: system}.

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
        slips: Mapping[str, VolumeSystem] | None = None,
        tolerance: float = PAPER,
    ) -> None:
        self.names, self.system, self.slips, self.tolerance = (
            (name,),
            system,
            slips or {},
            tolerance,
        )
        table, self.points = system.table(), Points(3)
        self.columns = list(columns or table)
        self.cells = list(cells or range(1, len(system.indices) + 1))
        self.key, self.symbols = self._view(system), names_in(entries(list(table.values())))

    def _view(self, system: VolumeSystem) -> np.ndarray:
        table = system.table()
        return self.points.real(entries([table[column] for column in self.columns]).T)

    def _read(self, answer: Any) -> np.ndarray:
        if isinstance(answer, Mapping):
            given = {name_of(column).lower(): values for column, values in answer.items()}
            if missing := [c for c in self.columns if name_of(c).lower() not in given]:
                raise Unreadable(f"It lacks the {counted('column', missing)}.")
            array = entries([entries(given[name_of(c).lower()]).ravel() for c in self.columns]).T
        else:
            array = entries(answer)
        whole = array.shape == self.key.shape[1:] and len(array) != len(self.cells)
        try:
            rows = array[np.subtract(self.cells, 1)] if whole else array
            return shaped(rows, (len(self.cells), len(self.columns)))
        except Unreadable:
            raise Unreadable(
                f"Give a row for each of the {len(self.cells)} cells, with "
                f"{series(self.columns, most=9)} in that order; or a dict of those columns."
            ) from None

    def judge(self, answer: Any) -> Mark:
        array = self._read(answer)
        values = self.points.real(array)

        def faults(key: np.ndarray) -> np.ndarray:
            key = key[:, np.subtract(self.cells, 1)]
            fits = [close(values[..., c], key[..., c], self.tolerance) for c in range(key.shape[2])]
            return ~np.all(fits, axis=1).T

        off = faults(self.key)
        if not off.any():
            return right(f"to {within(self.tolerance)}")
        slips = [(text, self._view(system)) for text, system in self.slips.items()]
        slips += slipped(self.system, self._view)
        signs = np.where(np.equal(self.columns, "S_P"), -1, 1)
        slips += [("Mind the sign: a_P = Σ a_nb − S_P.", self.key * signs)]
        orders = numberings(self.system.indices)
        remarks = [text for text, order in orders if not faults(self.key[:, order]).any()][:1]
        unexplained = off.any(1) & (not remarks)
        for text, key in slips:
            if (explained := unexplained & ~faults(key).any(1)).any():
                remarks, unexplained = [*remarks, text], unexplained & ~explained
        spots = [
            f"cell {cell} ({', '.join(np.compress(row, self.columns))})"
            for cell, row in zip(self.cells, off)
            if row.any()
        ]
        return wrong(
            f"Look again at {series(spots)}.",
            self.points.strangers(names_in(array), self.symbols),
            *dict.fromkeys(remarks),
            f"Entries must be right to {within(self.tolerance)}.",
            faults=off.sum(),
        )
