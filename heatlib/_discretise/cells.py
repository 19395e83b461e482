"""Finite volumes: one balance a cell, with a tied point on each face of a wall."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from .._values import Value
from ..boundaries import Dirichlet, Periodic
from .convection import neighbour_weight, wall_weight
from .equations import Equations, Link, Numbering, Terms
from .grid import Grid, Index, Patch, outer, shifted
from .model import Model, State, temperature


class Half(NamedTuple):
    """The way from the centres of some cells to one of their faces."""

    cells: Index
    at: np.ndarray  # the cells, as points
    centre: list[np.ndarray]
    face: list[np.ndarray]  # the coordinates of the faces
    distance: np.ndarray
    area: np.ndarray


class Face(NamedTuple):
    """For some points, the nearest face of their cells along one axis."""

    T: np.ndarray
    reach: np.ndarray  # how far the point is from the centre (0) towards the face (1)
    held: np.ndarray  # whether the face is on a wall held at one temperature
    grip: np.ndarray  # how far a film takes it from its cell to a uniform ambient, if over halfway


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
        self._latest: dict[Value, tuple[Any, State, np.ndarray]] = {}
        self._grips: dict[str, np.ndarray] = {}
        self._gaps = self.zeros(
            (grid.dim, grid.solid.size * bool(self.data.joints))
        )  # see _contact
        self.joints = [  # each with the number of its grid line
            (joint, grid.line_at(joint.axis, joint.place, f"{joint.name} is"))
            for joint in self.data.joints
        ]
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
        centre = grid.centre(cells)
        face = list(centre)
        face[axis] = grid.edges[axis][cells[axis] + high]
        across = math.prod(grid.measure(a)[i] for a, i in enumerate(cells) if a != axis)
        section = self.values["section"]
        inside = grid.just_inside(face, cells) if section.depends else face
        area = (
            grid.metric(axis, face[axis]) * across * section(inside, pick=self.picker(section, at))
        )
        return Half(cells, at, centre, face, grid.widths[axis][cells[axis]] / 2, area)

    def _pairs(self, axis: int) -> tuple[Half, Half]:
        """The two sides of every face between cells."""
        solid = np.moveaxis(self.grid.solid, axis, 0)
        cells = np.nonzero(np.moveaxis(solid[:-1] & solid[1:], 0, axis))
        return self._half(cells, axis, True), self._half(shifted(cells, axis, 1), axis, False)

    def _at_cells(self, value: Value, t: Any, T: State) -> np.ndarray:
        """`value` in every cell. It is sampled once for each state, however many faces ask."""
        if value in self._latest:
            when, state, values = self._latest[value]
            same_time = "t" not in value.depends or when == t
            if same_time and ("T" not in value.depends or state is T):
                return values
        values = self.spread(self.sample(value, t, T))
        self._latest[value] = t, T, values
        return values

    def equations(self, t: Any = 0.0, T: State = None, *, rim: bool = False) -> Equations:
        # A copy, which is another state than the last even if T was changed in place.
        return super().equations(t, None if T is None else T.copy(), rim=rim)

    def _on_face(self, value: Value, own: Half, other: Half, t: Any, T: State) -> np.ndarray:
        between = temperature(value, T, own.at, other.at)
        return value(own.face, t, between, self.picker(value, own.at, other.at))

    def _conductance(self, axis: int, own: Half, other: Half, t: Any, T: State) -> np.ndarray:
        """D = kA/δx between two cells."""
        gap, area = own.distance + other.distance, (own.area + other.area) / 2
        conductivity = self.data.conductivity[axis]
        if self.face_mean == "face":
            D = self._on_face(conductivity, own, other, t, T) * area / gap
        else:
            k = self._at_cells(conductivity, t, T)
            k_own, k_other = k[own.at], k[other.at]
            if self.face_mean == "arithmetic":
                D = (k_own * other.distance + k_other * own.distance) / gap * area / gap
            else:
                if "T" in conductivity.depends and _far_apart(k_own, k_other):
                    k_own = self._unblocked(axis, own, other.at, t, T)
                    k_other = self._unblocked(axis, other, own.at, t, T)
                D = 1 / (
                    own.distance / (k_own * own.area) + other.distance / (k_other * other.area)
                )
        if any(joint.axis == axis for joint in self.data.joints):
            resistance = self._contact(axis, own, other, t, T)
            self._gaps[axis, own.at] = resistance
            D = 1 / (1 / D + resistance / area)
        return D

    def _unblocked(self, axis: int, half: Half, beyond: np.ndarray, t: Any, T: State) -> np.ndarray:
        """The k of half cells, but at least half of what it is on the way to the points `beyond`.

        A cell's own k(T) can be near zero just ahead of a front. Put in series, it would let no
        heat in, and the front would never move. Where the grid resolves k this changes nothing.
        """
        conductivity = self.data.conductivity[axis]
        k = self._at_cells(conductivity, t, T)[half.at]
        if "T" not in conductivity.depends:
            return k
        midway = temperature(conductivity, T, half.at, beyond)
        return np.maximum(k, conductivity(half.centre, t, midway) / 2)

    def _contact(self, axis: int, low: Half, high: Half, t: Any, T: State) -> np.ndarray:
        """The resistance, in m² K/W, of any joint between pairs of cells.

        The latest is kept in `_gaps`, under the low cell, for `interpolate`.
        """
        total = self.zeros(len(low.at))
        for joint, line in self.joints:
            if joint.axis == axis and (here := low.cells[axis] + 1 == line).any():
                if joint.resistance.is_field:
                    raise ValueError(f"{joint.resistance.name} is an array. Give a function.")
                between = temperature(joint.resistance, T, low.at[here], high.at[here])
                total[here] += joint.resistance([x[here] for x in low.face], t, between)
        return total

    def _links(self, axis: int, low: Half, high: Half, t: Any, T: State) -> tuple[Link, Link]:
        """How the cells on the low side of some faces feel those on the high side, and back."""
        east = west = D = self._conductance(axis, low, high, t, T)
        out_of_low = out_of_high = 0
        velocity = self.data.velocity[axis]
        if not velocity.is_zero:
            flow = self._on_face(velocity, low, high, t, T) * (low.area + high.area) / 2
            capacity = self._at_cells(self.values["capacity"], t, T)
            out_of_low, out_of_high = capacity[low.at] * flow, -capacity[high.at] * flow
            east = neighbour_weight(self.convection, D, out_of_low)
            west = neighbour_weight(self.convection, D, out_of_high)
        return (
            Link(1, low.at, high.at, east, west, out_of_low),
            Link(0, high.at, low.at, west, east, out_of_high),
        )

    def conduction(self, axis: int, t: Any, T: State, *, rim: bool = False) -> list[Terms]:
        terms = Terms("conduction", axis)
        if not rim:
            low, high = self.geometry(axis, lambda: self._pairs(axis))
            for link in self._links(axis, low, high, t, T):
                terms.couple(link)
        return [terms]

    def wall(self, patch: Patch, t: Any, T: State) -> list[Terms]:
        wall = patch.wall
        terms, faces = Terms(wall.name, wall.axis), self.face_points[wall.name]
        half = self.geometry(
            wall.name, lambda: self._half(patch.cells, wall.axis, wall.outward > 0)
        )
        if isinstance(wall.condition, Periodic):
            self._join_opposite_side(terms, patch, half, t, T)
        elif self.grid.is_axis(wall):  # it has no area, and the temperature of the cell
            terms.ties.add(faces, self.zeros(len(faces)) + 1, half.at)
        else:
            D = self._cross_half_cell(terms, patch, half, t, T)
            self._tie_faces(terms, patch, half, D, t, T)
        return [terms]

    def _join_opposite_side(self, terms: Terms, patch: Patch, own: Half, t: Any, T: State) -> None:
        """A periodic side is a face like any other. Each side adds the terms of its own cells."""
        axis, outward = patch.wall.axis, patch.wall.outward
        opposite = shifted(patch.cells, axis, -outward * (self.shape[axis] - 1))
        other = self._half(opposite, axis, outward < 0)
        if outward > 0:
            link, _ = self._links(axis, own, other, t, T)
        else:
            _, link = self._links(axis, other, own, t, T)
        terms.couple(link)
        k = self._at_cells(self.data.conductivity[axis], t, T)
        faces = self.face_points[patch.wall.name]
        near, far = k[own.at] / own.distance, k[other.at] / other.distance
        terms.ties.add(faces, near / (near + far), own.at)
        terms.ties.add(faces, far / (near + far), other.at)

    def _cross_half_cell(
        self, terms: Terms, patch: Patch, half: Half, t: Any, T: State
    ) -> np.ndarray:
        """Add the heat that goes from a wall's faces to their cells, and return the conductance."""
        wall, faces = patch.wall, self.face_points[patch.wall.name]
        D = self._unblocked(wall.axis, half, faces, t, T) * half.area / half.distance
        velocity, own, inflow = self.data.velocity[wall.axis], D, 0
        if not velocity.is_zero:
            face_T = temperature(velocity, T, faces)
            v = velocity(half.face, t, face_T, self.picker(velocity, half.at))
            inflow = (
                -wall.outward
                * self._at_cells(self.values["capacity"], t, T)[half.at]
                * v
                * half.area
            )
            terms.peclet = 2 * abs(inflow) / D
            own = wall_weight(self.convection, D, inflow)
            if self.convection in ("exponential", "power-law"):  # their profile is not straight
                D = own if self.grid.exact else np.maximum(own, 1e-12 * D)
        terms.heat.add(half.at, own + inflow, faces)
        terms.heat.add(half.at, -own, half.at)
        return D

    def _tie_faces(
        self, terms: Terms, patch: Patch, half: Half, D: np.ndarray, t: Any, T: State
    ) -> None:
        """A face's temperature obeys a·T + b·∂T/∂n = c, with k·area·∂T/∂n = D·(T − T_cell)."""
        wall, faces = patch.wall, self.face_points[patch.wall.name]
        condition = partial(self.condition, patch, patch.cells, half.face, t)
        if isinstance(wall.condition, Dirichlet):  # the material plays no part
            _, _, held, _ = self.kept(wall.name, [wall.data["value"]], partial(condition, None))
            terms.ties.add(faces, held)
            return
        a, b, c, k = condition(T if T is None else T[faces])
        slope = b * D / (k * half.area)
        terms.ties.add(faces, c / (a + slope))
        terms.ties.add(faces, slope / (a + slope), half.at)
        if "ambient" in wall.data and not self.grid.exact:
            self._grips[wall.name] = np.where(a > slope, a / (a + slope), 0)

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

    def on_lines(self, value: Value) -> bool:
        on_faces = self.data.conductivity if self.face_mean == "face" else []
        return value in (*on_faces, self.values["section"])

    def beside(self, patch: Patch) -> np.ndarray:
        return self.flat(patch.cells)

    def cell_conductivity(self, axis: int, t: Any, T: State) -> np.ndarray:
        return self._at_cells(self.data.conductivity[axis], t, T)[self.body]

    def interpolate(
        self, t: float, T: np.ndarray, cells: Index, across: Sequence[np.ndarray]
    ) -> np.ndarray:
        """Straight from the cell's centre to the temperatures on its nearest faces."""
        faces = []
        for axis, fraction in enumerate(across):
            outward = np.where(fraction < 0.5, -1, 1)
            between = self._between_cells(cells, axis, outward, t, T)
            face_T, held, grip = self._on_walls(cells, axis, outward, between, T)
            faces.append(Face(face_T, abs(2 * fraction - 1), held, grip))
        return _blend(T[self.flat(cells)], faces)

    def _between_cells(
        self, cells: Index, axis: int, outward: np.ndarray, t: float, T: np.ndarray
    ) -> np.ndarray:
        """The temperature on a cell's own side of a face, by the resistances on either side."""
        conductivity = self.data.conductivity[axis]
        if "t" in conductivity.depends or conductivity not in self._latest:
            self._at_cells(conductivity, t, T)
        k = self._latest[conductivity][2]
        own, widths = self.flat(cells), self.grid.widths[axis]
        other = np.ravel_multi_index(shifted(cells, axis, outward), self.shape, mode="wrap")
        near = k[own] / widths[cells[axis]]
        far = k[other] / widths.take(cells[axis] + outward, mode="wrap")
        if self.joints:
            if any(joint.resistance.depends & {"t", "T"} for joint in self.data.joints):
                self.conduction(axis, t, T)  # this level's resistances
            far = far / (1 + 2 * far * self._gaps[axis, np.where(outward > 0, own, other)])
        return (near * T[own] + far * T[other]) / (near + far)

    def _on_walls(
        self, cells: Index, axis: int, outward: np.ndarray, face_T: np.ndarray, T: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """`face_T` with the walls' temperatures put in, and each face's `held` and `grip`."""
        at = self.flat(cells)
        held, grip = np.zeros(at.shape, dtype=bool), np.zeros(at.shape)
        for patch in self.grid.patches:
            wall = patch.wall
            if wall.axis != axis:
                continue
            touching = self.flat(patch.cells)
            which = np.searchsorted(touching, at).clip(max=len(touching) - 1)
            here = (touching[which] == at) & (outward == wall.outward)
            face_T = np.where(here, T[self.face_points[wall.name][which]], face_T)
            value = wall.data.get("value", wall.data.get("ambient"))
            if not value or value.varies_in_space or value.is_field:
                continue
            if isinstance(wall.condition, Dirichlet):
                held |= here
            else:
                grip = np.where(here, self._grips[wall.name][which], grip)
        return face_T, held, grip


def _far_apart(first: np.ndarray, second: np.ndarray) -> bool:
    ratio = first / second
    return bool(ratio.max(initial=1) > 2 or ratio.min(initial=1) < 0.5)


def _blend(centre: np.ndarray, faces: Sequence[Face]) -> np.ndarray:
    """A plane through the centre and the faces, bent to meet a held wall all along it."""
    plane = centre
    for face in faces:
        rise = np.where(face.held, 0, face.reach * (face.T - centre))
        for other in faces:  # a strong film evens T out along its wall; at a corner, two share that
            if other is not face:
                rise = rise * (1 - other.grip * other.reach / np.where(face.grip, 2, 1))
        plane = plane + rise
    # The plane's share falls to nothing on a held wall. The nearest such wall takes the rest.
    share = np.prod([np.where(face.held, 1 - face.reach, 1) for face in faces], axis=0)
    nearness = [np.where(face.held, face.reach / (1 - face.reach + 1e-12), 0) for face in faces]
    total = np.sum(nearness, axis=0)
    walls = sum(near * face.T for near, face in zip(nearness, faces))
    return share * plane + (1 - share) * walls / np.where(total > 0, total, 1)
