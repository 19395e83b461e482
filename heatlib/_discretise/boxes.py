"""What the data amount to in the box round each node, also where they jump on the node.

A box has one piece in each cell beside its node. Smooth data are taken at the node, as the course
does. On a jump each piece counts with its own side, so `<` and `<=` give the same.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from .._values import Value, differs
from ..boundaries import Dirichlet
from .grid import Patch, outer
from .model import Model, State, temperature


class Boxes(Model):
    """The half of `Nodes` that samples the data."""

    def integral(self, *values: Value, t: Any = 0.0, T: State = None) -> np.ndarray:
        grid, data = self.grid, [self.values["section"], *values]
        if not grid.boxes and all(datum.constant is not None for datum in data):
            halves = [
                np.append(grid.measure(a, 0), 0) + np.append(0, grid.measure(a, 1))
                for a in range(grid.dim)
            ]
            halves[0] = halves[0] * math.prod(datum([halves[0]]) for datum in data)
            return outer(halves).ravel()
        total = self.zeros(self.points)
        for at, inside, piece in self.geometry("pieces", self._pieces):
            for value in values:
                piece = piece * value(inside, t, temperature(value, T, at), self.picker(value, at))
            total[at] += piece
        return total

    def _pieces(self) -> list[tuple[np.ndarray, list[np.ndarray], np.ndarray]]:
        """The nodes' boxes, cut along the cells, so that a function is never sampled on a jump."""
        grid, section, pieces = self.grid, self.values["section"], []
        cells = np.nonzero(grid.solid)
        for corner in grid.corners():
            nodes = tuple(map(np.add, cells, corner))
            at, coords = self.flat(nodes), [x[i] for x, i in zip(self.coords, nodes)]
            volume = math.prod(grid.measure(a, corner[a])[i] for a, i in enumerate(cells))
            volume = volume * section(grid.centre(cells), pick=self.picker(section, at))
            pieces.append((at, grid.just_inside(coords, cells), volume))
        return pieces

    def _either_side(self, axis: int, line: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        hair = self.grid.hairs[axis]
        return np.maximum(line - hair, line[0]), np.minimum(line + hair, line[-1])

    def _suspects(self, value: Value, t: Any, T: State) -> np.ndarray | None:
        """The nodes that may lie on a jump, from a look at two of the sides of each."""
        if not value.varies_in_space or value in self.continuous:
            return None
        everyone = np.ones(self.points, dtype=bool)
        if self.grid.exact:
            return everyone
        T = None if T is None else T.reshape(self.shape)
        low, high = self.geometry("straddle", self.straddle)
        below, above = value.probe(low, t, T), value.probe(high, t, T)
        if below is None or above is None:  # it may have failed in a cutout only
            return everyone if self.grid.boxes else None
        apart = differs(below, above).reshape(-1, *self.shape).any(0)
        if not apart.any() or value.is_random(low, t, T):
            return None
        for axis in range(self.grid.dim):  # a jump can touch a node from the sides not looked at
            apart |= np.roll(apart, 1, axis) | np.roll(apart, -1, axis)
        return apart.ravel()

    def averaged(
        self, value: Value, t: Any = 0.0, T: State = None, weight: Value | None = None
    ) -> np.ndarray:
        """On a jump, each piece of a node's box counts by its volume, times any `weight`."""
        on, suspects = self.sample(value, t, T), self._suspects(value, t, T)
        if suspects is None:
            return on
        nodes = np.flatnonzero(suspects & self.present.ravel())
        everywhere = self._spread(on)
        on = everywhere[..., nodes]
        total, shares, pieces = 0 * on, self.zeros(len(nodes)), []
        for at, inside, share in self.geometry("pieces", self._pieces):
            chosen = suspects[at]
            if not chosen.any():
                continue
            at, inside, share = at[chosen], _some(inside, chosen), share[chosen]
            near = value(inside, t, temperature(value, T, at))
            if weight:
                share = share * weight(inside, t, near, self.picker(weight, at))
            among = nodes.searchsorted(at)
            total[..., among] += share * near
            shares[among] += share
            pieces.append((among, near))
        if pieces:
            jump = on_a_jump(on, pieces, 2**self.grid.dim)
            everywhere[..., nodes] = np.where(jump, total / shares, on)
        return everywhere[..., self.body]

    def _on_wall(
        self,
        value: Value,
        patch: Patch,
        at: np.ndarray,
        coords: list[np.ndarray],
        t: Any,
        T: Any,
        pick: Any,
    ) -> np.ndarray:
        """On a jump, each piece of a wall takes its own side. A held node has the value given."""
        on, wall = value(coords, t, T, pick), patch.wall
        smooth = not value.varies_in_space or value in self.continuous or self.grid.dim == 1
        if smooth or isinstance(wall.condition, Dirichlet):
            return on
        inside = self.grid.just_inside(coords, patch.cells)
        inside[wall.axis] = coords[wall.axis]
        near = value(inside, t, T)
        if not differs(near, on).any():
            return on
        _, first, node = np.unique(at, True, True)
        corners = np.split(np.arange(len(node)), 2 ** (self.grid.dim - 1))
        pieces = [(node[corner], near[..., corner]) for corner in corners]
        return np.where(on_a_jump(on[..., first], pieces, len(pieces))[..., node], near, on)

    def initial(self, t: float = 0.0) -> np.ndarray:
        """A node on a jump starts at the temperature that holds the heat of its two sides."""
        initial = self.values["initial"]
        T = self._spread(self.averaged(initial, t, weight=self.values["capacity"]))
        if initial.varies_in_space:
            for axis in np.flatnonzero(self.grid.periodic):  # so does one where the ends are joined
                lines, weights = (
                    np.moveaxis(v.reshape(self.shape), axis, 0) for v in (T, self.capacities(t, T))
                )
                ends = np.average(lines[[0, -1]], axis=0, weights=weights[[0, -1]])
                lines[0] = np.where(differs(lines, lines[::-1])[0], ends, lines[0])
        return T

    def _spread(self, values: np.ndarray) -> np.ndarray:
        """From one value a point of the body to one a point, with zeros in any cutout."""
        everywhere = self.zeros((*values.shape[:-1], self.points))
        everywhere[..., self.body] = values
        return everywhere

    def _at_nodes(self, value: Value, t: Any, T: State) -> np.ndarray:
        return self._spread(self.sample(value, t, T))


def _some(coords: list[np.ndarray], chosen: np.ndarray) -> list[np.ndarray]:
    """Some of the points. Exact ones, which know their rim, are only ever taken all together."""
    return coords if chosen.all() else [x[chosen] for x in coords]


def on_a_jump(
    on: np.ndarray, pieces: Sequence[tuple[np.ndarray, np.ndarray]], whole: int
) -> np.ndarray:
    """Which nodes lie on a jump, given the value `on` each and those of the pieces round it.

    `pieces` holds pairs: some nodes, and the value a hair from each. A node away from the rim has
    `whole` pieces. If these agree it is on no jump, whatever its own value: `x == 0.5` picks out
    one node, and that is left as it was meant.
    """
    count, one_side = np.zeros(on.shape[-1], dtype=int), on.copy()
    for at, values in pieces:
        count[at] += 1
        one_side[..., at] = values
    jump = (count < whole) & differs(one_side, on)
    for at, values in pieces:
        jump[..., at] |= differs(values, one_side[..., at])
    return jump
