"""An exercise's drawing as an image, which shows before any cell is run."""

from __future__ import annotations

import base64
import io
import re
from collections.abc import Sequence
from pathlib import Path
from urllib.parse import unquote

from nbformat import NotebookNode

from ..exercises import Exercise
from ._sheets import CellFault

FOLDER = "figures/exercises"  # among the notebooks
LINK = re.compile(rf"\]\(\.\./{FOLDER}/([^)]+)\)")  # from a sheet
IMAGE = re.compile(
    r"""(?P<before>!\[(?:[^][]|\[[^][]*\])*\]\(|<img\b[^>]*?\bsrc=["'])"""
    r"""(?P<link><[^>]+>|(?<=["'])[^"']+|[^)\s]+)"""
)
TYPES = {".png": "png", ".jpg": "jpeg", ".jpeg": "jpeg", ".gif": "gif", ".svg": "svg+xml"}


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
    kind = f"image/{TYPES[Path(name).suffix.lower()]}"
    cell.setdefault("attachments", {})[name] = {kind: base64.b64encode(image).decode()}


def add_drawing(statement: NotebookNode, name: str, exercise: Exercise) -> None:
    """End a statement with its exercise's drawing, if it has one."""
    if exercise.figure:
        statement.source += f"\n\n![The drawing of this exercise](attachment:{name}.png)"
        attach(statement, f"{name}.png", png(exercise))


def embed(cell: NotebookNode, folders: Sequence[Path]) -> None:
    """Store the pictures that a Markdown cell links to, so that it shows them anywhere.

    Each is looked for from the first of the folders, and then from the others.
    """

    def stored(match: re.Match[str]) -> str:
        link = unquote(match["link"].strip("<>"))
        if link.startswith("attachment:") and link[11:] not in cell.get("attachments", {}):
            raise CellFault(cell, f"It has lost its picture {link[11:]}. Paste it in again.")
        if re.match(r"[a-z]{2,}:", link):
            return match[0]
        file = next((f / link for f in folders if (f / link).is_file()), None)
        if file is None or file.suffix.lower() not in TYPES:
            raise CellFault(cell, f"It shows {link}, which is no PNG, JPEG, GIF or SVG file.")
        name = re.sub(r"[^\w.-]", "_", file.name)
        attach(cell, name, file.read_bytes())
        return f"{match['before']}attachment:{name}"

    cell.source = IMAGE.sub(stored, cell.source)
