"""An answer in words, in English or in the course's French."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from ..._checks import listed, option
from .._result import Mark, right, wrong
from ._base import Answers, Kind, Sketch, Unreadable, one_each, series
from ._forms import TRUTHS, described, in_order, places

# Other ways to say an option. One phrase may serve several: backward Euler is backward in one
# exercise, and implicit in another.
SYNONYMS = {
    "elliptic": "elliptique, elliptical",
    "parabolic": "parabolique",
    "hyperbolic": "hyperbolique",
    "explicit": "explicite, fully explicit, forward Euler, explicit Euler, Euler explicite, FTCS",
    "implicit": "implicite, fully implicit, totalement implicite, purement implicite, "
    "backward Euler, implicit Euler, Euler implicite, BTCS",
    "crank-nicolson": "CN",
    "forward": "forwards, forward Euler, avant, à droite, progressif, progressive",
    "backward": "backwards, backward Euler, arrière, à gauche, régressif, régressive, rétrograde",
    "centred": "central, centrale, centré, centrée, centrés, centrées",
    "upwind": "amont",
    "convection": "convective, convectif, advection, advective",
    "diffusion": "diffusive, diffusif, conduction",
    "storage": "accumulation, stockage, transient, unsteady, transitoire, instationnaire, "
    "rate of change",
    "source": "generation, production",
    "ahead": "in front, before, devant, avant, avance",
    "behind": "after, derrière, arrière, retard",
    "yes": "oui, true, vrai",
    "no": "non, false, faux",
    "always": "toujours, stable, always stable, toujours stable, unconditionally, "
    "unconditionally stable, inconditionnellement stable, unconditional",
    "never": "jamais, unstable, instable, not stable, never stable, jamais stable, "
    "always unstable, toujours instable, unconditionally unstable, inconditionnellement instable",
}
# Words that add nothing, as in "the implicit scheme" or "différence décentrée avant".
FILLERS = set(
    "a an the it is of in one sided scheme method difference differences equation pde term type "
    "le la l un une de d en c est il elle schema methode terme edp decentre decentree".split()
)
SIGNS = re.compile(r"[^\w\s'–-]|\d|(?<!\w)[–-]|[–-](?!\w)")


def _bare(phrase: str) -> str:
    return "".join(phrase.replace("−", "-").lower().split())


def _plain(phrase: str) -> str:
    letters = unicodedata.normalize("NFKD", phrase.lower())
    words = re.findall(r"[^\W_]+", "".join(c for c in letters if not unicodedata.combining(c)))
    return " ".join([word for word in words if word not in FILLERS] or words)


def _synonyms_of(name: str, options: Sequence[str]) -> list[str]:
    """Other ways to say an option, which may itself be French. None serves two of the options."""
    if name.lower() in SYNONYMS:
        return SYNONYMS[name.lower()].split(", ")
    found = []
    for word, phrases in SYNONYMS.items():
        group = [word, *phrases.split(", ")]
        if [o for o in options if _plain(o) in map(_plain, group)] == [name]:
            found += group
    return found


def meaning(
    phrase: Any, options: Iterable[str], synonyms: Mapping[str, str] | None = None
) -> str | None:
    """The option that a phrase means, if any."""
    if isinstance(phrase, TRUTHS):
        phrase = "yes" if phrase else "no"
    options = list(options)
    if any(SIGNS.search(name) for name in options):  # Every character counts, as in "T1 > T2".
        spelt = {**(synonyms or {}), **{name: name for name in options}}
        return {_bare(other): name for other, name in spelt.items()}.get(_bare(str(phrase)))
    if not isinstance(phrase, str):
        return None
    others = {other: name for name in options for other in _synonyms_of(name, options)}
    others |= {**(synonyms or {}), **{name: name for name in options}}
    aliases = {_plain(other): name for other, name in others.items() if other}
    for wording in (phrase, _plain(phrase)):
        try:
            return option("", wording, options, aliases)
        except ValueError:
            continue
    return None


class Choice(Kind):
    """One of `options`, or a list of them, in any case or spacing. True and False are yes and no.

    The usual French and English for the course's terms are understood.

    labels
        The names of a list's items: for the feedback, and as the keys of an answer in a dict.
    remarks
        The feedback on a wrong option: {option: feedback}.
    synonyms
        Further ways to say an option: {phrase: option}.

    >>> from heatlib.exercises import Exercise
    >>> kind = Choice("kind", "implicit", ["explicit", "implicit"])
    >>> Exercise("scheme", lambda: [kind]).check(kind="schéma implicite").passed
    True
    """

    def __init__(
        self,
        name: str,
        key: Any,
        options: Sequence[str] = ("yes", "no"),
        *,
        labels: Sequence[str] | None = None,
        remarks: Mapping[str, str] | None = None,
        synonyms: Mapping[str, str] | None = None,
    ) -> None:
        self.names, self.options = (name,), list(options)
        self.remarks, self.synonyms = remarks or {}, synonyms
        self.key = [meaning(word, options) or option(name, word, options) for word in listed(key)]
        self.labels = labels
        one_each(name, labels, len(self.key))
        for word in [*self.remarks, *(synonyms or {}).values()]:
            if word not in self.options:
                raise ValueError(f"{word!r} is no option of {name}. Spell it as in {self.options}.")
        self.choices = series((f'"{choice}"' for choice in options), most=99, last="or")

    def form(self, name: str) -> str:
        return f"a list of {len(self.key)} words in quotes" if self.key[1:] else self.choices

    def sketch(self, name: str) -> Sketch:
        options = [] if self.synonyms else self.options  # Synonyms may point to the right one.
        return {"sort": "words", "size": len(self.key), "options": options}

    def _read(self, word: Any) -> str:
        found = meaning(word, self.options, self.synonyms)
        if found is None:
            raise Unreadable(f"{described(word)} is not one of the choices: {self.choices}.")
        return found

    def judge(self, answer: Any, accepted: Answers) -> Mark:
        answer = in_order(answer, self.labels or [f"item {n + 1}" for n in range(len(self.key))])
        if isinstance(answer, str) and self.key[1:]:
            answer = re.split("[,;/]", answer)
        several = isinstance(answer, list | tuple)
        words = [self._read(word) for word in (answer if several else listed(answer))]
        if len(words) != len(self.key):
            wanted = f"a list of {len(self.key)} words" if self.key[1:] else "one word"
            return wrong(f"Give {wanted}, not {len(words)}.")
        off = [n for n, word in enumerate(words) if word != self.key[n]]
        if not off:
            return right()
        where = f"Look again at {places(np.not_equal(words, self.key), self.labels)}."
        if len(self.options) == 2:  # To name a wrong item would be to answer it.
            where = f"{len(off)} of the {len(words)} {'are' if off[1:] else 'is'} wrong."
        # A remark is made only if it fits every wrong item.
        mistakes = {words[n] for n in off}
        remark = self.remarks.get(mistakes.pop(), "") if len(mistakes) == 1 else ""
        return wrong(where if self.key[1:] else "That is not it.", remark, faults=len(off))
