"""The claims of lesson 07, in the order of the page."""

import numpy as np
import pytest
import sympy as sp
from numpy.testing import assert_allclose
from scipy.constants import Stefan_Boltzmann

from heatlib import (
    Convection,
    Dirichlet,
    Flux,
    Gradient,
    Insulated,
    Problem,
    Radiation,
    StabilityWarning,
    convergence_study,
    fdm,
    fvm,
)

FACTORS = {"first-order": sp.S.One, "second-order": sp.Rational(2, 3), "centred": sp.S(2)}
each_closure = pytest.mark.parametrize("closure", FACTORS)


def test_the_labs_work(lesson):
    assert lesson.lab_faults() == []


def leading(lesson, expression):
    return sp.expand(expression).as_leading_term(lesson.dx)


def slope_error(lesson, closure):
    return leading(lesson, lesson.slopes[closure].subs(lesson.taylor) - lesson.T_x)


def test_the_errors_of_the_slopes(lesson):
    dx, T_xx, T_xxx = lesson.dx, lesson.T_xx, lesson.T_xxx
    typeset = [dx * T_xx / 2, -(dx**2) * T_xxx / 3, dx**2 * T_xxx / 6]
    assert [slope_error(lesson, closure) for closure in FACTORS] == typeset


@each_closure
def test_the_typeset_end_rows(lesson, closure):
    T, dx, g_0, g_L = lesson.T, lesson.dx, lesson.g_0, lesson.g_L
    f, i = FACTORS[closure], lesson.first_node[closure]
    left, right = {
        "first-order": (T[1] - g_0 * dx, T[4] + g_L * dx),
        "second-order": (
            (4 * T[1] - T[2] - 2 * g_0 * dx) / 3,
            (4 * T[4] - T[3] + 2 * g_L * dx) / 3,
        ),
        "centred": (T[1] - 2 * g_0 * dx, T[4] + 2 * g_L * dx),
    }[closure]
    assert sp.expand(lesson.slopes[closure].subs(T[i - 1], left)) == g_0
    assert sp.expand(lesson.first_rows[closure] - f * (T[i + 1] - T[i] - g_0 * dx)) == 0
    j = 5 - i
    assert sp.expand(T[j - 1] - 2 * T[j] + right - f * (T[j - 1] - T[j] + g_L * dx)) == 0


@each_closure
def test_our_matrices_are_the_librarys(lesson, closure):
    D2, w = lesson.second_differences(5, closure)
    lam, identity = lesson.lam, sp.eye(D2.rows)
    system = fdm.assemble(lesson.sloped, divisions=5, closure=closure)
    forward, backward = system.step("explicit"), system.step("implicit")
    assert forward.old == identity + lam * D2
    assert backward.new == identity - lam * D2
    assert forward.b == backward.b == lam * w


@each_closure
def test_the_typeset_steps_for_four_unknowns(lesson, closure):
    D2, w = lesson.second_differences(3 if closure == "centred" else 5, closure)
    f, dx = FACTORS[closure], lesson.dx
    assert D2.tolist() == [[-f, f, 0, 0], [1, -2, 1, 0], [0, 1, -2, 1], [0, 0, f, -f]]
    assert list(w) == [-f * lesson.g_0 * dx, 0, 0, f * lesson.g_L * dx]
    assert (D2 * sp.ones(4, 1)).is_zero_matrix  # so D2 is singular, and a step's rows add up to 1


@each_closure
def test_a_given_slope_leaves_the_explicit_limit_alone(lesson, closure):
    D2, _ = lesson.second_differences(5, closure)
    step = np.array(sp.eye(D2.rows) + D2 / 2, dtype=float)
    assert step.min() >= 0
    assert_allclose(abs(np.linalg.eigvals(step)).max(), 1)


def test_cholesky_needs_the_end_rows_halved(lesson):
    implicit = sp.eye(6) - lesson.lam * lesson.second_differences(5, "centred")[0]
    assert not implicit.is_symmetric()
    assert (sp.diag(sp.S.Half, 1, 1, 1, 1, sp.S.Half) * implicit).is_symmetric()


