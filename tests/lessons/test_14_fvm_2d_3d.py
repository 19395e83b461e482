"""The claims of lesson 14, in the order of the page."""

import numpy as np
import pytest
import sympy as sp
from numpy.testing import assert_allclose
from scipy.integrate import quad
from scipy.special import ellipk, j0, j1, jn_zeros

from heatlib import (
    AccuracyWarning,
    Convection,
    Dirichlet,
    Flux,
    Problem,
    convergence_study,
    fdm,
    fvm,
)
from heatlib.labs import show_warnings

COLUMNS = ["a_W", "a_E", "a_S", "a_N", "S_P", "S_u", "a_P"]


def rows(system):
    """The library's table in the lesson's columns, with zeros for those that a rod lacks."""
    table = system.table()
    return np.transpose([table.get(name, 0 * table["a_P"]) for name in COLUMNS])


def test_the_labs_work(lesson):
    assert lesson.lab_faults() == []


def test_the_centre_has_the_sum_of_the_typeset_conductances(lesson):
    a_E = lesson.k * lesson.d * lesson.dy / lesson.dx
    a_N = lesson.k * lesson.d * lesson.dx / lesson.dy
    slopes = [lesson.entering.diff(T) for T in (lesson.T_E, lesson.T_N, lesson.T_P)]
    assert slopes == [a_E, a_N, -2 * a_E - 2 * a_N]


def test_the_balance_is_the_five_point_stencil(lesson):
    along_x = (lesson.T_W - 2 * lesson.T_P + lesson.T_E) / lesson.dx**2
    along_y = (lesson.T_S - 2 * lesson.T_P + lesson.T_N) / lesson.dy**2
    assert sp.expand(lesson.per_volume - lesson.k * (along_x + along_y) - lesson.S) == 0


def test_the_table_of_walls_holds_for_oblong_cells_with_a_source(lesson):
    dx, dy, d, k, h = 0.4, 0.1, 0.02, 50, 300
    UA = d * dx / (1 / h + dy / (2 * k))
    held = 2 * k * d * dy / dx
    walls = {
        "west": (-held, held * 40),
        "east": (0, 1e4 * d * dy),
        "south": (-UA, UA * 15),
        "north": (0, 0),
    }
    problem = lesson.plate.replace(
        size=(4 * dx, 3 * dy),
        section=d,
        conductivity=k,
        source=5000,
        left=Dirichlet(40),
        right=Flux(1e4),
        bottom=Convection(h, 15),
        top=Flux(0),
    )
    system = fvm.assemble(problem, (4, 3))
    table = lesson.plate_table(4, 3, dx, dy, d, k, walls, S=5000)
    assert_allclose(table, rows(system), atol=1e-9)
    assert_allclose(lesson.solve_table(table, 4), system.solve())


def test_the_plate_has_the_typeset_table(lesson):
    south = [[0, 10, 0, 10, 0, 500, 20], [10, 10, 0, 10, 0, 0, 30], [10, 0, 0, 10, 0, 0, 20]]
    middle = [[0, 10, 10, 10, 0, 500, 30], [10, 10, 10, 10, 0, 0, 40], [10, 0, 10, 10, 0, 0, 30]]
    north = [
        [0, 10, 10, 0, -20, 2500, 40],
        [10, 10, 10, 0, -20, 2000, 50],
        [10, 0, 10, 0, -20, 2000, 40],
    ]
    assert_allclose(lesson.plate_rows, south + middle + middle + north)


def test_on_paper_an_oblong_corner_cell(lesson):
    assert_allclose(rows(fvm.assemble(lesson.plate, (3, 2)))[3], [0, 20, 5, 0, -10, 2000, 35])


def test_our_matrix_is_the_librarys(lesson, monkeypatch):
    monkeypatch.setattr(np.linalg, "solve", lambda A, b: (A, b))
    A, b = lesson.solve_table(lesson.plate_rows, 3)
    assert_allclose(A, lesson.system.A.toarray())
    assert_allclose(b, lesson.system.b)


