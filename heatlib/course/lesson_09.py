"""Lesson 09: heat in two and three dimensions."""

from __future__ import annotations

from functools import partial
from typing import Any

import numpy as np
import sympy as sp

from .. import Convection, Dirichlet, Insulated, Problem, fdm
from ..exercises import (
    AmplificationFactor,
    Exercise,
    Expression,
    Kind,
    Numbers,
    Program,
    Range,
    outline,
)
from ..symbolic import Scheme, dt, dx, i, j, n, phase, phase_y, u

SIDES = ("left", "right", "bottom", "top", "back", "front")
lam, Bi, alpha, h, k, rho_c = sp.symbols("lambda Bi alpha h k rho_c", positive=True)
STEP = {dt: lam * dx**2 / alpha}


def _plate(size: Any, condition: Any, **data: Any) -> Problem:
    """A plate or a block with the same condition all round."""
    return Problem(size, **dict.fromkeys(SIDES[: 2 * len(size)], condition), **data)


BAR = _plate((0.08, 0.06), Convection(1500, 20), conductivity=15, capacity=3.6e6)


def quench() -> list[Kind]:
    def own_weights(lam: float, Bi: float) -> Any:
        bar = _plate((2, 2), Convection(Bi, 0))
        return fdm.assemble(bar, 2).step("explicit", dt=lam).old.diagonal()[[4, 1, 0]]

    labels = ["the inner node", "the side", "the corner"]
    one_face = "The corner's cell touches the water along two of its sides."
    halved = "The water's term lacks a factor 2: a node on a side owns only half a cell."
    too_warm = (
        "The corner has lost only half of what it should. It owns a quarter of a cell, which "
        "touches the water along two sides."
    )
    rod_end = "That is the weight at the end of a rod. A node on a side also conducts along it."
    whole = "A node on a side owns only half a cell, and a corner a quarter."
    corners = {
        too_warm: 620,
        "The water has a weight too, and it is at 20 °C.": 410,
        "That is after a step at λ = 1/4. Give the temperature after a step of 6 s.": -780,
    }
    inner = 1 - 4 * lam
    losses = 1 - fdm.assemble(BAR, (4, 3)).step("explicit", dt=1.0).old.diagonal()
    corner = fdm.transient(BAR.replace(initial=820), (4, 3), dt=6, steps=1, scheme="explicit")
    return [
        Expression(
            "own",
            own_weights,
            where=STEP | {h: Bi * k / dx, rho_c: k / alpha},
            labels=labels,
            slips={
                one_face: [inner, inner - 2 * lam * Bi, inner - 2 * lam * Bi],
                halved: [inner, inner - lam * Bi, inner - 2 * lam * Bi],
                rod_end: [inner, 1 - 2 * lam * (1 + Bi), inner - 4 * lam * Bi],
                whole: [inner, 1 - lam * (3 + Bi), 1 - lam * (2 + 2 * Bi)],
            },
        ),
        Numbers(
            "limits",
            1 / losses[[6, 1, 0]],
            labels=labels,
            slips={
                one_face: [24, 12, 12],
                halved: [24, 16, 12],
                "Those are the limits on λ. Turn them into seconds.": [1 / 4, 1 / 8, 1 / 12],
            },
        ),
        Numbers("T_corner", corner.values[0, 0], slips=corners),
    ]


