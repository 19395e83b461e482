"""Turn arguments, as people type them, into clean numbers and option names."""

from __future__ import annotations

import difflib
import math
import sys
import unicodedata
from collections.abc import Iterable, Mapping
from functools import lru_cache
from typing import Any

import numpy as np

# Spellings that mean the same wherever an option is read.
_SPELLINGS = {"centered": "centred", "nicholson": "nicolson", "siedel": "seidel"}


@lru_cache(maxsize=512)
def _plain(name: str) -> str:
    letters = unicodedata.normalize("NFKD", name.lower())
    key = "".join(c for c in letters if c.isalnum())
    for variant, usual in _SPELLINGS.items():
        key = key.replace(variant, usual)
    return key


def option(
    argument: str, value: Any, names: Iterable[str], aliases: Mapping[str, str] | None = None
) -> str:
    """The one of `names` that `value` means, whatever its case, spaces, hyphens or underscores.

    >>> option("scheme", "Crank_Nicholson", ["explicit", "crank-nicolson"])
    'crank-nicolson'
    """
    names = list(names)
    listed = ", ".join(map(repr, names))
    if not isinstance(value, str):
        raise TypeError(f"{argument}={value!r} is not a name. Choose one of {listed}.")
    known = {_plain(alias): name for alias, name in (aliases or {}).items() if name in names}
    known |= {_plain(name): name for name in names}
    if _plain(value) in known:
        return known[_plain(value)]
    nearest = known[difflib.get_close_matches(_plain(value), known, n=1, cutoff=0)[0]]
    raise ValueError(
        f"{argument}={value!r} is not known. Did you mean {nearest!r}? The choices are {listed}."
    )


def is_sympy(value: Any) -> bool:
    """Whether `value` is a sympy object, without importing sympy to find out."""
    sympy = sys.modules.get("sympy")
    return sympy is not None and isinstance(value, sympy.Basic)


def number(argument: str, value: Any, *, positive: bool = False) -> float:
    """`value` as a finite float: from an int, a fraction, or a numpy or sympy number."""
    try:
        if isinstance(value, str | bytes | bool) or np.iscomplexobj(value) or np.ndim(value):
            raise TypeError
        result = float(value)
    except (TypeError, ValueError):
        advice = ", without quotes" if isinstance(value, str) else ""
        raise TypeError(f"{argument}={value!r} is not a number. Give one{advice}.") from None
    if not math.isfinite(result):
        raise ValueError(f"{argument}={value!r} is not finite. Give an ordinary number.")
    if positive and result <= 0:
        raise ValueError(f"{argument}={value!r} is not positive. Give a number above 0.")
    return result


def count(argument: str, value: Any, *, least: int = 1) -> int:
    """`value` as a whole number. A quotient such as 0.3 / 0.1 counts as whole."""
    result = number(argument, value)
    if not math.isclose(result, round(result), rel_tol=1e-9) or round(result) < least:
        raise ValueError(f"{argument}={value!r} must be a whole number, {least} or more.")
    return round(result)


def numbers(argument: str, value: Any, *, finite: bool = True) -> np.ndarray:
    """`value` as a new array of floats."""
    try:
        array = np.asarray(value)
        text = array.dtype == object and any(isinstance(v, str | None) for v in array.flat)
        if array.dtype.kind not in "biufO" or text:
            raise TypeError
        array = array.astype(float)
    except (TypeError, ValueError):
        raise TypeError(
            f"{argument}={brief(value)} is not made of real numbers. "
            "Give a number or a rectangular array of them, without quotes or symbols."
        ) from None
    if finite and not np.isfinite(array).all():
        raise ValueError(f"{argument}={brief(value)} holds nan or inf. Give finite numbers.")
    return array


def brief(value: Any) -> str:
    """A repr short enough for an error message."""
    text = " ".join(repr(value).split())
    return text if len(text) <= 60 else text[:57] + "..."


def listed(value: Any) -> list[Any]:
    """The items of a list, tuple or array; anything else as a list of one."""
    several = isinstance(value, tuple | list | range) or np.ndim(value) > 0
    return list(value) if several else [value]


def certainly(comparison: Any) -> bool:
    """Whether a comparison holds. One that sympy cannot decide does not."""
    return bool(comparison == True)  # noqa: E712
