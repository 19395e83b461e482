"""Turn any answer into numbers, by giving each of its symbols a value that depends on its name.

Two formulas that agree at several unrelated points are the same formula. This asks nothing of
sympy's simplifier, and is blind to the assumptions that a student's symbols were made with.
"""

from __future__ import annotations

import inspect
import random
import re
import unicodedata
from collections.abc import Mapping
from fractions import Fraction
from typing import Any

import numpy as np
import sympy as sp
from scipy import sparse
from sympy.core.function import AppliedUndef

from ..._checks import brief
from ._base import EXACT, Unreadable, counted, series

ALIASES = {"lam": "lambda", "lamda": "lambda", "lmbda": "lambda", "bet": "beta", "varphi": "phase"}
ALIASES |= {f"{delta}{axis}": f"d{axis}" for delta in ("Delta", "delta") for axis in "txyz"}
LETTERS = {"lambda": "λ", "phase": "φ", "nu": "ν", "beta": "β", "theta": "θ", "alpha": "α"}
LETTERS |= {"phasey": "phase_y"}
QUOTED = "This is text, which is never evaluated. Use numbers and sympy symbols, without quotes."


def name_of(symbol: Any) -> str:
    """The name by which a symbol is matched: the same for lam and λ, and for T_1_2 and T[1, 2]."""
    text = str(getattr(symbol, "name", symbol)).replace("φ", "phase")
    if isinstance(symbol, sp.Indexed) and not all(k.is_Integer for k in symbol.indices):
        return f"u{list(symbol.indices)}"

    def spelt(letter: re.Match[str]) -> str:
        words = unicodedata.name(letter[0], "?").split()
        return words[-1].capitalize() if "CAPITAL" in words else words[-1].lower()

    text = re.sub(r"[\W_]", "", re.sub("[Α-ω]", spelt, text))
    return ALIASES.get(text, text)


def expression(value: Any) -> sp.Expr:
    """One number or formula as a sympy expression. Of `Eq(name, formula)`, the formula."""
    if isinstance(value, str | bytes):
        raise Unreadable(QUOTED)
    if isinstance(value, sp.Equality) and isinstance(
        value.lhs, sp.Symbol | sp.Indexed | AppliedUndef | sp.Derivative
    ):
        value = value.rhs
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, int | float | complex | Fraction) and not isinstance(value, bool):
        value = sp.sympify(value, strict=True)
    if not isinstance(value, sp.Expr) or value.is_Matrix:
        raise Unreadable(f"A number or a sympy expression is expected, not {described(value)}.")
    return value


def described(value: Any) -> str:
    """A value in a message, without an address that would differ from run to run."""
    return f"a {type(value).__name__}" if " at 0x" in repr(value) else brief(value)


def entries(value: Any) -> np.ndarray:
    """A number, list, array or matrix as an array: of machine numbers, or else of expressions."""
    if sparse.issparse(value):
        value = value.toarray()
    if isinstance(value, np.ndarray) and value.dtype.kind in "iufc" and value.size:
        return np.asarray(value)
    if isinstance(value, np.ndarray | sp.MatrixBase | sp.NDimArray):
        value = value.tolist()
    if not isinstance(value, list | tuple | range | sp.Tuple):
        single = np.empty((), object)
        single[()] = expression(value)
        return single
    rows = [entries(item) for item in value]
    if not rows:
        raise Unreadable("The list is empty.")
    if len({row.shape for row in rows}) > 1:
        raise Unreadable("Its rows are not all of the same length.")
    return np.stack([row.astype(object) for row in rows])


def _formulas(array: np.ndarray) -> list[sp.Expr]:
    return [v for v in array.flat if isinstance(v, sp.Expr)] if array.dtype == object else []


def _unknowns(formula: sp.Expr) -> set[Any]:
    """Its symbols, where a grid value such as u[n, i] counts as one."""
    slots = {node: sp.Dummy() for node in formula.atoms(sp.Indexed)}
    return set(slots) | formula.xreplace(slots).free_symbols - set(slots.values())


def names_in(array: np.ndarray) -> set[str]:
    return {name_of(symbol) for formula in _formulas(array) for symbol in _unknowns(formula)}


def is_rounded(array: np.ndarray) -> bool:
    """Whether it has decimals in it, which may have been rounded."""
    floats = array.dtype.kind in "fc" or any(isinstance(v, float) for v in array.flat)
    return floats or any(formula.has(sp.Float) for formula in _formulas(array))


