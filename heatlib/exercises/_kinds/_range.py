"""A set of values of one parameter, such as the stable range of λ."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np
import sympy as sp

from ..._checks import option
from .._result import Mark, right, wrong
from ._base import EXACT, PAPER, Kind, Unreadable, within
from ._sampling import LETTERS, QUOTED, Points, described, name_of

POSITIVE = sp.Interval.open(0, sp.oo)
WORDS = {"unconditionally stable": "always", "unconditionally unstable": "never"}
WORDS |= {"always stable": "always", "never stable": "never", "always unstable": "never"}


def _statement(answer: Any) -> Any:
    """A sympy set or condition."""
    if isinstance(answer, str):
        try:
            answer = option("", answer, ["always", "never"], WORDS) == "always"
        except ValueError:
            raise Unreadable(f'{QUOTED} The only words read are "always" and "never".') from None
    if isinstance(answer, bool | np.bool_):
        return sp.true if answer else sp.false
    if not isinstance(answer, sp.Set | sp.logic.boolalg.Boolean) or isinstance(answer, sp.Symbol):
        raise Unreadable(
            f"{described(answer)} is not a range. Give an inequality, a set such as "
            'sp.Interval(a, b), "always" or "never". Join two inequalities as (…) & (…).'
        )
    return answer


def _pieces(values: sp.Set) -> list[tuple[float, float, bool, bool]]:
    """Each interval or point of a set: its two ends, and whether each is left out."""
    pieces = []
    for part in values.args if isinstance(values, sp.Union) else [values]:
        if isinstance(part, sp.Interval):
            pieces += [(float(part.start), float(part.end), part.left_open, part.right_open)]
        elif isinstance(part, sp.FiniteSet):
            pieces += [(float(point), float(point), False, False) for point in part]
        elif part is not sp.S.EmptySet:
            raise ValueError(part)
    return sorted(pieces)


class Range(Kind):
    """Values of `symbol`, as a set, an inequality, "always" or "never". Only `domain` counts.

    Other symbols may appear in it: `ranges` and `where` are those of `Points`. With
    `strict_ends=False` an end may be either in or out, as where a double root sits on it.

    >>> from heatlib.exercises import Exercise
    >>> lam = sp.Symbol("lambda")
    >>> stable = Range("stable", 2 * lam <= 1)
    >>> Exercise("limit", lambda: [stable]).check(stable=lam < 0.5).feedback["stable"]
    'Nearly. Does the limit itself belong, or not?'
    """

    def __init__(
        self,
        name: str,
        key: Any,
        symbol: Any = "lambda",
        *,
        domain: sp.Set = POSITIVE,
        strict_ends: bool = True,
        ranges: Mapping[Any, Any] | None = None,
        where: Mapping[Any, Any] | None = None,
    ) -> None:
        self.names, self.symbol, self.domain = (name,), name_of(symbol), domain
        self.strict_ends, self.key = strict_ends, _statement(key)
        self.symbols = {self.symbol, *map(name_of, self.key.free_symbols)}
        self.points = Points(
            6 if self.symbols - {self.symbol} or ranges or where else 1, ranges, where
        )
        self.sets = [self._set(self.key, k) for k in range(self.points.count)]

    def _set(self, statement: Any, k: int) -> sp.Set:
        where = self.points.where
        try:
            free = statement.free_symbols
            statement = statement.xreplace(
                {s: where[n] for s in free if (n := name_of(s)) in where}
            )
            statement = self.points.substitute(statement, k, keep=self.symbol)
            if not isinstance(statement, sp.Set):
                real = dict.fromkeys(statement.free_symbols, sp.Dummy(real=True))
                statement = statement.xreplace(real).as_set()
            values = sp.Intersection(statement, self.domain)
            _pieces(values)
        except (NotImplementedError, TypeError, ValueError):
            raise Unreadable(
                "It could not be read as intervals. Solve it for the symbol."
            ) from None
        return values

    def judge(self, answer: Any) -> Mark:
        statement = _statement(answer)
        if answer is False and isinstance(self.sets[0], sp.FiniteSet):
            return wrong("That is plain False, which is what == gives. Write sp.Eq(left, right).")
        if strangers := self.points.strangers(
            set(map(name_of, statement.free_symbols)), self.symbols
        ):
            return wrong(strangers)
        rounded, letter = statement.has(sp.Float), LETTERS.get(self.symbol, self.symbol)
        for k, key in enumerate(self.sets):
            given = self._set(statement, k)
            ours, theirs = (np.array(_pieces(s), object).reshape(-1, 4) for s in (key, given))
            point = self.points.describe(self.symbols - {self.symbol}, k)
            case = f"Try it with {point}." if point else ""
            if ours.shape != theirs.shape or not np.allclose(
                theirs[:, :2].astype(float),
                ours[:, :2].astype(float),
                rtol=PAPER if rounded else EXACT,
                atol=0,
            ):
                faults = {
                    f"It takes in values of {letter} that do not belong.": given - key,
                    f"It leaves out values of {letter} that belong.": key - given,
                }
                allowed = f"Decimals must be right to {within(PAPER)}." if rounded else ""
                return wrong(*(text for text, s in faults.items() if not s.is_empty), case, allowed)
            if self.strict_ends and ours[:, 2:].tolist() != theirs[:, 2:].tolist():
                return wrong("Nearly. Does the limit itself belong, or not?", case, faults=0.5)
        return right(f"to {within(PAPER)}" if rounded else "")
