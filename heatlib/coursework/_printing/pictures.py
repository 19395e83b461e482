"""Find a notebook's pictures, and save them where Typst can read them."""

from __future__ import annotations

import base64
import hashlib
import io
import re
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import unquote, unquote_to_bytes
from xml.etree import ElementTree

from PIL import Image, ImageOps

REMOTE = re.compile(r"[a-zA-Z][\w+.-]+:|//|\\\\")


@dataclass
class Picture:
    file: str
    is_film: bool = False
    size: tuple[int, int] | None = None  # in pixels. Typst measures an SVG itself.


def load(source: str, attachments: dict, folder: Path | None) -> bytes:
    """The picture that Markdown links to. A ValueError says why there is none."""
    if source.startswith("attachment:"):
        name = source.removeprefix("attachment:")
        stored = attachments.get(name) or attachments.get(unquote(name))
        if not stored:
            raise ValueError("is not attached to its cell. Paste it in again")
        kind, data = next(iter(stored.items()))
        is_text = kind == "image/svg+xml" and "<" in data
        return data.encode() if is_text else base64.b64decode(data)
    if source.startswith("data:"):
        kind, _, data = source.partition(",")
        return base64.b64decode(data) if kind.endswith(";base64") else unquote_to_bytes(data)
    if REMOTE.match(source):
        raise ValueError("is not fetched. Save it beside the notebook, and link to that file")
    if folder is None or not (folder / unquote(source)).is_file():
        raise ValueError("is missing. Print the notebook from where JupyterLab shows the picture")
    return (folder / unquote(source)).read_bytes()


def save(data: bytes, workshop: Path) -> Picture:
    """Write a picture in the folder `workshop`, in a format that Typst knows."""
    name = hashlib.sha256(data).hexdigest()
    if _is_svg(data):
        (workshop / f"{name}.svg").write_bytes(data)
        return Picture(f"{name}.svg")
    try:
        return _save_pixels(data, workshop / name)
    except (OSError, SyntaxError, Image.DecompressionBombError):
        raise ValueError("cannot be read. Save it as PNG, JPEG or SVG") from None


def _is_svg(data: bytes) -> bool:
    try:
        return ElementTree.fromstring(data.strip()).tag.endswith("svg")
    except (ElementTree.ParseError, LookupError, ValueError):
        return False


def _save_pixels(data: bytes, stem: Path) -> Picture:
    image = Image.open(io.BytesIO(data))
    frames = getattr(image, "n_frames", 1) if image.format in ("PNG", "GIF", "WEBP") else 1
    image.seek(frames // 2)  # At the start nothing has happened, and at the end all may be over.
    upright = ImageOps.exif_transpose(image)  # This also reads it all, and so finds any damage.
    path = stem.with_suffix(".jpg" if image.format == "JPEG" else ".png")
    if frames == 1 and image.format in ("PNG", "JPEG"):
        path.write_bytes(data)
    else:
        upright.convert("RGBA").save(path)
    return Picture(path.name, frames > 1, upright.size)
