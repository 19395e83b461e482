"""Expand a scheme in Taylor series: its truncation error and its modified equation.

Both work on operators. A shift by (dn, di) is exp(dn·Δt·∂t + di·Δx·∂x), so that a scheme is a
power series in ∂t and ∂x, and a PDE is a polynomial in them.
"""

from __future__ import annotations

import itertools
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import sympy as sp

from .._checks import brief
from ._classify import unknown_function
from ._positivity import UndecidedError
from ._steps import steps_of
from ._symbols import COORDINATES, STEPS, dt, magnitude, residual, round_off, rounded, t
from ._weights import (
    Weights,
    by_level,
    first_term,
    matched,
    substitute,
    without_fractions,
)

_D = sp.symbols("Dt Dx Dy Dz", cls=sp.Dummy)


@dataclass(frozen=True, repr=False)
class Accuracy:
    """What `Scheme.accuracy` finds: the truncation error τ = O(Δtᵖ + Δx^q), and what follows.

    `error` holds the leading terms of τ, and `terms` their sizes, such as (dt, dx**2).
    `time_order` is p and `space_order` is q, or None if there is no term in that step alone.
    `consistent` means that τ → 0 however the steps go to 0. `conditionally_consistent` means that
    it does so only if they are tied, as a term in Δt²/Δx² requires.

    >>> from heatlib.symbolic import Scheme, dx, i, n, u, x
    >>> f = sp.Function("f")(x, t)
    >>> upwind = Scheme((u[n + 1, i] - u[n, i]) / dt + (u[n, i] - u[n, i - 1]) / dx)
    >>> upwind.accuracy(f.diff(t) + f.diff(x))
    consistent: O(dt + dx)
    """

    error: sp.Expr
    terms: tuple[sp.Expr, ...]
    time_order: int | None
    space_order: int | None
    consistent: bool
    conditionally_consistent: bool

    def _describe(self, show: Callable[[Any], str], form: str) -> str:
        if not self.terms:
            return "consistent: no truncation error"
        verdict = "conditionally " if self.conditionally_consistent else "not "
        sizes = form.format(" + ".join(map(show, self.terms)))
        return f"{'' if self.consistent else verdict}consistent: {sizes}"

    def __repr__(self) -> str:
        return self._describe(str, "O({})")

    def _repr_markdown_(self) -> str:
        return self._describe(sp.latex, r"$O\left({}\right)$")


def _series(
    weights: Weights, steps: Sequence[Any], degrees: range, *, bound: bool = False
) -> dict[tuple[int, ...], Any]:
    """{powers of the derivatives: coefficient}, about the level before the newest.

    A `bound` lets nothing cancel.
    """
    nodes = {
        (1 - k, *node): w for k, level in enumerate(by_level(weights)) for node, w in level.items()
    }
    found = {}
    for powers in itertools.product(range(degrees.stop), repeat=len(steps)):
        if sum(powers) in degrees:
            parts = (w * sp.prod(map(pow, node, powers)) for node, w in nodes.items())
            moment = sp.Add(*(map(magnitude, parts) if bound else parts))
            size = sp.prod(h**k / sp.factorial(k) for h, k in zip(steps, powers))
            found[powers] = sp.expand(moment * size)
    return found


def _derivative(f: sp.Expr, variables: Sequence[sp.Symbol], powers: Sequence[int]) -> sp.Expr:
    return f.diff(*zip(variables, powers))


def _operator(
    pde: Any, size: int, values: Any, known: set[sp.Symbol]
) -> tuple[sp.Expr, list[sp.Symbol], sp.Poly, sp.Expr]:
    """The PDE's unknown, its variables in the order t, x, y, its operator and its source."""
    expr = residual("pde", pde).doit()
    f = unknown_function(expr)
    named = {v.name: v for v in f.args}
    if sorted(named) != list("txyz"[:size]):
        raise ValueError(
            f"pde is written in {f}. This scheme needs a function of {', '.join('txyz'[:size])}."
        )
    variables = [named[name] for name in "txyz"[:size]]
    mark = sp.Dummy()
    slots = {
        d: mark * sp.prod(_D[variables.index(v)] ** k for v, k in d.variable_count)
        for d in expr.atoms(sp.Derivative)
    }
    flat = sp.expand(matched(substitute(expr.xreplace(slots | {f: mark}), values), known))
    operator, source = flat.diff(mark), flat.subs(mark, 0)
    if operator.has(mark) or flat.has(*variables, sp.Piecewise):
        raise ValueError(f"pde={brief(pde)} is not linear with constant coefficients. Freeze them.")
    in_time = sp.Poly(operator, _D[0])
    if in_time.degree() < 1 or in_time.LC().has(*_D):
        raise ValueError(
            f"pde={brief(pde)} does not give a time derivative. Write f.diff(t) = ...."
        )
    lead = in_time.LC()
    return f, variables, sp.Poly(operator / lead, _D[0]), source / lead


