"""Faults of a lecturer's notebook that its worked solutions would not show."""

from __future__ import annotations

import difflib
import re
from typing import Any

import sympy as sp
from nbformat import NotebookNode

from ...exercises._exercise import judged
from ...exercises._kinds._sampling import name_of
from .. import _code as code
from .._sheets import CellFault, role, sections, tags
from .working import Worked, blaming, is_given

ID = re.compile(r"[A-Za-z0-9][A-Za-z0-9_.-]{0,39}")
COLUMNS = {"student", "id", "status", "mark", "out_of", "file", "notes"}  # of the marks
# Each tag, and the role of the cells that may have it.
TAGS = {role: role for role in ("key", "statement", "given", "check")}
TAGS |= {"points-n": "check", "in-words": "statement", "give-values": "key"}
NONSENSE = [-12345.678, [-12345.678, 1], "nonsense", lambda *_: -12345.678]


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
    if role(cell) in ("key", "given") and _is_random(cell.source):
        return "It draws at random, so the marking would find other data. Use vary(name, options)."
    if is_given(cell) and (shown := answers.intersection(code.bound(cell.source))):
        return (
            f"The students get this cell, and it sets the answer {min(shown)}. Take away its tag, "
            "or give the answer another name."
        )
    return ""


def _in_tags(cell: NotebookNode) -> str:
    """What is wrong with a cell's tags, if anything. Tags that are nothing like ours are left."""
    for tag in tags(cell):
        plain = re.sub(r"\d.*", "n", tag)
        close = difflib.get_close_matches(plain.lower(), TAGS, n=1, cutoff=0.75)
        if close and plain != close[0]:
            return f"It has the tag `{tag}`. Did you mean `{close[0]}`?"
        if TAGS.get(plain, role(cell)) != role(cell):
            return f"Its tag `{tag}` belongs on a cell that is tagged `{TAGS[plain]}`."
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
        if fault := _in_tags(cell):
            raise CellFault(cell, fault)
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


def _symbols(value: Any) -> set[str]:
    """The names of the sympy symbols in a value, however it is nested."""
    if isinstance(value, sp.Basic | sp.MatrixBase):
        return set(map(name_of, value.atoms(sp.Symbol)))
    items = value.values() if isinstance(value, dict) else value
    return set().union(*map(_symbols, items)) if isinstance(value, dict | list | tuple) else set()


def in_symbols(worked: Worked) -> None:
    """Raise if an answer has a symbol that the students do not."""
    given = _symbols([value for name, value in worked.given.items() if name[:2] != "__"])
    for section in (s for s in sections(worked.notebook) if worked.keys[s.id].cell):
        if lacking := sorted(_symbols(worked.answers[section.id]) - given):
            raise CellFault(
                section.cells[-1],
                f"The answer has {', '.join(lacking)}, which the students do not. Define the "
                "symbols in a cell tagged `given`, with its own imports.",
            )
