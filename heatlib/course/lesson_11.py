"""Lesson 11: solving the linear system."""

from __future__ import annotations

from functools import cache, partial
from typing import Any

import numpy as np
import sympy as sp
from scipy import sparse

from .. import Dirichlet, Problem, fdm, solvers
from ..exercises import Exercise, Expression, Kind, Numbers, Program
from .drawings import reword

PLATE = Problem(
    (0.3, 0.3), left=Dirichlet(80), right=Dirichlet(40), bottom=Dirichlet(0), top=Dirichlet(120)
)


def by_hand() -> list[Kind]:
    system = fdm.assemble(PLATE, 3)

    def after(sweeps: int, method: Any) -> Any:
        return method(system.A, system.b, tol=None, max_iterations=sweeps).x

    jacobi, seidel = solvers.jacobi, solvers.gauss_seidel
    fresh = "That is Gauss–Seidel. Jacobi reads only the previous sweep."
    stale = "That is Jacobi. Use each new value as soon as you have it."
    mu = solvers.spectral_radius(system.A, "jacobi")
    return [
        Numbers("jacobi", after(2, jacobi), slips={fresh: after(2, seidel)}),
        Numbers("seidel", after(3, seidel), slips={stale: after(3, jacobi)}),
        Numbers(
            "rho",
            solvers.spectral_radius(system.A, "gauss-seidel"),
            slips={"That is Jacobi's.": mu},
        ),
        Numbers("T", system.solve()),
    ]


@cache
def _laplacian(N: int) -> Any:
    return fdm.assemble(PLATE, N).A


def time_step() -> list[Kind]:
    def matrix(lam: float, N: float) -> Any:
        A = _laplacian(round(N))
        return sparse.eye_array(A.shape[0]) - lam * A

    def mu(lam: float, N: float) -> float:
        return solvers.spectral_radius(matrix(lam, N), "jacobi")

    N = sp.Symbol("N")
    steady = "That is the steady plate's. The time step adds to the diagonal."
    # Gauss–Seidel's radius is the square of Jacobi's. λ is 0.5 at N = 20, and goes as N².
    sweeps = [-3 / np.log10(mu(0.5 * (count / 20) ** 2, count)) for count in (20, 40, 80)]
    return [
        Expression("mu", mu, ranges={N: [3, 4, 6, 9]}, slips={steady: sp.cos(sp.pi / N)}),
        Numbers(
            "sweeps",
            sweeps,
            slack=1,
            slips={"Those are Jacobi's counts.": 2 * np.array(sweeps)},
        ),
        Numbers("best_omega", solvers.optimal_omega(matrix(8, 80))),
    ]


def smoother() -> list[Kind]:
    omega, phase, phase_y = sp.symbols("omega phase phase_y")
    xi = 1 - omega + omega * (sp.cos(phase) + sp.cos(phase_y)) / 2
    # By symmetry, the rough phase may be the one along x.
    grid = np.meshgrid(np.linspace(np.pi / 2, np.pi, 9), np.linspace(0, np.pi, 9))
    factor, omegas = sp.lambdify((omega, phase, phase_y), xi), np.linspace(0, 1, 601)
    worst = [abs(factor(value, *grid)).max() for value in omegas]
    rod = "That is the best for a rod. A mode may be rough one way and smooth the other."
    return [
        Expression("xi", xi, ranges={phase: (0, 3), phase_y: (0, 3)}),
        Numbers("best_omega", omegas[np.argmin(worst)], slips={rod: 2 / 3}),
        Numbers("smoothing", min(worst)),
    ]


def _smooth(e: Any, r: Any, omega: float = 0.8) -> Any:
    A, inside = _laplacian(len(e) - 1), e[1:-1, 1:-1]
    run = solvers.jacobi(
        A, r[1:-1, 1:-1].ravel(), omega, guess=inside.ravel(), tol=None, max_iterations=1
    )
    return np.pad(run.x.reshape(inside.shape), 1)


