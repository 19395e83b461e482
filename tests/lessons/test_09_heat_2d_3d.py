"""The claims of lesson 09, in the order of the page."""

from unittest.mock import patch

import numpy as np
import pytest
import sympy as sp
from numpy.testing import assert_allclose
from scipy.sparse.linalg import eigsh, splu

from heatlib import RingingWarning, StabilityWarning, convergence_study, exact, fdm
from heatlib._solve.modes import Modes
from heatlib.symbolic import dt, dx, dy


def test_the_labs_work(lesson):
    assert lesson.lab_faults() == []


def test_the_typeset_factor_of_the_explicit_scheme(lesson):
    mu_x = 4 * lesson.lam_x * sp.sin(lesson.phase_x / 2) ** 2
    mu_y = 4 * lesson.lam_y * sp.sin(lesson.phase_y / 2) ** 2
    assert lesson.xi_plate == 1 - mu_x - mu_y
    total = lesson.lam_x + lesson.lam_y + lesson.lam_z
    assert lesson.xi_block.subs(lesson.chessboard) == 1 - 4 * total


def test_the_limits_are_a_quarter_and_a_sixth(lesson):
    lam = sp.Symbol("lambda", positive=True)
    equal = dict.fromkeys([lesson.lam_x, lesson.lam_y, lesson.lam_z], lam)
    lowest = [xi.subs(lesson.chessboard).subs(equal) for xi in (lesson.xi_plate, lesson.xi_block)]
    assert [sp.solve(xi + 1, lam)[0] for xi in lowest] == [sp.Rational(1, 4), sp.Rational(1, 6)]
    assert lesson.block.stable_range(lam, equal).sup == sp.Rational(1, 6)


def test_the_stable_step_with_unequal_spacings(lesson):
    page = lesson.after("meaning = ")
    typeset = 1 / (2 * page.alpha * (1 / dx**2 + 1 / dy**2))
    assert sp.simplify(page.explicit.stable_range(dt, page.meaning).sup - typeset) == 0
    at_limit = {lam: step.subs(dt, typeset).subs(dy, dx / 2) for lam, step in page.meaning.items()}
    assert list(map(sp.simplify, at_limit.values())) == [sp.Rational(1, 10), sp.Rational(2, 5)]
    assert sp.simplify(lesson.xi_plate.subs(lesson.chessboard).subs(at_limit)) == -1


def test_loops_slices_and_the_library_agree(lesson):
    assert_allclose(lesson.by_loops, lesson.by_slices)
    assert np.allclose(lesson.early.values, lesson.T_explicit)
    assert_allclose(fdm.assemble(lesson.plate, 40).explicit_limit, 0.0625, rtol=0.01)
    assert list(lesson.T_start[0, [5, 6, 7, 33, 34, 35]]) == [0, 5, 10, 10, 5, 0]


def test_the_plate_starts_as_a_rod_and_ends_as_the_steady_series(lesson):
    as_a_rod = exact.solve(lesson.rod).at(0.01, t=1.5)
    assert_allclose(lesson.early.at(0.01, 0.1, t=1.5), as_a_rod, rtol=0.01)
    assert_allclose(lesson.late.at(0.1, 0.1), exact.solve(lesson.plate).at(0.1, 0.1), rtol=0.01)


def test_just_above_a_quarter_the_plate_falls_below_zero(lesson):
    with pytest.warns(StabilityWarning):
        run = fdm.transient(lesson.plate, 40, dt=0.065, steps=180, scheme="explicit")
    assert lesson.T_unstable.min() < -1 and run.values.min() < -1
    assert_allclose(lesson.T_unstable, run.values, atol=1e-6)


def test_the_sparse_matrix_has_the_typeset_rows(lesson):
    T = np.random.default_rng(0).random((5, 5))
    A, w = lesson.implicit_system(T, 2)
    D = np.eye(3, k=1) + np.eye(3, k=-1) - 2 * np.eye(3)
    assert_allclose(A.toarray(), np.eye(9) - 2 * (np.kron(D, np.eye(3)) + np.kron(np.eye(3), D)))
    assert_allclose(w[:3], [T[0, 1] + T[1, 0], T[2, 0], T[4, 1] + T[3, 0]])
    assert list(A.toarray()[4].nonzero()[0]) == [1, 3, 4, 5, 7] and w[4] == 0
    assert list(A.row[:11]) == [0, 0, 0, 1, 1, 1, 1, 2, 2, 2, 3]


