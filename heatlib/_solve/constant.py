"""Time steps when nothing changes with time, so that many can be taken at a go."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from functools import cached_property, lru_cache, partial

import numpy as np
from scipy import sparse

from .._discretise.equations import Equations
from .._discretise.model import Model
from .driven import DrivenSteps
from .factor import by_diagonals
from .modes import Modes
from .result import Flows
from .stepping import Run, Stepper, implicit_matrix, wall_flows

KERNEL_FROM = 2e8  # unknowns × steps from which loading numba pays for itself

Advance = Callable[[np.ndarray, float, int], np.ndarray]  # from u, dt and a number of steps


class ConstantSteps(Stepper):
    """The θ scheme for constant M, A and b. `lines` are the model's `rods`, if it has any."""

    def __init__(self, run: Run, lines: list[Model] | None, risky: bool) -> None:
        super().__init__(run)
        model, clock, theta = self.model, self.clock, self.theta
        self.u = run.initial[self.unknown]
        # Two transforms replace all the steps between two saved levels. An unstable run is always
        # stepped, so that it diverges as the scheme does.
        long = clock.steps >= max(50 * len(clock.times), 500 if model.grid.dim == 1 else 0)
        pays = long or theta > 0 and model.grid.dim > 1
        modes = Modes.of(model, lines) if pays and not (risky or run.direct) else None
        self.equations = model.equations(rim=modes is not None)
        self.take: Advance
        if modes:
            self.take, self.most = partial(modes.advance, theta), clock.steps
        else:
            self.take = constant_steps(run, self.equations, model.mass(), clock.steps)
            self.most = max(1, min(1000, (2_000_000 if theta else 50_000_000) // len(self.u)))
        self.states[0] = self.equations.extend(self.u)

    def advance(self, first: int, last: int) -> None:
        for _, dt, count, level in self.clock.stretches(first, last):
            self.u = self.take(self.u, dt, count)
            if level is not None:
                self.states[level] = self.equations.extend(self.u)

    def flows(self, level: int) -> Flows:
        return wall_flows(self.model, self.model.equations(), 0.0, self.states[level])

    def totals(self) -> tuple[Flows, float]:
        return self._every_step.totals()

    @cached_property
    def _every_step(self) -> Stepper:
        """The balance is asked for rarely, so the steps are added up only then."""
        stepper = DrivenSteps(self.run)
        with np.errstate(all="ignore"):
            for block in self.clock.blocks(stepper.most, "Adding up"):
                stepper.advance(*block)
        return stepper


def constant_steps(run: Run, equations: Equations, mass: np.ndarray, steps: int) -> Advance:
    """advance(u, dt, count) for constant M, A and b, with one factorisation for each dt."""
    A, b, theta = equations.A, equations.b, run.theta

    @lru_cache(maxsize=4)
    def prepare(dt: float) -> Callable[[np.ndarray, int], np.ndarray]:
        if theta == 0:  # u ← (I + Δt M⁻¹A) u + Δt M⁻¹b
            step = sparse.eye_array(len(b)) + sparse.diags_array(dt / mass) @ A
            return _explicit(sparse.csr_array(step), dt * b / mass, steps)
        solve = run.solver(implicit_matrix(A, mass / dt, theta))

        def advance(u: np.ndarray, count: int) -> np.ndarray:
            for _ in range(count):
                u = u + solve(A @ u + b)
            return u

        return advance

    return lambda u, dt, count: prepare(dt)(u, count)


def _explicit(
    step: sparse.csr_array, load: np.ndarray, steps: int
) -> Callable[[np.ndarray, int], np.ndarray]:
    banded = by_diagonals(step)
    if banded is not step and len(load) * steps >= KERNEL_FROM:
        with suppress(ImportError):  # numba is not installed, or does not suit this numpy
            from .kernel import explicit_steps

            return explicit_steps(step, banded.offsets, load)

    def advance(u: np.ndarray, count: int) -> np.ndarray:
        for _ in range(count):
            u = banded @ u
            u += load
        return u

    return advance
