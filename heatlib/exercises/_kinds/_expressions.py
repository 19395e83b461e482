"""Formulas: any expression, the coefficients of a series, and amplification factors."""

from __future__ import annotations

import itertools
from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np
import sympy as sp

from .._result import Mark, right, wrong
from ._base import Answers, Kind, Sketch, Unreadable, feedback_on, one_each, series
from ._decimals import Formulas
from ._forms import as_formula, entries, in_order, is_function, parameters_of, places, shaped
from ._rounding import EXACT, NEAR, PAPER, SAME, fraction, within
from ._sampling import Points, Symbols, is_rounded, name_of, names_in

FLAT = 1e-3  # A key that varies by less than this fraction tells too little.


class Values(Formulas):
    """What a Python function returns at the points. Its decimals are out of sight."""

    def __init__(self, values: np.ndarray, symbols: set[str]) -> None:
        self.values, self.symbols, self.rounded = values, symbols, False


class Expression(Kind):
    """A formula, or a list of them, in any equivalent form, or as a Python function.

    Each decimal in it may be off by the fraction `tolerance`. Nothing else may be.

    key
        Sympy expressions, or a Python function whose arguments are named as the symbols.
    ranges
        Where to compare: for a symbol, a tuple (low, high) or a list of values. The default is
        (0.3, 1.7).
    where
        Symbols that follow from others, so that the answer may be in either: `{lam: dt / dx**2}`.
    boundaries
        Where it must hold exactly, unless every decimal is a correct rounding: `[{r: R}]`.
    labels
        The names of a list's items: for the feedback, and as the keys of an answer in a dict.
    slips
        Likely wrong answers: {feedback: wrong formula}.

    >>> from heatlib.exercises import Exercise
    >>> x = sp.Symbol("x")
    >>> slab = Exercise("slab", lambda: [Expression("T", x * (1 - x) / 3)])
    >>> slab.check(T=0.333 * (x - x**2)).passed, slab.check(T=x * (1 - x) / 3 + 1e-4).passed
    (True, False)
    """

    def __init__(
        self,
        name: str,
        key: Any,
        *,
        ranges: Symbols = None,
        where: Symbols = None,
        boundaries: Sequence[Mapping[Any, Any]] = (),
        labels: Sequence[str] | None = None,
        slips: Mapping[str, Any] | None = None,
        tolerance: float = PAPER,
    ) -> None:
        self.names, self.tolerance = (name,), fraction(name, tolerance)
        self.slips, self.labels = feedback_on(name, slips), labels
        self.points = Points(12, ranges, where)
        self.key, self.symbols = self._sampled(key, self.points)
        self.finest = SAME if is_function(key) or is_rounded(self._entries(key)) else EXACT
        one_each(name, labels, self.key[0].size)
        if not np.isfinite(self.key).all():
            raise ValueError(f"The key of {name} is not finite everywhere. Narrow its ranges.")
        if self.symbols and abs(self._errors(self.key, self.key[[0] * 12])).max() < FLAT:
            raise ValueError(
                f"The key of {name} hardly changes where it is compared, so a wrong formula could "
                "pass. Give ranges= that suit its symbols."
            )
        self.boundaries = {}
        for place in boundaries:
            there = Points(12, ranges, {**(where or {}), **place})
            text = series(f"{symbol} = {value}" for symbol, value in place.items())
            self.boundaries[text] = there, self._sampled(key, there)[0]

    def verify(self, earlier: Answers) -> Answers:
        if any(slip.shape != self.key.shape for slip in self._slips.values()):
            raise Unreadable("It should have as many items as the key.")
        return {}

    def form(self, name: str) -> str:
        return "a list of formulas" if self.key[0].size > 1 else "a formula"

    def sketch(self, name: str) -> Sketch:
        return {"sort": "formulas", "size": self.key[0].size}

    def _entries(self, answer: Any) -> np.ndarray:
        return entries(answer)

    def _sampled(self, key: Any, points: Points) -> tuple[np.ndarray, set[str]]:
        """The values and the symbols of a key or a slip."""
        if is_function(key):
            return points.call(key), set(map(name_of, parameters_of(key)))
        array = self._entries(key)
        return points.of(array), names_in(array)

    def _arranged(self, array: np.ndarray) -> np.ndarray:
        return shaped(array, self.key.shape[1:])

    def _at_any_level(self, array: np.ndarray) -> np.ndarray:
        """With T[1] for T[n, 1], if the key has T[1] and the answer keeps to one time level."""
        formulas = [formula for formula in array.flat if isinstance(formula, sp.Expr)]
        values = [v for f in formulas for v in f.atoms(sp.Indexed) if v.rank == 2]
        timed = [v for v in values if not v.indices[0].is_Integer and v.indices[1].is_Integer]
        if len({v.indices[0] for v in timed}) != 1 or self.symbols & set(map(name_of, timed)):
            return array
        plain = {value: value.base[value.indices[1]] for value in timed}
        return np.vectorize(lambda v: sp.sympify(v).xreplace(plain), [object])(array)

    def _read(self, answer: Any) -> Formulas:
        if not is_function(answer):
            labels = self.labels or [f"item {n + 1}" for n in range(self.key[0].size)]
            array = self._entries(in_order(as_formula(answer), labels))
            return Formulas(self._arranged(self._at_any_level(array)), self.points)
        # Given symbols, a function shows its decimals. But it may need numbers, or branch on them.
        try:
            formulas = Formulas(self._arranged(self._entries(as_formula(answer))), self.points)
        except Unreadable:
            formulas = None
        try:
            values, symbols = self._sampled(answer, self.points)
        except Exception as error:
            if formulas is None:
                raise Unreadable(f"Your function raised {type(error).__name__}: {error}") from None
            return formulas
        numbers = Values(np.array([self._arranged(np.asarray(v)) for v in values]), symbols)
        return formulas if formulas and np.allclose(formulas.values, numbers.values) else numbers

    def _errors(self, values: np.ndarray, key: np.ndarray) -> np.ndarray:
        """The differences, each as a fraction of the key's size there, or of its usual size."""
        size = np.maximum(abs(key), abs(key).mean(axis=0))
        return (values - key) / np.where(size > EXACT * size.max(), size, size.max() or 1)

    def _off(
        self, answer: Formulas, key: np.ndarray, tolerance: float, strictly: bool = False
    ) -> np.ndarray:
        """Where it differs from a key, by more than this tolerance explains."""
        if isinstance(answer, Values):
            return ~(abs(self._errors(answer.values, key)) <= max(tolerance, SAME))
        errors = answer.least_errors(lambda values: self._errors(values, key), tolerance, strictly)
        return ~(abs(errors) <= self.finest)

    @cached_property
    def _slips(self) -> dict[str, np.ndarray]:
        return {text: self._sampled(slip, self.points)[0] for text, slip in self.slips.items()}

    def _slip(self, answer: Formulas, tolerance: float) -> str:
        for text, slip in self._slips.items():
            if not self._off(answer, slip, tolerance).any():
                return text
        return ""

    def _pattern(self, answer: Formulas, off: np.ndarray) -> str:
        """What the way in which it differs suggests."""
        if not self._off(answer, -self.key, self.tolerance).any():
            return "Look at the sign."
        largest = np.argmax(abs(self.key))
        factor = answer.values.flat[largest] / self.key.flat[largest]
        if self.symbols and 0 < abs(factor) < np.inf:
            if not self._off(answer, factor * self.key, self.tolerance).any():
                return "It is off by a constant factor."
        return ""

    def _broken_boundary(self, answer: Formulas) -> str:
        if not self.boundaries or isinstance(answer, Values):
            return ""
        if not self._off(answer, self.key, self.tolerance, strictly=True).any():
            return ""
        for place, (points, key) in self.boundaries.items():
            if not (abs(answer.at(points) - key) <= SAME * abs(self.key).mean()).all():
                return place
        return ""

    def judge(self, answer: Any, accepted: Answers) -> Mark:
        given = self._read(answer)
        if not self._off(given, self.key, 0).any():
            return right()
        what = "values" if isinstance(given, Values) else "decimals"
        off = self._off(given, self.key, self.tolerance)
        slip = self._slip(given, self.tolerance if off.any() else 0)
        if not off.any() and not slip:
            if place := self._broken_boundary(given):
                return wrong(f"Its decimals break the condition at {place}. Round them with care.")
            return right(f"with its {what} to {within(self.tolerance)}")
        off = off if off.any() else self._off(given, self.key, 0)
        # Moving the decimals spreads an error, so show where it is plain without that.
        plainly = off & ~(abs(self._errors(given.values, self.key)) <= self.tolerance)
        off = plainly if plainly.any() else off
        remark = slip or self.points.on_symbols(given.symbols, self.symbols)
        if not remark and not self._off(given, self.key, NEAR * self.tolerance).any():
            remark = f"Its {what} must be right to {within(self.tolerance)}."
        remark = remark or self._pattern(given, off)
        return wrong(self._where(off), remark, faults=0.5 * off.mean() if slip else off.mean())

    def _at(self, off: np.ndarray) -> str:
        names = self.symbols | set(self.points.ranges)
        point = self.points.describe(names, int(np.argwhere(off)[0, 0]))
        return f" at {point}" if point else ""

    def _where(self, off: Any) -> str:
        if off[0].size > 1:
            return f"Look again at {places(off.any(axis=0), self.labels)}."
        return f"It differs from the right answer{self._at(off)}."


