"""The inequalities which say that every root ξ lies in the closed unit disc.

The roots of aξ + b do if and only if |a|² − |b|² ≥ 0. Those of aξ² + bξ + c do if and only if

    A = |a|² − |c|² ≥ 0,    A² − |āb − cb̄|² ≥ 0,    4|a|² − |b|² ≥ 0.

In general (Schur and Cohn), a Hermitian matrix made of the coefficients must have no negative
eigenvalue, and the roots of the derivative must lie in the disc too. There is then a double root on
the circle exactly where the derivative's matrix is singular. In all cases a must not be 0.

Each condition is a polynomial in the parameters and in v = cos φ, or else v = tan(φ/2).
"""

from __future__ import annotations

import itertools
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import sympy as sp
from sympy.polys.matrices import DomainMatrix

from ._positivity import Box, UndecidedError, factorise
from ._symbols import magnitude, round_off, rounded
from ._weights import Weights, by_level, without_fractions

V = sp.symbols("v:3", real=True, cls=sp.Dummy)
MOST_LEVELS = 7
Series = dict[tuple[int, ...], sp.Expr]  # {(k, l): coefficient of exp(i(kφ + lφ_y))}
Ratio = tuple[sp.Poly, sp.Poly]  # a numerator, and a positive denominator


@dataclass(frozen=True)
class Conditions:
    """Polynomials in the v, which lie in `box`, and then the `parameters`.

    inequalities
        Each must be ≥ 0 at every phase.
    leading, double
        Neither is negative there. The first is |a|², and the second is 0 at a repeated root.
    """

    parameters: tuple[sp.Symbol, ...]
    box: Box
    inequalities: list[sp.Poly]
    leading: Ratio
    double: Ratio


def _minors(coefficients: Sequence[Any], conjugates: Sequence[Any], ring: Any) -> list[Any]:
    """The sums of the principal minors of each size, of Schur and Cohn's matrix."""
    a, a_, size = coefficients, conjugates, len(coefficients) - 1

    def entry(j: int, k: int) -> Any:
        pairs = ((j - m, k - m) for m in range(min(j, k) + 1))
        return sum((a_[p] * a[q] - a[size - p] * a_[size - q] for p, q in pairs), ring.zero)

    rows = [[entry(j, k) for k in range(size)] for j in range(size)]
    signed = DomainMatrix(rows, (size, size), ring.to_domain()).charpoly()
    return [(-1) ** order * c for order, c in enumerate(signed)][1:]


def _all_series(weights: Weights, parameters: Sequence[sp.Symbol]) -> list[list[Series]]:
    """[|a|²], then the minors of the polynomial, of its derivative, and so on."""
    size, rows = len(max(weights)) - 1, by_level(without_fractions(weights))
    if len(rows) > MOST_LEVELS:
        raise UndecidedError(f"it has more than {MOST_LEVELS} time levels")
    ring, *_ = sp.ring([*sp.symbols(f"z:{size}", cls=sp.Dummy), *parameters], sp.ZZ)  # z = e^(iφ)
    reach = max(abs(k) for row in rows for node in row for k in node)  # z^reach clears each 1/z

    def total(row: Weights, sign: int) -> Any:
        powers = {node: (*(reach + sign * k for k in node), *[0] * len(parameters)) for node in row}
        try:
            return sum((ring(w).mul_monom(powers[node]) for node, w in row.items()), ring.zero)
        except (ValueError, sp.polys.polyerrors.BasePolynomialError):
            raise UndecidedError(
                "its weights are not ratios of polynomials with rational coefficients (give a "
                "number such as √2 as a float)"
            ) from None

    def series(product: Any, order: int) -> Series:
        terms = defaultdict(list)
        for powers, coefficient in product.items():
            node = tuple(k - 2 * order * reach for k in powers[:size])
            terms[node].append(coefficient * sp.prod(map(pow, parameters, powers[size:])))
        return {node: sp.Add(*parts) for node, parts in terms.items()}

    a, a_ = ([total(row, sign) for row in rows] for sign in (1, -1))
    found = [[series(a[0] * a_[0], 1)]]
    while len(a) > 1:
        found.append([series(m, order) for order, m in enumerate(_minors(a, a_, ring), start=1)])
        a, a_ = ([(len(p) - 1 - k) * c for k, c in enumerate(p[:-1])] for p in (a, a_))
    return found


def _require_clear_long_waves(terms: Series, size: int) -> None:
    """In Lax–Wendroff the terms in φ² cancel. If floats spoil that, |ξ| > 1 at every step size."""
    for direction in itertools.product((0, 1, -1), repeat=size):
        parts = [w * sum(map(sp.Mul, node, direction)) ** 2 for node, w in terms.items()]
        if round_off(sp.Add(*parts), sp.Add(*map(magnitude, parts))) != 0:
            raise UndecidedError(
                "it hinges on the round-off in its floats (write the scheme with symbols, and "
                "give each number once, in values)"
            )


