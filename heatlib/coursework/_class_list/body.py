"""Part the students' rows from the titles, the header and the totals."""

from __future__ import annotations

import re
from dataclasses import dataclass
from itertools import zip_longest

from . import words
from .table import Row, Table

NO_STUDENT = "The list names no student. Give one name or id a line."


@dataclass(frozen=True)
class Body:
    """The rows that may be students, their header, and by line any seeds that they keep."""

    rows: list[Row]
    header: Row | None
    seeds: dict[int, str]

    def values(self, column: int) -> list[str]:
        return [row.cell(column) for row in self.rows if row.cell(column)]

    @property
    def width(self) -> int:
        return max(len(row.cells) for row in self.first_rows + self.rows)

    @property
    def first_rows(self) -> list[Row]:
        return [self.header, self.rows[0]] if self.header else self.rows[:2]


def left_out(row: Row, why: str) -> str:
    return f"Left out line {row}: {why}."


def find_body(table: Table, columns: str | None, remarks: list[str]) -> Body:
    if not table.rows:
        raise ValueError(NO_STUDENT)
    start = _known_header(table.rows)
    if start is None:
        start = _named_header(table.rows, columns)
    if start is None:
        start = _unknown_header(table.rows)
    if start is None:
        header, rows = None, _below_titles(table, remarks)
    else:
        header, rows = _below_header(table.rows, start, remarks)
    rows = _without_asides(rows, header, remarks)
    if not rows:
        raise ValueError(" ".join([NO_STUDENT, *remarks]))
    if header and table.separator == ",":
        _refuse_stray_commas(header, rows)
    is_bare = rows[0] == table.rows[0]
    return Body(rows, header, table.seeds if table.seeds and is_bare else {})


def _known_header(rows: list[Row]) -> int | None:
    """The first row with two headings, or else with one."""
    counts = [0 if words.is_title(row) else words.count_headings(row) for row in rows]
    if _like_students(rows[:-1], rows[-1]) and counts[-1] == 1:
        counts.pop()  # it heads nothing, so it is a name like those above it
    found = [index for index, count in enumerate(counts) if count >= 2]
    found = found or [index for index, count in enumerate(counts) if count]
    return found[0] if found else None


def _named_header(rows: list[Row], columns: str | None) -> int | None:
    """The first row with a heading that --columns gives."""
    asked = {words.plain(each) for each in (columns or "").split(",")}
    headings = {each for each in asked if not re.fullmatch(r"[a-z]{0,2}|\d+", each)}
    for index, row in enumerate(rows):
        if headings.intersection(map(words.plain, row.cells)):
            return index
    return None


def _unknown_header(rows: list[Row]) -> int | None:
    """The first row of several cells, if it has a word where all the others have ids or emails."""
    wide = [row for row in rows if len(row.filled) > 1 and not words.is_total(row)]
    if len(wide) < 2 or any(map(words.identifies, wide[0].cells)):
        return None
    for column, cell in enumerate(wide[0].cells):
        is_label = words.is_words(cell) and words.plain(cell) not in words.NO_VALUE
        if is_label and all(words.identifies(row.cell(column)) for row in wide[1:]):
            return rows.index(wide[0])
    return None


def _like_students(above: list[Row], model: Row) -> list[Row]:
    """The rows that fill as many cells as another, and have no sign of being titles."""
    alike = [row for row in above if len(row.filled) == len(model.filled)]
    return [row for row in alike if not (words.is_title(row) or words.hints_at_title(row))]


def _below_header(rows: list[Row], start: int, remarks: list[str]) -> tuple[Row, list[Row]]:
    above, header, below = rows[:start], rows[start], rows[start + 1 :]
    if below:
        _refuse_students_above(above, header, below[0])
    remarks += [left_out(row, "a title") for row in above]
    remarks.append(left_out(header, "the header"))
    if below and words.count_headings(below[0]) >= 2:
        lower = below.pop(0)
        remarks.append(left_out(lower, "the header"))
        pairs = zip_longest(header.cells, lower.cells, fillvalue="")
        header = Row(header.line, [under or over for over, under in pairs])
    return header, below


