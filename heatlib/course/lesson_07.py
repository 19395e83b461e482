"""Lesson 07: Neumann boundaries."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import sympy as sp

from .. import Convection, Dirichlet, Flux, Gradient, Problem, fdm
from ..exercises import Exercise, Expression, Kind, Program, StepMatrices
from ..symbolic import dt, dx, stencil
from .drawings import draw_any_rod, draw_nodes

N = 6
lam = sp.Symbol("lambda", positive=True)
T, (T_a, T_b, g_0, g_L) = sp.symbols(f"T_0:{N + 1}"), sp.symbols("T_a T_b g_0 g_L")
WHERE = {lam: dt / dx**2, sp.Symbol("L"): N * dx}
CLOSURES = {1: "first-order", 2: "second-order"}
SLOPED = Problem(N * dx, left=Gradient(g_0), right=Gradient(g_L))
HEATER, FILM = Flux(sp.Symbol("q")), Convection(*sp.symbols("h T_f"))
EXPLICIT = {"explicit": (None, "A", "b")}
BOTH = {"implicit": ("A", None, "b"), "explicit": (None, "A_2", "b_2")}


def _end(side: str, order: int) -> Kind:
    """The wall temperature that a one-sided closure gives."""
    node, inwards, slope = (0, 1, g_0) if side == "left" else (N, -1, g_L)

    def value(order: int) -> Any:
        formula = stencil(1, [inwards * s for s in range(order + 1)])
        estimate = sum(w * T[node + s] for w, s in zip(formula.weights, formula.offsets)) / dx
        return sp.solve(estimate - slope, T[node])[0]

    sign = "Look at the sign of the gradient: if it is positive, T rises towards the right."
    slips = {
        sign: value(order).subs(slope, -slope),
        f"That is the {CLOSURES[3 - order]} closure.": value(3 - order),
    }
    return Expression(f"T_{side}", value(order), where=WHERE, slips=slips)


def _rod(name: str, rod: Problem, order: int, schemes: Any, hints: Sequence[str]) -> Exercise:
    """An exercise on the step matrices of a rod whose gradients have one-sided closures."""

    def system() -> Any:
        return fdm.assemble(rod, N, closure=CLOSURES[order])

    def key() -> list[Kind]:
        sides = [side for side in rod.sides if isinstance(getattr(rod, side), Gradient)]
        nodes = [f"node {node}" for node in range(1, N)]
        return [
            *(_end(side, order) for side in sides),
            *(
                StepMatrices(system(), scheme, names, unknowns=nodes, where=WHERE)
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


def solver() -> list[Kind]:
    rough, even = np.array([62, 55, 31, 40, 28, 19.0]), np.full(9, 18.0)
    cases = {
        "a plate with no heater and no film": (rough, 0.04, 16, 3.9e6, 0, (0, 25), 7, 3),
        "a heater with no film": (even, 0.03, 22, 3.5e6, 4e4, (0, 25), 4, 12),
        "a film with no heater": (rough, 0.06, 35, 3.1e6, 0, (1800, 85), 9, 6),
        "a heater and a film": (np.linspace(70, 30, 31), 0.02, 1.2, 1.9e6, 6e3, (140, 12), 20, 15),
    }

    def scaled(heater: float, wall: float) -> Callable[..., Any]:
        def slip(
            start: Any, L: float, k: float, rho_c: float, q: float, film: Any, *run: Any
        ) -> Any:
            return _plate(start, L, k, rho_c, heater * q, (wall * film[0], film[1]), *run)

        return slip

    slips = {
        "Look at the sign of the flux: a positive q warms the plate.": scaled(-1, 1),
        "A wall node owns half a slice: its flux lacks a factor 2.": scaled(0.5, 0.5),
    }
    return [Program("plate", _plate, cases, slips=slips)]


SOLVE = "Write the condition as a difference, and solve it for the temperature of the wall node."
PUT = "Put that into the equation of the next node along. No other row changes."
UNIFORM = "With no gradient, a uniform rod must stay uniform. Test your end rows on that."
FORWARD = r"The forward formula of second order is $(-3T_0 + 4T_1 - T_2)/(2\Delta x)$."
MIRROR = (
    "On the right the difference looks backwards, which changes the sign of the gradient's term."
)

EXERCISES = [
    _rod("3-19", SLOPED.replace(left=Dirichlet(T_a)), 1, EXPLICIT, [SOLVE, PUT, UNIFORM]),
    _rod("3-23", SLOPED.replace(right=Dirichlet(T_b)), 1, EXPLICIT, [SOLVE, PUT, UNIFORM]),
    _rod("3-25", SLOPED.replace(right=Dirichlet(T_b)), 2, EXPLICIT, [SOLVE, FORWARD, PUT]),
    _rod("3-28", SLOPED, 1, EXPLICIT, [SOLVE, MIRROR, UNIFORM]),
    _rod(
        "3-30",
        SLOPED,
        2,
        BOTH,
        [
            FORWARD,
            MIRROR,
            r"Both schemes use the same second differences, $D\,\mathbf{T} + \mathbf{w}$.",
        ],
    ),
    Exercise(
        "L07-1",
        solver,
        figure=lambda ax: draw_any_rod(ax, HEATER, FILM, "k,  ρc"),
        hints=[
            "Both wall nodes are unknowns. Write the first law for the half slice that each owns.",
            r"The film brings in $h\,(T_f - T_N)$, at the new level: part of it is in the matrix.",
            r"With $h = 0$, $\rho c$ times the trapezoidal sum rises by $q\,\Delta t$ each step.",
        ],
    ),
]
