from functools import partial

import numpy as np
import pytest
from sympy import Matrix, symbols

from heatlib.exercises import check

lam, dx, T_a, T_b, g_0, g_L, T_1, T_2, T_4, T_5 = symbols("lam dx T_a T_b g_0 g_L T_1 T_2 T_4 T_5")
HELD, FIRST, SECOND = (1 - 2 * lam, lam), (1 - lam, lam), (1 - 2 * lam / 3, 2 * lam / 3)


def explicit(left, right):
    """Each end row is given as (the diagonal, its neighbour)."""
    return Matrix(
        [
            [*left, 0, 0, 0],
            [lam, 1 - 2 * lam, lam, 0, 0],
            [0, lam, 1 - 2 * lam, lam, 0],
            [0, 0, lam, 1 - 2 * lam, lam],
            [0, 0, 0, *right[::-1]],
        ]
    )


def balances(start, L, k, rho_c, q, film, dt, steps, share=0.5):
    """The first law for each slice, in W/m². A wall node owns `share` of one."""
    T, (h, fluid), size = np.array(start), film, len(start)
    storage = rho_c * L / (size - 1) / dt * np.r_[share, np.ones(size - 2), share]
    falls = np.diff(np.eye(size), axis=0)
    A = np.diag(storage) + k * (size - 1) / L * falls.T @ falls
    A[-1, -1] += h
    for _ in range(steps):
        T = np.linalg.solve(A, storage * T + np.r_[q, np.zeros(size - 2), h * fluid])
    return T


def scaled(heater=1, wall=1):
    def plate(start, L, k, rho_c, q, film, *run):
        return balances(start, L, k, rho_c, heater * q, (wall * film[0], film[1]), *run)

    return {"plate": plate}


second_order_load = [-2 * dx * g_0 * lam / 3, 0, 0, 0, 2 * dx * g_L * lam / 3]

RIGHT = {
    "3-19": {
        "T_right": T_5 + g_L * dx,
        "A": explicit(HELD, FIRST),
        "b": [T_a * lam, 0, 0, 0, dx * g_L * lam],
    },
    "3-23": {
        "T_left": T_1 - g_0 * dx,
        "A": explicit(FIRST, HELD),
        "b": [-dx * g_0 * lam, 0, 0, 0, T_b * lam],
    },
    "3-25": {
        "T_left": (4 * T_1 - T_2 - 2 * g_0 * dx) / 3,
        "A": explicit(SECOND, HELD),
        "b": [-2 * dx * g_0 * lam / 3, 0, 0, 0, T_b * lam],
    },
    "3-28": {
        "T_left": T_1 - g_0 * dx,
        "T_right": T_5 + g_L * dx,
        "A": explicit(FIRST, FIRST),
        "b": [-dx * g_0 * lam, 0, 0, 0, dx * g_L * lam],
    },
    "3-30": {
        "T_left": (4 * T_1 - T_2 - 2 * g_0 * dx) / 3,
        "T_right": (4 * T_5 - T_4 + 2 * g_L * dx) / 3,
        "A": [
            [2 * lam / 3 + 1, -2 * lam / 3, 0, 0, 0],
            [-lam, 2 * lam + 1, -lam, 0, 0],
            [0, -lam, 2 * lam + 1, -lam, 0],
            [0, 0, -lam, 2 * lam + 1, -lam],
            [0, 0, 0, -2 * lam / 3, 2 * lam / 3 + 1],
        ],
        "b": second_order_load,
        "A_2": explicit(SECOND, SECOND),
        "b_2": second_order_load,
    },
    "L07-1": {"plate": balances},
}
WRONG = {
    "3-19": [
        ({"A": explicit(HELD, HELD)}, "node 5"),
        ({"T_right": T_5 - g_L * dx}, "sign of the gradient"),
    ],
    "3-23": [({"b": [dx * g_0 * lam, 0, 0, 0, T_b * lam]}, "sign of the gradient")],
    "3-25": [
        ({"A": explicit(FIRST, HELD)}, "first-order closure"),
        ({"A": explicit(SECOND, HELD).T}, "transposed"),
        ({"T_left": T_1 - g_0 * dx}, "first-order closure"),
    ],
    "3-28": [({"b": [-dx * g_0 * lam, 0, 0, 0, -dx * g_L * lam]}, "node 5")],
    "3-30": [
        ({"A": explicit(SECOND, SECOND)}, "off in A"),
        ({"b": [-entry for entry in second_order_load]}, "sign of the gradient"),
    ],
    "L07-1": [
        (scaled(heater=-1), "sign of the flux"),
        (scaled(heater=0.5), "factor 2"),
        (scaled(wall=0.5), "factor 2"),
        ({"plate": partial(balances, share=1)}, "no heater and no film"),
    ],
}


@pytest.mark.parametrize("name", RIGHT)
def test_key(name, holds):
    holds(name, RIGHT[name], WRONG[name])


def test_the_step_may_be_written_as_a_sixth_of_the_length():
    L = symbols("L")
    assert check(
        "3-19", T_right=T_5 + g_L * L / 6, b=[lam * T_a, 0, 0, 0, lam * g_L * L / 6]
    ).passed
    assert not check("3-19", T_right=T_5 + g_L * L / 5).passed


def test_thirds_may_be_rounded_to_three_figures():
    assert check("3-25", T_left=1.33 * T_1 - 0.333 * T_2 - 0.667 * dx * g_0).passed
    assert not check("3-25", T_left=1.3 * T_1 - 0.333 * T_2 - 0.667 * dx * g_0).passed