def test_the_plate_has_the_courses_values(lesson):
    printed = [260.036, 227.798, 212.164, 242.274, 211.195, 196.529]
    printed += [205.591, 178.178, 166.229, 146.322, 129.696, 123.981]
    assert_allclose(lesson.T_plate, printed, atol=1e-3, rtol=0)


def test_all_the_heaters_watts_leave_the_plate(lesson):
    assert_allclose(lesson.leaving, 2000)
    assert round(lesson.T_plate[-3:].mean(), 1) == 133.3


def test_on_paper_two_cubes_under_the_chip(lesson):
    table = fvm.assemble(lesson.block, (8, 8, 2)).table()
    names = ["a_W", "a_E", "a_S", "a_N", "a_B", "a_T", "S_P", "S_u", "a_P"]
    lower, upper = ([table[name][P] for name in names] for P in (27, 27 + 64))
    assert_allclose(upper, [1, 1, 1, 1, 1, 0, 0, 12.5, 5])
    assert_allclose(lower, [1, 1, 1, 1, 0, 1, -0.1176, 2.94, 5.1176], rtol=5e-4)


def test_a_quarter_of_the_block_will_do(lesson):
    assert_allclose(lesson.whole.heat_flow("back"), -50)
    assert_allclose(lesson.part.values, lesson.whole.values[16:, 16:])
    assert_allclose(lesson.part.heat_flow("front"), 50 / 4)


def test_a_plane_through_a_centre_doubles_the_neighbour(lesson):
    walls = lesson.plate_walls | {"east": (0, 500)}
    table = lesson.plate_table(3, 4, 0.1, 0.1, 0.01, 1000, walls)
    half = table.reshape(4, 3, 7)[:, :2].copy()
    half[:, 1, 0] *= 2
    half[:, 1, 1] = 0
    assert_allclose(half[1, 1], [20, 0, 10, 10, 0, 0, 40])
    whole = lesson.solve_table(table, 3).reshape(4, 3)
    assert_allclose(lesson.solve_table(half.reshape(8, 7), 2), whole[:, :2].ravel())


def test_the_chip_runs_at_43_and_the_wall_formula_promises_33(lesson):
    peaks = list(lesson.peaks.values())
    assert round(peaks[-1]) == 43
    assert round(lesson.peaks[16] - lesson.part.values.max(), 2) == 1.56
    assert_allclose(np.diff(peaks), [-0.20, -0.04], atol=0.005)
    wall = 25 + 50 / 0.04**2 * (0.01 / 200 + 1 / 5000)
    assert round(wall, 1) == 32.8 and wall - 25 < (peaks[-1] - 25) / 2
    assert_allclose(lesson.chip_series(1), wall)


def test_the_pipe_has_the_typeset_conductances(lesson):
    areas = [lesson.face_area("cylinder", r) for r in lesson.pipe_faces[:4]]
    assert_allclose(areas, [0.3142, 0.3456, 0.4084, 0.4712], atol=5e-5)
    assert round(-lesson.pipe_rows[0, 4]) == 5655
    assert_allclose(lesson.pipe_rows[:3, 1], [3.454, 2.042, 2.356], atol=5e-4)
    assert_allclose(lesson.pipe_rows, rows(fvm.assemble(lesson.pipe, edges=lesson.pipe_faces)))
    assert_allclose(lesson.pipe_rows[4], [2.670, 0, 0, 0, -2.985, 59.7, 5.655], rtol=2e-4)
    assert_allclose(lesson.T_pipe, lesson.lagged.values)


def test_five_rings_are_within_half_a_per_cent_and_the_wool_saves_85(lesson):
    assert abs(lesson.lagged.heat_flow("left") / lesson.exact_loss - 1) < 0.005
    assert round(1 - lesson.exact_loss / lesson.bare_loss, 2) == 0.85


