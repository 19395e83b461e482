"""The plates of lesson 10, and their drawings. A node is (i, j), counted from (1, 1)."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from .. import Cutout, Dirichlet, Gradient, Insulated, Problem, fdm
from ..system import System
from .drawings import axes, reword

Node = tuple[int, int]


@dataclass(frozen=True)
class Plate:
    """A problem on its grid.

    Its axes are in `unit`, or count the nodes if there is none. `labels` rewords the drawing.
    """

    problem: Problem
    divisions: Any
    stencil: int = 5
    closure: str = "centred"
    unit: str = ""
    labels: Mapping[str, str] = field(default_factory=dict)

    def changed(self, **changes: Any) -> Plate:
        """The same grid and method, on a problem with these changes."""
        return replace(self, problem=self.problem.replace(**changes))

    def system(self, **changes: Any) -> System:
        problem = self.problem.replace(**changes)
        return fdm.assemble(problem, self.divisions, stencil=self.stencil, closure=self.closure)

    def warmed(self, rises: Mapping[Node, float]) -> tuple[Any, Any]:
        """A and b, with the known part of these boundary nodes or ghosts raised by so much."""
        system = self.system()
        dx, dy = np.divide(self.problem.size, self.divisions)
        weights = {(1, 0): 1, (0, 1): (dx / dy) ** 2}
        if self.stencil == 9:  # Its cells are always square here.
            weights = {(1, 0): 4, (0, 1): 4, (1, 1): 1}
        b = np.array(system.b)
        for row, (i, j) in enumerate(system.indices + 1):
            for node, rise in rises.items():
                b[row] -= weights.get((abs(node[0] - i), abs(node[1] - j)), 0) * rise
        return system.A, b

    def linked(self, weight: float, *pairs: tuple[int, int]) -> tuple[Any, Any]:
        """A and b, with this weight both ways between each pair of numbered unknowns."""
        system = self.system()
        A = system.A.copy() if system.exact else system.A.toarray()
        for first, second in pairs:
            A[first - 1, second - 1] = A[second - 1, first - 1] = weight
        return A, system.b

    def draw(self, ax: Any) -> Any:
        slender = self.problem.size[1] / self.problem.size[0]
        size = (7, 1.8 + 4 * slender) if slender < 0.5 else (5.2, min(1.9 + 2.6 * slender, 3.8))
        ax = self.system().draw(axes(ax, size), unit=self.unit)
        for text in ax.texts:
            text.set_text(self.labels.get(text.get_text(), text.get_text()))
        if self.closure == "centred":
            _clear_the_wall_nodes(ax)
        left, right = ax.get_xlim()
        ax.set_xlim(left - 0.06 * (right - left) * min(slender, 1), right)
        if not self.unit:
            for axis, letter in (ax.xaxis, "i"), (ax.yaxis, "j"):
                ticks = axis.get_ticklocs()
                axis.set_ticks(ticks, range(1, len(ticks) + 1))
                axis.set_label_text(letter)
        return ax


def _clear_the_wall_nodes(ax: Any) -> None:
    """Move the label of each side that has unknowns on it away from their circles."""
    for text in ax.texts:
        if text.get_text().startswith(("∂", "insulated")):
            text.set_position(1.4 * np.array(text.get_position()))


def held(**sides: Any) -> dict[str, Any]:
    return {side: Dirichlet(value) for side, value in sides.items()}


# Rectangles with held sides

FOUR_SIDES = held(left=20, right=40, bottom=100, top=10)
FLAT_CELLS = Plate(Problem((8, 5), **FOUR_SIDES), (4, 5))
LETTERS = Plate(Problem((3, 4), **held(left=0, right=0, bottom=0, top=0)), (3, 4))


def _two_halves(x: Any) -> Any:
    """The bottom of the strip. A node on the joint takes the mean."""
    return np.where(np.isclose(x, 0.27), (50 + 20) / 2, np.where(x < 0.27, 50, 20))


STRIP = Plate(
    Problem((0.54, 0.12), **held(left=10, bottom=_two_halves, top=40, right=60)), (9, 2), unit="m"
)
VARYING_STRIP = Plate(
    STRIP.problem.replace(**held(top=lambda x: 1e3 * x**2, right=lambda y: 2e3 * y)),
    (6, 3),
    unit="m",
    labels={"T = f(y)": "T = 2000 y"},
)

# Other outlines

STEP = Plate(
    Problem(
        (5, 3),
        cutouts=[Cutout(x=(3, 5), y=(2, 3), boundary=Dirichlet(80))],
        **held(left=20, right=40, bottom=0, top=60),
    ),
    (5, 3),
)
TEE = Plate(
    Problem(
        (9, 4),
        cutouts=[Cutout(x=x, y=(0, 2), boundary=Dirichlet(50)) for x in [(0, 3), (6, 9)]],
        **held(left=30, right=30, bottom=120, top=10),
    ),
    (6, 4),
    unit="cm",
)


def _ell(step: float, *edges: Any) -> Problem:
    """Four cells by four, less the top right quarter. The edges run anticlockwise."""
    bottom, right, tread, riser, top, left = edges
    half = (2 * step, 4 * step)
    notch = Cutout(x=half, y=half, **held(bottom=tread, left=riser))
    sides = held(left=left, right=right, bottom=bottom, top=top)
    return Problem((4 * step, 4 * step), cutouts=[notch], **sides)


def ell(step: float) -> Problem:
    """The L of 3-46 and 3-39, whose laws take x and y in the unit of its step."""
    return _ell(step, 10, 100, lambda x: 2e4 * x**2, 20, 10, lambda y: 1e4 * y**2)


ELL = Plate(ell(0.02), 4, unit="m", labels={"T = f(x)": "T = 2×10⁴ x²", "T = f(y)": "T = 10⁴ y²"})
ELL_NINE = replace(ELL, stencil=9)
HOT_ELL = replace(
    ELL_NINE,
    problem=_ell(0.03, lambda x: 5e5 * x**2, lambda y: 3e5 * y**2, 60, 30, 10, 100),
    labels={"T = f(x)": "T = 5×10⁵ x²", "T = f(y)": "T = 3×10⁵ y²"},
)

# Sides with a given slope

LID = Plate(Problem((3, 3), top=Insulated(), **held(left=10, right=30, bottom=10)), 3)
THREE_HELD = Problem((0.6, 0.6), left=Gradient(10), **held(bottom=40, right=20, top=100))
MIRROR = Plate(THREE_HELD.replace(left=Insulated()), 3)
CLOSURES = [
    Plate(THREE_HELD, 3, stencil=9, closure=closure, unit="cm")
    for closure in ("first-order", "second-order", "centred")
]
BAND = Problem((3, 3), left=Insulated(), right=Insulated(), **held(bottom=100, top=40))
BAND_ONE_SIDED = Plate(BAND, 3, stencil=9, closure="first-order")
BAND_CENTRED = Plate(BAND, 3, stencil=9)
SLOPES = BAND.replace(left=Gradient(10), right=Gradient(20))
SLOPES_FIVE = Plate(SLOPES.replace(size=(6, 6)), 3)
SLOPES_NINE = Plate(SLOPES, 3, stencil=9)
SLOPING_ELL = Plate(
    Problem(
        (8, 5),
        right=Gradient(5),
        top=Gradient(20),
        cutouts=[Cutout(x=(4, 8), y=(3, 5), **held(bottom=30, left=100))],
        **held(left=10, bottom=50),
    ),
    (4, 5),
    closure="first-order",
    unit="cm",
)
BRACKET = Plate(
    Problem(
        (8, 8),
        right=Gradient(lambda y: 2 * y + 10),
        top=Gradient(lambda x: 3 * x + 10),
        cutouts=[Cutout(x=(0, 4), y=(0, 4), **held(top=20, right=10))],
        **held(left=100, bottom=40),
    ),
    4,
    closure="first-order",
    unit="cm",
    labels={"∂T/∂x = f(y)": "∂T/∂x = 2y + 10", "∂T/∂y = f(x)": "∂T/∂y = 3x + 10"},
)
BRACKET_NINE = replace(BRACKET, stencil=9)
MIXED_UNITS = Plate(
    Problem(
        (0.24, 0.18),
        right=Gradient(1000),
        top=Gradient(500),
        **held(bottom=lambda x: 200 * x + 10, left=lambda y: 300 * y + 20),
    ),
    (4, 3),
    stencil=9,
    closure="first-order",
    unit="m",
    labels={
        "T = f(x)": "T = 200 x + 10",
        "T = f(y)": "T = 300 y + 20",
        "∂T/∂x = 1000": "∂T/∂x = 10 °C/cm",
        "∂T/∂y = 500": "∂T/∂y = 5 °C/cm",
    },
)

# First derivatives: T_xx + T_yy + c·(T_x + T_y) = 0 is a flow of velocity −c.

DRIFT = Plate(Problem((5, 3), velocity=(-1, -1), conservative=False, **FOUR_SIDES), (5, 3))
FAST_DRIFT = Plate(DRIFT.problem.replace(size=(2, 0.75), velocity=(-2, -2)), (4, 3))
SLOPING_DRIFT = FAST_DRIFT.changed(left=Gradient(10))

# The drawings that need more than `Plate.draw`


def draw_letters(ax: Any) -> None:
    """Each boundary node but the corners has its name beside it."""
    ax = LETTERS.draw(ax)
    for text in [text for text in ax.texts if text.get_text() == "T = 0"]:
        text.remove()
    beside = {(1, j): (-18, 0) for j in (2, 3, 4)} | {(4, j): (18, 0) for j in (2, 3, 4)}
    beside |= {(i, 1): (0, -13) for i in (2, 3)} | {(i, 5): (0, 13) for i in (2, 3)}
    for (i, j), offset in beside.items():
        name = f"$T_{{{i},{j}}}$"
        ax.annotate(
            name, (i - 1, j - 1), offset, textcoords="offset points", ha="center", va="center"
        )


def draw_strip(plate: Plate, ax: Any) -> None:
    """`System.draw` names one value a side, and the bottom has two."""
    ax = plate.draw(ax)
    bottom = min((t for t in ax.texts if t.get_text() == "T = f(x)"), key=lambda t: t.xy[1])
    bottom.set_text(f"T = 50{' ' * 36}T = 20")
    reword(ax, "T = f(x)", "T = 1000 x²")
    ax.plot([0.27, 0.27], [-0.03, 0], "-", color="0.2", linewidth=1)
    columns = np.linspace(0, 0.54, plate.divisions[0] + 1)
    ax.set_xticks(columns, [f"{x:.2g}" for x in columns])


def _draw_panels(ax: Any, plates: Mapping[str, Plate], places: list[Any]) -> None:
    """Several plates under their titles, each with its own numbering."""
    ax.set_axis_off()
    for (title, plate), place in zip(plates.items(), places):
        panel = plate.draw(ax.inset_axes(place))
        panel.set_title(title, pad=14)
        panel.spines["bottom"].set_position(("outward", 6))
        panel.spines["left"].set_position(("outward", 6))


def draw_closures(ax: Any) -> None:
    titles = ["1. First order", "2. Second order", "3. Centred"]
    places = [(0.075 + n / 3, 0.16, 0.255, 0.7) for n in range(3)]
    _draw_panels(axes(ax, (9.6, 3.1)), dict(zip(titles, CLOSURES)), places)


def draw_fast_drift(ax: Any) -> None:
    plates = {"3. The left side held": FAST_DRIFT, "4. A slope on the left": SLOPING_DRIFT}
    places = [(0.055 + n / 2, 0.15, 0.44, 0.72) for n in range(2)]
    _draw_panels(axes(ax, (9.2, 2.9)), plates, places)


def draw_any_plate(ax: Any) -> None:
    """The plate of L10-1, with the names of the program's arguments on its sides."""
    problem = Problem((5, 3), top=Gradient(0), **held(left=1, right=2, bottom=3))
    names = {"T = 1": "left[j]", "T = 2": "right[j]", "T = 3": "bottom[i]"}
    ax = Plate(problem, (5, 3), labels=names | {"∂T/∂y = 0": "∂T/∂y = slope"}).draw(ax)
    ax.set_xticks(range(6), range(6))  # Python counts from 0.
    ax.set_yticks(range(4), range(4))
