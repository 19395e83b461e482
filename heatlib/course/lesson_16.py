"""Lesson 16: transient finite volumes."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import sympy as sp
from scipy.optimize import brentq

from .. import Convection, Dirichlet, Insulated, Problem, fvm
from ..exercises import (
    AmplificationFactor,
    Exercise,
    Expression,
    Kind,
    LinearSystem,
    Numbers,
    Program,
    Range,
)
from ..symbolic import Scheme, dt, i, n, u
from .drawings import draw_uneven_cells, reword

PLATE = Problem(
    0.03, conductivity=20, capacity=4e6, left=Insulated(), right=Dirichlet(20), initial=200
)


def three_cells() -> list[Kind]:
    def run(theta: float, steps: int = 1, plate: Problem = PLATE) -> Any:
        return fvm.transient(plate, 3, t_end=10 * steps, steps=steps, scheme=theta)

    def equations(plate: Problem, rho_c: float = 4e6) -> tuple[Any, Any]:
        """The implicit step, with the storage as one more source."""
        storage = rho_c / 10
        system = fvm.assemble(plate.replace(source=200 * storage, source_slope=-storage), 3)
        return system.A.toarray(), system.b

    distant = PLATE.replace(right=Convection(20 / 0.005, 20))  # The film adds half a cell.
    full_cell = "The held face is half a cell from centre 3, and you have taken a full cell."
    steady, (A, b) = fvm.assemble(PLATE, 3), equations(PLATE)
    cells = [f"cell {number}" for number in (1, 2, 3)]
    wrong_explicit = {
        "That is the first step. Take one more.": run(0).values,
        full_cell: run(0, 2, distant).values,
    }
    no_step = "a_P⁰ is ρc·V/Δt. Divide by the step."
    no_volume = "a_P⁰ is ρc·V/Δt. Multiply by the volume of a cell."
    wrong_explicit[no_step] = run(0, 2, PLATE.replace(capacity=4e6 * 10)).values
    wrong_equations = {
        full_cell: equations(distant),
        no_step: equations(PLATE, rho_c=4e6 * 10),
        no_volume: equations(PLATE, rho_c=4e6 / 0.01),
        "The old temperatures are missing from the right-hand side.": (A, steady.b),
        "The held face is missing from the right-hand side.": (A, b - steady.b),
        "The storage adds to each a_P too.": (steady.A.toarray(), b),
    }
    lost = -run(1).balance().stored
    wrong_loss = {
        "That is the heat flow, in watts. It runs for the whole step.": lost / 10,
        "That is the loss at the old heat flow. The implicit step uses the new one.": (
            -run(0).balance().stored
        ),
        "That is the loss of cell 3 alone. The other two cool as well.": (
            4e6 * 0.01 * (200 - run(1).values[2])
        ),
        full_cell: -run(1, 1, distant).balance().stored,
    }
    two_ways = [
        lambda temperatures: 4e6 * 0.01 * np.sum(200 - temperatures),
        lambda temperatures: 4000 * (temperatures[2] - 20) * 10,
    ]
    wrong_cn = {
        "That is the implicit step. Use half of the old heat flows.": run(1).values,
        full_cell: run(0.5, 1, distant).values,
        "That is the mean of an explicit step and an implicit one. Crank–Nicolson takes the mean "
        "of the heat flows, at the old temperatures and at its own new ones.": (
            (run(0).values + run(1).values) / 2
        ),
        "The held face acts at both levels, so the whole of its S_u counts.": (
            run(0.5, 1, PLATE.replace(right=Dirichlet(10))).values
        ),
    }
    return [
        Numbers("T_explicit", run(0, 2).values, labels=cells, slips=wrong_explicit),
        LinearSystem((A, b), ("A", "b", "temperatures"), like=steady, slips=wrong_equations),
        Numbers("lost", lost, slips=wrong_loss, follows=two_ways),
        Numbers("T_cn", run(0.5).values, labels=cells, slips=wrong_cn),
    ]


def _bar(h: Any, size: float = 3, **material: Any) -> Any:
    sides: dict[str, Any] = dict.fromkeys(["left", "right", "bottom", "top"], Convection(h, 20))
    return fvm.assemble(Problem((size, size), **sides, **material), 3)


def _limits(Bi_cell: float, theta: float) -> np.ndarray:
    """For the inner, side and corner cells. With unit cells and k = ρc = 1, λ is Δt and Bi is h."""
    return 1 / ((1 - theta) * _bar(Bi_cell).table()["a_P"][[4, 1, 0]])


def bounded() -> list[Kind]:
    Bi, theta, k, dx = sp.symbols("Bi_cell theta k dx")

    def mistaken(wetted: Any, share: Any = 1 - theta) -> list[Any]:
        """With this conductance for a wetted face, and this share for the old level."""
        return [1 / (share * (4 - faces + faces * wetted)) for faces in range(3)]

    film = "Between a centre and the fluid lie half a cell and the film, in series."
    full_cell = "A wetted face is half a cell from the centre, and you have taken a full cell."
    wetted = 2 * Bi / (2 + Bi)
    wrong_limits = {
        film: mistaken(Bi),
        full_cell: mistaken(Bi / (1 + Bi)),
        "θ is the weight of the new level. The old one has the rest.": mistaken(wetted, theta),
        "Those are for θ = 0. In general the old level has only a share.": mistaken(wetted, 1),
        "1 − 2θ belongs to the limit of stability. Here we ask for the weight of the old level.": (
            mistaken(wetted, 1 - 2 * theta)
        ),
        "Those are for held walls. Here the heat must cross the film too.": mistaken(2),
        "A wetted face takes the place of a neighbour: a cell has four faces in all.": mistaken(
            1 + wetted
        ),
    }
    switch = brentq(lambda Bi: _limits(Bi, 0)[0] - _limits(Bi, 0)[2], 0.01, 100)
    films, crossing = (60, 30000), 4e6 * 0.005**2 / 30
    steps = [_bar(h, 0.015, conductivity=30, capacity=4e6).explicit_limit for h in films]
    inner, side, corner = crossing * np.transpose([_limits(h * 0.005 / 30, 0) for h in films])
    every_cell = "The step must suit every cell: take the smallest of the three limits."
    wrong_steps = {
        f"Those are the limits of an inner cell. {every_cell}": inner,
        f"Those are the limits of a side cell. {every_cell}": side,
        f"Those are the limits of a corner cell. {every_cell}": corner,
        "Those are the limits of λ. Turn them into seconds.": np.divide(steps, crossing),
        film: [crossing / max(4, 2 + 2 * h * 0.005 / 30) for h in films],
    }
    return [
        Expression(
            "lam_max",
            _limits,
            ranges={Bi: (0.2, 8), theta: (0, 0.9)},
            where={"Bi": Bi, "h": Bi * k / dx},
            labels=["the inner cell", "the side cell", "the corner cell"],
            slips=wrong_limits,
        ),
        Numbers("Bi_switch", switch, slips={film: 1}),
        Numbers("dt_max", steps, labels=["air", "water"], slips=wrong_steps),
    ]


def _draw_bar(ax: Any) -> None:
    ax = _bar(sp.Symbol("h")).draw(ax)
    ax.set(xticks=[], yticks=[], xlabel="", ylabel="")
    for x, y, name in [(1.5, 1.2, "inner"), (1.5, 0.2, "side"), (0.5, 0.2, "corner")]:
        ax.text(x, y, name, ha="center", va="center", fontsize=9)
    reword(ax, ", T∞ = 20", "")


def _wall(
    edges: Any,
    k: Any,
    rho_c: Any,
    h: float,
    T_inf: Any,
    T_start: Any,
    dt: float,
    steps: int,
    theta: float,
) -> Any:
    sides: dict[str, Any] = {"left": Convection(h, lambda t: T_inf(t)), "right": Insulated()}
    wall = Problem(edges[-1], conductivity=k, capacity=rho_c, initial=T_start, **sides)
    return fvm.transient(wall, edges=edges, t_end=steps * dt, steps=steps, scheme=theta).values


def _with_mean(mean: Callable[[Any, Any], Any], *arguments: Any) -> Any:
    """The wall with this mean of two conductivities on each inner face, whatever the widths."""
    edges, k, rho_c, h, T_inf, T, dt, steps, theta = arguments
    dx = np.diff(edges)
    inner = mean(k[:-1], k[1:]) / ((dx[:-1] + dx[1:]) / 2)
    U = np.array([1 / (1 / h + dx[0] / (2 * k[0])), *inner, 0])
    A = np.diag(inner, -1) - np.diag(U[:-1] + U[1:]) + np.diag(inner, 1)
    storage = np.diag(rho_c * dx / dt)
    for step in range(steps):
        known = (storage + (1 - theta) * A) @ T
        known[0] += U[0] * (theta * T_inf((step + 1) * dt) + (1 - theta) * T_inf(step * dt))
        T = np.linalg.solve(storage - theta * A, known)
    return T


def layered_wall() -> list[Kind]:
    def steady(t: float) -> float:
        return 70.0

    def rising(t: float) -> float:
        return 20 + t / 50

    def levelling(t: float) -> float:
        return 20 + 300 * (1 - np.exp(-t / 900))

    even, k, rho_c = np.array([0, 0.1, 0.2, 0.3]), np.array([1, 0.25, 2]), np.array([1e6, 2e5, 2e6])
    plain = even, np.full(3, 2.0), np.full(3, 1e6), 10
    layers, uneven = (even, k, rho_c, 10), (np.array([0, 0.1, 0.4, 0.6]), k, rho_c, 10)
    edges = np.array([0, 0.01, 0.03, 0.04, 0.07, 0.12])
    five = edges, np.array([0.3, 0.3, 0.06, 1.5, 1.5]), np.array([9, 9, 2, 21, 21]) * 1e5, 18
    cold, sloping = np.full(3, 10.0), np.array([30.0, 20, 10])
    cases = {
        "one implicit step in a uniform wall": (*plain, steady, cold, 1000, 1, 1),
        "two explicit steps": (*plain, steady, cold, 1000, 2, 0),
        "Crank–Nicolson steps in a layered wall": (*layers, steady, sloping, 1000, 2, 0.5),
        "uneven cells": (*uneven, steady, sloping, 1000, 2, 1),
        "air whose temperature changes": (*plain, rising, cold, 1000, 2, 0.5),
        "a layered wall with θ = 0.7": (*five, levelling, np.linspace(30, 10, 5), 250, 8, 0.7),
    }

    def frozen(at: float, *arguments: Any) -> Any:
        edges, k, rho_c, h, T_inf, T, dt, steps, theta = arguments
        for step in range(steps):
            T = _wall(
                edges, k, rho_c, h, lambda t, step=step: T_inf((step + at) * dt), T, dt, 1, theta
            )
        return T

    def swapped(*arguments: Any) -> Any:
        changed: list[Any] = [*arguments[:-1], 1 - arguments[-1]]
        return _wall(*changed)

    def film_alone(edges: Any, k: Any, rho_c: Any, h: float, *rest: Any) -> Any:
        """A stronger film makes up for the half cell."""
        return _wall(edges, k, rho_c, 1 / (1 / h - edges[1] / (2 * k[0])), *rest)

    def full_cell(edges: Any, k: Any, rho_c: Any, h: float, *rest: Any) -> Any:
        """A weaker film adds half a cell."""
        return _wall(edges, k, rho_c, 1 / (1 / h + edges[1] / (2 * k[0])), *rest)

    def per_volume(edges: Any, k: Any, rho_c: Any, *rest: Any) -> Any:
        return _wall(edges, k, rho_c / np.diff(edges), *rest)

    def late(*arguments: Any) -> Any:
        edges, k, rho_c, h, T_inf, T, dt, steps, theta = arguments
        return _wall(edges, k, rho_c, h, lambda t: T_inf(t + dt), T, dt, steps, theta)

    def counted(*arguments: Any) -> Any:
        edges, k, rho_c, h, T_inf, T, dt, steps, theta = arguments
        return _wall(edges, k, rho_c, h, lambda t: T_inf(t / dt), T, dt, steps, theta)

    slips: dict[str, Any] = {
        f"You take the air at the {when} of each step. Weight its two values like the rest.": (
            partial(frozen, at)
        )
        for when, at in {"start": 0, "middle": 0.5, "end": 1}.items()
    }
    slips |= {
        "θ is the weight of the new level.": swapped,
        "Between the first centre and the air lie half a cell and the film, in series.": film_alone,
        "Only half a cell lies between the first centre and the film.": full_cell,
        "rho_c is per volume: multiply it by the width of the cell.": per_volume,
        "Your clock is one step ahead. The first step runs from t = 0 to dt.": late,
        "T_inf takes a time in seconds, and not the number of a step.": counted,
        "That is the arithmetic mean of the conductivities. Add the resistances instead.": partial(
            _with_mean, lambda west, east: (west + east) / 2
        ),
        "That harmonic mean is for equal cells. Give each half cell its own width.": partial(
            _with_mean, lambda west, east: 2 * west * east / (west + east)
        ),
    }
    return [Program("layered_wall", _wall, cases, slips=slips)]


def _draw_wall(ax: Any) -> None:
    ax = draw_uneven_cells(ax, Convection(*sp.symbols("h air")), Insulated(), "k", r"\rho c")
    (label,) = (text for text in ax.texts if "air" in text.get_text())
    label.set_text(r"$h,\ T_\infty(t)$")


nu, lam = sp.symbols("nu lambda", positive=True)
UPWIND, CENTRAL = u[n, i] - u[n, i - 1], (u[n, i + 1] - u[n, i - 1]) / 2
DOWNWIND = "The flow comes from the west, so the upwind neighbour is i − 1."
SODIUM_SPEED, SODIUM_ALPHA = 0.03, 6e-5


def _with_flow(difference: Any, level: int = 0, conduction: Any = lam) -> Scheme:
    """An explicit flow by this difference, with the conduction at the level n + `level`."""
    bend = u[n + level, i - 1] - 2 * u[n + level, i] + u[n + level, i + 1]
    return Scheme(u[n + 1, i] - u[n, i] + nu * difference - conduction * bend)


def _region(name: str, scheme: Scheme, slips: dict[str, str]) -> Kind:
    # On both sides of λ = 1/2, and near it, so that a limit on λ alone is noticed.
    others = {lam: [0.1, 0.3, 0.45, 0.55, 2, 30]}
    return Range(name, scheme.stable_region(nu, lam), nu, ranges=others, slips=slips)


def _longest(scheme: Scheme, dx: float) -> float:
    """The longest stable step in the sodium, on cells of this width."""
    meaning = {nu: SODIUM_SPEED * dt / dx, lam: SODIUM_ALPHA * dt / dx**2}
    return float(scheme.stable_range(dt, meaning).sup)


def upwind_region() -> list[Kind]:
    scheme, widths = _with_flow(UPWIND), np.array([0.005, 0.0025])
    central = "That is the central scheme's. Upwind adds a conduction of its own."
    separate = "Each term alone would allow that. Together they drain the same cell."
    wrong_factors = {
        central: _with_flow(CENTRAL),
        DOWNWIND: _with_flow(u[n, i + 1] - u[n, i]),
        "The second difference gives −2(1 − cos φ). Look at the 2.": _with_flow(UPWIND, 0, lam / 2),
    }
    wrong_regions = {
        central: "nu**2 <= 2*lam <= 1",
        separate: "nu <= 1 and lam <= 1/2",
        "That is what the long waves ask. Test the zigzag too.": "nu**2 <= nu + 2*lam",
        "A cell conducts through two faces, so λ counts twice.": "nu + lam <= 1",
    }
    carried, conducted = SODIUM_SPEED / widths, 2 * SODIUM_ALPHA / widths**2
    wrong_steps = {
        separate: 1 / np.maximum(carried, conducted),
        "A cell conducts through two faces, so λ counts twice.": 1 / (carried + conducted / 2),
    }
    longest = [_longest(scheme, dx) for dx in widths]
    return [
        AmplificationFactor("xi", scheme, slips=wrong_factors),
        _region("stable", scheme, wrong_regions),
        Numbers("longest", longest, labels=["5 mm", "2.5 mm"], slips=wrong_steps),
    ]


def implicit_conduction() -> list[Kind]:
    old = "That has the conduction at the old level. At the new one it is multiplied by ξ."
    no_top = "That is the region with explicit conduction. Does the zigzag still set a limit?"
    always = "Only the conduction is implicit. Look at the long waves, which it hardly damps."
    cfl = "That is the limit with no conduction. Conduction damps every wave, and allows more."
    wrong_regions = {
        "central": {
            no_top: "nu**2 <= 2*lam <= 1",
            always: "always",
            "Does ν ≤ 1 come from your ξ, or from habit?": "nu**2 <= 2*lam and nu <= 1",
            "That is Pe ≤ 2, which keeps the weights positive. Stability asks another thing.": (
                "nu <= 2*lam"
            ),
            "That is the flow with no conduction. The denominator of ξ damps every wave.": "never",
        },
        "upwind": {no_top: "nu + 2*lam <= 1", always: "always", cfl: "nu <= 1"},
    }
    parts: list[Kind] = []
    longest, explicit = [], []
    for name, difference in {"central": CENTRAL, "upwind": UPWIND}.items():
        scheme = _with_flow(difference, level=1)
        parts += [
            AmplificationFactor(f"xi_{name}", scheme, slips={old: _with_flow(difference)}),
            _region(f"stable_{name}", scheme, wrong_regions[name]),
        ]
        longest.append(_longest(scheme, 0.001))
        explicit.append(_longest(_with_flow(difference), 0.001))
    wrong_steps = {
        "Those are the limits with explicit conduction.": explicit,
        "Those are the Courant numbers. Give the steps, in seconds.": [
            SODIUM_SPEED * step / 0.001 for step in longest
        ],
        cfl: [longest[0], 0.001 / SODIUM_SPEED],
    }
    return [*parts, Numbers("dt_longest", longest, labels=["central", "upwind"], slips=wrong_steps)]


MODE = (
    r"Put in $T_i^n = \xi^n e^{\mathrm{i}\,i\varphi}$, and divide by it. The western neighbour "
    r"leaves $e^{-\mathrm{i}\varphi}$, and the second difference leaves $-2\,(1 - \cos\varphi)$."
)
IN_SECONDS = (
    r"Put $\nu = u\,\Delta t/\Delta x$ and $\lambda = \alpha\,\Delta t/\Delta x^2$ in the "
    r"condition, and solve for $\Delta t$. Work in metres."
)

EXERCISES = [
    Exercise(
        "L16-1",
        three_cells,
        figure=lambda ax: fvm.assemble(PLATE, 3).draw(ax),
        aliases={"T": "temperatures"},
        hints={
            "T_explicit A b T_cn": [
                r"Find the conductance of each face, and $a_P^0 = \rho c\,\Delta x/\Delta t$.",
                r"In each cell, $a_P^0\,(T_P - T_P^0) = \theta\,Q + (1 - \theta)\,Q^0$, where $Q$ "
                "is the net heat flow in.",
            ],
            "T_explicit": [
                r"Add $Q^0/a_P^0$ to each temperature. Then find the heat flows again, and repeat."
            ],
            "A b": [r"With $\theta = 1$, every heat flow is written in the new temperatures."],
            "temperatures": [
                "The first and last equations give $T_1$ and $T_3$ in terms of $T_2$. Put those "
                "into the second."
            ],
            "lost": [
                r"A cell gives up $\rho c\,V$ joules for each kelvin that it cools.",
                "All of it leaves by the held face. At which temperature of cell 3 does the "
                "implicit scheme take that flow?",
            ],
            "T_cn": [
                "At the start only the held face carries any heat, so $Q^0$ is zero in two cells."
            ],
        },
    ),
    Exercise(
        "L16-2",
        bounded,
        figure=_draw_bar,
        hints={
            "lam_max": [
                r"The weight of $T_P^0$ is $a_P^0$ less $(1 - \theta)$ times the sum of the "
                "conductances of the cell's faces.",
                r"Per metre of bar, an inner face has the conductance $k$, and "
                r"$a_P^0 = k/\lambda$.",
                r"A wetted face has the area $\Delta x$, and the resistance $1/h + \Delta x/(2k)$ "
                "for each square metre.",
            ],
            "Bi_switch": [
                "The three cells differ only in how many of their faces are wetted.",
                "When does a wetted face conduct just as well as an inner one?",
            ],
            "dt_max": [
                r"For each fluid, find $\mathrm{Bi}_\Delta$ and the three limits at $\theta = 0$.",
                r"The smallest counts. Turn it into seconds with "
                r"$\Delta t = \lambda\,\rho c\,\Delta x^2/k$.",
            ],
        },
    ),
    Exercise(
        "L16-3",
        layered_wall,
        figure=_draw_wall,
        aliases={"march": "layered_wall"},
        hints=[
            "Find one conductance for each face, once, as for a steady wall: add the resistances "
            "on its two sides, each half cell with its own width. The insulated face has zero.",
            r"Each cell has its own $a_P^0 = \rho c\,\Delta x/\Delta t$. With that, a step is the "
            "lesson's `take_step`, with `a_P0[P]` in place of `a_P0`.",
            r"The air is part of $Q$, so a step needs it at both its ends, weighted by $\theta$ "
            r"and $1 - \theta$.",
        ],
    ),
    Exercise(
        "L16-4",
        upwind_region,
        hints={
            "xi": [MODE, r"Use Euler's formula, and gather the terms in $1 - \cos\varphi$."],
            "stable": [
                r"Write $1 - |\xi|^2$ in $s = \sin^2(\varphi/2)$. It is $4s$ times a straight "
                "line, so test the two ends.",
                r"The factor is the central scheme's, with $\lambda + \nu/2$ in place of "
                r"$\lambda$. One of the two conditions implies the other.",
            ],
            "longest": [IN_SECONDS],
        },
    ),
    Exercise(
        "L16-5",
        implicit_conduction,
        hints={
            "xi_central xi_upwind": [
                MODE,
                r"A term at the new level has a factor $\xi$ too. Gather those on the left.",
            ],
            "stable_central stable_upwind": [
                "The squared modulus of the numerator must not exceed that of the denominator. "
                r"Write both in $s = \sin^2(\varphi/2)$.",
                "Cancel the 1 on each side, and divide by $4s$. At which end of the range of $s$ "
                "is the inequality hardest to meet?",
            ],
            "dt_longest": [IN_SECONDS],
        },
    ),
]
