"""Choices that depend on a seed and on nothing else: no platform, version or library."""

from __future__ import annotations

import hashlib
import unicodedata
from collections.abc import Sequence
from numbers import Integral
from typing import Any, TypeVar

Item = TypeVar("Item")


def spelling(seed: Any) -> str:
    """The one spelling of a seed, whatever its capitals, its spacing or the encoding of accents."""
    if isinstance(seed, Integral) and not isinstance(seed, bool):
        return str(int(seed))
    if not isinstance(seed, str):
        raise TypeError(f"seed={seed!r:.60} will not do. Give a whole number, or a name in quotes.")
    if not seed.strip():
        raise ValueError(f"seed={seed!r} is empty. Give a whole number, or a name in quotes.")
    folded = unicodedata.normalize("NFKC", unicodedata.normalize("NFKC", seed).casefold())
    return " ".join(folded.split())


class Dice:
    """The choices of one exercise. Each is the SHA-256 of the kind, the seed and its own label."""

    def __init__(self, kind: str, seed: Any) -> None:
        self.kind, self.seed = kind, spelling(seed)
        self.id = f"{kind} ({self.seed})"

    def pick(self, label: str, options: Sequence[Item]) -> Item:
        text = "\n".join([self.kind, self.seed, label])
        digest = hashlib.sha256(text.encode("utf-8", "surrogatepass")).digest()
        return options[int.from_bytes(digest, "big") % len(options)]
