"""Decide exactly for which p a polynomial P(v…, p) is ≥ 0 for every v in a box.

This is cylindrical algebraic decomposition. The real roots of P in v can appear, meet or leave the
box only where a discriminant, a resultant, a leading coefficient or a value at an edge vanishes.
Those polynomials cut the p axis into pieces on which the answer cannot change, so that one
rational sample settles each piece. No floating-point number is used.
"""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import lru_cache

import sympy as sp
from sympy.printing.pretty.stringpict import prettyForm

# The largest resultant to attempt, in one variable and in two. Larger ones would take minutes.
MAX_DEGREE, MAX_TERMS = 400, 1500
Box = tuple[int, ...]  # (-1, 1) for that range in every v, and () for the whole real line


class UndecidedError(ValueError):
    """Algebra could not settle a question about a scheme, and `heatlib` does not guess.

    >>> issubclass(UndecidedError, ValueError)
    True
    """


class Algebraic(sp.CRootOf):
    """An exact root of `poly`, which prints as its first six figures."""

    def _sympystr(self, printer: object) -> str:
        return f"{float(self):.6g}"

    def _latex(self, printer: object) -> str:
        return sp.latex(sp.Float(float(self), 6)) + r"\ldots"

    def _pretty(self, printer: object) -> prettyForm:
        return prettyForm(self._sympystr(printer))


@dataclass
class Root:
    """Real root number `index` of an irreducible polynomial, known to lie in [low, high]."""

    poly: sp.Poly
    index: int
    low: sp.Rational
    high: sp.Rational

    @classmethod
    def at(cls, value: sp.Rational, symbol: sp.Symbol) -> Root:
        return cls(sp.Poly.from_list([value.q, -value.p], symbol), 0, value, value)

    def narrow(self) -> None:
        """Bisect a few times. An irrational root is never hit."""
        if self.low != self.high:
            left = _sign(self.poly, self.low)
            for _ in range(4):
                middle = (self.low + self.high) / 2
                if _sign(self.poly, middle) == left:
                    self.low = middle
                else:
                    self.high = middle

    def sign_of(self, f: sp.Poly) -> int:
        """The sign of f here. Unless it is 0, narrow until f has no room to reach 0."""
        if self.low != self.high and f.rem(self.poly).is_zero:
            return 0
        while self.low != self.high:
            reach = max(abs(self.low), abs(self.high))
            if abs(f.eval(self.low)) > f.diff().abs().eval(reach) * (self.high - self.low):
                break
            self.narrow()
        return _sign(f, self.low)

    def value(self) -> sp.Expr:
        """In radicals if those are short, and otherwise as a number that prints in decimals."""
        poly = sp.PurePoly(self.poly.all_coeffs(), sp.Symbol("x"))
        found = sp.rootof(poly, self.index)
        if found.is_Rational or not found.has(sp.CRootOf) and len(str(found)) < 40:
            return found
        found = sp.Expr.__new__(Algebraic)  # CRootOf itself might take a factor out
        found.poly, found.index = poly, self.index
        return found


def _sign(f: sp.Poly, at: sp.Rational) -> int:
    """Horner's rule in whole numbers, which is many times quicker than in fractions."""
    total, power = 0, 1
    for coefficient in f.rep.to_list():
        total, power = total * at.p + coefficient * power, power * at.q
    return int(total > 0) - int(total < 0)


@lru_cache(maxsize=256)
def factorise(poly: sp.Poly) -> list[tuple[sp.Poly, int]]:
    return poly.clear_denoms(convert=True)[1].factor_list()[1]


def factors(polys: Iterable[sp.Poly]) -> list[sp.Poly]:
    """The distinct irreducible factors."""
    return list(dict.fromkeys(f for poly in polys for f, _ in factorise(poly)))


def sign_changers(poly: sp.Poly, kept: int = 1) -> list[sp.Poly]:
    """The factors that matter to poly ≥ 0. A square does only if it is free of the v."""
    return [f for f, power in factorise(poly) if power % 2 or not any(f.degree_list()[:-kept])]


def real_roots(polys: Iterable[sp.Poly]) -> list[Root]:
    """The roots of distinct irreducible polynomials, in order, in intervals that do not touch."""
    roots = []
    for f in polys:
        if f.degree() == 1:
            roots.append(Root.at(-f.TC() / f.LC(), f.gen))
        else:
            spans = f.intervals(sqf=True, fast=True)
            roots += [Root(f, k, *span) for k, span in enumerate(spans)]
    while True:
        roots.sort(key=lambda root: root.low)
        touching = [(a, b) for a, b in itertools.pairwise(roots) if a.high >= b.low]
        if not touching:
            return roots
        for pair in touching:
            max(pair, key=lambda root: root.high - root.low).narrow()