def test_the_ball_conserves_its_heat_and_is_of_second_order(lesson):
    ball = Problem(
        0.03, geometry="spherical", conductivity=15, source=5e6, right=Convection(500, 300)
    )

    def error(N):
        run = fvm.steady(ball, N)
        centres, T = lesson.solve_ball(N)
        assert_allclose(T, run.values)
        assert_allclose(-run.heat_flow("right"), 5e6 * 4 / 3 * np.pi * 0.03**3)
        return T - lesson.ball_exact(centres)

    assert abs(convergence_study(error, [4, 8, 16]).order - 2) < 0.01


def test_a_solid_cylinder_with_a_source_is_the_librarys(lesson):
    rod = Problem(1, geometry="cylindrical", conductivity=2, source=30, right=Convection(5, 10))
    table = lesson.ring_table("cylinder", np.linspace(0, 1, 5), [2] * 4, 999, 5, 10, S=30)
    assert_allclose(table, rows(fvm.assemble(rod, 4)), atol=1e-9)


def saving(lesson, radius, h):
    """The share of the loss that 13 mm of plastic save."""
    return 1 - lesson.coated_exact(radius, 0.013, h) / lesson.coated_exact(radius, 0, h)


def test_lab_the_critical_radius(lesson):
    coats = np.arange(1, 41) / 1000
    for h, critical in [(10, 0.015), (50, 0.003)]:
        assert_allclose(0.002 + coats[lesson.coated_exact(0.002, coats, h).argmax()], critical)
    assert 2.4 < lesson.coated(0.002, 0.013, 10, 40) / lesson.coated_exact(0.002, 0, 10) < 2.5
    assert (np.diff(lesson.coated_exact(0.03, coats, 10)) < 0).all()
    assert round(saving(lesson, 0.03, 10), 2) == 0.29
    assert round(saving(lesson, 0.002, 50), 2) == 0.32


def test_lab_the_wire_needs_more_rings(lesson):
    with pytest.warns(AccuracyWarning, match="bore"):
        wire = lesson.coated(0.002, 0.04, 10, 4) / lesson.coated_exact(0.002, 0.04, 10) - 1
    pipe = lesson.coated(0.03, 0.04, 10, 4) / lesson.coated_exact(0.03, 0.04, 10) - 1
    assert round(abs(wire), 2) == 0.26 and abs(pipe) < 0.01


@pytest.mark.parametrize(
    ("setting", "lines"),
    [((), 0), ((2, 10, 16), 0), ((2, 50, 16), 0), ((30, 10, 4), 0), ((2, 10, 4), 1)],
)
def test_lab_warns_once_and_only_for_the_wire_in_four_rings(lesson, capsys, setting, lines):
    with show_warnings():
        lesson.coat_lab(*setting)
    lesson.plt.close("all")
    shown = capsys.readouterr().out
    assert [shown.count(text) for text in ("AccuracyWarning", "5 times", "139%")] == [lines] * 3


def test_lab_the_wires_resistance_and_its_cure(lesson):
    gaps, radii = np.array([5, 10, 10, 10, 5]), np.array([2, 12, 22, 32, 42])
    assert round((gaps / radii).sum() / np.log(21), 2) == 1.39
    wire = Problem(
        0.04,
        origin=0.002,
        geometry="cylindrical",
        conductivity=0.15,
        left=Dirichlet(80),
        right=Convection(10, 20),
    )
    with show_warnings():
        loss = fvm.steady(wire, edges=np.geomspace(0.002, 0.042, 5)).heat_flow("left")
    assert round(1 - loss / lesson.coated_exact(0.002, 0.04, 10), 2) == 0.08


def test_a_face_takes_the_conductivity_that_crosses_it(lesson):
    table = rows(fvm.assemble(lesson.grained, (3, 4)))
    assert_allclose(table[9], [0, 10, 2.5, 0, -5, 1000, 17.5])
    oblong = rows(fvm.assemble(lesson.grained, (3, 8)))[4]
    a_E, a_N = 1000 * 0.01 * 0.05 / 0.1, 250 * 0.01 * 0.1 / 0.05
    assert_allclose(oblong[:4], [a_E, a_E, a_N, a_N])


