"""`heatlib check`: test a filled-in sheet with nbval."""

from __future__ import annotations

import re
import textwrap
from dataclasses import dataclass
from pathlib import Path

from nbformat import NotebookNode, v4

from . import _notebooks as notebooks
from ._sheets import cell_id

EXCUSE = re.compile(r"nbval[-_](skip|raises)|raises-exception|skip-execution", re.IGNORECASE)


@dataclass(frozen=True)
class Report:
    passed: bool
    text: str


def _expected(notebook: NotebookNode, path: Path) -> dict[str, str]:
    """Each exercise's check, as it was handed out.

    A notebook that has lost its metadata is matched with a sheet by its title or its file name.
    """
    match notebooks.record(notebook).get("checks"):
        case [*pairs] if pairs and all(isinstance(p, list) and len(p) == 2 for p in pairs):
            return {str(name): str(source) for name, source in pairs}
    opening = notebook.cells[0].source if notebook.cells else ""
    for name, sheet in notebooks.sheets().items():
        title = sheet.cells[0].source.partition(": exercises")[0]
        if opening.startswith(f"{title}:") or path.stem == name:
            return dict(notebooks.record(sheet)["checks"])
    raise ValueError(f"{path} is not an exercise sheet. Give one from the exercises folder.")


def _place(notebook: NotebookNode, name: str, check: str) -> int | str:
    """The index of an exercise's check cell, or what has become of it."""
    cells, own_id = notebook.cells, cell_id(f"check-{name}")
    own = [n for n, c in enumerate(cells) if own_id in (c.get("id"), notebooks.grade_id(c))]
    intact = [
        n
        for n, cell in enumerate(cells)
        if cell.cell_type == "code" and notebooks.same_code(cell.source, check)
    ]
    if not intact:
        fate = "deleted" if not own else "changed" if cells[own[0]].source.strip() else "emptied"
        return f"its check cell was {fate}. Put this in a code cell after your answer:\n{check}"
    index = next((n for n in intact if n in own), intact[-1])
    if EXCUSE.search(f"{cells[index].metadata.get('tags')} {cells[index].source}"):
        return "its check cell is marked to be skipped or excused. Remove the tag or comment."
    return index


def _fault(cell: NotebookNode) -> str:
    """What is wrong with the answer, from its check cell; "" if nothing is."""
    if cell.execution_count is None:
        return "not tested, since the run stopped before it."
    if (error := notebooks.error_in(cell)) is None:
        return ""
    if error.ename != "CheckFailed":
        return f"its check could not finish: {notebooks.described(error)}"
    lines = error.evalue.rpartition("\nFor a hint")[0] or error.evalue
    head, *rest = lines.splitlines()
    return "\n".join([head.rpartition(": ")[2], *rest])


def check_sheet(path: Path, timeout: int) -> Report:
    """Run a copy of the sheet from the top in a new kernel, and report on each exercise."""
    notebook = notebooks.read(path)
    checks = _expected(notebook, path)
    places = {name: _place(notebook, name, check) for name, check in checks.items()}
    copy = v4.new_notebook(cells=[notebooks.bare(cell) for cell in notebook.cells])
    for name, place in places.items():
        if isinstance(place, int):
            copy.cells[place].source = notebooks.strict(checks[name])
    has_code = any(cell.cell_type == "code" for cell in copy.cells)
    cells = notebooks.run("_nbval", copy, timeout).cells if has_code else []

    faults = {n: at if isinstance(at, str) else _fault(cells[at]) for n, at in places.items()}
    lines = [
        f"{'FAIL' if fault else 'ok  '}  {n}: {fault or 'all right.'}"
        for n, fault in faults.items()
    ]
    crashes = [
        f"FAIL  cell {n + 1} from the top: {notebooks.described(error)}"
        for n, cell in enumerate(cells)
        if n not in places.values() and (error := notebooks.error_in(cell))
    ]
    right = sum(not fault for fault in faults.values())
    total = f"{right} of {len(faults)} exercises right"
    total += ", and the sheet does not run cleanly." if crashes else "."
    body = "\n".join(line.replace("\n", "\n        ") for line in [*lines, *crashes])
    text = "\n".join([str(path), textwrap.indent(body, "  "), total])
    return Report(right == len(faults) and not crashes, text)