def splitting() -> list[Kind]:
    rod = {-1: lam, 0: 1 - 2 * lam, 1: lam}
    update = sum(rod[p] * rod[q] * u[n, i + p, j + q] for p in rod for q in rod)
    scheme = Scheme(sp.Eq(u[n + 1, i, j], update))
    plain = 1 - 4 * lam * (sp.sin(phase / 2) ** 2 + sp.sin(phase_y / 2) ** 2)
    unsplit = "That is the ordinary scheme. The second stage acts on the result of the first."
    shared = "That is the limit of the ordinary scheme, in which the directions add."
    added = "The first is the ordinary implicit scheme's. The factors of two stages multiply."
    one_half = "A step of ADI has two halves, and you have given the factor of one."
    mu = 4 * 10  # 4λ sin²(φ/2), for the chessboard
    stage, half_step = 1 / (1 + mu), (1 - mu / 2) / (1 + mu / 2)
    return [
        Expression(
            "weights",
            [rod[0] ** 2, rod[0] * rod[1], rod[1] ** 2],
            where=STEP,
            labels=["the node itself", "the side neighbour", "the diagonal neighbour"],
            slips={
                unsplit: [1 - 4 * lam, lam, 0],
                "Give the weight of one neighbour of each kind, and not of all four.": [
                    rod[0] ** 2,
                    4 * rod[0] * rod[1],
                    4 * rod[1] ** 2,
                ],
            },
        ),
        AmplificationFactor("xi", scheme, where=STEP, slips={unsplit: plain}),
        Range("stable", scheme.stable_range(lam), where=STEP, slips={shared: "lam <= 1/4"}),
        Numbers(
            "chessboard",
            [stage**2, half_step**2],
            labels=["the split scheme", "ADI"],
            slips={
                added: [1 / (1 + 2 * mu), half_step**2],
                one_half: [stage**2, half_step],
                "Each scheme has two stages, and you have given the factor of one.": [
                    stage,
                    half_step,
                ],
                "ADI has two half steps, each with μ/2, and their factors multiply.": [
                    stage**2,
                    ((1 - mu) / (1 + mu)) ** 2,
                ],
            },
        ),
    ]


def _adi_step(
    T: Any, rim: Any, lam_x: float, lam_y: float, share: float | None = None, bend: float = 0
) -> Any:
    """The two half steps multiplied out into one system, which has no T*.

    With `share`, T* on the rim is instead that fraction of the way from old to new, plus
    `bend` times the correction that the mean needs.
    """

    def bracket(size: int, lam: float) -> Any:
        return np.eye(size)[1:-1] + lam / 2 * np.diff(np.eye(size), 2, axis=0)

    new, (rows, columns) = np.array(rim, float), T.shape
    new[1:-1, 1:-1] = 0
    X, Y = bracket(rows, -lam_x), bracket(columns, -lam_y)
    old = T @ bracket(columns, lam_y).T
    known = bracket(rows, lam_x) @ old - X @ new @ Y.T
    if share is not None:
        true = (old + new @ Y.T) / 2
        correction = true - (T + new)[:, 1:-1] / 2
        error = (T + share * (new - T))[:, 1:-1] + bend * correction - true
        known[[0, -1]] += lam_x * error[[0, -1]]
    new[1:-1, 1:-1] = np.linalg.solve(X[:, 1:-1], known) @ np.linalg.inv(Y[:, 1:-1].T)
    return new


def moving_rim() -> list[Kind]:
    def rim_of(T: Any) -> Any:
        rim = T.copy()
        rim[1:-1, 1:-1] = 0
        return rim

    square = np.array([[0, 40, 80, 0], [0, 10, 30, 20], [0, 50, 20, 60], [0, 0, 10, 0]], float)
    oblong = np.vstack([square, [30, 70, 0, 10]])
    moved = np.array([[20, 80, 90, 0], [10, 0, 0, 40], [0, 0, 0, 50], [0, 30, 10, 40]], float)
    old, new = np.random.default_rng(9).uniform(0, 100, (2, 6, 9))
    cases = {
        "a square whose rim does not change": (square, rim_of(square), 2.0, 2.0),
        "a rectangle with unequal spacings": (oblong, rim_of(oblong), 1.0, 4.0),
        "a rim that changes": (square, moved, 2.0, 1.0),
        "a larger plate whose rim changes": (old, new, 3.0, 1.2),
    }
    slips: dict[str, Any] = {
        "T* is not the new temperature on the rim.": partial(_adi_step, share=1),
        "T* is not the old temperature on the rim.": partial(_adi_step, share=0),
        "On the rim, T* is not quite the mean of old and new.": partial(_adi_step, share=0.5),
        "On the rim, the term in δy² of your T* has the wrong sign.": partial(
            _adi_step, share=0.5, bend=-1
        ),
        "On the rim, look at the coefficient of δy² in your T*.": partial(
            _adi_step, share=0.5, bend=2
        ),
        "λx belongs to the first index.": lambda T, rim, x, y: _adi_step(T, rim, y, x),
    }
    return [Program("adi_step", _adi_step, cases, slips=slips)]


