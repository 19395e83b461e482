"""The exact values of a parameter for which every root has |ξ| ≤ 1 at every phase.

The roots of aξ + b lie in the closed unit disc if and only if |a|² − |b|² ≥ 0. Those of
aξ² + bξ + c do if and only if (Schur and Cohn)

    A = |a|² − |c|² ≥ 0,    4|a|² − |b|² ≥ 0,    A² − |āb − cb̄|² ≥ 0,

and they are then a double root on the circle exactly where the second is 0. In both cases a must
not be 0. Each condition is a polynomial in the parameter and in cos φ, which `_positivity` decides.
"""

from __future__ import annotations

import itertools
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Any

import sympy as sp

from . import _positivity as algebra
from ._positivity import Box, Root, UndecidedError
from ._symbols import domain, magnitude, round_off, rounded
from ._weights import Weights, by_level, scaled, symbols_of, without_fractions, without_source

_P = sp.Dummy("p")
_V = sp.Dummy("v"), sp.Dummy("w")


@dataclass(frozen=True, repr=False)
class Stability:
    """What `Scheme.stability` finds, as exact sets of values of `parameter`.

    In `range`, every root has |ξ| ≤ 1 at every phase. `repeated_roots` is the part of it where
    some phase has a double root with |ξ| = 1, so that a mode can still grow like n. `singular`
    holds the values left out only because, at some phase, the whole equation reads 0 = 0.

    >>> from heatlib.symbolic import Scheme, u, n, i
    >>> nu = sp.Symbol("nu", real=True)
    >>> Scheme(u[n + 1, i] - u[n - 1, i] + nu * (u[n, i + 1] - u[n, i - 1])).stability(nu)
    stable for nu in Interval(-1, 1); a repeated root on the unit circle for nu in {-1, 1}
    """

    parameter: sp.Symbol
    range: sp.Set
    repeated_roots: sp.Set
    singular: sp.Set

    def _describe(self, show: Callable[[sp.Set], str]) -> str:
        parts = {
            "stable": self.range,
            "a repeated root on the unit circle": self.repeated_roots,
            "not solvable for the new level": self.singular,
        }
        found = [f"{text} for {show(part)}" for text, part in parts.items() if part != sp.EmptySet]
        return "; ".join(["never stable"] * (self.range == sp.EmptySet) + found)

    def __repr__(self) -> str:
        return self._describe(lambda part: f"{self.parameter} in {part}")

    def _repr_markdown_(self) -> str:
        return self._describe(lambda part: rf"${sp.latex(self.parameter)} \in {sp.latex(part)}$")


def stability(weights: Weights, parameter: sp.Symbol) -> Stability:
    """Reduce the scheme to weights that are polynomials in one number, and solve for that."""
    weights = scaled(without_source(weights))
    others = symbols_of(weights) - {parameter}
    unit = _unit(weights, parameter, others)
    weights = {node: w.xreplace(dict.fromkeys(others, sp.S.One)) for node, w in weights.items()}
    # Each piece gives the parameter as a rising function of p, over some values of p.
    pieces: list[tuple[sp.Expr, sp.Set]] = [(_P, domain(parameter))]
    if not all(w.is_rational_function(parameter) for w in weights.values()):  # |ν| or √λ
        pieces = [(_P**2, sp.Interval(0, sp.oo)), (-(_P**2), sp.Interval(-sp.oo, 0))]
        pieces = [(form, half & domain(parameter)) for form, half in pieces]
    sets = [sp.EmptySet] * 3
    try:
        for form, allowed in pieces:
            if allowed.measure == 0:
                continue
            p = sp.Dummy(**{"nonnegative" if allowed.sup > 0 else "nonpositive": True})
            local = {k: w.subs(parameter, form.subs(_P, p)).subs(p, _P) for k, w in weights.items()}
            for k, parts in enumerate(_solve(local, allowed)):
                for low, high, is_open in parts:
                    ends = (sp.expand(form.subs(_P, end)) * unit for end in (low, high))
                    sets[k] |= sp.Interval(*ends, *is_open)
    except UndecidedError as reason:
        raise UndecidedError(
            f"The stability range in {parameter} cannot be decided exactly: {reason}. "
            "Use amplification_at() to look at |ξ| for the values that you need."
        ) from None
    return Stability(parameter, *sets)


