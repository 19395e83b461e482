"""The claims of the solutions to sheet 06, beyond what `check` confirms on the page."""

import numpy as np
import pytest
import sympy as sp
from numpy.testing import assert_allclose

from heatlib.exercises import as_matrices


def test_the_typeset_matrices_are_those_of_the_equations(solution):
    names = solution.after("equations, equations_2 = [], []")
    lam, beside = names.lam, sp.Matrix(5, 5, lambda row, column: int(abs(row - column) == 1))
    held = (1 - 6 * lam) * sp.eye(5) + 3 * lam * beside
    ends = sp.Matrix([3 * lam * names.T_a, 0, 0, 0, 3 * lam * names.T_b])
    assert as_matrices(names.equations) == (sp.eye(5), held, ends)
    held[0, 0], ends[0] = 1 - 3 * lam, -3 * lam * names.g_0 * names.dx
    assert sp.expand(sp.Matrix.hstack(*as_matrices(names.equations_2)[1:])) == held.row_join(ends)


@pytest.mark.parametrize(
    ("diagonal", "beside", "rhs", "pivots", "swept"),
    [
        (5, -2, [220, 20, 60], [4.2, 4.048], [108, 111.43]),
        (3, -1, [200, 20, 40], [8 / 3, 2.625], [86.67, 72.5]),
    ],
)
def test_the_way_down(diagonal, beside, rhs, pivots, swept):
    pivot, right = diagonal, rhs[0]
    for row in (1, 2):
        pivot, right = diagonal - beside**2 / pivot, rhs[row] - beside * right / pivot
        assert_allclose([pivot, right], [pivots[row - 1], swept[row - 1]], rtol=1e-4)


def test_the_way_back_of_crank_nicolson():
    solved = np.linalg.solve([[3, -1, 0], [-1, 3, -1], [0, -1, 3]], [200, 20, 40])
    assert_allclose(solved, [80.95, 42.86, 27.62], rtol=0, atol=0.005)


def test_the_exact_value_at_node_1_lies_between_the_two_stable_steps(solution):
    m = np.arange(1, 20)
    decay = np.exp(-1e-4 * 8 * (m * np.pi / 0.08) ** 2)
    exact = 80 - np.sum(160 / (m * np.pi) * np.sin(m * np.pi / 4) * decay)
    stated = [exact, exact - solution.T_implicit[0], solution.T_cn[0] - exact]
    assert_allclose(stated, [69, 10, 12], rtol=0, atol=0.5)


def test_only_the_implicit_step_stays_below_the_steady_state(solution):
    steady = np.array([80, 60, 40])
    assert (solution.T_implicit < steady).all()
    assert steady[0] < solution.T_cn[0] < 100 < solution.T_explicit[0]


def test_the_estimates_from_three_runs_hold(solution):
    assert_allclose(solution.runs[:3], [125.36, 126.53, 127.10], rtol=0, atol=0.005)
    left = solution.true_limit - solution.runs[-1]
    assert abs(solution.T_limit - solution.true_limit) < left < 0.05


def test_the_program_is_of_second_order(solution):
    largest = [abs(error).max() for error in solution.errors.values()]
    assert_allclose(np.divide(largest[:-1], largest[1:]), 4, rtol=0.02)
