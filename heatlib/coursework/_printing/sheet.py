"""A sheet or a handout as a question paper: statements, drawings and points, with no code."""

from __future__ import annotations

import ast
import re
from pathlib import Path

from nbformat import NotebookNode

from .. import _notebooks as notebooks
from .cells import heading_of, whole
from .parts import Part, Piece

# Within this, markdown.lua leaves out each <span class="screen"> and <div class="screen">.
PAPER_ONLY = '<div class="paper">\n\n{}\n\n</div>'
NAME_LINE = '<div class="name-line">Name</div>'
LEGEND = "Exercises marked ✍ are for pen and paper, and those marked ⌨ for the computer."
NUMBER = re.compile(r"\d+(?:[.,]\d+)?")


def _name(cell: NotebookNode) -> str:
    """What a cell was called when it was handed out. Some editors keep only its id."""
    return notebooks.grade_id(cell) or str(cell.get("id", ""))


def is_sheet(notebook: NotebookNode) -> bool:
    """Feedback is none: it has a sheet's cells, but opens with the mark and has no record."""
    names = [_name(cell) for cell in notebook.cells]
    was_handed_out = names[:1] == ["title"] or "checks" in notebooks.record(notebook)
    return was_handed_out and any(name.startswith("statement-") for name in names)


def _handed_out(notebook: NotebookNode) -> dict[str, tuple[int, NotebookNode]]:
    """The cells by name, each with its number, and without the copies that a student has made."""
    found: dict[str, tuple[int, NotebookNode]] = {}
    for number, cell in enumerate(notebook.cells, start=1):
        name = _name(cell)
        if name not in found or cell.get("id") == name:  # A copy gets a new id.
            found.pop(name, None)
            found[name] = (number, cell)
    return found


def _points(count: float) -> str:
    return f"{count:g} point" + "s" * (count != 1)


def _with_points(statement: str, count: float) -> str:
    """A statement with its points at the end of its heading."""
    first, _, rest = statement.lstrip().partition("\n")
    label = f'<span class="points">{_points(count)}</span>'
    return f"{first} {label}\n{rest}" if first.startswith("#") else f"{label}\n\n{statement}"


def questions(notebook: NotebookNode, name: str, folder: Path | None, student: str = "") -> Part:
    """The question paper. Nothing in it comes from a cell in which a student types."""
    student = student or str(notebooks.record(notebook).get("student", ""))
    title = heading_of(notebook).removesuffix(f": {student}") or name
    part = Part(name, title, [], folder, student)
    cells = _handed_out(notebook)
    points = {
        label.removeprefix("check-"): cell.metadata.get("nbgrader", {}).get("points")
        for label, (_, cell) in cells.items()
        if label.startswith("check-")
    }
    between_exercises = False
    for label, (number, cell) in cells.items():
        if label.startswith("check-"):
            between_exercises = True
        if cell.cell_type != "markdown" or not label.startswith(("statement-", "given-")):
            continue
        text, is_statement = cell.source, label.startswith("statement-")
        if is_statement and (count := points.get(label.removeprefix("statement-"))) is not None:
            text = _with_points(text, count)
        if between_exercises and not is_statement:
            text = f'<div class="preamble">\n\n{text}\n\n</div>'
        between_exercises = between_exercises and not is_statement
        attachments = cell.get("attachments", {})
        part.pieces.append(Piece("exercise", PAPER_ONLY.format(text), number, attachments))
    _report_lost_data(part, cells)
    part.pieces.insert(0, Piece("markdown", _opening(part, list(points.values())), 1))
    return part


def key(notebook: NotebookNode, folder: Path) -> Part:
    """Worked solutions, whose statements read as they do on the question paper."""
    part = whole(notebook, f'"{heading_of(notebook)}"', folder)
    for piece in part.pieces:
        if piece.kind == "markdown" and "screen" in piece.text:
            piece.text = PAPER_ONLY.format(piece.text)
    return part


def _opening(part: Part, points: list[float | None]) -> str:
    notes = []
    if points and None not in points:
        exercises = f"{len(points)} exercise" + "s" * (len(points) != 1)
        notes.append(f"{exercises}, {_points(sum(filter(None, points)))}.")
    if any("⌨" in piece.text for piece in part.pieces):
        notes.append(LEGEND)
    return "\n\n".join([f"# {part.title}", "" if part.student else NAME_LINE, " ".join(notes)])


def _numbers_in(code: str) -> set[float]:
    try:
        nodes = list(ast.walk(ast.parse(code)))
    except (SyntaxError, ValueError):
        return set()
    values = [node.value for node in nodes if isinstance(node, ast.Constant)]
    return {value for value in values if type(value) in (int, float)}  # type: ignore[misc]


def _report_lost_data(part: Part, cells: dict[str, tuple[int, NotebookNode]]) -> None:
    """Complain of numbers that only the given code has, since no code is printed."""
    text = " ".join(piece.text for piece in part.pieces)
    printed = {float(number.replace(",", ".")) for number in NUMBER.findall(text)}
    printed |= {float(digits) for digits in re.findall(r"\d+", text)} | {0, 1}
    for label, (number, cell) in cells.items():
        if label.startswith("given-") and cell.cell_type == "code":
            if lost := sorted(_numbers_in(cell.source) - printed):
                part.complain(
                    number,
                    f"code is not printed, and only this cell has {', '.join(map(str, lost[:6]))}. "
                    "If the exercise needs these data, put them in its statement.",
                )
