"""Sketches for lesson 12: waves and advection."""

import numpy as np
from matplotlib.axes import Axes

from . import pen


@pen.sketch(6.8, 2.4)
def pipe(ax: Axes) -> None:
    pen.box(ax, (0.3, 0.55), (6.5, 1.0), pen.FLUID, linewidth=0)
    for y in (0.55, 1.0):
        pen.line(ax, (0.3, y), (6.5, y), linewidth=2)
    pen.line(ax, (0.3, 1.25), (6.5, 1.25), color=pen.FAINT, linewidth=0.6)
    offsets = np.linspace(-0.7, 0.7, 81)
    bell = 1.25 + 0.8 * np.exp(-((offsets / 0.25) ** 2))
    for x, style, text in [(1.5, "-", "now"), (5.3, "--", "1 s later: the same shape?")]:
        pen.box(ax, (x - 0.3, 0.55), (x + 0.3, 1.0), pen.FOCUS, linestyle=style)
        pen.label(ax, (x, 0.77), "hot")
        ax.plot(x + offsets, bell, color=pen.HOT, linestyle=style, linewidth=2)
        pen.label(ax, (x, 2.22), text)
    pen.label(ax, (3.4, 1.4), "temperature along the pipe", color=pen.FAINT)
    pen.arrow(ax, (2.4, 0.77), (3.3, 0.77), pen.COLD)
    pen.label(ax, (3.4, 0.77), "$c$ = 1 m/s", ha="left")
    pen.dimension(ax, (1.5, 0.35), (5.3, 0.35), "1 m")


@pen.sketch(7.4, 2.9)
def cfl(ax: Axes) -> None:
    across, up, base = 0.25, 0.38, 0.85
    for middle, nu, verdict in [(2.1, 0.7, "sees enough"), (5.6, 1.4, "sees too little")]:
        reach = 4 * nu * across
        corners = [middle - reach, middle, middle + reach], [base, base + 4 * up, base]
        ax.fill(*corners, facecolor=pen.FOCUS, edgecolor=pen.HOT, linewidth=1)
        for n in range(5):
            for i in range(-6, 7):
                at = (middle + i * across, base + n * up)
                if abs(i) <= 4 - n:
                    pen.node(ax, at)
                else:
                    ax.plot(*at, "o", color=pen.FAINT, markersize=2)
        pen.label(ax, (middle, 2.68), rf"$\nu$ = {nu}: the scheme {verdict}")
        pen.label(ax, (middle, 0.62), "initial data, along $x$")
    pen.arrow(ax, (0.3, base), (0.3, base + 4 * up), pen.INK, 0.8)
    pen.label(ax, (0.17, base + 2 * up), "$t$")
    pen.node(ax, (0.7, 0.22))
    pen.label(ax, (0.85, 0.22), "nodes that the top node depends on", ha="left")
    pen.box(ax, (4.0, 0.13), (4.3, 0.31), pen.FOCUS, edgecolor=pen.HOT)
    pen.label(ax, (4.4, 0.22), "what the true solution depends on", ha="left")


@pen.sketch(6.4, 2.4)
def upwind(ax: Axes) -> None:
    for y, level in [(0.85, "level $n$"), (1.95, "level $n + 1$")]:
        pen.line(ax, (1.2, y), (6.0, y), color=pen.FAINT, linewidth=0.6)
        pen.label(ax, (0.2, y), level, ha="left")
    for x, name in [(1.6, "$u_{i-1}^n$"), (3.6, "$u_i^n$"), (5.6, "$u_{i+1}^n$")]:
        pen.node(ax, (x, 0.85), known=True, colour=pen.INK if x < 5 else pen.FAINT)
        pen.label(ax, (x, 1.1), name)
    pen.node(ax, (3.6, 1.95))
    pen.label(ax, (3.6, 2.18), "$u_i^{n+1}$")
    ax.plot(2.4, 0.85, "x", color=pen.HOT, markersize=9, markeredgewidth=2)
    pen.arrow(ax, (2.4, 0.85), (3.55, 1.9))
    pen.label(ax, (2.9, 1.55), "the water's path", ha="right")
    pen.dimension(ax, (1.6, 0.55), (2.4, 0.55), r"$(1 - \nu)\,\Delta x$", (0, -0.2))
    pen.dimension(ax, (2.4, 0.55), (3.6, 0.55), r"$\nu\,\Delta x = c\,\Delta t$", (0, -0.2))
    pen.arrow(ax, (4.4, 1.45), (5.1, 1.45), pen.COLD)
    pen.label(ax, (4.75, 1.65), "flow")
