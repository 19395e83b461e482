"""Separation of variables on the grid, which solves a uniform body without building its matrix.

When the material is uniform and each side has one kind of condition, M⁻¹A is a sum of one
tridiagonal operator per axis. In the product of their eigenvectors it is diagonal.
"""

from __future__ import annotations

import dataclasses
from collections.abc import Callable
from functools import cached_property, partial, reduce
from typing import NamedTuple

import numpy as np
from scipy import fft
from scipy.linalg import eigh_tridiagonal

from .._discretise.grid import Grid, outer
from .._discretise.model import Model
from ..boundaries import Dirichlet
from ..problem import Problem
from .acceptance import Trial

LONGEST_DENSE_AXIS = 2500  # an axis with no fast transform stores its eigenvectors
WORST_CONDITION = 1e11  # beyond this, computed eigenvalues near 0 are not to be trusted


class Axis(NamedTuple):
    decay: np.ndarray  # the rate at which each mode decays, in 1/s
    scale: np.ndarray  # multiplying by this makes the operator symmetric
    forward: Callable[..., np.ndarray]
    backward: Callable[..., np.ndarray]


def rods(model: Model) -> list[Model] | None:
    """The 1D models whose operators add up to this one's, or None if there are none."""
    problem, grid = model.problem, model.grid
    uniform = [model.values[n] for n in ("capacity", "section", "source_slope")]
    uniform += model.data.conductivity
    uniform += [wall.data["h"] for wall in model.data.walls.values() if "h" in wall.data]
    if grid.boxes or model.data.moving or model.nonlinear or not model.separable:
        return None
    if model.data.joints or model.data.in_parts:
        return None
    if any(value.constant is None for value in uniform):
        return None
    if grid.dim == 1:
        return [model]
    models = []
    for axis in range(grid.dim):
        low, high = (
            dataclasses.replace(wall.condition, **{key: 0 for key in wall.data if key != "h"})  # type: ignore[type-var]
            for wall in (model.data.walls[side] for side in problem.sides[2 * axis : 2 * axis + 2])
        )
        rod = Problem(
            grid.size[axis],
            origin=grid.origin[axis],
            left=low,
            right=high,
            conductivity=model.data.conductivity[axis].constant,
            capacity=model.values["capacity"].constant,
            source_slope=0 if axis else model.values["source_slope"].constant,
            geometry="cartesian" if axis else problem.geometry,
        )
        lines = (grid.shape[axis], None) if grid.uniform[axis] else (None, grid.edges[axis])
        models.append(model.on(Grid(rod, *lines)))
    return models


def _hartley(values: np.ndarray, axis: int) -> np.ndarray:
    """The real Fourier transform that is its own inverse."""
    spectrum = fft.fft(values, axis=axis, norm="ortho")
    return spectrum.real - spectrum.imag


def _sines(rod: Model) -> Axis | None:
    """On an even grid with held, flux or periodic ends, the modes are sines and cosines."""
    walls, n = rod.data.walls.values(), rod.grid.shape[0]
    even = rod.grid.uniform[0] and rod.problem.geometry == "cartesian"
    if (
        not even
        or any("h" in w.data for w in walls)
        or rod.options.get("closure", "centred") != "centred"
    ):
        return None
    mass = rod.mass()
    mode = np.arange(len(mass))
    if rod.grid.periodic[0]:
        phase, forward, backward = 2 * np.pi * mode / n, _hartley, _hartley
    else:
        left, right = (isinstance(wall.condition, Dirichlet) for wall in walls)
        phase = np.pi * (mode + (left + right) / 2) / n
        kind = (1 if rod.noun == "node" else 2) + 2 * (left != right)
        pair = (fft.dst, fft.idst) if left else (fft.dct, fft.idct)
        forward, backward = (
            partial(f, type=kind, norm="ortho", overwrite_x=True, workers=-1) for f in pair
        )
    k = rod.data.conductivity[0].constant
    capacity, slope = rod.values["capacity"].constant, rod.values["source_slope"].constant
    decay = (k * (2 * np.sin(phase / 2) / rod.grid.widths[0][0]) ** 2 - slope) / capacity
    return Axis(decay, np.sqrt(mass / mass.max()), forward, backward)


def _eigenvectors(rod: Model) -> Axis | None:
    A, mass = rod.equations().A, rod.mass()
    above, below = A.diagonal(1) / mass[:-1], A.diagonal(-1) / mass[1:]
    if rod.grid.periodic[0] or len(mass) > LONGEST_DENSE_AXIS or (above * below <= 0).any():
        return None
    rates, vectors = eigh_tridiagonal(A.diagonal() / mass, np.sqrt(above * below))
    if abs(rates).max() >= WORST_CONDITION * np.sort(abs(rates))[:2].max():
        return None

    def multiply(matrix: np.ndarray, values: np.ndarray, axis: int) -> np.ndarray:
        return np.moveaxis(np.tensordot(matrix, values, (1, axis)), 0, axis)

    scale = np.cumprod(np.append(1, np.sqrt(above / below)))
    return Axis(-rates, scale, partial(multiply, vectors.T), partial(multiply, vectors))


