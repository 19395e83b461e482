import numpy as np
import pytest
from scipy import sparse

from heatlib import solvers
from heatlib.errors import ConvergenceError

POINT = ["jacobi", "gauss_seidel", "sor", "conjugate_gradients"]
GRID = ["line_iteration", "adi", "multigrid"]
every_method = pytest.mark.parametrize("name", POINT + GRID)
I, J = np.indices((12, 9))
CASES = {
    "one unknown": dict(shape=(1, 1)),
    "rod": dict(shape=(21,), walls=[0, 2]),
    "strip": dict(shape=(1, 20), walls=[[0, 0], [2, 2]]),
    "unequal spacings": dict(shape=(12, 9), spacing=(1, 0.2)),
    "L": dict(shape=(12, 9), mask=(I < 5) | (J < 4)),
    "hole": dict(shape=(12, 9), mask=(abs(I - 5) > 1) | (abs(J - 4) > 1)),
    "two pieces": dict(shape=(12, 9), mask=I != 5),
    "periodic": dict(shape=(11, 9), periodic=True),
    "jump": dict(shape=(12, 9), k=1 + 999 * (I > 4)),
    "flow": dict(shape=(12, 9), flow=lambda i, j: (-1.5, 0.5)),
    "box": dict(shape=(5, 6, 7), walls=[[2, 0], [0, 0], [0.3, 2]]),
}


def solve(name, A, b, indices, **keywords):
    return getattr(solvers, name)(A, b, *[indices] * (name in GRID), **keywords)


def field(A):
    return 1 + np.random.default_rng(0).random(A.shape[0])


@every_method
@pytest.mark.parametrize("case", CASES)
def test_recovers_a_known_solution(conduction, name, case):
    A, indices = conduction(**CASES[case])
    x = field(A)
    result = solve(name, A, A @ x, indices)
    np.testing.assert_allclose(result.x, x, rtol=1e-7)
    assert result.residuals[0] == 1 and result.residuals[-1] <= 1e-10


@every_method
@pytest.mark.parametrize("beta", [1, 2])
def test_nine_points(name, beta):
    X, Y = (sparse.diags_array([1.0, -2, 1], offsets=[-1, 0, 1], shape=(n, n)) for n in (10, 7))
    A = sparse.kronsum(X, beta**2 * Y) + (1 + beta**2) / 12 * sparse.kron(Y, X)
    x = field(A)
    np.testing.assert_allclose(solve(name, A, A @ x, (10, 7)).x, x, rtol=1e-7)


@every_method
def test_recirculating_flow(conduction, name):
    A, indices = conduction((9, 9), flow=lambda i, j: (j - 4, 4 - i))
    x = field(A)
    if name == "conjugate_gradients":
        with pytest.raises(ValueError, match="not symmetric"):
            solve(name, A, A @ x, indices)
    else:
        np.testing.assert_allclose(solve(name, A, A @ x, indices).x, x, rtol=1e-7)


@every_method
def test_units_signs_and_row_scaling_change_nothing(conduction, name):
    A, indices = conduction((9, 6))
    b, rng = A @ field(A), np.random.default_rng(1)
    scale = rng.choice([-1, 1], 54) * 10 ** rng.uniform(-20, 20, 54)
    plain = solve(name, A, b, indices, tol=1e-6)
    scaled = solve(name, scale[:, None] * A.toarray(), 1e-25 * scale * b, (9, 6), tol=1e-6)
    np.testing.assert_allclose(scaled.residuals, plain.residuals, rtol=1e-4)
    np.testing.assert_allclose(scaled.x, 1e-25 * plain.x)


@pytest.mark.parametrize(("name", "omega"), [("jacobi", 0.8), ("gauss_seidel", 1), ("sor", 1.5)])
def test_sweeps_match_the_loop_on_paper(conduction, name, omega):
    A = conduction((4, 3))[0].toarray()
    b, x = field(A), np.full(12, 5.0)
    for _ in range(3):
        seen = x.copy() if name == "jacobi" else x
        for i in range(12):
            x[i] += omega * (b[i] - A[i] @ seen) / A[i, i]
    factor = {} if omega == 1 else {"omega": omega}
    result = solve(name, A, b, None, guess=5, tol=None, max_iterations=3, **factor)
    np.testing.assert_allclose(result.x, x)
    assert result.iterations == 3


@every_method
def test_zero_data_and_a_perfect_guess(conduction, name):
    A, indices = conduction((6, 5))
    x = field(A)
    assert solve(name, A, 0 * x, indices).x.tolist() == [0] * 30
    assert abs(solve(name, A, 0 * x, indices, guess=x).x).max() < 1e-8
    assert solve(name, A, A @ x, indices, guess=x).iterations == 0
    assert solve(name, A, 0 * x, indices, tol=None, max_iterations=2).iterations == 2


