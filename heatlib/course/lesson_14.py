"""Lesson 14: finite volumes in two and three dimensions."""

from __future__ import annotations

from functools import partial
from typing import Any

import numpy as np

from .. import Convection, Dirichlet, Flux, Insulated, Problem, fvm
from ..exercises import Either, Exercise, Kind, LinearSystem, Numbers, VolumeTable
from .drawings import shade

SQUARE = Problem(
    (1.6, 1.6),
    section=0.02,
    conductivity=500,
    left=Dirichlet(100),
    right=Flux(1e5),
    bottom=Flux(1e5),
    top=Dirichlet(100),
)
HELD_WEST = Problem(
    (1.6, 1),
    section=0.02,
    conductivity=lambda x: np.where(x < 0.8, 500, 200),
    left=Dirichlet(40),
    right=Insulated(),
    bottom=Insulated(),
    top=Flux(1e5),
)
HELD_EAST = HELD_WEST.replace(left=Insulated(), right=Dirichlet(40))
RELEASING = HELD_EAST.replace(conductivity=500, source=5000)
SHEET = Problem(
    (1, 0.4),
    section=0.001,
    conductivity=1000,
    left=Dirichlet(100),
    right=Dirichlet(100),
    bottom=Flux(6e5),
    top=Flux(6e5),
)
COLUMN = Problem(
    (1, 1),
    section=0.01,
    conductivity=100,
    left=Dirichlet(500),
    right=Dirichlet(500),
    bottom=Convection(10, 300),
    top=Dirichlet(500),
)
THICKNESS = "The thickness is missing from the areas of the faces."


def square() -> list[Kind]:
    cells = [1, 2, 4, 5, 6, 8, 13, 14, 16]
    slips = {THICKNESS: fvm.assemble(SQUARE.replace(section=1), 4)}
    return [
        VolumeTable("table", fvm.assemble(SQUARE, 4), cells=cells, slips=slips),
        Numbers("Q_north", -fvm.steady(SQUARE, 4).heat_flow("top")),
    ]


def two_metals(plate: Problem, column: int) -> list[Kind]:
    cells = [*range(1, 9), *range(17, 21)]

    def table(mean: str) -> Kind:
        system, thick = (
            fvm.assemble(body, (4, 5), face_mean=mean) for body in (plate, plate.replace(section=1))
        )
        return VolumeTable("table", system, cells=cells, slips={THICKNESS: thick})

    return [
        Either({f"the {mean} mean": table(mean) for mean in ("harmonic", "arithmetic")}),
        Numbers("T_mean", fvm.steady(plate, (4, 5)).values[column].mean()),
    ]


def _draw_two_metals(plate: Problem, ax: Any) -> None:
    ax = fvm.assemble(plate, (4, 5)).draw(ax)
    shade(ax, [0.8, 1.6], 0, 1)
    ax.plot([0.8, 0.8], [0, 1], "k", linewidth=1)
    for x, k in [(0.4, 500), (1.2, 200)]:
        box = {"facecolor": "white", "edgecolor": "none", "pad": 1.5}
        ax.text(x, 0.6, f"k = {k}", ha="center", va="center", fontsize=9, bbox=box)


def releasing() -> list[Kind]:
    missing, cold = "The heat that the plate releases is missing.", RELEASING.replace(source=0)
    volume = "S is per cubic metre, and the volume of a cell includes the thickness."
    slips = {
        missing: fvm.assemble(cold, (4, 5)),
        volume: fvm.assemble(RELEASING.replace(source=5000 / 0.02), (4, 5)),
    }
    system, cells = fvm.assemble(RELEASING, (4, 5)), [1, 2, 4, 5, 6, 8, 17, 18, 20]
    out, without = (-fvm.steady(plate, (4, 5)).heat_flow("right") for plate in (RELEASING, cold))
    return [
        VolumeTable("table", system, cells=cells, slips=slips, tolerance=0.001),
        Numbers("Q_east", out, tolerance=0.001, slips={missing: without}),
    ]


