"""What several commands share."""

from __future__ import annotations

import argparse
import importlib.util
from pathlib import Path

from ..coursework._student import Student


def add_timeout(parser: argparse.ArgumentParser) -> None:
    def seconds(text: str) -> int:
        if not text.isdecimal() or not 1 <= int(text) <= 3600:
            raise argparse.ArgumentTypeError(f"{text!r} will not do. Give 1 to 3600 whole seconds.")
        return int(text)

    parser.add_argument(
        "--timeout",
        type=seconds,
        default=60,
        metavar="SECONDS",
        help="the time that one cell may take (default: %(default)s)",
    )


def add_class_list(parser: argparse.ArgumentParser, purpose: str) -> None:
    group = parser.add_argument_group("class list")
    group.add_argument(
        "--students", type=Path, metavar="FILE", help=f"text, CSV or xlsx: {purpose}"
    )
    group.add_argument(
        "--columns",
        metavar="A,B",
        help="the column or columns of the name, by heading or letter, if the list is unclear",
    )
    group.add_argument("--id-column", metavar="C", help="the column of the students' ids")
    group.add_argument("--worksheet", metavar="NAME", help="which, if the workbook has several")


def class_list(options: argparse.Namespace) -> list[Student]:
    """The students of --students, if it is given. It prints who was found."""
    from ..coursework._class_list import read_class_list

    choices = {name: getattr(options, name) for name in ("columns", "id_column", "worksheet")}
    if options.students is None:
        if any(choices.values()):
            raise ValueError("--columns, --id-column and --worksheet need a list. Give --students.")
        return []
    found = read_class_list(options.students, **choices)
    print(f"{options.students} has {len(found.students)} student{'s' * bool(found.students[1:])}:")
    for student in found.students:
        has_own_id = student.id and student.id not in student.name
        print(f"  {student.name}" + (f"  [{student.id}]" if has_own_id else ""))
    for remark in found.remarks:
        print(remark)
    return found.students


def need_nbgrader() -> None:
    if importlib.util.find_spec("nbgrader") is None:
        raise ValueError(
            "This command needs nbgrader, from the instructor extra. In a clone of heatlib, run: "
            'pip install ".[instructor]". Anywhere else: pip install nbgrader'
        )
