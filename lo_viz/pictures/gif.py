"""A GIF writer that compresses each frame as it arrives.

Pillow's `save` keeps all frames uncompressed until the end, which needs several times the memory of the page.
"""

from __future__ import annotations

import io

import numpy as np
from numpy.typing import NDArray
from PIL import GifImagePlugin, Image

from .matrix.canvas import Pixels

_KEEP_PREVIOUS_FRAME = 1  # GIF's disposal method under which a frame is drawn over the one before it
_END_OF_FILE = b";"


class GifWriter:
    """A looping GIF whose frames have the same size, and share one palette of at most 255 RGB colours."""

    def __init__(self, palette: NDArray[np.uint8]) -> None:
        self._palette = palette
        self._transparent = len(palette)
        self._file = io.BytesIO()
        self._written: Pixels | None = None  # the picture that the file shows so far
        self._pending: Pixels | None = None  # held back, because an identical frame would extend its duration
        self._pending_milliseconds = 0

    def add(self, pixels: Pixels, seconds: float) -> None:
        """Append a frame of palette indices."""
        if self._pending is None or not np.array_equal(pixels, self._pending):
            self._write_pending()
            self._pending, self._pending_milliseconds = pixels, 0
        self._pending_milliseconds += 10 * round(100 * seconds)  # a GIF counts in hundredths of a second

    def finish(self) -> bytes:
        """Return the complete file."""
        self._write_pending()
        self._file.write(_END_OF_FILE)
        return self._file.getvalue()

    def _write_pending(self) -> None:
        if self._pending is None:
            return
        options = {"duration": self._pending_milliseconds, "disposal": _KEEP_PREVIOUS_FRAME}
        if self._written is None:
            image, corner = self._image(self._pending), (0, 0)
            header, _ = GifImagePlugin.getheader(image, info={"loop": 0})
            self._file.writelines(header)
        else:
            image, corner = self._changes(self._written, self._pending)
            options["transparency"] = self._transparent
        self._file.writelines(GifImagePlugin.getdata(image, corner, **options))
        self._written = self._pending

    def _changes(self, before: Pixels, after: Pixels) -> tuple[Image.Image, tuple[int, int]]:
        """The smallest rectangle that contains all changes, and its top left corner. Other pixels are transparent."""
        changed = before != after
        rows, columns = np.flatnonzero(changed.any(axis=1)), np.flatnonzero(changed.any(axis=0))
        patch = np.where(changed, after, np.uint8(self._transparent))
        patch = patch[rows[0] : rows[-1] + 1, columns[0] : columns[-1] + 1]
        return self._image(patch), (int(columns[0]), int(rows[0]))

    def _image(self, pixels: Pixels) -> Image.Image:
        image = Image.fromarray(pixels)
        image.putpalette(self._palette.tobytes() + bytes(3))  # one more entry, for the transparent pixels
        return image
