"""The time steps of a run, and the levels that it keeps."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from .._checks import brief, count, number, numbers, option
from .._progress import progress

MAX_STEPS = 100_000_000
MAX_STORED = 250_000_000  # temperatures in a history: 2 GB


class Clock:
    """Steps are never longer than asked: they shrink evenly to land on each saved time."""

    def __init__(
        self, t_end: Any, dt: Any, steps: Any, save: Any, points: int, t_start: Any = 0
    ) -> None:
        self.start = start = number("t_start", t_start)
        self.end, longest = _end_and_step(start, t_end, dt, steps)
        self.duration = duration = (
            longest * count("steps", steps) if start and steps else self.end - start
        )
        if duration / longest > MAX_STEPS:
            raise ValueError(
                f"t_end={self.end:g} with dt={longest:g} takes {duration / longest:.3g} steps, "
                f"above the limit of {MAX_STEPS:,}. Take a larger step, with an implicit scheme."
            )
        noise = 1e-15 * abs(start)  # of a difference between two readings of the clock
        total = int(_fit(duration - noise, longest))
        if isinstance(save, str):
            option("save", save, ["all"])
        listed = save is not None and not isinstance(save, str)
        times = _listed_times(save, start, self.end) if listed else None
        levels = len(times) if times is not None else total + 1 if save else min(total, 10) + 1
        if levels * points > MAX_STORED:
            raise ValueError(
                f"save={brief(save)} keeps {levels:,} levels of {points:,} temperatures, above the "
                f"limit of {MAX_STORED:,} in all. Give save a shorter list of times."
            )
        if times is None:
            marks = np.linspace(0, total, levels).round().astype(int)
            self.times, self.counts = start + duration * (marks / total), np.diff(marks, prepend=0)
            self.times[-1] = self.end
        else:
            self.times, self.counts = times, _fit(np.diff(times, prepend=start) - noise, longest)
        self.marks = self.counts.cumsum()  # how many steps are done at each saved level
        self.steps = int(self.marks[-1])
        self.sizes = np.full(levels, duration / total)
        if listed and levels > 1:  # steps that differ by round-off share one factorisation
            sizes = np.diff(self.times, prepend=start) / np.maximum(self.counts, 1)
            _, first, group = np.unique([f"{size / longest:.9e}" for size in sizes], True, True)
            self.sizes = sizes[first][group]
        self.dt = float(self.sizes.max())
        # A time far above round-off, and far below any step.
        shortest = self.sizes[self.counts > 0].min()
        self.hair = min(1e-13 * (abs(start) + abs(self.end)), 1e-3 * shortest)

    def blocks(self, most: int, label: str | None = None) -> Iterator[tuple[int, int]]:
        """The run in blocks of at most `most` steps: how many are done before and after each.

        With a `label`, a long wait shows a progress bar.
        """
        starts = range(0, self.steps, most)
        for done in progress(starts, label) if label else starts:
            yield done, min(done + most, self.steps)

    def between(self, first: int, last: int) -> tuple[np.ndarray, np.ndarray]:
        """The times of a block, its start included, and the size of each of its steps."""
        done = np.arange(first, last + 1)
        level = self.marks.searchsorted(done)
        times = self.times[level] - (self.marks[level] - done) * self.sizes[level]
        return np.where(done > 0, times, self.start), self.sizes[level[1:]]

    def saved_between(self, first: int, last: int) -> tuple[np.ndarray, np.ndarray]:
        """The levels that a block saves, and which of its steps ends on each."""
        levels = np.arange(*self.marks.searchsorted([first, last], "right"))
        return levels, self.marks[levels] - first - 1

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
    return np.ceil(np.maximum(duration, 0) / dt * (1 - 1e-10)).astype(int)


def _end_and_step(start: float, t_end: Any, dt: Any, steps: Any) -> tuple[float, float]:
    if sum(given is not None for given in (t_end, dt, steps)) < 2:
        raise TypeError("A run needs t_end=, and either dt= or steps=.")
    dt = None if dt is None else number("dt", dt, positive=True)
    steps = None if steps is None else count("steps", steps)
    end = start + dt * steps if t_end is None else number("t_end", t_end, positive=not start)
    if not end - start > 1e-12 * abs(start):
        raise ValueError(
            f"t_end={end:g} is not after t_start={start:g}. Both are readings of one clock: "
            "give t_end = t_start + the duration."
        )
    if dt and steps and not math.isclose(dt * steps, end - start, abs_tol=1e-15 * abs(start)):
        since = f" from t_start={start:g}" if start else ""
        raise ValueError(
            f"steps={steps} of dt={dt:g}{since} do not make t_end={end:g}. "
            "Give dt or steps, not both."
        )
    return end, dt or (end - start) / steps


def _listed_times(save: Any, start: float, end: float) -> np.ndarray:
    times, slack = numbers("save", save), 1e-9 * (end - start) + 1e-15 * abs(start)
    early = start - slack if start else 0.0
    if times.ndim != 1 or (times < early).any() or (times > end + slack).any():
        raise ValueError(
            f"save={brief(save)} must be 'all', or a list of times from {start:g} to {end:g}."
        )
    times = np.where(times <= 2 * start - early, start, times)
    return np.append(np.unique(times[times < end - slack]), end)
