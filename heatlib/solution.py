"""What a run returns: temperatures, heat flows and their balance, and plots."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from ._checks import brief, number, numbers, option
from ._discretise.grid import shifted
from ._discretise.model import Model
from ._solve.clock import Clock

__all__ = ["Balance", "Solution"]


@dataclass(frozen=True, repr=False)
class Balance:
    """The energy balance, Σ sides + source = stored: in watts, or in joules over a whole run.

    `sides` holds the heat entering through each wall, and `imbalance` what fails to add up.

    >>> Balance({"left": 5.0, "right": -3.0}, source=1.0, stored=3.0, unit="J").imbalance
    0.0
    """

    sides: dict[str, float]
    source: float
    stored: float
    unit: str

    @classmethod
    def _of(cls, flows: dict[str, float], stored: float, unit: str) -> Balance:
        sides = {name: flow for name, flow in flows.items() if name != "source"}
        return cls(sides, flows["source"], stored, unit)

    @property
    def imbalance(self) -> float:
        """Σ sides + source − stored."""
        return sum(self.sides.values()) + self.source - self.stored

    def __repr__(self) -> str:
        rows = [*self.sides.items(), ("source", self.source), ("stored", self.stored)]
        rows.append(("imbalance", self.imbalance))
        noise = 1e-9 * max(abs(value) for _, value in rows)  # round-off is shown as 0
        width = max(len(name) for name, _ in rows)
        return "\n".join(
            f"{name:<{width}} {0 if abs(value) <= noise else value:>12.6g} {self.unit}"
            for name, value in rows
        )


class Solution:
    """The result of `steady` or `transient`.

    values
        The last level, indexed [i, j, k] for x, y, z: the nodes of `fdm`, boundary nodes included,
        or the cells of `fvm`. A cutout holds nan.
    coords
        The positions of those nodes or cell centres, one array per axis.
    times, history
        The saved times, and the values at each (time first). A steady state has the time inf.
    dt, steps
        The longest step taken and the number of steps; None for a steady state.
    iterations
        For a nonlinear problem, the relative change of T at each iteration (one array a step in a
        transient run). For an iterative linear solver, its relative residuals. Else empty.

    >>> from heatlib import Dirichlet, Problem, fdm
    >>> wall = fdm.steady(Problem(0.2, conductivity=2, left=Dirichlet(20), right=Dirichlet(0)), 4)
    >>> wall.values.round(6), round(wall.at(0.03), 6), round(wall.heat_flow("left"), 6)
    (array([20., 15., 10.,  5.,  0.]), 17.0, 200.0)
    """

    def __init__(
        self,
        model: Model,
        times: np.ndarray,
        states: np.ndarray,
        flows: Callable[[int], dict[str, float]],
        balance: Callable[[], Balance],
        iterations: Any,
        clock: Clock | None = None,
    ) -> None:
        self._model, self._states, self._flows, self._balance = model, states, flows, balance
        self.problem, self.times, self.iterations = model.problem, times, iterations
        self.coords = tuple(positions.copy() for positions in model.coords)
        self.history = model.array(states)
        self.values = self.history[-1]
        self.dt: float | None = clock.dt if clock else None
        self.steps: int | None = clock.steps if clock else None

    def __repr__(self) -> str:
        grid = f"{' × '.join(map(str, self.values.shape))} {self._model.noun}s"
        if self.steps is None:
            return f"<Steady solution on {grid}>"
        return f"<Solution on {grid}: {self.steps} steps to t = {self.times[-1]:g}>"

    def _level(self, t: Any) -> int:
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

    def _state(self, t: Any) -> tuple[float, np.ndarray]:
        level = self._level(t)
        return self.times[level], self._states[level]

    def at(self, x: Any, y: Any = None, z: Any = None, *, t: Any = None) -> Any:
        """The temperature at any points of the body or its boundary, interpolated linearly.

        Arrays broadcast. `t` is one of the saved times, by default the last.
        """
        given, dim = [x, y, z], self.problem.dim
        if dim == 2 and y is None and self.problem.geometry == "cylindrical":
            given = [x, z, None]
        if any(v is None for v in given[:dim]) or any(v is not None for v in given[dim:]):
            raise TypeError(
                f"A {dim}D solution needs at({', '.join('xyz'[:dim])}), and a time as t=."
            )
        point = np.broadcast_arrays(*(numbers(name, v) for name, v in zip("xyz", given[:dim])))
        with np.errstate(invalid="ignore", over="ignore"):  # a run that diverged holds inf
            values = self._model.interpolate(*self._state(t), [p.ravel() for p in point])
        return values.reshape(point[0].shape) if point[0].ndim else float(values[0])

    def heat_flow(self, side: str, *, t: Any = None) -> float:
        """The watts entering through a side, by conduction and with any flow, at a saved time.

        A cutout's name gives all its edges, and "cutout 1 left" one of them.
        """
        self._check_conservative()
        flows = self._flows(self._level(t))
        names = [*self.problem._walls, *self.problem._cutout_names]
        name = option(
            "side",
            side,
            names,
            {"west": "left", "east": "right", "south": "bottom", "north": "top"},
        )
        edges = [name, *(f"{name} {edge}" for edge in self.problem.sides)]
        return sum(flows.get(edge, 0.0) for edge in edges)

    def balance(self) -> Balance:
        """Where the heat comes from and goes: in watts if steady, else in joules over the run."""
        self._check_conservative()
        return self._balance()

    def _check_conservative(self) -> None:
        if self.problem._moving and not self.problem.conservative:
            raise ValueError(
                "With conservative=False and a velocity, the equation has no heat flux to add up. "
                "State the problem in conservative form."
            )

    def heat_flux(self, *, t: Any = None) -> tuple[tuple[np.ndarray, ...], tuple[np.ndarray, ...]]:
        """The cell centres, and the conductive flux −k∇T there: one array per axis in each."""
        grid, state = self._model.grid, self._state(t)
        cells, k = np.nonzero(grid.solid), self._model.cell_conductivity(*state)
        flux = np.full((grid.dim, *grid.shape), np.nan)
        for axis in range(grid.dim):
            centre, width = tuple(grid.centre(cells)), grid.widths[axis][cells[axis]]
            low, high = (shifted(centre, axis, side * width / 2) for side in (-1, 1))
            drop = self._model.interpolate(*state, low) - self._model.interpolate(*state, high)
            flux[axis][cells] = k * drop / width
        return tuple(centres.copy() for centres in grid.centres), tuple(flux)

    def plot(self, ax: Any = None, *, t: Any = None, **style: Any) -> Any:
        """Draw the temperature, and return the axes.

        1D: the profile; a run shows its saved levels, or only the time `t`. `style` goes to
        matplotlib's `plot`. 2D: filled contours with isotherms; `flux=True` adds heat-flux arrows,
        and `style` goes to `contourf` (`levels=`, `cmap=`). 3D: three slices, through the centre
        or `through=(x, y, z)`.
        """
        from ._show import plots

        draw: Any = [plots.profiles, plots.contours, plots.slices][self.problem.dim - 1]
        return draw(self, ax, t, **style)

    def plot_history(self, ax: Any = None, **style: Any) -> Any:
        """Draw a 1D run as a map of x and t. Run with `save="all"` for a smooth one."""
        from ._show import plots

        return plots.space_time(self, ax, **style)

    def animate(self, interval: float = 200) -> Any:
        """A matplotlib animation of the saved levels, `interval` ms apart, that plays inline."""
        from ._show import plots

        return plots.animation(self, number("interval", interval, positive=True))
