"""Put a student's own cells back among the locked cells that were handed out."""

from __future__ import annotations

import copy

from nbformat import NotebookNode, v4

from . import _notebooks as notebooks


def _origins(cells: list[NotebookNode], frame: dict[str, NotebookNode]) -> dict[int, str]:
    """Which cell of the frame each submitted cell stands for, if any.

    An editor may drop ids or metadata, and a pasted copy keeps the metadata of its original.
    """
    by_text = {cell.source: name for name, cell in reversed(frame.items()) if _is_locked(cell)}
    found: dict[int, str] = {}
    for clue in (lambda c: str(c.get("id")), notebooks.grade_id, lambda c: by_text.get(c.source)):
        for n, cell in enumerate(cells):
            if n not in found and (name := clue(cell)) in frame and name not in found.values():
                found[n] = str(name)
    return found


def _is_locked(cell: NotebookNode) -> bool:
    return not cell.metadata.nbgrader.solution


def restored(submission: NotebookNode, handout: NotebookNode) -> tuple[NotebookNode, list[str]]:
    """The notebook to mark, and the names of the locked cells that had to be put back."""
    frame = {name: cell for cell in handout.cells if (name := notebooks.grade_id(cell))}
    origins = _origins(submission.cells, frame)
    if all(name.startswith(("title", "given-")) for name in origins.values()):
        raise ValueError("It has none of the assignment's exercises.")
    after: dict[str, list[NotebookNode]] = {name: [] for name in frame}
    place, intact = next(iter(frame)), set()
    for n, cell in enumerate(submission.cells):
        place = origins.get(n, place)
        if n not in origins or not _is_locked(frame[place]):
            after[place].append(notebooks.bare(cell))
        elif cell.source == frame[place].source or notebooks.same_code(
            cell.source, frame[place].source
        ):
            intact.add(place)
    cells = []
    for name, cell in frame.items():
        if _is_locked(cell):
            cells.append(notebooks.bare(cell))
            cells[-1].metadata.nbgrader = copy.deepcopy(cell.metadata.nbgrader)
            if cell.metadata.nbgrader.grade:
                cells[-1].source = notebooks.strict(cell.source)
        cells += after[name]
    code = [name for name, cell in frame.items() if _is_locked(cell) and cell.cell_type == "code"]
    metadata = {"kernelspec": handout.metadata.kernelspec}
    return v4.new_notebook(cells=cells, metadata=metadata), [n for n in code if n not in intact]
