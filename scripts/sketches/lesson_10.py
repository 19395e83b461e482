"""Sketches for lesson 10: steady plates."""

from collections.abc import Iterable

import numpy as np
from matplotlib.axes import Axes

from . import pen

Node = tuple[int, int]


class _Grid:
    """Square cells on the page, with the node (1, 1) at `origin`."""

    def __init__(self, ax: Axes, origin: pen.Point, step: float) -> None:
        self.ax, self.origin, self.step = ax, origin, step

    def at(self, i: float, j: float) -> pen.Point:
        return self.origin[0] + (i - 1) * self.step, self.origin[1] + (j - 1) * self.step

    def cells(self, low: Node, high: Node) -> None:
        for i in range(low[0], high[0]):
            for j in range(low[1], high[1]):
                pen.box(self.ax, self.at(i, j), self.at(i + 1, j + 1), edgecolor="#BBBBBB")

    def held(self, start: Node, end: Node, colour: str = pen.HOT) -> None:
        """A held edge, with a square on each of its nodes."""
        pen.held(self.ax, self.at(*start), self.at(*end), colour)
        for i in range(start[0], end[0] + 1):
            for j in range(start[1], end[1] + 1):
                pen.node(self.ax, self.at(i, j), known=True)

    def unknowns(self, nodes: Iterable[Node]) -> None:
        """Each unknown, with its row in a circle and its label beside it."""
        circle = {"boxstyle": "circle,pad=0.2", "facecolor": "white", "edgecolor": pen.INK}
        for row, (i, j) in enumerate(nodes, start=1):
            pen.label(self.ax, self.at(i, j), str(row), bbox=circle, zorder=6)
            x, y = self.at(i, j)
            pen.label(self.ax, (x - 0.08, y + 0.2), f"$T_{{{i},{j}}}$", ha="right")

    def indices(self, across: int, up: int) -> None:
        for i in range(1, across + 1):
            pen.label(self.ax, (self.at(i, 1)[0], self.origin[1] - 0.5), f"$i$ = {i}")
        for j in range(1, up + 1):
            pen.label(self.ax, (self.origin[0] - 1.0, self.at(1, j)[1]), f"$j$ = {j}")

    def side(self, i: float, j: float, text: str, shift: pen.Point) -> None:
        x, y = self.at(i, j)
        pen.label(self.ax, (x + shift[0], y + shift[1]), text)


def _block(columns: range, rows: range) -> list[Node]:
    return [(i, j) for j in rows for i in columns]


@pen.sketch(5.0, 2.9)
def plate(ax: Axes) -> None:
    pen.box(ax, (1.5, 0.45), (3.5, 2.45))
    pen.held(ax, (1.5, 0.45), (3.5, 0.45), pen.COLD)
    pen.held(ax, (1.5, 2.45), (3.5, 2.45))
    pen.held(ax, (1.5, 0.45), (1.5, 2.45))
    pen.held(ax, (3.5, 0.45), (3.5, 2.45))
    pen.label(ax, (2.5, 0.22), "0 °C")
    pen.label(ax, (2.5, 2.68), "100 °C")
    pen.label(ax, (1.1, 1.45), "75 °C")
    pen.label(ax, (3.9, 1.45), "50 °C")
    pen.label(ax, (2.5, 1.6), "$T(x, y)$ = ?", size="large")
    pen.dimension(ax, (1.55, 0.7), (3.45, 0.7), "12 cm", (0, 0.15))
    pen.arrow(ax, (0.3, 0.3), (0.85, 0.3), pen.INK, 1)
    pen.arrow(ax, (0.3, 0.3), (0.3, 0.85), pen.INK, 1)
    pen.label(ax, (0.97, 0.3), "$x$")
    pen.label(ax, (0.3, 0.99), "$y$")


@pen.sketch(5.8, 4.2)
def numbering(ax: Axes) -> None:
    grid = _Grid(ax, (1.5, 0.7), 0.76)
    grid.cells((1, 1), (5, 5))
    grid.held((1, 1), (5, 1), pen.COLD)
    for start, end in [((1, 5), (5, 5)), ((1, 1), (1, 5)), ((5, 1), (5, 5))]:
        grid.held(start, end)
    grid.unknowns(_block(range(2, 5), range(2, 5)))
    grid.indices(5, 5)
    grid.side(3.5, 1, "0 °C", (0, -0.2))
    grid.side(3, 5, "100 °C", (0, 0.22))
    grid.side(1, 3.5, "75 °C", (-0.35, 0))
    grid.side(5, 3.5, "50 °C", (0.35, 0))


