"""Finite differences: temperatures at the nodes of a grid, in one, two or three dimensions.

Every function takes a `Problem` and these:

divisions
    The number of intervals: one count, or one per axis. There is one more node than that.
edges
    In place of `divisions`, the nodes of an uneven grid: one array in 1D, else one per axis.
stencil
    5 for the usual second differences (three points in 1D, seven in 3D). 9 for the compact stencil
    of a uniform plate, which is of fourth order in a steady state between held sides.
closure
    How a wall with a given slope or flux is treated. "centred" keeps its node as an unknown, with
    a ghost node beyond; "first-order" and "second-order" eliminate it by a one-sided difference.

Where two Dirichlet sides meet, the corner takes the mean of their values. Where a Dirichlet side
meets any other, the corner takes the Dirichlet value.
"""

from __future__ import annotations

from typing import Any

from ._checks import count, option
from ._discretise.grid import Grid
from ._discretise.nine_point import NinePoint
from ._discretise.nodes import Nodes
from ._solve.clock import Clock
from ._solve.nonlinear import Iteration
from ._solve.steady import solve_steady
from ._solve.transient import solve_transient
from .problem import Problem
from .solution import Solution
from .system import System, assembly_grid

__all__ = ["assemble", "steady", "transient"]

_CLOSURES = ["centred", "first-order", "second-order"]
_ALIASES = {"central": "centred", "ghost": "centred", "ghost-node": "centred"}
_ALIASES |= {"1st-order": "first-order", "2nd-order": "second-order"}
_STENCILS = {"5-point": "5", "five-point": "5", "9-point": "9", "nine-point": "9"}


def _nodes(grid: Grid, stencil: Any, closure: Any) -> Nodes:
    name = stencil if isinstance(stencil, str) else str(count("stencil", stencil))
    kind = NinePoint if option("stencil", name, ["5", "9"], _STENCILS) == "9" else Nodes
    return kind(grid, option("closure", closure, _CLOSURES, _ALIASES))


def assemble(
    problem: Problem,
    divisions: Any = None,
    *,
    edges: Any = None,
    stencil: int = 5,
    closure: str = "centred",
    exact: bool | None = None,
) -> System:
    """The steady equations A·T = b as the course writes them, each row being Δx²·∇²T.

    They are exact and symbolic if the problem holds sympy numbers or symbols, or with `exact=True`.

    >>> from heatlib import Dirichlet, Insulated
    >>> system = assemble(Problem(size=3, left=Dirichlet(100), right=Insulated()), divisions=3)
    >>> system.A.toarray()
    array([[-2.,  1.,  0.],
           [ 1., -2.,  1.],
           [ 0.,  2., -2.]])
    >>> system.b
    array([-100.,    0.,    0.])
    """
    return System(_nodes(assembly_grid(problem, divisions, edges, exact), stencil, closure))


def steady(
    problem: Problem,
    divisions: Any = None,
    *,
    edges: Any = None,
    stencil: int = 5,
    closure: str = "centred",
    solver: str | None = None,
    omega: float | None = None,
    nonlinear: str | None = None,
    tol: float | None = None,
    max_iterations: int | None = None,
) -> Solution:
    """The steady state: solve A·T = b.

    solver
        By default the fastest method that suits the problem. Or "direct", "thomas", "jacobi",
        "gauss-seidel", "sor" (with `omega`, by default the best), "line", "adi",
        "conjugate-gradients" or "multigrid".
    nonlinear
        "newton" (the default) or "picard", for data that depend on T. The problem's `initial`, if
        it has one, is the first guess.
    tol, max_iterations
        When to stop iterating: the nonlinear iteration if there is one, else the solver's, which
        may be the multigrid that a large problem gets by default.

    >>> from heatlib import Dirichlet
    >>> plate = Problem(size=(1, 1), left=Dirichlet(75), right=Dirichlet(50),
    ...                 bottom=Dirichlet(0), top=Dirichlet(100))
    >>> round(steady(plate, divisions=4).at(0.5, 0.5), 2)
    56.25
    """
    model = _nodes(Grid(problem, divisions, edges), stencil, closure)
    return Solution(solve_steady(model, solver, omega, nonlinear, tol, max_iterations))


def transient(
    problem: Problem,
    divisions: Any = None,
    *,
    edges: Any = None,
    t_start: float = 0,
    t_end: float | None = None,
    dt: float | None = None,
    steps: int | None = None,
    scheme: str | float = "crank-nicolson",
    save: Any = None,
    stencil: int = 5,
    closure: str = "centred",
    solver: str | None = None,
    nonlinear: str | None = None,
    tol: float | None = None,
    max_iterations: int | None = None,
) -> Solution:
    """March from `problem.initial` to `t_end`: (Tⁿ⁺¹ − Tⁿ)/Δt = θ·f(Tⁿ⁺¹) + (1 − θ)·f(Tⁿ).

    t_start
        The clock's first reading. To go on from an earlier run, give that run's `t_end` here, and
        its `values` as the problem's `initial`.
    dt, steps
        Give one. A step that does not divide the run is shortened until it does.
    scheme
        "explicit", "implicit", "crank-nicolson", "adi", or the weight θ. A step above the stability
        limit warns, then runs.
    save
        A list of times, which the steps land on exactly, or "all". By default about eleven evenly
        spread levels are kept. `t_end` always is.
    solver
        "direct" takes every step by elimination. By default a uniform body takes many steps at once
        in its Fourier modes, which gives the same numbers sooner.
    nonlinear, tol, max_iterations
        For data that depend on T: "newton", "picard", or "lagged", which keeps the old level's
        coefficients and does not iterate. The default is Newton's method with shortcuts: it keeps
        its Jacobian from step to step, and halves a step that fails.

    >>> from heatlib import Dirichlet
    >>> rod = Problem(size=4, left=Dirichlet(0), right=Dirichlet(0), initial=[0, 0, 8, 0, 0])
    >>> transient(rod, divisions=4, t_end=0.5, dt=0.25, scheme="explicit").history
    array([[0., 0., 8., 0., 0.],
           [0., 2., 4., 2., 0.],
           [0., 2., 3., 2., 0.]])
    """
    model = _nodes(Grid(problem, divisions, edges), stencil, closure)
    clock = Clock(t_end, dt, steps, save, model.points, t_start)
    iteration = Iteration(model, nonlinear, tol, max_iterations)
    return Solution(solve_transient(iteration, clock, scheme, solver))
