"""Classify an equation, derive a stencil, and analyse and run any linear scheme, with sympy.

A scheme is written in the grid values `u[n, i]` or `u[n, i, j]`: the time level comes first.
`dt`, `dx` and `dy` are the steps, and `t`, `x` and `y` the coordinates. A Fourier mode is
`xi**n * exp(I*i*phase)`, where `phase` is φ = κΔx; in 2D, `phase_y` is its partner along y.
"""

from ._classify import Classification, classify
from ._molecule import molecule
from ._positivity import UndecidedError
from ._scheme import Scheme
from ._stability import Stability
from ._stencil import Stencil, stencil
from ._symbols import dt, dx, dy, i, j, n, phase, phase_y, t, u, x, xi, y
from ._taylor import Accuracy

__all__ = [
    "Accuracy",
    "Classification",
    "Scheme",
    "Stability",
    "Stencil",
    "UndecidedError",
    "classify",
    "dt",
    "dx",
    "dy",
    "i",
    "j",
    "molecule",
    "n",
    "phase",
    "phase_y",
    "stencil",
    "t",
    "u",
    "x",
    "xi",
    "y",
]
