"""A raster of palette indices. Such a PNG is several times quicker to write and to show than RGB."""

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
_SHADES = 5  # of a text's edge, between background and ink
_OVERSAMPLING = 4
CLEAR = 255  # the palette index of a pixel that lets the picture below through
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
    return ImageFont.load_default(size)  # it ships with Pillow, so every machine draws the same


def _shades(image: Image.Image) -> Pixels:
    return ((np.asarray(image, np.uint16) * _SHADES + 150) // 255).astype(np.uint8)


@lru_cache(maxsize=2_048)
def text_mask(text: str, size: int, bold: bool = False) -> Pixels:
    if " " in text:  # word by word, so that a changing number does not cost its whole sentence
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
    """A character without the blank around it."""
    mask = text_mask(character, size, bold)
    rows, columns = np.nonzero(mask)
    return mask[rows.min() : rows.max() + 1, columns.min() : columns.max() + 1]


@lru_cache(maxsize=256)
def shape_mask(shape: str, size: int) -> Pixels:
    side = max(1, size) * _OVERSAMPLING
    image = Image.new("L", (side, side))
    points = [(x * side, y * side) for x, y in _POLYGONS[shape]]
    ImageDraw.Draw(image).polygon(points, 255)
    return _shades(image.reduce(_OVERSAMPLING))


class Inks:
    """The palette's colours by index, and blends of two of them, added as they are first needed."""

    def __init__(self, dark: bool) -> None:
        palette = DARK if dark else LIGHT
        self.index = {name: i for i, name in enumerate(palette)}
        self.colours = [ImageColor.getrgb(colour)[:3] for colour in palette.values()]
        self._ramps: dict[tuple[str, str], Pixels] = {}

    def ramp(self, ground: str, ink: str) -> Pixels:
        if (ground, ink) not in self._ramps:
            ends = [self.colours[self.index[name]] for name in (ground, ink)]
            first = len(self.colours)
            self.colours += map(tuple, np.linspace(ends[0], ends[1], _SHADES + 1)[1:-1].round().astype(int).tolist())
            steps = [self.index[ground], *range(first, len(self.colours)), self.index[ink]]
            self._ramps[ground, ink] = np.array(steps, np.uint8)
        return self._ramps[ground, ink]


inks = lru_cache(maxsize=2)(Inks)


class Canvas:
    def __init__(self, width: int, height: int, dark: bool, ground: str = "page") -> None:
        self.dark, self.inks = dark, inks(dark)
        self.pixels: Pixels = np.full((height, width), self.inks.index[ground], np.uint8)

    def fill(self, x: int, y: int, width: int, height: int, colour: str) -> None:
        self.pixels[max(y, 0) : max(y + height, 0), max(x, 0) : max(x + width, 0)] = self.inks.index[colour]

    def outline(self, x: int, y: int, width: int, height: int, colour: str, line: int) -> None:
        for top in (y, y + height - line):
            self.fill(x, top, width, line, colour)
        for left in (x, x + width - line):
            self.fill(left, y, line, height, colour)

    def paste(self, x: int, y: int, pixels: Pixels) -> None:
        target = self.pixels[y : y + pixels.shape[0], x : x + pixels.shape[1]]
        target[:] = pixels[: target.shape[0], : target.shape[1]]

    def stamp(self, x: int, middle: int, mask: Pixels, colour: str, ground: str = "page", anchor: float = 0) -> int:
        """Draw a mask with the share `anchor` of its width left of x; its right edge."""
        left, top = x - int(anchor * mask.shape[1]), middle - mask.shape[0] // 2
        right = left + mask.shape[1]
        mask = mask[max(-top, 0) :, max(-left, 0) :]
        target = self.pixels[max(top, 0) :, max(left, 0) :][: mask.shape[0], : mask.shape[1]]
        mask = mask[: target.shape[0], : target.shape[1]]
        np.copyto(target, self.inks.ramp(ground, colour)[mask], where=mask > 0)
        return int(right)

    def image(self) -> Image.Image:
        """Pixels that are CLEAR are transparent."""
        image = Image.fromarray(self.pixels)
        colours = bytes(channel for colour in self.inks.colours for channel in colour)
        if self.pixels.max() == CLEAR:
            colours = colours.ljust(3 * 256, b"\0")
            image.info["transparency"] = CLEAR
        image.putpalette(colours)
        return image

    def png(self) -> bytes:
        file = io.BytesIO()
        self.image().save(file, "PNG", compress_level=3)
        return file.getvalue()

    def changes_from(self, other: Pixels) -> Canvas:
        """What differs from those pixels. The rest is clear."""
        changes = Canvas(0, 0, self.dark)
        changes.pixels = self.pixels.copy()
        changes.pixels[self.pixels == other] = CLEAR
        return changes