def accuracy(weights: Weights, pde: Any, values: Any, parameters: set[sp.Symbol]) -> Accuracy:
    """Put a solution of the PDE into the scheme, and keep the leading terms of what is left."""
    steps = steps_of(weights, values)
    known = sp.Tuple(*weights.values(), *steps).free_symbols
    f, variables, operator, source = _operator(pde, len(steps), values, known)
    inexact = rounded(*weights.values(), *steps, operator.as_expr(), source)
    if not all(h.has(*STEPS) for h in steps):
        raise ValueError(
            f"values={brief(values)} fixes a step, which must tend to 0. Leave it out. If h is "
            "your name for dx, write {h: dx}."
        )
    if steps[0] == dt and not sp.Tuple(*weights.values(), *steps[1:]).has(dt):
        raise ValueError(
            "The scheme does not say how it depends on dt. Say what its parameter stands for, as "
            "in values={lam: alpha * dt / dx**2}, or tie the steps: {dt: lam * dx**2 / alpha}."
        )
    weights = without_fractions(weights)
    if not all(e.is_rational_function(*STEPS) for e in (*weights.values(), *steps)):
        raise UndecidedError(
            "The weights are not rational in the steps. Give their series instead."
        )
    order = operator.degree()
    moment = _series(weights, steps, range(order, order + 1))[(order, 0, 0, 0)[: len(steps)]]
    if moment == 0:
        raise ValueError(
            f"The scheme has no term in {f.diff(variables[0], order)}, so it is not consistent "
            f"with pde={brief(pde)}. Look at modified_equation() to see what it solves."
        )
    size = first_term(moment).as_independent(*STEPS, as_Add=False)[1]
    scale = size * sp.Add(
        *(m / size for m in sp.Add.make_args(moment) if not (m / size).has(*STEPS))
    )
    weights = {node: sp.expand(w / size) for node, w in weights.items()}

    # On a solution, high time derivatives equal space derivatives: divide by the PDE's operator.
    groups: dict[tuple[int, int], Any] = defaultdict(int)  # by power of Δt and of the space steps
    lowest = min(sum(_exponents(m)) for w in weights.values() for m in sp.Add.make_args(w))
    highest = sp.total_degree(operator.as_expr(), *_D)
    total, bound = weights.get((), 0), magnitude(weights.get((), 0))
    for degree in range(2 * len(weights) + 4):
        bounds = _series(weights, steps, range(degree, degree + inexact), bound=True)
        for (k, *powers), coefficient in _series(weights, steps, range(degree, degree + 1)).items():
            quotient, rest = sp.Poly(_D[0] ** k, _D[0]).div(operator)
            space = sp.prod(map(pow, _D[1:], powers))
            driven = (quotient.as_expr() * space).subs(dict.fromkeys(_D, 0)) * source
            derivative = rest.as_expr() * space * f - driven
            total += coefficient * derivative
            if inexact:
                bound += magnitude(bounds[k, *powers] * magnitude(derivative))
        for term in sp.Add.make_args(sp.expand(total)):
            groups[_exponents(term)] += term
        total = 0
        if inexact:  # floats such as c and c**2 do not quite cancel
            groups.update({e: group - round_off(group, bound) for e, group in groups.items()})
        # Later degrees only add terms of a higher total power than this.
        complete = [e for e in groups if sum(e) <= degree + lowest and sp.cancel(groups[e]) != 0]
        in_time = min((a for a, b in complete if b == 0), default=None)
        in_space = min((b for a, b in complete if a == 0), default=None)
        time_known = in_time is not None or not steps[0].has(dt)
        space_known = in_space is not None or not sp.Tuple(*steps).has(*STEPS[1:])
        if time_known and space_known and degree >= highest:
            break

    def hidden(e: tuple[int, int]) -> bool:
        rivals = complete if all(e) else [r for r in complete if r[e.index(0)] == 0]
        return any(r != e and r[0] <= e[0] and r[1] <= e[1] for r in rivals)

    leading = sorted((e for e in complete if not hidden(e)), key=lambda e: (all(e), not e[0], e))
    parts: dict[sp.Expr, Any] = defaultdict(int)
    sizes = []
    for term in (m for e in leading for m in sp.Add.make_args(groups[e])):
        factor, symbol = term.as_independent(f, *_D, as_Add=False)
        powers = [symbol.as_coeff_exponent(d)[1] for d in _D]
        parts[_derivative(f, variables, powers) if term.has(f) else sp.S.One] += (
            factor * size / scale
        )
        sizes.append(factor.as_independent(*STEPS, as_Add=False)[1])
    # Along Δt = Δxʳ, a term Δtᵃ·Δxᵇ vanishes if a·r + b > 0.
    stretched = any(sp.denom(size).has(*STEPS[1:]) for size in sizes)  # as Δx⁴/Δy² is
    consistent = all(min(e) >= 0 and any(e) for e in leading) and not stretched
    least = max([0, *(-b / a for a, b in leading if a > 0)])
    most = min([float("inf"), *(-b / a for a, b in leading if a < 0)])
    conditional = not consistent and least < most and all(a or b > 0 for a, b in leading)
    lasting = sp.Tuple(
        *(groups[e] - groups[e].subs(f, 0) for e in leading if min(e) < 0 or not any(e))
    )
    explained = sp.Tuple(operator.as_expr(), source, *steps, *STEPS).free_symbols
    if not conditional and (strangers := (lasting.free_symbols & parameters) - explained):
        raise UndecidedError(
            f"Consistency depends on {', '.join(sorted(map(str, strangers)))}, which pde does not "
            "mention. Say what each stands for, as in values={lam: alpha * dt / dx**2} or {h: dx}."
        )
    error = sp.Add(*(sp.factor_terms(c) * d for d, c in parts.items()))
    return Accuracy(error, tuple(dict.fromkeys(sizes)), in_time, in_space, consistent, conditional)


