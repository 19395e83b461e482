"""The claims of lesson 03, in the order of the page."""

import numpy as np
import pytest
import sympy as sp
from numpy.testing import assert_allclose
from scipy.integrate import quad
from scipy.special import erf, sici

from heatlib import Dirichlet, Insulated, Problem, exact

odd = 2 * sp.Symbol("i", integer=True, positive=True) - 1


def test_the_labs_work(lesson):
    assert lesson.lab_faults() == []


def test_the_heat_equation_is_linear(lesson):
    parts = lesson.B_1 * lesson.heat(lesson.T_1) + lesson.B_2 * lesson.heat(lesson.T_2)
    assert sp.expand(lesson.mixture - parts) == 0


def test_boundary_values_add_up(lesson):
    x, t = lesson.x, lesson.t
    first, second = 1 - x, 1 + sp.sin(x) * sp.exp(-t)
    assert lesson.heat(first) == lesson.heat(second) == lesson.heat(first + second) == 0
    assert [T.subs(x, 0) for T in (first, second, first + second)] == [1, 1, 2]


def test_the_three_shapes(lesson):
    x, kappa = lesson.x, lesson.kappa
    assert lesson.shapes == [sp.sinh(kappa * x) / kappa, x, sp.sin(kappa * x) / kappa]


def test_a_mode_obeys_the_equation_and_the_walls(lesson):
    mode, m, x = lesson.mode, lesson.m, lesson.x
    assert mode == sp.sin(m * sp.pi * x) * sp.exp(-(m**2) * sp.pi**2 * lesson.t)
    assert lesson.heat(mode) == 0
    assert mode.subs(x, 0) == mode.subs(x, 1) == 0


def test_the_modes_are_orthogonal(lesson):
    assert lesson.overlap.subs({lesson.m: 2, lesson.j: 3}) == 0
    assert lesson.overlap.subs(lesson.j, lesson.m) == sp.S.Half
    a, b = lesson.m * sp.pi * lesson.x, lesson.j * sp.pi * lesson.x
    assert sp.simplify(sp.sin(a) * sp.sin(b) - (sp.cos(a - b) - sp.cos(a + b)) / 2) == 0


def test_the_flat_start_has_only_odd_modes(lesson):
    B, m = lesson.B_flat, lesson.m
    assert sp.simplify(B - 2 * (1 - (-1) ** m) / (m * sp.pi)) == 0
    assert B.subs(m, odd + 1) == 0
    assert B.subs(m, odd) == 4 / (sp.pi * odd)


def test_one_term_is_enough_from_a_fourier_number_of_a_tenth(lesson):
    one, many = (lesson.rod_series(lesson.xs, 0.1, modes) for modes in (1, 200))
    assert abs(one - many).max() < 1e-4


def test_the_core_reaches_100_degrees_after_34_seconds(lesson):
    assert_allclose(lesson.alpha_steel, 1.2e-5)
    assert round(lesson.t_cool) == 34
    assert abs(lesson.core_heatlib - 100) < 1e-3
    assert abs(lesson.core_ours - 100) < 1e-3


def test_heatlib_has_our_coefficients_and_our_sum(lesson):
    ours = [800 * float(lesson.B_flat.subs(lesson.m, m)) for m in range(1, 6)]
    assert_allclose(lesson.quench.coefficients(5), ours, atol=1e-8)
    profile = lesson.quench.at(lesson.xs * lesson.L_plate, t=lesson.t_cool)
    assert_allclose(profile, 20 + 800 * lesson.rod_series(lesson.xs, lesson.Fo_cool))


def test_early_on_the_series_is_an_error_function(lesson):
    assert sp.simplify(lesson.heat(sp.erf(lesson.x / (2 * sp.sqrt(lesson.t))))) == 0
    near = lesson.xs[lesson.xs < 0.5]
    assert abs(lesson.rod_series(near, 1e-4) - erf(near / (2 * np.sqrt(1e-4)))).max() < 1e-12


def test_ends_at_two_temperatures(lesson):
    slope = lesson.sine_coefficient(lesson.x)
    assert sp.simplify(slope + 2 * (-1) ** lesson.m / (lesson.m * sp.pi)) == 0
    m = np.arange(1, 40)
    terms = 2 * (-1) ** m / (m * np.pi) * np.sin(m * np.pi * 0.7) * np.exp(-((m * np.pi) ** 2) / 50)
    rod = exact.solve(Problem(1, left=Dirichlet(0), right=Dirichlet(1), initial=0))
    assert_allclose(0.7 + terms.sum(), rod.at(0.7, t=1 / 50))


def test_an_insulated_end_gives_odd_quarter_waves(lesson):
    rod = exact.solve(Problem(1, left=Insulated(), right=Dirichlet(0), initial=1))
    assert_allclose(rod.wavenumbers(3), np.array([1, 3, 5]) * np.pi / 2)
    kappa = np.arange(1, 40, 2) * np.pi / 2
    B = 2 * np.sin(kappa) / kappa  # twice the integral of the cosine
    assert_allclose(np.sum(B * np.cos(0.3 * kappa) * np.exp(-0.1 * kappa**2)), rod.at(0.3, t=0.1))


