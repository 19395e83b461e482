"""Sketches for lesson 02: classification of partial differential equations."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Polygon

from . import pen


@pen.sketch(7.2, 2.1)
def bar(ax: Axes) -> None:
    for start, title in [
        (0.2, "ten seconds ago"),
        (2.75, "now, measured"),
        (5.3, "in ten seconds"),
    ]:
        pen.box(ax, (start, 0.45), (start + 1.7, 0.7))
        pen.label(ax, (start + 0.85, 0.22), title)
    along = np.linspace(0, 1, 60)
    arch = zip(2.75 + 1.7 * along, 0.8 + 0.95 * np.sin(np.pi * along))
    pen.line(ax, *arch, color=pen.HOT, linewidth=2)
    pen.label(ax, (3.6, 1.92), "$T(x)$")
    pen.label(ax, (3.6, 0.57), "steel")
    for x in (1.05, 6.15):
        pen.label(ax, (x, 1.25), "?", size=26, color=pen.HOT)
    pen.arrow(ax, (2.65, 1.25), (1.75, 1.25), pen.INK, 1.2)
    pen.arrow(ax, (4.55, 1.25), (5.45, 1.25), pen.INK, 1.2)
    pen.label(ax, (2.2, 1.45), "backwards")
    pen.label(ax, (5.0, 1.45), "forwards")


@pen.sketch(6.2, 2.7)
def carried(ax: Axes) -> None:
    pen.arrow(ax, (0.5, 0.3), (4.5, 0.3), pen.INK, 1)
    pen.arrow(ax, (0.5, 0.3), (0.5, 2.6), pen.INK, 1)
    pen.label(ax, (4.4, 0.13), "$x$")
    pen.label(ax, (0.33, 2.5), "$y$")
    slope = 0.3
    for y in (0.6, 1.2):
        pen.line(ax, (0.5, y), (4.2, y + 3.7 * slope), color=pen.FAINT, linestyle="--")
    shape = [(0, 0.45), (0, 0.6), (0.45, 1.2), (0, 1.2), (0, 1.45)]
    for x in (0.9, 2.1, 3.3):
        points = [(x + u, y + slope * (x - 0.5)) for u, y in shape]
        ax.add_patch(Polygon(points[1:-1], facecolor=pen.FOCUS, linewidth=0))
        pen.line(ax, *points, color=pen.HOT, linewidth=2)
    pen.label(ax, (1.8, 2.3), "the profile $G$ at three places,\nwith $u$ drawn sideways")
    pen.label(
        ax,
        (4.3, 2.05),
        "lines of slope $\\mu$:\n$y - \\mu x$ is constant,\nand so is $u$",
        ha="left",
    )


@pen.sketch(7.5, 3.0)
def domains(ax: Axes) -> None:
    panels = [
        (0.45, "Hyperbolic", "$t$", "$u$ and $u_t$ given"),
        (2.95, "Parabolic", "$t$", "$T$ given"),
        (5.45, "Elliptic", "$y$", "a condition on every side"),
    ]
    regions = [
        [(0.25, 0), (0.9, 1.05), (1.55, 0)],
        [(0, 0), (0, 1.05), (1.8, 1.05), (1.8, 0)],
        [(0, 0), (0, 1.7), (1.8, 1.7), (1.8, 0)],
    ]
    for (left, title, upwards, given), region in zip(panels, regions):
        corners = [(left + x, 0.9 + y) for x, y in region]
        ax.add_patch(Polygon(corners, facecolor=pen.FOCUS, edgecolor=pen.HOT, linestyle="--"))
        sides = [(left, 2.6), (left, 0.9), (left + 1.8, 0.9), (left + 1.8, 2.6)]
        pen.line(ax, *sides, linewidth=3)
        if title == "Elliptic":
            pen.line(ax, sides[-1], sides[0], linewidth=3)
        pen.node(ax, (left + 0.9, 1.95))
        pen.label(ax, (left + 0.9, 2.15), "P")
        pen.label(ax, (left + 0.9, 2.82), title)
        pen.label(ax, (left + 0.9, 0.7), given)
        pen.arrow(ax, (left - 0.17, 0.9), (left - 0.17, 1.4), pen.INK, 0.8)
        pen.label(ax, (left - 0.17, 1.53), upwards)
    key = "$x$ runs across. Shaded: what P depends on. Dashed: characteristics.\n"
    pen.label(ax, (3.75, 0.27), key + "Thick lines: where conditions are given.", size="small")


@pen.sketch(7.4, 2.1)
def boundaries(ax: Axes) -> None:
    for left, title in [(0.2, "Dirichlet"), (2.65, "Neumann"), (5.1, "Robin")]:
        face = left + 0.9
        pen.box(ax, (left, 0.15), (face, 1.7))
        pen.label(ax, (left + 0.45, 0.92), "body")
        pen.label(ax, (face + 0.1, 1.92), title)
        pen.arrow(ax, (face, 0.35), (face + 0.45, 0.35), pen.INK, 1)
        pen.label(ax, (face + 0.57, 0.35), "$n$")
    pen.held(ax, (1.1, 0.15), (1.1, 1.7))
    pen.label(ax, (1.25, 1.1), "$T$ given", ha="left")
    for y in (0.8, 1.1, 1.4):
        pen.arrow(ax, (4.05, y), (3.57, y))
    pen.label(ax, (4.13, 1.1), "$q$ given", ha="left")
    pen.box(ax, (6.0, 0.15), (7.3, 1.7), pen.FLUID, linewidth=0, zorder=0)
    pen.label(ax, (6.65, 1.48), r"fluid at $T_\infty$")
    pen.arrow(ax, (6.02, 1.1), (6.7, 1.1))
    pen.label(ax, (6.62, 0.85), r"$h\,(T - T_\infty)$")
