"""The column labels: positions, the flags on k+1, k+2 and the leader's first zero, and the bracket for d."""

from __future__ import annotations

from ...presenters.live.matrix_view import Cue, MatrixView, Stage
from ...presenters.live.narration import count
from ..palette import text_colour_on
from .painter import Painter

_FLAG_SIZE = 15


def label_columns(painter: Painter, view: MatrixView, bottom: int) -> None:
    """Draw the position numbers, and the flags and frames of the marked columns.

    `bottom` is the lower edge of the offspring's rows, which are framed too.
    """
    layout, frontier, k = painter.layout, view.frontier, view.frontier.level
    marked = [frontier.best] if view.shows(Cue.K2) and not frontier.done else []
    every = 1 if layout.cell_width >= layout.px(22) and frontier.n < 100 else 5
    for column in layout.columns.tolist():
        clear = every == 1 or all(abs(layout.x(column) - layout.x(other)) > layout.px(30) for other in marked)
        if column in marked or ((column + 1) % every == 0 and clear):
            painter.text(
                layout.x(column) + layout.cell_width // 2, layout.top - layout.px(10), str(column + 1), "muted", 0.5, 13
            )
    if frontier.done:
        return
    if view.shows(Cue.K1):
        needs_flip = frontier.consolidated and view.respectful and view.shows(Cue.NOTES)
        notes = ["only mutation makes this a 1", "needs mutation", "needs a flip"] if needs_flip else []
        _draw_flag(painter, k, "mutation", "k+1", notes, None)
        if frontier.consolidated:
            _draw_frame(painter, k, "mutation", bottom)
    if view.shows(Cue.K2) and k + 1 < frontier.n:
        chance_column, free_from = max(k + 1, frontier.best), layout.x(k + 1)
        if chance_column > k + 1:
            free_from = _draw_flag(painter, k + 1, "muted", "k+2", [], free_from) + layout.px(2)
        colour, notes = _flag_style(view)
        _draw_flag(
            painter, chance_column, colour, f"k+{chance_column + 1 - k}", notes, max(free_from, layout.x(chance_column))
        )
        _draw_frame(painter, chance_column, colour, bottom)


def _flag_style(view: MatrixView) -> tuple[str, list[str]]:
    """The colour of the flag on k+2 or on the leader's first zero, and its possible notes from long to short."""
    frontier = view.frontier
    if not view.shows(Cue.NOTES):
        return "donor", []
    if not view.respectful and not view.donors:
        return "ink", []
    if not view.shows(Cue.DONORS):
        return "donor", ["a 1 here can be a free rider" if frontier.consolidated else "the leader's first zero"]
    if frontier.consolidated:
        return "donor", [
            "crossover can help only if individuals differ here",
            "do individuals differ here?",
            "do these bits differ?",
        ]
    step = view.visible_step
    if (
        step
        and view.shows_state_before
        and step.crossed_fitness > frontier.best
        and step.parent_bits[:, frontier.best].any()
    ):
        origin = "crossover" if view.offspring_row in frontier.donors else "the donor"
        if step.extra_free_riders and step.flips and view.shows(Cue.OFFSPRING):
            # Both rows below the population are in use, so the announcement cannot go there.
            return "donor", [f"an extra free rider from {origin}", "extra free rider", "win"]
        return "donor", [f"this bit came from {origin}", f"from {origin}"]
    colour, finding = ("donor", "a donor has a 1") if frontier.donors else ("ink", "no individual has a 1")
    lead = frontier.best - frontier.level
    notes = [f"the leader's first zero: {finding}", finding]
    if not frontier.donors:
        notes.append("all zeros")
    if lead > 1:
        notes.insert(0, f"the leader is {lead} ahead, so its first zero is here: {finding}")
    return colour, notes


def _draw_flag(painter: Painter, column: int, colour: str, name: str, notes: list[str], left: int | None) -> int:
    """Draw a flag with the first note that fits, and return the x of its right edge.

    The flag starts at `left`. If that is None, it ends at the right edge of its column.
    """
    layout = painter.layout
    x, line, height, top = layout.x(column), layout.px(2), layout.px(20), layout.top - layout.px(39)
    room = x + layout.cell_width if left is None else layout.width - left
    text = painter.first_fitting([*(f"{name}  {note}" for note in notes), name], room - layout.px(6), _FLAG_SIZE, True)
    width = max(painter.text_width(text, _FLAG_SIZE, True) + layout.px(4), layout.cell_width)
    stem = x + layout.cell_width - line if left is None else x
    left = x + layout.cell_width - width if left is None else left
    painter.fill(left, top, width, height, colour)
    painter.fill(stem, top + height, line, layout.top - top - height, colour)
    painter.fill(stem, top + height, left + line - stem, line, colour)  # joins a shifted flag to its stem
    painter.text(
        left + width // 2, top + height // 2, text, text_colour_on(colour, layout.dark), 0.5, _FLAG_SIZE, True, colour
    )
    return left + width


def _draw_frame(painter: Painter, column: int, colour: str, bottom: int) -> None:
    """Outline a column in the population and in the offspring's rows."""
    layout = painter.layout
    x, line = layout.x(column), layout.px(2)
    for top, end in ((layout.top, layout.rows_bottom), (layout.step_top, bottom)):
        if end > top:
            painter.outline(
                x - line // 2, top - line, layout.cell_width + line // 2, end - top + line + 1, colour, line
            )


def draw_bracket(painter: Painter, view: MatrixView) -> None:
    """Draw the bracket below the tail, labelled with the diversity d."""
    layout, tail = painter.layout, view.tail
    if not view.shows(Cue.D) or not view.pairs or not tail or view.stage is Stage.ARRIVAL:
        return
    left, line, y = layout.x(tail.start), layout.px(2), layout.rows_bottom + layout.bracket_height // 2
    if view.shows(Cue.COUNTS):
        y += layout.px(26)
        size = painter.font_size(layout.row_height)
        for column, pairs in zip(tail, view.differing_pairs.tolist(), strict=True):
            colour = "ink" if pairs else "muted"
            painter.text(
                layout.x(column) + layout.cell_width // 2, y - layout.px(20), str(pairs), colour, 0.5, size, pairs > 0
            )
        painter.text(left - layout.px(6), y - layout.px(20), "pairs that differ", "ink", 1, size)
    painter.fill(left, y, layout.right - left, line, "ink")
    painter.fill(left, y - layout.px(7), line, layout.px(7), "ink")
    d = f"d = {view.diversity:.3f}"
    if layout.shows(tail[-1]):
        painter.fill(layout.right - line, y - layout.px(7), line, layout.px(7), "ink")
        fraction = f"{int(view.differing_pairs.sum()):,} / ({count(view.pairs, 'pair')} x {count(len(tail), 'bit')})"
        choices = [
            f"{d} = total Hamming distance {fraction}",
            f"{d} = total distance {fraction}",
            f"{d}, measured here",
            d,
        ]
    else:
        painter.shape(layout.right, y + line // 2, "right", "ink", 11, 1)
        after = "k+1" if view.frontier.consolidated else "the leader's first zero"
        choices = [f"diversity {d}, measured on all bits after {after}", f"{d} from here on", d]
    room = layout.right - left - layout.px(28)
    text = painter.first_fitting(choices, room, 14, True)
    width = painter.text_width(text, 14, True) + layout.px(8)
    start = (left + layout.right - width) // 2 if width <= room + layout.px(8) else left - width
    painter.fill(start, y - layout.px(2), width, layout.px(6), "page")
    painter.text(start + layout.px(4), y, text, "ink", 0, 14, True)
