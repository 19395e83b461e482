"""The claims of lesson 10, in the order of the page."""

import numpy as np
import pytest
import sympy as sp
from numpy.testing import assert_allclose

from heatlib import Dirichlet, Gradient, convergence_study, fdm
from heatlib.symbolic import dx, dy, i, j


def same(one, other):
    return sp.simplify(one - other) == 0


def laid(lesson, weights):
    """The left side of the equation that a molecule stands for."""
    return sum(weight * lesson.T[i + right, j + up] for (right, up), weight in weights.items())


def assert_same_system(system, A, b):
    assert_allclose(system.A.toarray(), A, atol=1e-9)
    assert_allclose(system.b, b, atol=1e-9)


def assert_row(system, row, weights, right_side):
    """The row, counted from 1 as on the page."""
    assert_allclose(system.A.toarray()[row - 1], weights, atol=1e-9)
    assert_allclose(system.b[row - 1], right_side, atol=1e-9)


def test_the_labs_work(lesson):
    assert lesson.lab_faults() == []


def test_the_five_point_molecule_is_the_derived_one(lesson):
    assert same(lesson.five, laid(lesson, lesson.five_point(lesson.beta)))


def test_the_molecule_with_a_first_derivative(lesson):
    T, beta = lesson.T, lesson.beta
    drift = dx**2 * 6 * (T[i, j + 1] - T[i, j - 1]) / (2 * dy)
    typeset = lesson.five_point(beta)
    typeset[0, 1] = beta**2 + 3 * beta * dx
    typeset[0, -1] = beta**2 - 3 * beta * dx
    assert same(lesson.five + drift.subs(dy, dx / beta), laid(lesson, typeset))


def test_the_plate_has_the_typeset_system_and_the_courses_values(lesson):
    line = np.eye(3, k=1) - 2 * np.eye(3) + np.eye(3, k=-1)
    assert_allclose(lesson.A_plate, np.kron(np.eye(3), line) + np.kron(line, np.eye(3)))
    assert_allclose(lesson.b_plate, [-75, 0, -50, -75, 0, -50, -175, -100, -150])
    assert_same_system(lesson.system, lesson.A_plate, lesson.b_plate)
    printed = [42.85, 33.26, 33.93, 63.17, 56.25, 52.45, 78.57, 76.11, 69.64]
    assert_allclose(lesson.T_plate, printed, atol=0.01)
    assert_allclose(lesson.T_plate[4], (75 + 50 + 0 + 100) / 4)


def test_the_systems_in_letters(lesson):
    beta = lesson.beta
    assert lesson.square.A[0, 3] == lesson.tall.A[0, 2] == beta**2
    for system in (lesson.square, lesson.tall):
        assert same(system.A[0, 0], -2 * (1 + beta**2)) and system.A[0, 1] == 1
        assert same(system.b[0], -sp.Symbol("T_{1,2}") - beta**2 * sp.Symbol("T_{2,1}"))


def test_a_varying_side_changes_only_the_end_of_b(lesson):
    b = [*lesson.b_plate[:-3], -75 - 18, -72, -50 - 162]
    assert_same_system(fdm.assemble(lesson.varying, 4), lesson.A_plate, b)


def test_the_table_of_missing_values(lesson):
    T, g = lesson.T, lesson.g
    P, W, E = T[i, j], T[i - 1, j], T[i + 1, j]
    right = [W + 2 * g * dx, P + g * dx, (4 * P - W + 2 * g * dx) / 3]
    assert all(map(same, lesson.missing.values(), right))
    left = [E - 2 * g * dx, P - g * dx, (4 * P - E - 2 * g * dx) / 3]
    slopes = [(E - W) / (2 * dx), (P - W) / dx, (-3 * W + 4 * P - E) / (2 * dx)]
    assert all(same(slope.subs(W, value), g) for slope, value in zip(slopes, left))


def test_the_typeset_rows_beside_a_slope(lesson):
    T, g, beta = lesson.T, lesson.g, lesson.beta
    P, W, upright = T[i, j], T[i - 1, j], beta**2 * (T[i, j - 1] + T[i, j + 1])
    typeset = [
        2 * W + upright - 2 * (1 + beta**2) * P + 2 * g * dx,
        W + upright - (1 + 2 * beta**2) * P + g * dx,
        2 * W + 3 * upright - 2 * (1 + 3 * beta**2) * P + 2 * g * dx,
    ]
    assert all(map(same, lesson.closed_rows.values(), typeset))


