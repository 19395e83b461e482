"""Exact solutions by separation of variables, to measure numerical ones against."""

from __future__ import annotations

from typing import Any

from .._checks import brief
from ..problem import Problem
from ._box import Box
from ._reading import out_of_reach
from ._rod import Rod
from ._string import String

__all__ = ["solve", "string"]


def solve(problem: Problem) -> Rod | Box:
    """The exact solution of a problem whose coefficients are constant and whose data hold still.

    In 1D, T = P(x) + Σ c_n X_n(x) exp(−r_n t): the steady profile, and modes that die away.

    - A rod or slab, with any conditions at its ends, a uniform `source` and `source_slope`, and
      any `initial` function. With a `velocity`: the steady state, or any time if it is periodic.
    - A cylinder or sphere with a uniform `source`: solid at any time, hollow when steady.
    - A rectangle with a uniform `source`, steady or at any time. If some side is held or cooled,
      its data, except h, may vary along each side.
    - A block or a solid short cylinder that is a product of rods: every held or cooled face meets
      the same temperature, and the others are insulated or periodic. Or all faces but one pair
      are insulated, or every face has a given flux; then there may be a `source`. Such a body, or
      such a rectangle, may be `Orthotropic`, and most may have a `source_slope`.

    In 2D and 3D, `initial` is a number, a product with one factor an axis, or a short sum of them.

    The result has `at(x, y, z, t=)` and `heat_flow(side, t)`; with no `t`, for the steady state.
    A 1D result also has `wavenumbers(n)`, `decay_rates(n)` and `coefficients(n)`. Errors are about
    1e-12 of the largest temperature, and an `AccuracyWarning` tells when they may pass 1e-9.
    Functions are probed at 4,097 points, so a spike narrower than that spacing can be missed. For
    `initial`, that is 513 points an axis in 2D, and 65 in 3D.

    >>> from heatlib import Dirichlet
    >>> rod = solve(Problem(size=1, left=Dirichlet(0), right=Dirichlet(0), initial=1))
    >>> round(rod.at(0.5, t=0.1), 6), round(rod.at(0.5, t=0.1, terms=1), 6)
    (0.474487, 0.474546)
    """
    if not isinstance(problem, Problem):
        raise TypeError(f"problem={brief(problem)} is not a Problem. Give Problem(size=..., ...).")
    if problem.cutouts:
        raise out_of_reach("a body with cutouts does not separate into one problem per axis")
    return Rod(problem) if problem.dim == 1 else Box(problem)


def string(*, length: Any = 1, speed: Any = 1, initial: Any = 0, velocity: Any = 0) -> String:
    """The vibrating string u_tt = c² u_xx, with u = 0 at both ends.

    u = Σ (A_n cos κ_n ct + B_n sin κ_n ct) sin κ_n x, with κ_n = nπ/L. `initial` and `velocity`
    are u and ∂u/∂t at t = 0: numbers, sympy expressions or functions of x.
    The result has `at(x, t)`, `wavenumbers(n)` and `coefficients(n)`.

    >>> plucked = string(length=2, speed=10, initial=lambda x: min(x, 2 - x))
    >>> round(plucked.at(1, t=0.05), 12), round(plucked.at(1, t=0.05, terms=1), 3)
    (0.5, 0.573)
    """
    return String(length, speed, initial, velocity)
