"""Lays out a chart at a given size: its margins, non-overlapping ticks, and labels that avoid the lines."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .chart import Axis, Chart, Key, Line, Note, Points

Pixels = NDArray[np.float64]
DEFAULT_FONT_SIZE = 15
_LETTER_WIDTH = 0.6  # relative to the font size; a generous estimate
_MAX_MARGIN_SHARE = 1 / 4  # of the plot's width; labels that need more move into the legend
_MAX_LABEL_SHIFT = 6  # the vertical distance of a label from its point, in quarters of a line
_SAMPLE_GAP = 3  # pixels between the sample points of a line


@dataclass(frozen=True)
class PlotSize:
    """The size of a plot including its margins, and its font size, in pixels."""

    width: float = 720
    height: float = 220
    type_size: float = DEFAULT_FONT_SIZE

    @property
    def zoom(self) -> float:
        return self.type_size / DEFAULT_FONT_SIZE

    def text_width(self, text: str) -> float:
        return _LETTER_WIDTH * self.type_size * len(text)


@dataclass(frozen=True)
class Margins:
    """The space around a plot's data area, in pixels."""

    top: int
    right: int
    bottom: int
    left: int


@dataclass(frozen=True)
class Area:
    """A rectangle, in pixels from the origin of the axes, with y pointing upwards."""

    left: float
    middle: float
    width: float
    height: float

    def covers(self, occupied: Pixels) -> int:
        """The number of points that lie inside the rectangle."""
        across = (occupied[:, 0] >= self.left) & (occupied[:, 0] <= self.left + self.width)
        return int(np.count_nonzero(across & (np.abs(occupied[:, 1] - self.middle) <= self.height / 2)))

    def overlaps(self, other: Area) -> bool:
        across = self.left < other.left + other.width and other.left < self.left + self.width
        return across and abs(self.middle - other.middle) < self.height


def tick_texts(axis: Axis) -> list[str]:
    if axis.names:
        return list(axis.names)
    if axis.high >= 1e5:
        return [f"{tick / 1e3:,.7g}k" if tick else "0" for tick in axis.ticks]
    return [f"{tick:,.7g}" for tick in axis.ticks]


def move_labels_if_narrow(chart: Chart, size: PlotSize) -> Chart:
    """Move the labels from the margin into the legend if the plot is too narrow for them."""
    if chart.margin * size.zoom <= _MAX_MARGIN_SHARE * size.width:
        return chart
    return with_labels_in_legend(chart)


def with_labels_in_legend(chart: Chart) -> Chart:
    keys = [Key(note.text, note.colour, _glyph_of(note, chart)) for note in chart.notes]
    return replace(chart, notes=[], keys=[*keys, *chart.keys], margin=0)


def _glyph_of(note: Note, chart: Chart) -> str:
    """The legend symbol for a label, taken from the mark of the same colour."""
    named = [mark for mark in chart.marks if isinstance(mark, Line | Points) and mark.colour == note.colour]
    glyphs = [mark.glyph for mark in named if isinstance(mark, Points)]
    styles = [mark.style for mark in named if isinstance(mark, Line)]
    return [*glyphs, *styles, "solid"][0]


def margins_for(chart: Chart, size: PlotSize) -> Margins:
    widest_x, widest_y = (max(map(size.text_width, tick_texts(axis)), default=0) for axis in (chart.x, chart.y))
    left = max(30 * size.zoom, widest_y + 12)
    if chart.y.title:
        left = max(64 * size.zoom, left + 16 * size.zoom)
    right = max(chart.margin * size.zoom, widest_x / 2)
    return Margins(round(12 * size.zoom), round(right), round(42 * size.zoom), round(left))


