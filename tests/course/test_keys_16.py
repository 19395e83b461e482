import numpy as np
import pytest
from sympy import Eq, I, IndexedBase, cos, exp, sin, symbols

from heatlib.exercises import check, hint

Bi, Bi_cell, theta, h, k, dx = symbols("Bi Bi_cell theta h k dx")
nu, lam, phase = symbols("nu lambda phase")
WEST, EAST = exp(-I * phase), exp(I * phase)
BEND = WEST - 2 + EAST


def march(edges, k, rho_c, h, air, T, dt, steps, theta, moments=(0, 1), change=None):
    """From the fluxes, with the change over a step as the unknown."""
    dx = np.diff(edges)
    resistances = np.append(1 / h, (dx / k / 2)[:-1]) + dx / k / 2
    if change:
        resistances = change(resistances, dx, k, h)

    def warming(T, outside):
        fluxes = np.append(-np.diff([outside, *T]) / resistances, 0)
        return -np.diff(fluxes) * dt / (rho_c * dx)

    slope = np.transpose([warming(unit, 0) for unit in np.eye(len(k))])
    for n in range(steps):
        old, new = (warming(T, air((n + moment) * dt)) for moment in moments)
        T = T + np.linalg.solve(np.eye(len(k)) - theta * slope, theta * new + (1 - theta) * old)
    return T


def film_alone(resistances, dx, k, h):
    return [1 / h, *resistances[1:]]


def full_cell(resistances, dx, k, h):
    return [1 / h + dx[0] / k[0], *resistances[1:]]


def per_volume(edges, k, rho_c, *rest):
    return march(edges, k, rho_c / np.diff(edges), *rest)


def by_step_number(edges, k, rho_c, h, air, T, dt, *rest):
    return march(edges, k, rho_c, h, lambda t: air(t / dt), T, dt, *rest)


def equal_halves(resistances, dx, k, h):
    return [resistances[0], *((dx[:-1] + dx[1:]) / 4 * (1 / k[:-1] + 1 / k[1:]))]


