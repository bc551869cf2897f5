"""Where the parts of the matrix picture go, in its own pixels."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...model.kernel import Ints
from ...presenters.live.tableau import Tableau

STEP_ROWS = 2
_MOST_PIXELS = 2_000_000
_SORTED_FROM = 17  # rows; a larger population reads better with its leaders on top
_SHORT_STRING = 24  # bits that are all in view even on a phone


@dataclass(frozen=True)
class Viewport:
    """The room for a picture in CSS pixels, and how the screen shows it."""

    width: float = 1_110
    height: float = 310
    density: float = 1.0
    dark: bool = False


class Layout:
    """From the top: the strip of all n, the column labels, the population, the bracket, the child."""

    def __init__(self, viewport: Viewport, shown: Tableau, anatomy: bool) -> None:
        mu, n = shown.bits.shape
        scale = min(viewport.density, (_MOST_PIXELS / (viewport.width * viewport.height)) ** 0.5)
        self.width, self.height = round(viewport.width * scale), round(viewport.height * scale)
        self.dark, self.compact = viewport.dark, viewport.width < 640
        usual_width = 900 if n <= _SHORT_STRING else 1_110
        self.unit = round(scale * float(np.clip(min(viewport.width / usual_width, viewport.height / 310), 1, 1.6)), 2)
        px = self.px
        self.left, right = (px(50), px(68)) if self.compact else (px(100), px(166))
        across = max(px(40), self.width - self.left - right)
        whole = n <= across // px(11 if n <= _SHORT_STRING else 19)
        self.strip_height = px(12) * (not whole)
        self.top = self.strip_height + px(46)

        self.bracket_height = px(22) if mu > 1 else px(8)
        room = self.height - self.top - self.bracket_height - px(2)
        tallest = min(px(54), max(px(28), across // n * 3 // 2)) if whole else px(40)
        even = min(room // (mu + STEP_ROWS * anatomy), tallest)
        self.step_height = max(even, px(16)) * anatomy
        self.rows_height = max(px(8), min(room - STEP_ROWS * self.step_height, mu * tallest))
        self.row_height = self.rows_height // mu
        if self.row_height >= px(8):
            self.rows_height = mu * self.row_height
        self.thin = self.row_height < px(11)  # too thin for a label each
        self.rows_bottom = self.top + self.rows_height
        self.step_top = self.rows_bottom + self.bracket_height

        widest = px(24) if self.compact else px(42)
        self.cell_width = min(across // n, px(64)) if whole else max(px(22), min(even * 4 // 3, widest))
        self.columns = np.arange(n) if whole else self._window(shown, across // self.cell_width)
        self.right = self.left + len(self.columns) * self.cell_width
        self.order = np.arange(mu)
        if mu >= _SORTED_FROM or self.thin:
            self.order = np.lexsort((self.order, ~np.isin(self.order, shown.frontier.donors), -shown.fitness))
        self.places = np.argsort(self.order)

    def px(self, size: float) -> int:
        return round(size * self.unit)

    @staticmethod
    def _window(shown: Tableau, count: int) -> Ints:
        """It moves in strides, so that bits keep their place. A long way from k to the leader's zero is cut short."""
        frontier = shown.frontier
        count, stride, margin = min(count, frontier.n), max(1, count // 4), min(4, count // 4)
        first = max((frontier.level - margin) // stride * stride, frontier.best + 1 + margin - count)
        columns = max(0, min(first, frontier.n - count)) + np.arange(count)
        if columns[0] > frontier.level and count > 4:
            columns[:2] = frontier.level, frontier.level + 1
        return columns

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
