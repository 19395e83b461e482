"""Pictures joined into an animated PNG, which plays with no kernel and no script."""

from __future__ import annotations

import io

from PIL import Image

REST = 1500  # ms on the last frame


class Film:
    """PNG pictures of one size, shown `interval` ms apart."""

    def __init__(self, pictures: list[bytes], interval: float) -> None:
        self.frames = [Image.open(io.BytesIO(png)).convert("RGB") for png in pictures]
        self.interval = interval
        if not self.frames:
            raise ValueError("The film has no frames. Give at least one value in `frames`.")
        if len({frame.size for frame in self.frames}) > 1:
            raise ValueError("The frames differ in size. Give every figure the same figsize.")

    def _in_one_palette(self) -> list[Image.Image]:
        """The frames in 256 shared colours, which makes the file much smaller."""
        width, height = self.frames[0].size
        boxes = [(0, n * height, width, (n + 1) * height) for n in range(len(self.frames))]
        strip = Image.new("RGB", (width, len(boxes) * height))
        for frame, box in zip(self.frames, boxes):
            strip.paste(frame, box)
        strip = strip.quantize(method=Image.Quantize.MAXCOVERAGE)
        return [strip.crop(box) for box in boxes]

    def _repr_png_(self) -> bytes:
        first, *others = self._in_one_palette()
        durations = [self.interval] * len(others) + [max(self.interval, REST)]
        png = io.BytesIO()
        first.save(png, "PNG", save_all=True, append_images=others, duration=durations)
        return png.getvalue()

    def __repr__(self) -> str:
        return f"<Film of {len(self.frames)} frames>"
