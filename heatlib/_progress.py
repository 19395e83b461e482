"""A progress bar for long runs, shown only to a person who is waiting for it."""

from __future__ import annotations

import sys
import time
import uuid
from collections.abc import Iterable, Iterator, Sized
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, TypeVar

DELAY = 2.0  # seconds before the bar appears
Item = TypeVar("Item")

# IPython's display publisher for the cell itself, while a lab has put its own in that place.
_cell_publisher: ContextVar[Any] = ContextVar("cell_publisher", default=None)


class _NotebookLine:
    """A file for tqdm that rewrites one output of the running cell, and leaves it empty."""

    encoding = "utf-8"

    def __init__(self) -> None:
        self.publisher = _publisher()
        self.address = {"display_id": uuid.uuid4().hex}
        self.publisher.publish({"text/plain": ""}, transient=self.address)

    def write(self, text: str) -> None:
        line = {"text/plain": text.strip()} if text.strip() else {}
        self.publisher.publish(line, transient=self.address, update=True)

    def flush(self) -> None:
        pass


def _shell() -> Any:
    """The running IPython, or None."""
    ipython = sys.modules.get("IPython")
    return ipython and ipython.get_ipython()


def _publisher() -> Any:
    return _cell_publisher.get() or getattr(_shell(), "display_pub", None)


@contextmanager
def bars_in_the_cell() -> Iterator[None]:
    """Keep bars out of a capture made in this block, which would store each of their frames."""
    token = _cell_publisher.set(_publisher())
    try:
        yield
    finally:
        _cell_publisher.reset(token)


def _screen() -> Any:
    """Where a person would see the bar: None under nbval, nbconvert or a redirected stderr."""
    kernel = getattr(_shell(), "kernel", None)
    if kernel is None:
        return sys.stderr if sys.stderr.isatty() else None
    # Programs that execute notebooks tell the kernel that nobody is at the keyboard.
    return _NotebookLine() if kernel.get_parent().get("content", {}).get("allow_stdin") else None


def progress(items: Iterable[Item], label: str) -> Iterator[Item]:
    """Yield `items`, with a bar once that has taken a couple of seconds."""
    rest, start = iter(items), time.monotonic()
    for done, item in enumerate(rest, start=1):
        yield item
        if time.monotonic() - start > DELAY:
            if screen := _screen():
                from tqdm import tqdm

                total = len(items) if isinstance(items, Sized) else None
                rest = iter(tqdm(rest, label, total, leave=False, file=screen, initial=done))
            yield from rest
            return
