"""The rows below the population, which show how the offspring was created and whether it was accepted."""

from __future__ import annotations

import numpy as np

from ...model.step import Step
from ...presenters.live.matrix_view import Cue, MatrixView, ViewKind
from .layout import STEP_ROWS, Layout
from .painter import Painter
from .roles import faded, offspring_cells
from .row_labels import tag_x, write_tag

CROSSED, OFFSPRING = 0, 1  # the rows of `offspring_cells`
_MIN_BAR, _MAX_BAR = 30, 170  # CSS pixels for the longer bar of a tie
_TIE_HEADINGS = [
    "A tie. Total Hamming distance to the other individuals:",
    "Total Hamming distance to the others:",
    "Hamming distance:",
    "Distance:",
]


def step_rows(view: MatrixView, step: Step) -> list[int]:
    """The rows of `offspring_cells` to draw. A trial, or a key moment with no mutated bit, needs only one."""
    if view.kind is ViewKind.TRIAL or (view.is_key_moment and not step.flips):
        return [OFFSPRING]
    return [CROSSED, OFFSPRING]


def is_dropped(view: MatrixView, step: Step) -> bool:
    return step.replaced is None and view.kind is not ViewKind.TRIAL


def _middle(layout: Layout, place: int) -> int:
    return layout.step_top + place * layout.step_height + layout.step_height // 2


def paint_hint(painter: Painter, hint: str) -> None:
    """Fill the offspring's rows with a hint, or with a short label if the hint does not fit."""
    layout, height = painter.layout, STEP_ROWS * painter.layout.step_height
    painter.fill(layout.left, layout.step_top, layout.right - layout.left, height, "panel")
    text = painter.first_fitting([hint, "offspring", ""], layout.right - layout.left, 15)
    painter.text(
        (layout.left + layout.right) // 2, layout.step_top + height // 2, text, "muted", 0.5, background="panel"
    )


def paint_offspring(painter: Painter, view: MatrixView, step: Step) -> int:
    """Draw the offspring's rows with their labels, and return the y of their lower edge."""
    layout, rows = painter.layout, step_rows(view, step)
    height, y = len(rows) * layout.step_height, _middle(layout, len(rows) - 1)
    _label_offspring(painter, view, step, y)
    if CROSSED in rows:
        _label_crossed(painter, view, step)
    if not view.shows(Cue.OFFSPRING):
        painter.fill(layout.left, layout.step_top, layout.right - layout.left, height, "panel")
        return layout.step_top + height

    cells = offspring_cells(step, view.parent_letters, replaced_row=view.offspring_row)
    if is_dropped(view, step):
        cells.roles[OFFSPRING] = faded(cells.roles[OFFSPRING])
    painter.paste(layout.left, layout.step_top, cells.pixels(layout, np.array(rows), layout.step_height))
    if not layout.compact:
        size = painter.font_size(layout.step_height)
        painter.text(layout.left - layout.px(6), y, str(step.offspring_fitness), "ink", 1, size, step.gain > 0)
    if CROSSED not in rows and step.extra_free_riders:
        _label_stars(painter, view, step)
    if CROSSED not in rows and view.parent_letters and len(step.parents) == 2:
        _label_letters(painter, y if view.kind is ViewKind.TRIAL else _middle(layout, 1), view.parent_letters)
    if step.cut is not None:
        _paint_cut(painter, step.cut, view.frontier.n, height)
    if step.flips and step.flips[0] < layout.columns[0]:
        painter.shape(layout.left, y, "left", "mutation", 7, 1)
    if view.kind is not ViewKind.TRIAL:
        _paint_selection(painter, step, y)
    if any(map(layout.shows, step.flips)):
        _label_flips(painter)
    if view.tie_distances and view.shows(Cue.NOTES):
        _paint_distances(painter, view, step, *view.tie_distances)
    return layout.step_top + height