def _unit(weights: Weights, parameter: sp.Symbol, others: set[sp.Symbol]) -> sp.Expr:
    """m such that the scheme depends on parameter/m alone, as Δx²/α is for Δt."""
    unit = sp.S.One
    ratios = [w / weights[max(weights)] for w in weights.values()]
    for other in sp.ordered(others):
        slopes = [(other * r.diff(other), parameter * r.diff(parameter)) for r in ratios]
        powers = {sp.simplify(a / b) for a, b in slopes if sp.cancel(a) != 0 or sp.cancel(b) != 0}
        power = powers.pop() if len(powers) == 1 else sp.nan
        if not power.is_Rational or not other.is_positive:
            advice = ", or define it with positive=True" if power.is_Rational else ""
            raise UndecidedError(
                f"The stability range in {parameter} also depends on "
                f"{', '.join(sorted(map(str, others)))}. Fix {other} with values={{...}}{advice}."
            )
        unit /= other**power
    return unit


def _conditions(weights: Weights) -> tuple[list[tuple[sp.Poly, sp.Poly]], Box]:
    """|a|², then the conditions above, each as a numerator and a positive denominator."""
    try:
        ring, *_ = sp.ring([*sp.symbols("z:4", cls=sp.Dummy), _P], sp.ZZ)  # e^(±iφ), e^(±iφ_y)
        levels = [
            {(*node, 0)[:2]: ring(w) for node, w in level.items()}
            for level in by_level(without_fractions(weights))
        ]
    except (ValueError, sp.polys.polyerrors.BasePolynomialError):
        raise UndecidedError(
            "its weights are not ratios of polynomials with rational coefficients"
        ) from None

    def total(level: Weights, sign: int) -> Any:
        powers = {k: (*(max(s * sign * m, 0) for m in k for s in (1, -1)), 0) for k in level}
        return sum((w.mul_monom(powers[k]) for k, w in level.items()), ring.zero)

    (a, a_), (b, b_), *rest = [(total(level, 1), total(level, -1)) for level in levels]
    products = [a * a_, a * a_ - b * b_]
    for c, c_ in rest:
        A = a * a_ - c * c_
        products[1:] = [4 * a * a_ - b * b_, A, A**2 - (a_ * b - c * b_) * (a * b_ - c_ * b)]

    series = []  # of each product: {(k, l): coefficient of exp(i(kφ + lφ_y))}
    for product in products:
        terms: dict[tuple[int, int], Any] = defaultdict(int)
        for (k, k_, l, l_, power), coefficient in product.items():
            terms[k - k_, l - l_] += coefficient * _P**power
        series.append({node: w for node, w in terms.items() if w != 0})
    if rounded(*weights.values()):
        _require_clear_long_waves(series[-1])
    # Cosines serve unless there is a term in sin φ·sin φ_y. Then tan(φ/2) does.
    even = all(terms.get((-k, l)) == w for terms in series for (k, l), w in terms.items())
    gens = (*_V[: len(max(weights)) - 1], _P)
    return [_polynomial(terms, gens, even) for terms in series], (-1, 1) if even else ()


def _require_clear_long_waves(terms: dict[tuple[int, int], Any]) -> None:
    """In Lax–Wendroff the terms in φ² cancel. If floats spoil that, |ξ| > 1 at every step size."""
    for along_x, along_y in [(1, 0), (0, 1), (1, 1), (1, -1)]:
        parts = [w * (k * along_x + l * along_y) ** 2 for (k, l), w in terms.items()]
        if round_off(sp.Add(*parts), sp.Add(*map(magnitude, parts))) != 0:
            raise UndecidedError(
                "it hinges on the round-off in its floats (write the scheme with symbols, and "
                "give each number once, in values)"
            )


