"""The condition for stability, in all the symbols of a scheme.

The symbols are first gathered into as few groups as will do, such as αΔt/Δx² and Δy/Δx. One group
goes to `_line`, and two to `_plane`. More are decided only where the worst phase is 0 or π.
"""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence

import sympy as sp

from . import _line, _plane
from ._conditions import Conditions, Ratio, V, conditions, corner_form, is_even, plain_sign
from ._positivity import UndecidedError, factorise
from ._symbols import domain
from ._textbook import tidied
from ._weights import Weights, by_level, symbols_of, without_fractions, without_source

Meanings = dict[sp.Symbol, sp.Expr]
TOO_MANY = "it depends on {} independent numbers"


def _groups(weights: Weights, symbols: Sequence[sp.Symbol]) -> tuple[Weights, Meanings]:
    """The weights in fewer symbols, and the product that each of those now stands for.

    A positive symbol that only scales others is set to 1. The earlier symbols are the ones kept.
    """
    order = sorted(symbols, key=lambda symbol: bool(symbol.is_positive))
    try:
        first, *powers = [k for w in weights.values() for k in sp.Poly(w, *order).monoms()]
    except sp.PolynomialError:
        raise UndecidedError("its weights are not ratios of polynomials") from None
    rows, pivots = sp.Matrix([[k - m for k, m in zip(p, first)] for p in powers]).rref()
    spare = [n for n, symbol in enumerate(order) if n not in pivots and symbol.is_positive]
    meanings = {symbol: symbol for n, symbol in enumerate(order) if n not in spare}
    for row, pivot in enumerate(pivots):
        meanings[order[pivot]] *= sp.prod(order[n] ** rows[row, n] for n in spare)
    weights = {node: w.subs({order[n]: 1 for n in spare}) for node, w in weights.items()}
    for symbol in (symbol for symbol in meanings if symbol.is_positive):  # Δy² is as good as Δy
        power = sp.gcd([k for w in weights.values() for (k,) in sp.Poly(w, symbol).monoms()]) or 1
        weights = {node: w.subs(symbol, symbol ** (1 / sp.S(power))) for node, w in weights.items()}
        meanings[symbol] **= power
    return weights, meanings


def _on_a_line(tests: Conditions, simple_roots: bool) -> sp.Basic:
    (parameter,), (stable, repeated, _) = tests.parameters, _line.solve(tests)

    def within(parts: list) -> sp.Basic:
        cases = []
        for low, high, (open_low, open_high) in parts:
            above = parameter > low if open_low else parameter >= low
            below = parameter < high if open_high else parameter <= high
            bounds = [bound for bound, end in [(above, low), (below, high)] if end.is_finite]
            cases.append(sp.Eq(parameter, low) if low == high else sp.And(*bounds))
        return sp.Or(*cases)

    return within(stable) & ~within(repeated) if simple_roots else within(stable)


def _implies(first: sp.Expr, second: sp.Expr) -> bool:
    """Whether first ≥ 0 plainly makes second ≥ 0."""
    pairs = itertools.product(sp.Add.make_args(first), sp.Add.make_args(second))
    scales = {theirs / ours for ours, theirs in pairs if (theirs / ours).is_positive}
    return any(sp.expand(second - scale * first).is_nonnegative for scale in scales)


def _at_the_corners(tests: Conditions, strict: list[Ratio]) -> sp.Basic:
    """A polynomial of the first degree in each cos φ is lowest where each is ±1."""
    degrees = [f.degree(v) for f in tests.inequalities for v in f.gens if v in V]
    if not tests.box or max(degrees, default=0) > 1 or not all(f.is_one for f, _ in strict):
        raise UndecidedError(TOO_MANY.format(len(tests.parameters)))
    found = []
    for value in (c for f in tests.inequalities for c in corner_form(f, tests.box).values()):
        poly = sp.Poly(value, *tests.parameters)
        signs = [(plain_sign(f, ()) or f.as_expr()) ** power for f, power in factorise(poly)]
        found.append(sp.expand(sp.sign(poly.LC()) * sp.prod(signs)))
    found = list(dict.fromkeys(found))
    for value in list(found):
        if any(_implies(other, value) for other in found if other != value):
            found.remove(value)
    return sp.And(*(value >= 0 for value in found))


