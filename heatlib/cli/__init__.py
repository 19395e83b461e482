"""The `heatlib` command.

`lab` and `check` serve students; `example`, `release` and `grade` for lecturers; `print` for both.
"""

from __future__ import annotations

import argparse
import codecs
import io
import sys
from collections.abc import Sequence
from importlib.metadata import version

from . import _check, _example, _grade, _lab, _print, _release

__all__ = ["main"]


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command line, and return its exit status.

    >>> import tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     main(["lab", folder, "--copy-only"])
    The workbook is in ...
    0
    """
    _print_in_any_locale()
    parser = argparse.ArgumentParser(
        prog="heatlib", description="A workbook on numerical methods for the heat equation."
    )
    parser.add_argument("--version", action="version", version=f"heatlib {version('heatlib')}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND")
    # Each of these adds one command, and sets `run` to a function from its options to a status.
    for command in [_lab, _check, _example, _release, _grade, _print]:
        command.add_command(commands)
    options, rest = parser.parse_known_args(arguments)
    if "items" in options and not any(word.startswith("-") for word in rest):
        options.items += rest  # argparse misses an optional list that follows an option.
    elif rest:
        parser.error(f"unrecognized arguments: {' '.join(rest)}")
    if "run" not in options:
        parser.print_help()
        return 0
    try:
        return options.run(options)
    except (OSError, ValueError) as error:
        print(f"heatlib: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        print("heatlib: stopped before the end.", file=sys.stderr)
        return 130


def _print_in_any_locale() -> None:
    """Print a file name as the bytes it came as, and escape what the terminal cannot show."""

    def escape(error: UnicodeError) -> tuple[str | bytes, int]:
        try:
            return codecs.lookup_error("surrogateescape")(error)
        except UnicodeError:
            return codecs.backslashreplace_errors(error)

    codecs.register_error("heatlib", escape)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="heatlib")
