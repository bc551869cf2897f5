"""What marks the columns: positions, the flags on k+1, k+2 and the leader's first zero, and d's bracket."""

from __future__ import annotations

from ...presenters.live.matrix_view import Cue, MatrixView, Stage
from ...presenters.live.narration import count
from ..palette import ink_on
from .pen import Pen

_FLAG_SIZE = 15


def label_columns(pen: Pen, shown: MatrixView, bottom: int) -> None:
    """`bottom` is where the child's rows end; frames go round them too."""
    at, frontier, k = pen.at, shown.frontier, shown.frontier.level
    marked = [frontier.best] if shown.shows(Cue.K2) and not frontier.done else []
    every = 1 if at.cell_width >= at.px(22) and frontier.n < 100 else 5
    for column in at.columns.tolist():
        clear = every == 1 or all(abs(at.x(column) - at.x(other)) > at.px(30) for other in marked)
        if column in marked or ((column + 1) % every == 0 and clear):
            pen.text(at.x(column) + at.cell_width // 2, at.top - at.px(10), str(column + 1), "muted", 0.5, 13)
    if frontier.done:
        return
    if shown.shows(Cue.K1):
        needs_flip = frontier.consolidated and shown.respectful and shown.shows(Cue.NOTES)
        notes = ["only mutation makes this a 1", "needs mutation", "needs a flip"] if needs_flip else []
        _flag(pen, k, "mutation", "k+1", notes, None)
        if frontier.consolidated:
            _frame(pen, k, "mutation", bottom)
    if shown.shows(Cue.K2) and k + 1 < frontier.n:
        watched, free_from = max(k + 1, frontier.best), at.x(k + 1)
        if watched > k + 1:
            free_from = _flag(pen, k + 1, "muted", "k+2", [], free_from) + at.px(2)
        colour, notes = _meaning(shown)
        _flag(pen, watched, colour, f"k+{watched + 1 - k}", notes, max(free_from, at.x(watched)))
        _frame(pen, watched, colour, bottom)


def _meaning(shown: MatrixView) -> tuple[str, list[str]]:
    """The colour of the column to watch, and notes on it from long to short."""
    frontier = shown.frontier
    if not shown.shows(Cue.NOTES):
        return "donor", []
    if not shown.respectful and not shown.donors:
        return "ink", []
    if not shown.shows(Cue.DONORS):
        return "donor", ["a 1 here can be a free rider" if frontier.consolidated else "the leader's first zero"]
    if frontier.consolidated:
        return "donor", [
            "crossover can help only if individuals differ here",
            "do individuals differ here?",
            "do these bits differ?",
        ]
    step = shown.visible_step
    if (
        step
        and shown.shows_state_before
        and step.crossed_fitness > frontier.best
        and step.parent_bits[:, frontier.best].any()
    ):
        origin = "crossover" if shown.offspring_row in frontier.donors else "the donor"
        if step.extra_free_riders and step.flips and shown.shows(Cue.OFFSPRING):
            # Both rows below the population are in use, so the announcement cannot go there.
            return "donor", [f"an extra free rider from {origin}", "extra free rider", "win"]
        return "donor", [f"this bit came from {origin}", f"from {origin}"]
    colour, holder = ("donor", "a donor has a 1") if frontier.donors else ("ink", "no individual has a 1")
    lead = frontier.best - frontier.level
    notes = [f"the leader's first zero: {holder}", holder]
    if not frontier.donors:
        notes.append("all zeros")
    if lead > 1:
        notes.insert(0, f"the leader is {lead} ahead, so its first zero is here: {holder}")
    return colour, notes


def _flag(pen: Pen, column: int, colour: str, name: str, notes: list[str], left: int | None) -> int:
    """A label that starts at `left`, or else ends with its column. Returns its right edge."""
    at = pen.at
    x, line, height, top = at.x(column), at.px(2), at.px(20), at.top - at.px(39)
    room = x + at.cell_width if left is None else at.width - left
    text = pen.fitting([*(f"{name}  {note}" for note in notes), name], room - at.px(6), _FLAG_SIZE, True)
    width = max(pen.measure(text, _FLAG_SIZE, True) + at.px(4), at.cell_width)
    stem = x + at.cell_width - line if left is None else x
    left = x + at.cell_width - width if left is None else left
    pen.fill(left, top, width, height, colour)
    pen.fill(stem, top + height, line, at.top - top - height, colour)
    pen.fill(stem, top + height, left + line - stem, line, colour)  # a flag that had to make room
    pen.text(left + width // 2, top + height // 2, text, ink_on(colour, at.dark), 0.5, _FLAG_SIZE, True, colour)
    return left + width


def _frame(pen: Pen, column: int, colour: str, bottom: int) -> None:
    at = pen.at
    x, line = at.x(column), at.px(2)
    for top, end in ((at.top, at.rows_bottom), (at.step_top, bottom)):
        if end > top:
            pen.outline(x - line // 2, top - line, at.cell_width + line // 2, end - top + line + 1, colour, line)


def draw_bracket(pen: Pen, shown: MatrixView) -> None:
    at, tail = pen.at, shown.tail
    if not shown.shows(Cue.D) or not shown.pairs or not tail or shown.stage is Stage.ARRIVAL:
        return
    left, line, y = at.x(tail.start), at.px(2), at.rows_bottom + at.bracket_height // 2
    if shown.shows(Cue.COUNTS):
        y += at.px(26)
        size = pen.size_for(at.row_height)
        for column, pairs in zip(tail, shown.differing_pairs.tolist(), strict=True):
            colour = "ink" if pairs else "muted"
            pen.text(at.x(column) + at.cell_width // 2, y - at.px(20), str(pairs), colour, 0.5, size, pairs > 0)
        pen.text(left - at.px(6), y - at.px(20), "pairs that differ", "ink", 1, size)
    pen.fill(left, y, at.right - left, line, "ink")
    pen.fill(left, y - at.px(7), line, at.px(7), "ink")
    d = f"d = {shown.diversity:.3f}"
    if at.shows(tail[-1]):
        pen.fill(at.right - line, y - at.px(7), line, at.px(7), "ink")
        fraction = f"{int(shown.differing_pairs.sum()):,} / ({count(shown.pairs, 'pair')} x {count(len(tail), 'bit')})"
        choices = [
            f"{d} = total Hamming distance {fraction}",
            f"{d} = total distance {fraction}",
            f"{d}, measured here",
            d,
        ]
    else:
        pen.shape(at.right, y + line // 2, "right", "ink", 11, 1)
        after = "k+1" if shown.frontier.consolidated else "the leader's first zero"
        choices = [f"diversity {d}, measured on all bits after {after}", f"{d} from here on", d]
    room = at.right - left - at.px(28)
    text = pen.fitting(choices, room, 14, True)
    width = pen.measure(text, 14, True) + at.px(8)
    start = (left + at.right - width) // 2 if width <= room + at.px(8) else left - width
    pen.fill(start, y - at.px(2), width, at.px(6), "page")
    pen.text(start + at.px(4), y, text, "ink", 0, 14, True)
