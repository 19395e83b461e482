"""Sketches for lesson 03: separation of variables."""

import numpy as np
from matplotlib.axes import Axes

from . import pen


@pen.sketch(6.6, 2.7)
def quench(ax: Axes) -> None:
    pen.box(ax, (0.9, 0.55), (5.7, 2.55), pen.FLUID, linewidth=0)
    pen.box(ax, (2.3, 0.55), (4.3, 2.55), pen.FOCUS, linewidth=0)
    for face, outwards in [(2.3, -1), (4.3, 1)]:
        pen.held(ax, (face, 0.55), (face, 2.55), pen.COLD)
        pen.label(ax, (face + 0.8 * outwards, 1.55), "spray\n20 °C")
        for y in (0.85, 2.25):
            pen.arrow(ax, (face - 0.25 * outwards, y), (face + 0.6 * outwards, y))
    pen.label(ax, (3.3, 2.1), "steel, at first\n820 °C")
    pen.node(ax, (3.3, 1.5))
    pen.label(ax, (3.3, 1.15), "core at 100 °C:\nwhen?")
    pen.dimension(ax, (2.3, 0.38), (4.3, 0.38), "$L$ = 4 cm")


@pen.sketch(7.5, 2.8)
def three_problems(ax: Axes) -> None:
    problems = [
        ("Rod (parabolic)", "$T_t = T_{xx}$", "$t$", "$T = 0$", "$T = 1$"),
        ("Rectangle (elliptic)", "$T_{xx} + T_{yy} = 0$", "$y$", "$T = 0$", "$T = 0$"),
        ("String (hyperbolic)", "$u_{tt} = c^2 u_{xx}$", "$t$", "$u = 0$", "$u$ and $u_t$ given"),
    ]
    for place, (title, equation, upward, sides, bottom) in enumerate(problems):
        left = 0.5 + 2.5 * place
        right, middle = left + 1.5, left + 0.75
        pen.label(ax, (middle, 2.6), title)
        pen.box(ax, (left, 0.5), (right, 2.0), linewidth=0)
        pen.line(ax, (left, 2.0), (left, 0.5), (right, 0.5), (right, 2.0), linewidth=2.5)
        pen.label(ax, (middle, 1.45), equation)
        pen.label(ax, (middle, 0.28), bottom)
        for x in (left - 0.17, right + 0.19):
            pen.label(ax, (x, 1.25), sides, rotation=90)
        corner = (left + 0.15, 0.65)
        pen.arrow(ax, corner, (left + 0.5, 0.65), pen.INK, 0.8)
        pen.arrow(ax, corner, (left + 0.15, 1.0), pen.INK, 0.8)
        pen.label(ax, (left + 0.59, 0.66), "$x$")
        pen.label(ax, (left + 0.28, 1.0), upward)
        if upward == "$y$":
            pen.held(ax, (left, 2.0), (right, 2.0))
            pen.label(ax, (middle, 2.18), "$T = T_0$")
        else:
            pen.label(ax, (middle, 2.18), "no data: the future", style="italic")


@pen.sketch(7.2, 1.9)
def modes(ax: Axes) -> None:
    x = np.linspace(0, 1, 200)
    for m in (1, 2, 3):
        left = 0.3 + 2.4 * (m - 1)
        pen.line(ax, (left, 0.95), (left + 1.8, 0.95), color=pen.FAINT)
        ax.plot(left + 1.8 * x, 0.95 + 0.5 * np.sin(m * np.pi * x), color=pen.HOT, linewidth=2)
        for wall, name in [(left, "0"), (left + 1.8, "1")]:
            pen.held(ax, (wall, 0.4), (wall, 1.5), pen.COLD)
            pen.label(ax, (wall, 0.22), f"$x = {name}$")
        pen.label(ax, (left + 0.9, 1.7), f"$m = {m}$")


@pen.sketch(7.2, 2.5)
def half_plate(ax: Axes) -> None:
    x = np.linspace(0, 1, 100)
    pen.label(ax, (1.8, 2.3), "This lesson: the whole plate")
    pen.box(ax, (0.6, 0.55), (3.0, 2.05), linewidth=0)
    ax.plot(0.6 + 2.4 * x, 0.55 + 1.25 * np.sin(np.pi * x), color=pen.HOT, linewidth=2)
    pen.line(ax, (1.8, 0.55), (1.8, 2.05), color=pen.FAINT, linestyle="-.")
    pen.dimension(ax, (0.6, 0.38), (3.0, 0.38), "$L$")
    pen.label(ax, (5.4, 2.3), "Heisler's charts: half of it")
    pen.box(ax, (5.2, 0.55), (6.4, 2.05), linewidth=0)
    pen.insulation(ax, (5.05, 0.55), (5.2, 2.05))
    ax.plot(5.2 + 1.2 * x, 0.55 + 1.25 * np.cos(np.pi * x / 2), color=pen.HOT, linewidth=2)
    pen.label(ax, (4.35, 1.3), "no heat crosses\nthe mid-plane")
    pen.dimension(ax, (5.2, 0.38), (6.4, 0.38), "$L/2$")
    for face in (0.6, 3.0, 6.4):
        pen.held(ax, (face, 0.55), (face, 2.05), pen.COLD)