def test_one_end_held(lesson):
    lam, dx, g_L, T_a = lesson.lam, lesson.dx, lesson.g_L, sp.Symbol("T_a")
    rod = Problem(size=3 * dx, left=Dirichlet(T_a), right=Gradient(g_L))
    step, d = fdm.assemble(rod, 3).step("implicit"), 1 + 2 * lam
    assert step.new.tolist() == [[d, -lam, 0], [-lam, d, -lam], [0, -2 * lam, d]]
    assert list(step.b) == [lam * T_a, 0, 2 * lam * g_L * dx]


@each_closure
def test_our_runs_are_the_librarys(lesson, closure):
    assert_allclose(lesson.runs[closure].values, lesson.ours[closure])
    mirrored = lesson.explicit_rod(
        lesson.T_start, lesson.lam_plate, 240, closure, lesson.dx_plate, 0, -lesson.g_heater
    )
    assert_allclose(mirrored[::-1], lesson.ours[closure])


def test_three_answers(lesson):
    truth = lesson.plate_exact.at(0, t=120)
    assert round(truth) == 102
    assert [round(abs(run.at(0) - truth)) for run in lesson.runs.values()] == [9, 1, 0]


def test_the_orders_and_sizes_of_the_errors(lesson):
    first, second, centred = lesson.studies.values()
    assert [round(study.order, 1) for study in (first, second, centred)] == [1, 2, 2]
    assert first.errors[-1] > 5 * centred.errors[0]
    assert round(second.errors[-1] / centred.errors[-1]) == 5
    truth = lesson.plate_exact.at(lesson.positions, t=120)
    longer_steps = fdm.transient(
        lesson.plate, 10, t_end=120, steps=100, scheme="explicit", closure="first-order"
    )
    for T in (lesson.ours["first-order"], longer_steps.values):
        assert (T - truth).min() > 3


@pytest.mark.parametrize(("closure", "thickness"), list(zip(FACTORS, [4, 5, 5])))
def test_each_closure_keeps_the_accounts_of_its_own_plate(lesson, closure, thickness):
    D2, w = lesson.second_differences(5, closure)
    (only,) = D2.T.nullspace()
    s, entering = lesson.weights[closure], lesson.dx * (lesson.g_L - lesson.g_0)
    assert s == only / only[1]
    assert sum(s) == thickness
    assert sp.expand(s.dot(w)) == sp.expand(lesson.totals[closure]) == sp.expand(entering)


def test_the_audit(lesson):
    for run in lesson.runs.values():
        rise = np.trapezoid(run.values - run.history[0], run.coords[0])
        assert_allclose(run.balance().stored, lesson.rho_c_steel * rise)
    assert_allclose(lesson.runs["centred"].balance().stored, 6e6, rtol=1e-12)


def test_the_extra_heat_is_in_the_lost_half_intervals(lesson):
    run = lesson.runs["first-order"]
    rise = run.values - run.history[0]
    in_halves = lesson.rho_c_steel * lesson.dx_plate / 2 * (rise[1] + rise[-2])
    assert_allclose(run.balance().stored - 6e6, in_halves)
    assert round(in_halves / 1e6, 2) == 0.83


def test_the_ghost_is_half_a_slice(lesson):
    T, lam, q, k = lesson.T, lesson.lam, lesson.q, lesson.k
    assert sp.expand(lesson.gain - lam * lesson.first_rows["centred"].subs(lesson.g_0, -q / k)) == 0
    assert sp.expand(lesson.gain - 2 * lam * (T[1] - T[0] + q * lesson.dx / k)) == 0


def test_the_false_heat_of_an_end_row_is_the_error_of_its_slope(lesson):
    dx, T_xx, T_xxx = lesson.dx, lesson.T_xx, lesson.T_xxx
    for closure, error in zip(FACTORS, [T_xx / 2, -2 * dx * T_xxx / 9, dx * T_xxx / 3]):
        assert leading(lesson, lesson.row_errors[closure]) == error
        assert error * dx / FACTORS[closure] == slope_error(lesson, closure)


@pytest.mark.parametrize(("closure", "order"), list(zip(FACTORS, [1, 2, 2])))
def test_a_solution_is_one_order_better_than_its_end_row(lesson, closure, order):
    assert_allclose(lesson.both_orders(closure), [order - 1, order], atol=0.05)