def test_a_grain_is_a_stretched_axis(lesson):
    walls = lesson.plate_walls | {"west": (0, 1000), "north": (-10, 1000)}
    tall = lesson.plate_table(3, 4, 0.1, 0.2, 0.01, 1000, walls)
    grained = fvm.assemble(lesson.grained, (3, 4))
    assert_allclose(rows(fvm.assemble(lesson.stretched, (3, 4))), tall)
    assert_allclose(2 * rows(grained), tall)
    assert_allclose(grained.solve(), lesson.solve_table(tall, 3))
    assert round(grained.solve().max()) == 661


def half_held_flow():
    """Jacobi's sn maps the square on a half plane, with the ends of the held parts at
    −∞, −1/modulus, −1 and 1. Their cross-ratio gives the shape of the equivalent rectangle."""
    modulus = (np.sqrt(2) - 1) ** 2
    assert_allclose(ellipk(1 - modulus**2), 2 * ellipk(modulus**2))
    m = (1 - modulus) / (1 + modulus)
    return ellipk(1 - m) / ellipk(m)


def test_each_face_of_a_side_in_parts_has_its_own_condition(lesson):
    north = rows(fvm.assemble(lesson.half_held, 4))[12:]
    assert_allclose(north[:, 4:6], [[-2, 2], [-2, 2], [0, 0], [0, 0]])
    assert_allclose(fvm.steady(lesson.half_held.replace(top=Dirichlet(1)), 4).heat_flow("top"), 1)


def test_the_half_held_plate_nears_its_conformal_map_at_first_order(lesson):
    truth, Q = half_held_flow(), lesson.Q_held
    assert round(truth, 6) == 0.819644
    assert abs(lesson.held_study.order - 1) < 0.01
    assert (round(Q[40], 5), round(Q[80], 5)) == (0.81372, 0.81668)
    assert round(2 * Q[80] - Q[40], 4) == round(truth, 4) == 0.8196
    errors = [fdm.steady(lesson.half_held, N).heat_flow("top 1") - truth for N in (40, 80)]
    assert abs(convergence_study(errors, [40, 80]).order - 1) < 0.05


