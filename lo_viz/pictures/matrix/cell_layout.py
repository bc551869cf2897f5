"""The layout inside one cell: its digit, a marker shape and a parent's letter, placed so that they do not touch."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

from .canvas import Pixels, glyph_mask, shape_mask

_MIN_FONT_SIZE = 6  # pixels
_MIN_SHAPE_SIZE = 3
_MIN_HEADROOM = 9  # CSS pixels above the digit that make a mark there legible
_SHAPE_SCALES = {"corner": 0.36, "dot": 0.3, "diamond": 0.55, "star": 0.7}  # maximum size / shorter side


class PlacedMask(NamedTuple):
    """A mask and the position of its top left corner in the cell."""

    left: int
    top: int
    mask: Pixels


def _largest_glyph(character: str, size: int, bold: bool, width: int, height: int) -> Pixels | None:
    """The character at the largest size up to `size` that fits, or None if no size does."""
    for smaller in range(size, _MIN_FONT_SIZE - 1, -1):
        mask = glyph_mask(character, smaller, bold)
        if mask.shape[0] <= height and mask.shape[1] <= width:
            return mask
    return None


@dataclass(frozen=True)
class CellLayout:
    """The layout of a cell of width × height pixels.

    `border` is the width of the cell's outline, and `unit` is the number of pixels in a CSS pixel.
    """

    width: int
    height: int
    border: int
    unit: float

    @property
    def _gap(self) -> int:
        return max(1, min(self.width, self.height) // 18)

    @property
    def _padding(self) -> int:
        return self.border or self._gap

    @property
    def _digit_size(self) -> int:
        """The preferred font size of the digit. Digits are narrow, so it may exceed the cell's width."""
        by_height = min(0.6 * self.height + 3 * self.unit, 0.9 * self.height)
        by_width = max(0.6 * self.width + 3 * self.unit, min(1.3 * self.width, 20 * self.unit))
        return round(min(by_height, by_width))

    def arrange(self, bit: int, shape: str, letter: str) -> list[PlacedMask]:
        """Place the digit, the shape and the letter.

        The digit shrinks by up to a third if that makes room for all marks. Otherwise the marks that do not fit are
        omitted.
        """
        wanted = len([mark for mark in (shape, letter) if mark])
        for size in range(self._digit_size, 2 * self._digit_size // 3, -1):
            masks = self._arrange_at_size(bit, size, shape, letter)
            if len(masks) > wanted:
                return masks
        return self._arrange_at_size(bit, self._digit_size, shape, letter)

    def _arrange_at_size(self, bit: int, size: int, shape: str, letter: str) -> list[PlacedMask]:
        inner_width, inner_height = self.width - 2 * self._padding, self.height - 2 * self._padding
        digit = _largest_glyph(str(bit), size, bool(bit or shape), inner_width, inner_height)
        if digit is None:
            return []
        height, width = digit.shape
        centred = PlacedMask((self.width - width) // 2, (self.height - height) // 2, digit)
        has_room_above = centred.top >= _MIN_HEADROOM * self.unit
        if centred.top > centred.left and (has_room_above or centred.top > 2 * centred.left):
            return [centred, *self._above_and_below(centred, shape, letter)]
        return self._side_by_side(centred, shape, letter)

    def _shape(self, shape: str, room: int) -> list[PlacedMask]:
        if not shape:
            return []
        size = min(room, max(round(_SHAPE_SCALES[shape] * min(self.width, self.height)), round(6 * self.unit)))
        if size < _MIN_SHAPE_SIZE:
            return []
        inset = self.border if shape == "corner" else self._padding
        return [PlacedMask(inset, inset, shape_mask(shape, size))]

    def _letter(self, letter: str, width: int, height: int) -> Pixels | None:
        return _largest_glyph(letter, max(round(0.7 * self._digit_size), round(10 * self.unit)), True, width, height)

    def _above_and_below(self, digit: PlacedMask, shape: str, letter: str) -> list[PlacedMask]:
        """Place the shape above the digit and the letter below it."""
        width, height = self.width - 2 * self._padding, digit.top - self._padding - self._gap
        masks = []
        for placed in self._shape(shape, min(width, height)):
            middle = (self.width - len(placed.mask)) // 2
            masks.append(placed if shape == "corner" else placed._replace(left=middle))
        if letter and (mask := self._letter(letter, width, height)) is not None:
            masks.append(PlacedMask((self.width - mask.shape[1]) // 2, self.height - self._padding - len(mask), mask))
        return masks

    def _side_by_side(self, digit: PlacedMask, shape: str, letter: str) -> list[PlacedMask]:
        """Place the shape to the left of the digit and the letter to its right.

        In a small cell with only one of the two, the digit moves off centre to make room.
        """
        width, height = digit.mask.shape[1], self.height - 2 * self._padding
        spare = digit.left - self._padding - self._gap
        aside = max(0, min(round(8 * self.unit) - spare, spare))
        left = digit.left
        if shape and not letter:
            left += aside
        if letter and not shape:
            left -= aside
        masks = [digit._replace(left=left), *self._shape(shape, min(left - self._padding - self._gap, height))]
        room = self.width - self._padding - (left + width + self._gap)
        if letter and (mask := self._letter(letter, room, height)) is not None:
            masks.append(PlacedMask(self.width - self._padding - mask.shape[1], self._padding, mask))
        return masks
