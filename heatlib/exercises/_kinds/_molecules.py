"""Read a difference equation, in any of its forms, as the weight of each node."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import sympy as sp

from ._base import Unreadable, series
from ._forms import OVERWRITTEN, TRUTHS, entries, expression

AXES = "nijk"
LEVEL = "Look at the time level at which the space term is taken."
Node = tuple[float, ...]  # the offsets along AXES; () for the term that has no unknown
Molecule = dict[Node, sp.Expr]


def offsets_of(value: sp.Indexed) -> dict[str, Any]:
    """{"n": 1, "i": 0} for u[n + 1, i] or T[i, n + 1]. Other indices, as in u[0], run along x."""
    parts = [(shift, str(rest)) for shift, rest in (k.as_coeff_Add() for k in value.indices)]
    spare = (axis for axis in AXES[1:] if axis not in [name for _, name in parts])
    return {name if name in list(AXES) else next(spare, "k"): shift for shift, name in parts}


def residual(equation: Any) -> sp.Expr:
    """An equation as the expression that it sets to zero."""
    if isinstance(equation, TRUTHS):
        raise Unreadable(
            f"Write sp.Eq(left, right), with two different sides, and not ==. {OVERWRITTEN}"
        )
    if isinstance(equation, sp.Equality):
        return expression(equation.lhs - equation.rhs)
    return expression(equation)


def _derivative(formula: sp.Expr, symbol: sp.Symbol) -> sp.Expr:
    """The same as `diff`, which is slow on terms that are plainly a weight times the symbol."""
    parts = []
    for term in sp.Add.make_args(formula):
        if term.has(symbol):
            weight, rest = term.as_independent(symbol, as_Add=False)
            parts.append(weight if rest == symbol else term.diff(symbol))
    return sp.Add(*parts)


def linear_terms(formula: sp.Expr, values: Sequence[Any]) -> tuple[list[sp.Expr], sp.Expr]:
    """The weight of each of these values in a formula, and the term that has none of them."""
    slots = {value: sp.Dummy() for value in values}
    flat = formula.xreplace(slots)
    weights = [sp.expand(_derivative(flat, slot)) for slot in slots.values()]
    if any(weight.has(*slots.values()) for weight in weights):
        raise Unreadable("It should be linear in the grid values.")
    return weights, flat.xreplace(dict.fromkeys(slots.values(), sp.S.Zero))


def _gathered(terms: Sequence[tuple[Mapping[str, Any] | None, sp.Expr]]) -> Molecule:
    molecule: Molecule = {}
    for offsets, weight in terms:
        if not all(sp.S(v).is_Number for v in (offsets or {}).values()):
            raise Unreadable("The offsets of the nodes should be numbers.")
        node = () if offsets is None else tuple(float(offsets.get(a, 0)) for a in AXES)
        molecule[node] = molecule.get(node, 0) + weight
    return molecule


def from_formula(formula: sp.Expr, example: str) -> Molecule:
    values = list(formula.atoms(sp.Indexed))
    if len({value.base.name for value in values}) != 1:
        raise Unreadable(f"Write it in the grid values of one unknown, such as {example}.")
    weights, rest = linear_terms(formula, values)
    return _gathered([*zip(map(offsets_of, values), weights), (None, rest)])


def from_dict(weights: Mapping[Any, Any], axes: Sequence[str], moving: Sequence[str]) -> Molecule:
    """Keys are grid values, or offsets along `axes`, or only along those that are `moving`."""

    def offsets(key: Any) -> dict[str, Any]:
        if isinstance(key, sp.Indexed):
            return offsets_of(key)
        numbers = [expression(v) for v in entries(key).flat]
        for names in (axes, moving):
            if len(numbers) == len(names):
                return dict(zip(names, numbers))
        raise Unreadable(f"Give each node of the molecule as its offsets in {series(axes)}.")

    return _gathered([(offsets(key), expression(weight)) for key, weight in weights.items()])


def from_picture(picture: np.ndarray, moving: Sequence[str]) -> Molecule:
    """Rows of weights as they are drawn: i across, and j or n upwards, about the middle."""
    picture = picture.squeeze()
    if picture.ndim != len(moving) or not 0 < picture.ndim < 3:
        form = "a list of rows" if len(moving) == 2 else "a flat list"
        raise Unreadable(f"Give the molecule as an equation, as a dict, or as {form} of weights.")
    axes = sorted(moving, key=lambda axis: axis == "i")
    terms = []
    for index in np.ndindex(picture.shape):
        offsets = [k - size // 2 for k, size in zip(index, picture.shape)]
        if picture.ndim == 2:
            offsets[0] *= -1
        terms.append((dict(zip(axes, offsets)), expression(picture[index])))
    return _gathered(terms)


def moved(molecule: Mapping[Node, Any], shift: Sequence[float]) -> dict[Node, Any]:
    return {node and tuple(np.add(node, shift).tolist()): w for node, w in molecule.items()}


def differences(molecule: Molecule) -> dict[sp.Expr, Molecule]:
    """The differences that it is the sum of, each under its factor, such as 1/dt or λ.

    There are none if its weights do not fall into groups that each add up to zero.
    """
    groups: dict[sp.Expr, Molecule] = {}
    for node, weight in molecule.items():
        for term in sp.Add.make_args(sp.expand(weight)) if weight != 0 else []:
            number, factor = term.as_coeff_Mul()
            groups.setdefault(factor, {})[node] = number
    balanced = all(() not in group and sum(group.values()) == 0 for group in groups.values())
    return groups if balanced else {}


def at_level(groups: Mapping[sp.Expr, Molecule], level: float) -> Molecule:
    """The sum of these differences, with those in space all taken at one time level."""
    molecule: Molecule = {}
    for factor, group in groups.items():
        levels = {node[0] for node in group}
        in_space = all(sum(w for node, w in group.items() if node[0] == n) == 0 for n in levels)
        for node, weight in group.items():
            place = (level, *node[1:]) if in_space else node
            molecule[place] = molecule.get(place, 0) + factor * weight
    return molecule
