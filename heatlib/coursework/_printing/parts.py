"""What is to be printed, before it is typeset."""

from __future__ import annotations

from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal


@dataclass
class Piece:
    """A cell's source, or one of its outputs. `cell` counts from 1."""

    kind: Literal["markdown", "exercise", "code", "output"]  # An exercise is Markdown too.
    text: str
    cell: int
    attachments: dict = field(default_factory=dict)


@dataclass
class Part:
    """One notebook, which has its own pages and page numbers."""

    name: str  # for complaints
    title: str  # at the top of each page
    pieces: list[Piece]
    folder: Path | None = None  # where its pictures are looked for
    student: str = ""
    complaints: list[str] = field(default_factory=list)

    def complain(self, cell: int, problem: str) -> None:
        """Record something that is not printed as it shows on a screen."""
        self.complaints.append(f"{self.name}, cell {cell}: {problem}")
