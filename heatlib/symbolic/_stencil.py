"""Finite-difference formulas from Taylor series."""

from __future__ import annotations

import itertools
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
import sympy as sp

from .._checks import brief, count, is_sympy, number, numbers
from ._molecule import molecule
from ._symbols import ROUND_OFF, dt, dx, dy, exact, looks_like_a_step, rounded, x
from ._weights import matched

_f = sp.Function("f")
_STEPS = {"n": dt, "t": dt, "j": dy, "y": dy}
_IN_STEPS = "offsets={} holds {}. Count them in steps from the node itself, as in [-1, 0, 1]."


@dataclass(frozen=True, repr=False)
class Stencil:
    """The formula Σ wₖ f(x + sₖΔx) / Δxᵈ = f⁽ᵈ⁾(x) + C·Δxᵖ·f⁽ᵈ⁺ᵖ⁾(x) + …, from `stencil`.

    It holds d as `derivative`, the sₖ as `offsets`, the wₖ as `weights`, p as `order` and C as
    `error_coefficient`.

    >>> stencil(1, [0, 1])
    Stencil(derivative=1, offsets=(0, 1), weights=(-1, 1), order=1)
    """

    derivative: int
    offsets: tuple[sp.Expr, ...]
    weights: tuple[sp.Expr, ...]
    order: int
    error_coefficient: sp.Expr

    def _lengths(self) -> set[sp.Symbol]:
        """The symbols that make the offsets lengths, as h does in [-h, 0, h]."""
        first, *others = [s for s in self.offsets if s != 0]
        if others and all((s / first).is_number for s in others):
            return set(first.free_symbols)
        if any(s.is_number for s in [first, *others]):
            return set()
        return set(filter(looks_like_a_step, sp.Tuple(*self.offsets).free_symbols))

    def _require_counted_in_steps(self) -> None:
        if lengths := self._lengths():
            raise ValueError(_IN_STEPS.format(brief(self.offsets), min(map(str, lengths))))

    @property
    def leading_error(self) -> sp.Expr:
        """C·Δxᵖ·f⁽ᵈ⁺ᵖ⁾(x): the first term of the formula minus the true derivative."""
        self._require_counted_in_steps()
        higher = _f(x).diff(x, self.derivative + self.order)
        return self.error_coefficient * dx**self.order * higher

    def apply(self, function: Any, at: Any = 0, step: Any = None) -> Any:
        """The formula for a Python or sympy `function`, at the point `at`.

        With a grid value such as `u[n, i]`, `at` is the index to shift. `step` is by default `dt`
        along n or t, `dy` along j or y, and otherwise `dx`.

        >>> from heatlib.symbolic import u, n, i
        >>> stencil(1, [0, 1]).apply(u[n, i], i)
        (u[n, i + 1] - u[n, i])/dx
        >>> stencil(2, [-1, 0, 1]).apply(lambda x: x**3, at=2.0, step=0.5)
        12.0
        """
        terms: list[Any] = [(w, s) for w, s in zip(self.weights, self.offsets) if w != 0]
        if step is None:
            self._require_counted_in_steps()
        step = _STEPS.get(str(at), dx) if step is None else step
        if np.any(step == 0):
            raise ValueError(f"step={brief(step)} divides by zero. Give a step that is not 0.")
        if not callable(function):
            value = exact("function", function)
            if not (isinstance(at, sp.Symbol) and (value := matched(value, [at])).has(at)):
                raise ValueError(f"at={at!r} is not a symbol of {value}. Name the one to shift.")
            shift = 1 if any(g.has(at) for g in value.atoms(sp.Indexed)) else step
            samples = [w * value.subs(at, at + s * shift) for w, s in terms]
        else:
            if isinstance(function, np.ufunc) or not (is_sympy(at) or is_sympy(step)):
                at, step = (
                    v if np.isscalar(v) else numbers(k, v) for k, v in [("at", at), ("step", step)]
                )
                terms = [(number("weights", w), number("offsets", s)) for w, s in terms]
            samples = [w * function(at + s * step) for w, s in terms]
        return sum(samples) / step**self.derivative

    def plot(self, ax: Any = None, *, title: str | None = None) -> Any:
        """Draw the molecule: each node with its weight. Returns the matplotlib axes."""
        return molecule(dict(zip(self.offsets, self.weights)), ax, title=title)

    def __repr__(self) -> str:
        return (
            f"Stencil(derivative={self.derivative}, offsets={self.offsets}, "
            f"weights={self.weights}, order={self.order})"
        )

    def _repr_latex_(self) -> str | None:
        if self._lengths():
            return None  # Its formula would have both their step and Δx.
        scale = sp.lcm([sp.denom(w) for w in self.weights])
        terms = [
            sp.factor(scale * w) * sp.Symbol(f"f_{{{sp.latex(sp.Symbol('i') + s)}}}")
            for w, s in zip(self.weights, self.offsets)
            if w != 0
        ]
        top = sp.latex(sp.Add(*terms, evaluate=False), order="none")
        bottom = sp.latex(scale * dx**self.derivative)
        true, higher = (
            sp.Symbol("f" + "'" * d + "(x)" if d < 4 else f"f^{{({d})}}(x)")
            for d in (self.derivative, self.derivative + self.order)
        )
        size = self.error_coefficient * dx**self.order
        sign, size = ("-", -size) if size.could_extract_minus_sign() else ("+", size)
        error = rf"{sign} {sp.latex(size)}\, {higher}"
        return rf"$\displaystyle \frac{{{top}}}{{{bottom}}} = {true} {error} + \dots$"


