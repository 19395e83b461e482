"""Point relaxation (Jacobi, Gauss–Seidel and SOR), and how fast it converges."""

from __future__ import annotations

from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse import linalg

from .._checks import number, option
from ._iteration import Correction, IterationResult, iterate, stationary
from ._matrix import log_weights, potential, unit_matrix, unit_system


def jacobi(
    A: Any,
    b: Any,
    omega: float = 1.0,
    *,
    guess: Any = None,
    tol: float | None = 1e-10,
    max_iterations: int | None = None,
) -> IterationResult:
    """Solve every equation for its own unknown, from the old values: x ← x + ω·D⁻¹(b − A·x).

    An `omega` below 1 damps the zigzag. See `heatlib.solvers` for the keywords.

    >>> jacobi([[-2, 1], [1, -2]], [-30, -60], tol=None, max_iterations=1).x
    array([15., 30.])
    """
    A, b = unit_system(A, b)
    omega = relaxation_factor(omega)
    return iterate("Jacobi", stationary(A, lambda r: omega * r), b, guess, tol, max_iterations)


def gauss_seidel(
    A: Any,
    b: Any,
    *,
    guess: Any = None,
    tol: float | None = 1e-10,
    max_iterations: int | None = None,
) -> IterationResult:
    """As Jacobi, but use each new value at once: x ← x + (D + L)⁻¹(b − A·x).

    L is the part of A below its diagonal D. See `heatlib.solvers` for the keywords.

    >>> gauss_seidel([[-2, 1], [1, -2]], [-30, -60], tol=None, max_iterations=1).x
    array([15. , 37.5])
    """
    A, b = unit_system(A, b)
    return iterate("Gauss–Seidel", stationary(A, sweep(A)), b, guess, tol, max_iterations)


def sor(
    A: Any,
    b: Any,
    omega: float | None = None,
    *,
    guess: Any = None,
    tol: float | None = 1e-10,
    max_iterations: int | None = None,
) -> IterationResult:
    """Successive over-relaxation, Gauss–Seidel stretched by ω: x ← x + (D/ω + L)⁻¹(b − A·x).

    By default ω is `optimal_omega(A)`, or 1 for a matrix that has none. See `heatlib.solvers`
    for the keywords.

    >>> sor([[-2, 1], [1, -2]], [-30, -60]).x.round(6)
    array([40., 50.])
    """
    A, b = unit_system(A, b)
    method = stationary(A, sweep(A, relaxation_factor(omega, A)))
    return iterate("SOR", method, b, guess, tol, max_iterations)


def sweep(A: sparse.csr_array, omega: float = 1.0) -> Correction:
    """r ↦ (I/ω + L)⁻¹r. Forward substitution is the sweep through the unknowns, compiled."""
    M = sparse.tril(A, -1) + sparse.diags_array(A.diagonal() / omega)
    return linalg.splu(M.tocsc(), permc_spec="NATURAL", diag_pivot_thresh=0).solve


def relaxation_factor(omega: Any, A: sparse.csr_array | None = None) -> float:
    """`omega` checked. None stands for the best factor known for A."""
    if omega is None and A is not None:
        return _young(jacobi_eigenvalue(A)) or 1.0
    if not 0 < number("omega", omega) < 2:
        raise ValueError(f"omega={omega!r} cannot converge. Give a number between 0 and 2.")
    return float(omega)


def optimal_omega(A: Any) -> float:
    """Young's factor for SOR, ω = 2/(1 + √(1 − μ²)), μ being Jacobi's largest eigenvalue.

    It is the exact optimum for three, five and seven points in their natural order, and close to
    it for nine points or periodic sides.

    >>> round(optimal_omega([[-2, 1], [1, -2]]), 4)
    1.0718
    """
    if omega := _young(jacobi_eigenvalue(unit_matrix(A)[0])):
        return omega
    raise ValueError(
        "A has no known optimal omega: it is singular, or no scaling of its rows makes it "
        "symmetric and definite. Compare a few values with spectral_radius(A, 'sor', omega)."
    )


