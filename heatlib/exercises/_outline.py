"""A drawing of a body with no grid."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from .._discretise.cells import Cells
from ..problem import Problem
from ..system import assembly_grid


def outline(problem: Problem, caption: str = "") -> Callable[[Any], Any]:
    """A `figure` that shows a rod or a rectangle and its conditions, with no grid.

    >>> from heatlib import Dirichlet, Insulated
    >>> figure = outline(Problem(0.1, left=Dirichlet(100), right=Insulated()), "steel")
    >>> ax = figure(None)
    """

    def figure(ax: Any) -> Any:
        from .._show.sketch import sketch

        # No equation is assembled, so the data may depend on T or t.
        cell = Cells(assembly_grid(problem, 1, None, None), "central", "harmonic")
        ax = sketch(cell, ax, numbers=False, unit="m")
        for line in [line for line in ax.lines if line.get_marker() == "s"]:
            line.remove()
        centre = next(text for text in ax.texts if text.get_text() == " ")
        centre.set(text=caption, bbox=None, fontsize=9)
        return ax

    return figure
