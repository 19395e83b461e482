"""Run cells in a new kernel, in an empty folder, apart from every other run."""

from __future__ import annotations

import json
import os
import subprocess
import sys
import threading
import time
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

import nbformat
import psutil
from nbformat import v4

from .installs import guarded
from .outputs import START_UP, Output

THREADS = ["OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"]


def _environment(folder: Path) -> dict[str, str]:
    unwanted = ("HEATLIB_STRICT", "NBGRADER_EXECUTION", "PYTEST_", "MPLBACKEND")
    environment = {k: v for k, v in os.environ.items() if not k.startswith(unwanted)}
    environment |= {"PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1", "PYTHONUTF8": "1"}
    environment |= dict.fromkeys(THREADS, "1")  # so that no notebook takes another's core
    own = folder / "own"  # for the files that Python, IPython and Jupyter would share
    own.mkdir()
    environment |= dict.fromkeys(["IPYTHONDIR", "JUPYTER_RUNTIME_DIR", "TMPDIR"], str(own))
    return guarded(environment, folder)


def _end(process: subprocess.Popen) -> None:
    """Kill it with its kernel, and whatever that has started."""
    with suppress(psutil.Error):
        for child in psutil.Process(process.pid).children(recursive=True):
            with suppress(psutil.Error):
                child.kill()
    process.kill()
    process.wait()


def _wait(process: subprocess.Popen, seconds: float, cancel: threading.Event) -> None:
    deadline = time.monotonic() + seconds
    try:
        while process.poll() is None:
            if cancel.wait(0.05):
                raise KeyboardInterrupt
            if time.monotonic() > deadline:
                raise OSError("its kernel hangs")
    finally:
        if process.poll() is None:
            _end(process)


def execute(
    sources: Sequence[str], folder: Path, timeout: int, cancel: threading.Event
) -> list[list[Output]]:
    """The outputs of each cell that was reached. It works in an empty `folder`."""
    given, result, log = folder / "work/sheet.ipynb", folder / "result.json", folder / "log"
    given.parent.mkdir()
    nbformat.write(v4.new_notebook(cells=[v4.new_code_cell(s) for s in sources]), given)
    runner = [sys.executable, "-P", "-m", f"{__package__}.nbval_runner"]
    with log.open("wb") as output:
        process = subprocess.Popen(
            [*runner, str(given), str(result), str(timeout)],
            cwd=given.parent,
            env=_environment(folder),
            stdin=subprocess.DEVNULL,
            stdout=output,
            stderr=output,
            start_new_session=True,  # Ctrl+C must not look like a fault in the notebook.
        )
        _wait(process, 3 * START_UP + len(sources) * timeout, cancel)
    outputs = json.loads(result.read_bytes()) if result.exists() else []
    if not outputs:
        lines = log.read_text("utf-8", "replace").strip().splitlines()
        told = [line for line in lines if "Error" in line] or lines or ["no kernel started"]
        raise OSError(told[-1][:300])
    return outputs
