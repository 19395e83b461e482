"""The claims of lesson 02, in the order of the page."""

import numpy as np
import pytest
import sympy as sp
from numpy.testing import assert_allclose
from scipy.optimize import brentq

from heatlib import Convection, Dirichlet, Flux, Problem, exact
from heatlib.symbolic import classify


def test_the_labs_work(lesson):
    assert lesson.lab_faults() == []


@pytest.mark.parametrize(
    ("rod", "linearity"),
    [
        ("plain", "linear"),
        ("k = 1 + x²", "linear"),
        ("k = 1 + T", "quasilinear"),
        ("radiating", "semilinear"),
    ],
)
def test_our_test_of_linearity_agrees_with_the_librarys(lesson, rod, linearity):
    found = classify(lesson.rods[rod], lesson.T)
    assert found.linear == (lesson.leftover(lesson.rods[rod]) == 0)
    assert (found.order, found.linearity) == (2, linearity)


def test_a_product_a_square_or_a_sine_spoils_the_heat_equation(lesson):
    T = lesson.T
    assert lesson.leftover(lesson.heat) == 0
    for term in (T * T.diff(lesson.x), T**2, sp.sin(T)):
        assert lesson.leftover(lesson.heat + term) != 0


def test_the_typeset_chain_rule_and_slopes(lesson):
    a, b, c, mu, x, y, u = (
        lesson.a,
        lesson.b,
        lesson.c,
        lesson.mu,
        lesson.x,
        lesson.y,
        lesson.carried,
    )
    assert sp.simplify(u.diff(x, 2) / u.diff(y, 2)) == mu**2
    assert sp.simplify(u.diff(x, y) / u.diff(y, 2)) == -mu
    root = sp.sqrt(b**2 - 4 * a * c)
    assert set(lesson.slopes) == {(b + root) / (2 * a), (b - root) / (2 * a)}


def test_the_characteristics_when_a_is_zero(lesson):
    b, c, x, y = lesson.b, lesson.c, lesson.x, lesson.y
    for u in (lesson.G(x), lesson.G(y - c / b * x)):
        assert sp.simplify(b * u.diff(x, y) + c * u.diff(y, 2)) == 0


def test_the_equation_to_classify_on_paper(lesson):
    x, y, u = lesson.x, lesson.y, lesson.u
    principal = 3 * u.diff(y, 2) + u.diff(x, 2) - 4 * u.diff(x, y)
    assert lesson.discriminant(principal + 5 * u.diff(x), u, x, y) == 4
    for constant in (y + x, y + 3 * x):
        assert sp.simplify(principal.subs(u, lesson.G(constant)).doit()) == 0


def test_the_discriminants_of_the_models(lesson):
    typeset = {
        "wave": (4 * lesson.speed**2, "hyperbolic"),
        "heat": (0, "parabolic"),
        "Laplace": (-4, "elliptic"),
        "Helmholtz": (-4, "elliptic"),
    }
    assert [model[0] for model in lesson.models] == list(typeset)
    for name, operator, unknown, second in lesson.models:
        found = classify(operator, unknown)
        assert lesson.discriminant(operator, unknown, lesson.x, second) == found.discriminant
        assert (found.discriminant, found.kind) == typeset[name]


def test_tricomis_equation_changes_type(lesson):
    x = lesson.x
    assert lesson.tricomi.discriminant == -4 * x
    regions = {"elliptic": x > 0, "parabolic": sp.Eq(x, 0), "hyperbolic": x < 0}
    assert lesson.tricomi.regions == regions
    slopes = {slope.subs({lesson.a: 1, lesson.b: 0, lesson.c: x}) for slope in lesson.slopes}
    assert slopes == {sp.sqrt(-x), -sp.sqrt(-x)}


def test_the_eigenvalues_decide_in_more_variables(lesson):
    a, b, c = lesson.a, lesson.b, lesson.c
    assert sp.expand(sp.Matrix([[a, b / 2], [b / 2, c]]).det() + (b**2 - 4 * a * c) / 4) == 0
    assert [(sorted(found.eigenvalues), found.kind) for found in lesson.in_space.values()] == [
        ([0, 1, 1, 1], "parabolic"),
        ([1, 1, 1], "elliptic"),
        ([-1, 1, 1, 1], "hyperbolic"),
    ]


def test_a_first_order_equation_carries_every_profile(lesson):
    u = lesson.G(lesson.x - lesson.speed * lesson.t)
    assert sp.simplify(u.diff(lesson.t) + lesson.speed * u.diff(lesson.x)) == 0


def test_the_slopes_of_the_wave_and_of_heat(lesson):
    a, b, c, speed = lesson.a, lesson.b, lesson.c, lesson.speed
    wave, heat = {a: -(speed**2), b: 0, c: 1}, {a: -lesson.alpha, b: 0, c: 0}
    assert {slope.subs(wave) for slope in lesson.slopes} == {1 / speed, -1 / speed}
    assert {slope.subs(heat) for slope in lesson.slopes} == {0}


def test_the_wave_arrives_at_t_2_and_the_others_at_once(lesson):
    assert lesson.wave_pulse(3, 1.99) == 0
    assert lesson.wave_pulse(3, 2.01) == 0.5
    assert lesson.heat_pulse(3, 0.1) > 0
    assert lesson.laplace_pulse(3, 0.1) > 0


