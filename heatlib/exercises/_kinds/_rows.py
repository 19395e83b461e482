"""Compare equations, as rows of coefficients, whatever each has been multiplied by.

The first axis of every array runs over the points at which the symbols were given values. `lead`
is the number of entries at the start of a row that may show its scale: 0 for a row that has none.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import scipy  # which loads scipy.optimize only if it is used

from ._rounding import EXACT, SAME, Reading, close, gap, nearly, on_near_miss, within

Slips = Sequence[tuple[str, np.ndarray]]  # the feedback on each slip, and its rows
RUINED = 0.25  # of the largest value in a solution


def cleaned(rows: np.ndarray) -> np.ndarray:
    """With zero in place of the round-off in each row."""
    return np.where(abs(rows) <= 1e-3 * EXACT * abs(rows).max(-1, keepdims=True), 0, rows)


def _is_rounded_multiple(row: Reading, key: np.ndarray) -> bool:
    """Whether some multiple of the key's row, correctly rounded, gives this one."""
    if ((cleaned(row.values) == 0) != (key == 0)).any():
        return False
    used = key != 0
    ratios = row.values / np.where(used, key, 1)
    play = 0.999 * row.play / np.where(used, abs(key), 1) + EXACT * abs(ratios)
    lowest = (ratios - play).max(-1, where=used, initial=-np.inf)
    highest = (ratios + play).min(-1, where=used, initial=np.inf)
    return bool((lowest <= highest).all())


def off_in_row(row: Reading, key: np.ndarray, tolerance: float, lead: int) -> np.ndarray:
    """The entries of one row that are off, at the scale that suits most of them."""
    if lead and _is_rounded_multiple(row, key):
        return np.zeros(key.shape[1], bool)
    shared = np.flatnonzero(((row.values != 0) & (key != 0)).all(0)[:lead])
    shared = shared[np.argsort(abs(key[0, shared]), kind="stable")]  # The diagonal is oftenest off.
    scales = [1, *([-1] if lead else []), *(row.values[:, [c]] / key[:, [c]] for c in shared)]
    faults = [~close(row.values, scale * key, tolerance, row.play).all(0) for scale in scales]
    return min(faults, key=lambda off: (off[:lead].sum(), off.sum()))


def narrowed(tolerance: float, slip: np.ndarray, key: np.ndarray, lead: int) -> float | None:
    """A tolerance fine enough to tell a slip's row from the key's; None if they are the same."""
    if lead:
        largest = [abs(key[0, :lead]).argmax()]
        slip = slip * key[:, largest] / np.where(slip[:, largest] == 0, 1, slip[:, largest])
    apart = gap(slip, key)
    return min(tolerance, apart / 4) if apart > SAME else None


def _pairing(given: np.ndarray, key: np.ndarray, tolerance: float) -> np.ndarray:
    """For each of the key's rows, the given row that stands for it."""
    given, key = np.broadcast_arrays(cleaned(given)[:, None], key[:, :, None])
    both = (given != 0) & (key != 0)
    ratios = given / np.where(both, key, 1)
    high = ratios.max(-1, where=both, initial=-np.inf)
    low = ratios.min(-1, where=both, initial=np.inf)
    apart = both.any(-1) & ~(high - low <= 2 * tolerance * abs(high + low))
    cost = (((given != 0) != (key != 0)).sum(-1) + apart).max(0)
    # A row that matches is paired first. One that does not goes to the unknown that has its
    # largest weight, or else is left in its place.
    elsewhere = abs(given[0]).argmax(-1) != abs(key[0]).argmax(-1)
    moved = 1 - np.eye(len(cost))
    return scipy.optimize.linear_sum_assignment(
        np.where(cost == 0, 0, 100 + cost + elsewhere) + 0.4 * moved
    )[1]


