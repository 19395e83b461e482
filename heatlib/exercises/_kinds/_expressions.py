"""Formulas: any expression, the coefficients of a series, and amplification factors."""

from __future__ import annotations

import itertools
from collections.abc import Mapping
from typing import Any

import numpy as np
import sympy as sp

from .._result import Mark, right, wrong
from ._base import EXACT, PAPER, Kind, Unreadable, within
from ._plain import places, shaped
from ._sampling import Points, arguments_of, close, entries, is_rounded, name_of, names_in

Symbols = Mapping[Any, Any] | None


def _is_function(value: Any) -> bool:
    return callable(value) and not isinstance(value, sp.Basic | type)


class Expression(Kind):
    """A formula, or a list of them, in any equivalent form. Decimals in it may be rounded.

    key
        Sympy expressions, or a Python function whose parameters are named as the symbols.
    ranges, where
        Where to compare, and which symbols follow from others: see `Points`.
    slips
        The feedback on likely wrong answers: {feedback: wrong formula}.

    >>> from heatlib.exercises import Exercise
    >>> x = sp.Symbol("x")
    >>> profile = Expression("T", x * (1 - x) / 2)
    >>> Exercise("slab", lambda: [profile]).check(T=0.5 * (x - x**2)).passed
    True
    """

    def __init__(
        self,
        name: str,
        key: Any,
        *,
        ranges: Symbols = None,
        where: Symbols = None,
        slips: Mapping[str, Any] | None = None,
        tolerance: float = PAPER,
    ) -> None:
        self.names, self.tolerance, self.slips = (name,), tolerance, slips or {}
        self.points = Points(12, ranges, where)
        self.key, self.symbols, rounded = self._read(key)
        self.finest = 1e-6 if rounded else EXACT
        self.scale = np.median(abs(self.key), axis=0)
        if isinstance(key, sp.Expr) and not key.is_number:
            # Each term may be rounded on its own, and their errors do not cancel as they do.
            terms = self.points.of(entries(sp.Add.make_args(key)))
            self.scale = np.maximum(self.scale, abs(terms).sum(axis=1))
        if not np.isfinite(self.key).all():
            raise ValueError(f"The key of {name} is not finite everywhere. Narrow its ranges.")

    def _entries(self, answer: Any) -> np.ndarray:
        return entries(answer)

    def _read(self, answer: Any) -> tuple[np.ndarray, set[str], bool]:
        """Its values at the points, the names of its symbols, and whether it may be rounded."""
        if _is_function(answer):
            return self.points.call(answer), set(arguments_of(answer)), True
        array = self._entries(answer)
        return self.points.of(array), names_in(array), is_rounded(array)

    def _fits(self, values: np.ndarray, key: np.ndarray, tolerance: float) -> np.ndarray:
        # Where a formula crosses zero, its rounding error does not.
        scale = self.scale if key is self.key else np.median(abs(key), axis=0)
        return close(values, key, tolerance, tolerance * scale)

    def _arranged(self, values: np.ndarray, tolerance: float) -> np.ndarray:
        return np.array([shaped(np.asarray(point), self.key.shape[1:]) for point in values])

    def _pattern(self, values: np.ndarray, off: np.ndarray, tolerance: float) -> str:
        """What the way in which it differs suggests."""
        largest = np.argmax(abs(self.key))
        factor = values.flat[largest] / self.key.flat[largest]
        if abs(factor) > 0 and self._fits(values, factor * self.key, tolerance).all():
            sign = abs(factor + 1) <= tolerance
            return "Look at the sign." if sign else "It is off by a constant factor."
        return ""

    def judge(self, answer: Any) -> Mark:
        try:
            values, symbols, rounded = self._read(answer)
        except Exception as error:
            if isinstance(error, Unreadable) or not _is_function(answer):
                raise
            return wrong(f"Your function raised {type(error).__name__}: {error}")
        tolerance = self.tolerance if rounded else self.finest
        values = self._arranged(values, tolerance)
        off = ~self._fits(values, self.key, tolerance)
        if not off.any():
            return right(f"to {within(tolerance)}" if rounded else "")
        if strangers := self.points.strangers(symbols, self.symbols):
            return wrong(strangers)
        slips = (
            text
            for text, slip in self.slips.items()
            if self._fits(values, self._read(slip)[0], tolerance).all()
        )
        remark = next(slips, "") or self._pattern(values, off, tolerance)
        allowed = f"Decimals must be right to {within(tolerance)}." if rounded else ""
        return wrong(self._where(off), remark, allowed, faults=off.mean())

    def _at(self, off: np.ndarray) -> str:
        names = self.symbols | set(self.points.ranges)
        point = self.points.describe(names, int(np.argwhere(off)[0, 0]))
        return f" at {point}" if point else ""

    def _where(self, off: Any) -> str:
        if off[0].size > 1:
            return f"Look again at {places(off.any(axis=0))}."
        return f"It differs from the right answer{self._at(off)}."


