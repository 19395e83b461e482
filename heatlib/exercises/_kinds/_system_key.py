"""The right rows of a set of equations, and those of its slips."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from ...system import System
from ._base import Unreadable, one_each
from ._forms import entries
from ._rounding import EXACT, close
from ._rows import Comparison, Slips, cleaned
from ._sampling import WIDE, Points, Symbols, is_rounded, names_in
from ._slips import slipped
from ._unknowns import Unknowns, is_symmetric_part, solved

HALVED = (
    "That is right for a part of the body, and symmetry gives the rest. But give all {} equations."
)
COMBINED = (
    "Their solution is right. But give each unknown its own equation, with no use of symmetry."
)
NEGATED = "Look at the sign: a known term changes it as it crosses the equals sign."


class SystemKey:
    """`rows` are [A | b], or [A_new | A_old | b]. `values` are the same at the points.

    `blocks` takes the source, or a slip, apart into those matrices.
    """

    def __init__(
        self,
        source: Any,
        blocks: Callable[[Any], Sequence[Any]],
        labels: Sequence[str] | None,
        like: System | None,
        slips: Sequence[tuple[str, Any]],
        where: Symbols,
        tolerance: float,
    ) -> None:
        self.source, self.blocks, self.own_slips, self.tolerance = source, blocks, slips, tolerance
        self.points = Points(3, where=where, usual=WIDE)
        self.rows = self.rows_of(source)
        self.values, self.symbols = self.sampled(self.rows), names_in(self.rows)
        self.data = {*self.symbols, *self.points.where}  # the symbols that are no unknowns
        self.size = len(self.rows)
        self.levels = (self.rows.shape[1] - 1) // self.size  # the number of square matrices
        one_each("The system", labels, self.size)
        self.unknowns = Unknowns(self.size, source if isinstance(source, System) else like, labels)

    def rows_of(self, source: Any) -> np.ndarray:
        blocks = [entries(block) for block in self.blocks(source)]
        *squares, vector = blocks
        if any(np.atleast_2d(square).shape != (vector.size, vector.size) for square in squares):
            raise Unreadable("Give square matrices, and last a vector with as many rows.")
        return np.hstack([block.reshape(vector.size, -1) for block in blocks])

    def sampled(self, rows: np.ndarray) -> np.ndarray:
        values = self.points.real(rows)
        return np.concatenate([cleaned(values[..., :-1]), cleaned(values[..., -1])[..., None]], 2)

    def named_slips(self) -> Iterator[tuple[str, np.ndarray]]:
        """The feedback on each slip, and its rows. It may have other unknowns than the key."""
        yield from ((text, self.rows_of(slip)) for text, slip in self.own_slips)
        if isinstance(self.source, System):
            yield from slipped(self.source, self.rows_of)
        yield NEGATED, np.hstack([self.rows[:, :-1], -self.rows[:, -1:]])

    @cached_property
    def slips(self) -> Slips:
        return [(text, self.sampled(rows)) for text, rows in self.named_slips()]

    def _rearranged(self) -> Iterator[tuple[str, np.ndarray]]:
        """The whole key, laid out wrongly."""
        squares, vector = np.split(self.values[..., :-1], self.levels, 2), self.values[..., -1:]
        turned = [square.transpose(0, 2, 1) for square in squares]
        yield "It is transposed: each equation is a row.", np.concatenate([*turned, vector], 2)
        for text, order in self.unknowns.numberings():
            yield text, np.concatenate([*(s[:, :, order] for s in squares), vector], 2)[:, order]

    def compared(
        self, array: np.ndarray, columns: Any, lead: int, signs: Sequence[int] = (1,)
    ) -> tuple[Comparison, Callable[[slice], str]]:
        """An answer beside these columns, and a function that names the slip in some of them."""
        rounded = not self.symbols or is_rounded(array)
        given = self.points.read(array, self.tolerance if rounded else 0)
        tolerance = self.tolerance if rounded else EXACT
        sides = {
            s: Comparison(given, s * self.values[..., columns], tolerance, lead) for s in signs
        }
        sign = min(sides, key=lambda sign: sides[sign].off.sum())
        found = sides[sign]
        if given.values.shape == self.values.shape and self.levels == 1 and not self.symbols:
            found.refuse_drift(solved(given.values[0]), solved(self.values[0]))
        if found.is_rounded_key():
            return found, lambda span: ""

        def part(slips: Any) -> Slips:
            fitting = ((text, rows) for text, rows in slips if rows.shape == self.values.shape)
            return [(text, sign * rows[..., columns]) for text, rows in fitting]

        slips, layouts = part(self.slips), part(self._rearranged())
        found.refuse(slips)
        return found, lambda span: found.diagnosis(slips, span) or found.layout(layouts)

    def on_same_solution(self, found: Comparison) -> str:
        """On a system of the right size, in which some equations only state a symmetry."""
        if self.levels > 1 or self.symbols or found.given.values.shape != self.values.shape:
            return ""
        own, exact = solved(found.given.values[0]), solved(self.values[0])
        if own is None or exact is None or not np.ptp(exact) > self.tolerance * abs(exact).max():
            return ""
        rows = found.given.values[0]
        ties = (np.count_nonzero(rows, axis=1) == 2) & (rows[:, -1] == 0)  # as in T[1] = T[2]
        return COMBINED if ties.any() and close(own, exact, self.tolerance).all() else ""

    def on_other_size(self, rows: np.ndarray) -> str:
        """What a system with another number of unknowns is, if it is one that we know."""
        if len(rows) == self.size:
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
            part, whole = solved(given.values[0]), solved(self.values[0])
            if part is not None and whole is not None:
                if is_symmetric_part(part, whole, self.tolerance):
                    return HALVED.format(self.size)
        return ""
