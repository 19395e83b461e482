"""What the walls and the source do to a plate, block or cylinder that starts at one temperature.

That temperature is `level`. Each class below is one way in which such a problem separates.
"""

from __future__ import annotations

import math
from functools import partial
from typing import Any

import numpy as np

from .._walls import Wall
from ..boundaries import Dirichlet, Periodic, Robin
from ..problem import Problem
from ._axis import Axis
from ._plate import Plate
from ._profile import Profile
from ._reading import EPS, Body, out_of_reach
from ._rod import Rod
from ._series import FAR_FROM_STEADY, Series, doubt, paired

MOST_MODES = 2**22  # in a plate's double series
NO_PRODUCT = (
    "it is not a product of rods, which needs every held or cooled side to meet one uniform "
    "temperature, with no flux or source; or else all sides but one pair to be insulated"
)
WITH_A_SLOPE = ". No source means that source + source_slope·T is 0 at that temperature"


def driven_part(problem: Problem, body: Body, axes: list[Axis]) -> Rods | SettlingPlate:
    if rods := _as_rods(body, axes):
        return rods
    if not body.is_plain_plate:
        raise out_of_reach(NO_PRODUCT + (WITH_A_SLOPE if body.slope else ""))
    if not any(axis.anchored for axis in axes):
        raise out_of_reach("every side has a given flux, and one of them varies along its side")
    return SettlingPlate(problem, body, axes)


def _as_rods(body: Body, axes: list[Axis]) -> Rods | None:
    """The rods whose sum solves the problem, if there are such."""
    walls = [wall for axis in axes for wall in axis.walls]
    if any(value.varies_in_space for wall in walls for value in wall.data.values()):
        return None
    forms = {wall: body.form(wall, *[0.5] * len(axes)) for wall in walls}
    level = next((float(c / a) for a, _, c in forms.values() if a), 0.0)
    unmet = [wall for wall, (a, _, c) in forms.items() if not _same(a * level, c)]
    anchored = [axis for axis in axes if axis.anchored]
    # One rod carries the source, if there is any at that level.
    carrier = None if _same(body.source, -body.slope * level) else (anchored or axes)[-1]
    rods = {}
    for axis in axes:
        if axis is carrier or any(wall in unmet for wall in axis.walls):
            # A profile along this axis can meet the others' conditions only if they fix a slope.
            if any(other is not axis for other in anchored):
                return None
            rods[axis] = _rod(body, axis, level, heated=axis is carrier)
    return Rods(level, rods, axes)


def _same(a: Any, b: Any) -> bool:
    return math.isclose(a, b, rel_tol=1e-14)


def _rod(body: Body, axis: Axis, level: float, *, heated: bool) -> Rod:
    """The 1D problem along an axis, for T − level."""
    if axis.radial and body.slope:
        raise out_of_reach("its source_slope would bend a steady profile along the radius")
    ends: list[Any] = []
    for wall in axis.walls:
        a, b, c = map(float, body.form(wall, *[0.5] * len(body.size)))
        ends.append(Robin(a / b, (c - a * level) / b) if b else Dirichlet(c / a - level))
    left, right = ends or [Periodic(), Periodic()]
    rod = Problem(
        size=axis.L,
        geometry="cylindrical" if axis.radial else "cartesian",
        left=None if axis.radial else left,
        right=right,
        conductivity=axis.k,
        capacity=body.capacity,
        source=body.source + body.slope * level if heated else 0,
        source_slope=body.slope,
        initial=0,
    )
    return Rod(rod)


class Rods:
    """T = level + a rod for each axis whose data differ from it. A plain quench has none."""

    def __init__(self, level: float, rods: dict[Axis, Rod], axes: list[Axis]) -> None:
        self.level, self.rods, self.axes = level, rods, axes

    def at(self, point: list[np.ndarray], t: np.ndarray | None, terms: int | None) -> Any:
        rods = self.rods.items()
        rises = [rod.at(axis.L * point[axis.index], t=t, terms=terms) for axis, rod in rods]
        return self.level + sum(rises)

    def inflow(self, wall: Wall, t: np.ndarray | None) -> Any:
        """The watts that enter, for a `section` of 1."""
        axis = self.axes[wall.axis]
        if axis not in self.rods:
            return 0.0
        across = math.prod(other.extent for other in self.axes if other is not axis)
        return across * self.rods[axis].heat_flow("right" if wall.outward > 0 else "left", t)


