"""Plots of a solution: profiles, contours, slices, space-time maps and animations."""

from __future__ import annotations

import tempfile
from pathlib import Path
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.animation import FuncAnimation
from matplotlib.ticker import MaxNLocator

from .._solve.result import Result

MOST_CURVES = 11
MOST_LINES = 200  # a finer grid is sampled: a figure cannot show more


def _label(result: Result, axis: int) -> str:
    return f"{result.model.data.letters[axis]} (m)"


def _T_label(result: Result) -> str:
    return "T (K)" if result.model.data.absolute_zero == 0 else "T (°C)"


def _lines(result: Result, axis: int) -> np.ndarray:
    """Where to draw along an axis: at the unknowns, and on every wall."""
    grid = result.model.grid
    walls = [0, -1, *(end for box in grid.boxes for end in (box[axis].start, box[axis].stop))]
    inner = result.model.coords[axis]
    if grid.dim > 1:
        inner = inner[:: -(-len(inner) // MOST_LINES)]
    gap = 1e-6 * grid.size[axis] * np.array([-1, 1])  # T jumps on a joint
    joints = [float(joint.place) + gap for joint in grid.data.joints if joint.axis == axis]
    return np.unique(np.concatenate([inner, grid.edges[axis][walls], *joints]))


def _plane(result: Result, lines: list[Any], t: Any) -> np.ndarray:
    """The temperature on a grid of points, with nan inside cutouts."""
    grid, point = result.model.grid, np.meshgrid(*lines, indexing="ij")
    inside = grid.search(point)[1]
    values = np.full(inside.shape, np.nan)
    values[inside] = result.at(*(x[inside] for x in point), t=t)
    return values.squeeze()


def _levels(values: np.ndarray) -> Any:
    """Round contour levels that cover the values, even if those are all equal."""
    finite = values[np.isfinite(values)]
    low, high = np.clip([finite.min(), finite.max()], -1e100, 1e100) if finite.size else (0, 1)
    noise = 1e-9 * max(abs(low), abs(high))
    if high - low <= 4 * noise:
        return MaxNLocator(4).tick_values(low - (abs(low) / 20 or 1), high + (abs(high) / 20 or 1))
    return MaxNLocator(15, steps=[1, 2, 2.5, 5, 10]).tick_values(low + noise, high - noise)


def temperature(result: Result, ax: Any, t: Any, **style: Any) -> Any:
    """A rod's profiles, a plate's contours or a block's slices."""
    draw: Any = [profiles, contours, slices][result.model.grid.dim - 1]
    return draw(result, ax, t, **style)


def profiles(result: Result, ax: Any, t: Any, **style: Any) -> Any:
    ax = ax or plt.subplots()[1]
    x = _lines(result, 0)
    if t is not None or len(result.times) == 1:
        if len(x) <= 45:
            cells = result.model.noun == "cell"
            style = {
                "marker": "o",
                "markersize": 4,
                "markevery": list(x.searchsorted(result.model.coords[0])) if cells else None,
            } | style
        ax.plot(x, result.at(x, t=t), **style)
    else:
        levels = np.unique(np.linspace(0, len(result.times) - 1, MOST_CURVES).round().astype(int))
        colours = plt.get_cmap("viridis")(np.linspace(0, 0.9, len(levels)))
        for n, time in enumerate(result.times[levels]):
            look = {"color": colours[n], "linestyle": ["-", "--", "-.", ":"][n % 4]}
            ax.plot(x, result.at(x, t=time), **(look | {"label": f"{time:.3g}"} | style))
        ax.legend(title="t (s)", fontsize="small", loc="center left", bbox_to_anchor=(1, 0.5))
    ax.set(xlabel=_label(result, 0), ylabel=_T_label(result))
    return ax


def _filled(
    result: Result,
    ax: Any,
    t: Any,
    fixed: dict[int, float],
    style: dict[str, Any],
    labels: bool = True,
) -> Any:
    """Filled contours and labelled isotherms over the two axes that are not `fixed`."""
    grid = result.model.grid
    lines = [[fixed[a]] if a in fixed else _lines(result, a) for a in range(grid.dim)]
    across, up = (a for a in range(grid.dim) if a not in fixed)
    x, y, values = lines[across], lines[up], _plane(result, lines, t).T
    if not np.isfinite(values).any():
        ax.text(0.5, 0.5, "no finite temperature", ha="center", transform=ax.transAxes)
        values = np.ma.masked_all(values.shape)
    if "levels" not in style:
        style = style | {"levels": _levels(np.ma.compressed(values))}
    if np.ndim(levels := style["levels"]):  # round-off past the end levels would leave holes
        clipped = np.clip(values, levels[0], levels[-1])
        values = np.ma.where(abs(values - clipped) <= 1e-8 * np.abs(levels).max(), clipped, values)
    filled = ax.contourf(x, y, values, **({"cmap": "inferno", "corner_mask": False} | style))
    drawn = [v for v in filled.levels[1:-1] if filled.zmin < v < filled.zmax]
    if drawn and np.ptp(filled.levels) < 1e6 * (filled.zmax - filled.zmin):
        shades = ["white" if filled.norm(v) < 0.6 else "black" for v in drawn]
        look = {"colors": shades, "linewidths": 0.5, "linestyles": "solid", "corner_mask": False}
        isotherms = ax.contour(x, y, values, drawn, **look)
        if labels:
            ax.clabel(isotherms, drawn[1::2], fontsize=7, fmt="%g")
    for box in grid.boxes:
        limits = [lines[[span.start, span.stop]] for lines, span in zip(grid.edges, box)]
        if all(limits[a][0] < at < limits[a][1] for a, at in fixed.items()):
            ax.fill_between(limits[across], *limits[up], color="white", zorder=2.5)
    squat = 1 / 6 < grid.size[across] / grid.size[up] < 6
    ax.set(xlabel=_label(result, across), ylabel=_label(result, up))
    ax.set(xlim=(x[0], x[-1]), ylim=(y[0], y[-1]), aspect="equal" if squat else "auto")
    return filled


def _colour_bar(result: Result, image: Any, ax: Any) -> None:
    ax.figure.colorbar(image, cax=ax.inset_axes([1.04, 0, 0.05, 1]), label=_T_label(result))


def contours(
    result: Result, ax: Any, t: Any, flux: bool = False, colorbar: bool = True, **style: Any
) -> Any:
    ax = ax or plt.subplots()[1]
    filled = _filled(result, ax, t, {}, style, labels=not flux)  # arrows would hide them
    if colorbar:
        _colour_bar(result, filled, ax)
    if flux:
        (x, y), (qx, qy) = result.model.grid.centres, result.heat_flux(t)
        i, j = (np.arange(len(v))[len(v) // 24 :: -(-len(v) // 12)] for v in (x, y))
        qx, qy = qx[np.ix_(i, j)], qy[np.ix_(i, j)]
        size = np.hypot(qx, qy)
        # The flux is unbounded at a singular corner: the longest tenth are cut to one length.
        if longest := np.nanpercentile(size, 90):
            cut = np.maximum(size, longest) * 13 / result.model.grid.size.max()
            look = {
                "angles": "xy",
                "scale_units": "xy",
                "scale": 1,
                "pivot": "middle",
                "width": 0.008,
            }
            ax.quiver(
                x[i],
                y[j],
                (qx / cut).T,
                (qy / cut).T,
                color="white",
                edgecolor="black",
                linewidth=0.4,
                zorder=3,
                **look,
            )
    return ax


def slices(
    result: Result, axes: Any, t: Any, through: Any = None, colorbar: bool = True, **style: Any
) -> Any:
    grid = result.model.grid
    if axes is None:
        axes = plt.subplots(1, 3, figsize=(9.5, 3.2), layout="constrained")[1]
    if np.shape(axes) != (3,):
        raise ValueError("A 3D solution is drawn as three slices. Give ax three axes, or none.")
    centre = grid.origin + grid.size / 2 if through is None else np.array(through, dtype=float)
    if (
        centre.shape != (3,)
        or not ((grid.origin <= centre) & (centre <= grid.origin + grid.size)).all()
    ):
        raise ValueError(
            f"through={through!r} is not in the block. Give a point (x, y, z) that is."
        )
    if "levels" not in style:
        coarse = _plane(result, [np.linspace(e[0], e[-1], 21) for e in grid.edges], t)
        levels = _levels(np.append(coarse, result.model.array(result.states[result.level(t)])))
        style |= {"levels": levels, "extend": "both"}
    for ax, axis in zip(axes, (2, 1, 0)):
        filled = _filled(result, ax, t, {axis: centre[axis]}, style)
        ax.set_title(f"{'xyz'[axis]} = {centre[axis]:.3g} m")
    if colorbar:
        _colour_bar(result, filled, axes[-1])
    return axes


def _require_run(result: Result, what: str) -> None:
    if len(result.times) < 2:
        raise ValueError(
            f"{what} needs several time levels. Use transient, with save='all' or a list."
        )


def space_time(result: Result, ax: Any, **style: Any) -> Any:
    _require_run(result, "plot_history")
    if result.model.grid.dim > 1:
        raise ValueError("plot_history maps x against t, for a rod. Use animate, or plot(t=...).")
    ax = ax or plt.subplots()[1]
    x, look = result.model.coords[0], {"cmap": "inferno", "shading": "nearest"} | style
    _colour_bar(
        result, ax.pcolormesh(x, result.times, result.model.array(result.states), **look), ax
    )
    ends = result.model.grid.edges[0][[0, -1]]
    ax.set(xlabel=_label(result, 0), ylabel="t (s)", xlim=ends, ylim=result.times[[0, -1]])
    return ax


class Animation(FuncAnimation):
    """Shows as an animated PNG, which plays with no kernel and no script."""

    def _repr_png_(self) -> bytes:
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "run.png")
            self.save(path, writer="pillow")
            return path.read_bytes()

    def __repr__(self) -> str:
        return "<Animation>"


def animation(result: Result, interval: float) -> Animation:
    _require_run(result, "animate")
    dim, levels = result.model.grid.dim, _levels(result.model.array(result.states))
    figure, axes = plt.subplots(
        1,
        3 if dim == 3 else 1,
        figsize=(9.5 if dim == 3 else 5.5, 3.4),
        dpi=72,
        layout="constrained",
    )
    plt.close(figure)  # or a notebook would show its first frame as well

    def draw(t: float) -> list[Any]:
        for ax in np.atleast_1d(axes):
            ax.clear()
        if dim == 1:
            temperature(result, axes, t).set_ylim(levels[0], levels[-1])
        else:
            temperature(result, axes, t, levels=levels, extend="both")
        figure.suptitle(f"t = {t:.3g} s")
        return []

    return Animation(figure, draw, result.times, interval=interval)
