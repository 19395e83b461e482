"""`heatlib check`."""

from __future__ import annotations

import argparse
import sys
from pathlib import Path
from typing import Any

from ._options import add_timeout


def add_command(commands: Any) -> None:
    parser = commands.add_parser(
        "check",
        help="test a filled-in exercise sheet or assignment",
        description="Run a copy of each sheet from the top with nbval, and report on every "
        "exercise, as the marking would. It fails unless all are answered and right. Your file is "
        "never changed.",
    )
    parser.add_argument("sheets", nargs="+", type=Path, metavar="SHEET", help="a saved notebook")
    add_timeout(parser)
    parser.set_defaults(run=_run)


def _run(options: argparse.Namespace) -> int:
    from ..coursework._check import check_sheet

    passed = True
    for path in options.sheets:
        try:
            report = check_sheet(path, options.timeout)
        except (OSError, ValueError) as error:
            print(f"heatlib: {error}", file=sys.stderr)
            passed = False
        else:
            print(report.text, flush=True)
            passed &= report.passed
    return 0 if passed else 1
