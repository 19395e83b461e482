"""Read a student's notebook, and run a copy of it in a process of its own."""

from __future__ import annotations

import ast
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import nbformat
from nbformat import NotebookNode, v4

from .. import _workbook

NEW_CELL = {"code": v4.new_code_cell, "markdown": v4.new_markdown_cell, "raw": v4.new_raw_cell}
START_UP = 180  # seconds allowed for a kernel to start, on a busy machine
DIED, TIMED_OUT = "KernelDied", "TimedOut"  # in place of the name of an exception


def read(path: Path) -> NotebookNode:
    """The notebook in a file, if it has the form that the rest of this package relies on."""
    if not path.is_file():
        raise ValueError(f"{path} is not a file. Give the path of a notebook.")
    data = path.read_bytes()
    try:
        notebook = nbformat.convert(nbformat.reader.reads(data.decode("utf-8-sig")), 4)
        for cell in notebook.cells:
            NEW_CELL[cell.cell_type](cell.source.encode().decode())
            if not isinstance(cell.metadata, dict):
                raise TypeError
    except Exception:  # nbformat raises many kinds
        raise ValueError(
            f"{path.name} is not a notebook. Save it from Jupyter, as .ipynb."
        ) from None
    return notebook


def sheets() -> dict[str, NotebookNode]:
    """The sheets that come with the library, by their names without .ipynb."""
    return {p.stem: read(p) for p in sorted(_workbook.packaged().glob("exercises/[0-9]*.ipynb"))}


def record(notebook: NotebookNode) -> dict:
    """What heatlib wrote in a notebook's metadata: its `checks`, and perhaps its `student`."""
    found = notebook.metadata.get("heatlib")
    return found if isinstance(found, dict) else {}


def grade_id(cell: NotebookNode) -> str:
    """The name that the cell had when it was handed out, or ""."""
    grading = cell.metadata.get("nbgrader")
    return str(grading.get("grade_id", "")) if isinstance(grading, dict) else ""


def same_code(first: str, second: str) -> bool:
    """Whether two sources differ only in layout and comments."""
    try:
        return ast.dump(ast.parse(first)) == ast.dump(ast.parse(second))
    except (SyntaxError, ValueError):
        return False


def bare(cell: NotebookNode) -> NotebookNode:
    """A copy with no outputs, and no tag that could excuse it from running."""
    copy = NEW_CELL[cell.cell_type](cell.source)
    if cell.cell_type == "markdown" and isinstance(cell.get("attachments"), dict):
        copy.attachments = cell.attachments
    return copy


def strict(check: str) -> str:
    """A check cell that raises unless all is right. The student's own trial checks stay lenient."""
    return (
        "from heatlib.exercises import check, practice\n"
        f"from heatlib.exercises._exercise import insist\n\ninsist({check.strip()})"
    )


def error(name: str, text: str) -> NotebookNode:
    return v4.new_output("error", ename=name, evalue=text, traceback=[f"{name}: {text}"])


def error_in(cell: NotebookNode) -> NotebookNode | None:
    return next((o for o in cell.get("outputs", []) if o.output_type == "error"), None)


def described(output: NotebookNode) -> str:
    """An error, in one line."""
    first = output.evalue.strip().partition("\n")[0][:200]
    return first if output.ename in (DIED, TIMED_OUT) else f"{output.ename}: {first}".rstrip(": ")


def stopped(name: str, timeout: float) -> NotebookNode:
    """The error of a cell whose kernel died or ran out of time."""
    return error(name, "the kernel died" if name == DIED else f"stopped after {timeout:g} s")


def run(runner: str, notebook: NotebookNode, timeout: int, *, attempts: int = 1) -> NotebookNode:
    """The notebook with its outputs, from the module `runner`, which works in an empty folder."""
    unwanted = ("HEATLIB_STRICT", "NBGRADER_EXECUTION", "PYTEST_")
    environment = {k: v for k, v in os.environ.items() if not k.startswith(unwanted)}
    environment |= {"PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1", "PYTHONUTF8": "1"}
    with tempfile.TemporaryDirectory(prefix="heatlib-", ignore_cleanup_errors=True) as place:
        folder = Path(place)
        given, result, log = folder / "work/sheet.ipynb", folder / "result.ipynb", folder / "log"
        given.parent.mkdir()
        nbformat.write(notebook, given)
        command = [sys.executable, "-P", "-m", f"{__package__}.{runner}"]
        with log.open("wb") as output:
            try:
                subprocess.run(
                    [*command, str(given), str(result), str(timeout)],
                    cwd=given.parent,
                    env=environment,
                    stdin=subprocess.DEVNULL,
                    stdout=output,
                    stderr=output,
                    timeout=attempts * (START_UP + len(notebook.cells) * timeout),
                )
            except subprocess.TimeoutExpired:
                raise OSError("The notebook could not be run: its kernel hangs.") from None
        if not result.exists():
            last = log.read_text("utf-8", "replace").strip().rpartition("\n")[2]
            raise OSError(f"The notebook could not be run. {last[:300]}")
        return read(result)
