"""Finite volumes: one balance a cell, with a tied point on each face of a wall."""

from __future__ import annotations

import math
import sys
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from scipy.special import exprel

from .._values import Value
from ..boundaries import Dirichlet, Periodic
from .equations import Link, Numbering, Terms
from .grid import Grid, Index, Patch, outer, shifted
from .model import Model, State, temperature


def _positive_part(values: Any) -> Any:
    if np.asarray(values).dtype == object:
        return np.frompyfunc(sys.modules["sympy"].Max, 2, 1)(values, 0)
    return np.maximum(values, 0)


def _exponential(peclet: Any) -> Any:
    if np.asarray(peclet).dtype == object:
        exp = sys.modules["sympy"].exp
        return np.frompyfunc(lambda p: p / (exp(p) - 1) if p != 0 else p + 1, 1, 1)(peclet)
    return 1 / exprel(peclet)  # exprel(p) = (eᵖ − 1)/p has no 0/0 at 0, and is inf far out


# A(|Pe|) of table 4.1: how much of a face's diffusion each scheme keeps beside upwind convection.
WEIGHTS = {
    "central": lambda peclet: 1 - peclet / 2,
    "upwind": lambda peclet: 1 + 0 * peclet,
    "hybrid": lambda peclet: _positive_part(1 - peclet / 2),
    "exponential": _exponential,
    "power-law": lambda peclet: _positive_part(1 - peclet / 10) ** 5,
}


class Half(NamedTuple):
    """The way from the centres of some cells to one of their faces."""

    cells: Index
    at: np.ndarray  # the cells, as points
    face: list[np.ndarray]  # the coordinates of the faces
    distance: np.ndarray
    area: np.ndarray


