"""An exercise's drawing as an image, which shows before any cell is run."""

from __future__ import annotations

import base64
import io
import re
from pathlib import Path

from nbformat import NotebookNode

from ..exercises import Exercise

FOLDER = "figures/exercises"  # among the notebooks
LINK = re.compile(rf"\]\(\.\./{FOLDER}/([^)]+)\)")  # from a sheet


def png(exercise: Exercise) -> bytes:
    import matplotlib.pyplot as plt

    from ..labs import use_style

    image = io.BytesIO()
    with plt.rc_context(), plt.ioff():
        use_style()
        exercise.draw()
        plt.savefig(image, format="png", dpi=100, facecolor="white", metadata={"Software": None})
        plt.close()
    return image.getvalue()


def attach(cell: NotebookNode, name: str, image: bytes) -> None:
    """Store an image in a Markdown cell, which shows it as ![](attachment:name)."""
    cell.setdefault("attachments", {})[name] = {"image/png": base64.b64encode(image).decode()}


def attach_linked(cell: NotebookNode, notebooks: Path) -> None:
    """Store the drawings that a sheet's cell links to, so that it shows them in any folder."""
    for name in LINK.findall(cell.source):
        attach(cell, name, (notebooks / FOLDER / name).read_bytes())
    cell.source = LINK.sub(r"](attachment:\1)", cell.source)
