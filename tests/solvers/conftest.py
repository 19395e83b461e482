"""Conduction matrices built without the rest of heatlib."""

import numpy as np
import pytest
from scipy import sparse


def conduction(shape, k=1.0, spacing=None, walls=2.0, mask=None, periodic=False, flow=None):
    """Cells with harmonic faces and upwind flow. `walls` is each wall conductance over k."""
    d = len(shape)
    k, walls = np.broadcast_to(k, shape), np.broadcast_to(walls, (d, 2))
    mask = np.ones(shape, bool) if mask is None else mask
    cells = [c[::-1] for c in np.ndindex(*shape[::-1]) if mask[c[::-1]]]
    number = {cell: row for row, cell in enumerate(cells)}
    A = sparse.dok_array((len(cells), len(cells)))
    for cell, row in number.items():
        total = 0.0
        for axis in range(d):
            scale = 1 / (spacing[axis] if spacing else 1) ** 2
            for side, step in enumerate((-1, 1)):
                other = list(cell)
                other[axis] += step
                if periodic and axis == 0:
                    other[0] %= shape[0]
                inflow = max(-step * flow(*cell)[axis], 0) if flow else 0
                if tuple(other) in number:
                    link = scale * 2 / (1 / k[cell] + 1 / k[tuple(other)]) + inflow
                    A[row, number[tuple(other)]] = link
                    total += link
                elif not 0 <= other[axis] < shape[axis]:
                    total += scale * walls[axis, side] * k[cell] + inflow
        A[row, row] = -total
    return A.tocsr(), np.array(cells) + 3


@pytest.fixture(name="conduction", scope="session")
def conduction_fixture():
    return conduction
