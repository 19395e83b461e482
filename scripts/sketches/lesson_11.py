"""Sketches for lesson 11: solving the linear system."""

from matplotlib.axes import Axes

from . import pen


@pen.sketch(7.2, 3.1)
def plate(ax: Axes) -> None:
    bottom, side = 0.7, 2.0
    top = bottom + side
    for left, N in [(0.8, 3), (4.4, 16)]:
        right, step = left + side, side / N
        pen.box(ax, (left, bottom), (right, top))
        for i in range(1, N):
            x, y = left + i * step, bottom + i * step
            pen.line(ax, (x, bottom), (x, top), color=pen.FAINT, linewidth=0.5)
            pen.line(ax, (left, y), (right, y), color=pen.FAINT, linewidth=0.5)
            for j in range(1, N):
                y = bottom + j * step
                if N == 3:
                    pen.node(ax, (x, y))
                    pen.label(ax, (x + 0.18, y + 0.17), f"$T_{i + 2 * (j - 1)}$")
                else:
                    ax.plot(x, y, "o", color=pen.INK, markersize=2)
        pen.held(ax, (left, bottom), (left, top))
        pen.held(ax, (right, bottom), (right, top))
        pen.held(ax, (left, top), (right, top))
        pen.held(ax, (left, bottom), (right, bottom), pen.COLD)
        pen.label(ax, (left - 0.38, bottom + side / 2), "75 °C")
        pen.label(ax, (right + 0.38, bottom + side / 2), "50 °C")
        pen.label(ax, (left + side / 2, top + 0.18), "100 °C")
        pen.label(ax, (left + side / 2, bottom - 0.19), "0 °C")
        pen.label(ax, (left + side / 2, 0.18), f"$N$ = {N}: {(N - 1) ** 2} unknowns")


@pen.sketch(6.4, 2.6)
def sweep(ax: Axes) -> None:
    def mark(at: pen.Point, *, new: bool) -> None:
        face = pen.INK if new else "white"
        ax.plot(*at, "o", color=pen.INK, markerfacecolor=face, markersize=8, zorder=5)

    pen.box(ax, (1.95, 1.05), (2.45, 1.55), pen.FOCUS, linewidth=0)
    pen.line(ax, (1.4, 1.3), (3.0, 1.3), linewidth=2)
    pen.line(ax, (2.2, 0.5), (2.2, 2.1), linewidth=2)
    for j in range(3):
        for i in range(5):
            mark((0.6 + 0.8 * i, 0.5 + 0.8 * j), new=(j, i) < (1, 2))
    for at, name in [
        ((1.4, 1.55), "$i - 1, j$"),
        ((3.0, 1.55), "$i + 1, j$"),
        ((2.2, 0.25), "$i, j - 1$"),
        ((2.2, 2.35), "$i, j + 1$"),
    ]:
        pen.label(ax, at, name)
    for start, end in [((0.72, 0.5), (1.28, 0.5)), ((0.72, 1.3), (1.28, 1.3))]:
        pen.arrow(ax, start, end, width=1.5)
    pen.box(ax, (4.35, 1.15), (4.65, 1.45), pen.FOCUS, linewidth=0)
    for y, text in [(1.8, "old: still to come"), (1.3, "node $i, j$: next"), (0.8, "new: visited")]:
        mark((4.5, y), new=y < 1)
        pen.label(ax, (4.75, y), text, ha="left")


@pen.sketch(7.4, 2.4)
def v_cycle(ax: Axes) -> None:
    for y, N in [(1.9, 16), (1.2, 8), (0.5, 4)]:
        pen.label(ax, (0.15, y), f"$N$ = {N}", ha="left")
        pen.line(ax, (0.9, y), (3.3, y))
        for i in range(N + 1):
            pen.node(ax, (0.9 + 2.4 * i / N, y), known=i in (0, N))
    stops = [(4.5, 1.9), (4.95, 1.2), (5.4, 0.5), (5.85, 1.2), (6.3, 1.9)]
    for start, end in zip(stops, stops[1:]):
        dx, dy = 0.12 * (end[0] - start[0]), 0.12 * (end[1] - start[1])
        pen.arrow(ax, (start[0] + dx, start[1] + dy), (end[0] - dx, end[1] - dy), pen.COLD, 1.5)
    for stop in stops:
        pen.node(ax, stop)
    for x, y in stops[:2]:
        pen.label(ax, (x - 0.15, y), "smooth,\ngather", ha="right")
    for x, y in stops[3:]:
        pen.label(ax, (x + 0.15, y), "correct,\nsmooth", ha="left")
    pen.label(ax, (5.4, 0.25), "eliminate")
