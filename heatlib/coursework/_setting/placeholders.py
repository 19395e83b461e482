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


NAME_ADVICE = (
    "A statement may use the names of its key cell. If the braces are LaTeX's, put a space between "
    "them."
)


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


def _formatted(value: Any, form: str, exact: bool) -> str:
    """If it must be `exact`, it may not be rounded by more than an answer may."""
    if isinstance(value, sp.Expr):
        value = int(value) if form == "d" else float(value)
    text = format(value, form)
    if exact and form[-1] in "efg":
        if abs(float(text.replace(",", "").replace("_", "")) - value) > 0.005 * abs(value):
            raise ValueError(f"it shows {value:g} as {text}, and the key has all the figures")
    return text


def fill_text(cell: NotebookNode, names: Mapping[str, Any], *, is_data: bool = False) -> None:
    """Replace each {{ expression }}, or {{ expression:.2f }}, by its value."""

    def value(field: re.Match[str]) -> str:
        try:
            found = eval(field[1].strip(), dict(names))
            text = _formatted(found, field[2], is_data) if field[2] else shown(found)
        except Exception as error:
            advice = NAME_ADVICE if isinstance(error, NameError | SyntaxError) else ""
            fault = f"{field[0]} gives {type(error).__name__}: {error}. {advice}"
            raise CellFault(cell, fault.strip()) from None
        before = cell.source[: field.start()]
        in_formula = len(re.findall(r"(?<!\\)\$\$?", before)) % 2 or "\\begin" in before
        is_argument = in_formula and re.search(r"([_^}\]]|\\[A-Za-z]+)$", before)  # 10^{{ k }}
        return f"{{{text}}}" if is_argument else text

    cell.source = FIELD.sub(value, cell.source)


def _literal(value: Any) -> str | None:
    """Code that gives this value with no import but numpy, if there is any."""
    is_array = isinstance(value, np.ndarray)
    text = repr(value.tolist() if is_array or isinstance(value, np.generic) else value)
    try:
        ast.literal_eval(text)
    except (SyntaxError, ValueError):
        return None
    return f"np.array({text})" if is_array else text


def fill_code(cell: NotebookNode, chosen: Mapping[str, Any]) -> None:
    """Replace each call of `vary` in a given cell by the value that it chose."""
    if not (calls := code.calls(cell.source, "vary")):
        return
    source = as_python(cell.source).rstrip()
    for call in calls:
        if (text := _literal(chosen.get(code.first_text(call) or "", object()))) is None:
            raise CellFault(
                cell,
                "In a given cell, vary needs a name in quotes, and options that are plain numbers, "
                "text or lists. Move any other to the key cell.",
            )
        segment = ast.get_source_segment(as_python(cell.source), call)
        source = source.replace(segment or "", f"({text})" if text.startswith("-") else text)
    cell.source = source


def values_of(cell: NotebookNode, names: Mapping[str, Any]) -> str:
    """Code that sets the same names as a cell does, and shows nothing of how."""
    lines = []
    for name in code.bound(cell.source):
        if (text := _literal(names[name])) is None:
            raise CellFault(
                cell,
                f"The students get the values that this cell sets, and {name} is no number, text, "
                "list or array. Set it in another key cell.",
            )
        lines.append(f"{name} = {text}")
    return "\n".join(lines)
