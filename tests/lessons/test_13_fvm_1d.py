"""The claims of lesson 13, in the order of the page."""

import numpy as np
import pytest
import sympy as sp
from numpy.testing import assert_allclose

from heatlib import AccuracyWarning, Convection, Flux, convergence_study, exact, fdm, fvm
from heatlib.labs import show_warnings


def test_the_labs_work(lesson):
    assert lesson.lab_faults() == []


def test_the_chord_is_of_second_order_at_a_midway_face(lesson):
    assert lesson.midway == lesson.slope + lesson.gap**2 * lesson.third / 24


def test_the_boxed_equation(lesson):
    assert lesson.a_P == lesson.a_W + lesson.a_E - lesson.S_P


def test_the_table_of_walls(lesson):
    k, area, dx = lesson.k, lesson.area, lesson.dx
    U = 1 / (1 / lesson.h + dx / (2 * k))
    typeset = {
        "held": (2 * k * area * lesson.T_A / dx, -2 * k * area / dx),
        "fluid": (U * area * lesson.T_inf, -U * area),
        "flux": (lesson.q * area, 0),
    }
    for name, (S_u, S_P) in typeset.items():
        assert sp.simplify(lesson.from_wall[name] - S_u - S_P * lesson.T_P) == 0


def test_the_bar_has_the_typeset_table_and_is_exact(lesson):
    inner = [100, 100, 0, 0, 200]
    typeset = [[0, 100, -200, 20_000, 300], inner, inner, inner, [100, 0, -200, 100_000, 300]]
    assert_allclose(lesson.bar_table, typeset)
    assert_allclose(lesson.T_bar, lesson.system.solve())
    assert_allclose(lesson.T_bar, 100 + 800 * lesson.bar_centres)


def test_the_bars_last_row_in_a_fluid(lesson):
    table = fvm.assemble(lesson.bar.replace(right=Convection(5000, 500)), 5).table()
    rows = np.array([table[column] for column in ("a_W", "a_E", "S_P", "S_u", "a_P")], float).T
    assert_allclose(rows, [*lesson.bar_table[:4], [100, 0, -40, 20_000, 140]], atol=1e-9)


def test_the_temperature_of_a_wall_is_half_a_cell_away(lesson):
    heated = lesson.bar.replace(left=Flux(5e4))
    T_first = fvm.steady(heated, 5).values[0]
    assert_allclose(T_first + 5e4 * 0.1 / (2 * 1000), 500 + 5e4 * 0.5 / 1000)


@pytest.mark.parametrize("name", ["bar", "slab", "fin"])
def test_our_table_is_the_librarys(lesson, name):
    library = fvm.assemble(getattr(lesson, name), 5).table()
    columns = [library[column] for column in ("a_W", "a_E", "S_P", "S_u", "a_P")]
    assert_allclose(getattr(lesson, f"{name}_table").T, columns, atol=1e-9)


def test_the_slab_has_the_courses_values(lesson):
    assert_allclose(lesson.slab_table[0], [0, 125, -250, 29_000, 375])
    assert_allclose(lesson.T_slab, [150, 218, 254, 258, 230])
    assert_allclose(lesson.T_slab, lesson.coarse.values)


def test_the_slab_is_too_hot_by_a_uniform_offset(lesson):
    for run, N, offset in [(lesson.coarse, 5, 4), (lesson.fine, 15, sp.Rational(4, 9))]:
        assert_allclose(run.values - lesson.slab_exact(run.coords[0]), float(offset))
        data = {lesson.S: 10**6, lesson.k: sp.S.Half, lesson.dx: sp.Rational(2, 100) / N}
        assert lesson.lift.subs(data) == offset


def test_the_slabs_heat_flows_are_exact(lesson):
    truth = exact.solve(lesson.slab)
    for side, flow in [("left", -12_500), ("right", -7_500)]:
        assert_allclose([lesson.coarse.heat_flow(side), truth.heat_flow(side)], flow)


def test_the_fin_has_the_courses_values(lesson):
    assert_allclose(lesson.T_fin, [64.22, 36.91, 26.50, 22.60, 21.30], atol=0.01)
    assert_allclose(lesson.T_fin, lesson.fins["5 equal"].values)


@pytest.mark.parametrize(
    ("grid", "error"), [("5 equal", 4.3), ("10 equal", 1.7), ("5 graded", 0.9)]
)
def test_the_fin_balances_on_every_grid_whatever_its_error(lesson, grid, error):
    run = lesson.fins[grid]
    assert abs(run.balance().imbalance) < 1e-9 * lesson.Q_base
    assert round(abs(run.values - lesson.fin_exact(run.coords[0])).max(), 1) == error


def test_five_cells_draw_11_per_cent_too_little_and_the_order_is_two(lesson):
    assert round(lesson.fins["5 equal"].heat_flow("left") / lesson.Q_base, 2) == 0.89
    assert abs(lesson.fin_study.order - 2) < 0.05


def test_the_face_conductivity_is_the_harmonic_mean(lesson):
    assert sp.simplify(1 / lesson.k_face - (1 / lesson.k_P + 1 / lesson.k_E) / 2) == 0


def excess(lesson, N, mean, k_outer=0.06):
    """By what fraction the kiln's computed loss exceeds the exact one."""
    run = fvm.steady(lesson.kiln(k_outer), N, face_mean=mean)
    return run.heat_flow("left") * (0.2 / 1.2 + 0.1 / k_outer) / 800 - 1


