import numpy as np
import pytest
from sympy import Eq, IndexedBase

from heatlib.exercises import check


def tridiagonal(beside, diagonal):
    return np.diag(beside, -1) + np.diag(diagonal) + np.diag(beside, 1)


def slab(edges, k, S, h, air, arithmetic=False, half=0.5, unweighted=False):
    """By shooting from the left face, with no matrix."""
    dx = np.diff(edges)

    def shoot(face):
        q = entering = h[0] * (air[0] - face)
        T = [face - q * half * dx[0] / k[0]]
        for i in range(len(k) - 1):
            q += S[i] * dx[i]
            series = (dx[i] / k[i] + dx[i + 1] / k[i + 1]) / 2
            if unweighted:
                series = (dx[i] + dx[i + 1]) * (1 / k[i] + 1 / k[i + 1]) / 4
            if arithmetic:
                series = (dx[i] + dx[i + 1]) / (k[i] + k[i + 1])
            T.append(T[-1] - q * series)
        q += S[-1] * dx[-1]
        return q - h[1] * (T[-1] - q * half * dx[-1] / k[-1] - air[1]), T, (entering, -q)

    at_0, at_1 = shoot(0)[0], shoot(1)[0]
    return shoot(at_0 / (at_0 - at_1))[1:]


def with_signs(*signs):
    def signed(*data):
        T, Q = slab(*data)
        return T, np.multiply(signs, Q)

    return signed


def per_cell(edges, k, S, h, air):
    return slab(edges, k, S / np.diff(edges), h, air)


def film_alone(edges, k, S, h, air):
    T, _ = slab(edges, k, S, h, air)
    return T, (h[0] * (air[0] - T[0]), h[1] * (air[1] - T[-1]))


RIGHT = {
    "4-13": {
        "A": tridiagonal([200, 200], [-600, -400, -600]),
        "b": [-4000, 0, -20000],
        "T": [16.7, 30, 43.3],
        "Q": 1000 * 0.01 * 40 / 0.15,
    },
    "4-08": {
        "A": tridiagonal([200, 200], [-200, -400, -600]),
        "b": [-500, 0, -20000],
        "T": [56.25, 53.75, 51.25],
        "T_face": 57.5,
    },
    "4-02": {
        "A": tridiagonal([5, 5, 5, 20, 20, 20], [-15, -10, -10, -25, -40, -40, -60]),
        "b": [-3000, 0, 0, 0, 0, 0, -24000],
        "T": [334.2857, 402.8571, 471.4286, 540, 557.1429, 574.2857, 591.4286],
        "A_2": tridiagonal([5] * 6, [-15, -10, -10, -10, -10, -10, -15]),
        "b_2": [-3000, 0, 0, 0, 0, 0, -3000],
        "T_2": [300] * 7,
    },
    "L13-1": {"slab": slab},
}
BLENDED = tridiagonal([5, 5, 6.25, 17.5, 20, 20], [-15, -10, -11.25, -23.75, -37.5, -40, -60])
WRONG = {
    "4-13": [
        ({"A": tridiagonal([200, 200], [-400] * 3), "b": [-2000, 0, -10000]}, "half a cell"),
        ({"Q": -2667}, "sign"),
        ({"Q": 1330}, "a full cell"),
        ({"Q": 267e3}, "the flux"),
        ({"T": [20, 30, 40], "Q": 4000}, "✗ Q"),
    ],
    "4-08": [
        ({"b": [500, 0, -20000]}, "sign"),
        ({"b": [-50000, 0, -20000]}, "cross-section"),
        ({"b": [-0.5, 0, -20000]}, "kW/m²"),
        ({"T_face": 56.25}, "half a cell further"),
        ({"T": [56.3, 53.8, 51.3], "T_face": 56.3}, "half a cell further"),
        ({"T_face": 58.8}, "a full cell"),
        ({"T_face": 55}, "warmer"),
        ({"T": [57.5, 55, 52.5]}, "a full cell"),
    ],
    "4-02": [
        ({"A": BLENDED}, "mean conductivity"),
        ({"T": [335.62, 406.87, 478.12, 535.11, 555.47, 573.28, 591.09]}, "mean conductivity"),
        ({"T": [328.6, 385.7, 442.9, 500, 528.6, 557.1, 585.7]}, "cross-section"),
        ({"b_2": [-3000, 0, 0, 0, 0, 0, -6000]}, "cell 7"),
        ({"b_2": [-3000, 0, 0, 0, 0, 0, -6000]}, "no longer at 600"),
        ({"T": [336, 407, 478, 535, 555, 573, 591]}, "mean conductivity"),
    ],
    "L13-1": [
        ({"slab": lambda *data: slab(*data, arithmetic=True)}, "arithmetic mean"),
        ({"slab": lambda *data: slab(*data, half=1)}, "equal cells of one material"),
        ({"slab": lambda edges, k, S, h, air: slab(edges, k, 0 * S, h, air)}, "with a source"),
        ({"slab": lambda *data: slab(*data, half=1)}, "a full cell"),
        ({"slab": lambda *data: slab(*data, half=0)}, "in series"),
        ({"slab": lambda *data: slab(*data, unweighted=True)}, "equal cells only"),
        ({"slab": per_cell}, "per volume"),
        ({"slab": with_signs(-1, -1)}, "that leave"),
        ({"slab": with_signs(1, -1)}, "On the right too"),
        ({"slab": lambda edges, k, S, h, air: slab(edges, k, -S, h, air)}, "cools the slab"),
        ({"slab": lambda edges, k, S, h, air: slab(edges, k / 2, S, h, air)}, "centre to a face"),
        ({"slab": film_alone}, "as well as the film"),
    ],
}


@pytest.mark.parametrize("name", RIGHT)
def test_key(name, holds):
    holds(name, RIGHT[name], WRONG[name])


def test_the_balances_stand_in_for_the_matrix():
    T = IndexedBase("T")
    equations = [Eq(T[1], T[2] + 2.5), Eq(2 * T[2], T[1] + T[3]), Eq(3 * T[3], T[2] + 100)]
    result = check("4-08", equations=equations, temperatures=[56.2, 53.8, 51.2], T_face=57.5)
    assert result.complete, result


@pytest.mark.parametrize(
    ("temperatures", "Q"),
    [
        ([16.7, 30, 43.3], 2680),
        ([16.7, 30, 43.3], 2660),
        ([16.6, 30, 43.3], 2640),
        ([16.7, 30, 43.4], 2640),
        ([16.7, 30, 43.2], 2720),
    ],
)
def test_the_heat_flow_may_follow_from_rounded_temperatures(temperatures, Q):
    assert check("4-13", temperatures=temperatures, Q=Q).passed
    assert check("4-13", T=temperatures, Q=Q).passed


def test_without_those_temperatures_the_heat_flow_must_be_right():
    assert not check("4-13", Q=2640).passed


@pytest.mark.parametrize(("first", "T_face"), [(56.2, 57.5), (56.3, 57.6), (56.5, 57.8)])
def test_the_face_may_follow_from_rounded_temperatures(first, T_face):
    assert check("4-08", temperatures=[first, 53.8, 51.3], T_face=T_face).passed


def test_three_figures_are_enough_for_the_two_pieces():
    temperatures = [334, 403, 471, 540, 557, 574, 591]
    assert check("4-02", temperatures=temperatures, temperatures_2=[300] * 7).passed


def test_a_wrong_program_is_shown_a_small_call():
    for answers, _ in WRONG["L13-1"]:
        assert "# expected" in repr(check("L13-1", **answers))