def _operator_label(step: Step, compact: bool) -> str:
    if len(step.parents) == 1:
        return "copied"
    if step.cut is None:
        return "crossed"
    return f"cut {step.cut}" if compact else f"cut after {step.cut}"


def _label_offspring(painter: Painter, view: MatrixView, step: Step, y: int) -> None:
    """Write "offspring" in the left margin, or above the offspring's rows if the margin is too narrow."""
    layout, label = painter.layout, "offspring"
    if layout.tight:
        x, y, size = 0, layout.step_top - layout.px(9), 12.0
        room = layout.x(view.tail.start)  # the bracket for d starts there
    else:
        x, room, size = layout.px(2), layout.left - layout.px(3), painter.font_size(layout.step_height)
        if not layout.compact:
            room -= layout.px(7) + painter.text_width(str(step.offspring_fitness), size, True)
    painter.text(x, y, label, "ink", 0, painter.fitting_size(label, room, size, True), True)


def _label_crossed(painter: Painter, view: MatrixView, step: Step) -> None:
    """Label the row that shows the offspring before mutation."""
    layout, letters = painter.layout, view.parent_letters
    y, size = _middle(layout, 0), painter.font_size(layout.step_height) - 1
    label = _operator_label(step, layout.compact)
    if not layout.tight:
        painter.text(layout.px(2), y, label, "ink", 0, size)
    if step.near_miss:
        is_short = layout.compact or Cue.LEADERS not in view.cues
        write_tag(painter, y, ["spoiled" if is_short else "beat the leader"], "extra_ink", size, True)
    elif layout.tight:
        write_tag(painter, y, [label], "ink", size)
    elif letters and len(step.parents) == 2:
        _label_letters(painter, y, letters)
    elif not layout.compact:
        write_tag(painter, y, ["before mutation"], "muted", size)


def _label_letters(painter: Painter, y: int, letters: str) -> None:
    """Draw the legend for the parents' letters."""
    layout, either = painter.layout, " or ".join(letters)
    parts = [either] if layout.compact else ["bits from", either]
    write_tag(painter, y, parts, "muted", painter.font_size(layout.step_height) - 1)


def _star_labels(view: MatrixView, step: Step) -> list[str]:
    """The labels for the offspring's starred bits, from long to short."""
    if Cue.LEADERS not in view.cues:  # the tour has not introduced leaders or free riders yet
        return ["new best"]
    if view.kind is ViewKind.TRIAL:  # a trial has no mutation, which could still spoil the gain
        return ["beats the leader"]
    number = step.extra_free_riders
    return ["extra free rider" if number == 1 else f"{number} extra free riders", "win"]


def _label_stars(painter: Painter, view: MatrixView, step: Step) -> None:
    """Draw a star below the first extra free rider, with a label on whichever side has room."""
    layout = painter.layout
    y, size, gap = _middle(layout, 1), painter.font_size(layout.step_height), layout.px(3)
    star_left = layout.x(step.best_before)
    star_right = painter.shape(star_left, y, "star", "extra_ink", size)
    room_left, room_right = star_left - gap, layout.right - star_right - gap
    label = painter.first_fitting(_star_labels(view, step), max(room_left, room_right), size, True)
    if painter.text_width(label, size, True) <= room_right:
        painter.text(star_right + gap, y, label, "extra_ink", 0, size, True)
    else:
        painter.text(star_left - gap, y, label, "extra_ink", 1, size, True)


def _label_flips(painter: Painter) -> None:
    """Draw the legend for the mutated bits, in the right margin above the offspring."""
    layout = painter.layout
    if layout.bracket_height > layout.px(12):
        y = layout.step_top - layout.bracket_height // 2
    else:
        y = layout.top - layout.px(10)
    size = 11 if layout.compact else 13
    x = painter.shape(tag_x(painter), y, "corner", "mutation", size - 3) + layout.px(2)
    label = painter.first_fitting(["flipped by mutation", "flipped", "flip"], layout.width - x, size, True)
    painter.text(x, y, label, "mutation", 0, size, True)


