"""Drawings of a system: the body with its grid, conditions and numbering, and the sparsity of A."""

from __future__ import annotations

import base64
import inspect
import io
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from scipy import sparse

from .._checks import is_sympy
from .._discretise.grid import Patch
from .._discretise.model import Model
from .._values import Value
from ..boundaries import (
    Convection,
    Dirichlet,
    Flux,
    Gradient,
    Insulated,
    Neumann,
    Periodic,
    Radiation,
    Robin,
)

MOST_NUMBERS = 150
PLAIN = {"boxstyle": "square,pad=0.1", "facecolor": "white", "edgecolor": "none"}
# How each condition is written, and the line of its wall.
LOOKS: dict[type, tuple[str, str, Any]] = {
    Dirichlet: ("T = {value}", "#D55E00", "-"),
    Neumann: ("∂T/∂n = {g}", "#0072B2", "--"),
    Gradient: ("∂T/∂{axis} = {g}", "#0072B2", "--"),
    Flux: ("flux in {q}", "#0072B2", "--"),
    Convection: ("h = {h}, T∞ = {ambient}", "#009E73", "-."),
    Radiation: ("ε = {emissivity}, h = {h}, T∞ = {ambient}", "#E69F00", (0, (3, 1, 1, 1, 1, 1))),
    Robin: ("∂T/∂n + {h} T = {w}", "#009E73", "-."),
    Insulated: ("insulated", "#444444", (0, (1, 0.6))),
    Periodic: ("periodic", "#CC79A7", ":"),
}


def _written(value: Value) -> str:
    if is_sympy(value.given):
        import sympy

        return f"${sympy.latex(value.given)}$"
    if value.array is None:
        names = [n for n in inspect.signature(value.given).parameters if n in value.arguments]
        return f"f({', '.join(names)})"
    return "given values" if value.is_field else f"{value.constant:g}"


def _positions(lines: np.ndarray) -> np.ndarray:
    """Grid lines as floats. Any symbol in them is drawn as 1."""
    return np.array(
        [v.subs(dict.fromkeys(v.free_symbols, 1)) if is_sympy(v) else v for v in lines], float
    )


def _wall(ax: Any, model: Model, patch: Patch, edges: list[np.ndarray], unit: str) -> None:
    wall = patch.wall
    text, colour, dashes = LOOKS[type(wall.condition)]
    text = text.format(
        axis=model.data.letters[wall.axis], **{k: _written(v) for k, v in wall.data.items()}
    )
    if isinstance(wall.condition, Flux) and unit == "m" and text[-1].isdigit():
        text += " W/m²"
    if isinstance(wall.condition, Radiation):
        text = text.replace(" h = 0,", "") + {"K": " K", "C": " °C"}[wall.condition.unit]
    if model.grid.dim == 1 or wall.span:  # there is little room
        text = text.replace(", ", ",\n") if len(text) > 20 else text
    text = text.replace("h = $h$", "$h$")
    if model.grid.is_axis(wall):
        text, dashes = "r = 0", "-."
    along = patch.cells[1 - wall.axis] if model.grid.dim == 2 else np.array([0])
    level, order = edges[wall.axis][patch.line[0]], slice(None, None, 1 - 2 * wall.axis)
    runs = np.split(along, np.flatnonzero(np.diff(along) > 1) + 1)  # a notch interrupts a side
    spans = [edges[1 - wall.axis][[run[0], run[-1] + 1]] for run in runs]
    for span in spans:
        ax.plot(*[[level, level], span][order], color=colour, linestyle=dashes, linewidth=3)
        if wall.span:  # mark where a part ends
            ax.plot(*[[level, level], span][order], "_|"[wall.axis], color="0.2", markersize=14)
    edge_of_cutout = wall.side not in model.problem.sides
    if edge_of_cutout and len(text) > 14:  # one long label serves all the edges that share it
        name = wall.name.rpartition(" ")[0]
        alike = [p.wall for p in model.grid.patches if p.wall.name.rpartition(" ")[0] == name]
        if [other for other in alike if other.condition is wall.condition][-1] is not wall:
            return
    ax.annotate(
        text,
        (level, max(spans, key=np.ptp).mean())[order],
        xytext=(12 * wall.outward, 0)[order],
        textcoords="offset points",
        rotation=90 if wall.axis == 0 and model.grid.dim == 2 else 0,
        ha="center" if wall.axis else "left" if wall.outward > 0 else "right",
        va="center" if not wall.axis else "bottom" if wall.outward > 0 else "top",
        fontsize=9,
    )


def _joints(ax: Any, model: Model, edges: list[np.ndarray]) -> None:
    for n, joint in enumerate(model.data.joints):
        axis, order = joint.axis, slice(None, None, 1 - 2 * joint.axis)
        level, span = _positions(np.array([joint.place]))[0], edges[1 - axis][[0, -1]]
        for colour, width in ("#56B4E9", 5), ("white", 1.5):  # a double line
            ax.plot(
                *[[level, level], span][order], color=colour, linewidth=width, solid_capstyle="butt"
            )
        text, side = f"contact, R = {_written(joint.resistance)}", -1 if n % 2 else 1
        place: dict[str, Any]
        if model.grid.dim == 1:
            place = {"xy": (level, span[int(side > 0)]), "xytext": (0, 8 * side), "ha": "center"}
        else:
            offset = (9, 0)[order]
            place = {"xy": (level, span.mean())[order], "xytext": offset, "ha": "center"}
            place |= {"rotation": 0 if axis else 90, "bbox": PLAIN}
        ax.annotate(text, textcoords="offset points", va="center", fontsize=9, **place)


