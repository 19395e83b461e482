"""The boundary conditions of practice exercises, in sizes that keep the arithmetic easy."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import sympy as sp

from ... import Convection, Dirichlet, Flux, Gradient, Insulated
from .dice import Dice
from .working import decimal


@dataclass(frozen=True)
class Wall:
    """A side and its condition. `value` is a temperature, a gradient or a flux, as `kind` says."""

    side: str
    kind: str
    value: Any = 0
    h: Any = 0

    @property
    def outward(self) -> int:
        return -1 if self.side in ("left", "bottom") else 1

    @property
    def axis(self) -> str:
        return "x" if self.side in ("left", "right") else "y"

    @property
    def condition(self) -> Any:
        if self.kind == "insulated":
            return Insulated()
        if self.kind == "fluid":
            return Convection(self.h, self.value)
        return {"held": Dirichlet, "gradient": Gradient, "flux": Flux}[self.kind](self.value)

    @property
    def words(self) -> str:
        value = decimal(self.value)
        return {
            "held": f"is held at {value} °C",
            "insulated": "is insulated",
            "gradient": rf"has $\partial T/\partial {self.axis} = {value}$ K/m",
            "flux": f"takes in a heat flux of {value} W/m²",
            "fluid": f"meets a fluid at {value} °C, with $h = {decimal(self.h)}$ W/(m² K)",
        }[self.kind]

    def outward_slope(self, k: Any) -> tuple[Any, Any]:
        """The a and c of ∂T/∂n = a·T + c, on a wall that is not held."""
        if self.kind == "fluid":
            return -self.h / k, self.h * self.value / k
        return 0, self.outward * self.value if self.kind == "gradient" else self.value / sp.S(k)


def wall(dice: Dice, side: str, kind: str, k: Any, step: Any) -> Wall:
    """A wall of this kind. No gradient is steep enough to bring a temperature near zero."""
    values: dict[str, Sequence[Any]] = {
        # Sides that meet are never equally warm, so no plate is uniform.
        "held": range(60, 210, 10) if side in ("left", "right") else range(65, 215, 10),
        "insulated": [0],
        "gradient": [rise / step for rise in (-10, -5, -4, -2, 2, 4, 5, 10)],
        "flux": [rise * k / step for rise in (2, 4, 5, 10)],
        "fluid": range(10, 45, 5),
    }
    biot = sp.Rational(dice.pick(f"{side} film", [1, 2, 4]), 2) if kind == "fluid" else 0
    return Wall(side, kind, dice.pick(f"{side} value", values[kind]), biot * k / step)


def ends(dice: Dice, k: Any, dx: Any, kinds: Sequence[str]) -> tuple[Wall, Wall]:
    """The ends of a rod: one that is held, and the other, of one of these kinds."""
    first, second = dice.pick("held end", [("left", "right"), ("right", "left")])
    return wall(dice, first, "held", k, dx), wall(dice, second, dice.pick("end", kinds), k, dx)
