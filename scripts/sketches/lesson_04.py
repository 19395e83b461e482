"""Sketches for lesson 04: stencils from Taylor series."""

import numpy as np
from matplotlib.axes import Axes

from . import pen


@pen.sketch(6.6, 2.7)
def wall(ax: Axes) -> None:
    pen.box(ax, (1.7, 0.55), (6.2, 2.55))
    pen.held(ax, (1.7, 0.55), (1.7, 2.55))
    pen.label(ax, (0.8, 2.1), "fire")
    pen.arrow(ax, (0.3, 1.3), (1.55, 1.3))
    pen.label(ax, (0.85, 1.52), "$q$ = ?")
    pen.label(ax, (5.2, 2.2), "concrete\n$k$ = 1.4 W/(m K)")
    for x, reading in [(1.7, "100.0"), (3.1, "82.3"), (4.5, "68.5")]:
        pen.node(ax, (x, 1.3), known=True)
        pen.line(ax, (x, 1.3), (x, 0.37), color=pen.FAINT, linestyle=":")
        pen.label(ax, (x + 0.08, 1.52), f"{reading} °C", ha="left")
    pen.dimension(ax, (1.7, 0.37), (3.1, 0.37), "5 mm")
    pen.dimension(ax, (3.1, 0.37), (4.5, 0.37), "5 mm")
    pen.arrow(ax, (5.1, 0.37), (5.9, 0.37), pen.INK, width=1)
    pen.label(ax, (6.05, 0.37), "$x$")


@pen.sketch(6.6, 2.4)
def grid(ax: Axes) -> None:
    def height(x: float) -> float:
        return float(1.15 + 0.8 * np.sin((x - 0.5) / 2.0))

    pen.line(ax, *[(x, height(x)) for x in np.linspace(0.5, 6.1, 80)], color=pen.COLD)
    pen.line(ax, (0.5, 0.6), (6.1, 0.6))
    for place, name in enumerate(["0", "1", "", "", "i-1", "i", "i+1", "", "N"]):
        x = 0.5 + 0.7 * place
        pen.line(ax, (x, 0.55), (x, height(x)), color=pen.FAINT, linestyle=":")
        pen.node(ax, (x, height(x)))
        if name:
            pen.label(ax, (x, 0.38), f"$x_{{{name}}}$")
            pen.label(ax, (x, height(x) + 0.23), f"$f_{{{name}}}$")
    pen.label(ax, (2.2, 2.0), "$f(x)$", color=pen.COLD)
    pen.dimension(ax, (1.9, 0.45), (2.6, 0.45), r"$\Delta x$")


@pen.sketch(7.5, 2.7)
def chords(ax: Axes) -> None:
    def height(s: float) -> float:
        """The curve, s steps from node i."""
        return 1.6 + 0.5 * s - 0.25 * s**2 + 0.03 * s**3

    panels = [(1.25, "Forward", (0, 1)), (3.75, "Backward", (-1, 0)), (6.25, "Centred", (-1, 1))]
    for middle, title, ends in panels:
        curve = [(middle + 0.8 * s, height(s)) for s in np.linspace(-1.25, 1.35, 50)]
        pen.line(ax, *curve, color=pen.COLD)
        tangent = [(middle + 0.8 * s, height(0) + 0.5 * s) for s in (-1.2, 1.2)]
        pen.line(ax, *tangent, linestyle="--")
        chord = [(middle + 0.8 * s, height(s)) for s in ends]
        pen.line(ax, *chord, color=pen.HOT, linewidth=2.5)
        pen.line(ax, (middle - 1.05, 0.4), (middle + 1.1, 0.4))
        for s, name in [(-1, "i-1"), (0, "i"), (1, "i+1")]:
            x = middle + 0.8 * s
            pen.line(ax, (x, 0.4), (x, height(s)), color=pen.FAINT, linestyle=":")
            pen.node(ax, (x, height(s)))
            pen.label(ax, (x, 0.22), f"${name}$")
        pen.label(ax, (middle, 2.52), title)
    pen.label(ax, (1.45, 2.08), "tangent")
    pen.label(ax, (1.68, 1.55), "chord", color=pen.HOT)
