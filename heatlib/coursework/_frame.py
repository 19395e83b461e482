"""The frame of a sheet or handout: the cells that it was given out with, and their keys.

`grade` reads it from the handout. `check` has only the student's copy, so a handout carries its own
frame, twice: in its metadata, and in a comment in its title, since some editors strip metadata.
"""

from __future__ import annotations

import ast
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import astuple, dataclass
from pathlib import Path

from nbformat import NotebookNode

from ..exercises._packed import Recipe, packed, unpacked
from . import _code as code
from . import _notebooks as notebooks
from ._sheets import cell_id, practice_id

SEAL = re.compile(r"\s*<!-- heatlib: ([\w+/=]+) -->")
KEY_CELL = "given-exercises"


@dataclass(frozen=True)
class Slot:
    """One cell of the frame. Of a Markdown cell only the first line is kept; of blanks, nothing."""

    id: str
    cell_type: str
    source: str

    @property
    def role(self) -> str:
        """One of title, statement, given, answer and check."""
        return self.id.partition("-")[0]


@dataclass(frozen=True)
class Check:
    """A check cell: `check(subject, part=variable, ...)`."""

    id: str  # the exercise's
    subject: str  # as code
    variables: dict[str, str]
    recipe: Recipe  # of the key, where the subject tells it

    @classmethod
    def of(cls, source: str) -> Check | None:
        """The check that a cell is, if it is nothing else."""
        match getattr(code.tree(source), "body", None):
            case [ast.Expr(ast.Call(ast.Name("check"), [subject], keywords))]:
                variables = {k.arg: ast.unparse(k.value) for k in keywords if k.arg}
            case _:
                return None
        match subject:
            case ast.Constant(str(name)):
                return cls(name, ast.unparse(subject), variables, {})
            case ast.Call(ast.Name("practice"), [ast.Constant(str(kind)), ast.Constant(seed)]):
                recipe = {"practice": kind, "seed": seed}
                return cls(practice_id(kind), ast.unparse(subject), variables, recipe)
        return None


class Frame:
    """`checks` are by the id of their slot, and `recipes` by that of their exercise."""

    def __init__(self, slots: Sequence[Slot]) -> None:
        self.slots = {slot.id: slot for slot in slots}
        found = {slot.id: Check.of(slot.source) for slot in slots if slot.role == "check"}
        self.checks = {name: check for name, check in found.items() if check}
        if not found or len(self.checks) < len(found):
            raise ValueError("It has no check cells, or one that heatlib did not write.")
        self.recipes = {check.id: check.recipe for check in self.checks.values()}
        for slot in (slot for slot in slots if slot.id == KEY_CELL):
            for call in code.calls(slot.source, "unpack"):
                self.recipes |= unpacked(code.first_text(call) or "")

    @property
    def form_only(self) -> bool:
        return any("forms" in recipe for recipe in self.recipes.values())

    @classmethod
    def of_handout(cls, handout: NotebookNode) -> Frame:
        slots = []
        for cell in handout.cells:
            if name := notebooks.grade_id(cell):
                is_code = cell.cell_type == "code"
                source = cell.source if is_code else notebooks.first_line(cell.source)
                slots.append(Slot(name, cell.cell_type, "" if name[:7] == "answer-" else source))
        return cls(slots)

    @classmethod
    def of_checks(cls, checks: Sequence[tuple[str, str]]) -> Frame:
        """From each exercise's id and check, when no more is known."""
        slots = []
        for name, source in checks:
            slots.append(Slot(cell_id(f"statement-{name}"), "markdown", ""))
            slots.append(Slot(cell_id(f"answer-{name}"), "code", ""))
            slots.append(Slot(cell_id(f"check-{name}"), "code", source))
        return cls(slots)


def seal(handout: NotebookNode) -> None:
    """Write a handout's frame into it."""
    text = packed([astuple(slot) for slot in Frame.of_handout(handout).slots.values()])
    handout.metadata["heatlib"]["frame"] = text
    handout.cells[0].source += f"\n\n<!-- heatlib: {text} -->"


def _seals(notebook: NotebookNode) -> Iterator[str]:
    yield notebooks.record(notebook).get("frame", "")
    for cell in notebook.cells:
        yield from SEAL.findall(cell.source)


def frame_within(notebook: NotebookNode, path: Path) -> tuple[Frame, bool]:
    """The frame of a student's notebook, and whether it is sure to have every exercise."""
    for text in _seals(notebook):
        with suppress(TypeError, ValueError):
            return Frame([Slot(*fields) for fields in unpacked(text)]), True
    with suppress(TypeError, ValueError):
        return Frame.of_checks(notebooks.record(notebook).get("checks", [])), True
    opening = notebook.cells[0].source if notebook.cells else ""
    for name, sheet in notebooks.sheets().items():
        title = sheet.cells[0].source.partition(": exercises")[0]
        if opening.startswith(f"{title}:") or path.stem == name:
            return Frame.of_checks(notebooks.record(sheet)["checks"]), True
    sources = [cell.source for cell in notebook.cells if cell.cell_type == "code"]
    checks: dict[str, str] = {}
    for source in sources:
        if check := Check.of(source):
            checks.setdefault(check.id, source)
    if not checks:
        raise ValueError(f"{path} is not an exercise sheet. Give a sheet, or an assignment.")
    keys = [Slot(KEY_CELL, "code", source) for source in sources if "unpack(" in source]
    return Frame([*keys[:1], *Frame.of_checks(list(checks.items())).slots.values()]), False
