"""`heatlib example`."""

from __future__ import annotations

import argparse
from importlib.resources import files
from pathlib import Path
from typing import Any


def add_command(commands: Any) -> None:
    parser = commands.add_parser(
        "example",
        help="write a notebook to start your own exercises from",
        description="Write a notebook with two working exercises, to change into your own.",
    )
    parser.add_argument("notebook", type=Path, metavar="NOTEBOOK", help="a new file: mine.ipynb")
    parser.set_defaults(run=_run)


def _run(options: argparse.Namespace) -> int:
    path = Path(f"{str(options.notebook).removesuffix('.ipynb')}.ipynb")
    if path.exists() or path.is_symlink():
        raise ValueError(f"{path} exists already. Give a new name.")
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(files("heatlib.coursework._setting").joinpath("example.ipynb").read_bytes())
    print(f"Wrote {path}. Edit it in JupyterLab, then hand it out with heatlib release.")
    return 0
