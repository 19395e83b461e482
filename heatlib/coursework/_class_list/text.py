"""Find a text file's encoding and its separator."""

from __future__ import annotations

import codecs
import csv
import re

from . import words
from .table import Row, Table, shorten, tidy

SEPARATORS = "\t;,|"
SAVE_AS = "Save the list as xlsx, or as CSV or plain text in UTF-8."
MARKS = {  # UTF-32's begins like UTF-16's, so it comes first
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
CONTROL = re.compile("[\x00-\x08\x0e-\x1b]")
GARBLED = re.compile(  # what other encodings turn into when read as cp1252
    "[À-ÿ]{4}"  # Arabic, Greek and Cyrillic
    "|[a-z][ŽŠ]|[‚ƒ„†‡ˆ‰‹³¹][A-Za-z]|[a-z][‚ƒ„†‡ˆ‰‹³¹]"  # DOS, old Macs and Central Europe
    "|Ã[¡-¿]|\ufffd"  # damaged UTF-8, and bytes that cp1252 does not have
)


def decode(content: bytes, remarks: list[str]) -> str:
    """The text of a file in UTF-8, UTF-16 or cp1252."""
    encoding = next((name for mark, name in MARKS.items() if content.startswith(mark)), "")
    if not encoding and b"\0" in content:
        # In UTF-16 a space, a digit or a Latin letter has a zero byte, always on the same side.
        zeros_first = content[0::2].count(0) > content[1::2].count(0)
        encoding = "utf-16-be" if zeros_first else "utf-16-le"
        remarks.append("The encoding was guessed to be UTF-16.")
    try:
        text = content.decode(encoding) if encoding else _utf8_or_cp1252(content, remarks)
    except UnicodeDecodeError:
        raise ValueError(f"This is not text, or it is damaged. {SAVE_AS}") from None
    text = text.removesuffix("\x1a")  # DOS ends a file so
    if CONTROL.search(text):
        raise ValueError(f"This is not text, or it is damaged. {SAVE_AS}")
    return text.removeprefix("\ufeff")


def _utf8_or_cp1252(content: bytes, remarks: list[str]) -> str:
    """Decode line by line, since a late student may have been added by another program."""
    lines, guessed = [], []
    for number, raw in enumerate(content.splitlines(keepends=True), 1):
        try:
            line = raw.decode("utf-8")
        except UnicodeDecodeError:
            line = raw.decode("cp1252", errors="replace")
            guessed.append(f"line {number} reads {shorten(tidy(line))!r}")
            if GARBLED.search(line):
                raise ValueError(f"The encoding is not known: {guessed[-1]}. {SAVE_AS}") from None
        lines.append(line)
    if guessed:
        remarks.append(f"The encoding was guessed to be cp1252 (Windows), so {guessed[0]}.")
    return "".join(lines)


def split(lines: list[str], has_columns: bool) -> Table:
    """Cut lines into cells, or leave each whole if the list has one column."""
    if lines and (declared := re.fullmatch(r'"?sep=(.)"?[;,\s]*', lines[0], re.IGNORECASE)):
        return _cut(["", *lines[1:]], declared[1])
    if all(_unquoted(line) != line for line in lines if line.strip()):
        lines = [_unquoted(line) for line in lines]  # one column, or whole rows in quotes
    separator = _separator(lines, has_columns)
    return _cut(lines, separator) if separator else Table(_whole(lines))


def _unquoted(line: str) -> str:
    quoted = re.fullmatch(r'\s*"((?:[^"]|"")*)"\s*', line)
    return quoted[1].replace('""', '"') if quoted else line


def _whole(lines: list[str]) -> list[Row]:
    rows = [Row(number, [tidy(_unquoted(line))]) for number, line in enumerate(lines, 1)]
    return [row for row in rows if row.text.strip(';," ')]


def _cut(lines: list[str], separator: str, strict: bool = True) -> Table:
    """Read lines as CSV. Strictly, a stray quote is refused, as it would swallow students."""
    space_after_quote = re.compile(f'"[ \xa0]+(?={re.escape(separator)}|$)')
    trimmed = [space_after_quote.sub('"', line) + "\n" for line in lines]
    reader = csv.reader(trimmed, delimiter=separator, skipinitialspace=True, strict=strict)
    rows, line = [], 1
    try:
        for cells in reader:
            if strict and _look_like_rows(lines[line - 1 : reader.line_num], cells, separator):
                raise csv.Error
            rows.append(Row(line, [tidy(cell) for cell in cells]))
            line = reader.line_num + 1
    except csv.Error:
        raise ValueError(
            f"Line {line} has a quote that does not close at the end of a cell. Take it out."
        ) from None
    return Table([row for row in rows if row.filled], separator)


def _look_like_rows(lines: list[str], cells: list[str], separator: str) -> bool:
    """Whether lines that quotes join into one row each have the separators of a whole row."""
    counts = {line.count(separator) for line in lines}
    return len(lines) > 1 and len(counts) == 1 and any(separator in cell for cell in cells)


def _separator(lines: list[str], has_columns: bool) -> str:
    """The separator that reveals a header, or else the one that most lines have, or else none."""
    trials = {each: _cut(lines, each, strict=False).rows for each in SEPARATORS}
    headings = {each: _most_headings(rows) for each, rows in trials.items()}
    best = max(SEPARATORS, key=lambda each: headings[each])
    if headings[best] >= 2:
        return best
    for separator, rows in trials.items():
        if _makes_columns(separator, rows, lines, has_columns or headings[separator] > 0):
            return separator
    return ""


def _most_headings(rows: list[Row]) -> int:
    """The most headings in one of the first rows that the separator cuts."""
    cut = [row for row in rows[:30] if len(row.cells) > 1]
    cut = [row for row in cut if not words.TEST_STUDENT.fullmatch(", ".join(row.cells))]
    return max(map(words.count_headings, cut), default=0)


def _makes_columns(separator: str, rows: list[Row], lines: list[str], expected: bool) -> bool:
    rows = [row for row in rows if not _is_aside(row)]
    cut = [row for row in rows if len(row.cells) > 1]
    if not cut or len(cut) < len(rows) / 2:
        return False
    if expected:
        return True
    if separator == "\t":  # in a typed list, a tab may be no more than a space
        parts_cells = any(len(row.filled) > 1 for row in rows)
        return parts_cells and all(len(row.cells) > 1 for row in rows[1:])
    if separator == ",":
        return not _commas_are_in_names(rows[0], cut, lines)
    return True


def _is_aside(row: Row) -> bool:
    if len(row.cells) > 1:
        return False
    tests = words.is_total, words.is_title, words.is_section, words.hints_at_title
    return any(test(row) for test in tests)


def _commas_are_in_names(first: Row, cut: list[Row], lines: list[str]) -> bool:
    """Whether the lines are like "BENALI, Amina"."""
    if len(first.cells) == 1 and words.count_headings(first):
        return True
    if all(any(map(words.identifies, row.cells)) for row in cut):
        return False
    typed = [row for row in cut if re.fullmatch(r'[^",]+(,\s[^",]+)+', lines[row.line - 1])]
    return len(typed) >= len(cut) / 2
