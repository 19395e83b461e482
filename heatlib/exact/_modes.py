"""Eigenfunctions on 0 ≤ ξ ≤ 1: ∇²X = −κ²X, with a·X + b·∂X/∂n = 0 at each wall."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from scipy import special

from .._checks import count
from ._profile import Profile
from ._reading import out_of_reach

End = tuple[float, float]
MOST_TERMS = 2**16


def indices(terms: Any, most: int = MOST_TERMS) -> np.ndarray:
    """n = 0, 1, ... for this many modes."""
    if (terms := count("terms", terms)) > most:
        raise ValueError(f"terms={terms} is more than this series keeps. Give {most} at most.")
    return np.arange(terms)


class Modes:
    """X = cos(κξ − ε), with tan ε = a/(bκ) at ξ = 0. With no `ends`, the periodic modes."""

    def __init__(self, ends: list[End] | None) -> None:
        if any(a < 0 for a, _ in ends or []):
            raise out_of_reach("a Robin side has h < 0, so its modes need not be waves")
        self.ends = ends

    def wavenumbers(self, n: np.ndarray) -> np.ndarray:
        """The roots of κ = nπ + ε_left + ε_right, for n = 0, 1, ..."""
        ends = self.ends
        if ends is None:
            return 2 * np.pi * ((n + 1) // 2)
        if all(a == 0 or b == 0 for a, b in ends):
            return np.pi * (n + sum(b == 0 for _, b in ends) / 2)
        return bisect(
            lambda kappa: kappa - n * np.pi - sum(np.arctan2(a, b * kappa) for a, b in ends),
            n * np.pi,
            (n + 1) * np.pi,
        )

    def _phase(self, n: np.ndarray, kappa: np.ndarray, end: int = 0) -> np.ndarray:
        if self.ends is None:
            return np.pi / 2 * (n % 2)  # 1, sin, cos, sin, cos, ...
        a, b = self.ends[end]
        return np.arctan2(a, b * kappa)

    def shape(self, n: np.ndarray, kappa: np.ndarray, xi: np.ndarray) -> np.ndarray:
        return np.cos(kappa * xi - self._phase(n, kappa))

    def slope(self, n: np.ndarray, kappa: np.ndarray, xi: np.ndarray) -> np.ndarray:
        return -kappa * np.sin(kappa * xi - self._phase(n, kappa))

    def mean(self, n: np.ndarray, kappa: np.ndarray) -> np.ndarray:
        return np.cos(kappa / 2 - self._phase(n, kappa)) * np.sinc(kappa / (2 * np.pi))

    def project(self, n: np.ndarray, kappa: np.ndarray, profile: Profile) -> np.ndarray:
        """The coefficients ∫ f X / ∫ X²."""
        integral = (np.exp(-1j * self._phase(n, kappa)) * profile.fourier(kappa)).real
        return integral / self.norm(n, kappa)

    def norm(self, n: np.ndarray, kappa: np.ndarray) -> np.ndarray:
        """∫ X²."""
        left, right = self._phase(n, kappa), self._phase(n, kappa, 1)
        extra = np.full(n.shape, 0.5)  # for X = 1
        np.divide(np.sin(2 * left) + np.sin(2 * right), 4 * kappa, out=extra, where=kappa > 0)
        return 0.5 + extra

    def most(self, profile: Profile) -> int:
        """How many coefficients can be had in about a second."""
        return MOST_TERMS if profile.widths.size <= 128 else 2**13


class RadialModes(Modes):
    """X = J₀(κξ) in a solid cylinder (`power` 1), and sin(κξ)/(κξ) in a solid sphere (2)."""

    def __init__(self, ends: list[End], power: int) -> None:
        super().__init__(ends)
        self.power, self.surface = power, ends[1]
        self.X0 = special.j0 if power == 1 else lambda z: np.sinc(z / np.pi)
        self.X1 = special.j1 if power == 1 else partial(special.spherical_jn, 1)  # −X0′

    def wavenumbers(self, n: np.ndarray) -> np.ndarray:
        """The roots of b κ X₁(κ) = a X₀(κ)."""
        a, b = self.surface
        kappa = bisect(
            lambda kappa: (-1.0) ** n * (b * kappa * self.X1(kappa) - a * self.X0(kappa)),
            np.where(n > 0, n + 0.1, 0) * np.pi,
            (n + 1.1) * np.pi,
        )
        return np.where((n == 0) & (a == 0), 0, kappa)

    def shape(self, n: np.ndarray, kappa: np.ndarray, xi: np.ndarray) -> np.ndarray:
        return self.X0(kappa * xi)

    def slope(self, n: np.ndarray, kappa: np.ndarray, xi: np.ndarray) -> np.ndarray:
        return -kappa * self.X1(kappa * xi)

    def mean(self, n: np.ndarray, kappa: np.ndarray) -> np.ndarray:
        """The mean of X over the volume."""
        slope = (self.power + 1) * self.X1(kappa)
        return np.divide(slope, kappa, out=np.ones(n.shape), where=kappa > 0)

    def project(self, n: np.ndarray, kappa: np.ndarray, profile: Profile) -> np.ndarray:
        """The coefficients ∫ f X ξ^power / ∫ X² ξ^power."""
        xi, weights = profile.quadrature(kappa.max())
        weights = weights * xi**self.power
        X0, X1 = self.X0(kappa), self.X1(kappa)
        ratio = np.divide(X1, kappa, out=np.full(n.shape, 1 / 3), where=kappa > 0)
        norm = (X0**2 + X1**2 - (self.power - 1) * X0 * ratio) / 2
        return np.array([self.X0(one * xi) @ weights for one in kappa]) / norm

    def most(self, profile: Profile) -> int:
        return 2**12


def bisect(f: Callable[..., np.ndarray], low: np.ndarray, high: np.ndarray) -> np.ndarray:
    """Where `f` turns positive in each bracket. Halving log κ keeps the digits of a tiny root."""
    low = np.maximum(low, 1e-150)
    for _ in range(64):
        middle = np.sqrt(low * high)
        above = f(middle) > 0
        low, high = np.where(above, low, middle), np.where(above, middle, high)
    return high
