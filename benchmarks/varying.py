"""The workloads whose data vary: heatlib's way, and the scipy loop that a student would write.

Each function imports what it needs, then returns one that solves, and gives the final field.
"""

from collections.abc import Callable

import numpy as np

Array = np.ndarray
Solve = Callable[[], Array]
HOUR, DAY, YEAR = 3600.0, 86_400.0, 8760 * 3600.0


def air(t: Array) -> Array:
    return 10 - 10 * np.cos(2 * np.pi * t / YEAR) - 5 * np.cos(2 * np.pi * t / DAY)


def torch(x: Array, y: Array, t: Array) -> Array:
    return 1e3 * np.exp(-((x - 0.2 - 2 * t) ** 2 + (y - 0.5) ** 2) / 0.05**2)


def wall() -> Solve:
    from heatlib import Convection, Problem, fvm

    def solve() -> Array:
        sides = {"left": Convection(25, air), "right": Convection(8, 20)}
        problem = Problem(0.3, conductivity=1.4, capacity=2e6, initial=15, **sides)
        return fvm.transient(problem, 100, dt=HOUR, steps=8760, scheme="implicit").values

    return solve


def wall_by_hand() -> Solve:
    from scipy.linalg import solve_banded

    def solve() -> Array:
        dx = 0.3 / 100
        D, inertia = 1.4 / dx, 2e6 * dx / HOUR
        outside, inside = (1 / (1 / h + 1 / (2 * D)) for h in (25, 8))
        bands = np.outer([-D, inertia + 2 * D, -D], np.ones(100))
        bands[1, 0] += outside - D
        bands[1, -1] += inside - D
        T = np.full(100, 15.0)
        for step in range(1, 8761):
            b = inertia * T
            b[0] += outside * air(step * HOUR)
            b[-1] += inside * 20
            T = solve_banded((1, 1), bands, b)
        return T

    return solve


def rod() -> Solve:
    from heatlib import Dirichlet, Problem, fdm

    def solve() -> Array:
        ends = {"left": Dirichlet(1), "right": Dirichlet(0)}
        problem = Problem(1, conductivity=lambda T: 1 + T, initial=0, **ends)
        return fdm.transient(problem, 200, dt=1e-4, steps=1000, scheme="implicit").values

    return solve


def rod_by_hand() -> Solve:
    from scipy.linalg import solve_banded

    def solve() -> Array:
        lam, T = 1e-4 * 200**2, np.zeros(201)
        T[0] = 1
        for _ in range(1000):
            old, change = T.copy(), np.inf
            while change > 1e-10:
                k = 1 + T
                F = (T - old)[1:-1] - lam * np.diff((k[1:] + k[:-1]) / 2 * np.diff(T))
                bands = np.array([-lam * k[1:-1], 1 + 2 * lam * k[1:-1], -lam * k[1:-1]])
                step = solve_banded((1, 1), bands, -F)
                T[1:-1] += step
                change = abs(step).max()
        return T

    return solve


def plate() -> Solve:
    from heatlib import Dirichlet, Problem, fdm

    def solve() -> Array:
        sides = dict.fromkeys(["left", "right", "bottom", "top"], Dirichlet(0))
        problem = Problem((1, 1), source=torch, initial=0, **sides)
        return fdm.transient(problem, 128, dt=1e-3, steps=300, scheme="implicit").values

    return solve


def plate_by_hand() -> Solve:
    from scipy import sparse
    from scipy.sparse.linalg import splu

    def solve() -> Array:
        line, dt = np.linspace(0, 1, 129)[1:-1], 1e-3
        x, y = (v.ravel() for v in np.meshgrid(line, line, indexing="ij"))
        second = sparse.diags([1.0, -2.0, 1.0], [-1, 0, 1], (127, 127)) * 128**2
        factors = splu((sparse.eye(127**2) - dt * sparse.kronsum(second, second)).tocsc())
        T = np.zeros(127**2)
        for step in range(1, 301):
            T = factors.solve(T + dt * torch(x, y, step * dt))
        return np.pad(T.reshape(127, 127), 1)

    return solve


def cooling(**options: str) -> Solve:
    from heatlib import Dirichlet, Problem, fdm

    def solve() -> Array:
        sides = dict.fromkeys(["left", "right", "bottom", "top"], Dirichlet(0))
        problem = Problem((1, 1), initial=lambda x, y: 16 * x * (1 - x) * y * (1 - y), **sides)
        return fdm.transient(problem, 256, dt=1e-3, steps=100, **options).values

    return solve


# For each workload: its title, the rival's name, the two solvers, and how closely they must agree.
# ADI is another scheme than Crank–Nicolson, and differs from it to second order in the step.
VARYING: dict[str, tuple[str, str, Callable[[], Solve], Callable[[], Solve], float]] = {
    "W8": (
        "a wall in varying air, 100 cells, 8,760 implicit steps",
        "`solve_banded`", wall, wall_by_hand, 1e-9,
    ),
    "W9": (
        "a rod with k = 1 + T, 200 divisions, 1,000 implicit steps",
        "Newton by hand", rod, rod_by_hand, 1e-8,
    ),
    "W10": (
        "a moving source, 128², 300 implicit steps",
        "`splu` once", plate, plate_by_hand, 1e-9,
    ),
    "W11": (
        "ADI, 256², 100 steps",
        "Crank–Nicolson by elimination",
        lambda: cooling(scheme="adi"), lambda: cooling(solver="direct"), 1e-4,
    ),
}  # fmt: skip
