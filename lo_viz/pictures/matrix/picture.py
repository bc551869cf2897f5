"""The picture of the matrix at one moment.

The labels are part of the image, so they can never lag behind the bits.
"""

from __future__ import annotations

import numpy as np

from ...presenters.live.matrix_view import Cue, MatrixView, ViewKind
from .cells import Role, background
from .column_labels import draw_bracket, label_columns
from .layout import Layout, Viewport
from .offspring import paint_hint, paint_offspring
from .painter import Painter
from .roles import Cells, population_cells
from .row_labels import label_rows


class Picture:
    """A matrix view, rendered on `canvas`.

    `room` is a viewport or an existing layout. `differences` shows only where each individual differs from the leader.
    `anatomy` reserves rows for the offspring, and `hint` is shown in them while there is no step.
    """

    def __init__(
        self,
        view: MatrixView,
        room: Viewport | Layout,
        differences: bool = False,
        anatomy: bool = True,
        hint: str = "",
    ) -> None:
        self.layout = layout = room if isinstance(room, Layout) else Layout(room, view, anatomy)
        self.canvas = Painter(layout)
        self.view, self.differences, self._hint = view, differences, hint
        cells, bottom = population_cells(view, differences), 0
        if layout.strip_height:
            self._paint_strip(cells, differences)
        self._paint_rows(cells)
        label_rows(self.canvas, view)
        if layout.step_height and view.kind is not ViewKind.BY_HAND and (step := view.visible_step):
            bottom = paint_offspring(self.canvas, view, step)
        elif layout.step_height and hint and not view.is_key_moment and view.question is None:
            paint_hint(self.canvas, hint)
        label_columns(self.canvas, view, bottom)
        draw_bracket(self.canvas, view)
        self._paint_gaps()

    def repainted(self, view: MatrixView, layout: Layout) -> Picture:
        """Render another view with the same options."""
        return Picture(view, layout, self.differences, hint=self._hint)

    def _paint_gaps(self) -> None:
        """Draw a dashed line wherever columns are skipped."""
        layout = self.layout
        for gap in np.flatnonzero(np.diff(layout.columns) > 1):
            x = layout.x(int(layout.columns[gap + 1]))
            for y in range(layout.top, layout.rows_bottom, layout.px(8)):
                self.canvas.fill(x - layout.px(2), y, layout.px(4), layout.px(4), "ink")

    def _paint_strip(self, cells: Cells, differences: bool) -> None:
        """Draw the overview of all n positions, with a frame around the visible ones."""
        layout, painter, (mu, n) = self.layout, self.canvas, cells.bits.shape
        width, top, line = layout.right - layout.left, layout.px(2), layout.px(2)
        rows = layout.order[np.arange(layout.strip_height) * mu // layout.strip_height]
        columns = np.arange(width) * n // width
        colours = np.array(
            [painter.colour_table.index[background(role, bit)] for role in Role for bit in (0, 1)], np.uint8
        )
        strip = colours[2 * cells.roles[rows] + cells.bits[rows]][:, columns]
        if differences and (mu > layout.strip_height or n > width):  # sampling would lose the rare differences
            varied = np.logical_or.reduceat((cells.roles == Role.DIFFERENT).any(axis=0), columns)
            strip[:, varied] = painter.colour_table.index["ink"]
        painter.paste(layout.left, top, strip)
        start, end = (layout.left + int(column) * width // n for column in (layout.columns[0], layout.columns[-1] + 1))
        painter.outline(start - line, top - line, end - start + 2 * line, layout.strip_height + 2 * line, "ink", line)
        if layout.compact:
            painter.text(layout.left - layout.px(6), top + layout.strip_height // 2, f"all {n:,}", "muted", 1, 11)
        else:
            painter.text(layout.left - layout.px(6), top + layout.strip_height // 2, f"all {n:,} bits", "muted", 1, 14)
        if (step := self.view.visible_step) and self.view.shows(Cue.OFFSPRING):
            for column in step.flips:
                painter.fill(
                    layout.left + column * width // n, 0, layout.px(3), layout.strip_height + 2 * line, "mutation"
                )

    def _paint_rows(self, cells: Cells) -> None:
        layout = self.layout
        if layout.row_height >= layout.px(8):
            pixels = cells.pixels(layout, layout.order, layout.row_height)
        else:
            pixels = cells.pixels(
                layout, layout.order[np.arange(layout.rows_height) * len(layout.order) // layout.rows_height], 1
            )
        self.canvas.paste(layout.left, layout.top, pixels)
