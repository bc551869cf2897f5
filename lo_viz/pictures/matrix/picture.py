"""Paints one moment. Labels are part of the picture, so they cannot lag behind the bits."""

from __future__ import annotations

import numpy as np

from ...model.kernel import Ints
from ...model.step import Step
from ...presenters.live.tableau import Tableau
from .canvas import Pixels
from .cells import Role, ground, tiles
from .column_labels import draw_bracket, label_columns
from .layout import STEP_ROWS, Layout, Viewport
from .pen import Pen
from .roles import Cells, child_cells, population_cells
from .row_labels import label_rows, tag_x


class Picture:
    """`hint` stands in the child's place while no step is told."""

    def __init__(
        self, shown: Tableau, viewport: Viewport, differences: bool = False, anatomy: bool = True, hint: str = ""
    ) -> None:
        self.layout = at = Layout(viewport, shown, anatomy)
        self.canvas = Pen(at)
        self._shown, cells, bottom = shown, population_cells(shown, differences), 0
        if at.strip_height:
            self._paint_strip(cells, differences)
        self._paint_rows(cells)
        label_rows(self.canvas, shown)
        if anatomy and shown.with_child and (step := shown.told_step):
            bottom = self._paint_child(step)
        elif anatomy and hint and not shown.key:
            self._paint_hint(hint)
        label_columns(self.canvas, shown, bottom)
        draw_bracket(self.canvas, shown)
        for gap in np.flatnonzero(np.diff(at.columns) > 1):  # columns are left out here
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
        label = f"all {n:,}" + " bits" * (not at.compact)
        pen.text(at.left - at.px(6), top + at.strip_height // 2, label, "muted", 1, 11 if at.compact else 14)
        for column in step.flips if (step := self._shown.told_step) else ():
            pen.fill(at.left + column * width // n, 0, at.px(3), at.strip_height + 2 * line, "mutation")

    def _tiles(self, cells: Cells, rows: Ints, height: int) -> Pixels:
        at = self.layout
        roles, bits, sources = (grid[rows][:, at.columns] for grid in cells)
        return tiles(roles, bits, sources, at.cell_width, height, at.unit, at.dark)

    def _paint_rows(self, cells: Cells) -> None:
        at = self.layout
        if at.row_height >= at.px(8):
            pixels = self._tiles(cells, at.order, at.row_height)
        else:
            pixels = self._tiles(cells, at.order[np.arange(at.rows_height) * len(at.order) // at.rows_height], 1)
        self.canvas.paste(at.left, at.top, pixels)

    def _paint_hint(self, hint: str) -> None:
        at, pen, height = self.layout, self.canvas, STEP_ROWS * self.layout.step_height
        pen.fill(at.left, at.step_top, at.right - at.left, height, "panel")
        text = pen.fitting([hint, ""], at.right - at.left, 15)
        pen.text((at.left + at.right) // 2, at.step_top + height // 2, text, "muted", 0.5, ground="panel")

    def _paint_child(self, step: Step) -> int:
        """Returns where its rows end. A key moment with no flip needs only one."""
        at, pen = self.layout, self.canvas
        rows = [1] if self._shown.key and not step.flips else [0, 1]
        pen.paste(
            at.left,
            at.step_top,
            self._tiles(child_cells(step, self._shown.parent_letters), np.array(rows), at.step_height),
        )
        size = pen.size_for(at.step_height)
        first, second = (at.step_top + i * at.step_height + at.step_height // 2 for i in range(STEP_ROWS))
        y = second if len(rows) == 2 else first
        pen.text(at.px(2), y, "child", "ink", 0, size, True)
        if not at.compact:
            pen.text(at.left - at.px(6), y, str(step.offspring_fitness), "ink", 1, size, step.gain > 0)
        if len(rows) == 2:
            made = (
                "copied"
                if len(step.parents) == 1
                else "crossed"
                if step.cut is None
                else f"cut {'after ' * (not at.compact)}{step.cut}"
            )
            pen.text(at.px(2), first, made, "ink", 0, size - 1)
            note = "near miss" if step.near_miss else "" if at.compact else "before mutation"
            pen.text(tag_x(pen), first, note, "extra_ink" if step.near_miss else "muted", 0, size - 1, step.near_miss)
        else:
            name = "extra free rider" + "s" * (step.gain > 1)
            x = min(at.x(step.best_before), at.width - pen.measure(name, size, True) - at.px(size + 4))
            pen.text(
                pen.shape(x, second, "star", "extra_ink", size) + at.px(3), second, name, "extra_ink", 0, size, True
            )
        if step.cut is not None:
            self._paint_cut(step.cut, len(rows) * at.step_height)
        if step.flips and step.flips[0] < at.columns[0]:
            pen.shape(at.left, y, "left", "mutation", 7, 1)
        if step.replaced is None:
            pen.text(tag_x(pen), y, "dropped", "ink", 0, size - 1)
        else:
            pen.text(tag_x(pen), y, f"{'to' if at.compact else 'replaces'} row {step.replaced + 1}", "ink", 0, size - 1)
            self._paint_arrow(y, at.middle(step.replaced))
        return at.step_top + len(rows) * at.step_height

    def _paint_cut(self, cut: int, height: int) -> None:
        """A bar through the child, at the window's edge if the cut lies beyond it, and one in the strip."""
        at, pen = self.layout, self.canvas
        pen.fill(at.x(cut) - at.px(2), at.step_top - at.px(4), at.px(4), height + at.px(6), "ink")
        if at.strip_height:
            x = at.left + cut * (at.right - at.left) // self._shown.frontier.n
            pen.fill(x - at.px(1), 0, at.px(3), at.strip_height + at.px(6), "ink")

    def _paint_arrow(self, start: int, end: int) -> None:
        at, pen = self.layout, self.canvas
        line, bend = at.px(2), tag_x(pen) - at.px(6 if at.compact else 9)
        for y in (start, end):
            pen.fill(at.right + at.px(3), y - line // 2, bend - at.right - at.px(3), line, "ink")
        pen.fill(bend, end - line // 2, line, start - end + line, "ink")
        pen.shape(at.right + at.px(1), end, "left", "ink", 8 if at.compact else 10)
