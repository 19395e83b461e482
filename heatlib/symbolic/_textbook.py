"""Write a stability condition as a textbook would, and solve it for one symbol."""

from __future__ import annotations

import itertools
from collections.abc import Mapping

import sympy as sp

from ._symbols import domain


def _factored(expr: sp.Expr) -> sp.Expr:
    """As a product, unless that is longer, and with no minus in front: 2λ(1 − 2θ)."""
    number, factors = sp.factor_terms(expr).as_coeff_mul()
    if number < 0 and (sums := [f for f in factors if f.is_Add]):
        number, factors = -number, tuple(-f if f is sums[0] else f for f in factors)
    product = sp.Mul(number, *factors)
    return product if sp.count_ops(product) <= sp.count_ops(expr) + 1 else expr


def _arranged(relation: sp.Rel, meanings: Mapping[sp.Symbol, sp.Expr]) -> sp.Basic:
    """With what is small on the left: c² ≤ 2d, or λx + λy ≤ 1/2."""
    if relation.rhs != 0:  # It is solved already.
        return relation.xreplace(meanings)
    if relation.rel_op in (">=", ">"):
        relation = relation.reversedsign
    terms = sp.Add.make_args(sp.expand(relation.lhs))
    large = [-term for term in terms if term.could_extract_minus_sign()]
    is_scaled = any(meaning.is_Mul for meaning in meanings.values())
    divisor = large[0] if is_scaled and len(large) == 1 and large[0].is_positive else 1
    expr = sp.expand((relation.lhs / divisor).xreplace(meanings))
    number, rest = expr.as_coeff_Add()
    if number == 0:
        left = sp.Add(*(t for t in sp.Add.make_args(rest) if not t.could_extract_minus_sign()))
        left, right = _factored(left), _factored(left - rest)
        return relation.func(left, right).reversed if left == 0 else relation.func(left, right)
    content, plain = rest.as_content_primitive()
    if all(term.could_extract_minus_sign() for term in sp.Add.make_args(rest)):
        return relation.func(number / content, _factored(-plain)).reversed
    if _factored(plain).is_Mul and _factored(plain).has(sp.Add) and divisor == 1:
        return relation.func(_factored(rest), -number)
    minus = sp.Add(*(term for term in sp.Add.make_args(plain) if term.could_extract_minus_sign()))
    return relation.func(_factored(plain - minus), -number / content - minus)


def _with_moduli(condition: sp.Basic) -> sp.Basic:
    """With |c| ≤ 1 for −1 ≤ c ≤ 1."""
    parts = set(sp.And.make_args(condition))
    excess = {part: part.lts - part.gts for part in parts if isinstance(part, sp.Le | sp.Ge)}
    for one, other in itertools.combinations(sp.ordered(excess), 2):
        size, bound = (excess[one] - excess[other]) / 2, -(excess[one] + excess[other]) / 2
        if bound.is_number and bound > 0 and size.as_coeff_Add()[0] == 0 and {one, other} <= parts:
            parts = parts - {one, other} | {abs(size) <= bound}
    return sp.And(*parts)


def tidied(condition: sp.Basic, meanings: Mapping[sp.Symbol, sp.Expr]) -> sp.Basic:
    """The condition in the scheme's own symbols. Each of its own stands for its meaning."""
    arranged = condition.xreplace({r: _arranged(r, meanings) for r in condition.atoms(sp.Rel)})
    return _with_moduli(arranged)


def _limit(relation: sp.Basic, parameter: sp.Symbol) -> tuple[int, sp.Expr] | None:
    """(1, L) if it says parameter ≤ L, and (−1, L) for ≥, whatever the other symbols are."""
    if not isinstance(relation, sp.Le | sp.Lt | sp.Ge | sp.Gt):
        return None
    top, bottom = sp.fraction(sp.together(relation.lts - relation.gts))  # ≤ 0
    if not bottom.is_positive or not top.is_polynomial(parameter):
        return None
    for side in (1, -1):
        poly = sp.Poly(side * top, parameter)
        first, last = sp.factor(poly.LC()), sp.factor(-poly.TC())
        if poly.degree() < 1 or not first.is_nonnegative:
            continue
        if poly.degree() == 1:
            return side, last / first
        if parameter.is_nonnegative and last.is_nonnegative:  # It has one positive root.
            if poly.length() == 2:
                return side, (last / first) ** sp.Rational(1, poly.degree())
            if poly.degree() == 2:
                middle = poly.nth(1)
                return side, 2 * last / (middle + sp.sqrt(middle**2 + 4 * first * last))
    return None


def solved(condition: sp.Basic, parameter: sp.Symbol) -> sp.Set | None:
    """The values of one symbol, as an interval in the others. None if that needs several cases."""
    allowed = domain(parameter)
    if condition in (sp.true, sp.false):
        return allowed if condition else sp.EmptySet
    relations = sp.And.make_args(condition)
    limits = [_limit(relation, parameter) for relation in relations]
    if None in limits or not allowed.is_Interval:
        return None
    ends = []
    for side, extreme, end in [(-1, sp.Max, allowed.inf), (1, sp.Min, allowed.sup)]:
        own = [(limit[1], r) for limit, r in zip(limits, relations) if limit and limit[0] == side]
        is_open = {relation.rel_op in "<>" for _, relation in own} or {end not in allowed}
        if len(is_open) > 1:
            return None
        values = [value for value, _ in own]
        if end.is_finite and values and not (side * (end - extreme(*values))).is_nonnegative:
            return None  # The limit may lie beyond what the symbol's sign allows.
        ends.append((extreme(*values) if values else end, is_open.pop()))
    (low, open_low), (high, open_high) = ends
    return sp.Interval(low, high, open_low, open_high)
