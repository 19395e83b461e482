"""The claims of lesson 12, in the order of the page."""

import numpy as np
import pytest
import sympy as sp
from numpy.testing import assert_allclose

from heatlib import convergence_study
from heatlib.errors import StabilityWarning
from heatlib.symbolic import dt, dx, i, n, phase, u, xi

nu = sp.Symbol("nu", real=True)
west, here, east = u[n, i - 1], u[n, i], u[n, i + 1]
cos, i_sin = sp.cos(phase), sp.I * sp.sin(phase)
EXPLICIT = ["upwind", "Lax", "leapfrog", "Lax–Wendroff"]

# What the page typesets: each scheme's value of u[n + 1, i], and its rows of the two tables.
UPDATES = {
    "downwind": here - nu * (east - here),
    "centred": here - nu / 2 * (east - west),
    "upwind": nu * west + (1 - nu) * here,
    "Lax": (west + east) / 2 - nu / 2 * (east - west),
    "leapfrog": u[n - 1, i] - nu * (east - west),
    "implicit": here + nu / 2 * u[n + 1, i - 1] - nu / 2 * u[n + 1, i + 1],
    "Lax–Wendroff": here - nu / 2 * (east - west) + nu**2 / 2 * (west - 2 * here + east),
}
ROOT = sp.sqrt(1 - nu**2 * sp.sin(phase) ** 2)
ANALYSIS = {
    "downwind": ([1 + nu * (1 - cos) - nu * i_sin], sp.Interval(-1, 0), 1),
    "centred": ([1 - nu * i_sin], sp.FiniteSet(0), 1),
    "upwind": ([1 - nu * (1 - cos) - nu * i_sin], sp.Interval(0, 1), 1),
    "Lax": ([cos - nu * i_sin], sp.Interval(-1, 1), 1),
    "leapfrog": ([ROOT - nu * i_sin, -ROOT - nu * i_sin], sp.Interval(-1, 1), 2),
    "implicit": ([1 / (1 + nu * i_sin)], sp.Interval(-sp.oo, sp.oo), 1),
    "Lax–Wendroff": ([1 - nu**2 * (1 - cos) - nu * i_sin], sp.Interval(-1, 1), 2),
}
MODIFIED = {
    "downwind": (-(1 + nu), -(1 + nu) * (1 + 2 * nu)),
    "centred": (-nu, -(1 + 2 * nu**2)),
    "upwind": (1 - nu, -(1 - nu) * (1 - 2 * nu)),
    "Lax": ((1 - nu**2) / nu, 2 * (1 - nu**2)),
    "leapfrog": (0, -(1 - nu**2)),
    "implicit": (nu, -(1 + 2 * nu**2)),
    "Lax–Wendroff": (0, -(1 - nu**2)),
}


def test_the_labs_work(lesson):
    assert lesson.lab_faults() == []


def test_the_boxed_first_step(lesson):
    bend = u[0, i - 1] - 2 * u[0, i] + u[0, i + 1]
    assert sp.expand(u[0, i] + dt * lesson.g[i] + nu**2 / 2 * bend - lesson.first_step) == 0


def test_the_steps_by_hand(lesson):
    assert_allclose(lesson.u_small[1:, 1:-1], [[0.5, 0.875, 0.5], [15 / 32, 9 / 16, 15 / 32]])


def test_our_string_is_the_librarys(lesson):
    assert_allclose(lesson.u_string, lesson.u_library, atol=1e-12)
    f, g = lesson.pluck, np.sin(2 * np.pi * lesson.along)
    library = lesson.wave.march(f, 40, {nu: 0.5, dt: 0.01}, (0, 0), velocity=g)
    assert_allclose(lesson.string_levels(f, g, 0.5, 0.01, 40), library, atol=1e-12)


def test_the_string_follows_dalembert_but_for_ripples(lesson):
    exact = lesson.plucked_exactly(lesson.along, np.arange(201)[:, None] / 100)
    assert abs(lesson.u_string - exact).max() < 0.05
    assert_allclose(exact[25, 13:38], 0.5)
    assert np.ptp(lesson.u_string[25, 13:38]) > 0.01


def test_a_careless_first_step_costs_an_order(lesson):
    assert round(lesson.careful_study.order, 1) == 2
    assert round(lesson.simple_study.order, 1) == 1


def test_the_strings_quadratic_and_its_limit(lesson):
    gamma = 1 - 2 * nu**2 * sp.sin(phase / 2) ** 2
    assert sp.expand(lesson.quadratic - (xi**2 - 2 * gamma * xi + 1)) == 0
    assert sp.expand(lesson.quadratic - lesson.wave.polynomial()) == 0
    assert lesson.wave.stable_range(nu) == sp.Interval(-1, 1)
    assert sp.roots(lesson.quadratic.subs(phase, 0), xi) == {1: 2}
    assert sp.roots(lesson.quadratic.subs({phase: sp.pi, nu: 1}), xi) == {-1: 2}


