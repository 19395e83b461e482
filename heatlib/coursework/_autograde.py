"""Run a submission with nbgrader, and save it with its outputs.

python -m heatlib.coursework._autograde NOTEBOOK RESULT SECONDS

A cell that kills its kernel or runs out of time is given an error. The notebook then runs again
without it, so that the other exercises keep their marks.
"""

from __future__ import annotations

import copy
import sys
from pathlib import Path
from typing import Any

import nbformat
from jupyter_client.kernelspec import KernelSpecManager
from nbclient.exceptions import CellTimeoutError, DeadKernelError
from nbgrader.preprocessors import Execute

from ._notebooks import DIED, START_UP, TIMED_OUT, error, read, stopped

ATTEMPTS = 4
MOST_OUTPUTS, MOST_TEXT = 100, 10_000  # what is kept of a cell's outputs, and of each printed one


class Marker(Execute):
    """nbgrader's executor, in this environment's own kernel. It knows which cell is running."""

    running: int | None = None

    def create_kernel_manager(self) -> Any:
        manager = super().create_kernel_manager()
        manager.kernel_spec_manager = KernelSpecManager(kernel_dirs=[])
        return manager

    def preprocess_cell(self, cell: Any, resources: Any, index: int) -> Any:
        self.running = index
        return (
            (cell, resources)
            if cell.get("outputs")
            else super().preprocess_cell(cell, resources, index)
        )

    def output(self, outs: list[Any], msg: dict[str, Any], *place: Any, **named: Any) -> Any:
        if msg["msg_type"] == "stream":  # nbgrader would take a warning for a wrong answer.
            msg["content"] = {"name": "stdout", "text": msg["content"]["text"][:MOST_TEXT]}
        if len(outs) < MOST_OUTPUTS or msg["msg_type"] == "error":
            return super().output(outs, msg, *place, **named)
        return None

    def on_cell_executed(self, **named: Any) -> None:
        payloads = named["execute_reply"]["content"].get("payload", [])
        if any(payload.get("source") == "ask_exit" for payload in payloads):
            raise DeadKernelError("The cell called exit().")
        super().on_cell_executed(**named)


def main(given: str, result: str, timeout: str) -> None:
    blank = read(Path(given))
    for _ in range(ATTEMPTS):
        notebook = copy.deepcopy(blank)
        marker = Marker(
            kernel_name="python3",
            timeout=int(timeout),
            iopub_timeout=int(timeout),
            startup_timeout=START_UP,
            interrupt_on_timeout=False,
            shutdown_kernel="immediate",
            record_timing=False,
            store_widget_state=False,
        )
        try:
            marker.preprocess(notebook, {})
            break
        except (CellTimeoutError, DeadKernelError) as stop:
            if marker.running is None:
                raise
            fault = stopped(DIED if isinstance(stop, DeadKernelError) else TIMED_OUT, int(timeout))
            blank.cells[marker.running].outputs = [fault]
            notebook.cells[marker.running].outputs = [fault]
    else:
        for cell in notebook.cells[(marker.running or 0) + 1 :]:
            if cell.cell_type == "code":
                cell.outputs = [error("NotRun", f"given up after {ATTEMPTS} cells were stopped")]
    nbformat.write(notebook, result)


if __name__ == "__main__":
    main(*sys.argv[1:])
