"""Practice: the finite-volume table of a plate in two cells by two."""

from __future__ import annotations

from dataclasses import replace
from itertools import permutations
from typing import Any

import numpy as np
import sympy as sp

from ... import Insulated, Problem, fvm
from ...exercises import Exercise, Kind, VolumeTable
from .dice import Dice
from .volumes import through
from .walls import Wall
from .wording import ELIMINATION, WALLS
from .working import boxed, decimal, display, eliminate, equations, paragraphs, product, table

R = sp.Rational
COMPASS = {"left": "west", "right": "east", "bottom": "south", "top": "north"}
COLUMNS = ["a_W", "a_E", "a_S", "a_N", "S_P", "S_u", "a_P"]
# For each cell, the index of its neighbour on each side that is not a wall.
NEIGHBOURS = [
    {"right": 1, "top": 2},
    {"left": 0, "top": 3},
    {"right": 3, "bottom": 0},
    {"left": 2, "bottom": 1},
]
HINTS = {
    "table": [
        "Every cell is in a corner: it has two inner faces and two walls. A wall is not a "
        "neighbour, so its $a$ is zero.",
        r"A west or east face has the area $d\,\Delta y$, and heat crosses it over $\Delta x$. For "
        "a south or north face, exchange the two steps.",
        r"Write the heat that enters through each wall as $S_u + S_P T_P$.",
        *WALLS,
        r"Any source adds $S\,d\,\Delta x\,\Delta y$ to every $S_u$. Last, "
        r"$a_P = \sum a_{nb} - S_P$.",
    ],
    "temperatures": [
        r"Each row of the table is an equation, $a_P T_P = \sum a_{nb} T_{nb} + S_u$. North of "
        "cell 1 is cell 3.",
        *ELIMINATION,
    ],
}


def _walls(dice: Dice, k: int, steps: dict[str, Any]) -> list[Wall]:
    """A held edge, a heated one, an insulated one, and a cool one, in the order of `COMPASS`."""
    hot, heated, insulated, cool = dice.pick("edges", list(permutations(COMPASS)))
    walls = {
        hot: Wall(hot, "held", dice.pick("held value", range(80, 160, 10))),
        heated: Wall(heated, "flux", dice.pick("flux", [10, 20, 40]) * k / steps[heated]),
        insulated: Wall(insulated, "insulated"),
        cool: Wall(cool, "held", dice.pick("cool value", [10, 20, 30, 40])),
    }
    # Each of these Biot numbers gives the fluid a round conductance.
    if biot := dice.pick("film", [0, R(1, 2), 3, 6]):
        walls[cool] = replace(walls[cool], kind="fluid", h=biot * k / steps[cool])
    return [walls[side] for side in COMPASS]


def _a_full_cell_away(wall: Wall, k: int, step: Any) -> Any:
    """The condition of a held or cooled wall, behind the resistance of another half cell."""
    film = 1 / wall.h if wall.kind == "fluid" else 0
    return replace(wall, kind="fluid", h=1 / (film + step / (2 * k))).condition


def _key(
    plate: Problem, walls: list[Wall], k: int, d: Any, dx: Any, dy: Any, source: Any
) -> list[Kind]:
    changes: dict[str, dict[str, Any]] = {"The thickness of the plate is missing.": {"section": 1}}
    if dx != dy:
        text = "Δx and Δy are exchanged. A west or east face is Δy long, and is crossed over Δx."
        changes[text] = {"size": (2 * dy, 2 * dx)}
    if source:
        changes["The heat that the plate releases is missing."] = {"source": 0}
    steps, areas = {"x": dx, "y": dy}, {"x": d * dy, "y": d * dx}
    for wall in walls:
        if wall.kind == "flux":
            text = "A flux is in W/m²: multiply it by the area of the cell's face."
            bare = replace(wall, value=wall.value / areas[wall.axis])
            changes[text] = {wall.side: bare.condition}
        if wall.kind == "fluid":
            changes["Each wall is half a cell from the nearest centre, and not a full cell."] = {
                each.side: _a_full_cell_away(each, k, steps[each.axis])
                for each in walls
                if each.kind in ("held", "fluid")
            }
            text = "The film is missing: the edge is not at the fluid's temperature."
            changes[text] = {wall.side: replace(wall, kind="held").condition}
            # A film that touched the centres would act as a sink in the two cells along it.
            rate = float(wall.h / steps[wall.axis])
            sink = np.reshape([rate * (wall.side not in own) for own in NEIGHBOURS], (2, 2)).T
            changes["The heat crosses half a cell before the film: add the two resistances."] = {
                wall.side: Insulated(),
                "source": float(source) + wall.value * sink,
                "source_slope": -sink,
            }
    slips = {text: fvm.assemble(plate.replace(**change), 2) for text, change in changes.items()}
    return [VolumeTable("table", fvm.assemble(plate, 2), solution="temperatures", slips=slips)]


