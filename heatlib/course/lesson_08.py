"""Lesson 08: nonlinear problems."""

from __future__ import annotations

from functools import partial
from typing import Any

import numpy as np
import sympy as sp

from .. import Dirichlet, Flux, Problem, fdm
from ..exercises import Exercise, Expression, Kind, Numbers, Program, Range, outline
from .drawings import draw_any_rod

SIGMA = 5.67e-8  # W/(m² K⁴)

FUEL = Problem(
    0.01,
    conductivity=lambda T: 8 / (1 + T / 500),
    source=3e8,
    left=Dirichlet(300),
    right=Dirichlet(300),
)


def fuel() -> list[Kind]:
    T, s, k_0, gamma = sp.symbols("T s k_0 gamma", positive=True)
    plate = fdm.steady(FUEL, 400)
    frozen = fdm.steady(FUEL.replace(conductivity=FUEL.conductivity(300)), 2).at(0.005)
    product = "That is k times T. The transform is the integral of k."
    constant = "That takes the conductivity of the faces for the whole plate."
    flux = -plate.heat_flow("left")
    return [
        Expression(
            "U",
            sp.integrate(k_0 / (1 + gamma * s), (s, 0, T)),
            slips={product: k_0 * T / (1 + gamma * T)},
        ),
        Numbers("T_centre", plate.at(0.005), slips={constant: frozen}),
        Numbers("T_frozen", frozen),
        Numbers("q", flux, slips={"The plate has two faces to share the heat.": 2 * flux}),
    ]


def foil() -> list[Kind]:
    T, T_e, omega = sp.symbols("T T_e omega", positive=True)
    picard, imbalance = T_e**4 / T**3, T_e**4 - T**4
    iterates = [sp.S(310)]
    for _ in range(3):
        iterates.append(picard.subs({T_e: 300, T: iterates[-1]}))
    relaxed = (T + omega * (picard - T)).diff(T).subs(T, T_e)
    return [
        Numbers("iterates", iterates[1:]),
        Numbers("factor", relaxed.subs(omega, 1)),
        Range("converges", sp.And(relaxed > -1, relaxed < 1), symbol=omega),
        Expression(
            "newton",
            T - imbalance / imbalance.diff(T),
            slips={"That is the correction. Add it to the guess.": -imbalance / imbalance.diff(T)},
        ),
    ]


def _lining(k: Any, L: float, N: int, hot: float, emissivity: float, room: float) -> Any:
    wall = Problem(
        L,
        conductivity=lambda T: k(T),
        left=Dirichlet(hot),
        right=Flux(lambda T: emissivity * SIGMA * (room**4 - T**4)),
        initial=hot,
    )
    return fdm.steady(wall, N).values


def lining() -> list[Kind]:
    cases = {
        "a wall of constant conductivity": (lambda T: 1.4 + 0 * T, 0.12, 6, 900.0, 0.9, 290.0),
        "a wall whose conductivity rises": (
            lambda T: 0.2 + 2e-9 * T**3,
            0.1,
            8,
            1400.0,
            0.7,
            310.0,
        ),
        "a wall whose conductivity falls": (lambda T: 9000 / T, 0.05, 25, 1500.0, 0.5, 300.0),
        "a wall that the room heats": (lambda T: 0.5 + T / 900, 0.08, 10, 600.0, 0.8, 1100.0),
    }
    return [Program("lining", _lining, cases, tolerance=1e-5)]


def _freeze(wall: float, L: float, N: int, dt: float, steps: int, skin: float = 0.5) -> Any:
    k, capacity, latent, dx = 2.2, 1.9e6, 3.06e8, L / N
    H = np.array([capacity * wall] + N * [latent])
    for _ in range(steps):
        H[1:-1] += k * dt / dx**2 * np.diff(np.minimum(H, 0) / capacity, 2)
    frozen = 1 - np.clip(H[1:] / latent, 0, 1)
    return np.minimum(H, 0) / capacity, dx * (skin + frozen.sum())


def pond() -> list[Kind]:
    cases = {
        "a run that ends before the first node has frozen": (-8.0, 0.1, 10, 30.0, 20),
        "a mild night": (-5.0, 0.08, 16, 10.0, 1500),
        "a very cold wall": (-70.0, 0.2, 25, 20.0, 400),
    }
    slips = {
        "The half cell at the surface is ice too.": partial(_freeze, skin=0),
        "The node on the surface has only half a cell.": partial(_freeze, skin=1),
    }
    return [Program("freeze", _freeze, cases, slips=slips)]


def _draw_lining(ax: Any) -> None:
    T, room, emissivity, sigma, hot = sp.symbols("T_N T_r epsilon sigma T_h")
    draw_any_rod(ax, Dirichlet(hot), Flux(emissivity * sigma * (room**4 - T**4)), "k(T)")


def _draw_pond(ax: Any) -> None:
    ax = draw_any_rod(ax, Dirichlet(sp.Symbol("T_w")), Dirichlet(0))
    ax.vlines(0.35, *ax.lines[0].get_ydata(), color="0.3", linestyle="--")
    for x, text in [(0.175, "ice"), (0.675, "water at 0 °C")]:
        ax.text(x, 0, text, ha="center", va="center")


EXERCISES = [
    Exercise(
        "L08-1",
        fuel,
        figure=outline(FUEL.replace(conductivity=1), "k = 8/(1 + 0.002 T),  S = 300 MW/m³"),
        hints=[
            r"Since $U_x = k\,T_x$, the equation $(k\,T_x)_x + S = 0$ is linear in $U$.",
            "$U$ is a parabola. Find how far its top lies above its value on the faces.",
            "Transform the face temperature, add that rise, and transform back. The flux needs "
            "only an energy balance.",
        ],
    ),
    Exercise(
        "L08-2",
        foil,
        hints=[
            r"Write the iteration as $T \leftarrow g(T)$. A small error is multiplied by "
            "$g'(T_e)$.",
            r"With relaxation, differentiate $T + \omega\,(g(T) - T)$. The error shrinks if the "
            "result lies strictly between $-1$ and $1$.",
            r"Newton's new value is $T - F/F'$, with $F = T_e^4 - T^4$.",
        ],
    ),
    Exercise(
        "L08-3",
        lining,
        figure=_draw_lining,
        hints=[
            "There are $N$ unknowns. At the last, what the link brings equals what is radiated.",
            r"Treat the radiation as one more link. Its derivative, $4\varepsilon\sigma T_N^3$, "
            "goes on the diagonal.",
            "You are not given $k'$. Estimate it by a centred difference, or leave it out: "
            "the matrix decides only the speed. But keep the radiation's derivative.",
        ],
    ),
    Exercise(
        "L08-4",
        pond,
        figure=_draw_pond,
        hints=[
            "Store $H$, and work out $T$ from it at every step. All the water starts at "
            "$H = \\ell$.",
            r"A node's gain is the usual $k\,(T_{i-1} - 2T_i + T_{i+1})/\Delta x^2$.",
            "`np.minimum` gives the temperature, and `np.clip` the frozen fraction.",
        ],
    ),
]
