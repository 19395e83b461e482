"""Practice: the finite-volume table of a bar in four cells."""

from __future__ import annotations

from typing import Any

import sympy as sp

from ... import Problem, fvm
from ...exercises import Exercise, Kind, LinearSystem, VolumeTable
from .dice import Dice
from .walls import Wall, ends
from .working import decimal, display, eliminate, equations, paragraphs

HINTS = [
    r"An inner face has the conductance $kA/\Delta x$. A wall is not a neighbour: its $a$ is zero.",
    r"Write the heat that enters through each wall as $S_u + S_P T_P$, and add $S A\,\Delta x$ to "
    "the $S_u$ of every cell.",
    "A held wall is half a cell from the centre. A fluid is half a cell and a film away, in "
    "series. Last, $a_P = a_W + a_E - S_P$.",
]


def _through(wall: Wall, k: Any, area: Any, dx: Any) -> tuple[str, Any, Any]:
    """The working for the heat that enters by a wall, with its S_P and S_u."""
    start = f"- The {wall.side} end"
    if wall.kind == "insulated":
        return f"{start} lets nothing through.", 0, 0
    if wall.kind == "flux":
        return f"{start} adds $qA = {decimal(wall.value * area)}$ W to $S_u$.", 0, wall.value * area
    if wall.kind == "held":
        way, conductance = r"half a cell away: $G = 2kA/\Delta x", 2 * k * area / dx
    else:
        way = r"half a cell away, and the fluid a film further: $G = A/(\Delta x/(2k) + 1/h)"
        conductance = area / (dx / (2 * k) + 1 / wall.h)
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

    def key() -> list[Kind]:
        system = fvm.assemble(bar, 4)
        return [VolumeTable("table", system), LinearSystem(system, (None, None, "T"))]

    statement = paragraphs(
        f"A bar {decimal(4 * dx)} m long, with a section $A = {decimal(area)}$ m² and $k = {k}$ "
        f"W/(m K), releases $S = {decimal(source)}$ W/m³ and loses nothing through its sides. Its "
        f"left end {left.words}. Its right end {right.words}.",
        "Cut it into four equal cells, and write the steady balance of each, in watts, as "
        "$a_P T_P = a_W T_W + a_E T_E + S_u$. Give the `table`, with one row "
        "$[a_W, a_E, S_P, S_u, a_P]$ for each cell from the left, and the four temperatures `T`, "
        "in °C.",
    )

    a, released = k * area / dx, source * area * dx
    through = {0: _through(left, k, area, dx), 3: _through(right, k, area, dx)}
    table, rows = [], []
    for cell in range(4):
        _, S_P, S_u = through.get(cell, ("", 0, 0))
        a_W, a_E = a * int(cell > 0), a * int(cell < 3)
        table.append([cell + 1, a_W, a_E, S_P, S_u + released, a_W + a_E - S_P])
        row = {cell - 1: -a_W, cell: a_W + a_E - S_P, cell + 1: -a_E}
        rows.append([*(row.get(m, 0) for m in range(4)), S_u + released])
    lines = ["cell | $a_W$ | $a_E$ | $S_P$ | $S_u$ | $a_P$", " | ".join(["--:"] * 6)]
    lines += [" | ".join(map(decimal, row)) for row in table]
    names = [f"T_{cell + 1}" for cell in range(4)]
    solution = paragraphs(
        rf"**Solution.** The cells are $\Delta x = {decimal(dx)}$ m long. The conductance of an "
        "inner face, and the heat that each cell releases into its $S_u$, are",
        display(
            rf"\frac{{kA}}{{\Delta x}} = {decimal(a)} \text{{ W/K}}, \qquad "
            rf"S A\,\Delta x = {decimal(released)} \text{{ W}}."
        ),
        "A wall is not a neighbour. The heat that it lets in is booked as $S_u + S_P T_P$:",
        "\n".join(text for text, _, _ in through.values()),
        "With $a_P = a_W + a_E - S_P$, the table is",
        "\n".join(f"| {line} |" for line in lines),
        "Each of its rows is an equation:",
        equations(rows, names),
        eliminate(rows, names)[0],
    )
    return Exercise(
        dice.id,
        key,
        hints=HINTS,
        figure=lambda ax: fvm.assemble(bar, 4).draw(ax),
        statement=statement,
        solution=solution,
    )
