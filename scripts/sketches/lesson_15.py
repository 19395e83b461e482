"""Sketches for lesson 15: convection and diffusion."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Polygon

from . import pen


@pen.sketch(7.0, 2.3)
def channel(ax: Axes) -> None:
    pen.box(ax, (1.2, 0.6), (5.6, 1.7), pen.FOCUS, linewidth=0)
    pen.box(ax, (4.6, 0.6), (5.6, 1.7), pen.FLUID, linewidth=0)
    for wall, outside in [(0.6, 0.48), (1.7, 1.82)]:
        pen.insulation(ax, (1.2, wall), (5.6, outside))
        pen.line(ax, (1.2, wall), (5.6, wall))
    for y in (0.8, 1.15, 1.5):
        pen.arrow(ax, (1.0, y), (1.8, y))
    pen.line(ax, (5.6, 0.6), (5.6, 1.7), color=pen.COLD, linewidth=5, linestyle=(0, (1, 0.6)))
    pen.label(ax, (0.5, 1.15), "hot fluid\n" r"$\phi_0 = 1$")
    pen.label(ax, (6.3, 1.15), "chilled grille\n" r"$\phi_L = 0$")
    pen.label(ax, (3.0, 1.15), "convection,\nat the speed $u$")
    pen.arrow(ax, (5.5, 1.0), (4.7, 1.0), pen.COLD)
    pen.label(ax, (5.07, 1.3), "the cold\ndiffuses")
    pen.dimension(ax, (4.6, 1.95), (5.6, 1.95), "how far?", (0, 0.17))
    pen.dimension(ax, (1.2, 0.33), (5.6, 0.33), "$L$")


@pen.sketch(6.6, 2.2)
def cell(ax: Axes) -> None:
    for x, name in [(1.5, "W"), (3.3, "P"), (5.1, "E")]:
        pen.box(ax, (x - 0.9, 0.55), (x + 0.9, 1.75), pen.FOCUS if name == "P" else pen.FLUID)
        pen.node(ax, (x, 1.05))
        pen.label(ax, (x, 1.3), rf"$\phi_{name}$", size="large")
    for x, name in [(2.4, "w"), (4.2, "e")]:
        pen.arrow(ax, (x - 0.45, 1.05), (x + 0.45, 1.05))
        pen.label(ax, (x + 0.3, 0.82), f"$J_{name}$", size="large")
        pen.label(ax, (x, 1.95), rf"face {name}: $\phi_{name}$ = ?")
    pen.dimension(ax, (1.5, 0.37), (3.3, 0.37), r"$\delta x$")
    pen.dimension(ax, (3.3, 0.37), (5.1, 0.37), r"$\delta x$")


@pen.sketch(6.6, 2.9)
def face(ax: Axes) -> None:
    west, middle, east, low, high = 1.0, 3.2, 5.4, 0.65, 2.4
    s = np.linspace(0, 1, 100)
    exact = high - (high - low) * np.expm1(5 * s) / np.expm1(5)
    pen.line(ax, (0.7, 0.4), (5.7, 0.4), color=pen.FAINT)
    pen.line(ax, (middle, 0.4), (middle, 2.55), color=pen.FAINT)
    pen.line(ax, *zip(west + (east - west) * s, exact), linewidth=1.5)
    pen.line(ax, (west, high), (east, low), color=pen.COLD, linestyle="--", linewidth=1.5)
    pen.line(ax, (west, high), (middle, high), color=pen.HOT, linestyle="-.", linewidth=1.5)
    pen.node(ax, (west, high))
    pen.node(ax, (east, low))
    ax.plot(middle, high, "^", color=pen.HOT, markersize=9)
    ax.plot(middle, (low + high) / 2, "D", color=pen.COLD, markersize=7)
    pen.label(ax, (0.72, high), r"$\phi_P$", size="large")
    pen.label(ax, (5.7, low), r"$\phi_E$", size="large")
    pen.label(ax, (middle, 2.7), r"upwind: $\phi_e = \phi_P$")
    pen.label(ax, (3.05, 1.35), r"central: $\phi_e = (\phi_P + \phi_E)/2$", ha="right")
    pen.label(ax, (4.85, 1.9), "exact, at Pe = 5", ha="left")
    pen.arrow(ax, (1.5, 0.75), (2.4, 0.75), pen.INK, 1.2)
    pen.label(ax, (1.2, 0.75), "flow")
    for x, name in [(west, "centre P"), (middle, "face e"), (east, "centre E")]:
        pen.line(ax, (x, 0.35), (x, 0.45), color=pen.FAINT)
        pen.label(ax, (x, 0.2), name)


@pen.sketch(6.0, 3.0)
def streams(ax: Axes) -> None:
    left, right, bottom, top, enters, leaves = 1.7, 4.3, 0.2, 2.8, 0.72, 2.22
    pen.box(ax, (left, bottom), (right, top), pen.FLUID)
    hot = [(left, enters), (right, leaves), (right, top), (left, top)]
    ax.add_patch(Polygon(hot, facecolor=pen.FOCUS, edgecolor=pen.INK))
    for step in np.linspace(0, 2.6, 6)[1:-1]:
        pen.line(
            ax, (left + step, bottom), (left + step, top), color="white", solid_capstyle="butt"
        )
        pen.line(
            ax, (left, bottom + step), (right, bottom + step), color="white", solid_capstyle="butt"
        )
    pen.line(ax, (left, enters), (right, leaves), linewidth=1.8)
    pen.line(ax, (left, enters), (2.7, enters), linestyle=":")
    pen.label(ax, (2.35, 0.88), r"$\gamma$", size="large")
    pen.arrow(ax, (1.95, 1.5), (2.95, 2.08))
    pen.arrow(ax, (3.05, 0.85), (4.05, 1.43), pen.COLD)
    pen.label(ax, (2.45, 2.48), r"hot, $\phi = 1$")
    pen.label(ax, (3.55, 0.46), r"cold, $\phi = 0$")
    pen.label(ax, (4.4, leaves), "dividing\nstreamline", ha="left")
    pen.label(ax, (1.6, enters), "$y$ = 0.2 m", ha="right")
