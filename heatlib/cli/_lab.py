"""`heatlib lab`: lay the workbook out, and open it."""

from __future__ import annotations

import argparse
import os
import shlex
import subprocess
import sys
import sysconfig
from importlib import metadata
from pathlib import Path
from typing import Any
from urllib.parse import quote

from .. import _workbook

FOLDER = "heatlib-workbook"
TERMINALS = "heatlib._jupyter.terminals.Terminals"


def add_command(commands: Any) -> None:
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
        help=f"default: the present folder if it holds the workbook, or else {FOLDER}",
    )
    parser.add_argument(
        "--newer",
        action="store_true",
        help="put the newer version of each notebook you changed beside it, as NAME.new.ipynb",
    )
    parser.add_argument("--copy-only", action="store_true", help="do not start JupyterLab")
    parser.add_argument("--no-browser", action="store_true", help="only print the address to open")
    parser.add_argument("--port", type=_port, help="default: 8888, or the next that is free")
    parser.set_defaults(run=_run)


def _port(text: str) -> int:
    if not text.isdecimal() or int(text) > 65535:
        raise argparse.ArgumentTypeError(f"{text!r} is not a port. Give a number such as 8890.")
    return int(text)


def _run(options: argparse.Namespace) -> int:
    default = Path("." if Path(_workbook.MANIFEST).exists() else FOLDER)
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
    command.append(f"--TerminalsExtensionApp.terminal_manager_class={TERMINALS}")
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        command.append("--allow-root")
    print("Starting JupyterLab. Press Ctrl+C twice here to stop it.", flush=True)
    if os.name == "posix":
        os.execve(sys.executable, command, _environment())
    try:
        return subprocess.call(command, env=_environment())
    except KeyboardInterrupt:
        return 0


def _environment() -> dict[str, str]:
    """The variables of JupyterLab, which its terminals and kernels inherit."""
    programs = [str(_folder_of_the_command()), os.environ.get("PATH") or os.defpath]
    # These settings hide nbgrader's menus, which are the lecturer's, and Jupyter's news prompt.
    settings = [
        str(Path(__file__).parent.with_name("_jupyter")),
        os.environ.get("JUPYTER_CONFIG_PATH"),
    ]
    environment = os.environ | {
        "PATH": os.pathsep.join(programs),
        "JUPYTER_CONFIG_PATH": os.pathsep.join(filter(None, settings)),
        "JUPYTER_PREFER_ENV_PATH": "1",  # the kernel that has heatlib, before any of the user's
    }
    if sys.getfilesystemencoding() == "ascii":  # Jupyter could not name a folder with an accent
        environment["PYTHONUTF8"] = "1"
    return environment


def _folder_of_the_command() -> Path:
    """Where the installer put `heatlib`. After `pip install --user`, that is not beside Python."""
    for installed in metadata.distributions(name="heatlib"):
        for file in installed.files or []:
            if file.name in ("heatlib", "heatlib.exe"):
                return Path(file.locate()).parent.resolve()
    return Path(sysconfig.get_path("scripts"))
