"""The claims of the solutions to sheet 11, beyond what `check` confirms on the page."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.interpolate import RegularGridInterpolator

LINKS = np.array([[0, 1, 1, 0], [1, 0, 0, 1], [1, 0, 0, 1], [0, 1, 1, 0]])
SIDES = np.array([80, 40, 200, 160])


def seidel(count):
    T, found = np.zeros(4), []
    for _ in range(count):
        for node in range(4):
            T[node] = (SIDES[node] + LINKS[node] @ T) / 4
        found.append(T.copy())
    return np.array(found)


def estimate(radius):
    return np.log(1e6) / -np.log(radius)


def test_the_tables_of_sweeps_and_changes():
    sweeps = [[20, 15, 55, 57.5], [37.5, 33.75, 73.75, 66.875], [46.875, 38.438, 78.438, 69.219]]
    assert_allclose(seidel(3), sweeps, atol=6e-4)
    second, third, fourth = np.diff(seidel(4), axis=0)
    assert_allclose(second, [17.5, 18.75, 18.75, 9.375])
    assert_allclose(third, [9.375, 4.688, 4.688, 2.344], atol=6e-4)
    assert_allclose(third / second, [0.536, 0.25, 0.25, 0.25], atol=5e-4)
    assert_allclose(fourth, third / 4)
    assert_allclose(third / 3, [3.125, 1.563, 1.563, 0.781], atol=6e-4)


def test_the_leap_is_exact_because_the_error_is_quartered_from_the_second_sweep_on(solution):
    T = np.linalg.solve(4 * np.eye(4) - LINKS, SIDES)
    _, second, third = seidel(3)
    assert_allclose([third + (third - second) / 3, solution.T], [T, T])
    errors = T - seidel(7)
    assert_allclose(errors[2:], errors[1:-1] / 4)
    jacobi = [abs(np.linalg.matrix_power(LINKS / 4, n) @ T).max() for n in range(1, 8)]
    assert_allclose(jacobi[1:], np.divide(jacobi[:-1], 2))


def test_on_a_fine_grid_the_error_is_a_thousand_changes():
    radius = np.cos(np.pi / 100) ** 2
    assert_allclose(radius / (1 - radius), 1 / np.tan(np.pi / 100) ** 2)
    assert round(radius / (1 - radius), -2) == 1000


@pytest.mark.parametrize(
    ("N", "lam", "cosine", "mu", "sweeps", "steady"),
    [
        (20, 0.5, 0.9877, 0.6585, 17, 560),
        (40, 2, 0.9969, 0.8861, 57, 2200),
        (80, 8, 0.9992, 0.9689, 219, 9000),
    ],
)
def test_the_table_of_estimates(N, lam, cosine, mu, sweeps, steady):
    rod = np.linalg.eigvalsh(np.eye(N - 1, k=1) + np.eye(N - 1, k=-1)).max()
    radius = 2 * rod * lam / (1 + 4 * lam)
    assert_allclose([rod / 2, radius], [cosine, mu], rtol=0, atol=5e-5)
    assert round(estimate(radius**2)) == sweeps
    assert float(f"{estimate((rod / 2) ** 2):.2g}") == steady > 30 * sweeps


def test_the_estimates_for_sor():
    squared = (32 / 33 * np.cos(np.pi / 80)) ** 2
    best, steady = 2 / (1 + np.sqrt(1 - squared)), 2 / (1 + np.sin(np.pi / 80))
    assert round(squared, 4) == 0.9389
    assert_allclose([np.sqrt(1 - squared), best, steady], [0.247, 1.604, 1.924], atol=6e-4)
    assert [round(estimate(omega - 1)) for omega in (best, steady)] == [27, 176]


def test_the_counts_exceed_the_estimates(solution):
    *seidel_counts, best, steady = (len(errors) - 1 for errors in solution.histories)
    assert all(0 < short < 10 for short in np.subtract(seidel_counts, [17, 57, 219]))
    assert_allclose(27 / best, 0.5, atol=0.03)
    assert 3.5 < steady / best < 4
    assert 0.85 < steady / seidel_counts[-1] < 1
    assert steady > 176


def test_sor_at_its_best_keeps_the_rate_of_a_uniform_error(solution):
    omega, pair = 1.604, 2 * 8 / 33  # the weight of the two new neighbours, and of the two old
    uniform = (1 - omega + omega * pair) / (1 - omega * pair)
    errors = np.array(solution.histories[3])
    assert round(uniform, 2) == 0.78
    assert_allclose(errors[1:] / errors[:-1], uniform, atol=0.005)


def test_the_counted_sweeps_are_those_of_sor(solution):
    e = np.pad(np.ones((7, 7)), 1)
    for largest in solution.largest_errors(8, 2, 1.3):
        assert_allclose(abs(e).max(), largest)
        for j in range(1, 8):
            for i in range(1, 8):
                neighbours = e[i - 1, j] + e[i + 1, j] + e[i, j - 1] + e[i, j + 1]
                e[i, j] += 1.3 * (2 / 9 * neighbours - e[i, j])


@pytest.mark.parametrize("N", [8, 32, 256])
def test_damped_jacobi_shrinks_every_rough_mode_but_solves_more_slowly(N):
    phase_x, phase_y = np.meshgrid(*2 * [np.arange(1, N) * np.pi / N])
    plain = (np.cos(phase_x) + np.cos(phase_y)) / 2
    damped = 0.2 + 0.8 * plain
    assert 0.55 < abs(damped[np.maximum(phase_x, phase_y) >= np.pi / 2]).max() <= 0.6
    assert damped.max() > abs(plain).max()
    assert round(0.6**5, 3) == 0.078


def test_handing_back_with_the_same_weights_is_linear_interpolation(solution):
    coarse = np.pad(np.random.default_rng(0).random((3, 3)), 1)
    linear = RegularGridInterpolator(2 * [np.arange(5)], coarse)
    points = np.moveaxis(np.indices((9, 9)), 0, -1) / 2
    assert_allclose(solution.interpolate(coarse), linear(points))
    assert sum(solution.WEIGHTS.values()) == 4


def test_the_number_of_cycles_does_not_grow(solution):
    assert len({len(residuals) for residuals in solution.records.values()}) == 1
    assert_allclose(solution.centre, (75 + 50 + 0 + 100) / 4, atol=1e-4)
