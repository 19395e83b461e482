"""From a script and its run to a row of marks."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

from .._running.outcome import Outcome
from .._running.outputs import DIED, TIMED_OUT, described, is_stop
from .._running.restore import Step
from .scripts import UNMARKED, Script

STOPPED = {DIED: "kernel died", TIMED_OUT: "timed out"}
MISSING, UNMATCHED = "missing", "unmatched"


@dataclass(frozen=True)
class Scale:
    """What each exercise is worth, and whether its parts earn their share."""

    points: Mapping[str, float]
    by_part: bool = False

    @property
    def out_of(self) -> float:
        return round(sum(self.points.values()), 2)

    def earned(self, name: str, outcome: Outcome) -> float:
        verdict = outcome.verdict(name)
        share = 1 if verdict.complete else verdict.share if self.by_part else 0
        return round(share * self.points[name], 2)


@dataclass
class Row:
    """One student's marks. `points` lacks any exercise that could not be marked."""

    student: str
    status: str
    scale: Scale
    points: dict[str, float] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    file: str = ""
    id: str = ""

    @property
    def mark(self) -> float | None:
        is_whole = self.points.keys() == self.scale.points.keys()
        return round(sum(self.points.values()), 2) if is_whole else None


def _faults(steps: list[Step], outcome: Outcome) -> dict[str, str]:
    """The error that tells most about each exercise that has one, a wrong answer aside."""
    faults: dict[str, str] = {}
    places = iter(
        [*(s.check.id for s in steps if s.check and not s.early), "after the last exercise"]
    )
    place, errors = next(places), outcome.errors()
    for n, step in enumerate(steps):
        if n in errors and (place not in faults or is_stop(errors[n])):
            faults[place] = described(errors[n])
        if step.check and not step.early:
            if fault := outcome.verdict(place).fault:
                faults.setdefault(place, fault.partition("\n")[0][:200])
            place = next(places)
    return faults


def _status(steps: list[Step], outcome: Outcome) -> str:
    for error in outcome.errors().values():
        if is_stop(error):
            return STOPPED[error["ename"]]
    if _faults(steps, outcome):
        return "error"
    return "marked" if any(verdict.given for verdict in outcome.verdicts.values()) else "blank"


def _notes(steps: list[Step], outcome: Outcome) -> list[str]:
    notes = []
    if put_back := [step.slot for step in steps if step.slot and not step.number]:
        notes.append(f"put back {', '.join(put_back)}")
    for name in outcome.second_thoughts:
        notes.append(f"{name}: a later call of check has better answers, which do not count")
    if outcome.tried_to_install:
        notes.append("its commands to install packages were skipped")
    return notes + [f"{place}: {fault}" for place, fault in _faults(steps, outcome).items()]


def _undecided(steps: list[Step], outcome: Outcome) -> dict[str, str]:
    """The exercises whose marks would not be the student's doing, each with the reason."""
    found = {
        name: f"the marking of {name} failed: {verdict.failure}"
        for name, verdict in outcome.verdicts.items()
        if verdict.failure
    }
    missing = [e for e in outcome.errors().values() if e["ename"] == "ModuleNotFoundError"]
    if outcome.tried_to_install and any("'google" not in e["evalue"] for e in missing):  # Colab's
        for name in _faults(steps, outcome).keys() & outcome.verdicts.keys():
            if not outcome.verdict(name).complete:
                found[name] = "it needs a package. Install that yourself, and grade again"
    return found


def row_for(script: Script, result: Outcome | str | None, scale: Scale) -> Row:
    """The `result` is None if the script could not be run, and text if the marker failed."""
    submission = script.submission
    row = Row(submission.name, script.status, scale, notes=list(script.notes))
    row.file, row.id = script.file.path, submission.student.id if submission.student else ""
    if isinstance(result, Outcome):
        undecided = _undecided(script.steps, result)
        row.status = UNMARKED if undecided else _status(script.steps, result)
        row.points = {n: scale.earned(n, result) for n in scale.points if n not in undecided}
        row.notes += [*_notes(script.steps, result), *dict.fromkeys(undecided.values())]
    elif result:
        row.status = UNMARKED
        row.notes.append(f"it could not be run: {result}")
    elif row.status != UNMARKED and submission.student:
        row.points = dict.fromkeys(scale.points, 0)
    if not submission.student:
        variant = [f"marked on the variant of {script.handout}"] if script.handout else []
        row.status, row.notes = UNMATCHED, [submission.doubt, *variant, *row.notes]
    return row
