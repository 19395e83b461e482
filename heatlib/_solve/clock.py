"""The time steps of a run, and the levels that it keeps."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from .._checks import brief, count, number, numbers, option

MAX_STEPS = 100_000_000
MAX_STORED = 250_000_000  # temperatures in a history: 2 GB


class Clock:
    """Steps are never longer than asked: they shrink evenly to land on each saved time."""

    def __init__(self, t_end: Any, dt: Any, steps: Any, save: Any, points: int) -> None:
        t_end, longest = _duration_and_step(t_end, dt, steps)
        if t_end / longest > MAX_STEPS:
            raise ValueError(
                f"t_end={t_end:g} with dt={longest:g} takes {t_end / longest:.3g} steps, above the "
                f"limit of {MAX_STEPS:,}. Take a larger step, with an implicit scheme."
            )
        total = int(_fit(t_end, longest))
        if isinstance(save, str):
            option("save", save, ["all"])
        listed = save is not None and not isinstance(save, str)
        times = _listed_times(save, t_end) if listed else None
        levels = len(times) if times is not None else total + 1 if save else min(total, 10) + 1
        if levels * points > MAX_STORED:
            raise ValueError(
                f"save={brief(save)} keeps {levels:,} levels of {points:,} temperatures, above the "
                f"limit of {MAX_STORED:,} in all. Give save a shorter list of times."
            )
        if times is None:
            marks = np.linspace(0, total, levels).round().astype(int)
            self.times, self.counts = t_end * (marks / total), np.diff(marks, prepend=0)
        else:
            self.times, self.counts = times, _fit(np.diff(times, prepend=0), longest)
        self.marks = self.counts.cumsum()  # how many steps are done at each saved level
        self.steps = int(self.marks[-1])
        self.sizes = np.full(levels, t_end / total)
        if listed:  # steps that differ by round-off are made equal, to share one factorisation
            sizes = np.diff(self.times, prepend=0) / np.maximum(self.counts, 1)
            _, first, group = np.unique([f"{size / longest:.9e}" for size in sizes], True, True)
            self.sizes = sizes[first][group]
        self.dt = float(self.sizes.max())

    def blocks(self, most: int) -> Iterator[tuple[int, int]]:
        """The run in blocks of at most `most` steps: how many are done before and after each."""
        return ((done, min(done + most, self.steps)) for done in range(0, self.steps, most))

    def count(self, most: int) -> int:
        return -(-self.steps // most)

    def stretches(self, first: int, last: int) -> Iterator[tuple[float, float, int, int | None]]:
        """A block in runs of equal steps: the end time, step, count, and any level to keep."""
        level = int(self.marks.searchsorted(first + 1))
        while first < last:
            mark, dt = int(self.marks[level]), float(self.sizes[level])
            left = max(mark - last, 0)
            yield self.times[level] - left * dt, dt, mark - left - first, None if left else level
            first, level = mark, level + 1


def _fit(duration: Any, dt: float) -> Any:
    """How many steps of at most `dt` fill `duration`, forgiving round-off."""
    return np.ceil(duration / dt * (1 - 1e-10)).astype(int)


def _duration_and_step(t_end: Any, dt: Any, steps: Any) -> tuple[float, float]:
    if sum(given is not None for given in (t_end, dt, steps)) < 2:
        raise TypeError("A run needs t_end=, and either dt= or steps=.")
    dt = None if dt is None else number("dt", dt, positive=True)
    steps = None if steps is None else count("steps", steps)
    t_end = dt * steps if t_end is None else number("t_end", t_end, positive=True)
    if dt and steps and not math.isclose(dt * steps, t_end, rel_tol=1e-9):
        raise ValueError(
            f"steps={steps} of dt={dt:g} do not make t_end={t_end:g}. Give dt or steps, not both."
        )
    return t_end, dt or t_end / steps


def _listed_times(save: Any, t_end: float) -> np.ndarray:
    times = numbers("save", save)
    if times.ndim != 1 or (times < 0).any() or (times > t_end * (1 + 1e-9)).any():
        raise ValueError(
            f"save={brief(save)} must be 'all', or a list of times from 0 to {t_end:g}."
        )
    return np.append(np.unique(times[times < t_end * (1 - 1e-9)]), t_end)
