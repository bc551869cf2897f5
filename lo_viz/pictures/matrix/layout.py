"""The geometry of the matrix picture, in image pixels."""

from __future__ import annotations

from copy import copy
from dataclasses import dataclass

import numpy as np

from ...model.arrays import Ints
from ...presenters.live.matrix_view import Cue, MatrixView

STEP_ROWS = 2
_MAX_PIXELS = 2_000_000
_MIN_SORTED_MU = 17  # a large population is easier to read with its leaders on top
_SHORT_STRING = 24  # up to this n, the whole string is visible even on a phone
_FINGERTIP = 32  # CSS pixels
# CSS pixels to the left and to the right of the cells
_MARGINS = {"wide": (100, 166), "compact": (50, 68), "tight": (29, 45), "tight, no tags": (29, 3)}


@dataclass(frozen=True)
class Viewport:
    """The space available for a picture in CSS pixels, with the screen's pixel density and theme."""

    width: float = 1_110
    height: float = 310
    density: float = 1.0
    dark: bool = False


def _offspring_lead(view: MatrixView) -> int:
    """The number of positions by which the offspring of a key moment is ahead of the leader."""
    if view.step is None or not view.shows_state_before:
        return 0
    return max(0, view.step.offspring_fitness - view.frontier.best, view.step.crossed_fitness - view.frontier.best)