class SeriesCoefficients(Expression):
    """The general coefficient or term of a series: a formula in n that holds for n = first, ...

    `key` may be the array of the first twelve coefficients. `index` is the symbol that counts the
    terms, if it is not n. The other arguments are those of `Expression`.

    >>> from heatlib.exercises import Exercise
    >>> n = sp.Symbol("n")
    >>> B = SeriesCoefficients("B", 2 * (1 - sp.cos(n * sp.pi)) / (n * sp.pi))
    >>> Exercise("rod", lambda: [B]).check(B=4 / (n * sp.pi)).feedback["B"]
    '... It holds for odd n, but not for even n...'
    """

    def __init__(
        self,
        name: str,
        key: Any,
        *,
        first: int = 1,
        index: Any = "n",
        ranges: Symbols = None,
        **options: Any,
    ) -> None:
        self.index, self.counts = name_of(index), np.arange(first, first + 12)
        spans = {self.index: self.counts.tolist(), **(ranges or {})}
        super().__init__(name, key, ranges=spans, **options)
        if self.symbols and self.index not in self.symbols:
            raise ValueError(f"The key of {name} has no {index}. Name its counter with index=.")

    def _sampled(self, key: Any, points: Points) -> tuple[np.ndarray, set[str]]:
        if np.shape(key) == (12,):
            return np.array(key, complex), {self.index}
        return super()._sampled(key, points)

    def _errors(self, values: np.ndarray, key: np.ndarray) -> np.ndarray:
        size = abs(key)  # The last terms count as much as the first.
        return (values - key) / np.where(size > SAME * size.max(), size, size.max() or 1)

    def _pattern(self, answer: Formulas, off: np.ndarray) -> str:
        remark = super()._pattern(answer, off)
        for parity, (good, bad) in enumerate([("even", "odd"), ("odd", "even")]):
            half = self.counts % 2 == parity
            vanishes = abs(self.key[half]).max() < SAME * abs(self.key).max()  # 0 = 0 is no news.
            if not (remark or vanishes or off[half].any()):
                n = self.index
                return (
                    f"It holds for {good} {n}, but not for {bad} {n}. One formula must serve both."
                )
        return remark


