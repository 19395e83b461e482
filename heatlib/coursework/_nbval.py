"""Test a notebook with nbval, and save it with each cell's error, if it has one.

python -m heatlib.coursework._nbval NOTEBOOK RESULT SECONDS
"""

from __future__ import annotations

import sys
import time
from pathlib import Path
from queue import Empty
from typing import Any

import nbformat
import pytest

from ._notebooks import DIED, START_UP, TIMED_OUT, error, read, stopped


class Stop(Exception):
    """The kernel has died or run out of time."""


class Recorder:
    """A pytest plugin. A cell that passes gets an execution count, and one that fails an error."""

    def __init__(self, notebook: nbformat.NotebookNode) -> None:
        self.cells = [cell for cell in notebook.cells if cell.cell_type == "code"]
        self.started = False

    def pytest_runtest_call(self, item: Any) -> None:
        item.options.clear()  # No comment excuses a cell.
        if self.started:
            return
        self.started, kernel = True, item.parent.kernel
        await_reply = kernel.await_reply

        def watchful(message: str, timeout: float) -> None:
            """nbval alone would wait out the whole time for a kernel that has died."""
            deadline = time.monotonic() + timeout
            while kernel.is_alive() and time.monotonic() < deadline:
                try:
                    return await_reply(message, timeout=0.5)
                except Empty:
                    pass
            raise Stop(TIMED_OUT if kernel.is_alive() else DIED)

        kernel.await_reply = watchful

    def pytest_runtest_makereport(self, item: Any, call: Any) -> None:
        if call.when != "call":
            return
        cell = self.cells[item.cell_num]
        cell.execution_count = item.cell_num + 1
        if call.excinfo is None:
            return
        raised = [output for output in item.test_outputs or [] if output.output_type == "error"]
        if raised:
            cell.outputs = [error(raised[0].ename, raised[0].evalue)]
        else:
            name = str(call.excinfo.value) if call.excinfo.errisinstance(Stop) else DIED
            cell.outputs = [stopped(name, item.config.option.nbval_cell_timeout)]
            item.session.shouldstop = "the kernel is lost"


def main(given: str, result: str, timeout: str) -> None:
    notebook, settings = read(Path(given)), Path(result).with_name("pytest.ini")
    settings.write_text("[pytest]\n")
    recorder = Recorder(notebook)
    options = ["-p", "nbval.plugin", "-p", "no:cacheprovider", "-c", str(settings), "-q"]
    options += ["--nbval-lax", "--nbval-current-env", f"--nbval-cell-timeout={timeout}"]
    pytest.main([*options, f"--nbval-kernel-startup-timeout={START_UP}", given], [recorder])
    if recorder.started:
        nbformat.write(notebook, result)


if __name__ == "__main__":
    main(*sys.argv[1:])
