"""The heat that a body stores when its capacity depends on T, latent heat included.

A step stores ∫ρc dT from the old temperature to the new. A Gauss rule over the whole step would
miss a narrow melting band, so the capacity is scanned for the temperatures at which it jumps or
bends sharply. These *knots* cut the integral into smooth pieces.
"""

from __future__ import annotations

from functools import cache

import numpy as np
from scipy.special import roots_sh_legendre

from .._values import AXES
from .model import Model

SAMPLES = 2**14  # temperatures in one scan
PLACES = 32  # the most materials scanned, if the capacity depends on position too
TRIALS = 2**21  # values tried, to tell the materials apart
MOST_KNOTS = 500  # more are noise, which cutting does not help
gauss = cache(roots_sh_legendre)


class Enthalpy:
    def __init__(self, model: Model) -> None:
        self.model, self.capacity = model, model.values["capacity"]
        self.varies = "T" in self.capacity.depends
        self.knots = np.zeros(0)
        self.low, self.high = np.inf, -np.inf  # the temperatures scanned so far

    def mean(self, t: float, old: np.ndarray, new: np.ndarray, points: int = 3) -> np.ndarray:
        """Each point's heat capacity in J/K, averaged over its temperatures from old to new."""
        if not self.varies:
            return self.model.capacities(t)
        low, high = np.minimum(old, new), np.maximum(old, new)
        self._cover(t, low.min(), high.max())
        bounds = np.append(self.knots, np.inf)
        knot, start, total = self.knots.searchsorted(low, "right"), low, np.zeros(len(low))
        moves = high > low
        share = 1.0 - moves  # a point that stays put has its whole share in the first pass
        while True:  # each pass takes every point on to its next knot
            end = np.minimum(bounds.take(knot, mode="clip"), high)
            np.divide(end - start, high - low, out=share, where=moves)
            for place, weight in zip(*gauss(points)):
                total += share * weight * self.model.capacities(t, start + place * (end - start))
            if not (end < high).any():
                return total
            knot, start, share = knot + 1, end, 0 * share

    def stop(self, T: np.ndarray, target: np.ndarray) -> np.ndarray:
        """`target`, but a point on its way there from T stops just past the first knot."""
        if not self.knots.size:
            return target
        past = 3e-7 * self.model.scale(T)  # farther than a Jacobian's nudge
        bounds = np.concatenate([[-np.inf], self.knots, [np.inf]])
        above = bounds.searchsorted(T).clip(1, len(bounds) - 1)
        return np.clip(target, bounds[above - 1] - past, bounds[above] + past)

    def _cover(self, t: float, low: float, high: float) -> None:
        """Scan as far as these temperatures, each time doubling the range."""
        if not np.isfinite(high - low):
            return
        if self.low > self.high:
            self.first = (low + high) / 2
            margin = max(high - low, abs(high) / 20, abs(low) / 20) or 1.0
            self.low, self.high = low - margin, high + margin
            self.widest = 1e9 * margin  # only a run that has diverged goes farther
            self._scan(t, self.low, self.high)
        while (low < self.low or high > self.high) and self.high - self.low < self.widest:
            span = self.high - self.low
            if high > self.high:
                self._scan(t, self.high, self.high + span)
                self.high += span
            else:
                self._scan(t, self.low - span, self.low)
                self.low -= span

    def _valid(self, t: float, target: float) -> float:
        """`target`, or as near to it as the capacity can be evaluated: a table has ends."""
        place = [x.ravel()[:1] for x in self.model.straddle()[0]]
        good, bad = self.first, target
        if self.capacity.probe(place, t, np.array([target])) is not None:
            return target
        for _ in range(40):
            middle = (good + bad) / 2
            works = self.capacity.probe(place, t, np.array([middle])) is not None
            good, bad = (middle, bad) if works else (good, middle)
        return good

    def _places(self, t: float, low: float, high: float) -> list[np.ndarray]:
        """Some points that stand for all the materials, as columns of coordinates.

        Every point is tried at a few temperatures, staggered so that its neighbours try others.
        One is kept for each least value, greatest value and place of the peak that is met.
        """
        lines = self.model.straddle()[0]
        lines = [x if a in self.capacity.depends else x.ravel()[:1] for a, x in zip(AXES, lines)]
        coords = [x.reshape(-1, 1) for x in np.broadcast_arrays(*lines)]
        points = len(coords[0])
        if points == 1:
            return coords
        budget = TRIALS // (32 if self.capacity.function.slow else 1)
        count = int(np.clip(budget // points, 8, SAMPLES))
        fractions = (np.arange(count) + np.arange(points)[:, None] * 0.618034 % 1) / count
        values = self.capacity.probe(
            [x + 0 * fractions for x in coords], t, low + (high - low) * fractions
        )
        chosen = np.linspace(0, points - 1, 8).astype(int)
        if values is not None:
            values = np.log(np.nan_to_num(values, posinf=0).clip(min=1e-300))
            least, most = values.min(1), values.max(1)
            peak = np.where(
                most > least + 0.01, (values >= most[:, None] - 0.01).argmax(1) / count, 0
            )
            kinds = np.round([10 * (least - most), 10 * least, 100 * peak])
            chosen = np.union1d(chosen, np.unique(kinds, return_index=True, axis=1)[1][:PLACES])
        return [x[chosen] for x in coords]

    def _scan(self, t: float, low: float, high: float) -> None:
        low, high = self._valid(t, low), self._valid(t, high)
        if not high - low > 1e-6 * (abs(low) + abs(high)):
            return
        coords = self._places(t, low, high)

        def at(T: np.ndarray) -> np.ndarray:
            values = self.capacity.probe([x + 0 * T for x in coords], t, T)
            return np.ones((1, len(T))) if values is None else np.nan_to_num(values, posinf=0)

        T = np.linspace(low, high, SAMPLES // (4 if self.capacity.function.slow else 1))
        curves = np.array(list({curve.tobytes(): curve for curve in at(T)}.values()))
        jumps = _jumps(curves)
        knots = []
        if jumps.size:  # bisection finds each to round-off
            below, above = T[jumps], T[jumps + 1]
            left, right = at(below), at(above)
            for _ in range(50):
                middle = (below + above) / 2
                there = at(middle)
                before = abs(there - left).sum(0) < abs(there - right).sum(0)
                below, above = np.where(before, middle, below), np.where(before, above, middle)
            knots += list(above)
        for start, end in zip([0, *(jumps + 1)], [*(jumps + 1), len(T)]):
            knots += list(T[_bends(curves, start, end)])
        if len(self.knots) + len(knots) <= MOST_KNOTS:
            self.knots = np.union1d(self.knots, knots)


def _jumps(curves: np.ndarray) -> np.ndarray:
    """The samples after which some curve changes far more than just before and just after."""
    change = np.pad(abs(np.diff(curves)), ((0, 0), (1, 1)))
    beside = np.minimum(change[:, :-2], change[:, 2:])
    beside[:, [0, -1]] = change[:, [2, -3]]
    least = 1e-4 * abs(curves[:, 1:])
    return np.flatnonzero((change[:, 1:-1] > 100 * beside + least).any(0))


def _bends(curves: np.ndarray, start: int, end: int) -> list[int]:
    """The samples at which to cut a stretch, so that a cubic fits each piece to 0.1 %."""
    part = curves[:, start:end].T
    if end - start < 8:
        return []
    powers = np.vander(np.linspace(-1, 1, end - start), 4)
    misfit = abs(powers @ np.linalg.solve(powers.T @ powers, powers.T @ part) - part)
    if not (misfit.max(0) > 1e-3 * abs(part).mean(0)).any():
        return []
    middle = (start + end) // 2
    return [*_bends(curves, start, middle + 1), middle, *_bends(curves, middle, end)]
