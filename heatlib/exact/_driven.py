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
from ._reading import Body, out_of_reach
from ._rod import Rod
from ._series import Series

MOST_MODES = 2**22  # in a plate's double series


def driven_part(problem: Problem, body: Body, axes: list[Axis]) -> Rods | SettlingPlate:
    walls = [wall for axis in axes for wall in axis.walls]
    if not any(value.varies_in_space for wall in walls for value in wall.data.values()):
        forms = {wall: body.form(wall, *[0.5] * len(axes)) for wall in walls}
        level = next((float(c / a) for a, _, c in forms.values() if a), 0.0)
        driving = [
            axis
            for axis in axes
            if any(not _same(forms[wall][0] * level, forms[wall][2]) for wall in axis.walls)
        ]
        anchored = [axis for axis in axes if axis.anchored]
        heated = None if _same(body.source, -body.slope * level) else (anchored or axes)[-1]
        driving += [heated] if heated and heated not in driving else []
        # A profile along one axis meets the other axes' conditions only if those are on the slope.
        if all(other is axis for axis in driving for other in anchored):
            rods = {axis: _rod(body, axis, level, heated=axis is heated) for axis in driving}
            return Rods(level, rods, axes)
    if problem.dim == 2 and problem.geometry == "cartesian":
        return SettlingPlate(problem, body, axes)
    raise out_of_reach(
        "it is not a product of rods, which needs every held or cooled face to meet one uniform "
        "temperature, with no flux or source; or else all faces but one pair to be insulated"
    )


def _same(a: Any, b: Any) -> bool:
    return math.isclose(a, b, rel_tol=1e-14)


def _rod(body: Body, axis: Axis, level: float, *, heated: bool) -> Rod:
    """The 1D problem along an axis, for T − level."""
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
        for time in np.unique(t if terms else t[t > 0]):
            now = t == time
            (xs, i), (ys, j) = (np.unique(u[now], return_inverse=True) for u in (xi, eta))
            (m, mu), (n, nu), p = self._modes(time, terms)
            X = self.axes[0].modes.shape(m, mu, xs[:, None]) @ p
            Y = self.axes[1].modes.shape(n, nu, ys[:, None])
            on_grid = xs.size * ys.size <= 16 * i.size
            T[now] -= (X @ Y.T)[i, j] if on_grid else (X[i] * Y[j]).sum(axis=1)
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

    def _modes(self, t: float, terms: int | None) -> tuple[Any, Any, np.ndarray]:
        """The indices and wavenumbers of each axis's modes, and p_mn exp(−r_mn t)."""
        counts = [terms or axis.terms_for(t) for axis in self.axes]
        if math.prod(counts) > MOST_MODES or max(counts) > 2**13:
            raise ValueError(
                f"At t={t:g} the plate's double series would need {counts[0]} × {counts[1]} "
                "modes, which is too many. Give a later time, or fewer terms."
            )
        (m, mu, ones_x), (n, nu, ones_y) = (s.first(N) for s, N in zip(self.ones, counts))
        x, y = self.axes
        forcing = self.body.source / self.body.k * np.outer(ones_x, ones_y)
        for wall in x.walls:
            forcing += np.outer(_reach(x, wall, m, mu), self.data[wall].first(n.size)[2])
        for wall in y.walls:
            forcing += np.outer(self.data[wall].first(m.size)[2], _reach(y, wall, n, nu))
        eigenvalues = (mu[:, None] / x.L) ** 2 + (nu / y.L) ** 2
        fade = np.outer(x.decay(mu, np.array(t)), y.decay(nu, np.array(t)))
        return (m, mu), (n, nu), forcing / eigenvalues * fade


def _reach(axis: Axis, wall: Wall, n: np.ndarray, kappa: np.ndarray) -> np.ndarray:
    """How strongly a unit of a wall's data forces each mode of the axis that crosses it."""
    end = int(wall.outward > 0)
    a, b = axis.ends[end]
    value = axis.modes.shape(n, kappa, np.array(end))
    slope = wall.outward * axis.modes.slope(n, kappa, np.array(end))
    # This is value/b, and also −slope/a. Their blend holds where either divisor is zero.
    return (b * value - a * slope) / (a**2 + b**2) / (axis.L**2 * axis.modes.norm(n, kappa))
