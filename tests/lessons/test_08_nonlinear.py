"""The claims of lesson 08, in the order of the page."""

import numpy as np
import pytest
import sympy as sp
from numpy.testing import assert_allclose
from scipy.constants import Stefan_Boltzmann
from scipy.integrate import solve_ivp
from scipy.optimize import brentq

from heatlib import Dirichlet, Problem, Radiation, StabilityWarning, convergence_study, fdm


def test_the_labs_work(lesson):
    assert lesson.lab_faults() == []


def test_the_product_rule(lesson):
    T, x = lesson.profile, lesson.x
    k = lesson.k(T)
    assert lesson.conduction == k * T.diff(x, 2) + k.diff(T) * T.diff(x) ** 2


def test_the_kirchhoff_transform_and_its_inverse(lesson):
    T, U, k_0, T_k = lesson.T, lesson.U, lesson.k_0, lesson.T_k
    assert sp.simplify(lesson.transform - k_0 * T_k * (sp.exp(T / T_k) - 1)) == 0
    assert lesson.inverse == T_k * sp.log(1 + U / (k_0 * T_k))
    assert sp.simplify(lesson.transform.subs(T, lesson.inverse)) == U


def test_the_exact_profile_carries_a_uniform_flux(lesson):
    x = np.linspace(0, 0.1, 11)
    slope = (lesson.kirchhoff(x + 1e-7) - lesson.kirchhoff(x - 1e-7)) / 2e-7
    assert_allclose(-lesson.conductivity(lesson.kirchhoff(x)) * slope, lesson.q_exact, rtol=1e-6)
    assert_allclose(lesson.kirchhoff(x[[0, -1]]), [1000, 20])


def test_the_opening_question(lesson):
    assert lesson.kirchhoff(0.05) > 510 + 200 and round(lesson.kirchhoff(0.05)) == 719
    assert round(lesson.conductivity(1000) / lesson.conductivity(20)) == 7


def test_picards_typeset_system(lesson):
    A = [[-0.933, 0.354, 0], [0.354, -0.571, 0.217], [0, 0.217, -0.350]]
    assert_allclose(lesson.jacobian(lesson.line_4, "picard") * 0.025**2, A, atol=5e-4)
    by_hand = np.linalg.solve(A, [-0.578 * 1000, 0, -0.133 * 20])
    assert_allclose(lesson.second_guess[1:-1], by_hand, rtol=0.005)


def test_one_unknown_on_paper(lesson):
    T = sp.Symbol("T")
    k_left, k_right = 1 + (100 + T) / 200, 1 + T / 200
    R = k_right * (0 - T) - k_left * (T - 100)
    found = [value.subs(T, 60) for value in (k_left, k_right, R, R.diff(T))]
    assert_allclose(np.array(found, float), [1.8, 1.3, -6, -3.2])
    by_picard = lesson.linear_rod([1.8, 1.3], 100, 0)[1]
    by_newton, answer = 60 - 6 / 3.2, float(max(sp.solve(R)))
    assert_allclose([by_picard, by_newton, answer], [58.065, 58.125, 58.114], atol=5e-4)
    assert_allclose([answer - by_picard, by_newton - answer], [0.049, 0.011], atol=5e-4)


def test_the_derivatives_of_a_link_hold_for_a_curved_k(lesson):
    T_l, T_r, mean = lesson.T_l, lesson.T_r, lesson.mean
    g = lesson.k_slope / 2 * (T_r - T_l)
    law = {lesson.k_link: sp.sin(mean), lesson.k_slope: sp.cos(mean)}
    for found, sign, T in [(lesson.by_left, -1, T_l), (lesson.by_right, 1, T_r)]:
        assert sp.expand(found - (sign * lesson.k_link + g)) == 0
        assert sp.expand(found.subs(law) - (sp.sin(mean) * (T_r - T_l)).diff(T)) == 0


def test_the_jacobian_is_the_derivative_of_the_residual(lesson):
    T = np.random.default_rng(0).uniform(20, 1000, 7)
    nudges = 1e-3 * np.eye(7)[1:-1]
    columns = [(lesson.residual(T + e) - lesson.residual(T - e)) / 2e-3 for e in nudges]
    assert_allclose(lesson.jacobian(T), np.transpose(columns), rtol=1e-6)
    assert_allclose(lesson.column, lesson.jacobian(lesson.line_4)[:, 1], rtol=1e-5)


