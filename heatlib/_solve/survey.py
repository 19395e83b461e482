"""One look, before a run, at the data that depend on time: do they jump on a step or a node?"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from .._discretise.model import Model
from .._values import Value, differs, has_limit
from .._walls import Wall
from .clock import Clock

BLOCK = 2**17  # values looked at together


class Survey(NamedTuple):
    jumps: bool  # whether the data are to be read just inside each step, since they may jump
    busiest: dict[Value, float]  # when each datum is farthest from uniform


def survey(model: Model, clock: Clock) -> Survey:
    """It also tells the model which data are `continuous`, so that they are sampled only once."""
    jumps, busiest = False, {}
    timed = [(value, wall) for value, wall in model.functions() if "t" in value.depends]
    for value, wall in timed:
        if "T" in value.depends:  # that cannot be known beforehand
            jumps = True
        else:
            found, busiest[value] = _look(model, clock, value, wall)
            jumps |= found
    if jumps and any(_only_on_steps(model, clock, *datum) for datum in timed):
        jumps = False
    return Survey(jumps, busiest)


def _only_on_steps(model: Model, clock: Clock, value: Value, wall: Wall | None) -> bool:
    """Whether a datum must be read at the steps' own times, judging by a few points.

    That is so of a table keyed by those times, of an impulse such as `t == 0`, and of a pole.
    """
    few = 3 if value.varies_in_space else 1
    lines = [x.ravel() for x in model.straddle(wall)[0]]
    coords = np.ix_(*(x[np.unique(np.linspace(0, len(x) - 1, few).astype(int))] for x in lines))

    def read(times: np.ndarray) -> np.ndarray | None:
        return value.probe(coords, times, 1.0)

    for first, last in clock.blocks(BLOCK // 32):
        times, sizes = clock.between(first, last)
        for at, way in (times[:-1], sizes), (times[1:], -sizes):
            hair = clock.hair * np.sign(way)
            on, near, far = read(at), read(at + hair), read(at + way / 1000)
            if on is None:
                continue
            if near is None or far is None or not np.isfinite(on).all():
                return True
            apart = differs(near, on)
            if apart.any():
                other = read(at - hair)
                lone = (
                    other is not None and (apart & ~differs(near, other) & np.isfinite(other)).any()
                )
                if lone or (apart & ~has_limit(on, near, far)).any():
                    return not value.is_random(coords, times[0], 1.0)
    return False


def _look(model: Model, clock: Clock, value: Value, wall: Wall | None) -> tuple[bool, float]:
    """Compare the datum a hair before and below each step and point with a hair after and above."""
    low, high = model.straddle(wall)
    if not value.varies_in_space:
        low = high = [x.ravel()[:1] for x in low]
    elif value.probe(low, np.array([clock.start, clock.end])) is None or value.function.slow:
        return True, clock.start + clock.hair  # looking would cost more than being careful
    most = max(1, BLOCK // math.prod(np.broadcast(*low).shape))
    continuous, jumps, widest, busiest = True, False, 0.0, clock.start + clock.hair
    label = "Reading the data" if value.varies_in_space else None  # else it is over at once
    for first, last in clock.blocks(most, label):
        times = clock.between(first, last)[0][bool(first) :]
        earlier, later = (
            np.clip(times + h, clock.start, clock.end) for h in (-clock.hair, clock.hair)
        )
        before, after = value.probe(low, earlier), value.probe(high, later)
        if before is None or after is None:
            return True, busiest
        if differs(before, after).any():
            continuous = False
            if not jumps:
                same_place = value.probe(low, later)
                jumps = same_place is None or bool(differs(before, same_place).any())
        spreads = np.ptp(after.reshape(len(times), -1), axis=1)
        if spreads.max() > widest:
            widest, busiest = spreads.max(), later[spreads.argmax()]
    if continuous:
        model.continuous.add(value)
    return jumps, busiest
