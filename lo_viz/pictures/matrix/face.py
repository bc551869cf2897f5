"""Shares one cell out among its digit, a shape and a parent's letter, so that none touches another."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

from .canvas import Pixels, glyph_mask, shape_mask

_SMALLEST_TYPE = 6  # pixels
_SMALLEST_SHAPE = 3
_ROOMY = 9  # CSS pixels above a digit, in which a mark can be read
_SHAPE_SHARES = {"corner": 0.36, "dot": 0.3, "diamond": 0.55, "star": 0.7}  # of the cell's shorter side, at most


class Stamp(NamedTuple):
    left: int
    top: int
    mask: Pixels


def _largest_glyph(character: str, size: int, bold: bool, width: int, height: int) -> Pixels | None:
    for smaller in range(size, _SMALLEST_TYPE - 1, -1):
        mask = glyph_mask(character, smaller, bold)
        if mask.shape[0] <= height and mask.shape[1] <= width:
            return mask
    return None


@dataclass(frozen=True)
class Face:
    """A cell of this size in pixels, of which `rim` are taken all round."""

    across: int
    down: int
    rim: int
    unit: float

    @property
    def _space(self) -> int:
        return max(1, min(self.across, self.down) // 18)

    @property
    def _edge(self) -> int:
        return self.rim or self._space

    @property
    def _digit_size(self) -> int:
        """A digit is taller than wide, so a narrow cell holds a larger one than its width suggests."""
        by_height = min(0.6 * self.down + 3 * self.unit, 0.9 * self.down)
        by_width = max(0.6 * self.across + 3 * self.unit, min(1.3 * self.across, 20 * self.unit))
        return round(min(by_height, by_width))

    def stamps(self, bit: int, shape: str, letter: str) -> list[Stamp]:
        """The digit gives up a third of its size, if that makes room for all marks. Else some are left out."""
        wanted = len([mark for mark in (shape, letter) if mark])
        for size in range(self._digit_size, 2 * self._digit_size // 3, -1):
            stamps = self._arranged(bit, size, shape, letter)
            if len(stamps) > wanted:
                return stamps
        return self._arranged(bit, self._digit_size, shape, letter)

    def _arranged(self, bit: int, size: int, shape: str, letter: str) -> list[Stamp]:
        inner_width, inner_height = self.across - 2 * self._edge, self.down - 2 * self._edge
        digit = _largest_glyph(str(bit), size, bool(bit or shape), inner_width, inner_height)
        if digit is None:
            return []
        height, width = digit.shape
        centred = Stamp((self.across - width) // 2, (self.down - height) // 2, digit)
        has_room_above = centred.top >= _ROOMY * self.unit
        if centred.top > centred.left and (has_room_above or centred.top > 2 * centred.left):
            return [centred, *self._above_and_below(centred, shape, letter)]
        return self._side_by_side(centred, shape, letter)

    def _shape(self, shape: str, room: int) -> list[Stamp]:
        if not shape:
            return []
        size = min(room, max(round(_SHAPE_SHARES[shape] * min(self.across, self.down)), round(6 * self.unit)))
        if size < _SMALLEST_SHAPE:
            return []
        inset = self.rim if shape == "corner" else self._edge
        return [Stamp(inset, inset, shape_mask(shape, size))]

    def _letter(self, letter: str, width: int, height: int) -> Pixels | None:
        return _largest_glyph(letter, max(round(0.7 * self._digit_size), round(10 * self.unit)), True, width, height)

    def _above_and_below(self, digit: Stamp, shape: str, letter: str) -> list[Stamp]:
        width, height = self.across - 2 * self._edge, digit.top - self._edge - self._space
        stamps = []
        for stamp in self._shape(shape, min(width, height)):
            middle = (self.across - len(stamp.mask)) // 2
            stamps.append(stamp if shape == "corner" else stamp._replace(left=middle))
        if letter and (mask := self._letter(letter, width, height)) is not None:
            stamps.append(Stamp((self.across - mask.shape[1]) // 2, self.down - self._edge - len(mask), mask))
        return stamps

    def _side_by_side(self, digit: Stamp, shape: str, letter: str) -> list[Stamp]:
        """In a small cell, the digit moves aside for a single neighbour."""
        width, height = digit.mask.shape[1], self.down - 2 * self._edge
        spare = digit.left - self._edge - self._space
        aside = max(0, min(round(8 * self.unit) - spare, spare))
        left = digit.left
        if shape and not letter:
            left += aside
        if letter and not shape:
            left -= aside
        stamps = [digit._replace(left=left), *self._shape(shape, min(left - self._edge - self._space, height))]
        room = self.across - self._edge - (left + width + self._space)
        if letter and (mask := self._letter(letter, room, height)) is not None:
            stamps.append(Stamp(self.across - self._edge - mask.shape[1], self._edge, mask))
        return stamps
