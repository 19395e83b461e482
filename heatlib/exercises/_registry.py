"""Find an exercise by its id, among the key modules in `_keys`."""

from __future__ import annotations

import difflib
import importlib
import pkgutil
import re
from typing import Any

from .._checks import brief
from . import _keys
from ._exercise import Exercise


def lessons() -> list[str]:
    """The numbers of the lessons that have a key: "01", "02", ..."""
    modules = sorted(module.name for module in pkgutil.iter_modules(_keys.__path__))
    return [name.removeprefix("lesson_") for name in modules if name.startswith("lesson_")]


def exercises_of(lesson: str) -> list[Exercise]:
    return list(importlib.import_module(f"{_keys.__name__}.lesson_{lesson}").EXERCISES)


def _plain(name: str) -> str:
    """The same for "3-08", "3-8" and "3.08"."""
    return "-".join(p.lstrip("0") for p in re.findall(r"\d+|[a-z]+", name.lower()))


def find(exercise: Any) -> Exercise:
    if isinstance(exercise, Exercise):
        return exercise
    if not isinstance(exercise, str):
        raise TypeError(f'exercise={brief(exercise)} is not an id. Put it in quotes, as in "3-20".')
    known, broken = [], []
    for lesson in lessons():
        try:
            candidates = exercises_of(lesson)
        except Exception as error:  # A key that is being edited must not stop the other sheets.
            broken.append(error)
            continue
        for candidate in candidates:
            if _plain(candidate.id) == _plain(exercise):
                return candidate
            known.append(candidate.id)
    if broken:
        raise broken[0]
    nearest = " or ".join(map(repr, difflib.get_close_matches(exercise, known, n=2, cutoff=0)))
    raise ValueError(
        f"exercise={exercise!r} is not known. Did you mean {nearest}? "
        "Each exercise's id is in its heading on the sheet."
    )
