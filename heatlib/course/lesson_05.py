"""Lesson 05: von Neumann stability."""

from __future__ import annotations

from typing import Any

import sympy as sp

from ..exercises import (
    AmplificationFactor,
    Choice,
    DifferenceEquation,
    Exercise,
    Kind,
    Numbers,
    Range,
)
from ..symbolic import Scheme, classify, dt, dx, i, j, n, phase, t, u, x

KINDS = ["explicit", "implicit"]
lam, theta = sp.Symbol("lambda", positive=True), sp.Symbol("theta", nonnegative=True)
nu = sp.Symbol("nu", real=True)
T = sp.Function("T")(x, t)
c = sp.Symbol("c", real=True)
STEP = {dt: lam * dx**2}  # So an answer may be in Δt and Δx as well.
HALF, THIRD = sp.Rational(1, 2), sp.Rational(1, 3)
POSITIVE = "That is where ξ is never negative. Stability lets it go down to −1."
EXPLICIT = "That is the limit of the lesson's explicit scheme for heat, which this is not."
SIGN = "Look at the sign that δ² leaves: it multiplies the mode by −4 sin²(φ/2)."
UNKNOWNS = {
    "explicit": "Write out δ² at level n + 1, and count the unknowns.",
    "implicit": "Older levels are known, and a new value that appears twice is still one unknown.",
}
WEIGHTS = [0.25, 0.4, 0.1, 0, 0.45]  # Values of θ that a student can try by hand.


def _d2(level: Any) -> Any:
    return u[level, i - 1] - 2 * u[level, i] + u[level, i + 1]


def _weighted(new: Any, old: Any) -> Scheme:
    return Scheme(u[n + 1, i] - u[n, i] - lam * (new * _d2(n + 1) + old * _d2(n)))


def _kind(scheme: Scheme) -> str:
    return "explicit" if scheme.explicit else "implicit"


def _roots(scheme: Scheme, symbol: Any, mistaken: Any) -> list[Any]:
    return [root.subs(symbol, mistaken) for root in scheme.amplification()]


