"""The course's exercises, for an assignment.

They are taken from the tagged cells of the solutions, and never from the sheets, which in a clone
may have someone's answers in them.
"""

from __future__ import annotations

import copy
import re
from collections.abc import Collection
from functools import cache
from pathlib import Path

from nbformat import NotebookNode, v4

from ... import _workbook
from .. import _notebooks as notebooks
from .. import _pictures as pictures
from .._sheets import role, sections, tags

LESSON_LINK = re.compile(r"(?<!!)\[([^]]+)\]\(\.\./[^)]+\.ipynb[^)]*\)")  # It would lead nowhere.


@cache
def solutions() -> dict[str, NotebookNode]:
    """By the notebook's name, without .ipynb."""
    return {name: notebooks.read(path) for name, path in notebooks.packaged("solutions").items()}


def ids_in(notebook: NotebookNode) -> list[str]:
    return [section.id for section in sections(notebook)]


def chosen(ids: Collection[str]) -> dict[str, NotebookNode]:
    """Each notebook of solutions that has any of these exercises, with no others, and no title."""
    found = {}
    for name, notebook in solutions().items():
        names, wanted, cells = iter(ids_in(notebook)), True, []
        for cell in notebook.cells[1:]:
            if role(cell) == "statement":
                wanted = next(names) in ids
            if wanted and "sheet-only" not in tags(cell):
                cells.append(copy.deepcopy(cell))
        if any(role(cell) == "statement" for cell in cells):
            found[name] = v4.new_notebook(cells=cells)
            make_portable(found[name])
    return found


def make_portable(notebook: NotebookNode, *folders: Path) -> None:
    """Let a notebook need no other file. Its pictures are in these folders, or the workbook's."""
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            cell.source = LESSON_LINK.sub(r"\1", cell.source)
            pictures.embed(cell, [*folders, _workbook.packaged() / "solutions"])
