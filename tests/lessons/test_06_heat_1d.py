"""The claims of lesson 06, in the order of the page."""

import numpy as np
import pytest
import sympy as sp
from numpy.testing import assert_allclose

from heatlib import Dirichlet, Problem, RingingWarning, StabilityWarning, fdm, solvers


def test_the_labs_work(lesson):
    assert lesson.lab_faults() == []


def tridiagonal(beside, diagonal):
    return sp.Matrix(4, 4, lambda i, j: {0: diagonal, 1: beside}.get(abs(i - j), 0))


def test_the_typeset_matrices_are_sympys_and_the_librarys(lesson):
    lam, theta, D2, w = lesson.lam, lesson.theta, lesson.D2, lesson.w
    assert w == sp.Matrix([lesson.T_a, 0, 0, lesson.T_b])
    explicit, implicit = tridiagonal(lam, 1 - 2 * lam), tridiagonal(-lam, 1 + 2 * lam)
    assert lesson.system.step("explicit").old == sp.eye(4) + lam * D2 == explicit
    assert lesson.system.step("implicit").new == sp.eye(4) - lam * D2 == implicit
    general = lesson.system.step(theta)
    assert general.new == sp.eye(4) - theta * lam * D2
    assert general.new == tridiagonal(-theta * lam, 1 + 2 * theta * lam)
    assert (general.old - sp.eye(4) - (1 - theta) * lam * D2).expand().is_zero_matrix
    assert general.b == lam * w


def test_the_courses_example(lesson):
    T = lesson.T_example
    assert_allclose(T[1, 1], 0.875)
    assert abs(T[15] - lesson.example_exact).max() < 0.01
    assert [np.count_nonzero(T[n, 1:6] < 1) for n in range(4)] == [0, 1, 2, 3]
    run = fdm.transient(lesson.example, 10, t_end=0.075, dt=0.005, scheme="explicit", save="all")
    assert_allclose(run.history, T, atol=1e-12)
    assert_allclose(lesson.by_slices, T[3, 1:-1])


def test_ends_and_sources_that_vary_are_weighted_like_the_levels(lesson):
    rod = Problem(
        size=5,
        conductivity=2,
        capacity=2,
        source=lambda t: 4 + 6 * t,
        left=Dirichlet(lambda t: 8 * t),
        right=Dirichlet(0),
        initial=0,
    )
    theta = 0.75
    b = np.full(4, (theta * 10 + (1 - theta) * 4) / 2)
    b[0] += theta * 8
    T = lesson.thomas([-theta] * 3, [1 + 2 * theta] * 4, [-theta] * 3, b)
    assert_allclose(fdm.transient(rod, 5, t_end=1, steps=1, scheme=theta).values[1:-1], T)


def test_the_thomas_table():
    rows = tridiagonal(-1, 3).row_join(sp.Matrix([55, 0, 0, 0]))
    factors = []
    for i in range(1, 4):
        factors.append(rows[i, i - 1] / rows[i - 1, i - 1])
        rows[i, :] -= factors[-1] * rows[i - 1, :]
    assert factors == sp.S("[-1/3, -3/8, -8/21]")
    assert list(rows[:, :4].diagonal()) == sp.S("[3, 8/3, 21/8, 55/21]")
    assert list(rows[:, 4]) == sp.S("[55, 55/3, 55/8, 55/21]")


def test_thomas_agrees_with_the_inverse_and_the_library(lesson):
    bands = [-1, -1, -1], [3, 3, 3, 3], [-1, -1, -1]
    assert_allclose(lesson.thomas(*bands, [55, 0, 0, 0]), [21, 8, 3, 1])
    assert list(55 * lesson.inverse[:, 0]) == [21, 8, 3, 1]
    assert min(lesson.inverse) > 0
    assert_allclose(lesson.thomas(*bands, [1, 2, 3, 4]), solvers.thomas(*bands, [1, 2, 3, 4]))
    lopsided = np.array([[5, 3, 0], [1, 6, 4], [0, 2, 7]])
    assert_allclose(lopsided @ lesson.thomas([1, 2], [5, 6, 7], [3, 4], [1, 2, 3]), [1, 2, 3])


