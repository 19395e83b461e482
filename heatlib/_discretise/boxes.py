"""What the data amount to in the box round each node, also where they jump on the node.

A box has one piece in each cell beside its node. Smooth data are taken at the node, as the course
does. On a jump each piece counts with its own side, so `<` and `<=` give the same.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np

from .._values import Value, differs, has_limit, without_hair
from ..boundaries import Dirichlet
from .grid import Index, Patch, outer
from .model import Model, State, temperature

Reader = Callable[[list[np.ndarray]], np.ndarray]  # a datum, from the coordinates of some points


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
        for corner in grid.corners():
            at, inside, piece, _ = self.geometry(("piece", corner), partial(self._piece, corner))
            for value in values:
                piece = piece * value(inside, t, temperature(value, T, at), self.picker(value, at))
            total[at] += piece
        return total

    def _piece(
        self, corner: tuple[int, ...]
    ) -> tuple[np.ndarray, list[np.ndarray], np.ndarray, Index]:
        """The piece of a box at one corner of each cell: its node, a point just in it, its volume.

        The cells come last. Cutting the boxes so, a function is never sampled on a jump.
        """
        grid, section = self.grid, self.values["section"]
        cells = np.nonzero(grid.solid)
        nodes = tuple(map(np.add, cells, corner))
        at, coords = self.flat(nodes), [x[i] for x, i in zip(self.coords, nodes)]
        volume = math.prod(grid.measure(a, corner[a])[i] for a, i in enumerate(cells))
        volume = volume * section(grid.centre(cells), pick=self.picker(section, at))
        return at, grid.just_inside(coords, cells), volume, cells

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
        everywhere = self.spread(on)
        on = everywhere[..., nodes]
        total, shares, pieces = 0 * on, self.zeros(len(nodes)), []
        for corner in self.grid.corners():
            at, _, share, cells = self.geometry(("piece", corner), partial(self._piece, corner))
            chosen = suspects[at]
            if not chosen.any():
                continue
            at, share, cells = at[chosen], share[chosen], tuple(i[chosen] for i in cells)
            among = nodes.searchsorted(at)
            coords = [x[i] for x, i in zip(self.coords, np.unravel_index(at, self.shape))]
            read = partial(value, t=t, T=temperature(value, T, at))
            near, edge = self._side(read, on[..., among], coords, self.grid.centre(cells))
            if weight:
                inside = self.grid.just_inside(coords, cells)
                share = share * weight(inside, t, near, self.picker(weight, at))
            total[..., among] += share * near
            shares[among] += share
            pieces.append((among, near, edge))
        if pieces:
            everywhere[..., nodes] = np.where(on_a_jump(on, pieces), total / shares, on)
        return everywhere[..., self.body]

    def _side(
        self, read: Reader, on: np.ndarray, coords: list[np.ndarray], towards: list[np.ndarray]
    ) -> tuple[np.ndarray, np.ndarray]:
        """A function's limit at some points, from the side of some others; and where it jumps.

        A value that differs from both sides alike, as that of `x == 0` does, is no jump.
        """
        grid, way = self.grid, [c - x for x, c in zip(coords, towards)]
        hairs = [d / 10**12 for d in way] if grid.exact else grid.hairs[:, None] * np.sign(way)
        try:
            near = read([x + hair for x, hair in zip(coords, hairs)])
            apart = differs(near, on)
            if apart.any():
                apart &= has_limit(on, near, read([x + d / 1000 for x, d in zip(coords, way)]))
        except (LookupError, ValueError):  # such as a table that has the nodes for its keys
            apart = np.zeros(on.shape, dtype=bool)
        if not apart.any():
            return on, apart
        limit = np.where(apart, np.frompyfunc(without_hair, 1, 1)(near) if grid.exact else near, on)
        with suppress(Exception):  # the other side may be outside the body, where it means nothing
            apart = apart & differs(near, read([x - hair for x, hair in zip(coords, hairs)]))
        return limit, apart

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
        towards = self.grid.centre(patch.cells)
        towards[wall.axis] = coords[wall.axis]
        near, edge = self._side(partial(value, t=t, T=T), on, coords, towards)
        if near is on:
            return on
        _, first, node = np.unique(at, True, True)
        corners = np.split(np.arange(len(node)), 2 ** (self.grid.dim - 1))
        pieces = [(node[corner], near[..., corner], edge[..., corner]) for corner in corners]
        return np.where(on_a_jump(on[..., first], pieces)[..., node], near, on)

    def initial(self, t: float = 0.0) -> np.ndarray:
        """A node on a jump starts at the temperature that holds the heat of its two sides."""
        initial = self.values["initial"]
        T = self.spread(self.averaged(initial, t, weight=self.values["capacity"]))
        if initial.varies_in_space:
            for axis in np.flatnonzero(self.grid.periodic):  # so does one where the ends are joined
                lines, weights = (
                    np.moveaxis(v.reshape(self.shape), axis, 0) for v in (T, self.capacities(t, T))
                )
                ends = np.average(lines[[0, -1]], axis=0, weights=weights[[0, -1]])
                lines[0] = np.where(differs(lines, lines[::-1])[0], ends, lines[0])
        return T


def on_a_jump(on: np.ndarray, pieces: Sequence[tuple[np.ndarray, ...]]) -> np.ndarray:
    """Which nodes lie on a jump: one of their pieces says so, or their pieces disagree.

    Each of `pieces` holds some nodes, the limit from one side of each, and whether it jumps there.
    """
    jump, one_side = np.zeros(on.shape, dtype=bool), on.copy()
    for at, values, _ in pieces:
        one_side[..., at] = values
    for at, values, edge in pieces:
        jump[..., at] |= edge | differs(values, one_side[..., at])
    return jump