class AmplificationFactor(Expression):
    """The factor ξ of a `Scheme`, in `phase`: one expression, or a list of roots in any order.

    `key` is the scheme or its roots, and so is each of the `slips`. The other arguments are those
    of `Expression`.

    >>> from heatlib.exercises import Exercise
    >>> lam, phase = sp.symbols("lambda phase")
    >>> xi = AmplificationFactor("xi", 1 - 4 * lam * sp.sin(phase / 2) ** 2)
    >>> Exercise("mode", lambda: [xi]).check(xi=1 + 2 * lam * (sp.cos(phase) - 1)).passed
    True
    """

    def __init__(self, name: str, key: Any, *, ranges: Symbols = None, **options: Any) -> None:
        usual = {
            "phase": [1, 2, 3, 0.5, 2.5, 1.5, 0.2],
            "phasey": [0.7, 2.9, 1.3, 2.2, 0.4],
            "lambda": [0.3, 0.1, 0.8, 1.7, 0.45, 3.1],
            "nu": [0.3, 0.9, 1.6, 0.55],
            "theta": (0, 1),
        }
        roots = self._entries(key)
        present = names_in(roots) | {"phase"}
        spans: dict[str, Any] = {name: span for name, span in usual.items() if name in present}
        spans |= {name_of(symbol): span for symbol, span in (ranges or {}).items()}
        super().__init__(name, roots, ranges=spans, **options)

    def form(self, name: str) -> str:
        return "a formula, or a list if there are several roots"

    def sketch(self, name: str) -> Sketch:
        return {"sort": "formulas"}

    def _entries(self, answer: Any) -> np.ndarray:
        if hasattr(answer, "amplification"):
            answer = answer.amplification()
        several = isinstance(answer, set | frozenset | sp.FiniteSet)
        return entries(list(answer) if several else answer).ravel()

    def _read(self, answer: Any) -> Formulas:
        if hasattr(answer, "amplification"):
            raise Unreadable("That is the scheme. Give its factor.")
        given = super()._read(answer)
        if given.values.shape[1] < self.key.shape[1]:
            off = np.all(
                [self._off(given, root[:, None], self.tolerance) for root in self.key.T], 0
            )
            start = f"That is not a root{self._at(off)}" if off.any() else "That is a root"
            raise Unreadable(f"{start}, and the scheme has more than one. Give them all in a list.")
        return given

    def _arranged(self, array: np.ndarray) -> np.ndarray:
        if self.key.shape[1] == 1 or array.size == 1:
            return shaped(array, (1,))
        return shaped(array, self.key.shape[1:])

    def _errors(self, values: np.ndarray, key: np.ndarray) -> np.ndarray:
        """At each point the roots are taken in the order that fits best. ξ is set beside 1."""
        orders = map(list, itertools.permutations(range(key.shape[1])))
        errors = np.array([(values[:, order] - key) / np.maximum(abs(key), 1) for order in orders])
        return errors[abs(errors).max(axis=2).argmin(axis=0), np.arange(len(key))]

    def _pattern(self, answer: Formulas, off: np.ndarray) -> str:
        patterns = {
            "The imaginary part has the wrong sign: the mode is exp(+i·iφ).": self.key.conj(),
            "It is upside down: ξ is the new amplitude over the old.": 1 / self.key,
            "Look at the sign.": -self.key,
        }
        for text, key in patterns.items():
            if np.isfinite(key).all() and not self._off(answer, key, self.tolerance).any():
                return text
        return ""

    def _where(self, off: Any) -> str:
        return f"It differs from the scheme's factor{self._at(off)}."
