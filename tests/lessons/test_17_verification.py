"""The claims of lesson 17, in the order of the page."""

import numpy as np
import pytest
import sympy as sp
from numpy.testing import assert_allclose
from scipy.integrate import quad, solve_ivp
from scipy.optimize import brentq
from scipy.special import ellipk, j0, j1

from heatlib import grid_convergence

quietly = pytest.mark.filterwarnings("ignore::heatlib.AccuracyWarning")


def test_the_labs_work(lesson):
    assert lesson.lab_faults() == []


def test_the_parabola_on_paper(lesson):
    def k(x):
        return 15 + 100 * x

    nodes, T = lesson.slab(200, k, lambda x: -30_000 - 400_000 * x, 20, 55)
    assert_allclose(T, 20 + 1000 * nodes**2, atol=1e-3)


def test_the_bug_costs_an_order_and_the_arch_misses_it(lesson):
    studies = ["faulty", "constant", "arch", "mended", "library"]
    orders = [getattr(lesson, f"{name}_study").order for name in studies]
    assert_allclose(orders, [1, 1, 2, 2, 2], atol=0.03)
    mended = lesson.made_error(lesson.slab, 40, lesson.T_made, lesson.k_made)
    assert round(abs(lesson.error_40).max() / abs(mended).max()) == 38


def test_the_bug_is_a_spare_flux_into_the_right_face(lesson):
    data = (10, lambda x: 15, lambda x: 1e5, 20)
    spare = 1e5 * 0.01 / 2
    assert_allclose(lesson.slab_faulty(*data, 20)[1], lesson.slab(*data, 20 + spare / 200)[1])


def test_the_boxed_formulas(lesson):
    p, s, s_1, s_2 = lesson.p, lesson.s, lesson.s_1, lesson.s_2
    assert (lesson.shrinking, lesson.multiple) == (s**p, 1 / (s**p - 1))
    assert sp.simplify(lesson.shrinking_unequal - s_2**p * (s_1**p - 1) / (s_2**p - 1)) == 0


def test_what_the_safety_factors_buy():
    assert round(3 / (2**1.8 - 1), 2) == 1.21


def test_the_trial_on_paper(lesson):
    first, second = np.diff(np.round(lesson.trial_results, 4))
    assert_allclose([first, second, first / second], [-0.0871, -0.0469, 1.857], rtol=1e-4)
    p = np.array([2, 1.8])
    assert_allclose((5 / 3) ** p * (1.5**p - 1) / ((5 / 3) ** p - 1), [1.953, 1.787], atol=5e-4)
    assert round((5 / 3) ** 1.88 - 1, 2) == 1.61
    found = [round(lesson.order, 2), round(lesson.limit, 3), round(lesson.gci, 3)]
    assert found == [1.88, 492.387, 0.036]


def test_the_library_agrees_with_our_function(lesson):
    trial, even = lesson.trial, lesson.even
    for estimate in (trial, even):
        ours = lesson.richardson(estimate.levels[-3:], estimate.values[-3:])
        assert_allclose(ours, [estimate.order, estimate.value, estimate.uncertainty])


def test_the_product_of_two_series_lies_within_the_trials_bar(lesson):
    alpha_t, radial, axial = 30 / 4.8e6 * 60, 0, 0
    for m in range(6):
        mu = brentq(lambda mu: mu * j1(mu) - 2 * j0(mu), m * np.pi + 0.1, (m + 0.75) * np.pi)
        weight = 2 * j1(mu) / (mu * (j0(mu) ** 2 + j1(mu) ** 2))
        radial += weight * np.exp(-(mu**2) * alpha_t / 0.04**2)
        mu = brentq(lambda mu: mu * np.sin(mu) - 1.5 * np.cos(mu), m * np.pi, (m + 0.5) * np.pi)
        axial += 4 * np.sin(mu) / (2 * mu + np.sin(2 * mu)) * np.exp(-(mu**2) * alpha_t / 0.03**2)
    truth = 40 + 810 * radial * axial
    assert lesson.truth == pytest.approx(truth, abs=1e-5)
    finest, extrapolated = lesson.trial_results[-1] - truth, lesson.trial.value - truth
    assert 10 * abs(extrapolated) < abs(finest) < lesson.trial.uncertainty


def core_by_lines(N):
    """The real roller by a program of its own: Kirchhoff's potential, and scipy's steps in time."""
    dr, dz = 0.04 / N, 0.03 / N
    faces = np.concatenate([[0], dr * (np.arange(N) + 0.5), [0.04]])[:, None]
    heights = np.diff(np.concatenate([[0], dz * (np.arange(N) + 0.5), [0.03]]))

    def rate(t, T):
        T = T.reshape(N + 1, N + 1)
        potential, film = 50 * T - 0.014 * T**2, 1500 * (40 - T)
        radial = np.vstack([0 * T[:1], np.diff(potential, axis=0) / dr, film[-1:]])
        axial = np.hstack([0 * T[:, :1], np.diff(potential, axis=1) / dz, film[:, -1:]])
        gain = np.diff(faces * radial, axis=0) / np.diff(faces**2 / 2, axis=0)
        return (gain + np.diff(axial, axis=1) / heights).ravel() / 4.8e6

    return solve_ivp(rate, (0, 60), np.full((N + 1) ** 2, 850.0), rtol=1e-7).y[0, -1]