def test_the_sensor_reads_39_degrees(lesson):
    assert_allclose(lesson.run.history, lesson.T_wall)
    assert round(lesson.run.at(0.05)) == 39
    assert abs(lesson.run.at(0.05) - lesson.wall_exact.at(0.05, t=3600)) < 0.1
    assert round(3600 * lesson.lam_second / 0.5) == 202


def test_the_sine_rod_is_accurate_on_the_limit(lesson):
    times = [0.005, 0.025, 0.075]
    run = fdm.transient(lesson.sine, 100, t_end=0.075, dt=5e-5, scheme="explicit", save=times)
    for n, t in zip([100, 500, 1500], times):
        assert abs(lesson.T_sine[n, 50] - np.exp(-(np.pi**2) * t)) < 1e-4
        assert_allclose(run.at(0.5, t=t), lesson.T_sine[n, 50])


def test_round_off_takes_off_when_predicted(lesson):
    for N, dt in lesson.longer_steps[1:] + lesson.finer_grids[1:]:
        predicted = 16 / np.log10(4 * dt * N**2 - 1)
        assert abs(np.argmax(lesson.error_by_step(N, dt) > 1) - predicted) < 3
    assert round(16 / np.log10(3)) == 34
    assert lesson.error_by_step(100, 1e-4)[10] < 1e-5
    with pytest.warns(StabilityWarning):
        fdm.transient(lesson.sine, 100, t_end=0.001, dt=1e-4, scheme="explicit")


def test_stable_is_not_accurate(lesson):
    assert round(lesson.in_time["implicit"].order, 1) == 1
    assert round(lesson.in_time["crank-nicolson"].order, 1) == 2
    after, target = lesson.middle_after, lesson.middle_exact
    assert round(after(1, "implicit") / target, 2) == 1.35
    assert abs(after(2, "crank-nicolson") - target) < abs(after(16, "implicit") - target)


def test_crank_nicolson_rings(lesson):
    assert round(lesson.T_ringing.max()) == round(lesson.T_ringing[1, 1]) == 77
    assert lesson.T_ringing[2, 1] < lesson.wall_exact.at(0.005, t=1200) - 10
    assert lesson.T_damped.max() <= 60
    with pytest.warns(RingingWarning):
        run = fdm.transient(lesson.wall, 40, t_end=3600, steps=6, scheme="crank-nicolson")
    assert_allclose(run.history, lesson.T_ringing[:7])


def test_the_factors_of_the_shortest_wave(lesson):
    lam, zigzag = lesson.lam, lesson.xi.subs(lesson.phase, sp.pi)
    for theta, typeset, value in [
        (sp.S.Half, (1 - 2 * lam) / (1 + 2 * lam), "-0.94"),
        (1, 1 / (1 + 4 * lam), "0.015"),
    ]:
        assert sp.simplify(zigzag.subs(lesson.theta, theta) - typeset) == 0
        assert f"{float(typeset.subs(lam, lesson.lam_long)):.2g}" == value


@pytest.mark.parametrize(("lam", "theta"), [(0.5, 0), (1, 0.5), (2, 0.75), (1000, 1)])
def test_the_maximum_principle(lesson, lam, theta):
    for spike in np.eye(9):
        T = lesson.theta_rod(spike, lam, 3, theta)
        assert 0 <= T.min() <= T.max() <= 1


def test_the_cure(lesson):
    misses = [abs(T - lesson.hour_exact).max() for T in lesson.at_one_hour.values()]
    assert [round(miss) for miss in misses[:3]] == [8, 1, 0]
    assert misses[2] < misses[3]


