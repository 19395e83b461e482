"""Where a notebook came from: another student's handout, or the published solutions."""

from __future__ import annotations

import re
from collections import defaultdict

from nbformat import NotebookNode

from .. import _notebooks as notebooks
from .._assignment import Assignment
from .._setting import course
from .._sheets import role

OUR_TITLE = re.compile(r"# \d\d · .+: solutions$", re.MULTILINE)
LONG = 200  # characters. Nobody types so much by chance just as the solutions have it.


def _texts(notebook: NotebookNode) -> set[str]:
    return {cell.source.strip() for cell in notebook.cells}


class Provenance:
    def __init__(self, assignment: Assignment) -> None:
        self.assignment = assignment
        self.holders: dict[str, list[str]] = defaultdict(list)  # whose handouts have each text
        self.headings: dict[str, str] = {}
        for name, handout in assignment.handouts.items():
            self.headings[notebooks.first_line(handout.cells[0].source)] = name
            for text in _texts(handout):
                self.holders[text].append(name)
        ours = course.chosen(assignment.points).values()
        working = (c.source.strip() for nb in ours for c in nb.cells if role(c) == "working")
        self.solutions = {text for text in working if len(text) >= LONG}

    def started_as(self, notebook: NotebookNode) -> str | None:
        """The student whose handout it was."""
        recorded = notebooks.record(notebook).get("student")
        if isinstance(recorded, str) and recorded in self.assignment.handouts:
            return recorded
        lines = (notebooks.first_line(cell.source) for cell in notebook.cells)
        return next((self.headings[line] for line in lines if line in self.headings), None)

    def has_work(self, notebook: NotebookNode) -> bool:
        """Whether it has any code that was not handed out."""
        code = {cell.source.strip() for cell in notebook.cells if cell.cell_type == "code"}
        return bool(code - {""} - self.holders.keys())

    def is_solutions(self, notebook: NotebookNode) -> bool:
        return bool(notebook.cells and OUR_TITLE.match(notebook.cells[0].source))

    def other_assignment(self, notebook: NotebookNode) -> str:
        """Its heading, if it was handed out for another assignment."""
        for cell in (cell for cell in notebook.cells if "Leave the locked cells" in cell.source):
            heading = notebooks.first_line(cell.source)
            if heading.partition(":")[0] != f"# {self.assignment.title}".partition(":")[0]:
                return heading.removeprefix("# ")
        return ""

    def notes(self, notebook: NotebookNode, name: str) -> list[str]:
        """On a notebook that is marked on the handout of this student."""
        notes, owner = [], self.started_as(notebook)
        holders = [self.holders[text] for text in _texts(notebook) if text in self.holders]
        foreign = [names for names in holders if name not in names]
        if heading := self.other_assignment(notebook):
            notes.append(f'it was handed out as "{heading}", which is another assignment')
        elif owner and owner != name:
            notes.append(f"this notebook was handed out to {owner}")
        elif foreign:
            owners = " or ".join(min(foreign, key=len)[:3])
            notes.append(f"it has a cell of the notebook handed out to {owners}")
        if self.is_solutions(notebook):
            notes.append("it is a copy of the published solutions")
        elif copied := len(_texts(notebook) & self.solutions):
            notes.append(f"{copied} of its cells match the published solutions word for word")
        return notes
