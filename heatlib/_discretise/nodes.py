"""Finite differences on the nodes of the grid: three, five or seven points.

Each node's equation is written as the balance of the box that reaches halfway to its neighbours.
Divided by the box's volume, that is the usual stencil; the half box on a wall gives exactly the
ghost-node closure; and uneven grids, cutouts and radial geometry need nothing more.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from .._values import Value
from .._walls import Wall
from ..boundaries import Dirichlet, Periodic
from .boxes import Boxes
from .equations import Link, Numbering, Terms
from .grid import Grid, Index, Patch, shifted
from .model import State, temperature


class Faces(NamedTuple):
    """A wall in pieces: one for each corner of each cell face on it."""

    patch: Patch  # the cell of each piece
    nodes: Index
    at: np.ndarray  # the nodes, as points
    coords: list[np.ndarray]
    area: np.ndarray


class Edges(NamedTuple):
    """The pairs of neighbouring nodes along an axis."""

    low: np.ndarray
    high: np.ndarray
    length: np.ndarray
    middle: list[np.ndarray]
    shares: list[tuple[list[np.ndarray], np.ndarray]]  # just inside each cell beside; its area


class Nodes(Boxes):
    noun = "node"

    def __init__(self, grid: Grid, closure: str) -> None:
        if grid.data.joints:
            raise ValueError(
                "contacts make T jump, and a node of fdm has one temperature only. Use fvm, whose "
                "cells meet on the joint."
            )
        self.coords, self.closure = grid.edges, closure
        super().__init__(grid, closure=closure)
        self.points = math.prod(self.shape)
        self.padded = np.zeros([n + 2 for n in grid.shape], dtype=bool)
        self.padded[(slice(1, -1),) * grid.dim] = grid.solid  # [node + corner] is a cell beside it
        self.present = np.zeros(self.shape, dtype=bool)
        for corner in grid.corners():
            self.present[self._block(corner)] |= grid.solid
        self.faces = {patch.wall.name: self._faces(patch) for patch in grid.patches}
        self._choose_ties()
        self._number()
        if grid.boxes:
            self._check_no_pinch()

    @cached_property
    def held(self) -> np.ndarray:
        """Which nodes lie on a Dirichlet wall."""
        held = np.zeros(self.points, dtype=bool)
        for faces in self.faces.values():
            held[faces.at] |= isinstance(faces.patch.wall.condition, Dirichlet)
        return held

    def _check_no_pinch(self) -> None:
        """Two cells that share only a corner must not share heat through a free node there."""
        beside = {
            corner: self.padded[tuple(slice(c, c + n) for c, n in zip(corner, self.shape))] * 1
            for corner in self.grid.corners()
        }
        pairs = [(c, shifted(c, a, 1)) for a in range(self.grid.dim) for c in self.grid.corners(a)]
        shared_faces = sum(beside[low] * beside[high] for low, high in pairs)
        apart = np.ravel(shared_faces < sum(beside.values()) - 1)  # n cells need n − 1 to join
        if not self.held[apart].all():
            raise ValueError(
                "Two cutouts touch at a corner, where one node would join both sides. "
                "Use fvm, or make the cutouts share an edge or stand apart."
            )

    def _block(self, corner: Sequence[int]) -> tuple[slice, ...]:
        """The nodes at one corner of every cell."""
        return tuple(slice(c, c + n) for c, n in zip(corner, self.grid.shape))

    def _faces(self, patch: Patch) -> Faces:
        grid, axis = self.grid, patch.wall.axis
        corners = np.repeat(grid.corners(axis), len(patch.line), axis=0).T
        patch = Patch(patch.wall, tuple(np.resize(i, corners.shape[1]) for i in patch.cells))
        nodes = tuple(
            patch.line if a == axis else i + corners[a] for a, i in enumerate(patch.cells)
        )
        at, coords = self.flat(nodes), [x[i] for x, i in zip(self.coords, nodes)]
        area = grid.metric(axis, coords[axis]) + self.zeros(len(at))
        for a in set(range(grid.dim)) - {axis}:
            area = (
                area
                * np.array([grid.measure(a, 0), grid.measure(a, 1)])[corners[a], patch.cells[a]]
            )
        section = self.values["section"]
        area = area * section(grid.just_inside(coords, patch.cells), pick=self.picker(section, at))
        return Faces(patch, nodes, at, coords, area)

    def _choose_ties(self) -> None:
        """Which wall gives which node its value: a held wall, else a periodic, else a one-sided.

        A node that several walls of one kind claim, at a corner, takes the mean of what they give.
        """
        self.tied: dict[str, np.ndarray] = {}
        self.claims = np.zeros(self.points, dtype=np.int8)
        for kind in Dirichlet, Periodic, object:
            taken = self.claims > 0
            for name, faces in self.faces.items():
                wall = faces.patch.wall
                if name in self.tied or not isinstance(wall.condition, kind):
                    continue
                claimed = ~taken[faces.at]
                if kind is Periodic:
                    claimed &= wall.outward > 0
                elif kind is object:
                    claimed &= self._one_sided(faces)
                self.tied[name] = np.flatnonzero(claimed)
                np.add.at(self.claims, faces.at[claimed], 1)

    def _one_sided(self, faces: Faces) -> np.ndarray | bool:
        """Where a one-sided closure applies: not on an axis, nor at the inner corner of an L."""
        wall = faces.patch.wall
        if self.closure == "centred" or self.grid.is_axis(wall):
            return False
        beyond = shifted(faces.nodes, wall.axis, int(wall.outward > 0))
        beside = [tuple(map(np.add, beyond, corner)) for corner in self.grid.corners(wall.axis)]
        return ~np.any([self.padded[cells] for cells in beside], axis=0)

    def _tie_sources(self, name: str) -> list[np.ndarray]:
        """The nodes from which a wall's tied nodes take their values, nearest first."""
        faces, chosen = self.faces[name], self.tied[name]
        wall, nodes = faces.patch.wall, tuple(i[chosen] for i in faces.nodes)
        if isinstance(wall.condition, Dirichlet) or not chosen.size:
            return []
        if isinstance(wall.condition, Periodic):
            return [self.flat(shifted(nodes, wall.axis, -self.grid.shape[wall.axis]))]
        steps = [1] if self.closure == "first-order" else [1, 2]
        cells = tuple(i[chosen] + 1 for i in faces.patch.cells)
        if not self.padded[shifted(cells, wall.axis, -wall.outward * (steps[-1] - 1))].all():
            raise self._too_small()
        return [self.flat(shifted(nodes, wall.axis, -wall.outward * n)) for n in steps]

    def _too_small(self) -> ValueError:
        return ValueError(
            f"divisions={self.grid.shape} is too coarse for closure={self.closure!r}, which "
            "reaches across to the opposite wall. Use more divisions, or closure='centred'."
        )

    def _number(self) -> None:
        self.sources = {name: self._tie_sources(name) for name in self.faces}
        waiting, depth = self.claims > 0, 0
        while waiting.any():  # a tie settles once all of its sources have
            before, waiting, depth = waiting, np.zeros_like(waiting), depth + 1
            for name, sources in self.sources.items():
                for source in sources:
                    waiting[self.faces[name].at[self.tied[name]][before[source]]] = True
            if np.array_equal(waiting, before):
                raise self._too_small()
        unknown = self.course_order(self.present & (self.claims == 0).reshape(self.shape))
        row = np.full(self.points, -1, dtype=np.int32)
        row[unknown] = np.arange(len(unknown))
        for axis in np.flatnonzero(self.grid.periodic):  # two half boxes make one balance
            lines = np.moveaxis(row.reshape(self.shape), axis, 0)
            lines[-1] = lines[0]
        self.numbering = Numbering(unknown, row, np.flatnonzero(self.claims), depth, self.zeros)

    def _edges(self, axis: int, rim: bool) -> Edges:
        grid = self.grid
        chosen = np.zeros(shifted(self.shape, axis, -1), dtype=bool)
        for corner in grid.corners(axis):
            chosen[self._block(corner)] |= grid.solid
        if rim:
            tied = np.moveaxis((self.claims > 0).reshape(self.shape), axis, 0)
            chosen &= np.moveaxis(tied[:-1] | tied[1:], 0, axis)
        nodes = np.nonzero(chosen)
        low, high = self.flat(nodes), self.flat(shifted(nodes, axis, 1))
        middle = [(grid.centres if a == axis else grid.edges)[a][i] for a, i in enumerate(nodes)]
        section, shares = self.values["section"], []
        beside = [tuple(map(np.subtract, nodes, corner)) for corner in grid.corners(axis)]
        solid = [self.padded[tuple(i + 1 for i in cells)] for cells in beside]
        # Where a cell is missing, one that is there stands in for it with no area.
        standby = (
            [np.select(solid, choices) for choices in zip(*beside)] if len(solid) > 1 else nodes
        )
        for corner, cells, there in zip(grid.corners(axis), beside, solid):
            cells = tuple(np.where(there, i, other) for i, other in zip(cells, standby))
            inside = grid.just_inside(middle, cells)
            area = grid.metric(axis, middle[axis]) * there.astype(int)
            for a in set(range(grid.dim)) - {axis}:
                area = area * grid.measure(a, corner[a])[cells[a]]
            shares.append((inside, area * section(inside, pick=self.picker(section, low, high))))
        return Edges(low, high, grid.widths[axis][nodes[axis]], middle, shares)

    def _at_nodes(self, value: Value, t: Any, T: State) -> np.ndarray:
        return self.spread(self.sample(value, t, T))

    def _capacity(self, at: np.ndarray, t: Any, T: State) -> np.ndarray:
        return self.capacities(t, T)[at] / self.volume[at]

    def conduction(self, axis: int, t: Any, T: State, *, rim: bool = False) -> list[Terms]:
        k, velocity = self.data.conductivity[axis], self.data.velocity[axis]
        edges = self.geometry((axis, rim), lambda: self._edges(axis, rim))
        low, high = edges.low, edges.high
        area = sum(share for _, share in edges.shares)
        if self.problem.conservative:  # one conductivity and one velocity between the two nodes
            pick, between = self.picker(k, low, high, mean="harmonic"), temperature(k, T, low, high)
            D = sum(k(inside, t, between, pick) * share for inside, share in edges.shares)
            D_low = D_high = D / edges.length
        else:  # each node uses its own
            own = self._at_nodes(k, t, T)
            D_low, D_high = own[low] * area / edges.length, own[high] * area / edges.length
        F_low = F_high = 0
        if not velocity.is_zero:
            if self.problem.conservative:
                between = temperature(velocity, T, low, high)
                v_low = v_high = velocity(
                    edges.middle, t, between, self.picker(velocity, low, high)
                )
            else:
                v_low, v_high = self._at_nodes(velocity, t, T)[np.array([low, high])]
            F_low = self._capacity(low, t, T) * v_low * area
            F_high = self._capacity(high, t, T) * v_high * area
        east, west = D_low - F_low / self.grid.one / 2, D_high + F_high / self.grid.one / 2
        carried = int(self.problem.conservative)
        terms = Terms("conduction", axis)
        terms.couple(Link(1, low, high, east, west, carried * F_low))
        terms.couple(Link(0, high, low, west, east, -carried * F_high))
        return [terms]

    def wall(self, patch: Patch, t: Any, T: State) -> list[Terms]:
        wall, faces = patch.wall, self.faces[patch.wall.name]
        terms, at, chosen = Terms(wall.name, wall.axis), faces.at, self.tied[wall.name]
        share = self.grid.one / self.claims[at[chosen]].astype(int)
        sources = self.sources[wall.name]
        if isinstance(wall.condition, Periodic):
            for source in sources:
                terms.ties.add(at[chosen], share, source)
            return [terms]
        a, b, c, k = self.condition(
            faces.patch, faces.nodes, faces.coords, t, T if T is None else T[at]
        )
        if isinstance(wall.condition, Dirichlet):
            terms.ties.add(at[chosen], share * c[..., chosen])
            return [terms]

        # The heat that enters is k·area·∂T/∂n, with ∂T/∂n = (c − a·T)/b.
        widths, cells = self.grid.widths[wall.axis], faces.patch.cells[wall.axis]
        gain, velocity = k * faces.area, self.data.velocity[wall.axis]
        if not velocity.is_zero:
            # The flow carries out (T + T_inner)/2 + (Δx/2)·∂T/∂n, as a ghost node would have it.
            v = velocity(faces.coords, t, temperature(velocity, T, at), self.picker(velocity, at))
            half = wall.outward * self._capacity(at, t, T) * v * faces.area / 2
            terms.heat.add(at, -half, self.flat(shifted(faces.nodes, wall.axis, -wall.outward)))
            terms.heat.add(at, -half if self.problem.conservative else half, at)
            gain = gain - half * widths[cells]
        terms.heat.add(at, gain * c / b)
        terms.heat.add(at, -gain * a / b, at)
        self._along_wall(terms, faces, c / b, -a / b)

        if sources:  # ∂T/∂n ≈ w₀·T + w₁·T₁ + w₂·T₂, solved for the wall's T
            near = widths[cells[chosen]]
            weights = [1 / near, -1 / near]
            if len(sources) == 2:
                gap = widths[cells[chosen] - wall.outward]
                far = near + gap
                weights = [1 / near + 1 / far, -far / (near * gap), near / (far * gap)]
            share = share / (a[chosen] + b[chosen] * weights[0])
            terms.ties.add(at[chosen], share * c[..., chosen])
            for source, weight in zip(sources, weights[1:]):
                terms.ties.add(at[chosen], -share * b[chosen] * weight, source)
        return [terms]

    def wall_data(self, wall: Wall) -> list[Value]:
        if isinstance(wall.condition, Dirichlet | Periodic):  # the material plays no part
            return list(wall.data.values())
        return super().wall_data(wall)

    def _along_wall(self, terms: Terms, faces: Faces, slope: Any, per_degree: Any) -> None:
        """What a wider stencil adds, given ∂T/∂n = slope + per_degree·T on the wall."""

    def row_scale(self) -> np.ndarray:
        """The course writes Δx²·∇²T, and clears the thirds of a second-order closure."""
        k, dx = self.data.conductivity[0], self.grid.size[0] / self.grid.shape[0]
        scale = dx**2 / self.numbering.gather(self.volume)
        if all(value.constant is not None for value in self.data.conductivity):
            scale = scale / k([scale])
        thirds = [sources[0] for sources in self.sources.values() if len(sources) == 2]
        return scale * np.where(
            np.isin(self.numbering.unknown, np.concatenate([[], *thirds])), 3, 1
        )

    @cached_property
    def _holding(self) -> list[Faces]:
        """The walls whose heat flow is not given, but is whatever balances their nodes' boxes."""
        kinds = Dirichlet | Periodic
        return [f for f in self.faces.values() if isinstance(f.patch.wall.condition, kinds)]

    def flows(self, terms: Sequence[Terms], heats: np.ndarray, stored: Any) -> dict[str, float]:
        flows = super().flows(terms, heats, stored)
        areas = np.zeros((self.grid.dim, self.points))
        for faces in self._holding:
            np.add.at(areas[faces.patch.wall.axis], faces.at, faces.area)
        along = np.array([heats[[p.axis == a for p in terms]].sum(0) for a in range(len(areas))])
        # At a corner each wall answers for the flow along its own normal, and they share the rest.
        rest = stored - heats.sum(0) + np.where(areas > 0, along, 0).sum(0)
        for faces in self._holding:
            wall, at = faces.patch.wall, faces.at
            per_area = rest[at] / areas[:, at].sum(0) - along[wall.axis, at] / areas[wall.axis, at]
            flows[wall.name] += float(per_area @ faces.area)
        return flows

    def interpolate(
        self, t: float, T: np.ndarray, cells: Index, across: Sequence[np.ndarray]
    ) -> np.ndarray:
        return sum(
            T[self.flat(tuple(map(np.add, cells, corner)))]
            * math.prod(f if c else 1 - f for f, c in zip(across, corner))
            for corner in self.grid.corners()
        )

    def on_lines(self, value: Value) -> bool:
        return value not in (*self.data.conductivity, self.values["section"])

    def beside(self, patch: Patch) -> np.ndarray:
        return self.faces[patch.wall.name].at

    def cell_conductivity(self, axis: int, t: Any, T: State) -> np.ndarray:
        k, cells = self.data.conductivity[axis], np.nonzero(self.grid.solid)
        nodes = [self.flat(tuple(map(np.add, cells, corner))) for corner in self.grid.corners()]
        pick = self.picker(k, *nodes, mean="harmonic")
        return k(self.grid.centre(cells), t, temperature(k, T, *nodes), pick)
