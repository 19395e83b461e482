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


def held() -> list[Kind]:
    return [
        LinearSystem(fvm.assemble(HELD, 3)),
        Numbers("Q", fvm.steady(HELD, 3).heat_flow("right")),
    ]


def heated() -> list[Kind]:
    per_area = "q is in W/m², and the balance is in watts: multiply it by the cross-section."
    first = "That is the centre of cell 1. The heated face is half a cell further out."
    solution = fvm.steady(HEATED, 3)
    forgotten = fvm.assemble(HEATED.replace(left=Flux(50e3 / 0.01)), 3)
    return [
        LinearSystem(fvm.assemble(HEATED, 3), slips={per_area: forgotten}),
        Numbers("T_face", solution.at(0), slips={first: solution.values[0]}),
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
    return [
        LinearSystem(fvm.assemble(STEPPED, 7, face_mean="face"), slips=slips),
        LinearSystem(fvm.assemble(uniform, 7), names=("A_2", "b_2", "T_2")),
    ]


def _draw_stepped(ax: Any) -> None:
    ax = fvm.assemble(STEPPED, 7).draw(ax)
    half = 1.4 / 16
    shade(ax, [0.7, 1.4], -half, half)
    ax.plot([0.7, 0.7], [-half, 1.5 * half], "k:")
    ax.text(0.35, 1.2 * half, "k = 100, area 0.01", ha="center", fontsize=9)
    ax.text(1.05, 1.2 * half, "k = 200, area 0.02", ha="center", fontsize=9)
    ax.set_ylim(top=2 * half)


def _slab(edges: Any, k: Any, S: Any, h: Any, air: Any, mean: str = "harmonic") -> tuple[Any, Any]:
    sides: dict[str, Any] = {"left": Convection(h[0], air[0]), "right": Convection(h[1], air[1])}
    slab = Problem(edges[-1], conductivity=k, source=S, **sides)
    solution = fvm.steady(slab, edges=edges, face_mean=mean)
    return solution.values, np.array([solution.heat_flow(side) for side in sides])


def slab() -> list[Kind]:
    even, uneven = np.linspace(0, 0.12, 5), np.array([0, 0.01, 0.04, 0.05, 0.11, 0.13])
    layers = np.array([0.2, 1.7, 1.7, 0.05, 0.9])
    cases = {
        "equal cells of one material": (even, np.full(4, 0.8), np.zeros(4), (9, 22), (21, -4)),
        "a slab with a source": (even, np.full(4, 0.8), np.full(4, 3e3), (9, 22), (21, -4)),
        "equal cells of several materials": (even, layers[:4], np.zeros(4), (12, 7), (60, 15)),
        "uneven cells": (uneven, layers, np.array([0, 8e3, 2e3, 0, -500]), (6, 30), (18, 3)),
        "a slab with an insulated face": (uneven, layers, np.full(5, 400.0), (0, 14), (90, 12)),
    }
    mean = "That is the arithmetic mean of the conductivities. Add the resistances instead."
    return [Program("slab", _slab, cases, slips={mean: partial(_slab, mean="arithmetic")})]


def _draw_slab(ax: Any) -> None:
    left, right = (Convection(*sp.symbols(f"h_{n} air_{n}")) for n in range(2))
    draw_uneven_cells(ax, left, right, "k", "S")


EXERCISES = [
    Exercise(
        "4-13",
        held,
        figure=lambda ax: fvm.assemble(HELD, 3).draw(ax),
        hints=[
            r"Start with the conductance of each of the four faces: $k$ × area / distance.",
            "An end is only half a cell from the nearest centre.",
            r"In each cell, add up conductance × (temperature beyond the face − $T_P$).",
        ],
    ),
    Exercise(
        "4-08",
        heated,
        figure=lambda ax: fvm.assemble(HEATED, 3).draw(ax),
        hints=[
            "The heat through the left face is known. How many watts is it?",
            r"Those watts do not depend on $T_1$, so they go into $S_u$ and leave $a_P$ alone.",
            "The same watts cross the half cell between the heated face and centre 1.",
        ],
    ),
    Exercise(
        "4-02",
        stepped,
        figure=_draw_stepped,
        hints=[
            "Work face by face, not cell by cell. Which piece does each face lie in?",
            "From centre 3 to centre 4 the heat never leaves the first piece.",
            "Cell 4 has two different conductances. Each end has twice that of its own piece.",
        ],
    ),
    Exercise(
        "L13-1",
        slab,
        figure=_draw_slab,
        hints=[
            "Compute one conductance for each of the $N + 1$ faces. The matrix follows from them.",
            r"Half a cell has the resistance $\Delta x/2k$. A face joins two such, or one and a "
            "film.",
            r"With $R$ for the half cell, a wall's conductance is $h/(1 + hR)$, which allows "
            "$h = 0$.",
        ],
    ),
]
