"""Read the runs of a study: their grids or steps, and what each gave."""

from __future__ import annotations

from collections.abc import KeysView
from dataclasses import dataclass
from typing import Any

import numpy as np

from ._checks import count, numbers


@dataclass(frozen=True)
class Runs:
    """The runs, from the coarsest to the finest."""

    noun: str  # "divisions" or "step"
    levels: np.ndarray  # the divisions or the steps
    steps: np.ndarray  # h: the step, or 1 / divisions
    results: list[Any]


def read_runs(argument: str, given: Any, divisions: Any, steps: Any, *, least: int) -> Runs:
    """`given` is a list with a result for each level, or a function to call with each."""
    if (divisions is None) == (steps is None):
        raise TypeError(
            "Give either divisions=[10, 20, 40] or steps=[0.1, 0.05, 0.025], and not both."
        )
    name = "steps" if divisions is None else "divisions"
    chosen = steps if divisions is None else divisions
    levels = numbers(name, list(chosen) if isinstance(chosen, KeysView) else chosen)
    if levels.ndim > 1:
        raise ValueError(
            f"{name}={levels.tolist()} has several values for a run. Give one a run, and work "
            "out the others from it, as in fvm.steady(plate, (2 * N, N))."
        )
    if levels.size < least or len(set(levels)) != levels.size or levels.min() <= 0:
        words = {2: "two", 3: "three"}[least]
        raise ValueError(
            f"{name}={levels.tolist()} needs {words} or more distinct positive values."
        )
    if divisions is not None:
        if levels.min() < 1:
            raise ValueError(
                f"divisions={levels.tolist()} must be whole numbers. Give lengths as steps=."
            )
        levels = np.array([count(name, n) for n in levels.tolist()])
    if callable(given):
        results = [given(level) for level in levels.tolist()]
    elif isinstance(given, dict):  # whose keys would pass for results
        raise TypeError(f"{argument} is a dict. Give list(results.values()), or results.get.")
    elif isinstance(given, set):
        raise TypeError(
            f"{argument} is a set, which has no order. Give a list, in square brackets."
        )
    elif np.iterable(given):
        results = list(given)
    else:
        raise TypeError(
            f"{argument}={given!r} is neither a list nor a function. Give one result a run."
        )
    if len(results) != len(levels):
        raise ValueError(
            f"{argument} has {len(results)} entries for {len(levels)} runs. Give one each."
        )
    h = levels if divisions is None else 1 / levels
    order = np.argsort(-h)
    noun = "step" if divisions is None else "divisions"
    return Runs(noun, levels[order], h[order], [results[run] for run in order])
