import numpy as np
import pytest
from sympy import Eq, IndexedBase

from heatlib.exercises import check, solve_equations

T = IndexedBase("T")

# Rows of a_W, a_E, a_S, a_N, S_P, S_u, a_P.
SQUARE = [
    [0, 10, 0, 10, -20, 2800, 40],
    [10, 10, 0, 10, 0, 800, 30],
    [10, 0, 0, 10, 0, 1600, 20],
    [0, 10, 10, 10, -20, 2000, 50],
    [10, 10, 10, 10, 0, 0, 40],
    [10, 0, 10, 10, 0, 800, 30],
    [0, 10, 10, 0, -40, 4000, 60],
    [10, 10, 10, 0, -20, 2000, 50],
    [10, 0, 10, 0, -20, 2800, 40],
]
WEST_ARITHMETIC = [
    [0, 5, 0, 20, -10, 400, 35],
    [5, 3.5, 0, 20, 0, 0, 28.5],
    [3.5, 2, 0, 8, 0, 0, 13.5],
    [2, 0, 0, 8, 0, 0, 10],
    [0, 5, 20, 20, -10, 400, 55],
    [5, 3.5, 20, 20, 0, 0, 48.5],
    [3.5, 2, 8, 8, 0, 0, 21.5],
    [2, 0, 8, 8, 0, 0, 18],
    [0, 5, 20, 0, -10, 1200, 35],
    [5, 3.5, 20, 0, 0, 800, 28.5],
    [3.5, 2, 8, 0, 0, 800, 13.5],
    [2, 0, 8, 0, 0, 800, 10],
]
WEST_HARMONIC = [
    [0, 5, 0, 20, -10, 400, 35],
    [5, 2.8571, 0, 20, 0, 0, 27.857],
    [2.8571, 2, 0, 8, 0, 0, 12.857],
    [2, 0, 0, 8, 0, 0, 10],
    [0, 5, 20, 20, -10, 400, 55],
    [5, 2.8571, 20, 20, 0, 0, 47.857],
    [2.8571, 2, 8, 8, 0, 0, 20.857],
    [2, 0, 8, 8, 0, 0, 18],
    [0, 5, 20, 0, -10, 1200, 35],
    [5, 2.8571, 20, 0, 0, 800, 27.857],
    [2.8571, 2, 8, 0, 0, 800, 12.857],
    [2, 0, 8, 0, 0, 800, 10],
]
EAST_ARITHMETIC = [
    [0, 5, 0, 20, 0, 0, 25],
    [5, 3.5, 0, 20, 0, 0, 28.5],
    [3.5, 2, 0, 8, 0, 0, 13.5],
    [2, 0, 0, 8, -4, 160, 14],
    [0, 5, 20, 20, 0, 0, 45],
    [5, 3.5, 20, 20, 0, 0, 48.5],
    [3.5, 2, 8, 8, 0, 0, 21.5],
    [2, 0, 8, 8, -4, 160, 22],
    [0, 5, 20, 0, 0, 800, 25],
    [5, 3.5, 20, 0, 0, 800, 28.5],
    [3.5, 2, 8, 0, 0, 800, 13.5],
    [2, 0, 8, 0, -4, 960, 14],
]
EAST_HARMONIC = [
    [0, 5, 0, 20, 0, 0, 25],
    [5, 2.8571, 0, 20, 0, 0, 27.857],
    [2.8571, 2, 0, 8, 0, 0, 12.857],
    [2, 0, 0, 8, -4, 160, 14],
    [0, 5, 20, 20, 0, 0, 45],
    [5, 2.8571, 20, 20, 0, 0, 47.857],
    [2.8571, 2, 8, 8, 0, 0, 20.857],
    [2, 0, 8, 8, -4, 160, 22],
    [0, 5, 20, 0, 0, 800, 25],
    [5, 2.8571, 20, 0, 0, 800, 27.857],
    [2.8571, 2, 8, 0, 0, 800, 12.857],
    [2, 0, 8, 0, -4, 960, 14],
]
RELEASING = [
    [0, 5, 0, 20, 0, 8, 25],
    [5, 5, 0, 20, 0, 8, 30],
    [5, 0, 0, 20, -10, 408, 35],
    [0, 5, 20, 20, 0, 8, 45],
    [5, 5, 20, 20, 0, 8, 50],
    [5, 0, 20, 20, -10, 408, 55],
    [0, 5, 20, 0, 0, 808, 25],
    [5, 5, 20, 0, 0, 808, 30],
    [5, 0, 20, 0, -10, 1208, 35],
]


def line(diagonal):
    return np.diag(diagonal) + np.eye(len(diagonal), k=1) + np.eye(len(diagonal), k=-1)


def changed(table, row, values):
    return [values if n == row else old for n, old in enumerate(table)]


def crossed(table):
    """With Δx/Δy for Δy/Δx in every conductance, and the heater left as it is."""
    rows = []
    for a_W, a_E, a_S, a_N, S_P, S_u, _ in table:
        a_nb = [4 * a_W, 4 * a_E, a_S / 4, a_N / 4]
        rows.append([*a_nb, 4 * S_P, S_u - 3 * 40 * S_P, sum(a_nb) - 4 * S_P])
    return rows


