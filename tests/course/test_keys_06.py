import numpy as np
import pytest
from sympy import Eq, IndexedBase, Rational, sin, symbols

from heatlib.exercises import check

T = IndexedBase("T")
n, i, N, lam, phase, dx, T_a, T_b, g_0 = symbols("n i N lam phase dx T_a T_b g_0")


def explicit(corner, r=3 * lam):
    return [
        [corner, r, 0, 0, 0],
        [r, 1 - 2 * r, r, 0, 0],
        [0, r, 1 - 2 * r, r, 0],
        [0, 0, r, 1 - 2 * r, r],
        [0, 0, 0, r, 1 - 2 * r],
    ]


def dense(start, L, alpha, ends, heating, dt, steps, theta, at=None):
    """Every node is an unknown, and the end rows state the conditions.

    With `at`, the heating is taken only at that share of each step.
    """
    T, x, one = np.array(start), np.linspace(0, L, len(start)), np.eye(len(start))
    rate = alpha / x[1] ** 2 * (np.eye(len(x), k=1) - 2 * one + np.eye(len(x), k=-1))
    rate[[0, -1]] = 0
    for t in dt * np.arange(steps):
        b = T + dt * ((1 - theta) * (rate @ T + heating(x, t)) + theta * heating(x, t + dt))
        if at is not None:
            b = T + dt * ((1 - theta) * rate @ T + heating(x, t + at * dt))
        b[[0, -1]] = ends(t + dt)
        T = np.linalg.solve(one - theta * dt * rate, b)
    return T


def slipped(**changes):
    def rod(*values):
        data = dict(zip(["start", "L", "alpha", "ends", "heating", "dt", "steps", "theta"], values))
        return dense(**data | {name: change(data) for name, change in changes.items()})

    return {"rod": rod}


RIGHT = {
    "3-32": {
        "pde": "parabolic",
        "scheme": Eq(T[n + 1, i], 3 * lam * (T[n, i - 1] + T[n, i + 1]) + (1 - 6 * lam) * T[n, i]),
        "kind": "explicit",
        "xi": 1 - 12 * lam * sin(phase / 2) ** 2,
        "stable": lam <= Rational(1, 6),
        "nodes": [1, N - 1],
        "A": explicit(1 - 6 * lam),
        "b": [3 * T_a * lam, 0, 0, 0, 3 * T_b * lam],
        "A_2": explicit(1 - 3 * lam),
        "b_2": [-3 * dx * g_0 * lam, 0, 0, 0, 3 * T_b * lam],
    },
    "L06-1": {
        "T_explicit": [180, 20, 20],
        "A": [[5, -2, 0], [-2, 5, -2], [0, -2, 5]],
        "b": [220, 20, 60],
        "T": [20 + 672 / 17, 20 + 320 / 17, 20 + 128 / 17],
        "T_cn": [20 + 1280 / 21, 20 + 160 / 7, 20 + 160 / 21],
    },
    "L06-2": {"order": 1.04, "scheme": "implicit", "T_limit": 127.67, "steps": 456},
    "L06-3": {"rod": dense},
}
WRONG = {
    "3-32": [
        ({"A": explicit(1 - 2 * lam, lam)}, "factor 3"),
        ({"stable": lam <= Rational(1, 2)}, "do not belong"),
        ({"stable": "lam <= 1/12"}, "negative factor"),
        ({"nodes": [1, N]}, "the last"),
        ({"A_2": explicit(1 - 6 * lam)}, "node 1"),
        ({"b_2": [3 * dx * g_0 * lam, 0, 0, 0, 3 * T_b * lam]}, "sign of the gradient"),
    ],
    "L06-1": [
        ({"b": [200, 0, 40]}, "old temperatures"),
        ({"b": [120, 20, 40]}, "has the weight λ"),
        ({"b": [220, 20, 20]}, "node 3"),
        ({"T_cn": [50.5, 31.4, 23.8]}, "T_cn"),
        ({"b": [220, 20, 20]}, "Each held end"),
        ({"b": [-180, 20, -20]}, "changes sign"),
        ({"T_explicit": [20, 20, 20]}, "at level 0"),
        ({"T_cn": [50.5, 31.4, 23.8]}, "at level 0"),
        ({"T_cn": [41.9, 25.7, 15.2]}, "appear twice"),
        ({"T_cn": [119.8, 29.4, 23.8]}, "two schemes"),
    ],
    "L06-2": [
        ({"T_limit": 127.29}, "second order"),
        ({"steps": 135}, "second order"),
        ({"order": 2.05}, "ratio of the two changes"),
        ({"order": 0.72}, "base 2"),
    ],
    "L06-3": [
        (slipped(theta=lambda d: 1 - d["theta"]), "new level"),
        (slipped(L=lambda d: d["L"] * (1 - 1 / len(d["start"]))), "one interval fewer"),
        (slipped(heating=lambda d: lambda x, t: d["heating"](x, t) / d["dt"]), "a rate"),
        (slipped(ends=lambda d: lambda t: d["ends"](t - d["dt"])), "ends that vary"),
        (slipped(heating=lambda d: lambda x, t: d["heating"](x, t - d["dt"])), "θ = 0.7"),
        (slipped(ends=lambda d: lambda t: d["ends"](t - d["dt"])), "a step late"),
        ({"rod": lambda *data: dense(*data, at=0)}, "old level only"),
        ({"rod": lambda *data: dense(*data, at=1)}, "new level only"),
        ({"rod": lambda *data: dense(*data, at=data[-1])}, "not the two times"),
    ],
}


@pytest.mark.parametrize("name", RIGHT)
def test_key(name, holds):
    holds(name, RIGHT[name], WRONG[name])


@pytest.mark.parametrize("steps", [415, 456, 480, 500])
def test_about_how_many_steps(steps):
    assert check("L06-2", steps=steps).passed


def test_a_slip_that_explains_only_one_of_two_wrong_rows_is_not_named():
    assert (
        check("L06-1", b=[130, 20, 40])
        .feedback["b"]
        .startswith("The equations of node 1 and node 3 are off in b. If you have rescaled")
    )
