"""A key as plain data, so that a handout can carry it.

Handouts store these recipes, so each must keep its meaning in every later version:

    {}                                   one of the course's exercises, by its id
    {"practice": kind, "seed": seed}     a variant
    {"cells": [source, ...], "seed": s}  a lecturer's own, which those cells register
    {"forms": ..., "aliases": ...}       no key: only the form of each answer
"""

from __future__ import annotations

import base64
import json
import zlib
from typing import Any

from ._exercise import Exercise
from ._lookup import in_course, practice, register
from ._own import made_by
from ._withheld import Withheld

Recipe = dict[str, Any]


def packed(data: Any) -> str:
    """Data as one word. That keeps it from a passing glance, and is no secret code."""
    return base64.b64encode(zlib.compress(json.dumps(data).encode(), 9)).decode()


def unpacked(text: str) -> Any:
    try:
        return json.loads(zlib.decompress(base64.b64decode(text)))
    except (TypeError, ValueError, zlib.error):
        raise ValueError(
            "This cell has been changed. Copy it again from the notebook that you were given."
        ) from None


def built(name: str, recipe: Recipe) -> Exercise:
    """The exercise that a recipe describes."""
    if not recipe:
        return in_course(name)
    if "forms" in recipe:
        return Withheld.described_by(name, recipe)
    if "cells" in recipe:
        return made_by(recipe["cells"], name, recipe["seed"]) or in_course(name)
    if "practice" in recipe:
        variant = practice(recipe["practice"], recipe["seed"])
        variant.id = name  # Its own id shows the seed.
        return variant
    raise ValueError(f"Exercise {name} was set with a later version of heatlib. Upgrade heatlib.")


def unpack(exercises: str) -> None:
    """Make a handout's exercises known to `check`. `heatlib release` writes this call.

    >>> unpack("eNqrrgUAAXUA+Q==")
    """
    for name, recipe in unpacked(exercises).items():
        register(built(name, recipe))
