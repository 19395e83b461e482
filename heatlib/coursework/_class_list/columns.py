"""Choose the columns of the name, the id and the email: by option, heading or content."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from . import words
from .body import Body
from .table import letter, preview
from .words import Heading

NAMING = Heading.FULL_NAME, Heading.NAME, Heading.SURNAME, Heading.FIRST_NAME
PAIRS = (
    {Heading.SURNAME, Heading.FIRST_NAME},
    {Heading.NAME, Heading.FIRST_NAME},
    {Heading.NAME, Heading.SURNAME},
)


@dataclass(frozen=True)
class Columns:
    """Where a student's details stand, counting from 0."""

    name: list[int]
    id: int | None
    email: int | None


def choose_columns(
    body: Body, columns: str | None, id_column: str | None, remarks: list[str]
) -> Columns:
    given_id = _find(body, id_column, "--id-column") if id_column else None
    name = _given_names(body, columns) if columns else _name_columns(body, given_id)
    id_ = given_id if id_column else _id_column(body)
    email = next((i for i in _used(body) if _mostly(body, i, words.is_email)), None)
    if not name:  # then the ids are the names, or else the emails
        name = [i for i in (id_, email) if i is not None][:1]
    if not name:
        raise _ask(body, "No column plainly holds the names.")
    chosen = Columns(name, id_, email)
    remarks.append(_describe(body, chosen))
    return chosen


def _ask(body: Body, doubt: str) -> ValueError:
    return ValueError(
        f"{doubt} Say which make the name with --columns, as in --columns A or --columns B,C."
        + preview(body.first_rows)
    )


def _label(body: Body, column: int) -> str:
    heading = body.header.cell(column) if body.header else ""
    return f"{letter(column)} ({heading})" if heading else letter(column)


def _labels(body: Body, columns: list[int]) -> str:
    *others, last = (_label(body, column) for column in columns)
    return f"{', '.join(others)} and {last}" if others else last


def _describe(body: Body, chosen: Columns) -> str:
    noun = "column" if len(chosen.name) == 1 else "columns"
    parts = [f"Names are from {noun} {_labels(body, chosen.name)}"]
    for what, column in ("ids", chosen.id), ("emails", chosen.email):
        if column is not None:
            parts.append(f"{what} from {_label(body, column)}")
    return ", ".join(parts) + "."


def _given_names(body: Body, columns: str) -> list[int]:
    if _headed(body, columns):  # a heading may have a comma of its own
        return [_find(body, columns, "--columns")]
    found = [_find(body, each, "--columns") for each in columns.split(",")]
    return list(dict.fromkeys(found))


def _headed(body: Body, text: str) -> list[int]:
    headings = body.header.cells if body.header else []
    return [i for i, cell in enumerate(headings) if _key(cell) == _key(text) != [""]]


def _key(text: str) -> list[str]:
    return [words.plain(part) for part in text.split(",")]


def _find(body: Body, wanted: str, option: str) -> int:
    """The column with this heading, or else with this letter or number."""
    wanted = wanted.strip()
    found = _headed(body, wanted)
    found = found or [i for i in range(body.width) if wanted.upper() in (letter(i), str(i + 1))]
    if len(found) == 1 and body.values(found[0]):
        return found[0]
    if len(found) > 1:
        fault = f"Several columns are headed {wanted!r}"
    else:
        fault = f"Column {wanted!r} is empty" if found else f"There is no column {wanted!r}"
    raise ValueError(
        f"{fault}. Give {option} a column's letter, its number from 1, or its heading."
        + preview(body.first_rows)
    )


def _used(body: Body) -> list[int]:
    return [column for column in range(body.width) if body.values(column)]


def _mostly(body: Body, column: int, test: Callable[[str], bool]) -> bool:
    values = body.values(column)
    return sum(map(test, values)) > len(values) / 2


