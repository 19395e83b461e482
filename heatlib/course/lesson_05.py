"""Lesson 05: von Neumann stability."""

from __future__ import annotations

from typing import Any

import sympy as sp

from ..exercises import (
    AmplificationFactor,
    Choice,
    DifferenceEquation,
    Exercise,
    Expression,
    Kind,
    Numbers,
    Range,
)
from ..symbolic import Scheme, classify, dt, dx, i, j, n, phase, t, u, x

KINDS = ["explicit", "implicit"]
lam, theta = sp.Symbol("lambda", positive=True), sp.Symbol("theta", nonnegative=True)
nu = sp.Symbol("nu", real=True)
T = sp.Function("T")(x, t)
c = sp.Symbol("c", positive=True)
STEP = {dt: lam * dx**2}  # So an answer may be in Δt and Δx as well.
HALF, THIRD = sp.Rational(1, 2), sp.Rational(1, 3)


def _d2(level: Any) -> Any:
    return u[level, i - 1] - 2 * u[level, i] + u[level, i + 1]


def _weighted(new: Any, old: Any) -> Scheme:
    return Scheme(u[n + 1, i] - u[n, i] - lam * (new * _d2(n + 1) + old * _d2(n)))


def _kind(scheme: Scheme) -> str:
    return "explicit" if scheme.explicit else "implicit"


def _roots(scheme: Scheme, symbol: Any, mistaken: Any) -> list[Any]:
    return [root.subs(symbol, mistaken) for root in scheme.amplification()]


def _analysis(scheme: Scheme, slips: dict[str, Scheme], suffix: str = "") -> list[Kind]:
    """Its kind, its factor and its range in λ. `slips` are schemes that it may be mistaken for."""
    factors = {text: slip.amplification() for text, slip in slips.items()}
    return [
        Choice(f"kind{suffix}", _kind(scheme), KINDS),
        AmplificationFactor(f"xi{suffix}", scheme, slips=factors, where=STEP),
        Range(f"stable{suffix}", scheme.stable_range(lam), where=STEP),
    ]


def seven_schemes() -> list[Kind]:
    def kind(equation: Any) -> str:
        if equation.has(n):
            return _kind(Scheme(equation))
        return "explicit" if len(equation.atoms(sp.Indexed)) == 1 else "implicit"

    across = u[n, i + 1] - u[n, i - 1]
    equations = [
        u[n + 1, i] - u[n, i] + lam * (u[n, i] - u[n, i - 1]),
        u[n + 1, i] - u[n, i] + lam * (u[n, i + 1] - u[n + 1, i - 1]),
        u[i + 1, j] + u[i - 1, j] + u[i, j + 1] + u[i, j - 1] - 4 * u[i, j],
        u[n + 1, i] - 2 * (1 - lam) * u[n, i] - lam * across + u[n - 1, i],
        u[n + 1, i] - 2 * u[n, i] + u[n + 1, i - 1],
        2 * u[i, j] + u[i + 1, j] - u[i - 1, j],
        u[n + 1, i] - u[n - 1, i] + lam * across,
    ]
    remarks = {
        "explicit": "Count every unknown value in the equation, at whatever node.",
        "implicit": "Values at the older levels are known, however many there are.",
    }
    return [Choice("kinds", list(map(kind, equations)), KINDS, remarks=remarks)]


def wave() -> list[Kind]:
    scheme = Scheme(u[n + 1, i] - 2 * u[n, i] + u[n - 1, i] - lam * _d2(n))
    squared = {"Here λ is already the square of cΔt/Δx.": _roots(scheme, lam, lam**2)}
    step = {dt: sp.sqrt(lam) * dx / c}
    return [
        Choice("kind", _kind(scheme), KINDS),
        AmplificationFactor("xi", scheme, slips=squared, where=step),
        Range("stable", scheme.stable_range(lam), strict_ends=False, where=step),
    ]


def one_third() -> list[Kind]:
    swapped = {"The weights of the two levels are swapped.": _weighted(2 * THIRD, THIRD)}
    return _analysis(_weighted(THIRD, 2 * THIRD), swapped)


def crank_nicolson() -> list[Kind]:
    scheme = _weighted(HALF, HALF)
    summed = {"Take the mean of the two second differences, not their sum.": _weighted(1, 1)}
    return [
        Choice(
            "pde",
            classify(T.diff(t) - T.diff(x, 2), T).kind,
            ["elliptic", "parabolic", "hyperbolic"],
        ),
        DifferenceEquation("scheme", scheme, where={lam: dt / dx**2}, slips=summed),
        *_analysis(scheme, summed),
    ]


