"""Add up Σ c_n X_n(ξ) Y_n(v), with as many terms as each point needs."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.special import erfc

from ..errors import AccuracyWarning, warn
from ._modes import Modes, indices
from ._profile import Profile

Factor = Callable[[np.ndarray, np.ndarray], np.ndarray]  # Y(κ, v)
FORGOTTEN = 38  # exp(−38) is below round-off.
FAR_FROM_STEADY = "it is a small difference from a far-off steady state"
TOO_SHORT = "t is too short for the series near a wall or jump. Give a later time"


def taper(kappa: np.ndarray, terms: int) -> np.ndarray:
    """Weights that fall smoothly from 1 to 0.

    A slow series that is cut off sharply rings everywhere. Faded out, it converges quickly
    wherever its sum is smooth.
    """
    return erfc(12 * (kappa / (np.pi * terms) - 0.5)) / 2


def doubt(error: float, scale: float, cause: str) -> None:
    if error > 1e-9 * scale:
        warn(f"The exact solution may be off by {error:.0e} or more: {cause}.", AccuracyWarning)


def paired(A: np.ndarray, i: np.ndarray, B: np.ndarray, j: np.ndarray) -> np.ndarray:
    """Row i of A times row j of B, for each pair of indices."""
    on_grid = len(A) * len(B) <= 16 * i.size  # Then a matrix product does the work.
    return (A @ B.T)[i, j] if on_grid else (A[i] * B[j]).sum(axis=1)


class Series:
    """A profile expanded in modes. Coefficients are computed when first needed."""

    def __init__(self, modes: Modes, profile: Profile) -> None:
        self.modes, self.profile = modes, profile
        self._kappa, self._c = np.zeros(0), np.zeros(0)

    def first(self, terms: Any) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The indices, wavenumbers and coefficients of the first modes."""
        terms = indices(terms, self.modes.most(self.profile)).size
        if terms > self._c.size:
            n = np.arange(self._c.size, terms)
            kappa = self.modes.wavenumbers(n)
            c = self.modes.project(n, kappa, self.profile)
            self._kappa, self._c = np.append(self._kappa, kappa), np.append(self._c, c)
        return np.arange(terms), self._kappa[:terms], self._c[:terms]

    def partial(
        self, xi: np.ndarray, v: np.ndarray, Y: Factor, terms: Any, *, slope: bool = False,
        tapered: bool = False,
    ) -> np.ndarray:  # fmt: skip
        """The sum of the first terms at the points (ξ, v), or its slope along ξ."""
        n, kappa, c = self.first(terms)
        c = c * taper(kappa, n.size) if tapered else c
        X = self.modes.slope if slope else self.modes.shape
        (xis, i), (vs, j) = (np.unique(u.ravel(), return_inverse=True) for u in (xi, v))
        total, step = np.zeros(xi.size), max(1, 2**20 // max(1, xis.size + vs.size))
        for block in np.split(n, range(step, n.size, step)):
            along = c[block] * X(block, kappa[block], xis[:, None])
            across = Y(kappa[block], vs[:, None])
            total += paired(along, i, across, j)
        return total.reshape(xi.shape)

    def total(
        self, xi: np.ndarray, v: np.ndarray, Y: Factor, reach: np.ndarray, *, slope: bool = False
    ) -> tuple[np.ndarray, float]:
        """The whole sum and its likely error, given that Y is negligible once κ·reach > 1."""
        total, pending = np.zeros(xi.shape), np.ones(xi.shape, bool)
        for terms in (8, 32, 128, 512, 2048):
            if (now := pending & ((terms - 1) * np.pi * reach > 1)).any():
                total[now] = self.partial(xi[now], v[now], Y, terms, slope=slope)
                pending &= ~now
        # The other points get tapered sums of ever more terms, until two in a row agree.
        change = before = np.full(xi.shape, np.inf)
        while pending.any() and terms <= self.modes.most(self.profile):
            new = self.partial(xi[pending], v[pending], Y, terms, slope=slope, tapered=True)
            if terms > 2048:
                before, change = change, change.copy()
                change[pending] = abs(new - total[pending])
            total[pending] = new
            pending &= change > 1e-12 * self.profile.scale
            terms *= 2
        # Right beside a jump the sums are close but drifting apart: they are far from their limit.
        error = np.where(change > 1.5 * before, np.maximum(change, self.profile.scale), change)
        return total, float(error[pending].max(initial=0))

    def limit(self, weight: Callable[..., np.ndarray]) -> tuple[float, float]:
        """Σ c_n·weight(n, κ_n) and its likely error, if N terms leave out A/N + B/N² + ...

        That is so at a corner and for a heat flow. Richardson extrapolation removes A, B and C.
        """
        for terms in (2**11, self.modes.most(self.profile)):
            n, kappa, c = self.first(terms)
            parts = c * weight(n, kappa)
            sums = np.array([parts @ taper(kappa, terms // fewer) for fewer in (16, 8, 4, 2, 1)])
            for order in (1, 2, 3):
                sums = sums[1:] + np.diff(sums) / (2**order - 1)
            if (error := abs(sums[1] - sums[0])) <= 1e-11 * self.profile.scale:
                break
        return sums[1], error
