"""A progress bar for long runs, shown only to a person who is waiting for it."""

from __future__ import annotations

import sys
import time
from collections.abc import Iterable, Iterator, Sized
from typing import Any, TypeVar

DELAY = 2.0  # seconds before the bar appears
Item = TypeVar("Item")


class _NotebookLine:
    """A file for tqdm that rewrites one output of the running cell, and leaves it empty."""

    encoding = "utf-8"

    def __init__(self) -> None:
        from IPython.display import display

        self.handle = display({"text/plain": ""}, raw=True, display_id=True)

    def write(self, text: str) -> None:
        self.handle.update({"text/plain": text.strip()} if text.strip() else {}, raw=True)

    def flush(self) -> None:
        pass


def _screen() -> Any:
    """Where a person would see the bar: None under nbval, nbconvert or a redirected stderr."""
    ipython = sys.modules.get("IPython")
    kernel = getattr(ipython and ipython.get_ipython(), "kernel", None)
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
