"""Sketches for lesson 13: finite volumes in one dimension."""

from matplotlib.axes import Axes

from . import pen


@pen.sketch(6.6, 2.6)
def kiln(ax: Axes) -> None:
    pen.box(ax, (1.5, 0.5), (3.9, 2.4))
    pen.box(ax, (3.9, 0.5), (5.1, 2.4), pen.FOCUS)
    pen.held(ax, (1.5, 0.5), (1.5, 2.4))
    pen.held(ax, (5.1, 0.5), (5.1, 2.4), pen.COLD)
    pen.label(ax, (0.8, 1.45), "inside\n820 °C")
    pen.label(ax, (5.8, 1.8), "outside\n20 °C")
    pen.label(ax, (2.7, 1.85), "firebrick\n$k$ = 1.2 W/(m K)")
    pen.label(ax, (4.5, 1.85), "mineral wool\n$k$ = 0.06")
    pen.arrow(ax, (1.9, 1.0), (5.7, 1.0))
    pen.label(ax, (5.8, 1.0), "$q$ = ?", ha="left")
    pen.dimension(ax, (1.5, 0.33), (3.9, 0.33), "20 cm")
    pen.dimension(ax, (3.9, 0.33), (5.1, 0.33), "10 cm")


@pen.sketch(6.6, 2.3)
def cell(ax: Axes) -> None:
    for x, name in [(1.5, "W"), (3.3, "P"), (5.1, "E")]:
        pen.box(ax, (x - 0.9, 0.55), (x + 0.9, 1.9), pen.FOCUS if name == "P" else pen.SOLID)
        pen.node(ax, (x, 1.0))
        pen.label(ax, (x, 1.22), name, size="large")
    for x, name, inwards in [(2.4, "w", 0.4), (4.2, "e", -0.4)]:
        pen.arrow(ax, (x - inwards, 1.0), (x + inwards, 1.0))
        pen.label(ax, (x + inwards, 0.78), f"$Q_{name}$")
        pen.label(ax, (x, 2.07), f"face {name}")
    pen.dimension(ax, (2.4, 1.72), (4.2, 1.72), r"$\Delta x$")
    pen.dimension(ax, (1.5, 0.37), (3.3, 0.37), r"$\delta x_w$")
    pen.dimension(ax, (3.3, 0.37), (5.1, 0.37), r"$\delta x_e$")


@pen.sketch(7.4, 2.2)
def wall(ax: Axes) -> None:
    for start, title in [(0.6, "A held wall"), (4.7, "A wall in a fluid")]:
        pen.label(ax, (start + 1.0, 2.0), title)
        for x, name, fill in [(start + 0.6, "P", pen.FOCUS), (start + 1.8, "E", pen.SOLID)]:
            pen.box(ax, (x - 0.6, 0.55), (x + 0.6, 1.75), fill)
            pen.node(ax, (x, 1.1))
            pen.label(ax, (x, 1.33), name, size="large")
        pen.dimension(ax, (start, 0.37), (start + 0.6, 0.37), r"$\Delta x/2$")
        pen.dimension(ax, (start + 0.6, 0.37), (start + 1.8, 0.37), r"$\Delta x$")
    pen.held(ax, (0.6, 0.55), (0.6, 1.75))
    pen.node(ax, (0.6, 1.1), known=True)
    pen.label(ax, (0.33, 1.1), "$T_A$")
    pen.arrow(ax, (0.7, 1.1), (1.12, 1.1))
    pen.box(ax, (3.7, 0.55), (4.7, 1.75), pen.FLUID, linewidth=0, zorder=0)
    pen.node(ax, (3.95, 1.1), known=True)
    pen.label(ax, (3.95, 1.33), r"$T_\infty$")
    pen.label(ax, (4.35, 0.8), "film, $h$")
    pen.arrow(ax, (4.07, 1.1), (5.2, 1.1))


@pen.sketch(6.6, 1.7)
def bar(ax: Axes) -> None:
    for P in range(5):
        pen.box(ax, (1.05 + 0.9 * P, 0.55), (1.95 + 0.9 * P, 1.3))
        pen.node(ax, (1.5 + 0.9 * P, 0.82))
        pen.label(ax, (1.5 + 0.9 * P, 1.07), f"$T_{P + 1}$")
    pen.insulation(ax, (1.05, 1.3), (5.55, 1.42))
    pen.insulation(ax, (1.05, 0.43), (5.55, 0.55))
    pen.held(ax, (1.05, 0.55), (1.05, 1.3), pen.COLD)
    pen.held(ax, (5.55, 0.55), (5.55, 1.3))
    pen.label(ax, (0.55, 0.92), "100 °C")
    pen.label(ax, (6.05, 0.92), "500 °C")
    pen.label(ax, (3.3, 1.55), "insulated sides")
    pen.dimension(ax, (1.05, 0.28), (5.55, 0.28), "0.5 m")


@pen.sketch(6.6, 2.0)
def fin(ax: Axes) -> None:
    pen.box(ax, (1.2, 0.15), (5.4, 1.85), pen.FLUID, linewidth=0)
    pen.box(ax, (1.2, 0.85), (5.2, 1.15))
    pen.held(ax, (1.2, 0.15), (1.2, 1.85))
    pen.insulation(ax, (5.2, 0.85), (5.35, 1.15))
    for x, length in [(1.6, 0.6), (2.3, 0.4), (3.0, 0.27), (3.7, 0.2)]:
        pen.arrow(ax, (x, 1.17), (x, 1.17 + length), width=1.5)
        pen.arrow(ax, (x, 0.83), (x, 0.83 - length), width=1.5)
    pen.label(ax, (0.65, 1.0), "base\n100 °C")
    pen.label(ax, (4.5, 1.6), "air at 20 °C")
    pen.label(ax, (5.95, 1.0), "insulated\ntip")


@pen.sketch(6.6, 2.7)
def contact(ax: Axes) -> None:
    for start, fill in [(0.5, pen.FOCUS), (3.36, pen.SOLID)]:
        pen.box(ax, (start, 1.25), (start + 2.74, 2.3), fill)
    pen.line(ax, *[(3.24 + 0.12 * (n % 2), 1.25 + 0.105 * n) for n in range(11)])
    pen.label(ax, (3.3, 2.48), "the joint")
    pen.arrow(ax, (2.6, 1.7), (4.0, 1.7))
    pen.label(ax, (3.8, 1.9), "$q$")
    pen.line(ax, (1.87, 0.8), (4.73, 0.8), zorder=0)
    for x, name in [(1.87, "P"), (4.73, "E")]:
        pen.line(ax, (x, 0.8), (x, 1.7), color=pen.FAINT, linestyle=":")
        pen.node(ax, (x, 1.7))
        pen.node(ax, (x, 0.8))
        pen.label(ax, (x, 1.93), name, size="large")
    for x, resistance in [
        (2.45, r"$\dfrac{\Delta x_P/2}{k_P}$"),
        (3.3, "$R_c$"),
        (4.15, r"$\dfrac{\Delta x_E/2}{k_E}$"),
    ]:
        pen.box(ax, (x - 0.27, 0.7), (x + 0.27, 0.9), "white")
        pen.label(ax, (x, 0.38), resistance)
