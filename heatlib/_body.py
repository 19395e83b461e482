"""What a body can have besides its sides: cutouts, joints and a grain."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from .boundaries import Condition


@dataclass(frozen=True, kw_only=True, eq=False)
class Cutout:
    """A box removed from the body, along grid lines: a hole, a notch, or the corner of an L.

    `x`, `y` and `z` are its (low, high) limits; one left out spans the whole body. `boundary` is
    the condition on every edge that it exposes, unless that edge has its own. The edges are named
    as the box's own: `left` is at its low x. `name` is for `heat_flow`.

    >>> from heatlib import Dirichlet, Insulated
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


@dataclass(frozen=True, kw_only=True, eq=False)
class Contact:
    """A joint right across the body, on a grid line: T drops there by `resistance` × the flux.

    Give its place as one of `x`, `y` and `z`, and its `resistance` in m² K/W. On a cylinder, x is
    the radius and y the height. It is for `fvm`: a node of `fdm` cannot have two temperatures.

    >>> bolted = Contact(x=0.05, resistance=2e-4)
    """

    x: Any = None
    y: Any = None
    z: Any = None
    resistance: Any


@dataclass(frozen=True, eq=False)
class Orthotropic:
    """A conductivity for each axis of the body, as in wood or a circuit board.

    On a cylinder, `kx` is the radial one and `ky` the axial one.

    >>> board = Orthotropic(20, 0.3)
    """

    kx: Any
    ky: Any = None
    kz: Any = None
