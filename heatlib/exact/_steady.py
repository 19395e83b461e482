"""The steady profile of a 1D body, in closed form."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.polynomial import Polynomial
from scipy.special import exprel

from ._reading import EPS, Body, out_of_reach
from ._series import doubt

Form = tuple[float, float, float]


class Steady:
    """P(ξ) with ∇²P − Pe·P′ − M·P + Q = 0 and a·P + b·∂P/∂n = c at both ends, in units of L.

    `power` is 0, 1 or 2 for a slab, cylinder or sphere, and `inner` the inner radius over L.
    If nothing ties the temperature down (`floating`), the net heat input raises it everywhere
    at the rate `drift` per unit Fourier number, and P is the shape that rises.
    """

    def __init__(
        self, body: Body, ends: list[Form], *, axis: int = 0, power: int = 0, Pe: float = 0
    ) -> None:
        L = body.size[axis]
        self.Pe, self.M, self.Q = Pe, -body.slope * L**2 / body.k, body.source * L**2 / body.k
        self.power, self.inner = power, body.origin[axis] / L if power else 0
        self.floating, self.drift = self.M == 0 and all(a == 0 for a, _, _ in ends), 0.0
        if Pe and self.M < 0:
            raise out_of_reach("it has both a velocity and a positive source_slope")
        if Pe and self.floating:
            raise out_of_reach(
                "with a velocity and only slopes given at its ends, nothing fixes the level of T",
                "Hold one end with Dirichlet or Convection.",
            )
        if self.floating:
            radii = self.inner, self.inner + 1
            terms = (radii[0] ** m * radii[1] ** (power - m) for m in range(power + 1))
            self.volume = sum(terms) / (power + 1)  # ∫ r^power dr
            gains = [r**power / self.volume * c / b for r, (_, b, c) in zip(radii, ends)]
            net, gross = self.Q + sum(gains), abs(self.Q) + sum(map(abs, gains))
            self.drift = net if abs(net) > 100 * EPS * gross else 0.0
            self.Q -= self.drift
            ends = [ends[0], (1, 0, 0)]  # The flux on the right now follows from the balance.
        self.weights = self._fit(ends)

    def __call__(self, xi: Any, *, slope: bool = False) -> np.ndarray:
        functions = np.broadcast_arrays(xi, *self._basis(np.asarray(xi, float))[slope])[1:]
        return np.real(sum(weight * f for weight, f in zip(self.weights, functions)))

    def _fit(self, ends: list[Form]) -> tuple[Any, Any, float]:
        """The weights of the two free solutions, by Cramer's rule, and of the forced one."""
        rows, sizes = [], []
        for xi, (a, b, c) in enumerate(ends):
            values, slopes = map(np.array, self._basis(np.array(float(xi))))
            row = a * values + (2 * xi - 1) * b * slopes
            rows.append((row[0], row[1], c - self.Q * row[2]))
            sizes.append(abs(a * values) + abs(b * slopes))
        if self.power and not self.inner:  # A solid body has only one solution finite at r = 0.
            return rows[1][2] / rows[1][0], 0, self.Q
        (p, q, e), (r, s, f) = rows
        determinant, size = p * s - q * r, sizes[0][0] * sizes[1][1] + sizes[0][1] * sizes[1][0]
        if abs(determinant) <= 1e-13 * size or abs(determinant) < 1e-280:
            raise out_of_reach(
                "its ends do not determine one finite steady profile",
                "Hold the temperature at the inlet." if self.Pe else "Change source_slope or h.",
            )
        weights = (e * s - q * f) / determinant, (p * f - e * r) / determinant, self.Q
        largest = max(abs(weights[0]), abs(weights[1]))
        doubt(EPS * size / abs(determinant) * largest, largest, "it is close to thermal runaway")
        return weights

    def _basis(self, xi: np.ndarray) -> tuple[list[Any], list[Any]]:
        """Two solutions with Q = 0 and one with Q = 1; then their slopes."""
        if self.power:
            r0, r, d = self.inner, self.inner + xi, self.power + 1
            if r0:  # ln r or 1/r, scaled to start as ξ does.
                free = r0 * np.log1p(xi / r0) if self.power == 1 else r0 * xi / r
            value, slope = (free, (r0 / r) ** self.power) if r0 else (0, 0)
            return [1, value, -xi * (r + r0) / (2 * d)], [0, slope, -r / d]
        Pe, M = self.Pe, self.M
        if abs(Pe) + abs(M) < 1:  # The exponentials are too alike here: use their Taylor series.
            series = [[1.0, 0.0, M / 2], [0.0, 1.0, Pe / 2], [0.0, 0.0, -0.5]]
            for c in series:
                for m in range(3, 24):
                    c.append((Pe * (m - 1) * c[-1] + M * c[-2]) / (m * (m - 1)))
            polynomials = [Polynomial(c) for c in series]
            return [p(xi) for p in polynomials], [p.deriv()(xi) for p in polynomials]
        # The roots of m² − Pe·m − M. Each exponential is 1 at its larger end, so none overflows.
        large = (Pe + np.copysign(1, Pe) * np.emath.sqrt(Pe**2 + 4 * M)) / 2
        small = -M / large
        u, v = (np.exp(m * (xi - (m.real > 0))) for m in (large, small))
        if abs(M) > abs(Pe):
            return [u, v, 1 / M], [large * u, small * v, 0]
        s = xi - (small > 0)  # This forced solution stays finite as M → 0.
        return [u, v, s * exprel(small * s) / large], [large * u, small * v, v / large]
