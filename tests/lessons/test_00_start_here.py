"""The claims of lesson 00, in the order of the page."""

import numpy as np
import sympy as sp

from heatlib.symbolic import i, n, u


def test_the_labs_work(lesson):
    assert lesson.lab_faults() == []


def test_the_boxed_rule_and_its_zigzag(lesson):
    lam = lesson.lam
    typeset = lam * u[n, i - 1] + (1 - 2 * lam) * u[n, i] + lam * u[n, i + 1]
    assert sp.expand(lesson.rule.rhs - typeset) == 0
    assert lesson.zigzag == 1 - 4 * lam


def test_the_stable_range(lesson):
    assert lesson.safe == sp.Interval.Lopen(0, sp.Rational(1, 2))


def test_the_bar_is_within_half_a_degree(lesson):
    assert round(lesson.lam_bar, 3) == 0.464 and round(lesson.T_bar[10]) == 40
    assert abs(lesson.T_bar - lesson.truth.at(np.linspace(0, 0.1, 21), t=10)).max() < 0.5


def after_ten_seconds(lesson, N, dt):
    return lesson.cool(N, lesson.alpha_copper * dt / (lesson.L / N) ** 2, round(10 / dt))


def test_lab_the_largest_safe_steps(lesson):
    limits = {N: (lesson.L / N) ** 2 / (2 * lesson.alpha_copper) for N in (20, 40)}
    assert round(limits[20], 3) == 0.108 and round(limits[40], 3) == 0.027
    assert (np.diff(after_ten_seconds(lesson, 20, 0.105)[:11]) > 0).all()
    assert 20 < abs(np.diff(after_ten_seconds(lesson, 20, 0.11))).max() < 100
    truth = lesson.truth.at(np.linspace(0, 0.1, 21), t=91 * 0.11)
    assert round(abs(after_ten_seconds(lesson, 20, 0.11) - truth).max()) == 10


def test_lab_a_finer_grid_explodes(lesson):
    assert 2e8 < abs(after_ten_seconds(lesson, 22, 0.1)).max() < 1e9


def test_quick_questions(lesson):
    assert lesson.cool(N=4, lam=0.25, steps=1)[1] == 75
