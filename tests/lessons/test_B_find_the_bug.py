"""The claims of appendix B, in the order of the page."""

import numpy as np
import pytest
import sympy as sp
from numpy.testing import assert_allclose

from heatlib import convergence_study, fdm, fvm


def test_the_labs_work(lesson):
    assert lesson.lab_faults() == []


def test_puzzle_1_is_too_hot_even_on_its_face(lesson):
    error = lesson.plate_error
    assert (round(lesson.T_plate[25]), round(error[25]), round(error[0])) == (119, 17, 6)


def test_puzzle_2_has_a_small_error_of_first_order(lesson):
    assert round(lesson.rod_worst, 1) == 0.5
    assert abs(lesson.rod_study.order - 1) < 0.02


def test_puzzle_3_keeps_its_heat_only_when_symmetric(lesson):
    kept = {weld: lesson.heat_kept(lesson.welded_bar, weld) for weld in (0.05, 0.1, 0.15)}
    assert abs(kept[0.1] - 1) < 1e-12
    assert kept[0.05] < 0.6 and kept[0.15] > 1.3


def test_puzzle_4_converges_and_loses_heat(lesson):
    assert abs(lesson.slab_study.order - 2) < 0.02
    assert round(lesson.heat_out(lesson.graded_slab, 640) / 1e3) == 170


def test_puzzle_5_is_right_only_at_one_half(lesson):
    assert abs(lesson.sine_study.order - 2) < 0.02
    assert_allclose(lesson.explicit_step(lesson.uniform, 0.4)[2], 60)
    for lam in (0.5, 0.49, 0.4):
        assert_allclose(lesson.explicit_step(lesson.uniform, lam)[2], 100 * (4 * lam - 1))


def test_puzzle_6_makes_ice(lesson):
    assert round(lesson.seepage(10, 1e-4)[1][-1]) == -45
    assert lesson.seepage(10, 1e-4, T_hot=70)[1][-1] < -46  # the hotter the face, the colder


def test_repair_1(lesson):
    assert_allclose(lesson.T_plate, lesson.thicker_run.values[1:-1])
    mended = lesson.quench_mended(50)[1]
    assert_allclose(mended, lesson.plate_run.values)
    assert round(mended[25]) == round(lesson.plate_exact.at(0.02, t=34)) == 102
    assert abs(lesson.quench_study.order - 2) < 0.02


def test_repair_2(lesson):
    assert_allclose(lesson.T_rod, lesson.T_short)
    assert abs(lesson.mended_study.order - 2) < 0.02
    assert round(lesson.rod_worst / lesson.mended_study.errors[2], -2) == 600


@pytest.mark.parametrize("weld", [0.05, 0.1, 0.15])
def test_repair_3(lesson, weld):
    x, T = lesson.welded_bar_mended(40, weld)
    welded = lesson.bar.replace(initial=lesson.patch(x, weld))
    assert_allclose(T, fvm.transient(welded, 40, t_end=200, steps=400, scheme="explicit").values)
    assert abs(lesson.heat_kept(lesson.welded_bar_mended, weld) - 1) < 1e-12
    assert np.allclose(T, lesson.welded_bar(40, weld)[1]) == (weld == 0.1)


def test_the_dropped_term_is_the_missing_heat(lesson):
    missing = lesson.S_slab * 0.04 - lesson.heat_out(lesson.graded_slab, 640)
    assert_allclose(missing, 750 * (60 - 20), rtol=1e-3)


def test_the_slabs_typeset_solution(lesson):
    x, profile = lesson.x, lesson.profile
    assert sp.simplify((lesson.k_slab(x) * profile.diff(x)).diff(x) + int(lesson.S_slab)) == 0
    typeset = 20 - 20_000 * x / 3 + 920 * sp.log(1 + 75 * x) / (3 * sp.log(4))
    assert sp.simplify(profile - typeset) == 0


