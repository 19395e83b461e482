"""Difference equations, and difference formulas for one derivative."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np
import sympy as sp

from .._result import Mark, right, wrong
from ._base import EXACT, PAPER, Kind, Unreadable, series, within
from ._rows import cleaned, misfit, odd_ones
from ._sampling import Points, close, entries, expression, is_rounded, names_in

AXES = "nijk"
Node = tuple[Any, ...]  # the offsets along AXES; () for the term that has no unknown
Weights = dict[Node, np.ndarray]


def _offsets(value: sp.Indexed) -> dict[str, Any]:
    """{"n": 1, "i": 0} for u[n + 1, i] or T[i, n + 1]. Other indices, as in u[0], run along x."""
    parts = [(shift, str(rest)) for shift, rest in (k.as_coeff_Add() for k in value.indices)]
    spare = (axis for axis in AXES[1:] if axis not in [name for _, name in parts])
    return {name if name in list(AXES) else next(spare, "k"): shift for shift, name in parts}


class DifferenceEquation(Kind):
    """A linear equation in grid values such as u[n, i], rearranged, scaled or shifted at will.

    The key and the answer are each an `Eq`, an expression that equals zero, a `Scheme`, or a
    molecule {offset: weight} whose offsets run along the key's indices in the order n, i, j.
    `where` ties symbols together, so that the answer may be in either: `{lam: dt / dx**2}`.
    `slips` gives the feedback on likely wrong answers. `shift=False` pins it to its node.

    >>> from heatlib.exercises import Exercise
    >>> from heatlib.symbolic import i, u
    >>> rod = DifferenceEquation("scheme", {-1: 1, 0: -2, 1: 1})
    >>> mean = sp.Eq(u[i], (u[i - 1] + u[i + 1]) / 2)
    >>> Exercise("rod", lambda: [rod]).check(scheme=mean).passed
    True
    """

    scalable = True

    def __init__(
        self,
        name: str,
        key: Any,
        *,
        where: Mapping[Any, Any] | None = None,
        slips: Mapping[str, Any] | None = None,
        shift: bool = True,
    ) -> None:
        self.names, self.slips, self.shift = (name,), slips or {}, shift and self.scalable
        self.points = Points(4, where=where)
        if isinstance(key, Mapping):
            used = set("ijk"[: np.size(next(iter(key)))])
        else:
            used = {axis for g in self._residual(key).atoms(sp.Indexed) for axis in _offsets(g)}
        self.axes = [axis for axis in AXES if axis in used]
        self.key, self.symbols, _ = self._read(key)

    def _residual(self, answer: Any) -> sp.Expr:
        answer = getattr(answer, "equation", answer)
        if isinstance(answer, bool | sp.logic.boolalg.BooleanAtom):
            raise Unreadable("Write sp.Eq(left, right), with two different sides, and not ==.")
        if isinstance(answer, sp.Equality):
            return answer.lhs - answer.rhs
        return expression(answer)

    def _terms(self, answer: Any) -> list[tuple[dict[str, Any] | None, sp.Expr]]:
        if isinstance(answer, Mapping):
            offsets = [[expression(v) for v in entries(offset).flat] for offset in answer]
            if any(len(offset) != len(self.axes) for offset in offsets):
                raise Unreadable(
                    f"Give each node of the molecule as its offsets in {series(self.axes)}."
                )
            return [
                (dict(zip(self.axes, o)), expression(w)) for o, w in zip(offsets, answer.values())
            ]
        residual = self._residual(answer)
        slots = {node: sp.Dummy() for node in residual.atoms(sp.Indexed)}
        if len({node.base.name for node in slots}) != 1:
            raise Unreadable(
                f"Write it in the grid values of one unknown, such as {self._named((0,) * 4)}."
            )
        flat = residual.xreplace(slots)
        weights = [sp.expand(flat.diff(slot)) for slot in slots.values()]
        if any(weight.has(*slots.values()) for weight in weights):
            raise Unreadable("It should be linear in the grid values.")
        rest = flat.xreplace(dict.fromkeys(slots.values(), sp.S.Zero))
        return [*zip(map(_offsets, slots), weights), (None, rest)]

    def _read(self, answer: Any) -> tuple[Weights, set[str], bool]:
        terms = self._terms(answer)
        array = entries([weight for _, weight in terms])
        weights: Weights = {}
        for (offsets, _), values in zip(terms, self.points.real(array).T):
            if not all(sp.S(v).is_Number for v in (offsets or {}).values()):
                raise Unreadable("The offsets of the nodes should be numbers.")
            node = () if offsets is None else tuple(float(offsets.get(a, 0)) for a in AXES)
            weights[node] = weights.get(node, 0) + values
        rows = cleaned(np.array(list(weights.values())).T).T
        weights = {node: row for node, row in zip(weights, rows) if row.any()}
        if not any(weights):
            raise Unreadable("All its grid values cancel.")
        return weights, names_in(array), is_rounded(array)

    def _named(self, node: Node, answer: Any = None) -> str:
        """A node as the answer writes it: by its offsets in a molecule, or else as a grid value."""
        if not node:
            return "the term with no unknown"
        shown = [(a, d) for a, d in zip(AXES, node) if d or a in self.axes]
        if isinstance(answer, Mapping):
            return f"({', '.join(f'{d:g}' for _, d in shown)})"
        values = () if answer is None else self._residual(answer).atoms(sp.Indexed)
        base = next((value.base.name for value in values), "u")
        return f"{base}[{', '.join(f'{a}{d:+g}' if d else a for a, d in shown)}]"

    def _faults(self, given: Weights, key: Weights, tolerance: float) -> list[Node]:
        """The nodes whose weights are off, named as in the answer, at the best shift of the key."""
        shifts = {(0.0,) * 4}
        if self.shift:
            shifts |= {tuple(np.subtract(a, b)) for a in given for b in key if a and b}
        found = []
        for shift in sorted(shifts, key=lambda s: (np.abs(s).sum(), s)):
            moved = {node and tuple(np.add(node, shift).tolist()): w for node, w in key.items()}
            nodes, zero = sorted({*given, *moved}), np.zeros(self.points.count)
            ours, theirs = (np.array([w.get(n, zero) for n in nodes]).T for w in (moved, given))
            if not self.scalable:
                off = ~close(theirs, ours, tolerance).all(0)
            elif misfit(theirs, ours, tolerance):
                off = odd_ones(theirs, ours, tolerance)
            else:
                return []
            found.append([node for node, bad in zip(nodes, off) if bad])
        return min(found, key=len)

    def judge(self, answer: Any) -> Mark:
        given, symbols, rounded = self._read(answer)
        tolerance = PAPER if rounded else EXACT
        off = self._faults(given, self.key, tolerance)
        if not off:
            return right(f"to {within(tolerance)}" if rounded else "")
        if strangers := self.points.strangers(symbols, self.symbols):
            return wrong(strangers, faults=len(off))
        for text, slip in self.slips.items():
            if not self._faults(given, self._read(slip)[0], tolerance):
                return wrong(text, faults=len(off))

        def balanced(weights: Weights) -> bool:
            rows = np.array([w for node, w in weights.items() if node])
            return bool((abs(rows.sum(0)) <= tolerance * abs(rows).sum(0)).all())

        present = [self._named(node, answer) for node in off if node in given]
        return wrong(
            f"Look again at the weight of {series(present)}." if present else "",
            "A term is missing." if len(present) < len(off) else "",
            "The weights should add up to zero, as a constant has no derivative."
            if balanced(self.key) and not balanced(given)
            else "",
            faults=len(off),
        )


class DifferenceFormula(DifferenceEquation):
    """A difference formula for one term, such as (u[i + 1] − u[i])/dx, with no scale or shift.

    >>> from heatlib.exercises import Exercise
    >>> from heatlib.symbolic import dx, i, u
    >>> slope = DifferenceFormula("slope", (u[i + 1] - u[i]) / dx)
    >>> Exercise("forward", lambda: [slope]).check(slope=(u[i] - u[i - 1]) / dx).passed
    False
    """

    scalable = False

    def _residual(self, answer: Any) -> sp.Expr:
        return expression(answer)
