"""Which symbols of a scheme are its steps."""

from __future__ import annotations

import re
from typing import Any

import sympy as sp

from ._positivity import UndecidedError
from ._symbols import STEPS, dt, dx, looks_like_a_step
from ._weights import Weights, by_level, matched, name_of, scaled, substitute, symbols_of

# These may divide a mesh ratio, as in ν/Pe, and are no step.
NUMBERS = set("Bi Da Fo Pe Pr Re Sc alpha beta gamma lambda mu nu sigma theta".split())
RATIOS = set("C CFL Co Fo lambda mu nu r sigma".split())
TIME_STEP = re.compile(r"k|tau|\\?([Dd]elta|Δ|D)[_ ]?t")


def _coupling(weights: Weights) -> list[sp.Expr]:
    """The terms that tie a node to its neighbours in space."""
    levels = by_level(scaled({node: w for node, w in weights.items() if node}))
    beside = (w for level in levels for node, w in level.items() if any(node))
    return [term for w in beside for term in sp.Add.make_args(w)]


def _is_ratio_over_number(term: sp.Expr) -> bool:
    """As λ/ρ is, or ν/M."""
    top, bottom = sp.fraction(term)
    is_plain = all(sp.degree(bottom, symbol) == 1 for symbol in bottom.free_symbols)
    return is_plain and bool(RATIOS & set(map(name_of, top.free_symbols)))


def _unnamed(weights: Weights, steps: list[sp.Expr]) -> set[sp.Symbol]:
    """The symbols that seem to be steps under names of the reader's own."""
    terms, named = _coupling(weights), sp.Tuple(*steps).free_symbols
    present = sp.Tuple(*terms).free_symbols
    if not present >= named - {dt} and (foreign := present & set(STEPS[1:]) - named):
        return foreign  # such as dz, in 1D
    below = sp.Tuple(*map(sp.denom, terms)).free_symbols - named
    if lookalikes := set(filter(looks_like_a_step, below)):
        return lookalikes
    doubtful = [t for t in terms if sp.numer(t).free_symbols and not _is_ratio_over_number(t)]
    suspects = {s for s in below if name_of(s) not in NUMBERS and sp.Tuple(*doubtful).has(s)}
    if suspects and steps[1] == dx and dx not in present:
        return suspects
    return present - named if steps[0] == dt and dt not in present and dx in present else set()


def _example(weights: Weights, unnamed: set[sp.Symbol]) -> str:
    """How to name the steps, in the scheme's own letters where those can be guessed."""
    symbols = list(sp.ordered(symbols_of(weights)))
    times = [s for s in symbols if TIME_STEP.fullmatch(s.name) and dt not in symbols]
    lengths = [s for s in sp.ordered(unnamed) if s not in times]
    names = [f"{s}: {step}" for s, step in zip(lengths, STEPS[1:]) if step not in symbols]
    if dt not in symbols:
        names.append(f"{times[0] if times else 'your time step'}: dt")
    return ", ".join(names or ["h: dy"])


def steps_of(weights: Weights, values: Any) -> list[sp.Expr]:
    """Δt, Δx, and any others. The cells are square if nothing mentions Δy, and so for Δz."""
    steps = list(matched(substitute(sp.Tuple(*STEPS), values), symbols_of(weights)))
    mentioned = sp.Tuple(*weights.values(), *steps[:2]).free_symbols
    for axis in (2, 3):
        if steps[axis] == STEPS[axis] and STEPS[axis] not in mentioned:
            steps[axis] = steps[1]
    steps = steps[: len(max(weights))]
    if unnamed := _unnamed(weights, steps):
        raise UndecidedError(
            f"The result depends on {', '.join(sorted(map(str, unnamed)))}, and it is not plain "
            "which symbols are the steps. Name them, with dx and dt from heatlib.symbolic, as in "
            f"values={{{_example(weights, unnamed)}}}."
        )
    return steps
