"""What runs inside the student's kernel: `prepare` first, and then `mark` for each check.

The keys are made before any of the student's code runs, and are kept out of its way.
"""

from __future__ import annotations

import json
import warnings
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from IPython import get_ipython

from ...exercises import Exercise
from ...exercises._exercise import judged, parts_under
from ...exercises._packed import Recipe, built
from ...exercises._result import markdown_of
from .installs import MAGICS

_EXERCISES: dict[str, Exercise] = {}


@dataclass
class Verdict:
    """The verdict on one exercise.

    share
        The fraction of its parts that are right.
    text, markdown
        What `check` says.
    fault
        An error that the answers raised, such as a name that is not defined.
    failure
        An error of the marker's own. Then there is no verdict.
    """

    complete: bool = False
    answered: bool = False
    share: float = 0
    text: str = ""
    markdown: str = ""
    fault: str = ""
    failure: str = ""


def prepare(recipes: dict[str, Recipe]) -> None:
    """Make the keys. If this fails, the fault is not the student's."""
    import matplotlib.pyplot  # noqa: F401  Its first import must not count against a cell's time.

    for name, recipe in recipes.items():
        _EXERCISES[name] = built(name, recipe)
        _ = _EXERCISES[name].parts
    for magic in MAGICS:
        get_ipython().register_magic_function(_skip, "line", magic)


def _skip(line: str) -> None:
    import pip  # the stand-in

    pip.main()


def _described(error: BaseException) -> str:
    return f"{type(error).__name__}: {error}"


def _answers(exercise: Exercise, variables: dict[str, str], typed: Any) -> tuple[dict, str]:
    """The answers, and the first error in reading them. One typed in the call comes first."""
    answers: dict[str, Any] = {}
    covered: set[str] = set()
    faults = []
    for name, code in [*reversed(typed), *variables.items()]:
        try:
            if name and covered.intersection(parts_under(exercise, name)):
                continue
            value = eval(code, get_ipython().user_ns)
            for part, answer in ({name: value} if name else dict(value)).items():
                if not covered.intersection(parts := parts_under(exercise, part)):
                    covered.update(parts)
                    answers[part] = answer
        except Exception as error:
            faults.append(_described(error))
    order = {name: n for n, name in enumerate(variables)}
    in_order = sorted(answers, key=lambda name: order.get(name, -1))
    return {name: answers[name] for name in in_order}, next(iter(faults), "")


def _verdict(exercise: Exercise, variables: dict[str, str], typed: Any) -> Verdict:
    answers, fault = _answers(exercise, variables, typed)
    result, marks = judged(exercise, answers)
    right = {part for part, mark in marks.items() if mark.passed}
    earned = sum(right.issuperset(parts_under(exercise, name)) for name in variables)
    return Verdict(
        complete=result.complete,
        answered=any(mark.answered for mark in marks.values()),
        share=earned / len(variables),
        text=repr(result),
        markdown=markdown_of(result),
        fault=fault,
    )


def mark(name: str, variables: dict[str, str], typed: Any, path: str) -> None:
    """Judge an exercise, and write the verdict in a file."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # The student may have turned warnings into errors.
            verdict = _verdict(_EXERCISES[name], variables, typed)
    except Exception as error:
        verdict = Verdict(failure=_described(error))
    Path(path).write_text(json.dumps(asdict(verdict)))
