"""Sketches for lesson 14: finite volumes in two and three dimensions."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Circle, Polygon

from . import pen


def _polygon(ax: Axes, corners: list[pen.Point], fill: str) -> None:
    ax.add_patch(Polygon(corners, facecolor=fill, edgecolor=pen.INK, linewidth=1))


def _oblique(x: float, y: float, z: float) -> pen.Point:
    """Where a point of the block, in centimetres, falls on the page."""
    return 1.3 + 0.75 * x + 0.36 * y, 1.0 + 0.75 * z + 0.27 * y


def _cuboid(ax: Axes, low: float, high: float, base: float, top: float, fill: str) -> None:
    """The three visible faces of a box on a square base."""
    front = [(low, low, base), (high, low, base), (high, low, top), (low, low, top)]
    side = [(high, low, base), (high, high, base), (high, high, top), (high, low, top)]
    upper = [(low, low, top), (high, low, top), (high, high, top), (low, high, top)]
    for face in (front, side, upper):
        _polygon(ax, [_oblique(*corner) for corner in face], fill)


@pen.sketch(7.0, 3.3)
def chip(ax: Axes) -> None:
    water = [(1.3, 1.0), (1.3, 0.45), (4.3, 0.45), (5.74, 1.53), (5.74, 2.08)]
    ax.add_patch(Polygon(water, facecolor=pen.FLUID, linewidth=0))
    _cuboid(ax, 0, 4, 0, 1, pen.SOLID)
    _cuboid(ax, 1.5, 2.5, 1, 1.1, pen.FOCUS)
    pen.label(ax, (1.45, 2.95), "chip, 1 cm square\n50 W, $T$ = ?")
    pen.arrow(ax, (2.2, 2.85), (3.4, 2.38), pen.INK, 0.8)
    pen.label(ax, (2.8, 1.37), "aluminium, $k$ = 200 W/(m K)")
    pen.label(ax, (2.8, 0.72), "water, 25 °C, $h$ = 5000 W/(m² K)")
    pen.arrow(ax, (0.55, 0.72), (1.25, 0.72), pen.COLD)
    pen.label(ax, (6.38, 2.45), "other faces\ninsulated")
    pen.dimension(ax, (1.12, 1.0), (1.12, 1.75), "1 cm", (-0.3, 0))
    pen.dimension(ax, (1.3, 0.3), (4.3, 0.3), "4 cm")
    pen.dimension(ax, (4.5, 0.4), (5.94, 1.48), "4 cm", (0.25, -0.13))


@pen.sketch(6.6, 3.4)
def cell(ax: Axes) -> None:
    places = {"P": (0, 0), "W": (-1, 0), "E": (1, 0), "S": (0, -1), "N": (0, 1)}
    for name, (i, j) in places.items():
        x, y = 3.2 + 1.5 * i, 1.85 + 0.96 * j
        fill = pen.FOCUS if name == "P" else pen.SOLID
        pen.box(ax, (x - 0.75, y - 0.48), (x + 0.75, y + 0.48), fill)
        pen.node(ax, (x, y))
        pen.label(ax, (x + 0.17, y + 0.15), name, size="large")
        if name != "P":
            pen.arrow(ax, (3.2 + 1.05 * i, 1.85 + 0.72 * j), (3.2 + 0.45 * i, 1.85 + 0.24 * j))
    for at, name in [
        ((2.2, 1.63), "w"),
        ((4.2, 1.63), "e"),
        ((2.98, 1.2), "s"),
        ((2.98, 2.5), "n"),
    ]:
        pen.label(ax, at, f"$Q_{name}$")
    pen.dimension(ax, (2.45, 0.28), (3.95, 0.28), r"$\Delta x$")
    pen.dimension(ax, (5.6, 1.37), (5.6, 2.33), r"$\Delta y$", (0.22, 0))
    pen.label(ax, (1.35, 2.9), "north face:\n" r"area $d\,\Delta x$")
    pen.arrow(ax, (1.85, 2.8), (2.7, 2.35), pen.INK, 0.8)
    pen.label(ax, (5.1, 0.75), "east face:\n" r"area $d\,\Delta y$")
    pen.arrow(ax, (4.6, 0.85), (3.97, 1.5), pen.INK, 0.8)


@pen.sketch(6.0, 3.7)
def plate(ax: Axes) -> None:
    for P in range(12):
        x, y = 2.0 + 0.7 * (P % 3), 0.5 + 0.7 * (P // 3)
        pen.box(ax, (x, y), (x + 0.7, y + 0.7))
        pen.label(ax, (x + 0.35, y + 0.35), str(P + 1), size="large")
    for j in range(4):
        pen.arrow(ax, (1.45, 0.85 + 0.7 * j), (1.98, 0.85 + 0.7 * j))
    pen.held(ax, (2.0, 3.3), (4.1, 3.3), pen.COLD)
    pen.insulation(ax, (4.1, 0.38), (4.22, 3.3))
    pen.insulation(ax, (2.0, 0.38), (4.1, 0.5))
    pen.label(ax, (0.9, 1.9), "west:\n500 kW/m²")
    pen.label(ax, (3.05, 3.5), "north: 100 °C")
    pen.label(ax, (4.75, 1.9), "east:\ninsulated")
    pen.label(ax, (3.05, 0.2), "south: insulated")
    pen.dimension(ax, (4.4, 2.6), (4.4, 3.3), "10 cm", (0.35, 0))


@pen.sketch(7.0, 1.9)
def mirror(ax: Axes) -> None:
    cases = [(0.3, 2.0, "$T_E = T_P$"), (3.9, 1.5, "$T_E = T_W$")]
    for start, plane, result in cases:
        for place, name in enumerate("WPE"):
            x = start + 0.9 * place
            fill = {"W": pen.SOLID, "P": pen.FOCUS, "E": "white"}[name]
            pen.box(ax, (x, 0.5), (x + 0.9, 1.35), fill)
            pen.node(ax, (x + 0.45, 0.85))
            pen.label(ax, (x + 0.6, 1.07), name, size="large")
        x = start + 0.9 * plane
        pen.line(ax, (x, 0.35), (x, 1.55), color=pen.COLD, linewidth=2, linestyle="-.")
        pen.label(ax, (x, 1.7), "plane of symmetry")
        pen.label(ax, (x, 0.18), result)


@pen.sketch(7.6, 3.0)
def rings(ax: Axes) -> None:
    x, y = 1.5, 1.5
    for radius, fill in [(1.4, pen.SOLID), (1.08, pen.FOCUS), (0.76, pen.SOLID), (0.44, "white")]:
        ax.add_patch(Circle((x, y), radius, facecolor=fill, edgecolor=pen.INK))
    for radius, name in [(0.6, "W"), (0.92, "P"), (1.24, "E")]:
        pen.node(ax, (x + radius, y - 0.1))
        pen.label(ax, (x + radius, y + 0.1), name, size="large")
    for radius, angle, name in [(0.76, 1.9, "$r_w$"), (1.08, 3.7, "$r_e$")]:
        pen.arrow(ax, (x, y), (x + radius * np.cos(angle), y + radius * np.sin(angle)), pen.INK, 1)
        pen.label(ax, (x + 0.27 * np.cos(angle + 0.55), y + 0.27 * np.sin(angle + 0.55)), name)
    pen.arrow(ax, (x, y - 0.55), (x, y - 0.88))
    pen.arrow(ax, (x, y - 0.95), (x, y - 1.3))

    radii = [50, 55, 65, 75, 85, 95]
    faces = [3.85 + 0.066 * (r - 50) for r in radii]
    pen.box(ax, (faces[-1], 0.95), (7.55, 2.05), pen.FLUID, linewidth=0)
    for P in range(5):
        pen.box(ax, (faces[P], 0.95), (faces[P + 1], 2.05), pen.SOLID if P else "#BBBBBB")
        centre = (faces[P] + faces[P + 1]) / 2
        pen.node(ax, (centre, 1.4))
        pen.label(ax, (centre, 1.65), f"$T_{P + 1}$")
    for face, r in zip(faces, radii):
        pen.label(ax, (face, 0.78), str(r))
    pen.held(ax, (faces[0], 0.95), (faces[0], 2.05))
    pen.label(ax, (3.47, 1.5), "bore\n180 °C")
    pen.label(ax, (7.2, 1.5), "air\n20 °C")
    pen.label(ax, (4.02, 2.22), "steel")
    pen.label(ax, (5.5, 2.22), "wool")
    pen.label(ax, (5.35, 0.5), "radius of each face (mm)")


@pen.sketch(6.0, 2.8)
def grids(ax: Axes) -> None:
    for start, title in [(0.8, "Finite differences"), (3.7, "Finite volumes")]:
        pen.label(ax, (start + 0.75, 2.6), title)
        for i, j in np.ndindex(3, 4):
            x, y = start + 0.5 * i, 0.3 + 0.5 * j
            pen.box(ax, (x, y), (x + 0.5, y + 0.5), edgecolor=pen.FAINT)
        pen.held(ax, (start, 2.3), (start + 1.5, 2.3), pen.COLD)
    for i, j in np.ndindex(4, 5):
        pen.node(ax, (0.8 + 0.5 * i, 0.3 + 0.5 * j), known=j == 4)
    for i, j in np.ndindex(3, 4):
        pen.node(ax, (3.95 + 0.5 * i, 0.55 + 0.5 * j))
    pen.label(ax, (3.0, 2.3), "held edge")


@pen.sketch(6.0, 2.5)
def mesh(ax: Axes) -> None:
    low, high, left, right = (3.0, 0.3), (3.0, 1.9), (1.3, 0.6), (4.8, 2.3)
    _polygon(ax, [left, high, (1.4, 2.2)], pen.SOLID)
    _polygon(ax, [left, low, (1.7, 0.08)], pen.SOLID)
    _polygon(ax, [low, right, (4.9, 0.5)], pen.SOLID)
    _polygon(ax, [low, high, right], pen.SOLID)
    _polygon(ax, [low, high, left], pen.FOCUS)
    own, other = (2.43, 0.93), (3.6, 1.5)
    pen.line(ax, own, other, linestyle="--")
    pen.node(ax, own)
    pen.node(ax, other)
    pen.label(ax, (2.25, 0.85), "P", size="large")
    pen.label(ax, (3.7, 1.72), "nb", size="large")
    pen.arrow(ax, (3.0, 1.21), (3.65, 1.21))
    pen.label(ax, (3.33, 1.04), "normal")
