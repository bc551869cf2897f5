"""Paints one moment. Labels are part of the picture, so they cannot lag behind the bits."""

from __future__ import annotations

import numpy as np

from ...presenters.live.matrix_view import Cue, MatrixView, ViewKind
from .cells import Role, ground
from .column_labels import draw_bracket, label_columns
from .layout import Layout, Viewport
from .offspring import paint_hint, paint_offspring
from .pen import Pen
from .roles import Cells, population_cells
from .row_labels import label_rows


class Picture:
    """`hint` stands in the child's place while no step is told. `room` may be a ready layout."""

    def __init__(
        self,
        shown: MatrixView,
        room: Viewport | Layout,
        differences: bool = False,
        anatomy: bool = True,
        hint: str = "",
    ) -> None:
        self.layout = at = room if isinstance(room, Layout) else Layout(room, shown, anatomy)
        self.canvas = Pen(at)
        self.shown, self.differences, self._hint = shown, differences, hint
        cells, bottom = population_cells(shown, differences), 0
        if at.strip_height:
            self._paint_strip(cells, differences)
        self._paint_rows(cells)
        label_rows(self.canvas, shown)
        if at.step_height and shown.kind is not ViewKind.BY_HAND and (step := shown.visible_step):
            bottom = paint_offspring(self.canvas, shown, step)
        elif at.step_height and hint and not shown.is_key_moment and shown.question is None:
            paint_hint(self.canvas, hint)
        label_columns(self.canvas, shown, bottom)
        draw_bracket(self.canvas, shown)
        self._paint_gaps()

    def repainted(self, shown: MatrixView, layout: Layout) -> Picture:
        """Another moment in the same style."""
        return Picture(shown, layout, self.differences, hint=self._hint)

    def _paint_gaps(self) -> None:
        """A dashed line wherever columns are left out."""
        at = self.layout
        for gap in np.flatnonzero(np.diff(at.columns) > 1):
            x = at.x(int(at.columns[gap + 1]))
            for y in range(at.top, at.rows_bottom, at.px(8)):
                self.canvas.fill(x - at.px(2), y, at.px(4), at.px(4), "ink")

    def _paint_strip(self, cells: Cells, differences: bool) -> None:
        at, pen, (mu, n) = self.layout, self.canvas, cells.bits.shape
        width, top, line = at.right - at.left, at.px(2), at.px(2)
        rows = at.order[np.arange(at.strip_height) * mu // at.strip_height]
        columns = np.arange(width) * n // width
        colours = np.array([pen.inks.index[ground(role, bit)] for role in Role for bit in (0, 1)], np.uint8)
        strip = colours[2 * cells.roles[rows] + cells.bits[rows]][:, columns]
        if differences and (mu > at.strip_height or n > width):  # sampling would lose the rare differences
            varied = np.logical_or.reduceat((cells.roles == Role.DIFFERENT).any(axis=0), columns)
            strip[:, varied] = pen.inks.index["ink"]
        pen.paste(at.left, top, strip)
        start, end = (at.left + int(column) * width // n for column in (at.columns[0], at.columns[-1] + 1))
        pen.outline(start - line, top - line, end - start + 2 * line, at.strip_height + 2 * line, "ink", line)
        if at.compact:
            pen.text(at.left - at.px(6), top + at.strip_height // 2, f"all {n:,}", "muted", 1, 11)
        else:
            pen.text(at.left - at.px(6), top + at.strip_height // 2, f"all {n:,} bits", "muted", 1, 14)
        if (step := self.shown.visible_step) and self.shown.shows(Cue.OFFSPRING):
            for column in step.flips:
                pen.fill(at.left + column * width // n, 0, at.px(3), at.strip_height + 2 * line, "mutation")

    def _paint_rows(self, cells: Cells) -> None:
        at = self.layout
        if at.row_height >= at.px(8):
            pixels = cells.pixels(at, at.order, at.row_height)
        else:
            pixels = cells.pixels(at, at.order[np.arange(at.rows_height) * len(at.order) // at.rows_height], 1)
        self.canvas.paste(at.left, at.top, pixels)
