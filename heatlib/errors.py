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
    """The time step is above the scheme's limit, such as λ = αΔt/Δx² ≤ 1/2."""


class RingingWarning(HeatlibWarning):
    """A stable scheme zigzags in time, because short waves have a factor ξ near −1."""


class PecletWarning(HeatlibWarning):
    """Central differences are used above a cell Péclet number ρuΔx/Γ of 2."""


class AccuracyWarning(HeatlibWarning):
    """Round-off or a truncated series has cost more digits than usual."""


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
    module = frame.f_globals.get("__name__")
    warnings.warn_explicit(message, category, frame.f_code.co_filename, frame.f_lineno, module)
