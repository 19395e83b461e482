"""Run a 1D scheme: each time level becomes a sparse matrix, and each step solves for the newest."""

from __future__ import annotations

import copy
from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from .._checks import brief, numbers, option
from .._progress import progress

MAX_VALUES = 10**8  # stored by one run: 800 MB
FloatWeights = dict[tuple[int, ...], float]
BEYOND = (
    "The scheme needs a value beyond an end of the grid. Use ends='periodic', or "
    "give a rule: ghosts='odd' (u[-1] = 2u[0] - u[1]) or 'constant' (u[-1] = u[0])."
)


def profile(argument: str, value: Any, size: int) -> np.ndarray:
    """`value` as `size` floats. One number stands for all."""
    array = numbers(argument, value)
    if array.shape not in ((), (size,)):
        raise ValueError(
            f"{argument} has shape {array.shape}. Give one number, or shape ({size},)."
        )
    return np.full(size, array)


def later_levels(second: Any, count: int, size: int) -> list[np.ndarray]:
    """The levels from 1 on that a scheme with more than two needs."""
    if count == 1:
        return [profile("second", second, size)]
    rows = numbers("second", second)
    if rows.shape != (count, size):
        raise ValueError(
            f"second has shape {rows.shape}. Give levels 1 to {count}, in shape {count, size}."
        )
    return list(rows)


class Line:
    """A row of nodes and its two ends."""

    def __init__(self, size: int, steps: int, ends: Any, ghosts: str | None) -> None:
        if size * (steps + 1) > MAX_VALUES:
            raise ValueError(
                f"steps={steps} on {size} nodes would store over {MAX_VALUES:.0e} values. "
                "March in several runs, each from the last level of the one before."
            )
        self.size, self.steps = size, steps
        self.ghosts = ghosts if ghosts is None else option("ghosts", ghosts, ["odd", "constant"])
        self.periodic = isinstance(ends, str) and bool(option("ends", ends, ["periodic"]))
        ordered = isinstance(ends, tuple | list) or np.ndim(ends) > 0
        if not self.periodic and not (ordered and len(ends) == 2):
            raise TypeError(f"ends={brief(ends)} is not a pair. Give (left, right) or 'periodic'.")
        given = {} if self.periodic else dict(zip((0, size - 1), ends))
        self.fixed = [node for node, end in given.items() if end is not None]
        self.held = np.zeros((steps + 1, len(self.fixed)))
        for column, node in enumerate(self.fixed):
            self.held[:, column] = profile("ends", given[node], steps + 1)

    def first(self, steps: int) -> Line:
        """The same line, for no more than so many steps."""
        line = copy.copy(self)
        line.steps = min(steps, self.steps)
        return line

    def shift(self, offset: int, rows: int, columns: int) -> tuple[Any, np.ndarray]:
        """The matrix that gives each row the value at this offset; and the rows that have none."""
        wanted, last = np.arange(rows) + offset, columns - 1
        edge = wanted.clip(0, last)
        beyond, parts = wanted != edge, [(1, edge)]
        if self.periodic:
            beyond, parts = beyond & False, [(1, wanted % columns)]
        elif self.ghosts == "constant":
            beyond &= False
        elif self.ghosts == "odd":
            mirror = np.where(beyond, 2 * edge - wanted, edge)
            beyond = (mirror < 0) | (mirror > last)
            parts = [(2, edge), (-1, mirror.clip(0, last))]
        matrix = sparse.csr_array((rows, columns))
        for factor, where in parts:
            matrix += sparse.csr_array((np.full(rows, factor), (range(rows), where)), matrix.shape)
        return matrix, beyond

    def matrices(self, weights: FloatWeights, levels: int) -> tuple[list[Any], np.ndarray]:
        """A matrix for each level, newest first, and the source. Fixed nodes have empty rows."""
        newest = max(weights)[0]
        new = {node[1]: w for node, w in weights.items() if node and node[0] == newest}
        scale, centre = max(map(abs, new.values())), centre_of(new)
        free = ~np.isin(np.arange(self.size), self.fixed)
        found = [sparse.csr_array((self.size, self.size)) for _ in range(levels)]
        for (level, offset), weight in ((node, w) for node, w in weights.items() if node):
            matrix, beyond = self.shift(offset - centre, self.size, self.size)
            if (beyond & free).any():
                raise ValueError(BEYOND)
            found[newest - level] += sparse.diags_array(free * (weight / scale)) @ matrix
        return found, np.full(self.size, weights.get((), 0) / scale)

    def solver(self, matrix: Any, remedy: str) -> Callable[[np.ndarray, int], np.ndarray]:
        """Factor once. The result solves for a level, given the right side and its number."""
        is_fixed = np.isin(np.arange(self.size), self.fixed)
        solve_for = factored(matrix + sparse.diags_array(is_fixed * 1.0), remedy)

        def solve(right: np.ndarray, level: int) -> np.ndarray:
            right[self.fixed] = self.held[level]
            result = solve_for(right)
            result[self.fixed] = self.held[level]
            return result

        return solve

    def history(self, start: list[np.ndarray]) -> np.ndarray:
        """Room for every level, with the first ones filled in."""
        history = np.empty((self.steps + 1, self.size))
        known = min(len(start), self.steps + 1)
        history[:known] = start[:known]
        history[:known, self.fixed] = self.held[:known]
        return history


