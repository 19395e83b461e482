"""Rows of text, whatever kind of file they came from."""

from __future__ import annotations

import re
import unicodedata
from dataclasses import dataclass

INVISIBLE = re.compile("[\u00ad\u200b\u200e\u200f\u202a-\u202e\u2060\u2066-\u2069\ufeff]")


@dataclass(frozen=True)
class Row:
    """A row that is not empty, and the number of its line."""

    line: int
    cells: list[str]

    def cell(self, column: int | None) -> str:
        return self.cells[column] if column is not None and column < len(self.cells) else ""

    @property
    def filled(self) -> list[str]:
        return [cell for cell in self.cells if cell]

    @property
    def text(self) -> str:
        return " ".join(self.filled)

    def __str__(self) -> str:
        return f"{self.line} ({shorten(' | '.join(self.filled))!r})"


@dataclass(frozen=True)
class Table:
    """A file's rows.

    separator
        What parts the cells, in a text file that has columns.
    seeds
        By line, where the file is also valid as a plain list of one name a line.
    """

    rows: list[Row]
    separator: str = ""
    seeds: dict[int, str] | None = None


def tidy(text: str) -> str:
    """Text with single plain spaces, nothing invisible, and one encoding of accents."""
    visible = INVISIBLE.sub("", text)
    return " ".join(unicodedata.normalize("NFC", visible).split())


def shorten(text: str) -> str:
    return text if len(text) <= 60 else text[:57] + "..."


def letter(column: int) -> str:
    """What a spreadsheet calls a column: A for 0, and AA for 26."""
    before, last = divmod(column, 26)
    return (letter(before - 1) if before else "") + chr(ord("A") + last)


def preview(rows: list[Row]) -> str:
    """The first two rows with the letters of their columns, to end a message."""
    lines = []
    for row in rows[:2]:
        cells = [f"{letter(i)}: {shorten(cell)}" for i, cell in enumerate(row.cells) if cell]
        lines.append(f"\n  line {row.line}   " + "   ".join(cells))
    return "".join(lines)
