"""Steady states: solve A u + b = 0."""

from __future__ import annotations

from contextlib import suppress
from typing import Any

import numpy as np
from scipy import sparse

from .._discretise.equations import Equations
from .._discretise.model import Model
from ..errors import AccuracyWarning, ConvergenceError, warn, warn_of_runaway
from .acceptance import Singular
from .limits import check_peclet, gains, reaction
from .linear import LinearSolver, floats
from .modes import Modes, rods
from .nonlinear import Found, Iteration, Task
from .resolution import check_steady_data
from .result import Result
from .shape_checks import check_continuity
from .stepping import implicit_matrix


def _first_guess(model: Model) -> np.ndarray:
    """The initial state if there is one, else the walls' mean temperature, or one of theirs."""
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
    fault = None
    for level in (np.mean(given), min(given), max(given)) if given else [0.0]:
        T = np.full(model.points, level)
        try:  # a conductivity, say, may hold over some temperatures only
            model.equations(0.0, T)
            return T
        except ValueError as error:
            fault = fault or error
    raise ValueError(f"{fault} If T does not reach that, give a first guess as initial=.")


def _radiating_guess(model: Model) -> np.ndarray:
    """The lowest uniform temperature, on a ladder, at which the body loses more than it gains."""
    guess = None
    for kelvin in np.geomspace(1, 1e5, 50):
        T = np.full(model.points, (model.data.absolute_zero or 0) + kelvin)
        with suppress(ValueError):  # a conductivity, say, may hold over some temperatures only
            equations = model.equations(0.0, T)
            guess = T
            if equations.heating(equations.extend(T[model.numbering.unknown])).sum() < 0:
                break
    return _first_guess(model) if guess is None else guess


def _solve_nonlinear(iteration: Iteration, linear: LinearSolver) -> Found:
    model = iteration.model
    task = Task(
        0.0,
        Equations.heating,
        lambda frozen, T: linear(frozen.A, frozen.b, T),
        steady=True,
        tested=True,
    )
    found, zero = None, model.data.absolute_zero
    if zero is None:
        found = _iterate(iteration, linear, task, _first_guess(model))
    elif "initial" in model.values and (given := model.initial())[model.in_use].min() > zero:
        with suppress(ConvergenceError, ValueError):
            found = _iterate(iteration, linear, task, given)
    T, history = found or _iterate(iteration, linear, task, _radiating_guess(model))
    model.check_above_zero(
        T,
        "There is no steady state: the equations put it",
        "A Flux or the source takes out more heat than radiation can bring in. Check their signs.",
    )
    return Found(_accept(iteration, task, T), history)


def _iterate(iteration: Iteration, linear: LinearSolver, task: Task, T: np.ndarray) -> Found:
    model = iteration.model
    unheld = floats(model.equations(0.0, T).A)
    self_held = unheld and model.reacts  # by a flux that depends on T, say
    picard = iteration.method in ("picard", "lagged") or linear.name not in ("auto", "direct")
    if picard and iteration.method == "newton":
        raise ValueError(
            f"solver={linear.name!r} cannot solve Newton's equations. Use nonlinear='picard' "
            "with it, or leave solver out."
        )
    needs = (
        "Only terms that depend on T fix this body's temperature. That needs "
        "nonlinear='newton', and a rough guess of the temperature as initial=. "
        "If a side radiates, state it with Radiation, which needs neither."
    )
    if self_held and model.data.absolute_zero is not None:
        needs = (
            "No side fixes this body's temperature: its Radiation is nil, or lost in round-off "
            "beside the conduction. Check the emissivity. Across a thin foil, use one division."
        )
    if self_held and (picard or "initial" not in model.values):
        raise ValueError(needs)
    if picard or unheld and not self_held:
        return iteration.picard(task, T)
    if not T.any() and not unheld:  # a guess of 0 has no scale for Newton's finite differences
        frozen = model.equations(0.0, T)
        T = frozen.extend(task.frozen(frozen, T))
    try:
        return iteration.solve(task, T)
    except (Singular, ConvergenceError) as error:
        moved = isinstance(error, ConvergenceError) and len(error.history) > 1
        if moved or not self_held or iteration.max_iterations:
            raise
        raise ValueError(f"At this initial, the heat flows do not change with T. {needs}") from None


def _accept(iteration: Iteration, task: Task, T: np.ndarray) -> np.ndarray:
    """Put the state found to the test of a linear solve: residual, condition and stability."""
    model = iteration.model
    equations = model.equations(0.0, T)
    rises = model.reacts or not model.values["source_slope"].is_zero
    if (
        rises
        and gains(model, equations, 0.0, T).any()
        and not check_peclet(model, equations, quietly=True)
    ):
        with suppress(Singular):
            iteration.linearise(task, T, iteration.residual(task, T))
            if iteration.runs_away():
                warn_of_runaway("As T rises from this state, a source or a flux adds heat")
                return T

    def matrix(equations: Equations, T: np.ndarray) -> sparse.csr_array:
        loss = reaction(model, equations, 0.0, T) if model.reacts else np.zeros(equations.size)
        return implicit_matrix(equations.A, loss.clip(min=0), 1.0)

    return T if floats(matrix(equations, T)) else iteration.accept(task, T, matrix)


def _check_digits(
    model: Model, equations: Equations, T: np.ndarray, flows: dict[str, float]
) -> None:
    """Warn if a wall's flow is a difference of terms so large that round-off is most of it."""
    largest, spread = max(map(abs, flows.values())), np.ptp(T[model.body])
    if spread <= 1e-9 * abs(T).max() or abs(sum(flows.values())) <= 1e-3 * largest:
        return
    for part, heat in zip(equations.terms, equations.heats(T)):
        if part.label == "source":  # Its total is nothing where its gains and losses cancel.
            largest = max(largest, abs(heat).sum())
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
    linear = LinearSolver(model, solver, omega=omega, **iteration.linear_limits)
    if linear.name == "direct":
        iteration.eliminate_only()
    equations = None
    if model.nonlinear:
        with np.errstate(over="ignore", invalid="ignore"):  # divergence has its own error
            T, history = _solve_nonlinear(iteration, linear)
        equations = model.equations(0.0, T)
        check_peclet(model, equations)
        check_continuity(model, equations)
    else:
        modes = (
            Modes.of(model, rods(model)) if linear.name == "auto" and model.grid.dim > 1 else None
        )
        u = modes.steady() if modes else None
        built = model.equations(rim=u is not None)
        if u is None:
            check_peclet(model, built)
            check_continuity(model, built)
            u = linear(built.A, built.b)
        T, history = built.extend(u), list(linear.residuals)
    with np.errstate(all="ignore"):
        check_steady_data(model, T)

    def flows(_level: int = 0) -> dict[str, float]:
        full = equations or model.equations()
        found = model.flows(full.terms, full.heats(T), 0.0)
        _check_digits(model, full, T, found)
        return found

    return Result(
        model, np.array([np.inf]), T[None], flows, lambda: (flows(), 0.0), np.array(history)
    )
