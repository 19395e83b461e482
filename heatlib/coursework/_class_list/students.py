"""Make a student of each row, and tell namesakes apart."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace
from itertools import combinations

from ...course.practice.dice import spelling
from .._student import Student
from . import words
from .body import NO_STUDENT, Body, left_out
from .columns import Columns
from .table import Row, shorten

LONGEST_NAME = 200  # bytes
FAILED_FORMULA = re.compile(r"#(N/A|[A-Z/0]+[!?])")


def make_students(body: Body, columns: Columns, remarks: list[str]) -> list[Student]:
    rows = _named_rows(body, columns, remarks)
    if not rows:
        raise ValueError(NO_STUDENT)
    _remark_on_doubts(rows, body, columns, remarks)
    students = {row.line: _student(row, columns) for row in rows}
    if columns.name != [columns.id]:
        _refuse_words_among_ids(students)
    for lines in _sharing(students, lambda student: student.name):
        _tell_apart(students, lines)
    _refuse_repeats(students, "student", lambda student: student.name)
    _refuse_repeats(students, "id", lambda student: student.id)
    for line, student in students.items():
        _check_name(student.name, line)
    return [_seeded(student, body.seeds.get(line, "")) for line, student in students.items()]


def _named_rows(body: Body, columns: Columns, remarks: list[str]) -> list[Row]:
    """The rows that have a name. One that has none, and may be a student's, is refused."""
    named = [row for row in body.rows if any(map(row.cell, columns.name))]
    for row in body.rows:
        if any(map(row.cell, columns.name)):
            continue
        identified = words.is_id(row.cell(columns.id)) or words.is_email(row.cell(columns.email))
        is_inside = bool(named) and named[0].line < row.line < named[-1].line
        has_text = any(each.isalpha() for each in row.text)
        if identified or (has_text and (is_inside or not body.header)):
            raise ValueError(
                f"Line {row} has no name where the others have theirs. Fill it in, delete the "
                "line, or choose other columns with --columns."
            )
        remarks.append(left_out(row, "it has no name"))
    return named


def _remark_on_doubts(rows: list[Row], body: Body, columns: Columns, remarks: list[str]) -> None:
    """Point to the students that could be titles or footers in words that we do not know."""
    if not body.header:
        remarks.append(f"There is no header, so line {rows[0]} is the first student.")
    details = {*columns.name, columns.id, columns.email}
    bare = [row for row in rows if sum(bool(row.cell(column)) for column in details) == 1]
    doubtful = bare if len(bare) <= len(rows) / 2 else []
    last_is_apart = len(rows) > 2 and rows[-1].line - rows[-2].line > rows[1].line - rows[0].line
    if last_is_apart and rows[-1] not in doubtful:
        doubtful.append(rows[-1])
    for row in doubtful:
        remarks.append(f"Line {row} was taken as a student. Delete it if it is not one.")


def _student(row: Row, columns: Columns) -> Student:
    parts = [row.cell(column) for column in columns.name]
    for cell in [*parts, row.cell(columns.id)]:
        _check_cell(cell, row.line)
    id_, email = _id(row.cell(columns.id)), row.cell(columns.email)
    name = " ".join(filter(None, parts))
    if id_ and columns.name == [columns.id]:
        name = id_
    return Student(name, id_, email if words.is_email(email) else "")


def _id(cell: str) -> str:
    """An id, without what programs add to keep it as text or as a number."""
    if dressed := re.fullmatch(r"""="(.*)"|'(\d+)|(\d+)[.,]0+""", cell):
        cell = dressed[1] or dressed[2] or dressed[3] or ""
    if words.THOUSANDS.fullmatch(cell):
        cell = re.sub(r"\D", "", cell)
    return "" if words.plain(cell) in words.NO_VALUE else cell


def _check_cell(cell: str, line: int) -> None:
    if words.ROUNDED.fullmatch(cell):
        raise ValueError(
            f"Line {line} has {cell}, an id that a spreadsheet has rounded. Export the list again "
            "with that column formatted as text, or choose another with --id-column."
        )
    if FAILED_FORMULA.fullmatch(cell):
        raise ValueError(
            f"Line {line} has a formula with no value ({cell}). Open the list in a spreadsheet, "
            "see that every name and id shows, and save it."
        )


def _refuse_words_among_ids(students: dict[int, Student]) -> None:
    """A word there is most likely half of a name, in a row that was typed without its id."""
    ids = {line: student.id for line, student in students.items() if student.id}
    worded = [line for line, id_ in ids.items() if words.is_words(id_)]
    if worded and sum(map(words.is_id, ids.values())) >= len(ids) / 2:
        raise ValueError(
            f"Line {worded[0]} has {ids[worded[0]]!r} where the others have an id. Give it an id, "
            "or leave that cell empty."
        )


def _check_name(name: str, line: int) -> None:
    too_long = len(name.encode()) > LONGEST_NAME
    if too_long or name.startswith(".") or not any(each.isalnum() for each in name):
        raise ValueError(
            f"The student {shorten(name)!r}, on line {line}, cannot be a file's name. Use letters "
            f"or digits, at most {LONGEST_NAME} bytes of them, and no full stop at the start."
        )


def _sharing(students: dict[int, Student], detail: Callable[[Student], str]) -> list[list[int]]:
    """The lines of each set of students that have the same detail."""
    lines = defaultdict(list)
    for line, student in students.items():
        if detail(student):
            lines[spelling(detail(student))].append(line)
    return [shared for shared in lines.values() if len(shared) > 1]


def _tell_apart(students: dict[int, Student], lines: list[int]) -> None:
    """Add to the name of each namesake an id or an email, if they all have one of their own."""
    namesakes = [students[line] for line in lines]
    if all(_are_two_people(*pair) for pair in combinations(namesakes, 2)):
        for line, student in zip(lines, namesakes):
            label = student.id or student.email
            students[line] = replace(student, name=f"{student.name} ({label})")


def _are_two_people(one: Student, other: Student) -> bool:
    if one.id and other.id:
        return one.id.casefold() != other.id.casefold()
    both_labelled = all(student.id or student.email for student in (one, other))
    return both_labelled and one.email.casefold() != other.email.casefold()


def _refuse_repeats(
    students: dict[int, Student], what: str, detail: Callable[[Student], str]
) -> None:
    for lines in _sharing(students, detail):
        where = " and ".join(map(str, lines))
        raise ValueError(
            f"The {what} {detail(students[lines[0]])!r} is in the list twice, on lines {where}. "
            "Delete one, or give each an id of their own."
        )


def _seeded(student: Student, seed: str) -> Student:
    """The student, with a seed if it would give other variants than their name does."""
    differs = seed and spelling(seed) != spelling(student.name)
    return replace(student, seed=seed) if differs else student
