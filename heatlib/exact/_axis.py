"""One direction of a plate, block or short cylinder, as a rod whose walls' data are zero."""

from __future__ import annotations

import numpy as np

from ..boundaries import Periodic
from ..problem import Problem, data_of
from ._modes import Modes, RadialModes
from ._reading import Body
from ._series import FORGOTTEN, TOO_SHORT, Series, doubt


class Axis:
    """The modes of one axis, on 0 ≤ ξ ≤ 1. Mode n fades as exp(−κ_n²·rate·t).

    Every result leaves out the factor exp(−slowest·t). The caller joins it to any growth, so that
    neither overflows.
    """

    def __init__(self, problem: Problem, body: Body, index: int) -> None:
        self.index, self.origin, self.L = index, body.origin[index], body.size[index]
        self.k = body.conductivities[index]
        self.rate = self.k / (body.capacity * self.L**2)
        self.radial = problem.geometry == "cylindrical" and index == 0
        self.extent = np.pi * self.L**2 if self.radial else self.L  # its share of the volume
        self.walls = [wall for wall in data_of(problem).walls.values() if wall.axis == index]
        if isinstance(self.walls[0].condition, Periodic):
            self.walls = []
        self.ends = [(a, b / self.L) for a, b in map(body.end, self.walls)]
        self.anchored = any(a for a, _ in self.ends)  # whether a wall ties T to some level
        self.modes = RadialModes(self.ends, 1) if self.radial else Modes(self.ends or None)
        self.slowest = self.rate * self.modes.wavenumbers(np.arange(1))[0] ** 2  # in 1/s

    def terms_for(self, t: float) -> int:
        """How many modes are still above round-off at this time."""
        return int(np.sqrt(FORGOTTEN / (self.rate * t)) / np.pi) * (1 if self.walls else 2) + 4

    def decay(self, kappa: np.ndarray, t: np.ndarray | float) -> np.ndarray:
        """What is left of each mode, as a share of what is left of the slowest."""
        return np.exp((self.slowest - self.rate * kappa**2) * t)

    def value(self, series: Series, xi: np.ndarray, t: np.ndarray, terms: int | None) -> np.ndarray:
        """The rod that starts from the series' profile. The whole sum is left out where t = 0."""
        xi, t = np.broadcast_arrays(xi, t)
        if terms is not None:
            return series.partial(xi, t, self.decay, terms)
        values, late = np.zeros(t.shape), t > 0
        values[late] = self._total(series, xi[late], t[late], slope=False)
        return values

    def inflow(self, series: Series, end: int, t: np.ndarray) -> np.ndarray:
        """k ∂T/∂n at an end of that rod, times the circumference if the axis is a radius."""
        if self.ends and self.ends[end][0] == 0:
            return np.zeros(t.shape)
        slope = self._total(series, np.full(t.shape, float(end)), t, slope=True)
        return self.k * (2 * end - 1) * slope * (2 * np.pi if self.radial else 1 / self.L)

    def content(self, series: Series, t: np.ndarray) -> np.ndarray:
        """∫ T dx along that rod, or ∫ T 2πr dr."""
        most, first = self.modes.most(series.profile), t.min(initial=1 / self.rate)
        n, kappa, c = series.first(min(self.terms_for(first), most))
        shares = c * self.modes.mean(n, kappa)
        left_out = abs(shares[n.size // 2 :]).sum() * self.decay(kappa[-1], first)
        doubt(left_out if n.size == most else 0, series.profile.scale, TOO_SHORT)
        means = [shares @ self.decay(kappa, one) for one in t.flat]
        return self.extent * np.reshape(means, t.shape)

    def _total(self, series: Series, xi: np.ndarray, t: np.ndarray, *, slope: bool) -> np.ndarray:
        reach = np.sqrt(self.rate * t / FORGOTTEN)
        total, error = series.total(xi, t, self.decay, reach, slope=slope)
        doubt(error, max(series.profile.scale, abs(total).max(initial=0)), TOO_SHORT)
        return total
