"""Read a system as it is given, and find what structure its matrix has."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph, linalg

from .._checks import brief, count, numbers


def unit_matrix(A: Any) -> tuple[sparse.csr_array, np.ndarray]:
    """D⁻¹A, which is the same whatever the sign, units and row scaling of A, and the diagonal D."""
    if not sparse.issparse(A):
        A = numbers("A", A)
    if A.ndim != 2 or A.shape[0] != A.shape[1] or not A.shape[0]:
        raise ValueError(f"A has shape {A.shape}. Give a square matrix, one row an unknown.")
    A = sparse.csr_array(A, copy=True)
    A.data = numbers("A", A.data)
    A.sum_duplicates()
    A.eliminate_zeros()
    diagonal = A.diagonal()
    if not diagonal.all():
        raise ValueError(
            f"A has a zero on its diagonal in row {np.argmin(diagonal != 0)} (counting from 0), "
            "and the iteration divides by it. Reorder the equations, or use a direct solver."
        )
    A.data /= np.repeat(diagonal, np.diff(A.indptr))
    return A, diagonal


def unit_system(A: Any, b: Any) -> tuple[sparse.csr_array, np.ndarray]:
    """The same equations, each divided by its diagonal entry."""
    A, diagonal = unit_matrix(A)
    return A, vector("b", b, len(diagonal)) / diagonal


def vector(argument: str, value: Any, n: int) -> np.ndarray:
    """`value`, a flat list or a column, as n floats."""
    array = numbers(argument, value)
    if array.shape not in [(n,), (n, 1)]:
        raise ValueError(
            f"{argument} has shape {array.shape}, but A has {n} unknowns. Give shape ({n},)."
        )
    return array.ravel()


def positions(indices: Any, n: int) -> np.ndarray:
    """The grid position of each of n unknowns, counted from 0, one column an axis."""
    if isinstance(indices, tuple) and all(np.ndim(size) == 0 for size in indices):
        shape = [count("indices", size) for size in indices]
        if math.prod(shape) != n:
            raise ValueError(
                f"indices={indices} is a box of {math.prod(shape)} unknowns, but A has {n}. "
                "Count the unknowns along each axis, not the intervals."
            )
        return np.column_stack(np.unravel_index(np.arange(n), shape or [1], order="F"))
    array = numbers("indices", indices)
    array = array[:, None] if array.ndim == 1 else array
    if array.ndim == 2 and len(array) == n and array.size and not (array % 1).any():
        array = (array - array.min(axis=0)).astype(int)
        if len(np.unique(np.ravel_multi_index(array.T, array.max(axis=0) + 1))) == n:
            return array
    raise ValueError(
        f"indices={brief(indices)} does not give {n} unknowns a grid position each. Give {n} "
        "distinct rows of whole numbers, such as system.indices, or a tuple such as (nx, ny)."
    )


def potential(A: sparse.csr_array, rises: np.ndarray) -> np.ndarray | None:
    """Heights p with pⱼ − pᵢ equal to the rise given for each entry (i, j) of A, or None."""
    graph = abs(A)
    roots = np.unique(csgraph.connected_components(graph)[1], return_index=True)[1]
    parent = csgraph.dijkstra(
        graph, indices=roots, unweighted=True, min_only=True, return_predecessors=True
    )[1]
    parent[roots] = roots
    i, j = A.tocoo().coords
    heights = np.bincount(j, rises * (parent[j] == i))
    while (parent != parent[parent]).any():  # add up the rises on the way from the root
        heights, parent = heights + heights[parent], parent[parent]
    return heights if np.abs(heights[j] - heights[i] - rises).max() < 1e-8 else None


def log_weights(A: sparse.csr_array) -> np.ndarray | None:
    """log w for row weights w > 0 that make A symmetric, wᵢ·aᵢⱼ = wⱼ·aⱼᵢ. None if none do."""
    facing = A.T.tocsr()
    if (A.sign() != facing.sign()).nnz:
        return None
    return potential(A, np.log(abs(A.data)) - np.log(abs(facing.data)))


def symmetric_weights(A: sparse.csr_array) -> np.ndarray | None:
    """The weights themselves. None also if they span more than floating point can hold."""
    logs = log_weights(A)
    return None if logs is None or np.ptp(logs) > 300 else np.exp(logs - logs.max())


def factor(A: sparse.csr_array) -> Callable[[np.ndarray], np.ndarray]:
    """r ↦ A⁻¹r, for a part of the system that is small or narrow enough to eliminate."""
    size = abs(A).sum(axis=1)
    size[size == 0] = 1
    try:
        lu = linalg.splu((sparse.diags_array(1 / size) @ A).tocsc())
    except RuntimeError:
        raise ValueError(
            "A is singular, or a block of it is. Check that a boundary fixes the temperature."
        ) from None
    return lambda r: lu.solve(r / size)
