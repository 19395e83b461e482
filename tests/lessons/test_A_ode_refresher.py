"""The claims of appendix A, in the order of the page."""

import numpy as np
import pytest
import sympy as sp
from numpy.testing import assert_allclose
from scipy.integrate import quad
from scipy.linalg import expm
from scipy.special import erf, j0, j1, jn_zeros


def vanishes(left_over):
    return sp.simplify(left_over) == 0


def test_the_labs_work(lesson):
    assert lesson.lab_faults() == []


def test_the_bead_reads_ten_kelvin_low(lesson):
    bead, t, t_c, gamma = lesson.bead, lesson.t, lesson.t_c, lesson.gamma
    assert vanishes(bead - gamma * (t - t_c) - gamma * t_c * sp.exp(-t / t_c))
    assert vanishes(bead.diff(t) + bead / t_c - gamma * t / t_c)
    assert bead.subs(t, 0) == 0
    assert vanishes((t_c * (t - t_c) * sp.exp(t / t_c)).diff(t) - t * lesson.mu)
    assert lesson.lag.subs({gamma: 2, t_c: 5}) == 10


def test_the_table_of_three_cases(lesson):
    x, r, C_1, C_2 = lesson.x, lesson.r, lesson.C_1, lesson.C_2
    cases = [
        (-3, {-3, 1}, C_1 * sp.exp(-3 * x) + C_2 * sp.exp(x)),
        (1, {-1}, (C_1 + C_2 * x) * sp.exp(-x)),
        (
            5,
            {-1 + 2 * sp.I, -1 - 2 * sp.I},
            sp.exp(-x) * (C_1 * sp.cos(2 * x) + C_2 * sp.sin(2 * x)),
        ),
    ]
    for (a_0, roots, typeset), derived in zip(cases, lesson.three_cases):
        quadratic = lesson.characteristic.subs({lesson.a_2: 1, lesson.a_1: 2, lesson.a_0: a_0})
        assert set(sp.solve(quadratic, r)) == roots
        for u in (typeset, derived):
            assert vanishes(u.diff(x, 2) + 2 * u.diff(x) + a_0 * u)


def test_the_profiles_of_section_2(lesson):
    x, kappa = lesson.x, lesson.kappa
    assert vanishes(lesson.general.diff(x, 2) - kappa**2 * lesson.general)
    assert lesson.fin == sp.cosh(kappa * x) / sp.cosh(kappa)
    flow = (sp.exp(5 * x) - 1) / (sp.exp(5) - 1)
    assert vanishes(flow.diff(x, 2) - 5 * flow.diff(x))
    assert (flow.subs(x, 0), flow.subs(x, 1)) == (0, 1)
    guessed = -1 + lesson.general.subs(kappa, 1)
    assert vanishes(guessed.diff(x, 2) - guessed - 1)
    heated = sp.dsolve(lesson.u(x).diff(x, 2) + 2).rhs
    assert heated == -(x**2) + sp.Symbol("C1") + sp.Symbol("C2") * x


def test_the_thick_wall_is_an_error_function(lesson):
    eta, u = lesson.eta, lesson.u(lesson.eta)
    assert vanishes(lesson.thick_wall - u.diff(eta, 2) - 2 * eta * u.diff(eta))
    held = lesson.C_1 + lesson.C_2 * sp.erf(eta)
    assert vanishes(lesson.thick_wall.subs(u, held).doit())
    assert vanishes(lesson.similarity.subs(lesson.j, 0).subs(u, held).doit())
    assert 1 - erf(2) < 0.005


