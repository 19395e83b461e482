"""Words and numbers."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import sympy as sp

from ..._checks import listed, option
from .._result import Mark, right, wrong
from ._base import PAPER, Kind, Unreadable, counted, series, within
from ._sampling import Points, close, described, entries, names_in

SYNONYMS = {
    "elliptique": "elliptic",
    "parabolique": "parabolic",
    "hyperbolique": "hyperbolic",
    "explicite": "explicit",
    "implicite": "implicit",
    "central": "centred",
    "centré": "centred",
    "centrée": "centred",
    "avant": "forward",
    "arrière": "backward",
    "oui": "yes",
    "non": "no",
    "true": "yes",
    "false": "no",
}


def _word(value: Any) -> Any:
    truth = isinstance(value, bool | np.bool_ | sp.logic.boolalg.BooleanAtom)
    return ("yes" if value else "no") if truth else value


class Choice(Kind):
    """One of `options` in any case or spacing, or a list of them. True and False are yes and no.

    `remarks` gives the feedback on a wrong option.

    >>> from heatlib.exercises import Exercise
    >>> kind = Choice("kind", "implicit", ["explicit", "implicit"])
    >>> Exercise("scheme", lambda: [kind]).check(kind="Implicite").passed
    True
    """

    def __init__(
        self,
        name: str,
        key: Any,
        options: Sequence[str] = ("yes", "no"),
        *,
        remarks: Mapping[str, str] | None = None,
    ) -> None:
        self.names, self.options, self.remarks = (name,), list(options), remarks or {}
        self.key = [option(name, _word(word), options) for word in listed(key)]

    def _read(self, word: Any) -> str:
        try:
            return option("", _word(word), self.options, SYNONYMS)
        except (TypeError, ValueError):
            choices = ", ".join(f'"{choice}"' for choice in self.options)
            raise Unreadable(f"{described(word)} is not one of the choices: {choices}.") from None

    def judge(self, answer: Any) -> Mark:
        words = [self._read(word) for word in listed(answer)]
        if len(words) != len(self.key):
            wanted = f"a list of {len(self.key)} words" if self.key[1:] else "one word"
            return wrong(f"Give {wanted}, not {len(words)}.")
        off = [n for n, word in enumerate(words) if word != self.key[n]]
        if not off:
            return right()
        where = f"Look again at {counted('item', [n + 1 for n in off])}."
        if len(self.options) == 2:  # To name a wrong item would be to answer it.
            where = f"{len(off)} of the {len(words)} {'are' if off[1:] else 'is'} wrong."
        remark = self.remarks.get(words[off[0]], "")
        return wrong(where if self.key[1:] else "That is not it.", remark, faults=len(off))


def shaped(values: np.ndarray, shape: tuple[int, ...]) -> np.ndarray:
    """`values` in the shape of the key. A row, a column and a flat list are all a vector."""
    if values.squeeze().shape != tuple(n for n in shape if n != 1):

        def words(shape: tuple[int, ...]) -> str:
            sizes = " × ".join(str(n) for n in shape if n != 1)
            return f"{sizes} values" if sizes else "a single value"

        raise Unreadable(f"It should have {words(shape)}, and it has {words(values.shape)}.")
    return values.reshape(shape)


def places(off: np.ndarray, labels: Sequence[str] | None = None) -> str:
    """Where an array is off: "items 1 and 3", counted from 1."""
    if labels is not None:
        return series(label for label, bad in zip(labels, off.flat) if bad)
    spots = [f"{tuple(i)}" if i[1:] else i[0] for i in (np.argwhere(off) + 1).tolist()]
    return counted("item", spots)


class Numbers(Kind):
    """A number, or an array of them, each within a fraction `tolerance` of its own size.

    slack
        An error that is always allowed, in the answer's unit: for an order, or a value near zero.
    labels
        The names of a vector's items, for the feedback.
    slips
        The feedback on likely wrong answers: {feedback: wrong value}.

    >>> from heatlib.exercises import Exercise
    >>> flux = Numbers("q", 1500, slips={"The plate has two faces.": 3000})
    >>> Exercise("plate", lambda: [flux]).check(q=3000).feedback["q"]
    '... The plate has two faces...'
    """

    def __init__(
        self,
        name: str,
        key: Any,
        *,
        tolerance: float = PAPER,
        slack: float = 0,
        labels: Sequence[str] | None = None,
        slips: Mapping[str, Any] | None = None,
    ) -> None:
        self.names, self.tolerance, self.slack, self.labels = (name,), tolerance, slack, labels
        self.key = Points(1).of(entries(key))[0]
        self.slips = {text: Points(1).of(entries(v))[0] for text, v in (slips or {}).items()}

    def judge(self, answer: Any) -> Mark:
        given = shaped(entries(answer), self.key.shape)
        values = Points(1).of(given)[0]
        if symbols := names_in(given):
            return wrong(Points(1).strangers(symbols, set()))
        bounds = [within(self.tolerance)] if self.tolerance else []
        bounds += [f"within ±{self.slack:g}"] if self.slack else []
        bound = " or ".join(bounds)

        def fits(key: np.ndarray) -> np.ndarray:
            return close(values, key, self.tolerance, self.slack)

        off = ~fits(self.key)
        if not off.any():
            return right(bound and f"to {bound}")
        slips = {**self.slips, "Look at the sign.": -self.key}
        slips |= {"Look at the units: it is off by a power of ten.": self.key * self._ten(values)}
        slip = next((text for text, key in slips.items() if fits(key).all()), "")
        where = f"Look again at {places(off, self.labels)}." if off.size > 1 else "That is not it."
        allowed = f"The answer must be right to {bound}." if bound else "It must be exact."
        return wrong(where, slip, allowed, faults=off.sum())

    def _ten(self, values: np.ndarray) -> float:
        """The power of ten that brings the key nearest to the values."""
        ratio = abs(values).max() / abs(self.key).max()
        return 10.0 ** np.round(np.log10(ratio)) if 0 < ratio < np.inf else 1.0
