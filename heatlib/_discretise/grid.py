"""The grid lines, and the cells between them. Finite differences and volumes both stand on it."""

from __future__ import annotations

import itertools
import math
import sys
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, reduce
from typing import Any

import numpy as np

from .._checks import brief, certainly, count, is_sympy, listed, numbers
from .._values import AXES, Beside, rational, rationals
from .._walls import Wall
from ..boundaries import Periodic
from ..problem import Problem, data_of

MAX_CELLS = 20_000_000
ON_THE_LINE = 1e-9  # how near, as a fraction of the body's length, counts as on a grid line

Index = tuple[np.ndarray, ...]  # grid positions, one array per axis


@dataclass
class Patch:
    """The cells that touch one wall."""

    wall: Wall
    cells: Index

    @property
    def line(self) -> np.ndarray:
        """The grid line that the wall lies on, for each cell."""
        return self.cells[self.wall.axis] + (self.wall.outward > 0)


def divide(problem: Problem, divisions: Any, edges: Any) -> tuple[int, ...]:
    """The number of cells on each axis, checked before anything is allocated."""
    if not isinstance(problem, Problem):
        raise TypeError(f"problem={brief(problem)} is not a Problem. Give Problem(size=..., ...).")
    if (divisions is None) == (edges is None):
        raise TypeError("Give either divisions (a number of intervals) or edges=, and not both.")
    if edges is not None:
        shape = [len(lines) - 1 for lines in _per_axis(problem, edges)]
    else:
        shape = [count("divisions", n) for n in listed(divisions)]
        if len(shape) not in (1, problem.dim):
            raise ValueError(
                f"divisions={brief(divisions)} does not fit a {problem.dim}D problem. Give one "
                "count, or one per axis. The positions of uneven grid lines go in edges=."
            )
        shape *= problem.dim // len(shape)
    if math.prod(shape) > MAX_CELLS:
        raise ValueError(
            f"divisions={tuple(shape)} makes {math.prod(shape):,} cells, above the limit of "
            f"{MAX_CELLS:,}. Use fewer divisions."
        )
    return tuple(shape)


def _per_axis(problem: Problem, edges: Any) -> list[Any]:
    axes = listed(edges)
    if problem.dim == 1 and len(axes) != 1:
        axes = [edges]
    if len(axes) != problem.dim or any(np.ndim(lines) != 1 or len(lines) < 2 for lines in axes):
        raise ValueError(
            f"edges={brief(edges)} does not fit a {problem.dim}D problem. "
            "Give the positions of the grid lines, both ends included: one array per axis."
        )
    return axes


