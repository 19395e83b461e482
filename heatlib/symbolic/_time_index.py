"""Which index of a scheme is time. It is taken only where that is plain.

The first index is time unless the scheme's shape says otherwise. Each clue below gives the axis
that looks like time, or None, and the first that speaks is believed.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import Any

import sympy as sp

from ._symbols import dt
from ._weights import without_fractions

Node = tuple[sp.Rational, ...]
Table = dict[Node, sp.Expr]  # the weights, with the offsets in the order that they were written
TIME, SPACE = {"n", "t"}, {"i", "j", "x", "y"}
USUAL_SPACE = [set(names) for names in ("i", "ij", "ijk", "x", "xy", "xyz")]


def _only(axes: Iterable[int]) -> int | None:
    found = list(axes)
    return found[0] if len(found) == 1 else None


def _axes(table: Table) -> range:
    return range(len(next(iter(table), ())))


def _offsets(table: Table, axis: int) -> set[sp.Rational]:
    return {node[axis] for node in table}


def _direction(table: Table, keep: Callable[[sp.Expr], bool]) -> int | None:
    """The one axis along which these terms of the weights lie."""
    part = {node: w for node, w in table.items() if any(map(keep, sp.Add.make_args(w)))}
    return _only(axis for axis in _axes(part) if len(_offsets(part, axis)) > 1)


def _over_dt(table: Table) -> int | None:
    """The time derivative has the lowest power of dt."""
    powers = {m.as_coeff_exponent(dt)[1] for w in table.values() for m in sp.Add.make_args(w)}
    if len(powers) < 2:
        return None
    return _direction(table, lambda term: term.as_coeff_exponent(dt)[1] == min(powers))


def _lopsided(table: Table) -> int | None:
    """Diffusion is the same to the left and right, and time has a direction."""

    def is_mirrored(axis: int) -> bool:
        ends = min(_offsets(table, axis)) + max(_offsets(table, axis))
        images = {(*n[:axis], ends - n[axis], *n[axis + 1 :]): w for n, w in table.items()}
        return images == table

    return _only(axis for axis in _axes(table) if not is_mirrored(axis))


def _two_levels(table: Table) -> int | None:
    axis = _lopsided(table)
    return axis if axis is not None and len(_offsets(table, axis)) == 2 else None


def _solved_for(table: Table, left: Node | None) -> int | None:
    """A lone value on the left side is later than all the others."""
    others = [node for node in table if node != left]
    if left is None or not others:
        return None
    return _only(axis for axis in _axes(table) if all(n[axis] < left[axis] for n in others))


def _without_parameters(table: Table) -> int | None:
    """With no mesh ratio, only the difference in time is left."""
    if not any(w.free_symbols for w in table.values()):
        return None
    return _direction(table, lambda term: term.is_number)


def _forward(table: Table) -> int | None:
    """Time usually goes from n to n + 1."""
    return _only(axis for axis in _axes(table) if _offsets(table, axis) == {0, 1})


def _unweighted(table: Table) -> int | None:
    """In a scheme in numbers, the newest value is usually written with no factor."""

    def weights_at_top(axis: int) -> list[sp.Expr]:
        return [abs(w) for node, w in table.items() if node[axis] == max(_offsets(table, axis))]

    return _only(axis for axis in _axes(table) if weights_at_top(axis) == [1])


def _plainly(table: Table, left: Node | None) -> int | None:
    """The clues that outweigh even the letters n and i."""
    clues = [_over_dt(table), _two_levels(table), _solved_for(table, left)]
    return next((axis for axis in clues if axis is not None), None)


def _by_shape(typed: Table, left: Node | None) -> int | None:
    table = without_fractions(typed) if typed else {}
    clues = [
        _plainly(table, left),
        _without_parameters(table),
        _lopsided(table),
        _forward(table),
        _unweighted(typed),
    ]
    return next((axis for axis in clues if axis is not None), None)


def time_axis(names: Sequence[str], time: Any, table: Table, left: Node | None) -> int:
    """The place of time among the indices, which have these names. `left` is the left side."""
    if time is not None:
        if str(time) not in names:
            raise ValueError(f"time={time} is not an index. Give one of {', '.join(names)}.")
        return names.index(str(time))
    for axis, name in enumerate(names):
        if name in TIME and set(names) - {name} in USUAL_SPACE:
            plain = _plainly(without_fractions(table), left) if table else None
            if plain in (None, axis):
                return axis
    guess = _by_shape(table, left)
    if guess is None and names[0] in TIME:
        guess = 0
    if guess == 0 and names[0] not in SPACE and not TIME & set(names[1:]):
        return 0
    if guess is not None and names[guess] in TIME and names[0] in SPACE:
        return guess
    likely = f"It may be {names[guess]}: if so, write" if guess is not None else "Name it, as in"
    raise ValueError(
        f"It is not plain which of the indices {', '.join(names)} is time. {likely} "
        f"Scheme(..., time={names[guess or 0]})."
    )