def _exponents(term: sp.Expr) -> tuple[int, int]:
    powers = sp.factor_terms(term).as_powers_dict()
    return int(powers[dt]), int(sum(powers[h] for h in STEPS[1:]))


def modified_equation(weights: Weights, order: int, values: Any) -> sp.Eq:
    """Solve the scheme's series for its first time derivative, one degree at a time."""
    size = len(max(weights))
    steps = steps_of(weights, values)
    f, variables = sp.Function("u")(*COORDINATES[1:size], t), COORDINATES[:size]
    if () in weights:
        raise ValueError("The scheme has a source. Leave it out to see the modified equation.")
    sums = [sp.cancel(sp.Add(*level.values())) for level in by_level(weights)]
    decay = sp.S.Zero
    if sp.cancel(sum(sums)) != 0:  # a uniform state changes: take its factor out first
        factor = sp.cancel(-sums[1] / sums[0])
        if len(sums) > 2 or not factor.is_finite and factor.is_number or factor.is_nonpositive:
            raise UndecidedError(
                "The scheme does not keep a uniform state uniform in time, so its series has no "
                "starting point. Check that its weights sum to 0, or use accuracy()."
            )
        decay = sp.log(factor) / steps[0]
        weights = {node: w * factor ** node[0] for node, w in weights.items()}
    series = _series(weights, [sp.S.One] * size, range(max(order, 2) + 1))
    series = {powers: c for powers, raw in series.items() if (c := sp.cancel(raw)) != 0}
    first = min((powers for powers in series if not any(powers[1:])), default=(0,))
    if not any(first) or min(map(sum, series)) < first[0]:
        raise UndecidedError("The scheme's series cannot be solved for a time derivative.")
    field, coefficients = sp.construct_domain(
        [sp.cancel(c / series[first]) for c in series.values()], field=True
    )
    ring, time, *_ = sp.ring(_D[:size], field)
    scheme, right = ring(dict(zip(series, coefficients))), ring.zero

    def cut(poly: Any) -> Any:
        return ring({powers: c for powers, c in poly.items() if sum(powers) <= order})

    for _ in range(order):
        rest = cut(scheme)
        while high := {(k - first[0], *p): c for (k, *p), c in rest.items() if k >= first[0]}:
            rest = cut(rest + ring(high) * (right - time ** first[0]))
        right -= rest
    terms = (
        sp.factor(field.to_sympy(c) * sp.prod(map(pow, steps, powers)) / steps[0] ** first[0])
        * _derivative(f, variables, powers)
        for powers, c in right.items()
    )
    return sp.Eq(f.diff(t, first[0]), decay * f + sp.Add(*terms))
