"""Sketches for lesson 16: transient finite volumes."""

import numpy as np
from matplotlib.axes import Axes

from . import pen


@pen.sketch(7.4, 2.5)
def house(ax: Axes) -> None:
    hours = np.linspace(0, 24, 97)
    air = 1.3 + 0.5 * np.cos(2 * np.pi * (hours - 15) / 24)
    pen.line(ax, *zip(0.8 + hours / 12, air), color=pen.HOT, linewidth=2)
    pen.line(ax, (0.8, 1.95), (0.8, 0.6), (2.8, 0.6), color=pen.FAINT)
    for hour in (0, 15, 24):
        pen.line(ax, (0.8 + hour / 12, 0.6), (0.8 + hour / 12, 0.54), color=pen.FAINT)
        pen.label(ax, (0.8 + hour / 12, 0.4), f"{hour}:00")
    pen.label(ax, (0.72, 1.8), "37 °C", ha="right")
    pen.label(ax, (0.72, 0.8), "13 °C", ha="right")
    pen.label(ax, (1.8, 2.2), "the air outside, through a day")
    pen.box(ax, (3.7, 0.3), (5.3, 2.3), pen.FOCUS)
    pen.label(ax, (4.5, 1.3), "the wall conducts\nheat, and stores it")
    pen.arrow(ax, (3.05, 1.3), (3.7, 1.3))
    pen.arrow(ax, (5.3, 1.3), (5.95, 1.3))
    pen.label(ax, (6.05, 1.3), "how much,\nand when?", ha="left")
    pen.label(ax, (6.3, 2.2), "the room, at 24 °C")


@pen.sketch(7.4, 2.3)
def three_areas(ax: Axes) -> None:
    during = np.linspace(0, 1, 40)
    flow = 0.8 + 1.0 * np.exp(-2 * during)
    old, new = flow[0], flow[-1]
    rules = [
        (0.55, r"explicit, $\theta = 0$", old, old),
        (2.95, r"Crank–Nicolson, $\theta = 1/2$", old, new),
        (5.35, r"implicit, $\theta = 1$", new, new),
    ]
    for x, name, left, right in rules:
        ax.fill_between([x, x + 1.5], 0.4, [left, right], facecolor=pen.FOCUS, edgecolor=pen.HOT)
        pen.line(ax, *zip(x + 1.5 * during, flow), linewidth=2)
        pen.line(ax, (x - 0.15, 0.4), (x + 1.65, 0.4))
        pen.label(ax, (x - 0.2, old), "$Q^0$")
        pen.label(ax, (x + 1.67, new), "$Q$")
        pen.label(ax, (x, 0.22), "$t$")
        pen.label(ax, (x + 1.5, 0.22), r"$t + \Delta t$")
        pen.label(ax, (x + 0.75, 2.1), name)


@pen.sketch(6.6, 2.0)
def half_plate(ax: Axes) -> None:
    pen.box(ax, (0.9, 0.55), (3.3, 1.55), "white", edgecolor=pen.FAINT, linestyle=":")
    pen.label(ax, (2.1, 1.05), "its mirror image", color=pen.FAINT)
    for P in range(4):
        pen.box(ax, (3.3 + 0.6 * P, 0.55), (3.9 + 0.6 * P, 1.55))
        pen.node(ax, (3.6 + 0.6 * P, 0.92))
        pen.label(ax, (3.6 + 0.6 * P, 1.18), f"$T_{P + 1}$")
    pen.insulation(ax, (3.17, 0.55), (3.3, 1.55))
    pen.held(ax, (5.7, 0.55), (5.7, 1.55), pen.COLD)
    pen.label(ax, (3.3, 1.75), "mid-plane: no heat crosses")
    pen.label(ax, (6.15, 1.05), "spray\n20 °C")
    pen.dimension(ax, (3.3, 0.37), (5.7, 0.37), "$L$ = 2 cm")
