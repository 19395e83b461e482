"""Read a list of equations, one for each node or cell, as the rows of a matrix.

An unknown is written T[3], T3 or T_3, by its number in the drawing; or T[2, 3], by its place in a
plate. In a time step it has a level too: T[n + 1, 3].
"""

from __future__ import annotations

import re
from collections.abc import Collection, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import sympy as sp

from ._base import Unreadable, series
from ._forms import TRUTHS, entries, expression, numbers_in
from ._molecules import linear_terms, residual
from ._sampling import name_of, unknowns_of
from ._unknowns import solved

NUMBERED = re.compile(r"(T|u|x|phi|φ|ϕ)_?\{?\d+([_,]\d+)?\}?")


class Place(NamedTuple):
    """Which value a symbol stands for. The level is 0 at n, and where there is no time."""

    level: int
    numbers: tuple[int, ...]


Terms = dict[Place | None, sp.Expr]  # an equation's weights; under None, its constant term


def _items(answer: Any) -> list[Any]:
    if isinstance(answer, sp.Equality) and answer.lhs.is_Matrix:
        return list(answer.lhs - answer.rhs)
    if isinstance(answer, Mapping):
        return list(answer.values())
    if isinstance(answer, np.ndarray):
        return answer.ravel().tolist()
    if isinstance(answer, list | tuple | set | sp.MatrixBase | sp.Tuple | sp.FiniteSet):
        return list(answer)
    return [answer]


def _grid_values(formula: Any, known: Collection[str]) -> list[Any]:
    return [
        symbol
        for symbol in unknowns_of(formula)
        if name_of(symbol) not in known
        and (isinstance(symbol, sp.Indexed) or NUMBERED.fullmatch(str(symbol)))
    ]


def are_equations(answer: Any, known: Collection[str]) -> bool:
    """Whether an answer is meant as equations, and not as a matrix."""
    if isinstance(answer, sp.MatrixBase | np.ndarray) and min(answer.shape, default=1) > 1:
        if len(answer.shape) > 1:
            return False
    items = _items(answer)
    if any(isinstance(item, sp.Equality | TRUTHS) for item in items):
        return True
    return bool(items) and all(isinstance(v, sp.Expr) and _grid_values(v, known) for v in items)


def with_right_sides(left: Any, right: Any) -> list[Any]:
    """Left sides less their right sides; or nothing, if they are not two such lists."""
    lefts, rights = _items(left), _items(right)
    if len(lefts) != len(rights) or not all(isinstance(side, sp.Expr) for side in lefts):
        return []
    try:
        return [first - expression(second) for first, second in zip(lefts, rights)]
    except Unreadable:
        return []


def are_right_sides(equations: Any, values: Any) -> bool:
    """Whether these values only repeat the right sides of these equations."""
    return [getattr(equation, "rhs", None) for equation in _items(equations)] == _items(values)


def _place(value: Any, stepped: Collection[tuple[int, ...]]) -> Place:
    numbers = numbers_in(value)
    moving = [k for k in getattr(value, "indices", ()) if not k.is_Integer]
    if not numbers or moving[1:] or moving and not moving[0].as_coeff_Add()[0].is_Integer:
        raise Unreadable(
            f"{value} is no node in particular. Write one equation for each unknown, with its "
            "number."
        )
    if not moving and numbers in stepped:
        raise Unreadable("Give each value its time level, as in T[n + 1, 1] and T[n, 1].")
    if not moving and numbers[1:] in stepped:  # The level is a number too.
        return Place(numbers[0], numbers[1:])
    return Place(int(moving[0].as_coeff_Add()[0]) if moving else 0, numbers)


def read_equations(
    answer: Any, known: Collection[str] = (), stepped: Collection[tuple[int, ...]] = ()
) -> tuple[list[Terms], dict[Place, str]]:
    """The terms of each equation, and how each place was written.

    `known` symbols are data. `stepped` has the numbers of the unknowns that need a time level.
    """
    equations, written = [], {}
    for n, item in enumerate(_items(answer), start=1):
        try:
            formula = residual(item)
            values = _grid_values(formula, known)
            if not values:
                raise Unreadable("It has no unknown, such as T[1].")
            weights, rest = linear_terms(formula, values)
        except Unreadable as error:
            raise Unreadable(f"Look at equation {n} of the list. {error}") from None
        terms: Terms = {None: rest}
        for value, weight in zip(values, weights):
            place = _place(value, stepped)
            terms[place], written[place] = terms.get(place, 0) + weight, str(value)
        equations.append({place: w for place, w in terms.items() if w != 0})
    if not equations:
        raise Unreadable("The list is empty.")
    return equations, written