class Grid:
    """Lines, cells and cutouts. With `exact`, every length is a sympy number or expression."""

    def __init__(self, problem: Problem, divisions: Any, edges: Any, exact: bool = False) -> None:
        self.shape, self.given = divide(problem, divisions, edges), (divisions, edges)
        self.problem, self.exact, self.dim = problem, exact, problem.dim
        self.data = data_of(problem)
        self.one = rational(1) if exact else 1.0
        self.size = self._lengths("size", problem.size)
        self.origin = self._lengths("origin", problem.origin)
        self.edges, self.widths, self.uniform = [], [], []
        for axis, n in enumerate(self.shape):
            start, length = self.origin[axis], self.size[axis]
            lines = start + length * (self.one * np.arange(n + 1) / n)
            widths, uniform = np.full(n, length / n), True
            if edges is not None:
                given = self._checked_lines(axis, _per_axis(problem, edges)[axis])
                gap = abs(given - lines)
                uniform = all(gap == 0) if exact else gap.max() <= 1e-12 * length
                if not uniform:
                    lines, widths = given, np.diff(given)
            self.edges.append(lines)
            self.widths.append(widths)
            self.uniform.append(bool(uniform))
        self.centres = [(lines[1:] + lines[:-1]) / 2 for lines in self.edges]
        sides = [getattr(problem, side) for side in problem.sides]
        self.periodic = [isinstance(condition, Periodic) for condition in sides[::2]]
        self.solid = np.ones(self.shape, dtype=bool)
        self.boxes = [
            self._cut(c, name) for c, name in zip(problem.cutouts, self.data.cutout_names)
        ]
        if self.boxes:
            self._check_one_piece()

    def _lengths(self, name: str, values: Any) -> np.ndarray:
        if self.exact:
            return rationals(values)
        if any(is_sympy(v) and v.free_symbols for v in values):
            raise ValueError(
                f"{name}={brief(values)} holds a symbol. Give numbers to solve the problem, "
                "or use assemble to see the system with its symbols."
            )
        return numbers(name, values)

    def _checked_lines(self, axis: int, given: Any) -> np.ndarray:
        lines = self._lengths("edges", given)
        start, end = self.origin[axis], self.origin[axis] + self.size[axis]
        backwards = any(certainly(step <= 0) for step in np.diff(lines))
        if backwards or not (
            self._same(axis, lines[0], start) and self._same(axis, lines[-1], end)
        ):
            raise ValueError(
                f"edges={brief(given)} must increase from {AXES[axis]} = {start} to {end}, "
                "the two sides of the body."
            )
        lines[0], lines[-1] = start, end
        return lines

    def _same(self, axis: int, a: Any, b: Any) -> bool:
        gap = abs((a - b) / self.size[axis])
        return certainly((gap.simplify() if self.exact else gap) <= ON_THE_LINE)

    def _cut(self, cutout: Any, name: str) -> tuple[slice, ...]:
        box = []
        for axis, lines in enumerate(self.edges):
            limits = getattr(cutout, AXES[axis])
            ends = [0, self.shape[axis]]
            if limits is not None:
                where = self._lengths(f"{name}'s {AXES[axis]}", listed(limits))
                ends = [n for v in where for n, at in enumerate(lines) if self._same(axis, v, at)]
                if len(where) != 2 or len(ends) != 2 or ends[0] >= ends[1]:
                    raise ValueError(
                        f"{name} has {AXES[axis]}={limits}, which must be a (low, high) pair of "
                        f"grid lines. The lines are {brief(lines.tolist())}: change divisions, or "
                        "give edges= that pass through the cutout's sides."
                    )
            if self.periodic[axis] and (ends[0] == 0 or ends[1] == self.shape[axis]):
                raise ValueError(
                    f"{name} touches a periodic side. Shift origin so that it does not."
                )
            box.append(slice(*ends))
        if not self.solid[tuple(box)].all():
            raise ValueError(f"{name} overlaps another cutout. Make them meet along an edge.")
        self.solid[tuple(box)] = False
        return tuple(box)

    def _check_one_piece(self) -> None:
        from scipy.ndimage import label

        pieces = label(self.solid)[1]
        if pieces != 1:
            raise ValueError(f"cutouts leave {pieces} pieces. State each piece as its own problem.")

    @cached_property
    def patches(self) -> list[Patch]:
        """Every wall that touches the body."""
        problem, patches = self.problem, []
        whole = tuple(slice(0, n) for n in self.shape)
        for name, box in [("", whole), *zip(self.data.cutout_names, self.boxes)]:
            for n, side in enumerate(problem.sides):
                axis, high = divmod(n, 2)
                # The layer of cells inside a side of the body, or outside an edge of a cutout.
                layer = (box[axis].stop if high else box[axis].start) - (high != bool(name))
                if not 0 <= layer < self.shape[axis]:
                    continue
                slab = (*box[:axis], slice(layer, layer + 1), *box[axis + 1 :])
                cells = tuple(i + s.start for i, s in zip(np.nonzero(self.solid[slab]), slab))
                label = f"{name} {side}".strip()
                walls = [wall for wall in self.data.walls.values() if wall.side == label]
                if not walls and cells[0].size:
                    raise ValueError(
                        f"The {side} edge of {name} has no boundary condition. "
                        f"Give the Cutout {side}=..., or boundary=... for all its edges."
                    )
                parts = [Patch(wall, self._within(wall, cells)) for wall in walls]
                patches += [patch for patch in parts if patch.cells[0].size]
        return patches

    def patch_of(self, wall: Wall) -> Patch:
        return next(patch for patch in self.patches if patch.wall is wall)

    def _within(self, wall: Wall, cells: Index) -> Index:
        """Those of a side's cells that touch one of its parts."""
        if wall.span is None:
            return cells
        along = 1 - wall.axis
        low, high = (self.line_at(along, end, f"A part of {wall.side} ends") for end in wall.span)
        chosen = (low <= cells[along]) & (cells[along] < high)
        return tuple(i[chosen] for i in cells)

    def line_at(self, axis: int, place: Any, what: str) -> int:
        """The number of the grid line at `place`. `what` opens the error if there is none."""
        (at,), lines = self._lengths(what, [place]), self.edges[axis]
        nearest = range(len(lines)) if self.exact else [int(abs(lines - at).argmin())]
        for n in nearest:
            if self._same(axis, at, lines[n]):
                return n
        near = brief(lines.tolist())
        if not self.exact:
            near = " and ".join(f"{x:.6g}" for x in sorted(lines[np.argsort(abs(lines - at))[:2]]))
        raise ValueError(
            f"{what} at {AXES[axis]} = {place}, which is not on a grid line. The nearest are "
            f"{near}: change divisions, or give edges= that include it."
        )

    def is_axis(self, wall: Wall) -> bool:
        """Whether a side is only the axis of a cylinder, or the centre of a sphere."""
        return wall.name == "left" and self.problem.geometry != "cartesian" and self.origin[0] == 0

    def corners(self, skip: int | None = None) -> list[tuple[int, ...]]:
        """The offsets, 0 or 1 on each axis, of a cell's corners; or of a face's, across `skip`."""
        return list(itertools.product(*([0] if a == skip else [0, 1] for a in range(self.dim))))

    def metric(self, axis: int, at: Any) -> Any:
        """What the geometry multiplies an area by: 1, 2πr on a cylinder or 4πr² on a sphere."""
        if axis or self.problem.geometry == "cartesian":
            return self.one
        pi = sys.modules["sympy"].pi if self.exact else np.pi
        return 2 * pi * at if self.problem.geometry == "cylindrical" else 4 * pi * at**2

    def measure(self, axis: int, half: int | None = None) -> np.ndarray:
        """∫ metric across each cell, or across its low (0) or high (1) half."""
        width = self.widths[axis] if half is None else self.widths[axis] / 2
        if axis or self.problem.geometry == "cartesian":
            return width
        start = self.centres[axis] if half else self.edges[axis][:-1]
        low, middle, high = (self.metric(axis, start + width * n / 2) for n in range(3))
        return width * (low + 4 * middle + high) / 6  # Simpson's rule is exact for r and r²

    def centre(self, cells: Index) -> list[np.ndarray]:
        return [centres[i] for centres, i in zip(self.centres, cells)]

    def just_inside(self, coords: Sequence[np.ndarray], cells: Index) -> list[np.ndarray]:
        """Points on the rim of `cells`, moved in by a hair: a jump there takes the cell's side."""
        if self.exact:
            beside = Beside(x + (c - x) / 10**12 for x, c in zip(coords, self.centre(cells)))
            beside.rim = coords
            return beside
        return [x + h * np.sign(c - x) for x, h, c in zip(coords, self.hairs, self.centre(cells))]

    @cached_property
    def hairs(self) -> np.ndarray:
        """For each axis, a length far above round-off and far below any cell."""
        return 1e-13 * (abs(self.origin) + self.size)

    def search(self, point: Sequence[np.ndarray]) -> tuple[Index, np.ndarray]:
        """The solid cell that holds each point, and whether there is one."""
        cells = [np.zeros(point[0].shape, dtype=int) for _ in point]
        found = np.zeros(point[0].shape, dtype=bool)
        slacks = ON_THE_LINE * self.size + 1e-15 * abs(self.origin)
        for lean in [(0.5,) * self.dim, *self.corners()]:  # a point on a line is in several cells
            trial = [
                np.searchsorted(lines, x + (2 * side - 1) * slack, "right") - 1
                for lines, x, side, slack in zip(self.edges, point, lean, slacks)
            ]
            within = np.all([(i >= 0) & (i < n) for i, n in zip(trial, self.shape)], axis=0)
            new = ~found & within & self.solid[tuple(np.where(within, i, 0) for i in trial)]
            cells = [np.where(new, i, old) for i, old in zip(trial, cells)]
            found |= new
            if found.all():
                break
        return tuple(cells), found

    def locate(self, point: Sequence[np.ndarray]) -> tuple[Index, list[np.ndarray]]:
        """The cell of each point, and how far across it the point is, from 0 to 1."""
        cells, found = self.search(point)
        if not found.all():
            where = ", ".join(f"{a} = {x.flat[np.argmin(found)]:g}" for a, x in zip(AXES, point))
            spans = " and ".join(f"{e[0]:g} ≤ {a} ≤ {e[-1]:g}" for a, e in zip(AXES, self.edges))
            raise ValueError(
                f"The point {where} is outside the body. Give one with {spans}"
                f"{', and not in a cutout' if self.boxes else ''}."
            )
        across = [(x - e[i]) / w[i] for x, e, w, i in zip(point, self.edges, self.widths, cells)]
        return cells, [np.clip(fraction, 0, 1) for fraction in across]


def shifted(index: tuple[Any, ...], axis: int, by: Any) -> tuple[Any, ...]:
    """The positions `by` steps along `axis`."""
    return tuple(i + by if a == axis else i for a, i in enumerate(index))


def outer(factors: Sequence[np.ndarray]) -> np.ndarray:
    """The array whose entry [i, j, k] is factors[0][i] · factors[1][j] · factors[2][k]."""
    return reduce(np.multiply.outer, factors)