class Cells(Model):
    noun = "cell"

    def __init__(self, grid: Grid, convection: str, face_mean: str) -> None:
        if not grid.problem.conservative:
            raise ValueError(
                "conservative=False has no finite-volume form, because fvm balances the fluxes "
                "through faces. Use fdm, or leave conservative out."
            )
        self.coords, self.present = grid.centres, grid.solid
        self.convection, self.face_mean = convection, face_mean
        super().__init__(grid, convection=convection, face_mean=face_mean)
        self._latest: dict[str, np.ndarray] = {}  # the data last sampled in the cells
        self.points, self.face_points = grid.solid.size, {}
        for patch in grid.patches:
            self.face_points[patch.wall.name] = self.points + np.arange(len(patch.line))
            self.points += len(patch.line)
        unknown, row = self.course_order(grid.solid), np.full(self.points, -1, dtype=np.int32)
        row[unknown] = np.arange(len(unknown))
        faces = np.arange(grid.solid.size, self.points)
        self.numbering = Numbering(unknown, row, faces, 1, self.zeros)

    def _half(self, cells: Index, axis: int, high: bool) -> Half:
        grid, at = self.grid, self.flat(cells)
        face = grid.centre(cells)
        face[axis] = grid.edges[axis][cells[axis] + high]
        across = math.prod(grid.measure(a)[i] for a, i in enumerate(cells) if a != axis)
        section = self.values["section"]
        inside = grid.just_inside(face, cells) if section.depends else face
        area = (
            grid.metric(axis, face[axis]) * across * section(inside, pick=self.picker(section, at))
        )
        return Half(cells, at, face, grid.widths[axis][cells[axis]] / 2, area)

    def _pairs(self, axis: int) -> tuple[Half, Half]:
        """The two sides of every face between cells."""
        solid = np.moveaxis(self.grid.solid, axis, 0)
        cells = np.nonzero(np.moveaxis(solid[:-1] & solid[1:], 0, axis))
        return self._half(cells, axis, True), self._half(shifted(cells, axis, 1), axis, False)

    def _at_cells(self, name: str, t: Any, T: State) -> np.ndarray:
        def everywhere() -> np.ndarray:
            values = self.zeros(self.present.size)
            values[self.body] = self.sample(self.values[name], t, T)
            return values

        self._latest[name] = self.kept(("cells", name), [self.values[name]], everywhere)
        return self._latest[name]

    def _on_face(self, value: Value, own: Half, other: Half, t: Any, T: State) -> np.ndarray:
        between = temperature(value, T, own.at, other.at)
        return value(own.face, t, between, self.picker(value, own.at, other.at))

    def _conductance(self, own: Half, other: Half, t: Any, T: State) -> np.ndarray:
        """D = kA/δx between two cells."""
        gap, area = own.distance + other.distance, (own.area + other.area) / 2
        if self.face_mean == "face":
            return self._on_face(self.values["conductivity"], own, other, t, T) * area / gap
        k = self._at_cells("conductivity", t, T)
        if self.face_mean == "arithmetic":
            return (k[own.at] * other.distance + k[other.at] * own.distance) / gap * area / gap
        first, second = (half.distance / (k[half.at] * half.area) for half in (own, other))
        return 1 / (first + second)

    def _neighbour(self, D: np.ndarray, outflow: Any) -> np.ndarray:
        """a_nb = D·A(|Pe|) + max(−F, 0), for a face through which F leaves the cell."""
        if np.ndim(outflow) == 0:
            return D
        if self.convection == "central":
            return D - outflow / 2
        return D * WEIGHTS[self.convection](abs(outflow) / D) + _positive_part(-outflow)

    def _join(self, terms: Sequence[Terms], low: Half, high: Half, t: Any, T: State) -> None:
        """Couple the cells across some faces: the low ones in terms[0], the high in terms[1]."""
        D, velocity = self._conductance(low, high, t, T), self.data.velocity[terms[0].axis or 0]
        out_of_low = out_of_high = 0
        if not velocity.is_zero:
            v = self._on_face(velocity, low, high, t, T)
            flow, capacity = v * (low.area + high.area) / 2, self._at_cells("capacity", t, T)
            out_of_low, out_of_high = capacity[low.at] * flow, -capacity[high.at] * flow
        east, west = self._neighbour(D, out_of_low), self._neighbour(D, out_of_high)
        terms[0].couple(Link(1, low.at, east, west), high.at, out_of_low)
        terms[1].couple(Link(0, high.at, west, east), low.at, out_of_high)

    def conduction(self, axis: int, t: Any, T: State, *, rim: bool = False) -> list[Terms]:
        terms = Terms("conduction", axis)
        if not rim:
            low, high = self.geometry(axis, lambda: self._pairs(axis))
            self._join([terms, terms], low, high, t, T)
        return [terms]

    def wall(self, patch: Patch, t: Any, T: State) -> list[Terms]:
        wall, axis = patch.wall, patch.wall.axis
        terms, faces = Terms(wall.name, axis), self.face_points[wall.name]
        half = self.geometry(wall.name, lambda: self._half(patch.cells, axis, wall.outward > 0))
        if isinstance(wall.condition, Periodic):
            across = shifted(patch.cells, axis, -wall.outward * (self.shape[axis] - 1))
            other = self._half(across, axis, wall.outward < 0)
            # Each of the two sides keeps its own cells' half of the link.
            low, high = (half, other)[:: wall.outward]
            self._join([terms, Terms("", axis)][:: wall.outward], low, high, t, T)
            cell_k = self._at_cells("conductivity", t, T)
            near, far = cell_k[half.at] / half.distance, cell_k[other.at] / other.distance
            terms.ties.add(faces, near / (near + far), half.at)
            terms.ties.add(faces, far / (near + far), other.at)
            return [terms]
        if self.problem.geometry != "cartesian" and wall.name == "left" and half.area[0] == 0:
            terms.ties.add(faces, self.zeros(len(faces)) + 1, half.at)
            return [terms]

        face_T = T if T is None else T[faces]
        a, b, c, wall_k = self.condition(patch, patch.cells, half.face, t, face_T)
        k = self.values["conductivity"]
        inner_k = k(
            self.grid.centre(half.cells), t, temperature(k, T, half.at), self.picker(k, half.at)
        )
        D = inner_k * half.area / half.distance
        velocity, own, inflow = self.data.velocity[axis], D, 0
        if not velocity.is_zero:
            v = velocity(half.face, t, face_T, self.picker(velocity, half.at))
            inflow = -wall.outward * self._at_cells("capacity", t, T)[half.at] * v * half.area
            terms.peclet = 2 * abs(inflow) / D
            if self.convection == "hybrid":
                own = D + _positive_part(-inflow - D)
            elif self.convection != "central":  # central carries the face's own value: own = D
                own = self._neighbour(D, inflow)
            if self.convection in ("exponential", "power-law"):  # their profile is not straight
                D = own if self.grid.exact else np.maximum(own, 1e-12 * D)
        terms.heat.add(half.at, own + inflow, faces)
        terms.heat.add(half.at, -own, half.at)
        # The face's temperature obeys a·T + b·∂T/∂n = c, with k·area·∂T/∂n = D·(T − T_cell).
        slope = b * D / (wall_k * half.area)
        terms.ties.add(faces, c / (a + slope))
        terms.ties.add(faces, slope / (a + slope), half.at)
        return [terms]

    def integral(self, *values: Value, t: Any = 0.0, T: State = None) -> np.ndarray:
        volumes = outer([self.grid.measure(axis) for axis in range(self.grid.dim)])
        total = self.zeros(self.points)
        samples = [self.sample(value, t, T) for value in (self.values["section"], *values)]
        total[self.body] = math.prod(samples, start=volumes.ravel()[self.body])
        return total

    def initial(self, t: float = 0.0) -> np.ndarray:
        T = super().initial(t)
        for patch in self.grid.patches:
            T[self.face_points[patch.wall.name]] = T[self.flat(patch.cells)]
        return T

    def cell_conductivity(self, t: Any, T: State) -> np.ndarray:
        return self._at_cells("conductivity", t, T)[self.body]

    def interpolate(self, t: float, T: np.ndarray, point: Sequence[np.ndarray]) -> np.ndarray:
        """Straight from the cell's centre to the temperatures on its nearest faces."""
        cells, across = self.grid.locate(point)
        at = self.flat(cells)
        if "t" in self.values["conductivity"].depends:
            self._at_cells("conductivity", t, T)
        k = self._latest.get("conductivity", np.ones(self.present.size))
        free, away, pull, pulled = T[at], np.ones(at.shape), np.zeros(at.shape), np.zeros(at.shape)
        for axis, fraction in enumerate(across):
            outward, reach = np.where(fraction < 0.5, -1, 1), abs(2 * fraction - 1)
            others = np.ravel_multi_index(shifted(cells, axis, outward), self.shape, mode="wrap")
            widths = self.grid.widths[axis]
            near = k[at] / widths[cells[axis]]
            far = k[others] / widths.take(cells[axis] + outward, mode="wrap")
            face = (near * T[at] + far * T[others]) / (near + far)  # the same flux on both sides
            held = np.zeros(at.shape, dtype=bool)
            for patch in (p for p in self.grid.patches if p.wall.axis == axis):
                touching = self.flat(patch.cells)
                which = np.searchsorted(touching, at).clip(max=len(touching) - 1)
                here = (touching[which] == at) & (outward == patch.wall.outward)
                face = np.where(here, T[self.face_points[patch.wall.name][which]], face)
                if isinstance(patch.wall.condition, Dirichlet):
                    value = patch.wall.data["value"]
                    held |= here & (value.depends <= {"t"} and not value.is_field)
            # A wall held at one temperature has it all along, not only facing a cell's centre.
            free = free + np.where(held, 0, reach * (face - T[at]))
            nearness = np.where(held, reach / (1 - reach + 1e-12), 0)
            away = away * np.where(held, 1 - reach, 1)
            pull, pulled = pull + nearness, pulled + nearness * face
        return away * free + (1 - away) * pulled / np.where(pull > 0, pull, 1)