def test_repair_4(lesson):
    x, T = lesson.graded_slab_mended(160)
    assert_allclose(T, fdm.steady(lesson.slab, 160).values)
    outside = fdm.steady(lesson.slab.replace(conservative=False), 160)
    assert_allclose(lesson.graded_slab(160)[1], outside.values)
    assert abs(T - lesson.slab_exact(x)).max() < 0.01
    assert round(lesson.heat_out(lesson.graded_slab_mended, 160) / 1e3) == 200


def test_repair_5(lesson):
    faulty = lesson.sine_error(lesson.explicit_step, 20, 0.5)
    assert np.allclose(faulty, lesson.sine_error(lesson.explicit_step_mended, 20, 0.5))
    for lam, order in zip((0.49, 0.37, 0.29), lesson.step_orders, strict=True):
        assert abs(order - 2) < 0.02
        assert (lesson.explicit_step_mended(lesson.uniform, lam) == 100).all()


@pytest.mark.parametrize("u", [5e-6, 2e-5, 1e-4])
def test_repair_6(lesson, u):
    T = lesson.seepage_mended(10, u)[1]
    assert_allclose(T, fvm.steady(lesson.wall(u), 10, convection="upwind").values)
    assert 10 <= T.min() and T.max() <= 60


def test_the_last_cells_typeset_coefficients(lesson):
    D, F = 100, 420
    T = lesson.seepage(10, 1e-4)[1]
    assert_allclose(3 * D * T[-1], (D + F) * T[-2] + (2 * D - F) * 60)
    T = lesson.seepage_mended(10, 1e-4)[1]
    assert_allclose((3 * D + F) * T[-1], (D + F) * T[-2] + 2 * D * 60)


def test_the_kept_test_tells_the_two_steps_apart(lesson):
    lesson.check_uniform_rod(lesson.explicit_step_mended)
    with pytest.raises(AssertionError, match="uniform rod"):
        lesson.check_uniform_rod(lesson.explicit_step)


@pytest.mark.parametrize(
    ("puzzle", "faulty", "mended"),
    [
        (1, [42.00, 10.44], [0.3943, 0.0247]),
        (2, [2.49, 0.62], [0.0205, 0.0013]),
        (3, [148.75, 159.01], [0.0496, 0.0031]),
        (4, [10.99, 11.00], [0.0608, 0.0038]),
        (5, [37.27, 37.27], [0.1063, 0.0066]),
        (6, [20.00, 2.44], [6.8934, 3.5721]),
    ],
)
def test_lab_which_mistakes_fade(lesson, puzzle, faulty, mended):
    bad, good = (abs(error).max() for error in lesson.errors(puzzle, 20))
    bad_fine, good_fine = (abs(error).max() for error in lesson.errors(puzzle, 80))
    assert_allclose([bad, bad_fine], faulty, atol=5e-3)
    assert_allclose([good, good_fine], mended, atol=5e-5)
    assert bad_fine < bad / 3 if puzzle in (1, 2, 6) else bad_fine > 0.95 * bad
    assert good_fine < good / 14 if puzzle < 6 else bad_fine < good_fine < good


def test_lab_where_the_errors_peak(lesson):
    bar, slab, wall = (abs(lesson.errors(puzzle, 20)[0]) for puzzle in (3, 4, 6))
    assert bar.argmax() == 0 and wall.argmax() == 19
    assert max(slab[0], slab[-1]) < 1e-9 and 5 <= slab.argmax() <= 15


def test_quick_question_a_wrong_diffusivity_passes_the_balance_and_the_order(lesson):
    def slow(N, weld):
        return lesson.welded_bar_mended(N, weld, t_end=20)  # only the product α t counts

    assert abs(lesson.heat_kept(slow, 0.05) - 1) < 1e-12
    runs = [slow(N, 0.05)[1] for N in (20, 40, 80)]
    changes = [coarse - (fine[::2] + fine[1::2]) / 2 for coarse, fine in zip(runs, runs[1:])]
    assert round(convergence_study(changes, [20, 40]).order) == 2
    x, T = slow(40, 0.05)
    assert abs(T - lesson.bar_exact.at(x, t=200)).max() > 50