def _paint_cut(painter: Painter, cut: int, n: int, height: int) -> None:
    """Mark the cut of a one-point crossover in the offspring and in the overview strip.

    A cut outside the visible columns is drawn at their edge.
    """
    layout = painter.layout
    painter.fill(
        layout.x(cut) - layout.px(2), layout.step_top - layout.px(4), layout.px(4), height + layout.px(6), "ink"
    )
    if layout.strip_height:
        x = layout.left + cut * (layout.right - layout.left) // n
        painter.fill(x - layout.px(1), 0, layout.px(3), layout.strip_height + layout.px(6), "ink")


def _paint_selection(painter: Painter, step: Step, y: int) -> None:
    """Show whether the offspring was dropped, or which individual it replaced."""
    layout = painter.layout
    size = painter.font_size(layout.step_height) - 1
    if step.replaced is None:
        write_tag(painter, y, ["dropped"], "ink", size)
        return
    if layout.thin:  # thin rows have no numbers
        parts = ["stays"] if layout.compact else ["replaces an individual"]
    else:
        parts = ["to" if layout.compact else "replaces", f"row {step.replaced + 1}"]
    write_tag(painter, y, parts, "ink", size)
    _paint_arrow(painter, y, layout.middle(step.replaced))


def _paint_arrow(painter: Painter, start: int, end: int) -> None:
    layout = painter.layout
    line = layout.px(2)
    if layout.tight:
        tail, bend, head = layout.right, layout.right + layout.px(4), 7
        tip = layout.right - layout.px(2)
    else:
        tail, bend = layout.right + layout.px(3), tag_x(painter) - layout.px(6 if layout.compact else 9)
        head = 8 if layout.compact else 10
        tip = layout.right + layout.px(1)
    for y in (start, end):
        painter.fill(tail, y - line // 2, bend - tail, line, "ink")
    painter.fill(bend, end - line // 2, line, start - end + line, "ink")
    painter.shape(tip, end, "left", "ink", head)


def _rival_label(layout: Layout, view: MatrixView, step: Step) -> str:
    """The name of the individual that tied with the offspring."""
    if layout.thin or step.rival is None:  # thin rows have no numbers
        return "tied individual"
    return f"row {step.rival + 1}" if view.offspring_row is None else f"old row {step.rival + 1}"


def _paint_distances(painter: Painter, view: MatrixView, step: Step, offspring: int, rival: int) -> None:
    """Draw the two summed Hamming distances that decided a tie as bars. The larger one wins the tie."""
    layout = painter.layout
    y = layout.step_top + STEP_ROWS * layout.step_height + layout.tie_height // 2 + layout.px(1)
    size = 12 if layout.compact else 15
    x = layout.px(2) if layout.compact else layout.left
    bars = [
        (f"{offspring:,} (offspring)", offspring, offspring >= rival),
        (f"{rival:,} ({_rival_label(layout, view, step)})", rival, rival > offspring),
    ]
    labels_width = sum(painter.text_width(text, size, True) + layout.px(3 + size) for text, _, _ in bars)
    heading = painter.first_fitting(_TIE_HEADINGS, layout.width - x - labels_width - 2 * layout.px(_MIN_BAR), size)
    x = painter.text(x, y, heading, "ink", 0, size) + layout.px(size / 2)
    longest = max(0, min((layout.width - x - labels_width) // 2, layout.px(_MAX_BAR)))
    for text, distance, survives in bars:
        colour = "ink" if survives else "muted"
        x = painter.text(x, y, text, colour, 0, size, survives) + layout.px(3)
        length = longest * distance // max(offspring, rival, 1)
        painter.fill(x, y - layout.px(5), length, layout.px(11), "ink" if survives else "line")
        x += length + layout.px(size)