def test_picard_is_newton_without_the_slope_of_k(lesson):
    T = lesson.line_4
    delta = np.linalg.solve(lesson.jacobian(T, "picard"), -lesson.residual(T))
    assert_allclose(T[1:-1] + delta, lesson.second_guess[1:-1])


def test_picard_converges_linearly_and_newton_quadratically(lesson):
    assert_allclose(lesson.T_picard, lesson.T_newton)
    picard, newton = np.array(lesson.picard_changes), np.array(lesson.newton_changes)
    assert_allclose(picard[6:] / picard[4:-2], 0.3**2, atol=0.01)
    assert (newton[1:] < newton[:-1] ** 2 / 500).all()


@pytest.mark.parametrize("method", ["picard", "newton"])
def test_the_library_has_our_steady_state_and_the_exact_flux(lesson, method):
    run = fdm.steady(lesson.rod, 20, nonlinear=method)
    assert_allclose(run.values, lesson.T_newton, rtol=1e-5)
    assert_allclose(run.heat_flow("left"), lesson.q_exact, rtol=1e-3)


def test_the_tempting_form_gives_a_straight_line(lesson):
    assert_allclose(lesson.tempting.values, lesson.line)


def test_the_steady_state_is_of_second_order(lesson):
    def error(N):
        return fdm.steady(lesson.rod, N).values - lesson.kirchhoff(np.linspace(0, 0.1, N + 1))

    assert round(lesson.steady_study.order, 1) == 2
    assert round(convergence_study(error, [20, 40, 80, 160]).order, 1) == 2


def radiated(kelvin):
    return 0.8 * Stefan_Boltzmann * (kelvin**4 - 293.15**4)


def test_the_closed_form_of_the_radiating_rod(lesson):
    face = brentq(lambda T: radiated(T) - 3000, 300, 1000)
    fourier = solve_ivp(
        lambda x, T: -3000 / (0.1 * np.exp(T / 500)), (0.1, 0), [face - 273.15], rtol=1e-10
    )
    assert_allclose([lesson.T_face, lesson.T_heated], [face, fourier.y[0, -1]], rtol=1e-6)
    assert_allclose(0.8 * Stefan_Boltzmann * (lesson.T_slip**4 - 20**4), 3000, rtol=1e-6)


def test_the_tangent_on_paper(lesson):
    slope = radiated(500.5) - radiated(499.5)
    assert [round(radiated(500)), round(slope, 1)] == [2500, 22.7]
    assert round(500 + (3000 - radiated(500)) / slope) == round(500 + 500 / 22.7) == 522
    assert abs(lesson.T_star - lesson.T_face) < 1e-3


@pytest.mark.parametrize(("q", "least", "most"), [(3000, 0.9, 1), (6000, 1, 3)])
def test_freezing_the_chord_swings_to_and_fro(q, least, most):
    face = brentq(lambda T: radiated(T) - q, 300, 1000)
    guess = face + 0.01
    h_r = radiated(guess) / (guess - 293.15)
    assert least < (face - (293.15 + q / h_r)) / 0.01 < most


def test_the_radiating_face_is_exact_and_the_heated_end_of_second_order(lesson):
    runs = [fdm.steady(lesson.radiating, N) for N in (10, 20, 40)]
    assert_allclose([run.at(0.1) for run in runs], lesson.T_face - 273.15, atol=1e-4)
    errors = np.array([run.at(0) - lesson.T_heated for run in runs])
    assert_allclose(errors[:-1] / errors[1:], 4, rtol=0.05)


def test_the_last_row_gives_the_librarys_face():
    k, T_star = 2, 500
    for _ in range(8):  # one link of 5 cm, from a wall at 900 K
        slope = 4 * 0.8 * Stefan_Boltzmann * T_star**3
        T_star = (k / 0.05 * 900 - radiated(T_star) + slope * T_star) / (k / 0.05 + slope)
    wall = Problem(
        0.05, conductivity=k, left=Dirichlet(900), right=Radiation(0.8, 293.15, unit="K")
    )
    assert_allclose(fdm.steady(wall, 4).at(0.05), T_star)


def test_the_unit_is_that_of_the_whole_problem(lesson):
    in_kelvin = lesson.radiating.replace(
        conductivity=lambda T: lesson.conductivity(T - 273.15),
        right=Radiation(0.8, 293.15, unit="K"),
    )
    assert_allclose(fdm.steady(in_kelvin, 40).values - 273.15, lesson.in_vacuum.values)


