"""Alternating directions: a time step as one set of tridiagonal solves for each axis."""

from __future__ import annotations

from functools import partial

import numpy as np
from scipy import sparse

from ..errors import StabilityWarning, warn
from .factor import Solve, eliminate
from .modes import rods
from .stepping import Run, Theta, implicit_matrix


class AlternatingDirections(Theta):
    """Douglas's form of ADI, which is Peaceman and Rachford's in 2D and extends to 3D:

    (1 − ½Δt·Lx)(1 − ½Δt·Ly)(1 − ½Δt·Lz)(uⁿ⁺¹ − uⁿ) = Δt·M⁻¹(A uⁿ + (bⁿ + bⁿ⁺¹)/2), with L = M⁻¹A.
    """

    probe: np.ndarray | None = None

    def __init__(self, run: Run) -> None:
        super().__init__(run)
        # With three factors, every step is stable only if they commute, and there is no flow.
        if self.model.grid.dim == 3 and rods(self.model) is None:
            self.probe = np.random.default_rng(0).choice([-1.0, 1.0], len(self.unknown))

    def _watch(self, dt: float, inertia: np.ndarray) -> None:
        """Carry a disturbance of size 1 through the step, and warn once it has doubled."""
        if self.probe is None:
            return
        change = sum(self._along(axis) @ self.probe for axis in range(3))
        for axis in range(3):
            change = inertia * self._solver(dt, partial(self._lines, axis, inertia), axis)(change)
        self.probe = self.probe + change / inertia
        if np.average(self.probe**2, weights=inertia) > 2**2:
            self.probe = None
            warn(
                f"With dt = {dt:.6g}, ADI amplifies errors in this block. In 3D it is stable at "
                "every step only in a uniform body at rest. Take a smaller step, or use "
                "scheme='crank-nicolson'.",
                StabilityWarning,
            )

    def _advance(self, t: float, dt: float) -> None:
        model, old = self.model, self.T[self.unknown]
        self.equations = equations = model.equations(t)
        inertia = model.mass(t - dt / 2) / dt
        self._watch(dt, inertia)
        axes = np.array([terms.axis or 0 for terms in equations.terms])  # the source goes with x
        source = np.array([terms.label == "source" for terms in equations.terms])
        heat, change = self.gather(self.heats.sum(0)), None
        if not model.constant:
            change = (equations.heats(equations.extend(old)) - self.heats) / 2
            heat += self.gather(change[source].sum(0))
        for axis in range(model.grid.dim):
            if change is not None:
                walls = self.gather(change[(axes == axis) & ~source].sum(0))
                heat += self._between_sweeps(walls, axis, inertia)
            increment = self._solver(dt, partial(self._lines, axis, inertia), axis)(heat)
            heat = inertia * increment
            self.T = equations.extend(old + increment)
            self.heats = equations.heats(self.T)
            self.brought[axes == axis] += dt / 2 * self.heats[axes == axis]

    def _along(self, axis: int) -> sparse.csr_array:
        """The part of A that acts along one axis."""
        equations = self.equations
        build = partial(equations.matrix, [p for p in equations.terms if (p.axis or 0) == axis])
        return self.model.kept(("lines", axis), [], build) if self.model.fixed_matrix else build()

    def _lines(self, axis: int, inertia: np.ndarray) -> Solve:
        return eliminate(implicit_matrix(self._along(axis), inertia, 0.5))

    def _between_sweeps(self, load: np.ndarray, axis: int, inertia: np.ndarray) -> np.ndarray:
        """The walls' load for one sweep, from the change of their data over the step.

        The x sweep solves for (1 − ½Δt·Ly)(1 − ½Δt·Lz) times the change of T, so its walls must be
        given that too. With the bare change, the error along a block's edges is of first order.
        """
        model = self.model
        if model.grid.boxes or not load.any():
            return load
        box = (model.indices[-1] - model.indices[0] + 1)[::-1]
        weight = abs(self._along(axis).diagonal())
        data = load / np.where(weight, weight, 1)
        for later in range(model.grid.dim - 1, axis, -1):
            bend = self._along(later) @ data / inertia / 2
            lines = np.moveaxis(bend.reshape(box), -1 - later, 0)
            if not model.grid.periodic[later]:  # the ends lack a neighbour: take the next one's
                lines[[0, -1]] = lines[[1, -2]] if len(lines) > 2 else 0
            data = data - bend
        return data * weight
