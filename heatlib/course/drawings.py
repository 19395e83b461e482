"""What the drawings of several lessons share. Each takes the axes to draw on, or None."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from .. import Problem, fvm
from ..exercises import outline

EDGES = [0, 0.15, 0.42, 0.61, 1]


def axes(ax: Any, size: tuple[float, float]) -> Any:
    """`ax`, or else the axes of a new figure of this size."""
    import matplotlib.pyplot as plt

    return ax or plt.subplots(figsize=size, layout="constrained")[1]


def reword(ax: Any, old: str, new: str) -> None:
    """Replace `old` by `new` in every label."""
    for text in ax.texts:
        text.set_text(text.get_text().replace(old, new))


def shade(ax: Any, x: Sequence[float], low: float, high: float) -> None:
    """Tint a second material."""
    ax.fill_between(x, low, high, color="moccasin", linewidth=0, zorder=1.5)


def draw_nodes(system: Any, ax: Any, unit: str = "") -> None:
    """A rod with its nodes counted from 0, as in the statements. `draw` counts from 1.

    An unknown has its number in a circle, and an end that is not an unknown has it in a square.
    """
    ax = system.draw(ax, unit=unit)
    for text in ax.texts:
        if text.get_text().isdigit():
            text.set_text(str(int(text.get_text()) - 1))
    (dots,) = (line for line in ax.lines if line.get_marker() == "s")
    square = {"boxstyle": "square,pad=0.3", "facecolor": "white", "edgecolor": "0.2"}
    for node, x in enumerate(dots.get_xdata()):
        if node not in system.indices[:, 0]:
            ax.text(x, 0, str(node), ha="center", va="center", fontsize=8, bbox=square)


def draw_any_rod(ax: Any, left: Any, right: Any, caption: str = "") -> Any:
    """A rod of length L, with no grid. It runs from 0 to 1 on the axes."""
    ax = outline(Problem(1, left=left, right=right), caption)(ax)
    ax.set_xticks([0, 1], ["0", "L"])
    ax.set_xlabel("x")
    return ax


def draw_uneven_cells(ax: Any, left: Any, right: Any, *data: str) -> Any:
    """Four uneven cells from 0 to 1 on the axes, each with the symbols `data` and its index."""
    ax = fvm.assemble(Problem(1, left=left, right=right), edges=EDGES).draw(ax, numbers=False)
    for n, (low, high) in enumerate(zip(EDGES, EDGES[1:])):
        label = ", ".join(f"${symbol}_{n}$" for symbol in data)
        ax.text((low + high) / 2, 0.03, label, ha="center", fontsize=9)
    ax.set_xticks(EDGES, [f"$x_{n}$" for n in range(len(EDGES))])
    return ax
