"""Fits a chart into its room: margins, ticks that do not collide, and labels that are clear of the lines."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .chart import Axis, Chart, Key, Line, Note, Points

Pixels = NDArray[np.float64]
USUAL_TYPE_SIZE = 15
_LETTER_WIDTH = 0.6  # of the type size, on the wide side
_MOST_MARGIN = 1 / 4  # of a plot's width; labels that need more go into the legend
_FARTHEST = 6  # quarters of a line by which a label may lie above or below its point
_INK_GAP = 3  # pixels between the dots that stand for a line


@dataclass(frozen=True)
class PlotSize:
    """A plot with its margins, in pixels."""

    width: float = 720
    height: float = 220
    type_size: float = USUAL_TYPE_SIZE

    @property
    def zoom(self) -> float:
        return self.type_size / USUAL_TYPE_SIZE

    def text_width(self, text: str) -> float:
        return _LETTER_WIDTH * self.type_size * len(text)


@dataclass(frozen=True)
class Margins:
    top: int
    right: int
    bottom: int
    left: int


@dataclass(frozen=True)
class Area:
    """In pixels from the axes' origin, with y upwards."""

    left: float
    middle: float
    width: float
    height: float

    def covers(self, ink: Pixels) -> int:
        """How many of the dots lie inside."""
        across = (ink[:, 0] >= self.left) & (ink[:, 0] <= self.left + self.width)
        return int(np.count_nonzero(across & (np.abs(ink[:, 1] - self.middle) <= self.height / 2)))

    def overlaps(self, other: Area) -> bool:
        across = self.left < other.left + other.width and other.left < self.left + self.width
        return across and abs(self.middle - other.middle) < self.height


def tick_texts(axis: Axis) -> list[str]:
    if axis.names:
        return list(axis.names)
    if axis.high >= 1e5:
        return [f"{tick / 1e3:,.7g}k" if tick else "0" for tick in axis.ticks]
    return [f"{tick:,.7g}" for tick in axis.ticks]


def with_room_for_data(chart: Chart, room: PlotSize) -> Chart:
    """In a narrow plot, the labels move from the margin into the legend."""
    if chart.margin * room.zoom <= _MOST_MARGIN * room.width:
        return chart
    keys = [Key(note.text, note.colour, _glyph_of(note, chart)) for note in chart.notes]
    return replace(chart, notes=[], keys=[*keys, *chart.keys], margin=0)


def _glyph_of(note: Note, chart: Chart) -> str:
    """A label has the colour of what it names."""
    named = [mark for mark in chart.marks if mark.colour == note.colour]
    glyphs = [mark.glyph for mark in named if isinstance(mark, Points)]
    styles = [mark.style for mark in named if isinstance(mark, Line)]
    return [*glyphs, *styles, "solid"][0]


def margins_for(chart: Chart, room: PlotSize) -> Margins:
    widest_x, widest_y = (max(map(room.text_width, tick_texts(axis)), default=0) for axis in (chart.x, chart.y))
    left = max(30 * room.zoom, widest_y + 12)
    if chart.y.title:
        left = max(64 * room.zoom, left + 16 * room.zoom)
    right = max(chart.margin * room.zoom, widest_x / 2)
    return Margins(round(12 * room.zoom), round(right), round(42 * room.zoom), round(left))