def test_the_report_on_the_roller(lesson):
    core = lesson.core
    assert (round(core.value, 2), round(core.uncertainty, 2)) == (445.54, 0.08)
    assert (core.status, round(core.order, 1)) == ("as expected", 2)
    assert (4 * core_by_lines(16) - core_by_lines(8)) / 3 == pytest.approx(445.54, abs=0.02)
    assert core.value + core.uncertainty + 4 < 450 < core.value + lesson.shift
    assert lesson.shift > 100 * core.uncertainty


def test_the_colleagues_bar_is_tight_round_a_wrong_value(lesson):
    study = lesson.in_space
    assert (round(study.value, 2), round(study.uncertainty, 2)) == (455.68, 0.02)
    assert study.status == lesson.in_time.status == "as expected"
    space, time, iteration = lesson.budget.values()
    assert space < study.uncertainty < iteration < time / 100
    assert space + time + iteration == pytest.approx(study.values[-1] - lesson.core.value, abs=0.2)
    assert abs(lesson.by_tolerance[1e-6] - lesson.colleague(tol=1e-10)) < 0.08 / 100


def test_the_error_of_iteration_grows_with_the_number_of_steps(lesson):
    loose, tight = (lesson.colleague(N=8, steps=320, tol=tol) for tol in (1e-2, 1e-4))
    assert round(loose - tight, 1) == 0.3


def chimney_loss():
    """The conformal map of a square frame, whose hole has half its side."""

    def modulus(period_ratio):
        return brentq(lambda k: ellipk(1 - k**2) / ellipk(k**2) - period_ratio, 1e-6, 1 - 1e-12)

    u, v = modulus(1 / 3), modulus(3)
    k = ((u - v) / (u + v)) ** 2
    return 100 * 2 * ellipk(k**2) / ellipk(1 - k**2)


def test_the_chimneys_bars_hold_but_not_that_which_assumes_order_two(lesson):
    truth, even, graded = chimney_loss(), lesson.even, lesson.graded
    assert (even.status, graded.status) == ("unexpected order", "as expected")
    assert 4 / 3 < even.orders[1] < even.orders[0] < 1.4
    for estimate in (even, graded):
        assert abs(estimate.values[-1] - truth) < estimate.uncertainty
        assert estimate.value == pytest.approx(truth, abs=0.01)
    assert (round(graded.value, 2), round(graded.uncertainty, 2)) == (255.85, 0.11)
    assert round(even.uncertainty / graded.uncertainty) == 9
    assert even.values[-1] - truth > 1.5 * lesson.assumed_bar


def test_the_corners_flux_grows_by_the_cube_root_of_two(lesson):
    flux = lesson.peak.values
    assert lesson.peak.status == "diverging"
    assert_allclose(flux[1:] / flux[:-1], 2 ** (1 / 3), rtol=0.01)


def test_each_grid_moves_the_kilns_joint_to_the_nearest_face(lesson):
    joints = 0.3 * np.array([13 / 20, 27 / 40, 53 / 80])
    swinging = lesson.swinging
    assert_allclose(swinging.values, 800 / (joints / 1.2 + (0.3 - joints) / 0.06))
    assert swinging.status == "oscillating"
    assert swinging.uncertainty == pytest.approx(3 * np.ptp(swinging.values))
    assert lesson.fitted.status == "round-off"
    assert_allclose(lesson.fitted.values, 436.36, atol=0.005)


@pytest.mark.parametrize("w", [0.02, 0.0005])
def test_the_labs_truth_is_the_integral_of_greens_function(lesson, w):
    def response(source_at):
        near, far = sorted([source_at, 0.07])
        green = near * (15 + 200 * (0.1 - far)) / (15 * (15 + 200 * 0.1))
        return green * lesson.band_source(source_at, w)

    rise = quad(response, 0, 0.1, points=[0.03, 0.033, 0.036, 0.07])[0]
    assert lesson.band_exact(0.07, w) == pytest.approx(20 + rise)


@quietly
@pytest.mark.parametrize("N", [4, 8, 16, 32, 64])
def test_lab_a_band_that_the_grids_see(lesson, N):
    estimate, truth = lesson.band_estimate(5, N, 5)
    assert (estimate.status == "as expected") == (N >= 32)
    assert abs(estimate.value - truth) < estimate.uncertainty < np.inf


def test_lab_a_band_that_every_grid_misses(lesson):
    estimate, truth = lesson.band_estimate(0.5, 4, 5)
    assert (estimate.status, round(estimate.order, 1)) == ("as expected", 2)
    assert (round(estimate.uncertainty, 2), round(truth - estimate.value)) == (0.04, 31)


@quietly
@pytest.mark.parametrize("N", [4, 8, 16, 32, 64])
def test_lab_a_probe_between_nodes(lesson, N):
    estimate, truth = lesson.band_estimate(20, N, 7)
    assert not 1.8 < estimate.order < 2.2
    assert (estimate.status == "diverging") == (N in (16, 64))
    assert estimate.values[-1] == pytest.approx(truth, abs=0.1)


def test_lab_a_probe_on_a_shared_node(lesson):
    assert lesson.band_estimate(20, 10, 7)[0].status == "as expected"


def test_the_first_quick_question():
    estimate = grid_convergence([64, 61, 60.25], [10, 20, 40])
    assert_allclose([estimate.order, estimate.value, estimate.uncertainty], [2, 60, 0.3125])
