"""The `heatlib` command: `lab` and `check` for students, `release` and `grade` for lecturers."""

from __future__ import annotations

import argparse
import codecs
import importlib.util
import io
import os
import shlex
import subprocess
import sys
from collections.abc import Sequence
from importlib.metadata import version
from pathlib import Path
from typing import Any
from urllib.parse import quote

from . import _workbook

__all__ = ["main"]

_FOLDER = "heatlib-workbook"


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
    for add_command in [_add_lab, _add_check, _add_release, _add_grade]:
        add_command(commands)
    options = parser.parse_args(arguments)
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


def _add_lab(commands: Any) -> None:
    parser = commands.add_parser(
        "lab",
        help="copy the workbook to a folder and open it in JupyterLab",
        description="Copy the workbook to a folder and open it in JupyterLab. Run again, it adds "
        "what is missing and updates what you have not touched. It never overwrites your work.",
    )
    parser.add_argument(
        "folder",
        nargs="?",
        type=Path,
        metavar="FOLDER",
        help=f"default: the present folder if it holds the workbook, or else {_FOLDER}",
    )
    parser.add_argument(
        "--newer",
        action="store_true",
        help="put the newer version of each notebook you changed beside it, as NAME.new.ipynb",
    )
    parser.add_argument("--copy-only", action="store_true", help="do not start JupyterLab")
    parser.add_argument("--no-browser", action="store_true", help="only print the address to open")
    parser.add_argument("--port", type=_port, help="default: 8888, or the next that is free")
    parser.set_defaults(run=_lab)


def _port(text: str) -> int:
    if not text.isdecimal() or int(text) > 65535:
        raise argparse.ArgumentTypeError(f"{text!r} is not a port. Give a number such as 8890.")
    return int(text)


def _lab(options: argparse.Namespace) -> int:
    default = Path("." if Path(_workbook.MANIFEST).exists() else _FOLDER)
    folder = Path(os.path.expanduser(options.folder or default)).absolute()
    source = _workbook.packaged()
    _report(folder, _workbook.lay_out(source, folder, newer=options.newer))
    if options.copy_only:
        return 0
    first = min(path.name for path in source.glob("[!.]*.ipynb"))
    flags = [f"--LabApp.default_url=/lab/tree/{quote(first)}"]
    if options.no_browser:
        flags.append("--no-browser")
    if options.port is not None:
        flags.append(f"--port={options.port}")
    return _start_jupyterlab(folder, flags)


def _report(folder: Path, changes: _workbook.Changes) -> None:
    print(f"The workbook is in {folder}")
    if len(changes.added) > 5:
        print(f"Added {len(changes.added)} files.")
    else:
        for name in changes.added:
            print(f"Added {name}")
    for name in changes.updated:
        print(f"Updated {name}, which you had not changed.")
    for name in changes.beside:
        print(f"Added {name} beside your own version.")
    for name in changes.newer:
        print(f"Kept your {name}. A newer version exists.")
    if changes.newer:
        join = subprocess.list2cmdline if os.name == "nt" else shlex.join
        command = join(["heatlib", "lab", str(folder), "--newer"])
        print(f"To get each newer version beside your own, run: {command}")


def _start_jupyterlab(folder: Path, flags: list[str]) -> int:
    """Serve `folder` to this computer alone. Jupyter's own token guards it."""
    command = [sys.executable, "-P", "-m", "jupyterlab", "--ip=127.0.0.1", *flags]
    command.append(f"--ServerApp.root_dir={folder}")
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        command.append("--allow-root")
    # These settings hide nbgrader's menus, which are the lecturer's, and Jupyter's news prompt.
    settings = [str(Path(__file__).with_name("_jupyter")), os.environ.get("JUPYTER_CONFIG_PATH")]
    environment = os.environ | {
        "JUPYTER_CONFIG_PATH": os.pathsep.join(filter(None, settings)),
        "JUPYTER_PREFER_ENV_PATH": "1",  # the kernel that has heatlib, before any of the user's
    }
    if sys.getfilesystemencoding() == "ascii":  # Jupyter could not name a folder with an accent
        environment["PYTHONUTF8"] = "1"
    print("Starting JupyterLab. Press Ctrl+C twice here to stop it.", flush=True)
    if os.name == "posix":
        os.execve(sys.executable, command, environment)
    try:
        return subprocess.call(command, env=environment)
    except KeyboardInterrupt:
        return 0


def _add_timeout(parser: argparse.ArgumentParser) -> None:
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


def _add_check(commands: Any) -> None:
    parser = commands.add_parser(
        "check",
        help="test a filled-in exercise sheet or assignment",
        description="Run a copy of each sheet from the top with nbval, and report on every "
        "exercise. It fails unless all are answered and right. Your file is never changed.",
    )
    parser.add_argument("sheets", nargs="+", type=Path, metavar="SHEET", help="a saved notebook")
    _add_timeout(parser)
    parser.set_defaults(run=_check)


def _check(options: argparse.Namespace) -> int:
    from .coursework._check import check_sheet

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


def _need_nbgrader() -> None:
    if importlib.util.find_spec("nbgrader") is None:
        raise ValueError(
            "This command needs nbgrader, from the instructor extra. In a clone of heatlib, run: "
            'pip install ".[instructor]". Anywhere else: pip install nbgrader'
        )


def _add_release(commands: Any) -> None:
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
    parser.set_defaults(run=_release)


def _release(options: argparse.Namespace) -> int:
    _need_nbgrader()
    from .coursework._release import SUBMITTED, release, roster

    students = roster(options.students) if options.students else []
    first = release(options.assignment, options.items, students)[0]
    print(
        f"Give each student their notebook from {first.parent}" if students else f"Hand out {first}"
    )
    print(f"Put what comes back in {options.assignment / SUBMITTED}, each as STUDENT.ipynb")
    return 0


def _add_grade(commands: Any) -> None:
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
    _add_timeout(parser)
    parser.set_defaults(run=_grade)


def _grade(options: argparse.Namespace) -> int:
    _need_nbgrader()
    from .coursework._grade import grade

    def tell(row: dict[str, Any]) -> None:
        mark = f"{row['mark']}/{row['out_of']}, " if row["mark"] != "" else ""
        print(f"{row['student']}: {mark}{row['status']}", flush=True)

    table, complete = grade(options.assignment, options.submissions, options.timeout, tell)
    print(f"The marks are in {table}")
    return 0 if complete else 1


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
