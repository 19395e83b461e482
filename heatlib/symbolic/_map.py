"""Draw the region in which a scheme is stable: from its exact condition, or from a scan."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
import sympy as sp

from .._checks import brief, number
from ._fourier import numerical_roots
from ._weights import Weights, require_numbers, without_fractions, without_source

Span = tuple[sp.Symbol, float, float]
SHADE, EDGE = "#CFE5F3", "#0072B2"
# By the number of dimensions: points along each axis of a scan, and phases from 0 to π.
SCANS = {1: (161, 91), 2: (61, 19), 3: (41, 7)}


def span(argument: str, given: Any) -> Span:
    if not (isinstance(given, tuple | list) and len(given) == 3):
        raise TypeError(f"{argument}={brief(given)} has no limits. Write (symbol, low, high).")
    low, high = (number(argument, end) for end in given[1:])
    if not low < high:
        raise ValueError(f"{argument}={brief(given)} is empty. Give the lower limit first.")
    return given[0], low, high


def _grid(spans: Sequence[Span], size: int) -> list[np.ndarray]:
    return list(np.meshgrid(*(np.linspace(low, high, size) for _, low, high in spans)))


def _values(expr: sp.Expr, spans: Sequence[Span], grid: Sequence[np.ndarray]) -> np.ndarray:
    symbols = [symbol for symbol, _, _ in spans]
    require_numbers({(): sp.Add(*expr.free_symbols.difference(symbols))})
    floats = {root: sp.Float(root) for root in expr.atoms(sp.CRootOf)}
    with np.errstate(all="ignore"):
        return sp.lambdify(symbols, expr.xreplace(floats))(*grid) + 0 * grid[0]


def _margin(condition: sp.Basic, spans: Sequence[Span], grid: Sequence[np.ndarray]) -> np.ndarray:
    """Positive where the condition holds with room to spare."""
    if isinstance(condition, sp.And | sp.Or):
        parts = [_margin(part, spans, grid) for part in condition.args]
        return np.min(parts, axis=0) if isinstance(condition, sp.And) else np.max(parts, axis=0)
    if isinstance(condition, sp.Le | sp.Lt | sp.Ge | sp.Gt):
        return _values(condition.gts - condition.lts, spans, grid)
    return np.full(grid[0].shape, 1.0 if condition == sp.true or condition.func is sp.Ne else -1.0)


def _draw(ax: Any, spans: Sequence[Span], grid: Sequence[np.ndarray], margin: np.ndarray) -> Any:
    import matplotlib.pyplot as plt
    from matplotlib.patches import Patch

    ax = plt.subplots(figsize=(5, 3.6), layout="constrained")[1] if ax is None else ax
    for (symbol, _, _), values in zip(spans, grid):  # Only what its sign allows is known.
        if symbol.is_nonnegative or symbol.is_nonpositive:
            margin = np.where(values * (1 if symbol.is_nonnegative else -1) < 0, np.nan, margin)
    margin = np.ma.masked_invalid(margin)
    if (margin > 0).any():
        ax.contourf(*grid, margin, [0, np.inf], colors=[SHADE])
        if (margin < 0).any():
            ax.contour(*grid, margin, [0], colors=[EDGE], linestyles="-")
        ax.legend(handles=[Patch(facecolor=SHADE, edgecolor=EDGE, label="stable")])
    else:
        ax.text(0.5, 0.9, "no stable area here", ha="center", transform=ax.transAxes)
    (a, *across), (b, *up) = spans
    ax.set(xlabel=f"${sp.latex(a)}$", ylabel=f"${sp.latex(b)}$", xlim=across, ylim=up)
    return ax


def _in_words(condition: sp.Basic, nested: bool = False) -> str:
    if isinstance(condition, sp.And | sp.Or):
        link = " and " if isinstance(condition, sp.And) else " or "
        text = link.join(_in_words(part, True) for part in condition.args)
        return f"({text})" if nested else text
    return {sp.true: "shaded: everywhere", sp.false: "shaded: nowhere"}.get(
        condition, f"${sp.latex(condition)}$"
    )


def draw_exact(condition: sp.Basic, spans: Sequence[Span], ax: Any) -> Any:
    grid = _grid(spans, 401)
    ax = _draw(ax, spans, grid, _margin(condition, spans, grid))
    for equality in condition.atoms(sp.Eq):  # A stable curve has no area to shade.
        side = _values(equality.lhs - equality.rhs, spans, grid)
        along = np.ma.masked_where(_margin(condition.subs(equality, True), spans, grid) < 0, side)
        if along.count() and along.min() < 0 < along.max():
            ax.contour(*grid, along, [0], colors=[EDGE], linewidths=3, linestyles="-")
    words = _in_words(condition)
    ax.set_title(f"Stable where {words}" if len(str(condition)) < 70 else "The exact stable region")
    return ax


def draw_scan(weights: Weights, spans: Sequence[Span], ax: Any) -> Any:
    dimensions = len(max(weights)) - 1
    size, count = SCANS[dimensions]
    if max(weights)[0] - min(without_source(weights))[0] > 2:  # Each point needs its eigenvalues.
        size, count = size // 2 + 1, count // 2 + 1
    grid = _grid(spans, size)
    whole = without_fractions(without_source(weights))
    arrays = {node: _values(w, spans, grid)[..., None] for node, w in whole.items()}
    half = np.append(np.linspace(0, np.pi, count), [0.02, 0.005])  # Long waves grow slowly.
    largest = np.zeros(grid[0].shape)
    across = [np.append(half, -half)] * (dimensions - 1)
    for others in zip(*(axis.ravel() for axis in np.meshgrid(*across))) if across else [()]:
        roots = np.nan_to_num(abs(numerical_roots(arrays, half, *others)), nan=np.inf)
        largest = np.maximum(largest, roots.max(axis=(0, -1)))
    ax = _draw(ax, spans, grid, np.where(largest <= 1 + 1e-7, 1.0, -1.0))
    ax.set_title(f"Numerical: {size} × {size} points tried")
    return ax
