"""Lesson 11: solving the linear system."""

from __future__ import annotations

from functools import cache, partial
from typing import Any

import numpy as np
import sympy as sp
from scipy import sparse

from .. import Dirichlet, Problem, fdm, solvers
from ..exercises import Exercise, Expression, Kind, Numbers, Program
from ..symbolic import dt, dx
from .drawings import reword

PLATE = Problem(
    (0.3, 0.3), left=Dirichlet(80), right=Dirichlet(40), bottom=Dirichlet(0), top=Dirichlet(120)
)
NODES = [f"node {node}" for node in range(1, 5)]


def by_hand() -> list[Kind]:
    system = fdm.assemble(PLATE, 3)

    def after(sweeps: int, method: Any) -> Any:
        return method(system.A, system.b, tol=None, max_iterations=sweeps).x

    jacobi, seidel = solvers.jacobi, solvers.gauss_seidel
    fresh = "That is Gauss–Seidel. Jacobi reads only the previous sweep."
    stale = "That is Jacobi. Use each new value as soon as you have it."
    too_few = "That is one sweep too few. The zeros that you start from are not a sweep."
    too_many = "That is one sweep too many."
    second, third = after(2, seidel), after(3, seidel)
    change = third - second
    xi_max = solvers.spectral_radius(system.A, "gauss-seidel")
    early = "That is node 1's third change over its second, and node 1 has not settled yet."

    def leap(seidel: Any, radius: Any) -> Any:
        return seidel + radius / (1 - radius) * (seidel - second)

    return [
        Numbers(
            "jacobi",
            after(2, jacobi),
            labels=NODES,
            slips={fresh: second, too_few: after(1, jacobi), too_many: after(3, jacobi)},
        ),
        Numbers(
            "seidel",
            third,
            labels=NODES,
            slips={stale: after(3, jacobi), too_few: second, too_many: after(4, seidel)},
        ),
        # Changes taken from sweeps of three figures have only two.
        Numbers(
            "radius",
            xi_max,
            tolerance=0,
            slack=0.01,
            slips={
                "That is Jacobi's.": solvers.spectral_radius(system.A, "jacobi"),
                early: change[0] / (second - after(1, seidel))[0],
                "It is upside down: divide a change by the one before it.": 1 / xi_max,
            },
        ),
        Numbers(
            "T",
            system.solve(),
            labels=NODES,
            follows=[leap, lambda seidel: leap(seidel, xi_max)],
            slips={
                "That adds only the next change. Add all that follow it.": third + xi_max * change,
                "The third change is counted twice.": third + change / (1 - xi_max),
                "Those are the changes still to come. Add them to the third sweep.": (
                    xi_max / (1 - xi_max) * change
                ),
            },
        ),
    ]


@cache
def _laplacian(N: int) -> Any:
    return fdm.assemble(PLATE, N).A


def _best_omega(mu: float) -> float:
    return float(2 / (1 + np.sqrt(1 - mu**2)))


def time_step() -> list[Kind]:
    def matrix(lam: float, N: float) -> Any:
        A = _laplacian(round(N))
        return sparse.eye_array(A.shape[0]) - lam * A

    @cache
    def mu(lam: float, N: float) -> float:
        return solvers.spectral_radius(matrix(lam, N), "jacobi")

    def estimate(lam: float, N: int) -> float:
        """Gauss–Seidel's radius is the square of Jacobi's."""
        return float(np.log(1e6) / -np.log(mu(lam, N) ** 2))

    lam, N, alpha = sp.symbols("lambda N alpha")
    steady = "That is the steady plate's. The time step adds to the diagonal."
    fixed = "At a fixed Δt, λ changes with the grid."
    in_front = 4 * lam / (1 + 4 * lam)
    wrong_radii = {
        steady: sp.cos(sp.pi / N),
        "That is a uniform error's factor. The modes must vanish on the rim.": in_front,
        "That is Gauss–Seidel's radius.": (in_front * sp.cos(sp.pi / N)) ** 2,
        "That holds only on a fine grid. Keep the cosine.": in_front * (1 - sp.pi**2 / (2 * N**2)),
    }
    grids = {20: 0.5, 40: 2, 80: 8}  # N: λ
    sweeps = np.array([estimate(value, count) for count, value in grids.items()])
    return [
        Expression(
            "mu",
            mu,
            ranges={N: [3, 4, 6, 9]},
            where={dt: lam * dx**2 / alpha},
            slips=wrong_radii,
        ),
        Numbers(
            "sweeps",
            sweeps,
            tolerance=0.05,
            slack=1,
            labels=[f"N = {count}" for count in grids],
            slips={
                "Those are Jacobi's counts.": 2 * sweeps,
                "Those gain one digit, and we want six.": sweeps / 6,
                "Take the same kind of logarithm above and below.": sweeps / np.log(10),
                steady: np.log(1e6) / -np.log(np.cos(np.pi / np.array(list(grids))) ** 2),
                fixed: [estimate(0.5, count) for count in grids],
                "λ grows as N², and not as N.": [estimate(count / 40, count) for count in grids],
            },
        ),
        Numbers(
            "best_omega",
            _best_omega(mu(8, 80)),
            slips={
                steady: _best_omega(np.cos(np.pi / 80)),
                fixed: _best_omega(mu(0.5, 80)),
                "The formula takes Jacobi's radius, and not Gauss–Seidel's.": _best_omega(
                    mu(8, 80) ** 2
                ),
                "Under the root, μ is squared.": _best_omega(np.sqrt(mu(8, 80))),
            },
        ),
    ]


