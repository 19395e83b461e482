"""Read a student's matrices, or their equations, as the columns of a key's rows."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
import sympy as sp

from ._base import Unreadable, series
from ._equations import are_equations, as_rows, eliminated, own_columns, read_equations
from ._forms import entries, shaped
from ._system_key import SystemKey


def square(key: SystemKey, array: np.ndarray) -> np.ndarray:
    if array.size == key.size == 1:
        return array.reshape(1, 1)
    if array.shape != (key.size, key.size):
        shape = " × ".join(map(str, array.shape)) or "a single value"
        raise Unreadable(
            f"It should be {key.size} × {key.size}, a row and a column for each unknown, "
            f"and it is {shape}. Which nodes are unknowns?"
        )
    return array


def column(key: SystemKey, array: np.ndarray) -> np.ndarray:
    return shaped(array, (key.size, 1))


def on_other_matrices(key: SystemKey, arrays: Sequence[np.ndarray]) -> str:
    """What a whole set of matrices of another size is, if it is one that we know."""
    if len(arrays) <= key.levels:
        return ""
    *squares, vector = arrays
    if any(matrix.shape != (vector.size, vector.size) for matrix in squares):
        return ""
    return key.on_other_size(np.hstack([*squares, vector.reshape(-1, 1)]))


def are_matrices(key: SystemKey, answer: Any, count: int) -> bool:
    """Whether an answer is so many matrices together, as in (A, b)."""
    if not isinstance(answer, tuple | list | sp.Tuple) or len(answer) != count:
        return False
    return not are_equations(answer, key.data) and entries(answer[0]).ndim == 2


def equation_rows(key: SystemKey, answer: Any) -> tuple[np.ndarray, list[str]]:
    """The rows of a list of equations, and what the student calls each column."""
    stepped = key.unknowns.columns if key.levels == 2 else ()
    equations, written = read_equations(answer, key.data, stepped)
    newest = max(place.level for place in written)
    levels, columns = [newest - k for k in range(key.levels)], key.unknowns.columns
    if key.levels == 2 and all(place.level == newest for place in written):
        raise Unreadable("It has only one time level. A step goes from level n to level n + 1.")
    own = own_columns(written)
    if len(own) == len(equations) and all(place.level in levels for place in written):
        if remark := key.on_other_size(as_rows(equations, own, levels)):
            raise Unreadable(remark)

    extra = sorted(p for p in written if p.numbers not in columns or p.level not in levels)
    if extra and len(equations) != key.size + len(extra):
        raise Unreadable(
            f"{series(written[place] for place in extra)} should not appear: the unknowns are "
            f"those of {series(key.unknowns.labels, most=6)}. Put in what is known, and "
            "eliminate the rest."
        )
    if len(equations) != key.size + len(extra):
        raise Unreadable(
            f"It should have {key.size} equations, one for each unknown, and it has "
            f"{len(equations)}."
        )
    names = [f"the value of {label}" for _ in levels for label in key.unknowns.labels]
    for place in written.keys() - extra:
        names[levels.index(place.level) * key.size + columns[place.numbers]] = written[place]
    return as_rows(eliminated(equations, extra), columns, levels), [*names, "the known term"]
