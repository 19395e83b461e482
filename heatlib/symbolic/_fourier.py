"""Substitute the Fourier mode u[n, i] = ξⁿ·exp(i·iφ) into a scheme."""

from __future__ import annotations

from typing import Any

import numpy as np
import sympy as sp

from ._positivity import UndecidedError
from ._symbols import PHASES
from ._weights import Weights, by_level, scaled


def _shortest(expr: sp.Expr) -> sp.Expr:
    """Write cos φ as 1 − 2 sin²(φ/2), or cos²φ as 1 − sin²φ, where that is shorter."""
    half = {sp.cos(p): 1 - 2 * sp.sin(p / 2) ** 2 for p in PHASES}
    sines = {sp.cos(p) ** 2: 1 - sp.sin(p) ** 2 for p in PHASES}
    expr = sp.expand(expr)
    forms = [sp.expand(expr.xreplace(half)), expr, sp.expand(expr.xreplace(sines))]
    return min(forms, key=lambda form: len(sp.Add.make_args(form)))


def coefficients(weights: Weights) -> list[sp.Expr]:
    """The coefficients of the polynomial in ξ, highest power first."""
    found = []
    for level in by_level(scaled(weights)):
        angles = [(w, sum(k * p for k, p in zip(node, PHASES))) for node, w in level.items()]
        real = sp.Add(*(w * sp.expand_trig(sp.cos(angle)) for w, angle in angles))
        imaginary = sp.Add(*(w * sp.sin(angle) for w, angle in angles))
        found.append(_shortest(real) + sp.I * sp.factor_terms(sp.expand(imaginary)))
    return found


def roots(weights: Weights) -> list[sp.Expr]:
    """The roots ξ as formulas."""
    a, b, *rest = coefficients(weights)
    if not rest:
        return [-b / a]
    if rest[1:]:
        raise UndecidedError(
            f"With {len(rest) + 2} time levels, the roots have no formula that could be read. "
            "Use polynomial() for their equation, or amplification_at() for their values."
        )
    root = sp.sqrt(_shortest(b**2 / 4 - a * rest[0]))
    return [(-b / 2 + root) / a, (-b / 2 - root) / a]


def _eigenvalues(monic: np.ndarray) -> np.ndarray:
    """The roots of ξᵈ + c₁ξᵈ⁻¹ + …, largest first, where the last axis holds the c."""
    degree, is_finite = monic.shape[-1], np.isfinite(monic).all(axis=-1, keepdims=True)
    companion = np.zeros((*monic.shape, degree), complex) + np.eye(degree, k=-1)
    companion[..., 0, :] = np.where(is_finite, -monic, 0)
    found = np.where(is_finite, np.linalg.eigvals(companion), np.inf)
    return np.moveaxis(np.take_along_axis(found, np.argsort(-abs(found)), axis=-1), -1, 0)


def numerical_roots(weights: Any, *phases: np.ndarray) -> np.ndarray:
    """The roots ξ for weights that are floats, or arrays of them: one row a root."""
    size = max(np.max(np.abs(w)) for node, w in weights.items() if node)
    zero = np.zeros(np.broadcast_shapes(*map(np.shape, [*phases, *weights.values()])), complex)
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
        if rest[1:]:
            return _eigenvalues(np.stack([b, *rest], axis=-1) / a[..., None])
        middle = -b / (2 * a)
        root = np.sqrt(middle**2 - rest[0] / a)
        return np.array([middle + root, middle - root])