def _solution(walls: list[Wall], k: int, d: Any, dx: Any, dy: Any, source: Any) -> str:
    areas, steps = {"x": d * dy, "y": d * dx}, {"x": dx, "y": dy}
    inner = {axis: k * areas[axis] / steps[axis] for axis in "xy"}
    faces = {
        w.side: through(w, f"A face on the {COMPASS[w.side]} edge", k, areas[w.axis], steps[w.axis])
        for w in walls
    }
    released = source * d * dx * dy
    coefficients, rows = [], []
    for cell, neighbours in enumerate(NEIGHBOURS):
        a = {wall.side: inner[wall.axis] * int(wall.side in neighbours) for wall in walls}
        own = [face for side, face in faces.items() if side not in neighbours]
        S_P, S_u = sum(face[1] for face in own), released + sum(face[2] for face in own)
        a_P = sum(a.values()) - S_P
        coefficients.append([*a.values(), S_P, S_u, a_P])
        row = {cell: a_P} | {other: -a[side] for side, other in neighbours.items()}
        rows.append([*(row.get(m, 0) for m in range(4)), S_u])
    names = [f"T_{cell}" for cell in range(1, 5)]
    elimination, values = eliminate(rows, names)
    release = (
        rf"Each cell also releases $S\,d\,\Delta x\,\Delta y = {product(source, d, dx, dy)} "
        f"= {decimal(released)}$ W, which goes into its $S_u$. "
    )
    return paragraphs(
        rf"**Solution.** The cells have $\Delta x = {decimal(dx)}$ m and "
        rf"$\Delta y = {decimal(dy)}$ m. A west or east face has the area "
        rf"$A = d\,\Delta y = {decimal(areas['x'])}$ m², and a south or north one "
        rf"$A = d\,\Delta x = {decimal(areas['y'])}$ m². So the conductances "
        "between cells are",
        display(
            r"a_W = a_E = \frac{k\,d\,\Delta y}{\Delta x} "
            rf"= \frac{{{product(k, d, dy)}}}{{{decimal(dx)}}} = {decimal(inner['x'])} "
            r"\text{ W/K},",
            r"a_S = a_N = \frac{k\,d\,\Delta x}{\Delta y} "
            rf"= \frac{{{product(k, d, dx)}}}{{{decimal(dy)}}} = {decimal(inner['y'])} "
            r"\text{ W/K}.",
        ),
        "A wall is not a neighbour. The heat that it lets in is booked as $S_u + S_P T_P$:",
        "\n".join(text for text, _, _ in faces.values()),
        release * bool(source)
        + r"Add up the two walls of each cell. With $a_P = \sum a_{nb} - S_P$, the table is",
        table(COLUMNS, coefficients),
        "Each of its rows is an equation:",
        equations(rows, names),
        elimination,
        boxed(names, values),
    )


def make(dice: Dice) -> Exercise:
    unit = R(dice.pick("spacing", [5, 10, 20]), 100)
    dx, dy = (unit * m for m in dice.pick("shape", [(1, 1), (2, 1), (1, 2)]))
    k = dice.pick("conductivity", [50, 100, 200, 400])
    d = R(dice.pick("thickness", [1, 2, 4, 5]), 100)
    source = dice.pick("source", [0, 0, 10, 20]) * k / (dx * dy)
    walls = _walls(dice, k, dict(zip(COMPASS, [dx, dx, dy, dy])))
    conditions: dict[str, Any] = {wall.side: wall.condition for wall in walls}
    plate = Problem((2 * dx, 2 * dy), conductivity=k, section=d, source=source, **conditions)

    release = f"releases $S = {decimal(source)}$ W/m³" if source else "has no source"
    statement = paragraphs(
        f"A plate is {decimal(2 * dx)} m wide, {decimal(2 * dy)} m high and $d = {decimal(d)}$ m "
        f"thick, with $k = {k}$ W/(m K). It {release}, and its two large faces are insulated.",
        "\n".join(f"- The {COMPASS[wall.side]} edge {wall.words}." for wall in walls),
        "Cut it into 2 × 2 equal cells, numbered row by row from the bottom left (the "
        "south-west). Write the steady balance of each, in watts, as "
        r"$a_P T_P = \sum a_{nb} T_{nb} + S_u$. Give the `table`, with one row "
        f"$[{', '.join(COLUMNS)}]$ for each cell, and the four `temperatures`, in °C.",
    )
    return Exercise(
        dice.id,
        lambda: _key(plate, walls, k, d, dx, dy, source),
        hints=HINTS,
        figure=lambda ax: fvm.assemble(plate, 2).draw(ax),
        statement=statement,
        solution=_solution(walls, k, d, dx, dy, source),
    )
