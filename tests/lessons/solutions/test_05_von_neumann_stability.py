"""The claims of the solutions to sheet 05, beyond what `check` confirms on the page."""

import numpy as np
import pytest
import sympy as sp
from numpy.testing import assert_allclose

from heatlib.symbolic import dt, dx, i, n, phase

R = sp.Rational
T = sp.IndexedBase("T")
lam = sp.Symbol("lambda", positive=True)
g = sp.Symbol("g", positive=True)
theta, nu = sp.Symbol("theta", nonnegative=True), sp.Symbol("nu", real=True)
PHASES = np.linspace(0, np.pi, 361)
STEP, LEAP = T[n + 1, i] - T[n, i], T[n + 1, i] - T[n - 1, i]


def d2(level):
    return T[level, i - 1] - 2 * T[level, i] + T[level, i + 1]


def du_fort_frankel(sign=1):
    return LEAP - 2 * lam * (T[n, i - 1] - (T[n + 1, i] + sign * T[n - 1, i]) + T[n, i + 1])


def on_mode(scheme, root):
    """What the mode with this factor leaves in a scheme, divided by its value at (n, i)."""
    return scheme.replace(
        sp.Indexed, lambda _, m, k: root ** (m - n) * sp.exp(sp.I * (k - i) * phase)
    )


def obeys(scheme, root):
    return sp.expand(sp.numer(sp.together(on_mode(scheme, root))).rewrite(sp.exp)) == 0


def factors(solution, name, part="xi"):
    found = getattr(solution.after(f'"{name}",'), part)
    return found if isinstance(found, list) else [found]


def sizes(roots, values):
    """|ξ|, with a row for each root and a column for each phase."""
    return np.array([abs(sp.lambdify(phase, root.subs(values))(PHASES + 0j)) for root in roots])


@pytest.mark.parametrize(
    ("name", "part", "scheme"),
    [
        ("3-12", "xi", STEP - 2 * lam * d2(n)),
        ("3-07", "xi", STEP - lam * (d2(n) + d2(n + 1)) / 2),
        ("3-05", "xi", STEP - lam * (d2(n + 1) + 2 * d2(n)) / 3),
        ("3-42", "xi", STEP - lam * ((1 - theta) * d2(n) + theta * d2(n + 1))),
        ("3-43", "xi", STEP - lam * (d2(n + 1) + d2(n)) / 3),
        ("L05-1", "xi_A", STEP - lam * d2(n) + g * T[n, i]),
        ("L05-1", "xi_B", STEP - lam * d2(n) + g * T[n + 1, i]),
        ("L05-1", "xi_C", STEP - lam * d2(n + 1) + g * T[n, i]),
        ("3-09", "xi", LEAP - 2 * lam * d2(n)),
        ("3-09", "xi_2", du_fort_frankel()),
        ("3-03", "xi", T[n + 1, i] - 2 * T[n, i] + T[n - 1, i] - lam * d2(n)),
        ("3-17", "xi", LEAP + nu * (T[n, i + 1] - T[n, i - 1])),
    ],
)
def test_each_mode_obeys_its_scheme(solution, name, part, scheme):
    for root in factors(solution, name, part):
        assert obeys(scheme, root)
        assert not obeys(scheme, 2 * root)


@pytest.mark.parametrize(
    ("name", "values", "limit"),
    [
        ("3-12", {}, R(1, 4)),
        ("3-05", {}, R(3, 2)),
        ("3-42", {theta: 0}, R(1, 2)),
        ("3-42", {theta: R(1, 3)}, R(3, 2)),
        ("3-42", {theta: R(9, 20)}, 5),
        ("3-03", {}, 1),
    ],
)
def test_at_its_limit_the_zigzag_has_the_factor_minus_one(solution, name, values, limit):
    roots = factors(solution, name)
    assert {root.subs(values | {lam: limit, phase: sp.pi}) for root in roots} == {-1}
    assert sizes(roots, values | {lam: limit}).max() < 1 + 1e-7
    assert sizes(roots, values | {lam: 1.01 * limit}).max() > 1.001


@pytest.mark.parametrize("step", [0.01, 0.5, 2, 1000])
def test_the_unconditional_verdicts(solution, step):
    for name, part, values in [
        ("3-07", "xi", {}),
        ("3-42", "xi", {theta: R(1, 2)}),
        ("3-42", "xi", {theta: R(3, 4)}),
        ("3-42", "xi", {theta: 1}),
        ("3-43", "xi", {}),
        ("3-09", "xi_2", {}),
    ]:
        assert sizes(factors(solution, name, part), values | {lam: step}).max() < 1 + 1e-9
    physical, parasite = sizes(factors(solution, "3-09"), {lam: step})[:, 1:]
    assert (physical < 1).all() and (parasite > 1).all()


