"""Transient runs: choose a stepper, and march with a watch beside it."""

from __future__ import annotations

from typing import Any

import numpy as np

from .._checks import number, option
from .adi import DrivenADI, GeneralADI
from .clock import Clock
from .constant import ConstantSteps
from .driven import DrivenSteps, ModalSteps
from .general import GeneralSteps
from .modes import Modes
from .nonlinear import Iteration
from .resolution import check_run_data
from .result import Result
from .stepping import Run, Stepper
from .survey import survey
from .watch import Watch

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


def solve_transient(iteration: Iteration, clock: Clock, scheme: Any, solver: Any) -> Result:
    model = iteration.model
    theta, adi = read_scheme(scheme)
    direct = option("solver", solver or "auto", ["auto", "direct"]) == "direct"
    if "initial" not in model.values:
        raise ValueError("A transient run needs a starting temperature. Give Problem initial=.")
    if adi and (model.nonlinear or not model.separable):
        raise ValueError(
            "scheme='adi' splits a linear five-point operator by axes, so it takes neither "
            "stencil=9 nor data that depend on T. Use scheme='crank-nicolson'."
        )
    adi &= model.grid.dim > 1  # along one axis it is Crank–Nicolson
    if direct:
        iteration.eliminate_only()
    found = survey(model, clock)
    run = Run(iteration, clock, theta, direct, clock.hair if found.jumps else 0.0)

    with np.errstate(all="ignore"):  # an unstable run has had its warning, and may overflow
        watch = Watch(run, adi)
        stepper = _choose(run, adi, watch)
        watch.first_level(stepper)
        for first, last in clock.blocks(stepper.most, "Stepping"):
            stepper.advance(first, last)
            watch.after_steps(stepper, first, last)
        watch.at_the_end(stepper)
        check_run_data(model, clock, theta, stepper.states, found.busiest)
    return stepper.result()


def _choose(run: Run, adi: bool, watch: Watch) -> Stepper:
    """The quickest way to take this run's steps."""
    if not run.model.fixed_matrix:
        return GeneralADI(run) if adi else GeneralSteps(run)
    if adi:
        return DrivenADI(run)
    if run.model.constant:
        return ConstantSteps(run, watch.lines, watch.risky)
    quicker = run.theta > 0 and run.model.grid.dim > 1 and not (run.direct or watch.risky)
    modes = Modes.of(run.model, watch.lines) if quicker else None
    return ModalSteps(run, modes) if modes else DrivenSteps(run)
