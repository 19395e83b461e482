"""The shapes and colours that all the sketches share. Lengths are in inches on the page."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from matplotlib.axes import Axes
from matplotlib.patches import Rectangle

Point = tuple[float, float]

INK = "#222222"
FAINT = "#888888"
HOT = "#D55E00"
COLD = "#0072B2"
SOLID = "#E9E9E9"  # a body
FOCUS = "#FFE0B0"  # the part of it that the text is about
FLUID = "#DCEEF9"


@dataclass(frozen=True)
class Sketch:
    """A drawing on a page that runs from (0, 0) at the bottom left to (width, height)."""

    draw: Callable[[Axes], None]
    width: float
    height: float


def sketch(width: float, height: float) -> Callable[[Callable[[Axes], None]], Sketch]:
    """Mark a function as a sketch. `kiln` in `lesson_13.py` becomes `figures/13_kiln.png`."""
    return lambda draw: Sketch(draw, width, height)


def polar(centre: Point, radius: float, degrees: float) -> Point:
    """The point at a distance and an angle from a centre."""
    angle = math.radians(degrees)
    return centre[0] + radius * math.cos(angle), centre[1] + radius * math.sin(angle)


def label(ax: Axes, at: Point, text: str, **style: Any) -> None:
    """Text, centred on a point unless `ha` or `va` says otherwise."""
    ax.text(*at, text, **{"ha": "center", "va": "center", "color": INK} | style)


def box(ax: Axes, corner: Point, opposite: Point, fill: str = SOLID, **style: Any) -> None:
    """A body or a cell."""
    width, height = opposite[0] - corner[0], opposite[1] - corner[1]
    style = {"facecolor": fill, "edgecolor": INK, "linewidth": 1, **style}
    ax.add_patch(Rectangle(corner, width, height, **style))


def insulation(ax: Axes, corner: Point, opposite: Point) -> None:
    """A hatched strip along a side that no heat crosses."""
    box(ax, corner, opposite, "white", hatch="/////", edgecolor=FAINT, linewidth=0)


def line(ax: Axes, *points: Point, **style: Any) -> None:
    """Straight lines through the points."""
    style = {"color": INK, "linewidth": 1, "linestyle": "-", **style}
    ax.plot(*zip(*points), **style)


def held(ax: Axes, start: Point, end: Point, colour: str = HOT) -> None:
    """A side at a given temperature."""
    line(ax, start, end, color=colour, linewidth=4, solid_capstyle="butt")


def node(ax: Axes, at: Point, *, known: bool = False, colour: str = INK) -> None:
    """A dot for an unknown value, or a square for a known one."""
    ax.plot(*at, marker="s" if known else "o", color=colour, markersize=6, zorder=5)


def hollow(ax: Axes, at: Point, marker: str = "o") -> None:
    """An open mark, for a value that is still to be found or is a ghost."""
    ax.plot(*at, marker=marker, color=INK, markerfacecolor="white", markersize=7, zorder=5)


def arrow(ax: Axes, start: Point, end: Point, colour: str = HOT, width: float = 2) -> None:
    """A flow of heat or of fluid; or, thin and in `INK`, a pointer."""
    style = {"arrowstyle": "-|>", "color": colour, "lw": width, "shrinkA": 0, "shrinkB": 0}
    ax.annotate("", end, start, arrowprops=style)


def dimension(ax: Axes, start: Point, end: Point, text: str, shift: Point = (0, -0.15)) -> None:
    """A length, with its label shifted from the middle."""
    style = {"arrowstyle": "<->", "color": INK, "lw": 0.8, "shrinkA": 0, "shrinkB": 0}
    ax.annotate("", end, start, arrowprops=style)
    label(ax, ((start[0] + end[0]) / 2 + shift[0], (start[1] + end[1]) / 2 + shift[1]), text)