def is_even(terms: Series) -> bool:
    """Whether it is the same with any one phase reversed, so that cosines serve."""
    images = ((node, (*node[:n], -k, *node[n + 1 :])) for node in terms for n, k in enumerate(node))
    return all(terms[node] == terms.get(image) for node, image in images)


def _ratio(terms: Series, gens: tuple[sp.Symbol, ...], size: int, even: bool) -> Ratio:
    reach = [max((abs(node[axis]) for node in terms), default=0) for axis in range(size)]

    def mode(node: tuple[int, ...]) -> sp.Poly:
        if even:
            return sp.Poly(sp.prod(sp.chebyshevt(abs(k), v) for k, v in zip(node, V)), *gens)
        parts = [
            (1 + sp.I * v) ** (d + k) * (1 - sp.I * v) ** (d - k) for k, v, d in zip(node, V, reach)
        ]
        return sp.Poly(sp.expand(sp.prod(parts)).coeff(sp.I, 0), *gens)

    top = sum((mode(node) * sp.Poly(w, *gens) for node, w in terms.items()), sp.Poly(0, *gens))
    return top, mode((0,) * size)


def corner_form(poly: sp.Poly, box: Box) -> dict[tuple[int, ...], sp.Expr]:
    """Its coefficients as a sum of (1 + v)ᵏ(1 − v)ᵈ⁻ᵏ, none of which is negative in the box.

    If v has no bounds, they are those of its powers.
    """
    phases = [v for v in poly.gens if v in V]
    for v in phases if box else []:
        rest = [gen for gen in poly.gens if gen != v]
        along, degree = poly.reorder(v, *rest), max(poly.degree(v), 0)
        total = sp.Poly(0, v, *rest)
        for (power,), part in along.eject(*rest).terms():
            scale = sp.Poly((v - 1) ** power * (v + 1) ** (degree - power), v, *rest)
            total += scale * sp.Poly(part, v, *rest)
        poly = total.reorder(*poly.gens)
    found: dict[tuple[int, ...], sp.Expr] = defaultdict(int)
    for powers, c in poly.terms():
        size = len(phases)
        found[powers[:size]] += c * sp.prod(map(pow, poly.gens[size:], powers[size:]))
    return found


def plain_sign(poly: sp.Poly, box: Box) -> int:
    """±1 if its terms show that it has that sign, but for a few phases; else 0."""
    form = corner_form(poly, box)
    if box or not any(k % 2 for powers in form for k in powers):
        for sign in (1, -1):
            parts = [sign * term for c in form.values() for term in sp.Add.make_args(c)]
            if all(part.is_nonnegative for part in parts) and any(p.is_positive for p in parts):
                return sign
    return 0


def is_plainly_positive(ratio: Ratio, box: Box) -> bool:
    """Whether its terms show that it is not 0 at any phase, given that it is not negative."""
    if not box or ratio[0].is_zero:
        return bool(ratio[1].is_ground and ratio[0].as_expr().is_positive)
    for factor, _ in factorise(ratio[0]):
        sign, form = plain_sign(factor, box), corner_form(factor, box)
        ends = [(0, degree) for degree in factor.degree_list()[: len(next(iter(form)))]]
        if not all((sign * form.get(k, sp.S.Zero)).is_positive for k in itertools.product(*ends)):
            return False
    return True


def _essential(poly: sp.Poly, box: Box) -> sp.Poly:
    """Without the factors that cannot change its sign."""
    if poly.is_zero:
        return poly + 1
    kept = poly.one * sp.sign(poly.LC())
    for factor, power in factorise(poly):
        sign = plain_sign(factor, box)
        kept *= sign**power if sign else factor ** (2 - power % 2)
    return kept


def conditions(weights: Weights, parameters: Sequence[sp.Symbol]) -> Conditions:
    """They hold for the values of the parameters that those symbols' signs allow."""
    size, groups = len(max(weights)) - 1, _all_series(weights, parameters)
    if rounded(*weights.values()):
        _require_clear_long_waves(groups[1][-1], size)
    even = all(is_even(terms) for group in groups for terms in group)
    gens, box = (*V[:size], *parameters), (-1, 1) if even else ()
    (leading,), *minors = ([_ratio(terms, gens, size, even) for terms in g] for g in groups)
    inequalities = [_essential(top, box) for group in minors for top, _ in group]
    one = (leading[0].one, leading[0].one)
    strict = [leading, minors[1][-1] if minors[1:] else one]
    leading, double = (one if is_plainly_positive(ratio, box) else ratio for ratio in strict)
    needed = [poly for poly in dict.fromkeys(inequalities) if not poly.is_one]
    return Conditions(tuple(parameters), box, needed, leading, double)
