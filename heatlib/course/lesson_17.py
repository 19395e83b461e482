"""Lesson 17: verification."""

from __future__ import annotations

from typing import Any

import numpy as np
import sympy as sp

from .. import Convection, Dirichlet, Flux, Problem, fvm, grid_convergence
from ..exercises import Choice, Exercise, Expression, Kind, Numbers, Program, outline
from ..symbolic import t, x
from .drawings import draw_any_rod

EXPECTED = "That is the order expected. Find the one that these results show."
FALLING = "The results are falling, so the limit is lower."
OBSERVED = "Extrapolate with the observed order, and not with 2."
FINEST = "That is the finest run. Add what is still to come."


def manufactured() -> list[Kind]:
    T, k, rho_c, h = (2 + x + x**2) * sp.exp(-t), 2 + x, 3, 5
    stored, flux = rho_c * T.diff(t), -k * T.diff(x)
    sources = {
        "The conductivity is inside the derivative: use the product rule.": (
            stored - k * T.diff(x, 2)
        ),
        "The stored heat is ρc times ∂T/∂t.": T.diff(t) + flux.diff(x),
        "The heat that is stored is missing.": flux.diff(x),
        "The conduction term changes sign as it crosses the equation.": stored - flux.diff(x),
    }
    fluids = {
        "Heat leaves the wall when it is hotter than the fluid: look at the sign.": (
            (T + flux / h).subs(x, 1)
        ),
        "That is the wall's own temperature. The film needs a difference.": T.subs(x, 1),
        "The flux is k times the slope, and k is 3 there.": (T + T.diff(x) / h).subs(x, 1),
        "Take k at the right end, and not at the left.": (T + 2 * T.diff(x) / h).subs(x, 1),
    }
    return [
        Expression("S", stored + flux.diff(x), slips=sources),
        Expression(
            "q",
            flux.subs(x, 0),
            slips={"The flux is k times the slope, and k is 2 there.": -T.diff(x).subs(x, 0)},
        ),
        Expression("T_inf", (T - flux / h).subs(x, 1), slips=fluids),
        Choice("caught", ["no", "yes", "no"], labels=["bug a", "bug b", "bug c"]),
    ]


def draw_manufactured(ax: Any) -> None:
    rod = Problem(1, left=Flux(sp.Symbol("q")), right=Convection(5, sp.Symbol("?")))
    outline(rod, "ρc = 3,  k = 2 + x,  source S(x, t)")(ax).set_xlabel("x")


def chip() -> list[Kind]:
    runs = grid_convergence([86.92, 85.12, 84.65], [10, 20, 40])
    change, p = runs.values[-1] - runs.values[-2], runs.order

    def cells_for(gci: float, order: float) -> float:
        return float(40 * (gci / 0.05) ** (1 / order))

    return [
        Numbers(
            "order",
            p,
            slips={
                "That is the ratio of the changes, which is 2 to the power p.": 2**p,
                EXPECTED: 2,
            },
        ),
        Numbers(
            "T_limit",
            runs.value,
            tolerance=0,
            slack=0.005,
            slips={
                FALLING: 2 * 84.65 - runs.value,
                OBSERVED: 84.65 + change / 3,
                FINEST: 84.65,
            },
        ),
        Numbers(
            "gci",
            runs.uncertainty,
            tolerance=0.02,
            slips={
                "The safety factor is missing.": runs.uncertainty / 1.25,
                "The order is within 10 % of 2, which earns the smaller safety factor.": (
                    3 * runs.uncertainty / 1.25
                ),
                "Use the lower of the observed and the expected order.": 1.25 * abs(change) / 3,
            },
        ),
        Choice("safe", "yes" if runs.value + runs.uncertainty < 85 else "no"),
        Numbers(
            "cells",
            cells_for(runs.uncertainty, p),
            tolerance=0.1,
            slips={"That would hold at first order.": cells_for(runs.uncertainty, 1)},
        ),
    ]


def unequal() -> list[Kind]:
    runs = grid_convergence([412.6, 407.9, 402.3], [12, 16, 32])
    change, p = runs.values[-1] - runs.values[-2], runs.order
    equal = "That formula is for equal ratios, and these are 4/3 and 2."
    return [
        Numbers(
            "order", p, tolerance=0, slack=0.03, slips={equal: np.log2(4.7 / 5.6), EXPECTED: 2}
        ),
        Numbers(
            "Q_limit",
            runs.value,
            tolerance=0,
            slack=0.15,
            slips={
                FALLING: 2 * 402.3 - runs.value,
                OBSERVED: 402.3 + change / 3,
                FINEST: 402.3,
                "The last change goes with the last ratio.": 402.3 + change / ((4 / 3) ** p - 1),
            },
        ),
        Numbers(
            "gci",
            runs.uncertainty,
            tolerance=0.04,
            slips={
                "The safety factor is missing.": runs.uncertainty / 3,
                "The order is not within 10 % of 2. Which safety factor applies?": (
                    1.25 * runs.uncertainty / 3
                ),
                "Use the lower of the observed and the expected order.": abs(change),
            },
        ),
    ]


