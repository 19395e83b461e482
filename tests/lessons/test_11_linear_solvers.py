"""The claims of lesson 11, in the order of the page."""

import numpy as np
import pytest
import sympy as sp
from numpy.testing import assert_allclose

from heatlib import Dirichlet, Problem, fdm, solvers

SOLUTION = [46.875, 40.625, 71.875, 65.625]  # of the tiny plate


def test_the_labs_work(lesson):
    assert lesson.lab_faults() == []


def test_the_tiny_plate_is_the_typeset_system(lesson):
    typeset = np.array([[-4, 1, 1, 0], [1, -4, 0, 1], [1, 0, -4, 1], [0, 1, 1, -4]])
    assert_allclose(lesson.A_tiny, typeset)
    assert_allclose(lesson.b_tiny, [-75, -50, -175, -150])
    assert_allclose(typeset @ SOLUTION, lesson.b_tiny)


def test_the_typeset_elimination(lesson):
    lower = [[1, 0, 0, 0], [-1 / 4, 1, 0, 0], [-1 / 4, -1 / 15, 1, 0], [0, -4 / 15, -2 / 7, 1]]
    upper = [[-4, 1, 1, 0], [0, -15 / 4, 1 / 4, 1], [0, 0, -56 / 15, 16 / 15], [0, 0, 0, -24 / 7]]
    assert_allclose(lesson.lower_tiny, lower, atol=1e-14)
    assert_allclose(lesson.upper_tiny, upper, atol=1e-14)
    assert_allclose(np.linalg.solve(lower, lesson.b_tiny), [-75, -68.75, -595 / 3, -225])
    assert_allclose(lesson.T_tiny, SOLUTION)
    after_one_column = [[-15 / 4, 1 / 4, 1], [1 / 4, -15 / 4, 1], [1, 1, -4]]
    after_two = [[-56 / 15, 16 / 15], [16 / 15, -56 / 15]]
    for done, block in [(1, after_one_column), (2, after_two)]:
        assert_allclose(lesson.lower_tiny[done:, done:] @ lesson.upper_tiny[done:, done:], block)


def test_minus_the_matrix_is_a_sum_of_squares(lesson):
    v_1, v_2, v_3, v_4 = lesson.v
    links = (v_1 - v_2) ** 2 + (v_1 - v_3) ** 2 + (v_2 - v_4) ** 2 + (v_3 - v_4) ** 2
    assert sp.expand(links + 2 * lesson.v.dot(lesson.v)) == lesson.quadratic_form


def test_cholesky_applies_to_minus_the_matrix(lesson):
    assert_allclose(lesson.G_tiny[:, 0], [2, -0.5, -0.5, 0])
    assert_allclose(lesson.G_tiny[1:3, 1], [1.936, -0.129], atol=5e-4)
    assert_allclose(lesson.T_cholesky, SOLUTION)
    A = lesson.A_8.toarray()
    assert_allclose(lesson.cholesky(-A), np.linalg.cholesky(-A), atol=1e-13)
    with pytest.raises(np.linalg.LinAlgError):
        np.linalg.cholesky(A)


def test_the_cost_of_elimination(lesson):
    gauss, M = lesson.gauss, lesson.M
    assert gauss == M**3 / 3 + M**2 - M / 3
    assert (gauss.subs(M, 9), gauss.subs(M, 18)) == (321, 2262)
    assert round(gauss.subs(M, 63**2) / 1e9) == 21


def test_the_count_of_non_zeros(lesson):
    assert lesson.non_zeros[:2] == [59, 349] and 5 * 77 - 2 * (7 + 11) == 349


def test_the_sparse_product(lesson):
    assert list(lesson.A_csr.indptr) == [0, 3, 6, 9, 12]
    assert list(lesson.A_csr.indices[3:6]) == [0, 1, 3]
    assert_allclose(lesson.AT_tiny, lesson.b_tiny)
    A, T = lesson.A_8.tocsr(), np.arange(49.0) ** 2
    assert_allclose(lesson.sparse_product(A.data, A.indices, A.indptr, T), A.toarray() @ T)


