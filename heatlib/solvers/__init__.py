"""Linear solvers for A·x = b, each written out to be read beside its formula.

`A` is a dense or scipy sparse matrix, with either sign of diagonal and any scaling of its rows.
The iterative methods return an `IterationResult`, and share three keywords:

guess
    The first iterate: a number or one value an unknown. Zero by default.
tol
    Stop when the relative residual ‖D⁻¹(b − A·x)‖ / ‖D⁻¹b‖ is at most `tol`, D being the diagonal
    of A. A small residual can hide a large error, so the iteration also goes on until a bound on
    the relative error is below √tol. `tol=None` takes exactly `max_iterations` iterations.
max_iterations
    Raise `heatlib.errors.ConvergenceError` after so many. By default, give up on divergence or
    when progress is so slow that a million would not do.

Methods that need the grid take `indices`: a row of whole numbers (i, j, k) for each unknown, or,
when the unknowns fill a box with x fastest, a tuple that counts them along each axis.
"""

from ._iteration import IterationResult
from ._krylov import conjugate_gradients
from ._lines import adi, line_iteration
from ._multigrid import multigrid
from ._relaxation import gauss_seidel, jacobi, optimal_omega, sor, spectral_radius
from ._thomas import thomas

__all__ = [
    "IterationResult",
    "adi",
    "conjugate_gradients",
    "gauss_seidel",
    "jacobi",
    "line_iteration",
    "multigrid",
    "optimal_omega",
    "sor",
    "spectral_radius",
    "thomas",
]