def budget() -> list[Kind]:
    base, finer, shorter, tighter = 71.84, 71.93, 71.24, 71.86
    changes = base - np.array([finer, shorter, tighter])
    errors = changes * [4 / 3, 2, 1]
    return [
        Numbers(
            "errors",
            errors,
            labels=["space", "time", "iteration"],
            slips={
                "A halving removes only part of an error. Extrapolate to the limit.": changes,
                "Those are the errors left in runs B and C. Run A's are larger.": (
                    changes * [1 / 3, 1, 1]
                ),
                "Implicit steps are of first order.": changes * [4 / 3, 4 / 3, 1],
            },
        ),
        Numbers(
            "T_limit",
            base - errors.sum(),
            tolerance=0,
            slack=0.015,
            slips={"An error is the result less the limit, so subtract it.": base + errors.sum()},
        ),
        Numbers(
            "steps",
            50 * abs(errors[1] / errors[0]),
            tolerance=0.05,
            slips={"Implicit steps are of first order.": 50 * abs(errors[1] / errors[0]) ** 0.5},
        ),
    ]


def _rod(
    start: Any, L: float, k: Any, rho_c: float, S: Any, q: Any, T_right: Any, dt: float, steps: int
) -> Any:
    T = np.array(start, dtype=float)
    dx = L / len(T)
    faces = dx * np.arange(1, len(T) + 1)  # the eastern face of each cell
    gaps = np.append(np.full(len(T) - 1, dx), dx / 2)
    for time in dt * np.arange(steps):
        eastwards = -k(faces) * np.diff(T, append=T_right(time)) / gaps
        gain = -np.diff(eastwards, prepend=q(time)) / dx + S(faces - dx / 2, time)
        T = T + dt * gain / rho_c
    return T


def two_bugs() -> list[Kind]:
    def even(x: Any) -> Any:
        return 2 + 0 * x

    def rising(x: Any) -> Any:
        return 2 + x**2 / 2

    def none(x: Any, t: float) -> Any:
        return 0 * x

    def heating(x: Any, t: float) -> Any:
        return 5 * x + 30 * t

    def shut(t: float) -> float:
        return 0.0

    def lamp(t: float) -> float:
        return 8 + 20 * t

    def wall(t: float) -> float:
        return 10 + 40 * t

    short, long = np.array([20, 26, 17.0]), 10 + np.cos(np.arange(40))
    cases = {
        "a constant k, and no flux": (short, 3, even, 4, none, shut, wall, 0.1, 1),
        "a constant k, and a flux": (short, 3, even, 4, heating, lamp, wall, 0.1, 2),
        "a k that varies": (short, 3, rising, 4, heating, shut, wall, 0.1, 2),
        "a long run with everything": (long, 1.7, rising, 3, heating, lamp, wall, 3e-4, 50),
    }

    def flux_leaves(start: Any, L: float, k: Any, rho_c: float, S: Any, q: Any, *rest: Any) -> Any:
        return _rod(start, L, k, rho_c, S, lambda t: -q(t), *rest)

    def k_at_centres(start: Any, L: float, k: Any, *rest: Any) -> Any:
        half = L / len(start) / 2
        return _rod(start, L, lambda x: k(np.where(x < L - half, x - half, x)), *rest)

    def both(start: Any, L: float, k: Any, rho_c: float, S: Any, q: Any, *rest: Any) -> Any:
        return k_at_centres(start, L, k, rho_c, S, lambda t: -q(t), *rest)

    def k_by_mean(power: int) -> Any:
        """The rod whose inner faces take the arithmetic (1) or harmonic (-1) mean of k."""

        def rod(start: Any, L: float, k: Any, *rest: Any) -> Any:
            half = L / len(start) / 2

            def on_face(x: Any) -> Any:
                mean = ((k(x - half) ** power + k(x + half) ** power) / 2) ** power
                return np.where(x < L - half, mean, k(x))

            return _rod(start, L, on_face, *rest)

        return rod

    own = "mean is of second order too, but here each face takes k at its own position."
    slips = {
        f"The arithmetic {own}": k_by_mean(1),
        f"The harmonic {own}": k_by_mean(-1),
        "Both bugs are still there. Start where the error is largest.": both,
        "One bug is left. Does a positive q warm the rod?": flux_leaves,
        "One bug is left. It shows only when k varies.": k_at_centres,
    }
    return [Program("rod", _rod, cases, slips=slips)]


