"""The physical problem, stated once for finite differences, finite volumes and exact series."""

from __future__ import annotations

import dataclasses
from collections.abc import Iterator, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any

import numpy as np

from ._checks import brief, certainly, is_sympy, listed, number, option
from ._values import AXES, Value
from .boundaries import Condition, Convection, Flux, Gradient, Insulated, Neumann, Periodic

__all__ = ["Cutout", "Problem"]

SIDES = ("left", "right", "bottom", "top", "back", "front")


@dataclass(frozen=True, kw_only=True, eq=False)
class Cutout:
    """A box removed from the body, along grid lines: a hole, a notch, or the corner of an L.

    `x`, `y` and `z` are its (low, high) limits; one left out spans the whole body. `boundary` is
    the condition on every edge that it exposes, unless that edge has its own. The edges are named
    as the box's own: `left` is at its low x. `name` is for `heat_flow`.

    >>> from heatlib import Dirichlet
    >>> corner = Cutout(x=(1, 2), y=(1, 2), left=Dirichlet(20), bottom=Insulated())
    """

    x: tuple[Any, Any] | None = None
    y: tuple[Any, Any] | None = None
    z: tuple[Any, Any] | None = None
    boundary: Condition | None = None
    left: Condition | None = None
    right: Condition | None = None
    bottom: Condition | None = None
    top: Condition | None = None
    back: Condition | None = None
    front: Condition | None = None
    name: str | None = None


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