def smoother() -> list[Kind]:
    omega, phase, phase_y = sp.symbols("omega phase phase_y")
    xi = 1 - omega + omega * (sp.cos(phase) + sp.cos(phase_y)) / 2
    # By symmetry, the rough phase may be the one along x.
    grid = np.meshgrid(np.linspace(np.pi / 2, np.pi, 9), np.linspace(0, np.pi, 9))
    factor, omegas = sp.lambdify((omega, phase, phase_y), xi), np.linspace(0, 1, 601)

    def largest(best_omega: float) -> float:
        return float(abs(factor(best_omega, *grid)).max())

    best = min(omegas, key=largest)
    rod = "That is the best for a rod. A mode may be rough one way and smooth the other."
    rod_omega = "That is what ω = 2/3 gives, and another ω does better."
    dropped = "The node also keeps the fraction 1 − ω of its old error."
    return [
        Expression(
            "xi", xi, ranges={phase: (0, 3), phase_y: (0, 3)}, slips={dropped: xi - (1 - omega)}
        ),
        Numbers("best_omega", best, slips={rod: 2 / 3}),
        Numbers(
            "smoothing",
            largest(best),
            follows=largest,
            slips={rod: 1 / 3, rod_omega: largest(2 / 3)},
        ),
    ]


def _smooth(e: Any, r: Any, omega: float = 0.8, method: Any = solvers.jacobi) -> Any:
    A, inside = _laplacian(len(e) - 1), e[1:-1, 1:-1]
    run = method(A, r[1:-1, 1:-1].ravel(), omega, guess=inside.ravel(), tol=None, max_iterations=1)
    return np.pad(run.x.reshape(inside.shape), 1)


