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
EXCHANGED = "Δx and Δy are exchanged. An east face is Δy long, and the heat across it travels Δx."
CROSSED = (
    "The conductances of the two directions are exchanged. Each is k times the area of the face, "
    "over the distance across it."
)
HEATER = "A heated face lets in q times its own area, and a north or south face is Δx long."
PER_AREA = "The flux is in W/m². Multiply it by the area of the face."
HALF_CELL = "A held edge is half a cell from the nearest centres, and you have taken a full cell."


def square() -> list[Kind]:
    cells = [1, 2, 4, 5, 6, 8, 13, 14, 16]
    per_area = Flux(1e5 / (0.02 * 0.4))
    slips = {
        THICKNESS: fvm.assemble(SQUARE.replace(section=1), 4),
        PER_AREA: fvm.assemble(SQUARE.replace(right=per_area, bottom=per_area), 4),
    }
    out = -fvm.steady(SQUARE, 4).heat_flow("top")
    wrong_flows = {
        "That is all that enters, and the west edge lets heat out too.": 2 * out,
        THICKNESS: out / 0.02,
    }
    return [
        VolumeTable("table", fvm.assemble(SQUARE, 4), cells=cells, slips=slips),
        Numbers("Q_north", out, slips=wrong_flows),
    ]


def two_metals(plate: Problem, column: int) -> list[Kind]:
    """`column` is the one beside the held edge: 0 or -1."""
    cells = [*range(1, 9), *range(17, 21)]
    metal = "Between the held edge and the nearest centres lies only one metal. Which?"
    # That half cell in the other metal, as the source that has the same S_P and S_u.
    slope = np.zeros((4, 5))
    slope[column] = -(200 if column == 0 else 500) / (0.4 * 0.2)
    other_metal = plate.replace(
        left=Insulated(), right=Insulated(), source=-40 * slope, source_slope=slope
    )
    turned = plate.replace(size=(0.8, 2), conductivity=lambda x: np.where(x < 0.4, 500, 200))
    mistaken = {
        THICKNESS: plate.replace(section=1),
        EXCHANGED: turned,
        CROSSED: turned.replace(top=Flux(2e5)),  # The heater keeps its watts.
        HEATER: plate.replace(top=Flux(0.5e5)),
        metal: other_metal,
    }

    def table(mean: str) -> Kind:
        assemble = partial(fvm.assemble, divisions=(4, 5), face_mean=mean)
        slips = {text: assemble(body) for text, body in mistaken.items()}
        return VolumeTable("table", assemble(plate), cells=cells, slips=slips)

    def beside_the_edge(body: Problem) -> float:
        return float(fvm.steady(body, (4, 5)).values[column].mean())

    rise = beside_the_edge(plate) - 40
    wrong_means = {
        "That is the rise above the held edge. Give the temperature.": rise,
        HALF_CELL: 40 + 2 * rise,
        "That sends all the heat through one face, and five are held.": 40 + 5 * rise,
        metal: beside_the_edge(other_metal),
    }
    return [
        Either({f"the {mean} mean": table(mean) for mean in ("harmonic", "arithmetic")}),
        Numbers("T_mean", 40 + rise, slips=wrong_means),
    ]


def _label(ax: Any, x: float, text: str) -> None:
    """Write under a plate of four cells by five, clear of the cells' numbers."""
    ax.text(x, -0.22, text, ha="center", va="center", fontsize=9)


def _draw_two_metals(plate: Problem, ax: Any) -> None:
    ax = fvm.assemble(plate, (4, 5)).draw(ax)
    shade(ax, [0.8, 1.6], 0, 1)
    ax.plot([0.8, 0.8], [0, 1], "k", linewidth=1)
    for x, k in [(0.4, 500), (1.2, 200)]:
        _label(ax, x, f"k = {k}")


def _draw_releasing(ax: Any) -> None:
    _label(fvm.assemble(RELEASING, (4, 5)).draw(ax), 0.8, "S = 5000 W/m³ in every cell")


