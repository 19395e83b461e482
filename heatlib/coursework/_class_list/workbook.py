"""Find the worksheet that holds the list, and turn its cells into text."""

from __future__ import annotations

import io
import re
import warnings
from typing import Any

from . import words
from .table import Row, Table, tidy
from .text import split

NOT_CALCULATED = "#FORMULA!"
EXACT_BELOW = 1e15  # a spreadsheet keeps 15 digits


def read_worksheet(
    content: bytes, wanted: str | None, has_columns: bool, remarks: list[str]
) -> Table:
    values, sheets = _load(content)
    hidden = [sheet.title for sheet in values.worksheets if sheet.sheet_state != "visible"]
    title = _named(sheets, wanted) if wanted else _only_list(sheets, hidden)
    if others := [repr(name) for name, rows in sheets.items() if rows and name != title]:
        remarks.append(f"Read the worksheet {title!r}, and not {', '.join(others)}.")
    rows = sheets[title]
    if unseen := [str(row.line) for row in rows if values[title].row_dimensions[row.line].hidden]:
        remarks.append(f"Hidden rows were read like the others: {', '.join(unseen)}.")
    if rows and not any(any(row.cells[1:]) for row in rows):
        return _split_first_column(rows, has_columns)
    return Table(rows)


def _load(content: bytes) -> tuple[Any, dict[str, list[Row]]]:
    """The workbook, and the rows of each worksheet."""
    try:
        import openpyxl
    except ImportError:
        raise ValueError(
            "Reading xlsx needs openpyxl. In a clone, install the instructor extra: "
            'pip install ".[instructor]". Anywhere else: pip install openpyxl'
        ) from None
    try:
        with warnings.catch_warnings(action="ignore"):  # of styles and other things not needed
            values = openpyxl.load_workbook(io.BytesIO(content), data_only=True)
            typed = openpyxl.load_workbook(io.BytesIO(content), read_only=True)
            return values, {each.title: _rows(each, typed[each.title]) for each in values}
    except Exception as error:  # the zip and XML readers each have errors of their own
        raise ValueError(f"The workbook is damaged ({error}). Save it again.") from None


def _rows(values: Any, typed: Any) -> list[Row]:
    """Visit only the cells in which something was typed: colours may go on for a million rows."""
    typed.reset_dimensions()
    rows = []
    for number, cells in enumerate(typed.iter_rows(), 1):
        used = [cell for cell in cells if cell.value is not None]
        texts = [""] * (used[-1].column if used else 0)
        for cell in used:
            texts[cell.column - 1] = _text(values.cell(number, cell.column), cell.data_type == "f")
        if any(texts):
            rows.append(Row(number, texts))
    return rows


def _text(cell: Any, is_formula: bool) -> str:
    """A cell as the spreadsheet shows it, but with all the digits of a whole number."""
    value = cell.value
    if value is None:
        return NOT_CALCULATED if is_formula and cell.data_type == "n" else ""
    if type(value) in (int, float) and value % 1 == 0:
        if value >= EXACT_BELOW:
            return f"{value:.14E}"
        digits = len(cell.number_format) if re.fullmatch("0+", cell.number_format) else 0
        return str(int(value)).zfill(digits)
    return tidy(str(value))


def _named(sheets: dict[str, list[Row]], wanted: str) -> str:
    for title in sheets:
        if tidy(title).casefold() == tidy(wanted).casefold():
            return title
    raise ValueError(
        f"There is no worksheet {wanted!r}. Give --worksheet one of {', '.join(map(repr, sheets))}."
    )


def _only_list(sheets: dict[str, list[Row]], hidden: list[str]) -> str:
    used = [title for title, rows in sheets.items() if rows and title not in hidden]
    lists = [title for title in used if _could_be_list(sheets[title])] or used
    if len(lists) > 1:
        starts = "".join(f"\n  {title!r} begins at line {sheets[title][0]}" for title in lists)
        raise ValueError(f"Several worksheets have lists. Choose one with --worksheet.{starts}")
    return lists[0] if lists else next(iter(sheets))


def _could_be_list(rows: list[Row]) -> bool:
    return not all(words.is_title(row) or words.is_total(row) for row in rows)


def _split_first_column(rows: list[Row], has_columns: bool) -> Table:
    """Read a lone column as text. Excel leaves a CSV so, when it expects another separator."""
    texts = {row.line: row.text for row in rows}
    return split([texts.get(line, "") for line in range(1, rows[-1].line + 1)], has_columns)
