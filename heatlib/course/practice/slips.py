"""Put the likely slips of a variant into the form that a key takes."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any


def apart(key: Any, slips: Mapping[str, Any]) -> dict[str, Any]:
    """The slips that change the answer. Those that change it alike are named together."""
    alike: dict[Any, list[str]] = {}
    for text, slip in slips.items():
        if slip != key:
            alike.setdefault(slip, []).append(text)
    return {
        " ".join(["It could be any of these.", *texts] if texts[1:] else texts): slip
        for slip, texts in alike.items()
    }


def as_pair(rows: Sequence[Sequence[Any]]) -> tuple[list[Any], list[Any]]:
    """The A and b of rows that each end in their right-hand side."""
    return [row[:-1] for row in rows], [row[-1] for row in rows]
