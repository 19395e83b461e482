"""Find the formulas in Markdown as JupyterLab does."""

from __future__ import annotations

import re
from dataclasses import dataclass

from .tex import adapted

OPEN, CLOSE = "\ue000", "\ue001"  # Private characters, round the number of a formula taken out
NO_BLANK_LINE = r"(?!\n[ \t]*\n)"
TOKEN = re.compile(
    rf"""
      ^[ \t>]*(?P<fence>`{{3,}}(?=[^`\n]*$)|~{{3,}}).*?(?:^[ \t>]*(?P=fence)|\Z)    # code
    | (?<!`)(?P<ticks>`+)(?!`)(?:{NO_BLANK_LINE}.)+?(?<!`)(?P=ticks)(?!`)           # code in a line
    | <!--.*?--> | <(?P<tag>code|pre|style)\b.*?</(?P=tag)>
    | \$\$(?P<display>(?:\\.|[^\\])+?)\$\$
    | \\\\\[(?P<bracketed>.+?)\\\\\]
    | \\\\\((?P<parenthesised>.+?)\\\\\)
    | (?P<environment>\\begin\{{(?P<name>[a-zA-Z]+\*?)\}}.*?\\end\{{(?P=name)\}})
    | (?P<dollar>\\\\\$) | \\.
    | \$(?P<inline>(?:\\.|{NO_BLANK_LINE}[^\\$])+)\$
    """,
    re.VERBOSE | re.DOTALL | re.MULTILINE,
)


@dataclass(frozen=True)
class Formula:
    source: str  # as it was typed, with its dollars
    tex: str
    display: bool


def take_out(markdown: str, definitions: list[str]) -> tuple[str, list[Formula]]:
    """Markdown with a mark in place of each formula, and the formulas.

    A macro holds for the rest of its notebook, so new ones are added to `definitions`.
    """
    found: list[Formula] = []

    def mark(token: re.Match[str]) -> str:
        display = token["display"] or token["bracketed"] or token["environment"]
        tex = display or token["inline"] or token["parenthesised"]
        if not tex:
            return r"\$" if token["dollar"] else token[0]
        if markdown[: token.start()].rpartition("\n")[2].lstrip().startswith(">"):
            tex = re.sub(r"\n[ \t]*>", "\n", tex)  # It stands in a quotation.
        found.append(Formula(token[0], adapted(tex, definitions), bool(display)))
        return f"{OPEN}{len(found) - 1}{CLOSE}"

    return TOKEN.sub(mark, markdown), found
