"""What a solve finds. `Solution` offers it to the user, and the plots draw it."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._checks import brief, number
from .._discretise.grid import ON_THE_LINE, Index, shifted
from .._discretise.model import Model

Flows = dict[str, float]  # the heat entering through each wall, and from "source"


@dataclass
class Result:
    model: Model
    times: np.ndarray
    states: np.ndarray  # for each saved time, the temperature at every point
    flows: Callable[[int], Flows]  # the watts at a saved level
    totals: Callable[[], tuple[Flows, float]]  # the heat brought and stored: joules, or watts
    iterations: Any
    dt: float | None = None
    steps: int | None = None
    duration: float = 0.0

    def level(self, t: Any) -> int:
        """Which saved level has the time t. None stands for the last."""
        if t is None:
            return len(self.times) - 1
        if self.steps is None:
            raise ValueError(f"t={t!r} means nothing for a steady state. Leave t out.")
        t = number("t", t)
        gaps = abs(self.times - t)
        if gaps.min() > 1e-9 * self.duration + 1e-15 * abs(self.times[-1]):
            saved = brief([float(f"{time:.6g}") for time in self.times])
            raise ValueError(
                f"t={t:.15g} was not saved; the times are {saved}. Run with save=[{t:.15g}]."
            )
        return int(gaps.argmin())

    def at(self, *coords: Any, t: Any = None) -> np.ndarray:
        """The temperature at some points, whose coordinates broadcast."""
        level, grid, shape = self.level(t), self.model.grid, np.broadcast(*coords).shape
        point = [np.broadcast_to(x, shape).ravel() for x in coords]
        sides = [point]
        for joint in self.model.data.joints:  # on a joint, the mean of its two sides
            axis, place = joint.axis, float(joint.place)
            slack = 2 * ON_THE_LINE * grid.size[axis]
            if (on := abs(point[axis] - place) <= slack).any():
                moves = [np.where(on, place + by, point[axis]) for by in (-slack, slack)]
                sides = [self._moved(side, axis, x) for side in sides for x in moves]
        values = [self._interpolate(level, *grid.locate(side)) for side in sides]
        with np.errstate(invalid="ignore", over="ignore"):
            return np.mean(values, axis=0).reshape(shape)

    def _moved(self, point: list[np.ndarray], axis: int, x: np.ndarray) -> list[np.ndarray]:
        """`point` with x for one coordinate, wherever that is still in the body."""
        found = self.model.grid.search([*point[:axis], x, *point[axis + 1 :]])[1]
        return [*point[:axis], np.where(found, x, point[axis]), *point[axis + 1 :]]

    def _interpolate(self, level: int, cells: Index, across: Sequence[np.ndarray]) -> np.ndarray:
        with np.errstate(invalid="ignore", over="ignore"):  # a run that diverged holds inf
            return self.model.interpolate(self.times[level], self.states[level], cells, across)

    def heat_flux(self, t: Any) -> tuple[np.ndarray, ...]:
        """−k∇T at the centre of each cell: one array per axis."""
        grid, level = self.model.grid, self.level(t)
        cells = np.nonzero(grid.solid)
        flux, centre = np.full((grid.dim, *grid.shape), np.nan), (np.full(len(cells[0]), 0.5),)
        for axis in range(grid.dim):
            k = self.model.cell_conductivity(axis, self.times[level], self.states[level])
            low, high = (shifted(centre * grid.dim, axis, by) for by in (-0.5, 0.5))
            drop = self._interpolate(level, cells, low) - self._interpolate(level, cells, high)
            flux[axis][cells] = k * drop / grid.widths[axis][cells[axis]]
        return tuple(flux)
