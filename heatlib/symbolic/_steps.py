"""Which symbols of a scheme are its steps."""

from __future__ import annotations

from typing import Any

import sympy as sp

from ._positivity import UndecidedError
from ._symbols import STEPS, dt, dx, looks_like_a_step
from ._weights import Weights, by_level, matched, name_of, scaled, substitute, symbols_of

# These may divide a mesh ratio, as in ν/Pe, and are no step.
NUMBERS = set("Bi Da Fo Pe Pr Re Sc alpha beta gamma lambda mu nu sigma theta".split())


def _coupling(weights: Weights) -> list[sp.Expr]:
    """The terms that tie a node to its neighbours in space."""
    levels = by_level(scaled({node: w for node, w in weights.items() if node}))
    beside = (w for level in levels for node, w in level.items() if any(node))
    return [term for w in beside for term in sp.Add.make_args(w)]


def _unnamed(weights: Weights, steps: list[sp.Expr]) -> set[sp.Symbol]:
    """The symbols that seem to be steps under names of the reader's own."""
    terms, named = _coupling(weights), sp.Tuple(*steps).free_symbols
    present = sp.Tuple(*terms).free_symbols
    below = set()
    for top, bottom in map(sp.fraction, terms):
        below |= {s for s in bottom.free_symbols if top.free_symbols or looks_like_a_step(s)}
    suspects = {s for s in below - named if name_of(s) not in NUMBERS}
    lacks_dx, lacks_dt = steps[1] == dx and dx not in present, steps[0] == dt and dt not in present
    if any(map(looks_like_a_step, suspects)) or (lacks_dx and suspects):
        return suspects
    return present - named if lacks_dt and dx in present else set()


def steps_of(weights: Weights, values: Any) -> list[sp.Expr]:
    """Δt, Δx, and any others. The cells are square if nothing mentions Δy, and so for Δz."""
    steps = list(matched(substitute(sp.Tuple(*STEPS), values), symbols_of(weights)))
    for axis in (2, 3):
        if steps[axis] == STEPS[axis] and not sp.Tuple(*weights.values(), *steps[:2]).has(
            STEPS[axis]
        ):
            steps[axis] = steps[1]
    if unnamed := _unnamed(weights, steps):
        raise UndecidedError(
            f"The result depends on {', '.join(sorted(map(str, unnamed)))}, and it is not plain "
            "which symbols are the steps. Name them, as in values={h: dx, k: dt}, with dx and dt "
            "from heatlib.symbolic."
        )
    return steps[: len(max(weights))]