def _by_positive_weights(weights: Weights) -> sp.Basic | None:
    """For a new value that is a weighted mean of a node and its nearest neighbours.

    It is stable if no weight is negative. If the node's own is, the zigzag grows.
    """
    new, old, *older = by_level(weights)
    if older or len(new) > 1 or sp.expand(sum(weights.values())) != 0:
        return None
    ((centre, scale),) = new.items()
    shares = {node: sp.expand(-w * sp.sign(scale)) for node, w in old.items()}
    own = shares.pop(centre, sp.S.Zero)
    if all(sum(map(abs, node)) == 1 and share.is_nonnegative for node, share in shares.items()):
        return own >= 0 if scale.is_nonzero else None
    return None


def _is_mirrored(weights: Weights) -> bool:
    return all(is_even(level) for level in by_level(weights))


def _rational(weights: Weights, symbols: Sequence[sp.Symbol], simple_roots: bool) -> sp.Basic:
    """The condition for weights that are ratios of polynomials."""
    weights = without_fractions(weights)
    symbols = [symbol for symbol in symbols if symbol in symbols_of(weights)]
    weights, meanings = _groups(weights, symbols) if symbols else (weights, {})
    if len(meanings) > 2:
        if (found := _by_positive_weights(weights)) is not None:
            return tidied(found, meanings)
        if not _is_mirrored(weights):  # Even to factor its conditions could take minutes.
            raise UndecidedError(TOO_MANY.format(len(meanings)))
    tests = conditions(weights, list(meanings) or [sp.Dummy(positive=True)])
    strict = [tests.leading, tests.double] if simple_roots else [tests.leading]
    if len(meanings) < 2:
        found = _on_a_line(tests, simple_roots)
    elif len(meanings) == 2:
        found = _plane.solve(tests, strict)
    else:
        found = _at_the_corners(tests, strict)
    return tidied(found, meanings)


def _sides(weights: Weights, symbol: sp.Symbol) -> Iterator[tuple[int, Weights, sp.Symbol, int]]:
    """For |ν| or √λ: each sign, and the weights in p, where the symbol is ± p to this power."""
    for sign in (1, -1):
        if sign in domain(symbol):
            p = sp.Dummy(positive=True) if symbol.is_zero is False else sp.Dummy(nonnegative=True)
            for power in (1, 2):
                local = {node: w.subs(symbol, sign * p**power) for node, w in weights.items()}
                if all(w.is_rational_function(p) for w in local.values()):
                    yield sign, local, p, power
                    break
            else:
                raise UndecidedError("its weights are not ratios of polynomials")


def _piecewise(weights: Weights, symbols: Sequence[sp.Symbol], simple_roots: bool) -> sp.Basic:
    odd = [s for s in symbols if not all(w.is_rational_function(s) for w in weights.values())]
    if not odd:
        return _rational(weights, symbols, simple_roots)
    cases, size = {}, abs(odd[0])
    for sign, local, p, power in _sides(weights, odd[0]):
        found = _piecewise(local, [p if s == odd[0] else s for s in symbols], simple_roots)
        cases[sign] = found.xreplace({p: size ** sp.Rational(1, power)})
    if len(set(cases.values())) == 1:
        return next(iter(cases.values()))
    return sp.Or(*(sp.And(sign * odd[0] >= 0, found) for sign, found in cases.items()))


def condition(
    weights: Weights, first: Sequence[sp.Symbol] = (), *, simple_roots: bool = False
) -> sp.Basic:
    """Where every |ξ| ≤ 1; with `simple_roots`, where no root on the circle is double either.

    It is for the values that the symbols' signs allow, and is arranged for the `first` symbols.
    """
    weights = without_source(weights)
    symbols = list(dict.fromkeys(itertools.chain(first, sp.ordered(symbols_of(weights)))))
    real = {s: s if s.is_real else sp.Dummy(s.name, real=True) for s in symbols}
    weights = {node: w.xreplace(real) for node, w in weights.items()}
    found = _piecewise(weights, list(real.values()), simple_roots)
    return found.xreplace({dummy: symbol for symbol, dummy in real.items()})


def holds(weights: Weights) -> bool:
    """Whether a scheme in numbers is stable. One such as √2 or π is a symbol until the end."""
    atoms = sp.Tuple(*weights.values()).atoms(sp.Pow, sp.NumberSymbol, sp.Function)
    hard = {
        atom: sp.Dummy(real=True) for atom in atoms if not getattr(atom, "exp", sp.pi).is_Integer
    }
    found = condition({node: w.xreplace(hard) for node, w in weights.items()})
    verdict = sp.simplify(found.xreplace({dummy: atom for atom, dummy in hard.items()}))
    if verdict not in (sp.true, sp.false):
        raise UndecidedError("its irrational numbers put it too near the limit to tell")
    return bool(verdict)
