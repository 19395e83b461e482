"""List the files in a folder or a zip, and in the zips within it.

A zip is read in memory and never unpacked, so no name in it can lead anywhere on the disk.
"""

from __future__ import annotations

import io
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from functools import partial
from pathlib import Path

MB = 10**6
LARGEST = 100 * MB  # one notebook, or one zip inside another
ALL_INNER_ZIPS = 1000 * MB
MOST_FILES = 20_000  # in one zip
DEEPEST_ZIP, DEEPEST_FOLDER = 3, 20
SYSTEM = re.compile(
    r"(\.|~\$).*|__\w+__|__macosx|thumbs\.db|ehthumbs\.db|desktop\.ini|icon\r|\$recycle\.bin|.*zone\.identifier"
    r"|system volume information",
    re.IGNORECASE | re.DOTALL,
)
DAMAGED = (zipfile.BadZipFile, zlib.error, EOFError)


@dataclass(frozen=True)
class File:
    """`read` raises ValueError if the file is damaged, and OSError if it is beyond our reach."""

    parts: tuple[str, ...]  # its path, in which a zip is a folder
    saved: float
    read: Callable[[], bytes]

    @property
    def path(self) -> str:
        return "/".join(self.parts)


def _refuse(error: Exception) -> bytes:
    raise error


def _within_limit(size: int) -> None:
    if size > LARGEST:
        raise OSError(f"it is larger than {LARGEST // MB} MB. Clear its outputs, or unpack it")


def _from_disk(path: Path) -> bytes:
    if not path.is_file():
        raise ValueError("there is no file in it")
    _within_limit(path.stat().st_size)
    return path.read_bytes()


def _open(source: Path | bytes) -> zipfile.ZipFile:
    return zipfile.ZipFile(source if isinstance(source, Path) else io.BytesIO(source))


def _from_zip(source: Path | bytes, member: zipfile.ZipInfo) -> bytes:
    _within_limit(member.file_size)
    try:
        with _open(source) as archive, archive.open(member) as file:
            return file.read(member.file_size)  # no more than it claims to hold
    except DAMAGED:
        raise OSError("its zip is damaged. Download it again") from None
    except (RuntimeError, NotImplementedError):
        raise OSError("its zip has a password, or an unusual compression. Unpack it") from None


def _name_of(member: zipfile.ZipInfo) -> str:
    """macOS writes names in UTF-8, and French Windows in code page 850. Neither says so."""
    if member.flag_bits & 0x800 or not member.filename.isprintable():
        return member.filename
    try:
        raw = member.filename.encode("cp437")
    except UnicodeError:
        return member.filename
    with suppress(UnicodeError):
        return raw.decode("utf-8")
    return raw.decode("cp850")


def _saved(member: zipfile.ZipInfo) -> float:
    try:
        return datetime(*member.date_time).timestamp()
    except ValueError:
        return 0


def _is_zip(name: str) -> bool:
    return name.lower().endswith(".zip")


class _Walk:
    def __init__(self) -> None:
        self.held = 0  # bytes of inner zips, which stay in memory

    def folder(self, folder: Path, above: tuple[str, ...]) -> Iterator[File]:
        for path in sorted(p for p in folder.iterdir() if not SYSTEM.fullmatch(p.name)):
            parts, inside = (*above, path.name), []
            try:
                if path.is_dir() and len(parts) < DEEPEST_FOLDER:
                    inside = list(self.folder(path, parts))
                elif _is_zip(path.name):
                    inside = list(self.zip(path, parts, 1))
                saved = path.lstat().st_mtime
                yield from inside or [File(parts, saved, partial(_from_disk, path))]
            except OSError as error:
                yield File(parts, 0, partial(_refuse, error))

    def zip(self, source: Path | bytes, above: tuple[str, ...], depth: int) -> Iterator[File]:
        try:
            with _open(source) as archive:
                members = [member for member in archive.infolist() if not member.is_dir()]
        except (*DAMAGED, NotImplementedError, ValueError):
            raise OSError("it is no zip, or is damaged. Download it again") from None
        if len(members) > MOST_FILES:
            raise OSError(f"it has more than {MOST_FILES:,} files. Unpack what is needed")
        for member in members:
            names = [n for n in re.split(r"[/\\]", _name_of(member)) if n not in ("", ".", "..")]
            if names and not any(map(SYSTEM.fullmatch, names)):
                file = File((*above, *names), _saved(member), partial(_from_zip, source, member))
                yield from self._inner(file, member, depth) if _is_zip(names[-1]) else [file]

    def _inner(self, file: File, member: zipfile.ZipInfo, depth: int) -> list[File]:
        try:
            if depth >= DEEPEST_ZIP or self.held + min(member.file_size, LARGEST) > ALL_INNER_ZIPS:
                raise OSError("there are too many zips within zips. Unpack the outer one")
            data = file.read()
            self.held += len(data)
            return list(self.zip(data, file.parts, depth + 1)) or [file]
        except OSError as error:
            return [File(file.parts, file.saved, partial(_refuse, error))]


def files_in(source: Path) -> list[File]:
    """Every file but the system's own. An empty folder counts as one."""
    if source.is_dir():
        return list(_Walk().folder(source, ()))
    if not source.is_file() or not _is_zip(source.name):
        raise ValueError(f"{source} is not a folder or a zip. Give the one with the submissions.")
    try:
        return sorted(_Walk().zip(source, (), 1), key=lambda file: file.parts)
    except OSError as error:
        raise ValueError(f"{source} cannot be read: {error}.") from None