def test_the_factors_found_by_hand(lesson):
    assert sp.expand(lesson.xi_centred - (1 - nu * i_sin)) == 0
    assert sp.expand(lesson.xi_upwind - (1 - nu * (1 - cos) - nu * i_sin)) == 0
    assert sp.expand(lesson.loss - 2 * nu * (1 - nu) * (1 - cos)) == 0
    lax = sp.solve(lesson.with_mode(lesson.equations["Lax"]), xi)[0]
    assert sp.simplify(lax * sp.conjugate(lax) - 1 + (1 - nu**2) * sp.sin(phase) ** 2) == 0


def test_lax_wendroff_and_leapfrog_by_hand(lesson):
    factor = sp.solve(lesson.with_mode(lesson.equations["Lax–Wendroff"]), xi)[0]
    typeset = 1 - nu**2 * (1 - nu**2) * (1 - cos) ** 2
    assert sp.simplify(sp.expand(factor * sp.conjugate(factor) - typeset)) == 0
    quadratic = xi * lesson.with_mode(lesson.equations["leapfrog"])
    assert sp.expand(quadratic - (xi**2 + 2 * nu * i_sin * xi - 1)) == 0
    leapfrog = lesson.schemes["leapfrog"]
    assert_allclose(abs(leapfrog.amplification_at(np.linspace(0, np.pi, 9), {nu: 0.9})), 1)
    assert_allclose(abs(leapfrog.amplification_at([np.pi / 2], {nu: 1.25})).max(), 1.25 + 0.75)


def test_our_upwind_is_the_librarys(lesson):
    for other in (lesson.u_rolled, lesson.u_marched, lesson.gallery["upwind"]):
        assert_allclose(lesson.u_upwind, other, atol=1e-12)


@pytest.mark.parametrize("name", UPDATES)
def test_each_scheme_is_as_typeset(lesson, name):
    assert sp.expand(u[n + 1, i] - UPDATES[name] - lesson.equations[name]) == 0


@pytest.mark.parametrize("name", ANALYSIS)
def test_the_table_of_factors(lesson, name):
    factors, stable, order = ANALYSIS[name]
    scheme, phases = lesson.schemes[name], np.linspace(0.1, 3, 7)
    for value in (-0.6, 0.3, 0.9):
        typeset = [sp.lambdify(phase, factor.subs(nu, value))(phases) for factor in factors]
        assert_allclose(scheme.amplification_at(phases, {nu: value}), typeset)
    assert scheme.stable_range(nu) == stable
    assert list(scheme.accuracy(lesson.advection, lesson.fixed_nu).terms) == [dx**order]


def test_leapfrog_grows_at_a_courant_number_of_one(lesson):
    assert_allclose(abs(lesson.leaps[[10, 100, 1000]]).max(axis=1), [10, 100, 1000])
    leapfrog, ripple = lesson.schemes["leapfrog"], lesson.ripple
    assert abs(leapfrog.march(ripple, 1000, {nu: 0.99}, "periodic", second=ripple)).max() < 11


def test_lax_has_a_term_in_dx_squared_over_dt(lesson):
    assert dx**2 / dt in lesson.lax_accuracy.terms


def test_the_gallery(lesson):
    for name in ("downwind", "centred"):
        assert lesson.gallery[name].max() > 15
    for name in ("upwind", "Lax", "implicit"):
        assert lesson.gallery[name].max() < 6.5
    for name in ("leapfrog", "Lax–Wendroff"):
        profile = lesson.gallery[name]
        assert profile.max() > 9 and profile.min() < -0.3 and lesson.pipe[profile.argmin()] < 0.5


@pytest.mark.parametrize("name", [*EXPLICIT, "implicit"])
def test_the_observed_orders(lesson, name):
    study = convergence_study(lambda N: lesson.lap_error(name, N), [400, 800, 1600])
    assert abs(study.order - ANALYSIS[name][2]) < 0.1
    assert abs(lesson.orders[name] - ANALYSIS[name][2]) < 0.1


def test_upwinds_modified_equation(lesson):
    c, U, x = lesson.c, lesson.U, lesson.x
    assert sp.expand(lesson.right_side - c * dx / 2 * (1 - nu) * U.diff(x, 2)) == 0
    library = lesson.schemes["upwind"].modified_equation(2, lesson.fixed_nu)
    assert sp.expand(library.rhs - (lesson.right_side - c * U.diff(x))) == 0


def test_the_spreading_bell_solves_the_heat_equation():
    x, t, alpha, width = sp.symbols("x t alpha ell", positive=True)
    spread = width**2 + 4 * alpha * t
    bell = width / sp.sqrt(spread) * sp.exp(-(x**2) / spread)
    assert sp.simplify(bell.diff(t) - alpha * bell.diff(x, 2)) == 0


def test_numerical_diffusion_takes_a_third_of_the_slug(lesson):
    data = {lesson.c: 1, dx: 0.01, nu: 0.8}
    assert_allclose(lesson.alpha_num, float(lesson.a_2["upwind"].subs(data)))
    assert abs(lesson.peak - lesson.u_upwind.max()) < 0.02 and lesson.peak < 10 * 2 / 3
    assert round(lesson.alpha_num / 1.4e-7, -3) == 7000