class SettlingPlate:
    """T = P(x, y) − Σ p_mn X_m(x) Y_n(y) exp(−r_mn t): the steady plate, less its own modes.

    Green's identity gives p_mn from the source and the sides' data, with no integral of P.
    """

    level = 0.0

    def __init__(self, problem: Problem, body: Body, axes: list[Axis]) -> None:
        self.steady, self.body, self.axes = Plate(problem.replace(section=1)), body, axes
        self.ones = [Series(axis.modes, Profile(np.ones_like, "source")) for axis in axes]
        self.data = {}
        for across, along in (axes, axes[::-1]):
            for wall in across.walls:
                given = partial(body.data_along, wall)
                profile = Profile(given, wall.name, offset=along.origin / along.L)
                self.data[wall] = Series(along.modes, profile)

    def at(self, point: list[np.ndarray], t: np.ndarray, terms: int | None) -> np.ndarray:
        where = self.body.point(*point)
        xi, eta, t = np.broadcast_arrays(*point, t)
        T = np.full(t.shape, self.steady.at(*where))
        if t.any():
            doubt(8 * EPS * abs(T).max(), self._rise(t.max()), FAR_FROM_STEADY)
        for time in np.unique(t if terms else t[t > 0]):
            now = t == time
            (xs, i), (ys, j) = (np.unique(u[now], return_inverse=True) for u in (xi, eta))
            (m, mu), (n, nu), p = self._modes(time, terms)
            X = self.axes[0].modes.shape(m, mu, xs[:, None]) @ p
            Y = self.axes[1].modes.shape(n, nu, ys[:, None])
            T[now] -= paired(X, i, Y, j)
        return T

    def inflow(self, wall: Wall, t: np.ndarray) -> np.ndarray:
        """The watts that enter, for a `section` of 1."""
        steady, fading = self.steady.heat_flow(wall.name), []
        for time in t.flat:
            *numbered, p = self._modes(time, None)
            shares = []  # of each mode in ∫ ∂T/∂n: its slope across the wall, or its sum along it
            for axis, (n, kappa) in zip(self.axes, numbered):
                if axis.index == wall.axis:
                    slope = axis.modes.slope(n, kappa, np.array(wall.outward > 0))
                    shares.append(wall.outward * slope / axis.L)
                else:
                    shares.append(axis.modes.mean(n, kappa) * axis.L)
            fading.append(self.body.k * shares[0] @ p @ shares[1])
        return steady - np.reshape(fading, t.shape)

    def _rise(self, t: float) -> float:
        """Roughly how far the data can have moved the temperature by this time."""
        rises = []
        for axis in self.axes:
            depth = min(np.sqrt(axis.rate * t), 1)  # how far the heat has gone, in lengths
            rises.append(abs(self.body.source) * axis.L**2 / axis.k * depth)
            for wall, (a, b) in zip(axis.walls, axis.ends):
                rises.append(self.data[wall].profile.scale / (a + b / depth))
        return max(rises)

    def _modes(self, t: float, terms: int | None) -> tuple[Any, Any, np.ndarray]:
        """The indices and wavenumbers of each axis's modes, and p_mn exp(−r_mn t)."""
        counts = [terms or axis.terms_for(t) for axis in self.axes]
        most = min(one.modes.most(one.profile) for one in self.data.values())
        if math.prod(counts) > MOST_MODES or max(counts) > most:
            remedy = "fewer terms" if terms else "a later time"
            raise ValueError(
                f"At t={t:g} the plate's double series would have {counts[0]} × {counts[1]} "
                f"modes, which is too many. Give {remedy}."
            )
        (m, mu, ones_x), (n, nu, ones_y) = (s.first(N) for s, N in zip(self.ones, counts))
        x, y = self.axes
        forcing = self.body.source / self.body.k * np.outer(ones_x, ones_y)
        for wall in x.walls:
            forcing += np.outer(_coupling(x, wall, m, mu), self.data[wall].first(n.size)[2])
        for wall in y.walls:
            forcing += np.outer(self.data[wall].first(m.size)[2], _coupling(y, wall, n, nu))
        eigenvalues = (mu[:, None] / x.L) ** 2 + (nu / y.L) ** 2
        fade = np.exp(-self.body.k / self.body.capacity * eigenvalues * t)
        return (m, mu), (n, nu), forcing / eigenvalues * fade


def _coupling(axis: Axis, wall: Wall, n: np.ndarray, kappa: np.ndarray) -> np.ndarray:
    """How strongly a unit of a wall's data forces each mode of the axis that crosses it."""
    end = int(wall.outward > 0)
    a, b = axis.ends[end]
    value = axis.modes.shape(n, kappa, np.array(end))
    slope = wall.outward * axis.modes.slope(n, kappa, np.array(end))
    # This is value/b, and also −slope/a. Their blend holds where either divisor is zero.
    return (b * value - a * slope) / (a**2 + b**2) / (axis.L**2 * axis.modes.norm(n, kappa))