def test_the_row_on_a_bottom_side(lesson):
    beta, g, step_y = 2, 7, 0.5
    problem = lesson.held((4, 1), 0, 0, 0, 0).replace(bottom=Gradient(g))
    weights = [1, -2 * (1 + beta**2), 1, 0, 2 * beta**2, 0]
    assert_row(fdm.assemble(problem, (4, 2)), 2, weights, 2 * beta**2 * g * step_y)


def test_our_ghosts_are_the_librarys(lesson):
    assert_same_system(lesson.centred, lesson.A_half, lesson.b_half)
    A, b = lesson.ghost_system(lesson.half_grid, lesson.five_point(2), g=200, dx=0.05)
    assert_same_system(fdm.assemble(lesson.sloping.replace(size=(0.15, 0.075)), 3), A, b)


def test_the_insulated_plate_has_the_typeset_rows(lesson):
    assert_row(lesson.centred, 3, [0, 2, -4, 0, 0, 1], 0)
    assert_row(fdm.assemble(lesson.half, 3, closure="first-order"), 2, [1, -3, 0, 1], 0)
    assert_row(fdm.assemble(lesson.half, 3, closure="second-order"), 2, [2, -8, 0, 3], 0)


def test_the_three_closures_have_the_courses_values_and_first_order_is_worst(lesson):
    printed = {
        "centred": [17.37, 25.75, 43.73, 57.57],
        "first-order": [16.84, 24.21, 43.15, 55.79],
        "second-order": [17.56, 26.27, 43.97, 58.34],
    }
    worst = {}
    for name, values in printed.items():
        found = fdm.steady(lesson.half, 3, closure=name).at(lesson.x_inner, lesson.y_inner)
        assert_allclose(found, values, atol=0.01)
        worst[name] = abs(found - lesson.half_exact).max()
    assert max(worst, key=worst.get) == "first-order"


def test_forward_differences_do_not_give_the_centred_answer(lesson):
    A = lesson.A_half.copy()
    A[[2, 5], [1, 4]], A[[2, 5], [2, 5]] = 1, -3  # the ghost copies the wall node
    forward = np.linalg.solve(A, lesson.b_half)[[2, 5]]
    centred = lesson.centred.solve()[[2, 5]]
    assert_allclose(centred, [28.08, 60.81], atol=0.01)
    assert_allclose(forward, [29.67, 62.64], atol=0.005)
    assert (forward > centred + 1).all()


def test_the_heated_plate(lesson):
    by_hand = fdm.assemble(lesson.heated, (2, 3))
    assert_same_system(by_hand, [[-4, 1], [1, -4]], [-250, -250])
    assert_allclose(by_hand.solve(), 250 / 3)
    assert_allclose(fdm.assemble(lesson.heated, (20, 30)).b, -((0.01 / 20) ** 2) * 4e8 / 40)
    assert_allclose(lesson.peak, lesson.heated_run.at(0.005, 0.0075))
    assert_allclose(lesson.peak, lesson.true_peak, rtol=2e-3)


def test_heating_only_the_middle_node(lesson):
    spot = np.zeros((21, 31))
    spot[10, 15] = 4e8
    assert round(fdm.steady(lesson.heated.replace(source=spot), (20, 30)).values.max(), 2) == 1.64


@pytest.mark.parametrize(
    ("squared", "negative"), [(0.19, 2), (0.21, 0), (1, 0), (4.9, 0), (5.1, 2)]
)
def test_long_cells_make_two_weights_negative(lesson, squared, negative):
    weights = lesson.nine_point(squared**0.5)
    assert sum(w < 0 for node, w in weights.items() if node != (0, 0)) == negative


def test_a_uniform_source_counts_six_times_with_nine_points(lesson):
    assert_allclose(fdm.assemble(lesson.heated, (2, 3), stencil=9).b, -6 * 250)


def test_nine_points_on_the_small_plate(lesson):
    system = fdm.assemble(lesson.small, 3, stencil=9)
    assert_same_system(system, lesson.A_small, lesson.b_small)
    assert_row(system, 1, [-20, 4, 4, 1], -330)
    assert_allclose(lesson.T_small, [37.14, 26.66, 63.33, 52.86], atol=0.01)


def test_nine_points_beat_five_on_both_plates(lesson):
    with_five, with_nine = lesson.worst_small
    assert round(with_five) == 3 and round(with_nine, 2) == 0.12
    with_five, with_nine = lesson.worst_plate
    assert with_nine < with_five / 20


