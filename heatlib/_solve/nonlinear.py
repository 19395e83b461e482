"""Picard's and Newton's iterations, for a steady state or for one implicit time step."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from .._checks import count, number, option
from .._discretise.equations import Equations
from .._discretise.model import Model
from .._progress import progress
from ..errors import AccuracyWarning, ConvergenceError, warn
from .acceptance import EPS, ROUND_OFF, SINGULAR, Singular, Solve, check_condition, cools
from .factor import Solver
from .jacobian import Jacobian

TOL, MAX_ITERATIONS = 1e-10, 200
STALL = 1e-3  # changes below this that have stopped falling may be round-off

# A function of the equations frozen at T, and of T itself, with one value for each unknown.
OfState = Callable[[Equations, np.ndarray], np.ndarray]
Matrix = Callable[[Equations, np.ndarray], sparse.csr_array]  # from the same two


class Task(NamedTuple):
    """What an iteration is to solve, together with the boundary conditions at time t."""

    t: float
    imbalance: OfState  # the watts that each unknown's volume has left over, to be brought to zero
    frozen: OfState  # the unknowns that balance the frozen equations, for Picard
    stop: Callable[[np.ndarray, np.ndarray], np.ndarray] | None = None  # cuts short a move of T
    steady: bool = False
    tested: bool = False  # whether `accept` follows, so that a stall at round-off may end it


class Found(NamedTuple):
    T: np.ndarray  # at every point
    history: list[float]  # the relative change at each iteration


@dataclass
class Iteration:
    """The user's choices of `nonlinear`, `tol` and `max_iterations`, and the methods they name."""

    model: Model
    method: Any
    tol: Any
    max_iterations: Any
    inverse: Solve | None = field(default=None, init=False)  # of the latest Jacobian

    def __post_init__(self) -> None:
        aliases = {"lagging": "lagged", "newton-raphson": "newton", "fixed-point": "picard"}
        if self.method is not None:
            self.method = option("nonlinear", self.method, ["newton", "picard", "lagged"], aliases)
        if self.tol is not None:
            self.tol = number("tol", self.tol, positive=True)
        if self.max_iterations is not None:
            self.max_iterations = count("max_iterations", self.max_iterations)
        # In a linear problem they are for the linear solver.
        given = {"tol": self.tol, "max_iterations": self.max_iterations}
        self.linear_limits = {} if self.model.nonlinear else given
        self.tol, self.most = self.tol or TOL, self.max_iterations or MAX_ITERATIONS
        self.jacobian, self.warned = Jacobian(self.model), False

    def eliminate_only(self) -> None:
        """Use no multigrid for Newton's equations, however many they are."""
        self.jacobian.large = False

    def relative(self, change: np.ndarray, T: np.ndarray) -> float:
        size = abs(change).max()
        return float(size / max(self.model.scale(T), size)) if size else 0.0

    def residual(self, task: Task, T: np.ndarray) -> np.ndarray:
        """F(T): the imbalance at each unknown, and at each tied point what it lacks of its tie."""
        self.equations = equations = self.model.equations(task.t, T)
        F = equations.tied(T) - T
        F[equations.numbering.unknown] = task.imbalance(equations, T)
        return F

    def linearise(self, task: Task, T: np.ndarray, F: np.ndarray) -> Solve:
        equations = self.equations
        self.inverse = self.jacobian.inverse(lambda T: self.residual(task, T), equations, T, F)
        self.equations = equations
        return self.inverse

    def solve(self, task: Task, T: np.ndarray) -> Found:
        """Iterate by the method asked for: by default Newton's, helped by Picard's if it strays."""
        if self.method in ("picard", "lagged"):
            return self.picard(task, T)
        try:
            found = self.newton(task, T)
        except (ConvergenceError, Singular) as lost:
            if self.method == "newton":
                raise
            try:
                rough = self.picard(task, T, max(self.tol, 1e-3))
            except (ConvergenceError, ValueError):
                raise lost from None
            return self._polish(task, rough)
        if self._may_be_spurious():
            with suppress(ConvergenceError, ValueError):
                return self._polish(task, self.picard(task, T, max(self.tol, 1e-3)))
        return found

    def _polish(self, task: Task, rough: Found) -> Found:
        try:
            T, history = self.newton(task, rough.T)
        except (ConvergenceError, Singular):  # its slopes are lost in round-off; Picard has none
            T, history = self.picard(task, rough.T)
        return Found(T, rough.history + history)

    def _may_be_spurious(self) -> bool:
        """Where k falls steeply with T, the grid's equations have a second, unstable solution.

        One link then carries its heat on a huge drop. Newton can find it, but Picard cannot.
        """
        data = self.model.data
        varies = any("T" in k.depends for k in data.conductivity)
        return varies and "T" not in data.values["source"].depends and self.runs_away()

    def solve_walls(self, task: Task, T: np.ndarray) -> Found:
        """The same for the tied points alone, where there is no method for the user to choose."""
        try:
            return self.newton(task, T)
        except (ConvergenceError, Singular):
            return self.picard(task, T)

    def picard(self, task: Task, T: np.ndarray, tol: float | None = None) -> Found:
        """Freeze the coefficients at T, solve for the unknowns, and repeat."""
        history: list[float] = []
        for _ in progress(range(self.most), "Picard iterations"):
            try:
                equations = self.model.equations(task.t, T)
            except ValueError as error:
                if not history:
                    raise
                raise self._failure("Picard", task, history, T, f" ({error})") from error
            T, before = equations.extend(task.frozen(equations, T)), T
            history.append(self.relative(T - before, T))
            if history[-1] <= (tol or self.tol) or task.tested and _stalled(history):
                return Found(T, history)
        raise self._failure("Picard", task, history, T)

    def newton(self, task: Task, T: np.ndarray) -> Found:
        """Solve J·δ = −F(T) and add δ, halving it until it brings T closer to the solution."""
        history: list[float] = []
        F = self.residual(task, T)
        for _ in progress(range(self.most), "Newton iterations"):
            solve = self.linearise(task, T, F)
            step = solve(-F)
            history.append(self.relative(step, T + step))
            # Small steps that gain nothing end the iteration only if F itself is down to round-off.
            rounded = task.tested and self.relative(F / self.jacobian.scale, T) <= ROUND_OFF
            if history[-1] <= self.tol or rounded and _stalled(history):
                return Found(T + step, history)
            stopped = task.stop(T, T + step) if task.stop else T + step
            if not np.array_equal(stopped, T + step, equal_nan=True):
                try:  # past this point the slopes are no guide, so they are found again
                    F, T = self.residual(task, stopped), stopped
                    continue
                except ValueError:
                    pass
            for fraction in 0.5 ** np.arange(30):
                trial = T + fraction * step
                try:
                    F = self.residual(task, trial)
                except ValueError:  # a conductivity, say, is not positive there
                    continue
                remaining = solve(-F)
                if np.linalg.norm(remaining) <= (1 - fraction / 4) * np.linalg.norm(step):
                    break
            else:
                if history[-1] <= (STALL if rounded else 1e-7):  # only round-off is left
                    return Found(T, history)
                break
            T = trial
            if self.relative(remaining, T) <= self.tol:
                return Found(T + remaining, [*history, self.relative(remaining, T)])
        raise self._failure("Newton", task, history, T)

    def from_close_by(self, task: Task, T: np.ndarray) -> Found | None:
        """Newton's method with the Jacobian of an earlier step, for as long as that does well.

        It returns None if the guess T is not close enough after all.
        """
        history: list[float] = []
        try:
            while len(history) < min(self.most, 8):
                F = self.residual(task, T)
                fresh = self.inverse is None
                step = (self.inverse or self.linearise(task, T, F))(-F)
                T = T + step
                size = self.relative(step, T)
                rate = size / history[-1] if history else 1.0
                history.append(size)
                if size <= self.tol:
                    return Found(T, history)
                if fresh and len(history) > 1 and not rate < 0.5:
                    break
                if len(history) > 1 and size * rate > self.tol:  # one more would not be enough
                    self.inverse = None
        except ValueError:
            pass
        return None

    def runs_away(self) -> bool:
        """Whether, by the latest Jacobian, heat added everywhere would cool some point."""
        assert self.inverse
        return cools(self.inverse(-self.jacobian.scale))

    def accept(self, task: Task, T: np.ndarray, matrix: Matrix) -> np.ndarray:
        """Put T to the test of a linear solve, and return it refined. It warns once at most.

        A Jacobian by finite differences is too rough to show a poor condition, and its steps can
        then be small far from the solution. `matrix` is exact: the frozen equations' −∂F/∂u.
        """
        for _ in range(self.most):
            equations = self.model.equations(task.t, T)
            try:
                solve = Solver(matrix(equations, T), self.model.grid.dim)
            except Singular:
                self.warned = self.warned or check_condition(SINGULAR)
                return T
            u, condition = T[equations.numbering.unknown], solve.trial.condition
            correction = solve(task.imbalance(equations, equations.extend(u)))
            change, allowed = self.relative(correction, T), max(100 * self.tol, 1e-6)
            if change > allowed:
                T = equations.extend(u + correction)
            if change <= max(allowed, 10 * EPS * condition):
                self.warned = self.warned or check_condition(condition)
                return T
        if self.warned:
            return T
        warn(
            "The iteration has stopped short of a solution: T still changes by "
            f"{change:.0e} of itself. If a datum jumps in T, spread the jump "
            "over a few degrees. Otherwise it is round-off: use fewer divisions.",
            AccuracyWarning,
        )
        self.warned = True
        return T

    def _failure(
        self, method: str, task: Task, history: list[float], T: np.ndarray, cause: str = ""
    ) -> ConvergenceError:
        if self.max_iterations and len(history) >= self.most:
            remedy = "Leave max_iterations out."
        elif self.method:
            remedy = "Leave nonlinear out: the default tries several methods in turn."
        elif task.steady:
            remedy = (
                "The body may have no steady state, as when a source runs away: a transient run "
                "with scheme='implicit' shows where it goes. If it settles, give its last values "
                "as initial=. Spread any jump of a datum in T over a few degrees."
            )
        else:
            remedy = (
                "Far shorter steps did not help, so T may run away there. If a datum jumps in T, "
                "spread the jump over a few degrees, or use nonlinear='lagged' with short steps."
            )
        when = "" if task.steady else f" at t = {task.t:g}"
        return ConvergenceError(
            f"{method}'s iteration did not converge{when}: after {len(history)} iterations T still "
            f"changes by {history[-1]:.1e} of itself{cause}. {remedy}",
            history,
            self.model.array(T),
        )


def _stalled(history: list[float]) -> bool:
    return (
        len(history) > 4 and max(history[-4:]) <= STALL and min(history[-4:]) >= min(history[:-4])
    )
