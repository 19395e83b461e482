"""Set a method's few samples of a function, along a line or in time, against many."""

from __future__ import annotations

import math
from typing import Any, NamedTuple

import numpy as np

ALLOWED = 0.05  # the share of an integral that may be missed
ROUGH = 0.1  # how far from a parabola is rough, as a share of the datum's range
MOST_SPOTS = 8

Rule = tuple[float, float, float]  # the weights of an interval's start, middle and end
MIDDLE, ENDS = (0.0, 1.0, 0.0), (0.5, 0.0, 0.5)


class Miss(NamedTuple):
    """A method's integrals beside the true ones: of a datum, and of its distance from a base."""

    seen: np.ndarray
    true: np.ndarray
    worst: float  # the most missed in one rough interval; 0 if there is none
    where: tuple[float, float]  # that interval

    def plus(self, other: Miss) -> Miss:
        worst, where = max((self.worst, self.where), (other.worst, other.where))
        return Miss(self.seen + other.seen, self.true + other.true, worst, where)

    @property
    def in_words(self) -> str:
        if self.seen[1] > 2 * self.true[1] > 0:
            return f"a factor of {self.seen[1] / self.true[1]:.3g}"
        return f"{self.share:.0%}"

    @property
    def share(self) -> float:
        if not self.worst:
            return 0.0
        return abs(self.seen - self.true).max() / max(self.seen[1], self.true[1])


def positions(ends: np.ndarray, samples: int, hair: float) -> np.ndarray:
    """Evenly across each interval, from just after its start to just before its end: a row each."""
    parts = 2 * max(2, math.ceil(samples / (len(ends) - 1) / 2))
    positions = ends[:-1, None] + np.diff(ends)[:, None] * (np.arange(parts + 1) / parts)
    positions[:, 0] += hair
    positions[:, -1] -= hair
    return positions


def rough_intervals(values: np.ndarray, counted: Any = True, spread: float = 0.0) -> np.ndarray:
    """Which intervals have samples far from the parabola through their ends and middle.

    Far is measured by the range of the `counted` intervals, or by `spread` if that is greater.
    """
    inside = values if np.all(counted) else values[counted]
    low, high = inside.min(initial=np.inf), inside.max(initial=-np.inf)
    spread = max(high - low, spread, 1e-8 * max(-low, high))
    parts = values.shape[-1] - 1
    s = np.arange(parts + 1) / parts
    parabolas = np.array([(1 - s) * (1 - 2 * s), 4 * s * (1 - s), s * (2 * s - 1)])
    bulge = abs(values - values[..., :: parts // 2] @ parabolas).max(-1)
    return counted & (bulge > ROUGH * spread)


def compare(
    values: np.ndarray, weights: Any, ends: np.ndarray, rule: Rule, base: float, rough: np.ndarray
) -> Miss:
    """`values` are indexed [line, interval, sample], and `weights` broadcast to them."""
    parts = values.shape[-1] - 1
    trapezoid = np.r_[0.5, np.ones(parts - 1), 0.5] / parts
    weights = weights * np.diff(ends)[:, None] * trapezoid
    both = np.array([values, abs(values - base)])
    true = (both * weights).sum(-1)
    seen = both[..., :: parts // 2] @ rule * weights.sum(-1)
    missed = (abs(seen - true).max(0) * rough).max(0)
    worst = int(missed.argmax())
    return Miss(seen.sum((1, 2)), true.sum((1, 2)), missed[worst], (ends[worst], ends[worst + 1]))


def spots(values: np.ndarray) -> list[tuple[Any, ...]]:
    """Where a table of samples is greatest and least. If it has sharp edges, its other patches too.

    Samples that do not count are nan.
    """
    found = [np.unravel_index(pick(values), values.shape) for pick in (np.nanargmax, np.nanargmin)]
    spread = values[found[0]] - values[found[1]]
    edges = (abs(np.diff(values, axis=axis)) > 0.3 * spread for axis in range(values.ndim))
    if not any(edge.any() for edge in edges):
        return found
    from scipy import ndimage

    height = np.nan_to_num(abs(values - np.nanmedian(values)))
    patches, count = ndimage.label(height > 0.05 * spread)
    if count < 2:  # one patch holds an extreme already
        return found
    peaks = ndimage.maximum_position(height, patches, np.arange(1, count + 1))
    return found + sorted(peaks, key=lambda peak: -height[peak])[:MOST_SPOTS]