@pytest.mark.parametrize(
    ("closure", "row", "weights", "right_side"),
    [
        ("centred", 3, [0, 8, -20, 0, 2, 4], -100),
        ("first-order", 2, [4, -16, 1, 5], -50),
        ("second-order", 2, [8, -44, 2, 16], -100),
    ],
)
def test_nine_points_beside_a_slope(lesson, closure, row, weights, right_side):
    system = fdm.assemble(lesson.sloping, 3, stencil=9, closure=closure)
    assert_row(system, row, weights, right_side)


def test_a_ghost_continues_a_varying_side_in_a_straight_line(lesson):
    problem = lesson.held((3, 3), 0, 0, lambda x: x**2, 0).replace(right=Gradient(7))
    ghost = 2 * 3**2 - 2**2
    known = 2**2 + 4 * 3**2 + ghost + (4 + 1) * 2 * 7
    assert_row(fdm.assemble(problem, 3, stencil=9), 3, [0, 8, -20, 0, 2, 4], -known)


def test_a_corner_between_two_slopes(lesson):
    problem = lesson.sloping.replace(top=Gradient(60))
    along_x, along_y = 10, 3  # g Δx and g Δy
    known = 5 * along_x + 5 * along_y + (along_x + along_y)  # the last is the corner's
    system = fdm.assemble(problem, 3, stencil=9, closure="first-order")
    assert_row(system, 4, [1, 5, 5, -11], -known)


def test_a_corner_between_two_slopes_that_vary_takes_the_mean_of_both_routes(lesson):
    problem = lesson.held((3, 3), 0, 0, 0, 0)
    problem = problem.replace(right=Gradient(lambda y: y**2), top=Gradient(lambda x: 7 * x))
    corner = ((7 * 2 + 3**2) + (2**2 + 7 * 3)) / 2
    known = 4 * 2**2 + 1**2 + 4 * 7 * 2 + 7 * 1 + corner
    system = fdm.assemble(problem, 3, stencil=9, closure="first-order")
    assert_row(system, 4, [1, 5, 5, -11], -known)


def test_the_orders_are_two_four_and_six(lesson):
    five, flat, square = lesson.studies.values()
    assert [round(study.order, 1) for study in (five, flat, square)] == [2, 4, 6]
    assert (flat.errors > 10 * square.errors).all()


def rising(x, y):
    """It is zero on the bottom and the top of the unit square."""
    return np.exp(np.pi * x) * np.sin(np.pi * y)


def tilted(x, y):
    """It varies along them."""
    return np.exp(x) * np.cos(y)


def mirrored(x, y):
    """It is symmetric about x = 1."""
    return np.cosh(np.pi * (x - 1)) * np.sin(np.pi * y)


@pytest.mark.parametrize(
    ("truth", "slope", "closure", "order"),
    [
        (rising, np.pi, "first-order", 1),
        (rising, np.pi, "second-order", 2),
        (rising, np.pi, "centred", 2),
        (tilted, 1, "centred", 2),
        (mirrored, 0, "centred", 6),
    ],
)
def test_a_closure_sets_the_order_of_nine_points(lesson, truth, slope, closure, order):
    problem = lesson.held((1, 1), truth, 0, truth, truth)
    problem = problem.replace(right=Gradient(lambda y: slope * truth(1, y)))

    def error(N):
        run = fdm.steady(problem, N, stencil=9, closure=closure)
        return run.values - truth(*np.meshgrid(*run.coords, indexing="ij"))

    assert abs(convergence_study(error, [16, 32]).order - order) < 0.15


def largest(lesson, top, stencil, N_x, N_y):
    return lesson.inner_error(top, stencil, N_x, N_y)[2].max()


def test_one_more_line_of_cells_spoils_nine_points(lesson):
    assert largest(lesson, "sine", 9, 8, 9) > 10 * largest(lesson, "sine", 9, 8, 8)


def test_the_chimney_has_the_typeset_rows(lesson):
    system = lesson.chimney_system
    assert_row(system, 1, [-4, 1, 0, 0, 1, 0, 0], 0)
    assert_row(system, 2, [1, -4, 1, 0, 0, 0, 0], -100)
    assert_row(system, 3, [0, 1, -4, 1, 0, 0, 0], -100)
    assert_row(system, 4, [0, 0, 2, -4, 0, 0, 0], -100)
    assert_row(system, 5, [1, 0, 0, 0, -4, 1, 0], -100)
    assert_row(fdm.assemble(lesson.chimney, 4, stencil=9), 2, [4, -20, 4, 0, 1, 0, 0], -500)


