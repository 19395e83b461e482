"""`heatlib grade`: mark a folder of submissions with nbgrader, into a CSV file."""

from __future__ import annotations

import csv
import itertools
import os
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import nbformat
from nbformat import NotebookNode
from nbgrader.utils import determine_grade, is_grade

from ..course.practice.dice import spelling
from . import _notebooks as notebooks
from ._autograde import ATTEMPTS
from ._release import RELEASE, SUBMITTED
from ._restore import restored

Row = dict[str, Any]
STOPPED = {notebooks.DIED: "kernel died", notebooks.TIMED_OUT: "timed out"}
UNMARKED = "not marked"


def _visible(path: Path, folder: Path) -> bool:
    return not any(part.startswith((".", "__")) for part in path.relative_to(folder).parts)


def _submissions(folder: Path) -> Iterator[tuple[str, Path]]:
    """Each student's name and file: STUDENT.ipynb, or every notebook in the folder STUDENT."""
    for entry in sorted(path for path in folder.iterdir() if _visible(path, folder)):
        if not entry.is_dir():
            yield entry.stem, entry
            continue
        inside = sorted(path for path in entry.rglob("*.ipynb") if _visible(path, folder))
        yield from ((entry.name, path) for path in inside or [entry])


def _key(name: Any) -> str:
    return spelling(name) if isinstance(name, str) and name.strip() else ""


def _faults(cells: list[NotebookNode], exercises: list[str]) -> dict[str, NotebookNode]:
    """The error that tells most about each exercise that has one, a wrong answer aside."""
    faults: dict[str, NotebookNode] = {}
    places, done = [*exercises, "after the last exercise"], 0
    for cell in cells:
        fault = notebooks.error_in(cell)
        if fault and fault.ename != "CheckFailed":
            if places[done] not in faults or fault.ename in STOPPED:
                faults[places[done]] = fault
        done += is_grade(cell)
    return faults


class Assignment:
    """What was handed out: one notebook for all, under the key "", or one for each student."""

    def __init__(self, folder: Path) -> None:
        found = map(notebooks.read, sorted((folder / RELEASE).glob("[!.]*.ipynb")))
        self.handouts = {
            _key(record.get("student")): handout
            for handout in found
            if "checks" in (record := notebooks.record(handout))
        }
        if not self.handouts:
            raise ValueError(f"{folder} is not an assignment. Make one with heatlib release.")
        first = next(iter(self.handouts.values()))
        self.exercises = [name for name, _ in notebooks.record(first)["checks"]]
        self.out_of = sum(c.metadata.nbgrader.points for c in first.cells if is_grade(c))
        self.seen: set[str] = set()

    def row(self, student: str, status: str, *notes: str) -> Row:
        """A row with no points. One that could not be marked has no mark at all."""
        marks = dict.fromkeys(["mark", *self.exercises], "" if status == UNMARKED else 0)
        notes_text = "; ".join(dict.fromkeys(notes))
        return {
            "student": student,
            "status": status,
            "out_of": self.out_of,
            "notes": notes_text,
        } | marks

    def handout_for(self, student: str, submission: NotebookNode) -> tuple[NotebookNode, list[str]]:
        """The variant that the file's name calls for, or else the one that it started as."""
        if "" in self.handouts:
            return self.handouts[""], []
        started = notebooks.record(submission).get("student")
        key = _key(student) if _key(student) in self.handouts else _key(started)
        if key not in self.handouts:
            raise ValueError("It belongs to no student on the list. Name it after one.")
        self.seen.add(key)
        agree = _key(student) == _key(started) or not started
        return self.handouts[key], [] if agree else [f"this notebook was handed out to {started}"]

    def mark(self, student: str, path: Path, feedback: Path, timeout: int) -> Row:
        self.seen.add(_key(student))
        try:
            submission = notebooks.read(path)
        except ValueError:
            return self.row(student, "not a notebook")
        try:
            handout, notes = self.handout_for(student, submission)
            notebook, put_back = restored(submission, handout)
        except ValueError as error:
            return self.row(student, "not this assignment", str(error))
        notes += [f"put back {', '.join(put_back)}"] if put_back else []
        cells = (
            notebook := notebooks.run("_autograde", notebook, timeout, attempts=ATTEMPTS)
        ).cells
        feedback.parent.mkdir(parents=True, exist_ok=True)
        nbformat.write(notebook, feedback)

        checks = [cell for cell in cells if is_grade(cell)]
        points = dict(zip(self.exercises, (determine_grade(c)[0] for c in checks), strict=True))
        faults = _faults(cells, self.exercises)
        notes += [f"{place}: {notebooks.described(fault)}" for place, fault in faults.items()]
        verdicts = [getattr(notebooks.error_in(cell), "evalue", "") for cell in checks]
        status = "blank" if all(v.endswith(": not answered yet.") for v in verdicts) else "marked"
        stops = (STOPPED[fault.ename] for fault in faults.values() if fault.ename in STOPPED)
        status = next(stops, "error" if faults else status)
        marks = {"mark": sum(points.values()), **points}
        return self.row(student, status, *notes) | {name: f"{p:g}" for name, p in marks.items()}

    def missing(self) -> Iterator[Row]:
        for key, handout in self.handouts.items():
            if key and key not in self.seen:
                yield self.row(notebooks.record(handout)["student"], "missing")


def _text(value: Any) -> Any:
    """A spreadsheet would run a name or a note that opens as a formula does."""
    return f"'{value}" if str(value).startswith(("=", "+", "-", "@", "\t", "\r")) else value


def grade(
    folder: Path, submissions: Path | None, timeout: int, tell: Callable[[Row], None]
) -> tuple[Path, bool]:
    """Mark every submission. Returns the new CSV file, and whether all could be marked."""
    assignment, submissions = Assignment(folder), submissions or folder / SUBMITTED
    if not submissions.is_dir():
        raise ValueError(f"{submissions} is not a folder. Give the one that holds the submissions.")
    if folder.resolve().is_relative_to(submissions.resolve()):
        raise ValueError(
            f"{submissions} holds the assignment itself. Give the submissions their own."
        )
    if not (found := list(_submissions(submissions))):
        raise ValueError(f"{submissions} is empty. Put each submission there, as STUDENT.ipynb.")
    numbered = (folder / f"graded-{number}" for number in itertools.count(1))
    results = next(path for path in numbered if not os.path.lexists(path))
    results.mkdir()

    def rows() -> Iterator[Row]:
        for student, path in found:
            name = path.relative_to(submissions)
            copy = name if name.suffix == ".ipynb" else Path(f"{name}.ipynb")
            try:
                row = assignment.mark(student, path, results / "feedback" / copy, timeout)
            except Exception as error:  # Whatever goes wrong, it costs the others nothing.
                row = assignment.row(student, UNMARKED, f"{type(error).__name__}: {error}")
            yield row | {"file": name.as_posix()}
        yield from assignment.missing()

    table, complete = results / "marks.csv", True
    columns = ["student", "status", "mark", "out_of", *assignment.exercises, "file", "notes"]
    with table.open("x", encoding="utf-8", errors="backslashreplace", newline="") as file:
        writer = csv.DictWriter(file, columns)
        writer.writeheader()
        for row in rows():
            writer.writerow({name: _text(value) for name, value in row.items()})
            file.flush()
            complete &= row["status"] != UNMARKED
            tell(row)
    return table, complete