def spectral_radius(A: Any, method: str, omega: float | None = None) -> float:
    """The factor ρ = max |eigenvalue of I − M⁻¹A| by which a sweep shrinks the error in the end.

    `method` is "jacobi" (M = D/ω), "gauss-seidel" (M = D + L) or "sor" (M = D/ω + L), and `omega`
    has the same default as in that solver.

    >>> [round(spectral_radius([[-2, 1], [1, -2]], m), 4) for m in ("jacobi", "gauss-seidel")]
    [0.5, 0.25]
    """
    method = option("method", method, ["jacobi", "gauss-seidel", "sor"], {"gs": "gauss-seidel"})
    A, _ = unit_matrix(A)
    if method == "gauss-seidel" and omega not in (None, 1):
        raise ValueError(f"omega={omega!r} does not apply to Gauss–Seidel. Use method='sor'.")
    omega = relaxation_factor(1 if omega is None and method != "sor" else omega, A)

    # Young's theory holds if each link to a later unknown climbs one level, as i + j does.
    i, j = A.tocoo().coords
    mu = jacobi_eigenvalue(A)
    if mu is not None and potential(A, np.sign(j - i)) is not None:
        if method == "jacobi":
            return abs(1 - omega) + omega * mu
        root = np.emath.sqrt((omega * mu) ** 2 - 4 * (omega - 1))  # (ρ + ω − 1)² = ρω²μ²
        return float(abs(omega * mu + root) ** 2 / 4)

    n = A.shape[0]
    A = A if mu is None else _balanced(A)
    correction = (lambda r: omega * r) if method == "jacobi" else sweep(A, omega)
    if n <= 1200:
        return float(abs(np.linalg.eigvals(np.eye(n) - correction(A.toarray()))).max())
    G = linalg.LinearOperator((n, n), lambda e: e - correction(A @ e), dtype=float)
    try:
        start = np.random.default_rng(0).random(n)
        return float(abs(linalg.eigs(G, 6, v0=start, ncv=60, maxiter=100, tol=1e-9)[0]).max())
    except linalg.ArpackNoConvergence:
        raise ValueError(
            f"A has {n} unknowns, and too many eigenvalues near the largest to single it out. "
            "Use a coarser grid, or read the rate from the solver's residuals."
        ) from None


def _young(mu: float | None) -> float | None:
    return None if mu is None or mu > 1 - 1e-14 else 2 / (1 + (1 - mu**2) ** 0.5)


def _balanced(A: sparse.csr_array) -> sparse.csr_array:
    """The symmetric matrix ±√(aᵢⱼ·aⱼᵢ), which is similar to A if row weights make A symmetric."""
    return A.sign() * abs(A).sqrt() * abs(A.T).sqrt()


def jacobi_eigenvalue(A: sparse.csr_array) -> float | None:
    """The largest eigenvalue of I − A. None unless symmetry shows that they are all real."""
    if log_weights(A) is None:
        return None
    n = A.shape[0]
    G = sparse.eye_array(n) - _balanced(A)
    if not G.count_nonzero():
        return 0.0
    if n <= 100:
        return float(np.linalg.eigvalsh(G.toarray())[-1])
    # Inverting about a bound on the spectrum is quickest, if the band is narrow enough to factor.
    i, j = A.tocoo().coords
    bound = min(abs(G).sum(axis=1).max(), abs(A).sum(axis=1).max() - 1) * (1 + 1e-9)
    how = {"sigma": bound} if abs(i - j).mean() < 50 else {"which": "LA", "ncv": 40}
    start = 1 + np.random.default_rng(0).random(n)
    return float(linalg.eigsh(G.tocsc(), 1, v0=start, tol=1e-10, **how)[0][0])
