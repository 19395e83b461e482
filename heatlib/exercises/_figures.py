"""Drawings for exercises."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from .. import fvm
from ..problem import Problem
from ..system import assembly_grid


def outline(problem: Problem, caption: str = "") -> Callable[[Any], Any]:
    """A `figure` that shows a rod or a rectangle and its conditions, with no grid."""

    def figure(ax: Any) -> Any:
        from .._show.sketch import sketch

        # No equation is assembled, so the data may depend on T or t.
        cell = fvm._cells(assembly_grid(problem, 1, None, None), "central", "harmonic")
        ax = sketch(cell, ax, numbers=False, unit="m")
        for line in [line for line in ax.lines if line.get_marker() == "s"]:
            line.remove()
        centre = next(text for text in ax.texts if text.get_text() == " ")
        centre.set(text=caption, bbox=None, fontsize=9)
        return ax

    return figure