def test_lab_answers(lesson):
    def miss(theta, steps, N=40):
        lam = lesson.alpha_concrete * 3600 / steps / (0.2 / N) ** 2
        last = lesson.theta_rod([60] + [20] * N, lam, steps, theta)[-1]
        return abs(last - lesson.wall_exact.at(np.linspace(0, 0.2, N + 1), t=3600)).max()

    assert miss(0.5, 6, N=80) > miss(0.5, 6)
    assert round(miss(1, 6, N=80), 1) == round(miss(1, 6), 1) == 0.9
    assert miss(0.5, 18) < 0.1 < miss(0.5, 17)
    assert miss(1, 57) < 0.1 < miss(1, 56)
    assert miss(0, 202) < 0.1
    assert miss(0, 190) > 1000


def test_the_implicit_row_of_the_conservative_form(lesson):
    lam = lesson.k_lined((np.arange(20) + 0.5) * 0.01) * 600 / (2e6 * 0.01**2)
    b = np.full(19, 20.0)
    b[0] += lam[0] * lesson.T_water(600)
    b[-1] += lam[-1] * 20
    T = lesson.thomas(-lam[1:-1], 1 + lam[:-1] + lam[1:], -lam[1:-1], b)
    run = fdm.transient(lesson.lined, 20, t_end=600, steps=1, scheme="implicit")
    assert_allclose(run.values[1:-1], T)


def test_the_error_bar(lesson):
    assert_allclose(lesson.changes[:-1] / lesson.changes[1:], 4, rtol=0.1)
    assert round(lesson.readings[-1], 2) == 27.30
    assert round(abs(lesson.still_to_come), 3) == 0.003
    finer = fdm.transient(lesson.lined, 320, t_end=3600, steps=640).at(0.05)
    assert_allclose(finer - lesson.readings[-1], 3 / 4 * lesson.still_to_come, rtol=0.05)


def test_the_random_rod(lesson):
    run = fdm.transient(lesson.rough, 20, t_end=100, dt=0.5, scheme="explicit", save="all")
    assert_allclose(run.history, lesson.T_on_limit, atol=1e-10)
    assert_allclose(lesson.theta_rod(lesson.noise, 0.5, 200, theta=0), lesson.T_on_limit)
    assert np.diff(lesson.T_on_limit[-1], 2).max() > 0.1  # jagged
    assert np.diff(lesson.T_halved[-1], 2).max() < 0  # one smooth arch


def test_the_eigenvalues_are_von_neumanns_factors(lesson):
    cosines = np.cos(np.arange(19, 0, -1) * np.pi / 20)
    assert_allclose(lesson.factors, cosines, atol=1e-12)
    halved = fdm.assemble(lesson.rough, 20).step("explicit", lam=0.25).old.toarray()
    assert_allclose(np.linalg.eigvalsh(halved), 1 - 2 * 0.25 * (1 - cosines))


def test_the_tuned_parameters(lesson):
    lam, theta, phase, slip = lesson.lam, lesson.theta, lesson.phase, lesson.slip
    assert slip.coeff(phase, 0) == slip.coeff(phase, 2) == 0
    typeset = lam * (sp.Rational(1, 12) + lam * (theta - sp.S.Half))
    assert sp.expand(slip.coeff(phase, 4) - typeset) == 0
    assert sp.expand(lesson.theta_best) == sp.S.Half - 1 / (12 * lam)
    assert sp.solve(lesson.theta_best, lam) == [sp.Rational(1, 6)]
    assert sp.solve(lesson.next_term, lam) == [1 / sp.sqrt(20)]


def test_the_observed_orders(lesson):
    assert [round(study.order, 1) for study in lesson.studies.values()] == [2, 2, 4, 6]
    assert round(lesson.with_jumps.order, 1) == 2


def test_quick_questions(lesson):
    assert_allclose(lesson.theta_rod([0, 12, 12, 0], 1, 1, theta=1)[1], [0, 6, 6, 0])
    assert_allclose(lesson.theta_rod([0, 12, 12, 0], 1, 1, theta=0.5)[1], [0, 4, 4, 0])
    limit = 51 + 0.2 / 3
    assert round(limit, 2) == 51.07
    assert_allclose(limit - np.array([50, 50.8]), [16 * (limit - 51), 4 * (limit - 51)])
