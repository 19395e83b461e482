"""Sketches for lesson 18: validation against measured ground temperatures."""

from matplotlib.axes import Axes
from matplotlib.patches import Circle

from . import pen


@pen.sketch(6.6, 3.1)
def ground(ax: Axes) -> None:
    surface, metre = 2.5, 2.1
    pen.box(ax, (0.6, surface), (6.0, 3.0), pen.FLUID, linewidth=0)
    pen.box(ax, (0.6, 0.1), (6.0, surface), linewidth=0)
    pen.line(ax, (0.6, surface), (6.0, surface), linewidth=2)
    pen.label(ax, (3.3, 2.76), "hot summers, cold winters")
    pen.line(ax, (2.0, surface), (2.0, surface - metre), color=pen.FAINT)
    for cm, side in [(5, -1), (10, 1), (20, -1), (50, -1), (100, -1)]:
        y = surface - metre * cm / 100
        pen.node(ax, (2.0, y))
        pen.label(ax, (2.0 + 0.14 * side, y - 0.02), f"{cm} cm", ha="left" if side > 0 else "right")
    pen.label(ax, (2.15, 0.9), "five sensors", ha="left")
    ax.add_patch(Circle((4.5, 0.8), 0.17, facecolor=pen.FLUID, edgecolor=pen.COLD, linewidth=3))
    pen.label(ax, (4.5, 0.42), "water pipe")
    pen.dimension(ax, (4.5, surface), (4.5, 0.99), "how deep?", shift=(0.5, 0))
    pen.arrow(ax, (0.35, surface), (0.35, 1.7), pen.INK, 1)
    pen.label(ax, (0.35, 1.55), "$x$")


@pen.sketch(6.6, 2.3)
def split(ax: Axes) -> None:
    for left, year, use in [(1.9, "2014", "used to fit $\\alpha$"), (4.2, "2015", "")]:
        pen.label(ax, (left + 1.1, 2.1), year, size="large")
        pen.box(ax, (left, 1.35), (left + 2.2, 1.85), pen.FLUID)
        pen.label(ax, (left + 1.1, 1.6), "given to the model")
        pen.box(ax, (left, 0.15), (left + 2.2, 1.25), pen.SOLID if use else pen.FOCUS)
        pen.label(ax, (left + 1.1, 0.7), use or "hidden from the model,\nand predicted")
    pen.label(ax, (1.75, 1.6), "5 cm", ha="right")
    pen.label(ax, (1.75, 0.7), "10, 20, 50\nand 100 cm", ha="right")
