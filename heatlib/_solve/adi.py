"""Alternating directions: a time step as one set of tridiagonal solves for each axis.

This is Douglas's form, which is Peaceman and Rachford's in 2D and extends to 3D. With L = M⁻¹A,

    (1 − ½Δt·Lx)(1 − ½Δt·Ly)(1 − ½Δt·Lz)(uⁿ⁺¹ − uⁿ) = Δt·M⁻¹(A uⁿ + (bⁿ + bⁿ⁺¹)/2).
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from scipy import sparse

from .._discretise.equations import Equations, Terms
from .acceptance import Solve
from .driven import DrivenSteps
from .general import GeneralSteps
from .stepping import Run, implicit_matrix


def _axis(terms: Terms) -> int:
    """The sweep that treats these terms implicitly. The source goes with x."""
    return terms.axis or 0


def _split(equations: Equations, dim: int) -> list[sparse.csr_array]:
    """The part of A that acts along each axis."""
    return [equations.matrix([t for t in equations.terms if _axis(t) == a]) for a in range(dim)]


class Sweeps:
    """The factored sweeps of one step, from the parts of A `along` each axis, and M/Δt."""

    def __init__(self, run: Run, along: list[sparse.csr_array], inertia: np.ndarray) -> None:
        self.model, self.along, self.inertia = run.model, along, inertia
        self.solves = [self._lines(run, axis) for axis in range(len(along))]

    def _lines(self, run: Run, axis: int) -> Solve:
        """Numbered with this axis fastest, the unknowns have a tridiagonal matrix."""
        matrix = implicit_matrix(self.along[axis], self.inertia, 0.5)
        if axis == 0:
            return run.solver(matrix, lines=True)
        order = np.lexsort(np.roll(self.model.indices.T, -axis, axis=0))
        back = np.empty_like(order)
        back[order] = np.arange(len(order))
        solve = run.solver(matrix[order][:, order], lines=True)
        return lambda heat: solve(heat.take(order)).take(back)

    def __call__(self, heat: np.ndarray, walls: Sequence[np.ndarray] = ()) -> list[np.ndarray]:
        """The change of u that each sweep finds. The last is the step's.

        `heat` is A·u + b at the old level, and `walls` half the change of each axis's part of b.
        """
        changes: list[np.ndarray] = []
        for axis, solve in enumerate(self.solves):
            if changes:
                heat = self.inertia * changes[-1]
            if walls:
                heat = heat + self._between_sweeps(walls[axis], axis)
            changes.append(solve(heat))
        return changes

    def _between_sweeps(self, load: np.ndarray, axis: int) -> np.ndarray:
        """The walls' load for one sweep, from the change of their data over the step.

        The x sweep solves for (1 − ½Δt·Ly)(1 − ½Δt·Lz) times the change of T, so its walls must be
        given that too. With the bare change, the error along a block's edges is of first order.
        """
        model = self.model
        whole_sides = not (model.grid.boxes or model.data.in_parts)
        if not whole_sides or axis == model.grid.dim - 1 or not load.any():
            return load
        box = (model.indices[-1] - model.indices[0] + 1)[::-1]
        weight = abs(self.along[axis].diagonal())
        data = load / np.where(weight, weight, 1)
        for later in range(model.grid.dim - 1, axis, -1):
            bend = self.along[later] @ data / self.inertia / 2
            lines = np.moveaxis(bend.reshape(box), -1 - later, 0)
            if not model.grid.periodic[later]:  # the ends lack a neighbour: take the next one's
                lines[[0, -1]] = lines[[1, -2]] if len(lines) > 2 else 0
            data = data - bend
        return data * weight


class DrivenADI(DrivenSteps):
    """ADI with a fixed matrix."""

    def __init__(self, run: Run) -> None:
        super().__init__(run)
        dim, drive = self.model.grid.dim, self.drive
        along = _split(drive.example, dim)
        self.sweeps = lru_cache(maxsize=4)(lambda dt: Sweeps(run, along, self.mass / dt))
        self.from_source = drive.heating(lambda terms: terms.label == "source")
        self.from_walls = [drive.heating(lambda t, a=a: t.axis == a) for a in range(dim)]  # type: ignore[misc]
        self.sweep_integrals = np.zeros((dim, len(self.b)))  # of the u that each sweep works with

    def _march(self, loads: np.ndarray) -> None:
        levels = self.rows
        for step, dt in enumerate(self.sizes.tolist()):
            heat, walls = self.product @ levels[step], []
            heat += self.b
            if self.drive.size:
                old = self.old[step]
                heat += self.from_loads @ old + self.from_source @ (loads[step] - old)
                walls = [matrix @ (loads[step] - old) for matrix in self.from_walls]
            changes = self.sweeps(dt)(heat, walls)
            np.add(levels[step], changes[-1], out=levels[step + 1])
            for integral, change in zip(self.sweep_integrals, changes):
                integral += dt / 2 * change
        self.integral += self.sizes @ levels[:-1]

    def _brought(self) -> np.ndarray:
        heats = [self._mean_heats(self.integral + extra) for extra in self.sweep_integrals]
        return np.array([heats[_axis(t)][n] for n, t in enumerate(self.drive.example.terms)])


class GeneralADI(GeneralSteps):
    """ADI with a matrix that changes with time."""

    def sweeps(self, _dt: float) -> Sweeps:
        return self._sweeps

    def _advance(self, t: float, dt: float, heats: np.ndarray) -> None:
        model, old, dim = self.model, self.T[self.unknown], self.model.grid.dim
        self.equations = equations = model.equations(t)
        self._sweeps = Sweeps(self.run, _split(equations, dim), model.mass(t - dt / 2) / dt)
        axes = np.array([_axis(terms) for terms in equations.terms])
        source = np.array([terms.label == "source" for terms in equations.terms])
        shift = (equations.heats(equations.extend(old)) - heats) / 2
        heat = self.gather(heats.sum(0) + shift[source].sum(0))
        walls = [self.gather(shift[(axes == axis) & ~source].sum(0)) for axis in range(dim)]
        for axis, change in enumerate(self._sweeps(heat, walls)):
            self.T = equations.extend(old + change)
            self.heats = equations.heats(self.T)
            self.brought[axes == axis] += dt / 2 * self.heats[axes == axis]
