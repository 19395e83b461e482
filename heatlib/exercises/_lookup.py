"""Find an exercise by its id, among those registered or the course's; or a kind of practice.

`heatlib.course` is built on this package. So it is loaded by name, and only when it is asked for.
"""

from __future__ import annotations

import difflib
import importlib
import re
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

from .._checks import brief, option
from ._exercise import Exercise

COURSE = "heatlib.course"
_SESSION: dict[str, Exercise] = {}  # what has been registered, by id
_REGISTER = ContextVar("register", default=_SESSION)


def _plain(name: str) -> str:
    """The same for "3-08", "3-8" and "3.08"."""
    return "-".join(p.lstrip("0") for p in re.findall(r"\d+|[a-z]+", name.lower()))


def same_id(first: str, second: str) -> bool:
    return first == second or _plain(first) == _plain(second) != ""


def register(exercise: Exercise) -> None:
    """Make your own exercise known to `check`, `hint` and `draw` by its id.

    It takes the place of any other with that id, for as long as Python runs.

    >>> from heatlib.exercises import Numbers, check
    >>> register(Exercise("mean", [Numbers("T", (20 + 100) / 2)]))
    >>> check("mean", T=60).passed
    True
    """
    if not isinstance(exercise, Exercise):
        raise TypeError(f"{brief(exercise)} is no exercise. Write register(Exercise(id, key)).")
    _REGISTER.get()[exercise.id] = exercise


@contextmanager
def own_register(exercises: dict[str, Exercise]) -> Iterator[None]:
    """While it is open, this dict holds what is registered."""
    token = _REGISTER.set(exercises)
    try:
        yield
    finally:
        _REGISTER.reset(token)


def find(exercise: Any) -> Exercise:
    if isinstance(exercise, Exercise):
        return exercise
    if not isinstance(exercise, str):
        raise TypeError(f'exercise={brief(exercise)} is not an id. Put it in quotes, as in "3-20".')
    for name, registered in _REGISTER.get().items():
        if same_id(name, exercise):
            return registered
    return in_course(exercise)


def in_course(exercise: str) -> Exercise:
    course = importlib.import_module(COURSE)
    known, broken = list(_REGISTER.get()), []
    for lesson in course.lessons():
        try:
            candidates = course.exercises_of(lesson)
        except Exception as error:  # A key that is being edited must not stop the other sheets.
            broken.append(error)
            continue
        for candidate in candidates:
            if same_id(candidate.id, exercise):
                return candidate
            known.append(candidate.id)
    if broken:
        raise broken[0]
    nearest = " or ".join(map(repr, difflib.get_close_matches(exercise, known, n=2, cutoff=0)))
    raise ValueError(
        f"exercise={exercise!r} is not known. Did you mean {nearest}? "
        "Each exercise's id is in its heading. In an assignment, run the cells from the top."
    )


def practice(kind: str, seed: int | str) -> Exercise:
    """A fresh exercise for pen and paper, with its drawing, check, hints and worked solution.

    kind
        "stencil"; "heat scheme", or the harder "stability"; "rod matrix", "one-sided closure",
        "plate matrix" or "nine points"; "finite-volume table", "finite-volume plate" or
        "convection-diffusion".
    seed
        A whole number, or a name or id in quotes. The same seed gives the same exercise on every
        computer. Capitals and extra spaces do not count, and 7 is the same as "7".

    It displays its statement, and has `.draw()`, `.check(...)`, `.hint()` and `.solution`.

    >>> exercise = practice("stencil", "Amina")
    >>> exercise.parts
    ('weights', 'order', 'C', 'estimate')
    >>> exercise.check(weights=...)
    Exercise stencil (amina): not answered yet.
    Still to check: order, C, estimate.
    """
    kinds = importlib.import_module(f"{COURSE}.practice")
    return kinds.variant(option("kind", kind, kinds.KINDS, kinds.ALIASES), seed)
