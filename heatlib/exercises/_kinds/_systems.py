"""Sets of equations as matrices: A·T = b, and the matrices of a time step."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from ...system import System, model_of
from .._result import Mark, right, wrong
from ._base import EXACT, PAPER, Kind, Unreadable, counted, within
from ._plain import places, shaped
from ._rows import cleaned, misfit, pairing
from ._sampling import Points, close, entries, is_rounded, names_in
from ._slips import numberings, slipped

Blocks = dict[int, np.ndarray]  # some of the matrices and the vector, by their place in the key


class Equations(Kind):
    """Square matrices and a vector, side by side. Each row is an equation.

    The leading matrix shows how the student has scaled and ordered the equations, and the rest
    must follow suit. Without it they are read as the course writes them.
    """

    signs: tuple[int, ...] = (1,)  # the factors that are allowed without the leading matrix

    def __init__(
        self,
        source: Any,
        names: Sequence[str | None],
        unknowns: Sequence[str] | None,
        like: System | None,
        slips: Mapping[str, Any] | None,
        where: Mapping[Any, Any] | None,
        tolerance: float,
    ) -> None:
        self.system = source if isinstance(source, System) else like
        self.source, self.own_slips, self.tolerance = source, slips or {}, tolerance
        self.names, self.points = tuple(filter(None, names)), Points(3, where=where)
        blocks = [entries(block) for block in self._blocks(source)]
        self.symbols = set().union(*map(names_in, blocks))
        self.key, self.size = self._view(source), len(blocks[0])
        self.block_names = list(names[: len(blocks)])
        numbers = [f"unknown {n + 1}" for n in range(self.size)]
        if self.system and model_of(self.system).noun == "cell":
            # As in the drawing. "T[1]" would read as the second item of the student's list.
            unknowns = unknowns or [f"cell {n + 1}" for n in range(self.size)]
        self.unknowns = list(unknowns or getattr(self.system, "unknowns", numbers))

    def _blocks(self, source: Any) -> Sequence[Any]:
        raise NotImplementedError

    def _view(self, source: Any) -> np.ndarray:
        blocks = [self.points.real(entries(block)) for block in self._blocks(source)]
        return np.concatenate([cleaned(b.reshape(*b.shape[:2], -1)) for b in blocks], axis=2)

    def _block(self, rows: np.ndarray, n: int) -> np.ndarray:
        return rows[:, :, n * self.size : (n + 1) * self.size]

    @cached_property
    def slips(self) -> list[tuple[str, np.ndarray]]:
        slips = [(text, self._view(slip)) for text, slip in self.own_slips.items()]
        if isinstance(self.source, System):
            slips += slipped(self.source, self._view)
        return [(text, cleaned(rows)) for text, rows in slips if rows.shape == self.key.shape]

    def _numberings(self) -> Iterator[tuple[str, np.ndarray]]:
        return numberings(self.system.indices) if self.system else iter([])

    def _rearranged(self) -> Iterator[tuple[str, np.ndarray]]:
        """The whole key, laid out wrongly."""
        *squares, vector = (self._block(self.key, n) for n in range(len(self.block_names)))
        turned = [square.transpose(0, 2, 1) for square in squares]
        yield "It is transposed: each equation is a row.", np.concatenate([*turned, vector], 2)
        for text, order in self._numberings():
            yield text, np.concatenate([*(s[:, :, order] for s in squares), vector], 2)[:, order]

    def _read(self, n: int, answer: Any) -> np.ndarray:
        array, size = entries(answer), self.size
        if n == len(self.block_names) - 1:
            return shaped(array, (size, 1))
        if array.size == size == 1:
            return array.reshape(1, 1)
        if array.shape != (size, size):
            shape = " × ".join(map(str, array.shape)) or "a single value"
            raise Unreadable(
                f"It should be {size} × {size}, a row and a column for each unknown, and it is "
                f"{shape}. Which nodes are unknowns?"
            )
        return array

    def _off(self, given: Blocks, key: np.ndarray, tolerance: float) -> Blocks:
        """For each block, which of the key's equations are off in it."""
        ours = {n: self._block(key, n) for n in given}
        matrices = self.block_names[:-1]
        if 0 not in given or None in matrices:  # A matrix that is not asked for fixes the scale.
            return {
                n: min(
                    (~close(given[n], s * ours[n], tolerance).all((0, 2)) for s in self.signs),
                    key=np.sum,
                )
                for n in given
            }
        order = pairing(given[0], ours[0], tolerance)
        lead = given[0][:, order]
        off = {0: misfit(lead, ours[0], tolerance) > 0}
        for n in given.keys() - {0}:

            def fits(columns: Any, n: int = n) -> np.ndarray:
                theirs = np.concatenate([lead[:, :, columns], given[n][:, order]], axis=2)
                return (
                    misfit(theirs, np.concatenate([ours[0][:, :, columns], ours[n]], 2), tolerance)
                    == 0
                )

            # In a row whose leading part is off, any of its entries may show the scale.
            shared = ((lead != 0) & (ours[0] != 0)).all(0)
            somehow = np.any([shared[:, c] & fits([c]) for c in range(self.size)], axis=0)
            off[n] = ~np.where(off[0], somehow, fits(slice(None)))
        return off

    def _diagnosis(self, given: Blocks, n: int, off: np.ndarray, tolerance: float) -> list[str]:
        """The slips that explain what is off in one block."""
        for text, key in self._rearranged():
            faults = self._off(given, key, tolerance)
            if not faults[n].any() and not faults.get(0, faults[n]).any():
                return [text]
        found: list[str] = []
        for text, key in self.slips:
            explained = off & ~self._off(given, key, tolerance)[n]
            if explained.any():
                found, off = [*found, text], off & ~explained
        return list(dict.fromkeys(found))

    def mark(self, given: Mapping[str, Any]) -> dict[str, Mark]:
        marks, arrays, values = {}, {}, {}
        for n, name in enumerate(self.block_names):
            if name is not None and name in given:
                try:
                    arrays[n] = self._read(n, given[name])
                    values[n] = cleaned(self.points.real(arrays[n]))
                except Unreadable as error:
                    marks[name] = wrong(str(error), faults=self.size)
        rounded = not self.symbols or any(map(is_rounded, arrays.values()))
        tolerance = self.tolerance if rounded else EXACT
        faults = self._off(values, self.key, tolerance)
        for n, off in faults.items():
            name = str(self.block_names[n])
            if not off.any():
                marks[name] = right(f"to {within(tolerance)}" if rounded else "")
                continue
            rows = [self.unknowns[row] for row in np.flatnonzero(off)]
            remarks = self._diagnosis(values, n, off, tolerance)
            if not remarks and 0 not in values and None not in self.block_names[:-1]:
                remarks = [
                    f"If you have rescaled or reordered the equations, give {self.names[0]} too."
                ]
            marks[name] = wrong(
                f"The {counted('equation', rows).replace(' ', ' of ', 1)} "
                f"{'are' if rows[1:] else 'is'} off in {name}.",
                self.points.strangers(names_in(arrays[n]), self.symbols),
                *remarks,
                f"Entries must be right to {within(tolerance)}." if rounded else "",
                faults=len(rows),
            )
        return marks


