"""The symbols that schemes are written in, and exact sympy values from what people type."""

from __future__ import annotations

import math
from fractions import Fraction
from typing import Any

import sympy as sp
from sympy.printing.latex import tex_greek_dictionary

from .._checks import brief

u = sp.IndexedBase("u")
n, i, j = sp.symbols("n i j", integer=True)
dt, dx, dy = sp.symbols("dt dx dy", positive=True)
t, x, y, phase, phase_y = sp.symbols("t x y phase phase_y", real=True)
xi = sp.Symbol("xi")

# Teach sympy's LaTeX printer these names. A subclass of Symbol could print itself, but would not
# equal the reader's own Symbol("dx", positive=True), and `subs` would then silently miss it.
tex_greek_dictionary.update(
    phase=r"\varphi", lam=r"\lambda", dt=r"\Delta t", dx=r"\Delta x", dy=r"\Delta y"
)

ROUND_OFF = 1e-13  # the relative error that a few operations on floats may have left


def _fraction(value: float) -> sp.Rational:
    """The fraction that a float stands for: 1/10 for 0.1, and 1/3 for 0.3333333333333333."""
    for guess in (Fraction(value).limit_denominator(10_000), Fraction(f"{value:.11g}")):
        if math.isclose(guess, value, rel_tol=ROUND_OFF):
            return sp.Rational(guess)
    return sp.Rational(Fraction(repr(value)))


def exact(argument: str, value: Any) -> sp.Expr:
    """`value` as a sympy expression with fractions for its floats. Strings are refused."""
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
    return result.xreplace({f: _fraction(float(f)) for f in result.atoms(sp.Float)})


def residual(argument: str, equation: Any) -> sp.Expr:
    """Left side minus right side of an `Eq`. An expression is taken to equal zero."""
    if isinstance(equation, bool | sp.logic.boolalg.BooleanAtom):
        raise TypeError(
            f"{argument}={equation} is not an equation. Write sp.Eq(left, right), with two "
            "different sides, and not left == right."
        )
    if isinstance(equation, sp.Equality):
        return exact(argument, equation.lhs) - exact(argument, equation.rhs)
    return exact(argument, equation)


def domain(symbol: sp.Symbol) -> sp.Set:
    """The real values that the sign assumptions of `symbol` allow."""
    low = 0 if symbol.is_nonnegative else -sp.oo
    high = 0 if symbol.is_nonpositive else sp.oo
    values = sp.Interval(low, high)
    return values - sp.FiniteSet(0) if symbol.is_zero is False else values
