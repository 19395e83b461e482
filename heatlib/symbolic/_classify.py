"""The order, linearity and type of a partial differential equation."""

from __future__ import annotations

import itertools
import random
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef

from .._checks import brief
from ._symbols import domain, magnitude, residual, round_off


@dataclass(frozen=True, repr=False)
class Classification:
    """What `classify` finds.

    `linearity` is "linear", "semilinear", "quasilinear" or "fully nonlinear". `kind` is "elliptic",
    "parabolic", "hyperbolic" or "mixed"; in more than two variables also "ultrahyperbolic" or
    "degenerate"; "undecided" if a sign could not be settled; and None where there is no such type
    (above second order, or in one variable). `regions` gives the condition for each kind.
    `principal_part` is the symmetric matrix of the second derivatives' coefficients, and
    `discriminant` is b² − 4ac, in two variables.

    >>> x, t = sp.symbols("x t")
    >>> f = sp.Function("f")(x, t)
    >>> classify(f.diff(t) + f * f.diff(x), f)
    first order, quasilinear, hyperbolic
    """

    order: int
    linearity: str
    kind: str | None = None
    regions: dict[str, Any] = field(default_factory=dict)
    principal_part: sp.ImmutableMatrix | None = None
    discriminant: sp.Expr | None = None

    @property
    def linear(self) -> bool:
        """Whether the unknown and its derivatives appear only to the first power, and apart."""
        return self.linearity == "linear"

    @property
    def eigenvalues(self) -> list[sp.Expr] | None:
        """The eigenvalues of the principal part of a second-order equation."""
        return None if self.principal_part is None else self.principal_part.eigenvals(multiple=True)

    def _describe(self, show: Callable[[Any], str]) -> str:
        order = {1: "first order", 2: "second order"}.get(self.order, f"order {self.order}")
        text = ", ".join(filter(None, [order, self.linearity, self.kind]))
        if self.discriminant is not None:
            text += f" (discriminant {show(self.discriminant)})"
        if self.kind == "mixed" and self.linearity == "fully nonlinear":
            text += ", as it depends on the solution"
        others = [f"{k} where {show(where)}" for k, where in self.regions.items() if k != self.kind]
        link = ", but " if self.kind in self.regions else ": "
        return text + link + "; ".join(others) if others else text

    def __repr__(self) -> str:
        return self._describe(str)

    def _repr_markdown_(self) -> str:
        return self._describe(lambda value: f"${sp.latex(value)}$")


