import numpy as np
import pytest
import sympy as sp
from scipy.optimize import brentq, fsolve
from scipy.special import erf

T, T_e, k_0, gamma, omega = sp.symbols("T T_e k_0 gamma omega")


def lining(k, L, N, hot, emissivity, room, mean_of_k=False, radiates=1):
    def imbalance(unknowns):
        T = np.r_[hot, unknowns]
        links = (k(T[1:]) + k(T[:-1])) / 2 if mean_of_k else k((T[1:] + T[:-1]) / 2)
        return -links * np.diff(T) * N / L - radiates * emissivity * 5.67e-8 * (
            T[-1] ** 4 - room**4
        )

    return np.r_[hot, fsolve(imbalance, np.full(N, hot), xtol=1e-12)]


def freeze(wall, L, N, dt, steps, skin=0.5):
    """With no enthalpy: a node spends the heat that it loses on freezing first, then on cooling."""
    T, water, dx = np.array([wall] + N * [0.0]), np.ones(N - 1), L / N
    for _ in range(steps):
        lost = -2.2 * dt * (T[:-2] - 2 * T[1:-1] + T[2:]) / dx**2
        freezing = np.where(water > 0, np.minimum(lost / 3.06e8, water), 0)
        water -= freezing
        T[1:-1] -= (lost - 3.06e8 * freezing) / 1.9e6
    return T, dx * (skin + (1 - water).sum())


RIGHT = {
    "L08-1": {
        "U": k_0 / gamma * sp.log(1 + gamma * T),
        "T_centre": 500 * (1.6 * np.exp(3750 / 4000) - 1),
        "T_frozen": 1050,
        "q": 1.5e6,
    },
    "L08-2": {
        "iterates": [271.9, 403.0, 123.8],
        "factor": -3,
        "converges": omega < sp.S.Half,
        "newton": 3 * T / 4 + T_e**4 / (4 * T**3),
    },
    "L08-3": {"lining": lining},
    "L08-4": {"freeze": freeze},
}
WRONG = {
    "L08-1": [
        ({"U": k_0 * T / (1 + gamma * T)}, "integral of k"),
        ({"T_centre": 1050}, "whole plate"),
        ({"q": 3e6}, "two faces"),
    ],
    "L08-2": [
        ({"factor": 3}, "sign"),
        ({"converges": omega <= sp.S.Half}, "limit itself"),
        ({"newton": (T_e**4 - T**4) / (4 * T**3)}, "correction"),
    ],
    "L08-3": [
        ({"lining": lambda *data: lining(*data, radiates=2)}, "constant conductivity"),
        ({"lining": lambda *data: lining(*data, mean_of_k=True)}, "conductivity rises"),
    ],
    "L08-4": [
        ({"freeze": lambda *data: freeze(*data, skin=0)}, "ice too"),
        ({"freeze": lambda *data: freeze(*data, skin=1)}, "only half a cell"),
    ],
}


@pytest.mark.parametrize("name", RIGHT)
def test_key(name, holds):
    holds(name, RIGHT[name], WRONG[name])


def test_the_ice_that_the_key_accepts_follows_the_similarity_solution():
    stefan = 1.9e6 * 70 / 3.06e8
    root = brentq(lambda m: np.sqrt(np.pi) * m * np.exp(m**2) * erf(m) - stefan, 0, 2)
    exact = 2 * root * np.sqrt(2.2 / 1.9e6 * 8000)
    assert freeze(-70.0, 0.2, 25, 20.0, 400)[1] == pytest.approx(exact, rel=0.005)
