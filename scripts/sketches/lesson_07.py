"""Sketches for lesson 07: Neumann boundaries."""

from matplotlib.axes import Axes

from . import pen


@pen.sketch(6.6, 2.6)
def plate(ax: Axes) -> None:
    pen.box(ax, (2.0, 0.5), (4.9, 2.4))
    pen.insulation(ax, (4.9, 0.5), (5.15, 2.4))
    for y in (0.75, 1.1, 1.45, 1.8, 2.15):
        pen.arrow(ax, (1.4, y), (1.95, y))
    pen.label(ax, (0.7, 1.45), "heater\n$q$ = 50 kW/m²")
    pen.label(ax, (5.7, 1.45), "insulated")
    pen.label(ax, (3.6, 2.0), "stainless steel, at first 20 °C")
    pen.label(ax, (3.8, 1.25), "$k$ = 15 W/(m K)\n" r"$\rho c$ = 3.8 MJ/(m³ K)")
    pen.node(ax, (2.0, 1.275))
    pen.label(ax, (2.1, 1.275), "$T$ = ?", ha="left")
    pen.dimension(ax, (2.0, 0.33), (4.9, 0.33), "5 cm")


@pen.sketch(7.5, 1.7)
def closures(ax: Axes) -> None:
    used = {"first-order": [0, 1], "second-order": [0, 1, 2], "centred": [-1, 1]}
    for wall, (name, nodes) in zip((0.3, 2.7, 5.6), used.items()):
        pen.box(ax, (wall, 0.45), (wall + 1.8, 1.25), linewidth=0)
        pen.line(ax, (wall, 0.45), (wall, 1.25), linewidth=2)
        pen.label(ax, (wall + 0.9, 1.47), name)
        for i in range(4):
            pen.node(ax, (wall + 0.5 * i, 0.8))
            pen.label(ax, (wall + 0.5 * i, 0.25), f"$T_{i}$")
        for i in nodes:
            ax.plot(wall + 0.5 * i, 0.8, "o", ms=17, mfc="none", mew=2, color=pen.HOT)
    ax.plot(5.1, 0.8, "o", ms=6, mfc="white", color=pen.INK)
    pen.label(ax, (5.1, 0.25), "$T_{-1}$")
    pen.label(ax, (5.1, 1.1), "ghost")


@pen.sketch(7.0, 2.7)
def slices(ax: Axes) -> None:
    faces = {
        "first-order": [0.5, 1.5, 2.5, 3.5, 4.5],
        "second-order": [0, 1.5, 2.5, 3.5, 5],
        "centred": [0, 0.5, 1.5, 2.5, 3.5, 4.5, 5],
    }
    for y, (name, edges) in zip((2.25, 1.55, 0.85), faces.items()):
        pen.label(ax, (1.3, y), name, ha="right")
        for start, end in zip(edges, edges[1:]):
            pen.box(ax, (1.6 + start, y - 0.23), (1.6 + end, y + 0.23), pen.FOCUS)
        for i in range(6) if name == "centred" else range(1, 5):
            pen.node(ax, (1.6 + i, y))
    for x in (1.6, 6.6):
        pen.line(ax, (x, 0.45), (x, 2.6), linewidth=2)
    for x in (1.85, 6.35):
        pen.label(ax, (x, 2.25), "lost")
    for i in range(6):
        pen.label(ax, (1.6 + i, 0.25), f"$i = {i}$")


@pen.sketch(5.6, 2.0)
def half_slice(ax: Axes) -> None:
    pen.box(ax, (1.7, 0.5), (2.7, 1.8), pen.FOCUS)
    pen.box(ax, (2.7, 0.5), (4.7, 1.8))
    pen.line(ax, (1.7, 0.5), (1.7, 1.8), linewidth=2)
    for x, name in [(1.7, "$T_0$"), (3.7, "$T_1$")]:
        pen.node(ax, (x, 1.1))
        pen.label(ax, (x + 0.2, 1.32), name, size="large")
    pen.arrow(ax, (0.7, 1.1), (1.6, 1.1))
    pen.label(ax, (1.1, 1.32), "$q$", size="large")
    pen.arrow(ax, (3.4, 1.1), (2.3, 1.1))
    pen.label(ax, (2.8, 0.8), r"$k\,(T_1 - T_0)/\Delta x$", ha="left")
    pen.dimension(ax, (1.7, 0.33), (2.7, 0.33), r"$\Delta x/2$")
    pen.dimension(ax, (2.7, 0.33), (4.7, 0.33), r"$\Delta x$")