def factored(matrix: Any, remedy: str) -> Callable[[np.ndarray], np.ndarray]:
    """A function that solves with a matrix whose rows have a largest weight of 1."""
    diagonal = matrix.diagonal()
    explicit = matrix.count_nonzero() == np.count_nonzero(diagonal)
    try:
        lu = None if explicit else splu(matrix.tocsc())
        pivots = diagonal if lu is None else lu.U.diagonal()
    except RuntimeError:
        pivots = np.zeros(1)
    if abs(pivots).min() < 1e-13:
        raise ValueError(f"The equations for the new level are singular. {remedy}")
    return (lambda right: right / diagonal) if lu is None else lu.solve


def centre_of(new: dict[int, float]) -> int:
    """The node that an equation is solved for, however its indices were shifted.

    Elimination is well conditioned only if the newest level has as many nodes to the left of it
    as Σ wₖzᵏ has roots in the unit disc. For an implicit upwind scheme, that picks the inflow end.
    """
    if (min(new), max(new)) == (-1, 1):
        return 0
    roots = np.roots([new.get(k, 0) for k in range(max(new), min(new) - 1, -1)])
    return min(new) + int((abs(roots) < 1).sum())


def first_step(
    weights: FloatWeights, line: Line, start: np.ndarray, shift: np.ndarray
) -> np.ndarray:
    """Level 1 of a three-level scheme, from u⁻¹ = u¹ − 2·shift, where shift = Δt·∂u/∂t."""
    (new, middle, old), source = line.matrices(weights, 3)
    shift[line.fixed] = line.held[1] - line.held[0]
    solve = line.solver(new + old, "velocity= suits a wave equation: use starter= or second=.")
    return solve(2 * (old @ shift) - middle @ start - source, 1) + 0.0


def run(weights: FloatWeights, line: Line, start: list[np.ndarray]) -> np.ndarray:
    """All levels, from those in `start`."""
    (new, *older), source = line.matrices(weights, len(start) + 1)
    solve = line.solver(new, "Check the scheme, its values and its ends.")
    history = line.history(start)
    with np.errstate(over="ignore", invalid="ignore"):  # an unstable run has had its warning
        for level in progress(range(len(start), line.steps + 1), "marching"):
            right = -source
            for back, matrix in enumerate(older, start=1):
                right -= matrix @ history[level - back]
            history[level] = solve(right, level) + 0.0  # which clears a negative zero
    return history
