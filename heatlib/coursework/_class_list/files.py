"""Tell what kind of file a class list is, by its content, and turn it into a table."""

from __future__ import annotations

import codecs
import re
from dataclasses import replace
from pathlib import Path

from ...course.practice.dice import spelling
from .table import Table
from .text import decode, split
from .workbook import read_worksheet

SAVE_AS = "Save the list as xlsx, CSV or plain text."
# How a file of each kind begins, or for a zip, a name that is in it.
OTHER_FORMATS = {
    rb"%PDF": "a PDF",
    rb"\xd0\xcf\x11\xe0": "an old Office file (.xls or .doc), or has a password",
    rb"PK.*opendocument\.spreadsheet": "an OpenDocument spreadsheet (.ods)",
    rb"PK.*opendocument\.text": "an OpenDocument text (.odt)",
    rb"PK.*word/document\.xml": "a Word document (.docx)",
    rb"PK.*Index(/Document\.iwa|\.zip)": "a Numbers or Pages document (.numbers, .pages)",
    rb"PK.*xl/workbook\.bin": "a binary workbook (.xlsb)",
    rb"\{\\rtf": "rich text (.rtf)",
    rb"\x89PNG|\xff\xd8\xff": "a picture",
}
ZIP = b"PK\x03\x04"
MARKUP = re.compile(r'\s*(<(\?xml|!doctype|html|table|meta|head)|\{\s*"|\[\s*[{"])', re.IGNORECASE)


def read_table(path: Path, worksheet: str | None, has_columns: bool, remarks: list[str]) -> Table:
    """The rows of a file. With `has_columns`, the lecturer has said that it has columns."""
    content = _content(path)
    _refuse_other_formats(content)
    if content.startswith(ZIP):
        return read_worksheet(content, worksheet, has_columns, remarks)
    if worksheet:
        raise ValueError("This is a text file, which has no worksheets. Leave out --worksheet.")
    text = decode(content, remarks)
    if MARKUP.match(text):
        raise ValueError(f"This is a web page, XML or JSON. {SAVE_AS}")
    return replace(split(text.splitlines(), has_columns), seeds=_plain_list(content))


def _content(path: Path) -> bytes:
    if path.is_dir():
        raise ValueError(f"This is a folder, or a .numbers document. {SAVE_AS}")
    try:
        return path.read_bytes()
    except OSError as error:
        raise ValueError(
            f"{error.strerror}. Give --students a file that exists and can be read."
        ) from None


def _refuse_other_formats(content: bytes) -> None:
    if content.startswith(ZIP) and b"xl/workbook.xml" in content:
        return
    for pattern, kind in OTHER_FORMATS.items():
        if re.match(pattern, content, re.DOTALL):
            raise ValueError(f"This is {kind}, which cannot be read. {SAVE_AS}")
    if content.startswith(ZIP):
        raise ValueError(f"This is a zip, or a damaged workbook. {SAVE_AS}")


def _plain_list(content: bytes) -> dict[int, str] | None:
    """Each line as one name, if the file is valid as such a list.

    Variants are drawn from these whole lines, and must never change. So neither may this rule.
    """
    try:
        lines = content.removeprefix(codecs.BOM_UTF8).decode("utf-8").splitlines()
    except UnicodeDecodeError:
        return None
    names = {number: " ".join(line.split()) for number, line in enumerate(lines, 1) if line.strip()}
    for name in names.values():
        if re.search(r'[\\/:*?"<>|\x00-\x1f]|^\.', name) or len(name.encode()) > 200:
            return None
    all_differ = len({spelling(name) for name in names.values()}) == len(names)
    return names if all_differ else None
