"""Call a student's function at many points, whether it was written for arrays or for one number."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any, NoReturn

import numpy as np

from ._checks import numbers

COMPACT_FROM = 2000  # points from which it pays to call a function on rows and columns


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


def _read_only(values: Any, shape: tuple[int, ...]) -> np.ndarray:
    """A view of this shape, through which a function cannot change the grid by writing x -= 1."""
    if getattr(values, "shape", None) != shape or not shape:
        return np.broadcast_to(values, shape)
    view = values.view()
    view.flags.writeable = False
    return view


class Function:
    """`call`, evaluated in the quickest way that gives the same as one point at a time."""

    def __init__(self, name: str, call: Callable[..., Any]) -> None:
        self.name, self.call = name, call
        self.compact = True  # until it is seen not to take rows and columns
        self.slow = False  # whether it has had to be called one point at a time
        self._trusted = False  # whether it has been seen to treat each point by itself

    def __call__(self, inputs: dict[str, Any], shape: tuple[int, ...]) -> np.ndarray:
        """The values for `inputs`, which broadcast to `shape`. Times lie along its first axis."""
        several_times = isinstance(inputs.get("t"), np.ndarray) and inputs["t"].ndim > 0
        with np.errstate(all="ignore"):
            result = None
            if self.compact and (several_times or math.prod(shape) >= COMPACT_FROM):
                result = self._on_rows_and_columns(inputs, shape)
            if result is None:
                result = (self._time_by_time if several_times else self._everywhere)(inputs, shape)
        return result if result.shape == shape else np.broadcast_to(result, shape)

    def _on_rows_and_columns(
        self, inputs: dict[str, Any], shape: tuple[int, ...]
    ) -> np.ndarray | None:
        """Let numpy broadcast inside the function, so that sin(x) is computed once for each x."""
        arguments = [_read_only(v, v.shape) if np.ndim(v) else v for v in inputs.values()]
        if all(np.ndim(v) == 0 or v.shape == shape for v in arguments) and "t" not in inputs:
            return None  # there is nothing to save
        result = _attempt(self.call, *arguments)
        if result is None or result.shape != np.broadcast_shapes(*map(np.shape, arguments)):
            self.compact = False
            return None
        if result.ndim == 0:
            return result
        views = [np.broadcast_to(v, result.shape) for v in arguments]
        for n in {result.size // 3, int(result.argmin()), int(result.argmax())}:
            alone = _attempt(self.call, *(view.flat[n] for view in views))
            if alone is None or alone.ndim or not math.isclose(alone, result.flat[n]):
                return None
        return result

    def _time_by_time(self, inputs: dict[str, Any], shape: tuple[int, ...]) -> np.ndarray:
        times = inputs["t"]
        self.slow = True
        if len(inputs) == 1:
            result = _attempt(lambda: [self.call(t) for t in times.flat])
            if result is not None and result.ndim == 1:
                return result.reshape(times.shape)
        return np.array([self._everywhere(inputs | {"t": t}, shape[1:]) for t in times.flat])

    def _everywhere(self, inputs: dict[str, Any], shape: tuple[int, ...]) -> np.ndarray:
        """At one time: with whole arrays if that works, else point by point."""
        views = [_read_only(values, shape) for values in inputs.values()]
        arguments = [inputs[key] if key == "t" else view for key, view in zip(inputs, views)]
        result = _attempt(self.call, *arguments)
        if result is not None and result.shape == shape:
            if not self._trusted and result.size > 1:
                self._cross_check(views, result)
                self._trusted = True
            return result
        if result is not None and result.ndim == 0:  # a constant, or norm([x, y]) of everything?
            blanks = [inputs[key] if key == "t" else _Untouchable() for key in inputs]
            if np.array_equal(_attempt(self.call, *blanks), result):  # type: ignore[arg-type]
                return np.broadcast_to(result, shape)
        return self._point_by_point(views, shape)

    def _point_by_point(self, views: list[np.ndarray], shape: tuple[int, ...]) -> np.ndarray:
        self.slow = True
        returned = []
        try:
            for point in zip(*(view.ravel().tolist() for view in views)) if views else [()]:
                returned.append(self.call(*point))
        except (ArithmeticError, ValueError) as error:
            raise ValueError(
                f"The function given for {self.name} fails on the grid ({error}). "
                "Give one that is finite everywhere, boundaries included. For a table, np.interp "
                "holds the end values."
            ) from error
        except Exception as error:
            error.add_note(
                f"This came from the function given for {self.name}, at {point}. It is called for "
                "each point alone, so it cannot read T elsewhere, and any table that it reads "
                "must cover the whole body and the whole run."
            )
            raise
        if any(value is None for value in returned):
            raise TypeError(f"The function given for {self.name} returns None. Return a number.")
        result = numbers(f"{self.name}(...)", returned, finite=False)
        if result.size != np.prod(shape):
            raise ValueError(
                f"The function given for {self.name} returns shape {result.shape[1:]} for one "
                "point. Return one number a point."
            )
        return result.reshape(shape)

    def _cross_check(self, views: list[np.ndarray], result: np.ndarray) -> None:
        for n in {result.size // 3, int(np.argmax(abs(result)))}:
            point = [float(view.flat[n]) for view in views]
            alone, again = _attempt(self.call, *point), _attempt(self.call, *point)
            if alone is None or alone.size > 1 or alone != again:  # for arrays only, or random
                return
            if abs(alone - result.flat[n]) > 1e-6 * abs(result).max():
                raise ValueError(
                    f"The function given for {self.name} gives one value for a point alone, and "
                    "another for it among others. Use np.hypot and np.maximum in place of norm "
                    "and max, or give an array of values."
                )
