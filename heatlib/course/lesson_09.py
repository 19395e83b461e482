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
from ..symbolic import Scheme, i, j, n, phase, phase_y, u

SIDES = ("left", "right", "bottom", "top", "back", "front")


def _plate(size: Any, condition: Any, **data: Any) -> Problem:
    """A plate or a block with the same condition all round."""
    return Problem(size, **dict.fromkeys(SIDES[: 2 * len(size)], condition), **data)


BAR = _plate((0.08, 0.06), Convection(1500, 20), conductivity=15, capacity=3.6e6)


def quench() -> list[Kind]:
    def own_weights(lam: float, Bi: float) -> Any:
        bar = _plate((2, 2), Convection(Bi, 0))
        return fdm.assemble(bar, 2).step("explicit", dt=lam).old.diagonal()[[4, 1, 0]]

    lam, Bi = sp.symbols("lambda Bi")
    one_face = "The corner's cell touches the water along two of its sides."
    losses = 1 - fdm.assemble(BAR, (4, 3)).step("explicit", dt=1.0).old.diagonal()
    corner = fdm.transient(BAR.replace(initial=820), (4, 3), dt=6, steps=1, scheme="explicit")
    return [
        Expression(
            "own",
            own_weights,
            slips={one_face: [1 - 4 * lam] + 2 * [1 - 4 * lam - 2 * lam * Bi]},
        ),
        Numbers(
            "limits", 1 / losses[[6, 1, 0]], labels=["the inner node", "the side", "the corner"]
        ),
        Numbers("T_corner", corner.values[0, 0]),
    ]


def splitting() -> list[Kind]:
    lam = sp.Symbol("lambda", positive=True)
    rod = {-1: lam, 0: 1 - 2 * lam, 1: lam}
    update = sum(rod[p] * rod[q] * u[n, i + p, j + q] for p in rod for q in rod)
    scheme = Scheme(sp.Eq(u[n + 1, i, j], update))
    plain = 1 - 4 * lam * (sp.sin(phase / 2) ** 2 + sp.sin(phase_y / 2) ** 2)
    unsplit = "That is the ordinary scheme. The second stage acts on the result of the first."
    a = 4 * 10  # λ·4 sin²(φ/2) for the chessboard
    return [
        Expression("weights", [rod[0] ** 2, rod[0] * rod[1], rod[1] ** 2]),
        AmplificationFactor("xi", scheme, slips={unsplit: plain}),
        Range("stable", scheme.stable_range(lam)),
        Numbers(
            "chessboard",
            [1 / (1 + a) ** 2, ((2 - a) / (2 + a)) ** 2],
            labels=["the split scheme", "ADI"],
        ),
    ]


def _adi_step(T: Any, rim: Any, lam_x: float, lam_y: float, share: float | None = None) -> Any:
    """The two half steps multiplied out into one system, which has no T*.

    With `share`, T* on the rim is instead that fraction of the way from old to new.
    """

    def bracket(size: int, lam: float) -> Any:
        return np.eye(size)[1:-1] + lam / 2 * np.diff(np.eye(size), 2, axis=0)

    new, (rows, columns) = np.array(rim, float), T.shape
    new[1:-1, 1:-1] = 0
    X, Y = bracket(rows, -lam_x), bracket(columns, -lam_y)
    old = T @ bracket(columns, lam_y).T
    known = bracket(rows, lam_x) @ old - X @ new @ Y.T
    if share is not None:
        error = (T + share * (new - T))[:, 1:-1] - (old + new @ Y.T) / 2
        known[[0, -1]] += lam_x * error[[0, -1]]
    new[1:-1, 1:-1] = np.linalg.solve(X[:, 1:-1], known) @ np.linalg.inv(Y[:, 1:-1].T)
    return new


def moving_rim() -> list[Kind]:
    random = np.random.default_rng(9).uniform
    square, oblong, moved = random(0, 100, (6, 6)), random(0, 100, (8, 5)), random(0, 100, (8, 5))
    cases = {
        "a square whose rim does not change": (square, square.copy(), 1.5, 1.5),
        "a rectangle with unequal spacings": (oblong, oblong.copy(), 0.6, 4.0),
        "a rim that changes": (oblong, moved, 3.0, 1.2),
    }
    slips: dict[str, Any] = {
        "T* is not the new temperature on the rim.": partial(_adi_step, share=1),
        "T* is not the old temperature on the rim.": partial(_adi_step, share=0),
        "On the rim, T* is not quite the mean of old and new.": partial(_adi_step, share=0.5),
        "λx belongs to the first index.": lambda T, rim, x, y: _adi_step(T, rim, y, x),
    }
    return [Program("adi_step", _adi_step, cases, slips=slips)]


def _sealed(T: Any, k: Any, capacity: Any, dx: float, dt: float, steps: int, **form: Any) -> Any:
    divisions = [size - 1 for size in T.shape]
    size = [dx * count for count in divisions]
    block = _plate(size, Insulated(), conductivity=k, capacity=capacity, initial=T, **form)
    return fdm.transient(block, divisions, dt=dt, steps=steps, scheme="explicit").values


def sealed_block() -> list[Kind]:
    random, shape = np.random.default_rng(3).uniform, (6, 5, 4)
    T, k, capacity = random(0, 100, shape), random(1, 200, shape), random(1e6, 4e6, shape)
    same = np.ones(shape)
    cases = {
        "one step in a uniform block": (T, 50 * same, 2e6 * same, 0.01, 0.4, 1),
        "a block whose conductivity varies": (T, k, 2e6 * same, 0.02, 0.5, 7),
        "a block whose capacity varies too": (T, k, capacity, 0.005, 0.02, 12),
    }
    slips: dict[str, Any] = {
        "That is k∇²T. Give each link one conductivity.": partial(_sealed, conservative=False),
        "Average k across a link, and not k/ρc.": lambda T, k, capacity, *run: _sealed(
            T, k / capacity, 1, *run
        ),
    }
    return [Program("sealed", _sealed, cases, slips=slips)]


def _draw_rim(ax: Any) -> None:
    g = sp.Symbol("g")
    plate = _plate((0.6, 0.4), Dirichlet(g))
    fdm.assemble(plate, (6, 5)).draw(ax, numbers=False).set(xticks=[], yticks=[])


def _draw_block(ax: Any) -> None:
    section = _plate((0.05, 0.04), Insulated())
    outline(section, "a section of the block:\nk and ρc vary")(ax).set(xticks=[], yticks=[])


EXERCISES = [
    Exercise(
        "L09-1",
        quench,
        figure=lambda ax: fdm.assemble(BAR, (4, 3)).draw(ax, numbers=False),
        hints=[
            "A node on a side owns half a cell, and a corner a quarter. Balance the heat of each.",
            "A link that runs along a side is only half as wide as the others.",
            "Or use a ghost node for each wetted face, as in lesson 07, and add up the directions.",
        ],
    ),
    Exercise(
        "L09-2",
        splitting,
        hints=[
            "Each stage is a rod's step, with the weights and the factor that you know.",
            "One stage acts on the result of the other, so weights and factors multiply.",
            "A product of two such factors is largest in size when both phases are 0, or both π.",
        ],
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
        ],
    ),
    Exercise(
        "L09-4",
        sealed_block,
        figure=_draw_block,
        hints=[
            "Work out the flux in every link along one axis, and take its difference. Loop "
            "over the axes.",
            'An insulated face is a mirror: `np.pad(T, 1, mode="reflect")` makes the ghost nodes.',
            "Mirror $k$ too. Divide by the node's own $\\rho c$ last of all.",
        ],
    ),
]