def test_a_constant_flux_leaves_no_third_derivative_at_the_wall(lesson):
    T = lesson.plate_exact.at(np.arange(4) * 1e-4, t=120)
    inside = lesson.plate_exact.at(0.02 + np.arange(4) * 1e-4, t=120)
    assert abs(np.diff(T, 3)[0]) < 0.02 * abs(np.diff(inside, 3)[0])


def test_a_held_wall_forgives_a_row_of_order_zero():
    slab = Problem(size=1, source=2, left=Dirichlet(0), right=Dirichlet(0))

    def error(N):
        run = fvm.steady(slab, N)
        return run.values - run.coords[0] * (1 - run.coords[0])

    for N in (10, 20):
        x = np.array([0.5, 1.5]) / N
        T = x * (1 - x)
        assert_allclose((T[1] - 3 * T[0]) * N**2, -2 + 0.5)  # in place of T_xx = −2
    assert_allclose(convergence_study(error, [10, 20]).order, 2)


def test_lab_only_the_first_order_mean_drifts(lesson):
    def excess(*setting):
        return lesson.drift(*setting)[2]

    cases = [(6, 2), (6, 20), (12, 20)]
    first = [excess("first-order", *case)[-1] for case in cases]
    second = [excess("second-order", *case)[-1] for case in cases]
    assert first[1] > 5 * first[0]
    assert abs(second[1] / second[0] - 1) < 0.1
    assert 2 < first[1] / first[2] < 2.5
    assert round(second[1] / second[2]) == 4
    assert abs(excess("centred", 4, 20)).max() < 1e-9

    rise = lesson.q_heater * 1200 / (lesson.rho_c_steel * lesson.L)
    coarse = excess("first-order", 4, 20)
    assert round(rise) == 316
    assert round(coarse[-1], -2) == 100
    assert_allclose(coarse[-1] - coarse[5], rise / 2 * (4 / 3 - 1), rtol=1e-4)
    assert 2 < coarse[-1] / excess("first-order", 8, 20)[-1] < 2.5


def test_lab_a_straight_profile_is_exact(lesson):
    _, run, excess = lesson.drift("first-order", 4, 20, drawn_off=1)
    assert abs(excess).max() < 1e-9
    assert_allclose(run.values, 20 + lesson.g_heater * (run.coords[0] - lesson.L / 2), atol=1e-4)


def test_the_convective_rows(lesson):
    T, lam, Bi, T_inf = lesson.T, lesson.lam, lesson.Bi, lesson.T_inf
    typeset = (1 - 2 * lam * (1 + Bi)) * T[0] + 2 * lam * T[1] + 2 * lam * Bi * T_inf
    assert sp.expand(lesson.wall_row - typeset) == 0
    rod = Problem(size=3, left=Insulated(), right=Convection(Bi, T_inf))
    step = fdm.assemble(rod, 3).step("implicit")
    assert list(step.new[-1, :].expand()) == [0, 0, -2 * lam, sp.expand(1 + 2 * lam * (1 + Bi))]
    assert step.b[-1] == 2 * lam * Bi * T_inf


def test_the_convective_end_is_of_second_order(lesson):
    assert_allclose(lesson.one_step.at(0), 68)
    assert round(lesson.cooling.order, 1) == 2


def radiated(T):
    return 0.8 * Stefan_Boltzmann * ((T + 273.15) ** 4 - 293.15**4)


def test_radiation_is_a_film_that_depends_on_the_wall(lesson):
    T = np.array([20.001, 100, 500, 1000])
    assert_allclose(lesson.h_radiation(T), radiated(T) / (T - 20), rtol=1e-4)
    assert lesson.h_radiation(20) > 0.4 * 10 and lesson.h_radiation(1000) > 10 * 10  # calm air


