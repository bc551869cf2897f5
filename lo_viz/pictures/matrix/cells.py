"""The appearance of a single cell of the matrix, and a cache of rendered cells."""

from __future__ import annotations

from enum import IntEnum
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from .canvas import Canvas, Pixels
from .cell_layout import CellLayout

Grid = NDArray[np.int8]


class Role(IntEnum):
    """The role of a bit, which determines the colours and the marker of its cell."""

    PLAIN = 0
    LEADING = 1
    FADED = 2
    FADED_LEADING = 3
    DONOR = 4
    FLIPPED = 5
    FREE = 6
    EXTRA = 7
    MISSED = 8
    SAME = 9  # equal to the leader's bit, when only differences are shown
    DIFFERENT = 10


class Origin(IntEnum):
    """The mark on a cell that shows how a bit was inherited.

    In the offspring, `A` or `B` is the parent that the bit came from. In a parent, `DECISIVE` marks a bit that the
    offspring's leading ones needed and that the other parent lacks.
    """

    NONE = 0
    DECISIVE = 1
    A = 2
    B = 3


# role: (background of a 0, background of a 1, text colour, marker shape)
_STYLES = {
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


def background(role: Role, bit: int) -> str:
    """The name of a cell's background colour."""
    return _STYLES[role][bit]


def _text_colour(role: Role, bit: int) -> str:
    if role is Role.FLIPPED:
        return "page" if bit else "mutation"
    return _STYLES[role][2] or ("ink" if bit else "muted")


def _render_cell(role: Role, bit: int, origin: Origin, width: int, height: int, unit: float, dark: bool) -> Pixels:
    """Render one cell, including the gap to its right and lower neighbours."""
    canvas, colour = Canvas(width, height, dark), background(role, bit)
    gap = max(1, round(unit))
    inner_width = width - gap if width >= 4 * gap else width
    inner_height = height - gap if height >= 5 * gap else height
    canvas.fill(0, 0, inner_width, inner_height, colour)
    side, border = min(inner_width, inner_height), 0
    if origin is Origin.DECISIVE and side >= 8 * unit:
        border = max(2, round(side / 9))
        canvas.outline(0, 0, inner_width, inner_height, "extra", border)
    if side >= 10 * unit and role is not Role.SAME:
        letter = origin.name if origin > Origin.DECISIVE else ""
        layout = CellLayout(inner_width, inner_height, border, unit)
        for left, top, mask in layout.arrange(bit, _STYLES[role][3], letter):
            canvas.draw_mask(left, top + len(mask) // 2, mask, _text_colour(role, bit), colour)
    return canvas.pixels


class _CellCache:
    """A cache of the rendered cells of one size, filled on demand."""

    def __init__(self, width: int, height: int, unit: float, dark: bool) -> None:
        self._size = width, height, unit, dark
        self._cells = np.zeros((len(Role) * 2 * len(Origin), height, width), np.uint8)
        self._drawn = np.zeros(len(self._cells), bool)

    def __getitem__(self, styles: NDArray[np.intp]) -> Pixels:
        for style in set(styles[~self._drawn[styles]].tolist()):
            (role, bit), origin = divmod(style // len(Origin), 2), style % len(Origin)
            self._cells[style], self._drawn[style] = _render_cell(Role(role), bit, Origin(origin), *self._size), True
        return self._cells[styles]


_cell_cache = lru_cache(maxsize=16)(_CellCache)


def render_cells(roles: Grid, bits: Grid, origins: Grid, width: int, height: int, unit: float, dark: bool) -> Pixels:
    """Render a grid of cells, each of width × height pixels."""
    rows, columns = bits.shape
    cells = _cell_cache(width, height, unit, dark)[(2 * roles + bits).astype(np.intp) * len(Origin) + origins]
    return cells.transpose(0, 2, 1, 3).reshape(rows * height, columns * width)
