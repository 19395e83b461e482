"""Lesson 12: waves and advection."""

from __future__ import annotations

from functools import partial
from typing import Any

import numpy as np
import sympy as sp
from scipy.optimize import brentq

from ..exercises import (
    AmplificationFactor,
    Choice,
    Exercise,
    Expression,
    Kind,
    Numbers,
    Program,
    Range,
)
from ..symbolic import Scheme, dt, dx, i, n, t, u, x
from .drawings import axes

nu = sp.Symbol("nu", real=True)


def _traced(offsets: list[int]) -> Scheme:
    """The scheme that interpolates through these nodes, at the foot of the characteristic."""
    foot = sp.Dummy()
    curve = sp.interpolate([(m, u[n, i + m]) for m in offsets], foot)
    return Scheme(sp.Eq(u[n + 1, i], sp.expand(curve.subs(foot, -nu))))


def characteristic() -> list[Kind]:
    scheme, c = _traced([-2, -1, 0]), sp.Symbol("c", positive=True)
    weights = [scheme.equation.rhs.coeff(u[n, i + m]) for m in (-2, -1, 0)]
    downstream = "The water comes from upstream: the foot is at −ν."
    modified = scheme.modified_equation(3, {dt: nu * dx / c}).rhs
    a_3 = modified.coeff(sp.Function("u")(x, t).diff(x, 3))
    return [
        Expression("weights", weights, slips={downstream: [w.subs(nu, -nu) for w in weights]}),
        AmplificationFactor("xi", scheme),
        Range("stable", scheme.stable_range(nu), symbol=nu),
        Choice(
            "wiggles",
            "ahead" if a_3.subs({nu: 0.5, c: 1, dx: 1}) > 0 else "behind",
            ["ahead", "behind"],
            remarks={"behind": "That is Lax–Wendroff's habit. Is this wave too slow, or too fast?"},
        ),
    ]


def resolution() -> list[Kind]:
    def after_ten(scheme: Scheme, points: float) -> tuple[float, float]:
        """The height of a wave that has gone ten wavelengths, and its lag in wavelengths."""
        (xi,) = scheme.amplification_at(np.array([2 * np.pi / points]), {nu: 0.5})[0]
        steps = 10 * points / 0.5
        return abs(xi) ** steps, 10 + steps * np.angle(xi) / (2 * np.pi)

    upwind, lax_wendroff = _traced([-1, 0]), _traced([-1, 0, 1])
    height = after_ten(upwind, 50)[0]
    return [
        Numbers("height", height, tolerance=0.02),
        Numbers(
            "P_upwind", brentq(lambda P: after_ten(upwind, P)[0] - 0.95, 9, 1e5), tolerance=0.02
        ),
        Numbers(
            "P_lax_wendroff",
            brentq(lambda P: after_ten(lax_wendroff, P)[1] - 0.01, 9, 1e5),
            tolerance=0.02,
        ),
    ]


def _open_string(shape: Any, courant: float, steps: int, start: float = 0.5) -> Any:
    old, now = shape, shape
    for step in range(steps):
        pull = courant**2 * np.diff(now, 2)
        inside = (2 * now - old)[1:-1] + (pull if step else start * pull)
        old, now = now, np.r_[0, inside, now[-1] - courant * (now[-1] - now[-2])]
    return now


def open_end() -> list[Kind]:
    along = np.linspace(0, 1, 41)
    hump = np.maximum(0, 1 - (8 * along - 4) ** 2)
    cases = {
        "a single step": (hump, 0.7, 1),
        "a run too short to reach the ends": (hump, 0.5, 9),
        "a pulse that reaches the ends": (hump, 0.8, 27),
        "a long run from an uneven shape": (along * np.cos(9 * along), 0.9, 60),
    }
    slips = {
        "The first step has only half the acceleration.": partial(_open_string, start=1),
        "A string at rest does move in its first step.": partial(_open_string, start=0),
    }
    return [Program("open_string", _open_string, cases, slips=slips)]


