import numpy as np
import pytest


def tridiagonal(beside, diagonal):
    return np.diag(beside, -1) + np.diag(diagonal) + np.diag(beside, 1)


def slab(edges, k, S, h, air, arithmetic=False, half=0.5):
    """By shooting from the left face, with no matrix."""
    dx = np.diff(edges)

    def shoot(face):
        q = entering = h[0] * (air[0] - face)
        T = [face - q * half * dx[0] / k[0]]
        for i in range(len(k) - 1):
            q += S[i] * dx[i]
            series = (dx[i] / k[i] + dx[i + 1] / k[i + 1]) / 2
            T.append(T[-1] - q * (2 * dx[i] / (k[i] + k[i + 1]) if arithmetic else series))
        q += S[-1] * dx[-1]
        return q - h[1] * (T[-1] - q * half * dx[-1] / k[-1] - air[1]), T, (entering, -q)

    at_0, at_1 = shoot(0)[0], shoot(1)[0]
    return shoot(at_0 / (at_0 - at_1))[1:]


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
    ],
    "4-08": [
        ({"b": [500, 0, -20000]}, "sign"),
        ({"b": [-50000, 0, -20000]}, "cross-section"),
        ({"T_face": 56.25}, "half a cell further"),
    ],
    "4-02": [
        ({"A": BLENDED}, "mean conductivity"),
        ({"T": [335.62, 406.87, 478.12, 535.11, 555.47, 573.28, 591.09]}, "mean conductivity"),
        ({"T": [328.6, 385.7, 442.9, 500, 528.6, 557.1, 585.7]}, "cross-section"),
        ({"b_2": [-3000, 0, 0, 0, 0, 0, -6000]}, "cell 7"),
    ],
    "L13-1": [
        ({"slab": lambda *data: slab(*data, arithmetic=True)}, "arithmetic mean"),
        ({"slab": lambda *data: slab(*data, half=1)}, "equal cells of one material"),
        ({"slab": lambda edges, k, S, h, air: slab(edges, k, 0 * S, h, air)}, "with a source"),
    ],
}


@pytest.mark.parametrize("name", RIGHT)
def test_key(name, holds):
    holds(name, RIGHT[name], WRONG[name])