def classify(equation: Any, function: Any = None) -> Classification:
    """Classify a PDE, given as an `Eq` or as an expression that equals zero.

    For a·f_xx + b·f_xy + c·f_yy + … the sign of b² − 4ac decides: negative is elliptic, zero
    parabolic, positive hyperbolic. In more variables the eigenvalues of the principal part decide:
    all of one sign is elliptic, one zero parabolic, one of the other sign hyperbolic. A first-order
    equation has real characteristics, and is hyperbolic. Symbols are taken to be real. A kind that
    needs a special value of a parameter (a wave speed of 0) is in `regions`, but is not "mixed".

    >>> x, y = sp.symbols("x y")
    >>> f = sp.Function("f")(x, y)
    >>> tricomi = classify(f.diff(x, 2) + x * f.diff(y, 2), f)
    >>> tricomi.kind, tricomi.discriminant, tricomi.regions
    ('mixed', -4*x, {'elliptic': x > 0, 'parabolic': Eq(x, 0), 'hyperbolic': x < 0})
    """
    expr = residual("equation", equation).doit()
    f = unknown_function(expr, function)
    slots = {d: sp.Dummy() for d in expr.atoms(sp.Derivative) if d.expr == f}
    slots[f] = sp.Dummy()
    flat, back = expr.xreplace(slots), {slot: d for d, slot in slots.items()}
    if flat.has(f.func) or any(part.has(f) for part in expr.atoms(sp.Integral)):
        raise ValueError(
            f"equation={brief(equation)} holds an integral of {f}, or its value at another point. "
            "Give a PDE, in the unknown and its derivatives alone."
        )
    factors = {d: c for d, slot in slots.items() if (c := sp.simplify(flat.diff(slot))) != 0}
    orders = {d: int(d.derivative_count) for d in factors if d != f}
    if not orders:
        raise ValueError(f"equation={brief(equation)} has no derivative of {f}. Give a PDE in it.")
    if expr.has(sp.I):
        raise ValueError(f"equation={brief(equation)} is complex. Give real coefficients.")
    order = max(orders.values())
    highest = [d for d in orders if orders[d] == order]
    switches = sp.Tuple(*flat.atoms(sp.Rel))  # a Piecewise hides its conditions from diff
    if sp.Tuple(switches, *(factors[d] for d in highest)).has(*(slots[d] for d in highest)):
        linearity = "fully nonlinear"
    elif any(factors[d].has(*back) for d in highest):
        linearity = "quasilinear"
    else:
        linearity = "semilinear" if sp.Tuple(switches, *factors.values()).has(*back) else "linear"
    size = len(f.args)
    if size == 1 or order > 2:
        return Classification(order, linearity)
    if order == 1:
        return Classification(order, linearity, "hyperbolic", {"hyperbolic": sp.true})

    matrix = sp.zeros(size)
    for d in highest:
        row, column = (f.args.index(v) for v, times in d.variable_count for _ in range(times))
        matrix[row, column] += factors[d].xreplace(back) / 2
        matrix[column, row] += factors[d].xreplace(back) / 2
    discriminant, floats = None, equation.has(sp.Float)
    if size == 2:
        discriminant = sp.simplify(-4 * (matrix.det() - (_noise(matrix, 2) if floats else 0)))
        if linearity == "fully nonlinear":
            discriminant = _on_solutions(discriminant, flat, [slots[d] for d in highest], back)
        kind, regions = _regions([discriminant], lambda s: _KINDS[s[0] + 1], f)
    elif matrix.is_diagonal():
        kind, regions = _regions(list(matrix.diagonal()), _from_eigenvalues, f)
    else:
        coefficients = matrix.charpoly(sp.Dummy()).all_coeffs()
        if floats:
            coefficients = [sp.expand(c - _noise(-matrix, k)) for k, c in enumerate(coefficients)]
        kind, regions = _regions(coefficients, _from_polynomial, f)
    return Classification(order, linearity, kind, regions, matrix.as_immutable(), discriminant)


def _on_solutions(
    discriminant: sp.Expr, flat: sp.Expr, highest: Sequence[sp.Symbol], back: dict[Any, Any]
) -> sp.Expr:
    """Its shortest form where the equation holds: −4 for Monge–Ampère's, and not −4·det."""
    forms, slots = [discriminant], {d: slot for slot, d in back.items()}
    for slot in sp.ordered(highest, keys=lambda slot: str(back[slot])):
        if not flat.diff(slot).has(slot):
            value = -flat.subs(slot, 0) / flat.diff(slot)
            forms.append(sp.simplify(discriminant.xreplace(slots).subs(slot, value)).xreplace(back))
    return min(forms, key=lambda form: len(form.atoms(sp.Derivative)))


def _noise(matrix: sp.Matrix, size: int) -> sp.Expr:
    """What round-off alone leaves in the sum of the principal minors of this size."""
    blocks = [matrix.extract(k, k) for k in itertools.combinations(range(matrix.rows), size) if k]
    bound = sum(block.applyfunc(magnitude).per() for block in blocks)
    return round_off(sum(block.det() for block in blocks), bound)


def unknown_function(expr: sp.Expr, function: Any = None) -> sp.Expr:
    """The unknown f(x, y, …) of an equation: the one named, or the only one differentiated."""
    if function is None:
        found = {d.expr for d in expr.atoms(sp.Derivative)}
    else:
        found = {f for f in expr.atoms(AppliedUndef) if function in (f, f.func)}
    f = found.pop() if len(found) == 1 else None
    if not isinstance(f, AppliedUndef) or not all(v.is_Symbol for v in f.args):
        chooser = "Differentiation" if function is None else f"function={function!r}"
        raise ValueError(
            f"{chooser} does not pick out one unknown of {brief(expr)}. "
            'Write the equation in f = sp.Function("f")(x, t) and its derivatives, and give that f.'
        )
    return f


_KINDS = ["elliptic", "parabolic", "hyperbolic", "ultrahyperbolic", "degenerate"]


def _from_eigenvalues(signs: Sequence[int]) -> str:
    zeros, minority = signs.count(0), min(signs.count(1), signs.count(-1))
    if zeros:
        return "parabolic" if (zeros, minority) == (1, 0) else "degenerate"
    return {0: "elliptic", 1: "hyperbolic"}.get(minority, "ultrahyperbolic")