def _heading(body: Body, column: int) -> Heading | None:
    """What a column's heading announces. Under "Student" there may be ids or emails, though."""
    meaning = words.heading(body.header.cell(column)) if body.header else None
    if meaning in NAMING and _mostly(body, column, words.is_id):
        return Heading.PERHAPS_ID
    if meaning in NAMING and _mostly(body, column, words.is_email):
        return Heading.EMAIL
    return meaning


def _name_columns(body: Body, given_id: int | None) -> list[int]:
    """The columns that make the name. There are none in a list of ids or emails."""
    used = _used(body)
    if len(used) == 1:
        return used
    used = [i for i in used if i != given_id]
    unknown = [i for i in used if not _heading(body, i) and _holds_words(body, i)]
    if named := [i for i in used if _heading(body, i) in NAMING]:
        return _by_heading(body, named, unknown)
    if unknown and body.header:
        raise _ask(body, "No heading plainly announces the names.")
    return _by_content(body, unknown)


def _holds_words(body: Body, column: int) -> bool:
    values = body.values(column)
    return sum(map(words.is_words, values)) >= len(values) / 2


def _by_heading(body: Body, named: list[int], unknown: list[int]) -> list[int]:
    meanings = {_heading(body, column) for column in named}
    if len(named) == 2 and meanings in PAIRS:
        return named
    if len(named) > 1:
        raise _ask(body, f"Columns {_labels(body, named)} could each be the name, or part of it.")
    beside = named[0] + 1  # a heading may have been merged over two columns
    if beside in unknown and body.header and not body.header.cell(beside):
        raise _ask(body, f"Column {letter(beside)} has no heading, and could be part of the name.")
    if unknown and meanings & {Heading.SURNAME, Heading.FIRST_NAME}:
        raise _ask(body, f"Column {_label(body, named[0])} holds only part of the name.")
    return named


def _by_content(body: Body, worded: list[int]) -> list[int]:
    """One column of words is the name, and two are its halves."""
    if worded == _used(body) and all(body.seeds.get(row.line) == row.text for row in body.rows):
        return worded  # a plain list, with tabs for spaces
    most_in_a_row = max(sum(bool(row.cell(i)) for i in worded) for row in body.rows)
    if most_in_a_row > 2 or (len(worded) == 2 and not _are_halves(body, *worded)):
        raise _ask(body, f"There is no header, and columns {_labels(body, worded)} all hold words.")
    if not worded:
        phrases = [i for i in _used(body) if _mostly(body, i, _has_a_word)]
        if phrases:
            raise _ask(body, "No column plainly holds the names.")
    return worded


def _has_a_word(cell: str) -> bool:
    return any(map(words.is_words, cell.split()))


def _are_halves(body: Body, left: int, right: int) -> bool:
    """False for names beside a subject, a town, a rare comment, or other names."""
    for one, other in (left, right), (right, left):
        names, beside = body.values(one), body.values(other)
        if len(set(beside)) <= len(names) / 3:
            return False
        look_whole = len(names) > 1 and all(" " in name for name in names)
        if look_whole and (len(names) > 2 or len(set(beside)) == 1 or " " in beside[0]):
            return False
    return True


def _id_column(body: Body) -> int | None:
    used = _used(body)
    if headed := [i for i in used if _heading(body, i) is Heading.ID]:
        return headed[0]
    likely = [i for i in used if _holds_ids(body, i)]
    if body.header and words.count_headings(body.header):
        return next((i for i in likely if _heading(body, i) is Heading.PERHAPS_ID), None)
    if len(likely) > 1:
        raise ValueError(
            f"Columns {_labels(body, likely)} could each be the id. Choose one with --id-column."
            + preview(body.first_rows)
        )
    return likely[0] if likely else None


def _holds_ids(body: Body, column: int) -> bool:
    values = body.values(column)
    if any(map(words.ROUNDED.fullmatch, values)):
        return True
    is_running_number = "1" in values and all(value.isdigit() for value in values)
    is_shared = len(set(values)) <= len(values) / 2
    return _mostly(body, column, words.is_id) and not is_running_number and not is_shared
