"""The claims of the solutions to sheet 18, beyond what `check` confirms on the page."""

import numpy as np
import pytest
import sympy as sp
from numpy.testing import assert_allclose

YEAR = 365.25 * 86400


def test_the_waves_pass_through_the_four_readings(solution):
    for values, B, lag in zip(solution.tables.values(), solution.amplitudes, solution.lags):
        assert_allclose(20 + B * np.cos(np.arange(4) * np.pi / 2 - lag), values, atol=0.005)
    assert solution.alpha_lag / solution.alpha_fading == pytest.approx(1.13, abs=0.005)


def test_the_heat_that_enters_is_the_heat_that_the_ground_gains(solution):
    x = np.linspace(0, 30, 3001)
    d = np.sqrt(0.5e-6 * YEAR / np.pi)
    stored = [
        np.trapezoid(28 * np.exp(-x / d) * np.cos(a - x / d), x) for a in np.arange(0, 7, 0.01)
    ]
    assert d == pytest.approx(2.241, abs=5e-4)
    assert np.ptp(stored) == pytest.approx(solution.heat, abs=0.05)


def test_a_drift_misleads_the_plain_harmonic_at_the_lower_sensor(solution):
    assert_allclose(solution.found["drifting_harmonic"], 0.5)
    fading, lag = solution.found["plain_harmonic"]
    assert fading > 0.5 and lag / fading == pytest.approx(1.15, abs=0.005)
    _, false_wave, _ = solution.plain_harmonic(solution.clock, solution.clock / 24, 24)
    assert false_wave == pytest.approx(0.3, abs=0.03)
    assert false_wave / solution.B_lower == pytest.approx(1 / 3, abs=0.02)


def test_the_wave_in_seeping_water_solves_its_equation(solution):
    x, t, f, g = sp.Symbol("x"), solution.t, solution.f, solution.g
    T = sp.exp(-f * x) * sp.cos(solution.Omega * t - g * x)
    assert sp.cancel(T.diff(t) + solution.u * T.diff(x) - solution.alpha * T.diff(x, 2)) == 0


def test_the_figure_of_seepage_agrees_with_the_formulas(solution):
    both = sp.lambdify((solution.f, solution.g, solution.Omega), (solution.alpha, solution.u))
    alpha, u = both(solution.mu.real, solution.mu.imag, 2 * np.pi / YEAR)
    assert_allclose(alpha, 0.5e-6)
    assert_allclose(u * YEAR, solution.speeds)
    assert_allclose(1e6 * np.pi / YEAR / np.array([0.35, 0.45]) ** 2, [0.81, 0.49], atol=0.005)
    _, kansas = both(0.437, np.array([0.426, 0.434]), 2 * np.pi)
    assert_allclose(kansas, [-0.4, -0.1], atol=0.05)
