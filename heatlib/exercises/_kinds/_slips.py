"""The classic slips in assembling a system, each made on purpose from the exercise's `Problem`."""

from __future__ import annotations

import dataclasses
import functools
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from ..._checks import is_sympy
from ...boundaries import Dirichlet, Flux, Gradient, Insulated, Neumann
from ...problem import Problem
from ...system import System, assembly_grid, model_of
from ...volume_system import VolumeSystem

SIGN = "Look at the sign of the gradient or flux at the wall: which way does it point?"
GHOST = "A ghost node lies two steps from the node that it mirrors: a factor 2 is missing."
HALF_CELL = "A wall is half a cell from the nearest centre, and you have taken a full cell."
OPTIONS = {
    "closure": ("the {} closure at the wall", ["centred", "first-order", "second-order"]),
    "face_mean": ("the {} mean of the conductivities", ["harmonic", "arithmetic"]),
    "convection": ("{} differencing for the convection", ["central", "upwind"]),
}

View = Callable[[Any], np.ndarray]  # a system as numbers: points × equations × entries
Wall = tuple[int | None, str]  # the number of a cutout, or None for the body; and a side


def _again(system: System, problem: Problem, **options: Any) -> System:
    model = model_of(system)
    grid = assembly_grid(problem, *model.grid.given, system.exact)
    return type(system)(type(model)(grid, **model.options | options))


def _walls(problem: Problem, kinds: Any) -> list[list[Wall]]:
    """The walls with one of these conditions: all together, then one by one."""
    walls: list[Wall] = [(None, s) for s in problem.sides if isinstance(getattr(problem, s), kinds)]
    for n, cutout in enumerate(problem.cutouts):
        sides = [*problem.sides, "boundary"]
        walls += [(n, side) for side in sides if isinstance(getattr(cutout, side), kinds)]
    return ([walls] if walls[1:] else []) + [[wall] for wall in walls]


def _changed(problem: Problem, walls: list[Wall], change: Callable[[Any], Any]) -> Problem:
    def of(body: Any, number: int | None) -> dict[str, Any]:
        return {side: change(getattr(body, side)) for n, side in walls if n == number}

    cutouts = [dataclasses.replace(c, **of(c, n)) for n, c in enumerate(problem.cutouts)]
    return problem.replace(cutouts=cutouts, **of(problem, None))


def _times(factor: float, condition: Any) -> Any:
    (value,) = vars(condition).values()
    if callable(value) and not is_sympy(value):
        scaled = functools.wraps(value)(lambda *args, **named: factor * value(*args, **named))
        return type(condition)(scaled)
    return type(condition)(factor * (np.array(value) if isinstance(value, list | tuple) else value))


def _ghost_masks(system: System) -> list[np.ndarray]:
    """Factors that undo the doubling of a neighbour by its ghost: on all axes, then on each."""
    present, masks = np.pad(model_of(system).present, 1), []
    for axis, step in enumerate(np.eye(system.problem.dim, dtype=int)):
        inside = [present[*(system.indices + 1 + sign * step).T] for sign in (-1, 1)]
        across = system.indices[:, None, axis] != system.indices[None, :, axis]
        masks.append(np.where(~np.all(inside, axis=0)[:, None] & across, 0.5, 1))
    return [np.prod(masks, axis=0), *masks]


def slipped(system: System, view: View) -> Iterator[tuple[str, np.ndarray]]:
    """The feedback on each slip, with what `view` makes of a system that has it."""
    problem, key, options = system.problem, view(system), model_of(system).options

    def scaled(walls: list[Wall], factor: float) -> np.ndarray:
        return view(_again(system, _changed(problem, walls, functools.partial(_times, factor))))

    sloping = _walls(problem, Gradient | Neumann | Flux)
    for walls in sloping:
        yield SIGN, scaled(walls, -1)
    if isinstance(system, VolumeSystem):
        still = problem.replace(velocity=0)
        for walls in _walls(problem, Dirichlet):
            closed = _changed(still, walls, lambda _: Insulated())
            yield HALF_CELL, key - (view(_again(system, still)) - view(_again(system, closed))) / 2
    elif options.get("closure") == "centred":
        halved = [scaled(walls, 0.5) for walls in sloping]
        yield from ((GHOST, rows) for rows in halved)
        for mask in _ghost_masks(system):
            factors = np.hstack([*[mask] * ((key.shape[2] - 1) // len(mask)), mask[:, :1] ** 0])
            yield from ((GHOST, rows * factors) for rows in [key, *halved])
    for name, (text, choices) in OPTIONS.items():
        for choice in choices if name in options else []:
            try:
                other = _again(system, problem, **{name: choice})
            except ValueError:  # The grid is too small for that closure.
                continue
            if choice != options[name] and np.array_equal(other.indices, system.indices):
                yield f"That is {text.format(choice)}, which is not the one asked for.", view(other)


def numberings(indices: np.ndarray) -> Iterator[tuple[str, np.ndarray]]:
    """Other orders in which the unknowns might have been numbered."""
    x, y = indices[:, 0], indices[:, -1]
    orders = {"from the right": [-x]}
    if indices.shape[1] > 1:
        orders = {
            "with y fastest": [y, x],
            "from the top": [x, -y],
            "in columns from the top": [-y, x],
        }
    usual = "from the bottom left, with x fastest" if indices.shape[1] > 1 else "from the left"
    for how, keys in orders.items():
        yield f"You have numbered the unknowns {how}. Number them {usual}.", np.lexsort(keys)
