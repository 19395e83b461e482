"""The compact nine-point stencil, as a correction to the five-point one:

k·(δx²/Δx² + δy²/Δy² + (Δx² + Δy²)/12 · δx²δy²/(Δx²Δy²))·T + (1 + δx²/12 + δy²/12)·S = 0.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from .equations import Terms
from .grid import Grid, shifted
from .model import State
from .nodes import Faces, Nodes


class NinePoint(Nodes):
    separable = False

    def __init__(self, grid: Grid, closure: str) -> None:
        problem = grid.problem
        needs = {
            "a 2D Cartesian plate": grid.dim == 2 and problem.geometry == "cartesian",
            "evenly spaced grid lines": all(grid.uniform),
            "one number for conductivity": len(set(grid.data.conductivity)) == 1
            and grid.data.conductivity[0].constant is not None,
            "one condition on each side": not grid.data.in_parts,
            "one number for section": grid.data.values["section"].constant is not None,
            "no velocity": not grid.data.moving,
        }
        if lacking := [need for need, met in needs.items() if not met]:
            raise ValueError(f"stencil=9 needs {' and '.join(lacking)}. Use stencil=5.")
        super().__init__(grid, closure)
        self.dx, self.dy = grid.widths[0][0], grid.widths[1][0]
        k, thickness = (
            v([grid.size])[0] for v in (self.data.conductivity[0], self.values["section"])
        )
        self.cross = k * thickness * (self.dx**2 + self.dy**2) / (12 * self.dx * self.dy)
        cells = np.nonzero(grid.solid)
        self.corner = {c: self.flat(tuple(map(np.add, cells, c))) for c in grid.corners()}

    def conduction(self, axis: int, t: Any, T: State, *, rim: bool = False) -> list[Terms]:
        five_point = super().conduction(axis, t, T, rim=rim)
        if axis == 0:
            return five_point
        # δx²δy² at a node sums, over the cells beside it, T − its two sides + its opposite.
        terms = Terms("conduction")
        for own, rows in self.corner.items():
            for other, columns in self.corner.items():
                sign = (-1) ** (sum(own) + sum(other))
                terms.heat.add(rows, self.zeros(len(rows)) + sign * self.cross, columns)
        return [*five_point, terms]

    def source(self, t: Any, T: State) -> list[Terms]:
        terms, thickness = Terms("source"), self.values["section"]([self.grid.size])[0]
        for name in "source", "source_slope":
            if self.values[name].is_zero:
                continue
            rate = self.spread(self.averaged(self.values[name], t, T))
            rate = rate * (self.dx * self.dy * thickness / 24)
            for (i, j), rows in self.corner.items():  # four cells give (8·S + ΣS_sides)/12
                for at, weight in (rows, 4), (self.corner[1 - i, j], 1), (self.corner[i, 1 - j], 1):
                    terms.heat.add(rows, weight * rate[..., at], None if name == "source" else at)
        return [terms]

    def _along_wall(self, terms: Terms, faces: Faces, slope: Any, per_degree: Any) -> None:
        """The diagonal ghost nodes bring in the change of ∂T/∂n along the wall."""
        wall, at = faces.patch.wall, faces.at
        step = self.grid.widths[wall.axis][0]
        inner = self.flat(shifted(faces.nodes, wall.axis, -wall.outward))
        # Past a held corner the ghost continues the held side: ∂T/∂n = (T − T_inner)/step there.
        held = self.held[at]
        slope, per_degree = np.where(held, 0, slope), np.where(held, 1 / step, per_degree)
        per_inner = np.where(held, -1 / step, 0)
        cells_beside = sum(self.padded[tuple(map(np.add, faces.nodes, c))] * 1 for c in self.corner)
        weight = self.cross * step / (1 + cells_beside % 2)  # a corner's two walls take half each
        own = np.arange(len(at))
        for piece, sign in (np.roll(own, len(at) // 2), 1), (own, -1):  # the face's two ends
            terms.heat.add(at, sign * weight * slope[..., piece])
            terms.heat.add(at, sign * weight * per_degree[piece], at[piece])
            terms.heat.add(at, sign * weight * per_inner[piece], inner[piece])

    def fastest(self, mass: np.ndarray) -> float:
        """Von Neumann's largest decay rate, which gives λ ≤ 3/8 on square cells."""
        k, volume = self.data.conductivity[0].constant, self.numbering.gather(self.volume)
        a, b = 4 / self.dx**2, 4 / self.dy**2
        return max(a, b, 2 * (a + b) / 3) * (k * volume / mass).max()

    def row_scale(self) -> np.ndarray:
        """The course's centre weight is −20."""
        return super().row_scale() * 12 / (1 + (self.dx / self.dy) ** 2)