def test_elimination_fills_in_but_less_than_the_band(lesson):
    A, _ = lesson.implicit_system(lesson.T_start, 2)
    assert A.shape == (1521, 1521) and round(1521**2 / 1e6, 1) == 2.3
    factors = splu(A.tocsc())
    assert 5 * A.nnz < factors.L.nnz + factors.U.nnz < 2 * 39 * 1521


def test_our_implicit_plate_is_the_librarys(lesson):
    assert np.allclose(lesson.T_implicit, lesson.library.values)


def test_our_adi_is_the_librarys_and_close_to_the_explicit_run(lesson):
    assert np.allclose(lesson.T_adi, lesson.by_adi.values)
    gap = abs(lesson.by_adi.values - lesson.early.values).max()
    assert gap < 0.005 and gap < abs(lesson.T_implicit - lesson.T_explicit).max() / 10


def test_the_marchers_multiply_a_mode_by_the_typeset_factors(lesson):
    phase_x, phase_y = np.pi / 8, 5 * np.pi / 8
    mode = np.outer(np.sin(phase_x * np.arange(9)), np.sin(phase_y * np.arange(9)))
    mu_x, mu_y = (4 * 3 * np.sin(phase / 2) ** 2 for phase in (phase_x, phase_y))
    xi_adi = (1 - mu_x / 2) / (1 + mu_x / 2) * (1 - mu_y / 2) / (1 + mu_y / 2)
    assert_allclose(float(lesson.xi_adi.subs({lesson.mu_x: mu_x, lesson.mu_y: mu_y})), xi_adi)
    assert_allclose(lesson.adi_plate(mode, 3, 1), xi_adi * mode, atol=1e-12)
    assert_allclose(lesson.implicit_plate(mode, 3, 1), mode / (1 + mu_x + mu_y), atol=1e-12)


def test_one_half_of_adi_fails_on_stripes_and_the_two_together_do_not(lesson):
    squares = np.sin(np.linspace(0, np.pi / 2, 21)) ** 2
    for lam_x, lam_y in [(0.1, 1), (50, 1), (0.1, 1.01), (50, 1.01), (50, 70)]:
        mu_x, mu_y = 4 * lam_x * squares[:, None], 4 * lam_y * squares
        first, second = (1 - mu_y / 2) / (1 + mu_x / 2), (1 - mu_x / 2) / (1 + mu_y / 2)
        assert_allclose([first.min(), first[0, -1]], 1 - 2 * lam_y)
        assert abs(first * second).max() <= 1
        values = {lesson.lam_x: lam_x, lesson.lam_y: lam_y}
        assert lesson.one_half.is_stable(values) == (abs(first).max() <= 1)
        assert_allclose(
            lesson.adi.amplification_at((np.pi, np.pi), values), (first * second)[-1, -1]
        )


def test_adi_differs_from_crank_nicolson_at_third_order(lesson):
    mu_x, mu_y = lesson.mu_x, lesson.mu_y
    assert sp.expand(sp.numer(lesson.difference) - 2 * mu_x * mu_y * (mu_x + mu_y)) == 0


def test_adi_rings_beside_the_window(lesson):
    first, second = (lesson.adi_plate(lesson.T_start, 2, steps)[1, 20] for steps in (1, 2))
    assert second < first
    with pytest.warns(RingingWarning):
        fdm.transient(lesson.plate, 40, dt=0.5, steps=4, scheme="adi")


def test_the_missing_term(lesson):
    alpha, T = lesson.alpha, lesson.T
    assert lesson.missing == sum(alpha.diff(s) * T.diff(s) for s in (lesson.x, lesson.y))


