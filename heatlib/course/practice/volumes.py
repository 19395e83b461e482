"""Practice: the finite-volume table of a bar in four cells."""

from __future__ import annotations

from typing import Any

import sympy as sp

from ... import Problem, fvm
from ...exercises import Exercise, VolumeTable
from .dice import Dice
from .walls import Wall, ends
from .wording import ELIMINATION, WALLS
from .working import boxed, decimal, display, eliminate, equations, paragraphs, product, table

TABLE_HINTS = [
    r"An inner face has the conductance $kA/\Delta x$. A wall is not a neighbour: its $a$ is zero.",
    r"Write the heat that enters through each wall as $S_u + S_P T_P$, and add $S A\,\Delta x$ to "
    "the $S_u$ of every cell.",
    *WALLS,
    "Last, $a_P = a_W + a_E - S_P$.",
]
HINTS = {
    "table": TABLE_HINTS,
    "T": [
        "Each row of the table is an equation, $a_P T_P = a_W T_W + a_E T_E + S_u$.",
        *ELIMINATION,
    ],
}


def through(wall: Wall, name: str, k: Any, area: Any, step: Any) -> tuple[str, Any, Any]:
    """The working for the heat that enters by a face on a wall, with its S_P and S_u."""
    start, delta = f"- {name}", rf"\Delta {wall.axis}"
    if wall.kind == "insulated":
        return f"{start} lets nothing through.", 0, 0
    if wall.kind == "flux":
        heat = wall.value * area
        text = f"{start} adds $qA = {product(wall.value, area)} = {decimal(heat)}$ W to $S_u$."
        return text, 0, heat
    if wall.kind == "held":
        way = f"half a cell away: $G = 2kA/{delta} = {product(2, k, area)}/{decimal(step)}"
        conductance = 2 * k * area / step
    else:
        way = (
            f"half a cell away, and the fluid a film further: $G = A/({delta}/(2k) + 1/h) "
            f"= {decimal(area)}/({decimal(step)}/{2 * k} + 1/{decimal(wall.h)})"
        )
        conductance = area / (step / (2 * k) + 1 / wall.h)
    G, gain = decimal(conductance), decimal(conductance * wall.value)
    text = (
        f"{start} is {way} = {G}$ W/K. It lets in $G\\,({wall.value} - T_P)$, "
        f"which adds $-{G}$ to $S_P$ and ${gain}$ to $S_u$."
    )
    return text, -conductance, conductance * wall.value


def make(dice: Dice) -> Exercise:
    dx = sp.Rational(dice.pick("spacing", [2, 5, 10, 20]), 100)
    k = dice.pick("conductivity", [10, 20, 40, 50, 100, 200])
    area = sp.Rational(dice.pick("section", [1, 2, 3, 5]), 100)
    source = dice.pick("source", [1, 2, 4, 5, 10]) * k / dx**2
    pair = ends(dice, k, dx, ["held", "insulated", "flux", "fluid"])
    left, right = sorted(pair, key=lambda wall: wall.outward)
    walls: dict[str, Any] = {wall.side: wall.condition for wall in pair}
    bar = Problem(4 * dx, conductivity=k, section=area, source=source, **walls)

    statement = paragraphs(
        f"A bar {decimal(4 * dx)} m long, with a section $A = {decimal(area)}$ m² and $k = {k}$ "
        f"W/(m K), releases $S = {decimal(source)}$ W/m³ and loses nothing through its sides. Its "
        f"left end {left.words}. Its right end {right.words}.",
        "Cut it into four equal cells, and write the steady balance of each, in watts, as "
        "$a_P T_P = a_W T_W + a_E T_E + S_u$. Give the `table`, with one row "
        "$[a_W, a_E, S_P, S_u, a_P]$ for each cell from the left, and the four `temperatures`, "
        "in °C.",
    )

    a, released = k * area / dx, source * area * dx
    faces = {
        cell: through(wall, f"The {wall.side} end", k, area, dx)
        for cell, wall in [(0, left), (3, right)]
    }
    coefficients, rows = [], []
    for cell in range(4):
        _, S_P, S_u = faces.get(cell, ("", 0, 0))
        a_W, a_E = a * int(cell > 0), a * int(cell < 3)
        coefficients.append([a_W, a_E, S_P, S_u + released, a_W + a_E - S_P])
        row = {cell - 1: -a_W, cell: a_W + a_E - S_P, cell + 1: -a_E}
        rows.append([*(row.get(m, 0) for m in range(4)), S_u + released])
    names = [f"T_{cell + 1}" for cell in range(4)]
    elimination, values = eliminate(rows, names)
    solution = paragraphs(
        rf"**Solution.** The cells are $\Delta x = {decimal(dx)}$ m long. The conductance of an "
        "inner face, and the heat that each cell releases into its $S_u$, are",
        display(
            rf"\frac{{kA}}{{\Delta x}} = \frac{{{product(k, area)}}}{{{decimal(dx)}}} "
            rf"= {decimal(a)} \text{{ W/K}},",
            rf"S A\,\Delta x = {product(source, area, dx)} = {decimal(released)} \text{{ W}}.",
        ),
        "A wall is not a neighbour. The heat that it lets in is booked as $S_u + S_P T_P$:",
        "\n".join(text for text, _, _ in faces.values()),
        "With $a_P = a_W + a_E - S_P$, the table is",
        table(["a_W", "a_E", "S_P", "S_u", "a_P"], coefficients),
        "Each of its rows is an equation:",
        equations(rows, names),
        elimination,
        boxed(names, values),
    )
    return Exercise(
        dice.id,
        lambda: [VolumeTable("table", fvm.assemble(bar, 4), solution="T")],
        hints=HINTS,
        aliases={"temperatures": "T"},
        figure=lambda ax: fvm.assemble(bar, 4).draw(ax),
        statement=statement,
        solution=solution,
    )
