"""How a step moves: which pieces there are, and where they go."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import replace
from itertools import groupby

import numpy as np

from ...model.step import Step
from ...presenters.live.matrix_view import Stage, ViewKind
from .canvas import CLEAR, Canvas, Pixels
from .cells import tiles
from .layout import Layout
from .offspring import CROSSED, OFFSPRING, is_dropped, step_rows
from .picture import Picture
from .pieces import Box, Motion, Piece, Pose
from .roles import Cells, offspring_cells

LONGEST_SECONDS = 0.95
# The usual seconds of each act. If together they take too long, all are shortened alike.
_SECONDS = {"slide": 0.3, "inherit": 0.55, "hand down": 0.12, "mutate": 0.3, "shine": 0.3, "leave": 0.4, "fade": 0.1}
_ARRIVAL_SECONDS = 0.75  # for leaving, where that is all that happens
_MOST_FLASHES = 12
_VEIL = 0.6  # how much of the other rows' colour is taken away


def build_motion(picture: Picture, previous: Layout | None = None, seconds: float = LONGEST_SECONDS) -> Motion | None:
    """The motion that ends in this picture, within `seconds`; None if nothing moves.

    `previous` is the layout that was on show before, from whose window this one slides.
    """
    return _MotionBuilder(picture, previous).motion(min(seconds, LONGEST_SECONDS))


def _shift(at: Layout, previous: Layout | None) -> int:
    """By how many columns the window has moved on, if that can be shown as a slide."""
    if previous is None or (previous.cell_width, previous.right) != (at.cell_width, at.right):
        return 0
    shift = int(at.columns[-1] - previous.columns[-1])
    return shift if 0 < shift < len(at.columns) else 0


def _cover(opening: Pixels, finished: Pixels) -> Pixels:
    """What makes the finished picture look like the opening. It has a rim, or scaling would let edges through."""
    changed = opening != finished
    for axis in (0, 1, 0, 1):
        changed = changed | np.roll(changed, 1, axis) | np.roll(changed, -1, axis)
    return np.where(changed, opening, np.uint8(CLEAR))


class _MotionBuilder:
    """Each act adds its pieces. Their times are in seconds until the end, when they become shares."""

    def __init__(self, picture: Picture, previous: Layout | None) -> None:
        self._picture, self._shown, self._previous = picture, picture.shown, previous
        opening = picture.shown.opening()
        self._at = picture.layout.with_rows_of(opening)
        self._opening = picture.repainted(opening, self._at)
        self._pieces: list[Piece] = []
        self._clock = 0.0

    def motion(self, most_seconds: float) -> Motion | None:
        at, step = self._at, self._shown.visible_step
        if shift := _shift(at, self._previous):
            self._slide(shift)
        if step and self._shown.kind is not ViewKind.BY_HAND:
            self._play(step)
        if not self._pieces:
            return None
        fade_start, total = self._next_act("fade")
        cover = _cover(self._opening.canvas.pixels, self._picture.canvas.pixels)
        whole, rows = Box(0, 0, at.width, at.height), Box(at.left, at.top, at.right - at.left, at.rows_height)
        pieces = [
            # Only the cells dissolve. Old labels go at once, or they would lie over the new ones.
            Piece("old labels", cover, [Pose(0, whole), Pose(fade_start, whole)], leaves=True),
            Piece("old rows", cover, [Pose(0, whole)], clip=rows),
            *self._pieces,
        ]
        pieces = [replace(p, poses=[pose._replace(at=pose.at / total) for pose in p.poses]) for p in pieces]
        return Motion(pieces, min(total, most_seconds), round(fade_start / total, 3), at.width, at.height, at.dark)

    def _next_act(self, name: str, seconds: float | None = None) -> tuple[float, float]:
        start = self._clock
        self._clock += seconds or _SECONDS[name]
        return start, self._clock

    def _play(self, step: Step) -> None:
        at, shown = self._at, self._shown
        height = at.step_height or max(at.row_height, at.px(16))
        cells = offspring_cells(step, shown.parent_letters)
        crossed, child = (cells.pixels(at, [row], height) for row in (CROSSED, OFFSPRING))
        if not shown.shows_state_before:  # else the picture fades the other rows itself
            self._veil({*step.parents, step.replaced, step.rival})
        if not at.step_height:  # with no rows of its own, the child is born on its first parent
            home = self._row_box(step.parents[0])
            self._rest("child", child, home, self._clock)
        else:
            rows = step_rows(shown, step)
            first = Box(at.left, at.step_top, at.right - at.left, height)
            home = first.moved(y=(len(rows) - 1) * height)
            if shown.stage is Stage.ARRIVAL:
                self._leave(step, child, home, _ARRIVAL_SECONDS)
                return
            self._inherit(step, crossed if CROSSED in rows else child, first)
            if CROSSED in rows:
                self._hand_down(crossed, child, first, home)
        self._flash("flip", "mutate", step.flips, cells, home, "mutation")
        if step.extra_free_riders:
            self._flash("star", "shine", range(step.best_before, step.offspring_fitness), cells, home, "extra_ink")
        if shown.offspring_row is not None or is_dropped(shown, step):
            self._leave(step, child, home)

    # Places

    def _row_box(self, row: int) -> Box:
        at, place = self._at, int(self._at.places[row])
        return Box(at.left, at.y(place), at.right - at.left, max(at.px(2), at.y(place + 1) - at.y(place)))

    def _cell_box(self, row: Box, column: int) -> Box:
        return row._replace(x=self._at.x(column), width=self._at.cell_width)

    def _cell(self, row: Pixels, column: int) -> Pixels:
        left = self._at.x(column) - self._at.left
        return row[:, left : left + self._at.cell_width]

    def _framed(self, pixels: Pixels, colour: str) -> Pixels:
        """What is under way has a frame, which sets it off from the bits that it passes over."""
        height, width = pixels.shape
        canvas = Canvas(width, height, self._at.dark)
        canvas.paste(0, 0, pixels)
        canvas.outline(0, 0, width, height, colour, self._at.px(2 if min(width, height) > self._at.px(18) else 1))
        return canvas.pixels

    def _rest(self, name: str, pixels: Pixels, box: Box, since: float) -> None:
        self._pieces.append(Piece(name, pixels, [Pose(since, box)]))

    # Acts

    def _slide(self, shift: int) -> None:
        assert self._previous is not None
        at, (start, end) = self._at, self._next_act("slide")
        distance = shift * at.cell_width
        old = self._picture.repainted(self._opening.shown, at.with_columns(self._previous.columns)).canvas.pixels
        flags_top, flags_bottom = at.top - at.px(39), at.top - at.px(18)
        flags = Box(0, flags_top, at.width, flags_bottom - flags_top)
        cells = Box(at.left, flags_bottom, at.right - at.left, at.rows_bottom + at.px(2) - flags_bottom)
        for band in (flags, cells):
            leaving = band._replace(width=distance).cut_from(old)
            both = np.hstack([leaving, band.cut_from(self._opening.canvas.pixels)])
            wide = band._replace(width=band.width + distance)
            poses = [Pose(start, wide), Pose(end, wide.moved(x=-distance))]
            self._pieces.append(Piece("window", both, poses, clip=band, leaves=True))

    def _veil(self, actors: set[int | None]) -> None:
        """The other rows step back, so that the eye can follow what passes over them."""
        at, start = self._at, self._clock
        blank = Canvas(8, 8, at.dark).pixels
        for is_actor, run in groupby(range(len(at.order)), lambda place: int(at.order[place]) in actors):
            places = list(run)
            top, bottom = at.y(places[0]), at.y(places[-1] + 1)
            if not is_actor:
                box = Box(at.left, top, at.right - at.left, bottom - top)
                self._pieces.append(Piece("veil", blank, [Pose(start, box, 0), Pose(start + 0.1, box, _VEIL)]))

    def _inherit(self, step: Step, row: Pixels, target: Box) -> None:
        """What the parents share comes from both at once. Each bit in which they differ comes from its giver."""
        at, (start, end) = self._at, self._next_act("inherit")
        differing = [c for c in at.columns.tolist() if step.parent_bits[0, c] != step.parent_bits[-1, c]]
        shared = row.copy()
        for column in differing:
            self._cell(shared, column)[:] = self._picture.canvas.inks.index["panel"]  # a gap hides what it passes over
        landed = start + (end - start) * (0.55 if differing else 1)
        framed = self._framed(shared, "ink")
        self._rest("shared bits", shared, target, landed)
        for parent in step.parents:
            poses = [Pose(start, self._row_box(parent)), Pose(landed, target)]
            self._pieces.append(Piece("parent", framed, poses, leaves=True))
        flights = []
        for index, column in enumerate(differing):
            giver = step.parents[0] if step.crossed[column] == step.parent_bits[0, column] else step.parents[-1]
            origin, goal = self._cell_box(self._row_box(giver), column), self._cell_box(target, column)
            lifted = goal._replace(y=origin.y + (origin.height - goal.height) // 2).grown(1.3)
            leaves_at = start + (end - start) * (0.25 + 0.2 * index / len(differing))
            lands_at = leaves_at + 0.55 * (end - start)
            poses = [Pose(start, origin), Pose(leaves_at, lifted), Pose(lands_at, goal)]
            self._rest("given bit", self._cell(row, column), goal, lands_at)
            flights.append(Piece("deciding bit", self._framed(self._cell(row, column), "ink"), poses, leaves=True))
        self._pieces += flights

    def _hand_down(self, crossed: Pixels, child: Pixels, first: Box, home: Box) -> None:
        """The child is the row above it, until mutation strikes."""
        start, end = self._next_act("hand down")
        self._pieces.append(Piece("copy", crossed, [Pose(start, first), Pose(end, home)], leaves=True))
        self._rest("child", child, home, end)

    def _flash(self, name: str, act: str, columns: Iterable[int], cells: Cells, home: Box, colour: str) -> None:
        seen = [column for column in columns if self._at.shows(column)][:_MOST_FLASHES]
        if not seen:
            return
        start, end = self._next_act(act)
        for column in seen:
            box = self._cell_box(home, column)
            large = box.grown(2 if len(seen) < 3 else 1.4)
            large = large.moved(y=min(0, self._at.height - large.y - large.height))
            roles, bits, sources = (grid[OFFSPRING:, column : column + 1] for grid in cells)
            sprite = tiles(roles, bits, sources, large.width, large.height, self._at.unit, self._at.dark)
            times = np.linspace(start, end, 4).tolist()
            poses = [Pose(at, where) for at, where in zip(times, (box, large, large, box), strict=True)]
            self._pieces.append(Piece(name, self._framed(sprite, colour), poses, leaves=True))

    def _leave(self, step: Step, child: Pixels, home: Box, seconds: float | None = None) -> None:
        at, (start, end) = self._at, self._next_act("leave", seconds)
        framed = self._framed(child, "ink")
        if step.replaced is not None:
            poses = [Pose(start, home), Pose(end, self._row_box(step.replaced))]
            self._pieces.append(Piece("placed child", framed, poses))
            return
        behind = self._picture if at.step_height else self._opening
        if home.y + home.height <= at.height:  # a tiny picture cuts the child's rows off
            self._rest("trace", home.cut_from(behind.canvas.pixels), home, start)
        # There is little room below, so it is tipped up before it falls.
        tilt = round(math.degrees(math.atan2(home.height, home.width)), 1)
        tipped = Pose(start + 0.4 * (end - start), home.moved(y=-home.height // 2), turn=tilt)
        fallen = Pose(end, home.moved(x=at.px(40), y=3 * home.height // 2), opacity=0, turn=2 * tilt)
        poses = [Pose(start, home), tipped, fallen]
        self._pieces.append(Piece("dropped child", framed, poses, leaves=True))
