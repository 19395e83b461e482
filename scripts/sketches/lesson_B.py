"""Sketches for appendix B: find the bug."""

import numpy as np
from matplotlib.axes import Axes

from . import pen


@pen.sketch(6.0, 2.5)
def quench(ax: Axes) -> None:
    pen.box(ax, (1.2, 0.5), (4.8, 2.35), pen.FLUID, linewidth=0)
    pen.box(ax, (2.1, 0.5), (3.9, 2.35))
    for face, outwards in [(2.1, -1), (3.9, 1)]:
        pen.held(ax, (face, 0.5), (face, 2.35), pen.COLD)
        for y in (0.8, 1.2, 1.6, 2.0):
            pen.arrow(ax, (face + 0.75 * outwards, y), (face + 0.1 * outwards, y), pen.COLD, 1.5)
        pen.label(ax, (face + 1.35 * outwards, 1.4), "spray\n20 °C")
    pen.label(ax, (3.0, 2.0), "steel, at first\n820 °C")
    pen.node(ax, (3.0, 1.4))
    pen.label(ax, (3.0, 1.0), "after 34 s:\n119 °C?")
    pen.dimension(ax, (2.1, 0.33), (3.9, 0.33), "4 cm")


@pen.sketch(6.6, 1.8)
def rod(ax: Axes) -> None:
    pen.box(ax, (1.3, 0.45), (5.3, 1.7), pen.FLUID, linewidth=0)
    pen.box(ax, (1.3, 0.75), (5.3, 1.0))
    for wall, text in [(1.3, 0.65), (5.3, 5.95)]:
        pen.held(ax, (wall, 0.45), (wall, 1.7))
        pen.label(ax, (text, 1.05), "100 K above\nthe room")
    for x in (1.8, 2.4, 4.2, 4.8):
        pen.arrow(ax, (x, 1.02), (x, 1.45), width=1.5)
    pen.label(ax, (3.3, 1.4), "room air")
    pen.dimension(ax, (1.3, 0.3), (5.3, 0.3), "20 cm")


@pen.sketch(6.6, 1.9)
def bar(ax: Axes) -> None:
    pen.insulation(ax, (1.15, 0.45), (5.45, 1.05))
    pen.box(ax, (1.3, 0.58), (5.3, 0.92))
    pen.box(ax, (3.05, 0.58), (3.55, 0.92), pen.FOCUS)
    pen.label(ax, (3.3, 0.75), "weld")
    x = np.linspace(1.3, 5.3, 120)
    pen.line(ax, *zip(x, 1.15 + 0.6 * np.exp(-(((x - 3.3) / 0.4) ** 2))), color=pen.HOT)
    pen.label(ax, (4.6, 1.6), "620 °C at the start")
    pen.label(ax, (1.7, 1.3), "20 °C")
    pen.label(ax, (6.0, 0.75), "insulated")
    pen.dimension(ax, (1.3, 0.3), (5.3, 0.3), "20 cm")


@pen.sketch(6.0, 1.9)
def slab(ax: Axes) -> None:
    for n in range(20):
        grey = str(0.97 - 0.012 * n)
        pen.box(ax, (1.4 + 0.16 * n, 0.45), (1.56 + 0.16 * n, 1.75), grey, linewidth=0)
    pen.box(ax, (1.4, 0.45), (4.6, 1.75), "none")
    pen.held(ax, (1.4, 0.45), (1.4, 1.75), pen.COLD)
    pen.held(ax, (4.6, 0.45), (4.6, 1.75))
    pen.label(ax, (1.0, 1.1), "20 °C")
    pen.label(ax, (5.0, 1.1), "60 °C")
    pen.label(ax, (1.9, 1.42), "ceramic\n$k$ = 10")
    pen.label(ax, (4.1, 1.42), "metal\n$k$ = 40")
    pen.label(ax, (3.0, 0.8), "$S$ = 5 MW/m³")
    pen.dimension(ax, (1.4, 0.3), (4.6, 0.3), "4 cm")


@pen.sketch(6.0, 1.9)
def wall(ax: Axes) -> None:
    pen.box(ax, (1.6, 0.45), (4.4, 1.75))
    pen.held(ax, (1.6, 0.45), (1.6, 1.75), pen.COLD)
    pen.held(ax, (4.4, 0.45), (4.4, 1.75))
    for y in (0.7, 1.1):
        pen.arrow(ax, (1.0, y), (5.0, y), pen.COLD, 1.5)
    pen.label(ax, (1.2, 1.5), "10 °C")
    pen.label(ax, (4.8, 1.5), "60 °C")
    pen.label(ax, (3.0, 1.5), "porous wall")
    pen.label(ax, (3.0, 0.9), "water, 5 µm/s")
    pen.dimension(ax, (1.6, 0.3), (4.4, 0.3), "20 cm")
