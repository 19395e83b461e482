"""Lesson 13: finite volumes in one dimension."""

from __future__ import annotations

from functools import partial
from typing import Any

import numpy as np
import sympy as sp

from .. import Convection, Dirichlet, Flux, Problem, fvm
from ..exercises import Exercise, Kind, LinearSystem, Numbers, Program
from .drawings import draw_uneven_cells, shade

HELD = Problem(0.15, section=0.01, conductivity=1000, left=Dirichlet(10), right=Dirichlet(50))
HEATED = HELD.replace(left=Flux(50e3))
STEPPED = Problem(
    1.4,
    section=lambda x: np.where(x < 0.7, 0.01, 0.02),
    conductivity=lambda x: np.where(x < 0.7, 100, 200),
    left=Dirichlet(300),
    right=Dirichlet(600),
)
NAMES = ("A", "b", "temperatures")
CONDUCTANCE = 1000 * 0.01 / 0.05  # of an inner face of the short bar, in W/K


def held() -> list[Kind]:
    Q = fvm.steady(HELD, 3).heat_flow("right")
    slips = {
        "The end is half a cell from centre 3, and you have taken a full cell.": Q / 2,
        "That is the flux, in W/m². Multiply it by the cross-section.": Q / 0.01,
    }
    faces = [  # The same heat crosses all four.
        lambda temperatures: 2 * CONDUCTANCE * (50 - temperatures[2]),
        lambda temperatures: CONDUCTANCE * (temperatures[2] - temperatures[1]),
        lambda temperatures: CONDUCTANCE * (temperatures[1] - temperatures[0]),
        lambda temperatures: 2 * CONDUCTANCE * (temperatures[0] - 10),
    ]
    return [LinearSystem(fvm.assemble(HELD, 3), NAMES), Numbers("Q", Q, slips=slips, follows=faces)]


def heated() -> list[Kind]:
    per_area = "q is in W/m², and the balance is in watts: multiply it by the cross-section."
    kilowatts = "The flux is given in kW/m², and the conductances are in W/K."
    wrong_systems = {
        per_area: fvm.assemble(HEATED.replace(left=Flux(50e3 / 0.01)), 3),
        kilowatts: fvm.assemble(HEATED.replace(left=Flux(50)), 3),
    }
    solution = fvm.steady(HEATED, 3)
    first, face = solution.values[0], solution.at(0)
    rise = face - first
    slips = {
        "That is the centre of cell 1. The heated face is half a cell further out.": first,
        "The face is half a cell from centre 1, and you have taken a full cell.": face + rise,
        "Heat enters by that face, so it is warmer than centre 1.": first - rise,
    }
    return [
        LinearSystem(fvm.assemble(HEATED, 3), NAMES, slips=wrong_systems),
        Numbers("T_face", face, slips=slips, follows=lambda temperatures: temperatures[0] + rise),
    ]


def stepped() -> list[Kind]:
    mean = "You have given cell 4 a mean conductivity. Each of its faces lies in one material."
    area = "The cross-section changes at the joint, as well as the conductivity."
    blended = STEPPED.replace(conductivity=[100, 100, 100, 150, 200, 200, 200])
    slips = {
        mean: fvm.assemble(blended, 7, face_mean="arithmetic"),
        area: fvm.assemble(STEPPED.replace(section=0.01), 7, face_mean="face"),
    }
    uniform = STEPPED.replace(section=0.01, conductivity=100, right=Dirichlet(300))
    still_hot = fvm.assemble(uniform.replace(right=Dirichlet(600)), 7)
    return [
        LinearSystem(fvm.assemble(STEPPED, 7, face_mean="face"), NAMES, slips=slips),
        LinearSystem(
            fvm.assemble(uniform, 7),
            ("A_2", "b_2", "temperatures_2"),
            slips={"The right end is no longer at 600 °C.": still_hot},
        ),
    ]


def _draw_stepped(ax: Any) -> None:
    ax = fvm.assemble(STEPPED, 7).draw(ax)
    half = 1.4 / 16
    shade(ax, [0.7, 1.4], -half, half)
    ax.plot([0.7, 0.7], [-half, 1.5 * half], "k:")
    ax.text(0.35, 1.2 * half, "k = 100, area 0.01", ha="center", fontsize=9)
    ax.text(1.05, 1.2 * half, "k = 200, area 0.02", ha="center", fontsize=9)
    ax.set_ylim(top=2 * half)