def _limited(start: Any, courant: float, steps: int) -> Any:
    """Minmod is the median of the two differences and zero."""
    if courant < 0:
        return _limited(start[::-1], -courant, steps)[::-1]
    values = start
    for _ in range(steps):
        ahead = np.roll(values, -1) - values
        slope = np.median([ahead, np.roll(ahead, 1), 0 * ahead], axis=0)
        flux = courant * (values + (1 - courant) / 2 * slope)
        values = values - flux + np.roll(flux, 1)
    return values


def limiter() -> list[Kind]:
    def linear(offsets: list[int]) -> Any:
        scheme = _traced(offsets)
        return lambda start, courant, steps: scheme.march(
            start, steps, {nu: abs(courant)}, "periodic"
        )[-1]

    loop = np.arange(30) / 30
    wave, slug = np.sin(2 * np.pi * loop + 0.4), 10.0 * (loop < 0.3) + 3 * loop
    cases = {
        "one step of a smooth wave": (wave, 0.4, 1),
        "a slug that goes round the loop": (slug, 0.75, 50),
        "a flow to the left": (slug + wave, -0.6, 20),
    }
    slips = {
        "That is plain upwind: every slope is zero.": linear([-1, 0]),
        "That is Lax–Wendroff: the slopes are not limited.": linear([-1, 0, 1]),
    }
    return [Program("limited", _limited, cases, slips=slips)]


def _draw_open_string(ax: Any) -> None:
    ax, N = axes(ax, (6.4, 2.1)), 20
    along = np.linspace(0, N, 10 * N + 1)
    pulse = np.exp(-(((along - 8) / 2.2) ** 2))
    ax.plot(along, pulse, "o-", markevery=10, markersize=4, label="shape, at rest")
    ax.plot([N, 1.3 * N], [0, 0], ":", color="0.4", label="the string, beyond the grid")
    for node, marker, name in [(0, "ks", "fixed"), (N, "k>", "open")]:
        ax.plot(node, 0, marker)
        ax.text(node, 0.15, name, ha="center", fontsize=9)
    ax.set_xticks([0, N], ["0", "N"])
    ax.set(xlabel="node i", ylabel="u", yticks=[0])
    ax.legend(loc="upper right")


EXERCISES = [
    Exercise(
        "L12-1",
        characteristic,
        hints=[
            r"In units of $\Delta x$, the nodes are at $-2$, $-1$ and $0$, and the foot at $-\nu$. "
            "Use Lagrange's formula.",
            r"Write $1 - |\xi|^2$ in terms of $\cos\varphi$, and factorise it. It vanishes "
            "at every "
            r"$\nu$ that puts the foot on a node.",
            r"A mode moves at $-\arg\xi/(\nu\varphi)$ times the right speed. Try "
            r"$\varphi = \pi/2$.",
        ],
    ),
    Exercise(
        "L12-2",
        resolution,
        hints=[
            r"With a wavelength $\ell$, $\kappa = 2\pi/\ell$, $\Delta x = \ell/P$ and "
            r"$t = 10\,\ell/c$.",
            r"The height is $e^{-a_2\kappa^2 t}$, and the speed is off by $a_3\kappa^2$.",
            r"Take $a_2$ and $a_3$ from the lesson's table. Both $c$ and $\ell$ cancel.",
        ],
    ),
    Exercise(
        "L12-3",
        open_end,
        figure=_draw_open_string,
        hints=[
            "A wave that only goes to the right obeys the advection equation.",
            "At the last node, the upwind difference needs no node beyond the end.",
            "Take that end from level $n$ alone, in the first step too. Inside, the first step is "
            "the lesson's with $g = 0$.",
        ],
    ),
    Exercise(
        "L12-4",
        limiter,
        hints=[
            "`np.roll(u, 1)` holds the left neighbours, and `np.roll(u, -1)` the right ones.",
            "Use `np.where` twice: once to choose the smaller difference, once to test the signs.",
            "A flow to the left is a flow to the right, seen in a mirror: `u[::-1]`.",
        ],
    ),
]
