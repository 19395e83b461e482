"""The fonts: those inside Typst, and DejaVu from matplotlib for the signs that they lack."""

from __future__ import annotations

import shutil
from pathlib import Path

import matplotlib
import typst
from matplotlib.ft2font import FT2Font

DEJAVU = Path(matplotlib.get_data_path()) / "fonts" / "ttf"
FILES = ["DejaVuSans.ttf", "DejaVuSans-Bold.ttf"]


def choose(text: str, workshop: Path) -> tuple[typst.Fonts, set[str]]:
    """The fonts for a text, and the characters that none of them has.

    The system's fonts are asked only if ours lack something, such as a Chinese name.
    """
    folder = workshop / "fonts"
    folder.mkdir()
    for name in FILES:
        shutil.copyfile(DEJAVU / name, folder / name)
    known = FT2Font(str(DEJAVU / FILES[0])).get_charmap()
    missing = {sign for sign in set(text) if ord(sign) not in known and sign.isprintable()}
    for with_system in (False, True):
        fonts = typst.Fonts(include_system_fonts=with_system, font_paths=[str(folder)])
        missing = {sign for sign in missing if not _can_show(sign, fonts)}
        if not missing:
            break
    return fonts, missing


def _can_show(sign: str, fonts: typst.Fonts) -> bool:
    """Typst prints an empty box for a sign that it lacks, but refuses to do so in PDF/A."""
    source = rf"#set document(date: datetime(year: 2000, month: 1, day: 1)); \u{{{ord(sign):x}}}"
    try:
        typst.compile(source.encode(), font_paths=fonts, pdf_standards="a-2b")
    except typst.TypstError:
        return False
    return True