def test_lab_the_observers_readings(lesson):
    heat, laplace = lesson.heat_pulse(3, 0.1), lesson.laplace_pulse(3, 0.1)
    assert (round(heat, 6), round(laplace, 3)) == (0.000004, 0.008)
    assert round(laplace / heat, -3) == 2000
    times = np.linspace(0.1, 10, 100)
    readings = lesson.heat_pulse(3, times)
    assert round(readings.max(), 2) == 0.16
    assert_allclose(times[readings.argmax()], 4.3)


def test_lab_only_the_wave_keeps_its_height_when_the_pulse_narrows(lesson):
    x = np.linspace(-5, 5, 1001)
    for pulse, kept in [
        (lesson.wave_pulse, 1),
        (lesson.heat_pulse, 0.5),
        (lesson.laplace_pulse, 0.5),
    ]:
        assert round(pulse(x, 3, 0.5).max() / pulse(x, 3, 1).max(), 1) == kept


def test_the_typeset_profile_of_the_wall(lesson):
    Bi, T_A, L = lesson.Bi, lesson.T_A, lesson.L
    typeset = T_A - (T_A - lesson.T_inf) * Bi / (1 + Bi) * lesson.x / L
    assert sp.simplify(lesson.profile - typeset.subs(Bi, lesson.h * L / lesson.k)) == 0
    C_2 = -lesson.h * (T_A - lesson.T_inf) / (lesson.k + lesson.h * L)
    assert sp.simplify(lesson.constants[lesson.C_2] - C_2) == 0
    assert lesson.share == Bi / (1 + Bi)
    assert 20 - 25 * lesson.share.subs(Bi, 4) == 0


@pytest.mark.parametrize("h", [0.05, 2, 20, 2000])
def test_heatlib_agrees_on_the_wall(lesson, h):
    depths = np.linspace(0, 0.2, 21)
    data = {lesson.T_A: 20, lesson.T_inf: -5, lesson.k: 1, lesson.h: h, lesson.L: 0.2}
    derived = sp.lambdify(lesson.x, lesson.profile.subs(data))(depths)
    library = exact.solve(lesson.wall.replace(right=Convection(h, -5))).at(depths)
    assert_allclose(library, derived, atol=1e-9)
    assert_allclose(lesson.wall_profile(depths, h), derived, atol=1e-9)


def test_two_fluxes_give_no_solution_or_infinitely_many(lesson):
    assert lesson.unbalanced == sp.EmptySet
    assert lesson.balanced == {(lesson.C_1, -100 / lesson.k)}


def test_the_boxed_height_of_a_ripple(lesson):
    assert lesson.height.rhs == lesson.epsilon * sp.exp(-lesson.alpha * lesson.kappa**2 * lesson.t)
    data = {lesson.epsilon: 1, lesson.alpha: 1.2e-5, lesson.kappa: 70 * np.pi, lesson.t: -3}
    assert_allclose(lesson.gain(7, -3), float(lesson.height.rhs.subs(data)))


def test_lab_ten_seconds_each_way(lesson):
    assert lesson.gain(10, 10) < 1e-5
    assert round(lesson.gain(1, -10), 2) == 1.13
    assert round(1e-3 * lesson.gain(10, -10)) == 139
    assert 1e-3 * lesson.gain(20, -10) > 1e17


@pytest.mark.parametrize(("epsilon", "seconds"), [(1e-3, 1.5), (1e-6, 3)])
def test_lab_a_better_thermometer_only_doubles_the_time(lesson, epsilon, seconds):
    reach = brentq(lambda back: epsilon * lesson.gain(20, -back) - 1, 0, 5)
    assert 0.95 * seconds < reach < seconds


def test_hadamards_ripples_solve_their_equations_from_the_same_data(lesson):
    x, y, t, plate, string = lesson.x, lesson.y, lesson.t, lesson.in_plate, lesson.in_string
    assert plate.diff(y, 2) + plate.diff(x, 2) == 0
    assert string.diff(t, 2) - string.diff(x, 2) == 0
    assert plate.subs(y, 0) == string.subs(t, 0) == lesson.epsilon * sp.sin(lesson.kappa * x)
    assert plate.diff(y).subs(y, 0) == string.diff(t).subs(t, 0) == 0


def test_the_steps_solve_their_equations(lesson):
    x, s = lesson.x, lesson.s
    assert sp.simplify(lesson.heat_step.diff(s) - lesson.heat_step.diff(x, 2)) == 0
    assert sp.simplify(lesson.laplace_step.diff(s, 2) + lesson.laplace_step.diff(x, 2)) == 0


@pytest.mark.parametrize("name", ["heat", "laplace"])
def test_each_step_starts_as_a_jump_of_one_and_two_make_the_pulse(lesson, name):
    x, s, step = lesson.x, lesson.s, getattr(lesson, f"{name}_step")
    assert sp.limit(step.subs(x, 1) - step.subs(x, -1), s, 0) == 1
    pulse = step.subs(x, x + 0.75) - step.subs(x, x - 0.75)
    ours = getattr(lesson, f"{name}_pulse")(1.3, 0.4, 0.75)
    assert_allclose(ours, float(pulse.subs({x: 1.3, s: 0.4})))


def test_quick_questions(lesson):
    x, t, u = lesson.x, lesson.t, lesson.u_string
    operator = u.diff(t) + x**2 * u.diff(x, 2) + x * u.diff(x) - 3 * u
    found = classify(sp.Eq(operator, sp.sin(t)), u)
    assert (found.order, found.linearity, found.kind) == (2, "linear", "parabolic")

    rod = exact.solve(Problem(1, conductivity=50, left=Flux(500), right=Dirichlet(0)))
    assert_allclose(rod.at(1) - rod.at(0), -10)
