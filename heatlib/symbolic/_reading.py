"""Read a scheme's equations as stages, each a table of weights."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import sympy as sp
from sympy.core.function import AppliedUndef

from .._checks import brief
from ._symbols import ROUND_OFF, residual
from ._time_index import time_axis
from ._weights import matched, name_of, require_constant

EXAMPLE = "such as sp.Eq(u[n + 1, i], u[n, i] - nu * (u[n, i] - u[n, i - 1]))"


class Field(NamedTuple):
    """A whole row of values, such as u at level n + 1/2. A predictor may have no level."""

    name: str
    level: sp.Rational | None

    def __str__(self) -> str:
        at = "" if self.level is None else f" at level {sp.Symbol('n') + self.level}"
        return self.name + at


Place = tuple[sp.Rational, ...]  # offsets in space


@dataclass(frozen=True)
class Stage:
    """Σ w·field[place] + source = 0."""

    weights: dict[tuple[Field, Place], sp.Expr]
    source: sp.Expr

    @property
    def fields(self) -> list[Field]:
        return list(dict.fromkeys(field for field, _ in self.weights))


def _names(value: sp.Indexed) -> tuple[str, ...]:
    return tuple(str(index.as_coeff_Add()[1]) for index in value.indices)


def _offsets(value: sp.Indexed) -> Place:
    return tuple(index.as_coeff_Add()[0] for index in value.indices)


def _require_grid_values(expr: sp.Expr, shown: str) -> None:
    if not expr.atoms(sp.Indexed):
        if calls := [f for f in sp.ordered(expr.atoms(AppliedUndef)) if len(f.args) > 1]:
            name, indices = calls[0].func, ", ".join(map(str, calls[0].args))
            raise ValueError(
                f"{shown} has {calls[0]}, which is a function. A grid value has square brackets: "
                f'{name} = sp.IndexedBase("{name}"), and then {name}[{indices}].'
            )
        raise ValueError(f"{shown} has no grid value. It must hold one unknown, {EXAMPLE}.")
    for value in expr.atoms(sp.Indexed):
        if not all(index.as_coeff_Add()[1].is_Symbol for index in value.indices):
            raise ValueError(
                f"{shown} has {value}. Write the equation of a general node, with each index a "
                "letter plus a number, as in u[n, i + 1]."
            )


def _linear(expr: sp.Expr, shown: str) -> tuple[dict[sp.Indexed, sp.Expr], sp.Expr]:
    """The weight of each grid value, and the source."""
    _require_grid_values(expr, shown)
    values = list(sp.ordered(expr.atoms(sp.Indexed)))
    keys = {value: (str(value.base), _names(value), _offsets(value)) for value in values}
    slots = {key: sp.Dummy() for key in keys.values()}  # Two symbols of one name share a slot.
    flat = expr.xreplace({value: slots[key] for value, key in keys.items()})
    if len({key[0] for key in slots}) > 1 and any(
        flat.diff(s).has(*slots.values()) for s in slots.values()
    ):
        raise ValueError(
            f"{shown} multiplies grid values, so it is not linear with constant coefficients. "
            "Freeze its coefficients first: write a plain symbol for each."
        )
    require_constant(flat, shown, {name for value in values for name in _names(value)})
    standing = {key: value for value, key in keys.items()}
    weights = {standing[key]: flat.diff(slot) for key, slot in slots.items()}
    if any(w.expand().has(*slots.values()) for w in weights.values()):
        raise ValueError(f"{shown} is not linear in the unknown. Freeze its coefficients first.")
    weights = {value: w.expand() if w.has(*slots.values()) else w for value, w in weights.items()}
    return weights, flat.xreplace(dict.fromkeys(slots.values(), sp.S.Zero))


def _mend_round_off(weights: dict[Any, sp.Expr], keys: list[Any]) -> None:
    """Floats that were meant to sum to 0 may miss by 1e-16, which exact algebra would punish."""
    parts = {key: weights[key].expand().as_coefficients_dict() for key in keys}
    for term, total in sp.Add(*map(weights.get, keys)).expand().as_coefficients_dict().items():
        key = max(sorted(parts), key=lambda key: abs(parts[key].get(term, 0)))
        if abs(total) < ROUND_OFF * abs(parts[key].get(term, 0)):
            weights[key] -= total * term


def _time(equation: Any, tables: Sequence[dict[sp.Indexed, sp.Expr]], time: Any) -> str:
    """The name of the time index."""
    shapes = {_names(value) for table in tables for value in table}
    names = max(shapes, key=len)
    if len(set(names)) != len(names) or len(names) not in (2, 3, 4):
        raise ValueError(
            f"equation={brief(equation)} needs one index for time, and one, two or three others "
            "for space. Write u[n, i], u[n, i, j] or u[n, i, j, k]."
        )
    if time is None and len(tables) > 1:
        # A predictor may lack the time index, and a half level has no other index at a half.
        lacking = {name for name in names if any(name not in shape for shape in shapes)}
        values = [value for table in tables for value in table if _names(value) == names]
        halves = {n for v in values for n, k in zip(names, _offsets(v)) if not k.is_Integer}
        if len(found := lacking or halves) == 1:
            return found.pop()
    table = {_offsets(v): w for v, w in tables[-1].items() if _names(v) == names and w != 0}
    left = getattr(equation, "lhs", None)
    left = _offsets(matched(left)) if isinstance(left, sp.Indexed) else None
    return names[time_axis(names, time, table, left)]


def _stage(table: dict[sp.Indexed, sp.Expr], source: sp.Expr, time: str, floats: bool) -> Stage:
    weights = {}
    for value, weight in table.items():
        offsets = dict(zip(_names(value), _offsets(value)))
        field = Field(str(value.base), offsets.pop(time, None))
        weights[field, tuple(offsets.values())] = weight
    if floats and len({field.level is None for field, _ in weights}) == 1:
        for field in {field for field, _ in weights}:
            _mend_round_off(weights, [key for key in weights if key[0] == field])
        _mend_round_off(weights, list(weights))
    return Stage({key: w for key, w in weights.items() if sp.cancel(w) != 0}, source)


def read(equations: Sequence[Any], time: Any) -> tuple[list[Stage], str]:
    """The stages of a linear scheme with constant coefficients, and the name of its time index."""
    shown = [f"equation={brief(equation)}" for equation in equations]
    residuals = [matched(residual("equation", equation)) for equation in equations]
    tables, sources = zip(*map(_linear, residuals, shown))
    symbols = sp.Tuple(*sources, *(w for table in tables for w in table.values())).free_symbols
    if len(set(map(name_of, symbols))) < len(symbols):
        raise ValueError(
            f"{shown[-1]} has two different symbols of one name. Define each only once."
        )
    values = [value for table in tables for value in table]
    if len(equations) == 1 and len(bases := {str(value.base) for value in values}) > 1:
        raise ValueError(
            f"{shown[0]} has {' and '.join(sorted(bases))}, and must hold one unknown. A source "
            "does not change the stability: leave it out, or write a plain symbol for it. A "
            "predictor needs its own equation: Scheme([first, second]). Of a system, eliminate "
            "all but one unknown."
        )
    if len({(str(value.base), _names(value)) for value in values}) > len(
        {str(v.base) for v in values}
    ):
        raise ValueError(f"{shown[-1]} must hold one unknown, always indexed alike, {EXAMPLE}.")
    time = _time(equations[-1], tables, time)
    if len({tuple(name for name in _names(value) if name != time) for value in values}) > 1:
        raise ValueError(
            "The stages have different indices in space. Give each the same, in order."
        )
    floats = [sp.sympify(equation).has(sp.Float) for equation in equations]
    return [_stage(t, s, time, f) for t, s, f in zip(tables, sources, floats)], time
