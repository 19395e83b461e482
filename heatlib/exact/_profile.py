"""A function on [0, 1] as polynomial pieces, which can be integrated against any wave exactly."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
from numpy.polynomial import legendre
from scipy.special import spherical_jn

from ..errors import AccuracyWarning, warn
from ._reading import EPS

DEGREE = 20
NODES = -np.cos(np.pi * np.arange(DEGREE + 1) / DEGREE)
TO_LEGENDRE = np.linalg.inv(legendre.legvander(NODES, DEGREE))
PROBES = np.linspace(0, 1, 4097)
MOST_PIECES = 4096


class Profile:
    """Legendre pieces that match `function` to round-off. Halving them closes in on any jump.

    `size` is that of any terms that cancel inside the function, and `offset` the distance of the
    interval from the origin, in lengths. Both set how much round-off its values carry.
    """

    def __init__(
        self, function: Callable[..., np.ndarray], name: str, size: float = 0, offset: float = 0
    ) -> None:
        probed = function(PROBES)
        self.scale = max(float(abs(probed).max()), size)
        starts, width = np.zeros(1), 1.0
        pieces: list[tuple[float, float, np.ndarray]] = []
        while starts.size:
            values = function(starts[:, None] + width * (NODES + 1) / 2)
            self.scale = max(self.scale, float(abs(values).max()))
            series = (values - values[:, :1]) @ TO_LEGENDRE.T
            series[:, 0] += values[:, 0]
            error = abs(series[:, -3:]).max(axis=1)
            if per_piece := int(width * (PROBES.size - 1)):  # Did the nodes step over a feature?
                index = np.rint(starts * (PROBES.size - 1)).astype(int)[:, None]
                fitted = legendre.legval(np.linspace(-1, 1, per_piece + 1), series.T)
                missed = abs(fitted - probed[index + np.arange(per_piece + 1)]).max(axis=1)
                error = np.maximum(error, missed / 20)
            noise = EPS * (20 * self.scale + (1 + abs(offset)) * np.ptp(values, axis=1) / width)
            done = (error <= noise) | (error * width <= EPS * self.scale / 10)
            if len(pieces) + starts.size > MOST_PIECES:
                if (doubt := error.sum() * width / self.scale) > 1e-9:
                    warn(
                        f"{name} is too rough or noisy to integrate: expect a relative error of "
                        f"{doubt:.0e}. Give a function with fewer jumps or wiggles.",
                        AccuracyWarning,
                    )
                done[:] = True
            series[abs(series) <= 2 * EPS * self.scale] = 0
            pieces += [(start, width, row) for start, row in zip(starts[done], series[done])]
            width /= 2
            starts = np.concatenate([starts[~done], starts[~done] + width])
        pieces.sort(key=lambda piece: piece[0])
        self.starts, self.widths, self.series = (np.array(column) for column in zip(*pieces))

    def has_jump(self) -> bool:
        """Whether the function still changes visibly across the narrowest pieces."""
        narrow = self.widths < 1e-11
        return bool((abs(self.series[narrow, 1:]) > 1e-4 * self.scale).any())

    def integral(self, xi: np.ndarray) -> np.ndarray:
        """∫ f dξ from 0 to each `xi`."""
        piece = np.searchsorted(self.starts, xi, side="right") - 1
        before = np.concatenate([[0], np.cumsum(self.series[:, 0] * self.widths)])
        primitive = legendre.legint(self.series.T, lbnd=-1) * self.widths / 2
        local = 2 * (xi - self.starts[piece]) / self.widths[piece] - 1
        return before[piece] + legendre.legval(local, primitive[:, piece], tensor=False)

    def fourier(self, kappa: np.ndarray) -> np.ndarray:
        """∫ f exp(iκξ) dξ, from ∫ P_m(s) exp(izs) ds = 2 i^m j_m(z) on [−1, 1]."""
        total = np.zeros(kappa.shape, complex)
        for width in np.unique(self.widths):
            same = (self.widths == width) & self.series.any(axis=1)
            m = np.flatnonzero(self.series[same].any(axis=0))
            moments = width * 1j ** m[:, None] * spherical_jn(m[:, None], kappa * width / 2)
            for start, row in zip(self.starts[same], self.series[same]):
                total += np.exp(1j * kappa * (start + width / 2)) * (row[m] @ moments)
        return total

    def quadrature(self, kappa: float) -> tuple[np.ndarray, np.ndarray]:
        """Points ξ and weights w with Σ w g(ξ) = ∫ f g dξ, for g of wavenumber up to `kappa`."""
        nodes, weights = legendre.leggauss(40)
        points, weighted = [], []
        for start, width, row in zip(self.starts, self.widths, self.series):
            parts = int(kappa * width / 50) + 1
            local = (np.arange(parts)[:, None] + (nodes + 1) / 2) / parts
            points.append(start + width * local)
            weighted.append(legendre.legval(2 * local - 1, row) * weights * width / (2 * parts))
        return np.concatenate(points).ravel(), np.concatenate(weighted).ravel()
