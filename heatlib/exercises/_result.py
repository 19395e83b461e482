"""What a student is shown: the verdict on an answer, and hints."""

from __future__ import annotations

import re
import textwrap
from dataclasses import dataclass
from typing import Any

VERDICTS = {"complete": "all right", "mistaken": "not right yet", "begun": "right so far"}
ON_FORM = {
    "complete": "in the right form. Whether it is right is not checked here",
    "mistaken": "not in the right form yet",
    "begun": "in the right form so far",
}


class CheckFailed(AssertionError):
    """A part is wrong or missing, and `check` is strict: under HEATLIB_STRICT=1 or nbgrader.

    >>> issubclass(CheckFailed, AssertionError)
    True
    """

    def _render_traceback_(self) -> list[str]:
        """In a notebook, show the verdict without the library's own frames."""
        return [f"CheckFailed: {self}"]


@dataclass(frozen=True, eq=False)
class Mark:
    """The verdict on one part.

    faults
        How much is off, to find the nearest of two readings.
    listing
        Lines of code that go with the text.
    value
        The numbers that were accepted, for the parts that follow from them.
    """

    passed: bool
    text: str
    faults: float = 0
    answered: bool = True
    listing: str = ""
    value: Any = None


BLANK = Mark(False, "Not answered yet.", answered=False)


def right(remark: str = "", value: Any = None) -> Mark:
    return Mark(True, f"Right, {remark}." if remark else "Right.", value=value)


def wrong(*sentences: str, faults: float = 1, listing: str = "") -> Mark:
    return Mark(False, " ".join(filter(None, sentences)), faults, listing=listing)


def escaped(text: str) -> str:
    return re.sub(r"([\\`*_\[\]<>$|~])", r"\\\1", text)


class Markdown(str):
    """A string that a notebook typesets."""

    def _repr_markdown_(self) -> str:
        return str(self)


class Note:
    """Text that prints plainly, and shows as Markdown in a notebook."""

    def __init__(self, plain: str, markdown: str | None = None) -> None:
        self._plain, self._markdown = plain, markdown or plain

    def __repr__(self) -> str:
        return self._plain

    def _ipython_display_(self) -> None:
        # Displayed, and not the cell's value, which nbgrader would try to read as a mark.
        from IPython.display import display

        display({"text/plain": self._plain, "text/markdown": self._markdown}, raw=True)


class Result(Note):
    """What `check` finds. It displays its verdict.

    passed
        Whether every part in the call is answered and right; or, if the key is withheld, in the
        right form.
    complete
        Whether that is so for every part of the exercise.
    feedback
        The remark on each part in the call.

    >>> from heatlib.exercises import check
    >>> result = check("1-02", discriminants=[0, -4, 0, 100])
    >>> result.passed, result.complete
    (True, False)
    """

    def __init__(
        self,
        name: str,
        marks: dict[str, Mark],
        left_out: list[str],
        advice: str,
        form_only: bool = False,
    ) -> None:
        self.passed = bool(marks) and all(mark.passed for mark in marks.values())
        self.complete = self.passed and not left_out
        self.feedback = {
            part: f"{mark.text}\n{mark.listing}".strip() for part, mark in marks.items()
        }
        answered = [mark for mark in marks.values() if mark.answered]
        mistaken = not all(mark.passed for mark in answered)
        state = "complete" if self.complete else "mistaken" if mistaken else "begun"
        verdict = (ON_FORM if form_only else VERDICTS)[state] if answered else "not answered yet"
        head = f"Exercise {name}: {verdict}."
        plain, typeset = [], []
        for part, mark in marks.items():
            if answered or mark is not BLANK:
                sign = "✓" if mark.passed else "✗" if mark.answered else "…"
                plain.append(f"{sign} {part}: {mark.text}")
                typeset.append(f"- {sign} `{part}`: {escaped(mark.text)}")
                if mark.listing:
                    plain.append(textwrap.indent(mark.listing, "    "))
                    typeset.append(textwrap.indent(f"\n```text\n{mark.listing}\n```\n", "  "))
        foot = [f"Still to check: {', '.join(left_out)}."] if left_out else []

        def texts(foot: list[str]) -> tuple[str, str]:
            blocks = [f"**{escaped(head)}**", "\n".join(typeset), escaped(" ".join(foot))]
            return "\n".join([head, *plain, *foot]), "\n\n".join(filter(None, blocks))

        self._findings = texts(foot)
        super().__init__(*texts([*foot, advice] if mistaken and advice else foot))

    def __bool__(self) -> bool:
        return self.passed


def findings(result: Result) -> tuple[str, str]:
    """What it says, plain and in Markdown, without the advice to ask for a hint."""
    return result._findings
