"""A set of values of one parameter, such as the stable range of λ."""

from __future__ import annotations

from collections.abc import Mapping
from numbers import Real
from typing import Any

import numpy as np
import sympy as sp

from .._result import Mark, right, wrong
from ._base import Answers, Kind, Sketch, Unreadable, feedback_on
from ._choice import meaning
from ._forms import COMMA, as_formula, described
from ._range_text import parsed
from ._rounding import EXACT, NEAR, PAPER, within
from ._sampling import LETTERS, Points, Symbols, name_of

POSITIVE = sp.Interval.open(0, sp.oo)
Piece = tuple[float, float, bool, bool]  # an interval's two ends, and whether each is left out


def _pieces(values: sp.Set) -> list[Piece]:
    pieces = []
    for part in values.args if isinstance(values, sp.Union) else [values]:
        if isinstance(part, sp.Interval):
            pieces += [(float(part.start), float(part.end), part.left_open, part.right_open)]
        elif isinstance(part, sp.FiniteSet):
            pieces += [(float(point), float(point), False, False) for point in part]
        elif part is not sp.S.EmptySet:
            raise ValueError(part)
    return sorted(pieces)


def _solved(condition: Any) -> sp.Set:
    """Where a condition on one symbol holds. This is `as_set`, and far quicker for polynomials."""
    if isinstance(condition, sp.And | sp.Or):
        joined = sp.Intersection if isinstance(condition, sp.And) else sp.Union
        return joined(*map(_solved, condition.args))
    if condition.is_Relational and len(condition.free_symbols) == 1:
        polynomial = (condition.lhs - condition.rhs).as_poly(*condition.free_symbols)
        if polynomial is not None and (polynomial.domain.is_ZZ or polynomial.domain.is_QQ):
            if polynomial.degree() in (1, 2):
                return sp.Union(*sp.solve_poly_inequality(polynomial, condition.rel_op))
    return condition.as_set()


def _same_ends(first: sp.Set, second: sp.Set, tolerance: float) -> bool:
    ours, theirs = ([piece[:2] for piece in _pieces(s)] for s in (first, second))
    return len(ours) == len(theirs) and np.allclose(ours, theirs, rtol=tolerance, atol=0)


def statement_of(answer: Any, form: str) -> Any:
    """A range as a sympy set or condition. `form` says how to write one."""
    found = answer
    if isinstance(answer, str):
        word = meaning(answer, ["always", "never"])
        found = word == "always" if word else parsed(answer)
    if isinstance(found, bool | np.bool_):
        return sp.true if found else sp.false
    if isinstance(found, sp.Set | sp.logic.boolalg.Boolean) and not found.is_Symbol:
        return found
    comma = f" {COMMA}" if isinstance(answer, tuple) else ""
    raise Unreadable(f"{described(answer)} is not a range. Write it {form}.{comma}")