def eliminated(equations: list[Terms], places: Sequence[Place]) -> list[Terms]:
    """Without these values, such as ghosts. The shortest equation that has one defines it."""
    for place in places:
        holding = [terms for terms in equations if place in terms]
        if not holding:
            raise Unreadable(
                "Its equations for the known nodes and the ghosts are not independent."
            )
        own = min(holding, key=lambda terms: len(terms.keys() - {None}))
        rest = []
        for terms in equations:
            if terms is not own:
                share = terms.get(place, 0) / own[place]
                changed = {p: terms.get(p, 0) - share * own.get(p, 0) for p in terms | own}
                rest.append({p: w for p, w in changed.items() if p != place and w != 0})
        equations = rest
    return equations


def own_columns(places: Collection[Place]) -> dict[tuple[int, ...], int]:
    """A column for each node that the equations name: by its number, or with x fastest."""
    nodes = sorted({place.numbers for place in places}, key=lambda numbers: numbers[::-1])
    return {numbers: column for column, numbers in enumerate(nodes)}


def as_rows(
    equations: Sequence[Terms], columns: Mapping[tuple[int, ...], int], levels: Sequence[int]
) -> np.ndarray:
    """[A | b]; or, with a new and an old level, [A_new | A_old | b]."""
    size = max(columns.values()) + 1
    rows = np.full((len(equations), size * len(levels) + 1), sp.S.Zero)
    for row, terms in zip(rows, equations):
        for place, weight in terms.items():
            if place is None:
                row[-1] = -weight
            else:
                block = levels.index(place.level)
                row[block * size + columns[place.numbers]] += -weight if block else weight
    return rows


def as_matrices(equations: Any) -> sp.Tuple:
    """The A and b of A·T = b, from a list of equations in T[1], T[2], ...

    Equations in T[n + 1, 1] and T[n, 1] give the three of A_new·Tⁿ⁺¹ = A_old·Tⁿ + b. The columns
    are in the order of the numbers. Beside T[1], a value such as T[1, 2] counts as known.

    >>> T = sp.IndexedBase("T")
    >>> A, b = as_matrices([sp.Eq(10 - 2 * T[1] + T[2], 0), sp.Eq(T[1] - 2 * T[2] + 40, 0)])
    >>> A.tolist(), list(b)
    ([[-2, 1], [1, -2]], [-10, -40])
    """
    try:
        terms, written = read_equations(equations)
        if {len(place.numbers) for place in written} == {1, 2}:
            known = [name_of(text) for place, text in written.items() if place.numbers[1:]]
            terms, written = read_equations(equations, known)
    except Unreadable as error:
        raise ValueError(str(error)) from None
    columns, levels = own_columns(written), sorted({p.level for p in written}, reverse=True)
    if levels[2:]:
        raise ValueError("The equations have more than two time levels. Give a single step.")
    if len(columns) != len(terms):
        names = {place.numbers: text for place, text in written.items()}
        raise ValueError(
            f"There are {len(terms)} equations for {len(columns)} unknowns: "
            f"{series((names[numbers] for numbers in columns), most=12)}. Put in every known "
            "value, and write one equation for each unknown."
        )
    rows, size = sp.Matrix(as_rows(terms, columns, levels).tolist()), len(terms)
    return sp.Tuple(*(rows[:, k : k + size] for k in range(0, rows.cols, size)))


def solve_equations(equations: Any) -> np.ndarray:
    """The solution of a list of linear equations in T[1], T[2], ..., in the order of the numbers.

    >>> T = sp.IndexedBase("T")
    >>> solve_equations([sp.Eq(10 - 2 * T[1] + T[2], 0), sp.Eq(T[1] - 2 * T[2] + 40, 0)])
    array([20., 30.])
    """
    A, *old, b = as_matrices(equations)
    if old:
        raise ValueError("The equations have two time levels. Put in the old temperatures.")
    if symbols := sorted(map(str, unknowns_of(A) | unknowns_of(b))):
        raise ValueError(
            f"The equations still have {series(symbols)} in them. Put in the numbers, as in "
            f"[equation.subs({symbols[0]}, 2) for equation in equations]."
        )
    values = solved(entries(A.row_join(b)).astype(float))
    if values is None:
        raise ValueError(
            "The equations have no single solution. Look for one that is there twice, or for a "
            "held temperature that is missing."
        )
    return values
