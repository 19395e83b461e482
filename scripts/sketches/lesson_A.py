"""Sketches for appendix A: ordinary differential equations."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Circle

from . import pen


@pen.sketch(6.6, 2.3)
def thermocouple(ax: Axes) -> None:
    pen.box(ax, (0.4, 0.15), (4.3, 2.15), pen.FLUID, linewidth=2)
    pen.label(ax, (2.35, 1.88), "the oven's air warms by 2 K every second")
    for y in (0.88, 1.02):
        pen.line(ax, (2.2, y), (5.1, y))
    ax.add_patch(Circle((2.1, 0.95), 0.2, facecolor=pen.FOCUS, edgecolor=pen.INK, zorder=3))
    pen.label(ax, (2.1, 0.95), "$T$", zorder=4)
    for degrees in (90, 135, 180, 225, 270):
        start, end = (pen.polar((2.1, 0.95), radius, degrees) for radius in (0.62, 0.25))
        pen.arrow(ax, start, end, width=1.5)
    pen.label(ax, (0.95, 0.95), r"$T_\infty(t)$")
    pen.label(ax, (2.65, 0.62), "bead")
    pen.box(ax, (5.1, 0.55), (6.5, 1.35))
    pen.label(ax, (5.8, 0.95), "reads low:\nby how much?")


@pen.sketch(7.5, 2.6)
def three_steps(ax: Axes) -> None:
    """One step of u' = −u from u = 1, with Δt = 0.8."""
    t = np.linspace(0, 1.15, 50)
    methods = [
        ("Explicit Euler", "the slope at the start", 0.2),
        ("Implicit Euler", "the slope at the end", 1 / 1.8),
        ("Trapezium rule", "the mean of the two", 0.6 / 1.4),
    ]
    for place, (name, slope, new) in enumerate(methods):
        left = 0.45 + 2.45 * place
        right, end = left + 1.6 * 0.8, 0.4 + 1.5 * new
        pen.label(ax, (left + 0.85, 2.42), name)
        pen.label(ax, (left + 0.85, 2.2), slope, style="italic")
        pen.line(ax, (left - 0.15, 0.4), (left + 1.9, 0.4))
        ax.plot(left + 1.6 * t, 0.4 + 1.5 * np.exp(-t), color=pen.INK, linewidth=1, linestyle="--")
        pen.line(ax, (left, 1.9), (right, end), color=pen.HOT, linewidth=2)
        for x, top, level in [(left, 1.9, "n"), (right, end, "n+1")]:
            pen.line(ax, (x, 0.4), (x, top), color=pen.FAINT, linestyle=":")
            pen.node(ax, (x, top), known=level == "n")
            pen.label(ax, (x, 0.22), f"$t_{{{level}}}$")
        pen.label(ax, (left - 0.2, 1.9), "$u^n$")
        pen.label(ax, (right + 0.3, end + (0.16 if place else -0.08)), "$u^{n+1}$")
    pen.label(ax, (1.85, 1.27), "exact")


@pen.sketch(6.6, 1.3)
def reactor(ax: Axes) -> None:
    for x, species in [(1.0, 3), (3.3, 2), (5.6, 1)]:
        pen.box(ax, (x - 0.55, 0.3), (x + 0.55, 1.0), pen.FOCUS if species == 3 else pen.SOLID)
        pen.label(ax, (x, 0.65), f"species {species}\n$u_{species}$")
    pen.arrow(ax, (1.62, 0.65), (2.68, 0.65), width=3)
    pen.label(ax, (2.15, 0.9), r"$\sigma_3 u_3$")
    pen.arrow(ax, (3.92, 0.77), (4.98, 0.77), pen.INK, 1)
    pen.arrow(ax, (4.98, 0.53), (3.92, 0.53), pen.INK, 1)
    pen.label(ax, (4.45, 0.97), r"$1 \times u_2$")
    pen.label(ax, (4.45, 0.33), r"$1 \times u_1$")


@pen.sketch(6.6, 2.7)
def lines(ax: Axes) -> None:
    pen.box(ax, (1.1, 0.55), (5.5, 0.85))
    for i in range(5):
        x, end = 1.1 + 1.1 * i, i in (0, 4)
        pen.node(ax, (x, 0.7), known=end)
        pen.arrow(ax, (x, 0.85), (x, 2.25), pen.FAINT if end else pen.HOT, 1.5)
        pen.label(ax, (x, 2.45), f"$T_{i} = 0$" if end else f"$T_{i}(t)$")
    pen.label(ax, (0.75, 1.55), "time")
    pen.label(ax, (0.75, 0.7), "rod")
    pen.dimension(ax, (2.2, 0.38), (3.3, 0.38), r"$\Delta x$")