def _analysis(
    scheme: Scheme, slips: dict[str, Scheme], limits: dict[str, str], suffix: str = ""
) -> list[Kind]:
    """Its kind, its factor and its range in λ.

    `slips` are schemes that it may be mistaken for, and `limits` are likely wrong ranges.
    """
    factors = {text: slip.amplification() for text, slip in slips.items()}
    return [
        Choice(f"kind{suffix}", _kind(scheme), KINDS, remarks=UNKNOWNS),
        AmplificationFactor(f"xi{suffix}", scheme, slips=factors, where=STEP),
        Range(f"stable{suffix}", scheme.stable_range(lam), where=STEP, slips=limits),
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
    step = {dt: sp.sqrt(lam) * dx / c, nu: sp.sqrt(lam)}
    limits = {
        EXPLICIT: "lam <= 1/2",
        "The roots multiply to 1, but each must have |ξ| ≤ 1. What if they are real?": "always",
    }
    return [
        Choice("kind", _kind(scheme), KINDS, remarks=UNKNOWNS),
        AmplificationFactor("xi", scheme, slips=squared, where=step),
        Range("stable", scheme.stable_range(lam), strict_ends=False, where=step, slips=limits),
    ]


def one_third() -> list[Kind]:
    slips = {
        "The weights of the two levels are swapped.": _weighted(2 * THIRD, THIRD),
        SIGN: _weighted(-THIRD, -2 * THIRD),
    }
    limits = {
        "An implicit scheme need not be unconditionally stable. Try the zigzag.": "always",
        EXPLICIT: "lam <= 1/2",
        POSITIVE: "lam <= 3/8",
    }
    return _analysis(_weighted(THIRD, 2 * THIRD), slips, limits)


def crank_nicolson() -> list[Kind]:
    scheme = _weighted(HALF, HALF)
    summed = {"Take the mean of the two second differences, not their sum.": _weighted(1, 1)}
    implicit = {"That is the implicit scheme, with the new level alone in δ².": _weighted(1, 0)}
    inverted = {f"It is upside down. {SIGN}": _weighted(-HALF, -HALF)}
    first = "The term in t is a first derivative, so it has no part in b² − 4ac."
    return [
        Choice(
            "pde",
            classify(T.diff(t) - T.diff(x, 2), T).kind,
            ["elliptic", "parabolic", "hyperbolic"],
            remarks={"elliptic": first, "hyperbolic": first},
        ),
        DifferenceEquation("scheme", scheme, where={lam: dt / dx**2}, slips=summed | implicit),
        *_analysis(scheme, summed | implicit | inverted, {POSITIVE: "lam <= 1/2"}),
    ]


def three_levels() -> list[Kind]:
    leap = u[n + 1, i] - u[n - 1, i]
    neighbours = u[n, i - 1] + u[n, i + 1]
    slips = {
        "The time difference spans 2Δt.": Scheme(leap - lam * _d2(n)),
        SIGN: Scheme(leap + 2 * lam * _d2(n)),
    }
    minus = {
        "The space term holds the sum of levels n + 1 and n − 1, not their difference.": Scheme(
            leap - 2 * lam * (neighbours - leap)
        )
    }
    du_fort_frankel = Scheme(leap - 2 * lam * (neighbours - u[n + 1, i] - u[n - 1, i]))
    limits = {EXPLICIT: "lam <= 1/2", "Both roots must have |ξ| ≤ 1, and not just one.": "always"}
    limits_2 = {
        "That is where the roots are real at every phase. Complex ones may be stable too.": (
            "lam <= 1/2"
        ),
        "That would hold with a minus sign inside the bracket.": "never",
    }
    return [
        *_analysis(Scheme(leap - 2 * lam * _d2(n)), slips, limits),
        *_analysis(du_fort_frankel, minus, limits_2, "_2"),
    ]


def doubled() -> list[Kind]:
    slips = {"This λ does not hold the factor 2.": _weighted(0, 1), SIGN: _weighted(0, -2)}
    limits = {
        "That is the limit of a rod with diffusivity 1. This λ does not hold the factor 2.": (
            "lam <= 1/2"
        ),
        POSITIVE: "lam <= 1/8",
    }
    return _analysis(_weighted(0, 2), slips, limits)


def leapfrog() -> list[Kind]:
    scheme = Scheme(u[n + 1, i] - u[n - 1, i] + nu * (u[n, i + 1] - u[n, i - 1]))
    found = scheme.accuracy(T.diff(t) + c * T.diff(x), {nu: c * dt / dx})
    twos = {"Both differences span two steps, so the 2s cancel.": _roots(scheme, nu, nu / 2)}
    step = {c: nu * dx / dt}  # The steps are positive, and c takes the sign of ν.
    limits = {
        "That serves only a positive speed, and c may have either sign.": "0 < nu <= 1",
        "A negative ν needs a limit too, and c may have either sign.": "nu <= 1",
    }
    return [
        Choice("kind", _kind(scheme), KINDS, remarks=UNKNOWNS),
        Numbers(
            "orders",
            [found.time_order, found.space_order],
            tolerance=0,
            labels=["the order in time", "the order in space"],
        ),
        AmplificationFactor("xi", scheme, slips=twos, where=step),
        Range(
            "stable",
            scheme.stable_range(nu),
            nu,
            domain=sp.S.Reals,
            strict_ends=False,
            where=step,
            slips=limits,
        ),
    ]


def family() -> list[Kind]:
    scheme = _weighted(theta, 1 - theta)
    swapped = {"θ is the weight of the new level.": _weighted(1 - theta, theta).amplification()}
    (limit,) = sp.solve(scheme.amplification()[0].subs(phase, sp.pi) + 1, lam)

    def stable(name: str, weight: Any, slips: dict[str, str]) -> Kind:
        return Range(name, scheme.stable_range(lam, {theta: weight}), where=STEP, slips=slips)

    new = "That holds for the other end of the family: θ is the weight of the new level."
    return [
        AmplificationFactor(
            "xi", scheme, ranges={theta: [*WEIGHTS, 0.8, 1]}, slips=swapped, where=STEP
        ),
        stable("stable_0", 0, {POSITIVE: "lam <= 1/4", new: "always"}),
        stable("stable_half", HALF, {POSITIVE: "lam <= 1/2"}),
        stable("stable_1", 1, {new: "lam <= 1/2"}),
        Range(
            "stable",
            sp.Le(lam, limit),
            ranges={theta: WEIGHTS},
            where=STEP,
            slips={POSITIVE: "lam <= 1/(4 - 4*theta)"},
        ),
    ]


def two_thirds() -> list[Kind]:
    scheme = _weighted(THIRD, THIRD)
    solved = scheme.modified_equation(2, {lam: dt / dx**2}).rhs
    alpha = solved.coeff(sp.Function("u")(x, t).diff(x, 2))
    usual = {"Both levels have the weight 1/3 here.": _weighted(THIRD, 2 * THIRD).amplification()}
    limits = {
        "That is the limit with 2/3 on the old level. Here it has 1/3.": "lam <= 3/2",
        POSITIVE: "lam <= 3/4",
    }
    return [
        AmplificationFactor("xi", scheme, slips=usual, where=STEP),
        Range("stable", scheme.stable_range(lam), where=STEP, slips=limits),
        Numbers(
            "alpha",
            alpha,
            slips={
                "What do the two weights add up to?": 1,
                "Both second differences tend to the same derivative. Count them both.": THIRD,
            },
        ),
    ]


def quenched_wire() -> list[Kind]:
    g = sp.Symbol("g", positive=True)

    def with_loss(conduction: Any, loss: Any, size: Any = g) -> Scheme:
        return Scheme(u[n + 1, i] - u[n, i] - lam * _d2(conduction) + size * u[loss, i])

    levels = [(n, n), (n, n + 1), (n + 1, n)]
    schemes = [with_loss(*pair) for pair in levels]
    losses = {g: [0.4, 1, 1.5, 0.1, 1.8, 3]}  # At the last, scheme A has no stable λ.
    steps = {lam: [0.25, 1, 0.1, 2, 0.6, 5]}
    alone = "That is the limit with no loss. The loss moves the zigzag's factor too."
    limits = {
        "A": {
            alone: "lam <= 1/2",
            "The two terms share one allowance: each may be safe alone, and their sum not.": (
                (lam <= HALF) & (g <= 2)
            ),
            POSITIVE: "4*lam + g <= 1",
            "That keeps the node's own weight from being negative, which is another test.": (
                "2*lam + g <= 1"
            ),
        },
        "B": {
            alone: "lam <= 1/2",
            "That is scheme A's region. Here the loss carries a factor ξ.": "4*lam + g <= 2",
            "Conduction is still explicit, so the zigzag can still grow.": "always",
            POSITIVE: "lam <= 1/4",
        },
        "C": {
            "That is the zigzag's condition. Which phase has the smallest denominator?": (
                "g <= 2 + 4*lam"
            ),
            "The loss is still explicit. Try a uniform temperature.": "always",
            POSITIVE: "g <= 1",
        },
    }
    parts: list[Kind] = []
    for letter, scheme, pair in zip("ABC", schemes, levels):
        slips = {"Look at the sign of the loss.": with_loss(*pair, -g).amplification()}
        for name, other in zip("ABC", schemes):
            if name != letter:
                slips[f"That is scheme {name}'s. Which terms carry a ξ?"] = other.amplification()
        symbol, others = (g, steps) if letter == "C" else (lam, losses)
        region = scheme.stable_region(lam, g)
        parts += [
            AmplificationFactor(f"xi_{letter}", scheme, slips=slips),
            Range(f"stable_{letter}", region, symbol, ranges=others, slips=limits[letter]),
        ]
    wire = {lam: 1.2e-5 * dt / 0.005**2, g: 0.4 * dt}
    longest = [float(scheme.stable_range(dt, wire).sup) for scheme in schemes]
    return [*parts, Numbers("longest", longest, labels=[f"scheme {name}" for name in "ABC"])]


COUNT = "How many different values of level $n + 1$ does the equation hold?"
MODE = (
    r"Put $\xi^n e^{\mathrm{i}\,i\varphi}$ for each grid value, and divide by the one at $(n, i)$."
)
SECOND = r"A centred second difference multiplies the mode by $-4\sin^2(\varphi/2)$."
NEW = r"A term at level $n + 1$ carries a factor $\xi$ as well. Gather those, and solve for $\xi$."
OLD = r"Level $n - 1$ leaves $1/\xi$. Multiply by $\xi$, and give both roots of the quadratic."
WORST = r"Can $\xi$ exceed 1? If not, ask that $\xi \ge -1$ at the worst phase."
CLEAR = "Multiply by the denominator, which is positive. What is left?"
PRODUCT = r"The roots of $\xi^2 + a_1\xi + a_0$ multiply to $a_0$. Are they real, or conjugate?"

EXERCISES = [
    Exercise(
        "3-01",
        seven_schemes,
        hints=[
            "In each equation, underline the values that are not yet known.",
            "Levels $n$ and $n - 1$ are known. Read the superscripts of item 2 with care.",
        ],
    ),
    Exercise(
        "3-03",
        wave,
        hints={
            "kind": [COUNT],
            "xi": [MODE, SECOND, OLD],
            "stable": [
                PRODUCT,
                "Two different real roots cannot both be safe here. Ask that the discriminant is "
                "not positive at any phase.",
            ],
        },
    ),
    Exercise(
        "3-05", one_third, hints={"kind": [COUNT], "xi": [MODE, SECOND, NEW], "stable": [WORST]}
    ),
    Exercise(
        "3-07",
        crank_nicolson,
        hints={
            "pde": ["Only the second derivatives enter $b^2 - 4ac$. How many are there?"],
            "scheme": [
                "The time difference joins levels $n$ and $n + 1$. On which instant is it centred?",
                "The space term is the mean of its values at levels $n$ and $n + 1$.",
            ],
            "kind": [COUNT],
            "xi": [MODE, SECOND, NEW],
            "stable": [WORST, CLEAR],
        },
    ),
    Exercise(
        "3-09",
        three_levels,
        hints={
            "kind kind_2": [COUNT],
            "xi xi_2": [MODE],
            "xi": [SECOND, OLD],
            "xi_2": [r"The two neighbours together give $2\cos\varphi$.", OLD],
            "stable stable_2": [PRODUCT],
            "stable": [r"Both roots need $|\xi| \le 1$. Look at the one with the minus sign."],
            "stable_2": [
                r"Where the square root is real, how large can it be? Where it is not, $|\xi|^2$ "
                "is the product of the roots."
            ],
        },
    ),
    Exercise(
        "3-12",
        doubled,
        hints={
            "kind": [COUNT],
            "xi": [r"Multiply by $\Delta t$. The factor 2 stays beside $\lambda$.", MODE, SECOND],
            "stable": [WORST],
        },
    ),
    Exercise(
        "3-17",
        leapfrog,
        hints={
            "kind": [COUNT],
            "orders": ["Expand each difference about $(n, i)$. Which terms cancel?"],
            "xi": [
                MODE,
                r"Use $e^{\mathrm{i}\varphi} - e^{-\mathrm{i}\varphi} = 2\mathrm{i}\sin\varphi$.",
                OLD,
            ],
            "stable": [
                r"Find $|\xi|$ twice: where the square root is real, and where it is not.",
                r"At which phase is $|\nu\sin\varphi|$ largest? Allow for a negative $\nu$.",
            ],
        },
    ),
    Exercise(
        "3-42",
        family,
        hints={
            "xi": [MODE, SECOND, NEW],
            "stable_0 stable_half stable_1": [r"Put this value of $\theta$ into your factor."],
            "stable_0 stable_half stable_1 stable": [WORST],
            "stable": [
                r"Multiply by the denominator, and gather the terms in $\lambda$. What sign has "
                r"their coefficient when $\theta < 1/2$?"
            ],
        },
    ),
    Exercise(
        "3-43",
        two_thirds,
        hints={
            "xi": [MODE, SECOND, NEW],
            "stable": [WORST, CLEAR],
            "alpha": [
                r"Divide by $\Delta t$ and let the steps shrink. What does each term become?"
            ],
        },
    ),
    Exercise(
        "L05-1",
        quenched_wire,
        hints={
            "xi_A xi_B xi_C": [MODE, SECOND],
            "xi_B xi_C": [NEW],
            "stable_A stable_B": [WORST],
            "stable_B": [CLEAR],
            "stable_C": [
                r"The phase is only in the denominator. Where is $|\xi|$ largest?",
                r"Ask that $-1 \le \xi \le 1$ there. Is $\lambda$ still in the condition?",
            ],
            "longest": [
                r"Both $\lambda$ and $g$ are proportional to $\Delta t$. Find their values at 1 s.",
                r"Put those multiples of $\Delta t$ into each condition, and solve for it.",
            ],
        },
    ),
]