def stencil(derivative: int, offsets: Iterable[Any]) -> Stencil:
    """The most accurate formula for a derivative at x from the values at x + offset·Δx.

    The weights solve Σ wₖ sₖᵐ/m! = 1 for m = `derivative`, and 0 for every other m below the
    number of offsets. Offsets may be uneven, fractional or symbolic. Derivative 0 interpolates.

    >>> centred = stencil(derivative=2, offsets=[-1, 0, 1])
    >>> centred.weights, centred.order, centred.leading_error
    ((1, -2, 1), 2, dx**2*Derivative(f(x), (x, 4))/12)
    >>> stencil(1, [0, 0.5, 1.5]).weights
    (-8/3, 3, -1/3)
    """
    d = count("derivative", derivative, least=0)
    if isinstance(offsets, str) or not isinstance(offsets, Iterable):
        raise TypeError(f"offsets={offsets!r} is not a list. Give one such as [-1, 0, 1].")
    points = tuple(exact("offsets", s) for s in offsets)
    if named := {str(s) for s in sp.Tuple(*points).free_symbols} & {"dt", "dx", "dy", "i", "j"}:
        raise ValueError(_IN_STEPS.format(brief(points), min(named)))
    if all(s.is_Rational for s in points):  # np.arange(-0.3, 0.4, 0.1) has 6e-17 for its 0
        noise = ROUND_OFF / 100 * max(map(abs, points), default=0)
        points = tuple(sp.S.Zero if abs(s) < noise and rounded(s) else s for s in points)
    if any(s.is_real is False for s in points):
        raise ValueError(f"offsets={brief(points)} are not all real. Give real positions.")
    if any(sp.expand(a - b) == 0 for a, b in itertools.combinations(points, 2)):
        raise ValueError(f"offsets={brief(points)} holds a point twice. Give each point once.")
    if len(points) <= d:
        raise ValueError(
            f"offsets={brief(points)} is too short for derivative={d}. Give {d + 1} or more points."
        )
    if d == 0 and 0 in points:
        raise ValueError(
            f"derivative=0 with offsets={brief(points)} has nothing to interpolate. Leave out 0."
        )
    weights = tuple(sp.factor(w) for w in sp.finite_diff_weights(d, points, 0)[d][-1])
    for m in itertools.count(len(points)):  # the first Taylor term that the weights do not cancel
        moment = sp.simplify(sum(w * s**m for w, s in zip(weights, points)))
        if moment != 0:
            break
    return Stencil(d, points, weights, m - d, sp.factor(moment / sp.factorial(m)))
