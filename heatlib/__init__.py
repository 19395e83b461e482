"""Numerical methods for the heat equation: the library behind the workbook.

State a `Problem` once, then give it to `fdm`, `fvm` or `exact`. Write a scheme once, and
`heatlib.symbolic` analyses it. `heatlib.exercises` checks answers.
"""

import importlib
from types import ModuleType
from typing import TYPE_CHECKING

from .boundaries import (
    Convection,
    Dirichlet,
    Flux,
    Gradient,
    Insulated,
    Neumann,
    Periodic,
    Radiation,
    Robin,
)
from .convergence import convergence_study
from .errors import (
    AccuracyWarning,
    ConvergenceError,
    HeatlibWarning,
    PecletWarning,
    RingingWarning,
    StabilityWarning,
)
from .extrapolation import grid_convergence
from .problem import Contact, Cutout, Orthotropic, Problem

if TYPE_CHECKING:
    from . import exact, fdm, fvm, solvers

__all__ = [
    "AccuracyWarning",
    "Contact",
    "Convection",
    "ConvergenceError",
    "Cutout",
    "Dirichlet",
    "Flux",
    "Gradient",
    "HeatlibWarning",
    "Insulated",
    "Neumann",
    "Orthotropic",
    "PecletWarning",
    "Periodic",
    "Problem",
    "Radiation",
    "RingingWarning",
    "Robin",
    "StabilityWarning",
    "convergence_study",
    "exact",
    "fdm",
    "fvm",
    "grid_convergence",
    "solvers",
]


def __getattr__(name: str) -> ModuleType:
    """Load each part when it is first used, so that `import heatlib` is quick."""
    if name in ("exact", "exercises", "fdm", "fvm", "labs", "solvers", "symbolic"):
        return importlib.import_module(f"{__name__}.{name}")
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
