"""Watches a run from beside its loop, and warns once of each kind of trouble."""

from __future__ import annotations

import numpy as np

from .._discretise.equations import Equations
from ..errors import AccuracyWarning, StabilityWarning, warn
from .acceptance import check_condition, cools
from .adi import DrivenADI, GeneralADI
from .constant import Advance, ConstantSteps, constant_steps
from .general import GeneralSteps
from .limits import (
    Rates,
    check_growth,
    check_lagging,
    check_peclet,
    check_step,
    gains,
    plainly_stable,
    rates,
    reaction,
    warn_of_growth,
)
from .long_steps import Ringing, undamped, warn_of_undamped
from .modes import rods
from .shape_checks import check_continuity
from .stepping import Run, Stepper


class Watch:
    """`risky` tells that the step was warned of. Nothing more is then said about its effects."""

    def __init__(self, run: Run, adi: bool) -> None:
        self.run, self.model, self.theta, self.dt = run, run.model, run.theta, run.clock.dt
        model = self.model
        model.check_above_zero(run.initial, "initial is", "Check the unit of Radiation.")
        self.lagged = model.reacts and run.iteration.method == "lagged"
        self.lines = rods(model)
        if self.lines:  # a uniform body at rest needs no matrix
            along = [rates(rod, rod.equations(run.t_first), rod.mass()) for rod in self.lines]
            self.limits = Rates(*np.sum(along, axis=0))
            self.risky = check_step(model, self.limits, self.theta, self.dt)
        else:
            self._check_limits(run.start[0], run.t_first, run.start[1])
        weight = self.theta * self.dt
        self.risky = self.risky or check_growth(model, lambda: run.start[0], weight, run.t_first)
        self.wiggly = not self.lines and check_peclet(model, run.start[0])
        self.unsteady_flow = any("t" in component.depends for component in model.data.velocity)
        self.leaking = not self.lines and check_continuity(model, run.start[0])
        self.listening = 0 < self.theta < 1  # for what a long step fails to damp
        self.ringing, self.looked = Ringing(), -np.inf
        self.undamped: tuple[float, float, float] | None = None  # by how much, when, and the step
        self.doubtful, self.jacobian = False, run.iteration.inverse
        # With three factors, ADI is stable at every step only if they commute, with no flow.
        self.disturbance = None
        if adi and model.grid.dim == 3 and not self.lines:
            size = len(model.numbering.unknown)
            self.disturbance = np.random.default_rng(0).choice([-1.0, 1.0], size)

    def first_level(self, stepper: Stepper) -> None:
        run = self.run
        if not self._may_ring():
            return
        if isinstance(stepper, ConstantSteps):
            self._try_three_steps(stepper.take, stepper.u)
        elif run.clock.steps < 3:
            equations, T = run.start
            frozen = constant_steps(run, equations, self.model.mass(run.t_first, T), 3)
            self._try_three_steps(frozen, T[stepper.unknown])

    def after_steps(self, stepper: Stepper, first: int, last: int) -> None:
        self._check_matrices()
        if isinstance(stepper, ConstantSteps):  # its first three steps told all
            return
        if isinstance(stepper, GeneralSteps):
            self._follow_the_coefficients(stepper, last)
        if isinstance(stepper, DrivenADI | GeneralADI):
            self._carry_the_disturbance(stepper)
        if self._may_ring():
            self._listen(stepper.levels())
        else:
            self.ringing.skip()
        if self._may_ring():
            self._look_at_saved_levels(stepper, first, last)

    def at_the_end(self, stepper: Stepper) -> None:
        if self.risky:
            return
        if self.undamped and self.listening:  # ringing, if it was heard, is the better account
            warn_of_undamped(*self.undamped)
        if isinstance(stepper, GeneralSteps):
            self._check_enthalpy(stepper)

    def _check_enthalpy(self, stepper: GeneralSteps) -> None:
        stored = abs(stepper.stored).sum()
        if stepper.misjudged > 0.01 * stored:
            remedy = "Widen its peaks, or take steps in which T moves by less than their width."
            if not stepper.iterated:
                remedy = "Take smaller steps, or use scheme='implicit' and leave nonlinear out."
            warn(
                f"capacity changes too much within a step: {stepper.misjudged:.3g} J are not "
                f"accounted for, of {stored:.3g} J stored. {remedy}",
                AccuracyWarning,
            )

    # The matrices, and the limits of the step.

    def _check_matrices(self) -> None:
        """The matrices factored since the last look: their condition, and their stability."""
        while self.run.trials:
            trial = self.run.trials.pop()
            self.doubtful = self.doubtful or check_condition(trial.condition)
            if not (self.risky or self.wiggly or self.doubtful) and cools(trial.response):
                if trial.A.sum(axis=1).min() < 0:
                    self.risky = warn_of_growth("a source_slope or a wall", "Take smaller steps.")

    def _check_limits(self, equations: Equations, t: float, T: np.ndarray) -> None:
        """Find the rates that limit the step in this state, and warn if it is too long."""
        model, theta, dt = self.model, self.theta, self.dt
        mass, gap = model.mass(t, T), (1 - 2 * theta) * dt
        loss = reaction(model, equations, t, T).clip(min=0) if model.reacts else 0 * mass
        self.limits = rates(model, equations, mass, 2 / gap if gap > 0 else np.inf, loss)
        self.risky = check_step(model, self.limits, theta, dt)
        if self.lagged and not self.risky:
            self.risky = check_lagging(equations.A, mass / dt, loss, theta)

    def _follow_the_coefficients(self, stepper: GeneralSteps, done: int) -> None:
        model, equations, t, T = self.model, stepper.equations, stepper.t, stepper.T
        model.check_above_zero(
            T,
            f"At t = {t:.6g} the temperature falls",
            "Take smaller steps, with scheme='implicit'. If it still does, a Flux or the source "
            "takes out more heat than the body has.",
        )
        self.wiggly = self.wiggly or check_peclet(model, equations)
        if self.unsteady_flow:
            self.leaking = self.leaking or check_continuity(model, equations)
        if self.risky:
            return
        matters = self.theta < 0.5 or self.lagged or self.listening and not self._may_ring()
        if self.theta == 0:
            matters = not plainly_stable(model, equations, model.mass(t, T), self.dt)
        if matters and done < self.run.clock.steps:
            self._check_limits(equations, t, T)
        if stepper.leapt:
            self.risky = True
            warn(
                f"T runs away within the step that ends at t = {t:.6g}, to {abs(T).max():.3g}: a "
                "source or a flux rises with T faster than the step can follow. Neither that "
                "value nor that time is to be trusted. Take much shorter steps.",
                StabilityWarning,
            )
            return
        iteration = self.run.iteration
        if model.reacts and stepper.iterated and iteration.inverse not in (None, self.jacobian):
            self.jacobian = iteration.inverse
            if iteration.runs_away():
                growth = (gains(model, equations, t, T) / model.mass(t, T)).max()
                if self.theta * self.dt * growth > 1:
                    remedy = f"Take dt well below {1 / growth:.6g}."
                    self.risky = warn_of_growth("a source or a flux that rises with T", remedy)

    def _carry_the_disturbance(self, stepper: DrivenADI | GeneralADI) -> None:
        """Put a disturbance of size 1 through ADI's steps, and warn once it has doubled."""
        for dt in stepper.sizes.tolist():
            if self.disturbance is None:
                return
            sweeps = stepper.sweeps(dt)
            self.disturbance += sweeps(sum(A @ self.disturbance for A in sweeps.along))[-1]
            if np.average(self.disturbance**2, weights=sweeps.inertia) > 2**2:
                self.disturbance, self.risky = None, True
                warn(
                    f"With dt = {dt:.6g}, ADI amplifies errors in this block. In 3D it is stable "
                    "at every step only in a uniform body at rest. Take a smaller step, or use "
                    "scheme='crank-nicolson'.",
                    StabilityWarning,
                )

    # Steps that are stable, but too long to damp the short waves.

    def _may_ring(self) -> bool:
        return self.listening and not self.risky and self.dt > self._positive_step

    @property
    def _positive_step(self) -> float:
        return self.limits.positive_step(self.theta)

    def _try_three_steps(self, advance: Advance, u: np.ndarray) -> None:
        """Step on the side, to see whether the start sets the run ringing."""
        levels = [u]
        for _ in range(3):
            levels.append(advance(levels[-1], self.dt, 1))
        self._listen(np.array(levels))
        self.ringing.skip()

    def _listen(self, levels: np.ndarray) -> None:
        self.listening = not self.ringing.check(levels, self.dt, self._positive_step)

    def _look_at_saved_levels(self, stepper: Stepper, first: int, last: int) -> None:
        """Up to twenty of them, spread over the run, and the last."""
        clock = self.run.clock
        for level, step in zip(*clock.saved_between(first, last)):
            done = first + step + 1
            due = done >= self.looked + clock.steps / 20 or done == clock.steps
            if due and not self.undamped:
                self.looked, dt = done, stepper.sizes[step]
                seen = stepper.states[[0, level]].take(self.model.in_use, axis=1)
                change = stepper.levels(step + 1) - stepper.levels(step)
                if error := undamped(*stepper.after(step), change, dt, seen):
                    self.undamped = error, clock.times[level], dt
