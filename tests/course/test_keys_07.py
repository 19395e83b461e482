from functools import partial

import numpy as np
import pytest
from matplotlib.figure import Figure
from sympy import Eq, IndexedBase, Matrix, symbols

from heatlib.exercises import check, draw

lam, dx, T_a, T_b, g_0, g_L, T_1, T_2, T_4, T_5 = symbols("lam dx T_a T_b g_0 g_L T_1 T_2 T_4 T_5")
T, (n, dt) = IndexedBase("T"), symbols("n dt")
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


def ghosted(left=2, right=2, old_film=False):
    """By the ghost nodes, with these counts of each wall's neighbour."""

    def plate(start, L, k, rho_c, q, film, dt, steps):
        T, N = np.array(start), len(start) - 1
        lam, Bi = k * dt * N**2 / (rho_c * L**2), film[0] * L / N / k
        diagonal = np.r_[np.full(N, 1 + 2 * lam), 1 + 2 * lam * (1 + Bi * (not old_film))]
        ones = np.ones(N - 1)
        A = np.diag(diagonal) - lam * (np.diag([left, *ones], 1) + np.diag([*ones, right], -1))
        for _ in range(steps):
            walls = np.r_[q * L / N / k, 0 * ones, Bi * (film[1] - old_film * T[N])]
            T = np.linalg.solve(A, T + 2 * lam * walls)
        return T

    return {"plate": plate}


def scaled(heater=1, wall=1):
    def plate(start, L, k, rho_c, q, film, *run):
        return balances(start, L, k, rho_c, heater * q, (wall * film[0], film[1]), *run)

    return {"plate": plate}


def stepped(left, right, level=n, lam=lam):
    """The five equations of a step, with these values at the ends of the level differenced."""
    values = [left, *(T[level, i] for i in range(1, 6)), right]
    return [
        Eq(T[n + 1, i] - T[n, i], lam * (values[i - 1] - 2 * values[i] + values[i + 1]))
        for i in range(1, 6)
    ]


def closed(order, value):
    """T_0 and T_6 by the closures of this order. `value(i)` names a temperature."""
    if order == 1:
        return value(1) - g_0 * dx, value(5) + g_L * dx
    return (
        (4 * value(1) - value(2) - 2 * g_0 * dx) / 3,
        (4 * value(5) - value(4) + 2 * g_L * dx) / 3,
    )


NAMINGS = {
    "no level": lambda i: T[i],
    "old level": lambda i: T[n, i],
    "new level": lambda i: T[n + 1, i],
    "plain symbols": lambda i: symbols(f"T_{i}"),
}
OLD_1, OLD_2 = closed(1, NAMINGS["old level"]), closed(2, NAMINGS["old level"])
NEW_2 = closed(2, NAMINGS["new level"])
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
    "3-23": [
        ({"b": [dx * g_0 * lam, 0, 0, 0, T_b * lam]}, "sign of the gradient"),
        ({"T_left": T_1 - 2 * g_0 * dx}, "Δx apart"),
    ],
    "3-25": [
        ({"A": explicit(FIRST, HELD)}, "first-order closure"),
        ({"A": explicit(SECOND, HELD).T}, "transposed"),
        ({"T_left": T_1 - g_0 * dx}, "first-order closure"),
        ({"T_left": (4 * T_1 - T_2 - g_0 * dx) / 3}, "divided by 2Δx"),
        ({"T_left": T_2 - 2 * g_0 * dx}, "centred on the node beside"),
        ({"equations": stepped(OLD_2[0] + T[n, 2] / 3, T_b)}, "changes two weights"),
    ],
    "3-28": [({"b": [-dx * g_0 * lam, 0, 0, 0, -dx * g_L * lam]}, "node 5")],
    "3-30": [
        ({"A": explicit(SECOND, SECOND)}, "off in A"),
        ({"T_right": T_4 + 2 * g_L * dx}, "centred on the node beside"),
        ({"equations": stepped(*OLD_2, n + 1)}, "at level n + 1 too"),
        ({"b": [-entry for entry in second_order_load]}, "sign of the gradient"),
    ],
    "L07-1": [
        (scaled(heater=-1), "sign of the flux"),
        (scaled(heater=0.5), "factor 2"),
        (scaled(wall=0.5), "factor 2"),
        ({"plate": partial(balances, share=1)}, "no heater and no film"),
        ({"plate": partial(balances, share=1)}, "counts twice"),
        (scaled(heater=0.5, wall=0.5), "factor 2"),
        ({"plate": lambda start, L, *rest: balances(start, 0.8 * L, *rest)}, "one interval fewer"),
        (ghosted(left=1, right=1), "At each face the ghost"),
        (ghosted(left=1), "On the left the ghost"),
        (ghosted(right=1), "On the right the ghost"),
        (ghosted(old_film=True), "new temperature of the face"),
        (scaled(wall=4), "Δx, and not L"),
    ],
}


