"""The unknowns of a system: their names in the drawing, and their values as an answer."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np

from ...system import System, model_of
from ._base import Unreadable
from ._forms import entries, in_order, numbers_in
from ._numbers import POINT, Numbers, Route
from ._rounding import close, gap
from ._rows import Slips

REPEATS = "Those values are right. But give all {}, even where symmetry or chance repeats one."


class Unknowns:
    """`labels` are as in the drawing: "node 3" is the one with a 3 in its circle."""

    def __init__(self, size: int, system: System | None, labels: Sequence[str] | None) -> None:
        self.indices = system.indices if system else np.arange(size)[:, None]
        noun = model_of(system).noun if system else "node"
        flat = self.indices.shape[1] == 1
        numbers = self.indices[:, 0] + 1 if flat else range(1, size + 1)
        self.labels = list(labels or (f"{noun} {number}" for number in numbers))
        self.numbers = [numbers_in(label) or (n,) for n, label in enumerate(self.labels, start=1)]
        self.nodes = [] if flat else list(map(tuple, (self.indices + 1).tolist()))
        self.columns = {name: n for own in (self.nodes, self.numbers) for n, name in enumerate(own)}

    def numberings(self) -> Iterator[tuple[str, np.ndarray]]:
        """Other orders in which they might have been numbered."""
        x, y = self.indices[:, 0], self.indices[:, -1]
        orders, usual = {"from the right": [-x]}, "from the left"
        if self.nodes:
            orders = {"with y fastest": [y, x], "from the top": [x, -y]}
            orders["in columns from the top"] = [-y, x]
            usual = "from the bottom left, with x fastest"
        for how, keys in orders.items():
            yield f"You have numbered the unknowns {how}. Number them {usual}.", np.lexsort(keys)


def solved(rows: np.ndarray) -> np.ndarray | None:
    """The solution of [A | b], if it has just one."""
    A, b = rows[:, :-1], rows[:, -1]
    scaled = A / np.maximum(abs(A).max(1, keepdims=True), 1e-300)
    return np.linalg.solve(A, b) if np.linalg.matrix_rank(scaled) == len(A) else None


def is_symmetric_part(values: np.ndarray, whole: np.ndarray, tolerance: float) -> bool:
    """Whether fewer values are just those of the whole, with some of the repeats left out."""
    fits = close(values[:, None], whole[None, :], tolerance)
    distinct = np.count_nonzero(np.diff(np.sort(whole)) > 1e-9 * abs(whole).max()) + 1
    return bool(distinct <= len(values) < len(whole) and fits.any(0).all() and fits.any(1).all())


class Solved(Numbers):
    """The solution of a system, whose `rows` are [A | b]. `mistaken()` gives those of its slips."""

    def __init__(
        self,
        name: str,
        rows: np.ndarray,
        unknowns: Unknowns,
        mistaken: Callable[[], Slips],
        tolerance: float,
        follows: Route | Sequence[Route] = (),
    ) -> None:
        key = solved(rows)
        if key is None:
            raise ValueError(f"The equations for {name} have no single solution. Hold a side.")
        super().__init__(name, key, tolerance=tolerance, labels=unknowns.labels, follows=follows)
        self.unknowns, self.mistaken = unknowns, mistaken

    def named_slips(self) -> Iterator[tuple[str, np.ndarray]]:
        for text, rows in self.mistaken():
            if rows.shape[1] == self.key.size and (values := solved(rows[0])) is not None:
                yield text, values
        yield from ((text, self.key[order]) for text, order in self.unknowns.numberings())

    def _followed(self, accepted: Any) -> Iterator[tuple[str, np.ndarray]]:
        yield from super()._followed(accepted)
        rows = accepted.get(self.names[0])  # The student's own equations are passed under its name.
        if rows is not None and (values := solved(rows)) is not None:
            yield "equations", values

    def _array(self, answer: Any) -> np.ndarray:
        answer = in_order(answer, self.unknowns.labels, self.unknowns.nodes)
        if (flat := self._from_rows(answer)) is not None:
            return flat
        array = entries(answer)
        if array.size < self.key.size and array.size == max(array.shape, default=1):
            if is_symmetric_part(POINT.of(array).real.ravel(), self.key, self.tolerance):
                raise Unreadable(REPEATS.format(self.key.size))
        return self._shaped(array)

    def _from_rows(self, answer: Any) -> np.ndarray | None:
        """A plate's values, if they are given row by row: from the bottom, or as drawn."""
        lengths = np.unique(self.unknowns.indices[:, -1], return_counts=True)[1].tolist()
        if not self.unknowns.nodes or not isinstance(answer, list | tuple | np.ndarray):
            return None
        if isinstance(answer, np.ndarray) and answer.ndim != 2:
            return None
        rows = [entries(row).ravel().astype(object) for row in answer]
        orders = [order for order in (rows, rows[::-1]) if list(map(len, order)) == lengths]
        if max(lengths) == 1 or not orders:
            return None
        return min(map(np.concatenate, orders), key=lambda v: gap(POINT.of(v)[0], self.key))