def releasing() -> list[Kind]:
    missing, cold = "The heat that the plate releases is missing.", RELEASING.replace(source=0)
    volume = "S is per cubic metre, and the volume of a cell includes the thickness."
    too_hot = RELEASING.replace(source=5000 / 0.02)
    sign, absorbing = "What is released is a gain for the cell.", RELEASING.replace(source=-5000)
    per_volume = "S is in W/m³. Multiply it by the volume of one cell."
    mistaken = {
        missing: cold,
        sign: absorbing,
        per_volume: RELEASING.replace(source=5000 / (0.02 * 0.4 * 0.2)),
        "That is what the whole plate releases. Take one cell.": RELEASING.replace(
            source=20 * 5000
        ),
        volume: too_hot,
        THICKNESS: RELEASING.replace(section=1),
        EXCHANGED: RELEASING.replace(size=(0.8, 2)),
        CROSSED: RELEASING.replace(size=(0.8, 2), top=Flux(2e5)),
        HEATER: RELEASING.replace(top=Flux(0.5e5)),
    }
    slips = {text: fvm.assemble(body, (4, 5)) for text, body in mistaken.items()}
    system, cells = fvm.assemble(RELEASING, (4, 5)), [1, 2, 4, 5, 6, 8, 17, 18, 20]

    def out(plate: Problem) -> float:
        return -fvm.steady(plate, (4, 5)).heat_flow("right")

    wrong_flows = {
        missing: out(cold),
        volume: out(too_hot),
        sign: out(absorbing),
        "That counts the source of one cell, and there are twenty.": out(cold) + 8,
        "That is the source alone. The heater's watts must leave too.": out(RELEASING) - out(cold),
    }
    return [
        VolumeTable("table", system, cells=cells, slips=slips, tolerance=0.001),
        Numbers("Q_east", out(RELEASING), tolerance=0.001, slips=wrong_flows),
    ]


def sheet() -> list[Kind]:
    kept = [0, 1, 2, 5, 6, 7]

    def folded(system: Any) -> tuple[Any, Any]:
        """Cells 3 and 8 straddle a plane of symmetry, so the six equations come from the whole."""
        image = [min(i, 4 - i) + 3 * min(j, 3 - j) for i, j in system.indices]
        return system.A.toarray()[kept] @ np.eye(6)[image], system.b[kept]

    whole = fvm.assemble(SHEET, (5, 4))
    exchanged = fvm.assemble(SHEET.replace(size=(0.5, 0.8)), (5, 4))
    crossed = fvm.assemble(
        SHEET.replace(size=(0.5, 0.8), bottom=Flux(12e5), top=Flux(12e5)), (5, 4)
    )
    halved = fvm.assemble(SHEET.replace(bottom=Flux(3e5), top=Flux(3e5)), (5, 4))
    mistaken = {EXCHANGED: exchanged, CROSSED: crossed, HEATER: halved}

    A, b = folded(whole)
    once = A.copy()
    once[[2, 5], [1, 4]] /= 2
    lost = once.copy()
    lost[[2, 5], [2, 5]] += 0.5
    unpaired = A - np.diag([0, 0, 0, 2, 2, 2])
    doubled = unpaired + 2 * np.eye(6, k=-3)
    centre = "The vertical plane of symmetry cuts through cells 3 and 8: each keeps two neighbours."
    wrong_images = {
        centre: (lost, b),
        "Cells 3 and 8 have an east neighbour too. It is the image of the west one.": (once, b),
        "No heat crosses the horizontal plane, so that face drops out of a_P too.": (unpaired, b),
        "The horizontal plane lies on faces: the image of cell 11 is cell 6.": (doubled, b),
    }
    # A film with the resistance of half a cell puts the held edges a full cell away.
    film = Convection(1000 / 0.1, 100)
    far = fvm.assemble(SHEET.replace(left=film, right=film), (5, 4))
    return [
        LinearSystem(whole, ("A", "b", "temperatures"), slips=mistaken),
        LinearSystem(
            folded(whole),
            names=("A_2", "b_2"),
            unknowns=[f"cell {n + 1}" for n in kept],
            slips=wrong_images
            | {text: folded(system) for text, system in mistaken.items()}
            | {HALF_CELL: folded(far)},
        ),
    ]