def test_two_insulated_ends_keep_the_mean(lesson):
    start = 3 + sp.cos(sp.pi * lesson.x)
    rod = exact.solve(Problem(1, left=Insulated(), right=Insulated(), initial=start))
    for t in (0.1, 10):
        assert_allclose(rod.at(0, t=t), 3 + np.exp(-(np.pi**2) * t))


def test_the_half_plate_has_four_times_the_fourier_number(lesson):
    half = exact.solve(Problem(1, left=Insulated(), right=Dirichlet(0), initial=1))
    for Fo in (0.01, lesson.Fo_cool):
        assert_allclose(half.at(0, t=4 * Fo), lesson.rod_series(0.5, Fo))
    assert (round(lesson.Fo_cool, 3), round(4 * lesson.Fo_cool, 2)) == (0.258, 1.03)


def test_gibbs_overshoot(lesson):
    limit = 2 / np.pi * sici(np.pi)[0]
    assert abs(lesson.peak - limit) < 1e-4
    assert round(limit, 3) == 1.179
    assert round(50 * (limit - 1)) == 9


def test_smoother_profiles_have_smaller_coefficients(lesson):
    typeset = [(lesson.B_flat, 4, 1), (lesson.B_tent, 8, 2), (lesson.B_parabola, 32, 3)]
    for B, top, power in typeset:
        assert abs(B.subs(lesson.m, 1) / B.subs(lesson.m, 3)) == 3**power
        for m in (1, 3, 5, 7):
            assert abs(B.subs(lesson.m, m)) == top / (m * sp.pi) ** power
            assert B.subs(lesson.m, m + 1) == 0


def test_the_rectangles_term_obeys_laplaces_equation(lesson):
    x, y, kappa, m = lesson.x, lesson.y, lesson.kappa, lesson.m
    typeset = sp.sinh(kappa * y) / sp.sinh(kappa * lesson.H)
    assert sp.simplify(lesson.rise - typeset.rewrite(sp.exp)) == 0
    assert lesson.B_top.subs(m, odd) == 4 * lesson.T_0 / (sp.pi * odd)
    term = (lesson.B_top * sp.sin(kappa * x) * typeset).subs(kappa, m * sp.pi / lesson.L)
    assert sp.simplify(term.diff(x, 2) + term.diff(y, 2)) == 0


def test_the_centre_of_the_square_is_at_a_quarter(lesson):
    assert_allclose(lesson.rectangle_series(0.1, 0.1, 0.2, 0.2, T_0=1), 1 / 4)
    assert_allclose(lesson.safe_rectangle_series(0.1, 0.1, 0.2, 0.2, 1, modes=1000), 1 / 4)


def test_the_rectangle_need_not_be_square(lesson):
    cold = lesson.cold
    tall = exact.solve(Problem((1, 2), left=cold, right=cold, bottom=cold, top=Dirichlet(3)))
    assert_allclose(lesson.rectangle_series(0.3, 1.5, L=1, H=2, T_0=3), tall.at(0.3, 1.5))
    assert_allclose(lesson.safe_rectangle_series(0.3, 1.5, 1, 2, 3, 50), tall.at(0.3, 1.5))


def test_another_edge_may_be_the_hot_one(lesson):
    edges = dict.fromkeys(("left", "right", "bottom", "top"), lesson.cold)
    turned = {"bottom": (0.7, 1 - 0.4, 2, 1), "right": (0.4, 0.7, 1, 2)}
    for hot, place in turned.items():
        plate = exact.solve(Problem((2, 1), **{**edges, hot: Dirichlet(3)}))
        assert_allclose(lesson.rectangle_series(*place, T_0=3), plate.at(0.7, 0.4))


def test_the_boxed_swing_of_a_mode(lesson):
    frequency, t = lesson.c * lesson.kappa, lesson.t
    typeset = lesson.B_m * sp.cos(frequency * t) + lesson.v_m / frequency * sp.sin(frequency * t)
    assert sp.simplify(lesson.swing - typeset) == 0


def test_the_courses_string(lesson):
    u, x, t, c, L = lesson.u, lesson.x, lesson.t, lesson.c, lesson.L
    first = 2 * sp.sin(sp.pi * x / L) * sp.cos(sp.pi * c * t / L)
    second = L / (2 * sp.pi * c) * sp.sin(2 * sp.pi * x / L) * sp.sin(2 * sp.pi * c * t / L)
    assert sp.expand(u - first + second) == 0
    assert sp.simplify(u.diff(t, 2) - c**2 * u.diff(x, 2)) == 0
    assert u.subs(t, 0) == 2 * sp.sin(sp.pi * x / L)
    assert u.diff(t).subs(t, 0) == -sp.sin(2 * sp.pi * x / L)