def _slab(edges: Any, k: Any, S: Any, h: Any, T_inf: Any) -> tuple[Any, Any]:
    sides: dict[str, Any] = {
        "left": Convection(h[0], T_inf[0]),
        "right": Convection(h[1], T_inf[1]),
    }
    solution = fvm.steady(Problem(edges[-1], conductivity=k, source=S, **sides), edges=edges)
    return solution.values, np.array([solution.heat_flow(side) for side in sides])


def _mistaken_slab(
    edges: Any, k: Any, S: Any, h: Any, T_inf: Any, *, mean: Any = None, to_wall: float = 0.5
) -> tuple[Any, Any]:
    """With a `mean` of two conductivities on each face, or with each wall `to_wall` cells away."""
    dx, ends = np.diff(edges), [0, -1]
    inner = 2 / (dx[:-1] / k[:-1] + dx[1:] / k[1:])
    if mean:
        inner = mean(k[:-1], k[1:]) * 2 / (dx[:-1] + dx[1:])
    walls = np.array(h) / (1 + np.array(h) * to_wall * dx[ends] / k[ends])
    a = np.r_[walls[0], inner, walls[1]]
    S_u = S * dx
    S_u[ends] += walls * T_inf
    T = np.linalg.solve(np.diag(a[:-1] + a[1:]) - np.diag(inner, 1) - np.diag(inner, -1), S_u)
    return T, walls * (T_inf - T[ends])


def slab() -> list[Kind]:
    even, uneven = np.array([0, 0.1, 0.2, 0.3]), np.array([0, 0.1, 0.4, 0.6])
    plain, layers, none = np.full(3, 2.0), np.array([1, 0.25, 2]), np.zeros(3)
    mixed = np.array([0, 0.01, 0.04, 0.05, 0.11, 0.13]), np.array([0.2, 1.7, 1.7, 0.05, 0.9])
    sources = np.array([0, 8e3, 2e3, 0, -500])
    cases = {
        "equal cells of one material": (even, plain, none, (10, 4), (60, 10)),
        "a slab with a source": (even, plain, np.full(3, 1000.0), (10, 4), (60, 10)),
        "equal cells of several materials": (even, layers, none, (10, 4), (60, 10)),
        "uneven cells": (uneven, layers, np.array([0, 100, 500.0]), (10, 4), (60, 10)),
        "a slab with an insulated face": (uneven, layers, np.full(3, 100.0), (0, 4), (60, 10)),
        "a slab insulated on the right": (even, plain, np.full(3, 100.0), (10, 0), (60, 10)),
        "five layers, with a sink in one": (*mixed, sources, (6, 30), (18, -3)),
    }

    def per_cell(edges: Any, k: Any, S: Any, h: Any, T_inf: Any) -> tuple[Any, Any]:
        return _slab(edges, k, S / np.diff(edges), h, T_inf)

    def sink(edges: Any, k: Any, S: Any, h: Any, T_inf: Any) -> tuple[Any, Any]:
        return _slab(edges, k, -S, h, T_inf)

    def whole_cells(edges: Any, k: Any, S: Any, h: Any, T_inf: Any) -> tuple[Any, Any]:
        return _slab(edges, k / 2, S, h, T_inf)

    def film_alone(edges: Any, k: Any, S: Any, h: Any, T_inf: Any) -> tuple[Any, Any]:
        T, _ = _slab(edges, k, S, h, T_inf)
        return T, np.array(h) * (T_inf - T[[0, -1]])

    def leaving(edges: Any, k: Any, S: Any, h: Any, T_inf: Any) -> tuple[Any, Any]:
        T, Q = _slab(edges, k, S, h, T_inf)
        return T, -Q

    def to_the_right(edges: Any, k: Any, S: Any, h: Any, T_inf: Any) -> tuple[Any, Any]:
        T, Q = _slab(edges, k, S, h, T_inf)
        return T, Q * [1, -1]

    slips: dict[str, Any] = {
        "That is the arithmetic mean of the conductivities. Add the resistances instead.": partial(
            _mistaken_slab, mean=lambda k_P, k_E: (k_P + k_E) / 2
        ),
        "The plain harmonic mean suits equal cells only. Add the two half cells' resistances.": (
            partial(_mistaken_slab, mean=lambda k_P, k_E: 2 * k_P * k_E / (k_P + k_E))
        ),
        "A wall is half a cell from the nearest centre, and you have taken a full cell.": partial(
            _mistaken_slab, to_wall=1
        ),
        "Between a centre and the air lie half a cell and the film, in series.": partial(
            _mistaken_slab, to_wall=0
        ),
        "S is per volume: multiply it by the cell's width.": per_cell,
        "Your source cools the slab. Look at its sign in b.": sink,
        "From a centre to a face is half a cell, and you have taken a full cell.": whole_cells,
        "The temperatures are right. But the heat flows cross half a cell, as well as the film.": (
            film_alone
        ),
        "Those are the heat flows that leave. Count what enters as positive.": leaving,
        "On the right too, count the heat that enters as positive.": to_the_right,
    }
    return [Program("slab", _slab, cases, slips=slips)]


