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
    "heat scheme": "heat_scheme",
    "nine points": "nine_points",
    "one-sided closure": "closure",
    "finite-volume plate": "volume_plate",
    "convection-diffusion": "convection",
}
ALIASES = {
    "rod": "rod matrix",
    "plate": "plate matrix",
    "fvm table": "finite-volume table",
    "scheme": "heat scheme",
    "von Neumann": "heat scheme",
    "nine point": "nine points",
    "9 points": "nine points",
    "9 point": "nine points",
    "closure": "one-sided closure",
    "one-sided": "one-sided closure",
    "fvm plate": "finite-volume plate",
    "convection": "convection-diffusion",
    "convection–diffusion": "convection-diffusion",
    "advection-diffusion": "convection-diffusion",
}
# The kinds that each lesson's sheet offers.
AFTER_LESSON = {
    "04": ["stencil"],
    "05": ["heat scheme"],
    "07": ["rod matrix", "one-sided closure"],
    "10": ["plate matrix", "nine points"],
    "13": ["finite-volume table"],
    "14": ["finite-volume plate"],
    "15": ["convection-diffusion"],
}


def variant(kind: str, seed: int | str) -> Exercise:
    """The exercise that a seed gives, of one of the `KINDS`."""
    return importlib.import_module(f"{__name__}.{KINDS[kind]}").make(Dice(kind, seed))
