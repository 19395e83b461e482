import numpy as np
import pytest
from sympy import cos, pi, sqrt, symbols

from heatlib.exercises import check

k, B, d, Omega, t, f, g = symbols("k B d Omega t f g")


def by_normal_equations(t, T, period):
    angle = 2 * np.pi * t / period
    rows = np.array([t - t.mean(), np.cos(angle), np.sin(angle), 1 + 0 * t])
    drift, C_1, C_2, _ = np.linalg.solve(rows @ rows.T, rows @ T)
    return drift, abs(C_1 + 1j * C_2), np.pi + np.angle(-C_1 - 1j * C_2)


def line_first(t, T, period):
    drift, level = np.polyfit(t, T, 1)
    angle = 2 * np.pi * t / period
    rows = np.array([np.cos(angle), np.sin(angle), 1 + 0 * t])
    C_1, C_2, _ = np.linalg.solve(rows @ rows.T, rows @ (T - level - drift * t))
    return drift, abs(C_1 + 1j * C_2), np.pi + np.angle(-C_1 - 1j * C_2)


def signed_lag(t, T, period):
    drift, amplitude, lag = by_normal_equations(t, T, period)
    return drift, amplitude, np.angle(np.exp(1j * lag))


RIGHT = {
    "L18-1": {"damping": 0.090833, "amplitude": 1.3272, "delay": 8.4104, "depth": 0.43486},
    "L18-2": {
        "amplitudes": [7.5, 3.00666],
        "lags": [3.78509, 4.64582],
        "alpha_fading": 0.43519,
        "alpha_lag": 0.49080,
    },
    "L18-3": {
        "q": sqrt(2) * k * B / d * cos(Omega * t + pi / 4),
        "lead": 45.656,
        "peak": 8.8345,
        "heat": 88.743,
    },
    "L18-4": {
        "u_alpha": 0.063246,
        "witnesses": 6,
        "u_depth": 0.04796,
        "u_grid": 0.0025,
        "effort": "sensors",
    },
    "L18-5": {"drifting_harmonic": by_normal_equations},
    "L18-6": {
        "alpha": Omega * f / (g * f**2 + g**3),
        "u": Omega / g - 2 * Omega * f**2 / (g * f**2 + g**3),
        "alpha_site": 0.47648,
        "u_site": 3.4370,
    },
}
WRONG = {
    "L18-1": [
        ({"damping": 0.228}, "2π over the period"),
        ({"damping": 0.0642}, "factor 2"),
        ({"delay": 2.20}, "radians"),
        ({"delay": 30300}, "seconds"),
        ({"depth": 0.189}, "natural logarithm"),
    ],
    "L18-2": [
        ({"amplitudes": [15, 6.01]}, "half of the swing"),
        ({"lags": [0.644, 1.504]}, "quadrant"),
        ({"lags": [-2.50, -1.64]}, "Add 2π"),
        ({"lags": [217, 266]}, "degrees"),
        ({"alpha_fading": 0.979}, "between the sensors"),
        ({"alpha_lag": 1.104}, "between the sensors"),
    ],
    "L18-3": [
        ({"q": k * B / d * cos(Omega * t)}, "differentiate both"),
        ({"peak": 6.25}, "√2"),
        ({"heat": 44.4}, "half a year"),
    ],
    "L18-4": [
        ({"u_alpha": 0.0354}, "scales it up"),
        ({"witnesses": 19}, "square the ratio"),
        ({"u_depth": 0.096}, "square root"),
        ({"u_grid": 0.002}, "safety factor"),
        ({"effort": "months"}, "every month"),
        ({"effort": "grid"}, "two errors"),
    ],
    "L18-5": [
        ({"drifting_harmonic": line_first}, "together"),
        ({"drifting_harmonic": signed_lag}, "between 0 and 2π"),
    ],
    "L18-6": [
        ({"alpha": Omega / (2 * f**2)}, "fading alone"),
        ({"alpha_site": 0.492}, "lag alone"),
        ({"u_site": 1.09e-7}, "metres a year"),
        ({"u_site": -3.44}, "sign"),
    ],
}


@pytest.mark.parametrize("name", RIGHT)
def test_key(name, holds):
    holds(name, RIGHT[name], WRONG[name])


def test_what_follows_from_lags_of_three_figures():
    assert check("L18-2", lags=[3.79, 4.65], alpha_lag=0.492).passed


@pytest.mark.parametrize("u_depth", [0.047, 0.048, 0.049])
def test_the_error_in_the_depth_by_a_derivative_or_by_either_difference(u_depth):
    assert check("L18-4", u_depth=u_depth).passed


def test_the_effort_in_french():
    assert check("L18-4", effort="capteurs").passed
    assert not check("L18-4", effort="mois").passed