def test_thomas_gives_the_straight_line(lesson):
    assert_allclose(lesson.T_rod, lesson.straight)


def test_fill_grows_eightfold_and_renumbering_saves_two_thirds(lesson):
    by_rows = lesson.factor_pattern(64, renumber=False).nnz
    assert 7.5 < by_rows / lesson.factor_pattern(32, renumber=False).nnz < 8.5
    assert lesson.factor_pattern(64, renumber=True).nnz < by_rows / 3
    assert_allclose(by_rows, 2 * 64**3, rtol=0.1)


def test_round_off_is_harmless(lesson):
    assert abs(lesson.recovered - lesson.invented).max() < 1e-11


@pytest.mark.parametrize(
    ("sweeps", "jacobi", "seidel"),
    [
        (1, [18.75, 12.5, 43.75, 37.5], [18.75, 17.19, 48.44, 53.91]),
        (2, [32.81, 26.56, 57.81, 51.56], [35.16, 34.77, 66.02, 62.70]),
    ],
)
def test_the_sweeps_by_hand(lesson, sweeps, jacobi, seidel):
    start = lesson.first_guess(3)
    assert_allclose(lesson.inner(lesson.jacobi_plate(start, sweeps)), jacobi, atol=0.005)
    assert_allclose(lesson.inner(lesson.sor_plate(start, sweeps, 1)), seidel, atol=0.005)


def test_the_start_of_an_over_relaxed_sweep(lesson):
    T = lesson.inner(lesson.sor_plate(lesson.first_guess(3), 1, omega=1.1))
    assert_allclose(T[:2], [20.625, 19.42], atol=0.005)


@pytest.mark.parametrize("name", ["Jacobi", "Gauss–Seidel", "SOR"])
def test_our_sweeps_are_the_librarys(lesson, name):
    assert_allclose(lesson.inner(lesson.ours[name]), lesson.library[name].x)


def test_gauss_seidel_agrees_with_elimination(lesson):
    assert_allclose(lesson.converged.x, lesson.systems[8].solve(solver="direct"), rtol=1e-5)


def test_jacobis_factor(lesson):
    assert lesson.xi == (sp.cos(lesson.phase_x) + sp.cos(lesson.phase_y)) / 2
    assert lesson.mu_square == sp.cos(sp.pi / lesson.intervals)


def test_jacobis_radius_on_a_rectangle():
    held = dict.fromkeys(["left", "right", "bottom", "top"], Dirichlet(0))
    A = fdm.assemble(Problem(size=(1.2, 0.7), **held), divisions=(12, 7)).A.toarray()
    sweep = np.eye(len(A)) - A / A.diagonal()[:, None]
    mu = (np.cos(np.pi / 12) + np.cos(np.pi / 7)) / 2
    assert_allclose(abs(np.linalg.eigvals(sweep)).max(), mu)


def test_the_table_of_sweeps_on_a_fine_grid():
    N = 2000
    mu = np.cos(np.pi / N)
    radii = np.array([mu, mu**2, 2 / (1 + np.sqrt(1 - mu**2)) - 1])
    assert_allclose(1 - radii, [np.pi**2 / (2 * N**2), np.pi**2 / N**2, 2 * np.pi / N], rtol=0.01)
    assert_allclose(-1 / np.log10(radii) / [N**2, N**2, N], [0.47, 0.23, 0.37], atol=0.005)


def test_the_predicted_radii_are_the_librarys_and_are_observed(lesson):
    assert_allclose(solvers.optimal_omega(lesson.A_32), lesson.omega_32, rtol=1e-5)
    assert_allclose(lesson.omega_32, 2 / (1 + np.sin(np.pi / 32)))
    for name, solver, radius in lesson.theory:
        assert_allclose(solvers.spectral_radius(lesson.A_32, name.replace("–", "-")), radius, 1e-5)
        observed = lesson.observed_factor(solver(lesson.A_32, lesson.b_32).residuals)
        assert_allclose(np.log(observed), np.log(radius), rtol=0.1)


