"""The claims of lesson 05, in the order of the page."""

import numpy as np
import pytest
import sympy as sp
from numpy.testing import assert_allclose

from heatlib import StabilityWarning
from heatlib.symbolic import Scheme, UndecidedError, dt, dx, i, n, phase, t, u, x, xi

ALWAYS = sp.Interval.open(0, sp.oo)


def up_to(limit):
    return sp.Interval.Lopen(0, sp.Rational(limit))


def sigma(lesson):
    return 4 * lesson.lam * sp.sin(phase / 2) ** 2


def bar_run(lesson, theta, lam, steps):
    values = {lesson.theta: theta, lesson.lam: lam}
    return lesson.family.march(lesson.tent(lesson.nodes), steps, values, ends=(0, 0))


def test_the_labs_work(lesson):
    assert lesson.lab_faults() == []


def test_the_steps_by_hand_and_the_two_programs(lesson):
    by_hand = [[0, 50, 100, 50, 0], [0, 50, 75, 50, 0], [0, 43.75, 62.5, 43.75, 0]]
    assert_allclose(lesson.explicit_loop(by_hand[0], 0.25, 2), by_hand)
    start = np.random.default_rng(0).random(9)
    assert_allclose(lesson.explicit_rod(start, 0.4, 7), lesson.explicit_loop(start, 0.4, 7))


def test_the_larger_step_passes_absolute_zero(lesson):
    assert_allclose([lesson.lam_good, lesson.lam_bad], [0.48, 0.528])
    assert lesson.run_bad[70].min() < -273.15
    assert abs(lesson.run_good[77] - lesson.bar_exact(lesson.nodes, 77)).max() < 0.1


def test_the_two_series_on_paper(lesson):
    T = lesson.T
    assert sp.expand(lesson.in_time) == T.diff(t) + dt / 2 * T.diff(t, 2)
    assert sp.expand(lesson.in_space) == T.diff(x, 2) + dx**2 / 12 * T.diff(x, 4)


def test_the_truncation_error(lesson):
    T, alpha = lesson.T, lesson.alpha
    pde = T.diff(t) - alpha * T.diff(x, 2)
    assert lesson.left_over == pde + dt / 2 * T.diff(t, 2) - alpha * dx**2 / 12 * T.diff(x, 4)
    assert sp.expand(lesson.tau - alpha * (alpha * dt / 2 - dx**2 / 12) * T.diff(x, 4)) == 0
    assert lesson.tau.subs(dt, dx**2 / (6 * alpha)) == 0


def test_the_calculation_on_paper(lesson):
    lam = lesson.lam
    assert not lesson.divided.has(n, i)
    step_3 = 1 + lam * (sp.exp(-sp.I * phase) - 2 + sp.exp(sp.I * phase))
    assert sp.expand(lesson.divided - (xi - step_3)) == 0
    assert sp.expand(lesson.with_cosine - (xi - 1 + 2 * lam * (1 - sp.cos(phase)))) == 0
    assert lesson.xi_explicit == 1 - sigma(lesson)
    assert sp.solveset(lesson.xi_zigzag >= -1, lam, ALWAYS) == up_to("1/2")


def test_the_limit_and_the_speed_of_the_disaster(lesson):
    assert round(lesson.dt_limit, 2) == 1.04
    at_bar = {lesson.lam: lesson.lam_bad, phase: sp.pi * (lesson.N - 1) / lesson.N}
    assert_allclose(lesson.xi_predicted, float(lesson.xi_explicit.subs(at_bar)))
    assert_allclose(lesson.xi_measured, lesson.xi_predicted, rtol=1e-6)
    assert round(lesson.xi_measured, 1) == -1.1


def test_just_past_the_limit_dozens_of_steps_look_smooth(lesson):
    run = lesson.explicit_rod(lesson.tent(lesson.nodes), 0.51, 100)
    zigzag = abs(np.diff(run, 2)).max(axis=1)
    assert zigzag[24] < 2 * zigzag[1] < zigzag[100]
    ripple = abs(np.diff(run, 4)).max(axis=1) / 16  # a zigzag of height 1 gives 16
    assert (ripple[1:37].round() == 1).all()


