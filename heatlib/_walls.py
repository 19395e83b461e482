"""The walls of a problem: its sides, their parts, and the edges of its cutouts."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from ._body import Cutout
from ._checks import brief, is_sympy, number
from ._values import AXES, Value
from .boundaries import (
    ABSOLUTE_ZERO,
    Condition,
    Convection,
    Flux,
    Gradient,
    Insulated,
    Neumann,
    Periodic,
    Radiation,
)

SIDES = ("left", "right", "bottom", "top", "back", "front")


class Wall:
    """A side of the body, a part of one, or an edge of a cutout, with its condition's data checked.

    A part is named as "top 2". It has the `side` "top", and a `span` along that side.
    """

    span: tuple[Any, Any] | None = None

    def __init__(self, name: str, condition: Any, axis: int, outward: int, axes: str) -> None:
        if isinstance(condition, list | tuple) and all(isinstance(c, Condition) for c in condition):
            raise TypeError(
                f"{name} has several conditions, and takes one. Radiation has its own h=. To add a "
                "flux q, such as sunshine, raise the ambient: by q/h for Convection, or its fourth "
                "power in kelvin by q/(εσ) for Radiation with no h. Or write one Flux(lambda T: …)."
            )
        if not isinstance(condition, Condition) or type(condition) is Condition:
            usual = f"{condition.__name__}(...)" if isinstance(condition, type) else None
            raise TypeError(
                f"{name}={brief(condition)} is not a boundary condition. "
                f"Write {usual or 'Dirichlet(20), Flux(500), Convection(10, 20) or Insulated()'}."
            )
        self.name, self.condition, self.axis, self.outward = name, condition, axis, outward
        self.side, self.data = name, {}
        for key, given in vars(condition).items():
            if key != "unit":
                label = f"the {key} of {name}={type(condition).__name__}(...)"
                free = "t" if key == "value" else "tT"
                self.data[key] = Value(label, given, axes, free=free, **_rule(condition, key))
        if isinstance(condition, Radiation):
            self.data["T"] = Value(f"the flux of {name}=Radiation(...)", lambda T: T, axes)


def _rule(condition: Condition, key: str) -> dict[str, Any]:
    """The values that a datum of a condition may take."""
    if key == "h" and isinstance(condition, Convection | Radiation):
        return {"sign": "non-negative"}
    if key == "emissivity":
        return {"within": (0, 1, "from 0 to 1")}
    if key == "ambient" and isinstance(condition, Radiation):
        words = f"not below absolute zero, with unit={condition.unit!r},"
        return {"within": (ABSOLUTE_ZERO[condition.unit], np.inf, words)}
    return {}


def read_sides(problem: Any, letters: str) -> dict[str, Wall]:
    conditions = {side: getattr(problem, side) for side in SIDES}
    if problem.geometry != "cartesian" and problem.origin[0] == 0:
        if problem.left not in (None, Insulated(), Neumann(0), Gradient(0), Flux(0)):
            raise ValueError(
                f"left={problem.left!r} sits at r = 0, where there is no wall. Leave left out, "
                "or give an inner radius with origin=."
            )
        conditions["left"] = Insulated()
    for side in SIDES[2 * problem.dim :]:
        if conditions[side] is not None:
            raise ValueError(
                f"A {problem.dim}D problem has no {side} side, only "
                f"{', '.join(problem.sides)}. Remove {side}=, or give size more lengths."
            )
    if missing := [side for side in problem.sides if conditions[side] is None]:
        raise ValueError(
            f"No boundary condition for: {', '.join(missing)}. Every side needs one, "
            f"such as {missing[0]}=Dirichlet(20) or {missing[0]}=Insulated()."
        )
    walls = {}
    for n, side in enumerate(problem.sides):
        axis, outward = n // 2, 1 if n % 2 else -1
        if not isinstance(conditions[side], dict):
            walls[side] = Wall(side, conditions[side], axis, outward, letters)
            continue
        for count, (span, part) in enumerate(_parts(problem, side, axis), 1):
            wall = Wall(f"{side} {count}", part, axis, outward, letters)
            wall.side, wall.span, walls[wall.name] = side, span, wall
    for n, side in enumerate(problem.sides):
        if isinstance(conditions[side], Periodic):
            if n < 2 and problem.geometry != "cartesian":
                raise ValueError(f"{side}=Periodic() cannot join two radii. Give a wall.")
            if not isinstance(conditions[SIDES[n ^ 1]], Periodic):
                raise ValueError(
                    f"{side}=Periodic() joins {side} to {SIDES[n ^ 1]}. "
                    f"Give {SIDES[n ^ 1]}=Periodic() too."
                )
    return walls


def _parts(problem: Any, side: str, axis: int) -> list[tuple[tuple[Any, Any], Any]]:
    """The spans and conditions of a side in parts, from its low end."""
    given = getattr(problem, side)
    if problem.dim != 2:
        instead = " On a block, use a Flux or a Convection that varies along the side."
        raise ValueError(
            f"{side} is given in parts, which only a plate's sides can be. Give one condition."
            + instead * (problem.dim == 3)
        )
    start, length = problem.origin[1 - axis], problem.size[1 - axis]
    for span, part in given.items():
        if not isinstance(span, tuple) or len(span) != 2:
            raise TypeError(
                f"{side} has the part {brief(span)}. Give each as (low, high): condition, "
                "such as {(0, 0.5): Dirichlet(1), (0.5, 1): Insulated()}."
            )
        if isinstance(part, Periodic):
            raise ValueError(f"A part of {side} cannot be Periodic(). Only a whole side can.")

    def fraction(end: Any) -> float:
        name = f"An end of a part of {side}"
        return number(name, ((end if is_sympy(end) else number(name, end)) - start) / length)

    parts = sorted(given.items(), key=lambda item: fraction(item[0][0]))
    ends = [0.0, *(fraction(end) for span, _ in parts for end in span), 1.0]
    joined = all(math.isclose(a, b, abs_tol=1e-9) for a, b in zip(ends[::2], ends[1::2]))
    if not joined or any(low >= high for low, high in zip(ends[1::2], ends[2::2])):
        raise ValueError(
            f"The parts of {side}, {brief([span for span, _ in parts])}, must cover it from "
            f"{start} to {start + length} with no gap or overlap. Give Insulated() to any part "
            "where nothing happens."
        )
    return parts


def read_cutouts(problem: Any, names: list[str], letters: str) -> dict[str, Wall]:
    walls, taken = {}, {*SIDES, "source", "conduction"}
    for cutout, name in zip(problem.cutouts, names):
        if not isinstance(cutout, Cutout):
            raise TypeError(f"cutouts holds {brief(cutout)}. Give Cutout(x=(a, b), y=(c, d), …).")
        if problem.dim == 1:
            raise ValueError("cutouts would cut a rod in two. State each piece as a problem.")
        if name in taken:
            raise ValueError(f"The cutout name {name!r} is taken. Give each cutout its own.")
        taken.add(name)
        for extra in [*AXES[problem.dim :], *SIDES[2 * problem.dim :]]:
            if getattr(cutout, extra) is not None:
                raise ValueError(
                    f"{name} has {extra}=, which a 2D problem lacks. Use x and y; "
                    "on a cylinder they are the radius and the height."
                )
        for n, side in enumerate(problem.sides):
            condition = getattr(cutout, side)
            condition = cutout.boundary if condition is None else condition
            if isinstance(condition, dict):
                raise ValueError(
                    f"An edge of {name} is given in parts, which only a plate's sides can be. "
                    "Cut it into two cutouts that meet there."
                )
            if isinstance(condition, Periodic):
                raise ValueError(f"{name} cannot be Periodic(). Give its edges a wall's condition.")
            if condition is not None:  # The grid tells whether an edge without one is exposed.
                label = f"{name} {side}"
                walls[label] = Wall(label, condition, n // 2, -1 if n % 2 else 1, letters)
    return walls
