"""A student's own function, tried on inputs that they have not seen."""

from __future__ import annotations

import copy
import io
import traceback
import warnings
from collections.abc import Callable, Mapping
from contextlib import redirect_stderr, redirect_stdout
from typing import Any

import numpy as np

from .._result import BLANK, Mark, right, wrong
from ._base import Kind, Unreadable
from ._plain import shaped
from ._sampling import Points, close, described, entries, names_in


def _run(function: Callable[..., Any], arguments: tuple[Any, ...]) -> Any:
    """Call it on a copy of the inputs, silently: nbgrader fails a cell that writes to stderr."""
    with warnings.catch_warnings(), redirect_stdout(io.StringIO()), redirect_stderr(io.StringIO()):
        warnings.simplefilter("ignore")
        return function(*copy.deepcopy(arguments))


def _crash(function: Any, error: BaseException) -> str:
    code = getattr(function, "__code__", None)
    lines = [line for frame, line in traceback.walk_tb(error.__traceback__) if frame.f_code is code]
    place = f" at its line {lines[-1] - code.co_firstlineno + 1}" if code and lines else ""
    return f"it raised {type(error).__name__}{place}: {error}"


class Program(Kind):
    """A function that must return what `reference` does: a number, an array, or a tuple of them.

    cases
        {what is special about the case: its arguments}, from the plainest on. The feedback names
        the first case that fails, as in "On a rod with unequal ends, …".
    tolerance, slack
        The error allowed: as a fraction of each result's largest value, and in its own unit.
    slips
        The feedback on likely mistakes: {feedback: a function that makes it}.

    >>> from heatlib.exercises import Exercise
    >>> mean = Program("mean", lambda a, b: (a + b) / 2, {"two readings": (10, 30)})
    >>> Exercise("mean", lambda: [mean]).check(mean=lambda a, b: a + (b - a) / 2).passed
    True
    """

    def __init__(
        self,
        name: str,
        reference: Callable[..., Any],
        cases: Mapping[str, tuple[Any, ...]],
        *,
        tolerance: float = 1e-6,
        slack: float = 0,
        slips: Mapping[str, Callable[..., Any]] | None = None,
    ) -> None:
        if not cases:
            raise ValueError(f"The key of {name} has no cases. Give at least one.")
        self.names, self.reference, self.cases = (name,), reference, cases
        self.tolerance, self.slack, self.slips = tolerance, slack, slips or {}

    def _fault(self, result: Any, expected: Any) -> str:
        if isinstance(expected, tuple):
            if not isinstance(result, tuple | list | np.ndarray) or len(result) != len(expected):
                return f"it should return {len(expected)} results."
            faults = [self._fault(*pair) for pair in zip(result, expected)]
            return next((f"in result {n}, {f}" for n, f in enumerate(faults, 1) if f), "")
        key = Points(1).of(entries(expected))[0]
        try:
            array = shaped(entries(result), key.shape)
            values = Points(1).of(array)[0]
        except Unreadable as error:
            return f"what it returns is not in the form asked for. {error}"
        if names_in(array) or not np.isfinite(values).all():
            return "it returns nan, inf or symbols."
        off = ~close(values, key, 0, max(self.tolerance * abs(key).max(), self.slack))
        if not off.any():
            return ""
        allowed = f"{self.tolerance:g} of its size" + (f" or ±{self.slack:g}" if self.slack else "")
        where = (
            f" in {off.sum()} of {off.size} values, first at index {np.argwhere(off)[0].tolist()}"
        )
        return f"what it returns is off by more than {allowed}{where if off.size > 1 else ''}."

    def judge(self, answer: Any) -> Mark:
        if not callable(answer):
            return wrong(
                f"Give the function itself, with no brackets, and not {described(answer)}."
            )
        for passed, (case, arguments) in enumerate(self.cases.items()):
            start = f"It passes {passed} of the tests, but on {case}," if passed else f"On {case},"
            try:
                result = _run(answer, arguments)
            except NotImplementedError:
                result = ...
            except (Exception, SystemExit) as error:
                return wrong(start, _crash(answer, error))
            if result is None or result is ...:
                if passed:
                    return wrong(start, "it returns nothing.")
                return BLANK if result else Mark(False, "It returns nothing yet.", answered=False)
            if fault := self._fault(result, _run(self.reference, arguments)):
                slips = (
                    t for t, f in self.slips.items() if not self._fault(result, _run(f, arguments))
                )
                return wrong(start, fault, next(slips, ""))
        return right(f"on all {len(self.cases)} tests" if len(self.cases) > 1 else "")
