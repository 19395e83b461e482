"""Show a test that a student's function fails, as code that they can paste into a cell."""

from __future__ import annotations

import ast
import inspect
import textwrap
from collections.abc import Sequence
from typing import Any

import numpy as np

from ._forms import described, parameters_of

MOST_VALUES = 30  # in an array that is shown
NOTHING = object()


def _as_lambda(function: Any) -> str | None:
    """The source of a function that is defined with `def`, and does nothing but return."""
    try:
        (found,) = ast.parse(textwrap.dedent(inspect.getsource(function))).body
    except (OSError, SyntaxError, TypeError, ValueError):
        return None
    match found:
        case ast.FunctionDef(body=[*_, ast.Return(ast.expr() as value)] as body) if len(
            body
        ) == 1 + bool(ast.get_docstring(found)):
            formula = (
                f"({ast.unparse(value)})" if isinstance(value, ast.IfExp) else ast.unparse(value)
            )
            return f"lambda {', '.join(parameters_of(function))}: {formula}"
    return None


def _written(value: Any, figures: int) -> str | None:
    """Python that gives this value, if it is small enough to show."""
    if isinstance(value, np.ndarray):
        inner = _written(value.tolist(), figures) if value.size <= MOST_VALUES else None
        return inner and f"np.array({inner})"
    if isinstance(value, list | tuple):
        items = [_written(item, figures) for item in value[: MOST_VALUES + 1]]
        if None in items or len(items) > MOST_VALUES:
            return None
        text = ", ".join(map(str, items))
        return f"[{text}]" if isinstance(value, list) else f"({text}{',' * (len(items) == 1)})"
    if isinstance(value, float | np.floating):
        return repr(float(f"{value:.{figures}g}") + 0.0)
    if callable(value):
        return _as_lambda(value)
    return described(value.item() if isinstance(value, np.generic) else value)


def is_small(arguments: Sequence[Any]) -> bool:
    return all(_written(argument, 12) for argument in arguments)


def listing(
    name: str,
    functions: Sequence[Any],
    arguments: Sequence[Any],
    expected: Any,
    result: Any = NOTHING,
) -> str:
    """The call, what it returned and what it should have; "" if they are too large to show.

    The arguments take their names from the first of the `functions` that has one for each.
    """
    if not is_small(arguments) or not _written(expected, 7):
        return ""
    choices = [*map(parameters_of, functions), [f"argument_{n + 1}" for n in range(len(arguments))]]
    names = next(names for names in choices if len(names) == len(arguments))
    given = [f"{n}={_written(value, 12)}" for n, value in zip(names, arguments)]
    call = f"{name}({', '.join(given)})"
    if len(call) > 90:
        call = "\n".join([f"{name}(", *(f"    {item}," for item in given), ")"])
    lines = [call]
    if result is not NOTHING:
        lines.append(f"# returned {_written(result, 7) or described(result)}")
    return "\n".join([*lines, f"# expected {_written(expected, 7)}"])