def _sealed(T: Any, k: Any, rho_c: Any, dx: float, dt: float, steps: int, **form: Any) -> Any:
    divisions = [size - 1 for size in T.shape]
    size = [dx * count for count in divisions]
    block = _plate(size, Insulated(), conductivity=k, capacity=rho_c, initial=T, **form)
    return fdm.transient(block, divisions, dt=dt, steps=steps, scheme="explicit").values


def _by_links(
    T: Any, k: Any, rho_c: Any, dx: float, dt: float, steps: int, *, ghost: Any, harmonic: bool
) -> Any:
    """The sealed block with either mean on its links, and with `np.pad`'s mode `ghost`."""

    def neighbours(values: Any) -> Any:
        padded = np.pad(values, 1, mode=ghost)
        shifted = [np.roll(padded, shift, axis) for axis in range(3) for shift in (-1, 1)]
        return np.array(shifted)[:, 1:-1, 1:-1, 1:-1]

    k_near = neighbours(k)
    k_link = 2 * k * k_near / (k + k_near) if harmonic else (k + k_near) / 2
    for _ in range(steps):
        T = T + dt / (rho_c * dx**2) * (k_link * (neighbours(T) - T)).sum(axis=0)
    return T


def sealed_block() -> list[Kind]:
    def block(*values: float) -> Any:
        """Twelve nodes, which take these values in turn."""
        return np.resize(np.array(values, float), (3, 2, 2))

    T, k = block(100, 0, 20, 0, 40, 0, 0, 60, 0, 10, 0, 0), block(100, 25, 100)
    uniform, varying = block(2e6), block(1e6, 2e6, 4e6, 2e6, 2e6)
    random, shape = np.random.default_rng(3).uniform, (6, 5, 4)
    large = random(0, 100, shape), random(1, 200, shape), random(1e6, 4e6, shape)
    cases = {
        "one step in a uniform block": (T, block(100), uniform, 0.01, 0.2, 1),
        "a block whose conductivity varies": (T, k, uniform, 0.01, 0.2, 1),
        "a block whose capacity varies too": (T, k, varying, 0.01, 0.1, 1),
        "two steps in a block that lies along z": (T.T, k.T, varying.T, 0.02, 0.4, 2),
        "many steps in a larger block": (*large, 0.005, 0.02, 12),
    }
    slips: dict[str, Any] = {
        "A node on a face owns half a cell, so its link inwards counts twice.": partial(
            _by_links, ghost="edge", harmonic=True
        ),
        "That is k∇²T. Give each link one conductivity.": partial(_sealed, conservative=False),
        "That is the arithmetic mean. The two halves of a link are in series.": partial(
            _by_links, ghost="reflect", harmonic=False
        ),
        "Each link conducts half as well as it should. The harmonic mean of k and k is k.": (
            lambda T, k, *rest: _sealed(T, k / 2, *rest)
        ),
        "Average k across a link, and not k/ρc.": lambda T, k, rho_c, *run: _sealed(
            T, k / rho_c, 1, *run
        ),
    }

    def sealed(T: Any, k: Any, rho_c: Any, dx: float, dt: float, steps: int) -> Any:
        """With just the statement's arguments, whose names the feedback may show."""
        return _sealed(T, k, rho_c, dx, dt, steps)

    return [Program("sealed", sealed, cases, slips=slips)]


