"""The steady rectangle: one series for each side's data, added up."""

from __future__ import annotations

from functools import partial
from itertools import product
from typing import Any

import numpy as np
from scipy.special import exprel

from .._checks import count
from .._walls import Wall
from ..boundaries import Periodic
from ..problem import Problem, data_of
from ._modes import End, Modes
from ._profile import PROBES, Profile
from ._reading import (
    EPS,
    Body,
    fraction,
    on_wall,
    out_of_reach,
    plain,
    side_name,
    together,
)
from ._series import FORGOTTEN, Series, doubt
from ._steady import Steady


class Side:
    """Σ c_n X_n(s) Y_n(d): the field due to one side's data when the other sides' are zero.

    s runs along the side and d away from it, to `depth`, both in units of the side's length.
    """

    def __init__(self, wall: Wall, series: Series, near: End, far: End, depth: float) -> None:
        self.wall, self.series, self.near, self.far, self.depth = wall, series, near, far, depth

    def _hyperbolic(self, kappa: np.ndarray, d: Any) -> tuple[np.ndarray, np.ndarray]:
        """A multiple of Y and of −Y′. Dividing sinh and cosh by exp(κ·depth) averts overflow."""
        (a, b), rest, fade = self.far, self.depth - d, np.exp(-kappa * d)
        sinh = fade * rest * exprel(-2 * kappa * rest)  # over κ, so that κ = 0 is allowed
        cosh = fade * (1 + np.exp(-2 * kappa * rest)) / 2
        return a * sinh + b * cosh, a * cosh + b * kappa**2 * sinh

    def Y(self, kappa: np.ndarray, d: Any, *, fall: bool = False) -> np.ndarray:
        """Y, or its `fall` −Y′, for data of unit size."""
        value, slope = self._hyperbolic(kappa, 0)
        return self._hyperbolic(kappa, d)[fall] / (self.near[0] * value + self.near[1] * slope)

    def total(self, s: np.ndarray, d: np.ndarray) -> tuple[np.ndarray, float]:
        """The field at the points (s, d), and its likely error."""
        T, corner = np.zeros(s.shape), (d == 0) & (s % 1 == 0)
        T[~corner], error = self.series.total(
            s[~corner], d[~corner], self.Y, d[~corner] / FORGOTTEN
        )
        for end in np.unique(s[corner]):
            X = partial(self.series.modes.shape, xi=end)
            value, missing = self.series.limit(lambda n, k, X=X: X(n, k) * self.Y(k, 0))
            T[corner & (s == end)], error = value, max(error, missing)
        return T, error

    def flow(self, through: Wall) -> tuple[float, float]:
        """∫ ∂T/∂n along a wall, and its likely error."""
        modes, end = self.series.modes, np.array(float(through.outward > 0))

        def per_mode(n: np.ndarray, kappa: np.ndarray) -> np.ndarray:
            near, far = (self.Y(kappa, d, fall=True) for d in (0, self.depth))
            if through.axis == self.wall.axis:
                return modes.mean(n, kappa) * (near if through is self.wall else -far)
            # Y″ = κ²Y gives ∫ Y.
            across = np.divide(near - far, kappa**2, out=np.zeros(n.size), where=kappa > 0)
            return through.outward * modes.slope(n, kappa, end) * across

        return self.series.limit(per_mode)


