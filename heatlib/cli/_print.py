"""`heatlib print`."""

from __future__ import annotations

import argparse
import importlib.util
import sys
from pathlib import Path
from typing import Any

MOST_COMPLAINTS = 20  # A fault in a handout is there for every student.


def add_command(commands: Any) -> None:
    parser = commands.add_parser(
        "print",
        help="make a PDF (needs the print extra)",
        description="Make a PDF of each notebook, with its stored outputs: nothing is run. A sheet "
        "or a handout has its statements and drawings, and no code. An assignment gives "
        "handouts.pdf, for printing on both sides, and key.pdf.",
    )
    parser.add_argument(
        "what",
        nargs="+",
        metavar="WHAT",
        help="a notebook, an assignment's folder, a sheet's number (06), or one of the workbook's "
        "notebooks (lessons/06, lessons/A, exercises/06, solutions/06, project/briefs)",
    )
    parser.add_argument(
        "-o",
        "--output",
        type=Path,
        metavar="PATH",
        help="a name that ends in .pdf, or a folder (default: the current folder, and "
        "ASSIGNMENT/print for an assignment)",
    )
    parser.add_argument(
        "--paper",
        type=str.lower,
        choices=["a4", "letter"],
        default="a4",
        help="the size of the pages (default: %(default)s)",
    )
    parser.set_defaults(run=_run)


def _need_pandoc_and_typst() -> None:
    if any(importlib.util.find_spec(name) is None for name in ("pypandoc", "typst")):
        raise ValueError(
            "This command needs pandoc and Typst, from the print extra. In a clone of heatlib, "
            'run: pip install ".[print]". Anywhere else: pip install pypandoc_binary typst'
        )


def _run(options: argparse.Namespace) -> int:
    _need_pandoc_and_typst()
    from ..coursework._printing.jobs import print_all

    jobs = print_all(options.what, options.output, options.paper)
    for job in jobs:
        print(job.path)
    found = (complaint for job in jobs for part in job.parts for complaint in part.complaints)
    complaints = list(dict.fromkeys(found))
    for complaint in complaints[:MOST_COMPLAINTS]:
        print(f"heatlib: warning: {complaint}", file=sys.stderr)
    if more := complaints[MOST_COMPLAINTS:]:
        print(f"heatlib: and {len(more)} more warnings.", file=sys.stderr)
    return 0
