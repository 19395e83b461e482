"""The classic slips in assembling a system, each made on purpose from the exercise's `Problem`."""

from __future__ import annotations

import dataclasses
import functools
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from ... import fdm, fvm
from ..._checks import is_sympy
from ..._discretise.nine_point import NinePoint
from ...boundaries import Dirichlet, Flux, Gradient, Insulated, Neumann
from ...problem import Problem
from ...system import System, model_of
from ...volume_system import VolumeSystem

SIGN = "Look at the sign of the gradient or flux at the wall: which way does it point?"
GHOST = "A ghost node lies two steps from the node that it mirrors: a factor 2 is missing."
HALF_CELL = "A wall is half a cell from the nearest centre, and you have taken a full cell."
DIAGONAL = "A diagonal neighbour on or beyond a sloping side carries the slope too."
OPTIONS: dict[str, tuple[str, list[Any]]] = {
    "stencil": ("the molecule of {} points", [5, 9]),
    "closure": ("the {} closure at the wall", ["centred", "first-order", "second-order"]),
    "face_mean": ("the {} mean of the conductivities", ["harmonic", "arithmetic"]),
    "convection": ("{} differencing for the convection", ["central", "upwind"]),
}

View = Callable[[Any], np.ndarray]  # a system as an array, with a row for each equation
Wall = tuple[int | None, str]  # the number of a cutout, or None for the body; and a side


def _options(system: System) -> dict[str, Any]:
    """The arguments of `assemble` that chose its method."""
    model = model_of(system)
    if isinstance(system, VolumeSystem):
        return model.options
    return {"stencil": 9 if isinstance(model, NinePoint) else 5, **model.options}


def _again(system: System, problem: Problem, **changes: Any) -> System:
    assemble: Any = fvm.assemble if isinstance(system, VolumeSystem) else fdm.assemble
    divisions, edges = model_of(system).grid.given
    options = _options(system) | changes
    return assemble(problem, divisions, edges=edges, exact=system.exact, **options)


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


def _has_square_cells(system: System) -> bool:
    along_x, along_y = (widths[0] for widths in model_of(system).grid.widths)
    return not system.exact and bool(np.isclose(along_x, along_y))


def slipped(system: System, view: View) -> Iterator[tuple[str, np.ndarray]]:
    """The feedback on each slip, with what `view` makes of a system that has it."""
    problem, key, options = system.problem, view(system), _options(system)

    def scaled(walls: list[Wall], factor: float, **changes: Any) -> np.ndarray:
        body = _changed(problem, walls, functools.partial(_times, factor))
        return view(_again(system, body, **changes))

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
            factors = np.hstack([*[mask] * ((key.shape[1] - 1) // len(mask)), mask[:, :1] ** 0])
            yield from ((GHOST, rows * factors) for rows in [key, *halved])
    if sloping and options.get("stencil") == 9 and _has_square_cells(system):
        # Only the neighbour across the wall, of weight 4, brings the slope, as with five points.
        across = scaled(sloping[0], 1, stencil=5) - scaled(sloping[0], 0, stencil=5)
        yield DIAGONAL, scaled(sloping[0], 0) + 4 * across
    for name, (text, choices) in OPTIONS.items():
        for choice in choices if name in options else []:
            if choice == options[name]:
                continue
            try:
                other = _again(system, problem, **{name: choice})
            except ValueError:  # That method does not suit this grid.
                continue
            yield f"That is {text.format(choice)}, which is not the one asked for.", view(other)
