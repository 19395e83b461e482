import numpy as np
import pytest
from scipy import sparse

from heatlib.solvers import optimal_omega, spectral_radius


def second_difference(n):
    return sparse.diags_array([1.0, -2, 1], offsets=[-1, 0, 1], shape=(n, n))


@pytest.mark.parametrize(("N", "dimensions"), [(4, 2), (64, 2), (1000, 1), (20, 3)])
def test_the_model_problem(N, dimensions):
    A = second_difference(N - 1)
    for _ in range(dimensions - 1):
        A = sparse.kronsum(A, second_difference(N - 1))
    mu, omega = np.cos(np.pi / N), 2 / (1 + np.sin(np.pi / N))
    assert optimal_omega(A) == pytest.approx(omega, rel=1e-9)
    assert spectral_radius(A, "Jacobi") == pytest.approx(mu, rel=1e-10)
    assert spectral_radius(A, "Gauss Siedel") == pytest.approx(mu**2, rel=1e-10)
    assert spectral_radius(A, "SOR") == pytest.approx(omega - 1, rel=1e-6)


@pytest.mark.parametrize("omega", [0.7, 1, 1.3, 1.9])
@pytest.mark.parametrize(
    "case",
    [{}, dict(periodic=True), dict(flow=lambda i, j: (1, -1)), dict(flow=lambda i, j: (j, -i))],
)
def test_radius_against_the_iteration_matrix(conduction, case, omega):
    A = conduction((7, 5), spacing=(1, 0.7), **case)[0].toarray()
    D = np.diag(np.diag(A))
    for method, M in [("jacobi", D / omega), ("sor", D / omega + np.tril(A, -1))]:
        expected = abs(np.linalg.eigvals(np.eye(35) - np.linalg.solve(M, A))).max()
        assert spectral_radius(A, method, omega) == pytest.approx(expected)


def test_nine_points_on_a_large_grid():
    X, c = second_difference(39), np.cos(np.pi / 40)
    A = sparse.kronsum(X, X) + sparse.kron(X, X) / 6
    assert spectral_radius(A, "jacobi") == pytest.approx((4 * c + c**2) / 5)


def test_refusals(conduction):
    for case in [dict(walls=0), dict(flow=lambda i, j: (j, -i))]:
        with pytest.raises(ValueError, match="no known optimal"):
            optimal_omega(conduction((12, 11), **case)[0])
    with pytest.raises(ValueError, match="Did you mean 'jacobi'"):
        spectral_radius([[2]], "jakobi")
    with pytest.raises(ValueError, match="method='sor'"):
        spectral_radius([[2]], "gauss-seidel", 1.5)


def test_a_large_matrix_with_no_leading_eigenvalue_is_refused():
    def ring(n):  # Jacobi's n eigenvalues all lie on the circle of radius 0.9.
        return sparse.diags_array([1, -0.9, -0.9], offsets=[0, -1, n - 1], shape=(n, n))

    assert spectral_radius(ring(50), "jacobi") == pytest.approx(0.9)
    with pytest.raises(ValueError, match="1300 unknowns, and too many eigenvalues"):
        spectral_radius(ring(1300), "jacobi")
