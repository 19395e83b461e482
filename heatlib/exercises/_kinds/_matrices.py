"""Mark a set of equations, given as matrices or one by one."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
import sympy as sp

from ...system import System
from .._result import Mark, right, wrong
from ._base import Answers, Kind, Unreadable, counted, series
from ._equations import (
    are_equations,
    as_rows,
    eliminated,
    own_columns,
    read_equations,
    with_right_sides,
)
from ._forms import as_formula, entries, shaped
from ._rounding import EXACT, Reading, within
from ._rows import Comparison, Slips, cleaned
from ._sampling import WIDE, Points, Symbols, is_rounded, names_in
from ._slips import slipped
from ._unknowns import HALVED, Unknowns, is_symmetric_part, solved

NEGATED = "Every known term has the wrong sign. A term changes sign as it crosses the equals sign."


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
        where: Symbols,
        tolerance: float,
    ) -> None:
        self.source, self.own_slips, self.tolerance = source, slips or {}, tolerance
        self.names, self.points = tuple(filter(None, names)), Points(3, where=where, usual=WIDE)
        self.rows = self._rows(source)
        self.key, self.symbols = self._sampled(self.rows), names_in(self.rows)
        self.size = len(self.rows)
        self.levels = (self.rows.shape[1] - 1) // self.size  # the number of square matrices
        self.block_names = list(names[: self.levels + 1])
        self.asked = tuple(filter(None, self.block_names))
        self.unknowns = Unknowns(
            self.size, source if isinstance(source, System) else like, unknowns
        )
        self.equations = ""
        if len(self.asked) > 1 and (vector := self.block_names[-1]):
            self.equations = "equations" + (vector[1:] if vector[0] == "b" else f"_{vector}")
            self.stand_ins = {self.equations: self.asked}

    def form(self, name: str) -> str:
        if name == self.equations:
            return f"a list of sp.Eq(left, right), or else ({', '.join(self.asked)})"
        if name in self.block_names[:-1]:
            return "a list of rows"
        return "a list of formulas" if self.symbols else "a list of numbers"

    def _blocks(self, source: Any) -> Sequence[Any]:
        raise NotImplementedError

    def _rows(self, source: Any) -> np.ndarray:
        blocks = [entries(block) for block in self._blocks(source)]
        return np.hstack([block.reshape(len(blocks[0]), -1) for block in blocks])

    def _sampled(self, rows: np.ndarray) -> np.ndarray:
        values = self.points.real(rows)
        return np.concatenate([cleaned(values[..., :-1]), cleaned(values[..., -1])[..., None]], 2)

    def named_slips(self) -> Iterator[tuple[str, np.ndarray]]:
        """The feedback on each slip, and its rows. It may have other unknowns than the key."""
        yield from ((text, self._rows(slip)) for text, slip in self.own_slips.items())
        if isinstance(self.source, System):
            yield from slipped(self.source, self._rows)
        yield NEGATED, np.hstack([self.rows[:, :-1], -self.rows[:, -1:]])

    def _rearranged(self) -> Iterator[tuple[str, np.ndarray]]:
        """The whole key, laid out wrongly."""
        squares, vector = np.split(self.key[..., :-1], self.levels, axis=2), self.key[..., -1:]
        turned = [square.transpose(0, 2, 1) for square in squares]
        yield "It is transposed: each equation is a row.", np.concatenate([*turned, vector], 2)
        for text, order in self.unknowns.numberings():
            yield text, np.concatenate([*(s[:, :, order] for s in squares), vector], 2)[:, order]

    @cached_property
    def slips(self) -> Slips:
        return [(text, self._sampled(rows)) for text, rows in self.named_slips()]

    # Reading an answer, as the columns of [A | b] that each part stands for.

    def _matrices(self, given: Answers) -> tuple[dict[str, np.ndarray], dict[str, Mark]]:
        """The blocks that have the key's size, and a mark for each of the others."""
        arrays, marks = {}, {}
        for name in (name for name in self.asked if name in given):
            try:
                arrays[name] = entries(as_formula(given[name]))
            except Unreadable as error:
                marks[name] = wrong(str(error), faults=self.size)
        if remark := self._on_other_size(self._side_by_side(arrays)):
            return {}, dict.fromkeys(arrays, wrong(remark, faults=self.size))
        for name, array in list(arrays.items()):
            try:
                arrays[name] = self._block(name, array)
            except Unreadable as error:
                marks[name] = wrong(str(error), faults=self.size)
                del arrays[name]
        return arrays, marks

    def _side_by_side(self, arrays: Mapping[str, np.ndarray]) -> np.ndarray | None:
        """The rows of a system of any size, if every block is there and they fit together."""
        if len(arrays) <= self.levels:
            return None
        *squares, vector = arrays.values()
        if any(square.shape != (vector.size, vector.size) for square in squares):
            return None
        return np.hstack([*squares, vector.reshape(-1, 1)])

    def _block(self, name: str, array: np.ndarray) -> np.ndarray:
        if name == self.block_names[-1]:
            return shaped(array, (self.size, 1))
        if array.size == self.size == 1:
            return array.reshape(1, 1)
        if array.shape != (self.size, self.size):
            shape = " × ".join(map(str, array.shape)) or "a single value"
            raise Unreadable(
                f"It should be {self.size} × {self.size}, a row and a column for each unknown, "
                f"and it is {shape}. Which nodes are unknowns?"
            )
        return array

    def _on_other_size(self, rows: np.ndarray | None) -> str:
        """What a system with another number of unknowns is, if it is one that we know."""
        if rows is None or len(rows) == self.size:
            return ""
        try:
            given = self.points.read(rows, self.tolerance)
        except Unreadable:
            return ""
        for text, slip in self.slips:
            if slip.shape == given.values.shape:
                if not Comparison(given, slip, self.tolerance, rows.shape[1] - 1).off.any():
                    return text
        if self.levels == 1 and not self.symbols:
            part, whole = solved(given.values[0]), solved(self.key[0])
            if part is not None and whole is not None:
                if is_symmetric_part(part, whole, self.tolerance):
                    return HALVED.format(self.size, "equations")
        return ""

    def _equation_rows(self, answer: Any) -> np.ndarray:
        known = {*self.symbols, *self.points.where}
        by_number = self.levels == 2 and not self.unknowns.nodes
        equations, written = read_equations(answer, known, levels_by_number=by_number)
        newest = max(place.level for place in written)
        levels, columns = [newest - k for k in range(self.levels)], self.unknowns.columns
        if self.levels == 2 and all(place.level == newest for place in written):
            raise Unreadable("Give each value its time level, as in T[n + 1, 1] and T[n, 1].")
        if len(own := own_columns(written)) == len(equations):
            if all(place.level in levels for place in written):
                if remark := self._on_other_size(as_rows(equations, own, levels)):
                    raise Unreadable(remark)
        extra = sorted(p for p in written if p.numbers not in columns or p.level not in levels)
        if len(equations) == self.size + len(extra):
            return as_rows(eliminated(equations, extra), columns, levels)
        if extra:
            raise Unreadable(
                f"{series(written[place] for place in extra)} should not appear: the unknowns are "
                f"those of {series(self.unknowns.labels, most=6)}. Put in what is known, and "
                "eliminate the rest."
            )
        raise Unreadable(
            f"It should have {self.size} equations, one for each unknown, and it has "
            f"{len(equations)}."
        )

    # Marking

    def _compared(self, array: np.ndarray, columns: Any, lead: int) -> tuple[Comparison, Slips]:
        """The answer beside these columns of the key, and the slips that it might have."""
        rounded = not self.symbols or is_rounded(array)
        given = self.points.read(array, self.tolerance if rounded else 0)
        tolerance = self.tolerance if rounded else EXACT
        sides = [
            (Comparison(given, sign * self.key[..., columns], tolerance, lead), sign)
            for sign in ((1,) if lead else self.signs)
        ]
        comparison, sign = min(sides, key=lambda side: side[0].off.sum())
        if comparison.is_rounded_key():
            return comparison, []
        slips = [(text, rows) for text, rows in self.slips if rows.shape == self.key.shape]
        slips = [(text, sign * rows[..., columns]) for text, rows in slips]
        comparison.refuse(slips)
        return comparison, [*slips, *((t, sign * r[..., columns]) for t, r in self._rearranged())]

    def _verdict(
        self, found: Comparison, slips: Slips, span: slice, array: np.ndarray, where: str
    ) -> Mark:
        """The mark of the part that has this `span` of the compared columns."""
        if not found.off[:, span].any():
            return right("" if found.tolerance == EXACT else f"to {within(found.tolerance)}")
        remark = found.diagnosis(slips, span)
        remark = remark or self.points.strangers(names_in(array), self.symbols)
        remark = remark or self.points.lacking(found.given.symbols, self._own(where))
        if not remark and found.tolerance != EXACT and found.is_near():
            remark = f"Each number must be right to {within(found.tolerance)}."
        return wrong(self._where(found.off, span, where), remark, faults=found.off[:, span].sum())

    def _own(self, name: str) -> set[str]:
        """The symbols that a part of the key has."""
        return names_in(self.rows[:, self._columns(name)]) if name in self.asked else self.symbols

    def _columns(self, name: str) -> list[int]:
        start = self.block_names.index(name) * self.size
        return list(range(start, min(start + self.size, self.rows.shape[1])))

    def _where(self, off: np.ndarray, span: slice, name: str) -> str:
        rows = np.flatnonzero(off[:, span].any(1))
        subject = counted("equation", [self.unknowns.labels[row] for row in rows])
        text = f"The {subject.replace(' ', ' of ', 1)} {'are' if rows.size > 1 else 'is'} off"
        if name in self.asked:
            return f"{text} in {name}."
        if not off[:, :-1].any():
            return f"{text}, in the known term."
        levels = [""] if self.levels == 1 else ["n + 1, ", "n, "]
        terms = [f"T[{level}{number[0]}]" for level in levels for number in self.unknowns.numbers]
        faulty = np.compress(off[rows[0]], [*terms, "the known term"])
        return f"{text}. Look at {series(faulty)}{' in the first' * (rows.size > 1)}."

    def _mark_matrices(self, given: Answers) -> dict[str, Mark]:
        arrays, marks = self._matrices(given)
        if not arrays:
            return marks
        columns = [column for name in arrays for column in self._columns(name)]
        # A matrix that is not asked for fixes the scale.
        scalable = None not in self.block_names[:-1]
        lead = self.size if scalable and self.block_names[0] in arrays else 0
        try:
            found, slips = self._compared(np.hstack(list(arrays.values())), columns, lead)
        except Unreadable as error:
            return marks | dict.fromkeys(arrays, wrong(str(error), faults=self.size))
        for name, array in arrays.items():
            start = columns.index(self._columns(name)[0])
            span = slice(start, start + array.shape[1])
            mark = self._verdict(found, slips, span, array, name)
            if not mark.passed and scalable and not lead and not found.diagnosis(slips, span):
                advice = (
                    f"If you have rescaled or reordered the equations, give {self.names[0]} too."
                )
                mark = replace(mark, text=f"{mark.text} {advice}")
            marks[name] = mark
        return self._with_rows(marks, found.given)

    def _with_rows(self, marks: dict[str, Mark], given: Reading) -> dict[str, Mark]:
        """Marks that carry the student's own rows, if those are whole and accepted."""
        if given.values.shape != self.key.shape or not all(m.passed for m in marks.values()):
            return marks
        return {name: replace(mark, value=given.values[0]) for name, mark in marks.items()}

    def _mark_equations(self, answer: Any) -> Mark:
        try:
            answer = as_formula(answer, fields=["T", "phi"])
            several = isinstance(answer, tuple | list | sp.Tuple)
            if several and len(answer) == len(self.asked) and not self._are_equations(answer):
                if np.ndim(entries(answer[0])) == 2:
                    marks = list(self._mark_matrices(dict(zip(self.asked, answer))).values())
                    faults = dict.fromkeys(mark.text for mark in marks if not mark.passed)
                    return (
                        wrong(*faults, faults=sum(m.faults for m in marks)) if faults else marks[0]
                    )
            rows = self._equation_rows(answer)
            found, slips = self._compared(rows, slice(None), rows.shape[1] - 1)
        except Unreadable as error:
            return wrong(str(error), faults=100)
        mark = self._verdict(found, slips, slice(None), rows, self.equations)
        return self._with_rows({"": mark}, found.given)[""]

    def _are_equations(self, answer: Any) -> bool:
        return are_equations(answer, {*self.symbols, *self.points.where})

    def _mark_in_place_of_matrix(self, blocks: Answers) -> dict[str, Mark]:
        """Equations under the matrix's name stand for the rest too. Their right sides may be b."""
        equations = blocks[self.asked[0]]
        rest = {name: block for name, block in blocks.items() if not self._are_equations(block)}
        if whole := with_right_sides(equations, rest.get(self.asked[-1])):
            equations, rest = whole, {}
        return dict.fromkeys(self.asked, self._mark_equations(equations)) | self._mark_matrices(
            rest
        )

    def mark(self, given: Answers, accepted: Answers) -> dict[str, Mark]:
        marks: dict[str, Mark] = {}
        blocks = {name: given[name] for name in self.asked if name in given}
        if self.equations and self.asked[0] in blocks and self._are_equations(given[self.asked[0]]):
            marks = self._mark_in_place_of_matrix(blocks)
        elif blocks:
            marks = self._mark_matrices(blocks)
        if self.equations in given:
            mark = self._mark_equations(given[self.equations])
            marks = dict.fromkeys([*self.asked, self.equations], mark) | marks
        return marks
