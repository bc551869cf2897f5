"""How one bit looks in each of its roles."""

from __future__ import annotations

from enum import IntEnum
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from .canvas import Canvas, Pixels
from .face import Face

Grid = NDArray[np.int8]


class Role(IntEnum):
    PLAIN = 0
    LEADING = 1
    FADED = 2
    FADED_LEADING = 3
    DONOR = 4
    FLIPPED = 5
    FREE = 6
    EXTRA = 7
    MISSED = 8
    SAME = 9  # as the leader
    DIFFERENT = 10


class Source(IntEnum):
    """In a child, the parent that gave the bit. In a parent, that it gave a deciding one."""

    NONE = 0
    GIVEN = 1
    A = 2
    B = 3


# role: (ground of a 0, ground of a 1, ink, the shape in its corner)
_LOOKS = {
    Role.PLAIN: ("zero", "one", "", ""),
    Role.LEADING: ("leading", "leading", "white", ""),
    Role.FADED: ("zero", "faded_one", "faded_ink", ""),
    Role.FADED_LEADING: ("faded_leading", "faded_leading", "muted", ""),
    Role.DONOR: ("donor", "donor", "page", "diamond"),
    Role.FLIPPED: ("mutation_wash", "mutation", "", "corner"),
    Role.FREE: ("free", "free", "page", "dot"),
    Role.EXTRA: ("extra", "extra", "black", "star"),
    Role.MISSED: ("extra_wash", "extra_wash", "extra_ink", ""),
    Role.SAME: ("zero", "zero", "", ""),
    Role.DIFFERENT: ("ink", "ink", "page", ""),
}


def ground(role: Role, bit: int) -> str:
    """The palette's name for the cell's colour."""
    return _LOOKS[role][bit]


def _ink(role: Role, bit: int) -> str:
    if role is Role.FLIPPED:
        return "page" if bit else "mutation"
    return _LOOKS[role][2] or ("ink" if bit else "muted")


def _sprite(role: Role, bit: int, source: Source, width: int, height: int, unit: float, dark: bool) -> Pixels:
    canvas, colour = Canvas(width, height, dark), ground(role, bit)
    gap = max(1, round(unit))
    across = width - gap if width >= 4 * gap else width
    down = height - gap if height >= 5 * gap else height
    canvas.fill(0, 0, across, down, colour)
    side, rim = min(across, down), 0
    if source is Source.GIVEN and side >= 8 * unit:
        rim = max(2, round(side / 9))
        canvas.outline(0, 0, across, down, "extra", rim)
    if side >= 10 * unit and role is not Role.SAME:
        letter = source.name if source > Source.GIVEN else ""
        for left, top, mask in Face(across, down, rim, unit).stamps(bit, _LOOKS[role][3], letter):
            canvas.stamp(left, top + len(mask) // 2, mask, _ink(role, bit), colour)
    return canvas.pixels


class _Atlas:
    """The sprites of one size, each drawn when it is first needed."""

    def __init__(self, width: int, height: int, unit: float, dark: bool) -> None:
        self._size = width, height, unit, dark
        self._sprites = np.zeros((len(Role) * 2 * len(Source), height, width), np.uint8)
        self._drawn = np.zeros(len(self._sprites), bool)

    def __getitem__(self, styles: NDArray[np.intp]) -> Pixels:
        for style in set(styles[~self._drawn[styles]].tolist()):
            (role, bit), source = divmod(style // len(Source), 2), style % len(Source)
            self._sprites[style], self._drawn[style] = _sprite(Role(role), bit, Source(source), *self._size), True
        return self._sprites[styles]


_atlas = lru_cache(maxsize=16)(_Atlas)


def tiles(roles: Grid, bits: Grid, sources: Grid, width: int, height: int, unit: float, dark: bool) -> Pixels:
    """The cells side by side, each width × height pixels."""
    rows, columns = bits.shape
    sprites = _atlas(width, height, unit, dark)[(2 * roles + bits).astype(np.intp) * len(Source) + sources]
    return sprites.transpose(0, 2, 1, 3).reshape(rows * height, columns * width)
