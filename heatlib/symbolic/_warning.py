"""Warn of a run in which some mode grows."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from ..errors import StabilityWarning, warn
from ._fourier import numerical_roots
from ._growth import Principal
from ._march import FloatWeights
from ._weights import require_numbers

PHASES = np.linspace(0, np.pi, 721)
SLACK = 1e-6  # Round-off splits a double root by about 1e-8.


def _growth(weights: FloatWeights) -> np.ndarray:
    return np.nan_to_num(abs(numerical_roots(weights, PHASES)), posinf=np.inf).max(axis=0)


def _is_bounded(part: Principal | None) -> bool:
    """Whether |ξ| ≤ 1 + C·Δt."""
    if part is None:
        return False
    weights = require_numbers(part.weights)
    roots = numerical_roots(weights, PHASES)
    on_circle = np.where(abs(roots) > 1 - SLACK, roots, np.nan)
    pairs = (abs(on_circle[:, None] - on_circle[None]) < SLACK).sum(axis=1)
    return _growth(weights).max() <= 1 + SLACK and (part.any_root or pairs.max() < 2)


def warn_if_growing(weights: FloatWeights, principal: Callable[[], Principal | None]) -> None:
    """`principal` gives the scheme without its terms of order Δt, if it has any."""
    growth = _growth(weights)
    if growth.max() <= 1 + SLACK:
        return
    part = principal()
    worst = np.argmax(growth > growth.max() * (1 - 1e-9))
    found = f"|ξ| reaches {growth.max():.6g} at phase {PHASES[worst] / np.pi:.2f}π"
    uniform = max(numerical_roots(weights, np.zeros(1))[:, 0], key=abs)
    is_natural = worst == 0 and abs(uniform.imag) < SLACK < uniform.real
    text = f"The scheme is unstable at these values: {found}. "
    if not _is_bounded(part):
        text += f"{'stability' if part else 'stable_range'}() gives the values that are safe."
        if is_natural and part is None:
            text += " If the equation's own solution grows, write that term with the symbol dt."
    elif is_natural:
        text = (
            f"The solution grows, as the equation's own does: {found}. That is within 1 + C·Δt, so "
            "the scheme converges, if it is consistent."
        )
    else:
        text += (
            "That is within 1 + C·Δt, so it converges as the steps are refined together, but this "
            "mode is not the equation's own: it spoils a long step, or a long run."
        )
    warn(text, StabilityWarning)
