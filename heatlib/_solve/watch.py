"""Watches a run from beside its loop, and warns once of each kind of trouble."""

from __future__ import annotations

from collections import deque

import numpy as np

from .._discretise.equations import Equations
from ..errors import AccuracyWarning, warn
from .constant import Advance, ConstantSteps, constant_steps
from .limits import (
    Rates,
    check_growth,
    check_lagging,
    check_peclet,
    check_ringing,
    check_step,
    rates,
    reaction,
)
from .modes import rods
from .stepping import Run, Stepper, Theta


class Watch:
    """`risky` tells that the step was warned of. Nothing more is then said about its effects."""

    def __init__(self, run: Run) -> None:
        self.run, self.model, self.theta, self.dt = run, run.model, run.theta, run.clock.dt
        model = self.model
        self.lagged = model.reacts and run.iteration.method == "lagged"
        self.lines = rods(model) if model.constant else None
        if self.lines:  # a uniform body at rest needs no matrix
            along = [rates(rod, rod.equations(), rod.mass()) for rod in self.lines]
            self.limits = Rates(*np.sum(along, axis=0))
            self.risky = check_step(model, self.limits, self.theta, self.dt)
        else:
            self._check_limits(run.start[0], 0.0, run.start[1])
        self.risky = self.risky or check_growth(model, lambda: run.start[0], self.theta * self.dt)
        self.wiggly = not self.lines and check_peclet(model, run.start[0])
        self.listening = 0 < self.theta < 1  # for ringing
        self.recent: deque[np.ndarray] = deque(maxlen=4)

    def first_level(self, stepper: Stepper) -> None:
        run, u = self.run, stepper.states[0, stepper.unknown]
        self.recent.append(u)
        if not self._may_ring():
            return
        if isinstance(stepper, ConstantSteps):
            self._try_three_steps(stepper.steps, u)
        elif run.clock.steps < 3:
            equations, T = run.start
            mass = self.model.mass(0.0, T)
            frozen = constant_steps(self.model, equations, mass, self.theta, 3, run.direct)
            self._try_three_steps(frozen, u)

    def after_steps(self, stepper: Stepper) -> None:
        if not isinstance(stepper, Theta):
            return
        if not self.model.fixed_matrix:
            self._follow_the_coefficients(stepper)
        self.recent.append(stepper.T[stepper.unknown])
        if len(self.recent) == 4 and self._may_ring():
            self._listen(list(self.recent))

    def at_the_end(self, stepper: Stepper) -> None:
        if not isinstance(stepper, Theta) or self.risky:
            return
        stored = abs(stepper.stored).sum()
        if stepper.misjudged > 0.05 * stored:
            warn(
                f"capacity changes too much within a step: {stepper.misjudged:.3g} J are not "
                f"accounted for, of {stored:.3g} J stored. Take smaller steps.",
                AccuracyWarning,
            )

    def _check_limits(self, equations: Equations, t: float, T: np.ndarray) -> None:
        """Find the rates that limit the step in this state, and warn if it is too long."""
        model, theta, dt = self.model, self.theta, self.dt
        mass, gap = model.mass(t, T), (1 - 2 * theta) * dt
        loss = reaction(model, equations, t, T) if model.reacts else np.zeros(len(mass))
        self.limits = rates(model, equations, mass, 2 / gap if gap > 0 else np.inf, loss)
        self.risky = check_step(model, self.limits, theta, dt)
        if self.lagged and not self.risky:
            self.risky = check_lagging(equations.A, mass / dt, loss, theta)

    def _follow_the_coefficients(self, stepper: Theta) -> None:
        self.wiggly = self.wiggly or check_peclet(self.model, stepper.equations)
        matters = self.theta < 0.5 or self.lagged or self.listening and not self._may_ring()
        if matters and not self.risky and stepper.t < self.run.clock.times[-1]:
            self._check_limits(stepper.equations, stepper.t, stepper.T)

    def _may_ring(self) -> bool:
        too_long = self.dt > self.limits.positive_step(self.theta)
        return self.listening and too_long and not self.risky

    def _try_three_steps(self, advance: Advance, u: np.ndarray) -> None:
        """Step on the side, to see whether the start sets the run ringing."""
        levels = [u]
        for _ in range(3):
            levels.append(advance(levels[-1], self.dt, 1))
        self._listen(levels)

    def _listen(self, levels: list[np.ndarray]) -> None:
        self.listening = not check_ringing(levels, self.dt, self.limits.positive_step(self.theta))
