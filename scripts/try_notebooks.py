"""Run notebooks without saving them, and list every error and everything on stderr.

python scripts/try_notebooks.py [NOTEBOOK ...]     all but the sheets by default

Stored outputs are not compared, so this suits versions of the packages other than the pinned ones.
"""

import os
import sys
from collections.abc import Iterator
from pathlib import Path

import nbformat
from nbclient import NotebookClient

NOTEBOOKS = Path(__file__).resolve().parent.parent / "notebooks"
FOLDERS = [".", "project", "solutions"]


def run(path: Path) -> nbformat.NotebookNode:
    """The notebook after a run to its last cell, in which a wrong answer is an error."""
    client = NotebookClient(
        nbformat.read(path, as_version=4),
        kernel_name="python3",
        timeout=300,
        allow_errors=True,
        resources={"metadata": {"path": path.parent}},
    )
    return client.execute(env=os.environ | {"HEATLIB_STRICT": "1"})


def faults(notebook: nbformat.NotebookNode) -> Iterator[str]:
    for number, cell in enumerate(notebook.cells, start=1):
        for output in cell.get("outputs", []):
            if output.output_type == "error":
                yield f"cell {number}: {output.ename}: {output.evalue}"
            elif output.get("name") == "stderr":
                yield f"cell {number}: {output.text.strip()}"


def main(arguments: list[str]) -> int:
    everything = sorted(path for folder in FOLDERS for path in (NOTEBOOKS / folder).glob("*.ipynb"))
    status = 0
    for path in [Path(argument) for argument in arguments] or everything:
        found = list(faults(run(path)))
        print(f"{path}: {'FAILED' if found else 'ok'}", *found, sep="\n    ", flush=True)
        if found:
            status = 1
    return status


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
