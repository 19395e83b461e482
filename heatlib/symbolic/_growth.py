"""Von Neumann's wider condition, |ξ| ≤ 1 + C·Δt, for an equation whose solutions may grow.

A term of order Δt in the weights, such as Δt·u, moves a simple root by no more than C·Δt. So the
bound holds wherever the scheme without those terms is stable. A double root moves by the square
root of the change, and so needs the terms to be of order Δt².
"""

from __future__ import annotations

import itertools
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import sympy as sp

from ._symbols import STEPS, dt, dx
from ._weights import Weights, by_level, name_of, scaled, substitute, tidy, without_source


@dataclass(frozen=True)
class Principal:
    """A scheme without its small terms. `any_root` is whether a double root is safe from those."""

    weights: Weights
    any_root: bool


def _powers(term: sp.Expr) -> tuple[sp.Rational, sp.Rational]:
    """p and q, of a term in Δtᵖ/Δx^q."""
    exponents = [term.as_coeff_exponent(step)[1] for step in STEPS]
    return exponents[0], -sum(exponents[1:])


def _terms(weights: Mapping[Any, sp.Expr]) -> list[sp.Expr]:
    return [term for w in weights.values() for term in sp.Add.make_args(sp.expand(w)) if term != 0]


def _moduli(weights: Weights) -> dict[tuple[int, ...], sp.Expr]:
    """|a|² − |b|² of a two-level scheme, by harmonic."""
    found: dict[tuple[int, ...], sp.Expr] = defaultdict(int)
    for sign, level in zip((1, -1), by_level(weights)):
        for (one, v), (other, w) in itertools.product(level.items(), repeat=2):
            found[tuple(k - m for k, m in zip(one, other))] += sign * v * w
    return found


def principal(weights: Weights, values: Mapping[Any, Any] | None) -> Principal | None:
    """None if the scheme shows no term of order Δt. The steps are refined with Δt ∝ Δxᵐ."""
    steps = {k: v for k, v in (values or {}).items() if name_of(k) in map(str, STEPS)}
    others = {k: v for k, v in (values or {}).items() if k not in steps}
    weights = scaled(without_source(tidy(weights, others)))
    tie = substitute(dt, {k: v for k, v in steps.items() if name_of(k) == "dt"} | others)
    is_tied, powers = tie.has(dx), list(map(_powers, _terms(weights)))
    if not all(w.is_rational_function(*STEPS) for w in weights.values()):
        return None
    if any(p < 0 or (q and not p) for p, q in powers):  # It does not say how the steps are tied.
        return None
    m = tie.as_coeff_exponent(dx)[1] if is_tied else max([1, *(q / p for p, q in powers if p)])

    def order(term: sp.Expr) -> sp.Rational:
        p, q = _powers(term)
        return p - q / m

    # A centred flow is of order √Δt beside diffusion, but only its square is in |ξ|².
    is_plain = len(by_level(weights)) == 2 and not any(
        0 < order(term) < 1 for term in _terms(_moduli(weights))
    )
    if m <= 0 or any(order(term) < 0 for term in _terms(weights)):
        return None
    small = {term for term in _terms(weights) if order(term) >= 1 or is_plain and order(term) > 0}
    kept = {node: sp.Add(*set(sp.Add.make_args(w)) - small) for node, w in weights.items()}
    kept = {node: w for node, w in kept.items() if w != 0}
    is_coupled = len({node[1:] for node in kept}) > 1  # Otherwise Δx is hidden in its numbers.
    if not small or not (is_coupled or is_tied) or len({node[0] for node in kept}) < 2:
        return None
    any_root = len(by_level(weights)) <= 3 and all(order(term) >= 2 for term in small)
    return Principal(tidy(kept, values), any_root)
