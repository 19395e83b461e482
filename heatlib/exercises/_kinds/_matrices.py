"""Mark a set of equations, given as matrices or one by one."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from .._result import Mark, right, wrong
from . import _system_answers as answers
from ._base import Answers, Kind, Sketch, Unreadable, counted, series
from ._equations import are_equations, are_right_sides, with_right_sides
from ._forms import as_formula, entries
from ._rounding import EXACT, within
from ._rows import Comparison
from ._sampling import names_in
from ._system_key import SystemKey

ALL = slice(None)


class Equations(Kind):
    """Square matrices and a vector, side by side. Each row is an equation.

    The leading matrix shows how the student has scaled and ordered the equations, and the rest
    must follow suit. Without it they are read as the course writes them.
    """

    signs: tuple[int, ...] = (1,)  # the factors that are allowed without the leading matrix

    def __init__(self, key: SystemKey, names: Sequence[str | None]) -> None:
        self.key, self.names = key, tuple(filter(None, names))
        self.block_names = list(names[: key.levels + 1])
        self.asked = tuple(filter(None, self.block_names))
        self.equations = ""
        if len(self.asked) > 1 and (vector := self.block_names[-1]):
            self.equations = "equations" + (vector[1:] if vector[0] == "b" else f"_{vector}")
            self.stand_ins = {self.equations: self.asked}

    def form(self, name: str) -> str:
        if name == self.equations:
            return f"a list of sp.Eq(left, right), or else ({', '.join(self.asked)})"
        if name in self.block_names[:-1]:
            return "a list of rows"
        return "a list of formulas" if self.key.symbols else "a list of numbers"

    def sketch(self, name: str) -> Sketch:
        return {"sort": "system", "rows": self.key.size, "known": sorted(self.key.data)}

    def verify(self, earlier: Answers) -> Answers:
        for _, slip in self.key.own_slips:
            self.key.sampled(self.key.rows_of(slip))
        return {}

    def _columns(self, name: str) -> list[int]:
        """Where a block stands in the key's rows."""
        start = self.block_names.index(name) * self.key.size
        return list(range(start, min(start + self.key.size, self.key.rows.shape[1])))

    def _subject(self, off: np.ndarray) -> str:
        rows = np.flatnonzero(off.any(1))
        words = counted("equation", [self.key.unknowns.labels[row] for row in rows])
        return f"The {words.replace(' ', ' of ', 1)} {'are' if rows.size > 1 else 'is'} off"

    def _passing(self, found: Comparison) -> Mark:
        """It carries the student's own rows, if those are whole and accepted."""
        whole = found.given.values.shape == self.key.values.shape and not found.off.any()
        bound = "" if found.tolerance == EXACT else f"to {within(found.tolerance)}"
        return right(bound, value=found.given.values[0] if whole else None)

    def _remark(self, found: Comparison, array: np.ndarray, columns: Any) -> str:
        """On a wrong part that no slip explains."""
        points = self.key.points
        remark = points.strangers(names_in(array), self.key.symbols)
        remark = remark or points.lacking(found.given.symbols, names_in(self.key.rows[:, columns]))
        return remark or found.on_rounding() or self.key.on_same_solution(found)

    def _read_blocks(self, given: Answers) -> tuple[dict[str, np.ndarray], dict[str, Mark]]:
        """The blocks that have the key's size, and a mark for each of the others."""
        arrays, fitting, marks = [], {}, {}
        for name in (name for name in self.asked if name in given):
            shape = answers.column if name == self.block_names[-1] else answers.square
            try:
                arrays.append(entries(as_formula(given[name])))
                fitting[name] = shape(self.key, arrays[-1])
            except Unreadable as error:
                marks[name] = wrong(str(error), faults=self.key.size)
        if remark := answers.on_other_matrices(self.key, arrays):
            return {}, dict.fromkeys(marks, wrong(remark, faults=self.key.size))
        return fitting, marks

    def _mark_block(
        self,
        name: str,
        array: np.ndarray,
        span: slice,
        found: Comparison,
        diagnose: Callable[[slice], str],
    ) -> Mark:
        off = found.off[:, span]
        if not off.any():
            return self._passing(found)
        where = f"{self._subject(off)} in {name}."
        if slip := diagnose(span):
            return wrong(where, slip, faults=off.sum())
        alone = not found.lead and None not in self.block_names[:-1]
        advice = f"If you have rescaled or reordered the equations, give {self.names[0]} too."
        remark = self._remark(found, array, self._columns(name))
        return wrong(where, remark, advice * alone, faults=off.sum())

    def _mark_matrices(self, given: Answers) -> dict[str, Mark]:
        arrays, marks = self._read_blocks(given)
        if not arrays:
            return marks
        columns = [column for name in arrays for column in self._columns(name)]
        # A matrix that is not asked for fixes the scale.
        scalable = None not in self.block_names[:-1] and self.block_names[0] in arrays
        lead, signs = (self.key.size, (1,)) if scalable else (0, self.signs)
        try:
            found, diagnose = self.key.compared(
                np.hstack(list(arrays.values())), columns, lead, signs
            )
        except Unreadable as error:
            return marks | dict.fromkeys(arrays, wrong(str(error), faults=self.key.size))
        for name, array in arrays.items():
            start = columns.index(self._columns(name)[0])
            span = slice(start, start + array.shape[1])
            marks[name] = self._mark_block(name, array, span, found, diagnose)
        return marks

    def _mark_together(self, blocks: Sequence[Any]) -> Mark:
        """One mark for (A, b)."""
        marks = list(self._mark_matrices(dict(zip(self.asked, blocks))).values())
        if faults := [mark for mark in marks if not mark.passed]:
            return replace(faults[0], text=" ".join(dict.fromkeys(mark.text for mark in faults)))
        return marks[0]

    def _mark_equations(self, answer: Any) -> Mark:
        try:
            answer = as_formula(answer, fields=["T", "phi"])
            if answers.are_matrices(self.key, answer, len(self.asked)):
                return self._mark_together(answer)
            rows, terms = answers.equation_rows(self.key, answer)
            found, diagnose = self.key.compared(rows, ALL, lead=self.key.size)
        except Unreadable as error:
            return wrong(str(error), faults=100)
        if not found.off.any():
            return self._passing(found)
        first, *others = found.off[found.off.any(1)]
        where = f". Look at {series(np.compress(first, terms))}{' in the first' * bool(others)}."
        if not found.off[:, :-1].any():
            where = ", in the known term."
        remark = diagnose(ALL) or self._remark(found, rows, ALL)
        return wrong(self._subject(found.off) + where, remark, faults=found.off.sum())

    def _mark_in_place_of_matrix(self, blocks: Answers) -> dict[str, Mark]:
        """Equations under the matrix's name stand for the rest too. Their right sides may be b."""
        equations = blocks[self.asked[0]]
        rest = {n: block for n, block in blocks.items() if not are_equations(block, self.key.data)}
        if whole := with_right_sides(equations, rest.get(self.asked[-1])):
            equations, rest = whole, {}
        elif are_right_sides(equations, rest.get(self.asked[-1])):
            del rest[self.asked[-1]]
        marks = dict.fromkeys(self.asked, self._mark_equations(equations))
        return marks | self._mark_matrices(rest)

    def mark(self, given: Answers, accepted: Answers) -> dict[str, Mark]:
        blocks = {name: given[name] for name in self.asked if name in given}
        if self.equations and are_equations(blocks.get(self.asked[0]), self.key.data):
            marks = self._mark_in_place_of_matrix(blocks)
        else:
            marks = self._mark_matrices(blocks)
        if self.equations in given:
            mark = self._mark_equations(given[self.equations])
            marks = dict.fromkeys([*self.asked, self.equations], mark) | marks
        return marks
