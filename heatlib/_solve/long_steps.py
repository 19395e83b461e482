"""Crank–Nicolson and ADI are stable at any step, but a long one leaves short waves undamped.

With a factor ξ near −1 they flip sign at every step. ADI can also have ξ near +1: they then stay.
"""

from __future__ import annotations

import numpy as np
from scipy import sparse

from ..errors import AccuracyWarning, RingingWarning, warn


def _range(values: np.ndarray) -> float:
    low, high = values.min(), values.max()
    return max(high - low, 1e-9 * max(-low, high))


class Ringing:
    """Listens to a run's levels for four in a row that zigzag by over 1 % of their range."""

    def __init__(self) -> None:
        self.skip()

    def skip(self) -> None:
        """Some levels have gone by unheard."""
        self.earlier: list[np.ndarray] = []  # the two levels before the latest
        self.change: np.ndarray | float = 0.0  # in the latest step
        self.turned = False  # whether the level before the latest was a sharp turn

    def check(self, levels: np.ndarray, dt: float, positive_step: float) -> bool:
        """Warn if these levels ring, and tell if so. The first is the last of the call before."""
        changes = np.diff(levels, axis=0)
        # At each level but the last, the sharpest reversal. A zigzag has two sharp ones in a row.
        turns = np.append((self.change * changes[0]).min(), (changes[1:] * changes[:-1]).min(1))
        sharp = turns < 0
        sharp[sharp] = turns[sharp] < -((0.01 * np.ptp(levels[:-1][sharp], axis=1)) ** 2)
        twice = np.flatnonzero(sharp & np.append(self.turned, sharp[:-1])) + len(self.earlier)
        heard = [*self.earlier, *levels]
        self.earlier, self.change, self.turned = heard[-3:-1], changes[-1], sharp[-1]
        if not any(_zigzag(np.array(heard[n - 2 : n + 2])) for n in twice):
            return False
        warn(
            f"The solution rings: with dt = {dt:.6g} the shortest waves in the data have a factor "
            "ξ near −1, so they flip sign at every step instead of dying out. "
            f"Take dt ≤ {positive_step:.6g}, or use scheme='implicit'.",
            RingingWarning,
        )
        return True


def _zigzag(levels: np.ndarray) -> bool:
    changes = np.diff(levels, axis=0)
    alternating = (changes[0] * changes[1] < 0) & (changes[1] * changes[2] < 0)
    return bool((abs(changes[:, alternating]).min(axis=0) > 0.01 * _range(levels)).any())


def undamped(
    A: sparse.csr_array,
    heating: np.ndarray,
    mass: np.ndarray,
    change: np.ndarray,
    dt: float,
    seen: np.ndarray,
) -> float:
    """How far a level is from where the implicit scheme would have taken it; 0 unless it is far.

    That distance e obeys (M/Δt − A)·e = A·u + b − M·change/Δt. Solving would cost more than the
    step, so e is sought along two directions only. Of e, only the part that is stiff counts: on a
    wave that decays slowly it is the implicit scheme that errs. `seen` gives the run's range of T.
    """
    inertia = mass / dt
    left = heating - inertia * change
    error, allowed = 0.0, 0.1 * _range(seen)
    if abs(left / inertia).max() <= allowed:  # conduction only ever makes e smaller than that
        return 0.0
    for direction in change, left / (inertia + abs(A.diagonal())):
        storing, losing = direction @ (inertia * direction), -direction @ (A @ direction)
        if losing > 0:
            size = abs(direction @ left) / (storing + losing) * abs(direction).max()
            error = max(error, size * (losing / (storing + losing)) ** 2)
    return min(error, _range(seen)) if error > allowed else 0.0


def warn_of_undamped(error: float, t: float, dt: float) -> None:
    warn(
        f"At t = {t:.6g} the temperature may be out by as much as {error:.3g}: dt = {dt:.6g} is so "
        "long that this scheme leaves standing what should have died out. Take much smaller "
        "steps, or use scheme='implicit'.",
        AccuracyWarning,
    )
