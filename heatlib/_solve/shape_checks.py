"""Warn of a grid, a flow or an array that does not fit the shape of the body."""

from __future__ import annotations

import math

import numpy as np

from .._discretise.equations import Equations
from .._discretise.model import Model
from ..boundaries import Insulated, Periodic
from ..errors import AccuracyWarning, warn
from .sampling import ALLOWED


def check_bores(model: Model) -> None:
    """Round a bore the resistance is crowded into a few radii, which one cell cannot follow."""
    grid = model.grid
    if model.problem.geometry == "cartesian":
        return
    for patch in grid.patches:
        wall = patch.wall
        if (
            wall.axis
            or wall.outward > 0
            or grid.is_axis(wall)
            or isinstance(wall.condition, Insulated)
        ):
            continue
        radii = grid.edges[0][patch.line[0] :]
        bore, widths = radii[0], np.diff(radii)
        if model.noun == "node":
            seen = (widths / grid.metric(0, radii[:-1] + widths / 2)).sum()
        else:
            seen = (
                widths / 2 * (1 / grid.metric(0, radii[:-1]) + 1 / grid.metric(0, radii[1:]))
            ).sum()
        ratio = radii[-1] / bore
        true = np.log(ratio) if model.problem.geometry == "cylindrical" else 1 - 1 / ratio
        true *= bore / grid.metric(0, bore)
        if abs(seen / true - 1) > ALLOWED:
            advice = (
                f"np.geomspace({bore:.12g}, {radii[-1]:.12g}, {math.ceil(8 * np.log(ratio)) + 2})"
            )
            if patch.line[0]:
                advice = f"np.r_[{grid.edges[0][0]:.12g}, {advice}]"
            warn(
                f"The grid does not resolve the bore at {wall.name}, r = {bore:.6g}: the first "
                f"cell is {widths[0] / bore:.3g} times as wide, and the resistance comes out as "
                f"{seen / true:.0%} of the true one. Crowd the radii there, with edges= from "
                f"{advice}.",
                AccuracyWarning,
            )
            return


def check_fins(model: Model, t: float, T: np.ndarray) -> None:
    """A negative source_slope confines a wall's effect to a layer √(k/|slope|) thick."""
    grid, slope = model.grid, model.values["source_slope"]
    if slope.is_zero:
        return
    rates = model.spread(model.sample(slope, t, T))
    for patch in grid.patches:
        wall, at = patch.wall, model.beside(patch)
        if isinstance(wall.condition, Insulated | Periodic) or not (rates[at] < 0).any():
            continue
        k = np.zeros(grid.shape)
        k[grid.solid] = model.cell_conductivity(wall.axis, t, T)
        depth = np.sqrt(k[patch.cells].mean() / -rates[at].clip(max=0).mean())
        width = grid.widths[wall.axis][patch.cells[wall.axis][0]]
        if width > 2 * depth:
            warn(
                f"The grid does not resolve the layer that source_slope makes at {wall.name}: it "
                f"is {depth:.3g} thick, in a cell of {width:.3g}, so the heat flow there is far "
                f"out. Use cells under {depth / 3:.2g} there, with more divisions or edges=.",
                AccuracyWarning,
            )
            return


def check_continuity(model: Model, equations: Equations) -> bool:
    """Warn if the flow leaves volumes faster or slower than it enters them, and tell if so.

    A velocity that depends on T, as in Burgers' equation, is not the flow of a fluid.
    """
    data, dim = model.data, model.grid.dim
    if not (data.moving and model.problem.conservative):
        return False
    if any("T" in component.depends for component in data.velocity):
        return False
    gained, through = np.zeros((dim, model.points)), 0.0  # in W/K, along each axis
    walled = np.zeros(model.points, dtype=bool)
    for terms in equations.terms:
        if terms.label == "conduction" and terms.axis is not None:
            for link in terms.links:
                np.subtract.at(gained[terms.axis], link.rows, link.outflow)
                through += np.sum(np.abs(link.outflow)) / 2 / model.grid.shape[terms.axis]
    for patch in model.grid.patches:
        walled[model.beside(patch)] = True
    gained[:, walled] = 0
    net = abs(gained.sum(0))
    # On a coarse grid the axes of a true flow do not quite cancel.
    if not net.sum() > max(0.01 * through, 0.25 * abs(gained).sum()):
        return False
    index = np.unravel_index((net / np.where(net, model.volume, 1)).argmax(), model.shape)
    place = ", ".join(f"{a} = {x[i]:.4g}" for a, x, i in zip(data.letters, model.coords, index))
    warn(
        f"velocity does not conserve mass: near {place} the flow that leaves a volume is not the "
        "flow that enters, so T changes with no heat added. In a duct, or along a radius, give a "
        "velocity that is the flow rate divided by the area.",
        AccuracyWarning,
    )
    return True


def check_ends(model: Model) -> None:
    """In a run, an array at the end of a rod is more likely readings in time than a profile."""
    start = np.asarray(model.values["initial"].array)
    for wall in model.data.walls.values() if model.grid.dim == 1 else []:
        for value in wall.data.values():
            array = value.array
            if array is not None and np.ptp(array) and not np.array_equal(array, start):
                warn(
                    f"{value.name} is an array, which is read as a profile along the rod: only its "
                    f"{'last' if wall.outward > 0 else 'first'} entry is used. For readings in "
                    "time, write lambda t: np.interp(t, times, readings).",
                    AccuracyWarning,
                )
