"""Exercises made from a seed. One module makes each kind.

A seed must give the same exercise for ever. So never change or reorder what `dice.pick` chooses
from, or its label: add a new kind instead.
"""

from __future__ import annotations

import importlib

from ..._checks import option
from .._exercise import Exercise
from ._dice import Dice

KINDS = {
    "stencil": "_stencil",
    "stability": "_stability",
    "rod matrix": "_rod",
    "plate matrix": "_plate",
    "finite-volume table": "_volumes",
}
ALIASES = {"rod": "rod matrix", "plate": "plate matrix", "fvm table": "finite-volume table"}


def practice(kind: str, seed: int | str) -> Exercise:
    """A fresh exercise for pen and paper, with its drawing, check, hints and worked solution.

    kind
        "stencil", "stability", "rod matrix", "plate matrix" or "finite-volume table".
    seed
        A whole number, or a name or id in quotes. The same seed gives the same exercise on every
        computer. Capitals and extra spaces do not count, and 7 is the same as "7".

    It displays its statement, and has `.draw()`, `.check(...)`, `.hint()` and `.solution`.

    >>> exercise = practice("stencil", "Amina")
    >>> exercise.parts
    ('weights', 'order', 'C', 'estimate')
    >>> exercise.check(weights=...)
    Exercise stencil (amina): not answered yet.
    Still to check: order, C, estimate.
    """
    kind = option("kind", kind, KINDS, ALIASES)
    return importlib.import_module(f"{__name__}.{KINDS[kind]}").make(Dice(kind, seed))