@pen.sketch(7.0, 2.5)
def closures(ax: Axes) -> None:
    for start, title, wall in [(0.3, "Centred", 1), (3.9, "One-sided", 2)]:
        x = [start + 0.4 + 0.9 * n for n in range(3)]
        pen.box(ax, (start, 0.45), (x[wall], 2.05), linewidth=0)
        pen.line(ax, (x[wall], 0.45), (x[wall], 2.05), linewidth=2.5, linestyle="--")
        pen.label(ax, (x[1], 2.3), title)
        pen.line(ax, (x[0], 1.25), (x[2], 1.25), color=pen.HOT, linewidth=2)
        pen.line(ax, (x[1], 0.65), (x[1], 1.85), color=pen.HOT, linewidth=2)
        for at in [(x[0], 1.25), (x[1], 1.25), (x[1], 0.65), (x[1], 1.85)]:
            pen.node(ax, at)
        pen.hollow(ax, (x[2], 1.25), "D")
        for place, name in zip(x, ["$i - 1$", "$i$", "$i + 1$"]):
            pen.label(ax, (place, 0.22), name)
        pen.label(ax, (x[2] + 0.12, 1.25), "ghost" if wall == 1 else "wall\nnode", ha="left")
        pen.label(ax, (x[wall] + 0.12, 1.85), r"$\partial T/\partial x = g$", ha="left")


@pen.sketch(6.2, 3.6)
def ghosts(ax: Axes) -> None:
    grid = _Grid(ax, (1.5, 0.7), 0.8)
    grid.cells((1, 1), (4, 4))
    pen.line(ax, grid.at(4, 1), grid.at(4, 4), linewidth=2.5, linestyle="--")
    grid.held((1, 1), (4, 1), pen.COLD)
    grid.held((1, 1), (1, 4), pen.COLD)
    grid.held((1, 4), (4, 4))
    for j in range(1, 5):
        pen.line(ax, grid.at(4, j), grid.at(5, j), color=pen.FAINT, linestyle=":")
        pen.hollow(ax, grid.at(5, j), "D")
        grid.side(5, j, f"$T_{{5,{j}}}$", (0.32, 0))
    grid.unknowns(_block(range(2, 5), range(2, 4)))
    grid.indices(5, 4)
    grid.side(2.5, 1, "0 °C", (0, -0.2))
    grid.side(2.5, 4, "100 °C", (0, 0.22))
    grid.side(1, 2.5, "0 °C", (-0.32, 0))
    grid.side(4, 2.5, r"$\partial T/\partial x = g$", (0.5, 0))
    grid.side(5, 4, "ghosts", (0, 0.27))


@pen.sketch(5.4, 3.6)
def corners(ax: Axes) -> None:
    grid = _Grid(ax, (1.6, 0.7), 0.8)
    grid.cells((1, 1), (4, 4))
    pen.box(ax, grid.at(1, 1), grid.at(3, 3), pen.FOCUS, linewidth=0, alpha=0.7)
    grid.held((1, 1), (4, 1), pen.COLD)
    for start, end in [((1, 4), (4, 4)), ((1, 1), (1, 4)), ((4, 1), (4, 4))]:
        grid.held(start, end)
    grid.unknowns(_block(range(2, 4), range(2, 4)))
    grid.indices(4, 4)
    grid.side(2.5, 1, "0 °C", (0, -0.2))
    grid.side(2.5, 4, "100 °C", (0, 0.22))
    grid.side(1, 2.5, "60 °C", (-0.35, 0))
    grid.side(4, 2.5, "20 °C", (0.35, 0))
    for i, j, mean in [(1, 1, 30), (4, 1, 10), (1, 4, 80), (4, 4, 60)]:
        grid.side(i, j, f"{mean} °C", (-0.3 if i == 1 else 0.3, -0.17 if j == 1 else 0.17))


