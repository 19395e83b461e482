"""How far a number may be from the key, and how to tell a rounded answer from a slip."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

PAPER = 0.005  # Rounding to three significant figures changes a value by at most this fraction.
EXACT = 1e-9  # What round-off may change.
NOISE = 1e-12  # What round-off may leave in place of a zero, beside the largest value.
SAME = 1e-6  # A slip that changes less than this is no slip.
NEAR = 4  # A miss within this many tolerances may be rounding, so the tolerance is quoted.


def within(tolerance: float) -> str:
    return f"within {100 * tolerance:g} %"


def fraction(name: str, tolerance: float) -> float:
    if not 0 <= tolerance < 1:
        raise ValueError(f"The tolerance of {name} is {tolerance}. Give a fraction: 0.05 for 5 %.")
    return tolerance


def nearly(tolerance: float) -> float:
    """How far off a miss may be rounding: to three figures, say, where five were asked for."""
    return max(min(NEAR * tolerance, tolerance + 0.05), PAPER)


def on_near_miss(bound: str) -> str:
    return f"It must be right to {bound}: look for a small slip, or for rounding too soon."


def close(given: np.ndarray, key: np.ndarray, tolerance: Any, slack: Any = 0) -> Any:
    """Where each value is within `tolerance` of the key's own size, or within `slack` of it."""
    round_off = EXACT * abs(key) + NOISE * (abs(key).max() or 1)
    return abs(given - key) <= np.maximum(tolerance * abs(key), slack) + round_off


def last_place(value: float, tolerance: float) -> float:
    """Half a unit in the last figure of a number: the most that rounding can have moved it.

    It has at least as many figures as the tolerance asks for, so 4 stands for 4.00.

    >>> last_place(4, 0.005), last_place(-230, 0.005), last_place(496.58, 0.005)
    (0.005, 0.5, 0.005)
    """
    if not tolerance or not value or not math.isfinite(value):
        return 0.0
    digits, exponent = f"{abs(value):.11e}".split("e")
    asked = max(3, math.ceil(-math.log10(tolerance / 5) - EXACT))
    figures = max(asked, len(digits.replace(".", "").rstrip("0")))
    return float(f"5e{int(exponent) - figures}")


@dataclass(frozen=True)
class Reading:
    """An answer as numbers. The first axis runs over the points at which symbols have values.

    `play` is how far rounding can have moved each value.
    """

    values: np.ndarray
    play: np.ndarray
    symbols: set[str]

    def __getitem__(self, index: Any) -> Reading:
        return replace(self, values=self.values[:, index], play=self.play[:, index])

    def rounds(self, key: np.ndarray) -> bool:
        """Whether it is the key, correctly rounded."""
        return bool(close(self.values, key, 0, self.play).all())

    def resembles(self, slip: np.ndarray, key: np.ndarray, tolerance: float, slack: float) -> bool:
        """Whether it fits a slip, and much better than it fits the key."""
        apart = gap(slip, key)
        if apart < SAME:
            return False
        allowed = np.minimum(np.maximum(tolerance * abs(slip), slack), apart / 4 * abs(slip))
        return bool(close(self.values, slip, 0, np.maximum(allowed, self.play)).all())


def gap(first: np.ndarray, second: np.ndarray) -> float:
    """The largest difference between two arrays, as a fraction of the entry that has it."""
    size = np.maximum(abs(first), abs(second))
    return float((abs(first - second) / np.where(size > EXACT * size.max(), size, np.inf)).max())
