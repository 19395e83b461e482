"""Check an answer, ask for a hint, draw an exercise's plate or rod, or make a fresh exercise.

`check` accepts any equivalent form of an answer, and says where to look if it is wrong. With the
environment variable HEATLIB_STRICT=1, and under nbgrader, it raises `CheckFailed` unless every part
of the exercise is given and right.
"""

from __future__ import annotations

from typing import Any

from ._exercise import Exercise
from ._kinds import (
    AmplificationFactor,
    Choice,
    Custom,
    DifferenceEquation,
    DifferenceFormula,
    Either,
    Expression,
    Kind,
    LinearSystem,
    Numbers,
    Program,
    Range,
    SeriesCoefficients,
    StepMatrices,
    VolumeTable,
)
from ._lookup import find, practice
from ._outline import outline
from ._result import CheckFailed, Note, Result

__all__ = [
    "AmplificationFactor",
    "CheckFailed",
    "Choice",
    "Custom",
    "DifferenceEquation",
    "DifferenceFormula",
    "Either",
    "Exercise",
    "Expression",
    "Kind",
    "LinearSystem",
    "Numbers",
    "Program",
    "Range",
    "Result",
    "SeriesCoefficients",
    "StepMatrices",
    "VolumeTable",
    "check",
    "draw",
    "hint",
    "outline",
    "practice",
]


def check(exercise: str | Exercise, /, **answers: Any) -> Result:
    """Mark any of an exercise's parts. `...` or None stands for one that is not answered yet.

    Give numbers, lists, arrays or sympy objects. Symbols are matched by name. A word, such as
    "elliptic", goes in quotes; a formula never does.

    >>> check("1-02", kinds=["parabolic", "Elliptic", "parabolic", "elliptic"], discriminants=...)
    Exercise 1-02: not right yet.
    ✗ kinds: Look again at item 4.
    … discriminants: Not answered yet.
    For a hint, run hint("1-02").
    """
    return find(exercise).check(**answers)


def hint(exercise: str | Exercise, number: int | None = None) -> Note:
    """The next hint for an exercise, or the one with this `number`, counted from 1.

    >>> hint("1-02", 1)
    Hint 1 of 3: Only the second derivatives count. ...
    """
    return find(exercise).hint(number)


def draw(exercise: str | Exercise, ax: Any = None) -> None:
    """Draw an exercise's plate or rod with its boundary conditions, on `ax` or in a new figure.

    >>> draw("2-02")
    """
    find(exercise).draw(ax)
