"""An error bar with no exact solution: Richardson's extrapolation and the grid convergence index.

If a result behaves as R(h) = R∞ + C·hᵖ, then three runs give the order p and the limit R∞.
"""

from __future__ import annotations

import textwrap
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ._checks import brief, number
from ._refinement import read_runs
from ._show import estimates
from .errors import AccuracyWarning, warn

__all__ = ["Estimate", "grid_convergence"]

ROUND_OFF = 1e-11  # A change below this share of the result is noise.
SLOWEST = 0.2  # A lower order cannot be told from a result that grows as log h.
CLOSE = 0.1  # An order within this share of the expected one agrees with it.
SAFETY, WIDE_SAFETY = 1.25, 3.0

REMEDIES = {
    "oscillating": (
        "Refine further, and keep the point that you read, and every jump in the data, at the "
        "same place in its cell on each grid."
    ),
    "diverging": (
        "The grids may be too coarse, or the point may lie between grid lines. The quantity may be "
        "infinite, as a flux at a sharp corner is. Or the changes are only noise or rounding. "
        "Refine further, tighten any tolerance, or ask for a mean or a total."
    ),
    "round-off": (
        "The method may be exact for this quantity. If not, check that the runs really differ, "
        "that their results are not rounded, and try coarser ones."
    ),
}


@dataclass(frozen=True, repr=False, eq=False)
class Estimate:
    """A result with its error bar, as `grid_convergence` returns it. Shows as a table.

    value
        The result extrapolated to h = 0. If the runs oscillate or have reached round-off, it is
        that of the finest run. If they diverge, it is nan.
    uncertainty
        The grid convergence index, in the result's own units: a bar for the finest run, which
        serves for `value` too. It is inf where no bar can be given.
    status
        "as expected", "unexpected order", "oscillating", "diverging" or "round-off".
    levels, steps, values
        The divisions or steps, the h of each, and their results, from the coarsest run.
    orders
        The order that each three runs in a row show; nan where they show none.

    >>> estimate = grid_convergence([26, 14, 11], divisions=[10, 20, 40])
    >>> round(estimate.value, 9), round(estimate.uncertainty, 9), estimate.status
    (10.0, 1.25, 'as expected')
    """

    value: float
    uncertainty: float
    status: str
    name: str
    levels: np.ndarray
    steps: np.ndarray
    values: np.ndarray
    orders: np.ndarray
    expected_order: float

    @property
    def order(self) -> float:
        """The observed order, from the three finest runs."""
        return float(self.orders[-1])

    def __repr__(self) -> str:
        return "\n".join([estimates.table(self, _changes(self.values)), *self._verdict()])

    def plot(self, ax: Any = None, *, label: str | None = None, **style: Any) -> Any:
        """Draw the results against h, with the curve that leads to h = 0 and the bar there."""
        return estimates.plot(self, ax, label, style)

    def _verdict(self) -> list[str]:
        if self.status in REMEDIES:
            known = np.isfinite(self.uncertainty)
            bar = f"a rough bar, {estimates.with_bar(self)}" if known else "no error bar"
            return [f"{self._finding()}: {bar}."]
        lines = [f"Extrapolated: {estimates.with_bar(self)}"]
        if self.status == "unexpected order":
            lines += textwrap.wrap(f"{self._finding()}, so the bar is widened. {self._cause()}", 88)
        return lines

    def _finding(self) -> str:
        expected = f"the expected {self.expected_order:.3g}"
        if self.status == "oscillating":
            return "The results oscillate"
        if self.status == "diverging":
            return "The results diverge, or converge too slowly to tell"
        if self.status == "round-off":
            return "The finest results agree to round-off"
        if _agrees(self.order, self.expected_order):
            return f"Only the finest three runs show {expected} for their order"
        side = "below" if self.order < self.expected_order else "above"
        return f"The order, {self.order:.2f}, is {side} {expected}"

    def _cause(self) -> str:
        if self.order < (1 - CLOSE) * self.expected_order:
            return "Look for a corner, a jump, a coarse grid, a step of lower order, or a bug."
        return "A finer run will tell whether the order has settled."