class Range(Kind):
    """Values of `symbol`. Only those in `domain` count, which are the positive ones by default.

    The answer is text such as "0 < lam <= 1/2", "always" or "never"; or a sympy inequality or set.

    strict_ends
        False lets an end be either in or out, as where a double root sits on it.
    ranges, where
        For other symbols, as in `Expression`. With `where={dt: lam * dx**2}` the answer may be a
        limit on dt.
    slips
        Likely wrong answers: {feedback: wrong range}.

    >>> from heatlib.exercises import Exercise
    >>> limit = Exercise("limit", lambda: [Range("stable", "2 lam <= 1")])
    >>> limit.check(stable="0 < λ ≤ 0.5").passed
    True
    >>> limit.check(stable="lam < 1/2").feedback["stable"]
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
        ranges: Symbols = None,
        where: Symbols = None,
        slips: Mapping[str, Any] | None = None,
    ) -> None:
        self.names, self.symbol, self.domain = (name,), name_of(symbol), domain
        self.strict_ends, self.slips = strict_ends, feedback_on(name, slips)
        self.has_others = bool(ranges)  # The key must not tell, or its blank would.
        self.key = self._statement(key)
        self.symbols = {self.symbol, *map(name_of, self.key.free_symbols)}
        several = self.symbols - {self.symbol} or ranges or where
        self.points = Points(6 if several else 1, ranges, where)
        if self.symbol in self.points.where:
            raise ValueError(
                f"{name} is a range of {symbol}, so where= cannot replace it. Write the other "
                "symbol in terms of it, as in {dt: lam * dx**2}."
            )
        own = set(map(name_of, self.key.free_symbols))
        if own and self.symbol not in own and not own & self.points.where.keys():
            if not isinstance(self.key, sp.Set):
                raise ValueError(
                    f"The key of {name} has no {symbol}. Name its symbol with symbol=."
                )
        self.sets = self._sets(self.key)

    def verify(self, earlier: Answers) -> Answers:
        list(map(self._statement, self.slips.values()))
        return {}

    def form(self, name: str) -> str:
        if self.has_others:
            return 'in quotes, as a condition such as "3 * a + b <= 5"'
        letter = "lam" if self.symbol == "lambda" else self.symbol
        return f'in quotes, as "5 < {letter} <= 7", "always" or "never"'

    def sketch(self, name: str) -> Sketch:
        return {"sort": "range"}

    def _statement(self, answer: Any) -> Any:
        return statement_of(answer, self.form(""))

    def _sets(self, statement: Any) -> list[sp.Set]:
        """Its values of the symbol, at each point."""
        where, free = self.points.where, statement.free_symbols
        statement = statement.xreplace({s: where[n] for s in free if (n := name_of(s)) in where})
        own = [s for s in statement.free_symbols if name_of(s) == self.symbol]
        real = dict.fromkeys(own, sp.Dummy(real=True))
        found: dict[Any, sp.Set] = {}  # Solving is slow, and the points often agree.
        sets = []
        try:
            for k in range(self.points.count):
                here = self.points.substitute(statement, k, keep=own).xreplace(real)
                if here not in found:
                    values = here if isinstance(here, sp.Set) else _solved(here)
                    found[here] = self._tidied(sp.Intersection(values, self.domain))
                sets.append(found[here])
        except (NotImplementedError, TypeError, ValueError):
            raise Unreadable(
                "It could not be read as intervals. Solve it for the symbol."
            ) from None
        return sets

    def _tidied(self, values: sp.Set) -> sp.Set:
        _pieces(values)  # It raises unless they are intervals and points.
        return values if self.strict_ends else values.closure

    def _agree(self, given: list[sp.Set], key: list[sp.Set], tolerance: float) -> list[bool]:
        return [_same_ends(theirs, ours, tolerance) for theirs, ours in zip(given, key)]

    def _slip(self, given: list[sp.Set], tolerance: float) -> str:
        for text, slip in self.slips.items():
            sets = self._sets(self._statement(slip))
            only_its_ends = all(self._agree(sets, self.sets, EXACT))
            if all(self._agree(given, sets, tolerance)) and (given == sets or not only_its_ends):
                return text
        return ""

    def _case(self, k: int) -> str:
        point = self.points.describe(self.symbols - {self.symbol}, k)
        return f"Try it with {point}." if point else ""

    def judge(self, answer: Any, accepted: Answers) -> Mark:
        answer = as_formula(answer)
        if isinstance(answer, bool | np.bool_):
            return wrong(
                f"That is plain {answer}, which comes of == or of a symbol that has been given a "
                f"value. Write the range {self.form('')}. For a single value, write = in it."
            )
        if isinstance(answer, Real | sp.Number) and self.sets[0].is_FiniteSet:
            answer = sp.FiniteSet(answer)
        statement = self._statement(answer)
        used = set(map(name_of, statement.free_symbols))
        if strangers := self.points.strangers(used, self.symbols):
            return wrong(strangers)
        given, rounded = self._sets(statement), statement.has(sp.Float)
        tolerance = PAPER if rounded else EXACT
        agree, exact = (self._agree(given, self.sets, t) for t in (tolerance, EXACT))
        slip = "" if all(exact) else self._slip(given, EXACT if all(agree) else tolerance)
        if slip or not all(agree):
            k = (exact if all(agree) else agree).index(False)
            near = rounded and all(self._agree(given, self.sets, NEAR * PAPER))
            remark = slip or (f"Decimals must be right to {within(PAPER)}." if near else "")
            return wrong(*self._faults(given[k], self.sets[k]), self._case(k), remark)
        for k, (theirs, ours) in enumerate(zip(given, self.sets)):
            if [p[2:] for p in _pieces(theirs)] != [p[2:] for p in _pieces(ours)]:
                text = "Nearly. Does the limit itself belong, or not?"
                return wrong(text, self._case(k), self._slip(given, tolerance), faults=0.5)
        return right("" if all(exact) else f"to {within(PAPER)}")

    def _faults(self, given: sp.Set, key: sp.Set) -> list[str]:
        letter = LETTERS.get(self.symbol, self.symbol)
        faults = {
            f"It takes in values of {letter} that do not belong.": given - key,
            f"It leaves out values of {letter} that belong.": key - given,
        }
        return [text for text, values in faults.items() if not values.is_empty]
