"""Copy the notebooks into a student's folder, and never overwrite their work.

A manifest in the folder holds a digest of each file as it was last handed over. A file that still
has that digest is untouched; a packaged file that no longer has it is newer.
"""

from __future__ import annotations

import hashlib
import itertools
import json
import os
from dataclasses import dataclass, field
from pathlib import Path

MANIFEST = ".heatlib.json"
FORMAT = 1


@dataclass
class Changes:
    """What `lay_out` did, as paths relative to the folder."""

    added: list[str] = field(default_factory=list)
    updated: list[str] = field(default_factory=list)  # outdated and untouched, so replaced
    newer: list[str] = field(default_factory=list)  # outdated and edited, so left alone
    beside: list[str] = field(default_factory=list)  # newer versions put next to edited ones


def packaged() -> Path:
    """The notebooks: inside the package once it is installed, beside it in a checkout."""
    package = Path(__file__).resolve().parent
    return (
        package / "notebooks" if (package / "notebooks").is_dir() else package.parent / "notebooks"
    )


def contents(source: Path) -> list[str]:
    """The files of the workbook, without checkpoints and caches."""
    paths = (path.relative_to(source) for path in source.rglob("*") if path.is_file())
    return sorted(
        path.as_posix()
        for path in paths
        if not any(part.startswith((".", "__pycache__")) for part in path.parts)
    )


def lay_out(source: Path, folder: Path, *, newer: bool = False) -> Changes:
    """Bring `folder` up to date. With `newer`, put new versions beside the edited files."""
    changes = Changes()
    names = contents(source)
    if not names:
        raise ValueError(f"There are no notebooks in {source}. Install heatlib again.")
    if folder.exists() and not folder.is_dir():
        raise ValueError(f"{folder} is a file. Give the name of a folder.")
    if folder.resolve() == source.resolve():
        return changes
    if source.resolve() in folder.resolve().parents:
        raise ValueError(f"{folder} is inside the original notebooks. Give a folder elsewhere.")

    recorded = _read_manifest(folder / MANIFEST)
    given = dict(recorded)
    for name in names:
        target, latest = folder / name, (source / name).read_bytes()
        if not os.path.lexists(target):
            write_whole(target, latest)
            changes.added.append(name)
        elif _digest(latest) in (given.get(name), present := _digest_of(target)):
            pass
        elif present == given.get(name) and not target.is_symlink():
            write_whole(target, latest)
            changes.updated.append(name)
        elif newer:
            changes.beside.append(_write_beside(target, latest).relative_to(folder).as_posix())
        else:
            changes.newer.append(name)
            continue
        given[name] = _digest(latest)
    if given != recorded:
        write_whole(
            folder / MANIFEST, json.dumps({"format": FORMAT, "files": given}, indent=1).encode()
        )
    return changes


def _read_manifest(path: Path) -> dict[str, str]:
    """The recorded digests. With none, every file that differs counts as edited, which is safe."""
    try:
        manifest = json.loads(path.read_bytes())
        if manifest["format"] == FORMAT:
            return dict(manifest["files"])
    except (FileNotFoundError, KeyError, TypeError, ValueError):
        return {}
    raise ValueError(
        f"{path.parent} was laid out by a later version of heatlib. "
        "Upgrade heatlib, or give another folder."
    )


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


def _digest_of(path: Path) -> str:
    return _digest(path.read_bytes()) if path.is_file() else ""


def write_whole(path: Path, data: bytes) -> None:
    """Write all or nothing: half a lesson would pass for an edited one."""
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".{path.name}.{os.getpid()}.part")
    try:
        partial.write_bytes(data)
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


def _write_beside(path: Path, data: bytes) -> Path:
    """Write NAME.new.ipynb or, if that is taken, NAME.new2.ipynb and so on."""
    marks = itertools.chain(["new"], (f"new{number}" for number in itertools.count(2)))
    names = (path.with_suffix(f".{mark}{path.suffix}") for mark in marks)
    free = next(name for name in names if not os.path.lexists(name))
    write_whole(free, data)
    return free
