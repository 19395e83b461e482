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
    where = {dt: nu * dx / c}
    weights = [scheme.equation.rhs.coeff(u[n, i + m]) for m in (-2, -1, 0)]
    downstream = "The water comes from upstream: the foot is at −ν."
    wrong_weights = {
        downstream: [weight.subs(nu, -nu) for weight in weights],
        "They are in reverse order. Begin with node i − 2.": weights[::-1],
        "Those are Lax–Wendroff's. This parabola has other nodes.": [
            _traced([-1, 0, 1]).equation.rhs.coeff(u[n, i + m]) for m in (-1, 0, 1)
        ],
    }
    wrong_factors = {
        downstream: [root.subs(nu, -nu) for root in scheme.amplification()],
        "That is Lax–Wendroff's factor. This parabola has other nodes.": _traced([-1, 0, 1]),
    }
    one_node = "That is the limit of a molecule that reaches only one node upstream."
    modified = scheme.modified_equation(3, where).rhs
    a_3 = modified.coeff(sp.Function("u")(x, t).diff(x, 3))
    nodes = ["node i − 2", "node i − 1", "node i"]
    return [
        Expression("weights", weights, where=where, labels=nodes, slips=wrong_weights),
        AmplificationFactor("xi", scheme, where=where, slips=wrong_factors),
        Range("stable", scheme.stable_range(nu), nu, where=where, slips={one_node: "nu <= 1"}),
        Choice(
            "wiggles",
            "ahead" if a_3.subs({nu: 0.5, c: 1, dx: 1}) > 0 else "behind",
            ["ahead", "behind"],
            remarks={"behind": "That is Lax–Wendroff's habit. Is this wave too slow, or too fast?"},
            synonyms={
                **dict.fromkeys(["ahead of the pulse", "downstream", "en aval"], "ahead"),
                **dict.fromkeys(["behind the pulse", "upstream", "en amont"], "behind"),
            },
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
    P_upwind = brentq(lambda P: after_ten(upwind, P)[0] - 0.95, 9, 1e5)
    P_lax_wendroff = brentq(lambda P: after_ten(lax_wendroff, P)[1] - 0.01, 9, 1e5)
    doubled = "Your exponent is twice too large. Upwind's a₂ has both the factors 1/2 and 1 − ν."
    once = "That holds after one wavelength, and the wave travels ten."
    lost = "That is the fraction that it loses."
    percentage = "That is a percentage. Give the fraction."
    rough = "That takes ln 0.95 as −0.05, which is too rough for 2 %."
    wrong_grids = {
        once: P_lax_wendroff / np.sqrt(10),
        "Lax–Wendroff's a₃ has the factor 1 − ν² too.": P_lax_wendroff / np.sqrt(0.75),
        "In a₃ the factor is 1 − ν², and not 1 − ν.": P_lax_wendroff * np.sqrt(0.5 / 0.75),
        "That is P². Take its square root.": P_lax_wendroff**2,
        "That lets the wave lag by a whole wavelength, and not by 1 %.": P_lax_wendroff / 10,
    }
    return [
        Numbers(
            "height",
            height,
            tolerance=0.02,
            slips={
                doubled: height**2,
                once: height**0.1,
                lost: 1 - height,
                percentage: 100 * height,
            },
        ),
        Numbers(
            "P_upwind",
            P_upwind,
            tolerance=0.02,
            slips={
                doubled: 2 * P_upwind,
                once: P_upwind / 10,
                rough: P_upwind * np.log(0.95) / -0.05,
            },
            follows=lambda height: 50 * np.log(height) / np.log(0.95),
        ),
        Numbers("P_lax_wendroff", P_lax_wendroff, tolerance=0.02, slips=wrong_grids),
    ]


def _open_string(
    shape: Any,
    nu: float,
    steps: int,
    *,
    power: int = 2,
    start: float = 0.5,
    opens: float = 0,
    level: int = 0,
) -> Any:
    """The keywords make slips.

    They are the power of ν at the inner nodes, the share of the acceleration in the first step, the
    step at which the end opens, and the level, old (0) or new (1), at which it reads its neighbour.
    """
    old, now = shape, shape
    for step in range(steps):
        pull = nu**power * np.diff(now, 2)
        new = np.r_[0, (2 * now - old)[1:-1] + (pull if step else start * pull), 0]
        if step >= opens:
            new[-1] = now[-1] - nu * (now[-1] - (new if level else now)[-2])
        old, now = now, new
    return now


def open_end() -> list[Kind]:
    middle, near_the_end = np.array([0, 0, 0, 8, 0, 0, 0.0]), np.array([0, 0, 8, 4, 0.0])
    along = np.linspace(0, 1, 41)
    cases = {
        # Not ν = 1/2, where ν/2 = ν² and two of the slips would look alike.
        "a single step": (np.array([0, 0, 0, 100, 0, 0, 0.0]), 0.4, 1),
        "a run too short to reach the ends": (np.pad(middle, 1), 0.5, 2),
        "a pulse that reaches the ends": (near_the_end, 0.5, 3),
        "an open end that starts displaced": (np.array([0, 5, 20, 10.0]), 0.8, 2),
        "a long run from an uneven shape": (along * np.cos(9 * along), 0.9, 60),
    }
    slips: dict[str, Any] = {
        "The first step has only half the acceleration.": partial(_open_string, start=1),
        "At the inner nodes the Courant number is squared.": partial(_open_string, power=1),
        "A string at rest does move in its first step.": partial(_open_string, start=0),
        "It stops one step short.": lambda shape, nu, steps: _open_string(shape, nu, steps - 1),
        "Your right end stays at zero, as a fixed one does.": partial(_open_string, opens=np.inf),
        "The open end moves in the first step too.": partial(_open_string, opens=1),
        "The open end reads its neighbour at the old level.": partial(_open_string, level=1),
    }
    return [Program("open_string", _open_string, cases, slips=slips)]


def _minmod(behind: Any, ahead: Any) -> Any:
    """It is the median of the two differences and zero."""
    return np.median([behind, ahead, 0 * ahead], axis=0)


def _limited(
    T_start: Any, nu: float, steps: int, *, slope: Any = _minmod, mirror: bool = True
) -> Any:
    if nu < 0 and mirror:
        return _limited(T_start[::-1], -nu, steps, slope=slope)[::-1]
    T = T_start
    for _ in range(steps):
        ahead = np.roll(T, -1) - T
        flux = nu * (T + (1 - nu) / 2 * slope(np.roll(ahead, 1), ahead))
        T = T - flux + np.roll(flux, 1)
    return T


def limiter() -> list[Kind]:
    # No two neighbouring differences are equal in size, so no slip depends on how a tie is broken.
    hill, loop = np.array([0, 8, 24, 56, 40, 16.0]), np.arange(60) / 60
    cases = {
        "one step of a single hill": (hill, 0.5, 1),
        "a slug that goes round the loop": (np.array([0, 0, 0, 16, 16.0]), 0.25, 3),
        "a flow to the left": (hill, -0.5, 2),
        "a long run from an uneven profile": (10 * (loop < 0.3) + np.sin(7 * loop), 0.7, 100),
    }
    slopes = {
        "That is plain upwind: every slope is zero.": lambda behind, ahead: 0 * ahead,
        "That is Lax–Wendroff: the slopes are not limited.": lambda behind, ahead: ahead,
        "Of two negative differences, the smaller in size is the one nearer to zero.": (
            lambda behind, ahead: np.where(behind * ahead > 0, np.minimum(behind, ahead), 0)
        ),
        "The slope must keep the sign of the two differences.": (
            lambda behind, ahead: abs(_minmod(behind, ahead))
        ),
        "Two negative differences have the same sign too.": (
            lambda behind, ahead: np.maximum(_minmod(behind, ahead), 0)
        ),
        "Take the difference that is smaller in size, and not the larger.": (
            lambda behind, ahead: np.where(
                behind * ahead > 0, behind + ahead - _minmod(behind, ahead), 0
            )
        ),
        "At a peak or a trough the two differences disagree in sign, and the slope is zero.": (
            lambda behind, ahead: np.where(abs(behind) < abs(ahead), behind, ahead)
        ),
    }

    def to_the_right(T_start: Any, nu: float, steps: int) -> Any:
        return _limited(T_start, abs(nu), steps)

    def not_turned_back(T_start: Any, nu: float, steps: int) -> Any:
        return _limited(T_start[::-1] if nu < 0 else T_start, abs(nu), steps)

    slips: dict[str, Any] = {text: partial(_limited, slope=slope) for text, slope in slopes.items()}
    slips["Your profile still moves to the right. Upstream has changed sides."] = to_the_right
    slips["With ν < 0 the formula as it stands looks downwind. Use its mirror image."] = partial(
        _limited, mirror=False
    )
    slips["The profile is back to front. Reverse the result too."] = not_turned_back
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
        hints={
            "weights": [
                r"In units of $\Delta x$, the nodes are at $-2$, $-1$ and $0$, and the foot is at "
                r"$-\nu$.",
                "A node's weight is the parabola that is 1 at that node and 0 at the other two, "
                "taken at the foot. This is Lagrange's formula.",
            ],
            "xi": [
                r"For a mode, each step to the left multiplies $T_i^n$ by "
                r"$e^{-\mathrm{i}\varphi}$. In code, $\mathrm{i}$ is `sp.I`."
            ],
            "stable": [
                r"Take the factor $e^{-\mathrm{i}\varphi}$ out of $\xi$. Its modulus is 1, and "
                "what is left is centred on node $i - 1$.",
                r"Write $1 - |\xi|^2$ in terms of $\cos\varphi$, and factorise it. It vanishes at "
                r"every $\nu$ that puts the foot on a node.",
            ],
            "wiggles": [
                r"A mode moves at $-\arg\xi/(\nu\varphi)$ times the right speed. Try "
                r"$\varphi = \pi/2$.",
                "The wiggles are the short waves. Do they outrun the pulse, or does it leave them?",
            ],
        },
    ),
    Exercise(
        "L12-2",
        resolution,
        hints={
            "height P_upwind P_lax_wendroff": [
                r"With a wavelength $\ell$, $\kappa = 2\pi/\ell$, $\Delta x = \ell/P$ and "
                r"$t = 10\,\ell/c$. Both $c$ and $\ell$ will cancel."
            ],
            "height": [
                r"The height is $e^{-a_2\kappa^2 t}$. The lesson's table gives $a_2$ in units of "
                r"$c\,\Delta x/2$."
            ],
            "P_upwind": [
                r"The exponent of the height is proportional to $1/P$. Set it equal to $\ln 0.95$."
            ],
            "P_lax_wendroff": [
                r"The speed is off by $a_3\kappa^2$. The lesson's table gives $a_3$ in units of "
                r"$c\,\Delta x^2/6$.",
                r"The lag is that error in speed times $t$. Set its size equal to $0.01\,\ell$.",
            ],
        },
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
            "In each step, find all the slopes first, and only then the new temperatures.",
            "In the loop, `T[i - 1]` is the left neighbour even for node 0, and `T[(i + 1) % N]` "
            "is the right one.",
            "Two differences have the same sign if their product is positive. Compare their sizes "
            "with `abs`.",
            "A flow to the left is a flow to the right, seen in a mirror. Reverse the profile with "
            r"`T[::-1]`, run it with $|\nu|$, and reverse the result.",
        ],
    ),
]
