"""The claims of lesson 04, in the order of the page."""

import re
from pathlib import Path

import nbformat
import numpy as np
import pytest
import sympy as sp
from numpy.testing import assert_allclose

from heatlib.symbolic import stencil

NOTEBOOK = Path(__file__).resolve().parents[2] / "notebooks" / "04_taylor_stencils.ipynb"


def test_the_labs_work(lesson):
    assert lesson.lab_faults() == []


def test_the_three_chords(lesson):
    f, dx = lesson.f, lesson.dx
    assert lesson.forward.series(dx, 0, 2).removeO() == f[1] + dx * f[2] / 2
    assert lesson.backward.series(dx, 0, 2).removeO() == f[1] - dx * f[2] / 2
    assert lesson.centred == f[1] + dx**2 * f[3] / 6


def test_one_term_predicts_the_errors_of_table_3_8(lesson):
    printed = {"forward": 0.953101798, "backward": 1.053605157, "centred": 1.003353477}
    assert [round(predicted, 4) for *_, predicted in lesson.chords] == [-0.05, 0.05, 0.0033]
    for name, slope, predicted in lesson.chords:
        assert abs(slope - printed[name]) < 1e-9
        assert abs((slope - 1) / predicted - 1) < 0.1


def test_the_second_difference(lesson):
    assert lesson.second == lesson.f[2] + lesson.dx**2 * lesson.f[4] / 12


def test_the_three_wishes_and_the_one_sided_formula(lesson):
    a_0, a_1, a_2 = lesson.a_0, lesson.a_1, lesson.a_2
    typeset = [a_0 + a_1 + a_2, a_1 + 2 * a_2 - 1, a_1 / 2 + 2 * a_2]
    assert [(wish.lhs - wish.rhs).subs(lesson.dx, 1) for wish in lesson.wishes] == typeset
    assert [2 * lesson.solved[a] for a in (a_0, a_1, a_2)] == [-3, 4, -1]
    assert lesson.combination.subs(lesson.solved) == lesson.f[1] - lesson.dx**2 * lesson.f[3] / 3


@pytest.mark.parametrize(("d", "offsets"), [(1, [0, 1, 2]), (2, [-1, 0, 1]), (2, [-1, 0, 1.5])])
def test_our_weights_are_the_librarys(lesson, d, offsets):
    assert_allclose(lesson.weights(d, offsets), np.array(stencil(d, offsets).weights, dtype=float))


@pytest.mark.parametrize(("d", "offsets", "m"), [(1, [0, 1, 2], 3), (2, [-1, 0, 1], 4)])
def test_the_next_sum_is_the_error_coefficient(lesson, d, offsets, m):
    total = lesson.weights(d, offsets) @ np.array(offsets) ** m / lesson.factorial(m)
    formula = stencil(d, offsets)
    assert formula.order == m - d
    assert_allclose(total, float(formula.error_coefficient))


def test_the_wall(lesson):
    profile = 20 + 80 * np.exp(-np.array([0, 5, 10]) / 20)
    assert lesson.readings.tolist() == profile.round(1).tolist() == [100.0, 82.3, 68.5]
    assert round(lesson.q_true) == 5600
    assert_allclose([lesson.q_two, lesson.q_three], [4956, 5502])


def test_uneven_nodes_fall_to_first_order(lesson):
    assert lesson.stretched.order == 1
    assert [15 * a for a in lesson.stretched.weights] == [12, -20, 8]