def test_lab_both_steps_must_shrink(lesson):
    start = largest(lesson, "sine", 5, 8, 8)
    assert round(start / largest(lesson, "sine", 5, 16, 8), 1) == 1.6
    assert round(start / largest(lesson, "sine", 5, 16, 16)) == 4


@pytest.mark.parametrize("stencil", [5, 9])
def test_lab_the_error_stays_beside_a_jump(lesson, stencil):
    x, y, error = lesson.inner_error("uniform", stencil, 8, 8)
    at = error.argmax()
    assert abs(x.flat[at] - 0.5) >= 0.25 and y.flat[at] >= 0.75
    coarse, fine = (largest(lesson, "uniform", stencil, N, N) for N in (16, 32))
    assert 0.99 < fine / coarse < 1.02
    fixed = [lesson.inner_error("uniform", stencil, N, N)[2][N // 8 - 1, -N // 4] for N in (16, 32)]
    assert fixed[1] < fixed[0] / 3


def test_the_nine_point_molecule_is_the_derived_one(lesson):
    beta = lesson.beta
    assert same(lesson.nine, laid(lesson, lesson.nine_point(beta)))
    assert lesson.derived[1, 1] == -20 and lesson.derived[0, 2] == 1
    block = sp.Matrix([[1, -2, 1], [10, -20, 10], [1, -2, 1]])
    assert sp.simplify((block + beta**2 * block.T) / (1 + beta**2) - lesson.derived).is_zero_matrix


def test_the_weighted_source(lesson):
    step, S = 0.5, lambda x, y: np.exp(x + 2 * y)
    problem = lesson.held((1, 1), 0, 0, 0, 0).replace(conductivity=3, source=S)
    around = 8 * S(0.5, 0.5) + S(0, 0.5) + S(1, 0.5) + S(0.5, 0) + S(0.5, 1)
    assert_row(fdm.assemble(problem, 2, stencil=9), 1, [-20], -(step**2) / (2 * 3) * around)
    assert (round(lesson.weighted.order), round(lesson.bare.order)) == (4, 2)


def test_the_typeset_truncation_error(lesson):
    D_x, D_y, T = lesson.D_x, lesson.D_y, lesson.T
    assert lesson.tau.coeff(D_x, 2) == lesson.tau.coeff(D_x, 4) == 0
    general = lesson.tau.coeff(D_x, 6)
    assert same(general, (dy**4 - dx**4) / 240) and general.subs(dy, dx) == 0
    assert lesson.on_squares == dx**6 / 3024 and sp.degree(lesson.on_squares, dx) == 6
    for m in (6, 8):  # the same, from the Taylor series of each of the nine nodes
        term = sum(
            lesson.compact.diff(T[i + right, j + up]) * (right * dx * D_x + up * dy * D_y) ** m
            for right, up in lesson.nine_point(1)
        )
        term = sp.expand(term / sp.factorial(m)).subs(D_y**2, -(D_x**2))
        assert same(term, lesson.tau.coeff(D_x, m) * D_x**m)


def test_an_inner_corner_lowers_the_order_to_four_thirds(lesson):
    assert abs(lesson.corner_study.order - 4 / 3) < 0.05
    r, psi = sp.symbols("r psi", positive=True)
    mode = r ** sp.Rational(2, 3) * sp.sin(2 * psi / 3)
    assert same(mode.diff(r, 2) + mode.diff(r) / r, -mode.diff(psi, 2) / r**2)
    assert mode.subs(psi, 3 * sp.pi / 2) == 0


def test_the_typeset_formula_for_unequal_arms(lesson):
    f_W, f_E = lesson.f_W, lesson.f_E
    typeset = (
        2 * lesson.T_W / (f_W * (f_W + f_E))
        - 2 * lesson.T_P / (f_W * f_E)
        + 2 * lesson.T_E / (f_E * (f_W + f_E))
    )
    assert same(dx**2 * lesson.uneven, typeset)
    cubic = {lesson.T_W: -((f_W * dx) ** 3), lesson.T_P: 0, lesson.T_E: (f_E * dx) ** 3}
    assert same(lesson.uneven.subs(cubic), 2 * (f_E - f_W) * dx)  # of first order


def test_unequal_arms_on_cells_that_are_not_square(lesson):
    def difference(f_W, f_E, step):
        """Of the function s², whose second derivative is 2."""
        arms = {lesson.f_W: f_W, lesson.f_E: f_E, dx: step}
        values = {lesson.T_W: (f_W * step) ** 2, lesson.T_P: 0, lesson.T_E: (f_E * step) ** 2}
        return float((dx**2 * lesson.uneven).subs(arms | values))

    beta = 1.5  # x² − y² solves Laplace's equation
    assert_allclose(difference(1, 0.3, 0.6), beta**2 * difference(0.8, 0.5, 0.6 / beta))


def test_the_row_by_hand_at_the_arc(lesson):
    f_E = (np.sqrt(1 - 0.4**2) - 0.8) / 0.4
    assert round(f_E, 4) == 0.2913 and round(2 / (f_E * (1 + f_E)), 3) == 5.317
    assert_allclose(lesson.A_disc[1], [1.549, -10.866, 0], atol=5e-4)
    assert_allclose(lesson.b_disc[1], -798.4, atol=0.05)


def test_the_quarter_discs_exact_solution(lesson):
    x, y = sp.symbols("x y")
    typeset = 200 / sp.pi * sp.atan(4 * x * y / (1 - (x**2 + y**2) ** 2))
    assert sp.cancel(typeset.diff(x, 2) + typeset.diff(y, 2)) == 0
    truth = [float(typeset.subs({x: a, y: b})) for a, b in [(0.4, 0.4), (0.8, 0.4), (0.4, 0.8)]]
    assert_allclose(lesson.disc_exact(0.8, 0.4), truth[1])
    assert_allclose(np.linalg.solve(lesson.A_disc, lesson.b_disc), truth, atol=4)


@pytest.mark.parametrize("step", [0.4, 0.13, 0.1])
def test_unequal_arms_reproduce_a_quadratic(lesson, step):
    A, b = lesson.disc_system(step, lambda x, y: x * y)
    truth = [p * q * step**2 for p, q in lesson.disc_unknowns(step)]
    assert_allclose(np.linalg.solve(A, b), truth)


def test_unequal_arms_approach_second_order(lesson):
    orders = lesson.disc_study.orders
    assert (np.diff(orders) > 0).all() and abs(orders[-1] - 2) < 0.15


def test_the_quarter_ring(lesson):
    field = lesson.field
    assert lesson.stretched == field.diff(lesson.s, 2) + field.diff(lesson.psi, 2)
    assert round(lesson.ring_study.order, 1) == 2


def test_picard_gains_about_a_digit_an_iteration(lesson):
    changes = np.array(lesson.changes)
    factors = changes[:-1] / changes[1:]
    assert ((factors > 5) & (factors < 15)).all()


def test_the_ceramic_plate_converges_to_kirchhoffs_value(lesson):
    assert round(lesson.true_centre - 562.5) == 118
    errors = []
    for N in (4, 8, 16):
        ours = lesson.picard_plate(N)[0]
        library = fdm.steady(lesson.ceramic, N).values
        assert_allclose(ours[1:-1, 1:-1], library[1:-1, 1:-1], atol=1e-3)
        errors.append(ours[N // 2, N // 2] - lesson.true_centre)
    assert [round(coarse / fine) for coarse, fine in zip(errors, errors[1:])] == [3, 3]


def test_without_jumps_the_ceramic_plate_is_of_second_order(lesson):
    def truth(x, y):
        return 500 * np.log(1 + 300 * lesson.smooth(x, y) / 50)

    problem = lesson.sine_plate.replace(conductivity=lesson.k_ceramic, top=Dirichlet(truth))
    study = convergence_study(
        lambda N: fdm.steady(problem, N).at(0.5, 0.5) - truth(0.5, 0.5), [32, 64]
    )
    assert abs(study.order - 2) < 0.05


def test_quick_questions(lesson):
    grid = lesson.held_grid(2, 2, left=100, right=100, bottom=0, top=0)
    for beta, centre in [(2, 20), (1 / 2, 80)]:
        A, b = lesson.plate_system(grid, lesson.five_point(beta))
        assert_allclose(np.linalg.solve(A, b), centre)
    for closure, count, column in [("centred", 15, 6), ("first-order", 12, 5)]:
        unknowns = fdm.assemble(lesson.half, (5, 4), closure=closure).unknowns
        assert len(unknowns) == count and unknowns[column - 1] == "T[2,3]"
