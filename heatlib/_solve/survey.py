"""One look, before a run, at the data that depend on time: do they jump on a step or a node?"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from .._discretise.model import Model
from .._progress import progress
from .._values import Value, differs
from .._walls import Wall
from .clock import Clock

BLOCK = 2**17  # values looked at together


class Survey(NamedTuple):
    jumps: bool  # whether any datum may jump at the time of a step
    busiest: dict[Value, float]  # when each datum is farthest from uniform


def survey(model: Model, clock: Clock) -> Survey:
    """It also tells the model which data are `continuous`, so that they are sampled only once."""
    jumps, busiest = False, {}
    for value, wall in model.functions():
        if "t" in value.depends and "T" in value.depends:  # that cannot be known beforehand
            jumps = True
        elif "t" in value.depends:
            found, busiest[value] = _look(model, clock, value, wall)
            jumps |= found
    return Survey(jumps, busiest)


def _look(model: Model, clock: Clock, value: Value, wall: Wall | None) -> tuple[bool, float]:
    """Compare the datum a hair before and below each step and point with a hair after and above."""
    low, high = model.straddle(wall)
    if not value.varies_in_space:
        low = high = [x.ravel()[:1] for x in low]
    elif value.probe(low, np.array([clock.start, clock.end])) is None or value.function.slow:
        return True, clock.start + clock.hair  # looking would cost more than being careful
    most = max(1, BLOCK // math.prod(np.broadcast(*low).shape))
    continuous, jumps, widest, busiest = True, False, 0.0, clock.start + clock.hair
    blocks = clock.blocks(most)
    if value.varies_in_space:  # otherwise this takes no time beside the steps
        blocks = progress(blocks, "Reading the data", clock.count(most))
    for first, last in blocks:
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