class LinearSystem(Equations):
    """A·T = b and its solution. The equations may be rescaled, negated or reordered.

    source
        A system from `fdm.assemble` or `fvm.assemble`, from which the classic slips follow too; or
        a pair (A, b), with `like=` a system that has the same unknowns.
    names
        What the student calls A, b and T. None, or a shorter tuple, for a part that is not asked.
    unknowns
        Their names in the feedback, if not the system's own.
    slips
        The feedback on further wrong answers: {feedback: system or pair}.

    >>> from heatlib import Dirichlet, Problem, fdm
    >>> from heatlib.exercises import Exercise
    >>> rod = fdm.assemble(Problem(1, left=Dirichlet(10), right=Dirichlet(40)), 3)
    >>> exercise = Exercise("rod", lambda: [LinearSystem(rod)])
    >>> exercise.check(A=[[2, -1], [-1, 2]], b=[10, 40], T=[20, 30]).complete
    True
    """

    signs = (1, -1)

    def __init__(
        self,
        source: Any,
        names: Sequence[str | None] = ("A", "b", "T"),
        *,
        unknowns: Sequence[str] | None = None,
        like: System | None = None,
        slips: Mapping[str, Any] | None = None,
        where: Mapping[Any, Any] | None = None,
        tolerance: float = PAPER,
    ) -> None:
        names = [*names, None, None][:3]
        super().__init__(source, names, unknowns, like, slips, where, tolerance)
        self.solution_name = names[2]

    def _blocks(self, source: Any) -> Sequence[Any]:
        return (source.A, source.b) if isinstance(source, System) else source

    def mark(self, given: Mapping[str, Any]) -> dict[str, Mark]:
        marks, name = super().mark(given), self.solution_name
        if name is not None and name in given:
            try:
                marks[name] = self._mark_solution(given[name])
            except Unreadable as error:
                marks[name] = wrong(str(error), faults=self.size)
        return marks

    def _mark_solution(self, answer: Any) -> Mark:
        def solved(rows: np.ndarray) -> np.ndarray:
            return np.linalg.solve(rows[:, :, :-1], rows[:, :, -1:])[:, :, 0]

        def mistaken() -> Iterator[tuple[str, np.ndarray]]:
            yield from ((text, key[:, order]) for text, order in self._numberings())
            for text, rows in self.slips:
                if (np.linalg.matrix_rank(rows[:, :, :-1]) == self.size).all():
                    yield text, solved(rows)

        array, key = shaped(entries(answer), (self.size,)), solved(self.key)
        values = self.points.real(array)
        off = ~close(values, key, self.tolerance).all(0)
        if not off.any():
            return right(f"to {within(self.tolerance)}")
        return wrong(
            f"Look again at {places(off, self.unknowns)}.",
            self.points.strangers(names_in(array), self.symbols),
            next((t for t, other in mistaken() if close(values, other, self.tolerance).all()), ""),
            f"Values must be right to {within(self.tolerance)}.",
            faults=off.sum(),
        )


