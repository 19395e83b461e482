"""The claims of the solutions to sheet 07, beyond what `check` confirms on the page."""

import numpy as np
import pytest
import sympy as sp
from numpy.testing import assert_allclose

from heatlib import exact
from heatlib.exercises import as_matrices

ONES, TWO_THIRDS = sp.ones(5, 1), sp.Rational(2, 3)


def after(solution, name):
    return solution.after(f'check("{name}"')


def same(first, second):
    return sp.expand(first - second).is_zero_matrix


def at_nodes(solution, profile):
    return sp.Matrix([profile(node * solution.dx) for node in range(1, 6)])


def typeset(names, left, right):
    """λD and b. An end is None if it is held, or else the factor of its row."""
    D = sp.Matrix(5, 5, lambda row, column: {0: -2, 1: 1}.get(abs(row - column), 0))
    w = sp.Matrix([names.T_a, 0, 0, 0, names.T_b])
    if left:
        D[0, 0], D[0, 1], w[0] = -left, left, -left * names.g_0 * names.dx
    if right:
        D[4, 4], D[4, 3], w[4] = -right, right, right * names.g_L * names.dx
    return names.lam * D, names.lam * w


@pytest.mark.parametrize(
    ("name", "part", "left", "right"),
    [
        ("3-19", "equations", None, 1),
        ("3-23", "equations", 1, None),
        ("3-25", "equations", TWO_THIRDS, None),
        ("3-28", "equations", 1, 1),
        ("3-30", "equations_2", TWO_THIRDS, TWO_THIRDS),
    ],
)
def test_the_typeset_explicit_matrices_are_those_of_the_equations(
    solution, name, part, left, right
):
    # The page lists the two end rows first.
    equations = sorted(getattr(after(solution, name), part), key=lambda e: e.lhs.indices[1])
    new, old, b = as_matrices(equations)
    change, known = typeset(solution, left, right)
    assert new == sp.eye(5) and same(old, sp.eye(5) + change) and same(b, known)


def test_the_typeset_implicit_matrices_are_those_of_the_equations(solution):
    new, old, b = as_matrices(after(solution, "3-30").equations)
    change, known = typeset(solution, TWO_THIRDS, TWO_THIRDS)
    assert same(new, sp.eye(5) - change) and old == sp.eye(5) and same(b, known)
    assert same(change * ONES, 0 * ONES)


def test_a_step_leaves_the_steady_lines_unchanged(solution):
    s = solution
    lines = {(None, 1): lambda x: s.T_a + s.g_L * x, (1, None): lambda x: s.T_b + s.g_0 * (x - s.L)}
    for ends, line in lines.items():
        change, known = typeset(s, *ends)
        assert same(change * at_nodes(s, line).subs(s.L, 6 * s.dx), -known)


def test_only_the_second_order_closure_follows_a_parabola(solution):
    s, dt = solution, solution.lam * solution.dx**2
    parabola = at_nodes(s, lambda x: x**2 + s.g_0 * x)
    data = {s.T_b: 36 * s.dx**2 + 6 * s.g_0 * s.dx, s.g_L: s.g_0 + 12 * s.dx}

    def rise(*ends):
        change, known = typeset(s, *ends)
        return sp.expand(change * parabola + known.subs(data))

    assert rise(TWO_THIRDS, None) == rise(TWO_THIRDS, TWO_THIRDS) == 2 * dt * ONES
    assert rise(1, None)[0] == 3 * dt
    assert not typeset(s, TWO_THIRDS, None)[0].is_symmetric()


def test_the_five_unknowns_gain_what_enters(solution):
    s = solution
    change, known = typeset(s, 1, 1)
    assert same(ONES.T * change, 0 * ONES.T)
    assert sp.expand(sum(known) - s.lam * s.dx * (s.g_L - s.g_0)) == 0


def test_the_nodes_run_ahead_and_then_settle_on_the_line(solution):
    s = after(solution, "3-19")

    def profile(time):
        return solution.profile(s.equations, (s.T_a, s.T_right), {s.T_a: 0, s.g_L: 1}, time)

    for time in (0.125, 0.5):
        assert (profile(time) > exact.solve(solution.warmed).at(solution.nodes, t=time))[1:].all()
    assert_allclose(profile(3), solution.nodes, atol=1e-3)


def test_the_second_order_closure_removes_most_of_the_error(solution):
    first = solution.by_first_order - solution.cooled_exactly
    second = solution.by_second_order - solution.cooled_exactly
    assert (abs(second) < abs(first) / 5)[:-1].all()


def test_the_first_order_rod_warms_a_fifth_too_fast(solution):
    s = after(solution, "3-28")
    early, late = (
        solution.profile(s.equations, (s.T_left, s.T_right), solution.slopes, t) for t in (2, 3)
    )
    assert_allclose(late - early, 1.2 * 3)


@pytest.mark.parametrize(("part", "lam"), [("equations", 2), ("equations_2", 0.25)])
@pytest.mark.parametrize("time", [0.5, 3])
def test_the_second_order_rod_keeps_a_small_offset(solution, part, lam, time):
    s, x = solution, solution.nodes
    values = s.profile(getattr(s, part), (s.T_left, s.T_right), s.slopes, time, lam)
    offsets = values - (3 * time + 1.5 * x**2 - x)
    assert set(offsets.round(2)) <= {0.02, 0.03}


def test_the_plate_stores_its_heat_and_settles(solution):
    assert solution.stored == pytest.approx(5e4 * 120)
    assert_allclose(solution.settled, 70 + 5e4 / 15 * np.linspace(0.05, 0, 11))
    assert solution.settled[0] - 70 == pytest.approx(166.7, abs=0.05)
    assert_allclose(solution.computed, solution.series[::10], atol=0.1)
