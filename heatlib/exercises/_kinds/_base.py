"""What the kinds of answer share."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from .._result import Mark, right, wrong

PAPER = 0.005  # Rounding to three significant figures changes a value by at most this fraction.
EXACT = 1e-9  # What round-off may change.


class Unreadable(Exception):
    """An answer is not the sort of thing that was asked for. The message is the feedback."""


def within(tolerance: float) -> str:
    return f"within {100 * tolerance:g} %"


def series(items: Iterable[Any], most: int = 4) -> str:
    """The items as a phrase: "1, 2 and 5"."""
    words = list(map(str, items))
    if len(words) > most + 1:
        words[most:] = [f"{len(words) - most} more"]
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def counted(noun: str, items: Sequence[Any]) -> str:
    """The items after their noun: "item 2", "items 1 and 3"."""
    return f"{noun}{'s' * (len(items) > 1)} {series(items)}"


class Kind:
    """What is expected of one or more parts of an exercise, called `names`.

    >>> from heatlib.exercises import Numbers
    >>> isinstance(Numbers("T", 60), Kind)
    True
    """

    names: tuple[str, ...]

    def mark(self, given: Mapping[str, Any]) -> dict[str, Mark]:
        """A mark for each of the parts that are given."""
        try:
            return {self.names[0]: self.judge(given[self.names[0]])}
        except Unreadable as error:
            return {self.names[0]: wrong(str(error))}

    def judge(self, answer: Any) -> Mark:
        """The mark of a kind that has a single part."""
        raise NotImplementedError


class Either(Kind):
    """Several readings of a question, each with its kinds. The answers must all follow one.

    A wrong answer is told of its faults under the reading that it is nearest to.

    >>> from heatlib.exercises import Exercise, Numbers
    >>> means = Either({"harmonic": Numbers("k", 32), "arithmetic": Numbers("k", 50)})
    >>> Exercise("joint", lambda: [means]).check(k=50).feedback["k"]
    'Right, to within 0.5 %. (Reading: arithmetic.)'
    """

    def __init__(self, readings: Mapping[str, Kind | Sequence[Kind]]) -> None:
        self.readings = {k: [v] if isinstance(v, Kind) else list(v) for k, v in readings.items()}
        names = {tuple(n for kind in kinds for n in kind.names) for kinds in self.readings.values()}
        if len(names) != 1:
            raise ValueError(f"The readings have different parts, {names}. Give each the same.")
        self.names = names.pop()

    def mark(self, given: Mapping[str, Any]) -> dict[str, Mark]:
        outcomes: dict[str, dict[str, Mark]] = {reading: {} for reading in self.readings}
        for reading, kinds in self.readings.items():
            for kind in kinds:
                own = {name: given[name] for name in kind.names if name in given}
                outcomes[reading] |= kind.mark(own) if own else {}

        def distance(reading: str) -> tuple[int, float]:
            faults = [mark.faults for mark in outcomes[reading].values() if not mark.passed]
            return len(faults), sum(faults)

        nearest = min(outcomes, key=distance)
        return {
            name: mark
            if all(other[name] == mark for other in outcomes.values())
            else replace(mark, text=f"{mark.text} (Reading: {nearest}.)")
            for name, mark in outcomes[nearest].items()
        }


class Custom(Kind):
    """A part with a test of its own: `fault(answer)` gives the feedback, or None if it is right.

    >>> from heatlib.exercises import Exercise
    >>> even = Custom("N", lambda N: "No node lies on the middle." if N % 2 else None)
    >>> Exercise("grid", lambda: [even]).check(N=5).feedback["N"]
    'No node lies on the middle.'
    """

    def __init__(self, name: str, fault: Callable[[Any], str | None]) -> None:
        self.names, self.fault = (name,), fault

    def judge(self, answer: Any) -> Mark:
        try:
            fault = self.fault(answer)
        except Exception as error:
            return wrong(f"Trying it raised {type(error).__name__}: {error}")
        return right() if fault is None else wrong(fault)
