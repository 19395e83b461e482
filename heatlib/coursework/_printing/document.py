"""Typeset parts as one PDF."""

from __future__ import annotations

import re
import tempfile
from dataclasses import dataclass
from pathlib import Path

import typst

from . import fonts, formulas, pandoc, pictures, tex
from .files import UNSEALED
from .formulas import CLOSE, OPEN, Formula
from .parts import Part, Piece

STYLE = Path(__file__).with_name("style.typ")
PAPERS = {"a4": "a4", "letter": "us-letter"}
MARK = re.compile(rf"{OPEN}(picture )?(\d+){CLOSE}")
CODE = re.compile(r"(?<![\\`])(`+).*?\1", re.DOTALL)  # in Typst
CONTROL = re.compile(rf"[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff{OPEN}{CLOSE}]")
SHORT_FORMULA = 25  # characters. No line ends inside a formula so short.
WIDTH = re.compile(r"(\d+(?:\.\d+)?)(px|%)?")


def quoted(text: str) -> str:
    """A string of Typst."""
    escaped = CONTROL.sub("", text).replace("\\", r"\\").replace('"', r"\"")
    return '"' + escaped.replace("\n", r"\n") + '"'


@dataclass
class Draft:
    """A piece, with its formulas taken out if it is Markdown."""

    part: Part
    piece: Piece
    markdown: str
    formulas: list[Formula]

    def complain(self, problem: str) -> None:
        self.part.complain(self.piece.cell, problem)


def _drafts(part: Part) -> list[Draft]:
    definitions: list[str] = []
    drafts = []
    for piece in part.pieces:
        markdown = CONTROL.sub("", piece.text) if piece.kind in ("markdown", "exercise") else ""
        drafts.append(Draft(part, piece, *formulas.take_out(markdown, definitions)))
    return drafts


class Writer:
    """Writes pieces in Typst, and their pictures in the folder `workshop`."""

    def __init__(self, drafts: list[Draft], workshop: Path) -> None:
        self.workshop = workshop
        self.saved: dict[bytes, pictures.Picture] = {}
        self.prose, self.maths = pandoc.convert(
            (draft.markdown for draft in drafts),
            (formula for draft in drafts for formula in draft.formulas),
        )

    def piece(self, draft: Draft) -> str:
        if draft.piece.kind in ("code", "output"):
            return f"#{draft.piece.kind}({quoted(draft.piece.text)})"
        prose = self.prose[draft.markdown]
        for tag in prose.lost:
            draft.complain(f"an <{tag}> needs a browser. Put a picture or a link in its place.")

        def as_typed(code: re.Match[str]) -> str:  # Dollars in indented code make no formula.
            return MARK.sub(lambda mark: draft.formulas[int(mark[2])].source, code[0])

        def filled(mark: re.Match[str]) -> str:
            if mark[1]:
                return self.picture(draft, **prose.pictures[int(mark[2])])
            return self.formula(draft, draft.formulas[int(mark[2])])

        text = MARK.sub(filled, CODE.sub(as_typed, prose.typst))
        return f"#exercise[\n{text}\n]" if draft.piece.kind == "exercise" else text

    def formula(self, draft: Draft, formula: Formula) -> str:
        if not formula.tex:
            return ""
        converted = self.maths[formula]
        if converted is None:
            source = " ".join(formula.source.split())
            draft.complain(
                f"the formula {source[:200]} cannot be typeset, and is printed as it was typed. "
                "Mend it, or use more usual commands."
            )
            return f"#fault({quoted(source)});"
        converted = tex.finished(converted, formula.source)
        can_wrap = tex.can_wrap(formula.source)
        if formula.display:
            return f"#displayed({converted}, can-wrap: {str(can_wrap).lower()});"
        if len(formula.source) <= SHORT_FORMULA:
            return f"#box({converted});"
        return converted if can_wrap else f"#in-line({converted});"

    def picture(self, draft: Draft, source: str, width: str) -> str:
        try:
            data = pictures.load(source, draft.piece.attachments, draft.part.folder)
            if data not in self.saved:
                self.saved[data] = pictures.save(data, self.workshop)
        except ValueError as error:
            draft.complain(f"the picture {source[:200]} {error}.")
            return f"#fault({quoted('Picture: ' + source[:200])});"
        picture = self.saved[data]
        arguments = [f"image({quoted(picture.file)})", f"film: {str(picture.is_film).lower()}"]
        if picture.size:
            arguments.append(f"pixels: {picture.size}")
        if asked := WIDTH.fullmatch(width):
            arguments.append(f"width: {asked[1]}" + "%" * (asked[2] == "%"))
        return f"#picture({', '.join(arguments)});"


def typeset(parts: list[Part], title: str, paper: str, *, two_sided: bool = False) -> bytes:
    """The PDF. With `two_sided`, no two parts share a leaf. Complaints are added to the parts."""
    drafts = [_drafts(part) for part in parts]
    with tempfile.TemporaryDirectory(prefix="heatlib-") as place:
        workshop = Path(place)
        writer = Writer([draft for own in drafts for draft in own], workshop)
        settings = f"{quoted(title)}, {quoted(PAPERS[paper])}, {quoted(UNSEALED)}"
        # The source is kept in chunks, each with its draft, so that a fault can be traced.
        chunks: list[tuple[str, Draft | None]] = [
            (f"{STYLE.read_text('utf-8')}\n#show: book.with({settings})", None)
        ]
        for part, own in zip(parts, drafts):
            pad = str(two_sided and part is not parts[-1]).lower()
            running = quoted(re.sub(r"[$*`]|<[^>]*>", "", part.title))
            chunks.append((f"#part({running}, {quoted(part.student)}, {pad})[", None))
            chunks += [(writer.piece(draft), draft) for draft in own]
            chunks.append(("]", None))
        source = "\n\n".join(text for text, _ in chunks)
        chosen, missing = fonts.choose(source, workshop)
        _report_signs(parts, missing)
        (workshop / "main.typ").write_bytes(source.encode())
        try:
            return typst.compile(str(workshop / "main.typ"), font_paths=chosen, pdf_tags=False)
        except typst.TypstError as error:
            raise ValueError(_traced(error, chunks, title)) from None


def _report_signs(parts: list[Part], missing: set[str]) -> None:
    for part in parts:
        texts = [(1, part.student), *((piece.cell, piece.text) for piece in part.pieces)]
        for cell, text in texts:
            if signs := " ".join(sorted(missing.intersection(text))):
                part.complain(cell, f"no font has {signs}. Install one that does, such as Noto.")


def _traced(error: typst.TypstError, chunks: list[tuple[str, Draft | None]], title: str) -> str:
    """Typst's error, with the cell that caused it."""
    lines = [int(line) for line in re.findall(r"main\.typ:(\d+):", error.diagnostic)]
    files = re.findall(r"[0-9a-f]{64}\.\w+", error.diagnostic)  # pictures
    first, where = 1, title
    for text, draft in chunks:
        after = first + text.count("\n") + 2
        has_the_line = any(first <= line < after for line in lines)
        if draft and (has_the_line or any(file in text for file in files)):
            where = f"{draft.part.name}, cell {draft.piece.cell}"
            break
        first = after
    return f"{where} cannot be typeset: {error.message}. Simplify its formulas, HTML or pictures."
