"""One exercise: its key, its hints and its drawing."""

from __future__ import annotations

import os
import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import KW_ONLY, dataclass, field
from functools import cached_property
from typing import Any, ClassVar

import numpy as np

from .._checks import count, listed
from ..errors import HeatlibWarning
from ._kinds._base import Kind, kind_of, marks_of, verified
from ._result import BLANK, CheckFailed, Mark, Markdown, Note, Result, escaped

# Each is told of every call of `check`. The marking listens, for answers that are typed into one.
LISTENERS: list[Callable[[Exercise, Mapping[str, Any]], None]] = []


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
        What is expected of each part: a list of kinds. Or a function that makes that list, which
        is called once, when it is needed.
    hints
        A list in Markdown, from the gentlest to the plainest. Or a dict of such lists, each under
        the parts that it serves: `{"xi": [...], "A b": [...]}`.
    aliases
        Other names that a part answers to, such as one that it used to have: {other: part}.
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
    key: Callable[[], Sequence[Kind]] | Sequence[Kind]
    _: KW_ONLY
    hints: Sequence[str] | Mapping[str, Sequence[str]] = ()
    aliases: Mapping[str, str] = field(default_factory=dict)
    figure: Callable[[Any], Any] | None = None
    statement: str = ""
    solution: str = ""
    _hints_given: dict[str | None, int] = field(default_factory=dict, init=False)
    form_only: ClassVar[bool] = False  # whether the key is withheld

    def __post_init__(self) -> None:
        self.statement, self.solution = Markdown(self.statement), Markdown(self.solution)
        self._hints_by_part: dict[str, list[str]] = {}
        if isinstance(self.hints, str):
            self.hints = [self.hints]
        if isinstance(self.hints, Mapping):
            lists = {parts: listed(hints) for parts, hints in self.hints.items()}
            for parts, hints in lists.items():
                for part in parts.replace(",", " ").split():
                    self._hints_by_part.setdefault(part, []).extend(hints)
            self.hints = list(dict.fromkeys(hint for hints in lists.values() for hint in hints))

    @cached_property
    def _kinds(self) -> list[Kind]:
        with _quiet():
            found: Any = self.key() if callable(self.key) else self.key
            kinds = list(found) if isinstance(found, Iterable) else [found]
            if not all(isinstance(kind, Kind) for kind in kinds):
                raise TypeError(f"The key of {self.id} should be a list of kinds, such as Numbers.")
            verified(kinds, {})
        names = [name for kind in kinds for name in kind.names]
        if not names or len(set(names)) != len(names):
            raise ValueError(f"The key of {self.id} has the parts {names}. Give each its own name.")
        if unknown := {*self._hints_by_part, *self.aliases.values()}.difference(names):
            raise ValueError(
                f"Exercise {self.id} has hints or aliases for {', '.join(sorted(unknown))}. "
                f"Name only its parts: {', '.join(names)}."
            )
        return kinds

    @property
    def parts(self) -> tuple[str, ...]:
        """The names under which `check` takes the answers."""
        return tuple(name for kind in self._kinds for name in kind.names)

    @cached_property
    def _stand_ins(self) -> dict[str, tuple[str, ...]]:
        return {name: parts for kind in self._kinds for name, parts in kind.stand_ins.items()}

    def _covered(self, name: str) -> tuple[str, ...]:
        """The parts that an answer of this name is for."""
        part = self.aliases.get(name, name)
        if part not in self.parts and part not in self._stand_ins:
            raise TypeError(
                f"Exercise {self.id} has no part {name!r}. "
                f"Its parts are: {', '.join(self._as_asked(self.parts))}."
            )
        return self._stand_ins.get(part, (part,))

    def _as_asked(self, parts: Sequence[str], explained: bool = True) -> list[str]:
        """These parts as the statement calls them, with the name that stands in for several."""
        names = {part: part for part in parts}
        for other, part in self.aliases.items():
            names |= {part: other} if part in parts and f"`{other}`" in self.statement else {}
        for name, several in self._stand_ins.items():
            if set(several) <= set(parts):
                note = f" (or {' and '.join(several)})" if explained else ""
                names |= dict.fromkeys(several, name + note)
        return list(dict.fromkeys(names.values()))

    def _marks(self, answers: Mapping[str, Any]) -> dict[str, Mark]:
        """A mark for each part that is answered, under any of its names."""
        given: dict[str, Any] = {}
        for name, answer in answers.items():
            part = self.aliases.get(name, name)
            if part in given and not is_blank(answer):
                raise TypeError(f"{part} is given twice, under two of its names. Give it once.")
            given |= {} if is_blank(answer) else {part: answer}
        with _quiet():
            return marks_of(self._kinds, given, {})

    def check(self, /, **answers: Any) -> Result:
        """Mark any of the parts, as `heatlib.exercises.check` does."""
        result = self._judged(answers)[0]
        for listener in LISTENERS:
            listener(self, answers)
        return insist(result) if is_strict() else result

    def _judged(self, answers: Mapping[str, Any]) -> tuple[Result, dict[str, Mark]]:
        named = {part for name in answers for part in self._covered(name)}
        found = self._marks(answers)
        marks = {}
        for name, answer in answers.items():
            if not is_blank(answer):
                marks[name] = found[self.aliases.get(name, name)]
            elif not found.keys() >= set(self._covered(name)):  # nor under another name
                marks[name] = BLANK
        left_out = [part for part in self.parts if part not in named and part not in found]
        mistaken = [name for name, mark in marks.items() if mark.answered and not mark.passed]
        advice = self._advice(mistaken[0]) if mistaken and self.hints else ""
        return Result(self.id, marks, self._as_asked(left_out), advice, self.form_only), found

    def _advice(self, name: str) -> str:
        part = [f'"{name}"'] if self._hints_for(name) != list(self.hints) else []
        if self.statement:
            return f"For a hint, run .hint({''.join(part)}) on the exercise."
        arguments = ", ".join([f'"{self.id}"', *part])
        return f"For a hint, run hint({arguments})."

    def _hints_for(self, name: str | None) -> list[str]:
        parts = self._covered(name) if name is not None else ()
        own = [hint for part in parts for hint in self._hints_by_part.get(part, [])]
        return list(dict.fromkeys(own or self.hints))

    def hint(self, part: str | int | None = None, number: int | None = None) -> Note:
        """The next hint, or the one with this `number`: for a part, or for the whole exercise.

        After the last comes the first again.
        """
        if part is not None and not isinstance(part, str):
            part, number = None, part
        hints, subject = self._hints_for(part), f" for {part}" if part else ""
        total = len(hints)
        if not total:
            return Note(f"Exercise {self.id} has no hints.")
        given = self._hints_given.get(part, 0)
        number = given % total + 1 if number is None else count("number", number)
        if number > total:
            raise ValueError(
                f"number={number} is too high. Exercise {self.id} has {total} hints{subject}."
            )
        self._hints_given[part], head = number, f"Hint {number} of {total}{subject}:"
        return Note(f"{head} {hints[number - 1]}", f"**{escaped(head)}** {hints[number - 1]}")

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


def kinds_of(exercise: Exercise) -> list[Kind]:
    """The exercise's key, for the rest of the library."""
    return exercise._kinds


def blanks_of(exercise: Exercise) -> list[str]:
    """The names under which a handout asks for the answers."""
    return exercise._as_asked(exercise.parts, explained=False)


def form_of(exercise: Exercise, name: str) -> str:
    """How to type the answer of this name, in a few words."""
    part = exercise.aliases.get(name, name)
    return kind_of(exercise._kinds, part).form(part)


def parts_under(exercise: Exercise, name: str) -> tuple[str, ...]:
    """The parts that an answer of this name is for."""
    return exercise._covered(name)


def judged(exercise: Exercise, answers: Mapping[str, Any]) -> tuple[Result, dict[str, Mark]]:
    """What `check` finds, even where it would raise; and the mark of each part that is answered."""
    return exercise._judged(answers)
