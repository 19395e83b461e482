"""Run a lecturer's notebook with one student's data, and see that its solutions pass its keys."""

from __future__ import annotations

import copy
import re
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

from nbformat import NotebookNode

from ...exercises import Exercise
from ...exercises._exercise import judged, parts_under
from ...exercises._lookup import in_course
from ...exercises._own import Cells, Variant
from ...exercises._result import findings
from .. import _code as code
from .. import _pictures as pictures
from .._sheets import PRIVATE_WORKING, CellFault, Section, cell_id, role, sections, tags
from . import placeholders

TOOLS = """\
import numpy as np
import sympy as sp

from heatlib.exercises import as_matrices, check, hint, practice, solve_equations

T, phi = sp.IndexedBase("T"), sp.IndexedBase("phi")
lam, phase = sp.Symbol("lambda", positive=True), sp.Symbol("phase", real=True)"""
ALONE = {
    "key": "A key cell may use only the given and key cells above it, and no file.",
    "given": "The students run it with no cell but the given ones, and no file.",
}


@dataclass
class Key:
    """An exercise, as the marking will make it. One of the course's has no key `cell`."""

    exercise: Exercise
    cell: NotebookNode | None = None
    names: dict[str, Any] = field(default_factory=dict)


@dataclass
class Worked:
    """A lecturer's notebook for one student: with their data in it, and its keys and answers."""

    notebook: NotebookNode
    keys: dict[str, Key]
    answers: dict[str, dict[str, Any]]
    chosen: dict[str, Any]
    given: dict[str, Any]  # the names that the student has


@contextmanager
def blaming(cell: NotebookNode) -> Iterator[None]:
    """Turn any error into a fault of this cell."""
    try:
        yield
    except CellFault:
        raise
    except (Exception, SystemExit) as error:
        frames = traceback.extract_tb(error.__traceback__)
        line = next((f"Line {f.lineno}" for f in frames if f.filename == "<cell>"), "It")
        advice = (
            ALONE.get(role(cell), "")
            if isinstance(error, NameError | OSError | ImportError)
            else ""
        )
        text = f"{line} raises {type(error).__name__}: {error}\n{advice}"
        raise CellFault(cell, text.strip()) from None


def _code(notebook: NotebookNode, *roles: str) -> list[NotebookNode]:
    return [cell for cell in notebook.cells if cell.cell_type == "code" and role(cell) in roles]


def is_given(cell: NotebookNode) -> bool:
    return role(cell) == "given" or "give-values" in tags(cell)


def _key(notebook: NotebookNode, section: Section, variant: Variant) -> Key:
    """Run the cells as far as the one that registers this exercise, as `made_by` will."""
    cells = Cells(variant)
    given: dict[str, str] = {}
    for cell in _code(notebook, "given", "key") if _code(notebook, "key") else []:
        before = set(cells.exercises)
        with blaming(cell):
            cells.run(cell.source)
        if is_given(cell):
            given |= {name: repr(cells.names.get(name)) for name in code.bound(cell.source)}
        elif changed := [
            name for name, text in given.items() if repr(cells.names.get(name)) != text
        ]:
            raise CellFault(
                cell, f"It changes {changed[0]}, which the students are given. Use another name."
            )
        if len(cells.exercises.keys() - before) > 1:
            raise CellFault(cell, "It registers several exercises. Give each its own key cell.")
        if exercise := cells.exercises.get(section.id):
            with blaming(cell):
                _ = exercise.parts  # This verifies the key.
            return Key(exercise, cell, cells.names)
    try:
        return Key(in_course(section.id), None, cells.names)
    except ValueError:
        others = f" They register {', '.join(cells.exercises)}." if cells.exercises else ""
        raise CellFault(
            section.cells[0],
            f'No cell tagged `key` has register(Exercise("{section.id}", ...)).{others}',
        ) from None


def _hand_out(notebook: NotebookNode, keys: dict[str, Key], variant: Variant) -> dict[str, Any]:
    """Put the data in the cells that the students get. Returns the names that these give them."""
    students = Cells(variant)
    students.run(TOOLS)
    for cell in _code(notebook, "given"):
        with blaming(cell):
            students.run(cell.source)
        placeholders.fill_code(cell, variant.chosen)
    opening = {id(section.cells[0]): section.id for section in sections(notebook)}
    name = next(iter(keys))
    for cell in notebook.cells:
        name = opening.get(id(cell), name)
        if cell.cell_type == "markdown" and role(cell) in ("statement", "given"):
            cell.source = re.sub(r"<!--.*?-->", "", cell.source, flags=re.DOTALL)
            placeholders.fill_text(cell, students.names | keys[name].names, is_data=True)
        if id(cell) in opening and (key_cell := keys[name].cell):
            cell.metadata.tags.append(PRIVATE_WORKING)
            with blaming(key_cell):
                pictures.add_drawing(cell, cell_id(name), keys[name].exercise)
    for section in sections(notebook):  # A comment beside the check might tell the answer.
        answers = ", ".join(f"{part}={name}" for part, name in section.variables.items())
        section.cells[-1].source = f'check("{section.id}", {answers})'
    return students.names


def _answers(section: Section, key: Key, names: dict[str, Any]) -> dict[str, Any]:
    check = section.cells[-1]
    if missing := [variable for variable in section.variables.values() if variable not in names]:
        raise CellFault(check, f"No cell sets {missing[0]}. Work the answer out above this check.")
    answers = {part: names[variable] for part, variable in section.variables.items()}
    with blaming(check):
        for part in answers:
            parts_under(key.exercise, part)  # It raises for a name that is no part.
    with blaming(key.cell or check):
        result = judged(key.exercise, answers)[0]
    if not result.complete:
        raise CellFault(check, f"The worked solution does not pass the key.\n{findings(result)[0]}")
    return answers


def _solve(notebook: NotebookNode, keys: dict[str, Key], variant: Variant) -> dict[str, Any]:
    """Run every cell as the lecturer does. Returns the answers to each exercise."""
    lecturer, answers = Cells(variant), {}
    closing = {id(section.cells[-1]): section for section in sections(notebook)}
    waiting: list[NotebookNode] = []  # The text of a solution may quote what its code finds.
    is_open = False
    for cell in notebook.cells:
        is_open |= role(cell) == "statement"
        if section := closing.get(id(cell)):
            answers[section.id] = _answers(section, keys[section.id], lecturer.names)
            is_open = False
        elif cell.cell_type == "code":
            with blaming(cell):
                lecturer.run(cell.source)
            if "give-values" in tags(cell):  # From here on it is a given cell like any other.
                cell.source = placeholders.values_of(cell, lecturer.names)
                cell.metadata.tags = ["given"]
        elif role(cell) == "working" and (is_open or answers):
            waiting.append(cell)
        while waiting and not is_open:
            placeholders.fill_text(waiting.pop(), lecturer.names)
    return answers


def work(notebook: NotebookNode, variant: Variant) -> Worked:
    """It raises a `CellFault` for whatever would go wrong with this student's data."""
    notebook = copy.deepcopy(notebook)
    keys = {section.id: _key(notebook, section, variant) for section in sections(notebook)}
    answers = _solve(notebook, keys, variant)
    return Worked(notebook, keys, answers, variant.chosen, _hand_out(notebook, keys, variant))