def test_explicit_euler_is_of_first_order(lesson):
    t = lesson.t
    logistic = 1 / (1 + 9 * sp.exp(-t))
    assert vanishes(logistic.diff(t) - lesson.growth(t, logistic))
    assert_allclose(lesson.population_exact, float(logistic.subs(t, 2)))
    by_hand = [lesson.explicit_euler(lesson.growth, 0.1, 0.5, steps) for steps in (1, 2)]
    assert_allclose(by_hand, [0.145, 0.207], atol=5e-5)
    ends = [lesson.explicit_euler(lesson.growth, 0.1, 2 / n, n) for n in (50, 100, 200)]
    errors = np.array(ends) - lesson.population_exact
    assert_allclose(errors[:-1] / errors[1:], 2, rtol=0.02)


def test_the_boxed_factors(lesson):
    z = lesson.sigma * lesson.dt
    for theta, typeset in [(0, 1 - z), (1, 1 / (1 + z)), (sp.S.Half, (1 - z / 2) / (1 + z / 2))]:
        assert vanishes(lesson.xi.subs(lesson.theta, theta) - typeset)


@pytest.mark.parametrize(("theta", "sign", "gain"), [(0, -1, 2), (1, 1, 2), (0.5, -1, 4)])
def test_the_orders_of_the_three_steps(lesson, theta, sign, gain):
    coarse, fine = lesson.decay_error(20, theta), lesson.decay_error(40, theta)
    assert np.sign(fine) == sign
    assert_allclose(coarse / fine, gain, rtol=0.02)
    stepped = lesson.theta_system([1], 1 / 40, 40, theta, np.array([[-1]]))
    assert_allclose(stepped[-1, 0] - np.exp(-1), fine)


def test_solve_ivp_finds_the_population(lesson):
    assert abs(lesson.population.y[0, -1] - lesson.population_exact) < 1e-9
    assert abs(lesson.follow(lesson.growth, [0.1], 2)[0, -1] - lesson.population_exact) < 1e-9


def test_the_reactors_rates(lesson):
    assert set(lesson.eigenvalues) == {0, -2, -lesson.sigma_3}
    K, sigma = sp.Matrix(lesson.reactor(lesson.sigma_3)), lesson.sigma
    typeset = (sigma - lesson.sigma_3) * ((sigma - 1) ** 2 - 1)
    assert vanishes((K + sigma * sp.eye(3)).det() - typeset)
    for rate, mixture in [(0, sp.Matrix([1, 1, 0])), (2, sp.Matrix([1, -1, 0]))]:
        assert K * mixture == -rate * mixture


def react(lesson, sigma_3, theta=0, dt=0.05):
    return lesson.theta_system([0, 0, 1], dt, round(2 / dt), theta, lesson.reactor(sigma_3))


def test_explicit_euler_goes_negative_beyond_20_and_blows_up_beyond_40(lesson):
    assert react(lesson, 18)[:, 2].min() > 0 > react(lesson, 22)[:, 2].min()
    assert abs(react(lesson, 38)[-1, 2]) < 1 < abs(react(lesson, 42)[-1, 2])


def test_only_the_explicit_solver_pays_for_stiffness(lesson):
    assert 9 < lesson.explicit_steps[-1] / lesson.explicit_steps[-2] < 11
    assert max(lesson.implicit_steps) < 50


def test_the_rod_has_the_typeset_matrix(lesson):
    assert_allclose(lesson.rod_matrix(4), 16 * np.array([[-2, 1, 0], [1, -2, 1], [0, 1, -2]]))


def test_the_method_of_lines_is_of_second_order(lesson):
    x, t = lesson.x, lesson.t
    sine = sp.exp(-(sp.pi**2) * t) * sp.sin(sp.pi * x)
    assert vanishes(sine.diff(t) - sine.diff(x, 2))
    errors = np.array([lesson.half_sine_error(N) for N in (10, 20, 40)])
    assert_allclose(errors[:-1] / errors[1:], 4, rtol=0.02)


@pytest.mark.parametrize("N", [10, 20, 40])
def test_the_rods_slowest_and_fastest_rates(lesson, N):
    rates = np.linalg.eigvalsh(-lesson.rod_matrix(N))
    assert_allclose(rates[[0, -1]], [np.pi**2, 4 * N**2], rtol=0.03)


