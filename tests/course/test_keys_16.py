import numpy as np
import pytest
from sympy import symbols

Bi, theta = symbols("Bi theta")


def march(edges, k, rho_c, h, air, T, dt, steps, theta, moments=(0, 1)):
    """From the fluxes, with the change over a step as the unknown."""
    dx = np.diff(edges)
    resistances = np.append(1 / h, (dx / k / 2)[:-1]) + dx / k / 2

    def warming(T, outside):
        fluxes = np.append(-np.diff([outside, *T]) / resistances, 0)
        return -np.diff(fluxes) * dt / (rho_c * dx)

    slope = np.transpose([warming(unit, 0) for unit in np.eye(len(k))])
    for n in range(steps):
        old, new = (warming(T, air((n + moment) * dt)) for moment in moments)
        T = T + np.linalg.solve(np.eye(len(k)) - theta * slope, theta * new + (1 - theta) * old)
    return T


RIGHT = {
    "L16-1": {
        "T_explicit": [200, 110, 110],
        "A": [[6000, -2000, 0], [-2000, 8000, -2000], [0, -2000, 10000]],
        "b": [800e3, 800e3, 880e3],
        "T": [2510 / 13, 2330 / 13, 1610 / 13],
        "lost": 4000 * (1610 / 13 - 20) * 10,
        "T_cn": [2160 / 11, 2000 / 11, 1040 / 11],
    },
    "L16-2": {
        "lam_max": [
            1 / (4 * (1 - theta)),
            (2 + Bi) / ((6 + 5 * Bi) * (1 - theta)),
            (2 + Bi) / ((4 + 6 * Bi) * (1 - theta)),
        ],
        "Bi_switch": 2,
        "dt_max": [10 / 3 / 4, 10 / 3 * 7 / 34],
    },
    "L16-3": {"march": march},
}
WRONG = {
    "L16-1": [
        ({"T_explicit": [200, 200, 20]}, "one more"),
        ({"b": [800e3, 800e3, 800e3]}, "cell 3"),
        ({"T_cn": [193, 179, 124]}, "implicit step"),
        ({"lost": 4.154}, "units"),
    ],
    "L16-2": [
        ({"lam_max": [1 / ((1 - theta) * n) for n in (4, 3 + Bi, 2 + 2 * Bi)]}, "in series"),
        ({"Bi_switch": 1}, "Bi_switch"),
        ({"dt_max": [0.833, 0.833]}, "water"),
    ],
    "L16-3": [
        ({"march": lambda *data: march(*data, moments=(0, 0))}, "at the start"),
        ({"march": lambda *data: march(*data, moments=(1, 1))}, "at the end"),
        ({"march": lambda *data: march(*data[:-1], 1)}, "explicit steps"),
    ],
}


@pytest.mark.parametrize("name", RIGHT)
def test_key(name, holds):
    holds(name, RIGHT[name], WRONG[name])
