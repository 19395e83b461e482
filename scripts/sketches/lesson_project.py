"""Sketches for the project. A brief shows the object as the client sees it, and no model."""

from matplotlib.axes import Axes
from matplotlib.patches import Circle, Ellipse

from . import pen


def _point_at(ax: Axes, at: pen.Point, start: pen.Point, text: str) -> None:
    pen.arrow(ax, start, at, pen.INK, 0.8)
    pen.label(ax, (start[0] + 0.05, start[1]), text, ha="left")


@pen.sketch(7.2, 2.7)
def chip(ax: Axes) -> None:
    pen.label(ax, (1.3, 2.55), "From the front")
    pen.box(ax, (0.35, 0.42), (2.25, 2.32))
    pen.box(ax, (1.12, 1.19), (1.48, 1.55), pen.HOT)
    pen.label(ax, (1.3, 1.72), "chip")
    pen.dimension(ax, (1.12, 1.06), (1.48, 1.06), "pad")
    pen.dimension(ax, (0.35, 0.28), (2.25, 0.28), "board")
    pen.label(ax, (4.4, 2.55), "A cut, not to scale")
    pen.box(ax, (2.9, 0.42), (5.9, 2.32), pen.FLUID, linewidth=0)
    pen.box(ax, (3.1, 1.0), (5.7, 1.4))
    for y in (0.94, 1.4):
        pen.box(ax, (3.1, y), (5.7, y + 0.06), pen.INK)
    for x in (4.15, 4.32, 4.48, 4.65):
        pen.line(ax, (x, 1.0), (x, 1.4), linewidth=2)
    pen.box(ax, (4.0, 1.46), (4.8, 1.75), pen.HOT)
    pen.label(ax, (4.4, 1.9), "chip")
    pen.label(ax, (3.45, 2.12), "air at 40 °C")
    pen.label(ax, (4.4, 0.76), "vias")
    _point_at(ax, (5.5, 1.47), (6.05, 1.75), "copper")
    _point_at(ax, (5.5, 1.2), (6.05, 1.2), "glass epoxy")
    _point_at(ax, (5.5, 0.93), (6.05, 0.65), "copper")


@pen.sketch(6.6, 2.8)
def bar(ax: Axes) -> None:
    pen.box(ax, (1.0, 0.1), (4.8, 2.7), pen.FLUID, edgecolor=pen.COLD, linewidth=3)
    pen.box(ax, (2.3, 0.7), (3.5, 2.0), pen.FOCUS, linewidth=0)
    ax.add_patch(Ellipse((2.9, 0.7), 1.2, 0.25, facecolor=pen.FOCUS, edgecolor=pen.INK))
    pen.box(ax, (2.3, 0.7), (3.5, 1.0), pen.FOCUS, linewidth=0)
    ax.add_patch(Ellipse((2.9, 2.0), 1.2, 0.25, facecolor=pen.FOCUS, edgecolor=pen.INK))
    for x in (2.3, 3.5):
        pen.line(ax, (x, 0.7), (x, 2.0))
    pen.line(ax, (2.9, 2.0), (2.9, 2.7))
    pen.label(ax, (3.15, 2.42), "wire")
    pen.label(ax, (2.9, 1.3), "steel,\nfrom 1050 °C")
    for y in (0.8, 1.35, 1.9):
        pen.arrow(ax, (1.25, y), (2.1, y), pen.COLD)
    pen.label(ax, (1.65, 2.2), "nitrogen")
    pen.dimension(ax, (2.3, 0.45), (3.5, 0.45), "diameter")
    pen.dimension(ax, (3.7, 0.7), (3.7, 2.0), "length", (0.33, 0))
    _point_at(ax, (4.83, 1.4), (5.2, 1.4), "water-cooled\nwall")


@pen.sketch(6.8, 2.8)
def floor(ax: Axes) -> None:
    pen.box(ax, (0.2, 2.1), (5.0, 2.7), pen.FLUID, linewidth=0)
    layers = [
        (0.1, 0.45, "#CCCCCC", "concrete slab"),
        (0.45, 1.1, "white", "foam, 80 mm"),
        (1.1, 1.98, pen.SOLID, "screed, 65 mm"),
        (1.98, 2.1, pen.FOCUS, "covering"),
    ]
    for low, high, fill, name in layers:
        pen.box(ax, (0.2, low), (5.0, high), fill)
        _point_at(ax, (5.02, (low + high) / 2), (5.3, (low + high) / 2), name)
    for x in (1.0, 2.6, 4.2):
        ax.add_patch(Circle((x, 1.37), 0.11, facecolor=pen.HOT, edgecolor=pen.INK))
    pen.dimension(ax, (1.0, 1.6), (2.6, 1.6), "spacing = ?", (0, 0.16))
    pen.label(ax, (4.2, 1.66), "pipe")
    pen.label(ax, (2.6, 2.4), "room at 20 °C")


@pen.sketch(6.2, 2.7)
def model(ax: Axes) -> None:
    pen.box(ax, (1.6, 0.15), (3.36, 2.35), edgecolor=pen.FAINT)
    pen.box(ax, (2.48, 1.25), (3.36, 2.35), pen.FOCUS)
    pen.line(ax, (2.48, 0.05), (2.48, 2.6), linestyle="-.")
    pen.line(ax, (1.45, 1.25), (3.5, 1.25), linestyle="-.")
    pen.node(ax, (2.48, 1.25))
    pen.label(ax, (2.25, 1.08), "core")
    pen.label(ax, (2.36, 2.55), "$z$")
    pen.label(ax, (3.6, 1.25), "$r$")
    pen.dimension(ax, (2.48, 1.1), (3.36, 1.1), "$R$")
    pen.dimension(ax, (2.33, 1.25), (2.33, 2.35), "$L$", (-0.13, 0))
    pen.arrow(ax, (3.36, 1.8), (3.85, 1.8))
    pen.arrow(ax, (2.92, 2.35), (2.92, 2.67))
    pen.label(ax, (3.95, 1.8), "film and radiation,\non the side and the end", ha="left")
    pen.label(ax, (1.4, 1.25), "no heat crosses\nthe mid-plane", ha="right")