def test_our_mixed_plate_is_the_librarys(lesson):
    assert np.allclose(lesson.T_mixed, lesson.brief.values)
    k, T = lesson.k_mixed, lesson.T_mixed.copy()
    k_x, k_y = 2 / (1 / k[1:] + 1 / k[:-1]), 2 / (1 / k[:, 1:] + 1 / k[:, :-1])
    for _ in range(949):  # by slices, since the lesson's loops are slow
        along_x = np.diff(k_x * np.diff(T, axis=0), axis=0)[:, 1:-1]
        along_y = np.diff(k_y * np.diff(T, axis=1), axis=1)[1:-1]
        T[1:-1, 1:-1] += 0.01 / (2e6 * 0.005**2) * (along_x + along_y)
    T = lesson.mixed_step(T, k, 2e6, 0.005, 0.01)
    assert np.allclose(T, lesson.true_run.values)


def test_the_limit_of_the_uniform_plate_is_von_neumanns(lesson):
    assert_allclose(lesson.uniform_limit, 0.005**2 / (4 * 1e-4), rtol=1e-12)


def test_the_limit_of_the_mixed_plate(lesson):
    limit = fdm.assemble(lesson.mixed, 40).explicit_limit
    assert_allclose(limit, 0.0625 / 5, rtol=0.1)
    assert limit >= 2e6 * 0.005**2 / (4 * 1000)  # the typeset rule is on the safe side


@pytest.mark.parametrize(("width", "tighter"), [(1, 1.37), (2, 50.5), (9, 97)])
def test_links_and_not_nodes_set_the_limit(lesson, width, tighter):
    k = np.full((41, 41), 200.0)
    k[16 : 16 + width, 16 : 16 + width] *= 100
    A = fdm.assemble(lesson.plate.replace(conductivity=k), 40).A
    rate = eigsh(-A / abs(A.diagonal()).min(), 1, v0=np.arange(1521.0))[0][0]
    assert_allclose([rate / 2, lesson.tighter[width]], tighter, rtol=0.01)


def test_capacity_counts_as_much_as_conductivity(lesson):
    light = lesson.plate.replace(capacity=2e6 / lesson.inclusions(100, 1) * 200)
    assert_allclose(fdm.assemble(light, 40).explicit_limit, 0.0625 / 100, rtol=0.05)


def test_five_minutes_take_nearly_half_a_million_steps(lesson):
    square = lesson.plate.replace(conductivity=lesson.inclusions(100, 0.05))
    assert 4e5 < 300 / fdm.assemble(square, 40).explicit_limit < 5e5
    assert 4e5 < 300 / 0.0625 * lesson.tighter[9] < 5e5


def test_heat_piles_up_before_a_poor_conductor_and_leaves_a_shadow(lesson):
    shield = lesson.plate.replace(conductivity=lesson.inclusions(1, 0.01))
    steady = fdm.steady(shield, 40), fdm.steady(lesson.plate, 40), None
    for shielded, uniform, t in [steady, (lesson.true_run, lesson.early, 10)]:
        assert shielded.at(0.015, 0.14) > uniform.at(0.015, 0.14, t=t)
        assert shielded.at(0.065, 0.14) < uniform.at(0.065, 0.14, t=t)


def test_only_the_true_form_keeps_the_heat_in_a_sealed_box(lesson):
    at_first = lesson.mean_temperature(lesson.T_spot)
    assert_allclose(at_first, 100 * 81 / 1600)
    assert_allclose(lesson.kept["∇·(α∇T)"], at_first)
    assert lesson.kept["α∇²T"] < 0.25 * at_first


def settled(lesson, lower, upper, conservative=True):
    k = lesson.inclusions(lower, upper)
    problem = lesson.plate.replace(conductivity=k, conservative=conservative)
    return fdm.transient(problem, 40, t_end=3000, steps=20, scheme="implicit")


def test_lab_the_centre(lesson):
    settings = [(1, 1), (5, 1), (20, 1), (100, 1), (100, 0.01)]
    centres = [settled(lesson, *setting).at(0.1, 0.1) for setting in settings]
    assert_allclose(centres, [2.25, 2.57, 2.71, 2.76, 2.46], atol=0.005)


def test_lab_the_tempting_form_forgets_the_squares(lesson):
    uniform = fdm.steady(lesson.plate, 40).values
    assert np.allclose(fdm.steady(lesson.tempting, 40).values, uniform)
    assert_allclose(settled(lesson, 100, 0.01, conservative=False).values, uniform, atol=0.02)


def test_the_brick(lesson):
    assert_allclose(lesson.quench.at(0.1, 0.075, 0.05), lesson.T_centre, rtol=0.003)
    limit = fdm.assemble(lesson.brick, (40, 30, 20)).explicit_limit
    assert round(0.25 / limit) == 6


