"""The claims of the solutions to sheet 04, beyond what `check` confirms on the page."""

import numpy as np
import pytest
import sympy as sp
from numpy.testing import assert_allclose

from heatlib.symbolic import dt, dx, dy, i, j, n

R = sp.Rational
T, u = sp.IndexedBase("T"), sp.IndexedBase("u")
lam, nu, lam_x, lam_y = sp.symbols("lambda nu lambda_x lambda_y", positive=True)
FORWARD = {0: 2, 1: -5, 2: 4, 3: -1}
BACKWARD = {0: 2, -1: -5, -2: 4, -3: -1}
CENTRED = {-1: 1, 0: -2, 1: 1}
FORWARD_1 = {0: 1, 1: -2, 2: 1}


@pytest.mark.parametrize(
    ("weights", "series"),
    [
        ({0: R(-3, 2), 1: 2, 2: R(-1, 2)}, [0, 1, 0, R(-1, 3)]),
        ({0: R(3, 2), -1: -2, -2: R(1, 2)}, [0, 1, 0, R(-1, 3)]),
        ({0: 1, -1: -1}, [0, 1, R(-1, 2)]),
        ({1: 1, 0: -1}, [0, 1, R(1, 2)]),
        ({1: R(1, 2), -1: R(-1, 2)}, [0, 1, 0, R(1, 6)]),
        ({0: R(1, 2), -2: R(-1, 2)}, [0, 1, -1]),  # 3-22, seen from its newest level
        ({1: 4, 2: -1}, [3, 2, 0, R(-2, 3)]),  # a step of 3-02
        (CENTRED, [0, 0, 1, 0, R(1, 12)]),
        (FORWARD_1, [0, 0, 1, 1]),
        ({0: 1, -1: -2, -2: 1}, [0, 0, 1, -1]),
        (FORWARD, [0, 0, 1, 0, R(-11, 12)]),
        (BACKWARD, [0, 0, 1, 0, R(-11, 12)]),
    ],
)
def test_the_typeset_series(weights, series):
    """On exp(x), every derivative is 1 at the node."""
    formula = sum(weight * sp.exp(s * dx) for s, weight in weights.items())
    assert [formula.diff(dx, m).subs(dx, 0) / sp.factorial(m) for m in range(len(series))] == series


def test_the_four_wishes():
    a = sp.symbols("a:4")
    wishes = [sum(s**m * a[s] for s in range(4)) - 2 * (m == 2) for m in range(4)]
    assert wishes[2] - wishes[1] == 2 * a[2] + 6 * a[3] - 2
    assert wishes[3] - wishes[1] == 6 * a[2] + 24 * a[3]
    assert sp.solve(wishes) == dict(zip(a, [2, -5, 4, -1]))


def row(base, level, first, weights):
    return sum(weight * base[level, i + first + k] for k, weight in enumerate(weights))


def plane(level, along_x, along_y, own):
    neighbours = sum(lam_x * weight * T[level, i + s, j] for s, weight in along_x.items())
    neighbours += sum(lam_y * weight * T[level, i, j + s] for s, weight in along_y.items())
    return neighbours + own * T[level, i, j]


def is_cleared(scheme, factor, steps, left, right):
    cleared = (factor * (scheme.lhs - scheme.rhs)).subs(steps)
    return sp.expand(cleared - left + right) == 0


def test_the_heat_schemes_with_their_fractions_cleared(solution):
    names, steps = solution.after("backward_2 = "), {dt: lam * dx**2}
    new, old, second = T[n + 1, i], T[n - 1, i], [2 * lam, -4 * lam, 2 * lam]
    ahead, behind = [1 + 2 * lam, -5 * lam, 4 * lam, -lam], [lam, -4 * lam, 5 * lam, 1 - 2 * lam]
    assert is_cleared(names.scheme_1, 2 * dt, steps, new, old + row(T, n, -1, second))
    assert is_cleared(names.scheme_2, dt, steps, new, row(T, n, 0, ahead))
    assert is_cleared(names.scheme_3, dt, steps, row(T, n, -3, behind), old)
    assert is_cleared(names.scheme_4, 2 * dt, steps, new, old + row(T, n, 0, second))
    assert is_cleared(solution.heat, dt, steps, row(u, n, -3, behind), u[n - 1, i])


def test_the_wave_schemes_with_their_fractions_cleared(solution):
    steps, new, old, square = {dt: nu * dx / solution.c}, u[n + 1, i], u[n - 1, i], nu**2
    centred = row(u, n, -1, [square, 2 - 2 * square, square])
    assert is_cleared(solution.scheme_1, dt**2, steps, new, centred - old)
    ahead = row(u, n, 0, [1 - 2 * square, 5 * square, -4 * square, square])
    assert is_cleared(solution.scheme_2, dt**2, steps, ahead, 2 * old - u[n - 2, i])
    ahead = row(u, n, 0, [2 + 2 * square, -5 * square, 4 * square, -square])
    assert is_cleared(solution.wave, dt**2, {dt: nu * dx}, new, ahead - old)