def test_the_flux_at_the_end_of_the_held_part_grows_as_one_over_root_r(lesson):
    coarse, fine = (
        2 * N * (1 - fvm.steady(lesson.half_held, N).values[N // 2 - 1, -1]) for N in (20, 80)
    )
    assert round(np.log(fine / coarse) / np.log(80 / 20), 1) == 0.5


def test_the_plate_keeps_the_four_rules(lesson):
    assert lesson.system.audit().passed


def test_a_cell_with_a_slope_need_not_lie_between_its_neighbours(lesson):
    held = (0, 0, 0, 0, -1, 100, 1)
    T = lesson.solve_table([held, (1, 1, 0, 0, -1, 0, 3), held], 3)
    assert_allclose(T, [100, 200 / 3, 100])


def test_two_fluxes_on_a_face_make_heat(lesson):
    assert_allclose(lesson.heat_out, 10 * lesson.heat_in)
    assert_allclose(np.diff(lesson.T_bad), -25)


def test_a_positive_slope_ends_in_a_negative_temperature(lesson):
    T = lesson.T_middle
    assert 0 < T[0] < T[5] < T[9] and T[12] < 0
    with show_warnings():
        assert fvm.assemble(lesson.reacting, 7).audit().broken[3] == [1, 2, 3, 4, 5, 6, 7]


@pytest.mark.parametrize(("method", "sign"), [(fdm, -1), (fvm, 1)], ids=["fdm", "fvm"])
def test_both_methods_conserve_and_have_orders_two_and_one(lesson, method, sign):
    counts = [3, 6, 12, 24, 48]
    runs = [method.steady(lesson.plate, (N, 4 * N // 3)) for N in counts]
    errors = np.array([run.at(0, 0) - lesson.T_corner for run in runs])
    assert_allclose([run.heat_flow("top") for run in runs], -2000)
    assert (sign * errors > 0).all()
    assert abs(convergence_study(errors, counts).order - 2) < 0.02
    largest = convergence_study(lambda N: lesson.largest_error(method, N), [12, 24])
    assert abs(largest.order - 1) < 0.05


def test_the_resistance_of_one_shape(lesson):
    k, h, H, kappa = lesson.k, lesson.h, lesson.H, lesson.kappa
    tanh = sp.tanh(kappa * H)
    typeset = (k * kappa + h * tanh) / (k * kappa * (k * kappa * tanh + h))
    assert sp.cancel((typeset - lesson.Z_top).rewrite(sp.exp)) == 0
    derived = sp.lambdify(kappa, lesson.Z_top.subs({k: 200, h: 5000, H: 0.01}))
    assert_allclose(lesson.resistance(150), derived(150))
    assert_allclose(lesson.resistance(0), derived(1e-6))
    assert_allclose(derived(5000), 1 / (200 * 5000))


def test_the_steps_coefficients(lesson):
    for m in range(4):
        integral = quad(lambda x, m=m: np.cos(m * np.pi * x), 0, 1 / 4)[0]
        assert_allclose(lesson.step_coefficient(m), (2 if m else 1) * integral)


def test_the_chip_converges_to_its_series_at_second_order(lesson):
    m = np.arange(1000)
    weights = np.where(m == 0, 1, 2) * np.sinc(m / 4) / 4
    kappa = np.hypot(*np.meshgrid(m, m)) * np.pi / 0.02 + 1e-9
    tanh, k_kappa = np.tanh(kappa * 0.01), 200 * kappa
    resistance = (k_kappa + 5000 * tanh) / (k_kappa * (k_kappa * tanh + 5000))
    peak = 25 + 5e5 * weights @ resistance @ weights
    assert round(peak) == 43 and abs(lesson.T_peak - peak) < 1e-3
    study = convergence_study(lambda N: lesson.peaks[N] - peak, [8, 16, 32])
    assert abs(study.order - 2) < 0.2


def test_the_short_cylinder_has_the_typeset_coefficients(lesson):
    r_w, r_e, dr, dz = 0.01, 0.02, 0.01, 0.005
    axial = np.pi * 15 * (r_e**2 - r_w**2) / dz
    radial = 2 * np.pi * 15 * dz / dr
    row = rows(fvm.assemble(lesson.pellet, (3, 4)))[4]
    assert_allclose(row[:4], [radial * r_w, radial * r_e, axial, axial])


def test_the_short_cylinder_agrees_with_its_series(lesson):
    assert abs(lesson.short.at(0, 0) - 300 - lesson.short_rise) < 0.1
    assert (round(lesson.short_rise), round(lesson.long_rise)) == (43, 75)
    zeta, r = jn_zeros(0, 200), np.linspace(0, 1, 11)
    assert_allclose(j0(np.outer(r, zeta)) @ (8 / (zeta**3 * j1(zeta))), 1 - r**2, atol=1e-5)


def test_stretching_multiplies_a_flux_or_a_film_across_the_grain(lesson):
    def temperatures(plate, factor):
        walls = {"bottom": lesson.Flux(factor * 1e5), "top": lesson.Convection(factor * 3000, 20)}
        return fvm.steady(plate.replace(**walls), (3, 4)).values

    assert_allclose(temperatures(lesson.grained, 1), temperatures(lesson.stretched, 2))


def test_quick_questions(lesson):
    inner = lesson.plate_table(3, 3, 2, 1, 1, 1, lesson.plate_walls)[4]
    assert inner[3] == 4 * inner[1]
    cooled = fvm.assemble(lesson.plate.replace(right=Convection(20_000, 20)), (3, 4))
    assert_allclose(rows(cooled)[11], [10, 0, 10, 0, -30, 2200, 50])
    assert (20 * 60 + 15 * 60) / 30 == 70
