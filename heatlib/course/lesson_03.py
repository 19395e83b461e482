"""Lesson 03: separation of variables."""

from __future__ import annotations

from functools import partial
from typing import Any

import numpy as np
import sympy as sp

from .. import Dirichlet, Problem, exact
from ..exercises import Exercise, Expression, Kind, Numbers, SeriesCoefficients, outline
from .drawings import axes

COLD = Dirichlet(0)
ROD = Problem(1, left=COLD, right=COLD, initial=100)
TALL = Problem((1, 2), left=COLD, right=COLD, bottom=COLD, top=Dirichlet(0.5))
WIDE = Problem((2, 1), left=COLD, right=COLD, bottom=COLD, top=Dirichlet(2))


def rod() -> list[Kind]:
    solution: Any = exact.solve(ROD)
    return [
        SeriesCoefficients("kappa", solution.wavenumbers(12)),
        SeriesCoefficients("rate", solution.decay_rates(12)),
        SeriesCoefficients("B", solution.coefficients(12)),
        Numbers("T_middle", solution.at(0.5, t=0.1)),
    ]


def plate(problem: Problem) -> list[Kind]:
    width, height = problem.size
    # The sine series of the top side is that of a rod which starts at the top's temperature.
    side: Any = exact.solve(ROD.replace(size=width, initial=vars(problem.top)["value"]))
    kappa, B = side.wavenumbers(12), side.coefficients(12)

    def rise(n: int, y: float) -> Any:
        return np.sinh(kappa[n - 1] * y) / np.sinh(kappa[n - 1] * height)

    unscaled = {"It must equal 1 on the top side.": lambda n, y: np.sinh(kappa[n - 1] * y)}
    return [
        SeriesCoefficients("kappa", kappa),
        Expression("Y", rise, ranges={"n": [1, 2, 3, 4], "y": (0, height)}, slips=unscaled),
        SeriesCoefficients("B", B),
        Numbers("T_centre", exact.solve(problem).at(width / 2, height / 2)),
    ]


def string() -> list[Kind]:
    def motion(first: float, second: float, x: float, t: float, L: float, c: float) -> Any:
        return exact.string(
            length=L,
            speed=c,
            initial=lambda x: 3 * np.sin(np.pi * x / L),
            velocity=lambda x: first * np.sin(np.pi * x / L) + second * np.sin(2 * np.pi * x / L),
        ).at(x, t)

    x, t, L, c = sp.symbols("x t L c")
    s, phase = sp.pi * x / L, sp.pi * c * t / L
    undivided = 3 * sp.sin(s) * (sp.cos(phase) + sp.sin(phase)) - sp.sin(2 * s) * sp.sin(2 * phase)
    slips = {"Differentiate it in time: each sine brings out its own frequency.": undivided}
    ranges = {x: (0, 1), L: (1, 2)}
    return [
        Expression("u_1", partial(motion, 0, 0), ranges=ranges),
        Expression("u_2", partial(motion, 3, -1), ranges=ranges, slips=slips),
    ]


def _draw_string(ax: Any) -> None:
    ax = axes(ax, (6, 1.9))
    along = np.linspace(0, 1, 101)
    ax.plot(along, 3 * np.sin(np.pi * along), label="at t = 0")
    ax.plot([0, 1], [0, 0], "ko:", label="at rest, ends fixed")
    ax.set(xlabel="x / L", ylabel="u")
    ax.legend(loc="center")


PLATE_HINTS = [
    "The sines run between the two facing sides that are both at zero.",
    r"If $X'' = -\kappa^2 X$, then $Y'' = +\kappa^2 Y$. Which solution vanishes at $y = 0$?",
    r"On the top, $\sum B_n \sin\kappa_n x$ is a constant. Its integral has the factor 2/width.",
]

EXERCISES = [
    Exercise(
        "2-01",
        rod,
        figure=outline(ROD, "T = 100 at t = 0"),
        hints=[
            r"Put $T = X(x)\,G(t)$ into the equation. Which $X$ vanish at both ends?",
            r"At $t = 0$ the series must equal 100. Multiply by one sine, and integrate.",
            r"$\cos n\pi = (-1)^n$, which is `(-1) ** n` in sympy.",
        ],
    ),
    Exercise("2-02", partial(plate, TALL), figure=outline(TALL, "∇²T = 0"), hints=PLATE_HINTS),
    Exercise("2-03", partial(plate, WIDE), figure=outline(WIDE, "∇²T = 0"), hints=PLATE_HINTS),
    Exercise(
        "2-04",
        string,
        figure=_draw_string,
        hints=[
            r"Each mode is $(A_n\cos\omega_n t + B_n\sin\omega_n t)\sin(n\pi x/L)$.",
            "The data are sines already, so compare terms. No integral is needed.",
            r"The initial velocity of a mode is $\omega_n B_n$, and not $B_n$.",
        ],
    ),
]
