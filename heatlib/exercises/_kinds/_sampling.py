"""Turn any answer into numbers, by giving each of its symbols a value that depends on its name.

Two formulas that agree at several unrelated points are the same formula. This asks nothing of
sympy's simplifier, and is blind to the assumptions that a student's symbols were made with.
"""

from __future__ import annotations

import inspect
import random
import re
import unicodedata
from collections.abc import Mapping, Sequence
from fractions import Fraction
from numbers import Number
from typing import Any

import numpy as np
import sympy as sp
from sympy.core.function import AppliedUndef

from ._base import Unreadable, counted, series
from ._forms import OVERWRITTEN, entries, expression, parameters_of
from ._rounding import Reading, last_place

ALIASES = {"lam": "lambda", "lamda": "lambda", "lmbda": "lambda", "bet": "beta", "varphi": "phase"}
ALIASES |= {f"{delta}{axis}": f"d{axis}" for delta in ("Delta", "delta") for axis in "txyz"}
LETTERS = {"lambda": "λ", "phase": "φ", "nu": "ν", "beta": "β", "theta": "θ", "alpha": "α"}
LETTERS |= {"phasey": "φ_y", "omega": "ω"}
Symbols = Mapping[Any, Any] | None
Span = tuple[float, float]
NARROW = (0.3, 1.7)  # for any formula
WIDE = (0.2, 12)  # for the weights of an equation, so that each term of a weight leads somewhere


class Name(str):
    """The name by which a symbol is matched. It remembers how the symbol was `written`."""

    written: str


def shown(name: str) -> str:
    return LETTERS.get(name, getattr(name, "written", name))


def name_of(symbol: Any) -> str:
    """The same for lam and λ, and for T_1_2 and T[1, 2]."""
    name = Name(_plain_name(symbol))
    name.written = getattr(symbol, "written", str(symbol))
    return name


def _plain_name(symbol: Any) -> str:
    text = str(getattr(symbol, "name", symbol)).replace("φ", "phase")
    if isinstance(symbol, sp.Indexed) and not all(k.is_Integer for k in symbol.indices):
        return f"u{list(symbol.indices)}"

    def spelt(letter: re.Match[str]) -> str:
        words = unicodedata.name(letter[0], "?").split()
        return words[-1].capitalize() if "CAPITAL" in words else words[-1].lower()

    text = re.sub(r"[\W_]", "", re.sub("[Α-ω]", spelt, text))
    return ALIASES.get(text, text)


def _formulas(array: np.ndarray) -> list[sp.Expr]:
    return [v for v in array.flat if isinstance(v, sp.Expr)] if array.dtype == object else []


def unknowns_of(formula: sp.Expr) -> set[Any]:
    """Its symbols, where a grid value such as u[n, i] counts as one."""
    slots = {node: sp.Dummy() for node in formula.atoms(sp.Indexed)}
    return set(slots) | formula.xreplace(slots).free_symbols - set(slots.values())


def names_in(array: np.ndarray) -> set[str]:
    return {name_of(symbol) for formula in _formulas(array) for symbol in unknowns_of(formula)}


def is_rounded(array: np.ndarray) -> bool:
    """Whether it has decimals in it, or whole numbers of three figures, which may be rounded."""
    floats = array.dtype.kind in "fc" or any(isinstance(v, float) for v in array.flat)
    formulas = _formulas(array)
    large = any(formula.is_Integer and abs(formula) >= 100 for formula in formulas)
    return floats or large or any(formula.has(sp.Float) for formula in formulas)


def _some_function(applied: Any) -> sp.Expr:
    """A smooth function with nothing special about it, to stand for one such as T(x, t)."""
    name = name_of(applied.func)
    chance = random.Random(name)
    terms = [
        sp.Rational(chance.randint(300, 900), 1000) * argument
        for argument in sorted(applied.args, key=name_of)
    ]
    return 2 + sp.sin(sum(terms) + sp.prod(terms) + sp.Rational(chance.randint(1, 999), 1000))


def worked_out(formula: sp.Expr) -> sp.Expr:
    """With some function in place of each unknown one, and its derivatives taken."""
    if formula.has(sp.Sum, sp.Product):
        raise Unreadable("A sum is not evaluated. Write its terms, or the general term asked.")
    if formula.has(AppliedUndef, sp.Derivative):
        return formula.replace(lambda e: isinstance(e, AppliedUndef), _some_function).doit()
    return formula


def _on_names(absent: Sequence[str]) -> str:
    """Whether the student's names for these symbols have been given values."""
    library = __name__.partition(".")[0]
    frame = inspect.currentframe()
    while frame and frame.f_globals.get("__name__", "").partition(".")[0] == library:
        frame = frame.f_back
    theirs = {**frame.f_globals, **frame.f_locals} if frame else {}
    found = {name: value for name, value in theirs.items() if _plain_name(name) in absent}
    for name, value in found.items():
        if isinstance(value, Number | sp.Number):
            return f"Your {name} is now the number {value}. Run the cell that defines it again."
    intact = {name_of(value) for value in found.values() if isinstance(value, sp.Symbol)}
    return "" if intact >= set(absent) else OVERWRITTEN


