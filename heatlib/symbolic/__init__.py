"""Classify an equation, derive a stencil, and analyse and run any linear scheme, with sympy.

A scheme is written in the grid values `u[n, i]` or `u[n, i, j]`, or in letters of your own.
`dt`, `dx`, `dy` and `dz` are the steps, and `t`, `x`, `y` and `z` the coordinates. A mode is
`xi**n * exp(I*i*phase)`, where `phase` is φ = κΔx; `phase_y` and `phase_z` are its partners.
"""

from ._classify import Classification, classify
from ._molecule import molecule
from ._positivity import UndecidedError
from ._scheme import Scheme
from ._stability import Stability
from ._stencil import Stencil, stencil
from ._symbols import dt, dx, dy, dz, i, j, n, phase, phase_y, phase_z, t, u, x, xi, y, z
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
    "dz",
    "i",
    "j",
    "molecule",
    "n",
    "phase",
    "phase_y",
    "phase_z",
    "stencil",
    "t",
    "u",
    "x",
    "xi",
    "y",
    "z",
]
