import numpy as np
import pytest
import sympy as sp

nu, phase = sp.symbols("nu phase")
back = 1 - sp.exp(-sp.I * phase)  # what a backward difference does to a mode
WEIGHTS = [nu * (nu - 1) / 2, nu * (2 - nu), (1 - nu) * (2 - nu) / 2]


def open_string(shape, courant, steps, start=0.5, outlet=1):
    U = np.zeros((steps + 1, len(shape)))
    U[0] = shape
    for n in range(steps):
        for i in range(1, len(shape) - 1):
            pull = courant**2 * (U[n, i - 1] - 2 * U[n, i] + U[n, i + 1])
            U[n + 1, i] = 2 * U[n, i] - U[n - 1, i] + pull if n else U[0, i] + start * pull
        U[n + 1, -1] = outlet * ((1 - courant) * U[n, -1] + courant * U[n, -2])
    return U[-1]


def minmod(a, b):
    return (np.sign(a) + np.sign(b)) / 2 * np.minimum(abs(a), abs(b))


def limited(u, courant, steps, slope=minmod):
    side, size = int(np.sign(courant)), abs(courant)
    for _ in range(steps):
        behind = u - np.roll(u, side)
        s = slope(behind, np.roll(u, -side) - u)
        u = u - size * behind - size * (1 - size) / 2 * (s - np.roll(s, side))
    return u


RIGHT = {
    "L12-1": {
        "weights": WEIGHTS,
        "xi": 1 - nu * back - nu * (1 - nu) / 2 * back**2,
        "stable": nu <= 2,
        "wiggles": "ahead",
    },
    "L12-2": {
        "height": np.exp(-10 * np.pi**2 / 50),
        "P_upwind": 10 * np.pi**2 / -np.log(0.95),
        "P_lax_wendroff": np.pi * np.sqrt(500),
    },
    "L12-3": {"open_string": open_string},
    "L12-4": {"limited": limited},
}
WRONG = {
    "L12-1": [
        ({"weights": [weight.subs(nu, -nu) for weight in WEIGHTS]}, "upstream"),
        ({"stable": nu <= 1}, "leaves out"),
        ({"wiggles": "behind"}, "too fast"),
    ],
    "L12-2": [({"height": 0.0193}, "2 %"), ({"P_lax_wendroff": 22.2}, "2 %")],
    "L12-3": [
        ({"open_string": lambda *data: open_string(*data, start=1)}, "half the acceleration"),
        ({"open_string": lambda *data: open_string(*data, start=0)}, "does move"),
        ({"open_string": lambda *data: open_string(*data, outlet=0)}, "reaches the ends"),
    ],
    "L12-4": [
        ({"limited": lambda *data: limited(*data, slope=lambda a, b: 0 * a)}, "plain upwind"),
        ({"limited": lambda *data: limited(*data, slope=lambda a, b: b)}, "not limited"),
        ({"limited": lambda u, courant, steps: limited(u, abs(courant), steps)}, "to the left"),
    ],
}


@pytest.mark.parametrize("name", RIGHT)
def test_key(name, holds):
    holds(name, RIGHT[name], WRONG[name])