@pytest.mark.parametrize("h", [0, 10])
def test_a_radiating_step_is_the_balance_of_the_half_slice(lesson, h):
    dt = 0.2 * lesson.crossing
    expected = 1000 - (radiated(1000) + h * 980) * dt / (3.8e6 * 0.005 / 2)
    walls = [Radiation(0.8, 20, unit="C", h=h), Convection(h + lesson.h_radiation(1000), 20)]
    for wall in walls:
        run = fdm.transient(lesson.glowing.replace(left=wall), 10, dt=dt, steps=1, scheme=0)
        assert_allclose(run.at(0), expected, atol=2e-3)
    if h == 0:
        assert_allclose([lesson.by_hand, lesson.glowing_step.at(0)], expected, atol=2e-3)


def test_a_heated_face_needs_the_derivative_in_its_limit(lesson):
    k, dx = 0.5, 0.01  # a poor conductor, for which the two limits are far apart
    h_r, derivative = lesson.h_radiation(1000), radiated(1000.5) - radiated(999.5)
    assert round(derivative / h_r) == 3

    def last_swing(h):
        T, lam = np.array([999.0, *[1000] * 10]), 1 / (2 * (1 + h * dx / k))
        for _ in range(400):
            before, slope = T[0], (radiated(T[0]) - radiated(1000)) / k
            T = lesson.explicit_rod(T, lam, 1, "centred", dx, slope, 0)
        return abs(T[0] - before)

    assert last_swing(h_r) > 100 and last_swing(derivative) < 1e-6


def test_the_hottest_film_gives_a_step_that_cannot_overshoot(lesson):
    T, lam = np.full(11, 1000.0), 1 / (2 * (1 + lesson.Bi_glowing))
    for _ in range(500):
        slope = lesson.h_radiation(T[0]) * (T[0] - 20) / 15
        T = lesson.explicit_rod(T, lam, 1, "centred", 0.005, slope, 0)
        assert T.min() >= 20 and T.max() <= 1000


def test_the_wall_mode(lesson):
    Bi, root = lesson.Bi, sp.sqrt(1 + lesson.Bi**2)
    assert lesson.r_fading in lesson.roots
    assert sp.expand(lesson.r_fading**2 - 2 * Bi * lesson.r_fading - 1) == 0
    assert sp.expand(lesson.xi_mode - 1 + 2 * lesson.lam * (1 + root)) == 0
    assert lesson.lam_limit == 1 / (1 + root)
    assert_allclose(list(lesson.limits.values()), np.sqrt(2) - 1, rtol=1e-5)
    with pytest.warns(StabilityWarning):
        fdm.transient(lesson.quenched, 10, t_end=0.45 * lesson.crossing, steps=1, scheme=0)


def test_lab_the_wall_sets_the_step(lesson):
    T, Bi, per_Bi = lesson.T, lesson.Bi, lesson.k_steel / lesson.dx_plate
    (critical,) = sp.solve(lesson.lam_limit - sp.Rational(3, 10), Bi)
    assert round(float(critical), 2) == 2.11
    assert round(float(critical) * per_Bi, -2) == 6300
    (critical,) = sp.solve(lesson.lam_limit - sp.Rational(2, 5), Bi)
    assert critical == sp.sqrt(5) / 2
    assert round(float(critical) * per_Bi, -1) == 3350
    first_step = lesson.wall_row.subs({T[0]: 100, T[1]: 100, lesson.T_inf: 20})
    assert sp.solve(first_step - 20, lesson.lam) == [1 / (2 * Bi)]
    assert round(float(lesson.lam_limit.subs(Bi, 6000 / per_Bi)), 3) == 0.309


def test_quick_questions(lesson):
    drained = Problem(size=0.03, conductivity=15, left=Insulated(), right=Flux(-3000))
    step = fdm.assemble(drained, 3).step("explicit", lam=1)
    assert_allclose(step.b[-1], -4)  # what the ghost adds to the last row
    assert lesson.explicit_rod([50, 40, 30], 0.25, 1, "centred", 1, 0, 0)[0] == 45
    own_weight = lesson.wall_row.coeff(lesson.T[0])
    coarse, fine = (sp.solve(own_weight.subs(lesson.Bi, Bi))[0] for Bi in (3, sp.Rational(3, 2)))
    assert [coarse, fine, fine / 4 / coarse] == sp.S("[1/8, 1/5, 2/5]")
