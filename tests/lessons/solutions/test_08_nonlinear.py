"""The claims of the solutions to sheet 08, beyond what `check` confirms on the page."""

import numpy as np
import pytest
import sympy as sp
from numpy.testing import assert_allclose
from scipy.integrate import quad

from heatlib import fdm


def test_the_working_for_the_fuel_plate(solution):
    def U(T):
        return quad(lambda s: 8 / (1 + 0.002 * s), 0, T)[0]

    assert U(300) == pytest.approx(1880, abs=0.5)
    assert U(solution.T_centre) == pytest.approx(5630, abs=0.5)
    assert 480 < solution.T_centre - solution.T_frozen < 500
    assert_allclose(fdm.steady(solution.fuel, 20).values, solution.T_true[::5], rtol=2e-3)


def test_the_two_profiles_leave_the_face_with_one_slope(solution):
    slope = np.gradient(solution.T_true, solution.x, edge_order=2)[0]
    assert slope == pytest.approx(solution.q / 5, rel=2e-3)


def test_picard_triples_the_error_and_newton_is_a_quarter_of_its_correction(solution):
    T, T_e, omega = solution.T, solution.T_e, solution.omega
    relaxed = T + omega * (T_e**4 / T**3 - T)
    assert relaxed.diff(T).subs(T, T_e) == 1 - 4 * omega
    assert sp.expand(solution.newton - relaxed.subs(omega, sp.Rational(1, 4))) == 0
    assert_allclose(solution.guesses(1, 3)[1:], [271.89, 403.0, 123.8], atol=0.05)
    assert solution.guesses(0.25, 2)[-1] == pytest.approx(300, abs=0.002)


def test_the_limit_converges_but_very_slowly(solution):
    r = sp.Symbol("r")
    once = ((1 + r) + (1 + r) ** -3) / 2 - 1
    assert once.series(r, 0, 4).removeO() == -r + 3 * r**2 - 5 * r**3
    assert once.subs(r, once).series(r, 0, 4).removeO() == r - 8 * r**3
    errors = abs(solution.guesses(0.5, 20_000) - 300)
    assert round(np.flatnonzero(errors > 1)[-1], -3) == 11_000
    assert abs(solution.guesses(0.51, 20_000)[-1] - 300) > 10


def test_the_lining_is_of_second_order_and_bulges(solution):
    errors = np.array([run[-1] - solution.T_face for run in solution.runs.values()])
    assert_allclose(errors[:-1] / errors[1:], 4, rtol=0.02)
    assert (solution.runs[5] > np.linspace(1300, solution.T_face, 6))[1:-1].all()
    assert_allclose(solution.runs[5], 600 * np.log(solution.U_line[::20] / 120), atol=1)


def test_the_ice_grows_as_the_square_root_of_the_time(solution):
    assert 2.2 / 1.9e6 * 40 / 0.01**2 == pytest.approx(0.46, abs=0.005)
    assert solution.ice[48] / solution.ice[12] == pytest.approx(2, rel=0.01)
    assert solution.estimate[-1] / solution.ice[48] == pytest.approx(1.01, abs=0.003)