def test_three_cells_give_the_kilns_loss(lesson):
    assert round(lesson.exact_loss) == 436
    assert_allclose(lesson.loss, lesson.exact_loss)
    assert abs(excess(lesson, 3, "harmonic")) < 1e-9
    assert round(excess(lesson, 3, "arithmetic"), 2) == 0.64


def test_lab_the_arithmetic_mean_is_too_high_and_of_first_order(lesson):
    for k_outer in (0.06, 12):
        assert all(excess(lesson, N, "arithmetic", k_outer) > 0 for N in range(3, 31, 3))
    study = convergence_study(lambda N: excess(lesson, N, "arithmetic"), [12, 24, 48, 96])
    assert abs(study.order - 1) < 0.05 and round(study.errors[0] / study.errors[1]) == 2


def test_a_joint_inside_a_cell_needs_the_integral_of_one_over_k(lesson):
    with pytest.warns(AccuracyWarning, match="does not resolve conductivity.* 12%"):
        assert round(excess(lesson, 7, "harmonic"), 2) == 0.14
    resistance = 0.3 * (5 / 7 / 1.2 + 2 / 7 / 0.06)
    assert round(1 - resistance / (0.2 / 1.2 + 0.1 / 0.06), 2) == 0.12
    assert_allclose(lesson.seven_cells, 4800 / 11)


@pytest.mark.parametrize(("contrast", "N", "lines"), [(1, 6, 0), (20, 7, 1), (20, 20, 0)])
def test_lab_warns_once_of_a_joint_well_inside_a_cell(lesson, capsys, contrast, N, lines):
    with show_warnings():
        lesson.joint_lab(contrast, N)
    lesson.plt.close("all")
    assert capsys.readouterr().out.count("AccuracyWarning") == lines


def test_lab_twenty_cells_are_four_per_cent_low(lesson):
    assert round(excess(lesson, 20, "harmonic"), 2) == -0.04


def test_a_contact_is_a_third_resistance_in_series(lesson):
    table = fvm.assemble(lesson.bolted, 4).table()
    rows = np.transpose([table[column] for column in ("a_W", "a_E", "S_P", "S_u", "a_P")])
    assert_allclose(rows[1:3], [[200, 40, 0, 0, 240], [40, 200, 0, 0, 240]], atol=1e-9)
    unlike = lesson.bolted.replace(conductivity=[200, 50])
    a_E = fvm.assemble(unlike, edges=[0, 0.02, 0.04]).table()["a_E"][0]
    assert_allclose(0.01 / a_E, 0.01 / 200 + 2e-4 + 0.01 / 50)


def test_the_contact_takes_half_the_drop(lesson):
    assert_allclose([lesson.q_joint, lesson.q_exact], 2e5)
    assert_allclose(lesson.joined.values, [95, 85, 35, 25])
    assert_allclose([lesson.T_before, lesson.T_after], [80, 40])
    with pytest.raises(ValueError, match="one temperature"):
        fdm.steady(lesson.bolted, 4)


@pytest.mark.parametrize(("N", "seen", "factor"), [(4, 0, 2), (5, 0.008, 1 / 40)])
def test_a_thin_layer_vanishes_or_fills_a_cell(lesson, N, seen, factor):
    with pytest.warns(AccuracyWarning, match="does not resolve conductivity"):
        run = fvm.steady(lesson.layered, N)
    assert_allclose(run.heat_flow("left"), 0.8 / ((0.04 - seen) / 200 + seen / 0.5))
    assert_allclose(run.heat_flow("left"), 2000 * factor, rtol=0.02)
    assert_allclose(run.heat_flow("right"), -run.heat_flow("left"))


def test_a_thin_layer_with_its_own_cell_is_nearly_the_contact(lesson):
    Q = lesson.fitted.heat_flow("left")
    assert_allclose(Q, 0.8 / (0.0399 / 200 + 1e-4 / 0.5))
    assert round(Q / 2000 - 1, 3) == 0.001


def test_the_three_families_are_as_typeset(lesson):
    s, x, t = lesson, lesson.x, lesson.t
    phi = sp.Function("phi")(x, t)
    typeset = [
        -(s.k * s.T(x).diff(x, 2) + s.S),
        s.rho * s.c_p * s.T(x, t).diff(t) - s.k * s.T(x, t).diff(x, 2) - s.S,
        s.rho * (phi.diff(t) + s.u * phi.diff(x)),
    ]
    for derived, written in zip(s.families, typeset, strict=True):
        assert sp.expand(derived.lhs - derived.rhs - written) == 0


def test_the_cone(lesson):
    assert_allclose(fvm.steady(lesson.cone, 5).heat_flow("left"), lesson.Q_series)
    assert abs(lesson.Q_series / lesson.Q_cone - 1) < 0.015


def test_quick_questions(lesson):
    table = lesson.rod_table(0.5, 5, 1000, 0.01, T_left=100, T_right=None)
    assert_allclose(table[-1], [100, 0, 0, 0, 100])
    assert_allclose(lesson.solve_table(table), np.full(5, 100))
    steel, copper = (lesson.k_face.subs({lesson.k_P: k, lesson.k_E: 0.05}) for k in (50, 400))
    assert round(float(steel), 3) == 0.1 and 0 < copper / steel - 1 < 0.001