class Points:
    """`count` sets of values for all symbols. They are the same on every run and machine.

    ranges
        For a symbol, a tuple (low, high) or a list of values. The default is `usual`.
    where
        Symbols that follow from others: `{lam: dt / dx**2}`.
    """

    def __init__(
        self, count: int, ranges: Symbols = None, where: Symbols = None, *, usual: Span = NARROW
    ) -> None:
        self.count, self.usual = count, usual
        self._values: dict[tuple[str, int], sp.Expr] = {}
        self.ranges = {name_of(symbol): span for symbol, span in (ranges or {}).items()}
        self.where = {name_of(s): expression(formula) for s, formula in (where or {}).items()}

    def value(self, name: str, k: int) -> sp.Expr:
        if (name, k) not in self._values:
            self._values[name, k] = self._chosen(name, k)
        return self._values[name, k]

    def _chosen(self, name: str, k: int) -> sp.Expr:
        if name in self.where:
            return self.substitute(self.where[name], k)
        if name == "phi" and "phase" in self.ranges:
            name = "phase"
        span = self.ranges.get(name, self.usual)
        if not isinstance(span, tuple):
            return sp.Rational(Fraction(span[k % len(span)]).limit_denominator(10**12))
        # One value in each of `count` equal slices of the range, in an order of the name's own.
        chance = random.Random(name)
        order, offsets = zip(*[(chance.random(), chance.random()) for _ in range(self.count)])
        share = (int(np.argsort(order)[k]) + 0.1 + 0.8 * offsets[k]) / self.count
        return sp.Rational(Fraction(f"{span[0] + share * (span[1] - span[0]):.4g}"))

    def substitute(self, formula: Any, k: int, keep: Sequence[Any] = ()) -> Any:
        symbols = unknowns_of(formula).difference(keep)
        return formula.xreplace({s: self.value(name_of(s), k) for s in symbols})

    def evaluate(self, formula: Any, k: int, keep: Sequence[Any] = ()) -> Any:
        """As `substitute`, with long decimals for fractions: sympy then tries no simplifying."""
        values = {s: self.value(name_of(s), k) for s in unknowns_of(formula).difference(keep)}
        return formula.xreplace({s: v if v.is_Integer else v.evalf(40) for s, v in values.items()})

    def _numbers(self, formula: Any) -> Any:
        if not isinstance(formula, sp.Expr) or formula.is_Rational or formula.is_Float:
            return complex(formula)
        formula = worked_out(formula)

        def at(k: int) -> complex:
            try:
                return complex(self.evaluate(formula, k).evalf(30, chop=True))
            except (TypeError, ValueError, ArithmeticError):
                return complex("nan")

        return [at(k) for k in range(self.count)]

    def of(self, array: np.ndarray) -> np.ndarray:
        """The values of `entries` as complex numbers, with the points along a new first axis."""
        values = np.empty((self.count, *array.shape), complex)
        if array.dtype != object:
            values[:] = array
            return values
        for index in np.ndindex(array.shape):
            values[:, *index] = self._numbers(array[index])
        return values

    def real(self, array: np.ndarray) -> np.ndarray:
        values = self.of(array)
        if not np.isfinite(values).all() or values.imag.any():
            raise Unreadable("Some of its entries are infinite, complex or not numbers.")
        return values.real

    def read(self, array: np.ndarray, tolerance: float) -> Reading:
        """The real values of `entries`, with the play that their decimals leave them."""
        values = self.real(array)
        play = np.zeros(values.shape)
        for index in np.ndindex(array.shape):
            entry, own = array[index], values[:, *index]
            if not isinstance(entry, sp.Expr) or entry.is_Number:
                play[:, *index] = last_place(own[0], tolerance)
                continue
            for decimal in entry.atoms(sp.Float):
                moved = entry.xreplace({decimal: decimal + last_place(float(decimal), tolerance)})
                play[:, *index] += abs(self._numbers(moved) - own)
        return Reading(values, play, names_in(array))

    def call(self, function: Any) -> np.ndarray:
        """The values of a Python function whose parameters are named as the symbols."""
        names = map(name_of, parameters_of(function))
        values = zip(*([self.value(name, k) for k in range(self.count)] for name in names))
        plain = [[int(v) if v.is_Integer else float(v) for v in point] for point in values]
        results = [entries(function(*point)) for point in plain or self.count * [[]]]
        return np.array([self.of(result)[k] for k, result in enumerate(results)])

    def describe(self, names: Any, k: int) -> str:
        return series(f"{shown(n)} = {float(self.value(n, k)):.4g}" for n in sorted(names))

    def strangers(self, used: set[str], expected: set[str]) -> str:
        """A sentence on the symbols of an answer that the exercise does not have, if any."""
        allowed = expected | set(self.ranges) | set(self.where)
        allowed |= {name for f in self.where.values() for name in map(name_of, unknowns_of(f))}
        extra = sorted(map(shown, used - allowed - ({"phi"} if "phase" in allowed else set())))
        remedy = "Use those of the statement." if expected else "Put in the numbers."
        remedy = "" if expected and all("[" in name for name in extra) else f" {remedy}"
        return f"The {counted('symbol', extra)} should not appear.{remedy}" if extra else ""

    def lacking(self, used: set[str], expected: set[str]) -> str:
        """A sentence on the symbols of the key that an answer does not have, if any."""

        def free(name: str) -> set[str]:
            if name in self.where:
                return set(map(name_of, unknowns_of(self.where[name])))
            return {"phase" if name == "phi" and "phase" in self.ranges else name}

        present = set().union(*map(free, used))
        absent = [name for name in sorted(expected) if not free(name) & present]
        if not absent:
            return ""
        return f"It has no {series(map(shown, absent), last='or')}. {_on_names(absent)}".strip()

    def on_symbols(self, used: set[str], expected: set[str]) -> str:
        return self.strangers(used, expected) or self.lacking(used, expected)