@pytest.mark.parametrize("when", [0.2, 0.7, 3.1])
def test_heatlib_has_our_string(lesson, when):
    by_hand = sp.lambdify((lesson.x, lesson.t), lesson.u.subs({lesson.L: 1, lesson.c: 1}))
    assert_allclose(lesson.string.at(lesson.xs, when), by_hand(lesson.xs, when), atol=1e-8)


def test_the_plucked_string_is_rebuilt_upside_down(lesson):
    start = lesson.plucked.at(lesson.xs, 0)
    assert_allclose(lesson.plucked.at(lesson.xs, 1), -start, atol=1e-8)
    assert_allclose(lesson.plucked.at(lesson.xs, 2), start, atol=1e-8)


def cut_error(lesson, start, modes, Fo):
    rod = lesson.rods[start]
    return rod.at(lesson.xs, t=Fo, terms=modes) - rod.at(lesson.xs, t=Fo)


def test_lab_twice_the_modes_or_four_times_the_time(lesson):
    def worst(modes, Fo):
        return abs(cut_error(lesson, "flat", modes, Fo)).max()

    assert max(worst(18, 0.0005), worst(9, 0.002)) < worst(9, 0.0005) / 5
    errors = [worst(9, 0.0005), worst(9, 0.002), worst(18, 0.0005)]
    assert_allclose(errors, [0.165, 0.015, 0.027], atol=5e-4)
    assert all(worst(round(1.2 / Fo**0.5), Fo) < 1e-6 for Fo in (1e-4, 1e-3, 1e-2, 1e-1))


@pytest.mark.parametrize(("modes", "shortfall"), [(9, 0.040), (60, 0.007)])
def test_lab_the_tent_falls_short_at_its_peak(lesson, modes, shortfall):
    error = cut_error(lesson, "tent", modes, 0)
    worst = abs(error).argmax()
    assert (lesson.xs[worst], round(error[worst], 3)) == (0.5, -shortfall)


def test_lab_the_hot_spot_moves_to_the_middle(lesson):
    assert 0.45 < lesson.xs[lesson.rods["hot spot"].at(lesson.xs, t=0.1).argmax()] < 0.5


def test_real_steel_has_no_series(lesson):
    with pytest.raises(ValueError, match="depends on T"):
        exact.solve(lesson.plate.replace(conductivity=lesson.k_real_steel))


def test_the_wavenumbers_in_oil(lesson):
    z = lesson.gentle.wavenumbers(3)[::2] * lesson.L_plate / 2  # the symmetric modes
    assert_allclose(z * np.tan(z), 1100 * 0.02 / 45)
    assert_allclose([lesson.z_1, lesson.z_2], z)
    assert round((lesson.z_2 / lesson.z_1) ** 2) == 26


def test_one_term_gives_the_quench_in_oil(lesson):
    above = quad(lambda s: np.cos(lesson.z_1 * s), 0, 1)[0]
    below = quad(lambda s: np.cos(lesson.z_1 * s) ** 2, 0, 1)[0]
    assert_allclose(lesson.B_oil, above / below)
    assert abs(lesson.gentle.at(0.02, t=lesson.t_oil) - 100) < 1e-6
    assert 180 < lesson.t_oil < 200
    assert 5.5 < lesson.in_oil / lesson.in_spray < 6


def test_sinh_overflows_from_mode_227(lesson):
    assert sp.sinh(226 * sp.pi) < np.finfo(float).max < sp.sinh(227 * sp.pi)
    with np.errstate(all="ignore"):
        assert np.isfinite(lesson.rectangle_series(0.1, 0.2, 0.2, 0.2, 100, modes=226))
        assert np.isnan(lesson.rectangle_series(0.1, 0.2, 0.2, 0.2, 100, modes=227))


def test_the_safe_series_is_heatlibs_field(lesson):
    across = lesson.across
    ours = lesson.safe_rectangle_series(across, across[:-1, None], 0.2, 0.2, 100, modes=1000)
    assert_allclose(lesson.field[:-1], ours, atol=1e-8)


def test_quick_questions(lesson):
    x, t, m = lesson.x, lesson.t, lesson.m
    answer = 5 * lesson.mode.subs(m, 1) + 2 * lesson.mode.subs(m, 3)
    assert sp.expand(lesson.heat(answer)) == 0
    assert answer.subs(t, 0) == 5 * sp.sin(sp.pi * x) + 2 * sp.sin(3 * sp.pi * x)
    edges = dict(zip(("left", "right", "bottom", "top"), map(Dirichlet, (0, 20, 40, 100))))
    assert_allclose(exact.solve(Problem((1, 1), **edges)).at(0.5, 0.5), 40)
    for length, numbers in [(0.1, [0.5, 2]), (0.05, [2, 1])]:
        assert_allclose([1e-5 * 500 / length**2, 1000 * length / 50], numbers)
