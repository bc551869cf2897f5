"""Paints one moment. Labels are part of the picture, so they cannot lag behind the bits."""

from __future__ import annotations

from dataclasses import replace
from itertools import groupby

import numpy as np

from ...formats.options import View
from ...model.simulation import Simulation
from ...model.step import Step
from .canvas import Canvas, shape_mask, text_mask
from .cells import Role, ground, tiles
from .layout import STEP_ROWS, Layout, Viewport
from .roles import population_roles, step_rows

Tag = tuple[str, str, str]  # text, colour, shape


class Picture:
    def __init__(self, sim: Simulation, viewport: Viewport, view: View, anatomy: bool = True) -> None:
        self._bits, self._fitness, self._frontier = sim.population, sim.fitness, sim.frontier
        self._with_donors, differences = view.donors and sim.config.mu > 1, view.differences
        if not self._with_donors:
            self._frontier = replace(self._frontier, donors=())
        self._step = None if sim.interventions_now else sim.last_step
        self.layout = Layout(viewport, self._fitness, self._frontier, anatomy)
        self.canvas = Canvas(self.layout.width, self.layout.height, viewport.dark)
        self._roles = population_roles(self._bits, self._fitness, self._frontier, self._step, differences)
        self._window = slice(self.layout.first, self.layout.first + self.layout.columns)
        self._paint_strip(differences)
        self._paint_rows()
        self._label_rows()
        if anatomy and self._step:
            self._paint_step(self._step)
        elif anatomy:
            self._paint_empty_step()
        self._mark_columns()

    def _text(
        self, x: int, y: int, text: str, colour: str = "ink", anchor: float = 0, size: float = 15,
        bold: bool = False, ground: str = "page",
    ) -> int:  # fmt: skip
        return self.canvas.stamp(x, y, text_mask(text, self.layout.px(size), bold), colour, ground, anchor)

    def _size(self, height: int) -> float:
        return min(12 if self.layout.compact else 16, height / self.layout.unit + 1)

    def _paint_strip(self, differences: bool) -> None:
        at, canvas, (mu, n) = self.layout, self.canvas, self._bits.shape
        width, top = at.right - at.left, at.px(3)
        rows = at.order[np.arange(at.strip_height) * mu // at.strip_height]
        columns = np.arange(width) * n // width
        colours = np.array([canvas.inks.index[ground(role, bit)] for role in Role for bit in (0, 1)], np.uint8)
        strip = colours[2 * self._roles[rows] + self._bits[rows]][:, columns]
        if differences and (mu > at.strip_height or n > width):  # sampling would lose the rare differences
            varied = np.logical_or.reduceat((self._roles == Role.DIFFERENT).any(axis=0), columns)
            strip[:, varied] = canvas.inks.index["ink"]
        canvas.paste(at.left, top, strip)
        start, end = (at.left + column * width // n for column in (self._window.start, self._window.stop))
        line = at.px(2)
        canvas.outline(start - line, top - line, end - start + 2 * line, at.strip_height + 2 * line, "ink", line)
        label = f"all {n:,}" + " bits" * (not at.compact)
        self._text(at.left - at.px(8), top + at.strip_height // 2, label, "muted", 1, 12 if at.compact else 14)

    def _paint_rows(self) -> None:
        at = self.layout
        roles, bits = self._roles[at.order, self._window], self._bits[at.order, self._window]
        if at.row_height >= at.px(8):
            pixels = tiles(roles, bits, at.cell_width, at.row_height, at.unit, at.dark)
        else:
            places = np.arange(at.rows_height) * len(at.order) // at.rows_height
            pixels = tiles(roles, bits, at.cell_width, 1, at.unit, at.dark)[places]
        self.canvas.paste(at.left, at.top, pixels)

    def _label_rows(self) -> None:
        at, frontier = self.layout, self._frontier
        heading = at.top - at.px(10)
        self._text(at.left - at.px(8), heading, "fitness", "muted", 1, 13)
        if at.row_height < at.px(10):
            self._label_groups()
            return
        size = self._size(at.row_height)
        for place, row in enumerate(at.order.tolist()):
            y = at.y(place) + at.row_height // 2
            leads = row in frontier.leaders and not frontier.consolidated
            self._text(at.px(2), y, f"{'' if at.compact else 'row '}{row + 1}", "muted", 0, size - 1)
            self._text(at.left - at.px(8), y, str(self._fitness[row]), "ink", 1, size, leads)
            tags: list[Tag] = []
            if leads:
                tags.append(("leader", "ink", "left"))
            elif row in frontier.donors:
                tags.append(("donor", "donor", "diamond"))
            if self._step and row == self._step.replaced:
                tags.append(("new", "muted", ""))
            elif self._step and self._step.extra_free_riders and row in self._step.parents:
                tags = [(f"parent {'AB'[self._step.parents.index(row)]}", "extra_ink", "star")]
            self._tags(y, tags, size)

    def _label_groups(self) -> None:
        """Rows too thin for a label each get one for each fitness, and one for leaders and donors."""
        at, frontier = self.layout, self._frontier
        place, free_from, line = 0, at.top, at.px(15)
        for value, rows in groupby(self._fitness[at.order].tolist()):
            size = len(list(rows))
            top, bottom = at.y(place), at.y(place + size)
            self.canvas.fill(at.left - at.px(5), top, at.px(2), max(1, bottom - top - at.px(1)), "muted")
            y = max((top + bottom) // 2, free_from + line // 2)
            if y - line < bottom and y + line // 2 <= at.top + at.rows_height:
                if not at.compact:
                    self._text(at.px(2), y, f"{size} row{'s' * (size > 1)}", "muted", 0, 13)
                self._text(at.left - at.px(8), y, str(value), "ink", 1, self._size(line), value == frontier.best)
                free_from = y + line // 2
            place += size
        if not frontier.consolidated:
            self._tags(at.top + line // 2, [("leader" + "s" * (len(frontier.leaders) > 1), "ink", "left")], 14)
        if frontier.donors:
            places = np.flatnonzero(np.isin(at.order, frontier.donors)).tolist()
            for place in places:
                self.canvas.fill(at.right, at.y(place), at.px(4), max(at.row_height, at.px(2)), "donor")
            y = max(at.y(places[len(places) // 2]), at.top + line * 3 // 2)
            self._tags(y, [("donor" + "s" * (len(places) > 1), "donor", "diamond")], 14)

    def _tags(self, y: int, tags: list[Tag], size: float) -> None:
        at = self.layout
        x = at.right + at.px(3 if at.compact else 7)
        for text, colour, shape in tags[: 1 if at.compact else 2]:
            if shape and not at.compact:
                x = self.canvas.stamp(x, y, shape_mask(shape, at.px(size * 0.8)), colour) + at.px(4)
            x = self._text(x, y, text, colour, 0, min(size, 11) if at.compact else size - 1, bool(shape)) + at.px(8)

    def _paint_empty_step(self) -> None:
        at = self.layout
        self.canvas.fill(at.left, at.step_top, at.right - at.left, STEP_ROWS * at.step_height, "panel")
        text = "The next step is taken apart here." if at.right - at.left > at.px(270) else "The next step"
        self._text((at.left + at.right) // 2, (at.step_top + at.bottom) // 2, text, "muted", 0.5, 17, ground="panel")

    def _paint_step(self, step: Step) -> None:
        at, crossed = self.layout, len(step.parents) == 2
        roles, bits = (rows[:, self._window] for rows in step_rows(step))
        self.canvas.fill(0, at.step_top - at.px(6), at.width, at.px(1), "line")
        self.canvas.paste(at.left, at.step_top, tiles(roles, bits, at.cell_width, at.step_height, at.unit, at.dark))
        size = self._size(at.step_height)
        middles = [at.step_top + i * at.step_height + at.step_height // 2 for i in range(STEP_ROWS)]
        names = ["parent A", "parent B", "crossed", "mutated"] if crossed else ["parent", "", "copied", "mutated"]
        if not crossed:
            self.canvas.fill(at.left, at.step_top + at.step_height, at.right - at.left, at.step_height, "page")
            if self._with_donors:
                self._text(at.left + at.px(4), middles[1], "no crossover", "muted", 0, size - 2)
        for y, name in zip(middles, names, strict=True):
            if name:
                self._text(at.px(2), y, name, "ink", 0, size - 1)
        for y, row in zip(middles, step.parents, strict=False):
            self._tags(y, [(f"row {row + 1}", "muted", "")], size)
        if step.crossed_fitness > step.best_before:
            tag = (
                ("near miss", "extra_ink", "hollow star")
                if step.near_miss
                else ("extra free rider", "extra_ink", "star")
            )
            self._tags(
                middles[2], [(tag[0].split()[-1 if step.near_miss else 0], *tag[1:]) if at.compact else tag], size
            )
        fate = "dropped" if step.replaced is None else f"{'to' if at.compact else 'replaces'} row {step.replaced + 1}"
        self._tags(middles[3], [(fate, "ink", "")], size)
        self._point_to_hidden_flips(step, middles[3])

    def _point_to_hidden_flips(self, step: Step, y: int) -> None:
        at, flips = self.layout, step.flips
        for column in flips:
            x = at.left + column * (at.right - at.left) // self._frontier.n
            self.canvas.fill(x, 0, at.px(3), at.strip_height + at.px(6), "mutation")
        if flips and flips[0] < at.first:
            self.canvas.stamp(at.left - at.px(3), y, shape_mask("left", at.px(10)), "mutation", anchor=1)

    def _mark_columns(self) -> None:
        at, frontier = self.layout, self._frontier
        every = 1 if at.cell_width >= at.px(20) and frontier.n < 100 else 5 if frontier.n < 1_000 else 10
        marked = [] if frontier.done else [frontier.level + 1, frontier.position or frontier.level + 1]
        for position in range(at.first + 1, at.first + at.columns + 1):
            clear = all(abs(position - other) * at.cell_width > at.px(32) for other in marked) or every == 1
            if position in marked[1:] or (position % every == 0 and clear):
                centre, bold = at.x(position - 1) + at.cell_width // 2, position in marked[1:]
                self._text(centre, at.top - at.px(10), str(position), "ink" if bold else "muted", 0.5, 13, bold)
        if frontier.done:
            return
        if at.shows(frontier.level):
            self._flag(
                frontier.level, "mutation", "k+1", "only a flip opens it" * frontier.consolidated, leftwards=True
            )
        if frontier.position:
            name = f"k+{frontier.position - frontier.level}"
            if frontier.consolidated:
                note = "a 1 here can ride along" + " or be donated" * self._with_donors
                self._flag(frontier.position - 1, "donor", name, note)
            elif not self._with_donors:
                self._flag(frontier.position - 1, "ink", name, "the leader's first zero")
            elif frontier.donors:
                self._flag(frontier.position - 1, "donor", name, "the leader's first zero: a donor has a 1")
            else:
                self._flag(frontier.position - 1, "ink", name, "stopping column: no row has a 1")

    def _flag(self, column: int, colour: str, name: str, note: str, leftwards: bool = False) -> None:
        """Frame a column and label it. The two labels point away from each other."""
        at, canvas = self.layout, self.canvas
        x, line, height, top = at.x(column), at.px(2), at.px(19), at.top - at.px(37)
        frame_left = x - line if leftwards else x - line // 2
        canvas.outline(frame_left, at.top - line, at.cell_width + line, at.rows_height + line + 1, colour, line)
        if self._step and at.step_height:
            canvas.outline(frame_left, at.step_top - line, at.cell_width + line, at.bottom - at.step_top + line + 1,
                           colour, line)  # fmt: skip
        edge = frame_left + at.cell_width + line // 2 if leftwards else frame_left + line // 2
        room = edge - at.px(2) if leftwards else at.width - edge
        labels = [f"{name}  {note}", f"{name}  {note.split(':')[0]}", name] if note else [name]
        masks = [text_mask(label, at.px(15), True) for label in labels]
        mask = next((mask for mask in masks if mask.shape[1] + at.px(10) <= room), masks[-1])
        width = max(mask.shape[1] + at.px(10), at.cell_width)
        left = edge - width if leftwards else edge
        canvas.fill(left, top, width, height, colour)
        canvas.fill(edge - line if leftwards else edge, top, line, at.top - top, colour)
        canvas.stamp(left + width // 2, top + height // 2, mask, "page", colour, 0.5)
