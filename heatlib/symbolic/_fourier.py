"""Substitute the Fourier mode u[n, i] = ξⁿ·exp(i·iφ) into a scheme."""

from __future__ import annotations

from typing import Any

import numpy as np
import sympy as sp

from ._symbols import phase, phase_y
from ._weights import Weights, by_level, scaled


def _shortest(expr: sp.Expr) -> sp.Expr:
    """Write cos φ as 1 − 2 sin²(φ/2), or cos²φ as 1 − sin²φ, where that is shorter."""
    half = {sp.cos(p): 1 - 2 * sp.sin(p / 2) ** 2 for p in (phase, phase_y)}
    sines = {sp.cos(p) ** 2: 1 - sp.sin(p) ** 2 for p in (phase, phase_y)}
    expr = sp.expand(expr)
    forms = [sp.expand(expr.xreplace(half)), expr, sp.expand(expr.xreplace(sines))]
    return min(forms, key=lambda form: len(sp.Add.make_args(form)))


def coefficients(weights: Weights) -> list[sp.Expr]:
    """The coefficients of the polynomial in ξ, highest power first."""
    found = []
    for level in by_level(scaled(weights)):
        angles = [
            (w, sum(k * p for k, p in zip(node, (phase, phase_y)))) for node, w in level.items()
        ]
        real = sp.Add(*(w * sp.expand_trig(sp.cos(angle)) for w, angle in angles))
        imaginary = sp.Add(*(w * sp.sin(angle) for w, angle in angles))
        found.append(_shortest(real) + sp.I * sp.factor_terms(sp.expand(imaginary)))
    return found


def roots(weights: Weights) -> list[sp.Expr]:
    """The roots ξ as formulas."""
    a, b, *rest = coefficients(weights)
    if not rest:
        return [-b / a]
    root = sp.sqrt(_shortest(b**2 / 4 - a * rest[0]))
    return [(-b / 2 + root) / a, (-b / 2 - root) / a]


def numerical_roots(weights: Any, *phases: np.ndarray) -> np.ndarray:
    """The roots ξ for weights that are floats: one row a root."""
    zero = np.zeros(np.broadcast(*phases, 0).shape, complex)
    size = max(abs(w) for node, w in weights.items() if node)
    a, b, *rest = (
        sum(
            (
                w / size * np.exp(1j * sum(k * p for k, p in zip(node, phases)))
                for node, w in level.items()
            ),
            zero,
        )
        for level in by_level(weights)
    )
    with np.errstate(divide="ignore", invalid="ignore"):
        if not rest:
            return np.array([-b / a])
        middle = -b / (2 * a)
        root = np.sqrt(middle**2 - rest[0] / a)
        return np.array([middle + root, middle - root])
