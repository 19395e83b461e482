"""What runs inside the student's kernel: `prepare` first, and then `mark` for each check.

The keys are made before any of the student's code runs, and are kept out of its way. An exercise
gets two verdicts: on its variables where its locked check stands, and on the last answers that the
student gave to `check` for it, wherever that was.
"""

from __future__ import annotations

import json
import warnings
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from IPython import get_ipython

from ...exercises import Exercise
from ...exercises._exercise import LISTENERS, is_blank, judged, parts_under
from ...exercises._lookup import same_id
from ...exercises._packed import Recipe, built
from ...exercises._result import findings
from .installs import MAGICS


@dataclass
class Verdict:
    """The verdict on one exercise.

    given, share
        The fractions of its parts that are answered, and that are right.
    text, markdown
        What `check` says.
    fault
        The error if one of its variables is not defined.
    failure
        An error of the marker's own. Then there is no verdict.
    """

    complete: bool = False
    given: float = 0
    share: float = 0
    text: str = ""
    markdown: str = ""
    fault: str = ""
    failure: str = ""


class _Marker:
    """Marks one exercise, and keeps its verdicts in a file."""

    def __init__(self, exercise: Exercise, variables: dict[str, str], path: Path) -> None:
        self.exercise, self.variables, self.path = exercise, variables, path
        self.latest: dict[str, Any] = {}
        self.verdicts: dict[str, Verdict] = {}

    def _parts(self, names: Any) -> set[str]:
        return {part for name in names for part in parts_under(self.exercise, name)}

    def _verdict(self, answers: Mapping[str, Any]) -> Verdict:
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")  # The student may have turned them into errors.
                result, marks = judged(self.exercise, answers)
        except Exception as error:
            return Verdict(failure=f"{type(error).__name__}: {error}")

        def fraction(parts: set[str]) -> float:
            return sum(parts >= self._parts([n]) for n in self.variables) / len(self.variables)

        given = fraction({part for part, mark in marks.items() if mark.answered})
        share = fraction({part for part, mark in marks.items() if mark.passed})
        return Verdict(result.complete, given, share, *findings(result))

    def _keep(self, name: str, verdict: Verdict) -> None:
        self.verdicts[name] = verdict
        self.path.write_text(json.dumps({name: asdict(v) for name, v in self.verdicts.items()}))

    def _remember(self, answers: Mapping[str, Any]) -> bool:
        """Let these take the place of earlier answers to their parts. Returns whether any stay."""
        new = {name: answer for name, answer in answers.items() if not is_blank(answer)}
        old = {n: a for n, a in self.latest.items() if not self._parts([n]) & self._parts(new)}
        self.latest = old | new
        return bool(old)

    def hear(self, answers: Mapping[str, Any]) -> None:
        self._remember(answers)
        self._keep("latest", self._verdict(self.latest))

    def mark(self) -> None:
        names = get_ipython().user_ns
        answers = {part: names[v] for part, v in self.variables.items() if v in names}
        if "locked" in self.verdicts:  # The student's version of the check cell has run since.
            heard = self._parts(self.latest)
            return self.hear({n: a for n, a in answers.items() if not self._parts([n]) & heard})
        verdict = self._verdict(answers)
        if missing := [variable for variable in self.variables.values() if variable not in names]:
            verdict.fault = f"NameError: name {missing[0]!r} is not defined"
        self._keep("locked", verdict)
        self._keep("latest", self._verdict(self.latest) if self._remember(answers) else verdict)


_MARKERS: dict[str, _Marker] = {}


def prepare(checks: dict[str, tuple[Recipe, dict[str, str], str]]) -> None:
    """Make each exercise's key, given its variables and the file for its verdicts.

    If this fails, the fault is not the student's.
    """
    import matplotlib.pyplot  # noqa: F401  Its first import must not count against a cell's time.

    for name, (recipe, variables, path) in checks.items():
        _MARKERS[name] = _Marker(built(name, recipe), variables, Path(path))
        _ = _MARKERS[name].exercise.parts
    LISTENERS.append(_hear)
    for magic in MAGICS:
        get_ipython().register_magic_function(_skip, "line", magic)


def _skip(line: str) -> None:
    import pip  # the stand-in

    pip.main()


def _hear(exercise: Exercise, answers: Mapping[str, Any]) -> None:
    for name, marker in _MARKERS.items():
        if same_id(name, exercise.id.partition(" (")[0]):  # A variant's id ends with its seed.
            with suppress(TypeError):  # It is another exercise of that name, with other parts.
                marker.hear(answers)


def mark(name: str) -> None:
    _MARKERS[name].mark()
