"""Difference equations, and difference formulas for one derivative."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import Any

import numpy as np
import sympy as sp

from .._result import Mark, right, wrong
from . import _molecules as molecules
from ._base import Answers, Kind, Sketch, Unreadable, feedback_on, series
from ._forms import as_formula, entries, expression
from ._molecules import AXES, LEVEL, Molecule, Node
from ._rounding import EXACT, NEAR, PAPER, Reading, within
from ._rows import cleaned, narrowed, off_in_row
from ._sampling import WIDE, Points, Symbols, is_rounded, names_in

PICTURES = list | tuple | np.ndarray | sp.MatrixBase
Sampled = dict[Node, Reading]


def _outline(weights: Sampled) -> set[Node]:
    """Its nodes, wherever it has been shifted to."""
    first = min(node for node in weights if node)
    return set(molecules.moved(weights, np.negative(first).tolist()))


class DifferenceEquation(Kind):
    """A linear equation in grid values such as u[n, i], rearranged, scaled or shifted at will.

    The key and the answer are each an `Eq`, an expression that equals zero, a `Scheme`, or a
    molecule. That is a dict {offset: weight}, whose offsets run along i and j; if the key is an
    equation with a time level, an answer's run along n first. The answer may also be the rows of
    weights as they are drawn, from the top.

    where
        Symbols that follow from others, so that the answer may be in either: `{lam: dt / dx**2}`.
    slips
        Likely wrong answers: {feedback: wrong equation}.
    shift
        False pins the equation to its node.

    >>> from heatlib.exercises import Exercise
    >>> from heatlib.symbolic import i, u
    >>> rod = Exercise("rod", lambda: [DifferenceEquation("scheme", {-1: 1, 0: -2, 1: 1})])
    >>> rod.check(scheme=sp.Eq(u[i], (u[i - 1] + u[i + 1]) / 2)).passed
    True
    """

    scalable = True

    def __init__(
        self,
        name: str,
        key: Any,
        *,
        where: Symbols = None,
        slips: Mapping[str, Any] | None = None,
        shift: bool = True,
    ) -> None:
        self.names, self.slips, self.shift = (
            (name,),
            feedback_on(name, slips),
            shift and self.scalable,
        )
        self.points = Points(4, where=where, usual=WIDE)
        if isinstance(key, Mapping):
            used = set("ijk"[: np.size(next(iter(key)))])
        else:
            values = self._formula(key).atoms(sp.Indexed)
            used = {axis for value in values for axis in molecules.offsets_of(value)}
        self.axes = self.moving = [axis for axis in AXES if axis in used]
        self.molecule = self.read(key)
        self.key = self._sampled(self.molecule)
        self.moving = [a for k, a in enumerate(AXES) if any(node[k] for node in self.key if node)]
        self.symbols = names_in(entries(list(self.molecule.values())))

    def verify(self, earlier: Answers) -> Answers:
        list(map(self.read, self.slips.values()))
        return {}

    def form(self, name: str) -> str:
        return "an equation, sp.Eq(left, right)" + ("" if "n" in self.axes else ", or a molecule")

    def sketch(self, name: str) -> Sketch:
        return {"sort": "scheme"}

    def _formula(self, answer: Any) -> sp.Expr:
        return molecules.residual(getattr(answer, "equation", answer))

    def read(self, answer: Any) -> Molecule:
        """The weight of each node."""
        if isinstance(answer, Mapping):
            return molecules.from_dict(answer, self.axes, self.moving)
        if isinstance(answer, PICTURES):
            return molecules.from_picture(entries(answer), self.moving)
        return molecules.from_formula(self._formula(answer), self._named((0,) * 4))

    def _sampled(self, molecule: Molecule) -> Sampled:
        """Its weights at the points, without those that are zero."""
        array = entries(list(molecule.values()))
        row = self.points.read(array, PAPER if is_rounded(array) else 0)
        present = np.count_nonzero(cleaned(row.values), axis=0)
        weights = {node: row[n] for n, node in enumerate(molecule) if present[n]}
        if not any(weights):
            raise Unreadable("All its grid values cancel.")
        return weights

    def _named(self, node: Node, answer: Any = None) -> str:
        """A node as the answer writes it: by its offsets in a molecule, or else as a grid value."""
        if not node:
            return "the term with no unknown"
        shown = [(a, d) for a, d in zip(AXES, node) if d or a in self.axes]
        if isinstance(answer, Mapping):
            return f"({', '.join(f'{d:g}' for _, d in shown)})"
        formula = getattr(answer, "equation", answer)
        values = formula.atoms(sp.Indexed) if isinstance(formula, sp.Basic) else ()
        base = next((value.base.name for value in values), "T")
        return f"{base}[{', '.join(f'{a}{d:+g}' if d else a for a, d in shown)}]"

    def _row(self, weights: Mapping[Node, Any], nodes: list[Node]) -> Reading:
        zero = np.zeros(self.points.count)
        values = [weights[node].values if node in weights else zero for node in nodes]
        play = [weights[node].play if node in weights else zero for node in nodes]
        return Reading(np.transpose(values), np.transpose(play), set())

    def _shifts(self, given: Sampled, key: Sampled) -> list[Node]:
        """The ways to lay the key over the answer, the shortest first."""
        shifts = {(0.0,) * 4}
        if self.shift:
            shifts |= {tuple(np.subtract(a, b).tolist()) for a in given for b in key if a and b}
        return sorted(shifts, key=lambda shift: (np.abs(shift).sum(), shift))

    def _faults(self, given: Sampled, key: Sampled, tolerance: float) -> list[Node]:
        """The nodes whose weights are off, named as in the answer, at the best shift of the key."""
        found = []
        for shift in self._shifts(given, key):
            moved = molecules.moved(key, shift)
            nodes = sorted({*given, *moved}, reverse=True)
            lead = sum(map(bool, nodes)) if self.scalable else 0
            ours = self._row(moved, nodes).values
            off = off_in_row(self._row(given, nodes), ours, tolerance, lead)
            found.append(sorted(node for node, bad in zip(nodes, off) if bad))
            if not off.any():
                break
        return min(found, key=len)

    @cached_property
    def _slips(self) -> list[tuple[str, Sampled]]:
        slips = [(text, self.read(slip)) for text, slip in self.slips.items()]
        groups = molecules.differences(self.molecule)
        if len(groups) > 1:
            for level in sorted({node[0] for node in self.key if node}):
                slips.append((LEVEL, molecules.at_level(groups, level)))
        return [(text, self._sampled(molecule)) for text, molecule in slips]

    def _mistakes(self, answer: Any) -> Iterator[tuple[str, Sampled]]:
        yield from self._slips
        if isinstance(answer, PICTURES) and len(self.moving) == 2:
            picture = entries(
                [[self.molecule.get(node, 0) for node in row] for row in self._grid()]
            )
            text = "Write its rows as they are drawn: from the top, and each from the left."
            yield text, self._sampled(molecules.from_picture(picture[::-1], self.moving))
            yield text, self._sampled(molecules.from_picture(picture[::-1].T, self.moving))

    def _grid(self) -> list[list[Node]]:
        """The nodes round the key's, as they are drawn."""
        up, across = (AXES.index(a) for a in sorted(self.moving, key=lambda axis: axis == "i"))
        reach = int(np.abs([node for node in self.key if node]).max())
        span = range(-reach, reach + 1)
        return [
            [tuple(float({up: -row, across: k}.get(a, 0)) for a in range(4)) for k in span]
            for row in span
        ]

    def _slip(self, given: Sampled, answer: Any, tolerance: float) -> str:
        for text, slip in self._mistakes(answer):
            if _outline(slip) != _outline(given):
                continue
            nodes = sorted({*slip, *self.key}, reverse=True)
            rows = (self._row(weights, nodes).values for weights in (slip, self.key))
            fine = narrowed(tolerance, next(rows), next(rows), len(nodes) * self.scalable)
            if fine is not None and not self._faults(given, slip, fine):
                return text
        return ""

    def _factors(self, given: Sampled, tolerance: float) -> str:
        """What is wrong, if it has the key's differences, each with some factor or other."""
        groups = molecules.differences(self.molecule)
        if not groups or len(groups) > max(1, len(self.key) - 2):  # Then anything would fit.
            return ""
        factors = self.points.real(entries(list(groups)))
        for shift in self._shifts(given, self.key):
            moved = [molecules.moved(group, shift) for group in groups.values()]
            nodes = sorted({*given}.union(*moved))
            basis = np.array([[group.get(node, 0) for group in moved] for node in nodes], float)
            weights = self._row(given, nodes).values.T
            found = np.linalg.lstsq(basis, weights)[0]
            if (abs(basis @ found - weights) > tolerance * abs(weights).max(0)).any():
                continue
            ratios = abs(found.T / factors)
            if (ratios <= tolerance * ratios.max(1, keepdims=True)).all(0).any():
                return "One of the equation's terms is missing."
            same = ratios[:, :1] if self.scalable else 1
            if np.allclose(ratios, same, rtol=2 * tolerance, atol=0):
                return "Look at the sign of each term."
            if self.scalable:
                return (
                    "Each difference has the right nodes, but the factor between the terms is off."
                )
            return "It has the right nodes, but look at what it is divided by."
        return ""

    def judge(self, answer: Any, accepted: Answers) -> Mark:
        answer = as_formula(answer, fields=["T", "u", "phi"])
        molecule = self.read(answer)
        weights, given = entries(list(molecule.values())), self._sampled(molecule)
        tolerance = PAPER if is_rounded(weights) else EXACT
        passing = right(f"to {within(PAPER)}" if is_rounded(weights) else "")
        if not self._faults(given, self.key, 0):
            return passing
        off = self._faults(given, self.key, tolerance)
        if slip := self._slip(given, answer, tolerance):
            return wrong(slip, faults=0.5)
        if not off:
            return passing
        used = names_in(weights)
        if strangers := self.points.strangers(used, self.symbols):
            return wrong(strangers, faults=len(off))
        lacking = self.points.lacking(used, self.symbols)
        near = tolerance == PAPER and not self._faults(given, self.key, NEAR * PAPER)
        if not near and (factors := self._factors(given, max(tolerance, 1e-7))):
            return wrong(factors, lacking, faults=0.75)

        def balanced(weights: Sampled) -> bool:
            rows = np.array([w.values for node, w in weights.items() if node])
            return bool((abs(rows.sum(0)) <= tolerance * abs(rows).sum(0)).all())

        present = [self._named(node, answer) for node in off if node in given]
        return wrong(
            f"Look again at the weight of {series(present)}." if present else "",
            "A node is missing." if len(present) < len(off) else "",
            "If that is one side of the equation, give both: sp.Eq(left, right)."
            if self.scalable and isinstance(answer, sp.Expr) and not present
            else "",
            "The weights should add up to zero, as a constant has no derivative."
            if balanced(self.key) and not balanced(given)
            else "",
            lacking,
            f"Decimals must be right to {within(PAPER)}." if near else "",
            faults=len(off),
        )


class DifferenceFormula(DifferenceEquation):
    """A difference formula for one term, such as (u[i + 1] − u[i])/dx, with no scale or shift.

    The arguments are those of `DifferenceEquation`.

    >>> from heatlib.exercises import Exercise
    >>> from heatlib.symbolic import dx, i, u
    >>> slope = DifferenceFormula("slope", (u[i + 1] - u[i]) / dx)
    >>> Exercise("forward", lambda: [slope]).check(slope=(u[i] - u[i - 1]) / dx).passed
    False
    """

    scalable = False

    def form(self, name: str) -> str:
        return "a formula in the grid values"

    def _formula(self, answer: Any) -> sp.Expr:
        return expression(answer)