def _refuse_students_above(above: list[Row], header: Row, first: Row) -> None:
    """Refuse to leave out as titles rows that are much like the first student's."""
    alike = _like_students(above, first)
    ids = _id_places(first)
    with_ids = [row for row in alike if ids and _id_places(row) == ids]
    if words.count_headings(header) > 1 or (above and above[-1].line + 1 < header.line):
        allowed = 3
    else:  # the header itself may be a student, with a name such as Mail
        allowed = 1 if len(header.filled) == 1 else 0
    if with_ids or len(alike) > allowed:
        raise ValueError(
            f"Line {(with_ids or alike)[0]} looks like a student, but line {header} below it looks "
            "like a header. Begin the list with its header, and delete any titles."
        )


def _id_places(row: Row) -> list[int]:
    return [column for column, cell in enumerate(row.cells) if words.identifies(cell)]


def _below_titles(table: Table, remarks: list[str]) -> list[Row]:
    """The rows of a list with no header, from the first that is no title."""
    rows = list(table.rows)
    while rows and (words.is_title(rows[0]) or _heads(rows[0], rows[1:], table.separator)):
        remarks.append(left_out(rows.pop(0), "a title"))
    return rows


def _heads(first: Row, rest: list[Row], separator: str) -> bool:
    """Whether a row is a title, to judge by how it differs from the rest."""
    rest = [row for row in rest if not (words.is_total(row) or words.is_title(row))]
    if not rest or " " not in first.text:
        return False
    if len(first.filled) > 1:
        is_unlike = sum(map(words.opens_like_title, rest)) < len(rest) / 2
        return words.opens_like_title(first) and is_unlike
    if words.hints_at_title(first):
        alike = [row for row in rest if words.hints_at_title(row) or _is_coded(row)]
        return len(alike) <= len(rest) / 2
    if any(len(row.filled) == 1 for row in rest):
        return False
    if all(words.is_words(cell) for row in rest for cell in row.filled):
        return separator != "\t" and rest[0].line > first.line + 1
    column = first.cells.index(first.text)
    over_names = any(words.is_words(row.cell(column)) for row in rest)
    return not over_names or rest[0].line > first.line + 1


def _is_coded(row: Row) -> bool:
    """Whether a row is one cell like "2041 Amina Benali"."""
    return len(row.filled) == 1 and " " in row.text and bool(re.search(r"\d{3}", row.text))


def _without_asides(rows: list[Row], header: Row | None, remarks: list[str]) -> list[Row]:
    # Work may be set by group, and then the groups are the students.
    has_sections = sum(map(words.is_section, rows)) <= len(rows) / 2
    kept = []
    for row in rows:
        why = _why_no_student(row, header)
        if has_sections and words.is_section(row) and row != rows[-1]:
            why = "a title"
        if why:
            remarks.append(left_out(row, why))
        else:
            kept.append(row)
    return kept


def _why_no_student(row: Row, header: Row | None) -> str:
    if words.is_total(row):
        return "a total or a footer"
    if words.is_title(row):
        return "a title or a footer"
    if header is None:
        return ""
    if any(map(words.TEST_STUDENT.fullmatch, row.cells)):
        return "Canvas's test student"
    if row.cells == header.cells:
        return "the header again"
    if words.count_headings(row) >= min(2, len(row.filled)):
        if _same_columns(row, header):
            return "the header again"
        raise ValueError(
            f"Line {row} is a second header, unlike that on line {header.line}. "
            "Put all the students under one header."
        )
    return ""


def _same_columns(row: Row, header: Row) -> bool:
    pairs = zip_longest(row.cells, header.cells, fillvalue="")
    return all(words.heading(one) == words.heading(other) for one, other in pairs)


def _refuse_stray_commas(header: Row, rows: list[Row]) -> None:
    for row in rows:
        if any(row.cells[len(header.cells) :]):
            raise ValueError(
                f"Line {row} has more cells than the header. Put quotes round any cell that has a "
                "comma, or give every column a heading."
            )
