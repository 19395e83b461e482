"""Sketches for lesson 05: von Neumann stability."""

from matplotlib.axes import Axes

from . import pen


@pen.sketch(6.6, 2.6)
def bar(ax: Axes) -> None:
    pen.box(ax, (1.1, 0.55), (5.5, 0.95))
    pen.insulation(ax, (1.1, 0.95), (5.5, 1.05))
    pen.insulation(ax, (1.1, 0.45), (5.5, 0.55))
    for x, beside in [(1.1, 0.7), (5.5, 5.9)]:
        pen.held(ax, (x, 0.45), (x, 1.05), pen.COLD)
        pen.label(ax, (beside, 0.75), "0 °C")
    pen.label(ax, (3.3, 0.75), r"steel, $\alpha = 1.2 \times 10^{-5}$ m²/s")
    pen.line(ax, (1.1, 1.2), (5.5, 1.2), color=pen.FAINT, linestyle=":")
    pen.line(ax, (1.1, 1.2), (3.3, 2.25), (5.5, 1.2), color=pen.HOT, linewidth=2)
    pen.label(ax, (3.3, 2.42), "100 °C")
    pen.label(ax, (3.3, 1.5), "temperature at $t = 0$")
    pen.dimension(ax, (1.1, 0.3), (5.5, 0.3), "$L$ = 10 cm")


@pen.sketch(6.6, 2.9)
def grid(ax: Axes) -> None:
    columns = [1.3 + 0.7 * i for i in range(7)]
    rows = [0.55 + 0.7 * n for n in range(4)]
    for x, name in zip(columns, ["0", r"\dots", "i-1", "i", "i+1", r"\dots", "N"]):
        pen.line(ax, (x, rows[0]), (x, rows[-1]), color=pen.FAINT, linewidth=0.5)
        pen.label(ax, (x, 0.28), f"${name}$")
    for y, name in zip(rows, ["level 0", "", "level $n$", "level $n+1$"]):
        pen.line(ax, (columns[0], y), (columns[-1], y), color=pen.FAINT, linewidth=0.5)
        pen.label(ax, (1.1, y), name, ha="right")
        for x in columns:
            known = y < rows[-1] or x in (columns[0], columns[-1])
            pen.node(ax, (x, y), known=known, colour=pen.FAINT if known else pen.INK)
    for s in (-1, 0, 1):
        start = (columns[3 + s], rows[2])
        pen.node(ax, start, known=True)
        pen.arrow(ax, start, (columns[3] + 0.07 * s, rows[3] - 0.07))
    for s, weight in [(-1, r"$\lambda$"), (0, r"$1 - 2\lambda$"), (1, r"$\lambda$")]:
        pen.label(ax, (columns[3 + s], rows[2] - 0.22), weight, backgroundcolor="white")
    pen.dimension(ax, (5.75, rows[2]), (5.75, rows[3]), r"$\Delta t$", shift=(0.2, 0))
    pen.dimension(ax, (columns[5], 0.95), (columns[6], 0.95), r"$\Delta x$")


@pen.sketch(7.4, 1.8)
def schemes(ax: Axes) -> None:
    panels = [
        (1.7, "Explicit", (-1, 0, 1), (0,)),
        (4.0, "Implicit", (0,), (-1, 0, 1)),
        (6.3, "Crank–Nicolson", (-1, 0, 1), (-1, 0, 1)),
    ]
    for middle, title, old, new in panels:
        pen.label(ax, (middle, 1.6), title)
        pen.line(ax, (middle, 0.5), (middle, 1.2))
        for y, offsets in [(0.5, old), (1.2, new)]:
            points = [(middle + 0.7 * s, y) for s in offsets]
            pen.line(ax, *points)
            for point in points:
                pen.node(ax, point, known=y < 1, colour=pen.INK if y < 1 else pen.HOT)
        for s, name in [(-1, "i-1"), (0, "i"), (1, "i+1")]:
            pen.label(ax, (middle + 0.7 * s, 0.22), f"${name}$")
    pen.label(ax, (0.4, 0.5), "$n$")
    pen.label(ax, (0.4, 1.2), "$n+1$")