def between(roots: list[Root]) -> list[sp.Rational]:
    """A short fraction in each gap between the roots, and one beyond each end."""
    if not roots:
        return [sp.S.Zero]
    inner = []
    for a, b in itertools.pairwise(roots):
        scale = 2 ** int(2 / (b.low - a.high)).bit_length()
        inner.append(sp.Rational(sp.floor(a.high * scale) + 1, scale))
    return [sp.floor(roots[0].low) - 1, *inner, sp.ceiling(roots[-1].high) + 1]


def _eliminate(polys: list[sp.Poly], box: Box) -> list[sp.Poly]:
    """Polynomials without the first variable, whose signs fix the pattern of roots in it."""
    moving = [f for f in polys if f.degree() > 0]
    found = [f.eval(edge) for f in polys for edge in box or (0,)]
    for f in moving:
        found.append(sp.Poly(f.eject(*f.gens[1:]).LC(), *f.gens[1:]))
    for f, g in itertools.combinations_with_replacement(moving, 2):
        g = f.diff(f.gen) if f is g else g
        sizes = zip(f.degree_list()[1:], g.degree_list()[1:])
        degrees = [a * g.degree() + b * f.degree() for a, b in sizes]
        if max(degrees) > MAX_DEGREE or sp.prod(degrees) > MAX_TERMS:
            raise UndecidedError("its conditions are polynomials of too high a degree")
        found.append(f.resultant(g))
    return factors(found)


def cuts(polys: list[sp.Poly], box: Box, kept: int = 1) -> list[sp.Poly]:
    """Eliminate all but the last variable, or the last `kept`, from irreducible polynomials."""
    while polys and len(polys[0].gens) > kept:
        polys = _eliminate(polys, box)
    return polys


def _samples(polys: list[sp.Poly], gens: tuple[sp.Symbol, ...], box: Box) -> Iterator[tuple]:
    """A rational point in every open region into which the polynomials cut the box."""
    edges = [sp.Poly(gens[-1] - edge, gens[-1]) for edge in box]
    for last in between(real_roots(factors(edges + cuts(polys, box)))):
        if box and not box[0] < last < box[1]:
            continue
        if len(gens) == 1:
            yield (last,)
        else:
            slices = factors(f.eval(gens[-1], last) for f in polys)
            yield from ((*rest, last) for rest in _samples(slices, gens[:-1], box))


def _norm(poly: sp.Poly, p: Root) -> sp.Poly:
    """A rational polynomial, free of p, that vanishes wherever `poly` does at the root `p`."""
    if p.low == p.high:
        return poly.eval(p.poly.gen, p.low)
    if p.poly.degree() * poly.total_degree() > MAX_DEGREE:
        raise UndecidedError("one of its limits is a root of too high a degree")
    others = [v for v in poly.gens if v != p.poly.gen]
    minimal = sp.Poly(p.poly.as_expr(), p.poly.gen, *others)
    return minimal.resultant(poly.reorder(*minimal.gens))


@lru_cache(maxsize=32)
def probes(poly: sp.Poly) -> list[sp.Poly]:
    """`poly` at a few fixed v, which settle most questions cheaply."""
    grid = [sp.Rational(k, 4) for k in (-4, 4, 0, -2, 2, 3)]
    return [poly.eval(v) for v in itertools.product(grid, repeat=len(poly.gens) - 1)]


def diagonals(poly: sp.Poly) -> list[sp.Poly]:
    """In 2D and 3D, `poly` along w = v and w = −v, which is much quicker than the whole box."""
    v, *others, p = poly.gens
    lines = [dict.fromkeys(others, sign * v) for sign in (-1, 1) if others]
    return [sp.Poly(poly.as_expr().xreplace(line), v, p) for line in lines]


def never_negative(poly: sp.Poly, p: Root, box: Box) -> bool:
    """Whether poly ≥ 0 throughout the box, at the root `p`."""
    if any(p.sign_of(f) < 0 for f in probes(poly)):
        return False
    # A negative region usually shows at a rational p close by, which spares a large norm.
    for _ in range(8):
        p.narrow()
    nearby = poly.eval(poly.gens[-1], p.low)
    points = _samples(factors([nearby]), poly.gens[:-1], box)
    if any(p.sign_of(poly.eval(v)) < 0 for v in points):
        return False
    if p.low == p.high:
        return True
    points = _samples(factors([_norm(poly, p)]), poly.gens[:-1], box)
    return all(p.sign_of(poly.eval(v)) >= 0 for v in points)


def touches_zero(poly: sp.Poly, unit: sp.Poly, p: Root, box: Box) -> bool:
    """Whether poly/unit, known to be ≥ 0, has a minimum of 0: no ε > 0 fits under it."""
    if any(p.sign_of(f) == 0 for f in probes(poly)):
        return True
    if never_negative(poly * 10**6 - unit, p, box):
        return False
    gap = sp.Dummy()
    lowered = _norm(sp.Poly(poly.as_expr() - gap * unit.as_expr(), *poly.gens, gap), p)
    levels = between(real_roots(factors([sp.Poly(gap), *cuts(factors([lowered]), box)])))
    least = min(level for level in levels if level > 0)
    return not never_negative(poly * least.q - unit * least.p, p, box)
