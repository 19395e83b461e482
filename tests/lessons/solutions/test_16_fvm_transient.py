"""The claims of the solutions to sheet 16, beyond what `check` confirms on the page."""

import numpy as np
import sympy as sp
from numpy.testing import assert_allclose
from scipy.special import erfc

from heatlib.exercises import as_matrices, solve_equations

START = np.full(3, 200.0)


def Q(T):
    """The net heat flows into the three cells, in kW."""
    return np.diff([0, *(2 * np.diff(T)), 4 * (20 - T[2])])


def test_the_table_of_the_explicit_steps(solution):
    first = START + Q(START) / 4
    assert_allclose([Q(START), first, Q(first)], [[0, 0, -720], [200, 200, 20], [0, -360, 360]])
    assert_allclose(first + Q(first) / 4, solution.T_explicit)
    assert_allclose(solution.results["explicit"], first)
    assert 4 * solution.T_explicit[2] == 2 * first[1] + (4 - 6) * first[2] + 80
    assert_allclose(20 * 10 / (4e6 * 0.01**2), 1 / 2)


def test_the_implicit_step(solution):
    A, b = as_matrices(solution.equations)
    assert (-A).tolist() == [[-6, 2, 0], [2, -8, 2], [0, 2, -10]]
    assert list(-b) == [-800, -800, -880]
    T = solve_equations(solution.equations)
    assert_allclose(4 * (T - START), Q(T))
    assert_allclose(solution.temperatures, T, rtol=0, atol=0.005)
    assert_allclose([400 + 400 / 3 + 440 / 5, 4 - 1 / 3 - 1 / 5], [621.33, 3.4667], rtol=1e-5)


def test_both_ways_give_the_same_loss(solution):
    T = solve_equations(solution.equations)
    assert_allclose(START - T, [6.92, 20.77, 76.15], rtol=0, atol=0.005)
    assert_allclose(40 * (START - T).sum(), 4 * (T[2] - 20) * 10)
    assert round(40 * (START - T).sum()) == 4154


def test_the_crank_nicolson_step(solution):
    T = np.linalg.solve([[5, -1, 0], [-1, 6, -1], [0, -1, 7]], [800, 800, 480])
    assert_allclose(8 * (T - START), Q(T) + Q(START))
    assert_allclose(solution.T_cn, T, rtol=0, atol=0.05)
    found = [800 + 800 / 5 + 480 / 7, 6 - 1 / 5 - 1 / 7, T[1]]
    assert_allclose(found, [1028.57, 5.6571, 181.82], rtol=2e-5)


def test_in_cell_3_crank_nicolson_is_between_the_others_and_nearest(solution):
    """By the method of images, the exact drop there is that of a half-space."""
    exact = 200 - 180 * erfc(0.005 / (2 * np.sqrt(20 / 4e6 * 10)))
    explicit, implicit, trapezium = (values[2] for values in solution.results.values())
    assert explicit < trapezium < implicit
    assert 5 * abs(trapezium - exact) < min(exact - explicit, implicit - exact)


def test_the_limits_follow_from_the_conductances(solution):
    Bi, theta, h, k, dx = solution.Bi_cell, solution.theta, solution.h, solution.k, solution.dx
    g = 2 * Bi / (2 + Bi)
    assert sp.simplify(dx / (dx / (2 * k) + 1 / h) - (g * k).subs(Bi, h * dx / k)) == 0
    for wetted, limit in enumerate(solution.lam_max):
        assert sp.simplify(limit * (1 - theta) * (4 - wetted + wetted * g)) == 1


def test_which_cell_is_the_strictest(solution):
    explicit = sp.Tuple(*solution.lam_max).subs(solution.theta, 0)
    air, switch, water = (explicit.subs(solution.Bi_cell, Bi) for Bi in (0.01, 2, 5))
    assert sp.Rational(1, 4) == air[0] < air[1] < air[2]
    assert len(set(switch)) == 1
    assert water[0] > water[1] > water[2] == sp.Rational(7, 34)
    assert sp.limit(explicit[2], solution.Bi_cell, sp.oo) == sp.Rational(1, 6)
    steps = 4e6 * 0.005**2 / 30 * np.array([1, 1 / 4, 7 / 34])
    assert_allclose(steps, [3.333, *solution.dt_max], rtol=0, atol=5e-4)
    assert 0.8 < steps[2] / steps[1] < 0.85


