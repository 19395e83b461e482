"""The claims of the solutions to sheet 03, beyond what `check` confirms on the page."""

import numpy as np
import pytest
import sympy as sp
from numpy.testing import assert_allclose

from heatlib import Dirichlet, Problem, fdm

ROD, TALL, WIDE = "T_middle = 47.4", "T_centre = 0.0274", "T_centre = 0.890"


def terms(names, term, count):
    return np.array([float(term.subs(names.m, odd)) for odd in range(1, 2 * count, 2)])


@pytest.mark.parametrize(
    ("cell", "width", "value", "odd"),
    [(ROD, 1, 100, 400), (TALL, 1, sp.S.Half, 2), (WIDE, 2, 2, 8)],
)
def test_the_coefficients_are_those_of_the_integral(solution, cell, width, value, odd):
    names = solution.after(cell)
    for m in range(1, 7):
        sine, span = sp.sin(names.kappa.subs(names.m, m) * names.x), (names.x, 0, width)
        assert sp.integrate(sine**2, span) == sp.Rational(width, 2)
        integral = 2 * sp.integrate(value * sine, span) / width
        assert integral == names.B.subs(names.m, m) == m % 2 * odd / (m * sp.pi)


def test_the_rods_modes_and_the_terms_at_its_middle(solution):
    names = solution.after(ROD)
    x, t = names.x, names.t
    mode = sp.sin(names.kappa * x) * sp.exp(-names.rate * t)
    assert mode.diff(t) == mode.diff(x, 2) and mode.subs(x, 0) == mode.subs(x, 1) == 0
    found = terms(names, (names.B * mode).subs({x: sp.S.Half, t: 0.1}), 3)
    assert_allclose(found, [47.455, -0.006, 0], rtol=0, atol=5e-4)
    assert abs(found[1]) < 1e-3 * found[0]
    assert round(found.sum(), 1) == round(solution.T_rod(0.5, 0.1), 1) == names.T_middle


@pytest.mark.parametrize(
    ("cell", "width", "height", "typeset", "places"),
    [
        (TALL, 1, 2, [0.02746, -0.00002], 5),
        (WIDE, 2, 1, [0.96122, -0.07974, 0.01003, -0.00149, 0.00024], 5),
    ],
)
def test_a_plates_modes_and_the_terms_at_its_centre(solution, cell, width, height, typeset, places):
    names = solution.after(cell)
    x, y, Y = names.x, names.y, names.Y
    mode = sp.sin(names.kappa * x) * Y
    assert mode.diff(x, 2) + mode.diff(y, 2) == mode.subs(x, width) == Y.subs(y, 0) == 0
    assert Y.subs(y, height) == 1
    middle = Y.subs(y, sp.Rational(height, 2))
    assert_allclose(terms(names, middle * 2 * sp.cosh(names.kappa * height / 2), 3), 1)
    at_centre = (names.B * mode).subs({x: sp.Rational(width, 2), y: sp.Rational(height, 2)})
    found = terms(names, at_centre, len(typeset))
    assert found.round(places).tolist() == typeset
    assert float(f"{found.sum():.3g}") == names.T_centre


def test_the_sums_in_the_table(solution):
    odd = np.arange(1, 10, 2)
    printed = (4 / np.pi * (-1) ** (odd // 2) / (odd * np.cosh(odd * np.pi / 4))).round(5)
    sums = np.cumsum(printed)
    assert sums.round(5).tolist() == [0.96122, 0.88148, 0.89151, 0.89002, 0.89026]
    assert sums[-2] < solution.T_wide(1, 0.5) < sums[-1]


@pytest.mark.parametrize(("name", "size", "top"), [("T_tall", (1, 2), 0.5), ("T_wide", (2, 1), 2)])
def test_the_plates_drawn_agree_with_finite_differences(solution, name, size, top):
    cold = Dirichlet(0)
    plate = Problem(size, left=cold, right=cold, bottom=cold, top=Dirichlet(top))
    computed = fdm.steady(plate, (40 * size[0], 40 * size[1]))
    point = (0.25 * size[0], 0.75 * size[1])
    assert_allclose(getattr(solution, name)(*point), computed.at(*point), rtol=0.002)


def test_the_shares_of_the_four_sides(solution):
    assert 0.05 < solution.short_side < 0.06
    assert_allclose(2 * solution.long_side + 2 * solution.short_side, 1)


def test_the_strings_obey_their_equation_and_conditions(solution):
    x, t, L, c = solution.x, solution.t, solution.L, solution.c
    arch, two_arches = sp.sin(sp.pi * x / L), sp.sin(2 * sp.pi * x / L)
    for u, velocity in [(solution.u_1, 0), (solution.u_2, 3 * arch - two_arches)]:
        assert sp.expand(u.diff(t, 2) - c**2 * u.diff(x, 2)) == 0
        assert u.subs(x, 0) == u.subs(x, L) == 0
        assert u.subs(t, 0) == 3 * arch
        assert u.diff(t).subs(t, 0) == velocity
    assert solution.u_1.subs(t, L / (2 * c)) == 0


def test_the_struck_string_rises_then_lags_and_is_lopsided(solution):
    struck = solution.shape
    assert struck(0.5, 0.1) > 3
    assert all(struck(0.5, t) > 3 * np.cos(np.pi * t) for t in (0.3, 0.5, 0.7))
    assert struck(0.75, 0.3) - struck(0.25, 0.3) > 0.3