@pytest.mark.filterwarnings("ignore::heatlib.RingingWarning")
def test_adi_can_be_unstable_in_a_block_of_two_materials(lesson):
    radius = np.linalg.norm(np.indices((11, 11, 11)) - 5, axis=0)
    k = np.where(radius < 3, 20_000.0, 200.0)
    cube = lesson.brick.replace(size=(0.1, 0.1, 0.1), conductivity=k)
    with pytest.warns(StabilityWarning, match="ADI amplifies"):
        fdm.transient(cube, 10, dt=0.1, steps=200, scheme="adi")


def test_the_orders_and_the_estimated_costs(lesson):
    errors, costs = lesson.errors, lesson.costs
    orders = [convergence_study(found, lesson.sizes).order for found in errors.values()]
    assert_allclose(orders, [2, 1, 2, 2], atol=0.05)
    assert errors["adi"][-1] < errors["explicit"][-1] < errors["implicit"][-1] / 50
    assert costs["explicit"][-1] > 12 * costs["adi"][-1]
    assert [cost[-1] // cost[-2] for cost in costs.values()] == [16, 16, 16, 8]


def test_adis_lead_doubles_on_the_next_grid(lesson):
    plans = {scheme: lesson.plan(320, scheme) for scheme in lesson.errors}
    error = {scheme: lesson.dome_error(320, plan[0], scheme) for scheme, plan in plans.items()}
    orders = [np.log2(lesson.errors[scheme][-1] / error[scheme]) for scheme in error]
    assert_allclose(orders, [2, 1, 2, 2], atol=0.05)
    assert error["adi"] < error["explicit"] < error["implicit"] / 100
    assert plans["explicit"][1] > 25 * plans["adi"][1]


@pytest.mark.parametrize("scheme", ["explicit", "implicit", "crank-nicolson", "adi"])
def test_all_but_adi_jump_in_the_modes_and_get_the_same_numbers(lesson, scheme):
    options = {"t_end": 20, "steps": lesson.plan(40, scheme)[0], "scheme": scheme, "save": [20]}
    with patch.object(Modes, "of", wraps=Modes.of) as modes:
        stepped = fdm.transient(lesson.cooling_plate, 40, solver="direct", **options)
        assert not modes.called
        run = fdm.transient(lesson.cooling_plate, 40, **options)
        assert modes.called == (scheme != "adi")
    assert np.allclose(run.values, stepped.values)


def test_three_thirds_are_unstable_and_douglas_is_not(lesson):
    assert sp.limit(lesson.xi_thirds, lesson.mu, sp.oo) == -8
    assert sp.simplify(lesson.xi_douglas.subs(lesson.mu_z, 0) - lesson.xi_adi) == 0
    assert sp.factor(lesson.xi_douglas + 1).is_positive


@pytest.mark.parametrize(("lam", "stable"), [(1.5, True), (1.51, False)])
def test_three_thirds_fail_beyond_three_halves(lam, stable):
    mu = np.array(np.meshgrid(*[np.linspace(0, 4 * lam, 25)] * 3))
    xi = np.prod((1 - (mu.sum(axis=0) - mu) / 3) / (1 + mu / 3), axis=0)
    assert (abs(xi).max() <= 1 + 1e-12) == stable


def test_the_three_sweeps_have_douglas_factor(lesson):
    phases, steps = np.array([1, 2, 3]), np.array([2, 5, 7])
    mu = dict(zip([lesson.mu_x, lesson.mu_y, lesson.mu_z], 4 * steps * np.sin(phases / 2) ** 2))
    found = lesson.douglas.amplification_at(phases, dict(zip(lesson.equal, steps)))
    assert_allclose(found, float(lesson.xi_douglas.subs(mu)))


def test_quick_questions(lesson):
    assert_allclose(fdm.assemble(lesson.brick, (20, 15, 20)).explicit_limit, 1 / 12)
    A, _ = lesson.implicit_system(np.zeros((12, 12)), 1)
    assert A.shape == (100, 100) and lesson.position(3, 4, 11) == 32
    assert sorted(A.col[A.row == 32]) == [22, 31, 32, 33, 42]
