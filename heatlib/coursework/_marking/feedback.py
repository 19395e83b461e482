"""The notebook that a student gets back: their mark, and their own cells as these ran."""

from __future__ import annotations

import copy
import json
import re
from pathlib import Path

import nbformat
from nbformat import NotebookNode, v4

from ..._workbook import write_whole
from ...exercises._result import escaped
from .. import _notebooks as notebooks
from .._frame import KEY_CELL, SEAL
from .._running.outcome import Outcome
from .._running.outputs import Output, error
from .._running.restore import Step
from .._student import file_stem
from .rows import Row
from .scripts import Script

COLOUR = re.compile(r"\x1b\[[\d;]*m")


def _summary(title: str, row: Row, outcome: Outcome) -> NotebookNode:
    """The lecturer's notes are not in it, since they may name another student."""
    mark = "not marked yet" if row.mark is None else f"{row.mark:g} out of {row.scale.out_of:g}"
    lines = [f"# Mark: {mark}", "", f"{escaped(row.student)}, {escaped(title)}", ""]
    lines += ["| Exercise | Points | Out of | |", "|---|---|---|---|"]
    for name, points in row.scale.points.items():
        verdict = outcome.verdict(name)
        state = "right" if verdict.complete else "not right" if verdict.given else "no answer"
        if verdict.share and not verdict.complete:
            state = "partly right"
        if name not in row.points:
            lines.append(f"| {escaped(name)} | | {points:g} | not marked |")
        else:
            lines.append(f"| {escaped(name)} | {row.points[name]:g} | {points:g} | {state} |")
    lines += ["", "Your notebook follows, as it ran. Each `check` shows what the marking found."]
    if outcome.errors():
        lines.append("Some cells ended in an error, which is shown below each.")
    return v4.new_markdown_cell("\n".join(lines))


def _own_frames(output: Output) -> Output:
    """An error with only the frames that are in the student's cells."""
    if output["output_type"] != "error":
        return output
    frames = [f for f in output["traceback"] if COLOUR.sub("", f).lstrip().startswith("Cell In")]
    last = f"{output['ename']}: {output['evalue']}"
    return error(output["ename"], output["evalue"], [*frames, last])


def _verdict(step: Step, outcome: Outcome) -> list[Output]:
    verdict = outcome.verdict(step.check.id) if step.check else None
    if verdict is None or not verdict.text:
        return []
    data = {"text/plain": verdict.text, "text/markdown": verdict.markdown}
    faults = [error(*verdict.fault.split(": ", 1))] if verdict.fault else []
    return [*faults, {"output_type": "display_data", "data": data, "metadata": {}}]


def _cell(step: Step, outputs: list[Output], outcome: Outcome) -> NotebookNode:
    cell = copy.deepcopy(step.cell)
    cell.source = SEAL.sub("", cell.source)
    if cell.cell_type == "code":
        cell.outputs = [*map(_own_frames, outputs), *_verdict(step, outcome)]
        if not step.number:
            cell.source = f"# Put back as it was handed out.\n{cell.source}"
    return cell


def _free_path(folder: Path, script: Script) -> Path:
    """The student's own folder and file, under whatever names they came."""
    parts = script.file.parts[script.submission.depths[script.file] :]
    *folders, name = (file_stem(part).encode()[:200].decode(errors="ignore") for part in parts)
    stem = re.sub(r"(\.(ipynb|txt|json))+$", "", name, flags=re.IGNORECASE)
    path = folder.joinpath(*folders, f"{stem}.ipynb")
    while path.exists():
        path = path.with_stem(f"{path.stem}+")
    return path


def write(folder: Path, title: str, script: Script, outcome: Outcome, row: Row) -> None:
    shown = zip(script.steps, outcome.outputs)
    pairs = [(step, outputs) for step, outputs in shown if step.slot != KEY_CELL and not step.early]
    notebook = v4.new_notebook(metadata={"kernelspec": notebooks.KERNEL})
    notebook.cells = [_summary(title, row, outcome), *(_cell(*pair, outcome) for pair in pairs)]
    text = json.dumps(nbformat.from_dict(notebook), indent=1, ensure_ascii=False)
    write_whole(_free_path(folder, script), text.encode(errors="replace") + b"\n")
