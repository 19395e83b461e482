"""Write an initial state as a short sum of products, f(x, y, z) = Σ w_ijk f_i(x) g_j(y) h_k(z).

The factors are f itself along a few lines through the body. A constant needs one line an axis,
and a hot spot on a warm ground needs two.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from ._profile import Profile
from ._reading import out_of_reach

Field = Callable[..., np.ndarray]  # of one array of fractions for each axis
SAMPLES = {2: 513, 3: 65}  # along each axis, by dimension
MOST_LINES = 8


def factorise(
    initial: Field, level: float, offsets: Sequence[float]
) -> tuple[np.ndarray, list[list[Profile]]]:
    """The weights w, and each axis's factors, for `initial` − `level`.

    `offsets` has the distance of each axis from the origin, in lengths.
    """

    def excess(*point: np.ndarray) -> np.ndarray:
        return initial(*point) - level

    def along(axis: int, through: Sequence[float], xi: np.ndarray) -> np.ndarray:
        return excess(*np.broadcast_arrays(*through[:axis], xi, *through[axis:]))

    dim = len(offsets)
    grid = np.linspace(0, 1, SAMPLES[dim])
    samples = _on_grid(excess, [grid] * dim)
    size = max(abs(samples + level).max(), abs(level))
    lines = [
        [partial(along, axis, list(grid[index])) for index in _lines(samples, axis, size)]
        for axis in range(dim)
    ]
    tables = [_table(functions, grid) for functions in lines]
    weights = _combine(samples, [np.linalg.pinv(table) for table in tables])
    factors = [
        [Profile(line, "initial", size, offset) for line in functions]
        for functions, offset in zip(lines, offsets)
    ]

    # Try it between the samples, most of all beside any jump that the factors have found.
    trials = [_trial_points(profiles, SAMPLES[dim]) for profiles in factors]
    fitted = _combine(weights, [_table(*pair) for pair in zip(lines, trials)])
    cancelling = _combine(abs(weights), [abs(table) for table in tables]).max()
    if abs(fitted - _on_grid(excess, trials)).max() > 1e-11 * size or cancelling > 1e3 * size:
        raise _not_a_product()
    return weights, factors


def _not_a_product() -> ValueError:
    return out_of_reach(
        "initial is not a product with one factor for each axis, nor a short sum of such products"
    )


def _on_grid(field: Field, axes: Sequence[np.ndarray]) -> np.ndarray:
    return field(*np.meshgrid(*axes, indexing="ij"))


def _table(functions: Sequence[Field], xi: np.ndarray) -> np.ndarray:
    """A column of values for each function."""
    return np.reshape([function(xi) for function in functions], (-1, xi.size)).T


def _combine(array: np.ndarray, matrices: Sequence[np.ndarray]) -> np.ndarray:
    """Apply one matrix along each axis of the array."""
    for matrix in matrices:
        array = np.tensordot(array, matrix, axes=(0, 1))
    return array


def _lines(samples: np.ndarray, axis: int, size: float) -> list[np.ndarray]:
    """Where to find a few lines along this axis of which all the others are combinations."""
    rest = np.moveaxis(samples, axis, 0).reshape(len(samples), -1) / (size or 1)
    found: list[np.ndarray] = []
    while abs(rest).max() > 1e-12:
        if len(found) == MOST_LINES:
            raise _not_a_product()
        strongest = np.argmax((rest**2).sum(axis=0))
        found.append(np.array(np.unravel_index(strongest, samples.shape[1:])))
        direction = rest[:, strongest] / np.linalg.norm(rest[:, strongest])
        rest = rest - np.outer(direction, direction @ rest)
    return found


def _trial_points(profiles: Sequence[Profile], about: int) -> np.ndarray:
    """Points spread with no pattern, and the middles of the profiles' pieces."""
    spread = (np.arange(1, about // 2) * (np.sqrt(5) - 1) / 2) % 1
    middles = [(p.starts + p.widths / 2)[p.widths > 1e-6] for p in profiles]
    special = np.unique(np.concatenate([[0.5], *middles]))
    return np.concatenate([spread, special[:: 1 + special.size // about]])
