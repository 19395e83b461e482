"""What a body can have besides its sides."""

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
