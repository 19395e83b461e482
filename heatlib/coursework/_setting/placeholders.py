"""Put one student's data into the cells of a lecturer's notebook."""

from __future__ import annotations

import ast
import re
from collections.abc import Mapping
from typing import Any

import numpy as np
import sympy as sp
from nbformat import NotebookNode

from ...exercises._own import as_python
from .. import _code as code
from .._sheets import CellFault

FIELD = re.compile(r"\{\{(?=[^{}]*[^\W\d])([^{}]+?)(?::([-+ 0,_]*\d*(?:\.\d+)?[a-zA-Z%]))? *\}\}")


def shown(value: Any, figures: int = 10) -> str:
    """A value as a statement has it. What is not a plain number or text is in LaTeX."""
    if isinstance(value, np.generic | np.ndarray):
        value = value.tolist()
    if isinstance(value, float | sp.Float):
        number = float(f"{float(value):.{figures}g}")
        plain = 1e-6 <= abs(number) < 1e10
        return np.format_float_positional(number, trim="-") if plain else f"{number:.{figures}g}"
    if isinstance(value, list | tuple):
        items = (f"({shown(v, figures)})" if np.ndim(v) else shown(v, figures) for v in value)
        return ", ".join(items)
    if isinstance(value, sp.Basic | sp.MatrixBase):
        floats = {v: sp.Float(v, figures) for v in value.atoms(sp.Float)}
        return str(sp.latex(value.xreplace(floats)))
    return str(value)


def fill_text(cell: NotebookNode, names: Mapping[str, Any]) -> None:
    """Replace each {{ expression }}, or {{ expression:.2f }}, by its value."""

    def value(field: re.Match[str]) -> str:
        try:
            found = eval(field[1].strip(), dict(names))
            if field[2] and isinstance(found, sp.Expr):
                found = int(found) if field[2] == "d" else float(found)
            return format(found, field[2]) if field[2] else shown(found)
        except Exception as error:
            raise CellFault(
                cell,
                f"{field[0]} gives {type(error).__name__}: {error}. A statement may use the names "
                "of its key cell. If the braces are LaTeX's, put a space between them.",
            ) from None

    cell.source = FIELD.sub(value, cell.source)


def fill_code(cell: NotebookNode, chosen: Mapping[str, Any]) -> None:
    """Replace each call of `vary` in a given cell by the value that it chose."""
    if not code.calls(cell.source, "vary"):
        return
    source = as_python(cell.source).rstrip()
    for call in code.calls(cell.source, "vary"):
        try:
            value = chosen[code.first_text(call) or ""]
            value = value.tolist() if isinstance(value, np.generic | np.ndarray) else value
            ast.literal_eval(repr(value))
        except (KeyError, SyntaxError, ValueError):
            raise CellFault(
                cell,
                "In a given cell, vary needs a name in quotes, and options that are plain numbers, "
                "text or lists. Move any other to the key cell.",
            ) from None
        text = f"({value!r})" if repr(value).startswith("-") else repr(value)
        segment = ast.get_source_segment(as_python(cell.source), call)
        source = source.replace(segment or "", text)
    cell.source = source
