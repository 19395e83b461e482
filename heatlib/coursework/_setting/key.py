"""An assignment's worked solutions, for the lecturer."""

from __future__ import annotations

import copy
from collections.abc import Mapping
from typing import Any

import sympy as sp
from nbformat import NotebookNode, v4

from ..._progress import progress
from ...exercises import practice
from .. import _notebooks as notebooks
from .._assignment import PRIVATE, Assignment
from .._frame import Frame
from .._sheets import role, sections
from . import course
from .own import Own
from .placeholders import shown
from .working import Worked


def _answer(value: Any) -> str:
    """An answer in Markdown."""
    if isinstance(value, str):
        return f"`{value}`"
    if isinstance(value, Mapping):
        return "".join(f"\n  - {name}: {_answer(item)}" for name, item in value.items())
    if isinstance(value, list | tuple) and any(isinstance(v, sp.Basic | str) for v in value):
        return "".join(f"\n  - {_answer(item)}" for item in value)
    if isinstance(value, sp.Basic | sp.MatrixBase):
        return f"${shown(value, 5)}$"
    return "see the code above" if callable(value) else shown(value, 5)


def _own_cells(worked: Worked) -> list[NotebookNode]:
    """Each statement, the text of its solution, and its answers. Code only if it is an answer."""
    cells = []
    for section in sections(worked.notebook):
        answers = worked.answers[section.id]
        has_program = any(callable(v) and not isinstance(v, sp.Basic) for v in answers.values())
        for cell in section.cells[:-1]:
            if cell.cell_type == "markdown":
                cells.append(copy.deepcopy(cell))
            elif role(cell) == "working" and has_program:
                cells.append(v4.new_code_cell(cell.source))
        lines = [f"- `{part}`: {_answer(value)}" for part, value in answers.items()]
        cells.append(v4.new_markdown_cell("\n".join(["**Answers.**", "", *lines])))
    return cells


def _practice_cells(assignment: Assignment, student: str) -> list[NotebookNode]:
    """Each variant's statement, as it was handed out, and its solution."""
    handout, cells = assignment.handouts[student], []
    handed_out = {notebooks.grade_id(cell): cell for cell in handout.cells}
    for name, recipe in assignment.recipes(student, Frame.of_handout(handout)).items():
        if "practice" in recipe:
            solution = practice(recipe["practice"], recipe["seed"]).solution
            cells.append(notebooks.bare(handed_out[f"statement-{name}"]))
            cells.append(v4.new_markdown_cell(str(solution)))
    return cells


def _titled(title: str, cells: list[NotebookNode]) -> NotebookNode:
    notebook = v4.new_notebook()
    notebook.cells = [v4.new_markdown_cell(f"# {title}"), *cells]
    return notebook


def worked(assignment: Assignment) -> list[NotebookNode]:
    """The solutions of what is the same for all; then those of each student's variants."""
    plan = assignment.plan
    paths = [assignment.folder / PRIVATE / name for name in plan.notebooks]
    own = [Own(notebook, path) for notebook, path in zip(assignment.own, paths)]
    shared = [
        cell for notebook in course.chosen(plan.exercises).values() for cell in notebook.cells
    ]
    shared += [cell for one in own if not one.varies for cell in _own_cells(one.first)]
    found = [_titled(f"{plan.title}: key", shared)] if shared else []
    for name, student in progress(assignment.students.items(), "Keys"):
        cells = []
        for one in (one for one in own if one.varies):
            cells += _own_cells(one.worked(plan.own_seed(student)))
        cells += _practice_cells(assignment, name)
        if cells:
            found.append(_titled(f"{plan.title}: key for {name or 'the variants'}", cells))
    return found
