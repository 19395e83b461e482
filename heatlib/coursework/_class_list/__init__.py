"""Read a class list as it comes: typed, saved from a spreadsheet, or exported by a platform.

files     turns a file into a table of text, with the help of `text` and `workbook`
words     says what a cell is: a heading, an id, a title
body      parts the students' rows from the titles, the header and the totals
columns   chooses the columns of the name, the id and the email
students  makes the students, and tells namesakes apart
"""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path

from .._student import Student
from .body import find_body
from .columns import choose_columns
from .files import read_table
from .students import make_students

__all__ = ["ClassList", "read_class_list"]


@dataclass(frozen=True)
class ClassList:
    """The students in the list's order, and sentences that say how the list was read."""

    students: list[Student]
    remarks: list[str]


def read_class_list(
    path: Path,
    *,
    columns: str | None = None,
    id_column: str | None = None,
    worksheet: str | None = None,
) -> ClassList:
    """The students in a file of plain text, CSV or xlsx.

    columns
        Those that make the name, in order and between commas: headings, letters or numbers from 1.
    id_column
        That of the id, given in the same way.
    worksheet
        Its name, where a workbook has several.
    """
    remarks: list[str] = []
    try:
        table = read_table(path, worksheet, bool(columns or id_column), remarks)
        body = find_body(table, columns, remarks)
        chosen = choose_columns(body, columns, id_column, remarks)
        students = make_students(body, chosen, remarks)
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from None
    return ClassList(students, remarks)
