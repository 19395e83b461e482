"""Eliminate a scheme's stages, which leaves one equation between whole time levels.

A shift in space is a factor S, so each stage is an equation between its fields with polynomials in
S for coefficients, and is solved for its new field as if those were numbers.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from functools import reduce
from typing import Any

import sympy as sp

from ._reading import Field, Place, Stage
from ._weights import Weights, first_term, require_numbers, substitute

SHIFTS = sp.symbols("S:3", cls=sp.Dummy)


def _newest(stages: Sequence[Stage]) -> Field:
    """What the last stage gives: the newest whole level of the unknown."""
    earlier = {field for stage in stages[:-1] for field in stage.fields}
    fresh = [
        field for field in stages[-1].fields if field not in earlier and field.level is not None
    ]
    if not fresh:
        raise ValueError(
            "The last equation gives no new time level. List the stages in their order, and end "
            "with the one for u[n + 1, i]. Equations that are solved together are a system: "
            "eliminate all but one unknown."
        )
    return max(fresh, key=lambda field: sp.S(field.level))


def _unshifted(stage: Stage) -> Stage:
    corner = [min(offsets) for offsets in zip(*(place for _, place in stage.weights))]
    moved = {
        (field, tuple(k - c for k, c in zip(place, corner))): weight
        for (field, place), weight in stage.weights.items()
    }
    return Stage(moved, stage.source)


def _too_many(number: int, fields: Sequence[Field], name: str) -> ValueError:
    return ValueError(
        f"Equation {number} has {' and '.join(map(str, fields))}, which nothing before it gives. "
        f"Each stage may have one new quantity, beside the old levels of {name}. List the stages "
        "in order, and leave out any source. If two unknowns go from step to step, it is a system: "
        "eliminate one of them."
    )


class Stages:
    """Equations that are solved in turn.

    gives
        The field that each is solved for. The last is the newest level.
    stagger
        For each field, where its values lie between the nodes: 1/2 for u[n + 1/2, i + 1/2].
    """

    def __init__(self, stages: Sequence[Stage]) -> None:
        shapes = [_unshifted(stage) for stage in stages]  # A book may print one at i ± 1/2.
        self.stages = stages = [s for n, s in enumerate(stages) if shapes[n] not in shapes[:n]]
        if not all(stage.weights for stage in stages):
            raise ValueError("All the grid values of an equation cancel. Look at its signs.")
        self.newest = newest = _newest(stages)
        self.gives: list[Field] = []
        for number, stage in enumerate(stages, start=1):
            new = [f for f in stage.fields if f not in self.gives and self.age(f) in (None, 0)]
            if len(stages) == 1 and new != [newest]:
                raise self._not_whole()
            if len(new) > 1:
                raise _too_many(number, new, newest.name)
            if not new:
                raise ValueError(
                    f"Equation {number} gives nothing new: only the last may give a whole level. "
                    "Give each other stage a name or a level of its own: v[i], or u[n + 1/2, i]."
                )
            self.gives += new
        self.stagger: dict[Field, Place] = {}
        for field, place in (key for stage in stages for key in stage.weights):
            between = tuple(offset % 1 for offset in place)
            if self.stagger.setdefault(self._kin(field), between) != between:
                raise self._not_whole()
        used = {f for stage, own in zip(stages, self.gives) for f in stage.fields if f != own}
        if idle := [field for field in self.gives[:-1] if field not in used]:
            raise ValueError(
                f"No later equation uses {idle[0]}. Look at its name, or leave it out."
            )

    def _not_whole(self) -> ValueError:
        return ValueError(
            "The unknown must be at whole offsets. Give a half step or a half node an equation of "
            "its own, as in Scheme([first, second]), with a name or a level of its own."
        )

    def age(self, field: Field) -> int | None:
        """How many steps older than the newest level it is; None if it is no whole level."""
        if field.name != self.newest.name or field.level is None:
            return None
        age = self.newest.level - field.level
        return int(age) if age.is_Integer and age >= 0 else None

    def _kin(self, field: Field) -> Field:
        """All whole levels lie on the same nodes."""
        return field if self.age(field) is None else self.newest

    def is_staggered(self, field: Field) -> bool:
        return self.stagger[self._kin(field)] != self.stagger[self.newest]

    def tables(self) -> list[dict[tuple[Field, tuple[int, ...]], sp.Expr]]:
        """Each stage's weights at whole offsets: the value at i + 1/2 counts as number i."""
        origin = self.stagger[self.newest]
        return [
            {
                (field, tuple(int(sp.floor(k - o)) for k, o in zip(place, origin))): weight
                for (field, place), weight in stage.weights.items()
            }
            for stage in self.stages
        ]

    def estimates(self) -> set[Field]:
        """The stages that are u itself, but for terms in the step: not a flux, nor a slope."""
        uniform: dict[Field, sp.Expr] = {}
        for stage, new in zip(self.stages, self.gives):
            own = sum(w for (field, _), w in stage.weights.items() if field == new)
            rest = [w * uniform.get(f, 1) for (f, _), w in stage.weights.items() if f != new]
            uniform[new] = sp.cancel(-sp.Add(*rest) / own)
        leading = {field: set(map(first_term, sp.fraction(v))) for field, v in uniform.items()}
        return {f for f, terms in leading.items() if len(terms) == 1 or f.name == self.newest.name}

    def with_values(self, values: Any) -> Stages:
        """The same stages in numbers."""
        stages = []
        for stage in self.stages:
            source, *weights = substitute(sp.Tuple(stage.source, *stage.weights.values()), values)
            require_numbers({(): sp.Add(*sp.Tuple(source, *weights).free_symbols)})
            stages.append(Stage(dict(zip(stage.weights, weights)), source))
        return Stages(stages)

    def weights(self) -> Weights:
        """The one equation that the stages amount to."""
        top = int(sp.floor(self.newest.level))
        if len(self.stages) == 1:
            (table,) = self.tables()
            found = {(top - self._age(field), *place): w for (field, place), w in table.items()}
            return found | {(): self.stages[0].source}
        shifts = SHIFTS[: len(self.stagger[self.newest])]
        ratios = self._solved(shifts)
        common = reduce(lambda a, b: a.lcm(b), (ratio.denom for ratio in ratios.values()))
        below = common.as_expr()
        sides = {age: -(r.numer * common.quo(r.denom)).as_expr() for age, r in ratios.items()}
        sides[0] = below
        source = sides.pop(None, sp.S.Zero).subs(dict.fromkeys(shifts, 1))
        spans = zip(*sp.Poly(below, *shifts).monoms())
        middle = [(min(span) + max(span) + 1) // 2 for span in spans]
        found = {(): source}
        for age, side in sides.items():
            for powers, weight in sp.Poly(side, *shifts).terms():
                found[top - int(age or 0), *(k - m for k, m in zip(powers, middle))] = weight
        return found

    def _age(self, field: Field) -> int:
        return self.age(field) or 0

    def _solved(self, shifts: Sequence[sp.Symbol]) -> dict[int | None, Any]:
        """The newest level, as a factor for each older one by its age. None has the source."""
        factors: dict[tuple[int, Field | None], sp.Expr] = defaultdict(int)
        for number, (stage, table) in enumerate(zip(self.stages, self.tables())):
            factors[number, None] = stage.source
            for (field, place), weight in table.items():
                factors[number, field] += weight * sp.prod(map(pow, shifts, place))
        fractions = dict(zip(factors, sp.sfield(list(factors.values()))[1]))  # quicker to reduce

        known: dict[Field, dict[int | None, Any]] = {}
        for number, (stage, new) in enumerate(zip(self.stages, self.gives)):
            total: dict[int | None, Any] = defaultdict(int)
            own = fractions[number, new]
            total[None] = -fractions[number, None] / own
            for field in (field for field in stage.fields if field != new):
                for age, ratio in known.get(field, {self.age(field): 1}).items():
                    total[age] -= fractions[number, field] / own * ratio
            known[new] = total
        return known[self.newest]
