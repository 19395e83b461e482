"""Run a 1D scheme stage by stage.

At a held end, a stage that estimates u is held too, at the time that it stands for. A slope, such
as Runge and Kutta's k, is what the end's own motion makes it. Any other stage is computed wherever
its equation reaches, and must not be needed elsewhere.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np
from scipy import sparse

from .._progress import progress
from ._march import BEYOND, FloatWeights, Line, centre_of, factored
from ._reading import Field
from ._stages import Stages

Table = dict[tuple[Field, int], float]


def _tables(stages: Stages) -> list[Table]:
    tables = stages.tables()
    return [{(f, k): float(w) for (f, (k,)), w in table.items() if w != 0} for table in tables]


def _response(stages: Stages, shift: complex, xi: complex) -> dict[Field, complex]:
    """Each stage's field, for the mode ξⁿ·shiftⁱ that is 1 on the last known level."""
    found: dict[Field, complex] = {}
    for table, new in zip(_tables(stages), stages.gives):
        own = sum(w * shift**k for (field, k), w in table.items() if field == new)
        rest = sum(
            w
            * shift**k
            * (found[field] if field in found else xi ** (1 - (stages.age(field) or 0)))
            for (field, k), w in table.items()
            if field != new
        )
        found[new] = -rest / own if own else np.inf
    return found


def _end_rules(
    stages: Stages, weights: FloatWeights, estimates: set[Field]
) -> dict[Field, tuple[int, float]]:
    """(g, κ) of each field that is g·uⁿ + κ·(uⁿ⁺¹ − uⁿ) wherever u changes slowly."""
    nodes = {node: w for node, w in weights.items() if node}
    (oldest, _), (newest, _) = min(nodes), max(nodes)
    places = range(max(k for _, k in nodes), min(k for _, k in nodes) - 1, -1)
    in_space = [sum(w for (_, k), w in nodes.items() if k == place) for place in places]
    is_uniform = abs(sum(in_space)) < 1e-12 * max(map(abs, nodes.values()))
    steady = 1 if is_uniform else min(np.roots(in_space), key=lambda s: abs(s - 1), default=1)

    def rates(change: float) -> dict[Field, complex]:
        shift = complex(steady * np.exp(1j * change))
        levels = range(newest, oldest - 1, -1)
        in_time = [sum(w * shift**k for (n, k), w in nodes.items() if n == m) for m in levels]
        xi = min(np.roots(in_time), key=lambda root: abs(root - 1))
        moved = _response(stages, shift, xi)
        return {field: (moved[field] - at_rest[field]) / (xi - 1) for field in moved}

    with np.errstate(all="ignore"):
        at_rest = _response(stages, complex(steady), 1)
        near, nearer = rates(2e-4), rates(1e-4)
    rules = {}
    for field, value in at_rest.items():
        rate = (2 * nearer[field] - near[field]).real
        if abs(near[field] - nearer[field]) < 0.1 * abs(rate) and abs(value) < 1e-6 * abs(rate):
            rules[field] = 0, rate
        elif field in estimates:
            rules[field] = 1, float(Fraction(np.nan_to_num(rate)).limit_denominator(10_000))
    return rules


@dataclass
class _Step:
    """One stage on the grid: `solve(-source - Σ matrix @ field)`, with its `held` rows set."""

    gives: Field
    matrices: dict[Field, Any]
    source: float
    solve: Callable[[np.ndarray], np.ndarray]
    held: np.ndarray
    rule: tuple[int, float]


class _Builder:
    """A field between the nodes has a value beyond each end too: entry m lies at m − 1/2."""

    def __init__(self, stages: Stages, line: Line) -> None:
        self.stages, self.line = stages, line
        self.missing: dict[Field, np.ndarray] = {}  # the entries that cannot be computed

    def _extra(self, field: Field) -> int:
        return int(self.stages.is_staggered(field) and not self.line.periodic)

    def _matrices(self, table: Table, new: Field) -> tuple[dict[Field, Any], np.ndarray]:
        """A matrix for each field, and the rows that need a value which is not there."""
        own = {k: w for (field, k), w in table.items() if field == new}
        size, scale = self.line.size + self._extra(new), max(map(abs, own.values()))
        matrices: dict[Field, Any] = {}
        lacking = np.zeros(size, bool)
        for (field, k), weight in table.items():
            offset = k - centre_of(own) + self._extra(field) - self._extra(new)
            matrix, beyond = self.line.shift(offset, size, self.line.size + self._extra(field))
            matrices[field] = matrices.get(field, 0) + weight / scale * matrix
            lacking |= beyond
            if field in self.missing:
                lacking |= abs(matrix) @ self.missing[field] > 0
        return matrices, lacking

    def step(self, table: Table, source: float, new: Field, rule: Any) -> _Step:
        matrices, lacking = self._matrices(table, new)
        held = np.zeros(len(lacking), bool)
        if rule and not self._extra(new):
            held[self.line.fixed] = True
            held &= lacking | (rule[0] == 1)
        self.missing[new] = lacking & ~held
        free = ~(held | lacking)
        own = sparse.diags_array(free * 1.0) @ matrices.pop(new)
        if (abs(own) @ self.missing[new]).any():
            raise ValueError(BEYOND)
        solve = factored(own + sparse.diags_array(~free * 1.0), "Check the stages and their ends.")
        scale = max(abs(w) for (field, _), w in table.items() if field == new)
        return _Step(new, matrices, source / scale, solve, np.flatnonzero(held), rule or (0, 0))


def run(
    stages: Stages, values: Any, weights: FloatWeights, line: Line, start: list[np.ndarray]
) -> np.ndarray:
    """All levels, from those in `start`. `weights` are those of the whole step."""
    estimates, stages = stages.estimates(), stages.with_values(values)
    rules = _end_rules(stages, weights, estimates) if line.fixed else {}
    rules[stages.newest] = (1, 1)
    builder = _Builder(stages, line)
    steps = [
        builder.step(table, float(stage.source), new, rules.get(new))
        for table, stage, new in zip(_tables(stages), stages.stages, stages.gives)
    ]
    if builder.missing[stages.newest].any():
        raise ValueError(BEYOND)
    history = line.history(start)
    with np.errstate(over="ignore", invalid="ignore"):  # an unstable run has had its warning
        for level in progress(range(len(start), line.steps + 1), "marching"):
            ends = np.zeros((2, line.size))
            ends[:, line.fixed] = line.held[level - 1 : level + 1]
            fields: dict[Field, np.ndarray] = {}
            for step in steps:
                right = np.full(len(builder.missing[step.gives]), -step.source)
                for field, matrix in step.matrices.items():
                    age = stages.age(field)
                    right -= matrix @ (history[level - age] if age else fields[field])
                (g, rate), (old, new) = step.rule, ends[:, step.held]
                right[step.held] = (g - rate) * old + rate * new
                fields[step.gives] = step.solve(right)
            history[level] = fields[stages.newest] + 0.0
            history[level, line.fixed] = line.held[level]
    return history
