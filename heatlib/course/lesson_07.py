"""Lesson 07: Neumann boundaries."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import sympy as sp

from .. import Convection, Dirichlet, Flux, Gradient, Problem, fdm
from ..exercises import Exercise, Expression, Kind, Program, StepMatrices
from ..symbolic import dt, dx, stencil
from .drawings import draw_any_rod, draw_nodes, reword

N = 6
T = sp.IndexedBase("T")
lam = sp.Symbol("lambda", positive=True)
T_a, T_b, g_0, g_L = sp.symbols("T_a T_b g_0 g_L")
WHERE = {lam: dt / dx**2, sp.Symbol("L"): N * dx}
CLOSURES = {1: "first-order", 2: "second-order"}
SLOPED = Problem(N * dx, left=Gradient(g_0), right=Gradient(g_L))
EXPLICIT = {"explicit": (None, "A", "b")}
BOTH = {"implicit": ("A", None, "b"), "explicit": (None, "A_2", "b_2")}


def _end(side: str, order: int) -> Kind:
    """The wall temperature that a one-sided closure gives."""
    node, inwards, slope = (0, 1, g_0) if side == "left" else (N, -1, g_L)

    def value(order: int) -> Any:
        formula = stencil(1, [inwards * s for s in range(order + 1)])
        estimate = sum(w * T[node + s] for w, s in zip(formula.weights, formula.offsets)) / dx
        return sp.solve(estimate - slope, T[node])[0]

    right, other = value(order), 3 - order
    sign = "Look at the sign of the gradient: if it is positive, T rises towards the right."
    closure = f"That is the {CLOSURES[other]} closure, and the {CLOSURES[order]} one is asked for."
    slips = {sign: right.subs(slope, -slope), closure: value(other)}
    if order == 1:
        apart = "The two nodes are Δx apart. It is the centred difference that spans 2Δx."
        slips[apart] = right.subs(dx, 2 * dx)
    else:
        slips["The difference of second order is divided by 2Δx."] = right.subs(dx, dx / 2)
        centred = "That difference is centred on the node beside the wall. Take a one-sided one."
        slips[centred] = T[node + 2 * inwards] - 2 * inwards * slope * dx
    return Expression(f"T_{side}", right, where=WHERE, slips=slips)


def _step_slips(rod: Problem, order: int, scheme: str) -> dict[str, Any]:
    """The matrices of one who puts the closures into the end rows wrongly."""
    step = fdm.assemble(rod, N, closure=CLOSURES[order]).step(scheme)
    new, old = sp.Matrix(step.new), sp.Matrix(step.old)
    ends = [(0, 1)] * isinstance(rod.left, Gradient) + [(-1, -2)] * isinstance(rod.right, Gradient)
    if scheme == "explicit":
        if order == 1:
            return {}
        for row, beside in ends:
            old[row, beside] = old[2, 1]
        return {"The closure holds two unknowns, so it changes two weights.": (new, old, step.b)}
    for row, beside in ends:
        for column, inner in [(row, new[2, 2]), (beside, new[2, 1])]:
            old[row, column] += inner - new[row, column]
            new[row, column] = inner
    return {"In an implicit step the closures are at level n + 1 too.": (new, old, step.b)}


def _rod(name: str, rod: Problem, order: int, schemes: Any, hints: Any) -> Exercise:
    """An exercise on the step matrices of a rod whose gradients have one-sided closures."""

    def system() -> Any:
        return fdm.assemble(rod, N, closure=CLOSURES[order])

    def key() -> list[Kind]:
        sides = [side for side in rod.sides if isinstance(getattr(rod, side), Gradient)]
        nodes = [f"node {node}" for node in range(1, N)]
        return [
            *(_end(side, order) for side in sides),
            *(
                StepMatrices(
                    system(),
                    scheme,
                    names,
                    unknowns=nodes,
                    where=WHERE,
                    slips=_step_slips(rod, order, scheme),
                )
                for scheme, names in schemes.items()
            ),
        ]

    return Exercise(name, key, figure=lambda ax: draw_nodes(system(), ax), hints=hints)


def _plate(
    start: Any, L: float, k: float, rho_c: float, q: float, film: Any, dt: float, steps: int
) -> Any:
    problem = Problem(
        L, conductivity=k, capacity=rho_c, left=Flux(q), right=Convection(*film), initial=start
    )
    run = fdm.transient(problem, len(start) - 1, t_end=steps * dt, steps=steps, scheme="implicit")
    return run.values


def _whole_slices(
    start: Any, L: float, k: float, rho_c: float, q: float, film: Any, dt: float, steps: int
) -> Any:
    """The plate of one who gives each wall node as thick a slice as the others."""
    h, T_inf = film
    size = len(start)
    spacing = L / (size - 1)
    storage = rho_c * spacing / dt
    differences = np.diff(np.eye(size), axis=0)
    A = storage * np.eye(size) + k / spacing * differences.T @ differences
    A[-1, -1] += h
    entering = np.zeros(size)
    entering[0], entering[-1] = q, h * T_inf
    values = start
    for _ in range(steps):
        values = np.linalg.solve(A, storage * values + entering)
    return values


def _miswritten(
    start: Any,
    L: float,
    k: float,
    rho_c: float,
    q: float,
    film: Any,
    dt: float,
    steps: int,
    *,
    neighbours: tuple[int, int] = (2, 2),
    old_film: bool = False,
) -> Any:
    """The plate with these counts of each wall's neighbour, or with the film at the old level."""
    h, T_inf = film
    size = len(start)
    spacing = L / (size - 1)
    ratio = k * dt / (rho_c * spacing**2)
    per_flux = 2 * dt / (rho_c * spacing)
    A = (1 + 2 * ratio) * np.eye(size) - ratio * (np.eye(size, k=1) + np.eye(size, k=-1))
    A[0, 1] *= neighbours[0]
    A[-1, -2] *= neighbours[1]
    if not old_film:
        A[-1, -1] += per_flux * h
    values = start
    for _ in range(steps):
        b = np.array(values, float)
        b[0] += per_flux * q
        b[-1] += per_flux * h * (T_inf - values[-1] if old_film else T_inf)
        values = np.linalg.solve(A, b)
    return values


