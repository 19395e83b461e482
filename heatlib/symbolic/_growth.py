"""Von Neumann's wider condition, |ξ| ≤ 1 + C·Δt, for an equation whose solutions may grow.

A term of order Δt in the weights, such as Δt·u, moves a simple root by no more than C·Δt. So the
bound holds wherever the scheme without those terms is stable. A double root moves by the square
root of the change, and so needs the terms to be of order Δt², or to vanish there.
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


def _hides_dx(weights: Weights, small: set[sp.Expr]) -> bool:
    """Whether a term that seems small ties neighbours by itself, as Δt/h² or 100·Δt does."""
    coupling = _terms(
        {(n, k): w for n, row in enumerate(by_level(weights)) for k, w in row.items() if any(k)}
    )
    ratios = sp.Tuple(*(sp.numer(term) for term in coupling if term not in small)).free_symbols
    alone = (term for term in coupling if term in small and not term.has(*STEPS[1:]))
    return any(not sp.numer(term).free_symbols & ratios - {dt} for term in alone)


def _spares_double_roots(kept: Weights, first: Weights) -> bool:
    """Whether the terms of order Δt, `first`, are 0 at any double root of a three-level scheme.

    A scheme that is the same to the left and right has those at ξ = ±1, where ξ² − 1 is 0.
    """
    rows, changes = by_level(kept), by_level(first)
    if len(changes) != 3 or not any(first.values()):
        return len(changes) <= 3
    is_mirrored = all(row.get(tuple(-k for k in n)) == w for row in rows for n, w in row.items())
    new, middle, old = changes
    is_centred = all(new.get(node, 0) + old.get(node, 0) == 0 for node in new | old)
    return is_mirrored and is_centred and not any(middle.values())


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
    if not small or len({node[0] for node in kept}) < 2 or _hides_dx(weights, small):
        return None
    first = {
        n: sp.Add(*(t for t in small & set(sp.Add.make_args(w)) if order(t) < 2))
        for n, w in weights.items()
    }
    try:
        return Principal(tidy(kept, values), _spares_double_roots(kept, first))
    except ValueError:  # At these values, what is left is no scheme.
        return None