def grid_convergence(
    quantity: Callable[[Any], Any] | Sequence[float],
    divisions: Sequence[int] | None = None,
    *,
    steps: Sequence[float] | None = None,
    expected_order: float = 2,
    name: str | None = None,
) -> Estimate:
    """Extrapolate one number from three or more runs, and give it an error bar.

    quantity
        A list with the number from each run; or a function that takes one division count (or
        step), and returns the number.
    divisions, steps
        Counts, of cells or of time steps; or else lengths h. They may be in any ratios.
    expected_order
        The method's order: 2 for most of `heatlib`, 1 for implicit steps or upwinding.
    name
        The heading of the table's first column.

    The bar is F·|R₃ − R₂|/(rᵖ − 1), from the two finest results and the ratio r of their steps,
    with the lower of the observed and the expected order for p. The safety factor F is 1.25 if
    the two orders agree within 10 %. If not, it is 3, and R₂ − R₁ is used if that gives more.

    The bar covers only what the runs refine. Results that oscillate, diverge or have reached
    round-off give an `AccuracyWarning`.

    >>> from heatlib import Dirichlet, Problem, fvm
    >>> cold = Dirichlet(0)
    >>> bar = Problem(size=(1, 1), source=100, left=cold, right=cold, bottom=cold, top=cold)
    >>> grid_convergence(lambda N: fvm.steady(bar, N).values.mean(), [8, 12, 20])
    divisions   result      change   order
            8   3.7210
           12   3.6074   -1.14e-01
           20   3.5482   -5.93e-02    1.96
    Extrapolated: 3.514 ± 0.043
    """
    expected = number("expected_order", expected_order, positive=True)
    if expected < SLOWEST:
        raise ValueError(f"expected_order={expected:g} is too low to test. Give {SLOWEST} or more.")
    runs = read_runs("quantity", quantity, divisions, steps, least=3)
    R = np.array([_one_number(*run) for run in zip(runs.results, runs.levels)])
    h = runs.steps
    orders = np.array([_observed_order(h[i : i + 3], R[i : i + 3]) for i in range(len(R) - 2)])
    status = _status(R, orders, expected)

    if status in ("as expected", "unexpected order"):
        value = R[-1] + (R[-1] - R[-2]) / ((h[-2] / h[-1]) ** orders[-1] - 1)
        earlier, last = _finest_errors(h[-3:], R[-3:], min(orders[-1], expected))
        uncertainty = SAFETY * last if status == "as expected" else WIDE_SAFETY * max(earlier, last)
    elif status == "oscillating":
        value, uncertainty = R[-1], _swing(h[-3:], R[-3:])
    else:
        value, uncertainty = R[-1] if status == "round-off" else np.nan, np.inf

    estimate = Estimate(
        value=float(value),
        uncertainty=float(uncertainty),
        status=status,
        name=str(name or runs.noun),
        levels=runs.levels,
        steps=h,
        values=R,
        orders=orders,
        expected_order=expected,
    )
    if status in REMEDIES:
        remedy = REMEDIES[status]
        if status == "diverging" and steps is not None and (h % 1 == 0).all():
            remedy += " If these steps are counts and not lengths, give them as divisions=."
        warn(f"{estimate._finding()}. {remedy}", AccuracyWarning)
    return estimate


def _one_number(result: Any, level: float) -> float:
    if isinstance(result, np.ndarray) and result.size == 1:
        result = result.item()
    try:
        return number("quantity", result)
    except TypeError:
        raise TypeError(
            f"The quantity for {level:.7g} is {brief(result)}. It must be one number, such as "
            "run.at(0.5), run.values.mean() or run.heat_flow('left')."
        ) from None
    except ValueError:
        raise ValueError(
            f"The quantity for {level:g} is {result}. Check that this run is stable, and that it "
            "is read inside the body: a cutout holds nan."
        ) from None


def _changes(R: np.ndarray) -> np.ndarray:
    """From each result to the next, with 0 for a change that round-off alone could make."""
    changes = np.diff(R)
    return np.where(abs(changes) > ROUND_OFF * abs(R[1:]), changes, 0.0)


def _observed_order(h: np.ndarray, R: np.ndarray) -> float:
    """The p of (R₁ − R₂)/(R₂ − R₃) = (h₁ᵖ − h₂ᵖ)/(h₂ᵖ − h₃ᵖ), or nan if there is none."""
    from scipy.optimize import brentq  # here, so that `import heatlib` stays quick
    from scipy.special import exprel

    first, second = _changes(R)
    if np.sign(first) * np.sign(second) <= 0:
        return np.nan
    a, b = np.log(h[0] / h[1]), np.log(h[1] / h[2])
    observed = np.log(abs(first)) - np.log(abs(second))

    def log_exprel(x: float) -> float:
        """log((exp x − 1)/x), which is finite at 0 and does not overflow."""
        return max(x, 0) + np.log(exprel(-abs(x)))

    def mismatch(p: float) -> float:
        # The right-hand side is (exp(ap) − 1)/(1 − exp(−bp)), which rises with p.
        return np.log(a / b) + log_exprel(a * p) - log_exprel(-b * p) - observed

    far = abs(observed) + 1
    return brentq(mismatch, -far / b, far / a, xtol=1e-14)


def _agrees(order: float, expected: float) -> bool:
    return bool(abs(order - expected) <= CLOSE * expected)


def _status(R: np.ndarray, orders: np.ndarray, expected: float) -> str:
    first, second = _changes(R[-3:])
    if second == 0:
        return "round-off"
    if np.sign(first) == -np.sign(second):
        return "oscillating"
    if not orders[-1] >= SLOWEST:
        return "diverging"
    # Three runs can show the right order by luck. A fourth, if there is one, must not deny it.
    confirmed = len(orders) == 1 or abs(orders[-2] - expected) <= expected / 2
    return "as expected" if _agrees(orders[-1], expected) and confirmed else "unexpected order"


def _finest_errors(h: np.ndarray, R: np.ndarray, p: float) -> np.ndarray:
    """The finest run's error, |C|·h₃ᵖ, as each of the two changes gives it.

    They give the same if p is the observed order. If that is too high, the last change may be
    small by accident, as it is where the results are about to turn round.
    """
    return abs(np.diff(R) / np.diff((h / h[-1]) ** p))


def _swing(h: np.ndarray, R: np.ndarray) -> float:
    """A rough bar for results that oscillate: three times their range, or inf if the swings grow.

    Runs that are nearly alike have a small range whatever their error, so it is scaled up to that
    of a twofold refinement.
    """
    first, second = abs(np.diff(R))
    if second >= first:
        return np.inf
    return WIDE_SAFETY * first / min(1, h[0] / h[-1] - 1)