@pytest.mark.parametrize("name", RIGHT)
def test_key(name, holds):
    holds(name, RIGHT[name], WRONG[name])


def test_ghost_nodes_give_the_plate_of_the_half_slices():
    assert check("L07-1", **ghosted()).passed


def test_the_step_may_be_written_as_a_sixth_of_the_length():
    L = symbols("L")
    assert check(
        "3-19", T_right=T_5 + g_L * L / 6, b=[lam * T_a, 0, 0, 0, lam * g_L * L / 6]
    ).passed
    assert not check("3-19", T_right=T_5 + g_L * L / 5).passed


def test_thirds_may_be_rounded_to_three_figures():
    assert check("3-25", T_left=1.33 * T_1 - 0.333 * T_2 - 0.667 * dx * g_0).passed
    assert not check("3-25", T_left=1.3 * T_1 - 0.333 * T_2 - 0.667 * dx * g_0).passed


@pytest.mark.parametrize("naming", NAMINGS)
@pytest.mark.parametrize(("name", "order"), [("3-28", 1), ("3-30", 2)])
def test_an_end_value_may_be_written_at_any_level(name, order, naming):
    left, right = closed(order, NAMINGS[naming])
    assert check(name, T_left=left, T_right=right).passed
    for wrong in (left + g_0 * dx, left + 5 * g_0 * dx):
        result = check(name, T_left=wrong)
        assert not result.passed and "should not appear" not in result.feedback["T_left"]
    assert not check(name, T_left=right.subs(g_L, -g_0)).passed


@pytest.mark.parametrize("step", [lam, dt / dx**2])
def test_the_equations_stand_for_the_matrices(step):
    assert check("3-19", equations=stepped(T_a, OLD_1[1], lam=step)).passed
    assert check("3-23", equations=stepped(OLD_1[0], T_b, lam=step)).passed
    assert check("3-25", equations=stepped(OLD_2[0], T_b, lam=step)).passed
    assert check("3-28", equations=stepped(*OLD_1, lam=step)).passed
    assert check(
        "3-30", equations=stepped(*NEW_2, n + 1, step), equations_2=stepped(*OLD_2, n, step)
    ).passed


def test_the_two_schemes_are_told_apart():
    result = check("3-30", equations=stepped(*OLD_2), equations_2=stepped(*NEW_2, n + 1))
    assert "time level" in result.feedback["equations"]
    assert "time level" in result.feedback["equations_2"]


@pytest.mark.parametrize("naming", NAMINGS)
def test_the_other_closure_is_named(naming):
    left, _ = closed(2, NAMINGS[naming])
    result = check("3-23", T_left=left, equations=stepped(OLD_2[0], T_b))
    for part in ("T_left", "equations"):
        assert "That is the second-order closure" in result.feedback[part]
    assert not result.passed and "should not appear" not in repr(result)


@pytest.mark.parametrize("name", ["3-19", "3-23", "3-25", "3-28", "3-30"])
def test_the_drawing_numbers_every_node_once_from_the_left(name):
    ax = Figure().subplots()
    draw(name, ax)
    numbers = [(t.get_position()[0], t.get_text()) for t in ax.texts if t.get_text().isdigit()]
    assert [number for _, number in sorted(numbers)] == list("0123456")
