"""What the ways of stepping M du/dt = A u + b have in common."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from .._discretise.equations import Equations
from .._discretise.model import Model
from .acceptance import Solve, Trial, rows_of
from .clock import Clock
from .factor import Solver
from .nonlinear import Iteration, Task
from .result import Flows, Result


@dataclass
class Run:
    """What was asked for.

    If the data jump on a step, `hair` is not zero: each step then reads them that far inside its
    own two ends.
    """

    iteration: Iteration
    clock: Clock
    theta: float
    direct: bool
    hair: float = 0.0
    trials: list[Trial] = field(default_factory=list)  # of the matrices not yet seen by the watch

    @property
    def model(self) -> Model:
        return self.iteration.model

    @property
    def t_first(self) -> float:
        """The time at which the first level reads the data."""
        return self.clock.start + self.hair

    @cached_property
    def initial(self) -> np.ndarray:
        """The temperatures given for the start, before the boundary conditions act."""
        return self.model.initial(self.clock.start)

    @cached_property
    def start(self) -> tuple[Equations, np.ndarray]:
        """The equations and the temperatures of the first level."""
        return settle(self.iteration, self.t_first, self.initial)

    @property
    def counted_from(self) -> np.ndarray:
        """Where the energy balance starts: at the first level, or at the last of an earlier run."""
        goes_on = self.clock.start != 0 and self.model.values["initial"].is_field
        return self.initial if goes_on else self.start[1]

    def solver(self, matrix: sparse.csr_array, *, lines: bool = False) -> Solve:
        """Solves with one step's matrix. `lines` tells that it couples along one axis only."""
        solver = Solver(
            matrix,
            1 if self.direct or lines else self.model.grid.dim,
            reused=True,
            **self.iteration.linear_limits,
        )
        self.trials[:] = [*self.trials[-20:], solver.trial]
        return solver


class Stepper:
    """Takes the steps of a run a block at a time, and keeps the levels asked for."""

    most = 1  # steps in a block
    sizes: np.ndarray  # of the latest block's steps

    def __init__(self, run: Run) -> None:
        self.run, self.model, self.clock, self.theta = run, run.model, run.clock, run.theta
        self.unknown = self.model.numbering.unknown
        self.states = np.empty((len(self.clock.times), self.model.points))
        self.histories: list[np.ndarray] = []
        self.steps = self.clock.steps

    def advance(self, first: int, last: int) -> None:
        """Go on from `first` steps done to `last`."""
        raise NotImplementedError

    def levels(self, which: Any = slice(None)) -> np.ndarray:
        """The unknowns before the latest block and after each of its steps, or some of these."""
        raise NotImplementedError

    def after(self, step: int) -> tuple[sparse.csr_array, np.ndarray, np.ndarray]:
        """A, A·u + b and M at the end of one of the latest block's steps."""
        raise NotImplementedError

    def flows(self, level: int) -> Flows:
        """The watts through each wall at a saved level."""
        raise NotImplementedError

    def totals(self) -> tuple[Flows, float]:
        """The joules that each wall and the source brought over the run, and those stored."""
        raise NotImplementedError

    def result(self) -> Result:
        clock, found = self.clock, (self.states, self.flows, self.totals, self.histories)
        return Result(self.model, clock.times, *found, clock.dt, self.steps, clock.duration)


def implicit_matrix(A: sparse.csr_array, inertia: np.ndarray, theta: float) -> sparse.csr_array:
    """M/Δt − θA."""
    diagonal = np.flatnonzero(A.indices == rows_of(A))
    if len(diagonal) < len(inertia):
        return sparse.csr_array(sparse.diags_array(inertia) - theta * A)
    entries = -theta * A.data  # the same, without scipy's cost of adding two patterns
    entries[diagonal] += inertia
    return sparse.csr_array((entries, A.indices, A.indptr), A.shape)


def wall_flows(
    model: Model, equations: Equations, t: float, T: np.ndarray, storing: Any = 0.0
) -> Flows:
    """The watts through each wall. `storing` is what the boxes of the held nodes take up."""
    heats, row = equations.heats(T), model.numbering.row
    warming = model.numbering.gather(heats.sum(0)) / model.mass(t, T)
    storing = np.where(row >= 0, model.capacities(t, T) * warming[row], storing)
    return model.flows(equations.terms, heats, storing)


def settle(iteration: Iteration, t: float, T: np.ndarray) -> tuple[Equations, np.ndarray]:
    """Keep the unknowns of T, and bring the tied points into line with the boundary conditions."""
    model = iteration.model
    unknown, u = model.numbering.unknown, T[model.numbering.unknown]
    start, change = T, np.inf
    while True:  # substitution is far cheaper than Newton's method, for as long as it does well
        equations = model.equations(t, T)
        guess, T = T, equations.extend(u)
        previous, change = change, abs(T - guess).max()
        if not model.nonlinear or not change > iteration.tol * model.scale(T):
            return equations, T
        if change > previous / 4:
            break
    inverse = iteration.inverse  # these are other equations than those of a step
    T, _ = iteration.solve_walls(Task(t, lambda _, T: u - T[unknown], lambda *_: u), start)
    iteration.inverse = inverse
    return model.equations(t, T), T