class StepMatrices(Equations):
    """One time step, A_new·Tⁿ⁺¹ = A_old·Tⁿ + b, as `source.step(scheme, lam=, dt=)` gives it.

    `source` may also be the triple (A_new, A_old, b). A name of None stands for a matrix that is
    not asked for, such as the identity of an explicit step. The rest is as in `LinearSystem`.

    >>> from heatlib import Dirichlet, Problem, fdm
    >>> from heatlib.exercises import Exercise
    >>> rod = fdm.assemble(Problem(1, left=Dirichlet(10), right=Dirichlet(40)), 3)
    >>> step = StepMatrices(rod, "explicit", (None, "A", "b"), lam=0.5)
    >>> Exercise("step", lambda: [step]).check(A=[[0, 0.5], [0.5, 0]], b=[5, 20]).complete
    True
    """

    def __init__(
        self,
        source: Any,
        scheme: Any = "explicit",
        names: Sequence[str | None] = ("A_new", "A_old", "b"),
        *,
        lam: Any = None,
        dt: Any = None,
        unknowns: Sequence[str] | None = None,
        like: System | None = None,
        slips: Mapping[str, Any] | None = None,
        where: Mapping[Any, Any] | None = None,
        tolerance: float = PAPER,
    ) -> None:
        self.scheme, self.step = scheme, {"lam": lam, "dt": dt}
        super().__init__(source, names, unknowns, like, slips, where, tolerance)

    def _blocks(self, source: Any) -> Sequence[Any]:
        if not isinstance(source, System):
            return source
        step = source.step(self.scheme, **self.step)
        return step.new, step.old, step.b
