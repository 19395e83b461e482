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

m, n, x, y, t = sp.symbols("m n x y t")
COUNTED = {n: m}  # The course counts the modes with n.
UNIFORM = 2 * (1 - (-1) ** m) / (m * sp.pi)  # the sine coefficients of the constant 1
# For a formula that must meet a boundary condition. It admits 3.14 for π, but not 3.15.
FINE = 0.001

ODD_ONLY = "That counts only the odd modes. Count them all, and let B vanish for the others."
HALVED = "It is off by a constant factor. The square of a sine integrates to half the length."


def _series(name: str, key: Any, slips: dict[str, Any], **options: Any) -> Kind:
    return SeriesCoefficients(name, key, index=m, where=COUNTED, slips=slips, **options)


def rod() -> list[Kind]:
    solution: Any = exact.solve(ROD)
    middle = solution.at(0.5, t=0.1)
    odd = (2 * m - 1) * sp.pi
    return [
        _series("kappa", solution.wavenumbers(12), {ODD_ONLY: odd}, tolerance=FINE),
        _series(
            "rate",
            solution.decay_rates(12),
            {"Two derivatives in x bring out κ twice.": m * sp.pi, ODD_ONLY: odd**2},
        ),
        _series(
            "B",
            solution.coefficients(12),
            {
                HALVED: 50 * UNIFORM,
                "That is for a rod that starts at 1.": UNIFORM,
                ODD_ONLY: 400 / odd,
            },
        ),
        Numbers(
            "T_middle",
            middle,
            slips={
                "That is the fraction of the initial temperature that is left.": middle / 100,
                "The first mode starts at B₁, and not at 100.": 100 * np.exp(-0.1 * np.pi**2),
            },
        ),
    ]


def plate(problem: Problem) -> list[Kind]:
    width, height = map(sp.Rational, problem.size)
    top = sp.Rational(vars(problem.top)["value"])
    # The sine series of the top side is that of a rod which starts at the top's temperature.
    side: Any = exact.solve(ROD.replace(size=float(width), initial=float(top)))
    kappa, B = m * sp.pi / width, top * UNIFORM
    at_top = sp.sinh(kappa * height)
    Y = sp.sinh(kappa * y) / at_top

    on_height = m * sp.pi / height
    kappa_slips = {
        "That is built on the height. The sines run across the width.": on_height,
        ODD_ONLY: kappa.subs(m, 2 * m - 1),
    }
    Y_slips = {
        "It must equal 1 on the top side.": Y * at_top,
        "It must equal 1 on the top side, where y is the height, and not the width.": (
            sp.sinh(kappa * y) / sp.sinh(kappa * width)
        ),
        "It must vanish at the bottom, and cosh does not.": (
            sp.cosh(kappa * y) / sp.cosh(kappa * height)
        ),
        "That is for a warm bottom and a cold top.": Y.subs(y, height - y),
        "Its κ is built on the height. It must be the κ of the sines, across the width.": (
            sp.sinh(on_height * y) / sp.sinh(on_height * height)
        ),
    }
    scaled = "See how Y is scaled: it is 1 on the top, so the division by sinh is in Y, not in B."
    B_slips = {
        scaled: B / at_top,
        f"{scaled} Then make B vanish for even m.": 4 * top / (m * sp.pi * at_top),
    }
    if top == 2:  # Two slips give the same half.
        B_slips[f"{HALVED} And the top is at 2, not at 1."] = B / 2
    else:
        B_slips |= {HALVED: B / 2, "That is for a top at 1.": UNIFORM}
    centre_slips = {"Only in a square is the centre at a quarter of the top.": top / 4}

    if width > height:  # The width is not 1, and the series converges slowly.
        B_slips["It is off by a constant factor. Divide the integral by half the width."] = (
            B * width
        )
        term = (B * sp.sin(kappa * x) * Y).subs({x: width / 2, y: height / 2})
        terms = [float(term.subs(m, odd)) for odd in range(1, 12, 2)]
        centre_slips |= {
            "That is the first term alone. The next ones matter here.": terms[0],
            "That is the sum of two terms. The next one still matters.": terms[0] + terms[1],
            "The terms alternate in sign: sin(3π/2) is −1.": sum(map(abs, terms)),
            "The second term is negative, since sin(3π/2) is −1, and the third still matters.": (
                terms[0] - terms[1]
            ),
        }

    return [
        _series("kappa", side.wavenumbers(12), kappa_slips, tolerance=FINE),
        Expression(
            "Y",
            Y,
            ranges={m: [1, 2, 3, 4], y: (0, float(height))},
            where=COUNTED,
            boundaries=[{y: height}],
            slips=Y_slips,
        ),
        _series("B", side.coefficients(12), B_slips),
        Numbers(
            "T_centre",
            exact.solve(problem).at(float(width) / 2, float(height) / 2),
            slips=centre_slips,
        ),
    ]