@pen.sketch(5.8, 4.2)
def chimney(ax: Axes) -> None:
    grid = _Grid(ax, (1.5, 0.7), 0.74)
    grid.cells((1, 1), (5, 3))
    grid.cells((1, 3), (3, 5))
    pen.box(ax, grid.at(3, 3), grid.at(5, 5), pen.FOCUS, linewidth=0)
    for start, end in [((5, 1), (5, 3)), ((1, 5), (3, 5))]:
        pen.line(ax, grid.at(*start), grid.at(*end), linewidth=2.5, linestyle="--")
    grid.held((1, 1), (5, 1), pen.COLD)
    grid.held((1, 1), (1, 5), pen.COLD)
    grid.held((3, 3), (5, 3))
    grid.held((3, 3), (3, 5))
    grid.unknowns([(2, 2), (3, 2), (4, 2), (5, 2), (2, 3), (2, 4), (2, 5)])
    grid.indices(5, 5)
    grid.side(3.5, 1, "0 °C", (0, -0.2))
    grid.side(1, 3.5, "0 °C", (-0.32, 0))
    grid.side(4, 4, "flue\n100 °C", (0, 0))
    grid.side(5, 2, "symmetry", (0.6, 0))
    grid.side(2, 5, "symmetry", (0.5, 0.22))


@pen.sketch(7.4, 3.4)
def arms(ax: Axes) -> None:
    grid = _Grid(ax, (0.7, 0.5), 1.05)
    angle = np.linspace(0, np.pi / 2, 60)
    rim = [grid.at(1 + 2.5 * np.cos(a), 1 + 2.5 * np.sin(a)) for a in angle]
    ax.fill(*zip(grid.at(1, 1), *rim), color=pen.SOLID)
    for n in (2, 3):
        end = 1 + np.sqrt(2.5**2 - (n - 1) ** 2)
        pen.line(ax, grid.at(1, n), grid.at(end, n), color="#AAAAAA")
        pen.line(ax, grid.at(n, 1), grid.at(n, end), color="#AAAAAA")
        for at in [(end, n), (n, end), (1, n), (n, 1)]:
            pen.node(ax, grid.at(*at), known=True)
    pen.line(ax, *rim, color=pen.HOT, linewidth=4)
    pen.held(ax, grid.at(1, 1), grid.at(3.5, 1), pen.COLD)
    pen.held(ax, grid.at(1, 1), grid.at(1, 3.5), pen.COLD)
    grid.unknowns([(2, 2), (3, 2), (2, 3)])
    grid.side(2.5, 1, "0 °C", (0, -0.22))
    grid.side(1, 2.5, "0 °C", (-0.32, 0))
    grid.side(3, 3, "100 °C", (0.1, 0))
    pen.dimension(ax, grid.at(1, 0.83), grid.at(2, 0.83), r"$\Delta x$")

    zoom = _Grid(ax, (5.9 - 2 * 1.6, 2.0 - 1.6), 1.6)  # the node (3, 2), enlarged
    rim = [zoom.at(1 + 2.5 * np.cos(a), 1 + 2.5 * np.sin(a)) for a in np.linspace(0.15, 0.78)]
    pen.line(ax, *rim, color=pen.HOT, linewidth=4)
    east = 1 + np.sqrt(2.5**2 - 1)
    pen.line(ax, zoom.at(2, 2), zoom.at(east, 2), linewidth=1.5)
    pen.line(ax, zoom.at(3, 1), zoom.at(3, 2.5), linewidth=1.5)
    for name, i, j, shift in [
        ("P", 3, 2, (-0.15, -0.17)),
        ("W", 2, 2, (-0.2, 0)),
        ("S", 3, 1, (0, -0.2)),
        ("E", east, 2, (0.2, 0.05)),
        ("N", 3, 2.5, (0.15, 0.15)),
    ]:
        pen.node(ax, zoom.at(i, j), known=name in "SEN")
        zoom.side(i, j, name, shift)
    zoom.side(2.45, 2, r"$\Delta x$", (0, -0.15))
    zoom.side(3, 1.45, r"$\Delta x$", (-0.2, 0))
    zoom.side(3, 2.25, r"$f_N\,\Delta x$", (-0.32, 0))
    zoom.side(3, 2, r"$f_E\,\Delta x$", (1.1, -0.4))
    pen.arrow(ax, zoom.at(3.5, 1.78), zoom.at(3.13, 1.98), pen.INK, 0.8)