class ChartLayout:
    """A chart in a room. `x`, `y` and `notes()` are what to draw."""

    def __init__(self, chart: Chart, room: PlotSize, margins: Margins) -> None:
        self._chart, self._room, self._margins = chart, room, margins
        self._width = max(room.width - margins.left - margins.right, 1)
        self._height = max(room.height - margins.top - margins.bottom, 1)
        self._origin = np.array([chart.x.low, chart.y.low])
        self._scale = np.array([self._width, self._height]) / (np.array([chart.x.high, chart.y.high]) - self._origin)

    @property
    def x(self) -> Axis:
        axis = self._chart.x
        widths = [self._room.text_width(text) + 4 for text in tick_texts(axis)]
        return _thinned(axis, widths, self._scale[0])

    @property
    def y(self) -> Axis:
        axis = self._chart.y
        if axis.names:  # each names a row, and none can be guessed from its neighbours
            return axis
        return _thinned(axis, [self._room.type_size] * len(axis.ticks), self._scale[1])

    def notes(self) -> list[Note]:
        """Each note at the start of its text, in the nearest free place around its point."""
        notes = [note for note in self._chart.notes if math.isfinite(note.x + note.y)]
        if not notes:
            return []
        ink = self._ink()
        taken: list[Area] = []
        placed = []
        for note in sorted(notes, key=lambda note: note.y):
            box = self._freest_place(note, ink, taken)
            taken.append(box)
            x, y = self._origin + np.array([box.left, box.middle]) / self._scale
            placed.append(replace(note, x=float(x), y=float(y)))
        return placed

    def _pixels(self, x: ArrayLike, y: ArrayLike) -> Pixels:
        return np.asarray((np.column_stack([x, y]) - self._origin) * self._scale, float)

    def _ink(self) -> Pixels:
        """Dots along all lines and around all markers."""
        parts = [np.empty((0, 2))]
        for mark in self._chart.marks:
            if isinstance(mark, Line):
                dots = _dots_along(self._pixels(mark.x, mark.y), mark.steps)
                parts.append(dots[dots[:, 0] <= self._width])
            elif isinstance(mark, Points) and mark.opacity:
                reach = mark.size * self._room.zoom / 2
                centres = self._pixels(mark.x, mark.y)
                parts += [centres + side for side in ((reach, 0), (-reach, 0), (0, reach), (0, -reach))]
        return np.concatenate(parts)

    def _freest_place(self, note: Note, ink: Pixels, taken: list[Area]) -> Area:
        """Where none is free, covering a line is better than covering a label or being cut off."""
        tried = []
        for box in self._places_around(note):
            faults = (not self._holds(box), any(map(box.overlaps, taken)), box.covers(ink))
            if not any(faults):
                return box
            tried.append((faults, box))
        return min(tried, key=lambda pair: pair[0])[1]

    def _places_around(self, note: Note) -> Iterator[Area]:
        """The nearest first, and of those the one on the right."""
        ((x, y),) = self._pixels([note.x], [note.y])
        width, height, gap = self._room.text_width(note.text), 1.15 * self._room.type_size, 10 * self._room.zoom
        right = x + gap
        if self._chart.margin > 2 * gap:  # the margin is meant for labels, so one that fits there stays inside
            width = min(width, max(self._width + self._margins.right - right, 0.8 * width))
        for quarters in range(_FARTHEST + 1):
            for shift in sorted({quarters, -quarters}, reverse=True):
                middle = y + shift * height / 4
                yield Area(right, middle, width, height)
                if quarters >= 3:
                    yield Area(x - width / 2, middle, width, height)
                    yield Area(x - gap - width, middle, width, height)

    def _holds(self, box: Area) -> bool:
        across = box.left >= 0 and box.left + box.width <= self._width + self._margins.right + 1
        return across and box.height / 3 <= box.middle <= self._height + self._margins.top - box.height / 2


def _dots_along(corners: Pixels, steps: bool) -> Pixels:
    if steps:
        corners = np.column_stack([np.repeat(corners[:, 0], 2)[1:], np.repeat(corners[:, 1], 2)[:-1]])
    starts, moves = corners[:-1], np.diff(corners, axis=0)
    drawn = np.isfinite(moves).all(axis=1)
    starts, moves = starts[drawn], moves[drawn]
    counts = np.minimum(np.abs(moves).max(axis=1) // _INK_GAP + 1, 1_000).astype(int)
    piece = np.repeat(np.arange(len(counts)), counts)
    share = (np.arange(counts.sum()) - (counts.cumsum() - counts)[piece]) / counts[piece]
    return np.asarray(starts[piece] + share[:, None] * moves[piece], float)


def _thinned(axis: Axis, sizes: list[float], scale: float) -> Axis:
    """Every tick, or else every second, third, and so on, until texts of these sizes are apart."""
    texts = list(zip(axis.ticks, sizes, strict=True))
    for stride in range(1, len(texts) + 1):
        neighbours = pairwise(texts[::stride])
        if all(abs(b - a) * scale >= (size_a + size_b) / 2 for (a, size_a), (b, size_b) in neighbours):
            return replace(axis, ticks=axis.ticks[::stride], names=axis.names[::stride])
    return axis
