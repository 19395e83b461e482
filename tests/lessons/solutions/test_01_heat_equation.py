"""The claims of the solutions to sheet 01, beyond what `check` confirms on the page."""

import numpy as np
import sympy as sp
from numpy.testing import assert_allclose


def test_the_cork_has_the_lowest_diffusivity_and_the_shortest_wait(solution):
    alpha = np.array([45 / (7800 * 480), 1 / (2500 * 800), 0.04 / (120 * 1900)])
    waits = np.array([0.12, 0.02, 0.01]) ** 2 / alpha
    assert_allclose(waits, [1200, 800, 570], rtol=0.002)
    assert waits.argmin() == alpha.argmin() == 2
    assert min(solution.deficits, key=lambda name: solution.deficits[name][-1]) == "cork"


def test_the_glass_soon_fades_with_its_time_constant(solution):
    late = solution.times > 300
    fading = np.exp(-solution.times[late] / (4 / np.pi**2 * 800))
    assert_allclose(solution.deficits["glass"][late] / fading, 4 / np.pi, rtol=1e-3)


def test_the_wire_obeys_the_heat_equation_and_its_conditions(solution):
    T, r, R, S, k = solution.T, solution.r, solution.R, solution.S, solution.k
    assert sp.simplify(k / r * (r * T.diff(r)).diff(r) + S) == 0
    assert sp.simplify(-k * T.diff(r)) == S * r / 2
    assert T.subs(r, R) == solution.T_s
    flux = (-k * T.diff(r)).subs({r: 2e-3, S: 6e7})
    assert_allclose([float(flux), 1200 * (solution.T_surface - 25)], 60_000)
    assert_allclose(solution.profile(0), solution.T_centre)
    assert (solution.T_centre - solution.T_surface, solution.T_surface - 25) == (4, 50)


def test_the_right_film_carries_the_flux_and_the_wool_takes_most_of_the_fall(solution):
    assert_allclose(25 * solution.surfaces[-1], solution.q)
    falls = -np.diff(solution.surfaces)
    assert round(100 * falls[1] / 20) == 85
    assert falls[1] / 0.1 > falls[0] / 0.2


def test_the_temperature_climbs_towards_a_warmer_right_air(solution):
    q, T = solution.wall([0.2, 0.1], [0.7, 0.04], (8, 25), (0, 20))
    assert q < 0 and (np.diff(T) > 0).all()