def test_the_table_of_short_cuts(lesson):
    table = [
        (u[n - 1, i], 1 / xi),
        (u[n, i + 1], sp.exp(sp.I * phase)),
        (u[n, i + 1] + u[n, i - 1], 2 * sp.cos(phase)),
        (u[n, i + 1] - u[n, i - 1], 2 * sp.I * sp.sin(phase)),
        (lesson.d2(n), -4 * sp.sin(phase / 2) ** 2),
        (lesson.d2(n + 1), -4 * xi * sp.sin(phase / 2) ** 2),
        (lesson.d2(n - 1), -4 / xi * sp.sin(phase / 2) ** 2),
    ]
    for term, typeset in table:
        gap = lesson.with_mode(term) / lesson.mode(n, i) - typeset
        assert sp.expand(gap.rewrite(sp.exp)) == 0


def test_centred_advection_has_a_complex_factor(lesson):
    nu = sp.Symbol("nu", real=True)
    factor = lesson.factor_of(u[n + 1, i] - u[n, i] + nu / 2 * (u[n, i + 1] - u[n, i - 1]))
    assert sp.simplify(factor - (1 - sp.I * nu * sp.sin(phase))) == 0


def test_the_typeset_factors(lesson):
    s, theta, lam = sigma(lesson), lesson.theta, lesson.lam
    assert sp.cancel(lesson.factor_of(lesson.implicit) - 1 / (1 + s)) == 0
    assert sp.cancel(lesson.factor_of(lesson.crank_nicolson) - (1 - s / 2) / (1 + s / 2)) == 0
    assert sp.cancel(lesson.xi_theta - (1 - (1 - theta) * s) / (1 + theta * s)) == 0
    assert sp.cancel(lesson.margin * (1 + 4 * lam * theta) / 2 - 1 + 2 * lam * (1 - 2 * theta)) == 0


def test_heatlib_agrees(lesson):
    explicit, family = lesson.schemes["explicit"], lesson.family
    assert explicit.amplification() == [lesson.xi_explicit]
    assert sp.simplify(family.amplification()[0] - lesson.xi_theta) == 0
    assert sp.expand(explicit.truncation_error(lesson.heat, lesson.meaning) - lesson.tau) == 0
    assert family.stable_range(lesson.lam, values={lesson.theta: 0.25}) == up_to(1)
    assert_allclose(lesson.run_heatlib, lesson.run_good, atol=1e-10)


def test_the_region_of_the_family_with_its_edge(lesson):
    region = lesson.family.stable_region(lesson.theta, lesson.lam)
    for theta in np.arange(9) / 8:
        for lam in (0.25, 0.5, 0.625, 1, 1.125, 2, 2.125, 1000):
            s = 4 * lam * np.sin(lesson.phases / 2) ** 2
            scanned = abs((1 - (1 - theta) * s) / (1 + theta * s)).max() <= 1
            assert scanned == (2 * lam * (1 - 2 * theta) <= 1)
            assert scanned == bool(region.subs({lesson.theta: theta, lesson.lam: lam}))


def test_sixth_order_needs_its_own_weight(lesson):
    lam = lesson.lam
    special = {lam: 1 / sp.sqrt(20), dt: lam * dx**2 / lesson.alpha}
    for theta, order in [(sp.S.Half, 2), (sp.S.Half - 1 / (12 * lam), 6)]:
        found = lesson.family.accuracy(lesson.heat, special | {lesson.theta: theta})
        assert found.space_order == order


def test_only_the_stable_scheme_converges(lesson):
    assert_allclose(lesson.bar_exact(lesson.nodes, 0), lesson.tent(lesson.nodes), atol=0.21)
    assert round(lesson.stable.order, 1) == 2
    assert (lesson.unstable.orders < 0).all()


def test_a_growing_solution_converges_with_a_factor_above_one(lesson):
    errors = []
    for N in (20, 40, 80):
        steps, largest, T_middle = lesson.heated_bar(N, 0.4)
        assert_allclose(largest, 1 + lesson.gamma * 50 / steps)
        assert 1 < largest**steps < np.exp(lesson.gamma * 50)
        errors.append(abs(T_middle - lesson.T_heated))
    assert_allclose(np.log2(np.divide(errors[:-1], errors[1:])), 2, atol=0.05)


def test_the_factor_with_a_source_and_its_instability(lesson):
    gain = sp.Symbol("gain")
    factor = lesson.factor_of(lesson.explicit - gain * u[n, i])
    assert sp.expand(factor - (1 - sigma(lesson) + gain)) == 0
    coarse, fine = lesson.heated_bar(20, 0.6), lesson.heated_bar(40, 0.6)
    assert 1.3 < coarse[1] < fine[1] < 1.4
    assert 1e4 < abs(coarse[2]) < 1e-10 * abs(fine[2])