def _accepted(rod: Model, axis: Axis) -> bool:
    """Whether the modes of one axis solve that rod's equations well enough to pass the test."""
    decay, mass = np.sort(axis.decay), rod.mass()
    shift = (decay[1:] - decay[0]).max(initial=0) / len(decay) ** 2 - decay[0] or 1.0
    if not (decay + shift > 0).all():
        return len(decay) == 1
    A = rod.equations().A
    trial = Trial(A)
    trial.condition = (decay[-1] + shift) / (decay[0] + shift)
    trial.rows = trial.rows + abs(shift) * mass
    given = np.linspace(1, 2, len(mass))
    b = shift * mass * given - A @ given
    amplitudes = axis.forward(b / mass * axis.scale, axis=0) / (axis.decay + shift)
    x = axis.backward(amplitudes, axis=0) / axis.scale
    return trial.scaled_residual(x, shift * mass * x - b) <= trial.goal


class Modes:
    """A model in its own eigenvectors: each amplitude obeys da/dt = forcing − decay·a."""

    def __init__(self, model: Model, lines: list[Model], axes: list[Axis]) -> None:
        self.model = model
        self.axes = axes[::-1]  # the unknowns run with x fastest, so x is their last axis
        self.decay = reduce(np.add.outer, [axis.decay for axis in self.axes])
        even = all((axis.scale == 1).all() for axis in axes)
        self.scale = 1.0 if even else outer([axis.scale for axis in self.axes])
        capacity, section = model.values["capacity"].constant, model.values["section"].constant
        self.sizes = [r.mass() / (capacity * r.values["section"].constant) for r in lines[::-1]]
        self.sizes[0] = self.sizes[0] * (capacity * section)
        self._known: list[tuple[np.ndarray, np.ndarray]] = []  # the first level and the latest
        self._gains: dict[tuple[float, float, int], tuple[np.ndarray, np.ndarray]] = {}

    @classmethod
    def of(cls, model: Model, lines: list[Model] | None) -> Modes | None:
        """The modes of `model`, whose `rods` are `lines`, if they can be had cheaply and well."""
        axes = []
        for rod in lines or []:
            axis = _sines(rod) or (_eigenvectors(rod) if model.grid.dim > 1 else None)
            if axis is None or not _accepted(rod, axis):
                return None
            axes.append(axis)
        return cls(model, lines, axes) if lines else None

    @cached_property
    def forcing(self) -> np.ndarray:
        return self.forward(self.model.equations(rim=True).b / outer(self.sizes).ravel())

    def forward(self, u: np.ndarray) -> np.ndarray:
        """The amplitudes, with one axis for each of the body's. u may have several rows."""
        values = u.reshape(*u.shape[:-1], *self.decay.shape) * self.scale
        for n, axis in enumerate(self.axes, start=u.ndim - 1):
            values = axis.forward(values, axis=n)
        return values

    def backward(self, amplitudes: np.ndarray) -> np.ndarray:
        """The inverse of `forward`. It may overwrite its argument."""
        rows = amplitudes.shape[: -len(self.axes)]
        for n, axis in enumerate(self.axes, start=len(rows)):
            amplitudes = axis.backward(amplitudes, axis=n)
        return (amplitudes / self.scale).reshape(*rows, -1)

    def steady(self) -> np.ndarray | None:
        """The steady state, unless a mode grows or hardly decays."""
        well_posed = 0 < self.decay.max() < WORST_CONDITION * self.decay.min()
        return self.backward(self.forcing / self.decay) if well_posed else None

    def advance(self, theta: float, u: np.ndarray, dt: float, count: int) -> np.ndarray:
        """`count` steps of the θ scheme at once: each mode is multiplied by ξ^count."""
        if (theta, dt, count) not in self._gains:
            loss = self.decay * dt / (1 + theta * self.decay * dt)  # 1 − ξ
            power = count * np.log1p(np.maximum(-loss, loss - 2))  # log |ξ|^count
            gain = np.where(loss > 1, (-1) ** count, 1) * np.exp(power)
            # (1 − ξ^count)/decay without cancellation, and with its limit for a mode that stays.
            total = np.where(loss < 1, -np.expm1(power), 1 - gain)
            total = np.where(self.decay == 0, count * dt, total / self.decay)
            self._gains = {(theta, dt, count): (gain, total * self.forcing)}
        gain, forced = self._gains[theta, dt, count]
        if not any(level is u for level, _ in self._known):
            self._known = [(u, self.forward(u))]
        amplitudes = gain * next(a for level, a in self._known if level is u) + forced
        self._known[1:] = [(self.backward(amplitudes.copy()), amplitudes)]
        return self._known[1][0]
