"""What stands beside the rows: numbers and fitness on the left, roles on the right."""

from __future__ import annotations

from itertools import groupby

from ...presenters.chart import spread
from ...presenters.live.tableau import Beat, Tableau
from .pen import Pen

_LOOKS = {"leader": ("ink", "left"), "donor": ("donor", "diamond"), "": ("muted", "")}


def tag_x(pen: Pen) -> int:
    """Where tags start; the arrow to the child's row runs between them and the cells."""
    return pen.at.right + pen.at.px(14 if pen.at.compact else 24)


def label_rows(pen: Pen, shown: Tableau) -> None:
    at = pen.at
    pen.text(at.left - at.px(6), at.top - at.px(10), "fitness", "muted", 1, 12 if at.compact else 14)
    (_label_groups if at.thin else _label_each)(pen, shown)


def _arrived(shown: Tableau) -> int | None:
    return shown.step.replaced if shown.step and shown.beat is Beat.ARRIVAL else None


def _role(shown: Tableau, row: int) -> str:
    frontier = shown.frontier
    if "tags" not in shown.marks or frontier.consolidated:
        return ""
    if (child := _arrived(shown)) is not None:
        return "leader" * (row == child)
    return "leader" if row in frontier.leaders else "donor" * (row in frontier.donors and shown.with_donors)


def _part_in_step(shown: Tableau, row: int, compact: bool) -> str:
    step = shown.told_step
    if step is None or not shown.with_child:
        return ""
    if row == step.replaced and (not shown.key or shown.beat is Beat.ARRIVAL):
        return "the child" * (not compact)
    if row not in step.parents:
        return ""
    letter = shown.parent_letters[step.parents.index(row)] * (len(step.parents) == 2)
    return letter if compact else f"parent {letter}".strip()


def _tag(pen: Pen, y: int, role: str, text: str, size: float) -> None:
    (colour, shape), x = _LOOKS[role], tag_x(pen)
    if shape and not pen.at.compact:
        x = pen.shape(x, y, shape, colour, size * 0.75) + pen.at.px(3)
    pen.text(x, y, text, colour, 0, size, bool(role))


def _label_each(pen: Pen, shown: Tableau) -> None:
    at = pen.at
    size = pen.size_for(at.row_height)
    for row, fitness in enumerate(shown.fitness.tolist()):
        y, role = at.middle(row), _role(shown, row)
        if shown.step and row == _arrived(shown):
            fitness = shown.step.offspring_fitness
        pen.text(at.px(2), y, f"{'' if at.compact else 'row '}{row + 1}", "muted", 0, size - 1)
        pen.text(at.left - at.px(6), y, str(fitness), "ink", 1, size, role == "leader")
        if parts := [part for part in (role, _part_in_step(shown, row, at.compact)) if part]:
            _tag(pen, y, role, (" " if at.compact else ", ").join(parts), size - 1)


def _label_groups(pen: Pen, shown: Tableau) -> None:
    """Thin rows are sorted. Each fitness gets one label, and each role one, tied by a line to its first row."""
    at = pen.at
    place, free_from, line = 0, at.top, at.px(14)
    for value, members in groupby(shown.fitness[at.order].tolist()):
        size = len(list(members))
        top, bottom = at.y(place), at.y(place + size)
        pen.fill(at.left - at.px(4), top, at.px(2), max(1, bottom - top - at.px(1)), "muted")
        if (y := (top + bottom) // 2) >= free_from:
            if not at.compact:
                pen.text(at.px(2), y, f"{size} row{'s' * (size > 1)}", "muted", 0, 13)
            pen.text(at.left - at.px(6), y, str(value), "ink", 1, pen.size_for(line), value == shown.frontier.best)
            free_from = y + line
        place += size

    parents = shown.step.parents if shown.key and shown.step and shown.told_step else ()
    roles = {row: _role(shown, row) for row in at.order.tolist()}
    tags = []
    for role in ("leader", "donor"):
        rows = [row for row, found in roles.items() if found == role]
        for row in rows:
            pen.fill(at.right, at.y(int(at.places[row])), at.px(4), max(at.row_height, 1), _LOOKS[role][0])
        if rows and not set(rows) & set(parents):
            tags.append((at.middle(rows[0]), role, role + "s" * (len(rows) > 1)))
    for row in parents:
        parts = filter(None, (roles[row], _part_in_step(shown, row, at.compact)))
        tags.append((at.middle(row), roles[row], (" " if at.compact else ", ").join(parts)))
    tags.sort()
    places = spread([y for y, *_ in tags], line, at.top - line, at.rows_bottom)
    for (y, role, text), moved in zip(tags, map(round, places), strict=True):
        colour, bend, thick = _LOOKS[role][0], tag_x(pen) - at.px(3), max(1, at.px(1))
        pen.fill(at.right, y, bend - at.right, thick, colour)
        pen.fill(bend, min(y, moved), thick, abs(moved - y) + thick, colour)
        pen.fill(bend, moved, at.px(3), thick, colour)
        _tag(pen, moved, role, text, 11 if at.compact else 14)
