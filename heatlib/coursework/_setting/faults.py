"""Faults of a lecturer's notebook that its worked solutions would not show."""

from __future__ import annotations

import ast
import re
from collections.abc import Iterator
from typing import Any

from nbformat import NotebookNode

from ...exercises._exercise import judged
from ...exercises._own import Variant
from .. import _code as code
from .._sheets import CellFault, role, sections
from .working import Worked, blaming, work

ID = re.compile(r"[A-Za-z0-9][A-Za-z0-9_.-]{0,39}")
COLUMNS = {"student", "id", "status", "mark", "out_of", "file", "notes"}  # of the marks
NONSENSE = [-12345.678, [-12345.678, 1], "nonsense", lambda *_: -12345.678]


def _bound(source: str) -> Iterator[str]:
    """The names that a cell sets, outside its functions."""
    for statement in getattr(code.tree(source), "body", []):
        if isinstance(statement, ast.FunctionDef):
            yield statement.name
        elif isinstance(statement, ast.Assign):
            nodes = (node for target in statement.targets for node in ast.walk(target))
            yield from (node.id for node in nodes if isinstance(node, ast.Name))


def _is_random(source: str) -> bool:
    drawn = re.search(r"\brandom\.\w+\(|from (numpy\.)?random import|\bdefault_rng\(", source)
    return bool(drawn) and not re.search(
        r"\b(seed|default_rng|Random|RandomState)\(\s*[^)\s]", source
    )


def _in_cell(cell: NotebookNode, answers: set[str]) -> str:
    """What is wrong with a cell's code, if anything."""
    registers = bool(code.calls(cell.source, "register") and code.calls(cell.source, "Exercise"))
    if registers and role(cell) != "key":
        return "It registers an exercise. Give it the tag `key`, and no other."
    if role(cell) == "working" and code.calls(cell.source, "vary"):
        return "It calls vary. Move that to the key cell."
    if role(cell) == "key" and _is_random(cell.source):
        return "It draws at random, so the marking would find other data. Use vary(name, options)."
    if role(cell) == "given" and (shown := answers.intersection(_bound(cell.source))):
        return (
            f"The students get this cell, and it sets the answer {min(shown)}. Take away its tag "
            "`given`, or give the answer another name."
        )
    return ""


def in_layout(notebook: NotebookNode) -> None:
    """Raise for a fault that shows without running anything."""
    exercises, seen = sections(notebook), set()
    for section in exercises:
        if not ID.fullmatch(section.id) or section.id in COLUMNS:
            raise CellFault(
                section.cells[0],
                f"{section.id} will not do as an id. Use up to 40 unaccented letters, digits and "
                f"hyphens, and none of {', '.join(sorted(COLUMNS))}.",
            )
        if section.id in seen:
            raise CellFault(section.cells[0], f"There is already an exercise {section.id}.")
        seen.add(section.id)
    answers = {variable for section in exercises for variable in section.variables.values()}
    for cell in notebook.cells:
        if cell.cell_type != "code" and role(cell) in ("key", "check"):
            raise CellFault(cell, f"Only a code cell may have the tag `{role(cell)}`.")
        if cell.cell_type == "code" and (fault := _in_cell(cell, answers)):
            raise CellFault(cell, fault)
        for call in code.calls(cell.source, "Exercise") if role(cell) == "key" else []:
            if (name := code.first_text(call)) and name not in seen:
                raise CellFault(
                    cell, f"No cell tagged `statement` opens with '## {name}: Title'. Add one."
                )


def in_keys(worked: Worked) -> None:
    """Raise if a key breaks on a wrong answer, or takes any."""
    for name, key in worked.keys.items():
        for part in worked.answers[name] if key.cell else []:
            assert key.cell is not None
            with blaming(key.cell):
                results = [judged(key.exercise, {part: answer})[0] for answer in NONSENSE]
            if all(results):
                raise CellFault(key.cell, f"It takes any answer for {part}.")


def _seen(worked: Worked, name: str) -> list[Any]:
    """All that a student sees of an exercise's data."""
    statement = next(s.cells[0] for s in sections(worked.notebook) if s.id == name)
    given = [cell for cell in worked.notebook.cells if role(cell) == "given"]
    return [(cell.source, cell.get("attachments")) for cell in [statement, *given]]


def in_data(notebook: NotebookNode, first: Worked) -> None:
    """Raise if a value that varies changes an answer, and the students cannot see it."""
    for varied in first.chosen:
        variant = Variant(other=varied)
        try:
            other = work(notebook, variant)
        except CellFault as fault:
            raise CellFault(fault.cell, f"With {data(variant)}: {fault.message}") from None
        for section in sections(first.notebook):
            same_key = judged(other.keys[section.id].exercise, first.answers[section.id])[0]
            if not same_key and _seen(first, section.id) == _seen(other, section.id):
                raise CellFault(
                    section.cells[0],
                    f"The answer changes with {varied}, and the statement does not. Show that "
                    "value in it, by its variable's name in {{ }}.",
                )


def data(variant: Variant) -> str:
    return ", ".join(f"{name} = {value!r}" for name, value in variant.chosen.items())
