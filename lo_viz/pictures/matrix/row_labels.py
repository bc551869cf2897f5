"""What stands beside the rows: numbers and fitness on the left, roles on the right."""

from __future__ import annotations

from itertools import groupby

from ...presenters.chart import spread
from ...presenters.live.matrix_view import Cue, MatrixView, Stage, ViewKind
from .pen import Pen

_LOOKS = {"leader": ("ink", "left"), "donor": ("donor", "diamond"), "": ("muted", "")}


def tag_x(pen: Pen) -> int:
    """Where tags start; the arrow to the child's row runs between them and the cells."""
    at = pen.at
    if at.tight:
        return at.right + at.px(7)
    return at.right + at.px(14 if at.compact else 24)


def write_tag(pen: Pen, y: int, parts: list[str], colour: str, size: float, bold: bool = False) -> None:
    """Words in the right margin. Where that is tight, they stand one below the other."""
    at, x = pen.at, tag_x(pen)
    lines = parts if at.tight else [" ".join(parts)]
    spacing = min(at.px(13), at.row_height // 2)
    for index, line in enumerate(lines):
        middle = y + round((index - (len(lines) - 1) / 2) * spacing)
        pen.text(x, middle, line, colour, 0, pen.shrunk(line, at.width - x + at.px(1), size, bold), bold)


def label_rows(pen: Pen, shown: MatrixView) -> None:
    at = pen.at
    if at.tight:
        pen.text(0, at.top - at.px(10), "fitness", "muted", 0, 10)
    else:
        pen.text(at.left - at.px(6), at.top - at.px(10), "fitness", "muted", 1, 12 if at.compact else 14)
    if at.thin:
        _label_groups(pen, shown)
        _tag_thin_rows(pen, shown)
    else:
        _label_each(pen, shown)


def _role(shown: MatrixView, row: int) -> str:
    frontier = shown.frontier
    if not shown.shows(Cue.LEADERS) or frontier.consolidated:
        return ""
    if shown.stage is Stage.ARRIVAL and shown.offspring_row is not None:
        return "leader" if row == shown.offspring_row else ""
    if row in frontier.leaders:
        return "leader"
    return "donor" if row in shown.donors else ""


def _parts_in_step(shown: MatrixView, row: int, compact: bool) -> list[str]:
    step, parts = shown.visible_step, []
    if step is None or shown.kind is ViewKind.BY_HAND:
        return []
    if row == shown.offspring_row:
        return [] if compact else ["offspring"]
    if shown.kind is ViewKind.TRIAL and step.rival is not None:  # in an undecided tie, the parents do not matter
        return [_tie_tag(compact)] if row == step.rival else []
    is_alone = not _role(shown, row) and not (row == step.rival and shown.tie_distances)
    if row in step.parents and len(step.parents) == 2 and shown.parent_letters:
        letter = shown.parent_letters[step.parents.index(row)]
        if not compact:
            parts.append(f"parent {letter}")
        else:
            parts += ["parent", letter] if is_alone else [letter]
    elif row in step.parents and (is_alone or not compact):
        parts.append("parent")
    if row == step.rival and shown.tie_distances:
        parts.append(_tie_tag(compact or bool(parts or _role(shown, row))))
    return parts


def _tie_tag(short: bool) -> str:
    return "tied" if short else "tied with offspring"


def _tag(pen: Pen, y: int, role: str, parts: list[str], size: float) -> None:
    at, (colour, shape) = pen.at, _LOOKS[role]
    if at.compact:
        write_tag(pen, y, parts if len(parts) < 3 else [parts[0], " ".join(parts[1:])], colour, size, bool(role))
        return
    x, text = tag_x(pen), ", ".join(parts)
    if shape:
        x = pen.shape(x, y, shape, colour, size * 0.75) + at.px(3)
    pen.text(x, y, text, colour, 0, pen.shrunk(text, at.width - x, size, bool(role)), bool(role))


def _tag_parts(shown: MatrixView, row: int, compact: bool) -> list[str]:
    return [part for part in (_role(shown, row), *_parts_in_step(shown, row, compact)) if part]


def _label_each(pen: Pen, shown: MatrixView) -> None:
    at = pen.at
    size = pen.size_for(at.row_height)
    for row, fitness in enumerate(shown.fitness.tolist()):
        y, role = at.middle(row), _role(shown, row)
        if shown.step and row == shown.offspring_row:
            fitness = shown.step.offspring_fitness
        if at.tight:
            pen.text(0, y, str(row + 1), "muted", 0, 11)
        else:
            pen.text(at.px(2), y, str(row + 1) if at.compact else f"row {row + 1}", "muted", 0, size - 1)
        pen.text(at.left - at.px(2 if at.tight else 6), y, str(fitness), "ink", 1, size, role == "leader")
        if parts := _tag_parts(shown, row, at.compact):
            _tag(pen, y, role, parts, size - 1)


def _label_groups(pen: Pen, shown: MatrixView) -> None:
    """Thin rows are sorted. Each fitness gets one label."""
    at, mu = pen.at, len(shown.bits)
    place, free_from, line = 0, at.top, at.px(14)
    for value, members in groupby(shown.fitness[at.order].tolist()):
        size = len(list(members))
        top, bottom = at.y(place), at.y(place + size)
        pen.fill(at.left - at.px(4), top, at.px(2), max(1, bottom - top - at.px(1)), "muted")
        if (y := (top + bottom) // 2) >= free_from:
            is_best = value == shown.frontier.best
            if not at.compact:
                share = f"all {mu}" if size == mu else f"{size} of {mu}"
                room = at.left - at.px(12) - pen.measure(str(value), pen.size_for(line), is_best)
                pen.text(at.px(2), y, share, "muted", 0, pen.shrunk(share, room, 13))
            pen.text(at.left - at.px(6), y, str(value), "ink", 1, pen.size_for(line), is_best)
            free_from = y + line
        place += size


def _tag_thin_rows(pen: Pen, shown: MatrixView) -> None:
    """Each role gets one tag, and so does each row with a part in the step. A line ties the tag to its row."""
    at, line = pen.at, pen.at.px(14)
    step = shown.visible_step
    involved = {*step.parents, step.rival} - {None, shown.offspring_row} if step else set()
    actors = [row for row in at.order.tolist() if row in involved and _parts_in_step(shown, row, at.compact)]
    roles = {row: _role(shown, row) for row in at.order.tolist()}
    tags = [(at.middle(row), roles[row], _tag_parts(shown, row, at.compact)) for row in actors]
    for role in ("leader", "donor"):
        rows = [row for row, found in roles.items() if found == role]
        for row in rows:
            pen.fill(at.right, at.y(int(at.places[row])), at.px(4), max(at.row_height, 1), _LOOKS[role][0])
        if rows and not set(rows) & set(actors):
            tags.append((at.middle(rows[0]), role, [role if len(rows) == 1 else f"{role}s"]))
    tags.sort()
    places = spread([y for y, *_ in tags], line, at.top - line, at.rows_bottom)
    for (y, role, parts), moved in zip(tags, map(round, places), strict=True):
        colour, bend, thick = _LOOKS[role][0], tag_x(pen) - at.px(3), max(1, at.px(1))
        pen.fill(at.right, y, bend - at.right, thick, colour)
        pen.fill(bend, min(y, moved), thick, abs(moved - y) + thick, colour)
        pen.fill(bend, moved, at.px(3), thick, colour)
        _tag(pen, moved, role, parts, 11 if at.compact else 14)
