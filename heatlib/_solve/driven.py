"""Time steps with a fixed matrix, factored once, and walls or a source that change with time."""

from __future__ import annotations

from functools import lru_cache
from typing import Any

import numpy as np
from scipy import sparse

from .._discretise.drive import Drive
from .acceptance import Solve
from .factor import by_diagonals
from .modes import Modes
from .result import Flows
from .stepping import Run, Stepper, implicit_matrix, wall_flows

BLOCK = 2**18  # temperatures in a block: enough to spread its cost, and few enough to cache


class DrivenSteps(Stepper):
    """(M/Δt − θA)(uⁿ⁺¹ − uⁿ) = A uⁿ + θ·bⁿ⁺¹ + (1 − θ)·bⁿ.

    Heat flows are linear in u and in the loads. So the energy balance needs only their integrals
    over time, and the flows at a saved level can wait until they are asked for.
    """

    new: np.ndarray

    def __init__(self, run: Run) -> None:
        super().__init__(run)
        model, (equations, T) = self.model, run.start
        self.drive = Drive(model, equations, run.t_first)
        self.A, self.b, self.mass = equations.A, self.drive.unloaded.b, model.mass()
        self.product = by_diagonals(self.A)
        self.from_loads = self.drive.heating()
        self.most = int(np.clip(BLOCK // max(model.points, self.drive.size), 1, 2048))
        self.most = min(self.most, max(32, self.clock.steps // 50))  # so that a progress bar moves
        self.states[0] = T
        self.rows = T[None, self.unknown]  # the latest block: before it, and after each step
        self.integral, self.load_integral = np.zeros(len(self.b)), np.zeros(self.drive.size)
        self.saved_loads = np.empty((len(self.states), self.drive.size))
        self.storing = np.empty((len(self.states), len(model.numbering.tied)))
        self.solver = lru_cache(maxsize=12)(self._solver)

    def _solver(self, dt: float) -> Solve:
        if self.theta == 0:
            rise = dt / self.mass
            return lambda heat: rise * heat
        return self.run.solver(implicit_matrix(self.A, self.mass / dt, self.theta))

    def advance(self, first: int, last: int) -> None:
        self.times, self.sizes = self.clock.between(first, last)
        self.old, self.new = self._loads(self.times, first)
        latest, self.rows = self.rows[-1], np.empty((len(self.times), len(self.b)))
        self.rows[0] = latest
        loads = self.new if self.theta == 1 else self.theta * self.new + (1 - self.theta) * self.old
        self._march(loads)
        self.load_integral += self.sizes @ loads
        self._save(first, last)

    def _loads(self, times: np.ndarray, first: int) -> tuple[np.ndarray, np.ndarray]:
        """The loads at the start and at the end of each step."""
        hair = self.run.hair
        if hair and self.theta < 1:
            return self.drive.loads(times[:-1] + hair), self.drive.loads(times[1:] - hair)
        start = self.new[-1:] if first else self.drive.loads(times[:1] + hair)
        loads = np.concatenate([start, self.drive.loads(times[1:] - hair)])
        return loads[:-1], loads[1:]

    def _march(self, loads: np.ndarray) -> None:
        """Fill in the block's `rows`, given the mean loads of each step."""
        A, rows, b = self.product, self.rows, self._b(loads)
        u = rows[0]
        for step, dt in enumerate(self.sizes.tolist()):
            u = rows[step + 1] = u + self.solver(dt)(A @ u + b[step])
        self._integrate()

    def _b(self, loads: np.ndarray) -> np.ndarray:
        """b for each row of loads."""
        if len(loads) < 100:  # they are long, and would be slow to transpose
            return np.array([self.from_loads @ row + self.b for row in loads])
        return np.ascontiguousarray((self.from_loads @ loads.T).T) + self.b

    def _integrate(self) -> None:
        weights = np.append(0, self.theta * self.sizes) + np.append(
            (1 - self.theta) * self.sizes, 0
        )
        self.integral += weights @ self.rows

    def _unknowns(self, rows: np.ndarray) -> np.ndarray:
        """The temperatures that some rows stand for."""
        return rows

    def levels(self, which: Any = slice(None)) -> np.ndarray:
        return self._unknowns(self.rows[which])

    def _save(self, first: int, last: int) -> None:
        levels, steps = self.clock.saved_between(first, last)
        if not first:
            self.saved_loads[0] = self.old[0]
            self.storing[0] = self._ends(np.array([0]))[1][0]
        if len(steps):
            self.states[levels], self.storing[levels] = self._ends(steps)
            self.saved_loads[levels] = self.new[steps]

    def _ends(self, steps: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """T after some steps of the block, and the watts that the held boxes took up in them."""
        old, hair = self.old[steps], self.run.hair
        if hair and self.theta == 1:  # a jump as the step began is no part of the flow at its end
            old = self.drive.loads(self.times[steps] + hair)
        before = self.drive.ties(self.levels(steps), old)
        after = self.drive.extend(self.levels(steps + 1), self.new[steps])
        tied = self.model.numbering.tied
        rise = (after[:, tied] - before) / self.sizes[steps, None]
        return after, self.model.capacities()[tied] * rise

    def after(self, step: int) -> tuple[sparse.csr_array, np.ndarray, np.ndarray]:
        b = self.b + self.from_loads @ self.new[step]
        return self.A, self.product @ self.levels(step + 1) + b, self.mass

    def flows(self, level: int) -> Flows:
        storing = np.zeros(self.model.points)
        storing[self.model.numbering.tied] = self.storing[level]
        equations = self.drive.equations(self.saved_loads[level])
        return wall_flows(self.model, equations, 0.0, self.states[level], storing)

    def _mean_heats(self, u_integral: np.ndarray) -> np.ndarray:
        """The joules that each term brings to each point, given the integral of u over the run."""
        duration = self.clock.duration
        mean = self.drive.equations(self.load_integral / duration)
        return duration * mean.heats(mean.extend(u_integral / duration))

    def _brought(self) -> np.ndarray:
        return self._mean_heats(self._unknowns(self.integral))

    def totals(self) -> tuple[Flows, float]:
        stored = self.model.capacities() * (self.states[-1] - self.run.counted_from)
        with np.errstate(all="ignore"):
            flows = self.model.flows(self.drive.example.terms, self._brought(), stored)
        return flows, float(stored.sum())


class ModalSteps(DrivenSteps):
    """The same steps in a uniform body's modes, where the matrix is diagonal.

    The rows hold amplitudes, and are turned into temperatures only when those are needed.
    """

    def __init__(self, run: Run, modes: Modes) -> None:
        super().__init__(run)
        self.modes, self.rows = modes, modes.forward(self.rows).reshape(1, -1)

    def _march(self, loads: np.ndarray) -> None:
        rows, decay = self.rows, self.modes.decay.ravel()
        forcing = self.modes.forward(self._b(loads) / self.mass).reshape(len(loads), -1)
        for step, dt in enumerate(self.sizes.tolist()):
            rows[step + 1] = rows[step] + self.solver(dt)(forcing[step] - decay * rows[step])
        self._integrate()

    def _solver(self, dt: float) -> Solve:
        gain = dt / (1 + self.theta * dt * self.modes.decay.ravel())
        return lambda rate: gain * rate

    def _unknowns(self, rows: np.ndarray) -> np.ndarray:
        return self.modes.backward(rows.reshape(*rows.shape[:-1], *self.modes.decay.shape).copy())