class SeriesCoefficients(Expression):
    """The general coefficient or term of a series: a formula in n that holds for n = first, ...

    `key` may be the array of the first twelve coefficients.

    >>> from heatlib.exercises import Exercise
    >>> n = sp.Symbol("n")
    >>> B = SeriesCoefficients("B", 2 * (1 - sp.cos(n * sp.pi)) / (n * sp.pi))
    >>> Exercise("rod", lambda: [B]).check(B=4 / (n * sp.pi)).feedback["B"]
    '... It holds for odd n, but not for even n...'
    """

    def __init__(
        self, name: str, key: Any, *, first: int = 1, ranges: Symbols = None, **options: Any
    ) -> None:
        self.n = np.arange(first, first + 12)
        formula = (lambda n: key[n - first]) if isinstance(key, np.ndarray) else key
        super().__init__(name, formula, ranges={"n": self.n.tolist(), **(ranges or {})}, **options)

    def _fits(self, values: np.ndarray, key: np.ndarray, tolerance: float) -> np.ndarray:
        return close(values, key, tolerance)

    def _pattern(self, values: np.ndarray, off: np.ndarray, tolerance: float) -> str:
        remark = super()._pattern(values, off, tolerance)
        for parity, (good, bad) in enumerate([("even", "odd"), ("odd", "even")]):
            if not remark and not off[self.n % 2 == parity].any():
                return f"It holds for {good} n, but not for {bad} n. One formula must serve both."
        return remark


class AmplificationFactor(Expression):
    """The factor ξ of a `Scheme`, in `phase`: one expression, or a list of roots in any order.

    `key` is the scheme or its roots.

    >>> from heatlib.exercises import Exercise
    >>> lam, phase = sp.symbols("lambda phase")
    >>> xi = AmplificationFactor("xi", 1 - 4 * lam * sp.sin(phase / 2) ** 2)
    >>> Exercise("mode", lambda: [xi]).check(xi=1 + 2 * lam * (sp.cos(phase) - 1)).passed
    True
    """

    def __init__(self, name: str, key: Any, *, ranges: Symbols = None, **options: Any) -> None:
        roots = key.amplification() if hasattr(key, "amplification") else key
        usual = {
            "phase": [1, 2, 3, 0.5, 2.5, 1.5, 0.2],
            "phasey": [0.7, 2.9, 1.3, 2.2, 0.4],
            "lambda": [0.3, 0.1, 0.8, 1.7, 0.45, 3.1],
            "nu": [0.3, 0.9, 1.6, 0.55],
            "theta": (0, 1),
        }
        present = names_in(self._entries(roots)) | {"phase"}
        spans: dict[str, Any] = {name: span for name, span in usual.items() if name in present}
        spans |= {name_of(symbol): span for symbol, span in (ranges or {}).items()}
        super().__init__(name, roots, ranges=spans, **options)

    def _entries(self, answer: Any) -> np.ndarray:
        several = isinstance(answer, set | frozenset | sp.FiniteSet)
        return entries(list(answer) if several else answer).ravel()

    def _fits(self, values: np.ndarray, key: np.ndarray, tolerance: float) -> np.ndarray:
        """Whether the roots agree at each point, in one order or another."""
        orders = map(list, itertools.permutations(range(key.shape[1])))
        slack = tolerance  # ξ is a ratio, to be set beside 1
        return np.any([close(values[:, o], key, tolerance, slack).all(1) for o in orders], axis=0)

    def _arranged(self, values: np.ndarray, tolerance: float) -> np.ndarray:
        values = values.reshape(len(values), -1)
        if values.shape[1] > self.key.shape[1]:
            raise Unreadable("That is more roots than the scheme has. Count its time levels.")
        if values.shape[1] < self.key.shape[1]:
            found = close(values[:, :1], self.key, tolerance, tolerance).any(axis=1)
            start = "That is a root" if found.all() else f"That is not a root{self._at(~found)}"
            raise Unreadable(f"{start}, and the scheme has more than one. Give them all in a list.")
        return values

    def _pattern(self, values: np.ndarray, off: np.ndarray, tolerance: float) -> str:
        patterns = {
            "The imaginary part has the wrong sign: the mode is exp(+iκx).": self.key.conj(),
            "It is upside down: ξ is the new amplitude over the old.": 1 / self.key,
            "Look at the sign.": -self.key,
        }
        finite = {text: key for text, key in patterns.items() if np.isfinite(key).all()}
        fitting = (text for text in finite if self._fits(values, finite[text], tolerance).all())
        return next(fitting, "")

    def _where(self, off: Any) -> str:
        return f"It differs from the scheme's factor{self._at(off)}."
