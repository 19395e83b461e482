"""Exercises made from a seed. One module makes each kind.

A seed must give the same exercise for ever. So never change or reorder what `dice.pick` chooses
from, or its label: add a new kind instead.
"""

from __future__ import annotations

import importlib

from ...exercises import Exercise
from .dice import Dice

KINDS = {
    "stencil": "stencil",
    "stability": "stability",
    "rod matrix": "rod",
    "plate matrix": "plate",
    "finite-volume table": "volumes",
}
ALIASES = {"rod": "rod matrix", "plate": "plate matrix", "fvm table": "finite-volume table"}


def variant(kind: str, seed: int | str) -> Exercise:
    """The exercise that a seed gives, of one of the `KINDS`."""
    return importlib.import_module(f"{__name__}.{KINDS[kind]}").make(Dice(kind, seed))