COLD = Dirichlet(0)
LID = Problem((0.2, 0.2), conductivity=2, left=COLD, right=COLD, bottom=COLD, top=Dirichlet(100))


def lid() -> list[Kind]:
    def estimate(problem: Problem, side: str) -> float:
        flows = [fvm.steady(problem, N).heat_flow(side) for N in (20, 40, 80)]
        return grid_convergence(flows, [20, 40, 80]).value

    gain = 2 * (2 * 2 * 100 / np.pi) * np.log(2)  # two corners, each with the flux 2kΔT/(πr)
    return [
        Numbers("Q_bottom", -estimate(LID, "bottom"), tolerance=0.001),
        Choice(
            "has_bar",
            "no",
            remarks={"yes": "Look at the changes from grid to grid. What do they add up to?"},
        ),
        Numbers("gain", gain, slips={"The lid has two ends.": gain / 2}),
        Numbers("Q_film", estimate(LID.replace(top=Convection(100, 100)), "top")),
    ]


EXERCISES = [
    Exercise(
        "L17-1",
        manufactured,
        figure=draw_manufactured,
        hints={
            "S": [
                "Solve the equation for $S$, and put the chosen $T$ in.",
                r"Multiply out $k\,\partial T/\partial x$ before you differentiate it again.",
            ],
            "q": ["What enters on the left flows towards the right. Use Fourier's law at $x = 0$."],
            "T_inf": [
                r"At $x = 1$, the flux $-k\,\partial T/\partial x$ equals $h\,(T - T_\infty)$."
            ],
            "caught": ["For each bug, work out the term that it spoils. Is that term zero?"],
        },
    ),
    Exercise(
        "L17-2",
        chip,
        hints={
            "order": ["The two changes are in the ratio $2^p$."],
            "T_limit": ["Divide the last change, with its sign, by $2^p - 1$."],
            "gci": ["Compare the order with 2, to choose the safety factor."],
            "safe": ["Where is the top of the bar?"],
            "cells": ["The bar shrinks as the error does, like $1/N^p$."],
        },
    ),
    Exercise(
        "L17-3",
        unequal,
        hints={
            "order": [
                "The second refinement is much bolder than the first. Find $s_1$ and $s_2$.",
                "Work out $s_2^p\\,(s_1^p - 1)/(s_2^p - 1)$ for $p$ = 1, 1.5 and 2, and compare "
                "it with the ratio of the changes.",
            ],
            "Q_limit": ["Only the last two runs, their ratio and the order enter."],
            "gci": ["Is the order within 10 % of that expected?"],
        },
    ),
    Exercise(
        "L17-4",
        budget,
        hints={
            "errors": [
                "Each of runs B, C and D differs from A in one setting, so the other two errors "
                "cancel from the difference.",
                "Halving a step removes three quarters of an error of second order, and half of "
                "one of first order.",
            ],
            "T_limit": ["Run A is the limit plus its three errors."],
            "steps": ["The error in time is inversely proportional to the number of steps."],
        },
    ),
    Exercise(
        "L17-5",
        two_bugs,
        figure=lambda ax: draw_any_rod(
            ax, Flux(sp.Symbol("q")), Dirichlet(sp.Symbol("T_right")), "k(x),  ρc,  S(x, t)"
        ),
        hints=[
            "Choose a $T(x, t)$ with a slope at both ends, and a $k$ that varies. Tie the step to "
            r"$\Delta x^2$, so that the run is stable and both errors are of second order.",
            "An error that does not shrink means a wrong term. At which end is it largest?",
            "Order 1 means that something is half a cell out of place. Try a constant $k$.",
        ],
    ),
    Exercise(
        "L17-6",
        lid,
        figure=outline(LID, "k = 2 W/(m K)"),
        hints={
            "Q_bottom": ["`heat_flow` counts the heat that enters, so change its sign."],
            "has_bar": ["A result has a limit only if its changes shrink. Do they?"],
            "gain": [
                "Read the column of changes.",
                r"To explain it: near a corner $T$ goes evenly with the angle, from 0 to 100 °C in "
                r"a quarter turn. Find the flux at a distance $r$, and integrate from $\Delta x$.",
            ],
            "Q_film": ["`plate.replace(top=Convection(h, ambient))` makes the new problem."],
        },
    ),
]
