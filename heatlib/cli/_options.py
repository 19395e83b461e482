"""What several commands share."""

from __future__ import annotations

import argparse
import importlib.util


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


def need_nbgrader() -> None:
    if importlib.util.find_spec("nbgrader") is None:
        raise ValueError(
            "This command needs nbgrader, from the instructor extra. In a clone of heatlib, run: "
            'pip install ".[instructor]". Anywhere else: pip install nbgrader'
        )
