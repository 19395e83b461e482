"""One student of a class."""

from __future__ import annotations

import re
import unicodedata
from dataclasses import dataclass


@dataclass(frozen=True)
class Student:
    """A student, as the class list has them.

    name
        No two in a class have the same. It heads their handout, and their row of marks.
    id, email
        Where the list gives them. A submission may be named by either.
    seed
        What their variants are drawn from, if that is not their name.
    """

    name: str
    id: str = ""
    email: str = ""
    seed: str = ""


def folded(name: str) -> str:
    """The same whatever its capitals, its spacing or the encoding of its accents."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


def file_stem(name: str) -> str:
    """A name that any system takes for a file."""
    return re.sub(r'[\\/:*?"<>|\x00-\x1f\ud800-\udfff]|^\.', "_", name)