def solver() -> list[Kind]:
    rough, even = np.array([60, 50, 20, 40, 30.0]), np.full(5, 20.0)
    cases = {
        "a plate with no heater and no film": (rough, 0.04, 20, 4e6, 0, (0, 25), 10, 1),
        "a heater with no film": (even, 0.04, 20, 4e6, 4e4, (0, 25), 10, 1),
        "a film with no heater": (even, 0.04, 20, 4e6, 0, (3000, 80), 10, 1),
        "three steps with a heater and a film": (rough, 0.06, 30, 3e6, 5e4, (800, 10), 9, 3),
        "a long run on a fine grid": (
            np.linspace(70, 30, 31),
            0.02,
            1.2,
            1.9e6,
            6e3,
            (140, 12),
            20,
            15,
        ),
    }

    def scaled(heater: float = 1, wall: float = 1) -> Callable[..., Any]:
        def slip(
            start: Any, L: float, k: float, rho_c: float, q: float, film: Any, *run: Any
        ) -> Any:
            return _plate(start, L, k, rho_c, heater * q, (wall * film[0], film[1]), *run)

        return slip

    def miscounted(start: Any, L: float, *rest: Any) -> Any:
        return _plate(start, L * (len(start) - 1) / len(start), *rest)

    def whole_biot(start: Any, *rest: Any) -> Any:
        return scaled(wall=len(start) - 1)(start, *rest)

    twice = "the ghost brings in the wall's neighbour a second time, so its weight is 2λ."
    slips: dict[str, Callable[..., Any]] = {
        f"At each face {twice}": partial(_miswritten, neighbours=(1, 1)),
        f"On the left {twice}": partial(_miswritten, neighbours=(1, 2)),
        f"On the right {twice}": partial(_miswritten, neighbours=(2, 1)),
        "The film acts on the new temperature of the face, so part of it is in the matrix.": (
            partial(_miswritten, old_film=True)
        ),
        "The Biot number is that of one interval: it has Δx, and not L.": whole_biot,
        "Look at the sign of the flux: a positive q warms the plate.": scaled(heater=-1),
        "A wall node owns half a slice: the heater's term lacks a factor 2.": scaled(heater=0.5),
        "A wall node owns half a slice: the film's terms lack a factor 2.": scaled(wall=0.5),
        "A wall node owns half a slice: the heater and the film each lack a factor 2.": scaled(
            heater=0.5, wall=0.5
        ),
        "A wall node owns half a slice, so its neighbour counts twice.": _whole_slices,
        "There is one interval fewer than there are nodes.": miscounted,
    }
    return [Program("plate", _plate, cases, slips=slips)]


