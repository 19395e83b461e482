"""`heatlib check`: test a filled-in sheet or assignment, just as `grade` would mark it."""

from __future__ import annotations

import textwrap
from dataclasses import dataclass
from pathlib import Path

from . import _notebooks as notebooks
from ._frame import frame_within
from ._running.outcome import Keys, Outcome, run
from ._running.outputs import described
from ._running.restore import Step, restored

KEY_WITHHELD = "Your lecturer has the key, so this does not say that they are right."
UNSURE = (
    "This notebook has lost its list of exercises, so only its check cells were tested. "
    "See that none is missing."
)


@dataclass(frozen=True)
class Report:
    passed: bool
    text: str


def _on_exercise(name: str, steps: list[Step], outcome: Outcome) -> str:
    verdict = outcome.verdict(name)
    own = [n for n, step in enumerate(steps) if step.check and step.check.id == name]
    errors = [error for n, error in outcome.errors().items() if n in own]
    error = errors[0] if errors and not verdict.complete else None
    if trouble := (error and described(error)) or verdict.failure:
        return f"FAIL  {name}: its check could not finish: {trouble}"
    head, *rest = verdict.text.splitlines()
    head = head.partition(": ")[2]
    if verdict.complete:
        return f"ok    {name}: {head.partition('.')[0]}."
    return "\n".join([f"FAIL  {name}: {head}", *rest, *filter(None, [verdict.fault])])


def _on_cells(steps: list[Step], outcome: Outcome) -> list[str]:
    lines = []
    for n, error in outcome.errors().items():
        if not steps[n].check and error["ename"] != "NotRun":
            place = f"cell {steps[n].number} from the top" if steps[n].number else steps[n].slot
            lines.append(f"FAIL  {place}: {described(error)}")
    return lines


def _notes(steps: list[Step], outcome: Outcome) -> list[str]:
    notes = []
    for step in steps:
        if not step.number:
            cell = f"The check of {step.check.id}" if step.check else "A locked cell"
            notes.append(f"note  {cell} was changed or deleted. The marking puts it back.")
    if outcome.tried_to_install:
        notes.append("note  Installing packages was skipped, as it is in the marking.")
    return list(dict.fromkeys(notes))


def check_sheet(path: Path, timeout: int) -> Report:
    """Run a copy of the sheet from the top in a new kernel, and report on each exercise."""
    notebook = notebooks.read(path)
    frame, is_whole = frame_within(notebook, path)
    steps = restored(notebook, frame)
    try:
        outcome = run(steps, Keys(frame.recipes, frame.form_only), timeout)
    except OSError as error:
        raise OSError(f"{path} was not tested: {error}") from None

    lines = [_on_exercise(name, steps, outcome) for name in frame.recipes]
    crashes = _on_cells(steps, outcome)
    right = sum(verdict.complete for verdict in outcome.verdicts.values())
    total = (
        f"{right} of {len(lines)} exercises {'in the right form' if frame.form_only else 'right'}"
    )
    total += ", and the sheet does not run cleanly." if crashes else "."
    remarks = [KEY_WITHHELD] * frame.form_only + [UNSURE] * (not is_whole)
    body = [line.replace("\n", "\n        ") for line in lines + crashes + _notes(steps, outcome)]
    text = "\n".join([str(path), textwrap.indent("\n".join(body), "  "), total, *remarks])
    return Report(right == len(lines) and not crashes, text)
