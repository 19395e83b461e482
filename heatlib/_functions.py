"""Call a student's function at many points, whether it was written for arrays or for one number."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NoReturn

import numpy as np

from ._checks import numbers


class _Untouchable:
    """An argument that cannot be used: a function that accepts it ignores it."""

    def __eq__(self, _other: object = None) -> NoReturn:
        raise TypeError

    __ne__ = __bool__ = __eq__


def _attempt(call: Callable[..., Any], *arguments: Any) -> np.ndarray | None:
    try:
        return numbers("", call(*arguments), finite=False)
    except Exception:  # a true fault will show again when the points are taken one by one
        return None


def evaluate(
    name: str,
    call: Callable[..., Any],
    inputs: dict[str, Any],
    shape: tuple[int, ...],
    *,
    cross_check: bool,
) -> np.ndarray:
    """`call` at every point: at once if that gives the same as one by one, else one by one."""
    # Read-only views, so that a function cannot change the grid by writing x -= 1.
    views = [np.broadcast_to(values, shape) for values in inputs.values()]
    arguments = [inputs[key] if key == "t" else view for key, view in zip(inputs, views)]
    with np.errstate(all="ignore"):
        result = _attempt(call, *arguments)
        if result is not None and result.shape == shape:
            if cross_check and result.size > 1:
                _cross_check(name, call, views, result)
            return result
        if result is not None and result.ndim == 0:  # a constant, or norm([x, y]) of everything?
            blanks = [inputs[key] if key == "t" else _Untouchable() for key in inputs]
            if np.array_equal(_attempt(call, *blanks), result):  # type: ignore[arg-type]
                return np.broadcast_to(result, shape)
        try:
            points = zip(*(view.ravel().tolist() for view in views)) if views else [()]
            returned = [call(*point) for point in points]
        except (ArithmeticError, ValueError) as error:
            raise ValueError(
                f"The function given for {name} fails on the grid ({error}). "
                "Give one that is finite everywhere, boundaries included."
            ) from error
    result = numbers(f"{name}(...)", returned, finite=False)
    if result.size != np.prod(shape):
        raise ValueError(
            f"The function given for {name} returns shape {result.shape[1:]} for one point. "
            "Return one number a point."
        )
    return result.reshape(shape)


def _cross_check(
    name: str, call: Callable[..., Any], views: list[np.ndarray], result: np.ndarray
) -> None:
    for n in {result.size // 3, int(np.argmax(abs(result)))}:
        alone, again = (_attempt(call, *(float(view.flat[n]) for view in views)) for _ in range(2))
        if alone is None or alone.size > 1 or alone != again:  # for arrays only, or random
            return
        if abs(alone - result.flat[n]) > 1e-6 * abs(result).max():
            raise ValueError(
                f"The function given for {name} gives one value for a point alone, and another for "
                "it among others. Use np.hypot and np.maximum in place of norm and max, or give "
                "an array of values."
            )