@every_method
@pytest.mark.parametrize("contrast", [1e4, 1e11, 1e14])
def test_a_floating_inclusion_is_right_or_refused(conduction, name, contrast):
    """Its level is wrong by 100 % while its residual is only 1/contrast."""
    A, indices = conduction((12, 9), k=1 + contrast * ((abs(I - 5) < 3) & (abs(J - 4) < 2)))
    i, j = (indices - 3).T
    b = -2.0 * ((i == 0) * 1 + (i == 11) + (j == 0) + (j == 8))  # every wall at 1
    try:
        x = solve(name, A, b, indices, tol=1e-4, max_iterations=2000).x
    except ConvergenceError:
        assert contrast > 1e4 or name not in ("multigrid", "conjugate_gradients")
    else:
        np.testing.assert_allclose(x, 1, rtol=1e-2)


@every_method
@pytest.mark.parametrize("balanced", [True, False])
def test_an_insulated_plate_is_refused(conduction, name, balanced):
    A, indices = conduction((6, 5), walls=0)
    with pytest.raises((ConvergenceError, ValueError), match="singular|diverges"):
        solve(name, A, A @ field(A) if balanced else field(A), indices)


@every_method
def test_the_error_carries_the_history(conduction, name):
    A, indices = conduction((9, 9))
    with pytest.raises(ConvergenceError, match="max_iterations=2") as caught:
        solve(name, A, field(A), indices, max_iterations=2)
    two = solve(name, A, field(A), indices, tol=None, max_iterations=2)
    assert caught.value.history == two.residuals.tolist()
    np.testing.assert_array_equal(caught.value.last, two.x)


@pytest.mark.parametrize("name", POINT)
def test_an_indefinite_matrix_fails_loudly(name):
    with pytest.raises(ConvergenceError, match="diverges|definite"):
        solve(name, [[1, 3], [3, 1]], [1, 0], None)


@pytest.mark.parametrize(
    "case",
    [
        lambda n, i, j: {},
        lambda n, i, j: dict(spacing=(1, 0.03)),
        lambda n, i, j: dict(walls=[[2, 0], [0, 0]], mask=(i < n // 2) | (j < n // 3)),
        lambda n, i, j: dict(walls=[[0, 0], [2, 0]], mask=(i % 7 < 3) | (j < 5)),
    ],
)
@pytest.mark.parametrize("n", [19, 64])
def test_multigrid_needs_few_cycles_on_any_grid(conduction, case, n):
    A, indices = conduction((n, n), **case(n, *np.indices((n, n))))
    assert solvers.multigrid(A, A @ field(A), indices).iterations <= 20


def test_multigrid_reaches_a_million_to_one_inclusion(conduction):
    i, j = np.indices((64, 64))
    A, indices = conduction((64, 64), k=1 + 1e6 * ((abs(i - 30) < 10) & (abs(j - 27) < 12)))
    x = field(A)
    np.testing.assert_allclose(solvers.multigrid(A, A @ x, indices).x, x, rtol=1e-6)


@pytest.mark.parametrize(
    ("name", "growth"),
    [("jacobi", 4), ("line_iteration", 4), ("sor", 2), ("adi", 2), ("conjugate_gradients", 2)],
)
def test_iterations_grow_as_theory_says(conduction, name, growth):
    counts = []
    for n in (15, 31):
        A, indices = conduction((n, n), walls=1)
        counts.append(solve(name, A, field(A), indices).iterations)
    assert counts[1] / counts[0] == pytest.approx(growth, rel=0.1)


@pytest.mark.parametrize(
    "change",
    [
        dict(A=[[1, 2]]),
        dict(A=[[0, 1], [1, 0]]),
        dict(A=sparse.csr_array([[np.nan, 1], [1, 2]])),
        dict(A=sparse.csr_array([[2j, 1], [1, 2]])),
        dict(b=[1, 2, 3]),
        dict(b="12"),
        dict(guess=[1, 2, 3]),
        dict(tol=0),
        dict(tol=None),
        dict(max_iterations=2.5),
        dict(omega=2),
        dict(axis=1),
        dict(indices=(3,)),
        dict(indices=[[0, 0], [0, 0]]),
        dict(indices=[0.5, 1.5]),
    ],
)
def test_bad_input_is_named(change):
    arguments = dict(A=[[-2, 1], [1, -2]], b=[1, 1], indices=(2,)) | change
    with pytest.raises((ValueError, TypeError), match=rf"^{next(iter(change))}\b"):
        solvers.line_iteration(**arguments)


def test_multigrid_cycles_do_not_grow_with_the_grid():
    cycles = []
    for n in (15, 255):
        X = sparse.diags_array([1.0, -2, 1], offsets=[-1, 0, 1], shape=(n, n))
        cycles.append(solvers.multigrid(sparse.kronsum(X, X), np.ones(n * n), (n, n)).iterations)
    assert cycles[1] <= cycles[0] + 2