def sheet() -> list[Kind]:
    whole = fvm.assemble(SHEET, (5, 4))
    # Cells 3 and 8 straddle the plane of symmetry, so the six equations are folded from the whole.
    kept = [0, 1, 2, 5, 6, 7]
    image = [min(i, 4 - i) + 3 * min(j, 3 - j) for i, j in whole.indices]
    folded = whole.A.toarray()[kept] @ np.eye(6)[image], whole.b[kept]
    lost = folded[0].copy()
    lost[[2, 5], [1, 4]] /= 2
    lost[[2, 5], [2, 5]] += lost[[2, 5], [1, 4]]
    centre = "The vertical plane of symmetry cuts through cells 3 and 8: each keeps two neighbours."
    return [
        LinearSystem(whole),
        LinearSystem(
            folded,
            names=("A_2", "b_2"),
            unknowns=[f"cell {n + 1}" for n in kept],
            slips={centre: (lost, folded[1])},
        ),
    ]


def column() -> list[Kind]:
    film = "The heat crosses half a cell of brick before the film: add the two resistances."
    sink = "That is a fin's sink in the volume. Here the air touches only the south edge."
    bare = COLUMN.replace(bottom=Convection(1 / (1 / 10 - 0.25 / 100), 300))
    slope = 10 * 2 * (1 + 0.01) / 0.01  # h × perimeter / area of the south edge

    def fin(share: Any) -> Any:
        rate = slope * np.array([share, share])
        cooled = COLUMN.replace(bottom=Insulated(), source=300 * rate, source_slope=-rate)
        return fvm.assemble(cooled, 2)

    slips = {
        film: fvm.assemble(bare, 2),
        sink: fin([1, 0]),
        f"{sink} The two large faces are insulated.": fin([1, 1]),
    }
    loss, too_much = (-fvm.steady(body, 2).heat_flow("bottom") for body in (COLUMN, bare))
    return [
        LinearSystem(fvm.assemble(COLUMN, 2), slips=slips, tolerance=1e-4),
        Numbers("Q_air", loss, slips={film: too_much}),
    ]


AREAS = r"An east or west face has the area $d\,\Delta y$, and a north or south one $d\,\Delta x$."

EXERCISES = [
    Exercise(
        "4-03",
        square,
        figure=lambda ax: fvm.assemble(SQUARE, 4).draw(ax),
        hints=[
            "There are only three kinds of face: inner, held and heated. What does each add?",
            r"A held face is half a cell away, and adds to $S_P$ and $S_u$. A heated one adds "
            r"only to $S_u$.",
            "For the north edge, fold the plate along the diagonal through cells 4 and 13.",
        ],
    ),
    Exercise(
        "4-04",
        partial(two_metals, HELD_WEST, 0),
        figure=partial(_draw_two_metals, HELD_WEST),
        hints=[
            AREAS,
            "Only the faces on the joint need a mean. A north or south face lies in one metal.",
            "All the heat that enters must cross the five half cells along the held edge.",
        ],
    ),
    Exercise(
        "4-05",
        partial(two_metals, HELD_EAST, -1),
        figure=partial(_draw_two_metals, HELD_EAST),
        hints=[
            "The inner faces are those of 4-04. Only the first and last columns change.",
            "Which metal lies between the held edge and the nearest centres?",
            "All the heat that enters must cross the five half cells along the held edge.",
        ],
    ),
    Exercise(
        "4-06",
        releasing,
        figure=lambda ax: fvm.assemble(RELEASING, (4, 5)).draw(ax),
        hints=[
            AREAS,
            r"Every cell releases $S\,d\,\Delta x\,\Delta y$ watts, whatever its faces do.",
            "The east edge is the only way out, for the heater's watts and for the source's.",
        ],
    ),
    Exercise(
        "4-07",
        sheet,
        figure=lambda ax: fvm.assemble(SHEET, (5, 4)).draw(ax),
        hints=[
            AREAS,
            "Loop over the cells, and over the four faces of each, as the lesson does.",
            "In the balances of the six cells, replace each other temperature by its image's.",
        ],
    ),
    Exercise(
        "4-12",
        column,
        figure=lambda ax: fvm.assemble(COLUMN, 2).draw(ax),
        hints=[
            "Every cell is in a corner: it has two inner faces and two walls.",
            "From centre 1 to the air there are two resistances in series.",
            "By symmetry $T_1 = T_2$ and $T_3 = T_4$, which leaves two equations to solve.",
        ],
    ),
]
