"""Read the many ways of typing a number, a formula or a list of them."""

from __future__ import annotations

import inspect
import re
from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any

import numpy as np
import sympy as sp
from scipy import sparse
from sympy.core.function import AppliedUndef

from ..._checks import brief
from ._base import Unreadable, counted, series

QUOTED = "This is text, which is never evaluated. Use numbers and sympy symbols, without quotes."
COMMA = "Python reads a comma as the end of a value: write a decimal with a point, as in 2.5."
OVERWRITTEN = "If you have given a value to a symbol's name, run the cell that defines it again."
ANY_NUMBER = inspect.Parameter.VAR_POSITIONAL, inspect.Parameter.VAR_KEYWORD
TRUTHS = bool | np.bool_ | sp.logic.boolalg.BooleanAtom


def described(value: Any) -> str:
    """A value in a message, without an address that would differ from run to run."""
    return f"a {type(value).__name__}" if " at 0x" in repr(value) else brief(value)


def expression(value: Any) -> sp.Expr:
    """One number or formula as a sympy expression. Of `Eq(name, formula)`, the formula."""
    if isinstance(value, str | bytes):
        raise Unreadable(f"{QUOTED} {COMMA}" if re.search(r"\d,\d", str(value)) else QUOTED)
    if isinstance(value, sp.Equality) and isinstance(
        value.lhs, sp.Symbol | sp.Indexed | AppliedUndef | sp.Derivative
    ):
        value = value.rhs
    if isinstance(value, sp.Equality):
        raise Unreadable("That is an equation. Give just the formula for what is asked.")
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, int | float | complex | Fraction) and not isinstance(value, bool):
        value = sp.sympify(value, strict=True)
    if not isinstance(value, sp.Expr) or value.is_Matrix:
        remedy = f" {COMMA}" if isinstance(value, tuple) else ""
        raise Unreadable(
            f"A number or a sympy expression is expected, not {described(value)}.{remedy}"
        )
    return value


def entries(value: Any) -> np.ndarray:
    """A number, list, array or matrix as an array: of machine numbers, or else of expressions."""
    if sparse.issparse(value):
        value = value.toarray()
    if isinstance(value, np.ndarray) and value.dtype.kind in "iufc" and value.size:
        return np.asarray(value)
    if isinstance(value, np.ndarray | sp.MatrixBase | sp.NDimArray):
        value = value.tolist()
    if isinstance(value, sp.FiniteSet) and len(value) == 1:  # as sp.linsolve gives it
        (value,) = value
    if not isinstance(value, list | tuple | range | sp.Tuple):
        single = np.empty((), object)
        single[()] = expression(value)
        return single
    rows = [entries(item) for item in value]
    if not rows:
        raise Unreadable("The list is empty.")
    if len({row.shape for row in rows}) > 1:
        longest = max(rows, key=np.size)
        remedy = f" {COMMA}" if _has_split_decimal(longest) else ""
        raise Unreadable(f"Its rows are not all of the same length.{remedy}")
    return np.stack([row.astype(object) for row in rows])


def _has_split_decimal(values: np.ndarray) -> bool:
    """Whether two neighbours may be the halves of one decimal, as in 47,4 or 0,5 * x."""
    items = [sp.sympify(value, strict=True) for value in values.ravel().tolist()]
    if any(item.has(sp.Float) for item in items[:-1]):  # Whoever typed that knows the point.
        return False
    return any(
        before.as_coeff_Add()[0].is_Integer
        and (before.is_Integer or len(items) == 2)
        and after.as_coeff_Mul()[0] > 0
        for before, after in zip(items, items[1:])
    )


