"""A scheme as a table of weights: Σ w[dn, di]·u[n + dn, i + di] + source = 0."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef

from .._checks import brief
from ._symbols import STEPS, domain, dt, exact

# Keys are (dn, di), with dj and dk in 2D and 3D. The source, if there is one, is under the key ().
Weights = dict[tuple[int, ...], sp.Expr]


def name_of(key: Any) -> str:
    """The name by which a symbol is matched, whatever its assumptions."""
    return {"lam": "lambda", "λ": "lambda"}.get(str(key), str(key))


def without_source(weights: Weights) -> Weights:
    return {node: w for node, w in weights.items() if node}


def symbols_of(weights: Weights) -> set[sp.Symbol]:
    return sp.Tuple(*weights.values()).free_symbols


def matched(expr: sp.Expr, known: Iterable[sp.Symbol] = ()) -> sp.Expr:
    """Take any symbol to be a step such as dt, or the `known` symbol, of the same name."""
    names = {name_of(s): s for s in (*known, *STEPS)}
    return expr.xreplace({s: names.get(name_of(s), s) for s in expr.atoms(sp.Symbol)})


def require_constant(expr: sp.Expr, shown: str, indices: Iterable[str] = "") -> None:
    """Refuse coefficients that are complex, or that may change from node to node."""
    reserved = {*indices, "t", "x", "y", "phase", "phase_y", "phase_z", "xi"}
    names = set(map(str, expr.free_symbols)) & reserved
    if varying := names | set(map(str, expr.atoms(sp.IndexedBase))):
        raise ValueError(
            f"{shown} has a coefficient or source that depends on {', '.join(sorted(varying))}. "
            "Fourier analysis needs constants: use a plain symbol in its place."
        )
    if expr.has(sp.Piecewise):
        raise ValueError(
            f"{shown} holds a Piecewise. Give each case as a scheme of its own, or switch on the "
            "sign of a parameter with abs, sp.Max or sp.Min."
        )
    if expr.has(sp.I):
        raise ValueError(
            f"{shown} makes the scheme complex, and only real coefficients are analysed. For "
            "Schrödinger's equation, eliminate the imaginary part: that leaves a real scheme with "
            "three levels."
        )


def substitute(expr: sp.Expr, values: Mapping[Any, Any] | None) -> sp.Expr:
    """`expr` with `values` put in. Symbols match by name, and one value may use another."""
    if not isinstance(values, Mapping | None):
        raise TypeError(f"values={brief(values)} is not a dictionary. Write values={{lam: 0.4}}.")
    given, known = {}, expr.atoms(sp.Symbol)
    for key, value in (values or {}).items():
        if not isinstance(key, sp.Symbol | str):
            raise TypeError(f"values has the key {key!r}, which is not a symbol. Solve for one.")
        given[name_of(key)] = matched(exact(f"values[{key}]", value), known)
        known |= given[name_of(key)].free_symbols
    for _ in range(len(given) + 1):
        changes = {s: given[name_of(s)] for s in expr.free_symbols if name_of(s) in given}
        if not changes:
            return expr
        for symbol, value in changes.items():
            if value.is_number and not (value.is_real and value in domain(symbol)):
                raise ValueError(
                    f"values[{symbol}]={value} is outside {domain(symbol)}, which that symbol "
                    "allows. Change the value, or define the symbol with real=True."
                )
        expr = expr.xreplace(changes)
    raise ValueError(f"values={brief(values)} defines a symbol by itself. Use a new symbol.")


def tidy(weights: Weights, values: Mapping[Any, Any] | None = None) -> Weights:
    """Put `values` in, drop zero weights, and check that two time levels or more remain."""
    changed = substitute(sp.Tuple(*weights.values()), values)
    if changed.has(sp.nan, sp.zoo):
        raise ValueError(f"values={brief(values)} makes the scheme divide by zero. Change them.")
    require_constant(changed, f"values={brief(values)}")
    kept = {node: w for node, w in sorted(zip(weights, map(sp.cancel, changed))) if w != 0}
    levels = [node[0] for node in kept if node] or [0]
    if values and max(levels) < max(node[0] for node in weights if node):
        raise ValueError(f"values={brief(values)} removes the newest time level. Change them.")
    if not values and max(levels) - min(levels) == 0:
        raise ValueError(
            "The scheme has 1 time level, so nothing marches. Give one with two or more. A steady "
            "stencil can be drawn with molecule({(di, dj): weight})."
        )
    return {node: sp.expand(w) if sp.denom(w).is_Add is False else w for node, w in kept.items()}


def without_fractions(weights: Weights) -> Weights:
    """The same equation with no denominator and no common factor."""
    scale = sp.lcm([sp.denom(sp.together(w)) for w in weights.values()])
    whole = {node: sp.cancel(w * scale) for node, w in weights.items()}
    common = sp.gcd(list(whole.values()))
    return {node: sp.expand(sp.cancel(w / common)) for node, w in whole.items()}


def first_term(expr: sp.Expr) -> sp.Expr:
    """The term of a sum that is left when the time step, or a mesh ratio, is small."""

    def size(term: sp.Expr) -> tuple[Any, ...]:
        return term.as_coeff_exponent(dt)[1], len(term.free_symbols), sp.default_sort_key(term)

    return min(sp.Add.make_args(sp.expand(expr)), key=size)


def scaled(weights: Weights) -> Weights:
    """The equation as it is usually printed, with weights such as 1 + 2λ on the newest level."""
    whole = without_fractions(weights)
    newest = [w for node, w in whole.items() if node and node[0] == max(whole)[0]]
    scale = first_term(sum(newest)) or first_term(newest[0])
    return {node: sp.expand(w / scale) for node, w in whole.items()}


def by_level(weights: Weights) -> list[Weights]:
    """{space offset: weight} for each level, newest first, about the middle of the narrowest."""
    nodes = [node for node in weights if node]
    newest, oldest = max(nodes)[0], min(nodes)[0]
    rows = [[node[1:] for node in nodes if node[0] == k] for k in range(newest, oldest - 1, -1)]
    spans = zip(*min(filter(None, rows), key=len))
    middle = [int((min(span) + max(span)) / 2) for span in spans]
    levels: list[Weights] = [{} for _ in range(max(newest - oldest, 1) + 1)]
    for node in nodes:
        levels[newest - node[0]][tuple(k - m for k, m in zip(node[1:], middle))] = weights[node]
    return levels


def require_numbers(weights: Weights) -> dict[tuple[int, ...], float]:
    """The weights as floats, or an error that names the symbols without a value."""
    if max(weights) and symbols_of(weights):
        weights = scaled(weights)  # a symbol may be a mere common factor
    if missing := sorted(map(str, sp.Tuple(*weights.values()).atoms(sp.Symbol, AppliedUndef))):
        raise ValueError(
            f"values gives no number for {', '.join(missing)}. "
            "Give one for each symbol, as in values={lam: 0.4}."
        )
    return {node: float(w) for node, w in weights.items()}
