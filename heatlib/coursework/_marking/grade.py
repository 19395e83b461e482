"""`heatlib grade`: from a folder or zip of submissions to marks and feedback."""

from __future__ import annotations

import importlib.util
import shutil
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from ...exercises._lookup import same_id
from .._assignment import RELEASE, SUBMITTED, Assignment
from .._running.outcome import Outcome
from .._student import Student
from . import feedback, tables
from .files import files_in
from .names import ClassRoll
from .rows import MISSING, UNMATCHED, Row, Scale, row_for
from .runs import Runs
from .scripts import NO_NOTEBOOK, UNMARKED, Reader, Script
from .submissions import Submission, submissions

UNFINISHED = "unfinished"  # in graded-N, while the run has not come to its end


@dataclass
class Options:
    """As on the command line."""

    timeout: int
    jobs: int
    by_part: bool = False
    weights: Mapping[str, float] = field(default_factory=dict)
    matches: Mapping[str, str] = field(default_factory=dict)
    students: Sequence[Student] = ()


def _scale(assignment: Assignment, options: Options) -> Scale:
    points: dict[str, float] = dict(assignment.points)
    for given, weight in options.weights.items():
        name = next((name for name in points if same_id(name, given)), None)
        if name is None:
            raise ValueError(f"--weights has {given}. Name only {', '.join(points)}.")
        points[name] = weight
    return Scale(points, options.by_part)


def _roll(assignment: Assignment, options: Options) -> ClassRoll:
    if options.students and not assignment.is_shared:
        raise ValueError(
            f"{assignment.folder} has its own list. To add a student, use heatlib release --add."
        )
    students = options.students if assignment.is_shared else list(assignment.students.values())
    if options.matches and not students:
        raise ValueError("--match needs a class list. Give one with --students.")
    return ClassRoll(students, assignment.title, options.matches)


def _handed_in(source: Path, assignment: Assignment, roll: ClassRoll) -> list[Submission]:
    folder, place = assignment.folder.resolve(), source.resolve()
    if folder.is_relative_to(place):
        raise ValueError(f"{source} holds the assignment itself. Give the submissions their own.")
    if not (files := files_in(source)):
        raise ValueError(f"{source} is empty. Put the submissions there, or the zip of them.")
    found = submissions(files, roll)
    if unused := roll.matches.keys() - roll.used:
        raise ValueError(
            f"In --match, no submission is called {min(unused)!r}. Spell it as in marks.csv."
        )
    return found


def _results_folder(folder: Path) -> Path:
    """The last graded-N if it is unfinished, or else a new one."""
    names = (path.name.removeprefix("graded-") for path in folder.glob("graded-*"))
    last = max((int(name) for name in names if name.isdecimal()), default=0)
    goes_on = (folder / f"graded-{last}" / UNFINISHED).is_dir()
    results = folder / f"graded-{last if goes_on else last + 1}"
    (results / UNFINISHED).mkdir(parents=True, exist_ok=True)
    return results


def _missing(student: Student, scripts: Sequence[Script], scale: Scale) -> Row:
    """A student with no file gets 0, unless one that is in doubt may be theirs."""
    row = Row(student.name, MISSING, scale, id=student.id)
    for script in (script for script in scripts if not script.submission.student):
        if student in script.submission.candidates:
            row.notes.append(f"{script.file.path} may be theirs")
    if not row.notes:
        row.points = dict.fromkeys(scale.points, 0)
    return row


def _in_order(rows: Mapping[Script, Row], roll: ClassRoll, scale: Scale) -> list[Row]:
    """A row for each student on the list, and then any others."""
    own = {script.submission.student: row for script, row in rows.items()}
    listed = [own.get(student) or _missing(student, list(rows), scale) for student in roll.students]
    others = [row for script, row in rows.items() if script.submission.student not in roll.students]
    return listed + others


def _is_stray(script: Script) -> bool:
    """Whether it is no notebook and has nobody's name, as a class list in the same folder."""
    is_nobodys = not script.submission.student and not script.submission.candidates
    is_alone = len(script.file.parts) == script.submission.depths[script.file] + 1
    return is_nobodys and is_alone and script.status == NO_NOTEBOOK


def grade(
    folder: Path, source: Path | None, options: Options, tell: Callable[[str], None]
) -> tuple[Path, list[Row]]:
    """Mark every submission. Returns the folder of results, and the rows of marks."""
    assignment = Assignment(folder)
    scale, roll = _scale(assignment, options), _roll(assignment, options)
    for student in assignment.plan.students:
        if student.name not in assignment.handouts:
            tell(f"Left out {student.name}, whose handout is no longer in {folder / RELEASE}.")
    reader = Reader(assignment)
    scripts = list(map(reader.script, _handed_in(source or folder / SUBMITTED, assignment, roll)))
    for script in list(filter(_is_stray, scripts)):
        tell(f"Left out {script.file.path}: it is no notebook, and has no student's name.")
        scripts.remove(script)

    results = _results_folder(folder)
    runnable = [script for script in scripts if not script.status]
    runs = Runs(results / UNFINISHED, options.timeout)
    if done := runs.recall(runnable):
        tell(f"Going on with {results}: {done} of {len(runnable)} are marked already.")
    runs.finish(runnable, options.jobs)

    rows = {script: row_for(script, runs.results.get(script), scale) for script in scripts}
    table = _in_order(rows, roll, scale)
    tables.write_csv(table, results / "marks.csv")
    if importlib.util.find_spec("openpyxl"):
        tables.write_xlsx(table, results / "marks.xlsx")
    else:
        tell("There is no marks.xlsx. For that, run: pip install openpyxl")
    shutil.rmtree(results / "feedback", ignore_errors=True)  # what a stopped run may have begun
    for script in runnable:
        if isinstance(outcome := runs.results[script], Outcome):
            try:
                feedback.write(
                    results / "feedback", assignment.title, script, outcome, rows[script]
                )
            except OSError as error:
                tell(f"There is no feedback for {script.submission.name}: {error}")
    shutil.rmtree(results / UNFINISHED)
    return results, table


def needs_attention(row: Row) -> bool:
    return row.status in (UNMARKED, UNMATCHED)
