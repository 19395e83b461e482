"""Choose the file that counts for each student, and make it ready to run."""

from __future__ import annotations

import re
from dataclasses import dataclass, field

from nbformat import NotebookNode

from ...exercises._packed import Recipe
from .. import _notebooks as notebooks
from .._assignment import EVERYONE, Assignment
from .._frame import Frame
from .._running.restore import Step, has_exercises, restored
from .files import File
from .provenance import Provenance
from .submissions import Submission, label_at

UNMARKED, NO_NOTEBOOK, OTHER_WORK = "not marked", "not a notebook", "not this assignment"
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
    recipes: dict[str, Recipe] = field(default_factory=dict)


class Reader:
    def __init__(self, assignment: Assignment) -> None:
        self.assignment, self.provenance = assignment, Provenance(assignment)

    def _handout_for(self, submission: Submission, notebook: NotebookNode) -> str | None:
        if self.assignment.is_shared:
            return EVERYONE.name
        return submission.name if submission.student else self.provenance.started_as(notebook)

    def _opened(self, submission: Submission, file: File) -> Script:
        name = file.parts[-1]
        if not MAY_BE_A_NOTEBOOK.fullmatch(name):
            return Script(submission, file, NO_NOTEBOOK)
        try:
            notebook = notebooks.parse(file.read(), name)
        except ValueError:
            return Script(submission, file, NO_NOTEBOOK)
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
        script.recipes = self.assignment.recipes(handout, frame)
        return script

    def _rank(self, script: Script) -> tuple:
        """The higher counts. The lecturer's guide states this rule."""
        file, notebook = script.file, script.notebook
        standing = [NO_NOTEBOOK, OTHER_WORK, UNMARKED, ""].index(script.status)
        if notebook and not self.provenance.has_work(notebook):
            standing -= 2  # A blank handout yields to a file that could not be read.
        is_own = bool(notebook and not self.provenance.is_solutions(notebook))
        depth = script.submission.depths[file]
        copy = max(label_at(file, n).copy for n in range(depth, len(file.parts)))
        return standing, bool(notebook), is_own, copy, file.saved, file.path

    def script(self, submission: Submission) -> Script:
        """The file that counts, with a note on any other notebook."""
        opened = [self._opened(submission, file) for file in submission.depths]
        best, *others = sorted(opened, key=self._rank, reverse=True)
        rivals = [s.file.path for s in others if s.status != NO_NOTEBOOK or ".ipynb" in s.file.path]
        if rivals:
            more = f" and {len(rivals) - 5} more" if rivals[5:] else ""
            best.notes.append(
                f"{best.file.parts[-1]} counts, and not {', '.join(rivals[:5])}{more}"
            )
        best.notebook = None  # Its outputs may be large, and are not needed.
        return best
