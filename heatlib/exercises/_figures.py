"""Drawings for exercises."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from .. import fvm
from ..problem import Problem


def outline(problem: Problem, caption: str = "") -> Callable[[Any], Any]:
    """A `figure` that shows a rod or a rectangle and its conditions, with no grid."""

    def figure(ax: Any) -> Any:
        ax = fvm.assemble(problem, 1).draw(ax, numbers=False)
        for line in [line for line in ax.lines if line.get_marker() == "s"]:
            line.remove()
        centre = next(text for text in ax.texts if text.get_text() == " ")
        centre.set(text=caption, bbox=None, fontsize=9)
        return ax

    return figure
