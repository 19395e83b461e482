"""Time steps of M du/dt = A u + b, by the θ scheme."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from .._discretise.equations import Equations
from .._discretise.model import Model
from .clock import Clock
from .factor import Solve, algebraic_multigrid, checked, eliminate, is_large
from .nonlinear import Iteration
from .result import Flows, Result


def factor(matrix: sparse.csr_array, dim: int, direct: bool) -> Solve:
    large = not direct and is_large(matrix, dim, reused=True)
    return algebraic_multigrid(matrix, dim) if large else checked(matrix, eliminate(matrix))


def implicit_matrix(A: sparse.csr_array, inertia: np.ndarray, theta: float) -> sparse.csr_array:
    """M/Δt − θA."""
    return sparse.csr_array(sparse.diags_array(inertia) - theta * A)


@dataclass
class Run:
    """What was asked for."""

    iteration: Iteration
    clock: Clock
    theta: float
    direct: bool

    @property
    def model(self) -> Model:
        return self.iteration.model

    @cached_property
    def initial(self) -> np.ndarray:
        """The temperatures given for the start, before the boundary conditions act."""
        return self.model.initial()

    @cached_property
    def start(self) -> tuple[Equations, np.ndarray]:
        """The equations and the temperatures of the first level."""
        return settle(self.iteration, 0.0, self.initial)


class Stepper:
    """Takes the steps of a run a block at a time, and keeps the levels asked for."""

    most = 1  # steps in a block

    def __init__(self, run: Run) -> None:
        self.run, self.model, self.clock, self.theta = run, run.model, run.clock, run.theta
        self.unknown = self.model.numbering.unknown
        self.states = np.empty((len(self.clock.times), self.model.points))
        self.histories: list[np.ndarray] = []

    def advance(self, first: int, last: int) -> None:
        """Go on from `first` steps done to `last`."""
        raise NotImplementedError

    def flows(self, level: int) -> Flows:
        """The watts through each wall at a saved level."""
        raise NotImplementedError

    def totals(self) -> tuple[Flows, float]:
        """The joules that each wall and the source brought over the run, and those stored."""
        raise NotImplementedError

    def result(self) -> Result:
        clock, found = self.clock, (self.states, self.flows, self.totals, self.histories)
        return Result(self.model, clock.times, *found, clock.dt, clock.steps)


def wall_flows(
    model: Model, equations: Equations, t: float, T: np.ndarray, storing: Any = 0.0
) -> Flows:
    """The watts through each wall. `storing` is what the boxes of the held nodes take up."""
    heats, row = equations.heats(T), model.numbering.row
    warming = model.numbering.gather(heats.sum(0)) / model.mass(t, T)
    storing = np.where(row >= 0, model.capacities(t, T) * warming[row], storing)
    return model.flows(equations.terms, heats, storing)


class Theta(Stepper):
    """M (uⁿ⁺¹ − uⁿ)/Δt = θ·(A u + b)ⁿ⁺¹ + (1 − θ)·(A u + b)ⁿ, for data that may change.

    It also adds up the joules that each term brings to each point, for the energy balance.
    """

    def __init__(self, run: Run) -> None:
        super().__init__(run)
        self.iteration, self.direct = run.iteration, run.direct
        self.gather = self.model.numbering.gather
        T = self.T = self.states[0] = run.start[1]
        self.t, self.equations = 0.0, self.model.equations(0.0, T)
        self._flows: dict[int, Flows] = {}
        self.heats = self.equations.heats(T)  # watts, now
        self.brought = np.zeros_like(self.heats)
        self.stored, self.storing = np.zeros(len(T)), np.zeros(len(T))  # joules; watts, now
        self.misjudged = 0.0  # joules by which the steps mistook a capacity that depends on T
        self._solves: dict[tuple[float, int | None], Solve] = {}

    def advance(self, first: int, last: int) -> None:
        for t, dt, _, level in self.clock.stretches(first, last):
            self.t = t
            self.step(self.t, dt)
            if not first:  # how fast a held wall warms at the start is known only now
                equations, T = self.run.start
                self._flows[0] = wall_flows(self.model, equations, 0.0, T, self.storing)
            if level is not None:
                self.states[level] = self.T
                self._flows[level] = wall_flows(
                    self.model, self.equations, self.t, self.T, self.storing
                )

    def flows(self, level: int) -> Flows:
        return self._flows[level]

    def totals(self) -> tuple[Flows, float]:
        flows = self.model.flows(self.equations.terms, self.brought, self.stored)
        return flows, float(self.stored.sum())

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
                return factor(matrix, model.grid.dim, self.direct)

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
