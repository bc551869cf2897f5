"""Where the parts of the matrix picture go, in its own pixels."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...model.frontier import Frontier
from ...model.kernel import Ints

STEP_ROWS = 4
_MOST_PIXELS = 2_000_000
_SORTED_FROM = 17  # rows; a larger population reads better with its leaders on top


@dataclass(frozen=True)
class Viewport:
    """The room for a picture in CSS pixels, and how the screen shows it."""

    width: float = 1_110
    height: float = 385
    density: float = 1.0
    dark: bool = False


class Layout:
    """From the top: the strip of all n, the column labels, the population, the step."""

    def __init__(self, viewport: Viewport, fitness: Ints, frontier: Frontier, anatomy: bool) -> None:
        mu, n = len(fitness), frontier.n
        scale = min(viewport.density, (_MOST_PIXELS / (viewport.width * viewport.height)) ** 0.5)
        self.width, self.height = round(viewport.width * scale), round(viewport.height * scale)
        self.is_sharp = scale == viewport.density  # a pixel of the picture is a pixel of the screen
        self.dark, self.compact = viewport.dark, viewport.width < 640
        self.unit = round(scale * float(np.clip(min(viewport.width / 1_110, viewport.height / 385), 1, 1.6)), 2)
        px = self.px
        self.left, right = (px(62), px(50)) if self.compact else (px(112), px(132))
        self.strip_height, self.top = px(14), px(60)

        room = self.height - self.top - px(4) - px(10) * anatomy
        even = min(room // (mu + STEP_ROWS * anatomy), px(46))
        self.step_height = max(even, px(18)) * anatomy
        self.rows_height = max(px(8), min(room - STEP_ROWS * self.step_height, mu * px(46)))
        self.row_height = self.rows_height // mu
        if self.row_height >= px(8):
            self.rows_height = mu * self.row_height
        self.step_top = self.top + self.rows_height + px(10)
        self.bottom = self.step_top + STEP_ROWS * self.step_height if anatomy else self.top + self.rows_height

        across = max(px(40), self.width - self.left - right)
        self.cell_width = max(px(19), min(even + px(2), px(24) if self.compact else px(40)))
        self.columns = across // self.cell_width
        if n <= across // px(19):
            self.columns, self.cell_width = n, min(across // n, px(64))
        self.right = self.left + self.columns * self.cell_width
        self.first = self._first_column(frontier)
        self.sorted = mu >= _SORTED_FROM
        self.order = self._row_order(fitness, frontier)

    def px(self, size: float) -> int:
        return round(size * self.unit)

    def _first_column(self, frontier: Frontier) -> int:
        """The window moves in strides, so that bits keep their place while the frontier advances."""
        stride, margin = max(1, self.columns // 4), min(4, self.columns // 4)
        first = (frontier.level - margin) // stride * stride
        first = max(first, frontier.best + 1 + margin - self.columns)
        return max(0, min(first, frontier.n - self.columns))

    def _row_order(self, fitness: Ints, frontier: Frontier) -> Ints:
        rows = np.arange(len(fitness))
        return np.lexsort((rows, ~np.isin(rows, frontier.donors), -fitness)) if self.sorted else rows

    def shows(self, column: int) -> bool:
        return self.first <= column < self.first + self.columns

    def x(self, column: int) -> int:
        return self.left + (column - self.first) * self.cell_width

    def y(self, place: int) -> int:
        """The top of the row that is drawn in this place."""
        return self.top + -(-place * self.rows_height // len(self.order))

    def cell_at(self, x: float, y: float) -> tuple[int, int] | None:
        """The population's (row, column) under a pixel."""
        if not (self.left <= x < self.right and self.top <= y < self.top + self.rows_height):
            return None
        place = int(y - self.top) * len(self.order) // self.rows_height
        return int(self.order[place]), self.first + int(x - self.left) // self.cell_width