@pytest.mark.parametrize("name", MODIFIED)
def test_the_table_of_modified_equations(lesson, name):
    second, third = MODIFIED[name]
    assert sp.simplify(lesson.a_2[name] - second * lesson.c * dx / 2) == 0
    assert sp.simplify(lesson.a_3[name] - third * lesson.c * dx**2 / 6) == 0


def test_the_short_wave_is_slow(lesson):
    factor = lesson.schemes["Lax–Wendroff"].amplification_at([np.pi / 2], {nu: 0.5})
    assert_allclose(factor, lesson.xi_short)
    assert round(lesson.speed_short, 2) == 0.75


@pytest.mark.parametrize("name", ["upwind", "Lax", "implicit"])
def test_lab_a_smaller_step_helps_only_the_implicit_scheme(lesson, name):
    height = lesson.carry(name, lesson.pulse(lesson.pipe), 0.4, 250).max()
    before = lesson.gallery[name].max()
    assert height > before if name == "implicit" else height < before


@pytest.mark.parametrize("name", EXPLICIT)
def test_lab_the_explicit_schemes_are_exact_at_one_and_fail_above(lesson, name):
    square = lesson.square_pulse(lesson.pipe)
    assert_allclose(lesson.carry(name, square, 1, 100), square, atol=1e-8)
    with pytest.warns(StabilityWarning):
        assert abs(lesson.carry(name, square, 1.05, 95)).max() > 100


def test_lab_the_implicit_scheme_smears_more_above_one(lesson):
    lap = lesson.carry("implicit", lesson.pulse(lesson.pipe), 1.05, 95)
    assert abs(lap).max() < lesson.gallery["implicit"].max()


@pytest.mark.parametrize("name", EXPLICIT)
def test_only_the_first_order_schemes_make_no_new_extremes(lesson, name):
    lap = lesson.carry(name, lesson.square_pulse(lesson.pipe), 0.5, 200)
    assert (0 <= lap.min() and lap.max() <= 10) == (name in ("upwind", "Lax"))


def test_lab_leapfrogs_wiggles_fill_the_pipe(lesson):
    square, far = lesson.square_pulse(lesson.pipe), abs(lesson.pipe - 0.5) > 0.4
    assert abs(lesson.carry("leapfrog", square, 0.5, 200)[far]).max() > 2
    assert abs(lesson.carry("Lax–Wendroff", square, 0.5, 200)[far]).max() < 0.1


def test_maccormack_is_lax_wendroff(lesson):
    star = lesson.predictor.rhs
    both = lesson.corrector.rhs.subs({lesson.u_star[j]: star.subs(i, j) for j in (i, i - 1)})
    for update in (both, lesson.maccormack.equation.rhs):
        assert sp.expand(update - UPDATES["Lax–Wendroff"]) == 0
    assert sp.expand(star - UPDATES["downwind"]) == 0


def test_maccormacks_stages_by_hand(lesson):
    def stages(old, nu):
        star = old - nu * (np.roll(old, -1) - old)
        return star, (old + star - nu * (star - np.roll(star, 1))) / 2

    by_hand = [[-2, 2, 12, 0, 0], [-0.5, 2, 7.5, 3, 0]]
    assert_allclose(stages(np.array([0, 4, 8, 0, 0]), 0.5), by_hand)
    profile = lesson.pulse(lesson.pipe)
    for _ in range(125):
        _, profile = stages(profile, 0.8)
    assert_allclose([lesson.u_staged, lesson.gallery["Lax–Wendroff"]], [profile] * 2, atol=1e-12)


def test_maccormacks_factor_stage_by_stage():
    star = 1 - nu * (cos + i_sin - 1)
    factor = (1 + star * (1 - nu * (1 - cos + i_sin))) / 2
    assert sp.simplify(factor - ANALYSIS["Lax–Wendroff"][0][0]) == 0
    first, both = sp.lambdify((phase, nu), [star, factor])(np.linspace(0.1, np.pi, 30), 0.8)
    assert abs(both).max() < 1 < abs(first).min()


@pytest.mark.parametrize("name", ["upwind", "Lax–Wendroff"])
def test_the_scheme_follows_its_modified_equation(lesson, name):
    computed, exact = lesson.gallery[name], lesson.pulse(lesson.pipe)
    assert abs(computed - lesson.foreseen[name]).max() < 0.25 * abs(computed - exact).max()


def test_quick_questions(lesson):
    assert_allclose(float(lesson.wave.stable_range(nu).sup) * 0.01 / 400, 25e-6)
    spike = np.array([0.0, 0, 8, 0, 0])
    assert_allclose(lesson.upwind_loop(spike, 0.5, 1), [0, 0, 4, 4, 0])
    assert_allclose(lesson.carry("Lax–Wendroff", spike, 0.5, 1), [0, -1, 6, 3, 0], atol=1e-12)
    data = {lesson.c: 2, dx: 0.05, nu: 2 * 0.01 / 0.05}
    assert_allclose(float(lesson.a_2["upwind"].subs(data)), 0.03)
