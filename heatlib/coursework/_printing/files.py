"""Save PDFs: all of them or none, and never over a file that is someone's work.

Each PDF has a seal among its keywords, with a digest of the whole file. So a PDF that has been
annotated since it was made is not ours any more.
"""

from __future__ import annotations

import hashlib
import os
import re
import tempfile
from collections.abc import Iterable
from contextlib import ExitStack, suppress
from pathlib import Path

UNSEALED = "heatlib-print-" + "0" * 32
SEAL = re.compile(rb"heatlib-print-[0-9a-f]{32}")


def _sealed(pdf: bytes) -> bytes:
    blank = SEAL.sub(UNSEALED.encode(), pdf)
    digest = hashlib.sha256(blank).hexdigest()[:32]
    return SEAL.sub(f"heatlib-print-{digest}".encode(), pdf)


def _is_ours(path: Path) -> bool:
    if path.is_symlink() or not path.is_file():
        return False
    pdf = path.read_bytes()
    return bool(SEAL.search(pdf)) and pdf == _sealed(pdf)


def check_free(paths: Iterable[Path]) -> None:
    """Refuse a path that cannot be written without a loss."""
    for path in paths:
        if os.path.lexists(path) and not _is_ours(path):
            raise ValueError(
                f"{path} exists, and is not as heatlib print made it. Move it, or choose another "
                "place with --output."
            )
        nearest = next(folder for folder in path.absolute().parents if folder.exists())
        if not nearest.is_dir():
            raise ValueError(f"{nearest} is a file, not a folder. Choose another --output.")


def save(pdfs: dict[Path, bytes]) -> None:
    """Write every PDF beside its place, and only then move them all in."""
    check_free(pdfs)
    with ExitStack() as tidy:
        ready = {}
        for path, pdf in pdfs.items():
            for folder in reversed(path.absolute().parents):
                if not folder.exists():
                    folder.mkdir()
                    tidy.callback(_remove_if_empty, folder)
            staging = tidy.enter_context(tempfile.TemporaryDirectory(prefix=".", dir=path.parent))
            ready[path] = Path(staging, path.name)
            ready[path].write_bytes(_sealed(pdf))
            if path.exists():
                path.open("r+b").close()  # This fails now if a viewer has locked it.
        for path, staged in ready.items():
            staged.replace(path)


def _remove_if_empty(folder: Path) -> None:
    with suppress(OSError):
        folder.rmdir()