def _draw_rim(ax: Any) -> None:
    g = sp.Symbol("g")
    plate = _plate((0.6, 0.4), Dirichlet(g))
    ax = fdm.assemble(plate, (6, 5)).draw(ax, numbers=False)
    ax.set(xticks=[], yticks=[], xlabel="x, with the index i", ylabel="y, with the index j")


def _draw_block(ax: Any) -> None:
    section = _plate((0.05, 0.04), Insulated())
    outline(section, "a section of the block:\nk and ρc vary")(ax).set(
        xticks=[], yticks=[], xlabel="x", ylabel="y"
    )


EXERCISES = [
    Exercise(
        "L09-1",
        quench,
        figure=lambda ax: fdm.assemble(BAR, (4, 3)).draw(ax, numbers=False),
        hints={
            "own": [
                r"Start from $T + \lambda\,\delta_x^2 T + \lambda\,\delta_y^2 T$. Which of the "
                "four neighbours lie in the water?",
                "Each of those is a ghost node. Eliminate it with the centred condition, as for "
                "the end of a rod in lesson 07.",
                "Or balance the heat of the node's cell: half a cell on a side, and a quarter at "
                "a corner. A link that runs along a side is half as wide as the others.",
            ],
            "limits": [
                r"Put in the value of $\mathrm{Bi}_\Delta$, and find the $\lambda$ at which each "
                "weight is zero.",
                r"Then $\Delta t = \lambda\,\Delta x^2/\alpha$, with $\alpha = k/(\rho c)$ and "
                r"$\Delta x$ in metres.",
            ],
            "T_corner": [
                "At first the corner's neighbours are as hot as it is, so only the water changes "
                "it.",
                "The weights of the node, of its neighbours and of the water add up to 1.",
            ],
        },
    ),
    Exercise(
        "L09-2",
        splitting,
        hints={
            "weights": [
                "Each stage is a rod's step, with the three weights that you know.",
                "The second stage reads $T^*$ at three nodes of a column. Write each of those in "
                "terms of its own row of $T^n$.",
            ],
            "xi": [
                "Each stage multiplies a mode by a rod's factor, with the phase of its own "
                "direction.",
                "One stage acts on the result of the other, so the factors multiply.",
            ],
            "stable": [
                "When does each of the two factors stay between $-1$ and $1$?",
                "Beyond that, try the chessboard, whose phases are both π.",
            ],
            "chessboard": [
                r"On a mode, $\lambda\,\delta_x^2$ is the number $-\mu_x$. Find $\mu_x$ and "
                r"$\mu_y$ when both phases are π.",
                r"An implicit stage along $x$ divides the mode by $1 + \mu_x$. The lesson has the "
                "factor of ADI.",
            ],
        },
    ),
    Exercise(
        "L09-3",
        moving_rim,
        figure=_draw_rim,
        hints=[
            "$T^*$ is needed on the left and right sides only, at the ends of the lines along $x$.",
            "Write both equations with $T^*$ on the left, and add them. What becomes of "
            r"$\delta_x^2$?",
            r"What is left has only $\delta_y^2$, which you can work out along those two sides.",
            "Then follow the lesson's `adi_plate`. The lines along $x$ end on your $T^*$, and the "
            "lines along $y$ end on the new rim.",
        ],
    ),
    Exercise(
        "L09-4",
        sealed_block,
        figure=_draw_block,
        hints=[
            "Start from the lesson's `mixed_step`. A node now has six links, and the nodes on the "
            "faces change too.",
            "An insulated face is a mirror: the ghost node at the index $-1$ is a copy of the node "
            "at 1, and the one at $N + 1$ of the node at $N - 1$.",
            "Mirror $k$ too. Divide by the node's own $\\rho c$ last of all.",
        ],
    ),
]
