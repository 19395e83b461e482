from statistics import fmean, harmonic_mean

import numpy as np
import pytest
from sympy import exp, symbols

from heatlib.exercises import check

x, t = symbols("x t")


def by_cells(sign=1, shift=0.0, mean=None):
    """A cell at a time. The flux has this sign, and inner faces take k this many cells away,
    or else this mean of the two centres' values.
    """

    def rod(start, L, k, rho_c, S, q, T_right, dt, steps):
        T, dx = [float(value) for value in start], L / len(start)
        for n in range(steps):
            gains = [S((P + 0.5) * dx, n * dt) * dx for P in range(len(T))]
            gains[0] += sign * q(n * dt)
            gains[-1] += 2 * k(L) * (T_right(n * dt) - T[-1]) / dx
            for P in range(1, len(T)):
                centres = [k((P - 0.5) * dx), k((P + 0.5) * dx)]
                k_face = mean(centres) if mean else k((P + shift) * dx)
                crossing = k_face * (T[P - 1] - T[P]) / dx
                gains[P - 1] -= crossing
                gains[P] += crossing
            T = [value + dt * gain / (rho_c * dx) for value, gain in zip(T, gains)]
        return np.array(T)

    return {"rod": rod}


RIGHT = {
    "L17-1": {
        "S": -(11 + 7 * x + 3 * x**2) * exp(-t),
        "q": -2 * exp(-t),
        "T_inf": 29 * exp(-t) / 5,
        "caught": ["no", "yes", "no"],
    },
    "L17-2": {"order": 1.937, "T_limit": 84.484, "gci": 0.2076, "safe": "yes", "cells": 83.4},
    "L17-3": {"order": 1.511, "Q_limit": 399.27, "gci": 9.08},
    "L17-4": {"errors": [-0.12, 1.2, -0.02], "T_limit": 70.78, "steps": 500},
    "L17-5": by_cells(),
    "L17-6": {"Q_bottom": 44.127, "has_bar": "no", "gain": 176.5, "Q_film": 623.4},
}
WRONG = {
    "L17-1": [
        ({"S": -(10 + 5 * x + 3 * x**2) * exp(-t)}, "product rule"),
        ({"S": -(7 + 5 * x + x**2) * exp(-t)}, "ρc times"),
        ({"S": -(5 + 4 * x) * exp(-t)}, "stored is missing"),
        ({"S": (-1 + x - 3 * x**2) * exp(-t)}, "changes sign"),
        ({"q": -exp(-t)}, "k is 2"),
        ({"T_inf": 2.2 * exp(-t)}, "look at the sign"),
        ({"T_inf": 4 * exp(-t)}, "wall's own"),
        ({"T_inf": 4.6 * exp(-t)}, "k is 3"),
        ({"T_inf": 5.2 * exp(-t)}, "right end"),
        ({"caught": ["no", "yes", "yes"]}, "1 of the 3"),
    ],
    "L17-2": [
        ({"order": 3.83}, "ratio of the changes"),
        ({"T_limit": 84.816}, "falling"),
        ({"T_limit": 84.493}, "observed order"),
        ({"T_limit": 84.65}, "finest run"),
        ({"order": 2}, "order expected"),
        ({"gci": 0.166}, "factor is missing"),
        ({"gci": 0.498}, "smaller safety factor"),
        ({"gci": 0.196}, "lower of"),
        ({"safe": "no"}, "safe"),
        ({"cells": 166}, "first order"),
    ],
    "L17-3": [
        ({"order": -0.25}, "equal ratios"),
        ({"Q_limit": 400.4}, "observed order"),
        ({"Q_limit": 392.0}, "last ratio"),
        ({"Q_limit": 405.3}, "falling"),
        ({"Q_limit": 402.3}, "finest run"),
        ({"order": 2}, "order expected"),
        ({"gci": 3.03}, "factor is missing"),
        ({"gci": 3.78}, "Which safety factor"),
        ({"gci": 5.6}, "lower of"),
    ],
    "L17-4": [
        ({"errors": [-0.09, 0.6, -0.02]}, "only part"),
        ({"errors": [-0.03, 0.6, -0.02]}, "runs B and C"),
        ({"errors": [-0.12, 0.8, -0.02]}, "first order"),
        ({"T_limit": 72.90}, "subtract"),
        ({"steps": 158}, "first order"),
    ],
    "L17-5": [
        (by_cells(sign=-1, shift=-0.5), "Both bugs"),
        (by_cells(sign=-1), "positive q"),
        (by_cells(shift=-0.5), "only when k varies"),
        (by_cells(mean=fmean), "arithmetic mean"),
        (by_cells(mean=harmonic_mean), "harmonic mean"),
    ],
    "L17-6": [
        ({"Q_bottom": -44.127}, "sign"),
        ({"Q_bottom": 44.327}, "Q_bottom"),
        ({"Q_bottom": 44.177}, "Q_bottom"),
        ({"has_bar": "yes"}, "add up to"),
        ({"gain": 88.3}, "two ends"),
        ({"Q_film": 615.5}, "Q_film"),
    ],
}


@pytest.mark.parametrize("name", RIGHT)
def test_key(name, holds):
    holds(name, RIGHT[name], WRONG[name])


@pytest.mark.parametrize("order", [1.49, 1.5, 1.53])
def test_an_order_found_by_trials_leads_to_accepted_answers(order):
    correction = 5.6 / (2**order - 1)
    answers = {"Q_limit": round(402.3 - correction, 1), "gci": round(3 * correction, 1)}
    assert check("L17-3", order=order, **answers).complete


def test_the_chip_with_a_rounded_order():
    assert check("L17-2", order=1.94, T_limit=84.484, gci=0.21, cells=84).passed


def test_three_figures_will_do_for_the_bottom():
    assert check("L17-6", Q_bottom=44.1).passed


@pytest.mark.parametrize("mean", [fmean, harmonic_mean])
def test_a_mean_of_the_conductivities_is_of_second_order_as_the_feedback_says(mean):
    rod, errors = by_cells(mean=mean)["rod"], []
    for N in (8, 16):
        centres = (np.arange(N) + 0.5) / N
        data = (lambda x: 1 + x**2, 1, lambda x, t: -((1 + x) ** 2) * np.exp(x))
        T = rod(np.exp(centres), 1, *data, lambda t: -1, lambda t: np.e, 0.1 / N**2, N**2)
        errors.append(abs(T - np.exp(centres)).max())
    assert np.log2(errors[0] / errors[1]) == pytest.approx(2, abs=0.1)


def test_the_finest_run_will_do_for_the_film():
    assert check("L17-6", Q_film=622.56).passed