@dataclass(frozen=True, eq=False, repr=False)
class Problem:
    """capacity·(∂T/∂t + ∇·(velocity·T)) = ∇·(conductivity·∇T) + source + source_slope·T.

    size, origin
        A length, or one per axis; the lower corner.
    left, right, bottom, top, back, front
        The conditions on the low and high sides of x, y and z. Each side needs one, except an axis
        or a centre at r = 0.
    conductivity, capacity
        k and ρc (or Γ and ρ). Their ratio is the diffusivity.
    source, source_slope
        Heat released per volume, and its part proportional to T.
    velocity
        One value in 1D, else one per axis.
    section
        The cross-section in 1D, the thickness in 2D.
    geometry
        "cartesian", "cylindrical" (r, or r and z) or "spherical" (r). The radius is x and a
        cylinder's height is y; functions may call them r and z.
    initial
        The temperature at t = 0.
    cutouts
        `Cutout` boxes removed from a plate or a block.
    conservative
        False gives the course's eq. 3.33 instead, for `fdm` only:
        capacity·(∂T/∂t + velocity·∇T) = conductivity·∇²T + source + source_slope·T.

    A value is a number, an array of the grid's shape, a sympy expression, or a function whose
    parameter names say what it depends on, among x (or r), y, z, t and T.

    >>> from heatlib import Dirichlet
    >>> rod = Problem(size=0.5, conductivity=lambda T: 50 + T / 10,
    ...               left=Dirichlet(100), right=Insulated())
    >>> rod.dim, rod.sides
    (1, ('left', 'right'))
    """

    size: Any
    _: KW_ONLY
    origin: Any = 0
    left: Condition | None = None
    right: Condition | None = None
    bottom: Condition | None = None
    top: Condition | None = None
    back: Condition | None = None
    front: Condition | None = None
    conductivity: Any = 1
    capacity: Any = 1
    source: Any = 0
    source_slope: Any = 0
    velocity: Any = 0
    section: Any = 1
    geometry: str = "cartesian"
    initial: Any = None
    cutouts: Sequence[Cutout] = ()
    conservative: bool = True
    # The same data, checked and ready to evaluate.
    _values: dict[str, Value] = dataclasses.field(init=False)
    _velocity: list[Value] = dataclasses.field(init=False)
    _walls: dict[str, Wall] = dataclasses.field(init=False)

    def __post_init__(self) -> None:
        def store(**attributes: Any) -> None:
            vars(self).update(attributes)

        size = tuple(_length("size", v, positive=True) for v in listed(self.size))
        if not 1 <= len(size) <= 3:
            raise ValueError(f"size={brief(self.size)} must have one, two or three lengths.")
        origin = tuple(_length("origin", v) for v in listed(self.origin))
        if len(origin) != len(size) and origin != (0,):
            raise ValueError(f"origin={brief(self.origin)} needs {len(size)} values, like size.")
        if not isinstance(self.conservative, bool | np.bool_):
            raise TypeError(f"conservative={self.conservative!r} must be True or False.")
        aliases = {"cylinder": "cylindrical", "sphere": "spherical", "planar": "cartesian"}
        shapes = ["cartesian", "cylindrical", "spherical"]
        store(size=size, origin=origin * (len(size) // len(origin)))
        store(geometry=option("geometry", self.geometry, shapes, aliases))
        store(cutouts=tuple(listed(self.cutouts)))
        store(_values=self._read_values(), _velocity=self._read_velocity())
        self._check_geometry()
        store(_walls=self._read_sides() | self._read_cutouts())

    @property
    def dim(self) -> int:
        """The number of space dimensions."""
        return len(self.size)

    @property
    def sides(self) -> tuple[str, ...]:
        """The names of the body's sides."""
        return SIDES[: 2 * self.dim]

    def replace(self, **changes: Any) -> Problem:
        """A copy with some fields changed: `rod.replace(right=Flux(500))`."""
        if "size" in changes and not any(self.origin):
            changes.setdefault("origin", 0)
        return dataclasses.replace(self, **changes)

    def __repr__(self) -> str:
        def show(value: Any) -> str:
            if isinstance(value, Condition):
                return f"{type(value).__name__}({', '.join(map(show, vars(value).values()))})"
            if callable(value) and not is_sympy(value):
                return "<function>"
            if isinstance(value, tuple | list) and len(value) <= 3:
                return show(value[0]) if len(value) == 1 else f"({', '.join(map(show, value))})"
            return "Cutout(...)" if isinstance(value, Cutout) else brief(value)

        given = {
            f.name: (show(getattr(self, f.name)), f) for f in dataclasses.fields(self) if f.init
        }
        if not any(self.origin):
            del given["origin"]
        shown = [f"{name}={text}" for name, (text, f) in given.items() if text != show(f.default)]
        return f"Problem({', '.join(shown)})"

    def _every_value(self) -> Iterator[Value]:
        """Every datum of the equation and of its boundary conditions."""
        yield from (value for name, value in self._values.items() if name != "initial")
        yield from self._velocity
        for wall in self._walls.values():
            yield from wall.data.values()

    def _depends(self, variable: str) -> bool:
        return any(variable in value.depends for value in self._every_value())

    @property
    def _moving(self) -> bool:
        return not all(component.is_zero for component in self._velocity)

    @property
    def _names(self) -> str:
        """The letters of the axes, as a person would write them."""
        return AXES[: self.dim] if self.geometry == "cartesian" else "rz"[: self.dim]

    def _read_values(self) -> dict[str, Value]:
        rules: dict[str, dict[str, Any]] = {
            "conductivity": {"sign": "positive"},
            "capacity": {"sign": "positive"},
            "source": {},
            "source_slope": {},
            "section": {"sign": "positive", "free": ""},
        }
        if self.initial is not None:
            rules["initial"] = {"free": "t"}
        return {n: Value(n, getattr(self, n), self._names, **rule) for n, rule in rules.items()}

    def _read_velocity(self) -> list[Value]:
        given = self.velocity
        several = (
            isinstance(given, tuple | list) or isinstance(given, np.ndarray) and given.ndim > 0
        )
        if several and len(given) == self.dim:
            return [Value("velocity", component, self._names) for component in given]
        value = Value("velocity", given, self._names)
        if self.dim > 1 and (several or not value.is_zero):
            raise ValueError(
                f"velocity={brief(given)} has no direction in {self.dim}D. "
                f"Give one component per axis, such as {(1, 0, 0)[: self.dim]}."
            )
        return [value] * self.dim

    def _check_geometry(self) -> None:
        most = {"cartesian": 3, "cylindrical": 2, "spherical": 1}[self.geometry]
        if self.dim > most:
            raise ValueError(
                f"size={self.size} has too many lengths for geometry={self.geometry!r}. "
                "A cylinder has a radius and maybe a height; a sphere has a radius."
            )
        if (self.geometry != "cartesian" or self.dim == 3) and self._values[
            "section"
        ].constant != 1:
            raise ValueError(
                f"section={brief(self.section)} has no meaning for a block, cylinder or sphere, "
                "whose areas follow from its shape. Leave it out."
            )
        if self.geometry != "cartesian" and certainly(self.origin[0] < 0):
            raise ValueError(f"origin={self.origin} is a negative radius. Give 0 or more.")

    def _read_sides(self) -> dict[str, Wall]:
        conditions = {side: getattr(self, side) for side in SIDES}
        if self.geometry != "cartesian" and self.origin[0] == 0:
            if self.left not in (None, Insulated(), Neumann(0), Gradient(0), Flux(0)):
                raise ValueError(
                    f"left={self.left!r} sits at r = 0, where there is no wall. Leave left out, "
                    "or give an inner radius with origin=."
                )
            conditions["left"] = Insulated()
        for side in SIDES[2 * self.dim :]:
            if conditions[side] is not None:
                raise ValueError(
                    f"A {self.dim}D problem has no {side} side, only {', '.join(self.sides)}. "
                    f"Remove {side}=, or give size more lengths."
                )
        if missing := [side for side in self.sides if conditions[side] is None]:
            raise ValueError(
                f"No boundary condition for: {', '.join(missing)}. Every side needs one, "
                f"such as {missing[0]}=Dirichlet(20) or {missing[0]}=Insulated()."
            )
        walls = {
            side: Wall(side, conditions[side], n // 2, 1 if n % 2 else -1, self._names)
            for n, side in enumerate(self.sides)
        }
        for n, side in enumerate(self.sides):
            if isinstance(conditions[side], Periodic):
                if n < 2 and self.geometry != "cartesian":
                    raise ValueError(f"{side}=Periodic() cannot join two radii. Give a wall.")
                if not isinstance(conditions[SIDES[n ^ 1]], Periodic):
                    raise ValueError(
                        f"{side}=Periodic() joins {side} to {SIDES[n ^ 1]}. "
                        f"Give {SIDES[n ^ 1]}=Periodic() too."
                    )
        return walls

    def _read_cutouts(self) -> dict[str, Wall]:
        walls, taken = {}, {*SIDES, "source", "conduction"}
        for cutout, name in zip(self.cutouts, self._cutout_names):
            if not isinstance(cutout, Cutout):
                raise TypeError(
                    f"cutouts holds {brief(cutout)}. Give Cutout(x=(a, b), y=(c, d), …)."
                )
            if self.dim == 1:
                raise ValueError("cutouts would cut a rod in two. State each piece as a problem.")
            if name in taken:
                raise ValueError(f"The cutout name {name!r} is taken. Give each cutout its own.")
            taken.add(name)
            for extra in [*AXES[self.dim :], *SIDES[2 * self.dim :]]:
                if getattr(cutout, extra) is not None:
                    raise ValueError(
                        f"{name} has {extra}=, which a 2D problem lacks. Use x and y; "
                        "on a cylinder they are the radius and the height."
                    )
            for n, side in enumerate(self.sides):
                condition = getattr(cutout, side)
                condition = cutout.boundary if condition is None else condition
                if isinstance(condition, Periodic):
                    raise ValueError(
                        f"{name} cannot be Periodic(). Give its edges a wall's condition."
                    )
                if condition is not None:  # The grid tells whether an edge without one is exposed.
                    label = f"{name} {side}"
                    walls[label] = Wall(label, condition, n // 2, -1 if n % 2 else 1, self._names)
        return walls

    @property
    def _cutout_names(self) -> list[str]:
        return [getattr(c, "name", None) or f"cutout {n}" for n, c in enumerate(self.cutouts, 1)]


def _length(argument: str, value: Any, *, positive: bool = False) -> Any:
    """A float, or the sympy object that was given."""
    if is_sympy(value) and value.free_symbols:
        if positive and value.is_nonpositive:
            raise ValueError(f"{argument}={value} is not positive. Give a positive length.")
        return value
    checked = number(argument, value, positive=positive)
    return value if is_sympy(value) else checked