@dataclass
class Comparison:
    """A student's rows beside the key's. With a `lead`, they may come in any order."""

    given: Reading
    key: np.ndarray
    tolerance: float
    lead: int
    drifts: bool = False

    def __post_init__(self) -> None:
        self.rows = range(self.key.shape[1])
        self.order = np.arange(len(self.rows))
        if self.lead:
            matrices = self.given.values[..., : self.lead], self.key[..., : self.lead]
            self.order = _pairing(*matrices, self.tolerance)

    def _off_in(self, row: int, tolerance: float) -> np.ndarray:
        return off_in_row(self.given[self.order[row]], self.key[:, row], tolerance, self.lead)

    @cached_property
    def off(self) -> np.ndarray:
        """Which of the key's entries are off."""
        return np.array([self._off_in(row, self.tolerance) for row in self.rows])

    @cached_property
    def _strictly_off(self) -> np.ndarray:
        """Which are off by more than their rounding."""
        return np.array([self._off_in(row, 0) for row in self.rows])

    def is_rounded_key(self) -> bool:
        return not self._strictly_off.any()

    def refuse(self, slips: Slips) -> None:
        """Count as off a row that has a slip, however small, unless rounding explains it."""
        strictly = self._strictly_off
        for r in np.flatnonzero(strictly.any(1) & ~self.off.any(1)):
            for _, slip in slips:
                fine = narrowed(self.tolerance, slip[:, r], self.key[:, r], self.lead)
                row = self.given[self.order[r]]
                if fine is not None and not off_in_row(row, slip[:, r], fine, self.lead).any():
                    self.off[r] = strictly[r]

    def refuse_drift(self, own: np.ndarray | None, exact: np.ndarray | None) -> None:
        """Refuse numbers within the tolerance, if their solution `own` is far from the `exact` one.

        A correct rounding is refused only if it ruins the solution.
        """
        if exact is None or self.off.any():
            return
        drift = np.inf if own is None else abs(own - exact).max() / (abs(exact).max() or 1)
        if drift > RUINED:
            bare = replace(self.given, play=0 * self.given.play)
            self.off[:] = Comparison(bare, self.key, EXACT, self.lead).off
        elif drift > nearly(self.tolerance):
            self.off[:] = self._strictly_off
        self.drifts = bool(self.off.any())

    def on_rounding(self) -> str:
        """The tolerance that was applied, if that may be all that is wrong."""
        if self.drifts:
            return "It is near, but this system is sensitive: check it, and keep more figures."
        near = not any(self._off_in(row, nearly(self.tolerance)).any() for row in self.rows)
        quoted = near and self.tolerance != EXACT
        return on_near_miss(within(self.tolerance)) if quoted else ""

    def _explains(self, slip: Comparison, rows: np.ndarray, columns: slice) -> bool:
        """Whether these rows of the answer are the slip's, and not merely near them."""
        for r in np.flatnonzero(np.isin(slip.order, rows)).tolist():
            fine = narrowed(self.tolerance, slip.key[:, r], self.key[:, r], self.lead)
            if slip._off_in(r, self.tolerance if fine is None else fine)[columns].any():
                return False
        return True

    def layout(self, layouts: Slips) -> str:
        """The feedback on another layout, such as another numbering, if it explains everything."""
        for text, rows in layouts:
            other = Comparison(self.given, rows, self.tolerance, self.lead)
            if self._explains(other, self.order, slice(None)):
                return text
        return ""

    def diagnosis(self, slips: Slips, columns: slice = slice(None)) -> str:
        """The feedback on a slip that explains every row that is off in these columns."""
        faulty = self.order[self.off[:, columns].any(1)]
        partly = []  # made in those rows, and not in others where it could have been
        for text, rows in slips:
            if np.allclose(rows[..., columns], self.key[..., columns], rtol=SAME, atol=0):
                continue
            slip = Comparison(self.given, rows, self.tolerance, self.lead)
            if self._explains(slip, faulty, columns):
                if self._explains(slip, self.order, columns):
                    return text
                partly += [text] if (slip.order == self.order).all() else []
        partly = list(dict.fromkeys(partly))
        return " ".join(["It could be either of these.", *partly] if partly[1:] else partly)
