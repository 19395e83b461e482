"""The exact values of a parameter for which every root has |ξ| ≤ 1 at every phase."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import sympy as sp

from . import _line, _region
from ._conditions import conditions
from ._growth import Principal
from ._positivity import Algebraic, UndecidedError
from ._symbols import domain
from ._textbook import solved
from ._weights import Weights, scaled, symbols_of, without_source


@dataclass(frozen=True, repr=False)
class Stability:
    """What `Scheme.stability` finds, as exact sets of values of `parameter`.

    In `range`, every root has |ξ| ≤ 1 at every phase. `repeated_roots` is the part of it where
    some phase has a double root with |ξ| = 1, so that a mode can still grow like n. `singular`
    holds the values left out only because, at some phase, the whole equation reads 0 = 0.

    If the scheme has terms of order Δt, as for u_t = u_xx + u, then `convergent` is where
    |ξ| ≤ 1 + C·Δt as the steps are refined. That is enough for a consistent scheme to converge.
    Otherwise it is `range`, and `remark` may say how to find out.

    >>> from heatlib.symbolic import Scheme, u, n, i
    >>> nu = sp.Symbol("nu", real=True)
    >>> Scheme(u[n + 1, i] - u[n - 1, i] + nu * (u[n, i + 1] - u[n, i - 1])).stability(nu)
    stable for nu in Interval(-1, 1); a repeated root on the unit circle for nu in {-1, 1}
    """

    parameter: sp.Symbol
    range: sp.Set
    repeated_roots: sp.Set
    singular: sp.Set
    convergent: sp.Set = None
    remark: str = ""

    def __post_init__(self) -> None:
        if self.convergent is None:
            object.__setattr__(self, "convergent", self.range)

    def _describe(self, show: Callable[[sp.Set], str]) -> str:
        parts = {
            "stable": self.range,
            "a repeated root on the unit circle": self.repeated_roots,
            "not solvable for the new level": self.singular,
        }
        found = [f"{text} for {show(part)}" for text, part in parts.items() if part != sp.EmptySet]
        if _may_be_empty(self.range):
            found[0] += ", if that is not empty"
        found += filter(None, [self.remark])
        if self.convergent in (self.range, sp.EmptySet):
            return "; ".join(["never stable"] * (self.range == sp.EmptySet) + found)
        growth = f"|ξ| ≤ 1 + C·Δt for {show(self.convergent)}, so there it converges, if consistent"
        return "; ".join(
            ["some mode always grows"] * (self.range == sp.EmptySet) + found + [growth]
        )

    def __repr__(self) -> str:
        return self._describe(lambda part: f"{self.parameter} in {_in_full(part, str, ' ≈ ')}")

    def _repr_markdown_(self) -> str:
        def show(part: sp.Set) -> str:
            return rf"${sp.latex(self.parameter)} \in {_in_full(part, sp.latex, APPROX)}$"

        return self._describe(show)


UNNAMED = (
    "but if the equation's own solution grows, it may still converge: to find out, write its steps "
    "as dt and dx, or name them in values"
)
APPROX = r" \approx "


def _may_be_empty(values: sp.Set) -> bool:
    """Whether it is an interval whose ends may pass each other, as 0 and Δt − 2 may."""
    if not values.is_Interval or not values.free_symbols:
        return False
    ends = values.end.args if isinstance(values.end, sp.Min) else [values.end]
    return not all(sp.numer(sp.together(e - values.start)).is_extended_nonnegative for e in ends)


def _in_full(values: sp.Set, show: Callable[[Any], str], nearly: str) -> str:
    """A set; and if it has a root such as √2, the same in decimals."""
    if values.free_symbols or not values.has(sp.Pow) or values.has(Algebraic):
        return show(values)
    ends = {
        end: sp.Float(float(f"{float(end):.6g}"), 6) for end in values.boundary if end.has(sp.Pow)
    }
    return show(values) + nearly + show(values.xreplace(ends))


@contextmanager
def explained(question: str, remedy: str) -> Iterator[None]:
    """Make a whole message of the reason for which algebra gives up."""
    try:
        yield
    except UndecidedError as reason:
        raise UndecidedError(f"{question} cannot be decided exactly: {reason}. {remedy}") from None


def _unit(weights: Weights, parameter: sp.Symbol) -> sp.Expr | None:
    """m such that the scheme depends on parameter/m alone, as Δx²/α is for Δt; if there is one."""
    unit = sp.S.One
    ratios = [w / weights[max(weights)] for w in weights.values()]
    for other in sp.ordered(symbols_of(weights) - {parameter}):
        slopes = [(other * r.diff(other), parameter * r.diff(parameter)) for r in ratios]
        powers = {sp.cancel(a / b) for a, b in slopes if sp.cancel(a) != 0 or sp.cancel(b) != 0}
        power = powers.pop() if len(powers) == 1 else sp.nan
        if not power.is_Rational or not other.is_positive:
            return None
        unit /= other**power
    return unit


def _pieces(weights: Weights, parameter: sp.Symbol) -> list[tuple[sp.Symbol, sp.Expr]]:
    """Each gives the parameter as a rising function of a symbol p, over the values of that."""
    if all(w.is_rational_function(parameter) for w in weights.values()):
        p = sp.Dummy(**parameter.assumptions0 | {"real": True})
        return [(p, p)]
    signs = (
        ["nonnegative", "nonpositive"] if parameter.is_zero is None else ["positive", "negative"]
    )
    halves = [(sp.Dummy(**{name: True}), sign) for name, sign in zip(signs, (1, -1))]
    return [(p, sign * p**2) for p, sign in halves if sign in domain(parameter)]  # for |ν| or √λ


def _alone(weights: Weights, parameter: sp.Symbol, unit: sp.Expr) -> list[sp.Set]:
    """The stable, repeated-root and singular values, where only parameter/unit matters."""
    others = dict.fromkeys(symbols_of(weights) - {parameter}, sp.S.One)
    weights = {node: w.xreplace(others) for node, w in weights.items()}
    sets = [sp.EmptySet] * 3
    for p, form in _pieces(weights, parameter):
        local = {node: w.subs(parameter, form) for node, w in weights.items()}
        for k, parts in enumerate(_line.solve(conditions(local, [p]))):
            for low, high, is_open in parts:
                ends = (sp.expand(form.subs(p, end)) * unit for end in (low, high))
                sets[k] |= sp.Interval(*ends, *is_open)
    return sets


class _Question:
    """For which values of `parameter` is this scheme stable?"""

    def __init__(self, weights: Weights, parameter: sp.Symbol) -> None:
        self.weights, self.parameter = scaled(without_source(weights)), parameter
        self.others = list(sp.ordered(symbols_of(self.weights) - {parameter}))
        self.unit = _unit(self.weights, parameter)

    def _explained(self) -> Any:
        fix = (
            f"Fix {', '.join(map(str, self.others))} with values={{...}}, or use"
            if self.others
            else "Use"
        )
        return explained(
            f"The stability range in {self.parameter}",
            f"{fix} amplification_at() to look at |ξ| for the values that you need.",
        )

    def _interval(self, *, simple_roots: bool = False) -> sp.Set:
        """The range in terms of the other symbols."""
        with self._explained():
            found = _region.condition(self.weights, [self.parameter], simple_roots=simple_roots)
        if (values := solved(found, self.parameter)) is not None:
            return values
        others = [s for s in self.others if found.has(s)]
        unsigned = [s for s in others if not s.is_positive]
        advice = ", or define it with positive=True" if unsigned else ""
        raise UndecidedError(
            f"The scheme is stable where {found}. That is no single range of {self.parameter}, "
            f"for all {', '.join(map(str, others))}. Ask for stable_region"
            f"({self.parameter}, {others[-1]}) instead. Fix {(unsigned or others)[-1]} with "
            f"values={{...}}{advice}, to have a range."
        )

    def range(self) -> sp.Set:
        return self._interval() if self.unit is None else self.sets()[0]

    def sets(self) -> list[sp.Set]:
        """The stable, repeated-root and singular values."""
        if self.unit is not None:
            with self._explained():
                return _alone(self.weights, self.parameter, self.unit)
        stable = self._interval()
        is_two_level = max(self.weights)[0] - min(self.weights)[0] == 1
        simple = stable if is_two_level else self._interval(simple_roots=True)
        if simple in (stable, sp.EmptySet):
            repeated = sp.EmptySet if simple == stable else stable
        elif simple.args[:2] == stable.args[:2]:
            ends = zip(stable.args[:2], stable.args[2:], simple.args[2:])
            repeated = sp.FiniteSet(*(end for end, was, now in ends if was != now))
        else:
            repeated = sp.Complement(stable, simple, evaluate=False)
        return [stable, repeated, sp.EmptySet]


def stable_range(weights: Weights, parameter: sp.Symbol) -> sp.Set:
    return _Question(weights, parameter).range()


def _convergent(part: Principal | None, parameter: sp.Symbol) -> sp.Set | None:
    """Where the scheme without its terms of order Δt is stable, if that can be said."""
    try:
        if part is None:
            return None
        if parameter not in symbols_of(part.weights):
            found = _region.condition(part.weights, simple_roots=not part.any_root)
            return domain(parameter) if found == sp.true else None
        stable, repeated, _ = _Question(part.weights, parameter).sets()
    except UndecidedError:
        return None
    found = stable if part.any_root else stable - repeated
    return None if found == sp.EmptySet else found


def stability(weights: Weights, parameter: sp.Symbol, part: Principal | None) -> Stability:
    """`part` is the scheme without its terms of order Δt, if it has any."""
    convergent = _convergent(part, parameter)
    try:
        stable, repeated, singular = _Question(weights, parameter).sets()
    except UndecidedError as error:
        if convergent is None:
            raise
        raise UndecidedError(
            f"{error} In any case |ξ| ≤ 1 + C·Δt for {parameter} in {convergent}, so there it "
            "converges, if consistent."
        ) from None
    if convergent is not None and not sp.Tuple(stable, convergent).free_symbols:
        convergent |= stable
    may_grow = part is None and sp.cancel(sum(without_source(weights).values())) != 0
    remark = UNNAMED if may_grow and stable == sp.EmptySet else ""
    return Stability(parameter, stable, repeated, singular, convergent, remark)
