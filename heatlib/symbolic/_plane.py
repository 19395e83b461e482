"""The stable values of two parameters, a and b, by cylindrical algebraic decomposition.

Eliminating the phases leaves curves in the plane, off which the answer cannot change. Where they
meet or turn, the a axis is cut. Above one point of each piece of that axis, the curves cut the b
axis in their turn. So there is a sample in every area, on every arc and at every corner. Each is
decided exactly, and `_formula` finds the signs of the curves that tell the stable from the others.
"""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

import mpmath
import sympy as sp

from . import _positivity as algebra
from ._conditions import Conditions, Ratio, plain_sign
from ._formula import separating
from ._line import cells_of
from ._positivity import Box, Root, UndecidedError

# The highest degree of a curve, the sum of all, and the most slices. More would take minutes.
MOST_DEGREE, ALL_DEGREES, MOST_SLICES = 10, 40, 120
TOO_HARD = "its edge may lie on too many curves, or on curves of too high a degree"
TINY = sp.Rational(1, 10**30)  # A corner with two irrational coordinates is placed to its square.
Signs = tuple[int, ...]


@dataclass(frozen=True)
class _Test:
    """`poly` must be ≥ 0 at every phase. If it has a `unit`, it must keep above 0 as well.

    The verdict can change only on its own `curves`.
    """

    poly: sp.Poly
    unit: sp.Poly | None
    box: Box
    curves: list[sp.Poly]

    @classmethod
    def of(cls, poly: sp.Poly, unit: sp.Poly | None, box: Box) -> _Test:
        parts = algebra.sign_changers(poly, kept=2) if unit is None else algebra.factors([poly])
        curves = algebra.cuts(parts, box, kept=2)
        # A square does not change the sign, but where all its coefficients are 0, so is the rest.
        for square in (factor for factor in algebra.factors([poly]) if factor not in parts):
            coefficients = square.eject(*poly.gens[-2:]).coeffs()
            curves += algebra.factors(sp.Poly(c, *poly.gens[-2:]) for c in coefficients)
        return cls(poly, unit, box, curves)

    def along(
        self, fixed: sp.Symbol, value: sp.Rational, cells: list[Any]
    ) -> Callable[[int], bool]:
        """The verdict at each point of a slice, by its number. Each stretch is tried only once."""
        poly = self.poly.eval(fixed, value)
        own = algebra.factors(curve.eval(fixed, value) for curve in self.curves)
        edges = {k for k, point in enumerate(cells) if not point or k % 2 and point.poly in own}

        @cache
        def passes(k: int) -> bool:
            if cells[k] is None:
                return False
            if k not in edges and k > 0 and k - 1 not in edges:
                return passes(k - 1)
            if self.unit is not None:
                unit = self.unit.eval(fixed, value)
                return not algebra.touches_zero(poly, unit, cells[k], self.box)
            if k % 2 and (passes(k - 1) or passes(k + 1)):  # An inequality ≥ holds at its ends too.
                return True
            return algebra.never_negative(poly, cells[k], self.box)

        return passes

    def passes_near(self, at: dict[sp.Symbol, sp.Rational]) -> bool:
        """The verdict at a point that lies within TINY² of this one."""
        (a, first), (b, second) = at.items()
        if self.unit is not None:
            poly = self.poly - TINY * self.unit
        else:
            phases = self.poly.gens[:-2]
            poly = self.poly + TINY * sp.prod(
                (1 + v**2) ** (self.poly.degree(v) // 2) for v in phases
            )
        return algebra.never_negative(poly.eval(a, first), Root.at(second, b), self.box)


def _signs(lines: Sequence[sp.Poly], cells: list[Any]) -> dict[int, Signs]:
    """The signs of the lines at each point. At a root, one is 0, or as it is beside that."""
    parts = [algebra.factors([line]) for line in lines]
    gaps = {k: [p.sign_of(line) for line in lines] for k, p in enumerate(cells) if p and k % 2 == 0}
    found = {k: tuple(signs) for k, signs in gaps.items()}
    for k in (k for k, point in enumerate(cells) if point and k % 2):
        beside = gaps[k - 1] if k - 1 in gaps else gaps[k + 1]
        found[k] = tuple(0 if cells[k].poly in own else sign for own, sign in zip(parts, beside))
    return found


def _nearly(root: Root) -> sp.Rational:
    while root.high - root.low > TINY**2:
        root.narrow()
    return root.low


class _Plane:
    """The plane, cut by these curves."""

    def __init__(
        self, parameters: Sequence[sp.Symbol], tests: list[_Test], curves: list[sp.Poly]
    ) -> None:
        self.parameters, self.tests = parameters, tests
        self.curves = [curve for curve in algebra.factors(curves) if not plain_sign(curve, ())]
        degrees = [curve.total_degree() for curve in self.curves]
        if max(degrees, default=0) > MOST_DEGREE or sum(degrees) > ALL_DEGREES:
            raise UndecidedError(TOO_HARD)
        self.cuts: dict[sp.Symbol, list[sp.Poly]] = {}

    def _other(self, parameter: sp.Symbol) -> sp.Symbol:
        return next(other for other in self.parameters if other != parameter)

    def _axis(self, parameter: sp.Symbol) -> list[Root]:
        """A point in each piece of one parameter's axis."""
        other = self._other(parameter)
        curves = [sp.Poly(other, other, parameter)]
        curves += [curve.reorder(other, parameter) for curve in self.curves]
        self.cuts[parameter] = algebra.cuts(algebra.factors(curves), ())
        points = [point for point in cells_of(self.cuts[parameter], parameter)[1] if point]
        if sum(point.low == point.high for point in points) > MOST_SLICES:
            raise UndecidedError(TOO_HARD)
        return points

    def _slice(self, fixed: sp.Symbol, value: sp.Rational) -> Iterator[tuple[Any, Signs, bool]]:
        """The samples on the line where one parameter has a rational value."""
        free = self._other(fixed)
        lines = [curve.eval(fixed, value).clear_denoms(convert=True)[1] for curve in self.curves]
        cells = cells_of(algebra.factors(lines), free)[1]
        verdicts = [test.along(fixed, value, cells) for test in self.tests]
        for k, signs in _signs(lines, cells).items():
            first = Root.at(value, fixed) if fixed == self.parameters[0] else cells[k]
            yield first, signs, all(passes(k) for passes in verdicts)

    def _corners(self, across: list[Root], up: list[Root]) -> Iterator[tuple[Any, Signs, bool]]:
        """The samples at those pairs of irrational numbers that lie on a curve."""
        evaluate = sp.lambdify(self.parameters, [c.as_expr() for c in self.curves], "mpmath")
        for roots in itertools.product(across, up):
            at = dict(zip(self.parameters, map(_nearly, roots)))
            with mpmath.workdps(80):
                values = evaluate(*(mpmath.mpf(number.p) / number.q for number in at.values()))
            signs = tuple(int(mpmath.sign(v)) if abs(v) > float(TINY) else 0 for v in values)
            if 0 in signs:
                yield roots[0], signs, all(test.passes_near(at) for test in self.tests)

    def samples(self) -> Iterator[tuple[Root, Signs, bool]]:
        """For each: its first coordinate, the signs of the curves, and whether it is stable."""
        irrational = []
        for parameter in self.parameters:
            points = self._axis(parameter)
            for point in (point for point in points if point.low == point.high):
                yield from self._slice(parameter, point.low)
            irrational.append([point for point in points if point.low != point.high])
            if not irrational[-1]:  # Otherwise slices the other way must cross those lines.
                return
        yield from self._corners(*irrational)

    def formula(self) -> sp.Basic | None:
        """In the signs of the curves; and if need be, of the lines through their corners too."""
        samples = list(self.samples())
        found = separating(self.curves, {(signs, stable) for _, signs, stable in samples})
        if found is not None:
            return found
        lines = [cut for cut in self.cuts[self.parameters[0]] if cut.degree() <= 4]
        fuller = {(signs + tuple(map(a.sign_of, lines)), stable) for a, signs, stable in samples}
        return separating(self.curves + lines, fuller)


def solve(conditions: Conditions, strict: list[Ratio]) -> sp.Basic:
    """The condition on the two parameters. The `strict` ratios must not touch 0."""
    parameters, box = conditions.parameters, conditions.box
    tests = [_Test.of(poly, None, box) for poly in conditions.inequalities]
    tests += [_Test.of(top, bottom, box) for top, bottom in strict if not top.is_one]
    curves = [sp.Poly(p, *parameters) for p in parameters]
    curves += [curve for test in tests for curve in test.curves]
    plane = _Plane(parameters, tests, curves)
    found = plane.formula()
    if found is None and len(plane.curves) <= 8:  # Their slopes tell a curve's branches apart.
        slopes = [curve.diff(parameters[1]) for curve in plane.curves]
        found = _Plane(parameters, tests, plane.curves + slopes).formula()
    if found is None:
        raise UndecidedError("no short formula describes it")
    return found
