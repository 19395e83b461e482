"""Sketches for lesson 01: the heat equation."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Arc, Circle, Wedge

from . import pen


@pen.sketch(6.6, 2.3)
def rods(ax: Axes) -> None:
    pen.box(ax, (0.2, 0.3), (1.5, 2.15), pen.FLUID, linewidth=0)
    pen.label(ax, (0.82, 1.22), "boiling\nwater\n100 °C")
    for y, name, fill in [(1.5, "copper", pen.FOCUS), (0.65, "wood", pen.SOLID)]:
        pen.box(ax, (1.5, y), (5.3, y + 0.4), fill)
        pen.held(ax, (1.5, y), (1.5, y + 0.4))
        pen.arrow(ax, (1.6, y + 0.2), (2.2, y + 0.2))
        pen.label(ax, (3.5, y + 0.2), f"{name}, at 20 °C to begin with")
        pen.label(ax, (5.42, y + 0.2), "how hot,\nand when?", ha="left")
    pen.dimension(ax, (1.5, 0.42), (5.3, 0.42), "10 cm")


@pen.sketch(6.6, 2.9)
def wall(ax: Axes) -> None:
    pen.box(ax, (3.2, 0.45), (6.4, 2.8), pen.FLUID, linewidth=0)
    pen.box(ax, (1.2, 0.45), (3.2, 2.8))
    air = np.linspace(3.2, 6.2, 60)
    pen.line(ax, (1.2, 2.6), *zip(air, 0.7 + 0.42 * np.exp(-5 * (air - 3.2))), linewidth=1.6)
    pen.node(ax, (1.2, 2.6))
    pen.node(ax, (3.2, 1.12))
    pen.label(ax, (0.62, 2.5), "inner face\n18 °C")
    pen.label(ax, (3.32, 1.17), "$T_s$ = 4 °C", ha="left")
    pen.label(ax, (5.45, 0.88), r"air, $T_\infty$ = 0 °C")
    pen.label(ax, (2.3, 2.1), "$T(x)$")
    pen.label(ax, (2.8, 2.6), "brick")
    for x, y, name in [
        (1.4, 0.75, "conduction"),
        (3.3, 1.65, "convection"),
        (3.3, 2.3, "radiation"),
    ]:
        pen.arrow(ax, (x, y), (x + 1.3, y))
        pen.label(ax, (x + 0.6, y + 0.18), name)
    pen.label(ax, (4.7, 1.65), "to the moving air", ha="left")
    pen.label(ax, (4.7, 2.3), "to the surroundings", ha="left")
    pen.dimension(ax, (1.2, 0.3), (3.2, 0.3), "$L$ = 20 cm")


@pen.sketch(6.6, 2.2)
def thin_slice(ax: Axes) -> None:
    pen.box(ax, (0.3, 0.55), (6.3, 1.85))
    pen.box(ax, (2.3, 0.55), (4.3, 1.85), pen.FOCUS)
    pen.insulation(ax, (0.3, 1.85), (6.3, 1.97))
    pen.insulation(ax, (0.3, 0.43), (6.3, 0.55))
    pen.arrow(ax, (1.2, 1.1), (2.3, 1.1))
    pen.arrow(ax, (4.3, 1.1), (5.4, 1.1))
    pen.label(ax, (1.6, 1.35), "in: $Q(x)$")
    pen.label(ax, (5.15, 1.35), r"out: $Q(x + \Delta x)$")
    pen.label(ax, (3.3, 1.5), r"released: $S\,A\,\Delta x$")
    pen.label(ax, (3.3, 0.95), r"stored: $\rho c\,A\,\Delta x\,\dfrac{\partial T}{\partial t}$")
    pen.label(ax, (2.3, 0.25), "$x$")
    pen.label(ax, (4.3, 0.25), r"$x + \Delta x$")


@pen.sketch(6.6, 2.5)
def shell(ax: Axes) -> None:
    centre = (1.7, 1.25)
    ax.add_patch(Circle(centre, 1.17, facecolor=pen.SOLID, edgecolor=pen.INK))
    ax.add_patch(Circle(centre, 0.8, facecolor=pen.FOCUS, edgecolor=pen.INK))
    ax.add_patch(Circle(centre, 0.6, facecolor=pen.SOLID, edgecolor=pen.INK))
    for degrees in range(45, 360, 90):
        pen.arrow(ax, pen.polar(centre, 0.4, degrees), pen.polar(centre, 1.07, degrees))
    pen.node(ax, centre)
    pen.arrow(ax, centre, pen.polar(centre, 0.6, 180), pen.INK, 0.8)
    pen.label(ax, (1.42, 1.36), "$r$")
    pen.arrow(ax, (3.3, 1.7), pen.polar(centre, 0.7, 5), pen.INK, 0.8)
    pen.label(ax, (3.4, 1.75), r"the shell from $r$ to $r + \Delta r$", ha="left")
    pen.label(ax, (3.4, 1.2), r"cylinder: $A = 2\pi r$ per metre", ha="left")
    pen.label(ax, (3.4, 0.85), r"sphere: $A = 4\pi r^2$", ha="left")


@pen.sketch(6.0, 2.9)
def processes(ax: Axes) -> None:
    pen.arrow(ax, (0.6, 0.35), (5.6, 0.35), pen.INK, 1)
    pen.arrow(ax, (0.6, 0.35), (0.6, 2.8), pen.INK, 1)
    pen.label(ax, (5.1, 0.17), "volume $V$")
    pen.label(ax, (0.4, 2.2), "pressure $P$", rotation=90)
    volume = np.linspace(1, 2.4, 40)  # in units of the first state's, as is the pressure
    for exponent, name, dashes in [
        (0, "isobaric", "-"),
        (1, "isothermal", "--"),
        (1.4, "adiabatic", "-."),
    ]:
        points = list(zip(0.6 + 1.5 * volume, 0.35 + 2.1 * volume**-exponent))
        pen.line(ax, *points, color=pen.COLD, linewidth=1.8, linestyle=dashes)
        pen.label(ax, (points[-1][0] + 0.1, points[-1][1]), name, ha="left")
    pen.line(ax, (2.1, 2.45), (2.1, 0.9), color=pen.COLD, linewidth=1.8, linestyle=":")
    pen.label(ax, (2.1, 0.73), "isochoric")
    pen.node(ax, (2.1, 2.45))
    pen.label(ax, (1.7, 2.55), "state 1")


@pen.sketch(5.4, 2.5)
def curved_box(ax: Axes) -> None:
    centre = (0.7, 0.3)
    ax.add_patch(Wedge(centre, 3.4, 14, 34, width=0.9, facecolor=pen.FOCUS, edgecolor=pen.INK))
    pen.line(ax, centre, (4.6, 0.3), color=pen.FAINT)
    for degrees in (14, 34):
        pen.line(ax, centre, pen.polar(centre, 2.5, degrees), color=pen.FAINT, linestyle="--")
    ax.add_patch(Arc(centre, 3.2, 3.2, theta1=0, theta2=14, color=pen.INK))
    ax.add_patch(Arc(centre, 2.0, 2.0, theta1=14, theta2=34, color=pen.INK))
    pen.node(ax, centre)
    pen.label(ax, (0.38, 0.3), "axis")
    pen.label(ax, pen.polar(centre, 1.75, 6.5), r"$\psi$")
    pen.label(ax, pen.polar(centre, 1.2, 24), r"$\mathrm{d}\psi$")
    pen.label(ax, pen.polar(centre, 1.4, 41), "$r$")
    pen.label(ax, pen.polar(centre, 2.95, 37.5), r"$\mathrm{d}r$")
    pen.label(ax, pen.polar(centre, 2.23, 24), r"$r\,\mathrm{d}\psi$")
    pen.label(ax, pen.polar(centre, 3.5, 24), r"$(r + \mathrm{d}r)\,\mathrm{d}\psi$", ha="left")