def column() -> list[Kind]:
    film = "The heat crosses half a cell of the column before the film: add the two resistances."
    sink = "That is a fin's sink in the volume. Here the air touches only the south edge."
    bare = COLUMN.replace(bottom=Convection(1 / (1 / 10 - 0.25 / 100), 300))
    slope = 10 * 2 * (1 + 0.01) / 0.01  # h × perimeter / area of the south edge
    UA = 0.005 / (1 / 10 + 0.25 / 100)

    def fin(share: Any) -> Any:
        rate = slope * np.array([share, share])
        cooled = COLUMN.replace(bottom=Insulated(), source=300 * rate, source_slope=-rate)
        return fvm.assemble(cooled, 2)

    def through_the_film(temperatures: Any) -> float:
        return float(UA * (temperatures[:2] - 300).sum())

    def from_the_held_edges(temperatures: Any) -> float:
        return float(np.dot([2, 2, 4, 4], 500 - temperatures))

    full_cell = (
        "Only half a cell lies between the centre and the film, and you have taken a full one."
    )
    distant = COLUMN.replace(bottom=Convection(1 / (1 / 10 + 0.25 / 100), 300))
    slips = {
        # Rounded to three figures, the right equations are those of the film alone.
        f"{film} Then keep five figures.": fvm.assemble(bare, 2),
        full_cell: fvm.assemble(distant, 2),
        "The loss to the air is missing.": fvm.assemble(COLUMN.replace(bottom=Insulated()), 2),
        sink: fin([1, 0]),
        f"{sink} The two large faces are insulated.": fin([1, 1]),
    }
    loss, too_much, too_little = (
        -fvm.steady(body, 2).heat_flow("bottom") for body in (COLUMN, bare, distant)
    )
    system = fvm.assemble(COLUMN, 2)
    return [
        LinearSystem(system, ("A", "b", "temperatures"), slips=slips, tolerance=1e-4),
        Numbers(
            "Q_air",
            loss,
            slips={
                film: too_much,
                full_cell: too_little,
                "That puts the south edge at 500 K. Use your own temperatures.": 10 * 0.01 * 200,
                "That is the loss of one cell, and two touch the air.": loss / 2,
            },
            follows=[through_the_film, from_the_held_edges],
        ),
    ]


AREAS = r"An east or west face has the area $d\,\Delta y$, and a north or south one $d\,\Delta x$."
WALLS = (
    r"A held face is half a cell away, and adds to $S_P$ and $S_u$. A heated one adds only to "
    r"$S_u$. Then $a_P = \sum a_{nb} - S_P$."
)
JOINT = "Only the faces on the joint need a mean. A north or south face lies in one metal."
MEAN = [
    "Add up the balances of all the cells. Which faces do not cancel?",
    "All the heat that enters must cross the five half cells along the held edge.",
]

EXERCISES = [
    Exercise(
        "4-03",
        square,
        figure=lambda ax: fvm.assemble(SQUARE, 4).draw(ax),
        hints={
            "table": [
                "There are only three kinds of face: inner, held and heated. What does each add?",
                "The area of a face is its length times the thickness of the plate.",
                WALLS,
            ],
            "Q_north": [
                "How many watts enter the plate, and where can they leave?",
                "Fold the plate along the diagonal through cells 4 and 13.",
            ],
        },
    ),
    Exercise(
        "4-04",
        partial(two_metals, HELD_WEST, 0),
        figure=partial(_draw_two_metals, HELD_WEST),
        hints={"table": [AREAS, JOINT, WALLS], "T_mean": MEAN},
    ),
    Exercise(
        "4-05",
        partial(two_metals, HELD_EAST, -1),
        figure=partial(_draw_two_metals, HELD_EAST),
        hints={
            "table": [
                "The inner faces are those of 4-04. Only the cells on the west and east edges "
                "change.",
                "Which metal lies between the held edge and the nearest centres?",
                WALLS,
            ],
            "T_mean": MEAN,
        },
    ),
    Exercise(
        "4-06",
        releasing,
        figure=_draw_releasing,
        hints={
            "table": [
                AREAS,
                WALLS,
                r"Every cell releases $S\,d\,\Delta x\,\Delta y$ watts, whatever its faces do.",
            ],
            "Q_east": [
                "The east edge is the only way out, for the heater's watts and for the source's."
            ],
        },
    ),
    Exercise(
        "4-07",
        sheet,
        figure=lambda ax: fvm.assemble(SHEET, (5, 4)).draw(ax),
        aliases={"T": "temperatures"},
        hints={
            "A b": [
                AREAS,
                WALLS,
                "Loop over the cells, as the lesson does. Row P has $-a_P$ on the diagonal and "
                "$-S_u$ on the right, and its south and north neighbours are five columns away.",
            ],
            "temperatures": ["`np.linalg.solve` takes the matrix and the vector."],
            "A_2 b_2": [
                "There are two planes of symmetry. Which lies on faces, and which cuts cells?",
                "In the balances of the six cells, replace each other temperature by its image's.",
            ],
        },
    ),
    Exercise(
        "4-12",
        column,
        figure=lambda ax: fvm.assemble(COLUMN, 2).draw(ax),
        aliases={"T": "temperatures"},
        hints={
            "A b": [
                "Every cell is in a corner: it has two inner faces and two walls.",
                "From centre 1 to the air there are two resistances in series.",
            ],
            "temperatures": [
                "By symmetry $T_1 = T_2$ and $T_3 = T_4$, which leaves two equations to solve. "
                "Give all four values."
            ],
            "Q_air": [
                "Your equations for cells 1 and 2 each have a term for the air. Put in the "
                "temperatures."
            ],
        },
    ),
]