class ChartLayout:
    """The layout of a chart at a given size. `x`, `y` and `notes()` give the axes and labels to draw."""

    def __init__(self, chart: Chart, size: PlotSize, margins: Margins) -> None:
        self._chart, self._size, self._margins = chart, size, margins
        self._width = max(size.width - margins.left - margins.right, 1)
        self._height = max(size.height - margins.top - margins.bottom, 1)
        self._origin = np.array([chart.x.low, chart.y.low])
        self._scale = np.array([self._width, self._height]) / (np.array([chart.x.high, chart.y.high]) - self._origin)

    @property
    def x(self) -> Axis:
        axis = self._chart.x
        widths = [self._size.text_width(text) + 4 for text in tick_texts(axis)]
        return _thinned(axis, widths, self._scale[0])

    @property
    def y(self) -> Axis:
        axis = self._chart.y
        if axis.names:  # a category's name cannot be inferred from its neighbours
            return axis
        return _thinned(axis, [self._size.type_size] * len(axis.ticks), self._scale[1])

    def notes(self) -> list[Note]:
        """The notes, each moved to the nearest free position. The coordinates are the start of its text."""
        notes = [note for note in self._chart.notes if math.isfinite(note.x + note.y)]
        if not notes:
            return []
        occupied = self._occupied_points()
        taken: list[Area] = []
        placed = []
        for note in sorted(notes, key=lambda note: note.y):
            box = self._best_position(note, occupied, taken)
            taken.append(box)
            x, y = self._origin + np.array([box.left, box.middle]) / self._scale
            placed.append(replace(note, x=float(x), y=float(y)))
        return placed

    def pick(self, left: float, top: float, reach: float) -> float:
        """The x value at a pixel of the figure, or that of the nearest marker within `reach` pixels."""
        pixel = np.array([left - self._margins.left, self._height + self._margins.top - top])
        markers = [np.column_stack([mark.x, mark.y]) for mark in self._chart.marks if isinstance(mark, Points)]
        points = np.concatenate([np.empty((0, 2)), *markers])
        distances = np.hypot(*(self._pixels(*points.T) - pixel).T)
        if (distances <= reach).any():
            return float(points[np.nanargmin(distances), 0])
        return float(np.clip(self._origin[0] + pixel[0] / self._scale[0], self._chart.x.low, self._chart.x.high))

    def _pixels(self, x: ArrayLike, y: ArrayLike) -> Pixels:
        return np.asarray((np.column_stack([x, y]) - self._origin) * self._scale, float)

    def _occupied_points(self) -> Pixels:
        """Sample points along all lines and around all markers."""
        parts = [np.empty((0, 2))]
        for mark in self._chart.marks:
            if isinstance(mark, Line):
                points = _points_along(self._pixels(mark.x, mark.y), mark.steps)
                parts.append(points[points[:, 0] <= self._width])
            elif isinstance(mark, Points) and mark.opacity:
                reach = mark.size * self._size.zoom / 2
                centres = self._pixels(mark.x, mark.y)
                parts += [centres + side for side in ((reach, 0), (-reach, 0), (0, reach), (0, -reach))]
        return np.concatenate(parts)

    def _best_position(self, note: Note, occupied: Pixels, taken: list[Area]) -> Area:
        """The nearest free position. If none is free, covering a line is preferred to overlap or clipping."""
        tried = []
        for box in self._candidate_positions(note):
            faults = (not self._fits(box), any(map(box.overlaps, taken)), box.covers(occupied))
            if not any(faults):
                return box
            tried.append((faults, box))
        return min(tried, key=lambda pair: pair[0])[1]

    def _candidate_positions(self, note: Note) -> Iterator[Area]:
        """The possible positions of a note, nearest first, and at equal distance the right-hand one first."""
        ((x, y),) = self._pixels([note.x], [note.y])
        width, height, gap = self._size.text_width(note.text), 1.15 * self._size.type_size, 10 * self._size.zoom
        right = x + gap
        if self._chart.margin > 2 * gap:  # the width is overestimated, so assume that a close fit stays in the margin
            width = min(width, max(self._width + self._margins.right - right, 0.8 * width))
        for quarters in range(_MAX_LABEL_SHIFT + 1):
            for shift in sorted({quarters, -quarters}, reverse=True):
                middle = y + shift * height / 4
                yield Area(right, middle, width, height)
                if quarters >= 3:
                    yield Area(x - width / 2, middle, width, height)
                    yield Area(x - gap - width, middle, width, height)
        left = max(0, min(x - width / 2, self._width + self._margins.right - width))  # for a very narrow plot
        for quarters in range(3, _MAX_LABEL_SHIFT + 1):
            for shift in (quarters, -quarters):
                yield Area(left, y + shift * height / 4, width, height)

    def _fits(self, box: Area) -> bool:
        across = box.left >= 0 and box.left + box.width <= self._width + self._margins.right + 1
        return across and box.height / 3 <= box.middle <= self._height + self._margins.top - box.height / 2


def _points_along(corners: Pixels, steps: bool) -> Pixels:
    if steps:
        corners = np.column_stack([np.repeat(corners[:, 0], 2)[1:], np.repeat(corners[:, 1], 2)[:-1]])
    starts, moves = corners[:-1], np.diff(corners, axis=0)
    drawn = np.isfinite(moves).all(axis=1)
    starts, moves = starts[drawn], moves[drawn]
    counts = np.minimum(np.abs(moves).max(axis=1) // _SAMPLE_GAP + 1, 1_000).astype(int)
    piece = np.repeat(np.arange(len(counts)), counts)
    share = (np.arange(counts.sum()) - (counts.cumsum() - counts)[piece]) / counts[piece]
    return np.asarray(starts[piece] + share[:, None] * moves[piece], float)


def _thinned(axis: Axis, sizes: list[float], scale: float) -> Axis:
    """The axis with every k-th tick, for the smallest k at which labels of these sizes do not overlap."""
    texts = list(zip(axis.ticks, sizes, strict=True))
    for stride in range(1, len(texts) + 1):
        neighbours = pairwise(texts[::stride])
        if all(abs(b - a) * scale >= (size_a + size_b) / 2 for (a, size_a), (b, size_b) in neighbours):
            return replace(axis, ticks=axis.ticks[::stride], names=axis.names[::stride])
    return axis
