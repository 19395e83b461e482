"""Steady states: solve A u + b = 0."""

from __future__ import annotations

from typing import Any

import numpy as np
from scipy import sparse

from .. import solvers
from .._checks import option
from .._discretise.equations import Equations
from .._discretise.grid import Grid
from .._discretise.model import Model, State
from ..errors import AccuracyWarning, StabilityWarning, warn
from .factor import Singular, algebraic_multigrid, checked, eliminate, is_large
from .limits import check_peclet
from .modes import Modes, rods
from .nonlinear import Iteration
from .result import Result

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
        if self.iterative:
            grid = [self.model.indices] if self.name in _GRID_METHODS else []
            method: Any = (_POINT_METHODS | _GRID_METHODS)[self.name]
            result = method(A, b, *grid, **self.settings)
            self.residuals = result.residuals
            return result.x
        if self.name == "thomas":
            return solvers.thomas(A.diagonal(-1), A.diagonal(), A.diagonal(1), b)
        if self.name == "auto" and is_large(A, self.model.grid.dim):
            return algebraic_multigrid(A, self.model.grid.dim)(b)
        solve, slope = checked(A, eliminate(A)), self.model.values["source_slope"]
        gaining = "T" not in slope.depends and self.model.sample(slope).max() > 0
        if gaining and not self.model.data.moving and solve(abs(A.diagonal())).max() > 0:
            warn(
                "source_slope releases heat faster than the body can lose it. This solves the "
                "steady equations, but no run would settle on it: transient shows the runaway.",
                StabilityWarning,
            )
        return solve(b)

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


def _first_guess(model: Model) -> np.ndarray:
    """The initial state if there is one, else the mean of the temperatures at the walls."""
    if "initial" in model.values:
        return model.initial()
    given = []
    for patch in model.grid.patches:
        for key, value in patch.wall.data.items():
            if key in ("value", "ambient") and "T" not in value.depends:
                coords = model.grid.centre(patch.cells)
                axis = patch.wall.axis
                coords[axis] = model.grid.edges[axis][patch.line]
                given.append(np.mean(value(coords) if value.array is None else value.array))
    return np.full(model.points, np.mean(given) if given else 0.0)


def _iterate(iteration: Iteration, linear: LinearSolver) -> tuple[np.ndarray, list[float]]:
    model, T = iteration.model, _first_guess(iteration.model)
    unheld = floats(model.equations(0.0, T).A)
    self_held = unheld and model.reacts  # by radiation, say
    picard = iteration.method in ("picard", "lagged") or linear.name not in ("auto", "direct")
    if picard and iteration.method == "newton":
        raise ValueError(
            f"solver={linear.name!r} cannot solve Newton's equations. Use nonlinear='picard' "
            "with it, or leave solver out."
        )
    if self_held and (picard or "initial" not in model.values):
        raise ValueError(
            "Only terms that depend on T fix this body's temperature. That needs "
            "nonlinear='newton', and a rough guess of the temperature as initial=."
        )

    def solve(frozen: Equations, T: np.ndarray) -> np.ndarray:
        return linear(frozen.A, frozen.b, T)

    if picard or unheld and not self_held:
        return iteration.picard(0.0, T, solve)
    if not T.any() and not unheld:  # a guess of 0 has no scale for Newton's finite differences
        frozen = model.equations(0.0, T)
        T = frozen.extend(solve(frozen, T))
    return iteration.solve(0.0, T, Equations.heating, solve)


def _check_digits(
    model: Model, equations: Equations, T: np.ndarray, flows: dict[str, float]
) -> None:
    """Warn if a wall's flow is a difference of terms so large that round-off is most of it."""
    largest, spread = max(map(abs, flows.values())), np.ptp(T[model.body])
    if spread <= 1e-9 * abs(T).max() or abs(sum(flows.values())) <= 1e-3 * largest:
        return
    entries = [entry for terms in equations.terms for entry in terms.heat.entries]
    if max(abs(weights * T[at]).max(initial=0) for _, at, weights in entries) > 1e12 * largest:
        warn(
            "The heat flows are lost in round-off: a conductivity or a film is so good that it "
            "carries them on a difference of T too small to store. Make it less extreme, hold that "
            "side with Dirichlet, or measure T from that side's temperature.",
            AccuracyWarning,
        )


def solve_steady(
    model: Model, solver: Any, omega: Any, nonlinear: Any, tol: Any, max_iterations: Any
) -> Result:
    if moving := [v.name for v in model.data.every_value() if "t" in v.depends]:
        raise ValueError(
            f"{moving[0]} depends on t, so there is no steady state. Use transient, or give a "
            "value that does not change. (Temperature is T, in upper case.)"
        )
    iteration = Iteration(model, nonlinear, tol, max_iterations)
    stopping = {} if model.nonlinear else {"tol": tol, "max_iterations": max_iterations}
    linear = LinearSolver(model, solver, omega=omega, **stopping)
    equations = None
    if model.nonlinear:
        with np.errstate(over="ignore", invalid="ignore"):  # divergence has its own error
            T, history = _iterate(iteration, linear)
        equations = model.equations(0.0, T)
        check_peclet(model, equations)
    else:
        modes = (
            Modes.of(model, rods(model)) if linear.name == "auto" and model.grid.dim > 1 else None
        )
        u = modes.steady() if modes else None
        built = model.equations(rim=u is not None)
        if u is None:
            check_peclet(model, built)
            u = linear(built.A, built.b)
        T, history = built.extend(u), list(linear.residuals)

    def flows(_level: int = 0) -> dict[str, float]:
        full = equations or model.equations()
        found = model.flows(full.terms, full.heats(T), 0.0)
        _check_digits(model, full, T, found)
        return found

    return Result(
        model, np.array([np.inf]), T[None], flows, lambda: (flows(), 0.0), np.array(history)
    )
