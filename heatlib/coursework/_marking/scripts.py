"""Choose the file that counts for each student, and make it ready to run."""

from __future__ import annotations

import re
from dataclasses import dataclass, field

from nbformat import NotebookNode

from .. import _notebooks as notebooks
from .._assignment import EVERYONE, Assignment
from .._frame import Frame
from .._running.outcome import Keys
from .._running.restore import Step, has_exercises, restored
from .files import File
from .names import words
from .provenance import Provenance
from .submissions import Submission, label_at

UNMARKED, NO_NOTEBOOK, OTHER_WORK = "not marked", "not a notebook", "not this assignment"
OTHER_ARCHIVE = re.compile(r".*\.(rar|7z|tar|gz|tgz)", re.IGNORECASE | re.DOTALL)
SAME_TIME = 120  # seconds. Files that were copied together tell nothing by their dates.
MAY_BE_A_NOTEBOOK = re.compile(r".*\.(ipynb.*|txt|json|zip)|[^.]*", re.IGNORECASE | re.DOTALL)


@dataclass(eq=False)
class Script:
    """What a student has handed in.

    status
        Why it cannot be run, if it cannot.
    handout
        The name on the handout that it is marked against.
    """

    submission: Submission
    file: File
    status: str = ""
    notes: list[str] = field(default_factory=list)
    notebook: NotebookNode | None = None
    handout: str | None = None
    steps: list[Step] = field(default_factory=list)
    keys: Keys = field(default_factory=Keys)


def _latest(scripts: list[Script]) -> Script:
    """By Canvas's numbers; or else by the date, the number of the copy, and the name."""
    newest = max(script.file.saved for script in scripts)

    def lateness(script: Script) -> tuple:
        file, depth = script.file, script.submission.depths[script.file]
        labels = [label_at(file, n) for n in range(depth, len(file.parts))]
        name = [word.zfill(20) for label in labels for word in words(label.name)]
        return (
            max(label.copy * (label.platform == "canvas") for label in labels),
            file.saved > newest - SAME_TIME,
            "Working files" not in file.parts,  # Teams keeps drafts there.
            max(label.copy for label in labels),
            name,
        )

    return max(scripts, key=lateness)


class Reader:
    def __init__(self, assignment: Assignment) -> None:
        self.assignment, self.provenance = assignment, Provenance(assignment)

    def _handout_for(self, submission: Submission, notebook: NotebookNode) -> str | None:
        if self.assignment.is_shared:
            return EVERYONE.name
        return submission.name if submission.student else self.provenance.started_as(notebook)

    def _opened(self, submission: Submission, file: File) -> Script:
        name = file.parts[-1]
        if OTHER_ARCHIVE.fullmatch(name):
            return Script(submission, file, UNMARKED, [f"{name} is no zip. Unpack it"])
        if not MAY_BE_A_NOTEBOOK.fullmatch(name):
            return Script(submission, file, NO_NOTEBOOK)
        try:
            notebook = notebooks.parse(file.read(), name)
        except ValueError as error:
            return Script(submission, file, NO_NOTEBOOK, [str(error).partition(". ")[0]])
        except OSError as error:
            return Script(submission, file, UNMARKED, [f"{name} cannot be read: {error}"])
        handout = self._handout_for(submission, notebook)
        if handout is None:
            return Script(submission, file, OTHER_WORK, ["it started as nobody's handout"])
        frame = Frame.of_handout(self.assignment.handouts[handout])
        if not has_exercises(notebook, frame):
            note = "It has none of the assignment's exercises."
            return Script(submission, file, OTHER_WORK, [note])
        script = Script(submission, file, "", self.provenance.notes(notebook, handout), notebook)
        script.handout, script.steps = handout, restored(notebook, frame)
        script.keys = Keys(self.assignment.recipes(handout, frame), frame.form_only)
        return script

    def _safely_opened(self, submission: Submission, file: File) -> Script:
        try:
            return self._opened(submission, file)
        except Exception as error:  # Whatever goes wrong, it costs the others nothing.
            return Script(submission, file, UNMARKED, [f"{type(error).__name__}: {error}"])

    def _standing(self, script: Script) -> int:
        """How good a claim a file has, whenever it was saved."""
        notebook, known = script.notebook, self.provenance
        if notebook is None:
            return {NO_NOTEBOOK: 0, OTHER_WORK: 1, UNMARKED: 5}[script.status]
        if known.other_assignment(notebook):
            return 2
        if not known.has_work(notebook):
            return 3
        if known.is_solutions(notebook):
            return 4
        return 7 if known.started_as(notebook) in (None, script.handout) else 6

    def script(self, submission: Submission) -> Script:
        """The file that counts, by the rule in docs/marking.md, with a note on any other."""
        opened = [self._safely_opened(submission, file) for file in submission.depths]
        highest = max(map(self._standing, opened))
        best = _latest([script for script in opened if self._standing(script) == highest])
        others = [script for script in opened if script is not best]
        if not submission.student:
            owners = (self.assignment.students[s.handout] for s in opened if s.handout)
            submission.candidates.update(owners)
        rivals = [s.file.path for s in others if s.status != NO_NOTEBOOK or ".ipynb" in s.file.path]
        if rivals:
            more = f" and {len(rivals) - 5} more" if rivals[5:] else ""
            best.notes.append(
                f"{best.file.parts[-1]} counts, and not {', '.join(rivals[:5])}{more}"
            )
        best.notebook = None  # Its outputs may be large, and are not needed.
        return best