def adding(table, watts):
    """With these watts added to the S_u of each row."""
    return np.add(table, np.outer(np.broadcast_to(watts, len(table)), np.eye(7)[5]))


def column(south, north, b_south, b_north):
    A = [[-south, 1, 1, 0], [1, -south, 0, 1], [1, 0, -north, 1], [0, 1, 1, -north]]
    return {"A": A, "b": [-b_south, -b_south, -b_north, -b_north]}


SHEET_A = 0.5 * np.kron(np.eye(4), line([-3, -2, -2, -2, -3]))
SHEET_A += 2 * np.kron(line([-1, -2, -2, -1]), np.eye(5))
SHEET_B = -np.add.outer([120, 0, 0, 120], [100, 0, 0, 0, 100]).ravel()
FOLDED = [
    [-3.5, 0.5, 0, 2, 0, 0],
    [0.5, -3, 0.5, 0, 2, 0],
    [0, 1, -3, 0, 0, 2],
    [2, 0, 0, -3.5, 0.5, 0],
    [0, 2, 0, 0.5, -3, 0.5],
    [0, 0, 2, 0, 1, -3],
]

RIGHT = {
    "4-03": {"table": SQUARE, "Q_north": 3200},
    "4-04": {"table": WEST_HARMONIC, "T_mean": 104},
    "4-05": {"table": EAST_HARMONIC, "T_mean": 200},
    "4-06": {"table": RELEASING, "Q_east": 3360},
    "4-07": {
        "A": SHEET_A,
        "b": SHEET_B,
        "T": np.linalg.solve(SHEET_A, SHEET_B),
        "A_2": FOLDED,
        "b_2": [-220, -120, -120, -100, 0, 0],
    },
    "4-12": column(4.0488, 6, 1014.6, 2000)
    | {"T": [496.58, 496.58, 499.32, 499.32], "Q_air": 2 * 0.04878 * 196.575},
}
WRONG = {
    "4-03": [
        ({"table": changed(SQUARE, 3, [0, 10, 10, 10, -10, 1000, 40])}, "half a cell"),
        ({"table": changed(SQUARE, 1, [10, 10, 0, 10, 0, -800, 30])}, "sign"),
        ({"table": 50 * np.array(SQUARE)}, "thickness"),
        ({"Q_north": 6400}, "Q_north"),
        ({"Q_north": 6400}, "the west edge lets heat out too"),
        ({"Q_north": 160_000}, "thickness"),
        ({"table": changed(SQUARE, 1, [10, 10, 0, 10, 0, 1e5, 30])}, "is in W/m²"),
    ],
    "4-04": [
        ({"table": changed(WEST_HARMONIC, 1, [5, 5, 0, 20, 0, 0, 30])}, "cell 2 (a_E, a_P)"),
        ({"table": changed(WEST_HARMONIC, 1, WEST_ARITHMETIC[1])}, "cell 2"),
        ({"table": changed(WEST_HARMONIC, 3, [8, 0, 0, 2, 0, 0, 10])}, "exchanged"),
        ({"T_mean": 64}, "the rise above"),
        ({"T_mean": 168}, "half a cell"),
        ({"T_mean": 360}, "five are held"),
        ({"table": crossed(WEST_HARMONIC)}, "two directions are exchanged"),
        ({"table": adding(WEST_HARMONIC, [0] * 8 + [-400] * 4)}, "Δx long"),
    ],
    "4-05": [
        ({"table": changed(EAST_HARMONIC, 3, [2, 0, 0, 8, -10, 400, 20])}, "cell 4"),
        ({"T_mean": 104}, "T_mean"),
        ({"table": changed(EAST_HARMONIC, 3, [2, 0, 0, 8, -10, 400, 20])}, "only one metal"),
        ({"T_mean": 104}, "only one metal"),
        ({"table": crossed(EAST_HARMONIC)}, "two directions are exchanged"),
    ],
    "4-06": [
        ({"table": changed(RELEASING, 8, [5, 0, 20, 0, -10, 1200, 35])}, "releases is missing"),
        ({"table": changed(RELEASING, 0, [0, 5, 0, 20, 0, 400, 25])}, "thickness"),
        ({"Q_east": 3200}, "releases is missing"),
        ({"table": changed(RELEASING, 0, [0, 20, 0, 5, 0, 8, 25])}, "exchanged"),
        ({"Q_east": 11_200}, "includes the thickness"),
        ({"table": crossed(RELEASING)}, "two directions are exchanged"),
        ({"table": adding(RELEASING, -16)}, "is a gain"),
        ({"table": adding(RELEASING, 5000 - 8)}, "is in W/m³"),
        ({"table": adding(RELEASING, 160 - 8)}, "whole plate"),
        ({"Q_east": 3040}, "is a gain"),
        ({"Q_east": 3208}, "there are twenty"),
        ({"Q_east": 160}, "source alone"),
    ],
    "4-07": [
        ({"b": -np.add.outer([-120, 0, 0, 120], [100, 0, 0, 0, 100]).ravel()}, "sign"),
        ({"A_2": changed(FOLDED, 2, [0, 0.5, -2.5, 0, 0, 2])}, "cuts through"),
        ({"A_2": changed(FOLDED, 2, [0, 0.5, -3, 0, 0, 2])}, "east neighbour too"),
        ({"A_2": changed(FOLDED, 3, [2, 0, 0, -5.5, 0.5, 0])}, "drops out of a_P"),
        ({"A_2": changed(FOLDED, 3, [4, 0, 0, -5.5, 0.5, 0])}, "image of cell 11"),
        ({"b": -np.add.outer([60, 0, 0, 60], [100, 0, 0, 0, 100]).ravel()}, "Δx long"),
        (
            {
                "A_2": changed(FOLDED, 0, [-3, 0.5, 0, 2, 0, 0]),
                "b_2": [-170, -120, -120, -100, 0, 0],
            },
            "half a cell",
        ),
    ],
    "4-12": [
        (column(4.05, 6, 1015, 2000), "two resistances"),
        ({"T": [496.49, 496.49, 499.30, 499.30]}, "two resistances"),
        ({"Q_air": 19.65}, "two resistances"),
        ({"Q_air": 9.59}, "one cell"),
        (column(9.05, 6, 2515, 2000), "only the south edge"),
        (column(9.05, 11.05, 2515, 3515), "large faces"),
        (column(4.05, 6, 1015, 2000), "keep five figures"),
        (column(4.0476, 6, 1014.3, 2000), "a full one"),
        ({"T": [496.66, 496.66, 499.33, 499.33]}, "a full one"),
        ({"T": [500, 500, 500, 500]}, "air is missing"),
        ({"Q_air": 18.7}, "a full one"),
        ({"Q_air": 20}, "at 500 K"),
    ],
}