def test_the_wall_stays_in_still_air_and_follows_a_ramp(solution):
    assert_allclose(solution.T_still, 20)
    assert list(solution.lags) == [0, 0.5, 1]
    for lag in solution.lags.values():
        assert_allclose(lag, solution.lag, rtol=0, atol=1e-9)


def test_air_at_the_wrong_moment_would_fail_that_test(solution):
    wall = solution.edges, solution.k_wall, solution.rho_c_wall, 8
    T = solution.layered_wall(
        *wall, lambda t: solution.warming(t - 240), 20 - solution.lag, 240, 360, 1
    )
    assert (21 - T - solution.lag > 1e-3).all()


def test_the_lags_settle_in_about_a_week(solution):
    shares = dict(zip(solution.days, np.array(solution.behind) / solution.lag))
    assert (np.diff(solution.behind, axis=0) > 0).all()
    assert shares[3].max() < 0.9 and shares[7].min() > 0.97 and shares[10].min() > 0.99


def largest_factor(nu, lam, upwind, implicit):
    """The largest |ξ| of a step, on a loop of 120 cells: an FFT gives its eigenvalues."""
    same = np.eye(120)
    west, east = np.roll(same, -1, axis=1), np.roll(same, 1, axis=1)
    flow = nu * (same - west if upwind else (east - west) / 2)
    conduction = lam * (west - 2 * same + east)
    step = np.linalg.solve(same - conduction, same - flow) if implicit else same - flow + conduction
    return abs(np.fft.fft(step[0])).max()


def test_the_steps_of_the_working_on_regions(solution):
    nu, lam, phase = solution.nu, solution.lam, solution.phase
    s, total = sp.sin(phase / 2) ** 2, nu + 2 * lam
    for factor, typeset in [
        (solution.xi, 1 - 4 * s * (total - total**2 * s - nu**2 * (1 - s))),
        (solution.xi_central * (1 + 4 * lam * s), 1 + 4 * nu**2 * s * (1 - s)),
        (solution.xi_upwind * (1 + 4 * lam * s), 1 + 4 * s * (nu**2 - nu)),
    ]:
        assert sp.expand((factor * sp.conjugate(factor) - typeset).rewrite(sp.exp)) == 0


def test_the_three_regions_against_the_matrices():
    for nu in (0.13, 0.52, 0.91, 1.4, 3.1):
        for lam in (0.03, 0.21, 0.47, 0.6, 4):
            assert (largest_factor(nu, lam, True, False) < 1 + 1e-12) == (nu + 2 * lam <= 1)
            assert (largest_factor(nu, lam, False, True) < 1 + 1e-12) == (nu**2 <= 2 * lam)
            assert (largest_factor(nu, lam, True, True) < 1 + 1e-12) == (nu**2 <= nu + 2 * lam)


def test_neither_explicit_region_contains_the_other():
    for nu, lam, upwind_wins in [(0.8, 0.05, True), (0.8, 0.4, False)]:
        assert largest_factor(nu, lam, upwind_wins, False) < 1 + 1e-12
        assert largest_factor(nu, lam, not upwind_wins, False) > 1.01


def test_the_longest_steps_in_the_sodium(solution):
    cases = [(0.005, True, False), (0.0025, True, False), (0.001, False, True), (0.001, True, True)]
    for step, (dx, *scheme) in zip(solution.longest + solution.dt_longest, cases, strict=True):
        point = np.array([0.03 * step / dx, 6e-5 * step / dx**2])
        below, above = (largest_factor(*share * point, *scheme) for share in (0.99, 1.05))
        assert below < 1 + 1e-12 < above
    assert_allclose(0.03 * np.array(solution.dt_longest) / 0.001, [4, 5], rtol=1e-3)
    assert round(solution.dt_longest[0] / (0.001**2 / (2 * 6e-5))) == 16
