"""Run a 1D scheme: each time level becomes a sparse matrix, and each step solves for the newest."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from .._checks import brief, numbers, option
from .._progress import progress
from ..errors import StabilityWarning, warn
from ._fourier import numerical_roots

MAX_VALUES = 10**8  # stored by one run: 800 MB
FloatWeights = dict[tuple[int, ...], float]


def profile(argument: str, value: Any, size: int) -> np.ndarray:
    """`value` as `size` floats. One number stands for all."""
    array = numbers(argument, value)
    if array.shape not in ((), (size,)):
        raise ValueError(
            f"{argument} has shape {array.shape}. Give one number, or shape ({size},)."
        )
    return np.full(size, array)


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

    def matrices(self, weights: FloatWeights, levels: int) -> tuple[list[Any], np.ndarray]:
        """A matrix for each level, newest first, and the source. Fixed nodes have empty rows."""
        newest, last = max(weights)[0], self.size - 1
        new = {node[1]: w for node, w in weights.items() if node and node[0] == newest}
        scale, centre = max(map(abs, new.values())), _centre(new)
        rows = np.setdiff1d(np.arange(self.size), self.fixed)
        found = [sparse.csr_array((self.size, self.size)) for _ in range(levels)]
        for (level, offset), weight in ((node, w) for node, w in weights.items() if node):
            columns = rows + offset - centre
            edge = columns.clip(0, last)
            if self.periodic:
                parts = [(1, columns % self.size)]
            elif (columns == edge).all() or self.ghosts == "constant":
                parts = [(1, edge)]
            elif self.ghosts == "odd" and abs(columns - edge).max() <= last:
                parts = [(2, edge), (-1, 2 * edge - columns)]
            else:
                raise ValueError(
                    "The scheme needs a value beyond an end of the grid. Use ends='periodic', or "
                    "give a rule: ghosts='odd' (u[-1] = 2u[0] - u[1]) or 'constant' (u[-1] = u[0])."
                )
            for factor, where in parts:
                entries = np.full(len(rows), factor * weight / scale)
                found[newest - level] += sparse.csr_array((entries, (rows, where)), found[0].shape)
        return found, np.full(self.size, weights.get((), 0) / scale)

    def solver(self, matrix: Any, remedy: str) -> Callable[[np.ndarray, int], np.ndarray]:
        """Factor once. The result solves for a level, given the right side and its number."""
        matrix = matrix + sparse.diags_array(np.isin(np.arange(self.size), self.fixed) * 1.0)
        diagonal = matrix.diagonal()
        explicit = matrix.count_nonzero() == np.count_nonzero(diagonal)
        try:
            lu = None if explicit else splu(matrix.tocsc())
            pivots = diagonal if lu is None else lu.U.diagonal()
        except RuntimeError:
            pivots = np.zeros(1)
        if abs(pivots).min() < 1e-13:  # the rows were scaled to a largest weight of 1
            raise ValueError(f"The equations for the new level are singular. {remedy}")

        def solve(right: np.ndarray, level: int) -> np.ndarray:
            right[self.fixed] = self.held[level]
            result = right / diagonal if lu is None else lu.solve(right)
            result[self.fixed] = self.held[level]
            return result

        return solve


def _centre(new: dict[int, float]) -> int:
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


def run(weights: FloatWeights, line: Line, start: list[np.ndarray], steps: int) -> np.ndarray:
    """All levels up to `steps`, from the one or two in `start`."""
    (new, *older), source = line.matrices(weights, len(start) + 1)
    solve = line.solver(new, "Check the scheme, its values and its ends.")
    history = np.empty((steps + 1, line.size))
    known = min(len(start), steps + 1)
    history[:known] = start[:known]
    history[:known, line.fixed] = line.held[:known]
    with np.errstate(over="ignore", invalid="ignore"):  # an unstable run has had its warning
        for level in progress(range(known, steps + 1), "marching"):
            right = -source
            for back, matrix in enumerate(older, start=1):
                right -= matrix @ history[level - back]
            history[level] = solve(right, level) + 0.0  # which clears a negative zero
    return history


def warn_if_unstable(weights: FloatWeights) -> None:
    phases = np.linspace(0, np.pi, 721)
    growth = np.nan_to_num(abs(numerical_roots(weights, phases)), posinf=np.inf).max(axis=0)
    if growth.max() > 1 + 1e-6:  # round-off splits a double root by about 1e-8
        worst = np.argmax(growth > growth.max() * (1 - 1e-9))
        warn(
            f"The scheme is unstable at these values: |ξ| reaches {growth.max():.6g} at phase "
            f"{phases[worst] / np.pi:.2f}π. stable_range() gives the values that are safe.",
            StabilityWarning,
        )