def test_the_plate_schemes_with_their_fractions_cleared(solution):
    steps = {dx: sp.sqrt(dt / lam_x), dy: sp.sqrt(dt / lam_y)}
    new, old, both = T[n + 1, i, j], T[n - 1, i, j], lam_x + lam_y
    first = solution.after('check("3-18"')
    sides, ahead = {-1: 2, 1: 2}, {1: 2, 2: -1}
    assert is_cleared(first.explicit, 2 * dt, steps, new, old + plane(n, sides, sides, -4 * both))
    assert is_cleared(first.implicit, dt, steps, plane(n, ahead, ahead, 1 - both), old)
    sides, behind = {-1: -2, 1: -2}, {-2: 1, -1: -2}
    assert is_cleared(
        solution.implicit, 2 * dt, steps, plane(n + 1, sides, sides, 1 + 4 * both), old
    )
    assert is_cleared(solution.explicit, dt, steps, new, plane(n, behind, behind, 1 + both))


def on_modes(weights):
    """What a space formula multiplies each mode by. The last is the zigzag."""
    phases = np.linspace(0, np.pi, 721)
    return sum(weight * np.exp(1j * s * phases) for s, weight in weights.items())


def test_which_heat_schemes_are_stable(solution):
    assert list(solution.stable_ranges.values()) == [
        sp.EmptySet,
        sp.EmptySet,
        sp.Interval(R(1, 6), sp.oo),
        sp.EmptySet,
        sp.Interval.Lopen(0, R(1, 2)),
        sp.Interval.open(0, sp.oo),
    ]


@pytest.mark.parametrize("step", [0.001, 0.1, 0.166, 1 / 6, 0.2, 0.5, 0.501, 3, 100])
def test_the_stable_ranges_by_the_modes_themselves(step):
    def leaping(weights):
        middle = step * on_modes(weights)
        return [middle + np.sqrt(middle**2 + 1), middle - np.sqrt(middle**2 + 1)]

    factors = [
        leaping(CENTRED),
        1 + step * on_modes(FORWARD),
        1 / (1 - step * on_modes(BACKWARD)),
        leaping(FORWARD_1),
        1 + step * on_modes(CENTRED),
        1 / (1 - step * on_modes(CENTRED)),
    ]
    stable = [np.abs(factor).max() <= 1 + 1e-12 for factor in factors]
    assert stable == [False, False, step >= 1 / 6, False, step <= 1 / 2, True]


def test_one_sided_formulas_have_the_wrong_sign_on_the_zigzag():
    found = [on_modes(weights)[-1] for weights in (CENTRED, FORWARD, BACKWARD, FORWARD_1)]
    assert_allclose(found, [-4, 12, 12, 4], atol=1e-12)


def limit_on(formula, field, steps):
    """What a formula tends to on a polynomial, about the origin."""

    def value(_, *indices):
        return field(*((k - index) * step for k, (index, step) in zip(indices, steps.items())))

    return sp.expand(formula.replace(sp.Indexed, value)).subs(dict.fromkeys(steps.values(), 0))


def test_the_schemes_that_are_drawn_approximate_their_equations(solution):
    slope, curvature = sp.symbols("slope curvature")
    for scheme in solution.named_schemes.values():
        found = limit_on(scheme, lambda t, x: 1 + slope * t + curvature * x**2 / 2, {n: dt, i: dx})
        assert found == slope - curvature
    for scheme, sign in zip(solution.disguised.values(), [1, 1, -1], strict=True):
        found = limit_on(scheme, lambda x, y: 1 + slope * y + curvature * x**2 / 2, {i: dx, j: dy})
        assert found == sign * (curvature - slope)


def test_three_sensors_are_exact_on_a_parabola(solution):
    found = solution.slopes(solution.depths, solution.parabola, 3)
    assert_allclose(found, -2000 + 20000 * solution.depths)


def test_the_orders_of_the_program(solution):
    assert_allclose([solution.orders[3], solution.orders[5]], [2, 4], atol=0.05)


def test_the_wider_window_is_better_and_the_errors_jump_at_the_ends(solution):
    narrow, wide = (solution.wall_errors(10, width)[1] for width in (3, 5))
    assert (wide < narrow / 20).all()
    for errors in (narrow, wide):
        assert errors[0] > 1.8 * errors[1] and errors[-1] > 1.8 * errors[-2]