def arithmetic(resistances, dx, k, h):
    return [resistances[0], *((dx[:-1] + dx[1:]) / (k[:-1] + k[1:]))]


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
    "L16-4": {
        "xi": 1 - nu * (1 - WEST) + lam * BEND,
        "stable": "nu + 2*lam <= 1",
        "longest": [1 / (6 + 4.8), 1 / (12 + 19.2)],
    },
    "L16-5": {
        "xi_central": (1 - nu * (EAST - WEST) / 2) / (1 - lam * BEND),
        "xi_upwind": (1 - nu * (1 - WEST)) / (1 - lam * BEND),
        "stable_central": "nu**2 <= 2*lam",
        "stable_upwind": "nu**2 <= nu + 2*lam",
        "dt_longest": [2 / 15, 1 / 6],
    },
}
WRONG = {
    "L16-1": [
        ({"T_explicit": [200, 200, 20]}, "one more"),
        ({"b": [800e3, 800e3, 800e3]}, "cell 3"),
        ({"T_cn": [193, 179, 124]}, "implicit step"),
        ({"lost": 4.154}, "units"),
        ({"lost": 415e3}, "in watts"),
        ({"lost": 7.2e6}, "the old heat flow"),
        ({"T_explicit": [200, 155, 110]}, "a full cell"),
        ({"A": [[3, -1, 0], [-1, 4, -1], [0, -1, 4]], "b": [400, 400, 420]}, "a full cell"),
        ({"A": [[1, -1, 0], [-1, 2, -1], [0, -1, 3]], "b": [400, 400, 440]}, "adds to each a_P"),
        ({"b": [0, 0, 80e3]}, "old temperatures are missing"),
        ({"b": [800e3, 800e3, 800e3]}, "held face is missing"),
        ({"T_cn": [198, 189, 138]}, "a full cell"),
        ({"T_explicit": [200, 199.1, 166.7]}, "Divide by the step"),
        ({"A": [[21, -1, 0], [-1, 22, -1], [0, -1, 23]], "b": [4000, 4000, 4040]}, "by the step"),
        ({"lost": 3.05e6}, "cell 3 alone"),
        ({"T_cn": [196.5, 189.6, 71.9]}, "mean of the heat flows"),
        ({"T_cn": np.linalg.solve([[5, -1, 0], [-1, 6, -1], [0, -1, 7]], [800, 800, 440])}, "S_u"),
    ],
    "L16-2": [
        ({"lam_max": [1 / ((1 - theta) * n) for n in (4, 3 + Bi, 2 + 2 * Bi)]}, "in series"),
        ({"Bi_switch": 1}, "Bi_switch"),
        ({"dt_max": [0.833, 0.833]}, "water"),
        ({"dt_max": [0.833, 0.833]}, "an inner cell"),
        ({"dt_max": [1.11, 0.753]}, "a side cell"),
        ({"dt_max": [1.65, 0.686]}, "a corner cell"),
        ({"Bi_switch": 1}, "in series"),
        ({"lam_max": [1 / ((1 - theta) * (4 - n / (1 + Bi))) for n in range(3)]}, "a full cell"),
        ({"lam_max": [1 / (theta * (4 + n * (Bi - 2) / (Bi + 2))) for n in range(3)]}, "new level"),
        ({"lam_max": [1 / (4 - 4 * theta)] * 3}, "the side cell and the corner cell"),
        ({"lam_max": [1 / (4 + n * (Bi - 2) / (Bi + 2)) for n in range(3)]}, "for θ = 0"),
        ({"lam_max": [1 / ((1 - theta) * n) for n in (4, 5, 6)]}, "held walls"),
        ({"lam_max": [1 / (1 - theta) / (4 + 2 * n * Bi / (2 + Bi)) for n in range(3)]}, "in all"),
        ({"dt_max": [0.25, 0.206]}, "into seconds"),
        ({"dt_max": [0.833, 0.278]}, "in series"),
    ],
    "L16-3": [
        ({"march": lambda *data: march(*data, moments=(0, 0))}, "at the start"),
        ({"march": lambda *data: march(*data, moments=(1, 1))}, "at the end"),
        ({"march": lambda *data: march(*data[:-1], 1)}, "explicit steps"),
        ({"march": lambda *data: march(*data, moments=(0.5, 0.5))}, "at the middle"),
        ({"march": lambda *data: march(*data[:-1], 1 - data[-1])}, "new level"),
        ({"march": lambda *data: march(*data, change=film_alone)}, "in series"),
        ({"march": lambda *data: march(*data, change=arithmetic)}, "arithmetic mean"),
        ({"march": lambda *data: march(*data, change=full_cell)}, "Only half a cell"),
        ({"march": lambda *data: march(*data, moments=(1, 2))}, "one step ahead"),
        ({"march": lambda *data: march(*data, change=equal_halves)}, "for equal cells"),
        ({"march": per_volume}, "per volume"),
        ({"march": by_step_number}, "in seconds"),
    ],
    "L16-4": [
        ({"xi": 1 - I * nu * sin(phase) + lam * BEND}, "central scheme's"),
        ({"xi": 1 - nu * (EAST - 1) + lam * BEND}, "from the west"),
        ({"xi": 1 - nu * (1 - WEST) - lam * (1 - cos(phase))}, "Look at the 2"),
        ({"stable": "ν² ≤ 2λ ≤ 1"}, "central scheme's"),
        ({"stable": "2 lam <= 1 and nu <= 1"}, "the same cell"),
        ({"stable": "nu (nu - 1) <= 2 lam"}, "Test the zigzag"),
        ({"stable": "lam <= 1 - nu"}, "counts twice"),
        ({"stable": "nu + 2 lam < 1"}, "limit itself"),
        ({"longest": [0.167, 0.0521]}, "the same cell"),
        ({"longest": [0.119, 0.0463]}, "counts twice"),
    ],
    "L16-5": [
        ({"xi_central": 1 - I * nu * sin(phase) + lam * BEND}, "old level"),
        ({"xi_upwind": 1 - nu * (1 - WEST) + lam * BEND}, "old level"),
        ({"stable_central": "nu^2 <= 2 lam <= 1"}, "explicit conduction"),
        ({"stable_central": "always"}, "long waves"),
        ({"stable_central": "never"}, "denominator"),
        ({"stable_upwind": "nu + 2 lam <= 1"}, "explicit conduction"),
        ({"stable_upwind": "always"}, "long waves"),
        ({"stable_upwind": "0 < nu <= 1"}, "allows more"),
        ({"dt_longest": [0.00833, 0.00667]}, "explicit conduction"),
        ({"dt_longest": [0.133, 0.0333]}, "limit with no conduction"),
        ({"dt_longest": [4, 5]}, "Courant numbers"),
    ],
}


