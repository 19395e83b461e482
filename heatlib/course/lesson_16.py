"""Lesson 16: transient finite volumes."""

from __future__ import annotations

from typing import Any

import numpy as np
import sympy as sp
from scipy.optimize import brentq

from .. import Convection, Dirichlet, Insulated, Problem, fvm
from ..exercises import Exercise, Expression, Kind, LinearSystem, Numbers, Program
from .drawings import draw_uneven_cells, reword

PLATE = Problem(
    0.03, conductivity=20, capacity=4e6, left=Insulated(), right=Dirichlet(20), initial=200
)


def three_cells() -> list[Kind]:
    def run(theta: float, steps: int = 1) -> Any:
        return fvm.transient(PLATE, 3, t_end=10 * steps, steps=steps, scheme=theta)

    system = fvm.assemble(PLATE, 3)
    step, cells = system.step("implicit", dt=10), [f"cell {n}" for n in (1, 2, 3)]
    known = step.old @ np.full(3, 200) + step.b
    explicit = {"That is the first step. Take one more.": run(0).values}
    implicit = {"That is the implicit step. Use half of the old heat flows.": run(1).values}
    return [
        Numbers("T_explicit", run(0, 2).values, labels=cells, slips=explicit),
        LinearSystem((-step.new.toarray(), -known), like=system),
        Numbers("lost", -run(1).balance().stored),
        Numbers("T_cn", run(0.5).values, labels=cells, slips=implicit),
    ]


def _bar(h: Any, size: float = 3, **material: Any) -> Any:
    sides: dict[str, Any] = dict.fromkeys(["left", "right", "bottom", "top"], Convection(h, 20))
    return fvm.assemble(Problem((size, size), **sides, **material), 3)


def _limits(Bi: float, theta: float) -> np.ndarray:
    """For the inner, side and corner cells. With unit cells and k = ρc = 1, λ is Δt and Bi is h."""
    return 1 / ((1 - theta) * _bar(Bi).table()["a_P"][[4, 1, 0]])


def bounded() -> list[Kind]:
    Bi, theta = sp.symbols("Bi theta")
    film = "Between a centre and the water lie half a cell and the film, in series."
    bare = [1 / ((1 - theta) * links) for links in (4, 3 + Bi, 2 + 2 * Bi)]
    switch = brentq(lambda Bi: _limits(Bi, 0)[0] - _limits(Bi, 0)[2], 0.01, 100)
    steps = [_bar(h, 0.015, conductivity=30, capacity=4e6).explicit_limit for h in (60, 30000)]
    return [
        Expression("lam_max", _limits, ranges={Bi: (0.2, 8), theta: (0, 0.9)}, slips={film: bare}),
        Numbers("Bi_switch", switch),
        Numbers("dt_max", steps, labels=["air", "water"]),
    ]


def _draw_bar(ax: Any) -> None:
    ax = _bar(sp.Symbol("h")).draw(ax)
    ax.set(xticks=[], yticks=[], xlabel="", ylabel="")
    for x, y, name in [(1.5, 1.2, "inner"), (1.5, 0.2, "side"), (0.5, 0.2, "corner")]:
        ax.text(x, y, name, ha="center", va="center", fontsize=9)
    reword(ax, ", T∞ = 20", "")


def _march(
    edges: Any, k: Any, rho_c: Any, h: float, air: Any, T0: Any, dt: float, steps: int, theta: float
) -> Any:
    sides: dict[str, Any] = {"left": Convection(h, lambda t: air(t)), "right": Insulated()}
    wall = Problem(edges[-1], conductivity=k, capacity=rho_c, initial=T0, **sides)
    return fvm.transient(wall, edges=edges, t_end=steps * dt, steps=steps, scheme=theta).values


def march() -> list[Kind]:
    def steady(t: float) -> float:
        return 70.0

    def rising(t: float) -> float:
        return 20 + 300 * (1 - np.exp(-t / 900))

    plain = np.linspace(0, 0.08, 5), np.full(4, 1.2), np.full(4, 1.8e6), 35
    edges = np.array([0, 0.01, 0.03, 0.04, 0.07, 0.12])
    layers = edges, np.array([0.3, 0.3, 0.06, 1.5, 1.5]), np.array([9, 9, 2, 21, 21]) * 1e5, 18
    cold, uneven = np.full(4, 10.0), np.array([30.0, 26, 21, 15, 12])
    cases = {
        "one implicit step in a uniform wall": (*plain, steady, cold, 400.0, 1, 1.0),
        "several explicit steps": (*plain, steady, cold, 120.0, 12, 0.0),
        "Crank–Nicolson steps in a layered wall": (*layers, steady, uneven, 200.0, 9, 0.5),
        "air whose temperature changes": (*plain, rising, cold, 300.0, 6, 0.5),
        "a layered wall with θ = 0.7": (*layers, rising, uneven, 250.0, 8, 0.7),
    }

    def frozen(at: int) -> Any:
        def slip(*arguments: Any) -> Any:
            edges, k, rho_c, h, air, T, dt, steps, theta = arguments
            for n in range(steps):
                T = _march(edges, k, rho_c, h, lambda t, n=n: air((n + at) * dt), T, dt, 1, theta)
            return T

        return slip

    slips = {
        f"You take the air at the {when} of each step. Weight its two values like the rest.": (
            frozen(at)
        )
        for at, when in enumerate(["start", "end"])
    }
    return [Program("march", _march, cases, slips=slips)]


def _draw_wall(ax: Any) -> None:
    draw_uneven_cells(ax, Convection(*sp.symbols("h air")), Insulated(), "k", r"\rho c")


EXERCISES = [
    Exercise(
        "L16-1",
        three_cells,
        figure=lambda ax: fvm.assemble(PLATE, 3).draw(ax),
        hints=[
            r"Find the conductance of each face, and $a_P^0 = \rho c\,\Delta x/\Delta t$.",
            r"In each cell, $a_P^0\,(T_P - T_P^0) = \theta\,Q + (1 - \theta)\,Q^0$, where $Q$ is "
            "the net heat flow in.",
            "At the start only the held face carries any heat, so $Q^0$ is zero in two cells.",
        ],
    ),
    Exercise(
        "L16-2",
        bounded,
        figure=_draw_bar,
        hints=[
            r"The weight of $T_P^0$ is $a_P^0$ less $(1 - \theta)$ times the sum of the "
            "conductances of the cell's faces.",
            r"Per metre of bar, an inner face has the conductance $k$, and $a_P^0 = k/\lambda$.",
            r"A wetted face has the area $\Delta x$ and the resistance $1/h + \Delta x/2k$ for "
            "each square metre.",
        ],
    ),
    Exercise(
        "L16-3",
        march,
        figure=_draw_wall,
        hints=[
            r"Build the steady matrix $A$ once, from one conductance a face. Only $S_u$ changes.",
            r"Each cell has its own $a_P^0$: a diagonal matrix takes the place of $a_P^0 I$.",
            r"The air is part of $Q$, so a step needs it at both its ends, weighted by $\theta$ "
            r"and $1 - \theta$.",
        ],
    ),
]
