"""Practice: the five-point equations of a plate with four unknowns."""

from __future__ import annotations

from typing import Any

import sympy as sp

from ... import Problem, fdm
from ...exercises import Exercise, LinearSystem
from .dice import Dice
from .walls import wall
from .wording import ELIMINATION, how_to_type
from .working import boxed, decimal, display, eliminate, equations, gathered, paragraphs, total

EQUATION_HINTS = [
    "Nodes on a held side are known. The others, also those on a side that is not held, are "
    "unknowns.",
    r"Multiply the five-point equation by $\Delta x^2$. The neighbours along $y$ then have the "
    r"weight $\beta^2$, where $\beta = \Delta x/\Delta y$.",
    "A ghost node equals its mirror image inside the plate, plus or minus two steps times the "
    "gradient. Which of the two lies further along the axis?",
]
HINTS = {"A b": EQUATION_HINTS, "T": ELIMINATION}
# Each side's axis, and the sides that are not held: one, or two that meet.
AXES = {"left": 0, "right": 0, "bottom": 1, "top": 1}
FREE = [(side,) for side in AXES] + [(a, b) for a in ("left", "right") for b in ("bottom", "top")]
NODES = [(0, 0), (1, 0), (0, 1), (1, 1)]


def make(dice: Dice) -> Exercise:
    unit = sp.Rational(dice.pick("spacing", [5, 10, 20, 25]), 100)
    dx, dy = steps = [unit * m for m in dice.pick("shape", [(1, 1), (2, 1), (1, 2)])]
    free = dice.pick("free sides", FREE)
    kinds = {side: dice.pick(side, ["gradient", "gradient", "insulated"]) for side in free}
    walls = {s: wall(dice, s, kinds.get(s, "held"), 1, steps[axis]) for s, axis in AXES.items()}
    divisions = [3 - sum(AXES[side] == axis for side in free) for axis in (0, 1)]
    conditions: dict[str, Any] = {side: each.condition for side, each in walls.items()}
    plate = Problem((divisions[0] * dx, divisions[1] * dy), **conditions)

    statement = paragraphs(
        f"A plate {decimal(divisions[0] * dx)} m wide and {decimal(divisions[1] * dy)} m high is "
        f"in a steady state, with no source. Its grid has $\\Delta x = {decimal(dx)}$ m and "
        f"$\\Delta y = {decimal(dy)}$ m.",
        "\n".join(f"- The {side} side {each.words}." for side, each in walls.items()),
        "Write the five-point `equations`, and solve them for the four `temperatures`, in °C. Use "
        "ghost nodes beyond a side that is not held; where it meets a held side, the corner is "
        "held. Number the unknowns from the bottom left, with $x$ fastest.",
        how_to_type(range(1, 5)),
    )

    names = [f"T_{m + 1}" for m in range(4)]
    weights = [sp.S.One, (dx / dy) ** 2]
    centre = -2 * sum(weights)
    rows, written = [], []
    for m, node in enumerate(NODES):
        row, terms = [centre * int(other == m) for other in range(5)], []
        for side, axis in AXES.items():
            each, weight = walls[side], weights[axis]
            other = m + (1 - 2 * node[axis]) * (axis + 1)  # the other unknown along this axis
            if node[axis] + each.outward in (0, 1):
                row[other] += weight
                terms.append((weight, names[other]))
            elif each.kind == "held":
                row[-1] -= weight * each.value
                terms.append((weight, f"({each.value})"))
            else:
                jump = 2 * steps[axis] * each.outward * each.value
                row[other] += weight
                row[-1] -= weight * jump
                terms.append((weight, f"[{total([(1, names[other]), (jump, '')])}]"))
        rows.append(row)
        written.append(f"{total([*terms, (centre, names[m])])} = 0")
    ghosts = [
        rf"- Beyond the {side} side, $T_\text{{ghost}} = T_\text{{mirror}} "
        rf"{'+' if walls[side].outward > 0 else '-'} 2 \times {decimal(steps[AXES[side]])} "
        rf"\times ({decimal(walls[side].value)})$."
        for side in free
    ]
    elimination, values = eliminate(rows, names)
    solution = paragraphs(
        rf"**Solution.** Here $\beta = \Delta x/\Delta y = {decimal(dx / dy)}$. Times "
        r"$\Delta x^2$, "
        "Laplace's equation at a node P with the neighbours W, E, S and N is",
        display(r"T_W + T_E + \beta^2\,(T_S + T_N) - 2\,(1 + \beta^2)\,T_P = 0."),
        "On a side that is not held, one neighbour is a ghost. The centred difference between it "
        "and its mirror image, two steps apart, must equal the gradient:",
        "\n".join(ghosts),
        "Write the equation at each unknown, with held values in round brackets and ghosts in "
        "square:",
        display(*written),
        "Gather the unknowns, and move the numbers to the right:",
        equations(rows, names),
        "That is,",
        gathered(rows),
        elimination,
        boxed(names, values),
    )
    return Exercise(
        dice.id,
        lambda: [LinearSystem(fdm.assemble(plate, divisions))],
        hints=HINTS,
        aliases={"temperatures": "T"},
        figure=lambda ax: fdm.assemble(plate, divisions).draw(ax),
        statement=statement,
        solution=solution,
    )
