"""Run a notebook of code cells with nbval, and save each cell's outputs.

python -m heatlib.coursework._running.nbval_runner NOTEBOOK RESULT SECONDS

The run ends at a cell that kills its kernel or runs out of time, which is given an error. The first
cell is the marker's own, and may take as long as a kernel may to start.
"""

from __future__ import annotations

import gc
import json
import sys
import time
from collections import deque
from pathlib import Path
from queue import Empty
from typing import Any

import pytest

from .outputs import DIED, START_UP, TIMED_OUT, Kept, error

SILENCE = 3.0  # seconds to wait for outputs, once a cell has ended


class Stop(Exception):
    """The kernel has died or run out of time."""


class Listener:
    """Waits for a cell in nbval's place, and hands it the outputs afterwards.

    nbval reads no output until a cell ends, so a cell that prints much would lose its last
    messages. And it would wait out the whole time for a kernel that has died.
    """

    def __init__(self, kernel: Any) -> None:
        self.kernel, self.limit = kernel, START_UP
        self.kept = Kept()
        self.messages: deque[dict[str, Any]] = deque()
        kernel.await_reply, kernel.get_message = self.await_reply, self.get_message

    def _next(self, channel: Any, request: str, wait: float) -> dict[str, Any] | None:
        try:
            message = channel.get_msg(timeout=wait)
        except Empty:
            return None
        return message if message["parent_header"].get("msg_id") == request else None

    def _listen(self, request: str) -> dict[str, Any]:
        """Keep a cell's outputs until it ends, and return the kernel's reply."""
        client, deadline = self.kernel.kc, time.monotonic() + self.limit
        reply, idle, heard = None, False, time.monotonic()
        while not (reply and (idle or time.monotonic() > min(heard + SILENCE, deadline))):
            if message := self._next(client.iopub_channel, request, 0 if idle else 0.05):
                idle |= message["content"].get("execution_state") == "idle"
                heard = time.monotonic()
                self.kept.add(message["msg_type"], message["content"])
            reply = reply or self._next(client.shell_channel, request, 0.05 if idle else 0)
            if not reply and not message and not self.kernel.is_alive():
                raise Stop(DIED)
            if not reply and time.monotonic() > deadline:
                raise Stop(TIMED_OUT)
        return reply["content"]

    def await_reply(self, request: str, timeout: float) -> None:
        self.kept = Kept()
        reply = self._listen(request)
        if any(payload.get("source") == "ask_exit" for payload in reply.get("payload", [])):
            raise Stop(DIED)
        outputs = self.kept.outputs
        if reply["status"] == "error":
            outputs = [*outputs, error(reply["ename"], reply["evalue"], reply["traceback"])]
        idle = {"output_type": "status", "execution_state": "idle"}
        header = {"msg_id": request}
        self.messages = deque(
            {"msg_type": output["output_type"], "content": output, "parent_header": header}
            for output in [*outputs, idle]
        )

    def get_message(self, stream: str, timeout: float | None = None) -> dict[str, Any]:
        return self.messages.popleft()


class Recorder:
    """A pytest plugin, which keeps the outputs of each cell that nbval has tested."""

    def __init__(self, notebook: Path, timeout: int) -> None:
        self.notebook, self.timeout = notebook, timeout
        self.listener: Listener | None = None
        self.outputs: list[list[dict[str, Any]]] = []

    def pytest_runtest_call(self, item: Any) -> None:
        item.options.clear()  # No comment excuses a cell.
        if self.listener is None:
            self.notebook.unlink()  # It holds the keys, and lies in the student's folder.
            self.listener = Listener(item.parent.kernel)
        else:
            self.listener.limit = self.timeout

    def pytest_runtest_makereport(self, item: Any, call: Any) -> None:
        if call.when != "call" or self.listener is None:
            return
        if call.excinfo and call.excinfo.errisinstance(Stop):
            name = str(call.excinfo.value)
        elif call.excinfo and not self.listener.kernel.is_alive():
            name = DIED
        elif call.excinfo and call.excinfo.typename != "NbCellError":
            pytest.exit(f"nbval failed: {call.excinfo.value!r}")
        else:
            self.outputs.append(item.test_outputs)
            return
        text = "the kernel died" if name == DIED else f"stopped after {self.timeout} s"
        self.outputs.append([*self.listener.kept.outputs, error(name, text)])
        item.session.shouldstop = "the kernel is lost"


def main(given: str, result: str, timeout: str) -> None:
    # jsonschema can do without this, which would take a second to load, for every notebook.
    sys.modules["rfc3987_syntax"] = None  # type: ignore[assignment]
    gc.set_threshold(20_000)  # Collecting garbage would take a fifth of the time to start.
    settings = Path(result).with_name("pytest.ini")
    settings.write_text("[pytest]\n")
    recorder = Recorder(Path(given), int(timeout))
    options = ["-p", "nbval.plugin", "-p", "no:cacheprovider", "-c", str(settings), "-q", "-s"]
    options += ["--nbval-lax", "--nbval-current-env", "--assert=plain", "--tb=line"]
    pytest.main([*options, f"--nbval-kernel-startup-timeout={START_UP}", given], [recorder])
    Path(result).write_text(json.dumps(recorder.outputs))


if __name__ == "__main__":
    main(*sys.argv[1:])