def three_levels() -> list[Kind]:
    leap = u[n + 1, i] - u[n - 1, i]
    neighbours = u[n, i - 1] + u[n, i + 1]
    two_steps = {"The time difference spans 2Δt.": Scheme(leap - lam * _d2(n))}
    minus = {
        "The space term holds the sum of levels n + 1 and n − 1, not their difference.": Scheme(
            leap - 2 * lam * (neighbours - leap)
        )
    }
    du_fort_frankel = Scheme(leap - 2 * lam * (neighbours - u[n + 1, i] - u[n - 1, i]))
    return [
        *_analysis(Scheme(leap - 2 * lam * _d2(n)), two_steps),
        *_analysis(du_fort_frankel, minus, "_2"),
    ]


def doubled() -> list[Kind]:
    return _analysis(_weighted(0, 2), {"This λ does not hold the factor 2.": _weighted(0, 1)})


def leapfrog() -> list[Kind]:
    scheme = Scheme(u[n + 1, i] - u[n - 1, i] + nu * (u[n, i + 1] - u[n, i - 1]))
    found = scheme.accuracy(T.diff(t) + c * T.diff(x), {nu: c * dt / dx})
    twos = {"Both differences span two steps, so the 2s cancel.": _roots(scheme, nu, nu / 2)}
    step = {dt: nu * dx / c}
    return [
        Choice("kind", _kind(scheme), KINDS),
        Numbers(
            "orders",
            [found.time_order, found.space_order],
            tolerance=0,
            labels=["the order in time", "the order in space"],
        ),
        AmplificationFactor("xi", scheme, slips=twos, where=step),
        Range(
            "stable", scheme.stable_range(nu), nu, domain=sp.S.Reals, strict_ends=False, where=step
        ),
    ]


def family() -> list[Kind]:
    scheme = _weighted(theta, 1 - theta)
    swapped = {"θ is the weight of the new level.": _weighted(1 - theta, theta).amplification()}
    (limit,) = sp.solve(scheme.amplification()[0].subs(phase, sp.pi) + 1, lam)
    return [
        AmplificationFactor("xi", scheme, slips=swapped, where=STEP),
        *(
            Range(f"stable_{name}", scheme.stable_range(lam, {theta: weight}), where=STEP)
            for name, weight in [("0", 0), ("half", HALF), ("1", 1)]
        ),
        Range("stable", sp.Le(lam, limit), ranges={theta: (0, 0.45)}, where=STEP),
    ]


def two_thirds() -> list[Kind]:
    scheme = _weighted(THIRD, THIRD)
    solved = scheme.modified_equation(2, {lam: dt / dx**2}).rhs
    alpha = solved.coeff(sp.Function("u")(x, t).diff(x, 2))
    usual = {"Both levels have the weight 1/3 here.": _weighted(THIRD, 2 * THIRD).amplification()}
    return [
        AmplificationFactor("xi", scheme, slips=usual, where=STEP),
        Range("stable", scheme.stable_range(lam), where=STEP),
        Expression("alpha", alpha, slips={"What do the two weights add up to?": 1}),
    ]


MODE = (
    r"Put $\xi^n e^{\mathrm{i}\,i\varphi}$ for each grid value, and divide by the one at $(n, i)$."
)
SECOND = r"A centred second difference multiplies the mode by $-4\sin^2(\varphi/2)$."
WORST = r"Can $\xi$ exceed 1? If not, ask that $\xi \ge -1$ at the worst phase."
PRODUCT = r"The roots of $a\xi^2 + b\xi + c$ multiply to $c/a$. Are they real, or a conjugate pair?"

EXERCISES = [
    Exercise(
        "3-01",
        seven_schemes,
        hints=[
            "In each equation, underline the values that are not yet known.",
            "Levels $n$ and $n - 1$ are known. Read the superscripts of item 2 with care.",
        ],
    ),
    Exercise("3-03", wave, hints=[MODE, SECOND, PRODUCT]),
    Exercise("3-05", one_third, hints=[MODE, SECOND, WORST]),
    Exercise(
        "3-07",
        crank_nicolson,
        hints=["The space term is the mean of its values at levels $n$ and $n + 1$.", MODE, SECOND],
    ),
    Exercise(
        "3-09",
        three_levels,
        hints=[
            MODE + r" Level $n - 1$ leaves $1/\xi$.",
            r"The two neighbours together give $2\cos\varphi$.",
            PRODUCT,
        ],
    ),
    Exercise("3-12", doubled, hints=[MODE, SECOND, WORST]),
    Exercise(
        "3-17",
        leapfrog,
        hints=[
            "For the orders, expand each difference about $(n, i)$. Which terms cancel?",
            MODE
            + r" Use $e^{\mathrm{i}\varphi} - e^{-\mathrm{i}\varphi} = 2\mathrm{i}\sin\varphi$.",
            r"Find $|\xi|$ twice: where the square root is real, and where it is not.",
        ],
    ),
    Exercise("3-42", family, hints=[MODE, SECOND, WORST]),
    Exercise(
        "3-43",
        two_thirds,
        hints=[
            SECOND,
            WORST,
            r"Divide by $\Delta t$ and let the steps shrink. What does each term become?",
        ],
    ),
]