def test_a_source_leaves_the_limit_as_it_was(lesson):
    found = lesson.heated.stability(lesson.lam)
    assert (found.range, found.convergent) == (sp.EmptySet, up_to("1/2"))
    for N in (20, 80):
        steps, largest, _ = lesson.heated_bar(N, 0.5)
        assert_allclose(largest, 1 + lesson.gamma * 50 / steps)


@pytest.mark.parametrize(
    ("theta", "limit", "factor", "errors"),
    [(0, 0.5, -1.4, (200, 1000)), (0.4, 2.5, -1.07, (1, 10))],
)
def test_lab_a_fifth_beyond_the_limit(lesson, theta, limit, factor, errors):
    lam = 1.2 * limit
    assert_allclose(lesson.xi_numeric(np.pi, limit, theta), -1)
    assert round(lesson.xi_numeric(np.pi, lam, theta), 2) == factor
    with pytest.warns(StabilityWarning):
        run = bar_run(lesson, theta, lam, 20)
    exact = lesson.bar_exact(lesson.nodes, 20 * lam * lesson.dx_bar**2 / lesson.alpha_steel)
    assert errors[0] < abs(run[-1] - exact).max() < errors[1]


@pytest.mark.parametrize(("theta", "dented"), [(0.5, True), (1, False)])
def test_lab_crank_nicolson_dents_the_peak(lesson, theta, dented):
    run = bar_run(lesson, theta, 5, 2)
    assert (run[1, 10] < run[1, 9]) == dented
    assert run[2, 10] > run[2, 9]
    assert run[2].argmax() == 10


def test_lab_the_implicit_scheme_cools_too_slowly(lesson):
    exact = lesson.bar_exact(lesson.L / 2, 5 * lesson.dx_bar**2 / lesson.alpha_steel)
    assert round(bar_run(lesson, 1, 5, 1)[1, 10] - exact) == 3
    phases = lesson.phases[1:]
    assert (lesson.xi_numeric(phases, 5, 1) > np.exp(-5 * phases**2)).all()


def test_gears_scheme(lesson):
    polynomial = lesson.gear.polynomial()
    assert sp.expand(3 * polynomial - ((3 + 2 * sigma(lesson)) * xi**2 - 4 * xi + 1)) == 0
    assert sp.solve(polynomial.subs(phase, 0), xi) == [sp.Rational(1, 3), 1]
    assert lesson.gear.stable_range(lesson.lam) == ALWAYS
    for s in (0.2, 3):
        roots = (2 + np.array([-1, 1]) * np.emath.sqrt(1 - 2 * s)) / (3 + 2 * s)
        found = lesson.gear.amplification_at([np.pi], {lesson.lam: s / 4})[:, 0]
        assert_allclose(np.poly(found), np.poly(roots), atol=1e-12)
    assert_allclose(abs(roots) ** 2, 1 / (3 + 2 * s))


def test_the_three_conditions_on_a_real_quadratic():
    for a_1, a_0 in np.random.default_rng(0).uniform(-2.5, 2.5, (500, 2)):
        boxed = abs(a_0) <= 1 and 1 + a_1 + a_0 >= 0 and 1 - a_1 + a_0 >= 0
        assert boxed == (abs(np.roots([1, a_1, a_0])).max() <= 1)


def test_adams_bashforth(lesson):
    s = sigma(lesson)
    assert sp.expand(lesson.adams.polynomial() - (xi**2 - (1 - 3 * s / 2) * xi - s / 2)) == 0
    assert lesson.adams.stable_range(lesson.lam) == up_to("1/4")
    physical, parasitic = lesson.adams.amplification_at(lesson.phases, {lesson.lam: 0.3})
    assert_allclose([physical[0], parasitic[0]], [1, 0], atol=1e-12)
    assert abs(physical[1:]).max() < 1 < abs(parasitic[-1])


def test_saulyev_is_stable_and_conditionally_consistent(lesson):
    assert lesson.mine.stable_range(lesson.lam) == ALWAYS
    T, alpha = lesson.T, lesson.alpha
    tau = sp.expand(lesson.mine.truncation_error(lesson.heat, lesson.meaning))
    extra = alpha * dt / dx * (alpha * T.diff(x, 2)).diff(x)  # α (Δt/Δx) T_xt
    assert extra in tau.args


