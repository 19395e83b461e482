"""Boundary conditions. Each linear one is a case of a·T + b·∂T/∂n = c, with n pointing outwards."""

from __future__ import annotations

from dataclasses import KW_ONLY, dataclass
from typing import Any

import numpy as np

from ._checks import option

__all__ = [
    "Condition",
    "Convection",
    "Dirichlet",
    "Flux",
    "Gradient",
    "Insulated",
    "Neumann",
    "Periodic",
    "Radiation",
    "Robin",
]

Form = tuple[Any, Any, Any]

SIGMA = 5.670374419e-8  # the Stefan–Boltzmann constant, in W/(m² K⁴)
ABSOLUTE_ZERO = {"K": 0.0, "C": -273.15}


class Condition:
    """The base of the conditions. Their data are numbers, arrays, expressions or functions.

    >>> isinstance(Insulated(), Condition)
    True
    """

    def _form(self, data: dict[str, Any], k: Any, outward: int) -> Form:
        raise NotImplementedError


def linear_form(condition: Condition, data: dict[str, Any], k: Any, outward: int) -> Form:
    """(a, b, c), from the data and conductivity at the wall and the sign of n on its axis."""
    return condition._form(data, k, outward)


@dataclass(frozen=True)
class Dirichlet(Condition):
    """A held temperature: T = value.

    >>> top = Dirichlet(lambda x: 2e4 * x**2)
    """

    value: Any

    def _form(self, data: dict[str, Any], k: Any, outward: int) -> Form:
        return 1, 0, data["value"]


@dataclass(frozen=True)
class Neumann(Condition):
    """A given slope along the outward normal: ∂T/∂n = g. Heat enters where g > 0.

    >>> left = Neumann(10)  # the same as Gradient(-10) on a left side
    """

    g: Any

    def _form(self, data: dict[str, Any], k: Any, outward: int) -> Form:
        return 0, 1, data["g"]


@dataclass(frozen=True)
class Gradient(Condition):
    """A given slope along the axis, on either side: ∂T/∂x = g (or ∂T/∂y, or ∂T/∂z).

    >>> left = right = Gradient(10)  # both hold for T = 10 x
    """

    g: Any

    def _form(self, data: dict[str, Any], k: Any, outward: int) -> Form:
        return 0, 1, outward * data["g"]


@dataclass(frozen=True)
class Flux(Condition):
    """A conductive heat flux q entering the body, in W/m²: k ∂T/∂n = q.

    >>> sunlit = Flux(lambda t: 800 * max(0, np.sin(2 * np.pi * t / 86400)))
    """

    q: Any

    def _form(self, data: dict[str, Any], k: Any, outward: int) -> Form:
        return 0, k, data["q"]


@dataclass(frozen=True)
class Convection(Condition):
    """Exchange with a fluid through a film coefficient h ≥ 0: −k ∂T/∂n = h (T − ambient).

    >>> outside = Convection(h=25, ambient=-5)
    """

    h: Any
    ambient: Any

    def _form(self, data: dict[str, Any], k: Any, outward: int) -> Form:
        return data["h"], k, data["h"] * data["ambient"]


@dataclass(frozen=True)
class Radiation(Condition):
    """Radiation to large surroundings, and any film with them:

    −k ∂T/∂n = εσ(T⁴ − ambient⁴) + h (T − ambient).

    The fourth powers need absolute temperatures, so say which `unit` the whole problem's are in:
    "K" or "C". The other data must be in SI units, as σ is.

    >>> sky = Radiation(emissivity=0.9, ambient=20, unit="C", h=10)
    """

    emissivity: Any
    ambient: Any
    _: KW_ONLY
    unit: str
    h: Any = 0

    def __post_init__(self) -> None:
        aliases = {"kelvin": "K", "celsius": "C", "degC": "C"}
        if isinstance(self.unit, str) and self.unit.strip("°º ").upper() in ("F", "FAHRENHEIT"):
            raise ValueError(f"unit={self.unit!r} is not offered. Convert T to 'K' or 'C'.")
        vars(self)["unit"] = option("unit", self.unit, ABSOLUTE_ZERO, aliases)

    def _form(self, data: dict[str, Any], k: Any, outward: int) -> Form:
        """A straight line that gives the exact flux at the wall's present temperature, data["T"].

        Its slope is the steeper of the chord to the ambient and the tangent. So an iteration, or a
        lagged step, never overshoots the ambient.
        """
        T, ambient, strength = data["T"], data["ambient"], SIGMA * data["emissivity"]
        wall, far = abs(T - ABSOLUTE_ZERO[self.unit]), ambient - ABSOLUTE_ZERO[self.unit]
        chord = strength * (wall**2 + far**2) * (wall + far)
        slope = np.maximum(chord, 4 * strength * wall**3)
        return data["h"] + slope, k, data["h"] * ambient + chord * (ambient - T) + slope * T


@dataclass(frozen=True)
class Robin(Condition):
    """The mixed condition of mathematics texts: ∂T/∂n + h T = w. Here h is in 1/m.

    >>> right = Robin(h=5, w=100)  # Convection(10, 20) on a body with k = 2
    """

    h: Any
    w: Any

    def _form(self, data: dict[str, Any], k: Any, outward: int) -> Form:
        return data["h"], 1, data["w"]


@dataclass(frozen=True)
class Insulated(Condition):
    """No conduction through the side, which is also a plane of symmetry: ∂T/∂n = 0.

    >>> right = Insulated()
    """

    def _form(self, data: dict[str, Any], k: Any, outward: int) -> Form:
        return 0, 1, 0


@dataclass(frozen=True)
class Periodic(Condition):
    """The side is joined to the opposite one, which must be `Periodic` too: T(x + L) = T(x).

    >>> left = right = Periodic()
    """
