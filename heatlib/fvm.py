"""Finite volumes: the heat balance of each cell, in one, two or three dimensions.

    a_P·T_P = Σ a_nb·T_nb + S_u,    a_P = Σ a_nb − S_P,    a_nb = D·A(|Pe|) + max(−F, 0),

with D = kA/δx the conductance of a face, F = ρuA the flow out through it, and Pe = F/D.
Every function takes a `Problem` and these:

divisions
    The number of cells: one count, or one per axis.
edges
    In place of `divisions`, the faces of uneven cells: one array in 1D, else one per axis.
convection
    "central", "upwind", "hybrid", "exponential" or "power-law": the function A(|Pe|).
face_mean
    The conductivity between two cells. "harmonic" puts their resistances in series, which is exact
    for layers. "arithmetic" is the course's mean. "face" evaluates it on the face itself.

The other arguments are those of `heatlib.fdm`.
"""

from __future__ import annotations

from typing import Any

from ._checks import is_sympy, numbers, option
from ._discretise.cells import Cells
from ._discretise.convection import WEIGHTS
from ._discretise.grid import Grid
from ._solve.clock import Clock
from ._solve.nonlinear import Iteration
from ._solve.steady import solve_steady
from ._solve.transient import solve_transient
from .problem import Problem
from .solution import Solution
from .system import assembly_grid
from .volume_system import VolumeSystem

__all__ = ["assemble", "peclet_weight", "steady", "transient"]


def _convection(name: Any) -> str:
    aliases = {"centred": "central", "central-differencing": "central", "power": "power-law"}
    return option("convection", name, WEIGHTS, aliases)


def _cells(grid: Grid, convection: Any, face_mean: Any) -> Cells:
    means = ["harmonic", "arithmetic", "face"]
    return Cells(grid, _convection(convection), option("face_mean", face_mean, means))


def peclet_weight(convection: str, peclet: Any) -> Any:
    """A(|Pe|) of table 4.1, the share of a face's diffusion that a scheme keeps.

    Central: 1 − |Pe|/2. Upwind: 1. Hybrid: max(0, 1 − |Pe|/2). Exponential: |Pe|/(exp|Pe| − 1).
    Power law: max(0, 1 − |Pe|/10)⁵.

    >>> peclet_weight("hybrid", [0, -1, 5])
    array([1. , 0.5, 0. ])
    """
    return WEIGHTS[_convection(convection)](
        abs(peclet if is_sympy(peclet) else numbers("peclet", peclet))
    )


def assemble(
    problem: Problem,
    divisions: Any = None,
    *,
    edges: Any = None,
    convection: str = "power-law",
    face_mean: str = "harmonic",
    exact: bool | None = None,
) -> VolumeSystem:
    """The steady equations A·T = b in watts: −a_P on the diagonal, a_nb beside it, and b = −S_u.

    >>> from heatlib import Dirichlet
    >>> bar = Problem(size=0.3, section=0.01, conductivity=1000,
    ...               left=Dirichlet(100), right=Dirichlet(500))
    >>> assemble(bar, divisions=3).A.toarray()
    array([[-300.,  100.,    0.],
           [ 100., -200.,  100.],
           [   0.,  100., -300.]])
    """
    grid = assembly_grid(problem, divisions, edges, exact)
    return VolumeSystem(_cells(grid, convection, face_mean))


def steady(
    problem: Problem,
    divisions: Any = None,
    *,
    edges: Any = None,
    convection: str = "power-law",
    face_mean: str = "harmonic",
    solver: str | None = None,
    omega: float | None = None,
    nonlinear: str | None = None,
    tol: float | None = None,
    max_iterations: int | None = None,
) -> Solution:
    """The steady state: solve a_P·T_P = Σ a_nb·T_nb + S_u in every cell.

    >>> from heatlib import Dirichlet
    >>> wall = Problem(size=1, conductivity=[1, 1, 100, 100], left=Dirichlet(0), right=Dirichlet(1))
    >>> round(steady(wall, divisions=4).heat_flow("right") * 101, 9)
    200.0
    """
    model = _cells(Grid(problem, divisions, edges), convection, face_mean)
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
    convection: str = "power-law",
    face_mean: str = "harmonic",
    solver: str | None = None,
    nonlinear: str | None = None,
    tol: float | None = None,
    max_iterations: int | None = None,
) -> Solution:
    """March to `t_end`: ρc·V·(T_P − T_P⁰)/Δt = θ·(watts entering) + (1 − θ)·(watts entering)⁰.

    The explicit scheme warns once a coefficient turns negative, above Δt = ρc·V/a_P.

    >>> from heatlib import Flux, Insulated
    >>> slab = Problem(size=2, capacity=5, left=Flux(10), right=Insulated(), initial=20)
    >>> print(round(transient(slab, 10, t_end=3, steps=30).values.mean(), 9))
    23.0
    """
    model = _cells(Grid(problem, divisions, edges), convection, face_mean)
    clock = Clock(t_end, dt, steps, save, model.points, t_start)
    iteration = Iteration(model, nonlinear, tol, max_iterations)
    return Solution(solve_transient(iteration, clock, scheme, solver))
