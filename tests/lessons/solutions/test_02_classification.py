"""The claims of the solutions to sheet 02, beyond what `check` confirms on the page."""

import pytest
import sympy as sp
from numpy.testing import assert_allclose

x, y, t, M, slope = sp.symbols("x y t M slope")


def test_any_profile_is_carried_at_the_speed_two():
    u = sp.Function("G")(x - 2 * t)
    assert sp.simplify(u.diff(t) + 2 * u.diff(x)) == 0


@pytest.mark.parametrize(
    ("a", "b", "c", "discriminant"), [(1 - M, 0, 1, 4 * (M - 1)), (1, 0, x, -4 * x)]
)
def test_the_discriminants_that_change_sign(a, b, c, discriminant):
    assert sp.expand(sp.discriminant(a * slope**2 - b * slope + c, slope) - discriminant) == 0


def test_the_curves_drawn_are_the_characteristics_of_tricomis_equation(solution):
    curve = sp.Rational(2, 3) * (-x) ** sp.Rational(3, 2)
    assert sp.simplify(curve.diff(x) ** 2 + x) == 0
    assert_allclose(solution.offset, sp.lambdify(x, curve)(solution.negative))


@pytest.mark.parametrize(
    ("item", "a", "b", "c", "slopes"),
    [
        (1, 1, -4, 4, {-2}),
        (2, 1, 0, 1, {sp.I, -sp.I}),
        (3, x**2, -2 * x * y, y**2, {-y / x}),
        (4, 1, 6, -16, {8, -2}),
    ],
)
def test_the_table_and_its_characteristics(solution, item, a, b, c, slopes):
    assert b**2 - 4 * a * c == solution.discriminants[item - 1]
    assert set(sp.solve(a * slope**2 - b * slope + c, slope)) == slopes


def test_item_3_carries_any_profile_along_its_hyperbolas():
    u = sp.Function("G")(x * y)
    principal = x**2 * u.diff(x, 2) - 2 * x * y * u.diff(x, y) + y**2 * u.diff(y, 2)
    assert sp.simplify(principal + x * u.diff(x) + y * u.diff(y)) == 0
