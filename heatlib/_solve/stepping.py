"""Time steps of M du/dt = A u + b, by the θ scheme."""

from __future__ import annotations

import importlib.util
from collections.abc import Callable
from functools import lru_cache

import numpy as np
from scipy import sparse

from .._discretise.equations import Equations
from .._discretise.model import Model
from .factor import Solve, algebraic_multigrid, checked, eliminate, is_large
from .nonlinear import Iteration

KERNEL_FROM = 2e8  # unknowns × steps from which loading numba pays for itself


def _factor(matrix: sparse.csr_array, dim: int, direct: bool) -> Solve:
    large = not direct and is_large(matrix, dim, reused=True)
    return algebraic_multigrid(matrix, dim) if large else checked(matrix, eliminate(matrix))


def implicit_matrix(A: sparse.csr_array, inertia: np.ndarray, theta: float) -> sparse.csr_array:
    """M/Δt − θA."""
    return sparse.csr_array(sparse.diags_array(inertia) - theta * A)


def constant_steps(
    model: Model, equations: Equations, mass: np.ndarray, theta: float, steps: int, direct: bool
) -> Callable[[np.ndarray, float, int], np.ndarray]:
    """advance(u, dt, count) for constant M, A and b, with one factorisation for each dt."""
    A, b = equations.A, equations.b

    @lru_cache(maxsize=4)
    def prepare(dt: float) -> Callable[[np.ndarray, int], np.ndarray]:
        if theta == 0:  # u ← (I + Δt M⁻¹A) u + Δt M⁻¹b
            step = sparse.eye_array(len(b)) + sparse.diags_array(dt / mass) @ A
            return _explicit(sparse.csr_array(step), dt * b / mass, steps)
        solve = _factor(implicit_matrix(A, mass / dt, theta), model.grid.dim, direct)

        def advance(u: np.ndarray, count: int) -> np.ndarray:
            for _ in range(count):
                u = u + solve(A @ u + b)
            return u

        return advance

    return lambda u, dt, count: prepare(dt)(u, count)


def _explicit(
    step: sparse.csr_array, load: np.ndarray, steps: int
) -> Callable[[np.ndarray, int], np.ndarray]:
    rows, columns = step.nonzero()
    offsets = np.unique(columns - rows)
    if len(offsets) <= 15:  # a few diagonals: stored as such, they stream through the cache
        if len(load) * steps >= KERNEL_FROM and importlib.util.find_spec("numba"):
            from .kernel import explicit_steps

            return explicit_steps(step, offsets, load)
        step = step.todia()

    def advance(u: np.ndarray, count: int) -> np.ndarray:
        for _ in range(count):
            u = step @ u
            u += load
        return u

    return advance


class Theta:
    """M (uⁿ⁺¹ − uⁿ)/Δt = θ·(A u + b)ⁿ⁺¹ + (1 − θ)·(A u + b)ⁿ, for data that may change.

    It also adds up the joules that each term brings to each point, for the energy balance.
    """

    def __init__(self, iteration: Iteration, theta: float, T: np.ndarray, direct: bool) -> None:
        self.model, self.iteration = iteration.model, iteration
        self.theta, self.direct = theta, direct
        self.unknown, self.gather = self.model.numbering.unknown, self.model.numbering.gather
        self.T, self.equations = T, self.model.equations(0.0, T)
        self.heats = self.equations.heats(T)  # watts, now
        self.brought = np.zeros_like(self.heats)
        self.stored, self.storing = np.zeros(len(T)), np.zeros(len(T))  # joules; watts, now
        self.misjudged = 0.0  # joules by which the steps mistook a capacity that depends on T
        self.histories: list[np.ndarray] = []
        self._solves: dict[tuple[float, int | None], Solve] = {}

    def step(self, t: float, dt: float) -> None:
        """Advance to the time t."""
        before = self.T
        self.brought += (1 - self.theta) * dt * self.heats
        self._advance(t, dt)
        model, when, rise = self.model, t - (1 - self.theta) * dt, self.T - before
        gained = model.mean_capacities(when, before, self.T, 24) * rise
        self.stored, self.storing = self.stored + gained, gained / dt
        if "T" in model.values["capacity"].depends:
            iterated = self.theta > 0 and self.iteration.method != "lagged"
            used = model.mean_capacities(when, before, self.T if iterated else before, 3)
            self.misjudged += abs((gained - used * rise)[self.unknown]).sum()

    def _solver(self, dt: float, build: Callable[[], Solve], axis: int | None = None) -> Solve:
        if not self.model.fixed_matrix or len(self._solves) > 12:
            self._solves.clear()
        if (dt, axis) not in self._solves:
            self._solves[dt, axis] = build()
        return self._solves[dt, axis]

    def _advance(self, t: float, dt: float) -> None:
        model, theta, before = self.model, self.theta, self.T
        old, known = before[self.unknown], (1 - theta) * self.gather(self.heats.sum(0))

        def inertia(T: np.ndarray) -> np.ndarray:
            return self.gather(model.mean_capacities(t - (1 - theta) * dt, before, T, 3)) / dt

        def imbalance(equations: Equations, T: np.ndarray) -> np.ndarray:
            return known + theta * equations.heating(T) - inertia(T) * (T[self.unknown] - old)

        def solve(equations: Equations, T: np.ndarray) -> np.ndarray:
            def build() -> Solve:
                matrix = implicit_matrix(equations.A, inertia(T), theta)
                return _factor(matrix, model.grid.dim, self.direct)

            heating = equations.heating(equations.extend(old))
            return old + self._solver(dt, build)(known + theta * heating)

        lagged = model.nonlinear and self.iteration.method == "lagged"
        if theta == 0:
            T = before.copy()
            T[self.unknown] += known / inertia(before)
            equations, T = settle(self.iteration, t, T)
        elif lagged or not model.nonlinear:
            equations = model.equations(t, before)
            T = equations.extend(solve(equations, before))
        else:
            T, history = self.iteration.solve(t, before, imbalance, solve)
            self.histories.append(np.array(history))
            equations = model.equations(t, T)
        self.T, self.equations, self.heats = T, equations, equations.heats(T)
        self.brought += theta * dt * self.heats
        if lagged and theta:
            self.equations = model.equations(t, T)
            self.heats = self.equations.heats(T)


def settle(iteration: Iteration, t: float, T: np.ndarray) -> tuple[Equations, np.ndarray]:
    """Keep the unknowns of T, and bring the tied points into line with the boundary conditions."""
    model = iteration.model
    unknown, u = model.numbering.unknown, T[model.numbering.unknown]
    start, change = T, np.inf
    while True:  # substitution is far cheaper than Newton's method, for as long as it does well
        equations = model.equations(t, T)
        guess, T = T, equations.extend(u)
        previous, change = change, abs(T - guess).max()
        if not model.nonlinear or not change > iteration.tol * abs(T).max():
            return equations, T
        if change > previous / 4:
            T, _ = iteration.newton(t, start, lambda _, T: T[unknown] - u)
            return model.equations(t, T), T
