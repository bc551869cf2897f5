"""How one bit looks in each of its roles."""

from __future__ import annotations

from enum import IntEnum
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from .canvas import Canvas, Pixels, shape_mask, text_mask


class Role(IntEnum):
    PLAIN = 0
    LEADING = 1
    DONOR = 2
    FLIPPED = 3
    FREE = 4
    EXTRA = 5
    MISSED = 6
    SAME = 7  # as the leader
    DIFFERENT = 8
    UNUSED = 9  # a parent's bit that made no difference
    GIVEN = 10
    FROM_A = 11
    FROM_B = 12


# role: (ground of a 0, ground of a 1, ink, the shape or letter in its corner)
_LOOKS = {
    Role.PLAIN: ("zero", "one", "", ""),
    Role.LEADING: ("leading", "leading", "white", ""),
    Role.DONOR: ("donor", "donor", "page", "diamond"),
    Role.FLIPPED: ("mutation", "mutation", "page", "corner"),
    Role.FREE: ("free", "free", "page", "dot"),
    Role.EXTRA: ("extra", "extra", "black", "star"),
    Role.MISSED: ("extra_wash", "extra_wash", "extra_ink", "hollow star"),
    Role.SAME: ("zero", "zero", "", ""),
    Role.DIFFERENT: ("ink", "ink", "page", ""),
    Role.UNUSED: ("zero", "takeover", "muted", ""),
    Role.GIVEN: ("zero", "one", "ink", ""),
    Role.FROM_A: ("zero", "one", "ink", "A"),
    Role.FROM_B: ("zero", "one", "ink", "B"),
}


def ground(role: Role, bit: int) -> str:
    """The palette's name for the cell's colour."""
    return _LOOKS[role][bit]


def _sprite(role: Role, bit: int, width: int, height: int, unit: float, dark: bool) -> Pixels:
    canvas, colour = Canvas(width, height, dark), ground(role, bit)
    ink, corner = _LOOKS[role][2] or ("ink" if bit else "muted"), _LOOKS[role][3]
    gap = max(1, round(unit))
    across, down = width - gap * (width >= 4 * gap), height - gap * (height >= 5 * gap)
    canvas.fill(0, 0, across, down, colour)
    side = min(across, down)
    if role in (Role.GIVEN, Role.MISSED) and side >= 6 * unit:
        canvas.outline(0, 0, across, down, ink, round(1.6 * unit))
    if side < 10 * unit or role == Role.SAME:
        return canvas.pixels
    badge = round(side * (0.36 if corner in ("corner", "dot") else 0.5))
    if corner:
        mask = text_mask(corner, badge + 1, True) if len(corner) == 1 else shape_mask(corner, badge)
        inset = 0 if corner == "corner" else gap
        canvas.stamp(inset, inset + badge // 2, mask, ink, colour)
    digit = text_mask(str(bit), round(min(side * 0.6 + 3 * unit, side * 0.9)), bool(bit or corner))
    shift = round(side * 0.17) * (corner not in ("", "corner"))
    canvas.stamp(across // 2 + shift, down // 2 + shift // 3, digit, ink, colour, 0.5)
    return canvas.pixels


@lru_cache(maxsize=16)
def _atlas(width: int, height: int, unit: float, dark: bool) -> Pixels:
    return np.stack([_sprite(role, bit, width, height, unit, dark) for role in Role for bit in (0, 1)])


def tiles(roles: NDArray[np.int8], bits: NDArray[np.int8], width: int, height: int, unit: float, dark: bool) -> Pixels:
    """The cells side by side, each width × height pixels."""
    rows, columns = bits.shape
    sprites: Pixels = _atlas(width, height, unit, dark)[2 * roles + bits]
    return sprites.transpose(0, 2, 1, 3).reshape(rows * height, columns * width)
