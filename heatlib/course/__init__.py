"""This course's exercises: each lesson's keys, hints and drawings, and the kinds of practice.

They are written with the public names of `heatlib.exercises`, as a lecturer's own would be. Reach
them through its `check`, `hint`, `draw` and `practice`: nothing here is public.
"""

from __future__ import annotations

import importlib
import pkgutil

from ..exercises import Exercise

__all__: list[str] = []


def lessons() -> list[str]:
    """The numbers of the lessons that have a key: "01", "02", ..."""
    modules = sorted(module.name for module in pkgutil.iter_modules(__path__))
    return [name.removeprefix("lesson_") for name in modules if name.startswith("lesson_")]


def exercises_of(lesson: str) -> list[Exercise]:
    return list(importlib.import_module(f"{__name__}.lesson_{lesson}").EXERCISES)
