"""An answer in numbers."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from ..._checks import listed
from .._result import Mark, right, wrong
from ._base import Answers, Kind, Sketch, Unreadable, feedback_on, one_each, series
from ._forms import entries, in_order, parameters_of, places, shaped
from ._rounding import NEAR, PAPER, Reading, close, fraction, gap, nearly, on_near_miss, within
from ._sampling import Points, names_in

POINT = Points(1)
FIVE_FIGURES = 5e-5
Route = Callable[..., Any]


class Numbers(Kind):
    """A number, or an array of them, each within a fraction `tolerance` of its own size.

    slack
        An error that is always allowed, in the answer's unit: for an order, or a value near zero.
    labels
        The names of a vector's items: for the feedback, and as the keys of an answer in a dict.
    slips
        Likely wrong answers, which fail even within the tolerance: {feedback: wrong value}.
    follows
        How a student finds it from earlier parts: a function whose arguments are named as those
        parts, or a list of such. What follows from their own rounded numbers is accepted too.

    >>> from heatlib.exercises import Exercise
    >>> T = Numbers("T", 49.96)
    >>> Q = Numbers("Q", 16, follows=lambda T: 400 * (50 - T), slips={"Mind the half cell.": 8})
    >>> bar = Exercise("bar", lambda: [T, Q])
    >>> bar.check(T=49.9, Q=40).passed, bar.check(Q=8).feedback["Q"]
    (True, 'That is not it. Mind the half cell.')
    """

    def __init__(
        self,
        name: str,
        key: Any,
        *,
        tolerance: float = PAPER,
        slack: float = 0,
        labels: Sequence[str] | None = None,
        slips: Mapping[str, Any] | None = None,
        follows: Route | Sequence[Route] = (),
    ) -> None:
        self.names, self.slack, self.labels = (name,), slack, labels
        if names_in(entries(key)):
            raise ValueError(f"The key of {name} has symbols in it. Make it an Expression.")
        self.key, self.tolerance = POINT.real(entries(key))[0], fraction(name, tolerance)
        self.slips, self.follows = feedback_on(name, slips), listed(follows)
        one_each(name, labels, self.key.size)
        bounds = [within(tolerance)] if tolerance else []
        self.bound = " or ".join(bounds + [f"within ±{slack:g}"] * bool(slack))

    def form(self, name: str) -> str:
        return "a list of numbers" if self.key.size > 1 else "a number"

    def sketch(self, name: str) -> Sketch:
        return {"sort": "numbers", "size": self.key.size}

    def verify(self, earlier: Answers) -> Answers:
        (name,) = self.names
        list(Numbers.named_slips(self))
        for route in self.follows:
            if unknown := set(parameters_of(route)) - earlier.keys():
                raise ValueError(
                    f"{name} follows from {series(sorted(unknown))}. Name each argument after an "
                    "earlier part that is in numbers."
                )
            value = np.array(route(*(earlier[part] for part in parameters_of(route))), float)
            if not close(value.reshape(self.key.shape), self.key, self.tolerance, self.slack).all():
                raise ValueError(
                    f"From the right numbers, {name} follows as {value}, and its key is "
                    f"{self.key}. Correct one of the two."
                )
        return {name: self.key}

    def _array(self, answer: Any) -> np.ndarray:
        labels = self.labels or [f"item {n + 1}" for n in range(self.key.size)]
        return self._shaped(entries(in_order(answer, labels)))

    def _shaped(self, array: np.ndarray) -> np.ndarray:
        size = self.key.size
        if size > 1 and array.ndim == 1 and len(array) > size:
            windows = np.lib.stride_tricks.sliding_window_view(POINT.of(array)[0], size)
            if close(windows, self.key.ravel(), self.tolerance, self.slack).all(1).any():
                raise Unreadable(f"It has {len(array)} values. Give only the {size} asked for.")
        return shaped(array, self.key.shape)

    def _followed(self, accepted: Answers) -> Iterator[tuple[str, np.ndarray]]:
        """The answer as it follows from the student's own numbers, and which those are."""
        for route in self.follows:
            parts = parameters_of(route)
            if all(part in accepted for part in parts):
                try:
                    value = np.array(route(*(accepted[part] for part in parts)), float)
                except (ArithmeticError, ValueError):  # Rounding has left a zero to divide by.
                    continue
                if np.isfinite(value).all():
                    yield series(parts), value.reshape(self.key.shape)

    def named_slips(self) -> Iterator[tuple[str, np.ndarray]]:
        """Each slip's feedback and value."""
        for text, value in self.slips.items():
            yield text, POINT.real(shaped(entries(value), self.key.shape))[0]

    def _fits(self, reading: Reading, key: np.ndarray) -> np.ndarray:
        return close(reading.values[0], key, self.tolerance, self.slack)

    def _is_near(self, value: np.ndarray) -> bool:
        """Whether it may be the key with too few figures."""
        two_figures = np.vectorize(lambda v: float(f"{v:.2g}"))(self.key)
        near = close(value, self.key, nearly(self.tolerance), NEAR * self.slack)
        return bool((near | (value == two_figures)).all())

    def _slip(self, reading: Reading) -> str:
        """The feedback on the slip that it is nearest to, among those that it resembles."""
        found = [
            (round(gap(reading.values[0], slip), 9), n, text)
            for n, (text, slip) in enumerate(self.named_slips())
            if reading.resembles(slip, self.key, self.tolerance, self.slack)
        ]
        return min(found)[2] if found else ""

    def _pattern(self, value: np.ndarray, off: np.ndarray) -> str:
        """What every item that is off has in common."""
        given, key = value[off], self.key[off]
        if close(given, -key, self.tolerance, self.slack).all():
            return "Look at the sign."
        if (given * key > 0).all():
            powers = np.log10(given / key).round()
            if powers.all() and close(given, key * 10**powers, self.tolerance).all():
                return "It is off by a power of ten: look at any units, and at the decimal point."
        return ""

    def judge(self, answer: Any, accepted: Answers) -> Mark:
        array = self._array(answer)
        if symbols := names_in(array):
            return wrong(POINT.strangers(symbols, set()))
        given = POINT.of(array)[0]
        if (unreal := ~np.isfinite(given) | (given.imag != 0)).any():
            where = f"Look again at {places(unreal, self.labels)}." if unreal.size > 1 else ""
            return wrong(where, "It is not a real, finite number.")
        reading = POINT.read(array, self.tolerance)
        value = reading.values[0]
        keys = [("", self.key), *self._followed(accepted)]
        fitting = [(source, key) for source, key in keys if self._fits(reading, key).all()]
        slip = "" if any(reading.rounds(key) for _, key in fitting) else self._slip(reading)
        if slip and fitting and keys[1:]:
            # It follows right parts, so it may have met the slip by chance, as it was rounded.
            exactly = (gap(value, other) < FIVE_FIGURES for _, other in self.named_slips())
            slip = slip if any(exactly) else ""
        if fitting and not slip:
            source = fitting[0][0]
            if not source:
                return right(self.bound and f"to {self.bound}", value=value)
            drift = f"Rounding has moved it by {100 * gap(value, self.key):.2g} %"
            return right(
                f"to {self.bound} of what follows from your {source}. {drift}", value=value
            )

        off = ~self._fits(reading, self.key)
        if not off.any():  # Within the tolerance, but a slip.
            off = ~close(value, self.key, 0, reading.play[0])
        where = f"Look again at {places(off, self.labels)}." if off.size > 1 else "That is not it."
        remark = slip or self._pattern(value, off)
        if not remark and self._is_near(value):
            remark = on_near_miss(self.bound) if self.bound else "It must be exact."
        return wrong(where, remark, faults=off.sum())
