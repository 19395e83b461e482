"""Write the marks: marks.csv for programs, and marks.xlsx for spreadsheets."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from ..._workbook import write_whole
from .rows import Row

UNPRINTABLE = re.compile("[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]")


def _values(row: Row) -> dict[str, Any]:
    return {
        "student": row.student,
        "status": row.status,
        "mark": row.mark,
        "out_of": row.scale.out_of,
        **{name: row.points.get(name) for name in row.scale.points},
        "file": row.file,
        "notes": "; ".join(dict.fromkeys(row.notes)),
    }


def _in_csv(value: Any) -> str:
    if not isinstance(value, str):
        return "" if value is None else f"{value:g}"
    # A spreadsheet would run a name or a note that opens as a formula does.
    return f"'{value}" if value.startswith(("=", "+", "-", "@", "\t", "\r")) else value


def write_csv(rows: Sequence[Row], path: Path) -> None:
    text = io.StringIO(newline="")
    writer = csv.writer(text)
    writer.writerow(_values(rows[0]))
    writer.writerows(map(_in_csv, _values(row).values()) for row in rows)
    write_whole(path, text.getvalue().encode("utf-8", "backslashreplace"))


def write_xlsx(rows: Sequence[Row], path: Path) -> None:
    """The same table, with the students' ids after their names if the list had any."""
    from openpyxl import Workbook
    from openpyxl.styles import Font

    has_ids = any(row.id for row in rows)
    table = [{"student": "", **({"id": row.id} if has_ids else {})} | _values(row) for row in rows]
    book = Workbook()
    sheet = book.active
    sheet.title, sheet.freeze_panes = "marks", "B2"
    for column, heading in enumerate(table[0], start=1):
        values = [heading, *(entry[heading] for entry in table)]
        for line, value in enumerate(values, start=1):
            cell = sheet.cell(line, column)
            if isinstance(value, str):  # It stays text, even if it looks like a formula or a date.
                cell.value = UNPRINTABLE.sub("?", value)
                cell.data_type, cell.number_format = "s", "@"
            else:
                cell.value = value
        sheet.cell(1, column).font = Font(bold=True)
        width = max(len(str(value or "")) for value in values)
        sheet.column_dimensions[cell.column_letter].width = min(width + 3, 60)
    data = io.BytesIO()
    book.save(data)
    write_whole(path, data.getvalue())
