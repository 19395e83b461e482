"""How large a time step may be, and the warnings for a run that goes wrong in a known way."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from .._discretise.equations import Equations
from .._discretise.model import Model
from .._discretise.nine_point import NinePoint
from ..errors import PecletWarning, StabilityWarning, warn
from .acceptance import rows_of
from .factor import eliminate

SLACK = 1 + 1e-9  # a step computed to be at the limit is at the limit


class Rates(NamedTuple):
    """Rates in 1/s that limit the step. Those of a uniform body add up over its axes."""

    own: float  # the largest a_P/M: the old T_P has the weight 1 − (1 − θ)·Δt·own
    fastest: float  # the decay rate of the fastest mode
    drift: float  # Σu²/α, which centred convection adds

    def stable_step(self, theta: float) -> float:
        """|ξ| ≤ 1 needs (1 − 2θ)·Δt·rate ≤ 2: for a uniform rod and θ = 0, λ ≤ 1/2."""
        rate = (1 - 2 * theta) * max(self.fastest, self.drift)
        return 2 / rate if rate > 0 else np.inf

    def positive_step(self, theta: float) -> float:
        rate = (1 - theta) * self.own
        return 1 / rate if rate > 0 else np.inf


def reaction(model: Model, equations: Equations, t: float, T: np.ndarray) -> np.ndarray:
    """The watts that each volume loses per degree through functions of T. A gain is negative.

    A does not hold them, though `source=lambda T: -9 * T` is as stiff as `source_slope=-9`.
    """
    u, nudge = T[model.numbering.unknown], 1e-6 * (model.scale(T) or 1.0)
    now, slopes = equations.heating(equations.extend(u)), []
    for by in nudge, -nudge:
        with suppress(ValueError):  # T may be at the end of a table
            nudged = model.equations(t, T + by)
            slopes.append((now - nudged.heating(nudged.extend(u))) / by)
    slopes = slopes or [0 * now]
    loss = np.where(abs(slopes[0]) < abs(slopes[-1]), slopes[0], slopes[-1])  # a switch is no slope
    return np.where(abs(loss) > 1e-9 * abs(equations.A.diagonal()), loss, 0)  # less is round-off


def gains(model: Model, equations: Equations, t: float, T: np.ndarray) -> np.ndarray:
    """The watts that each volume gains per degree as the whole body warms, if above round-off."""
    A = equations.A
    gain = A.sum(axis=1) - (reaction(model, equations, t, T) if model.reacts else 0)
    return np.where(gain > 1e-9 * abs(A.diagonal()), gain, 0)


def rates(
    model: Model, equations: Equations, mass: np.ndarray, enough: float = 0.0, loss: Any = 0.0
) -> Rates:
    """The rates of a system, with the `loss` of any reaction.

    `fastest` is an upper bound, which is tightened for as long as it is above `enough`.
    """
    A, gather = equations.A, model.numbering.gather
    own = ((loss - A.diagonal()) / mass).max()
    if isinstance(model, NinePoint):  # its corners slow the shortest waves, which |A| cannot see
        others = equations.matrix([t for t in equations.terms if t.label != "conduction"])
        return Rates(
            own, model.fastest(mass) + ((abs(others).sum(axis=1) + loss) / mass).max(), 0.0
        )
    linked, drift = np.zeros(model.points), np.zeros(model.points)
    for link in (link for terms in equations.terms for link in terms.links):
        np.add.at(linked, link.rows, link.weight)
        if model.data.moving:
            both = link.weight + link.back
            np.add.at(drift, link.rows, (link.weight - link.back) ** 2 / np.where(both, both, 1))
    # Von Neumann's rate. Held ends make a short grid a little more stable, which is no use.
    floor = 2 * (gather(linked) / mass).min()
    # max(|A|v / Mv) bounds every rate for any v > 0, and power iteration improves v.
    rows, sizes, v, bound = rows_of(A), abs(A.data), np.ones(len(mass)), np.inf
    extra = loss - np.maximum(A.diagonal(), 0)  # true growth is no instability
    for _ in range(60):
        image = (np.bincount(rows, sizes * v[A.indices], len(v)) + extra * v) / mass
        bound = min(bound, (image / v).max())
        if bound <= max(enough, floor * SLACK) or not (image > 0).all():
            break
        v = image / image.max()
    return Rates(own, max(bound, floor), (gather(drift) / mass).max())


def plainly_stable(model: Model, equations: Equations, mass: np.ndarray, dt: float) -> bool:
    """Whether an explicit step is short enough, by a rough bound that needs no matrix.

    No rate exceeds the sum of the sizes of a row's terms, over its heat capacity.
    """
    if model.reacts or model.data.moving or model.options.get("closure", "centred") != "centred":
        return False
    sizes = np.zeros(model.points)
    for terms in equations.terms:
        if any((abs(weights) > 1).any() for _, _, weights in terms.ties.entries):
            return False
        for rows, _, weights in terms.heat.entries:
            np.add.at(sizes, rows, abs(weights))
    fastest = (model.numbering.gather(sizes) / mass).max()
    return bool(dt * fastest <= (2 if model.noun == "node" else 1))


def explicit_limit(model: Model, limits: Rates) -> float:
    """Finite differences go by von Neumann, and finite volumes by positive coefficients."""
    stable = limits.stable_step(0)
    return stable if model.noun == "node" else min(stable, limits.positive_step(0))


def check_step(model: Model, limits: Rates, theta: float, dt: float) -> bool:
    """Warn if `dt` is too large, and tell whether it is."""
    stable, positive = limits.stable_step(theta), explicit_limit(model, limits)
    scheme = "the explicit scheme" if theta == 0 else f"the scheme with θ = {theta:g}"
    remedy = "Take a smaller step, or use scheme='implicit' or 'crank-nicolson'."
    if dt > stable * SLACK:
        if theta == 0 and positive * SLACK < stable:
            remedy = f"Positive coefficients need dt ≤ {positive:.6g}. {remedy}"
        warn(
            f"dt = {dt:.6g} is above the stability limit of {scheme}, dt ≤ {stable:.6g}, so errors "
            f"can grow at every step. {remedy}",
            StabilityWarning,
        )
    elif theta == 0 and dt > positive * SLACK:
        warn(
            f"dt = {dt:.6g} is above the limit dt ≤ {positive:.6g} that keeps every coefficient of "
            f"{scheme} positive. The run is stable, but it can overshoot. {remedy}",
            StabilityWarning,
        )
    else:
        return False
    return True


def check_lagging(A: sparse.csr_array, inertia: np.ndarray, loss: np.ndarray, theta: float) -> bool:
    """Warn if a lagged reaction, which is explicit whatever θ, makes ξ fall below −1."""
    if (loss <= 2 * inertia).all():
        return False
    damping = sparse.diags_array(2 * inertia) - max(2 * theta - 1, 0) * A
    if eliminate(damping)(loss).max() <= SLACK:
        return False
    warn(
        "nonlinear='lagged' treats a source or flux that depends on T explicitly, and this one is "
        f"too stiff for the step, so errors can grow. Take a step {(loss / inertia).max() / 2:.3g} "
        "times smaller, or use nonlinear='newton'.",
        StabilityWarning,
    )
    return True


def check_growth(model: Model, equations: Callable[[], Equations], weight: float, t: float) -> bool:
    """Warn if a positive source_slope grows by more than an implicit step can follow."""
    slope = model.values["source_slope"]
    if slope.is_zero or not weight or "T" in slope.depends | model.values["capacity"].depends:
        return False
    growth = (model.integral(slope, t=t)[model.body] / model.capacities(t)[model.body]).max()
    if weight * growth < 1:
        return False
    mass = model.mass(t)
    if (eliminate(sparse.diags_array(mass) - weight * equations().A)(mass) > 0).all():
        return False
    return warn_of_growth("source_slope", f"Take dt well below {1 / growth:.6g}.")


def warn_of_growth(cause: str, remedy: str) -> bool:
    warn(
        f"The step is too long for the growth that {cause} causes: the scheme turns it "
        f"into a change of sign. {remedy}",
        StabilityWarning,
    )
    return True


def check_peclet(model: Model, equations: Equations, *, quietly: bool = False) -> bool:
    """Warn if central differences give a neighbour a negative weight, and tell if so."""
    if not model.data.moving or model.options.get("convection", "central") != "central":
        return False
    peclets = [np.max(terms.peclet) for terms in equations.terms]
    for link in (link for terms in equations.terms for link in terms.links):
        if (link.weight < 0).any():
            peclets.append((2 * abs(link.weight - link.back) / abs(link.weight + link.back)).max())
    if max(peclets) <= 2 * SLACK:
        return False
    if quietly:
        return True
    other = "convection='power-law'" if model.noun == "cell" else "fvm"
    warn(
        f"The cell Péclet number reaches {max(peclets):.4g}. Above 2, central differences give a "
        "neighbour a negative weight, and the solution can oscillate. "
        f"Refine the grid, or use {other}.",
        PecletWarning,
    )
    return True