def test_three_routes_to_the_same_time(lesson):
    miss = {lam: abs(T - lesson.no_steps).max() for lam, T in lesson.routes.items()}
    assert miss[0.55] > 1
    assert miss[0.45] < 0.03
    assert miss[4.95] < 0.03


def test_lab_the_zigzag_reaches_species_1_and_keeps_the_total(lesson):
    run = react(lesson, 42)
    zigzag = np.diff(run, 2, axis=0)[-1]
    assert round(zigzag[2] / zigzag[0]) == 40
    assert run[:, 0].min() < 0
    assert_allclose(run.sum(axis=1), 1)


def test_lab_implicit_euler_damps_what_the_trapezium_rule_does_not(lesson):
    truth = expm(2 * lesson.reactor(100))[:, 2]
    assert_allclose(react(lesson, 100, theta=1)[-1], truth, atol=0.005)
    implicit, trapezium = (react(lesson, 100, theta, dt=0.2) for theta in (1, 0.5))
    assert_allclose(implicit[:, 2], (1 / 21) ** np.arange(11))
    assert_allclose(trapezium[:, 2], (-9 / 11) ** np.arange(11))
    assert abs(implicit[-1] - truth).max() < 0.01 < 0.1 < abs(trapezium[-1] - truth).max()


def bessel(u, x, coefficient):
    return sp.expand(x**2 * u.diff(x, 2) + x * u.diff(x) + coefficient * u, func=True)


@pytest.mark.parametrize("j", range(3))
def test_the_table_of_bessel_equations(lesson, j):
    x = lesson.x
    assert all(vanishes(bessel(Z(j, x), x, x**2 - j**2)) for Z in (sp.besselj, sp.bessely))
    assert all(vanishes(bessel(Z(j, x), x, -(x**2 + j**2))) for Z in (sp.besseli, sp.besselk))


def test_bessels_series_slope_and_tempting_slip(lesson):
    x, points = lesson.x, np.linspace(0, 8, 9)
    assert_allclose(lesson.bessel_series(points), j0(points))
    assert vanishes(sp.besselj(0, x).diff(x) + sp.besselj(1, x))
    assert round(float(bessel(sp.besseli(1, x), x, -(x**2 - 1)).subs(x, 1)), 2) == 1.13


def test_a_cylinders_modes_are_orthogonal_and_make_a_parabola(lesson):
    def overlap(first, second):
        return quad(lambda s: s * j0(first * s) * j0(second * s), 0, 1)[0]

    zeros = jn_zeros(0, 3)
    overlaps = [[overlap(first, second) for first in zeros] for second in zeros]
    assert_allclose(overlaps, np.diag(j1(zeros) ** 2 / 2), atol=1e-12)
    assert_allclose(lesson.by_integral, lesson.from_tables)


def test_variation_of_the_constants(lesson):
    x, r = lesson.x, lesson.r
    for a_2, a_1, a_0, g in [(1, 0, -1, sp.S.One), (2, 4, 10, x)]:
        u = lesson.particular_solution(a_2, *sp.solve(a_2 * r**2 + a_1 * r + a_0, r), g)
        assert vanishes(sp.expand(a_2 * u.diff(x, 2) + a_1 * u.diff(x) + a_0 * u - g))
    example = lesson.particular_solution(1, 1, -1, sp.S.One)
    assert vanishes(example - (sp.cosh(x) - 1).rewrite(sp.exp))