def test_the_frozen_limit_passes_ten_seconds_at_14_minutes(lesson):
    assert lesson.frozen_limit(1000) < 10 < lesson.frozen_limit(20)
    assert round(lesson.frozen_limit(1000), 1) == 3.4
    before, after = (lesson.frozen_limit(lesson.furnace(60 * t)) for t in (13.9, 14))
    assert after < 10 < before


def factor(lesson, level, method="newton"):
    """The most that one explicit step from this level multiplies a disturbance by."""
    step = np.eye(19) + 10 / lesson.rho_c * lesson.jacobian(lesson.T_lit[level], method)
    return abs(np.linalg.eigvals(step)).max()


@pytest.mark.parametrize("method", ["picard", "newton"])
def test_a_disturbance_starts_to_grow_between_18_and_19_minutes(lesson, method):
    at_18, at_19, at_22 = (factor(lesson, 6 * minutes, method) for minutes in (18, 19, 22))
    assert at_18 < 1 < at_19 < at_22


def test_the_library_warns_between_18_and_19_minutes(lesson):
    assert lesson.grid_limits[6 * 19] < 10 < lesson.grid_limits[6 * 18]
    quiet = fdm.transient(lesson.warming, 20, t_end=60 * 18, dt=10, scheme="explicit")
    assert_allclose(quiet.values, lesson.T_lit[6 * 18])
    with pytest.warns(StabilityWarning):
        fdm.transient(lesson.warming, 20, t_end=60 * 19, dt=10, scheme="explicit")


def test_the_warning_comes_with_the_first_unstable_step(lesson):
    assert factor(lesson, 111) < 1 < factor(lesson, 112)  # level 112 is at 18.7 minutes
    fdm.transient(lesson.warming, 20, steps=112, dt=10, scheme="explicit")
    with pytest.warns(StabilityWarning, match=f"dt ≤ {lesson.grid_limits[112]:.6g}"):
        fdm.transient(lesson.warming, 20, steps=113, dt=10, scheme="explicit")


def test_the_zigzag_grows_from_round_off_and_shows_at_27_minutes(lesson):
    with np.errstate(all="ignore"):  # past the figure's end, since round-off varies by machine
        T = lesson.explicit_warming(lesson.T_lit[0], dt=10, steps=180)
        zigzag = abs(np.diff(T, 4)).max(axis=1) / 16  # its height, in K
    assert not abs(T[-1]).max() < 1e6  # it does blow up
    shows = np.argmax(zigzag > 2)
    starts = np.argmax(np.array(lesson.grid_limits) < 10)
    assert 26 < shows / 6 < 28.5 and 44 <= shows - starts <= 58
    growth = np.prod(20 / np.array(lesson.grid_limits[starts:]) - 1)
    assert 1e12 < growth < 1e14  # which brings 1e-13 K to about 1 K


@pytest.mark.parametrize("trial", range(3))
def test_our_steps_are_the_librarys(lesson, trial):
    name, method, iterations = lesson.trials[trial]
    run = fdm.transient(lesson.bulging, 20, dt=60, steps=10, scheme="implicit", nonlinear=name)
    assert_allclose(
        lesson.nonlinear_rod(lesson.line, 60, 10, 1, method, iterations), run.values, 1e-5
    )


def test_lagging_solves_the_typeset_rows(lesson):
    old = lesson.line
    new = lesson.nonlinear_rod(old, 60, 1, 1, "picard", 1)
    gain = np.diff(lesson.link_conductivities(old) * np.diff(new)) / 0.005**2
    assert_allclose(lesson.rho_c * (new - old)[1:-1] / 60, gain)


def test_lagging_drags_crank_nicolson_to_first_order(lesson):
    orders = [round(study.order, 1) for study in lesson.time_studies.values()]
    assert orders == [1, 1, 1, 1, 2, 2]


def test_the_ceramic_has_a_shoulder_and_a_front(lesson):
    ceramic, uniform = (
        run.at(run.coords[0], t=lesson.frames[0])
        for run in (lesson.ceramic_run, lesson.uniform_run)
    )
    assert np.diff(ceramic, 2)[0] < 0 and np.diff(uniform, 2).min() > -1e-9
    assert ceramic[4] > uniform[4] and ceramic[12] < uniform[12]
    assert_allclose(fdm.steady(lesson.uniform, 40).heat_flow("left"), lesson.q_exact)


def plunge(lesson, steps, iterations, method="picard"):
    return lesson.nonlinear_rod(lesson.T_plunged, 600 / steps, steps, 1, method, iterations)


def test_lab_the_lagged_front_falls_behind(lesson):
    assert (plunge(lesson, 3, 1) - lesson.T_true).mean() < -50


