"""Lesson 02: classification."""

from __future__ import annotations

import sympy as sp

from ..exercises import Choice, Exercise, Expression, Kind, Range
from ..symbolic import classify

TYPES = ["elliptic", "parabolic", "hyperbolic"]
x, y, t, M = sp.symbols("x y t M", real=True)
u, v, T = sp.Function("u")(x, y), sp.Function("v")(x, t), sp.Function("T")(x, y, t)


def changing_types() -> list[Kind]:
    first = classify(v.diff(t) + 2 * v.diff(x), v)
    second = classify((1 - M) * u.diff(x, 2) + u.diff(y, 2), u)
    third = classify(u.diff(x, 2) + x * u.diff(y, 2), u)
    fourth = classify(T.diff(t) - T.diff(x, 2) - T.diff(y, 2), T)
    blind = "The discriminant does not apply at first order. Are there real characteristics?"
    steady = "That is its steady state. Time is a variable too."
    return [
        Choice("kind_1", first.kind, TYPES, remarks={"parabolic": blind}),
        *(
            Range(f"{kind}_{item}", found.regions[kind], symbol, domain=sp.S.Reals)
            for item, found, symbol in [(2, second, M), (3, third, x)]
            for kind in TYPES
        ),
        Choice("kind_4", fourth.kind, TYPES, remarks={"elliptic": steady}),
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
    quarter = {
        "That is b² − ac with 2b as the mixed coefficient. Use b² − 4ac.": [d / 4 for d in values]
    }
    return [
        Expression("discriminants", values, ranges={x: (-2, 2), y: (-2, 2)}, slips=quarter),
        Choice("kinds", [each.kind for each in found], TYPES),
    ]


EXERCISES = [
    Exercise(
        "1-01",
        changing_types,
        hints=[
            "For items 2 and 3, read off $a$, $b$ and $c$, and study the sign of $b^2 - 4ac$.",
            "Item 1 has no second derivative. Is there a line along which $u$ stays constant?",
            "Item 4 has three variables. Which of them has no second derivative?",
        ],
    ),
    Exercise(
        "1-02",
        discriminants,
        hints=[
            "Only the second derivatives count. Strike out all the other terms.",
            "$b$ is the whole coefficient of the mixed derivative, wherever that term stands.",
            "In item 2 the variables are $x$ and $t$. Their names do not matter: the signs do.",
        ],
    ),
]
