"""Lesson 10: steady plates."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np
import sympy as sp

from .. import Cutout, Dirichlet, Gradient, Insulated, Problem, fdm
from ..exercises import Choice, DifferenceEquation, Exercise, Kind, LinearSystem, Program
from ..symbolic import classify, stencil
from ..system import System
from .drawings import axes

beta, dx, dy = sp.symbols("beta dx dy", positive=True)
CENTRED = (-1, 0, 1)
Molecule = dict[tuple[int, int], Any]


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

    def system(self, **changes: Any) -> System:
        problem = self.problem.replace(**changes)
        return fdm.assemble(problem, self.divisions, stencil=self.stencil, closure=self.closure)

    def key(self) -> list[Kind]:
        return [LinearSystem(self.system())]

    def draw(self, ax: Any) -> Any:
        slender = self.problem.size[1] / self.problem.size[0]
        size = (6.4, 1.5 + 4.5 * slender) if slender < 0.5 else (4.6, min(1.4 + 2.6 * slender, 3.5))
        ax = axes(ax, size)
        self.system().draw(ax, unit=self.unit)
        for text in ax.texts:
            text.set_text(self.labels.get(text.get_text(), text.get_text()))
        if not self.unit:
            for axis, letter in (ax.xaxis, "i"), (ax.yaxis, "j"):
                ticks = axis.get_ticklocs()
                axis.set_ticks(ticks, range(1, len(ticks) + 1))
                axis.set_label_text(letter)
        return ax


def _held(**sides: Any) -> dict[str, Any]:
    return {side: Dirichlet(value) for side, value in sides.items()}


# Molecules


def _molecule(along_x: Any, along_y: Any, step_y: Any, drift: int = 0) -> Molecule:
    """Δx²·(T_xx + T_yy + drift·(T_x + T_y)), from the offsets that each direction uses."""
    weights: Molecule = defaultdict(int)
    for (right, up), offsets, step in ((1, 0), along_x, dx), ((0, 1), along_y, step_y):
        for order, factor in (2, 1), (1, drift):
            for offset, weight in zip(offsets, stencil(order, offsets).weights):
                weights[offset * right, offset * up] += factor * weight * dx**2 / step**order
    return dict(weights)


def _scheme(
    name: str,
    key: Molecule,
    step_y: Any = dx / beta,
    slips: Mapping[str, Molecule] | None = None,
    at: Mapping[Any, Any] | None = None,
) -> Kind:
    """A molecule and its likely slips, with the values `at` put in."""

    def put(weights: Molecule) -> Molecule:
        return {node: sp.S(weight).subs(at or {}) for node, weight in weights.items()}

    wrong = {text: put(slip) for text, slip in (slips or {}).items()}
    return DifferenceEquation(name, put(key), where={dy: step_y}, slips=wrong)


SQUARED = "Here β = Δx/Δy, and the second derivative is divided by Δy²."
NOT_SQUARED = "In this exercise β is Δx²/Δy² already: do not square it."
FEW_NODES = "A one-sided second derivative on three nodes is only of first order."


def five_point(name: str = "scheme", at: Mapping[Any, Any] | None = None) -> Kind:
    slips = {SQUARED: _molecule(CENTRED, CENTRED, dx / sp.sqrt(beta))}
    return _scheme(name, _molecule(CENTRED, CENTRED, dx / beta), slips=slips, at=at)


def backward_forward() -> list[Kind]:
    key = _molecule((-2, -1, 0), (0, 1, 2, 3), dx / beta)
    slips = {
        FEW_NODES: _molecule((-2, -1, 0), (0, 1, 2), dx / beta),
        SQUARED: _molecule((-2, -1, 0), (0, 1, 2, 3), dx / sp.sqrt(beta)),
    }
    return [_scheme("scheme", key, slips=slips), _scheme("scheme_2", key, dx / 2, slips, {beta: 2})]


def backward_centred() -> list[Kind]:
    step = dx / sp.sqrt(beta)
    key = _molecule((-3, -2, -1, 0), CENTRED, step)
    slips = {
        FEW_NODES: _molecule((-2, -1, 0), CENTRED, step),
        NOT_SQUARED: _molecule((-3, -2, -1, 0), CENTRED, dx / beta),
    }
    special = [_scheme(f"scheme_{n}", key, dx / sp.sqrt(n), slips, {beta: n}) for n in (1, 2)]
    return [_scheme("scheme", key, step, slips), *special]


def _drifting(drift: int, name: str, at: Mapping[Any, Any]) -> list[Kind]:
    key = _molecule(CENTRED, CENTRED, dx / beta, drift)
    slips = {
        "A centred first derivative spans two steps.": _molecule(
            CENTRED, CENTRED, dx / beta, 2 * drift
        ),
        "Look at the sign of the first derivatives.": _molecule(
            CENTRED, CENTRED, dx / beta, -drift
        ),
    }
    return [_scheme("scheme", key, slips=slips), _scheme(name, key, slips=slips, at=at)]


# Rectangles with held sides

FOUR_SIDES = _held(left=20, right=40, bottom=100, top=10)
FLAT_CELLS = Plate(Problem((8, 5), **FOUR_SIDES), (4, 5))


def flat_cells() -> list[Kind]:
    slips = {SQUARED: FLAT_CELLS.system(size=(4 * sp.sqrt(beta), 5))}
    return [
        five_point(),
        five_point("scheme_2", {beta: 2}),
        LinearSystem(FLAT_CELLS.system(size=(4 * beta, 5)), ("A", "b"), slips=slips),
        LinearSystem(FLAT_CELLS.system(), (None, None, "T")),
    ]


LETTERS = Plate(
    Problem((3, 4), **_held(left=0, right=0, bottom=0, top=0)), (3, 4), labels={"T = 0": "known"}
)


def letters() -> list[Kind]:
    names = np.array([[sp.Symbol(f"T_{i}_{j}") for j in range(1, 6)] for i in range(1, 5)])
    sides = _held(left=names[0], right=names[-1], bottom=names[:, 0], top=names[:, -1])
    key, squared = (LETTERS.system(size=(3 * step, 4), **sides) for step in (sp.sqrt(beta), beta))
    return [LinearSystem(key, ("A", "b"), slips={NOT_SQUARED: squared})]


def _two_halves(x: Any) -> Any:
    """The bottom of the strip. A node on the joint takes the mean."""
    return np.where(np.isclose(x, 0.27), (50 + 20) / 2, np.where(x < 0.27, 50, 20))


STRIP = Plate(
    Problem((0.54, 0.12), **_held(left=10, bottom=_two_halves, top=40, right=60)), (9, 2), unit="m"
)
VARYING_STRIP = Plate(
    STRIP.problem.replace(**_held(top=lambda x: 1e3 * x**2, right=lambda y: 2e3 * y)),
    (6, 3),
    unit="m",
    labels={"T = f(y)": "T = 2000 y"},
)


def _draw_strip(plate: Plate, ax: Any) -> None:
    """The drawing names one value a side, and the bottom has two."""
    ax = plate.draw(ax)
    bottom, *top = sorted(
        (t for t in ax.texts if t.get_text() == "T = f(x)"), key=lambda t: t.xy[1]
    )
    for text in top:
        text.set_text("T = 1000 x²")
    bottom.set_text(f"T = 50{' ' * 30}T = 20")
    ax.plot([0.27, 0.27], [-0.03, 0], "-", color="0.2", linewidth=1)


def varying_strip() -> list[Kind]:
    shrink = 4 / 9  # Cells that are flatter by Δy/Δx have the weight β² in place of β.
    squared = VARYING_STRIP.system(
        size=(0.54, 0.12 * shrink), right=Dirichlet(lambda y: 2e3 * y / shrink)
    )
    return [LinearSystem(VARYING_STRIP.system(), slips={NOT_SQUARED: squared})]


# Other outlines

STEP = Plate(
    Problem(
        (5, 3),
        cutouts=[Cutout(x=(3, 5), y=(2, 3), boundary=Dirichlet(80))],
        **_held(left=20, right=40, bottom=0, top=60),
    ),
    (5, 3),
)
TEE = Plate(
    Problem(
        (9, 4),
        cutouts=[Cutout(x=x, y=(0, 2), boundary=Dirichlet(50)) for x in [(0, 3), (6, 9)]],
        **_held(left=30, right=30, bottom=120, top=10),
    ),
    (6, 4),
    unit="cm",
)


def _ell(step: float, *edges: Any) -> Problem:
    """Four cells by four, less the top right quarter. The edges run anticlockwise."""
    bottom, right, tread, riser, top, left = edges
    half = (2 * step, 4 * step)
    notch = Cutout(x=half, y=half, **_held(bottom=tread, left=riser))
    sides = _held(left=left, right=right, bottom=bottom, top=top)
    return Problem((4 * step, 4 * step), cutouts=[notch], **sides)


ELL = Plate(
    _ell(0.02, 10, 100, lambda x: 2e4 * x**2, 20, 10, lambda y: 1e4 * y**2),
    4,
    unit="m",
    labels={"T = f(x)": "T = 2×10⁴ x²", "T = f(y)": "T = 10⁴ y²"},
)
ELL_NINE = replace(ELL, stencil=9)
HOT_ELL = replace(
    ELL_NINE,
    problem=_ell(0.03, lambda x: 5e5 * x**2, lambda y: 3e5 * y**2, 60, 30, 10, 100),
    labels={"T = f(x)": "T = 5×10⁵ x²", "T = f(y)": "T = 3×10⁵ y²"},
)


def hot_ell() -> list[Kind]:
    return [LinearSystem(HOT_ELL.system(), tolerance=1e-4)]  # A wrong corner hides within 0.5 %.


# Sides with a given slope

LID = Plate(Problem((3, 3), top=Insulated(), **_held(left=10, right=30, bottom=10)), 3)
THREE_HELD = Problem((0.6, 0.6), left=Gradient(10), **_held(bottom=40, right=20, top=100))
MIRROR = Plate(THREE_HELD.replace(left=Insulated()), 3)
CLOSURES = Plate(THREE_HELD, 3, stencil=9, unit="cm")


def three_closures() -> list[Kind]:
    suffixes = {"first-order": "", "second-order": "_2", "centred": "_3"}
    return [
        LinearSystem(replace(CLOSURES, closure=closure).system(), [n + suffix for n in "AbT"])
        for closure, suffix in suffixes.items()
    ]


BAND = Problem((3, 3), left=Insulated(), right=Insulated(), **_held(bottom=100, top=40))
BAND_ONE_SIDED = Plate(BAND, 3, stencil=9, closure="first-order")
BAND_CENTRED = Plate(BAND, 3, stencil=9)
SLOPES = BAND.replace(left=Gradient(10), right=Gradient(20))
SLOPES_FIVE = Plate(SLOPES.replace(size=(6, 6)), 3)
SLOPES_NINE = Plate(SLOPES, 3, stencil=9)


def slopes_nine() -> list[Kind]:
    system = SLOPES_NINE.system()
    # The slope acts through ghosts of weights 4 and 1, and this slip adds another of weight 1.
    level = BAND_CENTRED.system().b
    text = "A ghost in line with a held side keeps that side's temperature."
    return [LinearSystem(system, slips={text: (system.A, level + (system.b - level) * 6 / 5)})]


SLOPING_ELL = Plate(
    Problem(
        (8, 5),
        right=Gradient(5),
        top=Gradient(20),
        cutouts=[Cutout(x=(4, 8), y=(3, 5), **_held(bottom=30, left=100))],
        **_held(left=10, bottom=50),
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
        cutouts=[Cutout(x=(0, 4), y=(0, 4), **_held(top=20, right=10))],
        **_held(left=100, bottom=40),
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
        **_held(bottom=lambda x: 200 * x + 10, left=lambda y: 300 * y + 20),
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


def mixed_units() -> list[Kind]:
    slopes = {"right": Gradient(10), "top": Gradient(5)}
    slips = {
        "The two temperature laws take x and y in metres.": MIXED_UNITS.system(
            size=(24, 18), **slopes
        ),
        "The slopes are per centimetre, so the step must be in centimetres.": MIXED_UNITS.system(
            **slopes
        ),
    }
    return [LinearSystem(MIXED_UNITS.system(), slips=slips)]


# First derivatives: T_xx + T_yy + c·(T_x + T_y) = 0 is a flow of velocity −c.

DRIFT = Plate(Problem((5, 3), velocity=(-1, -1), conservative=False, **FOUR_SIDES), (5, 3))
FAST_DRIFT = Plate(DRIFT.problem.replace(size=(2, 0.75), velocity=(-2, -2)), (4, 3))


def drift() -> list[Kind]:
    return [*_drifting(1, "scheme_1", {beta: 1, dx: 1}), *DRIFT.key()]


def fast_drift() -> list[Kind]:
    x, y = sp.symbols("x y")
    T = sp.Function("T")(x, y)
    kind = classify(T.diff(x, 2) + 2 * T.diff(x) + 2 * T.diff(y) + T.diff(y, 2), T).kind
    return [
        Choice("kind", kind, ["elliptic", "parabolic", "hyperbolic"]),
        *_drifting(2, "scheme_2", {beta: 2, dx: sp.S.Half}),
        *FAST_DRIFT.key(),
        LinearSystem(FAST_DRIFT.system(left=Gradient(10)), ("A_2", "b_2", "T_2")),
    ]


# A solver


def _solve_plate(
    left: Any, right: Any, bottom: Any, slope: float, dx: float, dy: float, heating: float
) -> Any:
    divisions = len(bottom) - 1, len(left) - 1
    sides = _held(left=left, right=right, bottom=bottom)
    size = divisions[0] * dx, divisions[1] * dy
    return fdm.steady(Problem(size, top=Gradient(slope), source=heating, **sides), divisions).values


def solver() -> list[Kind]:
    def sides(nx: int, ny: int) -> tuple[Any, Any, Any]:
        x, y = np.linspace(0, 1, nx + 1), np.linspace(0, 1, ny + 1)
        return 15 + 40 * y**2, 85 - 30 * np.sin(2 * y), 15 + 70 * x**3

    cases = {
        "square cells under an insulated top": (*sides(4, 4), 0, 0.05, 0.05, 0),
        "a plate that is wider than it is high": (*sides(7, 3), 0, 0.02, 0.02, 0),
        "cells that are not square": (*sides(4, 6), 0, 0.03, 0.012, 0),
        "a top with a slope": (*sides(5, 4), -350, 0.01, 0.025, 0),
        "a heated plate": (*sides(6, 5), 0, 0.015, 0.01, 6e4),
        "a plate with one column of unknowns": (*sides(2, 5), 800, 0.04, 0.01, 2e4),
        "a fine grid": (*sides(36, 28), 220, 0.004, 0.003, -9e3),
    }

    def with_factors(on_slope: float, on_heating: float) -> Any:
        return lambda left, right, bottom, slope, dx, dy, heating: _solve_plate(
            left, right, bottom, on_slope * slope, dx, dy, on_heating * heating
        )

    slips = {
        "Index the result [i, j], with x first.": lambda *data: _solve_plate(*data).T,
        "Look at the sign of the slope.": with_factors(-1, 1),
        "The ghost lies two steps above the node that it mirrors.": with_factors(0.5, 1),
        "Look at the sign of the source.": with_factors(1, -1),
    }
    return [Program("solve_plate", _solve_plate, cases, slips=slips)]


def _draw_solver(ax: Any) -> None:
    problem = Problem((5, 3), top=Gradient(0), **_held(left=1, right=2, bottom=3))
    names = {"T = 1": "left[j]", "T = 2": "right[j]", "T = 3": "bottom[i]"}
    ax = Plate(problem, (5, 3), labels=names | {"∂T/∂y = 0": "∂T/∂y = slope"}).draw(ax)
    ax.set_xticks(range(6), range(6))  # Python counts from 0.
    ax.set_yticks(range(4), range(4))


def _on(plate: Plate, name: str, *hints: str, key: Any = None) -> Exercise:
    return Exercise(name, key or plate.key, hints=hints, figure=plate.draw)


KNOWN = "A known neighbour crosses to the right side with its weight, and changes sign."
NINE = "On square cells: 4 for each side neighbour, 1 for each diagonal one, and −20 at the centre."
RIM_FIRST = "Write the temperature of every boundary node on the drawing first, corners included."

EXERCISES = [
    Exercise(
        "3-06",
        backward_forward,
        hints=[
            "A one-sided second derivative of order $p$ needs $p + 2$ nodes.",
            "Use the nodes $i - 2$ to $i$ along $x$, and $j$ to $j + 3$ along $y$.",
            r"Multiply by $\Delta x^2$. Both formulas contribute to the weight of $T_{i,j}$.",
        ],
    ),
    Exercise(
        "3-11",
        backward_centred,
        hints=[
            "The backward formula of second order reaches $i - 3$.",
            "A second derivative keeps its signs when a forward formula is mirrored.",
            r"After multiplying by $\Delta x^2$, the $y$ term has the factor $\beta$, unsquared.",
        ],
    ),
    Exercise(
        "3-47",
        lambda: [five_point(), *STRIP.key()],
        figure=partial(_draw_strip, STRIP),
        hints=[
            r"Add two centred second differences, and multiply by $\Delta x^2$.",
            "There is one row of unknowns, so the nodes above and below are all known.",
            KNOWN,
        ],
    ),
    _on(
        FLAT_CELLS,
        "3-08",
        "Four intervals by five leave three unknowns by four.",
        "The node above is three places further on. Unknowns 3 and 4 are not neighbours.",
        r"The bottom and top temperatures enter $b$ with the weight $\beta^2$.",
        key=flat_cells,
    ),
    _on(
        LETTERS,
        "3-13",
        r"The vertical neighbours have the weight $\Delta x^2/\Delta y^2$.",
        "Every unknown touches the left or the right side. Four also touch the bottom or the top.",
        key=letters,
    ),
    _on(
        STEP,
        "3-36",
        "The rows differ in length, so read each neighbour's number from the drawing.",
        "The inner corner is a boundary node. Which two unknowns have it as a neighbour?",
    ),
    _on(
        TEE,
        "3-37",
        r"The cells are not square. Find $\beta^2$ first.",
        "Only the middle node of the bar has an unknown below it.",
        "The plate is symmetric, so your temperatures must be too.",
    ),
    _on(
        ELL,
        "3-46",
        "Evaluate the two laws at the nodes, with $x$ and $y$ in metres.",
        "Of the six corners, the five-point molecule touches only the inner one.",
    ),
    Exercise(
        "3-45",
        varying_strip,
        figure=partial(_draw_strip, VARYING_STRIP),
        hints=[
            r"Find $\Delta x$ and $\Delta y$. The vertical neighbours have the weight $\beta$.",
            RIM_FIRST,
            KNOWN,
        ],
    ),
    _on(
        LID,
        "3-20",
        "With the centred closure, the nodes of the insulated side are unknowns too.",
        "Each has a ghost above it. What does a zero slope say about that ghost?",
        "The ghost equals the node below the wall, whose weight is therefore doubled.",
    ),
    _on(
        MIRROR,
        "3-31",
        "The two wall nodes are unknowns, and each comes first in its row.",
        "The ghost to the left of a wall node is the mirror image of its right neighbour.",
    ),
    _on(
        SLOPES_FIVE,
        "3-27",
        r"On either wall, $(T_{i+1,j} - T_{i-1,j})/(2\Delta x)$ equals the slope.",
        "Solve that for the ghost: $T_{i-1,j}$ on the left, but $T_{i+1,j}$ on the right.",
        "The slopes change $b$ only, and with opposite signs on the two sides.",
    ),
    _on(
        SLOPING_ELL,
        "3-38",
        "A one-sided closure leaves only the inner nodes as unknowns.",
        "A wall node is its inner neighbour plus slope × step. The two steps differ.",
        r"The node of the top wall enters with the weight $\beta^2$, in $A$ and in $b$.",
    ),
    _on(
        BRACKET,
        "3-34",
        "Evaluate each slope at the wall node, with $x$ and $y$ in centimetres.",
        "A wall node is its inner neighbour plus slope × step.",
        "Unknown 5 touches both sloping sides, so its diagonal changes twice.",
    ),
    _on(
        DRIFT,
        "3-15",
        r"A centred first derivative is $(T_{i+1,j} - T_{i-1,j})/(2\Delta x)$.",
        r"Multiply by $\Delta x^2$, and replace $\Delta y$ by $\Delta x/\beta$.",
        "Opposite neighbours now have different weights, so $A$ is not symmetric.",
        key=drift,
    ),
    _on(
        FAST_DRIFT,
        "3-33",
        "Only the second derivatives decide the type.",
        r"Multiply by $\Delta x^2$, and replace $\Delta y$ by $\Delta x/\beta$.",
        "The ghost carries the weight of the left neighbour, which is not that of the right one.",
        key=fast_drift,
    ),
    _on(ELL_NINE, "3-39", RIM_FIRST, NINE, "Unknowns 2 and 4 are now neighbours, diagonally."),
    _on(
        HOT_ELL,
        "3-40",
        "The matrix depends on the outline and the molecule, and not on the temperatures.",
        RIM_FIRST,
        NINE,
        key=hot_ell,
    ),
    _on(
        BAND_ONE_SIDED,
        "3-21",
        NINE,
        "Each wall node copies its inner neighbour, also where it is a diagonal neighbour.",
        "Can you guess the temperatures? Use them to test your rows.",
    ),
    _on(
        BAND_CENTRED,
        "3-24",
        "The wall nodes are unknowns, and the molecule of each covers three ghosts.",
        "Two of those ghosts mirror unknowns. The third is in line with a held side.",
    ),
    _on(
        SLOPES_NINE,
        "3-29",
        "The slopes change only $b$, so the matrix is that of 3-24.",
        r"A ghost is its mirror image $\mp 2\Delta x$ times the slope: minus on the left.",
        "In a wall node's equation two ghosts carry the slope, one of them diagonally.",
        key=slopes_nine,
    ),
    _on(
        CLOSURES,
        "3-26",
        "Write the equations once with the wall nodes in them. Then substitute each closure.",
        r"At second order, $(-3T_{1,j} + 4T_{2,j} - T_{3,j})/(2\Delta x)$ equals the slope.",
        "The centred closure keeps the wall nodes, and adds an equation for each.",
        key=three_closures,
    ),
    _on(
        MIXED_UNITS,
        "3-44",
        "The temperature laws take metres, but the slopes are per centimetre.",
        "Write every node of the right and top sides as an unknown plus a rise.",
        "Reach the top right corner from unknown 6 by one step right and one step up.",
        key=mixed_units,
    ),
    _on(
        BRACKET_NINE,
        "3-35",
        "Keep the wall values of 3-34, and add the six corners.",
        "There are two ways from unknown 5 to the top right corner, and they do not agree.",
        "On each way, take the second slope at the corner itself.",
    ),
    Exercise(
        "L10-1",
        solver,
        figure=_draw_solver,
        hints=[
            "Number the unknowns with a dictionary from `(i, j)` to the row. Include the top row.",
            "For each of the five weights: into `A` if the node is unknown, else into `b`.",
            r"The ghost is $T_{i,N_y-1} + 2\,\Delta y$ × slope. Add to `A` with `+=`.",
        ],
    ),
]
