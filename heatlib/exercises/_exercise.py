"""One exercise: its key, its hints and its drawing."""

from __future__ import annotations

import os
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import KW_ONLY, dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from .._checks import count
from ..errors import HeatlibWarning
from ._result import BLANK, CheckFailed, Markdown, Note, Result, escaped

if TYPE_CHECKING:
    from ._kinds import Kind


def is_strict() -> bool:
    """Whether a sheet is being marked, and not worked on."""
    asked = os.environ.get("HEATLIB_STRICT", "").strip().lower() not in ("", "0", "false", "no")
    return asked or "NBGRADER_EXECUTION" in os.environ


def insist(result: Result) -> Result:
    """The result, if every part is given and right."""
    if not result.complete:
        raise CheckFailed(repr(result))
    return result


def is_blank(answer: Any) -> bool:
    """Whether an answer is `...` or None, or still has one in it."""
    if isinstance(answer, dict):
        answer = list(answer.values())
    if isinstance(answer, np.ndarray) and answer.dtype == object:
        answer = list(answer.flat)
    if isinstance(answer, list | tuple):
        return any(map(is_blank, answer))
    return answer is None or answer is ...


@contextmanager
def _quiet() -> Iterator[None]:
    """An exercise may well be about an unstable scheme, and a wrong answer may overflow."""
    with warnings.catch_warnings(), np.errstate(all="ignore"):
        warnings.simplefilter("ignore", HeatlibWarning)
        yield


@dataclass(eq=False, repr=False)
class Exercise:
    """An exercise that can be checked. `check`, `hint` and `draw` take one in place of an id.

    id
        Its name, such as "3-20".
    key
        A function that computes what is expected of each part. It is called once, when needed.
    hints
        From the gentlest to the plainest, in Markdown.
    figure
        A function that draws on the axes that it is given, or in a new figure if given None.
    statement, solution
        In Markdown, for an exercise that is on no sheet. A notebook shows them typeset.

    >>> from heatlib.exercises import Numbers
    >>> mean = Exercise("mean", lambda: [Numbers("T", (20 + 100) / 2)], hints=["It is linear."])
    >>> mean.parts, mean.check(T=60).passed
    (('T',), True)
    """

    id: str
    key: Callable[[], Sequence[Kind]]
    _: KW_ONLY
    hints: Sequence[str] = ()
    figure: Callable[[Any], Any] | None = None
    statement: str = ""
    solution: str = ""
    _hints_given: int = field(default=0, init=False)

    def __post_init__(self) -> None:
        self.statement, self.solution = Markdown(self.statement), Markdown(self.solution)

    @cached_property
    def _kinds(self) -> list[Kind]:
        with _quiet():
            kinds = list(self.key())
        names = [name for kind in kinds for name in kind.names]
        if not names or len(set(names)) != len(names):
            raise ValueError(f"The key of {self.id} has the parts {names}. Give each its own name.")
        return kinds

    @property
    def parts(self) -> tuple[str, ...]:
        """The names under which `check` takes the answers."""
        return tuple(name for kind in self._kinds for name in kind.names)

    def check(self, /, **answers: Any) -> Result:
        """Mark any of the parts, as `heatlib.exercises.check` does."""
        for name in answers:
            if name not in self.parts:
                raise TypeError(
                    f"Exercise {self.id} has no part {name!r}. "
                    f"Its parts are: {', '.join(self.parts)}."
                )
        marks = dict.fromkeys(answers, BLANK)
        with _quiet():
            for kind in self._kinds:
                given = {n: answers[n] for n in kind.names if not is_blank(answers.get(n))}
                marks |= kind.mark(given) if given else {}
        call = ".hint() on the exercise" if self.statement else f'hint("{self.id}")'
        advice = f"For a hint, run {call}." if self.hints else ""
        result = Result(self.id, marks, [n for n in self.parts if n not in answers], advice)
        return insist(result) if is_strict() else result

    def hint(self, number: int | None = None) -> Note:
        """The next hint, or the one with this `number`. After the last comes the first again."""
        total = len(self.hints)
        if not total:
            return Note(f"Exercise {self.id} has no hints.")
        number = self._hints_given % total + 1 if number is None else count("number", number)
        if number > total:
            raise ValueError(f"number={number} is too high. Exercise {self.id} has {total} hints.")
        self._hints_given, head = number, f"Hint {number} of {total}:"
        return Note(f"{head} {self.hints[number - 1]}", f"**{head}** {self.hints[number - 1]}")

    def draw(self, ax: Any = None) -> None:
        """Draw the plate or rod, on `ax` or in a new figure."""
        if self.figure is None:
            raise ValueError(f"Exercise {self.id} has no drawing. Its statement has all the data.")
        with _quiet():
            self.figure(ax)

    def __repr__(self) -> str:
        return f"Exercise {self.id}" + (f"\n\n{self.statement}" if self.statement else "")

    def _repr_markdown_(self) -> str:
        return f"**Exercise {escaped(self.id)}**\n\n{self.statement}".strip()