@pytest.mark.parametrize(
    ("title", "offsets_for"),
    [
        ("Centred, of order 2", lambda d: range(-((d + 1) // 2), (d + 1) // 2 + 1)),
        ("Forward, of order 1", lambda d: range(d + 1)),
        ("Forward, of order 2", lambda d: range(d + 2)),
        ("Backward, of order 1", lambda d: range(-d, 1)),
        ("Backward, of order 2", lambda d: range(-d - 1, 1)),
    ],
)
def test_the_typeset_tables(title, offsets_for):
    page = "\n\n".join(cell.source for cell in nbformat.read(NOTEBOOK, as_version=4).cells)
    table = page.split(f"**{title}**\n\n")[1].split("\n\n")[0].replace("−", "-")
    head, _, *rows = [line.split("|")[1:-1] for line in table.splitlines()]
    columns = [int(re.search(r"i([-+]\d)?", name)[1] or 0) for name in head[1:]]
    assert len(rows) == 4
    for d, (label, *entries) in enumerate(rows, start=1):
        formula = stencil(d, offsets_for(d))
        scale = 2 if label.startswith(" $2") else 1
        typeset = {s: sp.Rational(int(a), scale) for s, a in zip(columns, entries) if a.strip()}
        assert typeset == dict(zip(formula.offsets, formula.weights))
        assert formula.order == int(title[-1])
        assert sum(typeset.values()) == 0


def test_lab_only_symmetry_gains_an_order():
    assert [stencil(2, range(-left, 5 - left)).order for left in range(5)] == [3, 3, 4, 3, 3]
    end, middle = stencil(1, range(5)), stencil(1, range(-2, 3))
    assert end.order == middle.order == 4
    assert (1 / end.error_coefficient, 1 / middle.error_coefficient) == (-5, -30)
    assert max(map(abs, end.weights)) == 4
    assert max(map(abs, middle.weights)) == sp.Rational(2, 3)


def test_the_scheme_to_be_read(lesson):
    right = (4 * lesson.taylor(-1) - 3 * lesson.taylor(0) - lesson.taylor(-2)) / (2 * lesson.dx)
    assert sp.expand(right).series(lesson.dx, 0, 2).removeO() == -lesson.f[1]


def test_the_two_molecules_are_of_second_order(lesson):
    """Each derivative of exp(ax + by) at the origin brings down a factor a or b."""
    (a, b), dx = sp.symbols("a b"), lesson.dx
    cases = [(lesson.laplacian_nodes, 1, a**2 + b**2), (lesson.mixed_nodes, 4, a * b)]
    for nodes, scale, target in cases:
        applied = sum(weight * sp.exp((a * s + b * r) * dx) for (s, r), weight in nodes.items())
        assert sp.expand(sp.series(applied / (scale * dx**2), dx, 0, 2).removeO()) == target


def test_the_error_of_the_mixed_derivative(lesson):
    f_xy, f_xxxy, f_xyyy = sp.symbols("f_{xy} f_{xxxy} f_{xyyy}")
    assert lesson.mixed == f_xy + lesson.dx**2 * f_xxxy / 6 + lesson.dy**2 * f_xyyy / 6


@pytest.mark.parametrize(("name", "order"), [("forward", 1), ("centred", 2), ("five nodes", 4)])
def test_observed_orders(lesson, name, order):
    assert stencil(1, lesson.candidates[name]).order == order
    assert abs(lesson.studies[name].order - order) < 0.02


def column(lesson, precision):
    return np.array([lesson.second_difference(dx, precision) for dx in lesson.table_steps])


def test_double_precision_improves_all_the_way_down_table_3_7(lesson):
    double = column(lesson, np.float64)
    assert round(np.exp(-1), 9) == 0.367879441
    assert np.all(np.diff(abs(double - np.exp(-1))) < 0)
    assert_allclose(double[[0, 4, -1]], [0.380609097, 0.367928494, 0.367879472], rtol=0, atol=1e-9)


def test_single_precision_has_a_best_step(lesson):
    single = column(lesson, np.float32)
    assert single.dtype == np.float32
    assert lesson.table_steps[np.argmin(abs(single - np.exp(-1)))] == 0.04
    assert round(float(single[-1]), 4) == 0.3576


def test_table_3_6_comes_from_cutting_one_value(lesson):
    dx, here = np.array(lesson.table_steps), np.exp(-1)
    cut = (np.exp(-1 - dx) - 2 * 0.367879 + np.exp(-1 + dx)) / dx**2
    printed = [380611, 371038, 368699, 368214, 368480, 370098, 376706, 403174, 509054, 932579]
    assert (1e6 * cut).round().tolist() == [*printed, 1250222]
    assert round(2 * (here - 0.367879) / 0.001**2, 2) == round(cut[-1] - here, 2) == 0.88


def test_the_best_step(lesson):
    assert lesson.dx_best**4 == 48 * lesson.epsilon
    best = []
    for precision, stated, step in [(np.float32, 6e-8, "0.04"), (np.float64, 1.1e-16, "0.0003")]:
        epsilon = float(np.finfo(precision).eps) / 2
        assert_allclose(stated, epsilon, rtol=0.01)
        best.append(float(lesson.dx_best.subs(lesson.epsilon, epsilon)))
        assert f"{best[-1]:.1g}" == step
    assert round(best[0] / best[1], -1) == 150


def bottom_of_the_v(lesson, derivative, order):
    """The best step and its error, leaving out lucky cancellations of round-off."""
    dx = np.logspace(-8, 0, 161)
    formula = lesson.centred_stencil(derivative, order)
    assert formula.order == order
    errors = lesson.relative_error(formula, dx, np.float64)
    envelope = np.lib.stride_tricks.sliding_window_view(errors, 9).max(axis=1)
    return dx[4 + envelope.argmin()], envelope.min()


def test_lab_high_derivatives_suffer_and_high_orders_take_larger_steps(lesson):
    assert bottom_of_the_v(lesson, 4, 2)[1] > 1000 * bottom_of_the_v(lesson, 1, 2)[1]
    steps, errors = zip(*(bottom_of_the_v(lesson, 2, order) for order in (2, 4, 6)))
    assert steps[0] < steps[1] < steps[2]
    assert errors[0] > errors[1] > errors[2]


def test_the_compact_formulas_are_of_fourth_order(lesson):
    assert lesson.gap_first == -(lesson.dx**4) * lesson.f[5] / 180
    assert lesson.gap_second == -(lesson.dx**4) * lesson.f[6] / 240


def test_eight_compact_intervals_beat_64_plain_ones(lesson):
    assert round(lesson.plain_study.order, 2) == 2
    assert round(lesson.compact_study.order, 2) == 4
    assert (lesson.grids[1], lesson.grids[-1]) == (8, 64)
    assert lesson.compact_study.errors[1] < lesson.plain_study.errors[-1]


def test_quick_questions(lesson):
    order = np.log(0.090 / 0.010) / np.log(6 / 2)
    assert_allclose([order, 0.010 / 2**order], [2, 0.0025])
    nodes, second = 2 + 0.5 * np.array([-1, 0, 1]), lesson.weights(2, [-1, 0, 1]) / 0.5**2
    assert_allclose(second @ nodes**3, 6 * 2)
    assert not np.isclose(second @ nodes**4, 12 * 2**2)
    worst = 1.4 * abs(lesson.weights(1, [0, 1, 2])).sum() * 0.05 / np.array([0.005, 0.0005])
    assert_allclose(worst, [56, 560])
    assert_allclose(worst / lesson.q_true, [0.01, 0.1])
