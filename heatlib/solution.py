"""What a run returns: temperatures, heat flows and their balance, and plots."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from ._checks import number, numbers, option
from ._solve.result import Result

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
        For a nonlinear problem, or the multigrid that a large steady one gets by default, the
        relative change of T at each iteration (one array a step in a transient run). For an
        iterative `solver`, its relative residuals. Else empty.

    >>> from heatlib import Dirichlet, Problem, fdm
    >>> wall = fdm.steady(Problem(0.2, conductivity=2, left=Dirichlet(20), right=Dirichlet(0)), 4)
    >>> wall.values.round(6), round(wall.at(0.03), 6), round(wall.heat_flow("left"), 6)
    (array([20., 15., 10.,  5.,  0.]), 17.0, 200.0)
    """

    def __init__(self, result: Result) -> None:
        self._result, self._model = result, result.model
        self.problem, self.times, self.iterations = (
            result.model.problem,
            result.times,
            result.iterations,
        )
        self.coords = tuple(positions.copy() for positions in result.model.coords)
        self.history = result.model.array(result.states)
        self.values = self.history[-1]
        self.dt, self.steps = result.dt, result.steps

    def __repr__(self) -> str:
        grid = f"{' × '.join(map(str, self.values.shape))} {self._model.noun}s"
        if self.steps is None:
            return f"<Steady solution on {grid}>"
        return f"<Solution on {grid}: {self.steps} steps to t = {self.times[-1]:g}>"

    def at(self, x: Any, y: Any = None, z: Any = None, *, t: Any = None) -> Any:
        """The temperature at any points of the body or its boundary, interpolated linearly.

        Arrays broadcast. `t` is one of the saved times, by default the last. On a `Contact` it is
        the mean of the two sides: ask a little to either side for each.
        """
        given, dim = [x, y, z], self.problem.dim
        if dim == 2 and y is None and self.problem.geometry == "cylindrical":
            given = [x, z, None]
        if any(v is None for v in given[:dim]) or any(v is not None for v in given[dim:]):
            raise TypeError(
                f"A {dim}D solution needs at({', '.join('xyz'[:dim])}), and a time as t=."
            )
        values = self._result.at(*(numbers(name, v) for name, v in zip("xyz", given[:dim])), t=t)
        return values if values.ndim else float(values)

    def heat_flow(self, side: str, *, t: Any = None) -> float:
        """The watts entering through a side, by conduction and with any flow, at a saved time.

        A cutout's name gives all its edges, and "cutout 1 left" one of them. The parts of a side
        are "top 1", "top 2", …, from its low end.
        """
        self._check_conservative()
        flows = self._result.flows(self._result.level(t))
        walls = self._model.data.walls
        names = dict.fromkeys([*self.problem.sides, *walls, *self._model.data.cutout_names])
        name = option(
            "side",
            side,
            names,
            {"west": "left", "east": "right", "south": "bottom", "north": "top"},
        )
        edges = [name, *(f"{name} {edge}" for edge in self.problem.sides)]
        chosen = [wall for wall in walls.values() if wall.name == name or wall.side in edges]
        return sum(flows.get(wall.name, 0.0) for wall in chosen)

    def balance(self) -> Balance:
        """Where the heat comes from and goes: in watts if steady, else in joules over the run."""
        self._check_conservative()
        flows, stored = self._result.totals()
        sides: dict[str, float] = {}
        for patch in self._model.grid.patches:  # the parts of a side count together
            sides[patch.wall.side] = sides.get(patch.wall.side, 0.0) + flows[patch.wall.name]
        return Balance(sides, flows["source"], stored, "W" if self.steps is None else "J")

    def _check_conservative(self) -> None:
        if self._model.data.moving and not self.problem.conservative:
            raise ValueError(
                "With conservative=False and a velocity, the equation has no heat flux to add up. "
                "State the problem in conservative form."
            )

    def heat_flux(self, *, t: Any = None) -> tuple[tuple[np.ndarray, ...], tuple[np.ndarray, ...]]:
        """The cell centres, and the conductive flux −k∇T there: one array per axis in each."""
        centres = tuple(positions.copy() for positions in self._model.grid.centres)
        return centres, self._result.heat_flux(t)

    def plot(self, ax: Any = None, *, t: Any = None, **style: Any) -> Any:
        """Draw the temperature, and return the axes.

        1D: the profile; a run shows its saved levels, or only the time `t`. `style` goes to
        matplotlib's `plot`. 2D: filled contours with isotherms; `flux=True` adds heat-flux arrows,
        and `style` goes to `contourf` (`levels=`, `cmap=`). 3D: three slices, through the centre
        or `through=(x, y, z)`.
        """
        from ._show import plots

        return plots.temperature(self._result, ax, t, **style)

    def draw(self, ax: Any = None, *, numbers: bool = False, unit: str = "m") -> Any:
        """Draw the body that was solved, with its grid and conditions, as `System.draw` does.

        This works also where there is no single system to assemble, as with `Radiation`.
        """
        from ._show.sketch import sketch

        return sketch(self._model, ax, numbers, unit)

    def plot_history(self, ax: Any = None, **style: Any) -> Any:
        """Draw a 1D run as a map of x and t. Run with `save="all"` for a smooth one."""
        from ._show import plots

        return plots.space_time(self._result, ax, **style)

    def animate(self, interval: float = 200) -> Any:
        """A matplotlib animation of the saved levels, `interval` ms apart, that plays inline."""
        from ._show import plots

        return plots.animation(self._result, number("interval", interval, positive=True))
