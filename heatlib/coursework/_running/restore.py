"""Make a student's notebook whole again: their own cells in their own order, and all the frame's.

A locked cell that has gone is put back. One that was changed is kept, and the original follows it.
So nothing that the student typed is lost, and nothing that was handed out can be escaped.
"""

from __future__ import annotations

import itertools
from collections.abc import Callable
from dataclasses import dataclass, replace

from nbformat import NotebookNode

from ...exercises._lookup import same_id
from .. import _code as code
from .. import _notebooks as notebooks
from .._frame import Check, Frame, Slot
from .._sheets import HEADING, cell_id


@dataclass
class Step:
    """A cell to run.

    number
        Its place in the student's notebook, from 1; or 0 if it was put back.
    slot
        The cell of the frame that it stands for.
    check
        If it marks an exercise. One that is `early` does so before the student's own version of
        the check cell, which might change the answers; the original follows that.
    """

    cell: NotebookNode
    number: int = 0
    slot: str = ""
    check: Check | None = None
    early: bool = False


def _is_intact(cell: NotebookNode, slot: Slot) -> bool:
    return cell.cell_type == "code" and code.same_code(cell.source, slot.source)


def _has_its_text(cell: NotebookNode, slot: Slot) -> bool:
    if slot.cell_type == "code":
        return bool(slot.source) and _is_intact(cell, slot)
    if heading := HEADING.match(cell.source):
        if cell_id(f"statement-{heading[1]}") == slot.id:
            return cell.cell_type == "markdown"
    return cell.cell_type == "markdown" and notebooks.first_line(cell.source) == slot.source != ""


def origins(cells: list[NotebookNode], frame: Frame) -> dict[int, str]:
    """Which slot of the frame each of a student's cells stands for, if any.

    An editor may drop ids or metadata, and a pasted copy keeps the metadata of its original.
    """
    found: dict[int, str] = {}

    clues: list[Callable[[NotebookNode, Slot], bool]] = [
        lambda cell, slot: cell.get("id") == slot.id,
        lambda cell, slot: notebooks.grade_id(cell) == slot.id,
        _has_its_text,
    ]
    for clue, slot in itertools.product(clues, frame.slots.values()):
        if slot.id not in found.values():
            fitting = (n for n, cell in enumerate(cells) if n not in found and clue(cell, slot))
            if (place := next(fitting, None)) is not None:
                found[place] = slot.id
    return found


def has_exercises(notebook: NotebookNode, frame: Frame) -> bool:
    """Whether it has a cell of any exercise, or at least calls `check` on one."""
    roles = {frame.slots[name].role for name in origins(notebook.cells, frame).values()}
    sources = (cell.source for cell in notebook.cells if cell.cell_type == "code")
    called = (code.first_text(call) for source in sources for call in code.calls(source, "check"))
    return bool(roles - {"title", "given"}) or any(
        same_id(name or "", own) for name in called for own in frame.recipes
    )


def _original(slot: Slot, frame: Frame) -> Step:
    return Step(notebooks.NEW_CELL["code"](slot.source), 0, slot.id, frame.checks.get(slot.id))


def _steps_for(cell: NotebookNode, number: int, slot: Slot | None, frame: Frame) -> list[Step]:
    """The student's cell; and the original, if that was locked code and they have changed it."""
    own = Step(notebooks.bare(cell), number)
    if slot is None:
        return [own]
    if slot.cell_type != "code" or slot.role == "answer" or _is_intact(cell, slot):
        own.slot, own.check = slot.id, frame.checks.get(slot.id)
        return [own]
    original = _original(slot, frame)
    if not cell.source.strip():
        return [original]
    early = [replace(original, slot="", early=True)] if original.check else []
    return [*early, own, original]


def _place_for_check(steps: list[Step], slot: Slot, frame: Frame) -> int:
    """At the end of its exercise: before the next statement, or the next exercise's answer."""
    name = slot.id.removeprefix("check-")
    own = [
        n for n, step in enumerate(steps) if step.slot in (f"statement-{name}", f"answer-{name}")
    ]
    for n in range(max(own, default=len(steps)) + 1, len(steps)):
        if steps[n].slot.startswith(("statement-", "answer-")):
            return n
    return len(steps)


def _place_for_given(steps: list[Step], slot: Slot, frame: Frame) -> int:
    """After the nearest cell that stood above it, but never below the answer that it serves."""
    names, present = list(frame.slots), [step.slot for step in steps]
    above = [name for name in names[: names.index(slot.id)] if name in present]
    place = present.index(above[-1]) + 1 if above else 0
    answer = _answer_for(slot, frame)
    return min(place, present.index(answer)) if answer in present else place


def _answer_for(slot: Slot, frame: Frame) -> str | None:
    """The answer cell that a check marks, or the first that a given cell serves."""
    if slot.role == "check":
        return slot.id.replace("check-", "answer-", 1)
    names = list(frame.slots)
    return next((n for n in names[names.index(slot.id) :] if n.startswith("answer-")), None)


def _is_astray(steps: list[Step], slot: Slot, frame: Frame) -> bool:
    """Whether a check stands above its answer, or a given cell below."""
    present, answer = [step.slot for step in steps], _answer_for(slot, frame)
    if slot.id not in present or answer not in present:
        return False
    is_above = present.index(slot.id) < present.index(str(answer))
    return is_above == (slot.role == "check")


def restored(notebook: NotebookNode, frame: Frame) -> list[Step]:
    """The cells to run, in order."""
    found = origins(notebook.cells, frame)
    steps: list[Step] = []
    for n, cell in enumerate(notebook.cells):
        steps += _steps_for(cell, n + 1, frame.slots.get(found.get(n, "")), frame)
    for slot in frame.slots.values():
        if slot.cell_type != "code" or slot.role == "answer":
            continue
        own = next((step for step in steps if step.slot == slot.id), None)
        if own is None or _is_astray(steps, slot, frame):
            check = frame.checks.get(slot.id)
            steps = [s for s in steps if s is not own and not (s.early and s.check is check)]
            place_for = _place_for_check if slot.role == "check" else _place_for_given
            steps.insert(place_for(steps, slot, frame), own or _original(slot, frame))
    return steps
