"""Check an answer, ask for a hint, draw an exercise's plate or rod, or make a fresh exercise.

`check` accepts any equivalent form of an answer, and says where to look if it is wrong. With the
environment variable HEATLIB_STRICT=1, and under nbgrader, it raises `CheckFailed` unless every part
of the exercise is given and right.

The kinds of answer, such as `Numbers` and `LinearSystem`, make the key of your own `Exercise`.
`register` makes it known by its id, and `vary` gives each student data of their own.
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
from ._kinds._equations import as_matrices, solve_equations
from ._lookup import find, practice, register
from ._outline import outline
from ._own import vary
from ._packed import unpack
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
    "as_matrices",
    "check",
    "draw",
    "hint",
    "outline",
    "practice",
    "register",
    "solve_equations",
    "unpack",
    "vary",
]


def check(exercise: str | Exercise, /, **answers: Any) -> Result:
    """Mark any of an exercise's parts. `...` or None stands for one that is not answered yet.

    Give numbers, lists, arrays or sympy objects. Symbols are matched by name. A word, such as
    "elliptic", goes in quotes, and so may a range, such as "0 < lam <= 1/2"; a formula never does.
    A list of `equations` in T[1], T[2], ... may stand in for the parts A and b.

    >>> check("1-02", kinds=["parabolic", "Elliptic", "parabolic", "elliptic"], discriminants=...)
    Exercise 1-02: not right yet.
    ✗ kinds: Look again at item 4.
    … discriminants: Not answered yet.
    For a hint, run hint("1-02"...).
    """
    return find(exercise).check(**answers)


def hint(
    exercise: str | Exercise, part: str | int | None = None, number: int | None = None
) -> Note:
    """The next hint for an exercise or for one `part` of it, or the one with this `number`.

    Hints are counted from 1. A number may stand in the place of the part.

    >>> hint("1-02", 1)
    Hint 1 of ...: Only the second derivatives count. ...
    >>> hint("3-32", "stable", 1)
    Hint 1 of ... for stable: ...
    """
    return find(exercise).hint(part, number)


def draw(exercise: str | Exercise, ax: Any = None) -> None:
    """Draw an exercise's plate or rod with its boundary conditions, on `ax` or in a new figure.

    >>> draw("2-02")
    """
    find(exercise).draw(ax)
