"""See that the students are shown the data on which their answers depend.

Each value that varies is changed alone, with the rest at their first options, then their last.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import cache
from numbers import Real
from typing import Any

import sympy as sp
from nbformat import NotebookNode

from ...exercises._exercise import judged
from ...exercises._own import Variant
from .._sheets import CellFault, role, sections
from .placeholders import FIELD, shown
from .working import Worked, work

NUMBER = re.compile(r"\d+(?:\.\d+)?(?:e[-+]?\d+)?")


def data(variant: Variant) -> str:
    return ", ".join(f"{name} = {value!r}" for name, value in variant.chosen.items())


def _statement(notebook: NotebookNode, name: str) -> NotebookNode:
    return next(section.cells[0] for section in sections(notebook) if section.id == name)


def _seen(worked: Worked, name: str) -> list[tuple[str, Any]]:
    """The text and the pictures in which a student sees an exercise's data."""
    given = [cell for cell in worked.notebook.cells if role(cell) == "given"]
    cells = [_statement(worked.notebook, name), *given]
    return [(cell.source, cell.get("attachments")) for cell in cells]


def _has(text: str, value: Any) -> bool:
    if isinstance(value, sp.Rational) and not value.is_Integer and shown(value) in text:
        return True
    size = abs(float(value))
    return any(abs(float(found) - size) <= 0.005 * size for found in NUMBER.findall(text))


def _changes(before: Any, after: Any) -> Iterator[tuple[Any, Any]]:
    """The numbers that differ between two options, which may be tuples."""
    if isinstance(before, tuple | list) and isinstance(after, tuple | list):
        for pair in zip(before, after):
            yield from _changes(*pair)
    elif all(isinstance(v, Real | sp.Number) for v in (before, after)) and before != after:
        yield before, after


def _compare(
    own: NotebookNode, name: str, varied: str, one: Worked, other: Worked
) -> Iterator[str]:
    """Raise, or yield a doubt, on one exercise when one value is changed."""
    plain = {
        p: a for p, a in one.answers[name].items() if isinstance(a, sp.Basic) or not callable(a)
    }
    if not plain or judged(other.keys[name].exercise, plain)[0]:
        return
    statement = _statement(own, name)
    remedy = "Show the value by its variable's name in {{ }}."
    if _seen(one, name) == _seen(other, name):
        raise CellFault(
            statement, f"The answer changes with {varied}, and the text does not. {remedy}"
        )
    text = "\n".join(source for source, _ in _seen(other, name))
    typed = FIELD.sub("", statement.source.partition("\n")[2])
    for before, after in _changes(one.chosen[varied], other.chosen[varied]):
        if _has(typed, before) and not _has(text, after):
            raise CellFault(
                statement,
                f"The answer changes when {varied} goes from {before} to {after}, and the text "
                f"still has {before}. {remedy} If that is another quantity, reorder the options.",
            )
        if not _has(text, after):
            yield f"See that the handouts of {name} show {varied}: its value is not in their text."


def doubts(notebook: NotebookNode, first: Worked) -> list[str]:
    """Raise if a value is surely hidden. Returns a warning for each that may be."""

    @cache
    def worked(last: frozenset[str]) -> Worked:
        variant = Variant(last=last)
        try:
            return work(notebook, variant) if last else first
        except CellFault as fault:
            raise CellFault(fault.cell, f"With {data(variant)}: {fault.message}") from None

    found: list[str] = []
    for others in (frozenset(), frozenset(first.chosen)):
        for varied in first.chosen:
            one, other = worked(others - {varied}), worked(others | {varied})
            for name in first.keys if varied in one.chosen and varied in other.chosen else []:
                found += _compare(notebook, name, varied, one, other)
    return list(dict.fromkeys(found))
