"""The seven benchmark problems, all on the unit interval, square or cube, and their answers."""

from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True)
class Workload:
    title: str
    dim: int
    n: int  # nodes a side for a run, cells a side for a steady state
    theta: float | None = None  # None for a steady state
    dt: float = 0.0
    steps: int = 0


WORKLOADS = {
    "W1": Workload("1D explicit, 101 nodes, 1,500 steps", 1, 101, 0, 5e-5, 1500),
    "W2": Workload("1D Crank–Nicolson, 1,001 nodes, 1,000 steps", 1, 1001, 0.5, 1e-4, 1000),
    "W3": Workload("2D explicit, 512², 1,000 steps", 2, 512, 0, 0.2 / 511**2, 1000),
    "W4": Workload("2D Crank–Nicolson, 256², 100 steps", 2, 256, 0.5, 1e-3, 100),
    "W5": Workload("Poisson, 1024²", 2, 1024),
    "W6": Workload("checkerboard conductivity, 512²", 2, 512),
    "W7": Workload("3D conduction, 64³", 3, 64),
}
Array = np.ndarray


def initial(name: str, *point: Array) -> Array:
    """W4 starts from a parabola, which has every odd mode, and the others from the first mode."""
    field = np.ones(())
    for x in point:
        field = field * (4 * x * (1 - x) if name == "W4" else np.sin(np.pi * x))
    return field


def poisson_source(x: Array, y: Array) -> Array:
    """−∇²T for T = x(1 − x)·y(1 − y)·exp(x + y)."""
    return x * y * np.exp(x + y) * ((x + 3) * (1 - y) + (y + 3) * (1 - x))


def checkerboard(x: Array, y: Array) -> Array:
    return 1 + 99 * ((np.floor(8 * x) + np.floor(8 * y)) % 2)


def answer(name: str, line: Array) -> Array:
    """The true field on the grid that has the positions `line` along every axis."""
    work, odd = WORKLOADS[name], np.pi * np.arange(1, 400, 2)
    sines, t = np.sin(line[:, None] * odd), work.dt * work.steps
    if name == "W6":
        return _checkerboard_by_elimination(line)
    if name == "W7":
        a, b, c = np.ix_(odd, odd, odd)
        field = 64 / (a * b * c * (a**2 + b**2 + c**2))
        for _ in range(3):
            field = np.tensordot(field, sines, (0, 1))
        return field
    if name == "W5":
        profile = line * (1 - line) * np.exp(line)
    elif name == "W4":
        profile = sines @ (32 * np.exp(-(odd**2) * t) / odd**3)
    else:
        profile = sines[:, 0] * np.exp(-(np.pi**2) * t)
    return profile if work.dim == 1 else profile[:, None] * profile


def _checkerboard_by_elimination(line: Array) -> Array:
    """W6 has no closed form: solve its resistor network, held at 1 on the left, 0 on the right."""
    from scipy import sparse
    from scipy.sparse.linalg import spsolve

    n, k = len(line), checkerboard(line[:, None], line).ravel()
    step, same = sparse.eye(n - 1, n, 1) - sparse.eye(n - 1, n), sparse.eye(n)
    across = sparse.vstack([sparse.kron(step, same), sparse.kron(same, step)]).tocsr()
    conductance = 2 / (abs(across) @ (1 / k))
    row = np.arange(n * n) // n
    hot, cold = 2 * k * (row == 0), 2 * k * (row == n - 1)
    network = across.T @ sparse.diags(conductance) @ across + sparse.diags(hot + cold)
    return spsolve(network.tocsc(), hot, "MMD_AT_PLUS_A").reshape(n, n)
