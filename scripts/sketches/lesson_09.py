"""Sketches for lesson 09: heat in two and three dimensions."""

from matplotlib.axes import Axes

from . import pen


@pen.sketch(7.2, 3.0)
def plate(ax: Axes) -> None:
    for left, title in [(1.2, "One metal"), (4.5, "With two inclusions")]:
        right = left + 2
        pen.label(ax, (left + 1, 2.8), title)
        pen.box(ax, (left, 0.5), (right, 2.5), edgecolor=pen.COLD, linewidth=2)
        pen.held(ax, (left, 0.8), (left, 2.2))
        pen.label(ax, (right + 0.28, 1.5), "rim\n0 °C")
        pen.dimension(ax, (left, 0.33), (right, 0.33), "20 cm")
    pen.dimension(ax, (1.0, 0.8), (1.0, 2.2), "window\n14 cm\n10 °C", shift=(-0.42, 0))
    for y in (1.1, 1.5, 1.9):
        pen.arrow(ax, (1.27, y), (1.75, y))
    pen.label(ax, (2.45, 1.5), "0 °C at first")
    for bottom, fill, name in [(0.9, pen.FOCUS, "better"), (1.7, "white", "worse")]:
        pen.box(ax, (4.7, bottom), (5.1, bottom + 0.4), fill)
        pen.label(ax, (5.17, bottom + 0.2), f"{name}\nconductor", ha="left")


@pen.sketch(5.0, 2.5)
def stencil(ax: Axes) -> None:
    pen.line(ax, (1.1, 1.25), (3.9, 1.25), color=pen.FAINT)
    pen.line(ax, (2.5, 0.3), (2.5, 2.2), color=pen.FAINT)
    pen.node(ax, (2.5, 1.25), colour=pen.HOT)
    pen.label(ax, (2.58, 1.45), r"$1 - 2\lambda_x - 2\lambda_y$", ha="left")
    pen.label(ax, (2.42, 1.05), "$(i, j)$", ha="right")
    for x, name in [(1.1, "$(i - 1, j)$"), (3.9, "$(i + 1, j)$")]:
        pen.node(ax, (x, 1.25))
        pen.label(ax, (x + 0.08, 1.45), r"$\lambda_x$")
        pen.label(ax, (x, 1.05), name)
    for y, name in [(0.3, "$(i, j - 1)$"), (2.2, "$(i, j + 1)$")]:
        pen.node(ax, (2.5, y))
        pen.label(ax, (2.62, y), r"$\lambda_y$", ha="left")
        pen.label(ax, (2.38, y), name, ha="right")


def _grid(ax: Axes, left: float, bottom: float, gap: float) -> None:
    """Four intervals a side, with a held rim."""
    for i in range(5):
        x, y = left + gap * i, bottom + gap * i
        pen.line(ax, (x, bottom), (x, bottom + 4 * gap), color="#CCCCCC", zorder=1)
        pen.line(ax, (left, y), (left + 4 * gap, y), color="#CCCCCC", zorder=1)
        for j in range(5):
            rim = i in (0, 4) or j in (0, 4)
            pen.node(ax, (x, bottom + gap * j), known=rim, colour=pen.FAINT if rim else pen.INK)


@pen.sketch(5.8, 3.0)
def numbering(ax: Axes) -> None:
    _grid(ax, 0.9, 0.5, 0.58)
    for i in range(5):
        pen.label(ax, (0.9 + 0.58 * i, 0.22), f"$i$ = {i}")
        pen.label(ax, (0.5, 0.5 + 0.58 * i), f"$j$ = {i}")
    for r in range(9):
        at = (1.61 + 0.58 * (r % 3), 1.23 + 0.58 * (r // 3))
        pen.label(ax, at, str(r), weight="bold", color=pen.HOT)
    pen.node(ax, (3.7, 1.95))
    pen.label(ax, (3.85, 1.95), "unknown, with its\nposition in the list", ha="left")
    pen.node(ax, (3.7, 1.35), known=True, colour=pen.FAINT)
    pen.label(ax, (3.85, 1.35), "known, on the rim", ha="left")


@pen.sketch(7.0, 3.0)
def sweeps(ax: Axes) -> None:
    _grid(ax, 0.6, 0.45, 0.5)
    _grid(ax, 4.4, 0.45, 0.5)
    for line in (1, 2, 3):
        x, y = 4.4 + 0.5 * line, 0.45 + 0.5 * line
        pen.box(ax, (0.92, y - 0.13), (2.28, y + 0.13), pen.FOCUS, zorder=2)
        pen.box(ax, (x - 0.13, 0.77), (x + 0.13, 2.13), pen.FOCUS, zorder=2)
        pen.label(ax, (0.29, y), f"$j$ = {line}")
        pen.label(ax, (x, 0.2), f"$i$ = {line}")
    pen.label(ax, (1.6, 2.75), r"$T^n \rightarrow T^*$: implicit along $x$")
    pen.label(ax, (5.4, 2.75), r"$T^* \rightarrow T^{n+1}$: implicit along $y$")
    pen.arrow(ax, (3.05, 1.45), (3.95, 1.45), pen.INK, 1)
    pen.label(ax, (3.5, 1.65), "then")