def test_a_face_that_receives_a_fixed_flux(lesson):
    eta, u, x, C_1, C_2 = lesson.eta, lesson.u(lesson.eta), lesson.x, lesson.C_1, lesson.C_2
    assert vanishes(lesson.similarity - (u.diff(eta, 2) + 2 * eta * u.diff(eta) - 2 * lesson.j * u))
    heated = C_1 * eta + C_2 * (sp.exp(-(eta**2)) + sp.sqrt(sp.pi) * eta * sp.erf(eta))
    assert vanishes(lesson.similarity.subs(lesson.j, 1).subs(u, heated).doit())
    q, k = sp.symbols("q k", positive=True)
    shape = heated.subs(C_1, -sp.sqrt(sp.pi) * C_2)
    assert abs(shape.subs({C_2: 1, eta: 6}).evalf()) < 1e-12
    T = sp.sqrt(lesson.t) * shape.subs(eta, x / lesson.reach)
    T = T.subs(C_2, 2 * q / k * sp.sqrt(lesson.alpha / sp.pi))
    assert vanishes(-k * T.diff(x).subs(x, 0) - q)


@pytest.mark.parametrize("m", range(4))
def test_hermites_polynomials(lesson, m):
    eta, H = lesson.eta, lesson.hermite[m]
    assert H == sp.hermite(m, eta)
    assert vanishes(H.diff(eta, 2) - 2 * eta * H.diff(eta) + 2 * m * H)
    equation = lesson.similarity.subs(lesson.j, -m - 1)
    assert vanishes(equation.subs(lesson.u(eta), lesson.bell * H).doit())


def test_bernoullis_equation_becomes_linear(lesson):
    t, f, g = lesson.t, lesson.f, lesson.g
    a, v = sp.Symbol("a", positive=True), sp.Function("v", positive=True)(t)
    u = v ** (1 / (1 - a))
    divided = u.diff(t) / u + f + g * sp.powdenest(u ** (a - 1), force=True)
    assert vanishes(sp.solve(divided, v.diff(t))[0] - (a - 1) * (f * v + g))
    assert vanishes(lesson.cooling.diff(t) + f * lesson.cooling + g * lesson.v_cooling**-5)


def test_riccatis_equation_becomes_linear(lesson):
    x, t, v = lesson.x, lesson.t, lesson.v
    assert lesson.traded == v(t).diff(t, 2) - v(t)
    assert vanishes(sp.tanh(t).diff(t) - 1 + sp.tanh(t) ** 2)
    a, b = sp.symbols("a b")
    u, source = -v(x).diff(x) / (a * v(x)), b * x**lesson.j
    linear = v(x).diff(x, 2) + a * source * v(x)
    assert vanishes(a * v(x) * (u.diff(x) - a * u**2 - source) + linear)
    assert vanishes(lesson.special.diff(x) - lesson.special**2 - x**-4)
    assert vanishes(lesson.special + 1 / x + sp.tan(1 / x) / x**2)


def test_clairauts_lines_and_their_envelope(lesson):
    x, s, C = lesson.x, lesson.s, lesson.C
    g = -(s**2) / 4
    envelope = (g - s * g.diff(s)).subs(s, sp.solve(x + g.diff(s), s)[0])
    assert envelope == x**2
    for u in (C * x + g.subs(s, C), envelope):
        assert vanishes(u - x * u.diff(x) - g.subs(s, u.diff(x)))


def test_what_three_systems_do_with_their_start(lesson):
    assert all(np.ptp(v**2 / 2 - np.cos(angle)) < 1e-7 for angle, v in lesson.swings.values())
    assert np.ptp([current[-400:].max() for current, _ in lesson.cycles.values()]) < 1e-3
    gap = abs(lesson.weather - lesson.twin)
    assert gap[:, lesson.days < 5].max() < 1e-3
    assert gap.max() > 10


def test_quick_questions(lesson):
    x = lesson.x
    assert all(sp.sin(odd * sp.pi * x / 2).diff(x).subs(x, 1) == 0 for odd in (1, 3, 5))
    K = np.array([[-10]])
    steps = [lesson.theta_system([1], 0.3, 1, theta, K)[-1, 0] for theta in (0, 1, 0.5)]
    assert_allclose(steps, [-2, 0.25, -0.2])
    assert round(np.exp(-3), 3) == 0.05
