"""The stable values of one parameter: cut its axis where the answer may change, and try each."""

from __future__ import annotations

import itertools
from functools import cache
from typing import Any

import sympy as sp

from . import _positivity as algebra
from ._conditions import Conditions, Ratio
from ._positivity import Root
from ._symbols import domain


def solve(tests: Conditions) -> list[list[tuple[Any, Any, tuple[bool, bool]]]]:
    """The stable, repeated-root and singular values of p, each as a list of intervals."""
    conditions, strict, box = tests.inequalities, [tests.leading, tests.double], tests.box
    (parameter,) = tests.parameters

    def limits(polys: list[sp.Poly]) -> list[sp.Poly]:
        return [f for poly in polys for f in algebra.cuts(algebra.sign_changers(poly), box)]

    def possible(p: Root) -> bool:
        return all(p.sign_of(f) >= 0 for f in glimpses) and all(
            algebra.never_negative(line, p, box) for line in lines
        )

    # A few phases, or in 2D a few lines of them, may already rule out all but single points.
    glimpses = [f for poly in conditions for f in algebra.probes(poly)[:3]]
    lines = [line for poly in conditions for line in algebra.diagonals(poly)]
    roots, cells = cells_of(algebra.factors(glimpses) + limits(lines), parameter)
    exhaustive = any(p and possible(p) for p in cells[::2])
    if exhaustive:  # they do not: eliminate the phase
        delicate = [f for poly, _ in strict for f in algebra.cuts(algebra.factors([poly]), box)]
        roots, cells = cells_of(limits(conditions) + delicate, parameter)

    @cache
    def meets(poly: sp.Poly, k: int) -> bool:
        p = cells[k]
        if p is None or not (exhaustive or possible(p)):
            return False
        # An inequality ≥ that holds on an interval holds at its ends.
        beside = exhaustive and k % 2 and (meets(poly, k - 1) or meets(poly, k + 1))
        return beside or algebra.never_negative(poly, p, box)

    def vanishes(f: Ratio, k: int) -> bool:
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

    holds = [bool(p) and all(meets(poly, k) for poly in conditions) for k, p in enumerate(cells)]
    singular, double = ([ok and vanishes(f, k) for k, ok in enumerate(holds)] for f in strict)
    stable = [ok and not bad for ok, bad in zip(holds, singular)]
    repeated = [ok and twice for ok, twice in zip(stable, double)]
    return [_intervals(flags, roots) for flags in (stable, repeated, singular)]


def cells_of(polys: list[sp.Poly], parameter: sp.Symbol) -> tuple[list[Root], list[Root | None]]:
    """The roots, and one point for each gap, root, gap, …, gap: None if it is not allowed."""
    identity = sp.Poly(parameter)
    allowed = {sign for sign in (-1, 0, 1) if sign in domain(parameter)}
    roots = algebra.real_roots(dict.fromkeys([identity, *polys]))
    gaps = [Root.at(sample, parameter) for sample in algebra.between(roots)]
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
