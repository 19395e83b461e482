"""`heatlib release`."""

from __future__ import annotations

import argparse
from pathlib import Path
from typing import Any

from ._options import need_nbgrader


def add_command(commands: Any) -> None:
    parser = commands.add_parser(
        "release",
        help="make an assignment (needs the instructor extra)",
        description="Make the folder ASSIGNMENT, with the notebook to hand out in release/ and an "
        "empty submitted/ for what comes back.",
    )
    parser.add_argument("assignment", type=Path, metavar="ASSIGNMENT", help="a new folder")
    parser.add_argument(
        "items",
        nargs="+",
        metavar="ITEM",
        help="a sheet (06), an exercise (3-20) or a kind of practice (rod-matrix); the "
        "student's guide lists the kinds",
    )
    parser.add_argument(
        "--students",
        type=Path,
        metavar="FILE",
        help="one name or id a line: each student gets a notebook, with practice of their own",
    )
    parser.set_defaults(run=_run)


def _run(options: argparse.Namespace) -> int:
    need_nbgrader()
    from ..coursework._release import SUBMITTED, release, roster

    students = roster(options.students) if options.students else []
    first = release(options.assignment, options.items, students)[0]
    print(
        f"Give each student their notebook from {first.parent}" if students else f"Hand out {first}"
    )
    print(f"Put what comes back in {options.assignment / SUBMITTED}, each as STUDENT.ipynb")
    return 0
