"""Draw the molecule of a stencil or a scheme: its nodes on the grid, each with its weight."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from typing import Any

import sympy as sp

from .._checks import brief
from ._symbols import exact

Node = tuple[sp.Expr, ...]


def molecule(weights: Mapping[Any, Any], ax: Any = None, *, title: str | None = None) -> Any:
    """Draw Σ w·T[i + di, j + dj] from `{(di, dj): w}`, or Σ w·T[i + di] from `{di: w}`.

    Weights may be symbolic. The node (i, j) is shaded. Returns the matplotlib axes.

    >>> ax = molecule({(0, 0): -4, (1, 0): 1, (-1, 0): 1, (0, 1): 1, (0, -1): 1})
    >>> [label.get_text() for label in ax.get_xticklabels()]
    ['$i - 1$', '$i$', '$i + 1$']
    """
    if not isinstance(weights, Mapping):
        raise TypeError(
            f"weights={brief(weights)} is not a dictionary. Give {{(di, dj): weight}}, "
            "or call .plot() on a stencil or a scheme."
        )
    nodes = {}
    for key, weight in weights.items():
        node = tuple(exact("weights", k) for k in (key if isinstance(key, tuple) else (key,)))
        nodes[node] = exact("weights", weight)
    sizes = {len(node) for node in nodes}
    if sizes not in ({1}, {2}) or not all(k.is_comparable for node in nodes for k in node):
        raise ValueError(
            f"weights={brief(weights)} cannot be placed on a grid. "
            "Give every key as one number di, or every key as two numbers (di, dj)."
        )
    return draw(nodes, "ij"[: sizes.pop()], [(0,), (0, 0)], ax, title)


def draw(
    nodes: Mapping[Node, sp.Expr],
    names: Sequence[str],
    shaded: Collection[Any],
    ax: Any,
    title: str | None,
) -> Any:
    """Draw `nodes` along one or two indices called `names`."""
    import matplotlib.pyplot as plt

    ticks: list[list[Any]] = [sorted({0, *(node[k] for node in nodes)}) for k in range(len(names))]
    across, up = ([float(k) for k in along] for along in [*ticks, [0]][:2])
    if ax is None:
        size = (min(1.2 * len(across) + 0.8, 9), 0.8 * len(up) + 0.6)
        ax = plt.subplots(figsize=size, layout="constrained")[1]
    for node, weight in nodes.items():
        text = sp.latex(weight).replace(r"\frac", r"\dfrac")
        box = {
            "boxstyle": "circle,pad=0.35" if weight.is_Rational else "round,pad=0.45",
            "facecolor": "#F6D9A8" if node in shaded else "white",
            "linewidth": 2 if node in shaded else 1,
        }
        place = [*map(float, node), 0][:2]
        ax.text(*place, f"${text}$", ha="center", va="center", bbox=box)
    ax.set_yticks([0], [""])
    for axis, name, along in zip((ax.xaxis, ax.yaxis), names, ticks):
        labels = [f"${sp.latex(sp.Symbol(name) + k)}$" for k in along]
        axis.set_ticks([float(k) for k in along], labels)
    margin = 0.6 * (across[-1] - across[0]) / (len(across) - 1) if len(across) > 1 else 0.6
    ax.set(xlim=(across[0] - margin, across[-1] + margin), ylim=(up[0] - 0.5, up[-1] + 0.5))
    ax.set(title=title, frame_on=False, axisbelow=True)
    ax.tick_params(length=0)
    ax.grid(True, color="0.7", linestyle="-")
    return ax
