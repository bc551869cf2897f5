"""The labels beside the population: row numbers and fitness on the left, and role tags on the right."""

from __future__ import annotations

from itertools import groupby

from ...presenters.chart import spread
from ...presenters.live.matrix_view import Cue, MatrixView, Stage, ViewKind
from .painter import Painter

_TAG_STYLES = {"leader": ("ink", "left"), "donor": ("donor", "diamond"), "": ("muted", "")}


def tag_x(painter: Painter) -> int:
    """The x at which tags start. It leaves room for the arrow from the offspring to the row that it replaces."""
    layout = painter.layout
    if layout.tight:
        return layout.right + layout.px(7)
    return layout.right + layout.px(14 if layout.compact else 24)


def write_tag(painter: Painter, y: int, parts: list[str], colour: str, size: float, bold: bool = False) -> None:
    """Write a tag in the right margin. In a tight layout, each part gets a separate line."""
    layout, x = painter.layout, tag_x(painter)
    lines = parts if layout.tight else [" ".join(parts)]
    spacing = min(layout.px(13), layout.row_height // 2)
    for index, line in enumerate(lines):
        middle = y + round((index - (len(lines) - 1) / 2) * spacing)
        painter.text(
            x, middle, line, colour, 0, painter.fitting_size(line, layout.width - x + layout.px(1), size, bold), bold
        )


def label_rows(painter: Painter, view: MatrixView) -> None:
    """Draw the labels on both sides of the population."""
    layout = painter.layout
    if layout.tight:
        painter.text(0, layout.top - layout.px(10), "fitness", "muted", 0, 10)
    else:
        painter.text(
            layout.left - layout.px(6), layout.top - layout.px(10), "fitness", "muted", 1, 12 if layout.compact else 14
        )
    if layout.thin:
        _label_groups(painter, view)
        _tag_thin_rows(painter, view)
    else:
        _label_each(painter, view)


def _role(view: MatrixView, row: int) -> str:
    """An individual's role in a takeover: "leader", "donor", or "" for neither."""
    frontier = view.frontier
    if not view.shows(Cue.LEADERS) or frontier.consolidated:
        return ""
    if view.stage is Stage.ARRIVAL and view.offspring_row is not None:
        return "leader" if row == view.offspring_row else ""
    if row in frontier.leaders:
        return "leader"
    return "donor" if row in view.donors else ""


def _step_tags(view: MatrixView, row: int, compact: bool) -> list[str]:
    """The tags for an individual's part in the step: as a parent, as the offspring, or in a tie."""
    step, parts = view.visible_step, []
    if step is None or view.kind is ViewKind.BY_HAND:
        return []
    if row == view.offspring_row:
        return [] if compact else ["offspring"]
    if view.kind is ViewKind.TRIAL and step.rival is not None:  # in an undecided tie, the parents do not matter
        return [_tie_tag(compact)] if row == step.rival else []
    is_alone = not _role(view, row) and not (row == step.rival and view.tie_distances)
    if row in step.parents and len(step.parents) == 2 and view.parent_letters:
        letter = view.parent_letters[step.parents.index(row)]
        if not compact:
            parts.append(f"parent {letter}")
        else:
            parts += ["parent", letter] if is_alone else [letter]
    elif row in step.parents and (is_alone or not compact):
        parts.append("parent")
    if row == step.rival and view.tie_distances:
        parts.append(_tie_tag(compact or bool(parts or _role(view, row))))
    return parts


def _tie_tag(short: bool) -> str:
    return "tied" if short else "tied with offspring"


def _draw_tag(painter: Painter, y: int, role: str, parts: list[str], size: float) -> None:
    layout, (colour, shape) = painter.layout, _TAG_STYLES[role]
    if layout.compact:
        write_tag(painter, y, parts if len(parts) < 3 else [parts[0], " ".join(parts[1:])], colour, size, bool(role))
        return
    x, text = tag_x(painter), ", ".join(parts)
    if shape:
        x = painter.shape(x, y, shape, colour, size * 0.75) + layout.px(3)
    painter.text(x, y, text, colour, 0, painter.fitting_size(text, layout.width - x, size, bool(role)), bool(role))


def _tag_parts(view: MatrixView, row: int, compact: bool) -> list[str]:
    return [part for part in (_role(view, row), *_step_tags(view, row, compact)) if part]


def _label_each(painter: Painter, view: MatrixView) -> None:
    layout = painter.layout
    size = painter.font_size(layout.row_height)
    for row, fitness in enumerate(view.fitness.tolist()):
        y, role = layout.middle(row), _role(view, row)
        if view.step and row == view.offspring_row:
            fitness = view.step.offspring_fitness
        if layout.tight:
            painter.text(0, y, str(row + 1), "muted", 0, 11)
        else:
            painter.text(layout.px(2), y, str(row + 1) if layout.compact else f"row {row + 1}", "muted", 0, size - 1)
        painter.text(
            layout.left - layout.px(2 if layout.tight else 6), y, str(fitness), "ink", 1, size, role == "leader"
        )
        if parts := _tag_parts(view, row, layout.compact):
            _draw_tag(painter, y, role, parts, size - 1)


def _label_groups(painter: Painter, view: MatrixView) -> None:
    """Label each group of equal fitness once. This is for thin rows, which are sorted by fitness."""
    layout, mu = painter.layout, len(view.bits)
    place, free_from, line = 0, layout.top, layout.px(14)
    for value, members in groupby(view.fitness[layout.order].tolist()):
        size = len(list(members))
        top, bottom = layout.y(place), layout.y(place + size)
        painter.fill(layout.left - layout.px(4), top, layout.px(2), max(1, bottom - top - layout.px(1)), "muted")
        if (y := (top + bottom) // 2) >= free_from:
            is_best = value == view.frontier.best
            if not layout.compact:
                share = f"all {mu}" if size == mu else f"{size} of {mu}"
                room = layout.left - layout.px(12) - painter.text_width(str(value), painter.font_size(line), is_best)
                painter.text(layout.px(2), y, share, "muted", 0, painter.fitting_size(share, room, 13))
            painter.text(layout.left - layout.px(6), y, str(value), "ink", 1, painter.font_size(line), is_best)
            free_from = y + line
        place += size


def _tag_thin_rows(painter: Painter, view: MatrixView) -> None:
    """Tag each role once, and each individual that takes part in the step, with a line to its row."""
    layout, line = painter.layout, painter.layout.px(14)
    step = view.visible_step
    involved = {*step.parents, step.rival} - {None, view.offspring_row} if step else set()
    tagged_rows = [row for row in layout.order.tolist() if row in involved and _step_tags(view, row, layout.compact)]
    roles = {row: _role(view, row) for row in layout.order.tolist()}
    tags = [(layout.middle(row), roles[row], _tag_parts(view, row, layout.compact)) for row in tagged_rows]
    for role in ("leader", "donor"):
        rows = [row for row, found in roles.items() if found == role]
        for row in rows:
            painter.fill(
                layout.right,
                layout.y(int(layout.places[row])),
                layout.px(4),
                max(layout.row_height, 1),
                _TAG_STYLES[role][0],
            )
        if rows and not set(rows) & set(tagged_rows):
            tags.append((layout.middle(rows[0]), role, [role if len(rows) == 1 else f"{role}s"]))
    tags.sort()
    places = spread([y for y, *_ in tags], line, layout.top - line, layout.rows_bottom)
    for (y, role, parts), moved in zip(tags, map(round, places), strict=True):
        colour, bend, thick = _TAG_STYLES[role][0], tag_x(painter) - layout.px(3), max(1, layout.px(1))
        painter.fill(layout.right, y, bend - layout.right, thick, colour)
        painter.fill(bend, min(y, moved), thick, abs(moved - y) + thick, colour)
        painter.fill(bend, moved, layout.px(3), thick, colour)
        _draw_tag(painter, moved, role, parts, 11 if layout.compact else 14)
