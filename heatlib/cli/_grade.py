"""`heatlib grade`."""

from __future__ import annotations

import argparse
import os
import re
import sys
from pathlib import Path
from typing import Any

from ._options import add_class_list, add_timeout, class_list

ON_UNMATCHED = (
    "For each unmatched name, rename its file, or grade again with "
    '--match "THAT NAME=NAME ON THE LIST".'
)


def add_command(commands: Any) -> None:
    parser = commands.add_parser(
        "grade",
        help="mark the submissions to an assignment",
        description="Mark each submission, and write marks.csv, marks.xlsx and feedback in a new "
        "folder ASSIGNMENT/graded-N. If it is interrupted, the same command goes on from there. "
        "This runs the students' code, with your rights and no sandbox.",
    )
    parser.add_argument("assignment", type=Path, metavar="ASSIGNMENT", help="from heatlib release")
    parser.add_argument(
        "submissions",
        nargs="?",
        type=Path,
        metavar="SUBMISSIONS",
        help="a folder or a zip, such as Moodle's or Canvas's (default: ASSIGNMENT/submitted)",
    )
    parser.add_argument(
        "--by-part",
        action="store_true",
        help="give each right part its share of the exercise's points (default: all or none)",
    )
    parser.add_argument(
        "--weights",
        action="extend",
        default=[],
        type=_weights,
        metavar="ID=POINTS,...",
        help="what exercises are worth, in place of their own points: 3-20=4,plate=2.5",
    )
    parser.add_argument(
        "--match",
        action="append",
        default=[],
        type=_match,
        metavar="NAME=STUDENT",
        help="give the submission under an unmatched name to a student of the list",
    )
    parser.add_argument(
        "--jobs",
        type=_jobs,
        default=_cores(),
        metavar="N",
        help="how many notebooks run at once (default: one on each core)",
    )
    add_timeout(parser)
    add_class_list(parser, "the class, for an assignment that has one handout for all")
    parser.set_defaults(run=_run)


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _jobs(text: str) -> int:
    if not text.isdecimal() or not int(text):
        raise argparse.ArgumentTypeError(f"{text!r} will not do. Give a whole number, from 1.")
    return int(text)


def _weights(text: str) -> list[tuple[str, float]]:
    pairs = [re.fullmatch(r"\s*(\S+?)\s*=\s*(\d{1,4}(\.\d\d?)?)\s*", p) for p in text.split(",")]
    if not all(pairs):
        raise argparse.ArgumentTypeError(
            f"{text!r} will not do. Write 3-20=4,plate=2.5, with a point and at most two decimals."
        )
    return [(pair[1], float(pair[2])) for pair in pairs if pair]


def _match(text: str) -> tuple[str, str]:
    written, _, listed = (part.strip() for part in text.rpartition("="))
    if not written or not listed:
        raise argparse.ArgumentTypeError(
            f'{text!r} will not do. Write "THAT NAME=NAME ON THE LIST".'
        )
    return written, listed


def _run(options: argparse.Namespace) -> int:
    from ..coursework._marking.grade import Options, grade, needs_attention
    from ..coursework._marking.rows import UNMATCHED

    chosen = Options(options.timeout, options.jobs, options.by_part)
    chosen.weights, chosen.matches = dict(options.weights), dict(options.match)
    chosen.students = class_list(options)
    try:
        results, rows = grade(options.assignment, options.submissions, chosen, print)
    except KeyboardInterrupt:
        print("To go on from here, run the same command again.", file=sys.stderr)
        raise
    for row in rows:
        mark = "" if row.mark is None else f"{row.mark:g}/{row.scale.out_of:g}, "
        notes = f" ({'; '.join(row.notes)})" if row.notes else ""
        print(f"{row.student}: {mark}{row.status}{notes}")
    print(f"The marks are in {results / 'marks.csv'}")
    if open_cases := list(filter(needs_attention, rows)):
        names = ", ".join(f"{row.student} ({row.status})" for row in open_cases)
        remedy = f" {ON_UNMATCHED}" if any(row.status == UNMATCHED for row in rows) else ""
        print(f"heatlib: the marks are not complete. See to {names}.{remedy}", file=sys.stderr)
    return 1 if open_cases else 0
