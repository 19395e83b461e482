"""The warnings and errors that `heatlib` raises beside `ValueError` and `TypeError`."""

from __future__ import annotations

import os
import sys
import warnings
from collections.abc import Sequence
from typing import Any

__all__ = [
    "AccuracyWarning",
    "ConvergenceError",
    "HeatlibWarning",
    "PecletWarning",
    "RingingWarning",
    "StabilityWarning",
]


class HeatlibWarning(UserWarning):
    """The run went ahead, but its numbers should not be trusted. The base of the warnings below.

    >>> warnings.simplefilter("error", HeatlibWarning)  # make every one of them an error
    """


class StabilityWarning(HeatlibWarning):
    """The time step is above the scheme's limit, such as λ = αΔt/Δx² ≤ 1/2.

    >>> from heatlib import Dirichlet, Problem, fdm, labs
    >>> rod = Problem(size=1, left=Dirichlet(0), right=Dirichlet(0), initial=1)
    >>> with labs.show_warnings():
    ...     run = fdm.transient(rod, 10, dt=0.01, steps=5, scheme="explicit")
    StabilityWarning: dt = 0.01 is above the stability limit of the explicit scheme, dt ≤ 0.005...
    """


class RingingWarning(HeatlibWarning):
    """A stable scheme zigzags in time, because short waves have a factor ξ near −1.

    >>> from heatlib import Dirichlet, Problem, fdm, labs
    >>> rod = Problem(size=1, left=Dirichlet(0), right=Dirichlet(0), initial=1)
    >>> with labs.show_warnings():
    ...     run = fdm.transient(rod, 10, dt=0.1, steps=5, scheme="crank-nicolson")
    RingingWarning: The solution rings...
    """


class PecletWarning(HeatlibWarning):
    """Central differences are used above a cell Péclet number ρuΔx/Γ of 2.

    >>> from heatlib import Dirichlet, Problem, fdm, labs
    >>> rod = Problem(size=1, left=Dirichlet(0), right=Dirichlet(0), initial=1)
    >>> with labs.show_warnings():
    ...     run = fdm.steady(rod.replace(velocity=30), 10)
    PecletWarning: The cell Péclet number reaches 3...
    """


class AccuracyWarning(HeatlibWarning):
    """The answer is less accurate than it looks: the grid or the steps miss some of the data,
    or round-off or a truncated series has cost more digits than usual.

    >>> from heatlib import Dirichlet, Insulated, Problem, fvm, labs
    >>> rod = Problem(size=1, left=Dirichlet(0), right=Dirichlet(0), initial=1)
    >>> with labs.show_warnings():
    ...     unheld_inlet = rod.replace(velocity=34, left=Insulated())
    ...     run = fvm.steady(unheld_inlet, 10, convection="exponential")
    AccuracyWarning: The matrix magnifies round-off...
    """


class ConvergenceError(RuntimeError):
    """An iteration did not converge. `history` has one number an iteration, `last` the iterate.

    >>> ConvergenceError("no luck", [1.0, 3.0, 9.0]).history
    [1.0, 3.0, 9.0]
    """

    def __init__(self, message: str, history: Sequence[float] = (), last: Any = None) -> None:
        super().__init__(message)
        self.history = [float(size) for size in history]
        self.last = last


def warn(message: str, category: type[HeatlibWarning]) -> None:
    """Warn, pointing at the caller's own line and not at the library's."""
    home = os.path.dirname(__file__) + os.sep
    frame = sys._getframe()
    while frame.f_back and frame.f_code.co_filename.startswith(home):
        frame = frame.f_back
    # With no registry, running the same line again warns again: Python's default would stay silent.
    module = frame.f_globals.get("__name__", "<string>")  # a module of None would silence it
    warnings.warn_explicit(message, category, frame.f_code.co_filename, frame.f_lineno, module)


def warn_of_runaway(cause: str) -> None:
    warn(
        f"{cause} faster than the body can lose it. This solves the steady equations, but no run "
        "would settle on it: transient shows the runaway.",
        StabilityWarning,
    )