def _grain(ax: Any, model: Model) -> None:
    """Name the conductivities, if they differ by direction."""
    data = model.data
    if len(set(data.conductivity)) > 1:
        named = zip("↔↕", data.letters, data.conductivity)
        text = "    ".join(f"{arrow} $k_{axis}$ = {_written(k)}" for arrow, axis, k in named)
        ax.set_title(text, fontsize=9)


def sketch(model: Model, ax: Any, numbers: bool, unit: str) -> Any:
    grid = model.grid
    if grid.dim == 3:
        raise ValueError("draw shows a rod or a plate. For a block, use spy, or plot its solution.")
    edges = [_positions(lines) for lines in grid.edges]
    coords = [_positions(x) for x in model.coords]
    width = np.ptp(edges[0])
    if grid.dim == 1:
        edges, coords = [edges[0], np.array([-1, 1]) * width / 16], [coords[0], np.zeros(1)]
    slender = np.ptp(edges[1]) / width
    if ax is None:
        size = (7, 1.7) if grid.dim == 1 else (5.6, float(np.clip(1.4 + 3.6 * slender, 2.6, 4.6)))
        ax = plt.subplots(figsize=size, layout="constrained")[1]
    solid = grid.solid.reshape(grid.shape[0], -1)
    ax.pcolormesh(*edges, np.ma.masked_equal(solid.T, 0), cmap="Greys", vmin=0, vmax=16)
    if solid.size <= 10_000:
        outline = np.array([(0, 0), (1, 0), (1, 1), (0, 1), (0, 0)])
        corners = np.argwhere(solid)[:, None] + outline
        cells = np.stack([edges[a][corners[..., a]] for a in range(2)], axis=-1)
        ax.add_collection(LineCollection(list(cells), colors="0.7", linewidths=0.7))
    for patch in grid.patches:
        _wall(ax, model, patch, edges, unit)
    _joints(ax, model, edges)
    _grain(ax, model)

    if len(model.indices) <= MOST_NUMBERS:
        present = np.argwhere(model.present.reshape(len(coords[0]), -1))
        ax.plot(*(coords[a][present[:, a]] for a in range(2)), "s", color="0.3", markersize=3.5)
        for n, index in enumerate(np.pad(model.indices, ((0, 0), (0, 2 - grid.dim))), start=1):
            # A rod's nodes keep the course's own numbers, since T[2] is then its first unknown.
            name = str(index[0] + 1 if grid.dim == 1 else n) if numbers else " "
            circle = {"boxstyle": "circle,pad=0.25", "facecolor": "white", "edgecolor": "0.2"}
            x, y = coords[0][index[0]], coords[1][index[1]]
            ax.text(x, y, name, ha="center", va="center", fontsize=8, bbox=circle)

    for axis, (lines, scale) in enumerate(zip(edges, (ax.xaxis, ax.yaxis))):
        symbolic = axis >= grid.dim or any(is_sympy(v) and v.free_symbols for v in grid.edges[axis])
        ticks = lines[:0] if symbolic else lines if len(lines) <= 9 else lines[[0, -1]]
        if axis == 0 and sum(len(f"{tick:.4g}") + 1 for tick in ticks) > 36:
            ticks = ticks[::2]  # or the labels run together
        scale.set_ticks(ticks, [f"{tick:.4g}" for tick in ticks])
        if axis < grid.dim:
            letter = model.data.letters[axis]
            scale.set_label_text(f"{letter} ({unit})" if unit and not symbolic else letter)
    equal = grid.dim == 2 and 1 / 5 < slender < 5
    margin = 0.16 * (
        np.full(2, width * max(1, slender)) if equal else np.array([width, width * slender])
    )
    margin[0] *= 2 if grid.dim == 1 else 1
    ax.set_xlim(edges[0][0] - margin[0], edges[0][-1] + margin[0])
    ax.set_ylim(edges[1][0] - margin[1], edges[1][-1] + margin[1])
    ax.set_aspect("equal" if equal else "auto")
    ax.spines[:].set_visible(False)
    return ax


def sparsity(pattern: sparse.csr_array, ax: Any) -> Any:
    ax = ax or plt.subplots(figsize=(3.6, 3.6), layout="constrained")[1]
    n, (rows, columns) = pattern.shape[0], pattern.nonzero()
    every = -(-len(rows) // 50_000) | 1
    rows, columns = rows[::every] + 1, columns[::every] + 1
    ax.plot(columns, rows, "s", color="#0072B2", markersize=max(150 / n, 0.6), markeredgewidth=0)
    ax.set(xlim=(0.5, n + 0.5), ylim=(n + 0.5, 0.5), xlabel="column", ylabel="row", aspect="equal")
    ax.spines[:].set_visible(True)
    return ax


def sparsity_png(pattern: sparse.csr_array, title: str) -> str:
    figure, png = Figure(figsize=(5.4, 3.8), layout="constrained"), io.BytesIO()
    sparsity(pattern, figure.subplots()).set_title(title, fontsize=9)
    figure.savefig(png, format="png")
    return base64.b64encode(png.getvalue()).decode()