def _from_polynomial(signs: Sequence[int]) -> str:
    """Descartes' rule of signs, which is exact because a symmetric matrix has real eigenvalues."""
    positive = sum(a != b for a, b in itertools.pairwise(s for s in signs if s))
    rank = max(k for k, s in enumerate(signs) if s)
    zeros = len(signs) - 1 - rank
    return _from_eigenvalues([1] * positive + [-1] * (rank - positive) + [0] * zeros)


def _regions(
    deciders: Sequence[sp.Expr], rule: Callable[[Sequence[int]], str], f: sp.Expr
) -> tuple[str, dict[str, Any]]:
    """The kind and its regions, where `rule` names the kind from the signs of `deciders`."""
    atoms = sp.Tuple(*deciders).atoms(sp.Symbol, sp.Derivative, AppliedUndef)
    real = {a: sp.Dummy(**{**a.assumptions0, "real": True}) for a in sp.ordered(atoms)}
    varying = {real[a] for a in atoms if a in f.args or a.has(f)}
    products = [sp.Mul.make_args(sp.factor(d.xreplace(real))) for d in deciders]
    powers = [[p.args if p.is_Pow and p.exp.is_Integer else (p, 1) for p in ps] for ps in products]
    bases = list(sp.ordered({base for ps in powers for base, _ in ps}))
    symbols = list(sp.ordered(sp.Tuple(*bases).free_symbols))
    solvable = len(symbols) == 1 and all(b.is_polynomial(*symbols) for b in bases)

    cases: dict[str, list[Any]] = {}
    usual = set()
    for choice in itertools.product(*map(_possible_signs, bases)):
        sign = dict(zip(bases, choice))
        if any(sign[b] == 0 and e < 0 for ps in powers for b, e in ps):
            continue
        where = sp.And(*(_has_sign(b, s) for b, s in sign.items() if len(_possible_signs(b)) > 1))
        if solvable:
            where = where.as_set() & domain(symbols[0])
        if where not in (sp.false, sp.EmptySet):
            kind = rule([int(sp.prod(sign[b] ** abs(e) for b, e in ps)) for ps in powers])
            cases.setdefault(kind, []).append(where)
            if all(s or b == 0 or b.has(*varying) for b, s in sign.items()):
                usual.add(kind)

    regions = {}
    for kind in sorted(cases, key=_KINDS.index):
        if solvable:
            free = sp.Dummy(real=True)
            where = sp.Union(*cases[kind]).as_relational(free).xreplace({free: symbols[0]})
        else:
            where = sp.Or(*cases[kind])
        where = where.replace(lambda r: r.is_Relational, lambda r: r.canonical)
        where = where.xreplace({dummy: a for a, dummy in real.items()})
        regions[kind] = where if len(cases) > 1 else sp.true
    if len(usual) == 1 or len(cases) == 1:
        return (usual or set(cases)).pop(), regions
    # Several kinds could not be ruled out. Unless that was exact, find points of two of them.
    seen = usual if solvable else {rule(signs) for signs in _sampled_signs(products, symbols)}
    return "mixed" if len(seen & usual) > 1 else "undecided", regions


def _has_sign(value: sp.Expr, sign: int) -> Any:
    return sp.Rel(value, 0, {-1: "<", 0: "==", 1: ">"}[sign])


def _possible_signs(value: sp.Expr) -> list[int]:
    bounds = value.replace(
        lambda e: isinstance(e, sp.sin | sp.cos), lambda e: sp.AccumBounds(-1, 1)
    )
    low, high = bounds.args if isinstance(bounds, sp.AccumBounds) else (value, value)
    zero = False if low.is_positive or high.is_negative else value.is_zero
    tests = {-1: low.is_negative, 0: zero, 1: high.is_positive}
    return [sign for sign, possible in tests.items() if possible is not False]


def _sampled_signs(products: Sequence[Any], symbols: Sequence[sp.Symbol]) -> list[list[int]]:
    draw, found = random.Random(0), []
    trial = [sp.Rational(k) for k in (0, 1, -1, 0.5, -0.5, 2, -2, 5, -5, 1000, -1000)]
    allowed = {s: [v for v in trial if v in domain(s)] for s in symbols}
    for attempt in range(100):  # the origin first
        point = {s: draw.choice(allowed[s]) if attempt else allowed[s][0] for s in symbols}
        values = [sp.Mul(*ps).xreplace(point) for ps in products]
        if all(v.is_comparable for v in values):
            found.append([int(sp.sign(v)) for v in values])
    return found
