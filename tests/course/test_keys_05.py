import pytest
from sympy import Abs, Eq, I, IndexedBase, Rational, cos, sin, sqrt, symbols

from heatlib.exercises import check

T = IndexedBase("T")
n, i, lam, nu, phase, theta = symbols("n i lam nu phase theta")
s, C = sin(phase / 2) ** 2, cos(phase)
E, M = "explicit", "implicit"


def pair(middle, square, below=1):
    return [(middle + sign * sqrt(square)) / below for sign in (1, -1)]


def level(m, beside, own):
    return beside * T[m, i - 1] + own * T[m, i] + beside * T[m, i + 1]


crank_nicolson = (1 - 2 * lam * s) / (1 + 2 * lam * s)
one_third = (3 - 8 * lam * s) / (3 + 4 * lam * s)  # −1 at s = 1 when 4λ = 6

RIGHT = {
    "3-01": {"kinds": [E, M, M, E, M, M, E]},
    "3-03": {
        "kind": E,
        "xi": pair(1 - 2 * lam * s, 4 * lam**2 * s**2 - 4 * lam * s),
        "stable": lam <= 1,
    },
    "3-05": {"kind": M, "xi": one_third, "stable": lam <= Rational(3, 2)},
    "3-07": {
        "pde": "parabolic",
        "scheme": Eq(level(n + 1, -lam, 2 + 2 * lam), level(n, lam, 2 - 2 * lam)),
        "kind": M,
        "xi": crank_nicolson,
        "stable": lam > 0,
    },
    "3-09": {
        "kind": E,
        "xi": pair(2 * lam * C - 2 * lam, 4 * lam**2 * C**2 - 8 * lam**2 * C + 4 * lam**2 + 1),
        "stable": False,
        "kind_2": E,
        "xi_2": pair(2 * lam * C, 4 * lam**2 * C**2 - 4 * lam**2 + 1, 2 * lam + 1),
        "stable_2": lam > 0,
    },
    "3-12": {"kind": E, "xi": 1 - 8 * lam * s, "stable": lam <= Rational(1, 4)},
    "3-17": {
        "kind": E,
        "orders": [2, 2],
        "xi": pair(-I * nu * sin(phase), 1 - nu**2 * sin(phase) ** 2),
        "stable": Abs(nu) < 1,
    },
    "3-42": {
        "xi": (1 - lam * (4 - 4 * theta) * s) / (1 + 4 * lam * theta * s),
        "stable_0": lam <= Rational(1, 2),
        "stable_half": lam > 0,
        "stable_1": lam > 0,
        "stable": 2 * lam * (1 - 2 * theta) <= 1,
    },
    "3-43": {
        "xi": (1 - 4 * lam * s / 3) / (1 + 4 * lam * s / 3),
        "stable": lam > 0,
        "alpha": Rational(2, 3),
    },
}
WRONG = {
    "3-01": [({"kinds": [E, E, M, E, M, M, E]}, "1 of the 7 is wrong")],
    "3-03": [
        ({"xi": RIGHT["3-03"]["xi"][0]}, "more than one"),
        ({"xi": [root.subs(lam, lam**2) for root in RIGHT["3-03"]["xi"]]}, "already the square"),
        ({"stable": lam <= 0.5}, "leaves out"),
    ],
    "3-05": [
        ({"xi": (3 - 4 * lam * s) / (3 + 8 * lam * s)}, "swapped"),
        ({"stable": "always"}, "do not belong"),
    ],
    "3-07": [
        ({"scheme": Eq(level(n + 1, -lam, 1 + 2 * lam), level(n, lam, 1 - 2 * lam))}, "mean"),
        ({"xi": 1 / crank_nicolson}, "upside down"),
    ],
    "3-09": [
        ({"stable": lam <= 0.5}, "do not belong"),
        ({"xi_2": pair(2 * lam * C, (2 * lam * C) ** 2 + (2 * lam + 1) ** 2, 2 * lam + 1)}, "sum"),
        ({"kind_2": M}, "kind_2"),
    ],
    "3-12": [({"xi": 1 - 4 * lam * s}, "factor 2"), ({"stable": lam < 0.25}, "limit itself")],
    "3-17": [
        ({"xi": pair(I * nu * sin(phase), 1 - nu**2 * sin(phase) ** 2)}, "imaginary part"),
        ({"orders": [1, 2]}, "order in time"),
        ({"stable": nu <= 1}, "do not belong"),
    ],
    "3-42": [
        ({"xi": RIGHT["3-42"]["xi"].subs(theta, 1 - theta)}, "new level"),
        ({"stable": 2 * lam * (1 - theta) <= 1}, "leaves out"),
    ],
    "3-43": [({"xi": one_third}, "Both levels"), ({"alpha": 1}, "add up")],
}


@pytest.mark.parametrize("name", RIGHT)
def test_key(name, holds):
    holds(name, RIGHT[name], WRONG[name])


def test_a_limit_with_a_double_root_may_be_in_or_out():
    assert check("3-03", stable=lam < 1).passed
    assert check("3-17", stable=Abs(nu) <= 1).passed


def test_the_seven_kinds_cannot_be_read_off_the_feedback():
    assert "item" not in repr(check("3-01", kinds=[E] * 7))


def test_an_answer_may_be_in_the_steps_themselves():
    c, dt, dx = symbols("c dt dx")
    assert check("3-12", xi=1 - 8 * s * dt / dx**2, stable=dt <= dx**2 / 4).passed
    assert check("3-42", stable=dt <= dx**2 / (2 - 4 * theta)).passed
    assert check("3-03", stable=c * dt / dx <= 1).passed
    assert check("3-17", stable=Abs(c * dt / dx) <= 1).passed
    assert not check("3-12", stable=dt <= dx**2 / 2).passed
    assert not check("3-12", stable=dt <= dx / 4).passed
    assert not check("3-03", stable=c * dt / dx <= 2).passed
