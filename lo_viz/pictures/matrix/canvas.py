"""A raster image of palette indices, with masks for text and shapes.

An indexed PNG is several times faster to encode and to display than an RGB one.
"""

from __future__ import annotations

import io
import math
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageColor, ImageDraw, ImageFont

from ..palette import DARK, LIGHT

Pixels = NDArray[np.uint8]
_SHADES = 5  # anti-aliasing steps from the background to the text colour
_OVERSAMPLING = 4
TRANSPARENT = 255  # the index that is reserved for transparent pixels
_STAR = [
    (0.5 + r * math.sin(i * math.pi / 5), 0.55 - r * math.cos(i * math.pi / 5)) for i, r in enumerate([0.53, 0.24] * 5)
]
_POLYGONS: dict[str, list[tuple[float, float]]] = {
    "star": _STAR,
    "diamond": [(0.5, 0), (1, 0.5), (0.5, 1), (0, 0.5)],
    "corner": [(0, 0), (1, 0), (0, 1)],
    "left": [(1, 0), (1, 1), (0, 0.5)],
    "right": [(0, 0), (0, 1), (1, 0.5)],
    "dot": [(0.5 + math.sin(i * math.pi / 12) / 2, 0.5 + math.cos(i * math.pi / 12) / 2) for i in range(24)],
}


@lru_cache(maxsize=32)
def _font(size: int) -> Any:
    return ImageFont.load_default(size)  # bundled with Pillow, so the output is the same on every machine


def _shades(image: Image.Image) -> Pixels:
    """Quantise a greyscale image to a mask with values from 0 to `_SHADES`."""
    return ((np.asarray(image, np.uint16) * _SHADES + 150) // 255).astype(np.uint8)


@lru_cache(maxsize=2_048)
def text_mask(text: str, size: int, bold: bool = False) -> Pixels:
    """The anti-aliased mask of one line of text."""
    if " " in text:  # cache each word, so that a changing number does not re-render the whole text
        words = [text_mask(word, size, bold) for word in text.split(" ")]
        space = np.zeros((len(words[0]), max(1, round(size * 0.3) - 2)), np.uint8)
        return np.hstack([part for word in words for part in (space, word)][1:])
    font, half = _font(size * _OVERSAMPLING), math.ceil(size * 0.62)
    width = math.ceil(font.getlength(text) / _OVERSAMPLING) + 2
    image = Image.new("L", (width * _OVERSAMPLING, 2 * half * _OVERSAMPLING))
    origin = _OVERSAMPLING, (half + round(size * 0.35)) * _OVERSAMPLING
    ImageDraw.Draw(image).text(origin, text, 255, font, "ls", stroke_width=size * (0.075 if bold else 0.03))
    return _shades(image.reduce(_OVERSAMPLING))


@lru_cache(maxsize=512)
def glyph_mask(character: str, size: int, bold: bool) -> Pixels:
    """The mask of one character, cropped to its bounding box."""
    mask = text_mask(character, size, bold)
    rows, columns = np.nonzero(mask)
    return mask[rows.min() : rows.max() + 1, columns.min() : columns.max() + 1]


@lru_cache(maxsize=256)
def shape_mask(shape: str, size: int) -> Pixels:
    """The anti-aliased mask of a shape from `_POLYGONS`."""
    side = max(1, size) * _OVERSAMPLING
    image = Image.new("L", (side, side))
    points = [(x * side, y * side) for x, y in _POLYGONS[shape]]
    ImageDraw.Draw(image).polygon(points, 255)
    return _shades(image.reduce(_OVERSAMPLING))


class ColourTable:
    """The colour table of an indexed image.

    It starts with the palette's colours. Blends of two colours are appended when they are first needed.
    """

    def __init__(self, dark: bool) -> None:
        palette = DARK if dark else LIGHT
        self.index = {name: i for i, name in enumerate(palette)}
        self.colours = [ImageColor.getrgb(colour)[:3] for colour in palette.values()]
        self._ramps: dict[tuple[str, str], Pixels] = {}

    def ramp(self, background: str, foreground: str) -> Pixels:
        """The colour index for each value of a mask, from the background colour to the foreground colour."""
        if (background, foreground) not in self._ramps:
            ends = [self.colours[self.index[name]] for name in (background, foreground)]
            first = len(self.colours)
            self.colours += map(tuple, np.linspace(ends[0], ends[1], _SHADES + 1)[1:-1].round().astype(int).tolist())
            steps = [self.index[background], *range(first, len(self.colours)), self.index[foreground]]
            self._ramps[background, foreground] = np.array(steps, np.uint8)
        return self._ramps[background, foreground]


colour_table = lru_cache(maxsize=2)(ColourTable)


class Canvas:
    """An indexed image with basic drawing operations, which take colours by their names in the palette."""

    def __init__(self, width: int, height: int, dark: bool, background: str = "page") -> None:
        self.dark, self.colour_table = dark, colour_table(dark)
        self.pixels: Pixels = np.full((height, width), self.colour_table.index[background], np.uint8)

    def fill(self, x: int, y: int, width: int, height: int, colour: str) -> None:
        self.pixels[max(y, 0) : max(y + height, 0), max(x, 0) : max(x + width, 0)] = self.colour_table.index[colour]

    def outline(self, x: int, y: int, width: int, height: int, colour: str, line: int) -> None:
        for top in (y, y + height - line):
            self.fill(x, top, width, line, colour)
        for left in (x, x + width - line):
            self.fill(left, y, line, height, colour)

    def paste(self, x: int, y: int, pixels: Pixels) -> None:
        target = self.pixels[y : y + pixels.shape[0], x : x + pixels.shape[1]]
        target[:] = pixels[: target.shape[0], : target.shape[1]]

    def draw_mask(
        self, x: int, middle: int, mask: Pixels, colour: str, background: str = "page", anchor: float = 0
    ) -> int:
        """Draw a mask and return the x of its right edge.

        The mask is centred vertically on `middle`. `anchor` is the fraction of its width that lies to the left of x.
        """
        left, top = x - int(anchor * mask.shape[1]), middle - mask.shape[0] // 2
        right = left + mask.shape[1]
        mask = mask[max(-top, 0) :, max(-left, 0) :]
        target = self.pixels[max(top, 0) :, max(left, 0) :][: mask.shape[0], : mask.shape[1]]
        mask = mask[: target.shape[0], : target.shape[1]]
        np.copyto(target, self.colour_table.ramp(background, colour)[mask], where=mask > 0)
        return int(right)

    def image(self) -> Image.Image:
        """Convert to a Pillow image, in which `TRANSPARENT` pixels are transparent."""
        image = Image.fromarray(self.pixels)
        colours = bytes(channel for colour in self.colour_table.colours for channel in colour)
        if self.pixels.max() == TRANSPARENT:
            colours = colours.ljust(3 * 256, b"\0")
            image.info["transparency"] = TRANSPARENT
        image.putpalette(colours)
        return image

    def png(self) -> bytes:
        file = io.BytesIO()
        self.image().save(file, "PNG", compress_level=3)
        return file.getvalue()

    def changes_from(self, other: Pixels) -> Canvas:
        """A copy in which every pixel that equals the one in `other` is transparent."""
        changes = Canvas(0, 0, self.dark)
        changes.pixels = self.pixels.copy()
        changes.pixels[self.pixels == other] = TRANSPARENT
        return changes
