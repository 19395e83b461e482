"""Sketches for lesson 08: nonlinear problems."""

import numpy as np
from matplotlib.axes import Axes

from . import pen


@pen.sketch(6.6, 2.3)
def plug(ax: Axes) -> None:
    pen.insulation(ax, (1.4, 1.5), (5.2, 1.85))
    pen.insulation(ax, (1.4, 0.55), (5.2, 0.9))
    pen.box(ax, (1.4, 0.9), (5.2, 1.5))
    pen.held(ax, (1.4, 0.9), (1.4, 1.5))
    pen.held(ax, (5.2, 0.9), (5.2, 1.5), pen.COLD)
    pen.label(ax, (0.75, 1.2), "furnace\n1000 °C")
    pen.label(ax, (5.8, 1.2), "room\n20 °C")
    pen.label(ax, (3.3, 2.03), "the furnace's wall insulates the sides")
    pen.label(ax, (2.1, 1.2), "conducts well")
    pen.label(ax, (4.45, 1.2), "conducts poorly")
    pen.node(ax, (3.3, 1.05))
    pen.label(ax, (3.3, 1.3), "$T$ = ?")
    pen.dimension(ax, (1.4, 0.38), (5.2, 0.38), "$L$ = 10 cm")


@pen.sketch(6.6, 1.7)
def links(ax: Axes) -> None:
    pen.box(ax, (2.65, 0.5), (3.95, 1.5), pen.FOCUS, linewidth=0)
    pen.line(ax, (0.7, 0.95), (5.9, 0.95))
    for i in range(5):
        pen.node(ax, (0.7 + 1.3 * i, 0.95), known=i in (0, 4))
        pen.label(ax, (0.7 + 1.3 * i, 0.7), f"$T_{i}$", size="large")
    for i in range(4):
        pen.label(ax, (1.35 + 1.3 * i, 1.15), f"$k_{{{2 * i + 1}/2}}$", size="large")
    for x, name in [(2.65, "$q_{3/2}$"), (3.95, "$q_{5/2}$")]:
        pen.arrow(ax, (x - 0.3, 0.68), (x + 0.3, 0.68))
        pen.label(ax, (x, 0.35), name, size="large")
    pen.label(ax, (0.7, 1.25), "1000 °C")
    pen.label(ax, (5.9, 1.25), "20 °C")
    pen.dimension(ax, (0.7, 0.4), (2.0, 0.4), r"$\Delta x$")


@pen.sketch(5.6, 2.7)
def tangent(ax: Axes) -> None:
    def curve(x: float) -> float:
        return 0.8 + 1.6 * (float(np.exp(-0.55 * (x - 1))) - 0.2) / 0.8

    root, crossing = 1 + float(np.log(5)) / 0.55, 1 + 0.8 / 0.55
    pen.arrow(ax, (0.4, 0.8), (5.2, 0.8), pen.INK, 1)
    pen.label(ax, (5.35, 0.8), "$T$")
    pen.line(ax, *[(x, curve(x)) for x in np.linspace(0.9, 5, 60)], color=pen.COLD, linewidth=2)
    pen.label(ax, (2.6, 1.6), "the residual $R(T)$", ha="left")
    pen.line(ax, (1, 0.8), (1, 2.4), color=pen.FAINT, linestyle=":")
    pen.line(ax, (1, 2.4), (crossing, 0.8), color=pen.HOT, linestyle="--", linewidth=1.5)
    pen.label(ax, (1.5, 1.15), "tangent,\nof slope $J$")
    for x, name in [(1, "guess"), (crossing, "next guess"), (root, "solution")]:
        pen.node(ax, (x, 0.8))
        pen.label(ax, (x, 0.58), name)
    pen.dimension(ax, (1, 0.35), (crossing, 0.35), r"$\delta = -R/J$")


@pen.sketch(6.6, 1.9)
def radiating(ax: Axes) -> None:
    pen.insulation(ax, (1.7, 1.4), (4.5, 1.65))
    pen.insulation(ax, (1.7, 0.55), (4.5, 0.8))
    pen.box(ax, (1.7, 0.8), (4.5, 1.4))
    pen.label(ax, (3.1, 1.1), "ceramic, $k(T)$")
    pen.label(ax, (4.42, 1.1), r"$\varepsilon$ = 0.8", ha="right")
    for spread in (-0.2, 0, 0.2):
        pen.arrow(ax, (1.3, 1.1 + spread), (1.67, 1.1 + spread))
        pen.arrow(ax, (4.55, 1.1 + spread), (5.15, 1.1 + 2.5 * spread))
    pen.label(ax, (0.65, 1.1), "heater\n3000 W/m²")
    pen.label(ax, (5.35, 1.1), "$q_r$", size="large")
    pen.label(ax, (5.15, 0.3), "vacuum")
    pen.held(ax, (5.75, 0.2), (5.75, 1.8), pen.COLD)
    pen.label(ax, (6.15, 1.1), "walls\n20 °C")
    pen.dimension(ax, (1.7, 0.38), (4.5, 0.38), "$L$ = 10 cm")
