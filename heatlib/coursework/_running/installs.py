"""Keep a notebook from installing or removing packages while it is being marked.

Every usual way to ask for it finds a stand-in, which does nothing and succeeds. That prevents
accidents. It is no sandbox.
"""

from __future__ import annotations

import os
import site
import sys
import sysconfig
from collections.abc import Mapping
from pathlib import Path

PROGRAMS = ["pip", "pip3", f"pip3.{sys.version_info.minor}", "pipx", "uv", "poetry", "pipenv"]
PROGRAMS += ["conda", "mamba", "micromamba", "apt", "apt-get"]
MAGICS = ["pip", "uv", "conda", "mamba", "micromamba"]
MODULES = ["pip", "pip/_internal", "pip/_internal/cli", "pip/_internal/cli/main", "uv", "conda"]
MODULES += ["ensurepip"]
SKIPPED = "Skipped: packages are not installed or removed while a notebook is being marked."
TRACE = "tried-to-install"  # a file that a stand-in leaves
MODULE = """\
def main(*_, **__):
    open({trace!r}, "w").close()
    print({skipped!r})
    return 0

if __name__ == "__main__":
    main()
"""


def _in_front(folders: list[Path | str], others: str | None) -> str:
    return os.pathsep.join([*map(str, folders), *filter(None, [others])])


def guarded(environment: Mapping[str, str], folder: Path) -> dict[str, str]:
    """Write the stand-ins in a folder, and return an environment that finds them first."""
    modules, programs = folder / "modules", folder / "programs"
    for name in MODULES:
        (modules / name).mkdir(parents=True)
        for file in ("__init__.py", "__main__.py"):
            text = MODULE.format(trace=str(folder / TRACE), skipped=SKIPPED)
            (modules / name / file).write_text(text, encoding="utf-8")
    programs.mkdir()
    for name in PROGRAMS:
        if os.name == "nt":
            (programs / f"{name}.bat").write_text('@"%HEATLIB_PYTHON%" -m pip\n')
        else:
            (programs / name).write_text('#!/bin/sh\nexec "$HEATLIB_PYTHON" -m pip\n')
            (programs / name).chmod(0o755)
    return dict(environment) | {
        "HEATLIB_PYTHON": sys.executable,
        "PATH": _in_front([programs, sysconfig.get_path("scripts")], environment.get("PATH")),
        "PYTHONPATH": _in_front([modules], environment.get("PYTHONPATH")),
        "PIP_DRY_RUN": "1",  # for a pip that is started with -I, and so ignores PYTHONPATH
    }


def installed() -> set[str]:
    """The packages of this environment, with their versions."""
    folders = map(Path, [*site.getsitepackages(), site.getusersitepackages()])
    return {path.name for folder in folders for path in folder.glob("*.dist-info")}
