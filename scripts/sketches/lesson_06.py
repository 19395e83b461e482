"""Sketches for lesson 06: the heat equation in one dimension."""

from matplotlib.axes import Axes

from . import pen


@pen.sketch(6.6, 2.6)
def tank(ax: Axes) -> None:
    pen.box(ax, (0.2, 0.5), (1.6, 2.4), pen.FLUID, linewidth=0)
    pen.box(ax, (1.6, 0.5), (5.2, 2.4))
    pen.held(ax, (1.6, 0.5), (1.6, 2.4))
    pen.held(ax, (5.2, 0.5), (5.2, 2.4), pen.COLD)
    pen.label(ax, (0.9, 1.45), "water\n60 °C")
    pen.label(ax, (5.85, 1.45), "outer face\n20 °C")
    pen.label(ax, (4.1, 2.0), "concrete, at first 20 °C")
    pen.label(ax, (4.1, 1.35), "$k$ = 1.4 W/(m K)\n" r"$\rho c$ = 2 MJ/(m³ K)")
    pen.node(ax, (2.5, 1.2))
    pen.label(ax, (2.5, 1.55), "sensor\n$T$ = ?")
    pen.dimension(ax, (1.6, 0.97), (2.5, 0.97), "5 cm")
    pen.dimension(ax, (1.6, 0.33), (5.2, 0.33), "20 cm")


@pen.sketch(7.0, 2.7)
def grid(ax: Axes) -> None:
    xs = [0.9 + 0.8 * i for i in range(6)]
    ys = [0.5 + 0.65 * n for n in range(4)]
    for n, y in enumerate(ys):
        pen.line(ax, (xs[0], y), (xs[-1], y), color="#CCCCCC")
        pen.label(ax, (0.45, y), f"$n = {n}$")
        for i, x in enumerate(xs):
            if i in (0, 5):
                pen.node(ax, (x, y), known=True, colour=pen.HOT)
            elif n == 0:
                pen.node(ax, (x, y))
            else:
                pen.hollow(ax, (x, y))
    for i, x in enumerate(xs):
        pen.label(ax, (x, 0.2), f"$i = {i}$")
    for i in (0, 1, 2):
        across, up = xs[1] - xs[i], ys[1] - ys[0]
        start = (xs[i] + 0.12 * across, ys[0] + 0.12 * up)
        pen.arrow(ax, start, (xs[i] + 0.88 * across, ys[0] + 0.88 * up), pen.INK, 1)
    pen.dimension(ax, (xs[3], 0.68), (xs[4], 0.68), r"$\Delta x$", (0, 0.13))
    pen.dimension(ax, (xs[4] + 0.25, ys[1]), (xs[4] + 0.25, ys[2]), r"$\Delta t$", (0.18, 0))
    pen.node(ax, (5.35, 1.9), known=True, colour=pen.HOT)
    pen.node(ax, (5.35, 1.5))
    pen.hollow(ax, (5.35, 1.1))
    for y, text in [(1.9, "boundary condition"), (1.5, "initial condition"), (1.1, "unknown")]:
        pen.label(ax, (5.5, y), text, ha="left")


@pen.sketch(6.6, 2.0)
def fluxes(ax: Axes) -> None:
    pen.box(ax, (0.9, 0.5), (5.7, 1.55))
    pen.box(ax, (2.4, 0.5), (4.2, 1.55), pen.FOCUS)
    for x, index in [(1.5, "i-1"), (3.3, "i"), (5.1, "i+1")]:
        pen.node(ax, (x, 0.95))
        pen.label(ax, (x, 1.2), f"$T_{{{index}}}$", size="large")
    for x, index, inwards in [(2.4, "i-1/2", 0.45), (4.2, "i+1/2", -0.45)]:
        pen.arrow(ax, (x - inwards, 0.95), (x + inwards, 0.95))
        pen.label(ax, (x, 1.75), f"$k_{{{index}}}$", size="large")
    pen.dimension(ax, (2.4, 0.33), (4.2, 0.33), r"$\Delta x$")