@pytest.mark.parametrize("name", RIGHT)
def test_key(name, holds):
    holds(name, RIGHT[name], WRONG[name])


@pytest.mark.parametrize(("name", "table"), [("4-04", WEST_ARITHMETIC), ("4-05", EAST_ARITHMETIC)])
def test_the_arithmetic_mean_is_accepted_and_named(name, table):
    result = check(name, table=table)
    assert result.passed and "arithmetic" in repr(result)


@pytest.mark.parametrize(
    ("name", "cells"),
    [
        ("4-03", [1, 2, 4, 5, 6, 8, 13, 14, 16]),
        ("4-04", [1, 2, 3, 4, 5, 6, 7, 8, 17, 18, 19, 20]),
        ("4-05", [1, 2, 3, 4, 5, 6, 7, 8, 17, 18, 19, 20]),
        ("4-06", [1, 2, 4, 5, 6, 8, 17, 18, 20]),
    ],
)
def test_a_table_is_a_dict_by_cell(name, cells):
    assert check(name, table=dict(zip(cells, RIGHT[name]["table"], strict=True))).passed


def test_the_six_equations_keep_the_numbers_of_their_cells():
    balances = [
        (100 - T[1]) + 0.5 * (T[2] - T[1]) + 120 + 2 * (T[6] - T[1]),
        0.5 * (T[1] - T[2]) + 0.5 * (T[3] - T[2]) + 120 + 2 * (T[7] - T[2]),
        (T[2] - T[3]) + 120 + 2 * (T[8] - T[3]),
        (100 - T[6]) + 0.5 * (T[7] - T[6]) + 2 * (T[1] - T[6]),
        0.5 * (T[6] - T[7]) + 0.5 * (T[8] - T[7]) + 2 * (T[2] - T[7]),
        (T[7] - T[8]) + 2 * (T[3] - T[8]),
    ]
    assert check("4-07", equations_2=[Eq(watts, 0) for watts in balances]).passed


def test_the_loss_follows_from_the_students_own_temperatures():
    equations = [
        Eq(4.0488 * T[1], T[2] + T[3] + 1014.6),
        Eq(4.0488 * T[2], T[1] + T[4] + 1014.6),
        Eq(6 * T[3], T[1] + T[4] + 2000),
        Eq(6 * T[4], T[2] + T[3] + 2000),
    ]
    own = [496.56, 496.56, 499.31, 499.31]
    np.testing.assert_allclose(solve_equations(equations), own, rtol=0, atol=0.005)
    supplied = 19.3  # 4 × 3.44 + 8 × 0.69, to three figures
    result = check("4-12", equations=equations, temperatures=own, Q_air=supplied)
    assert result.complete and "your temperatures" in result.feedback["Q_air"]
    assert check("4-12", T=own, Q_air=supplied).passed
    assert check("4-12", temperatures=own, Q_air=19.2).passed
    assert not check("4-12", Q_air=supplied).passed


def test_three_figures_lose_the_cooling_and_excuse_no_loss():
    feedback = check("4-12", temperatures=[497, 497, 499, 499], Q_air=20).feedback
    assert not any(text.startswith("Right") for text in feedback.values())