def _some_function(applied: Any) -> sp.Expr:
    """A smooth function with nothing special about it, to stand for one such as T(x, t)."""
    name = name_of(applied.func)
    chance = random.Random(name)
    terms = [
        sp.Rational(chance.randint(300, 900), 1000) * argument
        for argument in sorted(applied.args, key=name_of)
    ]
    return 2 + sp.sin(sum(terms) + sp.prod(terms) + sp.Rational(chance.randint(1, 999), 1000))


class Points:
    """`count` sets of values for all symbols. They are the same on every run and machine.

    ranges
        For a symbol, a tuple (low, high) or a list of values. The default is (0.3, 1.7).
    where
        Symbols that follow from others: `{lam: dt / dx**2}`.
    """

    def __init__(
        self,
        count: int,
        ranges: Mapping[Any, Any] | None = None,
        where: Mapping[Any, Any] | None = None,
    ) -> None:
        self.count = count
        self.ranges = {name_of(symbol): span for symbol, span in (ranges or {}).items()}
        self.where = {name_of(s): expression(formula) for s, formula in (where or {}).items()}

    def value(self, name: str, k: int) -> sp.Expr:
        if name in self.where:
            return self.substitute(self.where[name], k)
        if name == "phi" and "phase" in self.ranges:
            name = "phase"
        span = self.ranges.get(name, (0.3, 1.7))
        if not isinstance(span, tuple):
            return sp.Rational(Fraction(span[k % len(span)]).limit_denominator(10**12))
        # One value in each of `count` equal slices of the range, in an order of the name's own.
        chance = random.Random(name)
        order, offsets = zip(*[(chance.random(), chance.random()) for _ in range(self.count)])
        share = (int(np.argsort(order)[k]) + 0.1 + 0.8 * offsets[k]) / self.count
        return sp.Rational(Fraction(f"{span[0] + share * (span[1] - span[0]):.4g}"))

    def substitute(self, formula: Any, k: int, keep: str = "") -> Any:
        symbols = [s for s in _unknowns(formula) if name_of(s) != keep]
        return formula.xreplace({s: self.value(name_of(s), k) for s in symbols})

    def _numbers(self, formula: Any) -> Any:
        if not isinstance(formula, sp.Expr) or formula.is_Rational or formula.is_Float:
            return complex(formula)
        if formula.has(sp.Sum, sp.Product):
            raise Unreadable("A sum is not evaluated. Write its terms, or the general term asked.")
        if formula.has(AppliedUndef, sp.Derivative):
            formula = formula.replace(lambda e: isinstance(e, AppliedUndef), _some_function).doit()

        def at(k: int) -> complex:
            try:
                return complex(self.substitute(formula, k).evalf(30, chop=True))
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

    def call(self, function: Any) -> np.ndarray:
        """The values of a Python function whose parameters are named as the symbols."""
        names = arguments_of(function)
        values = [[self.value(name, k) for name in names] for k in range(self.count)]
        plain = [[int(v) if v.is_Integer else float(v) for v in point] for point in values]
        return np.array([self.of(entries(function(*point)))[0] for point in plain])

    def describe(self, names: Any, k: int) -> str:
        return series(f"{LETTERS.get(n, n)} = {float(self.value(n, k)):.4g}" for n in sorted(names))

    def strangers(self, used: set[str], expected: set[str]) -> str:
        """A sentence on the symbols of an answer that the exercise does not have, if any."""
        allowed = expected | set(self.ranges) | set(self.where)
        allowed |= {name for f in self.where.values() for name in map(name_of, f.free_symbols)}
        extra = sorted(used - allowed - ({"phi"} if "phase" in allowed else set()))
        remedy = "Use those of the statement." if allowed else "Put in the numbers."
        return f"The {counted('symbol', extra)} should not appear. {remedy}" if extra else ""


def arguments_of(function: Any) -> list[str]:
    parameters = inspect.signature(function).parameters.values()
    return [name_of(p.name) for p in parameters if p.default is p.empty]


def close(given: np.ndarray, key: np.ndarray, tolerance: float, slack: Any = 0) -> Any:
    """Where each value is within `tolerance` of the key's own size, or within `slack` of it."""
    allowed = np.maximum(tolerance * abs(key), slack) + EXACT * abs(key).max()
    return abs(given - key) <= allowed
