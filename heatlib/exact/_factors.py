"""Write an initial state as a short sum of products, f(x, y, z) = Σ w_ijk f_i(x) g_j(y) h_k(z).

The factors are f itself along a few lines through the body, each less its share of those before
it. A constant needs one line an axis, and a hot spot on a warm ground needs two.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from ._profile import Profile
from ._reading import out_of_reach

Field = Callable[..., np.ndarray]  # of one array of fractions for each axis
SAMPLES = {2: 513, 3: 65}  # along each axis, by dimension
MOST_LINES = 16
ATTEMPTS = 4


def factorise(
    initial: Field, level: float, offsets: Sequence[float]
) -> tuple[np.ndarray, list[list[Profile]]]:
    """The weights w, and each axis's factors, for `initial` − `level`.

    `offsets` has the distance of each axis from the origin, in lengths.
    """

    def excess(*point: np.ndarray) -> np.ndarray:
        return initial(*point) - level

    dim = len(offsets)
    grids = [np.linspace(0, 1, SAMPLES[dim])] * dim
    for _ in range(ATTEMPTS):
        samples = _on_grid(excess, grids)
        size = max(abs(samples + level).max(), abs(level))
        factors = [_factors_along(axis, excess, samples, grids, size) for axis in range(dim)]
        weights = _combine(samples, [_projection(*pair) for pair in zip(factors, grids)])
        profiles = [
            [Profile(factor, "initial", size, offset) for factor in of_axis]
            for of_axis, offset in zip(factors, offsets)
        ]

        # Try it between the samples, most of all beside any jump that the factors have found.
        trials = [_trial_points(of_axis, SAMPLES[dim]) for of_axis in profiles]
        fitted = _combine(weights, [_table(*pair) for pair in zip(factors, trials)])
        misfit = abs(fitted - _on_grid(excess, trials))
        if misfit.max() <= 1e-10 * size:
            return weights, profiles
        worst = np.unravel_index(misfit.argmax(), misfit.shape)
        grids = [np.append(grid, xi[i]) for grid, xi, i in zip(grids, trials, worst)]
    raise _not_a_product()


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


def _projection(factors: Sequence[Field], xi: np.ndarray) -> np.ndarray:
    """The matrix that turns values at `xi` into the amount of each factor."""
    table = _table(factors, xi)
    sizes = abs(table).max(axis=0)
    return np.linalg.pinv(table / sizes) / sizes[:, None]


def _factors_along(
    axis: int, field: Field, samples: np.ndarray, grids: Sequence[np.ndarray], size: float
) -> list[Field]:
    """A few functions along this axis, of which every line of samples is a combination.

    This is Gram and Schmidt's process, always on the line that has most left.
    """
    rest = np.moveaxis(samples, axis, 0) / (size or 1)
    other_grids = [*grids[:axis], *grids[axis + 1 :]]
    lines: list[list[float]] = []  # each by its place on the other axes
    recipes: list[np.ndarray] = []  # each factor, as an amount of each line
    shares: list[np.ndarray] = []  # each factor's amount in every line of samples

    def factor(recipe: np.ndarray, xi: np.ndarray) -> np.ndarray:
        total = np.zeros(xi.shape)
        for amount, line in zip(recipe, lines):
            if amount:
                total += amount * field(*np.broadcast_arrays(*line[:axis], xi, *line[axis:]))
        return total

    while abs(rest).max() > 1e-12:
        if len(lines) == MOST_LINES:
            raise _not_a_product()
        place = np.unravel_index((rest**2).sum(axis=0).argmax(), rest.shape[1:])
        taken = sum(share[place] * recipe for share, recipe in zip(shares, recipes))
        recipes.append(np.eye(MOST_LINES)[len(lines)] - taken)
        lines.append([grid[i] for grid, i in zip(other_grids, place)])
        strongest = rest[:, *place]
        shares.append(np.tensordot(strongest, rest, axes=1) / (strongest @ strongest))
        rest = rest - np.multiply.outer(strongest, shares[-1])
    return [partial(factor, recipe) for recipe in recipes]


def _trial_points(profiles: Sequence[Profile], about: int) -> np.ndarray:
    """Points spread with no pattern, and the middles of the profiles' pieces."""
    spread = (np.arange(1, about // 2) * (np.sqrt(5) - 1) / 2) % 1
    middles = [(p.starts + p.widths / 2)[p.widths > 1e-6] for p in profiles]
    special = np.unique(np.concatenate([[0.5], *middles]))
    return np.concatenate([spread, special[:: 1 + special.size // about]])
