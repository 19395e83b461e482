"""A problem's data, checked and ready to evaluate. The solvers read a problem through this."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from ._body import Contact, Orthotropic
from ._checks import brief, certainly, is_sympy, number
from ._values import AXES, Value
from ._walls import read_cutouts, read_sides
from .boundaries import (
    ABSOLUTE_ZERO,
    Radiation,
)


class Joint(NamedTuple):
    """A `Contact`, checked."""

    name: str
    axis: int
    place: Any
    resistance: Value


class Data:
    """The fields of a `Problem`, each as a `Value` or a `Wall`.

    `letters` names the axes as a person would: "x", "xy", "xyz", "r" or "rz". `conductivity`
    and `velocity` have one value for each axis, and `values` holds the other fields by name.
    """

    def __init__(self, problem: Any) -> None:
        self.letters = (AXES if problem.geometry == "cartesian" else "rz")[: problem.dim]
        self.cutout_names = [
            getattr(cutout, "name", None) or f"cutout {n}"
            for n, cutout in enumerate(problem.cutouts, 1)
        ]
        self.conductivity = self._read_conductivity(problem)
        self.values = self._read_values(problem)
        self.velocity = self._read_velocity(problem)
        self.moving = not all(component.is_zero for component in self.velocity)
        self._check_geometry(problem)
        self.walls = read_sides(problem, self.letters)
        self.walls |= read_cutouts(problem, self.cutout_names, self.letters)
        self.in_parts = any(wall.span for wall in self.walls.values())  # whether any side is
        self.joints = [self._read_contact(problem, n) for n in range(len(problem.contacts))]
        self.absolute_zero = self._read_unit()

    def every_value(self) -> Iterator[Value]:
        """Every datum of the equation and of its boundary conditions."""
        yield from (value for name, value in self.values.items() if name != "initial")
        yield from (*self.conductivity, *self.velocity)
        yield from (joint.resistance for joint in self.joints)
        for wall in self.walls.values():
            yield from wall.data.values()

    def depends(self, variable: str) -> bool:
        """Whether the equation or a boundary condition depends on x, y, z, t or T."""
        return any(variable in value.depends for value in self.every_value())

    def _read_unit(self) -> float | None:
        """Absolute zero on the problem's scale, if a wall radiates and so tells which that is."""
        conditions = [wall.condition for wall in self.walls.values()]
        units = {condition.unit for condition in conditions if isinstance(condition, Radiation)}
        if len(units) > 1:
            raise ValueError(
                "One Radiation has unit='K' and another unit='C'. A problem has one scale of "
                "temperature: convert one ambient, and give both the same unit."
            )
        return ABSOLUTE_ZERO[units.pop()] if units else None

    def _read_values(self, problem: Any) -> dict[str, Value]:
        rules: dict[str, dict[str, Any]] = {
            "capacity": {"sign": "positive"},
            "source": {},
            "source_slope": {},
            "section": {"sign": "positive", "free": ""},
        }
        if problem.initial is not None:
            rules["initial"] = {"free": "t", "gaps": bool(problem.cutouts)}
        return {n: Value(n, getattr(problem, n), self.letters, **rule) for n, rule in rules.items()}

    def _read_conductivity(self, problem: Any) -> list[Value]:
        given, dim = problem.conductivity, problem.dim
        example = f"Orthotropic({', '.join('k' + axis for axis in AXES[:dim])})"
        if not isinstance(given, Orthotropic):
            if dim > 1 and _looks_like_a_tensor(given, dim):
                raise ValueError(
                    f"conductivity={brief(given)} is not one value for each node or cell. For one "
                    f"conductivity per axis, write {example}. A grain at an angle to the axes is "
                    "not offered."
                )
            return [Value("conductivity", given, self.letters, sign="positive")] * dim
        if [k is not None for k in vars(given).values()] != [axis < dim for axis in range(3)]:
            raise ValueError(
                f"Orthotropic needs one value for each axis. In {dim}D, write {example}."
            )
        return [
            Value(f"the {key} of Orthotropic(...)", k, self.letters, sign="positive")
            for key, k in list(vars(given).items())[:dim]
        ]

    def _read_contact(self, problem: Any, n: int) -> Joint:
        contact, name = problem.contacts[n], f"contact {n + 1}"
        if not isinstance(contact, Contact):
            raise TypeError(f"contacts holds {brief(contact)}. Give Contact(x=…, resistance=…).")
        axes = [axis for axis, letter in enumerate(AXES) if getattr(contact, letter) is not None]
        if len(axes) != 1 or axes[0] >= problem.dim:
            choices = " or ".join(f"{letter}=" for letter in AXES[: problem.dim])
            note = " On a cylinder, x is the radius and y the height."
            raise ValueError(
                f"{name} needs one place in this {problem.dim}D problem: give {choices}."
                + note * (problem.geometry == "cylindrical")
            )
        axis, letter = axes[0], AXES[axes[0]]
        place, start = getattr(contact, letter), problem.origin[axis]
        place = place if is_sympy(place) else number(f"{name}'s {letter}", place)
        end = start + problem.size[axis]
        if certainly(place <= start) or certainly(place >= end):
            raise ValueError(
                f"{name} has {letter}={place}, which is not inside the body, between {start} and "
                f"{end}. For a joint on a side, use Convection with h = 1/resistance."
            )
        if not self.velocity[axis].is_zero:
            raise ValueError(
                f"velocity crosses {name}, but nothing flows through a joint. Remove one."
            )
        resistance = Value(
            f"the resistance of {name}", contact.resistance, self.letters, sign="non-negative"
        )
        return Joint(name, axis, place, resistance)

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


def _looks_like_a_tensor(given: Any, dim: int) -> bool:
    """One entry per axis; or a square of them with a zero, which no field of conductivity has."""
    if not isinstance(given, tuple | list | np.ndarray) and not hasattr(given, "is_Matrix"):
        return False
    entries = np.array(given, dtype=object)
    square = entries.shape == (dim, dim) and (entries == 0).any()
    return bool(square or entries.ndim == 1 and len(entries) in (2, 3))