def _draw_slab(ax: Any) -> None:
    film = Convection(*sp.symbols("h air"))
    ax = draw_uneven_cells(ax, film, film, "k", "S")
    labels = [text for text in ax.texts if "air" in text.get_text()]
    for side, text in enumerate(labels):
        text.set_text(f"h[{side}],\nT_inf[{side}]")


EXERCISES = [
    Exercise(
        "4-13",
        held,
        figure=lambda ax: fvm.assemble(HELD, 3).draw(ax),
        aliases={"T": "temperatures"},
        hints={
            "A b": [
                r"Start with the conductance of each of the four faces: $k$ × area / distance.",
                "An end is only half a cell from the nearest centre.",
                r"In each cell, add up conductance × (temperature beyond the face − $T_P$), and "
                "set the sum to zero.",
            ],
            "temperatures": [
                "The first and last equations give $T_1$ and $T_3$ in terms of $T_2$. Put those "
                "into the second."
            ],
            "Q": [
                "Which term of the balance of cell 3 is the heat that comes from the end?",
                "Multiply the conductance of the last half cell by the drop across it.",
            ],
        },
    ),
    Exercise(
        "4-08",
        heated,
        figure=lambda ax: fvm.assemble(HEATED, 3).draw(ax),
        aliases={"T": "temperatures"},
        hints={
            "A b": [
                "The heat through the left face is known. How many watts is it?",
                r"Those watts do not depend on $T_1$, so they go into $S_u$ and leave $a_P$ alone.",
            ],
            "temperatures": [
                "The watts that enter on the left have nowhere to go but along the bar.",
                "Start from the held end. Across each face, $T$ rises by those watts over the "
                "face's conductance.",
            ],
            "T_face": ["The same watts cross the half cell between the heated face and centre 1."],
        },
    ),
    Exercise(
        "4-02",
        stepped,
        figure=_draw_stepped,
        aliases={"T": "temperatures", "T_2": "temperatures_2"},
        hints={
            "A b": [
                "Work face by face, not cell by cell. Which piece does each face lie in?",
                "From centre 3 to centre 4 the heat never leaves the first piece.",
                "Cell 4 has two different conductances. Each end has twice that of its own piece.",
            ],
            "temperatures": [
                "With no source, the same heat crosses all eight faces.",
                "Add up their resistances to find that heat flow. Then walk in from one end, a "
                "face at a time.",
            ],
            "A_2 b_2": ["Every inner face is now like those of the left piece. So is each end."],
            "temperatures_2": ["Does anything drive heat along this bar?"],
        },
    ),
    Exercise(
        "L13-1",
        slab,
        figure=_draw_slab,
        hints=[
            "Compute one conductance for each of the $N + 1$ faces. The matrix follows from them.",
            r"Half a cell has the resistance $\Delta x/(2k)$. A face joins two such, or one and a "
            "film.",
            r"With $R$ for the half cell, a wall's conductance is $h/(1 + hR)$, which allows "
            "$h = 0$.",
            r"The heat that enters by a wall is its conductance times $T_\infty - T_P$, on either "
            "side.",
        ],
    ),
]