def _polynomial(terms: Any, gens: tuple[sp.Symbol, ...], even: bool) -> tuple[sp.Poly, sp.Poly]:
    reach = [max((abs(node[axis]) for node in terms), default=0) for axis in (0, 1)]

    def mode(node: tuple[int, int]) -> sp.Poly:
        if even:
            return sp.Poly(sp.prod(sp.chebyshevt(abs(k), v) for k, v in zip(node, _V)), *gens)
        parts = [
            (1 + sp.I * v) ** (d + k) * (1 - sp.I * v) ** (d - k)
            for k, v, d in zip(node, _V, reach)
        ]
        return sp.Poly(sp.expand(sp.prod(parts)).coeff(sp.I, 0), *gens)

    top = sum((mode(node) * sp.Poly(w, *gens) for node, w in terms.items()), sp.Poly(0, *gens))
    return top, mode((0, 0))


def _solve(weights: Weights, allowed: sp.Set) -> list[list[tuple[Any, Any, tuple[bool, bool]]]]:
    """The stable, repeated-root and singular values of p, each as a list of intervals."""
    (leading, *rest), box = _conditions(weights)
    conditions = [poly for poly, _ in rest]
    strict = [leading, rest[0]] if len(rest) > 1 else [leading]

    def limits(polys: list[sp.Poly]) -> list[sp.Poly]:
        return [f for poly in polys for f in algebra.cuts(algebra.sign_changers(poly), box)]

    def possible(p: Root) -> bool:
        return all(p.sign_of(f) >= 0 for f in glimpses) and all(
            algebra.never_negative(line, p, box) for line in lines
        )

    # A few phases, or in 2D a few lines of them, may already rule out all but single points.
    glimpses = [f for poly in conditions for f in algebra.probes(poly)[:3]]
    lines = [line for poly in conditions for line in algebra.diagonals(poly)]
    roots, cells = _cells(algebra.factors(glimpses) + limits(lines), allowed)
    exhaustive = any(p and possible(p) for p in cells[::2])
    if exhaustive:  # they do not: eliminate the phase
        delicate = [f for poly, _ in strict for f in algebra.cuts(algebra.factors([poly]), box)]
        roots, cells = _cells(limits(conditions) + delicate, allowed)

    @cache
    def meets(poly: sp.Poly, k: int) -> bool:
        p = cells[k]
        if p is None or not (exhaustive or possible(p)):
            return False
        # An inequality ≥ that holds on an interval holds at its ends.
        beside = exhaustive and k % 2 and (meets(poly, k - 1) or meets(poly, k + 1))
        return beside or algebra.never_negative(poly, p, box)

    def vanishes(f: tuple[sp.Poly, sp.Poly], k: int) -> bool:
        p = cells[k]
        if (
            p
            and exhaustive
            and p.low != p.high
            and p.poly not in delicate
            and holds[k - 1] | holds[k + 1]
        ):
            p = cells[k - 1 if holds[k - 1] else k + 1]  # f does not change here: use a fraction
        return p is not None and algebra.touches_zero(*f, p, box)

    holds = [all(meets(poly, k) for poly in conditions) for k in range(len(cells))]
    singular, *double = ([ok and vanishes(f, k) for k, ok in enumerate(holds)] for f in strict)
    stable = [ok and not bad for ok, bad in zip(holds, singular)]
    repeated = [ok and twice for flags in double for ok, twice in zip(stable, flags)]
    return [_intervals(flags, roots) for flags in (stable, repeated, singular)]


def _cells(polys: list[sp.Poly], allowed: sp.Set) -> tuple[list[Root], list[Root | None]]:
    """The roots, and one point for each gap, root, gap, …, gap: None if it is not allowed."""
    identity = sp.Poly(_P)
    roots = algebra.real_roots(dict.fromkeys([identity, *polys]))
    gaps = [Root.at(sample, _P) for sample in algebra.between(roots)]
    points = [*itertools.chain(*zip(gaps, roots)), gaps[-1]]
    return roots, [p if p.sign_of(identity) in allowed else None for p in points]


def _intervals(flags: list[bool], roots: list[Root]) -> list[tuple[Any, Any, tuple[bool, bool]]]:
    found = []
    for flag, run in itertools.groupby(range(len(flags)), key=flags.__getitem__):
        if flag:
            members = list(run)
            first, last = members[0], members[-1]
            low = roots[(first - 1) // 2].value() if first else -sp.oo
            high = roots[last // 2].value() if last < len(flags) - 1 else sp.oo
            found.append((low, high, (first % 2 == 0, last % 2 == 0)))
    return found