def _window(view: MatrixView, count: int) -> Ints:
    """Choose the `count` visible columns.

    The window moves in strides, so that bits rarely change place. If the leader's first zero is far from k, the columns
    after k+2 are skipped as needed.
    """
    frontier = view.frontier
    count, stride, margin = min(count, frontier.n), max(1, count // 4), min(4, count // 4)
    ahead = max(margin, min(_offspring_lead(view), count - 3))
    first = max((frontier.level - margin) // stride * stride, frontier.best + 1 + ahead - count)
    columns = max(0, min(first, frontier.n - count)) + np.arange(count)
    if columns[0] > frontier.level and count > 4:
        columns[:2] = frontier.level, frontier.level + 1
    return columns


class Layout:
    """The positions and sizes of all parts of the matrix picture.

    From top to bottom, the parts are an overview strip of all n positions, the column labels, the population, the
    bracket for d, the offspring, and the distances that decided a tie.

    A `compact` layout uses short labels. A `tight` one also has narrower margins, so that the cells of a short string
    stay large. Rows are `thin` if they are too low for a label each.
    """

    def __init__(self, viewport: Viewport, view: MatrixView, anatomy: bool) -> None:
        mu, n = view.bits.shape
        scale = min(viewport.density, (_MAX_PIXELS / (viewport.width * viewport.height)) ** 0.5)
        self.width, self.height = round(viewport.width * scale), round(viewport.height * scale)
        self.dark, self.compact = viewport.dark, viewport.width < 640
        is_short = n <= _SHORT_STRING
        cramped = self.compact and viewport.width - sum(_MARGINS["compact"]) < _FINGERTIP * n
        self.tight = is_short and cramped and mu <= 6 and viewport.height >= 260
        usual_width = 900 if is_short else 1_110
        self.unit = round(scale * float(np.clip(min(viewport.width / usual_width, viewport.height / 310), 1, 1.6)), 2)

        self.left, right_margin = map(self.px, self._margins(view))
        cells_width = max(self.px(40), self.width - self.left - right_margin)
        whole = n <= cells_width // self.px(11 if is_short else 19)
        self.strip_height = 0 if whole else self.px(12)
        has_flag_room = anatomy or Cue.K1 in view.cues
        self.top = self.strip_height + self.px(46 if has_flag_room else 22)
        even_height = self._divide_height(view, anatomy, self._max_row_height(cells_width // n, whole))
        if whole:
            self.cell_width, self.columns = min(cells_width // n, self.px(64)), np.arange(n)
        else:
            self.cell_width = self._window_cell_width(view, cells_width, even_height)
            self.columns = _window(view, cells_width // self.cell_width)
        self.right = self.left + len(self.columns) * self.cell_width
        self._sort(view)

    def px(self, size: float) -> int:
        """Convert a size in CSS pixels to image pixels, including the picture's zoom."""
        return round(size * self.unit)

    def _margins(self, view: MatrixView) -> tuple[int, int]:
        if self.tight:
            return _MARGINS["tight, no tags" if Cue.COUNTS in view.cues else "tight"]
        return _MARGINS["compact" if self.compact else "wide"]

    def _max_row_height(self, cell_width: int, whole: bool) -> int:
        if self.tight:
            return max(self.px(48), min(self.px(64), 2 * cell_width))
        if whole:
            return min(self.px(54), max(self.px(28), cell_width * 3 // 2))
        return self.px(40)

    def _divide_height(self, view: MatrixView, anatomy: bool, max_height: int) -> int:
        """Divide the height among the parts, and return the row height that an even division would give."""
        mu, px = len(view.bits), self.px
        step_rows = STEP_ROWS if anatomy else 0
        self.bracket_height = px(22) if mu > 1 or self.tight else px(8)
        counts_height = px(28) if Cue.COUNTS in view.cues else 0
        self.tie_height = px(20) if anatomy and view.compares_distances else 0
        room = self.height - self.top - self.bracket_height - counts_height - self.tie_height - px(2)
        even = min(room // (mu + step_rows), max_height)
        self.step_height = max(even, px(16)) if anatomy else 0
        self.rows_height = max(px(8), min(room - step_rows * self.step_height, mu * max_height))
        self.row_height = self.rows_height // mu
        if self.row_height >= px(8):
            self.rows_height = mu * self.row_height
        self.thin = self.row_height < px(11)
        self.rows_bottom = self.top + self.rows_height
        self.step_top = self.rows_bottom + self.bracket_height
        return even

    def _window_cell_width(self, view: MatrixView, cells_width: int, row_height: int) -> int:
        """The cell width for a string that does not fit. It shrinks if needed to show all extra free riders."""
        widest = self.px(24) if self.compact else self.px(42)
        usual = max(self.px(22), min(row_height * 4 // 3, widest))
        return max(self.px(12), min(usual, cells_width // (_offspring_lead(view) + 4)))

    def _sort(self, view: MatrixView) -> None:
        """Set the display order. Many or thin rows are sorted by fitness, with donors first among equals."""
        self.order = np.arange(len(view.bits))
        if len(self.order) >= _MIN_SORTED_MU or self.thin:
            self.order = np.lexsort((self.order, ~np.isin(self.order, view.donors), -view.fitness))
        self.places = np.argsort(self.order)

    def with_rows_of(self, view: MatrixView) -> Layout:
        """A copy with the same geometry and columns, and the row order of another population."""
        other = copy(self)
        other._sort(view)
        return other

    def with_columns(self, columns: Ints) -> Layout:
        other = copy(self)
        other.columns = columns
        return other

    def shows(self, column: int) -> bool:
        return column in self.columns

    def x(self, column: int) -> int:
        """The left edge of a column, or for a hidden column the place where it would be inserted."""
        return self.left + int(np.searchsorted(self.columns, column)) * self.cell_width

    def y(self, place: int) -> int:
        """The top edge of the row at this place in the display order."""
        return self.top + -(-place * self.rows_height // len(self.order))

    def middle(self, row: int) -> int:
        """The y of the centre of an individual's row."""
        place = int(self.places[row])
        return (self.y(place) + self.y(place + 1)) // 2

    def cell_at(self, x: float, y: float) -> tuple[int, int] | None:
        """The (row, column) of the population at a pixel, or None outside the population."""
        if not (self.left <= x < self.right and self.top <= y < self.rows_bottom):
            return None
        place = int(y - self.top) * len(self.order) // self.rows_height
        return int(self.order[place]), int(self.columns[int(x - self.left) // self.cell_width])
