"""Turn all the Markdown and TeX of a document into Typst, in one run of pandoc."""

from __future__ import annotations

import json
import subprocess
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

import pypandoc

from .formulas import Formula

SCRIPT = Path(__file__).with_name("markdown.lua")


@dataclass
class Prose:
    """Markdown as Typst, which still has marks in place of its formulas and pictures."""

    typst: str
    pictures: list[dict[str, str]]  # the source and the width of each
    lost: list[str]  # HTML tags that paper cannot show


def _program() -> str:
    """The pandoc that pip installed, rather than one that the system may have."""
    own = Path(pypandoc.__file__).with_name("files").glob("pandoc*")
    return str(next((p for p in own if p.name in ("pandoc", "pandoc.exe")), "")) or (
        pypandoc.get_pandoc_path()
    )


def convert(
    markdown: Iterable[str], formulas: Iterable[Formula]
) -> tuple[dict[str, Prose], dict[Formula, str | None]]:
    """Each text and each formula in Typst. A formula that pandoc cannot read gives None."""
    texts, maths = list(set(markdown)), list(set(formulas))
    ended = [f"{text}\n" for text in texts]  # Otherwise a table would lose its last row.
    given = {"markdown": ended, "formulas": [{"tex": f.tex, "display": f.display} for f in maths]}
    done = subprocess.run(
        [_program(), "lua", str(SCRIPT)], input=json.dumps(given).encode(), capture_output=True
    )
    if done.returncode:
        raise OSError(f"pandoc failed. {done.stderr.decode(errors='replace').strip()[-300:]}")
    result = json.loads(done.stdout)
    prose = {text: Prose(**converted) for text, converted in zip(texts, result["markdown"])}
    # Pandoc writes a formula that it cannot read as text, in which the dollars are escaped.
    typst = [text.strip() if text.startswith("$") else None for text in result["formulas"]]
    return prose, dict(zip(maths, typst))
