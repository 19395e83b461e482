"""Lesson 02: classification."""

from __future__ import annotations

from typing import Any

import sympy as sp

from ..exercises import Choice, Exercise, Expression, Kind, Range
from ..symbolic import classify

TYPES = ["elliptic", "parabolic", "hyperbolic"]
x, y, t, M = sp.symbols("x y t M", real=True)
u, v, T = sp.Function("u")(x, y), sp.Function("v")(x, t), sp.Function("T")(x, y, t)


def _regions(item: int, operator: Any, symbol: Any, slips: dict[str, dict[str, str]]) -> list[Kind]:
    """Where an equation is of each type. `slips` has any that are its own, by type."""
    regions = classify(operator, u).regions
    swapped: dict[str, dict[str, Any]] = {
        "elliptic": {"That is where b² − 4ac is positive.": regions["hyperbolic"]},
        "parabolic": {"The discriminant does vanish somewhere, if only at one value.": "never"},
        "hyperbolic": {"That is where b² − 4ac is negative.": regions["elliptic"]},
    }
    return [
        Range(
            f"{kind}_{item}",
            regions[kind],
            symbol,
            domain=sp.S.Reals,
            slips=swapped[kind] | slips.get(kind, {}),
        )
        for kind in TYPES
    ]


def changing_types() -> list[Kind]:
    first = classify(v.diff(t) + 2 * v.diff(x), v)
    fourth = classify(T.diff(t) - T.diff(x, 2) - T.diff(y, 2), T)
    blind = "The discriminant does not apply at first order. Are there real characteristics?"
    steady = "That is its steady state. Time is a variable too."
    wave = "That would need a second derivative in time."
    mach = {"elliptic": {"Here M is any real number, and may be negative.": "0 < M < 1"}}
    return [
        Choice("kind_1", first.kind, TYPES, remarks={"parabolic": blind, "elliptic": blind}),
        *_regions(2, (1 - M) * u.diff(x, 2) + u.diff(y, 2), M, mach),
        *_regions(3, u.diff(x, 2) + x * u.diff(y, 2), x, {}),
        Choice("kind_4", fourth.kind, TYPES, remarks={"elliptic": steady, "hyperbolic": wave}),
    ]


def discriminants() -> list[Kind]:
    u_xx, u_xy, u_yy = u.diff(x, 2), u.diff(x, y), u.diff(y, 2)
    found = [
        classify(4 * u_yy - 4 * u_xy + u_xx + 3 * u, u),
        classify(v.diff(x) + v.diff(t, 2) + v.diff(x, 2) - sp.Function("f")(t), v),
        classify(x**2 * u_xx - 2 * x * y * u_xy + y**2 * u_yy + x * u.diff(x) + y * u.diff(y), u),
        classify(u_xx + 6 * u_xy - 16 * u_yy, u),
    ]
    values = [sp.S(each.discriminant) for each in found]

    def but(item: int, value: Any) -> list[Any]:
        return [*values[: item - 1], value, *values[item:]]

    slips = {
        "That is b² − ac with 2b as the mixed coefficient. Use b² − 4ac.": [d / 4 for d in values],
        "That is the wave equation's. Compare the signs of the two second derivatives.": but(2, 4),
        "b belongs to the mixed derivative, and not to a first derivative.": but(2, 1 - 4),
        "A coefficient keeps its sign, and c is negative there.": but(4, 36 - 64),
        "There t plays the part of y, so c is the coefficient of u_tt.": but(2, 0),
        "The square of a negative b is positive.": but(1, -16 - 16),
        "Square the whole of b, with its sign and its 2.": but(3, -8 * x**2 * y**2),
    }
    return [
        Expression("discriminants", values, ranges={x: (-2, 2), y: (-2, 2)}, slips=slips),
        Choice("kinds", [each.kind for each in found], TYPES),
    ]


SIGNS = "A negative discriminant means elliptic, zero parabolic, and a positive one hyperbolic."

EXERCISES = [
    Exercise(
        "1-01",
        changing_types,
        hints={
            "kind_1": [
                "Item 1 has no second derivative. Is there a line along which $u$ stays constant?",
                "Try $u = G(x - vt)$. Which type carries a profile unchanged, at a finite speed?",
            ],
            "elliptic_2 parabolic_2 hyperbolic_2": [
                "In item 2, read off $a$, $b$ and $c$. Only $a$ depends on $M$."
            ],
            "elliptic_3 parabolic_3 hyperbolic_3": [
                "In item 3, read off $a$, $b$ and $c$. A coefficient may vary from place to place."
            ],
            "elliptic_2 parabolic_2 hyperbolic_2 elliptic_3 parabolic_3 hyperbolic_3": [
                f"Study the sign of $b^2 - 4ac$. {SIGNS}"
            ],
            "kind_4": [
                "Item 4 has three variables. Which of them has no second derivative?",
                "List the coefficients of $T_{xx}$, $T_{yy}$ and $T_{tt}$. With no mixed "
                "derivative, they are the eigenvalues in the lesson's table.",
            ],
        },
    ),
    Exercise(
        "1-02",
        discriminants,
        hints={
            "discriminants": [
                "Only the second derivatives count. Strike out all the other terms.",
                "$b$ is the whole coefficient of the mixed derivative, wherever that term stands.",
                "In item 2 the variables are $x$ and $t$. Their names do not matter: the signs do.",
            ],
            "kinds": ["The sign of the discriminant decides, and nothing else does.", SIGNS],
        },
    ),
]
