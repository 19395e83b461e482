"""`heatlib release`."""

from __future__ import annotations

import argparse
from pathlib import Path
from typing import Any

from ..coursework._student import Student
from ._options import add_class_list, class_list, need_nbgrader


def add_command(commands: Any) -> None:
    parser = commands.add_parser(
        "release",
        help="make an assignment (needs the instructor extra)",
        description="Make the folder ASSIGNMENT, with the notebooks to hand out in release/ and an "
        "empty submitted/ for what comes back. With no ITEM, add late students to one.",
    )
    parser.add_argument("assignment", type=Path, metavar="ASSIGNMENT", help="a new folder")
    parser.add_argument(
        "items",
        nargs="*",
        metavar="ITEM",
        help="a sheet (06), an exercise (3-20), a kind of practice (rod-matrix; the student's "
        "guide lists them) or your own notebook (mine.ipynb; see heatlib example)",
    )
    parser.add_argument(
        "--withhold-key",
        action="store_true",
        help="keep the key out of the handouts: their check only confirms an answer's form",
    )
    parser.add_argument(
        "--add",
        action="append",
        default=[],
        type=_name,
        metavar="NAME",
        help="make a handout for a late student, in an assignment that is released",
    )
    add_class_list(parser, "each student gets a notebook, with variants of their own")
    parser.set_defaults(run=_run)


def _name(text: str) -> str:
    if not any(map(str.isalnum, text)) or len(text.encode(errors="replace")) > 200:
        raise argparse.ArgumentTypeError(f"{text!r} is no name. Give it in quotes.")
    return " ".join(text.split())


def _run(options: argparse.Namespace) -> int:
    need_nbgrader()
    from ..coursework._assignment import PRIVATE, SUBMITTED
    from ..coursework._setting.release import add, release

    folder = options.assignment
    if options.items and options.add:
        raise ValueError("--add is for an assignment that is released. Name no exercises with it.")
    if not options.items and (options.withhold_key or not (options.add or options.students)):
        raise ValueError("Name the exercises to hand out, as in: heatlib release week1 02")
    students = class_list(options) + [Student(name) for name in options.add]
    if not options.items:
        late = add(folder, students)
        print(*late.remarks, *(f"Hand out {path}" for path in late.paths), sep="\n")
        return 0
    made = release(folder, options.items, students, options.withhold_key)
    for remark in made.remarks:
        print(remark)
    first = made.paths[0]
    print(
        f"Give each student their notebook from {first.parent}" if students else f"Hand out {first}"
    )
    print(f"Keep {folder / PRIVATE} to yourself. Put what comes back in {folder / SUBMITTED}")
    return 0