def _v_cycle(
    r: Any, weight: float = 1, gather_r: bool = False, sweeps: tuple[int, int] = (2, 2)
) -> Any:
    """One cycle, with so many `sweeps` before and after the correction.

    `weight` scales the gathering, and `gather_r` puts r in place of the residual.
    """
    N = len(r) - 1
    if N == 2:
        return np.pad(-r[1:-1, 1:-1] / 4, 1)
    P = np.maximum(0, 1 - abs(np.subtract.outer(np.arange(N + 1) / 2, np.arange(N // 2 + 1))))
    e = np.zeros(r.shape)
    for _ in range(sweeps[0]):
        e = _smooth(e, r)
    A_e = (_laplacian(N) @ e[1:-1, 1:-1].ravel()).reshape(N - 1, N - 1)
    rest = r if gather_r else np.pad(r[1:-1, 1:-1] - A_e, 1)
    e += P @ _v_cycle(weight * P.T @ rest @ P, weight, gather_r, sweeps) @ P.T
    for _ in range(sweeps[1]):
        e = _smooth(e, r)
    return e


def multigrid() -> list[Kind]:
    random = np.random.default_rng(11)

    def field(N: int) -> Any:
        return np.pad(random.uniform(-1, 2, (N - 1, N - 1)), 1)

    def with_rim(inside: list[list[int]]) -> Any:
        return np.pad(np.array(inside, float), 1)

    e = with_rim([[10, 0, 0], [0, 20, 5], [0, 0, 0]])
    r = with_rim([[5, 10, -5], [20, 40, 10], [15, -10, 5]])
    mean = "The gathering weights add up to 4, and not to 1, because a coarse cell is 4 fine ones."
    in_place = "It reads values that it has just changed. Jacobi reads only the previous sweep."
    away = "The correction goes the wrong way: the diagonal of A is −4."
    lost = "The first two sweeps are missing. Keep what `smooth` returns."
    unsmoothed = "Gather the residual that is left after smoothing, and not r itself."
    return [
        Program(
            "smooth",
            _smooth,
            {
                "a zero right side": (e, np.zeros((5, 5))),
                "a full right side": (e, r),
                "a larger plate": (field(8), field(8)),
            },
            slips={
                "That is plain Jacobi. Damp it.": partial(_smooth, omega=1),
                in_place: partial(_smooth, method=solvers.sor),
                "Look at the sign of r: the diagonal of A is −4.": lambda e, r: _smooth(e, -r),
                away: lambda e, r: 2 * e - _smooth(e, r),
            },
        ),
        Program(
            "v_cycle",
            _v_cycle,
            {"a single unknown": (with_rim([[8]]),), "two grids": (r,), "five grids": (field(32),)},
            slips={
                mean: partial(_v_cycle, weight=0.25),
                unsmoothed: partial(_v_cycle, gather_r=True),
                "Look at the sign: the diagonal of A is −4.": lambda r: -_v_cycle(r),
                "Smooth twice each time, and not once.": partial(_v_cycle, sweeps=(1, 1)),
                lost: partial(_v_cycle, sweeps=(0, 2)),
                "Smooth twice more after the correction.": partial(_v_cycle, sweeps=(2, 0)),
            },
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
        aliases={"rho": "radius"},
        hints={
            "jacobi seidel": [
                "Each unknown becomes the mean of its four neighbours: two on the sides, and two "
                "among the unknowns."
            ],
            "jacobi": ["Work out all four new values from the previous sweep alone."],
            "seidel": ["Use each value as soon as you have it: node 2 reads the new node 1."],
            "radius": [
                "Divide node 4's change in sweep 3 by its change in sweep 2. Node 1 will not do, "
                "for it settles a sweep later.",
                "Or take Gauss–Seidel's spectral radius from the lesson's table, with $N = 3$.",
            ],
            "T": [
                r"After a change $d$, those still to come are $\xi_{\max}\,d$, "
                r"$\xi_{\max}^2\,d$, and so on.",
                "Sum that geometric series for each node, with its change in sweep 3, and add the "
                "sum to its value after that sweep.",
            ],
        },
    ),
    Exercise(
        "L11-2",
        time_step,
        hints={
            "mu": [
                "Solve a node's equation for its own new temperature. The old level is only a "
                "right side, and drops out of the error.",
                "The four neighbours of a mode add up as in the lesson. Only the factor in front "
                "differs. Which mode is the slowest?",
            ],
            "sweeps best_omega": [r"At a fixed $\Delta t$, $\lambda$ grows as $N^2$."],
            "sweeps": [
                r"Gauss–Seidel has $\xi_{\max} = \mu^2$. Solve $\xi_{\max}^{\,n} = 10^{-6}$ for "
                r"$n$, with four figures in $\mu$."
            ],
            "best_omega": [
                r"The lesson's boxed formula for $\omega_\text{opt}$ needs only Jacobi's $\mu$ on "
                "that grid."
            ],
        },
    ),
    Exercise(
        "L11-3",
        smoother,
        hints={
            "xi": [
                r"The new error is $1 - \omega$ times the old, plus $\omega$ times what Jacobi "
                "makes of it."
            ],
            "best_omega": [
                "Among the rough modes, find the largest and the smallest sum of the two cosines. "
                "Only one of the phases need be rough.",
                r"One extreme of $\xi$ improves as $\omega$ rises, and the other worsens. Make "
                "them equal in size.",
            ],
            "smoothing": [r"Put your $\omega$ into either extreme of $\xi$, and take its size."],
        },
    ),
    Exercise(
        "L11-4",
        multigrid,
        figure=_draw_grids,
        hints={
            "smooth": [
                "Write a helper for the residual $r - Ae$, with zeros on the rim. You will need "
                "it again.",
                r"Find the whole residual before you change $e$. A sweep subtracts $\omega/4$ "
                "times it.",
            ],
            "v_cycle": [
                "Follow the four stages of the lesson's `v_cycle`. Write one helper to gather and "
                "one to interpolate.",
                "The coarse node $(i, j)$ is the fine node $(2i, 2j)$. Loop over the inner coarse "
                "nodes, and leave the rim at zero.",
                "Gather the residual that is left after smoothing, and not $r$ itself.",
                "To interpolate, let each coarse node add its value to the nine fine nodes that it "
                "gathered from, with the same weights.",
            ],
        },
    ),
]