def _draw_plate(ax: Any) -> None:
    q, h, T_inf = sp.symbols("q h T_inf")
    ax = draw_any_rod(ax, Flux(q), Convection(h, T_inf), "k,  ρc")
    reword(ax, "\nT∞ = $T_{inf}$", r" $T_\infty$")


SOLVE = "Write the condition as a difference, and solve it for the temperature of the wall node."
LEFT_1 = [SOLVE, "A slope is the value on the right minus that on the left. Use nodes 0 and 1."]
RIGHT_1 = [SOLVE, "A slope is the value on the right minus that on the left. Use nodes 5 and 6."]
LEFT_2 = [SOLVE, r"The forward formula of second order is $(-3T_0 + 4T_1 - T_2)/(2\Delta x)$."]
RIGHT_2 = [
    SOLVE,
    "The backward formula is the mirror image of the forward one, and a mirror reverses slopes.",
    r"It is $(3T_6 - 4T_5 + T_4)/(2\Delta x)$.",
]
UNIFORM = "With no slope, a rod that is uniform up to its ends must stay so. Test your end rows."
OLD_LEVEL = [
    r"At nodes 1 to 5, the new value is the old one plus $\lambda$ times the old second "
    "difference.",
    "Only nodes 1 and 5 reach an end. Put in what you know of $T_0$ and $T_6$, at level $n$.",
    UNIFORM,
]
NEW_LEVEL = [
    r"At nodes 1 to 5, the new value minus $\lambda$ times the new second difference is the old "
    "value.",
    "The closures hold at every level. Put them into the equations of nodes 1 and 5, at level "
    "$n + 1$.",
    UNIFORM,
]
HELD_LEFT, HELD_RIGHT = SLOPED.replace(left=Dirichlet(T_a)), SLOPED.replace(right=Dirichlet(T_b))

EXERCISES = [
    _rod("3-19", HELD_LEFT, 1, EXPLICIT, {"T_right": RIGHT_1, "A b": OLD_LEVEL}),
    _rod("3-23", HELD_RIGHT, 1, EXPLICIT, {"T_left": LEFT_1, "A b": OLD_LEVEL}),
    _rod("3-25", HELD_RIGHT, 2, EXPLICIT, {"T_left": LEFT_2, "A b": OLD_LEVEL}),
    _rod("3-28", SLOPED, 1, EXPLICIT, {"T_left": LEFT_1, "T_right": RIGHT_1, "A b": OLD_LEVEL}),
    _rod(
        "3-30",
        SLOPED,
        2,
        BOTH,
        {"T_left": LEFT_2, "T_right": RIGHT_2, "A b": NEW_LEVEL, "A_2 b_2": OLD_LEVEL},
    ),
    Exercise(
        "L07-1",
        solver,
        figure=_draw_plate,
        hints=[
            "Both wall nodes are unknowns. Write the first law for the half slice that each owns.",
            r"The film brings in $h\,(T_\infty - T_N)$, at the new level: part of it is in the "
            "matrix.",
            r"With $h = 0$, $\rho c$ times the trapezoidal integral of $T$ rises by $q\,\Delta t$ "
            "each step. Test your program on that.",
        ],
    ),
]
