"""Sketches for lesson 00: start here."""

from matplotlib.axes import Axes

from . import pen


@pen.sketch(6.6, 1.9)
def bar(ax: Axes) -> None:
    for x in (0.4, 5.2):
        pen.box(ax, (x, 0.45), (x + 1.0, 1.65), pen.FLUID)
        pen.label(ax, (x + 0.5, 1.05), "ice\n0 °C")
    pen.box(ax, (1.4, 0.8), (5.2, 1.3), pen.FOCUS)
    pen.arrow(ax, (2.4, 1.05), (1.5, 1.05))
    pen.arrow(ax, (4.2, 1.05), (5.1, 1.05))
    pen.node(ax, (3.2, 1.05))
    pen.label(ax, (3.32, 1.05), "$T$ = ?", ha="left")
    pen.label(ax, (3.3, 1.5), "copper, at 100 °C to begin with")
    pen.dimension(ax, (1.4, 0.6), (5.2, 0.6), "10 cm")


@pen.sketch(6.6, 2.1)
def step(ax: Axes) -> None:
    for y, name in [(0.6, "now, $n$"), (1.7, "next, $n + 1$")]:
        pen.line(ax, (1.4, y), (6.0, y), color=pen.FAINT)
        pen.label(ax, (1.25, y), name, ha="right")
    neighbours = [
        (2.2, "i - 1", r"\lambda"),
        (3.6, "i", r"1 - 2\lambda"),
        (5.0, "i + 1", r"\lambda"),
    ]
    for x, name, weight in neighbours:
        pen.node(ax, (x, 0.6), known=True)
        pen.label(ax, (x, 0.35), f"${name}$")
        pen.arrow(ax, (x, 0.6), (3.6 + 0.08 * (x - 3.6), 1.61), width=1.5)
        paper = {"facecolor": "white", "edgecolor": "none"}
        pen.label(ax, (3.6 + 0.6 * (x - 3.6), 1.04), f"${weight}$", bbox=paper)
    pen.node(ax, (3.6, 1.7))
    pen.dimension(ax, (5.7, 0.6), (5.7, 1.7), r"$\Delta t$", (0.2, 0))
    pen.dimension(ax, (3.6, 1.85), (5.0, 1.85), r"$\Delta x$", (0, 0.13))


@pen.sketch(7.6, 2.4)
def stages(ax: Axes) -> None:
    names = ["The real\nbody", "A differential\nequation", "Algebraic\nequations", "A\nprogram"]
    lefts = [0.05, 1.6, 3.15, 4.7, 6.25]
    for x, name in zip(lefts, [*names, "Numbers\nand plots"]):
        pen.box(ax, (x, 1.25), (x + 1.25, 1.95), pen.FOCUS if x == lefts[0] else pen.SOLID)
        pen.label(ax, (x + 0.625, 1.6), name)
    for x, verb in zip(lefts, ["model", "discretise", "write", "run"]):
        pen.arrow(ax, (x + 1.25, 1.6), (x + 1.55, 1.6), pen.INK, 1.2)
        pen.label(ax, (x + 1.4, 2.15), verb, style="italic")
    checks = [
        (2.22, 6.7, 0.85, "verify: have we solved the equation correctly?", pen.COLD),
        (0.67, 7.05, 0.35, "validate: is it the right equation?", pen.HOT),
    ]
    for end, start, y, question, colour in checks:
        pen.line(ax, (start, 1.25), (start, y), (end, y), color=colour, linewidth=1.5)
        pen.arrow(ax, (end, y), (end, 1.25), colour, 1.5)
        pen.label(ax, (4.45, y + 0.14), question)
