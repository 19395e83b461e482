"""A lesson, a solution or any other notebook: every cell, with its stored outputs."""

from __future__ import annotations

import re
from pathlib import Path

from nbformat import NotebookNode

from .parts import Part, Piece

PICTURES = ["image/png", "image/jpeg", "image/gif", "image/svg+xml"]
HEADING = re.compile(r"^# +(.+)", re.MULTILINE)
COMMENT = re.compile(r"<!--.*?-->", re.DOTALL)
TERMINAL_CODE = re.compile(r"\x1b\[[0-9;?]*[A-Za-z]")
WRITTEN_OVER = re.compile(r"^.*\r(?=.)", re.MULTILINE)  # as a progress bar does
ONE_FORMULA = re.compile(r"\s*(?:\$\$?([^$]+)\$\$?|\\\[(.+)\\\])\s*", re.DOTALL)


def heading_of(notebook: NotebookNode) -> str:
    """The first main heading, or ""."""
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            if heading := HEADING.search(COMMENT.sub("", cell.source)):
                return heading[1].strip()
    return ""


def whole(notebook: NotebookNode, name: str, folder: Path | None = None) -> Part:
    """All of a notebook, but for the code of cells that are tagged `hide-input`."""
    part = Part(name, heading_of(notebook) or name, [], folder)
    for number, cell in enumerate(notebook.cells, start=1):
        if cell.cell_type == "markdown":
            part.pieces.append(Piece("markdown", cell.source, number, cell.get("attachments", {})))
            continue
        if cell.source.strip() and "hide-input" not in cell.metadata.get("tags", []):
            kind = "code" if cell.cell_type == "code" else "output"
            part.pieces.append(Piece(kind, cell.source.rstrip(), number))  # type: ignore[arg-type]
        for output in _streams_joined(cell.get("outputs", [])):
            piece = _output(output, number)
            if piece is None:
                part.complain(number, "an output needs a browser. Show it as a picture instead.")
            elif piece.text.strip():
                part.pieces.append(piece)
    return part


def _streams_joined(outputs: list[dict]) -> list[dict]:
    """A kernel cuts printed text wherever it likes, even inside a line."""
    joined: list[dict] = []
    for output in outputs:
        if "text" in output and joined and "text" in joined[-1]:
            joined[-1] = {"text": joined[-1]["text"] + output["text"]}
        else:
            joined.append(output)
    return joined


def _output(output: dict, cell: int) -> Piece | None:
    """The form of an output that suits paper best, if any does."""
    if "text" in output:
        return _text(output["text"], cell)
    if "ename" in output:
        return _text(f"{output['ename']}: {output['evalue']}", cell)
    data = output.get("data", {})
    if kind := next((kind for kind in PICTURES if kind in data), None):
        return Piece("markdown", "![](attachment:output)", cell, {"output": {kind: data[kind]}})
    if "text/markdown" in data:
        return Piece("markdown", data["text/markdown"], cell)
    if "text/latex" in data:
        formula = ONE_FORMULA.fullmatch(data["text/latex"])
        text = f"$${formula[1] or formula[2]}$$" if formula else data["text/latex"]
        return Piece("markdown", text, cell)
    if "text/html" in data and "<script" not in data["text/html"]:
        # On its own lines and unindented, all of it is one block of HTML to Markdown.
        html = re.sub(r"\n\s*\n", "\n", data["text/html"].strip())
        return Piece("markdown", f"<div>\n{html}\n</div>", cell)
    if set(data) <= {"text/plain", "application/json"}:
        return _text(data.get("text/plain", ""), cell)
    return None


def _text(text: str, cell: int) -> Piece:
    """Text as a terminal leaves it."""
    text = TERMINAL_CODE.sub("", text).replace("\r\n", "\n")
    return Piece("output", WRITTEN_OVER.sub("", text).expandtabs().rstrip(), cell)
