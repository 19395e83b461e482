"""Solve a steady A u + b = 0 by the method named, also when no side fixes its level."""

from __future__ import annotations

from functools import partial
from typing import Any

import numpy as np
from scipy import sparse

from .. import solvers
from .._checks import option
from .._discretise.grid import Grid
from .._discretise.model import Model, State
from ..errors import warn_of_runaway
from .acceptance import Singular, check_condition, cools
from .factor import Solver, eliminate

_POINT_METHODS = {
    "jacobi": solvers.jacobi,
    "gauss-seidel": solvers.gauss_seidel,
    "sor": solvers.sor,
    "conjugate-gradients": solvers.conjugate_gradients,
}
_GRID_METHODS = {"line": solvers.line_iteration, "adi": solvers.adi, "multigrid": solvers.multigrid}
_ALIASES = {
    "cg": "conjugate-gradients",
    "lu": "direct",
    "gauss": "direct",
    "line-iteration": "line",
}


class LinearSolver:
    """Solves a model's A u = −b by the method named, also when its matrix is singular."""

    def __init__(self, model: Model, name: Any, **settings: Any) -> None:
        names = ["auto", "direct", "thomas", *_POINT_METHODS, *_GRID_METHODS]
        self.name = option("solver", "auto" if name is None else name, names, _ALIASES)
        self.model, self.residuals = model, np.zeros(0)
        self.iterative = self.name in _POINT_METHODS | _GRID_METHODS
        self.settings = {key: value for key, value in settings.items() if value is not None}
        if "omega" in self.settings and self.name != "sor":
            raise ValueError(
                f"omega= is for solver='sor', not {self.name!r}. Give that, or omit it."
            )
        if self.name == "thomas" and (model.grid.dim > 1 or model.grid.periodic[0]):
            raise ValueError(
                "solver='thomas' needs a tridiagonal matrix, which only a rod with two ends has. "
                "Use solver='direct', or 'line'."
            )

    def __call__(self, A: sparse.csr_array, b: np.ndarray, T: State = None) -> np.ndarray:
        return self._floating(A, b, T) if floats(A) else self._solve(A, -b)

    def _solve(self, A: sparse.csr_array, b: np.ndarray) -> np.ndarray:
        dim = self.model.grid.dim
        if self.iterative:  # these scale their rows, and bound their own error
            grid = [self.model.indices] if self.name in _GRID_METHODS else []
            method: Any = (_POINT_METHODS | _GRID_METHODS)[self.name]
            result = method(A, b, *grid, **self.settings)
            self.residuals = result.residuals
            if self._gains(A):
                self._judge(Solver(A, dim))
            return result.x
        limits: Any = {key: self.settings.get(key) for key in ("tol", "max_iterations")}
        shortcut = None
        if self.name == "thomas":
            shortcut = partial(solvers.thomas, A.diagonal(-1), A.diagonal(), A.diagonal(1))
        solve = Solver(A, dim if self.name == "auto" else 1, shortcut=shortcut, **limits)
        x = solve(b)
        self.residuals = np.array(solve.changes)
        self._judge(solve)
        return x

    def _judge(self, solve: Solver) -> None:
        """Warn of a poor condition, or of an unstable state. An iteration is judged at its end."""
        trial = solve.trial
        if self.model.nonlinear or check_condition(trial.condition):
            return
        if cools(-trial.response) and self._gains(trial.A):
            slope = self.model.sample(self.model.values["source_slope"]).max() > 0
            warn_of_runaway(
                "source_slope releases heat" if slope else "A wall or the flow adds heat"
            )

    def _gains(self, A: sparse.csr_array) -> bool:
        """Whether some volume gains heat as the whole body warms, without which none runs away."""
        if self.model.nonlinear or not (A.sum(axis=1) > 1e-13 * abs(A.diagonal())).any():
            return False
        # Negative neighbours, which have their own warning, also make the response change sign.
        return not self.model.data.moving or (A - sparse.diags_array(A.diagonal())).min() >= 0

    def _floating(self, A: sparse.csr_array, b: np.ndarray, T: State) -> np.ndarray:
        """No side fixes the level: a steady state needs no net heat, and keeps the initial heat."""
        model = self.model
        films = [w.data["h"].constant for w in model.data.walls.values() if "h" in w.data]
        if any(films) or model.values["source_slope"].constant:  # held, but below round-off
            raise Singular
        pinned, weights, level = _null_vectors(A)
        self._check_net_heat(T)
        if "initial" not in model.values or "T" in model.values["capacity"].depends:
            raise ValueError(
                "The steady state is not unique: no side fixes the temperature, so any constant "
                "can be added to it. Hold a side with Dirichlet or Convection, or give initial= "
                "(with a capacity that does not depend on T), whose heat content sets the level."
            )
        mass = model.mass()
        u = self._solve(pinned, mass * (weights @ b) / (weights @ mass) - b)
        initial = model.integral(model.values["initial"], model.values["capacity"])
        if model.data.moving:
            missing = weights @ (model.numbering.gather(initial) - mass * u)
            return u + level * missing / (weights @ (mass * level))
        capacities = model.capacities()
        present = capacities @ model.equations(0.0, T).extend(u)
        return u + (initial.sum() - present) / capacities.sum()

    def _check_net_heat(self, T: State) -> None:
        model = self.model
        net, gross = _net_heat(model, T)
        allowed = 1e-10 * gross
        refinable = not any(value.is_field for value in model.data.every_value())
        if allowed < abs(net) < 0.05 * gross and refinable:
            # Balanced data need not balance on the grid. A finer grid tells which it is.
            grid = model.grid
            halved = [np.sort(np.append(e, c)) for e, c in zip(grid.edges, grid.centres)]
            finer = model.on(Grid(model.problem, None, halved))
            fine, _ = _net_heat(finer, T if T is None else np.full(finer.points, T.mean()))
            net, allowed = fine, allowed + 1.1 * abs(fine - net)
        if abs(net) > allowed:
            raise ValueError(
                f"There is no steady state: the net heat input is {net:.4g} W, not zero, on this "
                "grid, and no side can carry it away. "
                "Balance the fluxes and the source, hold a side with "
                "Dirichlet or Convection, or use transient."
            )