def sor_sweeps(lesson, N, omega):
    return solvers.sor(lesson.systems[N].A, lesson.systems[N].b, omega).iterations


def test_lab_err_on_the_high_side(lesson):
    low, best, high = (sor_sweeps(lesson, 32, lesson.omega_32 + miss) for miss in (-0.05, 0, 0.05))
    assert best < high < low and 1.7 < low / best < 1.8 and 1.4 < high / best < 1.5
    low, best, high = (sor_sweeps(lesson, 32, omega) for omega in (1.77, 1.82, 1.87))  # the slider
    assert 1.65 < low / best < 1.85 and 1 < high / best < 1.5


def test_lab_above_the_best_factor_the_grid_does_not_matter(lesson):
    small = sor_sweeps(lesson, 8, 1.82)
    assert 0.85 < small / sor_sweeps(lesson, 32, 1.82) < 1
    assert round(solvers.optimal_omega(lesson.A_8), 2) == 1.45
    assert 3.5 < small / sor_sweeps(lesson, 8, 1.45) < 4
    assert_allclose(solvers.spectral_radius(lesson.A_8, "sor", 1.99), 0.99)
    assert_allclose([lesson.sor_radius(1.99, N) for N in (8, 16, 32, 64)], 0.99)
    assert round(-1 / np.log10(0.99)) == 229


def test_a_small_residual_hides_a_large_error(lesson):
    assert lesson.early.residuals[-1] < 2e-3 and lesson.early_error > 10
    A, b = lesson.systems[64].A, lesson.systems[64].b
    following = solvers.gauss_seidel(A, b, guess=lesson.early.x, tol=None, max_iterations=1)
    assert round(1 / (1 - np.cos(np.pi / 64) ** 2)) == 415
    assert_allclose(lesson.early_error / abs(following.x - lesson.early.x).max(), 415, rtol=0.01)


def roughness(error):
    return abs(np.diff(error, 2)).mean()


def test_gauss_seidel_removes_the_speckle_and_leaves_the_hump(lesson):
    error = lesson.smoothed(5, solvers.gauss_seidel)
    assert error.max() > 0.9 and roughness(error) < roughness(lesson.rough) / 30
    assert round(np.log(2) / -np.log(lesson.mu_32**2)) == 72
    assert round(lesson.smoothed(72, solvers.gauss_seidel).max(), 2) == 0.5


def test_lab_jacobi_and_sor_do_not_smooth(lesson):
    chessboard = lesson.hump * (-1) ** np.add.outer(range(31), range(31))
    even, odd = (np.sum(chessboard * lesson.smoothed(n, solvers.jacobi)) for n in (20, 21))
    assert_allclose(odd / even, -lesson.mu_32)
    for sweeps, solver in [(20, solvers.jacobi), (5, solvers.sor)]:
        smooth = lesson.smoothed(sweeps, solvers.gauss_seidel)
        assert roughness(lesson.smoothed(sweeps, solver)) > 20 * roughness(smooth)


def test_the_race_has_three_leagues_and_one_answer(lesson):
    for name, growth in zip(lesson.races[64], [4, 4, 4, 2, 2, 2, 1], strict=True):
        fine, coarse = lesson.races[64][name], lesson.races[32][name]
        assert_allclose(fine.iterations / coarse.iterations, growth, rtol=0.15)
        assert abs(fine.x - lesson.T_direct).max() < 1e-3


def test_multigrid_hardly_notices_the_grid(lesson):
    system = lesson.systems[128]
    finest = solvers.multigrid(system.A, system.b, system.indices, tol=1e-8)
    assert abs(finest.iterations - lesson.races[16]["multigrid"].iterations) <= 2


def test_the_centre_is_at_the_mean_of_the_sides(lesson):
    assert_allclose(lesson.field.at(0.5, 0.5), (75 + 50 + 0 + 100) / 4)