def test_lab_twelve_solves_are_best_shared(lesson):
    miss = {n: abs(plunge(lesson, n, 12 // n) - lesson.T_true).max() for n in (1, 2, 3, 4, 6, 12)}
    assert [round(miss[n]) for n in (1, 12, 6)] == [133, 80, 42]
    assert max(miss, key=miss.get) == 1 and min(miss, key=miss.get) not in (1, 12)


def test_lab_newton_needs_a_good_guess_or_shorter_corrections(lesson):
    assert plunge(lesson, 1, 1, "newton").max() > 5000 and plunge(lesson, 1, 1).max() <= 1000
    assert abs(plunge(lesson, 40, 4, "newton") - lesson.T_true).max() < 5
    damped = fdm.transient(
        lesson.plunged, 40, t_end=600, steps=1, scheme="implicit", nonlinear="newton"
    )
    assert_allclose(damped.values, plunge(lesson, 1, 30), rtol=1e-5)
    default = fdm.transient(lesson.plunged, 40, t_end=600, steps=1, scheme="implicit")
    assert_allclose(default.values, damped.values, rtol=1e-5)  # so the step was not halved


def test_the_heap_has_the_two_steady_states_of_the_closed_form(lesson):
    """T = 2 ln(cosh z / cosh(z (2x − 1))) solves it, for either root of cosh z = 2z."""
    x = np.linspace(0, 1, 41)
    for state, bracket in [(lesson.cool_state, (0, 1)), (lesson.hot_state, (1, 3))]:
        z = brentq(lambda z: np.cosh(z) - 2 * z, *bracket)
        assert_allclose(state.values, 2 * np.log(np.cosh(z) / np.cosh(z * (2 * x - 1))), atol=2e-3)
    with pytest.warns(StabilityWarning, match="runaway"):
        fdm.steady(lesson.heap.replace(initial=3 * lesson.arch), 40)


def test_both_runs_leave_the_hot_state(lesson):
    def rate(t, T):
        return np.diff(T, 2, prepend=0, append=0) * 40**2 + 2 * np.exp(T)

    def blown_up(t, T):
        return T.max() - 12

    blown_up.terminal = True
    for run, blows_up in [(lesson.run_below, False), (lesson.run_above, True)]:
        start = run.history[0, 1:-1]
        true = solve_ivp(rate, (0, 1), start, "BDF", dense_output=True, events=blown_up, rtol=1e-8)
        assert (true.status == 1) == blows_up
        assert_allclose(run.history[:, 20], true.sol(run.times)[19], rtol=2e-3)
    assert_allclose(lesson.run_below.values, lesson.cool_state.values, atol=0.03)
    rising = lesson.run_above.history[:, 20]
    assert np.diff(rising).min() > 0 and np.diff(rising[20:], 2).min() > 0


def test_the_travelling_wave(lesson):
    assert lesson.balance == {lesson.c: sp.Rational(1, 2), lesson.ell: 4 * lesson.alpha}
    derived = lesson.front.subs(lesson.balance).subs(lesson.alpha, 0.05)
    x = np.linspace(-1, 2, 13)
    assert_allclose(sp.lambdify((lesson.x, lesson.t), derived)(x, 1), lesson.wave(x, 1), atol=1e-12)


def test_explicit_burgers_is_the_librarys_and_follows_the_wave(lesson):
    ours = lesson.explicit_burgers(60, 0.02, 100)
    run = fdm.transient(lesson.channel, 60, t_end=2, steps=100, scheme="explicit")
    assert np.allclose(run.values, ours)
    assert abs(ours - lesson.wave(run.coords[0], 2)).max() < 0.02


def test_a_lagged_velocity_costs_an_order(lesson):
    orders = {name: round(study.order, 1) for name, study in lesson.wave_studies.items()}
    assert orders == {"lagged": 1, "newton": 2}


def test_quick_questions(lesson):
    worse_when_hot = lesson.rod.replace(conductivity=lambda T: np.exp(-T / 500))
    assert fdm.steady(worse_when_hot, 20).at(0.05) < 510

    T = lesson.line.copy()
    for _ in range(40):
        with_half_the_slope = (lesson.jacobian(T) + lesson.jacobian(T, "picard")) / 2
        T[1:-1] += np.linalg.solve(with_half_the_slope, -lesson.residual(T))
    assert_allclose(T, lesson.T_newton)

    assert_allclose(lesson.linear_rod(np.ones(20), 1000, 20), lesson.line)
