"""What the kinds of answer share."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from .._result import Mark, right, wrong

Answers = Mapping[str, Any]  # by the name of the part
Sketch = Mapping[str, Any]  # the form of an answer, as plain data


class Unreadable(ValueError):
    """An answer is not the sort of thing that was asked for. The message is the feedback."""


def series(items: Iterable[Any], most: int = 4, last: str = "and") -> str:
    """The items as a phrase: "1, 2 and 5"."""
    words = list(map(str, items))
    if len(words) > most + 1:
        words[most:] = [f"{len(words) - most} more"]
    return f" {last} ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def counted(noun: str, items: Sequence[Any]) -> str:
    """The items after their noun: "item 2", "items 1 and 3"."""
    return f"{noun}{'s' * (len(items) > 1)} {series(items)}"


def feedback_on(name: str, slips: Any) -> Mapping[str, Any]:
    """The `slips` of a part, if they are in the right form."""
    if slips is not None and not (
        isinstance(slips, Mapping) and all(type(k) is str for k in slips)
    ):
        raise TypeError(f"The slips of {name} should be a dict: {{feedback: wrong answer}}.")
    return slips or {}


def one_each(name: str, labels: Sequence[str] | None, size: int) -> None:
    if labels is not None and len(labels) != size:
        raise ValueError(f"{name} has {size} items, and {len(labels)} names. Give one for each.")


class Kind:
    """What is expected of one or more parts of an exercise. A key is a list of kinds.

    Only the arguments that make a kind are public. Its attributes and methods serve `check`.

    >>> from heatlib.exercises import Numbers
    >>> isinstance(Numbers("T", 60), Kind)
    True
    """

    names: tuple[str, ...]
    stand_ins: Mapping[str, tuple[str, ...]] = {}  # a name that answers several parts at once

    def mark(self, given: Answers, accepted: Answers) -> dict[str, Mark]:
        """A mark for each part that `given` answers. `accepted` has the earlier parts' numbers."""
        try:
            return {self.names[0]: self.judge(given[self.names[0]], accepted)}
        except Unreadable as error:
            return {self.names[0]: wrong(str(error), faults=100)}

    def judge(self, answer: Any, accepted: Answers) -> Mark:
        """The mark of a kind that has a single part."""
        raise NotImplementedError

    def verify(self, earlier: Answers) -> Answers:
        """Raise if the key is faulty. Return its parts' right numbers, as `earlier` has others'."""
        return {}

    def form(self, name: str) -> str:
        """How to type a part, in a few words that give nothing away."""
        return ""

    def sketch(self, name: str) -> Sketch:
        """The form of a part, for a check that has no key. Its sorts are in `_withheld.py`."""
        return {}


def kind_of(kinds: Sequence[Kind], name: str) -> Kind:
    """The kind that marks a part."""
    return next(kind for kind in kinds if name in [*kind.names, *kind.stand_ins])


def marks_of(kinds: Sequence[Kind], given: Answers, accepted: Answers) -> dict[str, Mark]:
    """Mark each kind in turn, so that a part may follow from those before it."""
    marks: dict[str, Mark] = {}
    accepted = dict(accepted)
    for kind in kinds:
        own = {name: given[name] for name in [*kind.names, *kind.stand_ins] if name in given}
        if own:
            marks |= kind.mark(own, accepted)
            accepted |= {n: m.value for n, m in marks.items() if m.value is not None}
    return marks


def verified(kinds: Sequence[Kind], earlier: Answers) -> Answers:
    """Verify each kind in turn, so that a fault shows before any student's answer meets it."""
    values = dict(earlier)
    for kind in kinds:
        try:
            values |= kind.verify(values)
        except Unreadable as error:
            raise ValueError(f"A slip of {series(kind.names)} cannot be read. {error}") from None
    return values


class Either(Kind):
    """Several readings of a question: {its name: a kind or a list of kinds}.

    The answers must all follow one. A wrong answer is told of its faults under the nearest.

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
        self.first = next(iter(self.readings.values()))
        self.stand_ins = {n: parts for kind in self.first for n, parts in kind.stand_ins.items()}

    def verify(self, earlier: Answers) -> Answers:
        return [verified(kinds, earlier) for kinds in self.readings.values()][0]

    def form(self, name: str) -> str:
        return kind_of(self.first, name).form(name)

    def sketch(self, name: str) -> Sketch:
        first, *others = (kind_of(kinds, name).sketch(name) for kinds in self.readings.values())
        return first if all(other == first for other in others) else {}

    def mark(self, given: Answers, accepted: Answers) -> dict[str, Mark]:
        outcomes = {name: marks_of(kinds, given, accepted) for name, kinds in self.readings.items()}

        def distance(reading: str) -> tuple[int, float]:
            faults = [mark.faults for mark in outcomes[reading].values() if not mark.passed]
            return len(faults), sum(faults)

        nearest = min(outcomes, key=distance)
        return {
            name: mark
            if all(other[name].text == mark.text for other in outcomes.values())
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

    def judge(self, answer: Any, accepted: Answers) -> Mark:
        try:
            fault = self.fault(answer)
        except Exception as error:
            return wrong(f"Trying it raised {type(error).__name__}: {error}")
        if fault is not None and not (fault and isinstance(fault, str)):
            raise TypeError(
                f"The test of {self.names[0]} returned {fault!r}. Return the feedback as text, "
                "or None for a right answer."
            )
        return right() if fault is None else wrong(fault)