def test_youngs_relation(lesson):
    z, omega, mu, young = lesson.z, lesson.omega, lesson.mu, lesson.young
    assert sp.expand(z**2 - lesson.sor_factor - young.subs(mu, lesson.xi)) == 0
    assert sp.solve(young.subs(omega, 1), z) == [mu]
    best = 2 / (1 + sp.sqrt(1 - mu**2))
    assert sp.simplify(lesson.discriminant.subs(omega, best)) == 0
    assert any(sp.simplify(point - best) == 0 for point in lesson.meeting_points)
    for factor in (1.2, 1.7):
        radius = solvers.spectral_radius(lesson.A_8, "sor", factor)
        assert_allclose(lesson.sor_radius(factor, 8), radius, rtol=1e-5)


def test_conjugate_gradients_solve_two_unknowns_in_two_steps(lesson):
    assert_allclose(lesson.f_pair - lesson.K_pair @ lesson.path[0], [85, 0])
    assert_allclose(lesson.path, [[10, 30], [10 + 85 / 2, 30], [200 / 3, 175 / 3]])
    first, second = np.diff(lesson.path, axis=0)
    assert abs(first @ lesson.K_pair @ second) < 1e-9
    assert_allclose(second[0] / second[1], (85 / 4) / 42.5)  # g = (0, 42.5), and γ = 1/4


def test_our_conjugate_gradients_are_the_librarys(lesson):
    assert_allclose(lesson.T_descent, lesson.library_descent.x, atol=1e-8)
    assert lesson.races[64]["conjugate gradients"].iterations == 172


def test_the_books_form_of_conjugate_gradients_is_the_same(lesson):
    K, T = -lesson.A_32, np.zeros(31**2)
    g = d = -lesson.b_32
    for _ in range(20):
        s = (g @ g) / (d @ (K @ d))
        T, g_new = T + s * d, g - s * (K @ d)
        g, d = g_new, g_new + (g_new @ g_new) / (g @ g) * d
    assert_allclose(T, lesson.T_descent, atol=1e-8)


def test_the_coarse_matrix_is_half_the_second_difference(lesson):
    assert_allclose(2 * lesson.A_coarse, [[-2, 1, 0], [1, -2, 1], [0, 1, -2]])


def test_our_v_cycle_is_the_librarys_and_gains_a_digit(lesson):
    rod, T = lesson.rod, np.zeros(63)
    for cycles in range(1, 5):
        T += lesson.v_cycle(rod.A.toarray(), rod.b - rod.A @ T)
        library = solvers.multigrid(rod.A, rod.b, rod.indices, tol=None, max_iterations=cycles)
        assert_allclose(T, library.x, rtol=1e-12, atol=1e-8)
        assert abs(T - lesson.straight).max() < 75 / 10**cycles
    assert_allclose(lesson.T_cycled, T)


def test_separation_of_variables_is_exact(lesson):
    assert_allclose(lesson.by_modes(lesson.b_tiny, 3), SOLUTION)
    assert_allclose(lesson.A_8 @ lesson.by_modes(lesson.b_8, 8), lesson.b_8, atol=1e-10)
    assert abs(lesson.T_sines - lesson.T_direct).max() < 1e-9


def test_quick_questions(lesson):
    lower, upper = lesson.lu_factors(-lesson.K_pair)
    assert_allclose([lower, upper], [[[1, 0], [-0.5, 1]], [[-2, 1], [0, -1.5]]])
    assert_allclose(lesson.cholesky(lesson.K_pair), [[2**0.5, 0], [-(0.5**0.5), 1.5**0.5]])

    def work(N, omega):
        return N**2 / -np.log(lesson.sor_radius(omega, N))

    assert_allclose(work(200, 1) / work(50, 1), 256, rtol=0.01)
    fine, coarse = (work(N, 2 / (1 + np.sin(np.pi / N))) for N in (200, 50))
    assert_allclose(fine / coarse, 64, rtol=0.01)
    assert round(0.001 / (1 - lesson.sor_radius(1, 100)), 1) == 1
