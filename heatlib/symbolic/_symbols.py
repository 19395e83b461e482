"""The symbols that schemes are written in, and exact sympy values from what people type."""

from __future__ import annotations

import math
import re
from fractions import Fraction
from functools import lru_cache
from typing import Any

import sympy as sp
from sympy.printing.latex import tex_greek_dictionary

from .._checks import brief

u = sp.IndexedBase("u")
n, i, j = sp.symbols("n i j", integer=True)
STEPS = dt, dx, dy, dz = sp.symbols("dt dx dy dz", positive=True)
COORDINATES = t, x, y, z = sp.symbols("t x y z", real=True)
PHASES = phase, phase_y, phase_z = sp.symbols("phase phase_y phase_z", real=True)
xi = sp.Symbol("xi")

# Teach sympy's LaTeX printer these names. A subclass of Symbol could print itself, but would not
# equal the reader's own Symbol("dx", positive=True), and `subs` would then silently miss it.
tex_greek_dictionary.update(
    phase=r"\varphi", lam=r"\lambda", dt=r"\Delta t", dx=r"\Delta x", dy=r"\Delta y", dz=r"\Delta z"
)

ROUND_OFF = 1e-13  # the relative error that a few operations on floats may have left


def looks_like_a_step(symbol: sp.Symbol) -> bool:
    """Whether it has a name such as h, h_1 or delta_x."""
    return bool(re.fullmatch(r"h_?[xyz\d]?|\\?([Dd]elta|Δ|D)[_ ]?[txyz]", symbol.name))


def _fraction(number: sp.Float) -> sp.Rational:
    """The fraction that a float stands for: 1/10 for 0.1, and 1/3 for 0.3333333333333333."""
    value = float(number)
    digits, tolerance = (11, ROUND_OFF) if number._prec > 24 else (6, 1e-7)  # or a float32
    for guess in (Fraction(value).limit_denominator(10_000), Fraction(f"{value:.{digits}g}")):
        if math.isclose(guess, value, rel_tol=tolerance):
            return sp.Rational(guess)
    return sp.Rational(Fraction(repr(value)))


def rounded(*exprs: sp.Expr) -> bool:
    """Whether a number has so many digits that it must come from a float such as 2**0.5."""
    return any(len(str(abs(r.p)).rstrip("0")) > 9 for r in sp.Tuple(*exprs).atoms(sp.Rational))


def magnitude(expr: sp.Expr) -> sp.Expr:
    """`expr`, expanded, with a plus sign on every term."""
    return sp.Add(*(abs(c) * term for term, c in sp.expand(expr).as_coefficients_dict().items()))


def round_off(total: sp.Expr, bound: sp.Expr) -> sp.Expr:
    """The terms of a sum that only round-off has left, given the sum of its parts' magnitudes."""
    sizes, found = sp.expand(bound).as_coefficients_dict(), sp.expand(total).as_coefficients_dict()
    return sp.Add(*(c * m for m, c in found.items() if abs(c) < 10 * ROUND_OFF * sizes.get(m, 0)))


def _with_fractions(expr: sp.Expr) -> sp.Expr:
    """Replace every float. If one is a simple multiple of another, as 4π is of π, it stays so."""
    found: dict[sp.Float, sp.Rational] = {}
    for number in sorted(expr.atoms(sp.Float), key=lambda f: (abs(f), f)):
        own = _fraction(number)
        for base in filter(rounded, found.values() if rounded(own) else ()):
            ratio = _fraction(number / base)
            if max(abs(ratio.p), ratio.q) <= 1000:
                own = ratio * base
                break
        found[number] = own
    return expr.xreplace(found)


def exact(argument: str, value: Any) -> sp.Expr:
    """`value` as a sympy expression with fractions for its floats. Strings are refused."""
    return _with_fractions(_expression(argument, value))


def _expression(argument: str, value: Any) -> sp.Expr:
    try:
        result = sp.sympify(value, strict=True)
    except sp.SympifyError:
        result = None
    if not isinstance(result, sp.Expr) or result.is_Matrix:
        raise TypeError(
            f"{argument}={brief(value)} is not a number or a sympy expression. "
            "Build it from sympy symbols, without quotes."
        )
    if result.has(sp.nan, sp.oo, -sp.oo, sp.zoo):
        raise ValueError(f"{argument}={brief(value)} is not finite. Look for a division by zero.")
    return result


def residual(argument: str, equation: Any) -> sp.Expr:
    """Left side minus right side of an `Eq`. An expression is taken to equal zero."""
    if isinstance(equation, bool | sp.logic.boolalg.BooleanAtom):
        raise TypeError(
            f"{argument}={equation} is not an equation. Write sp.Eq(left, right), with two "
            "different sides, and not left == right."
        )
    if isinstance(equation, sp.Equality):
        left, right = _with_fractions(sp.Tuple(*(_expression(argument, s) for s in equation.args)))
        return left - right
    return exact(argument, equation)


@lru_cache(maxsize=64)
def domain(symbol: sp.Symbol) -> sp.Set:
    """The real values that the sign assumptions of `symbol` allow."""
    low = 0 if symbol.is_nonnegative else -sp.oo
    high = 0 if symbol.is_nonpositive else sp.oo
    values = sp.Interval(low, high)
    return values - sp.FiniteSet(0) if symbol.is_zero is False else values
