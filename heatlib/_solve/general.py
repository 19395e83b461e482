"""Time steps for any data, with the equations built again at each."""

from __future__ import annotations

from collections import deque
from typing import Any

import numpy as np
from scipy import sparse

from .._discretise.enthalpy import Enthalpy
from .._discretise.equations import Equations
from ..errors import ConvergenceError
from .acceptance import Singular
from .limits import reaction
from .nonlinear import Found, Task
from .result import Flows
from .stepping import Run, Stepper, implicit_matrix, settle, wall_flows

MOST_HALVINGS = 8  # of a step whose iteration fails
STIFF = 1e7  # Δt·a_P/M from which a step is so like a steady state that it is tested like one


class GeneralSteps(Stepper):
    """M (uⁿ⁺¹ − uⁿ)/Δt = θ·(A u + b)ⁿ⁺¹ + (1 − θ)·(A u + b)ⁿ, where M and A change.

    It also adds up the joules that each term brings to each point, for the energy balance.
    """

    def __init__(self, run: Run) -> None:
        super().__init__(run)
        model, self.iteration = self.model, run.iteration
        self.gather, self.enthalpy = model.numbering.gather, Enthalpy(model)
        self.lagged = model.nonlinear and self.iteration.method == "lagged"
        self.iterated = model.nonlinear and self.theta > 0 and not self.lagged
        self.t, self.T = run.t_first, run.start[1]
        self.states[0], self.equations = self.T, model.equations(self.t, self.T)
        self.heats = self.equations.heats(self.T)  # watts, now
        self.brought = np.zeros_like(self.heats)
        self.stored = np.zeros(model.points)
        self.stored += self.enthalpy.mean(self.t, run.counted_from, self.T) * (
            self.T - run.counted_from
        )
        self.misjudged = 0.0  # joules by which the steps mistook a capacity that depends on T
        self.leapt = False  # whether a step has gone far beyond where its start was heading
        self._flows: dict[int, Flows] = {}
        self._past: deque[np.ndarray] = deque(maxlen=4)  # the latest levels, one step apart
        self._dt, self._foreseen = 0.0, False
        self._rate = 0.0
        if self.iterated:
            self._rate = (abs(self.equations.A.diagonal()) / model.mass(self.t, self.T)).max()

    def advance(self, first: int, last: int) -> None:
        for t, dt, _, level in self.clock.stretches(first, last):
            self.before = self.T
            self._step_or_halve(t, dt, MOST_HALVINGS)
            self.sizes = np.array([dt])
            if not first:  # how fast a held wall warms at the start is known only now
                equations, T = self.run.start
                self._flows[0] = wall_flows(
                    self.model, equations, self.run.t_first, T, self._storing()
                )
            if level is not None:
                self.states[level] = self.T
                now = self.equations, self.t, self.T, self._storing()
                self._flows[level] = wall_flows(self.model, *now)

    def _storing(self) -> np.ndarray:
        """The watts that each volume took up in the latest step, after any jump as it began."""
        t, dt, before = self._latest
        if self.run.hair:
            before = settle(self.iteration, t - dt + self.run.hair, before)[1]
        return self.enthalpy.mean(self._when(self.t, dt), before, self.T) * (self.T - before) / dt

    def levels(self, which: Any = slice(None)) -> np.ndarray:
        return np.array([self.before[self.unknown], self.T[self.unknown]])[which]

    def after(self, step: int) -> tuple[sparse.csr_array, np.ndarray, np.ndarray]:
        return self.equations.A, self.gather(self.heats.sum(0)), self.model.mass(self.t, self.T)

    def flows(self, level: int) -> Flows:
        return self._flows[level]

    def totals(self) -> tuple[Flows, float]:
        flows = self.model.flows(self.equations.terms, self.brought, self.stored)
        return flows, float(self.stored.sum())

    def _step_or_halve(self, t: float, dt: float, halvings: int) -> None:
        try:
            self._step(t, dt)
        except (ConvergenceError, Singular):
            chosen = self.iteration.method or self.iteration.max_iterations
            if chosen or not (self.iterated and halvings):
                raise
        else:
            return
        self.steps += 1
        self._step_or_halve(t - dt / 2, dt / 2, halvings - 1)
        self._step_or_halve(t, dt / 2, halvings - 1)

    def _step(self, t: float, dt: float) -> None:
        """Advance to the time t, and keep the books."""
        before, heats, hair = self.T, self.heats, self.run.hair
        if hair and self.theta < 1:  # the data may have jumped since the last step ended
            equations, T = settle(self.iteration, t - dt + hair, before)
            heats = equations.heats(T)
        self._advance(t - hair, dt, heats)
        self.t = t - hair
        if self.theta < 1:
            self.brought += (1 - self.theta) * dt * heats
        when, rise = self._when(self.t, dt), self.T - before
        # Knots are found at a few places and times. A finer rule shows whether others were missed.
        scanned = self.model.values["capacity"].depends <= {"T"}
        gained = self.enthalpy.mean(when, before, self.T, 3 if scanned else 24) * rise
        self.stored += gained
        self._latest = t, dt, before
        if self.enthalpy.varies and not (scanned and self.iterated):
            used = self.enthalpy.mean(when, before, self.T if self.iterated else before)
            self.misjudged += abs((gained - used * rise)[self.unknown]).sum()

    def _when(self, t: float, dt: float) -> float:
        """The time at which a step that ends at t takes its capacity."""
        return t - (1 - self.theta) * (dt - 2 * self.run.hair)

    def _advance(self, t: float, dt: float, heats: np.ndarray) -> None:
        """Find the new level, given the `heats` of the old."""
        model, theta, before = self.model, self.theta, self.T
        old, when = before[self.unknown], self._when(t, dt)
        known = (1 - theta) * self.gather(heats.sum(0)) if theta < 1 else 0.0

        def inertia(T: np.ndarray) -> np.ndarray:
            if not self.enthalpy.varies:
                return model.mass(when) / dt
            return self.gather(self.enthalpy.mean(when, before, T)) / dt

        def imbalance(equations: Equations, T: np.ndarray) -> np.ndarray:
            return known + theta * equations.heating(T) - inertia(T) * (T[self.unknown] - old)

        def frozen(equations: Equations, T: np.ndarray) -> np.ndarray:
            solve = self.run.solver(implicit_matrix(equations.A, inertia(T), theta))
            return old + solve(known + theta * equations.heating(equations.extend(old)))

        def matrix(equations: Equations, T: np.ndarray) -> sparse.csr_array:
            loss = reaction(model, equations, t, T).clip(min=0) if model.reacts else 0
            return implicit_matrix(equations.A, inertia(T) + theta * loss, theta)

        if theta == 0:
            T = before.copy()
            T[self.unknown] += known / inertia(before)
            equations, T = settle(self.iteration, t, T)
        elif self.iterated:
            task = Task(t, imbalance, frozen, self.enthalpy.stop, tested=dt * self._rate > STIFF)
            equations, T = self._iterate(task, dt)
            if model.reacts and not self._foreseen:
                # Conduction and losses only ever hold T back from where the old heating sends it.
                start = model.equations(t, before)
                push = abs(imbalance(start, start.extend(old)) / inertia(T)).max()
                self.leapt |= abs(T[self.unknown] - old).max() > 10 * push + 1e-6 * model.scale(T)
            if task.tested:
                T = self.iteration.accept(task, T, matrix)
                equations = model.equations(t, T)
        else:
            equations = model.equations(t, before)
            T = equations.extend(frozen(equations, before))
        self.T, self.equations, self.heats = T, equations, equations.heats(T)
        self.brought += theta * dt * self.heats
        if self.lagged and theta:
            self.equations = model.equations(t, T)
            self.heats = self.equations.heats(T)

    def _iterate(self, task: Task, dt: float) -> tuple[Equations, np.ndarray]:
        """Solve one step: quickly, from the trend of the levels, if that has been a good guide."""
        iteration, before = self.iteration, self.T
        if dt != self._dt:
            self._dt, self._foreseen = dt, False
            self._past.clear()
        self._past.append(before)
        guess = _trend(self._past)
        found: Found | None = None
        if self._foreseen and iteration.method is None:
            found = iteration.from_close_by(task, guess)
        if found:
            equations = iteration.equations  # frozen less than tol away
        else:
            found = iteration.solve(task, before)
            equations = self.model.equations(task.t, found.T)
        move = max(abs(found.T - before).max(), iteration.tol * self.model.scale(before))
        self._foreseen = abs(found.T - guess).max() <= 0.3 * move
        self.histories.append(np.array(found.history))
        return equations, found.T


def _trend(levels: deque[np.ndarray]) -> np.ndarray:
    """The next level, if the polynomial through up to four goes on."""
    weights = {1: [1], 2: [-1, 2], 3: [1, -3, 3], 4: [-1, 4, -6, 4]}[len(levels)]
    return np.dot(weights, levels)
