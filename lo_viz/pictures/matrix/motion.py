"""The animation of one step, built as sprites that move over the step's finished picture."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import replace
from itertools import groupby

import numpy as np

from ...model.step import Step
from ...presenters.live.matrix_view import Stage, ViewKind
from .canvas import TRANSPARENT, Canvas, Pixels
from .cells import render_cells
from .layout import Layout
from .offspring import CROSSED, OFFSPRING, is_dropped, step_rows
from .picture import Picture
from .roles import Cells, offspring_cells
from .sprites import Box, Keyframe, Motion, Sprite

MAX_SECONDS = 0.95
# The duration of each phase. If the total is too long, all phases are shortened by the same factor.
_PHASE_SECONDS = {
    "slide": 0.3,
    "inherit": 0.55,
    "copy": 0.12,
    "mutate": 0.3,
    "highlight": 0.3,
    "select": 0.4,
    "fade": 0.1,
}
_ARRIVAL_SECONDS = 0.75  # for the selection phase when it is the only one
_MAX_FLASHES = 12
_DIM_OPACITY = 0.6  # opacity of the overlay on rows that take no part in the step


def build_motion(picture: Picture, previous: Layout | None = None, seconds: float = MAX_SECONDS) -> Motion | None:
    """Build the animation that ends in this picture, or return None if nothing moves.

    It lasts at most `seconds`. `previous` is the layout that was shown before, from whose columns the window slides.
    """
    return _MotionBuilder(picture, previous).motion(min(seconds, MAX_SECONDS))


def _shift(layout: Layout, previous: Layout | None) -> int:
    """The number of columns by which the window has advanced, or 0 if that cannot be shown as a slide."""
    if previous is None or (previous.cell_width, previous.right) != (layout.cell_width, layout.right):
        return 0
    shift = int(layout.columns[-1] - previous.columns[-1])
    return shift if 0 < shift < len(layout.columns) else 0


def _cover(opening: Pixels, finished: Pixels) -> Pixels:
    """An overlay that makes the finished picture look like the opening one.

    It extends slightly beyond the changed pixels, so that no edges show through when the browser scales it.
    """
    changed = opening != finished
    for axis in (0, 1, 0, 1):
        changed = changed | np.roll(changed, 1, axis) | np.roll(changed, -1, axis)
    return np.where(changed, opening, np.uint8(TRANSPARENT))


class _MotionBuilder:
    """A builder that collects the sprites of an animation, one phase at a time.

    Keyframe times are in seconds until `motion` converts them to fractions of the duration.
    """

    def __init__(self, picture: Picture, previous: Layout | None) -> None:
        self._picture, self._view, self._previous = picture, picture.view, previous
        opening = picture.view.opening()
        self._layout = picture.layout.with_rows_of(opening)
        self._opening = picture.repainted(opening, self._layout)
        self._sprites: list[Sprite] = []
        self._clock = 0.0

    def motion(self, max_seconds: float) -> Motion | None:
        layout, step = self._layout, self._view.visible_step
        if shift := _shift(layout, self._previous):
            self._slide(shift)
        if step and self._view.kind is not ViewKind.BY_HAND:
            self._add_step(step)
        if not self._sprites:
            return None
        fade_start, total = self._next_phase("fade")
        cover = _cover(self._opening.canvas.pixels, self._picture.canvas.pixels)
        whole = Box(0, 0, layout.width, layout.height)
        rows = Box(layout.left, layout.top, layout.right - layout.left, layout.rows_height)
        sprites = [
            # Only the cells fade out. Old labels vanish at once, so that they never overlap the new ones.
            Sprite("old labels", cover, [Keyframe(0, whole), Keyframe(fade_start, whole)], leaves=True),
            Sprite("old rows", cover, [Keyframe(0, whole)], clip=rows),
            *self._sprites,
        ]
        sprites = [
            replace(p, keyframes=[keyframe._replace(time=keyframe.time / total) for keyframe in p.keyframes])
            for p in sprites
        ]
        return Motion(
            sprites, min(total, max_seconds), round(fade_start / total, 3), layout.width, layout.height, layout.dark
        )

    def _next_phase(self, name: str, seconds: float | None = None) -> tuple[float, float]:
        """Reserve the time for the next phase, and return its start and end."""
        start = self._clock
        self._clock += seconds or _PHASE_SECONDS[name]
        return start, self._clock

    def _add_step(self, step: Step) -> None:
        layout, view = self._layout, self._view
        height = layout.step_height or max(layout.row_height, layout.px(16))
        cells = offspring_cells(step, view.parent_letters)
        crossed, offspring = (cells.pixels(layout, [row], height) for row in (CROSSED, OFFSPRING))
        if not view.shows_state_before:  # otherwise the picture already fades the other rows
            self._dim_other_rows({*step.parents, step.replaced, step.rival})
        if not layout.step_height:  # without rows for the offspring, it starts on top of its first parent
            home = self._row_box(step.parents[0])
            self._add_static("offspring", offspring, home, self._clock)
        else:
            rows = step_rows(view, step)
            first = Box(layout.left, layout.step_top, layout.right - layout.left, height)
            home = first.moved(y=(len(rows) - 1) * height)
            if view.stage is Stage.ARRIVAL:
                self._select(step, offspring, home, _ARRIVAL_SECONDS)
                return
            self._inherit(step, crossed if CROSSED in rows else offspring, first)
            if CROSSED in rows:
                self._copy_down(crossed, offspring, first, home)
        self._flash("flip", "mutate", step.flips, cells, home, "mutation")
        if step.extra_free_riders:
            self._flash("star", "highlight", range(step.best_before, step.offspring_fitness), cells, home, "extra_ink")
        if view.offspring_row is not None or is_dropped(view, step):
            self._select(step, offspring, home)

    # Geometry and sprites

    def _row_box(self, row: int) -> Box:
        layout, place = self._layout, int(self._layout.places[row])
        return Box(
            layout.left,
            layout.y(place),
            layout.right - layout.left,
            max(layout.px(2), layout.y(place + 1) - layout.y(place)),
        )

    def _cell_box(self, row: Box, column: int) -> Box:
        return row._replace(x=self._layout.x(column), width=self._layout.cell_width)

    def _cell(self, row: Pixels, column: int) -> Pixels:
        left = self._layout.x(column) - self._layout.left
        return row[:, left : left + self._layout.cell_width]

    def _framed(self, pixels: Pixels, colour: str) -> Pixels:
        """Add an outline, which separates a moving sprite from the bits below it."""
        height, width = pixels.shape
        canvas = Canvas(width, height, self._layout.dark)
        canvas.paste(0, 0, pixels)
        canvas.outline(
            0, 0, width, height, colour, self._layout.px(2 if min(width, height) > self._layout.px(18) else 1)
        )
        return canvas.pixels

    def _add_static(self, name: str, pixels: Pixels, box: Box, since: float) -> None:
        """Add a sprite that appears at time `since` and does not move."""
        self._sprites.append(Sprite(name, pixels, [Keyframe(since, box)]))

    # Phases

    def _slide(self, shift: int) -> None:
        """Scroll the flags and the population to the left by `shift` columns."""
        assert self._previous is not None
        layout, (start, end) = self._layout, self._next_phase("slide")
        distance = shift * layout.cell_width
        old = self._picture.repainted(self._opening.view, layout.with_columns(self._previous.columns)).canvas.pixels
        flags_top, flags_bottom = layout.top - layout.px(39), layout.top - layout.px(18)
        flags = Box(0, flags_top, layout.width, flags_bottom - flags_top)
        cells = Box(
            layout.left, flags_bottom, layout.right - layout.left, layout.rows_bottom + layout.px(2) - flags_bottom
        )
        for band in (flags, cells):
            leaving = band._replace(width=distance).cut_from(old)
            both = np.hstack([leaving, band.cut_from(self._opening.canvas.pixels)])
            wide = band._replace(width=band.width + distance)
            keyframes = [Keyframe(start, wide), Keyframe(end, wide.moved(x=-distance))]
            self._sprites.append(Sprite("window", both, keyframes, clip=band, leaves=True))

    def _dim_other_rows(self, involved: set[int | None]) -> None:
        """Dim the rows that take no part in the step, so that moving sprites are easier to follow."""
        layout, start = self._layout, self._clock
        blank = Canvas(8, 8, layout.dark).pixels
        for is_involved, run in groupby(range(len(layout.order)), lambda place: int(layout.order[place]) in involved):
            places = list(run)
            top, bottom = layout.y(places[0]), layout.y(places[-1] + 1)
            if not is_involved:
                box = Box(layout.left, top, layout.right - layout.left, bottom - top)
                self._sprites.append(
                    Sprite("dimming", blank, [Keyframe(start, box, 0), Keyframe(start + 0.1, box, _DIM_OPACITY)])
                )

    def _inherit(self, step: Step, row: Pixels, target: Box) -> None:
        """Move the parents' bits into the target row.

        The bits on which the parents agree move together. Each other bit moves from the parent that it came from.
        """
        layout, (start, end) = self._layout, self._next_phase("inherit")
        differing = [c for c in layout.columns.tolist() if step.parent_bits[0, c] != step.parent_bits[-1, c]]
        shared = row.copy()
        for column in differing:
            self._cell(shared, column)[:] = self._picture.canvas.colour_table.index["panel"]  # an opaque gap
        landed = start + (end - start) * (0.55 if differing else 1)
        framed = self._framed(shared, "ink")
        self._add_static("shared bits", shared, target, landed)
        for parent in step.parents:
            keyframes = [Keyframe(start, self._row_box(parent)), Keyframe(landed, target)]
            self._sprites.append(Sprite("parent", framed, keyframes, leaves=True))
        flights = []
        for index, column in enumerate(differing):
            parent = step.parents[0] if step.crossed[column] == step.parent_bits[0, column] else step.parents[-1]
            origin, goal = self._cell_box(self._row_box(parent), column), self._cell_box(target, column)
            lifted = goal._replace(y=origin.y + (origin.height - goal.height) // 2).grown(1.3)
            leaves_at = start + (end - start) * (0.25 + 0.2 * index / len(differing))
            lands_at = leaves_at + 0.55 * (end - start)
            keyframes = [Keyframe(start, origin), Keyframe(leaves_at, lifted), Keyframe(lands_at, goal)]
            self._add_static("inherited bit", self._cell(row, column), goal, lands_at)
            flights.append(Sprite("deciding bit", self._framed(self._cell(row, column), "ink"), keyframes, leaves=True))
        self._sprites += flights

    def _copy_down(self, crossed: Pixels, offspring: Pixels, first: Box, home: Box) -> None:
        """Copy the row before mutation down into the offspring's row."""
        start, end = self._next_phase("copy")
        self._sprites.append(Sprite("copy", crossed, [Keyframe(start, first), Keyframe(end, home)], leaves=True))
        self._add_static("offspring", offspring, home, end)

    def _flash(self, name: str, phase: str, columns: Iterable[int], cells: Cells, home: Box, colour: str) -> None:
        """Briefly enlarge the offspring's cells in these columns."""
        visible = [column for column in columns if self._layout.shows(column)][:_MAX_FLASHES]
        if not visible:
            return
        start, end = self._next_phase(phase)
        for column in visible:
            box = self._cell_box(home, column)
            large = box.grown(2 if len(visible) < 3 else 1.4)
            large = large.moved(y=min(0, self._layout.height - large.y - large.height))
            roles, bits, origins = (grid[OFFSPRING:, column : column + 1] for grid in cells)
            enlarged = render_cells(
                roles, bits, origins, large.width, large.height, self._layout.unit, self._layout.dark
            )
            times = np.linspace(start, end, 4).tolist()
            keyframes = [Keyframe(time, where) for time, where in zip(times, (box, large, large, box), strict=True)]
            self._sprites.append(Sprite(name, self._framed(enlarged, colour), keyframes, leaves=True))

    def _select(self, step: Step, offspring: Pixels, home: Box, seconds: float | None = None) -> None:
        """Move the offspring to the row that it replaces, or let it fall away if it is dropped."""
        layout, (start, end) = self._layout, self._next_phase("select", seconds)
        framed = self._framed(offspring, "ink")
        if step.replaced is not None:
            keyframes = [Keyframe(start, home), Keyframe(end, self._row_box(step.replaced))]
            self._sprites.append(Sprite("placed offspring", framed, keyframes))
            return
        behind = self._picture if layout.step_height else self._opening
        if home.y + home.height <= layout.height:  # in a tiny picture, the offspring's rows are cut off
            self._add_static("trace", home.cut_from(behind.canvas.pixels), home, start)
        # There is little room below, so the row rises and tilts before it falls.
        tilt = round(math.degrees(math.atan2(home.height, home.width)), 1)
        tipped = Keyframe(start + 0.4 * (end - start), home.moved(y=-home.height // 2), rotation=tilt)
        fallen = Keyframe(end, home.moved(x=layout.px(40), y=3 * home.height // 2), opacity=0, rotation=2 * tilt)
        keyframes = [Keyframe(start, home), tipped, fallen]
        self._sprites.append(Sprite("dropped offspring", framed, keyframes, leaves=True))