@pytest.mark.parametrize("name", RIGHT)
def test_key(name, holds):
    holds(name, RIGHT[name], WRONG[name])


@pytest.mark.parametrize(
    ("name", "part", "condition"),
    [
        ("L16-4", "stable", "ν + 2λ ≤ 1"),
        ("L16-4", "stable", "lam <= (1 - nu)/2"),
        ("L16-4", "stable", "0 < nu <= 1 - 2 lam"),
        ("L16-4", "stable", "nu**2 <= nu + 2 lam <= 1"),
        ("L16-4", "stable", nu + 2 * lam <= 1),
        ("L16-5", "stable_central", "ν² ≤ 2λ"),
        ("L16-5", "stable_central", "|nu| <= sqrt(2 lam)"),
        ("L16-5", "stable_central", "lam >= nu^2/2"),
        ("L16-5", "stable_upwind", "nu(nu - 1) <= 2 lam"),
        ("L16-5", "stable_upwind", "nu <= (1 + sqrt(1 + 8 lam))/2"),
    ],
)
def test_a_region_may_be_written_in_any_form(name, part, condition):
    assert check(name, **{part: condition}).passed


def test_the_balances_stand_in_for_the_matrix():
    T = IndexedBase("T")
    equations = [
        Eq(3 * T[1], T[2] + 400),
        Eq(4 * T[2], T[1] + T[3] + 400),
        Eq(5 * T[3], T[2] + 440),
    ]
    assert check("L16-1", equations=equations, temperatures=[193, 179, 124]).passed


@pytest.mark.parametrize(
    ("temperatures", "lost"),
    [([193, 179, 124], 4.16e6), ([193, 180, 124], 4.12e6), ([193, 179, 123.3], 4.13e6)],
)
def test_the_loss_may_follow_from_rounded_temperatures(temperatures, lost):
    assert check("L16-1", temperatures=temperatures, lost=lost).passed
    assert check("L16-1", T=temperatures, lost=lost).passed


def test_without_those_temperatures_the_loss_must_be_right():
    assert not check("L16-1", lost=4.12e6).passed


@pytest.mark.parametrize("Biot", [Bi, Bi_cell, h * dx / k])
def test_the_limits_may_be_in_any_of_the_symbols(Biot):
    limits = [limit.subs(Bi, Biot) for limit in RIGHT["L16-2"]["lam_max"]]
    assert check("L16-2", lam_max=limits).passed
    assert check("L16-2", lam_max=dict(zip(["inner", "side", "corner"], limits))).passed


def test_the_program_answers_to_both_its_names():
    assert check("L16-3", layered_wall=march).complete
    assert repr(hint("L16-3", "march")).startswith("Hint")


def test_a_wrong_program_is_shown_a_small_call():
    for answers, _ in WRONG["L16-3"]:
        assert "# expected" in repr(check("L16-3", **answers))