def test_three_schemes_of_your_own(lesson):
    def explicit(weights):
        space = sum(weight * u[n, i + s] for s, weight in weights.items())
        return Scheme(u[n + 1, i] - u[n, i] - lesson.lam * space)

    lam = lesson.lam
    wide = explicit({s - 2: sp.Rational(a, 12) for s, a in enumerate([-1, 16, -30, 16, -1])})
    assert wide.amplification()[0].subs(phase, sp.pi) == 1 - 16 * lam / 3
    assert wide.stable_range(lam) == up_to("3/8")
    lopsided = explicit({0: 1, 1: -2, 2: 1})
    assert lopsided.amplification()[0].subs(phase, sp.pi) == 1 + 4 * lam
    assert lopsided.stable_range(lam) == sp.EmptySet
    assert str(lopsided.accuracy(lesson.heat, lesson.meaning)).startswith("consistent")
    mistyped = explicit({-1: 1, 0: -3, 1: 1})
    assert mistyped.stable_range(lam) == up_to("2/5")
    tau = sp.expand(mistyped.truncation_error(lesson.heat, lesson.meaning))
    assert lesson.alpha * lesson.T / dx**2 in sp.Add.make_args(tau)


def test_the_borrowed_scheme_is_the_explicit_one(lesson):
    values = {lesson.alpha: 1.2e-5, lesson.h: 0.005, lesson.k: 1}
    run = lesson.borrowed.march(lesson.tent(lesson.nodes), 77, values, ends=(0, 0))
    assert_allclose(run, lesson.run_good, atol=1e-10)
    with pytest.raises(ValueError, match="time=q"):
        Scheme(lesson.borrowed.equation)
    with pytest.raises(UndecidedError, match="which symbols are the steps"):
        lesson.borrowed.accuracy(lesson.heat)


def test_runge_kutta_on_paper(lesson):
    s = sp.Symbol("sigma")
    v1 = -s
    v2 = sp.expand(-s * (1 + v1 / 2))
    v3 = sp.expand(-s * (1 + v2 / 2))
    v4 = sp.expand(-s * (1 + v3))
    assert (v2, v3) == (-s + s**2 / 2, -s + s**2 / 2 - s**3 / 4)
    assert v4 == -s + s**2 - s**3 / 2 + s**4 / 4
    factor = 1 + (v1 + 2 * v2 + 2 * v3 + v4) / 6
    assert_allclose(sp.lambdify(s, factor)(lesson.sigmas), lesson.xi_stages)
    assert sp.real_roots(factor) == []  # So it never comes near −1.
    cubic = sp.expand((factor - 1) * 24 / s)
    assert cubic == s**3 - 4 * s**2 + 12 * s - 24
    (root,) = map(float, sp.real_roots(cubic))
    assert (round(root, 3), round(root / 4, 3), round(root / 4 / 0.5, 2)) == (2.785, 0.696, 1.39)
    assert_allclose(float(lesson.runge_kutta.stable_range(lesson.lam).sup), root / 4)


def test_the_cubic_of_four_levels_first_fails_at_minus_one(lesson):
    def roots(s):
        return np.roots([1, 23 * s / 12 - 1, -16 * s / 12, 5 * s / 12])

    assert all(abs(roots(s)).max() < 1 for s in np.linspace(0, 6 / 11, 200)[1:-1])
    assert_allclose(roots(6 / 11).real.min(), -1)
    assert abs(roots(0.55)).max() > 1
    assert lesson.four_levels.stable_range(lesson.lam) == up_to("3/22")


def test_the_least_weight_that_keeps_a_step_of_one_second(lesson):
    assert_allclose(lesson.alpha_steel / (lesson.L / 100) ** 2, 12)
    assert_allclose(lesson.xi_numeric(np.pi, 12, 23 / 48), -1)


def test_quick_questions(lesson):
    assert round((lesson.L / 100) ** 2 / (2 * lesson.alpha_steel), 3) == 0.042
    halved = Scheme(u[n + 1, i] - u[n, i] - lesson.lam / 2 * lesson.d2(n))
    slower = sp.Eq(lesson.T.diff(t), lesson.alpha / 2 * lesson.T.diff(x, 2))
    assert halved.stable_range(lesson.lam) == up_to(1)
    assert str(halved.accuracy(slower, lesson.meaning)).startswith("consistent")
    assert round(1.002**1000, 1) == round(1.0002**10_000, 1) == 7.4
    assert f"{1.002**10_000:.0e}" == "5e+08"
