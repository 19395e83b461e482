"""What a solve finds. `Solution` offers it to the user, and the plots draw it."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._checks import brief, number
from .._discretise.grid import shifted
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

    def level(self, t: Any) -> int:
        """Which saved level has the time t. None stands for the last."""
        if t is None:
            return len(self.times) - 1
        if self.steps is None:
            raise ValueError(f"t={t!r} means nothing for a steady state. Leave t out.")
        gaps = abs(self.times - number("t", t))
        if gaps.min() > 1e-9 * self.times[-1]:
            saved = brief([float(f"{time:.6g}") for time in self.times])
            raise ValueError(
                f"t={t!r} was not saved; the times are {saved}. Run with save=[{t!r}]."
            )
        return int(gaps.argmin())

    def at(self, *point: Any, t: Any = None) -> np.ndarray:
        """The temperature at some points, whose coordinates broadcast."""
        level, point = self.level(t), np.broadcast_arrays(*point)
        with np.errstate(invalid="ignore", over="ignore"):  # a run that diverged holds inf
            values = self._interpolate(level, [x.ravel() for x in point])
        return values.reshape(point[0].shape)

    def _interpolate(self, level: int, point: Sequence[np.ndarray]) -> np.ndarray:
        return self.model.interpolate(self.times[level], self.states[level], point)

    def heat_flux(self, t: Any) -> tuple[np.ndarray, ...]:
        """−k∇T at the centre of each cell: one array per axis."""
        grid, level = self.model.grid, self.level(t)
        cells = np.nonzero(grid.solid)
        k = self.model.cell_conductivity(self.times[level], self.states[level])
        flux = np.full((grid.dim, *grid.shape), np.nan)
        for axis in range(grid.dim):
            centre, width = tuple(grid.centre(cells)), grid.widths[axis][cells[axis]]
            low, high = (shifted(centre, axis, side * width / 2) for side in (-1, 1))
            drop = self._interpolate(level, low) - self._interpolate(level, high)
            flux[axis][cells] = k * drop / width
        return tuple(flux)
