"""`heatlib release`: make an assignment from sheets, exercises and kinds of practice."""

from __future__ import annotations

import copy
import re
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

import nbformat
from nbformat import NotebookNode, v4

from .. import _workbook
from .._checks import option
from ..course.practice import ALIASES, KINDS
from ..course.practice.dice import spelling
from ..exercises import practice
from ..exercises._exercise import blanks_of
from ..exercises._lookup import find
from . import _notebooks as notebooks
from . import _pictures as pictures
from ._sheets import HOW_TO, blank, graded_cell, locked

RELEASE, SUBMITTED = "release", "submitted"
LESSON_LINK = re.compile(r"\[([^]]+)\]\(\.\./[^)]+\.ipynb\)")  # It leads nowhere from a handout.
KERNEL = {"display_name": "Python 3 (ipykernel)", "language": "python", "name": "python3"}
OPENING = """\
# {title}

{how_to}

Leave the locked cells as they are, and keep all your code in this notebook. Before you hand it in,
save it and run `heatlib check` on it in a terminal. That runs it afresh, as the marking will."""
TOOLS = """\
import numpy as np
import sympy as sp

from heatlib.exercises import as_matrices, check, hint, practice, solve_equations

T, phi = sp.IndexedBase("T"), sp.IndexedBase("phi")
lam, phase = sp.Symbol("lambda", positive=True), sp.Symbol("phase", real=True)"""


def roster(path: Path) -> list[str]:
    """The students in a text file, one name or id a line."""
    try:
        lines = path.read_text("utf-8-sig").splitlines()
    except UnicodeDecodeError:
        raise ValueError(
            f"{path} is not UTF-8 text. Save it so, with one student a line."
        ) from None
    students: dict[str, str] = {}
    for name in filter(None, (" ".join(line.split()) for line in lines)):
        if re.search(r'[\\/:*?"<>|\x00-\x1f]|^\.', name) or len(name.encode()) > 200:
            raise ValueError(
                f"The student {name!r} cannot be a file's name. Use letters and digits."
            )
        if spelling(name) in students:
            raise ValueError(f"The student {name!r} is in {path} twice. Tell the two apart.")
        students[spelling(name)] = name
    if not students:
        raise ValueError(f"{path} names no student. Give one name or id a line.")
    return list(students.values())


def _ids(sheet: NotebookNode) -> list[str]:
    return [name for name, _ in notebooks.record(sheet)["checks"]]


def _chosen(items: Sequence[str], sheets: dict[str, NotebookNode]) -> tuple[set[str], list[str]]:
    """The ids of the exercises, and the kinds of practice, that the items name."""
    ids: set[str] = set()
    kinds = []
    for item in items:
        stem = Path(item).name.removesuffix(".ipynb")
        if named := [name for name in sheets if stem.zfill(2) in (name, name[:2])]:
            ids.update(_ids(sheets[named[0]]))
            continue
        with suppress(ValueError):
            kinds.append(option("kind", item, KINDS, ALIASES))
            continue
        try:
            ids.add(find(item).id)
        except ValueError:
            raise ValueError(
                f"{item!r} is not known. Give a sheet's number, such as 06; an exercise's id, such "
                f"as 3-20; or one of {', '.join(kind.replace(' ', '-') for kind in KINDS)}."
            ) from None
    if absent := ids.difference(*map(_ids, sheets.values())):
        raise ValueError(f"No sheet has {', '.join(sorted(absent))}. Install heatlib again.")
    return ids, list(dict.fromkeys(kinds))


def _extract(sheet: NotebookNode, lesson: str, ids: set[str]) -> list[NotebookNode]:
    """A sheet's opening cells, and those of the chosen exercises."""
    cells, wanted, names = [], True, iter(_ids(sheet))
    for cell in copy.deepcopy(sheet.cells[1:]):
        if cell.id.startswith("statement-"):
            wanted = next(names) in ids
        if cell.id.startswith("given-"):
            cell.id = cell.metadata.nbgrader.grade_id = f"{cell.id}-of-{lesson}"
        if wanted:
            cell.source = LESSON_LINK.sub(r"\1", cell.source)
            pictures.attach_linked(cell, _workbook.packaged())
            cells.append(cell)
    return cells if ids.intersection(_ids(sheet)) else []


def _variant(kind: str, seed: str) -> tuple[str, list[NotebookNode]]:
    name, exercise = kind.replace(" ", "-"), practice(kind, seed)
    call, variable = f"practice({kind!r}, {seed!r})", name.replace("-", "_") + "_exercise"
    text = f"## {kind.capitalize()} ✍\n\n{exercise.statement}"
    statement = graded_cell("markdown", text, f"statement-{name}")
    if exercise.figure:
        statement.source += f"\n\n![The drawing of this exercise](attachment:{name}.png)"
        pictures.attach(statement, f"{name}.png", pictures.png(exercise))
    parts = blanks_of(exercise)
    blanks = [f"# Stuck? Run {variable}.hint()."]
    blanks += [blank(part, part, exercise) for part in parts]
    answers = ", ".join(f"{part}={part}" for part in parts)
    return name, [
        statement,
        graded_cell("code", f"{variable} = {call}", f"given-{name}"),
        graded_cell("code", "\n".join(blanks), f"answer-{name}", solution=True, locked=False),
        graded_cell("code", f"check({call}, {answers})", f"check-{name}", grade=True, points=1),
    ]


def _assignment(
    title: str, student: str, sheets: dict[str, NotebookNode], ids: set[str], kinds: list[str]
) -> NotebookNode:
    heading = f"{title}: {student}" if student else title
    cells = [graded_cell("markdown", OPENING.format(title=heading, how_to=HOW_TO), "title")]
    checks = []
    for name, sheet in sheets.items():
        cells += _extract(sheet, name[:2], ids)
        checks += [pair for pair in notebooks.record(sheet)["checks"] if pair[0] in ids]
    cells += [graded_cell("code", TOOLS, "given-practice")] if kinds else []
    for kind in kinds:
        name, own = _variant(kind, f"{title} {student}".strip())
        cells += own
        checks.append([name, own[-1].source])
    record = {"checks": checks} | ({"student": student} if student else {})
    return locked(v4.new_notebook(cells=cells, metadata={"kernelspec": KERNEL, "heatlib": record}))


def release(folder: Path, items: Sequence[str], students: Sequence[str] = ()) -> list[Path]:
    """Make the assignment's folder, and return the notebooks to hand out."""
    if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
        raise ValueError(f"{folder} exists already. Give the assignment a new name.")
    sheets, title = notebooks.sheets(), folder.resolve().name
    ids, kinds = _chosen(items, sheets)
    made = {
        folder / RELEASE / f"{student or title}.ipynb": _assignment(
            title, student, sheets, ids, kinds
        )
        for student in students or [""]
    }
    for name in (RELEASE, SUBMITTED):
        (folder / name).mkdir(parents=True)
    for path, notebook in made.items():
        nbformat.write(notebook, path)
    return list(made)
