"""Where the parts of the matrix picture go, in its own pixels."""

from __future__ import annotations

from copy import copy
from dataclasses import dataclass

import numpy as np

from ...model.arrays import Ints
from ...presenters.live.matrix_view import Cue, MatrixView

STEP_ROWS = 2
_MOST_PIXELS = 2_000_000
_SORTED_FROM = 17  # rows; a larger population reads better with its leaders on top
_SHORT_STRING = 24  # bits that are all in view even on a phone
_FINGERTIP = 32  # CSS pixels
# left and right of the cells
_MARGINS = {"wide": (100, 166), "compact": (50, 68), "tight": (29, 45), "tight, no tags": (29, 3)}


@dataclass(frozen=True)
class Viewport:
    """The room for a picture in CSS pixels, and how the screen shows it."""

    width: float = 1_110
    height: float = 310
    density: float = 1.0
    dark: bool = False


def _won_bits(shown: MatrixView) -> int:
    """How far the child of a key moment reaches beyond the leader."""
    if shown.step is None or not shown.shows_state_before:
        return 0
    return max(0, shown.step.offspring_fitness - shown.frontier.best, shown.step.crossed_fitness - shown.frontier.best)


def _window(shown: MatrixView, count: int) -> Ints:
    """It moves in strides, so that bits keep their place. A long way from k to the leader's zero is cut short."""
    frontier = shown.frontier
    count, stride, margin = min(count, frontier.n), max(1, count // 4), min(4, count // 4)
    ahead = max(margin, min(_won_bits(shown), count - 3))
    first = max((frontier.level - margin) // stride * stride, frontier.best + 1 + ahead - count)
    columns = max(0, min(first, frontier.n - count)) + np.arange(count)
    if columns[0] > frontier.level and count > 4:
        columns[:2] = frontier.level, frontier.level + 1
    return columns


class Layout:
    """From the top: the strip of all n, the column labels, the population, the bracket, the child, a tie's reason.

    A `compact` picture has short labels. A `tight` one cuts its margins further, to keep a short string large.
    """

    def __init__(self, viewport: Viewport, shown: MatrixView, anatomy: bool) -> None:
        mu, n = shown.bits.shape
        scale = min(viewport.density, (_MOST_PIXELS / (viewport.width * viewport.height)) ** 0.5)
        self.width, self.height = round(viewport.width * scale), round(viewport.height * scale)
        self.dark, self.compact = viewport.dark, viewport.width < 640
        is_short = n <= _SHORT_STRING
        cramped = self.compact and viewport.width - sum(_MARGINS["compact"]) < _FINGERTIP * n
        self.tight = is_short and cramped and mu <= 6 and viewport.height >= 260
        usual_width = 900 if is_short else 1_110
        self.unit = round(scale * float(np.clip(min(viewport.width / usual_width, viewport.height / 310), 1, 1.6)), 2)

        self.left, right_margin = map(self.px, self._margins(shown))
        across = max(self.px(40), self.width - self.left - right_margin)
        whole = n <= across // self.px(11 if is_short else 19)
        self.strip_height = 0 if whole else self.px(12)
        has_flag_room = anatomy or Cue.K1 in shown.cues
        self.top = self.strip_height + self.px(46 if has_flag_room else 22)
        even_height = self._share_height(shown, anatomy, self._tallest_row(across // n, whole))
        if whole:
            self.cell_width, self.columns = min(across // n, self.px(64)), np.arange(n)
        else:
            self.cell_width = self._window_cell_width(shown, across, even_height)
            self.columns = _window(shown, across // self.cell_width)
        self.right = self.left + len(self.columns) * self.cell_width
        self._sort(shown)

    def px(self, size: float) -> int:
        return round(size * self.unit)

    def _margins(self, shown: MatrixView) -> tuple[int, int]:
        if self.tight:
            return _MARGINS["tight, no tags" if Cue.COUNTS in shown.cues else "tight"]
        return _MARGINS["compact" if self.compact else "wide"]

    def _tallest_row(self, cell_width: int, whole: bool) -> int:
        if self.tight:
            return max(self.px(48), min(self.px(64), 2 * cell_width))
        if whole:
            return min(self.px(54), max(self.px(28), cell_width * 3 // 2))
        return self.px(40)

    def _share_height(self, shown: MatrixView, anatomy: bool, tallest: int) -> int:
        """Returns the height that every row would have if all were alike."""
        mu, px = len(shown.bits), self.px
        step_rows = STEP_ROWS if anatomy else 0
        self.bracket_height = px(22) if mu > 1 or self.tight else px(8)
        counts_height = px(28) if Cue.COUNTS in shown.cues else 0
        self.tie_height = px(20) if anatomy and shown.compares_distances else 0
        room = self.height - self.top - self.bracket_height - counts_height - self.tie_height - px(2)
        even = min(room // (mu + step_rows), tallest)
        self.step_height = max(even, px(16)) if anatomy else 0
        self.rows_height = max(px(8), min(room - step_rows * self.step_height, mu * tallest))
        self.row_height = self.rows_height // mu
        if self.row_height >= px(8):
            self.rows_height = mu * self.row_height
        self.thin = self.row_height < px(11)  # too thin for a label each
        self.rows_bottom = self.top + self.rows_height
        self.step_top = self.rows_bottom + self.bracket_height
        return even

    def _window_cell_width(self, shown: MatrixView, across: int, row_height: int) -> int:
        """Cells get narrower where that is needed to show all of a win."""
        widest = self.px(24) if self.compact else self.px(42)
        usual = max(self.px(22), min(row_height * 4 // 3, widest))
        return max(self.px(12), min(usual, across // (_won_bits(shown) + 4)))

    def _sort(self, shown: MatrixView) -> None:
        self.order = np.arange(len(shown.bits))
        if len(self.order) >= _SORTED_FROM or self.thin:
            self.order = np.lexsort((self.order, ~np.isin(self.order, shown.donors), -shown.fitness))
        self.places = np.argsort(self.order)

    def with_rows_of(self, shown: MatrixView) -> Layout:
        """The same frame and window around another state of the population."""
        other = copy(self)
        other._sort(shown)
        return other

    def with_columns(self, columns: Ints) -> Layout:
        other = copy(self)
        other.columns = columns
        return other

    def shows(self, column: int) -> bool:
        return column in self.columns

    def x(self, column: int) -> int:
        """The left edge of a column; for one out of view, the place where it would go."""
        return self.left + int(np.searchsorted(self.columns, column)) * self.cell_width

    def y(self, place: int) -> int:
        """The top of the row that is drawn in this place."""
        return self.top + -(-place * self.rows_height // len(self.order))

    def middle(self, row: int) -> int:
        place = int(self.places[row])
        return (self.y(place) + self.y(place + 1)) // 2

    def cell_at(self, x: float, y: float) -> tuple[int, int] | None:
        """The population's (row, column) under a pixel."""
        if not (self.left <= x < self.right and self.top <= y < self.rows_bottom):
            return None
        place = int(y - self.top) * len(self.order) // self.rows_height
        return int(self.order[place]), int(self.columns[int(x - self.left) // self.cell_width])