class Plate:
    """T = P + Σ over the sides of Σ c_n X_n Y_n.

    P is a polynomial that carries the source, and the values at corners where two held sides agree.
    """

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self._body = body = Body(problem)
        walls = [
            w for w in data_of(problem).walls.values() if not isinstance(w.condition, Periodic)
        ]
        self._ends = {wall: body.end(wall) for wall in walls}
        anchors = [wall.axis for wall in walls if self._ends[wall][0]]
        if not anchors:
            raise out_of_reach(
                "no side of the rectangle fixes its temperature, so a steady state is missing "
                "or not unique",
                "Give one side Dirichlet or Convection.",
            )
        self._held = [wall for wall in walls if self._ends[wall][1] == 0]
        # The source goes into a 1D profile: the lower of the two leaves less to cancel.
        heated = {
            n: Steady(body, [(a, b, 0.0) for a, b in self._pair(n, body.size[n])], axis=n)
            for n in anchors
        }
        self._axis, self._heated = min(heated.items(), key=lambda item: abs(float(item[1](0.5))))
        self._read_corners()
        self._sides = [self._expand(wall) for wall in walls]
        self._sides = [side for side in self._sides if side.series.profile.series.any()]
        self._scale = max((side.series.profile.scale for side in self._sides), default=0.0)

    def at(self, x: Any, y: Any, *, terms: int | None = None) -> Any:
        """T at the points (x, y), from all the modes of each side or from the first `terms`."""
        origin, size = self._body.origin, self._body.size
        point = together(
            x=fraction("x", x, origin[0], size[0]), y=fraction("y", y, origin[1], size[1])
        )
        T = np.array(self._polynomial(*point))
        terms = None if terms is None else count("terms", terms)
        on, held = self._body.held(self._held if terms is None else [], point, [x, y])
        free, error = ~on, 0.0
        for side in self._sides:
            s, across = point[1 - side.wall.axis][free], point[side.wall.axis][free]
            d = side.depth * (1 - across if side.wall.outward > 0 else across)
            if terms is None:
                total, missing = side.total(s, d)
                error += missing
            else:
                total = side.series.partial(s, d, side.Y, terms)
            T[free] += total
        doubt(error, self._scale, "a point is too near a corner or a jump. Move it further away")
        return plain(np.where(free, T, held))

    def heat_flow(self, side: str) -> float:
        """The watts entering through a side: section × ∫ k ∂T/∂n."""
        body, wall = self._body, data_of(self.problem).walls[side_name(side, self.problem)]
        length = body.size[1 - wall.axis]
        broken = any(one.wall is wall and one.series.profile.has_jump() for one in self._sides)
        if wall in self._jumps or wall in self._held and broken:
            raise ValueError(
                f"The heat flow through the {wall.name} side is infinite: the held temperature "
                "jumps on it or at its corner. Ask for another side, or let the temperatures meet."
            )
        if wall in self._ends and self._ends[wall][0] == 0:
            given = Profile(lambda s: self._body.data_along(wall, s), wall.name).integral(
                np.array(1.0)
            )
            return plain(body.k * body.section * length * given / self._ends[wall][1])
        flows = [(length * float(self._outward_slope(wall, np.array(0.5))), 0.0)]
        total, error = np.sum(flows + [one.flow(wall) for one in self._sides], axis=0)
        watts = body.k * body.section
        doubt(watts * error, watts * max(self._scale, abs(total)), "the wall data are too rough")
        return plain(watts * total)

    def _pair(self, axis: int, unit: float) -> list[End]:
        """(a, b) at both ends of an axis, with lengths measured in `unit`."""
        return [(a, b / unit) for wall, (a, b) in self._ends.items() if wall.axis == axis]

    def _read_corners(self) -> None:
        self._corners, self._jumps = np.zeros((2, 2)), set()
        values = {wall: self._body.data_along(wall, PROBES) for wall in self._held}
        largest = max((abs(v).max() for v in values.values()), default=0)
        noise = 1e3 * EPS * (1 + max(abs(np.divide(self._body.origin, self._body.size))))
        for upright, level in product(self._held, repeat=2):
            if (upright.axis, level.axis) == (0, 1):
                i, j = int(upright.outward > 0), int(level.outward > 0)
                if abs(values[upright][-j] - values[level][-i]) <= noise * largest:
                    self._corners[i, j] = values[level][-i]
                else:
                    self._jumps |= {upright, level}

    def _polynomial(self, xi: np.ndarray, eta: np.ndarray) -> np.ndarray:
        bottom, top = (left + (right - left) * xi for left, right in self._corners.T)
        return bottom + (top - bottom) * eta + self._heated((xi, eta)[self._axis])

    def _outward_slope(self, wall: Wall, s: np.ndarray) -> np.ndarray:
        """∂P/∂n along a wall."""
        first, last = np.diff(self._corners, axis=wall.axis).ravel()
        slope = first + (last - first) * s
        if wall.axis == self._axis:
            slope = slope + self._heated(float(wall.outward > 0), slope=True)
        return wall.outward * slope / self._body.size[wall.axis]

    def _expand(self, wall: Wall) -> Side:
        """The series for what is left of a wall's data once the polynomial is taken out."""
        along, (a, b) = 1 - wall.axis, self._ends[wall]
        length = self._body.size[along]
        unit = a + b / length  # Dividing by this turns the data into temperatures.

        def rest(s: np.ndarray) -> np.ndarray:
            taken = a * self._polynomial(*on_wall(wall, s)) + b * self._outward_slope(wall, s)
            return (self._body.data_along(wall, s) - taken) / unit

        depth = self._body.size[wall.axis] / length
        heated = abs(self._heated(PROBES)).max() + abs(self._corners).max()
        size = max(abs(self._body.data_along(wall, PROBES)).max() / unit, heated)
        profile = Profile(rest, wall.name, size, self._body.origin[along] / length)
        series = Series(Modes(self._pair(along, length) or None), profile)
        far = self._pair(wall.axis, length)[wall.outward < 0]
        return Side(wall, series, (a / unit, b / length / unit), far, depth)