def shaped(values: np.ndarray, shape: tuple[int, ...]) -> np.ndarray:
    """`values` in the shape of the key. A row, a column and a flat list are all a vector."""
    if values.squeeze().shape == tuple(n for n in shape if n != 1):
        return values.reshape(shape)

    def words(shape: tuple[int, ...]) -> str:
        sizes = " × ".join(str(n) for n in shape if n != 1)
        return f"{sizes} values" if sizes else "a single value"

    wanted = np.prod(shape, dtype=int)
    split = wanted < values.size <= 2 * wanted and _has_split_decimal(values)
    remedy = f" {COMMA}" if split else ""
    raise Unreadable(f"It should have {words(shape)}, and it has {words(values.shape)}.{remedy}")


def places(off: np.ndarray, labels: Sequence[str] | None = None) -> str:
    """Where an array is off: "items 1 and 3", counted from 1."""
    if labels is not None:
        return series(label for label, bad in zip(labels, off.flat) if bad)
    spots = [f"{tuple(i)}" if i[1:] else i[0] for i in (np.argwhere(off) + 1).tolist()]
    return counted("item", spots)


def numbers_in(name: Any) -> tuple[int, ...]:
    """(3,) for 3, "cell 3", T_3 or T[3], and (2, 3) for T[2, 3]. A time level does not count."""
    if isinstance(name, sp.Indexed):
        return tuple(int(index) for index in name.indices if index.is_Integer)
    return tuple(map(int, re.findall(r"\d+", str(name))))


def in_order(answer: Any, labels: Sequence[str], nodes: Sequence[tuple[int, ...]] = ()) -> Any:
    """A dict as the list of its values, in the order of `labels`. Anything else is left as it is.

    A key is a label, one of its words, or its number. `nodes` has other numbers for the same items.
    """
    if isinstance(answer, list) and len(answer) == 1 and isinstance(answer[0], Mapping):
        answer = answer[0]  # as sp.solve may give it
    if not isinstance(answer, Mapping):
        return answer
    numbers = [numbers_in(label) or (n,) for n, label in enumerate(labels, start=1)]
    rows = {number: n for own in (nodes, numbers) for n, number in enumerate(own)}

    def words(text: Any) -> set[str]:
        return set(re.findall(r"[^\W_]+", str(text).lower()))

    found: dict[int, Any] = {}
    for name, value in answer.items():
        named = [n for n, label in enumerate(labels) if words(name) <= words(label)]
        row = rows.get(numbers_in(name), named[0] if len(named) == 1 else None)
        row = labels.index(name) if isinstance(name, str) and name in labels else row
        if row is None or row in found:
            fault = "twice" if row in found else "which is not asked for"
            raise Unreadable(f"It has {described(name)}, {fault}. Give {series(labels, most=6)}.")
        found[row] = value
    if missing := [label for n, label in enumerate(labels) if n not in found]:
        raise Unreadable(f"It lacks {series(missing)}.")
    return [found[n] for n in range(len(labels))]


def is_function(value: Any) -> bool:
    return callable(value) and not isinstance(value, sp.Basic | type)


def parameters_of(function: Any) -> list[str]:
    """The names of the arguments that a function must be given."""
    try:
        parameters = inspect.signature(function).parameters.values()
    except (TypeError, ValueError):
        return []
    return [p.name for p in parameters if p.default is p.empty and p.kind not in ANY_NUMBER]


def as_formula(answer: Any, fields: Sequence[str] = ()) -> Any:
    """What a Python function makes of symbols named as its arguments. Others pass unchanged.

    An argument that is named in `fields` is one that takes indices, as T does in T[n, i].
    """
    if isinstance(answer, sp.Lambda):
        return answer.expr
    if not is_function(answer):
        return answer
    names = parameters_of(answer)
    try:
        result = answer(*(sp.IndexedBase(n) if n in fields else sp.Symbol(n) for n in names))
        if isinstance(result, sp.Basic) and result.has(sp.zoo, sp.nan):
            raise ZeroDivisionError("division by zero")
        return result
    except Exception as error:
        raise Unreadable(
            f"Given sympy symbols, your function raised {type(error).__name__}: {error}"
        ) from None
