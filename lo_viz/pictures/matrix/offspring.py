"""The rows below the population: how the child was made, and what became of it."""

from __future__ import annotations

import numpy as np

from ...model.step import Step
from ...presenters.live.matrix_view import Cue, MatrixView, ViewKind
from .layout import STEP_ROWS, Layout
from .pen import Pen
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


def step_rows(shown: MatrixView, step: Step) -> list[int]:
    """A crossover that the picture dwells on needs one row, unless mutation changed its child."""
    if shown.kind is ViewKind.TRIAL or (shown.is_key_moment and not step.flips):
        return [OFFSPRING]
    return [CROSSED, OFFSPRING]


def is_dropped(shown: MatrixView, step: Step) -> bool:
    return step.replaced is None and shown.kind is not ViewKind.TRIAL


def _middle(at: Layout, place: int) -> int:
    return at.step_top + place * at.step_height + at.step_height // 2


def paint_hint(pen: Pen, hint: str) -> None:
    at, height = pen.at, STEP_ROWS * pen.at.step_height
    pen.fill(at.left, at.step_top, at.right - at.left, height, "panel")
    text = pen.fitting([hint, ""], at.right - at.left, 15)
    pen.text((at.left + at.right) // 2, at.step_top + height // 2, text, "muted", 0.5, ground="panel")


def paint_offspring(pen: Pen, shown: MatrixView, step: Step) -> int:
    """Returns where its rows end."""
    at, rows = pen.at, step_rows(shown, step)
    height, y = len(rows) * at.step_height, _middle(at, len(rows) - 1)
    _label_offspring(pen, shown, step, y)
    if CROSSED in rows:
        _label_crossed(pen, shown, step)
    if not shown.shows(Cue.OFFSPRING):
        pen.fill(at.left, at.step_top, at.right - at.left, height, "panel")
        return at.step_top + height

    cells = offspring_cells(step, shown.parent_letters, gone=shown.offspring_row)
    if is_dropped(shown, step):
        cells.roles[OFFSPRING] = faded(cells.roles[OFFSPRING])
    pen.paste(at.left, at.step_top, cells.pixels(at, np.array(rows), at.step_height))
    if not at.compact:
        size = pen.size_for(at.step_height)
        pen.text(at.left - at.px(6), y, str(step.offspring_fitness), "ink", 1, size, step.gain > 0)
    if CROSSED not in rows and step.extra_free_riders:
        _name_the_stars(pen, shown, step)
    if CROSSED not in rows and shown.parent_letters and len(step.parents) == 2:
        _name_the_letters(pen, y if shown.kind is ViewKind.TRIAL else _middle(at, 1), shown.parent_letters)
    if step.cut is not None:
        _paint_cut(pen, step.cut, shown.frontier.n, height)
    if step.flips and step.flips[0] < at.columns[0]:
        pen.shape(at.left, y, "left", "mutation", 7, 1)
    if shown.kind is not ViewKind.TRIAL:
        _paint_fate(pen, step, y)
    if any(map(at.shows, step.flips)):
        _name_the_flips(pen)
    if shown.tie_distances and shown.shows(Cue.NOTES):
        _paint_distances(pen, shown, step, *shown.tie_distances)
    return at.step_top + height


def _how_made(step: Step, compact: bool) -> str:
    if len(step.parents) == 1:
        return "copied"
    if step.cut is None:
        return "crossed"
    return f"cut {step.cut}" if compact else f"cut after {step.cut}"


def _label_offspring(pen: Pen, shown: MatrixView, step: Step, y: int) -> None:
    """Write "offspring" in the left margin, or above the offspring's rows if the margin is too narrow."""
    at, label = pen.at, "offspring"
    if at.tight:
        x, y, room, size = 0, at.step_top - at.px(9), at.x(shown.tail.start), 12.0  # it ends before the bracket
    else:
        x, room, size = at.px(2), at.left - at.px(3), pen.size_for(at.step_height)
        if not at.compact:
            room -= at.px(7) + pen.measure(str(step.offspring_fitness), size, True)
    pen.text(x, y, label, "ink", 0, pen.shrunk(label, room, size, True), True)


def _label_crossed(pen: Pen, shown: MatrixView, step: Step) -> None:
    at, letters = pen.at, shown.parent_letters
    y, size, made = _middle(at, 0), pen.size_for(at.step_height) - 1, _how_made(step, at.compact)
    if not at.tight:
        pen.text(at.px(2), y, made, "ink", 0, size)
    if step.near_miss:
        is_short = at.compact or Cue.LEADERS not in shown.cues
        write_tag(pen, y, ["spoiled" if is_short else "beat the leader"], "extra_ink", size, True)
    elif at.tight:
        write_tag(pen, y, [made], "ink", size)
    elif letters and len(step.parents) == 2:
        _name_the_letters(pen, y, letters)
    elif not at.compact:
        write_tag(pen, y, ["before mutation"], "muted", size)


def _name_the_letters(pen: Pen, y: int, letters: str) -> None:
    at, either = pen.at, " or ".join(letters)
    words = [either] if at.compact else ["bits from", either]
    write_tag(pen, y, words, "muted", pen.size_for(at.step_height) - 1)


def _star_labels(shown: MatrixView, step: Step) -> list[str]:
    """The labels for the offspring's starred bits, from long to short."""
    if Cue.LEADERS not in shown.cues:  # the tour has not introduced leaders or free riders yet
        return ["new best"]
    if shown.kind is ViewKind.TRIAL:  # a trial has no mutation, which could still spoil the gain
        return ["beats the leader"]
    number = step.extra_free_riders
    return ["extra free rider" if number == 1 else f"{number} extra free riders", "win"]


def _name_the_stars(pen: Pen, shown: MatrixView, step: Step) -> None:
    """Draw a star below the first extra free rider, with a label on whichever side has room."""
    at = pen.at
    y, size, gap = _middle(at, 1), pen.size_for(at.step_height), at.px(3)
    star_left = at.x(step.best_before)
    star_right = pen.shape(star_left, y, "star", "extra_ink", size)
    room_left, room_right = star_left - gap, at.right - star_right - gap
    label = pen.fitting(_star_labels(shown, step), max(room_left, room_right), size, True)
    if pen.measure(label, size, True) <= room_right:
        pen.text(star_right + gap, y, label, "extra_ink", 0, size, True)
    else:
        pen.text(star_left - gap, y, label, "extra_ink", 1, size, True)


def _name_the_flips(pen: Pen) -> None:
    """A key to the orange cells, in the margin above the child."""
    at = pen.at
    y = at.step_top - at.bracket_height // 2 if at.bracket_height > at.px(12) else at.top - at.px(10)
    size = 11 if at.compact else 13
    x = pen.shape(tag_x(pen), y, "corner", "mutation", size - 3) + at.px(2)
    words = pen.fitting(["flipped by mutation", "flipped", "flip"], at.width - x, size, True)
    pen.text(x, y, words, "mutation", 0, size, True)


def _paint_cut(pen: Pen, cut: int, n: int, height: int) -> None:
    """A bar through the child, at the window's edge if the cut lies beyond it, and one in the strip."""
    at = pen.at
    pen.fill(at.x(cut) - at.px(2), at.step_top - at.px(4), at.px(4), height + at.px(6), "ink")
    if at.strip_height:
        x = at.left + cut * (at.right - at.left) // n
        pen.fill(x - at.px(1), 0, at.px(3), at.strip_height + at.px(6), "ink")


def _paint_fate(pen: Pen, step: Step, y: int) -> None:
    at = pen.at
    size = pen.size_for(at.step_height) - 1
    if step.replaced is None:
        write_tag(pen, y, ["dropped"], "ink", size)
        return
    if at.thin:  # its rows have no numbers
        words = ["stays"] if at.compact else ["replaces an individual"]
    else:
        words = ["to" if at.compact else "replaces", f"row {step.replaced + 1}"]
    write_tag(pen, y, words, "ink", size)
    _paint_arrow(pen, y, at.middle(step.replaced))


def _paint_arrow(pen: Pen, start: int, end: int) -> None:
    at = pen.at
    line = at.px(2)
    if at.tight:
        tail, bend, head = at.right, at.right + at.px(4), 7
        tip = at.right - at.px(2)
    else:
        tail, bend, head = at.right + at.px(3), tag_x(pen) - at.px(6 if at.compact else 9), 8 if at.compact else 10
        tip = at.right + at.px(1)
    for y in (start, end):
        pen.fill(tail, y - line // 2, bend - tail, line, "ink")
    pen.fill(bend, end - line // 2, line, start - end + line, "ink")
    pen.shape(tip, end, "left", "ink", head)


def _rival_label(at: Layout, shown: MatrixView, step: Step) -> str:
    """The name of the individual that tied with the offspring."""
    if at.thin or step.rival is None:  # thin rows have no numbers
        return "tied individual"
    return f"row {step.rival + 1}" if shown.offspring_row is None else f"old row {step.rival + 1}"


def _paint_distances(pen: Pen, shown: MatrixView, step: Step, offspring: int, rival: int) -> None:
    """Draw the two summed Hamming distances that decided a tie as bars. The larger one wins the tie."""
    at = pen.at
    y, size = at.step_top + STEP_ROWS * at.step_height + at.tie_height // 2 + at.px(1), 12 if at.compact else 15
    x = at.px(2) if at.compact else at.left
    bars = [
        (f"{offspring:,} (offspring)", offspring, offspring >= rival),
        (f"{rival:,} ({_rival_label(at, shown, step)})", rival, rival > offspring),
    ]
    labels_width = sum(pen.measure(text, size, True) + at.px(3 + size) for text, _, _ in bars)
    heading = pen.fitting(_TIE_HEADINGS, at.width - x - labels_width - 2 * at.px(_MIN_BAR), size)
    x = pen.text(x, y, heading, "ink", 0, size) + at.px(size / 2)
    longest = max(0, min((at.width - x - labels_width) // 2, at.px(_MAX_BAR)))
    for text, distance, survives in bars:
        colour = "ink" if survives else "muted"
        x = pen.text(x, y, text, colour, 0, size, survives) + at.px(3)
        length = longest * distance // max(offspring, rival, 1)
        pen.fill(x, y - at.px(5), length, at.px(11), "ink" if survives else "line")
        x += length + at.px(size)