def floats(A: sparse.csr_array) -> bool:
    """Whether nothing ties the temperature down: the rows of A, or its columns, sum to zero."""
    ones, tiny = np.ones(A.shape[0]), 1e-13 * abs(A.diagonal())
    return bool((abs(A @ ones) <= tiny).all() or (abs(ones @ A) <= tiny).all())


def _null_vectors(A: sparse.csr_array) -> tuple[sparse.csr_array, np.ndarray, np.ndarray]:
    """A with one unknown tied to zero, and the vectors with w·A = 0 and A·z = 0."""
    pin = np.zeros(A.shape[0])
    pin[0] = A[0, 0] or -1.0
    pinned = sparse.csr_array(A + sparse.diags_array(pin))
    ones, tiny = np.ones(len(pin)), 1e-13 * abs(A.diagonal())
    weights, level = (
        ones if (abs(side @ ones) <= tiny).all() else eliminate(fixed)(pin)
        for side, fixed in ((A.T, pinned.T), (A, pinned))
    )
    return pinned, weights / weights.mean(), level


def _net_heat(model: Model, T: State) -> tuple[float, float]:
    """The watts that the walls and the source bring in: net, and without their signs."""
    equations = model.equations(0.0, T)
    if model.data.moving:
        heat = _null_vectors(equations.A)[1] * equations.b
    else:
        outside = [terms.label != "conduction" for terms in equations.terms]
        heat = equations.heats(equations.extend(0.0))[outside]
    return heat.sum(), abs(heat).sum()
