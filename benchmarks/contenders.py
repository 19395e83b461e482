"""Each library's way to solve a workload.

A contender imports its library and compiles what it can reuse, then returns a function that builds
the grid, assembles, solves, and gives the positions along an axis with the final field.
"""

import os
from collections.abc import Callable
from functools import partial

import numpy as np
from workloads import WORKLOADS, checkerboard, initial, poisson_source

Solve = Callable[[], tuple[np.ndarray, np.ndarray]]


def heatlib(name: str, n: int | None = None, solver: str | None = None) -> Solve:
    from heatlib import Dirichlet, Insulated, Problem, fdm, fvm

    work = WORKLOADS[name]
    n = n or work.n
    fields = {
        "W5": {"source": poisson_source},
        "W6": {"conductivity": checkerboard, "left": Dirichlet(1)}
        | {"bottom": Insulated(), "top": Insulated()},
        "W7": {"source": 1},
    }
    start = (lambda x: initial(name, x)) if work.dim == 1 else (lambda x, y: initial(name, x, y))
    sides = ["left", "right", "bottom", "top", "back", "front"][: 2 * work.dim]
    data = dict.fromkeys(sides, Dirichlet(0)) | fields.get(name, {"initial": start})

    def solve() -> tuple[np.ndarray, np.ndarray]:
        problem = Problem([1] * work.dim, **data)
        if work.theta is None:
            run = fvm.steady(problem, n)
        else:  # like the peers, keep the last level only
            timing = {"dt": work.dt, "steps": work.steps, "save": [work.dt * work.steps]}
            run = fdm.transient(problem, n - 1, scheme=work.theta, solver=solver, **timing)
        return run.coords[0], run.values

    return solve


def _grid(name: str, line: np.ndarray) -> list[np.ndarray]:
    return list(np.meshgrid(*[line] * WORKLOADS[name].dim, indexing="ij"))


def devito(name: str, language: str = "C") -> Solve:
    os.environ |= {"DEVITO_LOGGING": "ERROR", "DEVITO_LANGUAGE": language}
    from devito import Eq, Grid, Operator, TimeFunction

    work = WORKLOADS[name]
    line = np.linspace(0, 1, work.n)
    grid = Grid((work.n,) * work.dim, dtype=np.float64)
    T = TimeFunction(name="T", grid=grid, space_order=2)
    step = Operator(Eq(T.forward, T + grid.time_dim.spacing * T.laplace, subdomain=grid.interior))

    def solve() -> tuple[np.ndarray, np.ndarray]:
        T.data[0] = initial(name, *np.ix_(*[line] * work.dim))
        step(dt=work.dt, time_M=work.steps - 1)
        return line, np.array(T.data[work.steps % 2])

    return solve


def findiff(name: str) -> Solve:
    from findiff import BoundaryConditions, Diff, TimeDependentPDE

    work = WORKLOADS[name]
    line = np.linspace(0, 1, work.n)

    def solve() -> tuple[np.ndarray, np.ndarray]:
        laplacian = Diff(0, line[1]) ** 2
        if work.dim == 2:
            laplacian += Diff(1, line[1]) ** 2
        point, walls = _grid(name, line), BoundaryConditions((work.n,) * work.dim)
        held = np.flatnonzero(np.any([x * (1 - x) == 0 for x in point], axis=0))
        walls.lhs[held, held] = 1  # far quicker than its documented walls[mask] = 0
        times = work.dt * np.arange(work.steps + 1)
        equation = TimeDependentPDE(laplacian, initial(name, *point), walls, times)
        return line, equation.solve(method="crank-nicolson" if work.theta else "forward-euler")

    return solve


def py_pde(name: str) -> Solve:
    """Its Crank–Nicolson is a fixed-point iteration that diverges on W2, so that uses LSODA."""
    import pde

    work = WORKLOADS[name]
    grid = pde.CartesianGrid([(0, 1)] * work.dim, work.n - 1)
    line = grid.axes_coords[0]
    start = pde.ScalarField(grid, initial(name, *_grid(name, line)))
    equation = pde.DiffusionPDE(bc={"value": 0})
    if work.theta:
        stiff = pde.ScipySolver(equation, method="LSODA", lband=1, uband=1, rtol=1e-6, atol=1e-9)
        stepper = stiff.make_stepper(start)
    else:
        euler = pde.EulerSolver(equation, backend="numba", adaptive=False)
        stepper = euler.make_stepper(start, dt=work.dt)

    def solve() -> tuple[np.ndarray, np.ndarray]:
        field = start.copy()
        stepper(field, 0.0, work.dt * work.steps)
        return line, field.data

    return solve


def fipy(name: str) -> Solve:
    """Conjugate gradients, with algebraic multigrid in 2D, where that makes it faster."""
    import fipy
    from fipy.solvers.pyAMG.preconditioners import SmoothedAggregationPreconditioner

    work = WORKLOADS[name]
    n, h = work.n, 1 / work.n

    def solve() -> tuple[np.ndarray, np.ndarray]:
        mesh = fipy.Grid2D(h, h, n, n) if work.dim == 2 else fipy.Grid3D(h, h, h, n, n, n)
        point, T = np.array(mesh.cellCenters), fipy.CellVariable(mesh, value=0.0)
        k, source = 1.0, 1.0
        if name == "W6":
            k, source = fipy.CellVariable(mesh, value=checkerboard(*point)).harmonicFaceValue, 0.0
            T.constrain(1, mesh.facesLeft)
            T.constrain(0, mesh.facesRight)
        else:
            T.constrain(0, mesh.exteriorFaces)
        if name == "W5":
            source = fipy.CellVariable(mesh, value=poisson_source(*point))
        multigrid = SmoothedAggregationPreconditioner() if work.dim == 2 else None
        cg = fipy.LinearCGSolver(1e-8, criterion="RHS", iterations=9999, precon=multigrid)
        (-fipy.DiffusionTerm(k) == source).solve(T, solver=cg)
        return point[0, :n], T.value.reshape((n,) * work.dim).T

    return solve


CONTENDERS: dict[str, Callable[..., Solve]] = {
    "heatlib": heatlib,
    "heatlib, every step": partial(heatlib, solver="direct"),
    "Devito": devito,
    "Devito, OpenMP": partial(devito, language="openmp"),
    "findiff": findiff,
    "py-pde": py_pde,
    "FiPy": fipy,
}
# The first peer of each workload has heatlib's discretisation, so it must have heatlib's error.
PEERS = {
    "W1": ["Devito", "py-pde", "findiff"],
    "W2": ["findiff", "py-pde"],
    "W3": ["Devito", "Devito, OpenMP", "py-pde", "findiff"],
    "W4": ["findiff"],
    "W5": ["FiPy"],
    "W6": ["FiPy"],
    "W7": ["FiPy"],
}
