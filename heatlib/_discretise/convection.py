"""The convection schemes of finite volumes: what a flow makes of a face's conductance D."""

from __future__ import annotations

import sys
from typing import Any

import numpy as np
from scipy.special import exprel


def _positive_part(values: Any) -> Any:
    if np.asarray(values).dtype == object:
        return np.frompyfunc(sys.modules["sympy"].Max, 2, 1)(values, 0)
    return np.maximum(values, 0)


def _exponential(peclet: Any) -> Any:
    if np.asarray(peclet).dtype == object:
        exp = sys.modules["sympy"].exp
        return np.frompyfunc(lambda p: p / (exp(p) - 1) if p != 0 else p + 1, 1, 1)(peclet)
    return 1 / exprel(peclet)  # exprel(p) = (eᵖ − 1)/p has no 0/0 at 0, and is inf far out


# A(|Pe|) of table 4.1: how much of a face's diffusion each scheme keeps beside upwind convection.
WEIGHTS = {
    "central": lambda peclet: 1 - peclet / 2,
    "upwind": lambda peclet: 1 + 0 * peclet,
    "hybrid": lambda peclet: _positive_part(1 - peclet / 2),
    "exponential": _exponential,
    "power-law": lambda peclet: _positive_part(1 - peclet / 10) ** 5,
}


def neighbour_weight(scheme: str, D: np.ndarray, outflow: Any) -> np.ndarray:
    """a_nb = D·A(|Pe|) + max(−F, 0), for a face through which F leaves the cell."""
    if scheme == "central":
        return D - outflow / 2
    return D * WEIGHTS[scheme](abs(outflow) / D) + _positive_part(-outflow)


def wall_weight(scheme: str, D: np.ndarray, inflow: Any) -> np.ndarray:
    """The weight of a cell's own T in the heat that it loses to a wall, half a cell away."""
    if scheme == "central":  # the flow carries the wall's own value
        return D
    if scheme == "hybrid":
        return D + _positive_part(-inflow - D)
    return neighbour_weight(scheme, D, inflow)
