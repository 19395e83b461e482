"""Sketches for lesson 17: verification."""

from matplotlib.axes import Axes

from . import pen


@pen.sketch(6.6, 3.1)
def roller(ax: Axes) -> None:
    pen.box(ax, (0.2, 0.1), (6.4, 3.0), pen.FLUID, linewidth=0, zorder=0)
    pen.box(ax, (2.1, 0.65), (4.5, 2.45))
    pen.box(ax, (3.3, 1.55), (4.5, 2.45), pen.FOCUS)
    pen.line(ax, (3.3, 0.55), (3.3, 2.6), linestyle="-.", color=pen.FAINT)
    pen.arrow(ax, (3.3, 1.55), (3.3, 2.85), pen.INK, 1)
    pen.arrow(ax, (3.3, 1.55), (4.95, 1.55), pen.INK, 1)
    pen.label(ax, (3.15, 2.8), "$z$")
    pen.label(ax, (5.05, 1.55), "$r$")
    pen.node(ax, (3.3, 1.55))
    pen.label(ax, (3.2, 1.55), "core: $T$ = ?", ha="right")
    pen.label(ax, (3.9, 2.0), "the part\nthat we solve")
    pen.label(ax, (2.7, 1.0), "steel,\nfrom 850 °C")
    pen.arrow(ax, (4.5, 2.0), (4.95, 2.0))
    pen.arrow(ax, (3.9, 2.45), (3.9, 2.85))
    pen.label(ax, (5.45, 0.95), "oil at 40 °C\n$h$ = 1500 W/(m² K)")
    pen.dimension(ax, (2.1, 0.47), (4.5, 0.47), "diameter 8 cm")
    pen.dimension(ax, (1.9, 0.65), (1.9, 2.45), "6 cm", (-0.3, 0))


@pen.sketch(6.6, 2.1)
def slab(ax: Axes) -> None:
    pen.box(ax, (5.2, 0.55), (6.4, 1.65), pen.FLUID, linewidth=0, zorder=0)
    pen.box(ax, (1.0, 0.55), (5.2, 1.65))
    pen.box(ax, (2.75, 0.55), (3.45, 1.65), pen.FOCUS)
    pen.box(ax, (4.85, 0.55), (5.2, 1.65), pen.FOCUS)
    pen.held(ax, (1.0, 0.55), (1.0, 1.65))
    for i in range(7):
        pen.node(ax, (1.0 + 0.7 * i, 1.0), known=i == 0)
    for x, name in [(1.0, "0"), (3.1, "$i$"), (5.2, "$N$")]:
        pen.label(ax, (x, 1.83), f"node {name}")
    pen.label(ax, (0.55, 1.0), r"$T_\mathrm{left}$")
    pen.label(ax, (1.9, 1.37), "$k(x)$,  $S(x)$")
    pen.label(ax, (5.8, 1.1), "fluid\n$h$,  " + r"$T_\infty$")
    pen.dimension(ax, (1.0, 0.37), (5.2, 0.37), "$L$")


def _quarter(ax: Axes, left: float, lines: list[float], name: str) -> None:
    """The L, with grid lines at these positions from -1 to 1. Its inner corner is at (0, 0)."""

    def at(x: float, y: float) -> pen.Point:
        return left + 1.1 * (x + 1), 0.6 + 1.1 * (y + 1)

    pen.box(ax, at(-1, -1), at(1, 1), linewidth=0)
    pen.box(ax, at(0, 0), at(1, 1), pen.FOCUS, linewidth=0)
    for position in lines[1:-1]:
        end = 1 if position < 0 else 0
        pen.line(ax, at(position, -1), at(position, end), color=pen.FAINT, linewidth=0.6)
        pen.line(ax, at(-1, position), at(end, position), color=pen.FAINT, linewidth=0.6)
    for start, stop in [((1, -1), (1, 0)), ((-1, 1), (0, 1))]:
        pen.line(ax, at(*start), at(*stop), linewidth=2, linestyle="--")
    for stop in [(1, -1), (-1, 1)]:
        pen.held(ax, at(-1, -1), at(*stop), pen.COLD)
    for stop in [(1, 0), (0, 1)]:
        pen.held(ax, at(0, 0), at(*stop))
    pen.label(ax, at(0.55, 0.55), "flue\n100 °C")
    pen.label(ax, at(-1.3, -0.5), "0 °C")
    pen.label(ax, at(-0.5, -1.17), "0 °C")
    pen.label(ax, at(-0.5, 1.14), "symmetry")
    pen.label(ax, at(1.14, -0.5), "symmetry", rotation=90)
    pen.dimension(ax, at(0, -1.12), at(1, -1.12), "0.2 m")
    pen.dimension(ax, at(-1.12, 0), at(-1.12, 1), "0.2 m", (-0.3, 0))
    pen.label(ax, at(0, 1.42), name)


@pen.sketch(7.0, 3.5)
def chimney(ax: Axes) -> None:
    evenly = [i / 4 - 1 for i in range(9)]
    _quarter(ax, 0.8, evenly, "even, $N$ = 8")
    _quarter(ax, 4.3, [u * abs(u) for u in evenly], "graded, $N$ = 8")
