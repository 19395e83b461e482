"""A student's own function, tried on inputs that they have not seen."""

from __future__ import annotations

import copy
import io
import traceback
import warnings
from collections.abc import Callable, Mapping
from contextlib import redirect_stderr, redirect_stdout
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from .._result import BLANK, Mark, right, wrong
from ._base import Answers, Kind, Sketch, Unreadable, feedback_on
from ._forms import described, entries, shaped
from ._listing import is_small, listing
from ._numbers import POINT
from ._rounding import NEAR, close, fraction
from ._sampling import names_in

FINE = 0.01  # of the tolerance: a function as near as this to a slip has that slip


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
        {what is special about the case: its arguments}, from the plainest on. The feedback shows
        the first small case that fails, with what came back and what was expected. So keep most
        cases to a few round numbers, and write an argument that is a function with `def`.
    tolerance, slack
        The error allowed: as a fraction of each result's largest value, and in its own unit.
    slips
        Likely mistakes: {feedback: a function that makes it}.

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
        self.names, self.reference = (name,), reference
        self.cases = dict(sorted(cases.items(), key=lambda case: not is_small(case[1])))
        self.tolerance, self.slack, self.slips = (
            fraction(name, tolerance),
            slack,
            feedback_on(name, slips),
        )
        self.bound = f"{tolerance:g} of its largest value" + f", or ±{slack:g}" * bool(slack)
        self._expected: dict[str, Any] = {}
        self._of_slips: dict[tuple[str, str], Any] = {}

    def form(self, name: str) -> str:
        return "a function"

    def sketch(self, name: str) -> Sketch:
        return {"sort": "function", "arguments": len(next(iter(self.cases.values())))}

    def expected(self, case: str) -> Any:
        """What the reference returns."""
        if case not in self._expected:
            result = _run(self.reference, self.cases[case])
            try:
                for item in result if isinstance(result, tuple) else [result]:
                    POINT.real(entries(item))
            except Unreadable:
                raise ValueError(
                    f"On {case}, the key of {self.names[0]} returns {described(result)}. Make it "
                    "return finite real numbers: one, an array, or a tuple of those."
                ) from None
            self._expected[case] = result
        return self._expected[case]

    def _fault(self, result: Any, expected: Any, times: float = 1) -> str:
        """How a result differs, by more than so many `times` the tolerance; "" if it does not."""
        if isinstance(expected, tuple):
            several = isinstance(result, tuple | list) or np.ndim(result) > 0
            if isinstance(result, np.ndarray) and result.ndim == 1:  # It holds only numbers.
                several = not any(map(np.ndim, expected))
            if not several or len(result) != len(expected):
                return f"it should return {len(expected)} results."
            faults = [self._fault(*pair, times) for pair in zip(result, expected)]
            return next((f"in result {n}, {f}" for n, f in enumerate(faults, 1) if f), "")
        key = POINT.of(entries(expected))[0]
        try:
            array = shaped(entries(result), key.shape)
            values = POINT.of(array)[0]
        except Unreadable as error:
            return f"what it returns is not in the form asked for. {error}"
        if names_in(array) or not np.isfinite(values).all() or values.imag.any():
            return "it returns nan, inf, complex numbers or symbols."
        off = ~close(values, key, 0, times * max(self.tolerance * abs(key).max(), self.slack))
        if not off.any():
            return ""
        if off.size == 1:
            return "the value is wrong."
        first = tuple(np.argwhere(off)[0].tolist())
        return (
            f"{off.sum()} of the {off.size} values {'are' if off.sum() > 1 else 'is'} wrong. At "
            f"{list(first)} it has {values[first].real:.8g}, and not {key[first].real:.8g}."
        )

    def _slipped(self, text: str, case: str) -> Any:
        if (text, case) not in self._of_slips:
            self._of_slips[text, case] = _run(self.slips[text], self.cases[case])
        return self._of_slips[text, case]

    def _slip(self, answer: Any, shown: str, times: float) -> str:
        """The feedback on a slip that explains the case that is shown, and every small one."""
        cases = dict.fromkeys([shown, *(c for c in self.cases if is_small(self.cases[c]))])
        try:
            results = {case: _run(answer, self.cases[case]) for case in cases}
        except (Exception, SystemExit):
            return ""
        for text in self.slips:
            if not any(self._fault(results[c], self._slipped(text, c), times) for c in cases):
                return text
        return ""

    def judge(self, answer: Any, accepted: Answers) -> Mark:
        if not callable(answer):
            return wrong(
                f"Give the function itself, with no brackets, and not {described(answer)}."
            )
        inexact, name = None, getattr(answer, "__name__", "")
        name = name if name.isidentifier() and name[0] != "_" else self.names[0]
        for passed, (case, arguments) in enumerate(self.cases.items()):
            start = f"It passes {passed} of the tests, but on {case}," if passed else f"On {case},"
            expected = self.expected(case)
            show = partial(listing, name, [answer, self.reference], arguments, expected)
            try:
                result = _run(answer, arguments)
            except NotImplementedError:
                result = ...
            except (Exception, SystemExit) as error:
                return wrong(start, _crash(answer, error), listing=show())
            if result is None or result is ...:
                if passed:
                    return wrong(start, "it returns nothing.", listing=show())
                return BLANK if result else Mark(False, "It returns nothing yet.", answered=False)
            if fault := self._fault(result, expected):
                near = not self._fault(result, expected, NEAR)
                remark = self._slip(answer, case, 1)
                remark = remark or f"It must be right to {self.bound}." * near
                return wrong(start, fault, remark, listing=show(result))
            if not inexact and (fault := self._fault(result, expected, FINE)):
                inexact = wrong(start, fault, listing=show(result))
        if inexact and (slip := self._slip(answer, case, FINE)):
            return replace(inexact, text=f"{inexact.text} {slip}")
        return right(f"on all {len(self.cases)} tests" if len(self.cases) > 1 else "")
