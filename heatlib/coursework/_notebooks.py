"""Read a notebook that may have been through any editor."""

from __future__ import annotations

import json
from pathlib import Path
from typing import Any

import nbformat
from nbformat import NotebookNode, v4

from .. import _workbook

NEW_CELL = {"code": v4.new_code_cell, "markdown": v4.new_markdown_cell, "raw": v4.new_raw_cell}
KERNEL = {"display_name": "Python 3 (ipykernel)", "language": "python", "name": "python3"}


def _decoded(data: bytes) -> Any:
    try:
        return json.loads(data)  # It knows UTF-8 and UTF-16, with or without a byte-order mark.
    except UnicodeDecodeError:
        return json.loads(data.decode("utf-8-sig", "replace"))


def parse(data: bytes, name: str) -> NotebookNode:
    """The notebook in these bytes, if it has the form that the rest of this package relies on."""
    try:
        plain = _decoded(data)
        for part in [plain, *plain.get("cells", [])]:
            if not isinstance(part.get("metadata"), dict):
                part["metadata"] = {}
        notebook = nbformat.convert(nbformat.reader.reads(json.dumps(plain)), 4)
        for cell in notebook.cells:
            cell.source = cell.source.replace("\r\n", "\n").encode(errors="replace").decode()
            NEW_CELL[cell.cell_type](cell.source)
    except json.JSONDecodeError as error:
        raise ValueError(
            f"{name} is not a notebook: its JSON breaks at line {error.lineno}. Save it from "
            "Jupyter, as .ipynb."
        ) from None
    except Exception:  # nbformat raises many kinds
        raise ValueError(f"{name} is not a notebook. Save it from Jupyter, as .ipynb.") from None
    return notebook


def read(path: Path) -> NotebookNode:
    if not path.is_file():
        raise ValueError(f"{path} is not a file. Give the path of a notebook.")
    return parse(path.read_bytes(), path.name)


def packaged(folder: str) -> dict[str, Path]:
    """The "exercises" or "solutions" that come with the library, by their names without .ipynb."""
    paths = sorted(_workbook.packaged().glob(f"{folder}/[0-9]*.ipynb"))
    return {path.stem: path for path in paths if "." not in path.stem and " " not in path.stem}


def sheets() -> dict[str, NotebookNode]:
    return {name: read(path) for name, path in packaged("exercises").items()}


def record(notebook: NotebookNode) -> dict:
    """What heatlib wrote in a notebook's metadata: its `checks`, and perhaps its `student`."""
    found = notebook.metadata.get("heatlib")
    return found if isinstance(found, dict) else {}


def grade_id(cell: NotebookNode) -> str:
    """The name that the cell had when it was handed out, or ""."""
    grading = cell.metadata.get("nbgrader")
    return str(grading.get("grade_id", "")) if isinstance(grading, dict) else ""


def first_line(text: str) -> str:
    return text.strip().partition("\n")[0].strip()


def bare(cell: NotebookNode) -> NotebookNode:
    """A copy with its pictures, but no outputs, and no tag that could excuse it from running."""
    copy = NEW_CELL[cell.cell_type](cell.source)
    if cell.cell_type == "markdown" and isinstance(cell.get("attachments"), dict):
        copy.attachments = cell.attachments
    return copy