def string() -> list[Kind]:
    def motion(first: float, second: float, x: float, t: float, L: float, c: float) -> Any:
        return exact.string(
            length=L,
            speed=c,
            initial=lambda x: 3 * np.sin(np.pi * x / L),
            velocity=lambda x: first * np.sin(np.pi * x / L) + second * np.sin(2 * np.pi * x / L),
        ).at(x, t)

    L, c = sp.symbols("L c")
    kappa = sp.pi / L  # of the first mode
    shape = 3 * sp.sin(kappa * x)
    released = shape * sp.cos(c * kappa * t)
    first = 3 * sp.sin(kappa * x) * sp.sin(c * kappa * t)
    second = -sp.sin(2 * kappa * x) * sp.sin(2 * c * kappa * t)
    slips_1 = {
        "That is flat at t = 0, and not at rest.": first,
        "The speed c is missing from the frequency.": released.subs(c, 1),
    }
    slips_2 = {
        "Differentiate it in time: each sine brings out its own frequency.": (
            released + first + second
        ),
        "The second mode has twice the frequency of the first. Divide by its own.": (
            released + (first + second) / (c * kappa)
        ),
        "That is flat at t = 0. The string still starts in the given shape.": (
            (first + second / 2) / (c * kappa)
        ),
        "The second mode swings twice as fast as the first. Look at its sine in time.": (
            released + (first - sp.sin(2 * kappa * x) * sp.sin(c * kappa * t) / 2) / (c * kappa)
        ),
        "The velocity holds the first mode too, and that needs a term of its own.": (
            released + second / (2 * c * kappa)
        ),
    }
    ranges = {x: (0, 1), L: (1, 2)}
    return [
        Expression("u_1", partial(motion, 0, 0), ranges=ranges, slips=slips_1, tolerance=FINE),
        Expression("u_2", partial(motion, 3, -1), ranges=ranges, slips=slips_2, tolerance=FINE),
    ]


def _draw_body(problem: Problem, caption: str, ax: Any) -> None:
    """Its outline, with lengths that have no unit."""
    ax = outline(problem, caption)(ax)
    ax.set(xlabel="x", ylabel="y" if problem.dim == 2 else "")


def _draw_string(ax: Any) -> None:
    ax = axes(ax, (6, 1.9))
    along = np.linspace(0, 1, 101)
    ax.plot([0, 1], [0, 0], ":", color="0.5")
    ax.plot(along, 3 * np.sin(np.pi * along), "C0-", label="the string at t = 0")
    ax.plot([0, 1], [0, 0], "ko", label="fixed ends")
    ax.set_xticks([0, 0.5, 1], ["0", "L/2", "L"])
    ax.set(xlabel="x", ylabel="u")
    ax.legend(loc="center")


EVERY_MODE = (
    r"$\cos m\pi = (-1)^m$, typed `(-1) ** m`. That gives one formula for odd and even $m$."
)
PLATE_HINTS = {
    "kappa": [
        "The sines run between the two facing sides that are both at zero.",
        "A whole number $m$ of arches must fit in the width.",
    ],
    "Y": [
        r"If $X'' = -\kappa^2 X$, then $Y'' = +\kappa^2 Y$. Which solution vanishes at $y = 0$?",
        "Divide that solution by its value on the top.",
    ],
    "B": [
        r"On the top every $Y_m$ is 1, so $\sum B_m \sin\kappa_m x$ is the top's temperature.",
        "Multiply by one sine, and integrate across the plate. The sine's square gives half the "
        "width.",
        EVERY_MODE,
    ],
    "T_centre": [
        r"At the centre $\sin\kappa_m x = \sin(m\pi/2)$, which is $1, -1, 1, \dots$ for odd $m$.",
        "Add terms until the next is less than a thousandth of the sum.",
    ],
}

EXERCISES = [
    Exercise(
        "2-01",
        rod,
        figure=partial(_draw_body, ROD, "T = 100 at t = 0"),
        hints={
            "kappa": [
                r"Put $T = X(x)\,G(t)$ into the equation. Which $X$ vanish at both ends?",
                r"For which $\kappa$ is $\sin\kappa x$ zero at $x = 1$?",
            ],
            "rate": [r"Put one term, $\sin(\kappa x)\,e^{-rt}$, into the heat equation."],
            "B": [
                "At $t = 0$ the series must equal 100. Multiply by one sine, and integrate.",
                r"The other sines drop out, and its own square integrates to $\frac12$.",
                EVERY_MODE,
            ],
            "T_middle": ["Work out the terms $m = 1$ and $m = 3$. Do you need any more?"],
        },
    ),
    Exercise(
        "2-02", partial(plate, TALL), figure=partial(_draw_body, TALL, "∇²T = 0"), hints=PLATE_HINTS
    ),
    Exercise(
        "2-03", partial(plate, WIDE), figure=partial(_draw_body, WIDE, "∇²T = 0"), hints=PLATE_HINTS
    ),
    Exercise(
        "2-04",
        string,
        figure=_draw_string,
        hints={
            "u_1 u_2": [
                r"Each mode is $\sin\kappa_m x$, with $\kappa_m = m\pi/L$, times a mixture of "
                r"$\cos c\kappa_m t$ and $\sin c\kappa_m t$.",
                "The data are sines already, so compare terms. No integral is needed.",
            ],
            "u_1": ["Which of the two functions of time starts at 1, with no slope?"],
            "u_2": [
                "Keep `u_1` for the shape, and add a term for each sine in the velocity.",
                r"The term $C\sin c\kappa_m t$ starts with the velocity $C\,c\kappa_m$, and not "
                "$C$.",
            ],
        },
    ),
]