def test_the_zigzags_in_the_pictures(solution):
    assert factors(solution, "3-12")[0].subs({lam: R(1, 2), phase: sp.pi}) == -3
    assert -1 < factors(solution, "3-07")[0].subs({lam: 20, phase: sp.pi}) < -0.95


def test_the_pictures_of_the_seven_schemes_have_one_dot_if_explicit(solution):
    single = [len(unknown) == 1 for _, unknown, _ in solution.patterns]
    assert single == [kind == "explicit" for kind in solution.kinds]


def test_two_thirds_cool_as_another_material(solution):
    (xi,) = factors(solution, "3-43")
    assert sp.series(xi, phase, 0, 3).removeO() == 1 - R(2, 3) * lam * phase**2
    assert_allclose(solution.middle, np.exp(-2 / 3 * np.pi**2 * solution.times), atol=1e-3)


@pytest.mark.parametrize(("place", "worst"), [(0, np.pi), (1, np.pi), (2, 0)])
def test_the_wire_fails_just_past_its_longest_step(solution, place, worst):
    roots, step = factors(solution, "L05-1", f"xi_{'ABC'[place]}"), solution.longest[place]
    below, above = (sizes(roots, {lam: 0.48 * s, g: 0.4 * s}) for s in (0.99 * step, 1.01 * step))
    assert below.max() < 1 < above.max()
    assert PHASES[above.argmax()] == worst


def test_du_fort_and_frankel_collected():
    known = 2 * lam * (T[n, i - 1] + T[n, i + 1]) + (1 - 2 * lam) * T[n - 1, i]
    assert sp.expand(du_fort_frankel() - (1 + 2 * lam) * T[n + 1, i] + known) == 0


def test_du_fort_and_frankel_where_the_roots_are_conjugate(solution):
    conjugate = 4 * np.sin(PHASES) > 1.001
    assert_allclose(sizes(solution.xi_2, {lam: 2})[:, conjugate] ** 2, 3 / 5)


def test_du_fort_and_frankel_add_a_second_derivative_in_time():
    T_t, T_tt, T_xx = sp.symbols("T_t T_tt T_xx")

    def value(_, level, node):
        t, x = (level - n) * dt, (node - i) * dx
        return 1 + T_t * t + T_tt * t**2 / 2 + T_xx * x**2 / 2

    left = du_fort_frankel().replace(sp.Indexed, value).subs(lam, dt / dx**2) / (2 * dt)
    assert sp.expand(left) == T_t + (dt / dx) ** 2 * T_tt - T_xx


def test_the_printed_minus_sign():
    xi = sp.Symbol("xi")
    assert du_fort_frankel(-1).replace(sp.Indexed, lambda *_: 1) != 0
    quadratic = sp.expand((xi * on_mode(du_fort_frankel(-1), xi)).rewrite(sp.cos))
    expected = (1 + 2 * lam) * (xi**2 - 1) - 4 * lam * sp.cos(phase) * xi
    assert sp.expand(quadratic - expected) == 0  # Its roots are real, with the product −1.


def test_a_stable_wave_keeps_its_size(solution):
    assert_allclose(sizes(factors(solution, "3-03"), {lam: 0.9}), 1)
    for value in (-0.9, 0.9):
        assert_allclose(sizes(factors(solution, "3-17"), {nu: value}), 1)


@pytest.mark.parametrize("sign", [-1, 1])
def test_leapfrog_fails_first_at_a_quarter_turn(solution, sign):
    roots = factors(solution, "3-17")
    largest = sizes(roots, {nu: 1.1 * sign}).max(axis=0)
    assert_allclose(PHASES[largest.argmax()], np.pi / 2)
    assert_allclose([largest.max(), largest[-1]], [1.1 + np.sqrt(1.1**2 - 1), 1])
    assert {root.subs({nu: sign, phase: sp.pi / 2}) for root in roots} == {-sign * sp.I}
    assert sp.expand(roots[0] * roots[1]) == -1


def test_the_error_of_a_centred_difference():
    on_exponential = (sp.exp(dx) - sp.exp(-dx)) / (2 * dx)
    assert sp.series(on_exponential, dx, 0, 4).removeO() == 1 + dx**2 / 6
