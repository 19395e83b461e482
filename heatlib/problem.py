"""The physical problem, stated once for finite differences, finite volumes and exact series."""

from __future__ import annotations

import dataclasses
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any

import numpy as np

from ._body import Contact, Cutout, Orthotropic
from ._checks import brief, is_sympy, listed, number, option
from ._data import Data
from ._walls import SIDES
from .boundaries import Condition

__all__ = ["Contact", "Cutout", "Orthotropic", "Problem"]

Side = Condition | dict[tuple[Any, Any], Condition] | None


@dataclass(frozen=True, eq=False, repr=False)
class Problem:
    """capacity·(∂T/∂t + ∇·(velocity·T)) = ∇·(conductivity·∇T) + source + source_slope·T.

    size, origin
        A length, or one per axis; the lower corner.
    left, right, bottom, top, back, front
        The conditions on the low and high sides of x, y and z. Each side needs one, except an axis
        or a centre at r = 0. A plate's side can be in parts, which cover it and meet on grid lines:
        `top={(0, 0.5): Dirichlet(1), (0.5, 1): Insulated()}`.
    conductivity, capacity
        k and ρc (or Γ and ρ). Their ratio is the diffusivity. k may be `Orthotropic`.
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
        The temperature at the start of a run.
    cutouts
        `Cutout` boxes removed from a plate or a block.
    contacts
        `Contact` joints across the body, for `fvm`.
    conservative
        False gives the course's eq. 3.33 instead, for `fdm` only:
        capacity·(∂T/∂t + velocity·∇T) = conductivity·∇²T + source + source_slope·T.

    A value is a number, an array of the grid's shape, a sympy expression, or a function whose
    parameter names say what it depends on, among x (or r), y, z, t and T.

    >>> from heatlib import Dirichlet, Insulated
    >>> rod = Problem(size=0.5, conductivity=lambda T: 50 + T / 10,
    ...               left=Dirichlet(100), right=Insulated())
    >>> rod.dim, rod.sides
    (1, ('left', 'right'))
    """

    size: Any
    _: KW_ONLY
    origin: Any = 0
    left: Side = None
    right: Side = None
    bottom: Side = None
    top: Side = None
    back: Side = None
    front: Side = None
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
    contacts: Sequence[Contact] = ()
    _data: Data = dataclasses.field(init=False)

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
        if isinstance(self.geometry, str) and self.geometry.strip().lower() in ("polar", "polaire"):
            raise ValueError(
                f"geometry={self.geometry!r} is not offered: there is no r–θ grid. If T depends on "
                "r alone, use 'cylindrical'. Otherwise see lesson 10's change of coordinates, "
                "which makes a rectangle of a sector."
            )
        aliases = {"cylinder": "cylindrical", "sphere": "spherical", "planar": "cartesian"}
        shapes = ["cartesian", "cylindrical", "spherical"]
        store(size=size, origin=origin * (len(size) // len(origin)))
        store(geometry=option("geometry", self.geometry, shapes, aliases))
        store(cutouts=tuple(listed(self.cutouts)), contacts=tuple(listed(self.contacts)))
        store(_data=Data(self))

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
            if isinstance(value, Condition | Contact | Orthotropic):
                given = [(f, getattr(value, f.name)) for f in dataclasses.fields(value)]  # type: ignore[arg-type]
                shown = [
                    f"{f.name}=" * bool(f.kw_only) + show(v) for f, v in given if v is not None
                ]
                return f"{type(value).__name__}({', '.join(shown)})"
            if isinstance(value, dict):
                return f"{{{', '.join(f'{span}: {show(part)}' for span, part in value.items())}}}"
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


def data_of(problem: Problem) -> Data:
    """The problem's data, checked and ready to evaluate."""
    return problem._data


def _length(argument: str, value: Any, *, positive: bool = False) -> Any:
    """A float, or the sympy object that was given."""
    if is_sympy(value) and value.free_symbols:
        if positive and value.is_nonpositive:
            raise ValueError(f"{argument}={value} is not positive. Give a positive length.")
        return value
    checked = number(argument, value, positive=positive)
    return value if is_sympy(value) else checked
