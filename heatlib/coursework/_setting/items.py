"""What the items on the command line stand for: sheets, exercises, practice and notebooks."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from nbformat import NotebookNode

from ... import _workbook
from ..._checks import option
from ...course.practice import ALIASES, KINDS
from ...exercises._lookup import in_course
from .. import _notebooks as notebooks
from .._sheets import cell_id, practice_id, tags
from . import course
from .own import Own


@dataclass
class Items:
    exercises: set[str] = field(default_factory=set)
    own: list[Own] = field(default_factory=list)
    practice: list[str] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)

    def add_sheet(self, name: str) -> None:
        self.exercises.update(course.ids_in(course.solutions()[name]))


def _sheet_named(item: str) -> str | None:
    path = Path(item)
    if path.parent.name not in ("", "exercises", "solutions", "notebooks"):
        return None
    stem = path.name.removesuffix(".ipynb").zfill(2)
    return next((name for name in course.solutions() if stem in (name, name[:2])), None)


def _on_sheet(path: Path, sheet: NotebookNode) -> list[str]:
    """The exercises that a copy of a sheet still has. Its text must be ours, as its key is."""
    from nbgrader.utils import compute_checksum, is_locked

    for number, cell in enumerate(sheet.cells, start=1):
        is_text = notebooks.grade_id(cell).startswith(("statement-", "given-", "check-"))
        if is_text and is_locked(cell):
            if compute_checksum(cell) != cell.metadata.nbgrader.get("checksum"):
                raise ValueError(
                    f"{path}, cell {number} from the top, has been edited, and a sheet has no key "
                    "to go with that. Make the change in a copy of its solutions, and release that."
                )
    present = set(map(notebooks.grade_id, sheet.cells))
    known = [name for notebook in course.solutions().values() for name in course.ids_in(notebook)]
    listed = [name for name, _ in notebooks.record(sheet)["checks"]]
    if "frame" in notebooks.record(sheet) or not set(listed) <= set(known):
        raise ValueError(f"{path} is a handout. Name its exercises, or your own notebook.")
    return [name for name in listed if cell_id(f"statement-{name}") in present]


def _is_lesson(path: Path, notebook: NotebookNode) -> bool:
    lesson = _workbook.packaged() / path.name
    if path.stem not in course.solutions() or not notebook.cells:
        return False
    titles = (notebooks.first_line(nb.cells[0].source) for nb in (notebook, notebooks.read(lesson)))
    return len(set(titles)) == 1


def _add_file(items: Items, path: Path) -> None:
    notebook = notebooks.read(path)
    is_tagged = any("statement" in tags(cell) for cell in notebook.cells)
    if not is_tagged and "checks" in notebooks.record(notebook):
        items.exercises.update(_on_sheet(path, notebook))
        items.remarks.append(f"{path} is a sheet. Nothing that was typed in it is handed out.")
    elif not is_tagged and _is_lesson(path, notebook):
        items.add_sheet(path.stem)
        items.remarks.append(f"{path} is a lesson. Its sheet is handed out.")
    else:
        items.own.append(Own(notebook, path))


def _add_name(items: Items, item: str) -> None:
    if sheet := _sheet_named(item):
        return items.add_sheet(sheet)
    if item.endswith(".ipynb"):
        raise ValueError(f"There is no file {item}. To start one, run: heatlib example {item}")
    with suppress(ValueError):
        return items.practice.append(option("kind", item, KINDS, ALIASES))
    try:
        items.exercises.add(in_course(item).id)
    except ValueError:
        kinds = ", ".join(practice_id(kind) for kind in KINDS)
        raise ValueError(
            f"{item!r} is not known. Give a sheet's number, such as 06; an exercise's id, such as "
            f"3-20; your own notebook, such as mine.ipynb; or one of {kinds}."
        ) from None


def resolved(names: Sequence[str]) -> Items:
    items = Items()
    for name in dict.fromkeys(names):
        if Path(name).is_file() and name.lower().endswith(".ipynb"):
            _add_file(items, Path(name))
        else:
            _add_name(items, name)
    items.practice = list(dict.fromkeys(items.practice))
    return items
