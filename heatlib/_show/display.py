"""Matrices and tables as text and as LaTeX, rounded so that round-off never shows."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from .._checks import is_sympy

LARGEST_SHOWN = 24  # unknowns; a larger system shows a summary


def text(value: Any) -> str:
    return str(value) if is_sympy(value) or isinstance(value, str) else f"{value + 0.0:.6g}"


def latex(value: Any) -> str:
    if is_sympy(value):
        import sympy

        return sympy.latex(value)
    if isinstance(value, str):  # T[2,3] or a_W
        return value.replace("[", "_{").replace("]", "}")
    digits, _, power = text(value).partition("e")
    return rf"{digits} \times 10^{{{int(power)}}}" if power else digits


def rows_of(matrix: Any) -> list[list[Any]]:
    """The rows of a sparse, dense or sympy matrix. A vector is a column."""
    array = np.array(matrix.toarray() if hasattr(matrix, "toarray") else matrix, dtype=object)
    return array.reshape(len(array), -1).tolist()


def latex_matrix(matrix: Any) -> str:
    body = r" \\ ".join(" & ".join(map(latex, row)) for row in rows_of(matrix))
    return rf"\begin{{bmatrix}} {body} \end{{bmatrix}}"


def text_table(rows: Sequence[Sequence[Any]]) -> str:
    cells = [[text(value) for value in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells)]
    return "\n".join("  ".join(map(str.rjust, row, widths)) for row in cells)


class Shown:
    """Something that prints as text, and shows as mathematics in a notebook."""

    def __init__(self, plain: str, math: str) -> None:
        self._plain, self._math = plain, math

    def __repr__(self) -> str:
        return self._plain

    def _repr_latex_(self) -> str:
        return f"$\\displaystyle {self._math}$"
