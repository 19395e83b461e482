import numpy as np
import pytest
import sympy as sp
from matplotlib.figure import Figure
from scipy.optimize import brentq, fsolve
from scipy.special import erf

from heatlib.exercises import check, draw

T, T_e, k_0, gamma, omega = sp.symbols("T T_e k_0 gamma omega")


def lining(k, L, N, hot, emissivity, room, mean_of_k=False, radiates=1, sigma=5.67e-8):
    def imbalance(unknowns):
        T = np.r_[hot, unknowns]
        links = (k(T[1:]) + k(T[:-1])) / 2 if mean_of_k else k((T[1:] + T[:-1]) / 2)
        return -links * np.diff(T) * N / L - radiates * emissivity * sigma * (T[-1] ** 4 - room**4)

    return np.r_[hot, fsolve(imbalance, np.full(N, hot), xtol=1e-12)]


def left_k(k, L, N, hot, emissivity, room):
    def imbalance(unknowns):
        T = np.r_[hot, unknowns]
        return -k(T[:-1]) * np.diff(T) * N / L - emissivity * 5.67e-8 * (T[-1] ** 4 - room**4)

    return np.r_[hot, fsolve(imbalance, np.full(N, hot), xtol=1e-12)]


def slope_as_film(k, L, N, hot, emissivity, room):
    def surplus(inner):
        T = np.append(hot, inner)
        conducted = k((T[:-1] + T[1:]) / 2) * (T[:-1] - T[1:]) * N / L
        return conducted - 4 * emissivity * 5.67e-8 * T[-1] ** 3 * (T[-1] - room)

    return np.append(hot, fsolve(surplus, np.linspace(hot, room, N + 1)[1:], xtol=1e-12))


def freeze(wall, L, N, dt, steps, skin=0.5):
    """With no enthalpy: a node spends the heat that it loses on freezing first, then on cooling."""
    T, water, dx = np.array([wall] + N * [0.0]), np.ones(N - 1), L / N
    for _ in range(steps):
        lost = -2.2 * dt * (T[:-2] - 2 * T[1:-1] + T[2:]) / dx**2
        freezing = np.where(water > 0, np.minimum(lost / 3.06e8, water), 0)
        water -= freezing
        T[1:-1] -= (lost - 3.06e8 * freezing) / 1.9e6
    return T, dx * (skin + (1 - water).sum())


def whole_cells(wall, L, N, dt, steps):
    """It counts only the cells that have frozen through."""
    T, _ = freeze(wall, L, N, dt, steps)
    return T, L / N * (0.5 + np.count_nonzero(T[1:] < -1e-9))


def overfrozen(wall, L, N, dt, steps):
    """It takes 1 − H/ℓ for the frozen fraction of cold ice too."""
    T, thickness = freeze(wall, L, N, dt, steps)
    return T, thickness - L / N * 1.9e6 * T[1:].sum() / 3.06e8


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
        ({"U": k_0 * sp.log(1 + gamma * T)}, "chain rule"),
        ({"T_centre": 777}, "not zero on the faces"),
        ({"T_centre": 1080}, "only then"),
        ({"T_frozen": 769}, "k at 0 °C"),
        ({"T_frozen": 750}, "That is the rise"),
        ({"q": 3e6}, "two faces"),
        ({"U": k_0 / gamma * sp.log(T + 1 / gamma)}, "not zero at 0 °C"),
        ({"T_centre": 5630}, "Transform it back"),
        ({"T_centre": 500 * (1.6 * np.exp(15000 / 4000) - 1)}, "only L/2"),
        ({"T_frozen": 3300}, "only L/2"),
    ],
    "L08-2": [
        ({"factor": 3}, "sign"),
        ({"factor": -2.81}, "error of 10 K"),
        ({"iterates": [310, 272, 403]}, "guess itself"),
        ({"converges": "0 < omega < 1/4"}, "negative factor"),
        ({"converges": "0 < omega < 2/3"}, "both depend on T"),
        ({"converges": "0 < omega < 1"}, "do not belong"),
        ({"newton": 5 * T / 4 - T_e**4 / (4 * T**3)}, "wrong sign"),
        ({"newton": (T_e**4 - T**4) / (4 * T**3)}, "correction"),
    ],
    "L08-3": [
        ({"lining": lambda *data: lining(*data, radiates=2)}, "constant conductivity"),
        ({"lining": lambda *data: lining(*data, mean_of_k=True)}, "conductivity rises"),
        ({"lining": lambda *data: lining(*data, mean_of_k=True)}, "mean temperature"),
        ({"lining": lambda *data: lining(*data, radiates=2)}, "twice the stated flux"),
        ({"lining": lambda *data: lining(*data, radiates=0.5)}, "half the stated flux"),
        ({"lining": lambda *data: lining(*data[:-1], 0)}, "radiates back"),
        ({"lining": left_k}, "left node"),
        ({"lining": slope_as_film}, "tangent's slope"),
        ({"lining": lambda *data: lining(*data, sigma=5.7e-8)}, "constant conductivity"),
    ],
    "L08-4": [
        ({"freeze": lambda *data: freeze(*data, skin=0)}, "ice too"),
        ({"freeze": lambda *data: freeze(*data, skin=1)}, "only half a cell"),
        ({"freeze": whole_cells}, "still freezing"),
        (
            {"freeze": lambda wall, L, N, dt, steps: freeze(wall, L, N, dt / 1.9e6, steps)},
            "k, not α",
        ),
        ({"freeze": overfrozen}, "stays at 1"),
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


@pytest.mark.parametrize(
    "converges",
    [omega <= 0.5, omega <= sp.S.Half, "omega <= 0.5", "0 < ω ≤ 1/2", "0 < omega < 1/2"],
)
def test_the_limit_of_the_relaxation_may_be_in_or_out(converges):
    assert check("L08-2", converges=converges).passed


def test_three_figures_may_be_carried_from_step_to_step():
    iterates = [310]
    for _ in range(3):
        iterates.append(float(f"{300**4 / iterates[-1] ** 3:.3g}"))
    assert check("L08-2", iterates=iterates[1:]).passed
    assert check("L08-1", T_centre=(4.09 - 1) / 0.002).passed
    assert check("L08-1", T_centre=1540).passed


@pytest.mark.parametrize("sigma", [5.670374e-8, 5.670374419e-8])
def test_a_more_precise_sigma_passes(sigma):
    assert check("L08-3", lining=lambda *data: lining(*data, sigma=sigma)).passed


def test_the_lining_is_drawn_with_the_sign_of_its_statement():
    ax = Figure().subplots()
    draw("L08-3", ax)
    (label,) = (text.get_text() for text in ax.texts if "flux" in text.get_text())
    assert "flux out" in label and r"(T_N^4 - T_\infty^4)" in label
