"""The claims of the solutions to sheet 17, beyond what `check` confirms on the page."""

import numpy as np
import pytest
import sympy as sp
from numpy.testing import assert_allclose

ODD = np.pi * np.arange(1, 200_000, 2)


def test_the_manufactured_data_give_back_the_chosen_solution(solution):
    assert solution.made_study.order == pytest.approx(2, abs=0.02)


def test_the_terms_that_the_friends_solution_leaves_at_zero():
    x, t = sp.symbols("x t")
    T, k = 5 + x**2, 2 + x
    assert [T.diff(t), k.diff(x) * T.diff(x), (k * T.diff(x)).subs(x, 0)] == [0, 2 * x, 0]


def test_the_chips_working():
    shrinking = 1.80 / 0.47
    correction = 0.47 / (shrinking - 1)
    assert_allclose([shrinking, correction], [3.830, 0.166], atol=5e-4)
    assert round(84.65 - correction + 1.25 * correction, 1) == 84.7
    assert round(40 * (0.208 / 0.05) ** (1 / 1.94), 1) == 83.4


def test_the_brackets_working():
    p = np.array([1, 1.5, 2])
    assert_allclose(2**p * ((4 / 3) ** p - 1) / (2**p - 1), [0.667, 0.835, 1.037], atol=5e-4)
    assert_allclose([4.7 / 5.6, 2**1.51 - 1, 5.6 / 1.85], [0.839, 1.85, 3.03], rtol=2e-3)


def test_the_budget_gives_back_the_four_runs(solution):
    names = solution.after("errors = [-0.12")
    shares = np.array([[1, 1, 1], [1 / 4, 1, 1], [1, 1 / 2, 1], [1, 1, 0], [0, 1, 1]])
    assert_allclose(names.T_limit + shares @ names.errors, [71.84, 71.93, 71.24, 71.86, 71.96])
    assert round(1.25 * 0.09 / 3, 2) == 0.04


def test_each_repair_raises_the_order_by_one(solution):
    studies = [solution.faulty_study, solution.half_study, solution.mended_study]
    assert_allclose([study.order for study in studies], [0, 1, 2], atol=0.1)
    assert abs(solution.rod_error(solution.rod_faulty, 10)).argmax() == 0
    assert 2.8 / 3 * 0.1 / 0.8**2 < 0.15


def test_the_authors_test_misses_both_bugs(solution):
    data = ([3, 9, 4], 3, lambda x: 2, 4, lambda x, t: x, lambda t: 0, lambda t: 7, 0.1, 5)
    assert_allclose(solution.rod_faulty(*data), solution.rod(*data))


def test_the_bottoms_bar_holds_the_series(solution):
    series = np.sum(1600 / (ODD[:10] * np.sinh(ODD[:10])))
    assert_allclose([series, solution.bottom.value], 44.127, rtol=0, atol=5e-4)
    assert round(solution.bottom.uncertainty, 3) == 0.004


def test_the_lid_gains_the_same_at_every_doubling(solution):
    assert solution.top.status == "diverging"
    assert_allclose([*np.diff(solution.top.values), 800 / np.pi * np.log(2)], 176.5, atol=0.2)


def test_the_films_bar_holds_the_series(solution):
    bar = 2 * ODD / 0.2 / np.tanh(ODD)  # each mode's conductance, in series with the film
    series = np.sum(800 / ODD**2 * 0.2 / (1 / 100 + 1 / bar))
    assert round(series, 1) == 623.4
    assert solution.film.status == "unexpected order"
    assert (round(solution.film.value, 1), round(solution.film.uncertainty, 1)) == (623.5, 2.8)