def _v_cycle(r: Any, weight: float = 1) -> Any:
    N = len(r) - 1
    if N == 2:
        return np.pad(-r[1:-1, 1:-1] / 4, 1)
    P = np.maximum(0, 1 - abs(np.subtract.outer(np.arange(N + 1) / 2, np.arange(N // 2 + 1))))
    e = _smooth(_smooth(np.zeros(r.shape), r), r)
    rest = r[1:-1, 1:-1] - (_laplacian(N) @ e[1:-1, 1:-1].ravel()).reshape(N - 1, N - 1)
    e += P @ _v_cycle(weight * P.T @ np.pad(rest, 1) @ P, weight) @ P.T
    return _smooth(_smooth(e, r), r)


def multigrid() -> list[Kind]:
    random = np.random.default_rng(11)

    def field(N: int) -> Any:
        return np.pad(random.uniform(-1, 2, (N - 1, N - 1)), 1)

    mean = "The gathering weights add up to 4, and not to 1, because a coarse cell is 4 fine ones."
    return [
        Program(
            "smooth",
            _smooth,
            {
                "a zero right side": (field(4), 0 * field(4)),
                "a full right side": (field(8), field(8)),
            },
            slips={"That is plain Jacobi. Damp it.": partial(_smooth, omega=1)},
        ),
        Program(
            "v_cycle",
            _v_cycle,
            {"a single unknown": (field(2),), "two grids": (field(4),), "five grids": (field(32),)},
            slips={mean: partial(_v_cycle, weight=0.25)},
        ),
    ]


def _draw_grids(ax: Any) -> None:
    cold = {side: Dirichlet(0) for side in PLATE.sides}
    ax = fdm.assemble(PLATE.replace(size=(8, 8), **cold), 8).draw(ax, numbers=False)
    x, y = np.meshgrid(*2 * [[2, 4, 6]])
    ax.scatter(x, y, s=110, color="k", zorder=5)
    ax.set(xlabel="i", ylabel="j")
    reword(ax, "T", "e")


EXERCISES = [
    Exercise(
        "L11-1",
        by_hand,
        figure=lambda ax: fdm.assemble(PLATE, 3).draw(ax),
        hints=[
            "Each unknown has two neighbours on the sides, and two among the unknowns.",
            r"For $\rho$, divide a node's change in sweep 3 by its change in sweep 2, "
            "or use the lesson's formula with $N = 3$.",
            r"After a change $d$, those still to come are $\rho d$, $\rho^2 d$, and so on. "
            "Add them.",
        ],
    ),
    Exercise(
        "L11-2",
        time_step,
        hints=[
            "Solve a node's equation for its own new temperature. The old level is only a right "
            "side, and drops out of the error.",
            "The four neighbours of a mode add up as in the lesson. Only the divisor differs.",
            r"Gauss–Seidel has $\rho = \mu^2$. At a fixed $\Delta t$, $\lambda$ grows as $N^2$.",
        ],
    ),
    Exercise(
        "L11-3",
        smoother,
        hints=[
            r"The new error is $1 - \omega$ times the old, plus $\omega$ times what Jacobi "
            "makes of it.",
            "Among the rough modes, find the largest and the smallest sum of the two cosines.",
            r"One extreme improves as $\omega$ rises, and the other worsens. Make them "
            "equal in size.",
        ],
    ),
    Exercise(
        "L11-4",
        multigrid,
        figure=_draw_grids,
        hints=[
            "Write a helper for the residual $r - Ae$, with zeros on the rim. A sweep subtracts "
            r"$\omega/4$ times it.",
            "Build the lesson's 1D matrix $P$, rim included. On a plate, `P @ coarse @ P.T` "
            "interpolates and `P.T @ fine @ P` gathers.",
            "Gather the residual that is left after smoothing, and not $r$ itself.",
        ],
    ),
]
