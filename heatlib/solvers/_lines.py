"""Iterations that solve a whole grid line at a time."""

from __future__ import annotations

from functools import partial
from typing import Any

import numpy as np
from scipy import sparse

from .._checks import count
from ._iteration import Correction, Iterates, IterationResult, iterate, stationary
from ._matrix import factor, positions, unit_system
from ._relaxation import jacobi_eigenvalue, relaxation_factor


def line_iteration(
    A: Any,
    b: Any,
    indices: Any,
    omega: float = 1.0,
    *,
    axis: int = 0,
    guess: Any = None,
    tol: float | None = 1e-10,
    max_iterations: int | None = None,
) -> IterationResult:
    """Gauss–Seidel by lines: x_line ← x_line + ω·A_line⁻¹(b − A·x)_line, for each line in turn.

    The lines run along `axis` (0 for x), and A_line is the tridiagonal block that joins the
    unknowns of one. See `heatlib.solvers` for `indices` and the keywords.

    >>> line_iteration([[-2, 1], [1, -2]], [-30, -60], (2,))  # a rod is a single line
    IterationResult(2 unknowns, 1 iterations)
    """
    A, b = unit_system(A, b)
    where, axis = positions(indices, len(b)), count("axis", axis, least=0)
    if axis >= where.shape[1]:
        raise ValueError(f"axis={axis} is not on this grid. Give 0 to {where.shape[1] - 1}.")
    omega = relaxation_factor(omega)

    def correction(rows: np.ndarray, solve: Correction, r: np.ndarray) -> np.ndarray:
        change = np.zeros_like(r)
        change[rows] = omega * solve(r[rows])
        return change

    # Even lines, then odd ones: lines of one colour do not touch, so they are solved together.
    across = np.delete(where, axis, axis=1)
    colours = (across % 2) @ 2 ** np.arange(across.shape[1])
    groups = [np.flatnonzero(colours == colour) for colour in np.unique(colours)]
    method = stationary(
        A, *(partial(correction, rows, factor(A[rows][:, rows])) for rows in groups)
    )
    return iterate("Line iteration", method, b, guess, tol, max_iterations)


def adi(
    A: Any,
    b: Any,
    indices: Any,
    *,
    guess: Any = None,
    tol: float | None = 1e-10,
    max_iterations: int | None = None,
) -> IterationResult:
    """Take ADI time steps to the steady state: x ← x + 2τ·(I + τA_y)⁻¹(I + τA_x)⁻¹(b − A·x).

    A is scaled to a unit diagonal, and A_x and A_y are its tridiagonal parts along each axis; 3D
    has a third factor. The false time step τ damps the smoothest and the roughest error equally,
    and is halved if it proves unstable. See `heatlib.solvers` for `indices` and the keywords.

    >>> A = [[-4, 1, 1, 0], [1, -4, 0, 1], [1, 0, -4, 1], [0, 1, 1, -4]]
    >>> adi(A, [0, 0, -100, -100], (2, 2)).x.round(6)
    array([12.5, 12.5, 37.5, 37.5])
    """
    A, b = unit_system(A, b)
    where = positions(indices, len(b))
    parts, mu = _split(A, where), jacobi_eigenvalue(A)
    slowest = 1 - mu if mu is not None and mu < 1 - 1e-14 else 1 / (1 + where.max()) ** 2
    I, d = sparse.eye_array(len(b)), max(len(parts), 2)

    def iterates(b: np.ndarray, x: np.ndarray) -> Iterates:
        tau = (d / slowest * (d / 2) ** (d - 1)) ** (1 / d)
        r = b - A @ x
        while True:
            solves = [factor(I + tau * part) for part in parts]
            best = (abs(r).max(), x, r)
            while abs(r).max() <= 1e3 * max(best[0], 1e-15 * abs(best[1]).max()) or tau < 0.1:
                yield x, r
                change = 2 * tau * r
                for solve in solves:
                    change = solve(change)
                x = x + change
                r = b - A @ x
                best = min(best, (abs(r).max(), x, r), key=lambda state: state[0])
            tau, (_, x, r) = tau / 2, best

    return iterate("ADI", iterates, b, guess, tol, max_iterations)


def _split(A: sparse.csr_array, where: np.ndarray) -> list[sparse.csr_array]:
    """The links of A along each axis, each part with its share of the diagonal."""
    n, entries = len(where), A.tocoo()
    i, j = entries.coords
    apart = where[i] != where[j]
    links = []
    for axis in range(where.shape[1]):
        # A diagonal link, as nine points have, is moved onto the neighbour in line with it.
        number = np.full(where.max(axis=0) + 1, -1)
        number[tuple(where.T)] = np.arange(n)
        in_line = where[i]
        in_line[:, axis] = where[j, axis]
        k = number[tuple(in_line.T)]
        along = apart[:, axis] & (k >= 0)
        links.append(sparse.csr_array((entries.data[along], (i[along], k[along])), shape=(n, n)))
    # What leaks to a wall belongs to the axis on which a neighbour is missing.
    ends = np.array([2 - np.minimum(np.diff(part.indptr), 2) + 1e-6 for part in links])
    leaks = A.sum(axis=1) * ends / ends.sum(axis=0)
    return [part + sparse.diags_array(leak - part.sum(axis=1)) for part, leak in zip(links, leaks)]
