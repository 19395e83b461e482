"""Transient runs: choose how to step, watch for trouble, and keep the levels asked for."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable
from functools import cache, partial
from typing import Any

import numpy as np

from .._checks import number, option
from .._discretise.equations import Equations
from .._discretise.model import Model
from .._progress import progress
from ..errors import AccuracyWarning, warn
from .adi import AlternatingDirections
from .clock import Clock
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
from .modes import Modes, rods
from .nonlinear import Iteration
from .result import Flows, Result
from .stepping import Theta, constant_steps, settle

THETAS = {"explicit": 0.0, "implicit": 1.0, "crank-nicolson": 0.5, "adi": 0.5}
_ALIASES = {
    "cn": "crank-nicolson",
    **dict.fromkeys(["ftcs", "forward-euler", "explicit-euler"], "explicit"),
    **dict.fromkeys(["btcs", "backward-euler", "implicit-euler", "fully-implicit"], "implicit"),
}


def read_scheme(scheme: Any) -> tuple[float, bool]:
    """θ, and whether the directions alternate."""
    if isinstance(scheme, str):
        name = option("scheme", scheme, THETAS, _ALIASES)
        return THETAS[name], name == "adi"
    theta = number("scheme", scheme)
    if not 0 <= theta <= 1:
        raise ValueError(f"scheme={scheme!r} is not a weight θ from 0 (explicit) to 1 (implicit).")
    return theta, False


class Run:
    def __init__(self, iteration: Iteration, clock: Clock, scheme: Any, solver: Any) -> None:
        self.model, self.iteration, self.clock = iteration.model, iteration, clock
        self.theta, self.adi = read_scheme(scheme)
        self.direct = option("solver", solver or "auto", ["auto", "direct"]) == "direct"
        model = self.model
        if "initial" not in model.values:
            raise ValueError("A transient run needs a starting temperature. Give Problem initial=.")
        if self.adi and (model.nonlinear or not model.separable):
            raise ValueError(
                "scheme='adi' splits a linear five-point operator by axes, so it takes neither "
                "stencil=9 nor data that depend on T. Use scheme='crank-nicolson'."
            )
        self.adi &= model.grid.dim > 1  # along one axis it is Crank–Nicolson
        self.lagged = model.reacts and iteration.method == "lagged"
        self.states = np.empty((len(clock.times), model.points))

    def solve(self) -> Result:
        with np.errstate(all="ignore"):  # an unstable run has had its warning, and may overflow
            return self._constant() if self.model.constant and not self.adi else self._varying()

    def _solution(self, flows: Any, balance: Any, iterations: Any = ()) -> Result:
        clock = self.clock
        return Result(
            self.model, clock.times, self.states, flows, balance, iterations, clock.dt, clock.steps
        )

    def _limits(self, equations: Equations, t: float = 0.0, T: Any = None) -> tuple[Rates, bool]:
        """The rates that limit the step in this state, and whether a warning was given."""
        model, theta, dt = self.model, self.theta, self.clock.dt
        mass, gap = model.mass(t, T), (1 - 2 * theta) * dt
        loss = reaction(model, equations, t, T) if model.reacts else np.zeros(len(mass))
        limits = rates(model, equations, mass, 2 / gap if gap > 0 else np.inf, loss)
        risky = check_step(model, limits, theta, dt)
        return limits, risky or self.lagged and check_lagging(equations.A, mass / dt, loss, theta)

    def _may_ring(self, limits: Rates) -> bool:
        return self.theta > 0 and self.clock.dt > limits.positive_step(self.theta)

    def _probe(self, advance: Callable[..., np.ndarray], u: np.ndarray, limits: Rates) -> None:
        """Take three steps on the side, to see whether the start sets the run ringing."""
        levels = [u]
        for _ in range(3):
            levels.append(advance(levels[-1], self.clock.dt, 1))
        check_ringing(levels, self.clock.dt, limits.positive_step(self.theta))

    def _constant(self) -> Result:
        """Nothing changes with time, so many steps are taken at a go."""
        model, clock, theta = self.model, self.clock, self.theta
        u = model.initial()[model.numbering.unknown]
        lines = rods(model)
        if lines:
            limits = Rates(*np.sum([rates(m, m.equations(), m.mass()) for m in lines], axis=0))
            risky = check_step(model, limits, theta, clock.dt)
        else:
            limits, risky = self._limits(model.equations())
        risky = risky or check_growth(model, model.equations, theta * clock.dt)
        # Two transforms replace all the steps between two saved levels. An unstable run is always
        # stepped, so that it diverges as the scheme does.
        long = clock.steps >= max(50 * len(clock.times), 500 if model.grid.dim == 1 else 0)
        pays = long or theta > 0 and model.grid.dim > 1
        modes = Modes.of(model, lines) if pays and not (risky or self.direct) else None
        equations = model.equations(rim=modes is not None)
        advance: Callable[[np.ndarray, float, int], np.ndarray]
        if modes:
            advance, most = partial(modes.advance, theta), clock.steps
        else:
            check_peclet(model, equations)
            advance = constant_steps(
                model, equations, model.mass(), theta, clock.steps, self.direct
            )
            most = max(1, min(1000, (2_000_000 if theta else 50_000_000) // len(u)))
        if self._may_ring(limits) and not risky:
            self._probe(advance, u, limits)
        start = self.states[0] = equations.extend(u)
        for _, dt, count, level in progress(clock.stretches(most), "Stepping", clock.count(most)):
            u = advance(u, dt, count)
            if level is not None:
                self.states[level] = equations.extend(u)

        @cache
        def balance() -> tuple[
            Flows, float
        ]:  # asked for rarely, so the steps are counted only then
            stepper = Theta(self.iteration, theta, start, self.direct)
            for t, dt, _, _ in progress(clock.stretches(1), "Adding up", clock.steps):
                stepper.step(t, dt)
            return _balance(stepper)

        return self._solution(
            lambda n: _flows(model, model.equations(), 0.0, self.states[n]), balance
        )

    def _varying(self) -> Result:
        model, clock, theta = self.model, self.clock, self.theta
        equations, T = settle(self.iteration, 0.0, model.initial())
        stepper = (AlternatingDirections if self.adi else Theta)(
            self.iteration, theta, T, self.direct
        )
        self.states[0] = T
        flows: dict[int, dict[str, float]] = {}
        limits, risky = self._limits(equations, 0.0, T)
        risky = risky or check_growth(model, lambda: equations, theta * clock.dt)
        wiggly = check_peclet(model, equations)
        recent, watching = deque([T[stepper.unknown]], maxlen=4), 0 < theta < 1
        if clock.steps < 3 and self._may_ring(limits) and not risky:
            frozen = constant_steps(model, equations, model.mass(0.0, T), theta, 3, self.direct)
            self._probe(frozen, recent[0], limits)
        for t, dt, _, level in progress(clock.stretches(1), "Stepping", clock.steps):
            stepper.step(t, dt)
            if not model.fixed_matrix:  # the limits move with the coefficients
                wiggly = wiggly or check_peclet(model, stepper.equations)
                matters = theta < 0.5 or self.lagged or watching and not self._may_ring(limits)
                if matters and not risky and t < clock.times[-1]:
                    limits, risky = self._limits(stepper.equations, t, stepper.T)
            if not flows:  # how fast a held wall warms at t = 0 is known only now
                flows[0] = _flows(model, equations, 0.0, T, stepper.storing)
            recent.append(stepper.T[stepper.unknown])
            if watching and len(recent) == 4 and self._may_ring(limits) and not risky:
                watching = not check_ringing(list(recent), clock.dt, limits.positive_step(theta))
            if level is not None:
                self.states[level] = stepper.T
                flows[level] = _flows(model, stepper.equations, t, stepper.T, stepper.storing)
        balance = _balance(stepper)
        if stepper.misjudged > 0.05 * abs(stepper.stored).sum() and not risky:
            warn(
                f"capacity changes too much within a step: {stepper.misjudged:.3g} J are not "
                f"accounted for, of {abs(stepper.stored).sum():.3g} J stored. Take smaller steps.",
                AccuracyWarning,
            )
        return self._solution(flows.__getitem__, lambda: balance, stepper.histories)


def _flows(
    model: Model, equations: Equations, t: float, T: np.ndarray, storing: Any = 0.0
) -> dict[str, float]:
    """The watts through each wall. `storing` is what the boxes of the held nodes take up."""
    heats, row = equations.heats(T), model.numbering.row
    warming = model.numbering.gather(heats.sum(0)) / model.mass(t, T)
    storing = np.where(row >= 0, model.capacities(t, T) * warming[row], storing)
    return model.flows(equations.terms, heats, storing)


def _balance(stepper: Theta) -> tuple[Flows, float]:
    flows = stepper.model.flows(stepper.equations.terms, stepper.brought, stepper.stored)
    return flows, float(stepper.stored.sum())
