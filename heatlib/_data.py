"""A problem's data, checked and ready to evaluate. The solvers read a problem through this."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np

from ._body import Cutout
from ._checks import brief, certainly
from ._values import AXES, Value
from .boundaries import Condition, Convection, Flux, Gradient, Insulated, Neumann, Periodic

SIDES = ("left", "right", "bottom", "top", "back", "front")


class Wall:
    """A side of the body or an edge of a cutout, with its condition's data checked."""

    def __init__(self, name: str, condition: Any, axis: int, outward: int, axes: str) -> None:
        if not isinstance(condition, Condition) or type(condition) is Condition:
            usual = f"{condition.__name__}(...)" if isinstance(condition, type) else None
            raise TypeError(
                f"{name}={brief(condition)} is not a boundary condition. "
                f"Write {usual or 'Dirichlet(20), Flux(500), Convection(10, 20) or Insulated()'}."
            )
        self.name, self.condition, self.axis, self.outward = name, condition, axis, outward
        self.data = {
            key: Value(
                f"the {key} of {name}={type(condition).__name__}(...)",
                given,
                axes,
                sign="non-negative" if isinstance(condition, Convection) and key == "h" else None,
                free="tT" if key != "value" else "t",
            )
            for key, given in vars(condition).items()
        }
        self.depends: set[str] = set().union(*(value.depends for value in self.data.values()))


class Data:
    """The fields of a `Problem`, each as a `Value` or a `Wall`.

    `letters` names the axes as a person would: "x", "xy", "xyz", "r" or "rz".
    """

    def __init__(self, problem: Any) -> None:
        self.letters = (AXES if problem.geometry == "cartesian" else "rz")[: problem.dim]
        self.cutout_names = [
            getattr(cutout, "name", None) or f"cutout {n}"
            for n, cutout in enumerate(problem.cutouts, 1)
        ]
        self.values = self._read_values(problem)
        self.velocity = self._read_velocity(problem)
        self.moving = not all(component.is_zero for component in self.velocity)
        self._check_geometry(problem)
        self.walls = self._read_sides(problem) | self._read_cutouts(problem)

    def every_value(self) -> Iterator[Value]:
        """Every datum of the equation and of its boundary conditions."""
        yield from (value for name, value in self.values.items() if name != "initial")
        yield from self.velocity
        for wall in self.walls.values():
            yield from wall.data.values()

    def depends(self, variable: str) -> bool:
        """Whether the equation or a boundary condition depends on x, y, z, t or T."""
        return any(variable in value.depends for value in self.every_value())

    def _read_values(self, problem: Any) -> dict[str, Value]:
        rules: dict[str, dict[str, Any]] = {
            "conductivity": {"sign": "positive"},
            "capacity": {"sign": "positive"},
            "source": {},
            "source_slope": {},
            "section": {"sign": "positive", "free": ""},
        }
        if problem.initial is not None:
            rules["initial"] = {"free": "t"}
        return {n: Value(n, getattr(problem, n), self.letters, **rule) for n, rule in rules.items()}

    def _read_velocity(self, problem: Any) -> list[Value]:
        given = problem.velocity
        several = (
            isinstance(given, tuple | list) or isinstance(given, np.ndarray) and given.ndim > 0
        )
        if several and len(given) == problem.dim:
            return [Value("velocity", component, self.letters) for component in given]
        value = Value("velocity", given, self.letters)
        if problem.dim > 1 and (several or not value.is_zero):
            raise ValueError(
                f"velocity={brief(given)} has no direction in {problem.dim}D. "
                f"Give one component per axis, such as {(1, 0, 0)[: problem.dim]}."
            )
        return [value] * problem.dim

    def _check_geometry(self, problem: Any) -> None:
        most = {"cartesian": 3, "cylindrical": 2, "spherical": 1}[problem.geometry]
        if problem.dim > most:
            raise ValueError(
                f"size={problem.size} has too many lengths for geometry={problem.geometry!r}. "
                "A cylinder has a radius and maybe a height; a sphere has a radius."
            )
        if (problem.geometry != "cartesian" or problem.dim == 3) and self.values[
            "section"
        ].constant != 1:
            raise ValueError(
                f"section={brief(problem.section)} has no meaning for a block, cylinder or sphere, "
                "whose areas follow from its shape. Leave it out."
            )
        if problem.geometry != "cartesian" and certainly(problem.origin[0] < 0):
            raise ValueError(f"origin={problem.origin} is a negative radius. Give 0 or more.")

    def _read_sides(self, problem: Any) -> dict[str, Wall]:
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
        walls = {
            side: Wall(side, conditions[side], n // 2, 1 if n % 2 else -1, self.letters)
            for n, side in enumerate(problem.sides)
        }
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

    def _read_cutouts(self, problem: Any) -> dict[str, Wall]:
        walls, taken = {}, {*SIDES, "source", "conduction"}
        for cutout, name in zip(problem.cutouts, self.cutout_names):
            if not isinstance(cutout, Cutout):
                raise TypeError(
                    f"cutouts holds {brief(cutout)}. Give Cutout(x=(a, b), y=(c, d), …)."
                )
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
                if isinstance(condition, Periodic):
                    raise ValueError(
                        f"{name} cannot be Periodic(). Give its edges a wall's condition."
                    )
                if condition is not None:  # The grid tells whether an edge without one is exposed.
                    label = f"{name} {side}"
                    walls[label] = Wall(label, condition, n // 2, -1 if n % 2 else 1, self.letters)
        return walls
