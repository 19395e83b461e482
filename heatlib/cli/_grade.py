"""`heatlib grade`."""

from __future__ import annotations

import argparse
from pathlib import Path
from typing import Any

from ._options import add_timeout, need_nbgrader


def add_command(commands: Any) -> None:
    parser = commands.add_parser(
        "grade",
        help="mark the submissions to an assignment (needs the instructor extra)",
        description="Mark each submission with nbgrader, and write marks.csv and feedback in a new "
        "folder ASSIGNMENT/graded-N. This runs the students' code, with your rights and no "
        "sandbox.",
    )
    parser.add_argument("assignment", type=Path, metavar="ASSIGNMENT", help="from heatlib release")
    parser.add_argument(
        "submissions",
        nargs="?",
        type=Path,
        metavar="SUBMISSIONS",
        help="a folder of STUDENT.ipynb files or STUDENT folders (default: ASSIGNMENT/submitted)",
    )
    add_timeout(parser)
    parser.set_defaults(run=_run)


def _run(options: argparse.Namespace) -> int:
    need_nbgrader()
    from ..coursework._grade import grade

    def tell(row: dict[str, Any]) -> None:
        mark = f"{row['mark']}/{row['out_of']}, " if row["mark"] != "" else ""
        print(f"{row['student']}: {mark}{row['status']}", flush=True)

    table, complete = grade(options.assignment, options.submissions, options.timeout, tell)
    print(f"The marks are in {table}")
    return 0 if complete else 1
