"""What is kept of a cell's outputs, and how its errors are told."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

Output = dict[str, Any]

START_UP = 180  # seconds allowed for a kernel to start, on a busy machine
DIED, TIMED_OUT = "KernelDied", "TimedOut"  # in place of the name of an exception
MOST_OUTPUTS, MOST_TEXT = 100, 10_000  # for one cell: outputs, and printed characters
CUT = "\n[The rest of what this cell printed is left out.]\n"


def error(name: str, text: str, traceback: Sequence[str] = ()) -> Output:
    lines = list(traceback) or [f"{name}: {text}"]
    return {"output_type": "error", "ename": name, "evalue": text, "traceback": lines}


def error_in(outputs: Sequence[Output]) -> Output | None:
    return next((output for output in outputs if output["output_type"] == "error"), None)


def is_stop(fault: Output | None) -> bool:
    return fault is not None and fault["ename"] in (DIED, TIMED_OUT)


def described(fault: Output) -> str:
    """An error, in one line."""
    first = fault["evalue"].strip().partition("\n")[0][:200]
    return first if is_stop(fault) else f"{fault['ename']}: {first}".rstrip(": ")


class Kept:
    """The outputs of a running cell, up to a limit. Its error comes with the kernel's reply."""

    def __init__(self) -> None:
        self.outputs: list[Output] = []
        self.printed = 0

    def add(self, kind: str, content: dict[str, Any]) -> None:
        if kind == "clear_output":
            self.outputs, self.printed = [], 0
        elif kind == "stream":
            self._print(content["name"], content["text"])
        elif kind in ("display_data", "execute_result") and len(self.outputs) < MOST_OUTPUTS:
            self.outputs.append(
                {"output_type": "display_data", "data": content["data"], "metadata": {}}
            )

    def _print(self, stream: str, text: str) -> None:
        room = MOST_TEXT - self.printed
        self.printed += len(text)
        if room < 0:
            return
        if not self.outputs or self.outputs[-1].get("name") != stream:
            self.outputs.append({"output_type": "stream", "name": stream, "text": ""})
        self.outputs[-1]["text"] += text[:room] + CUT * (len(text) > room)
