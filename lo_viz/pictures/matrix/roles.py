"""Which role each bit plays, in the population and in the child."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...model.arrays import Ints
from ...model.step import Step
from ...presenters.live.matrix_view import MatrixView
from .canvas import Pixels
from .cells import Grid, Role, Source, tiles
from .layout import Layout


class Cells(NamedTuple):
    roles: Grid
    bits: Grid
    sources: Grid

    def pixels(self, at: Layout, rows: Ints | list[int], height: int) -> Pixels:
        """These rows as the window shows them."""
        roles, bits, sources = (grid[rows][:, at.columns] for grid in self)
        return tiles(roles, bits, sources, at.cell_width, height, at.unit, at.dark)


def _by_fitness(fitness: Ints, n: int) -> Grid:
    return (np.arange(n) < fitness[:, None]).astype(np.int8)  # PLAIN is 0 and LEADING is 1


def _mark_child(roles: Grid, step: Step) -> None:
    if step.essential:
        roles[step.best_before + 1 : step.offspring_fitness] = Role.FREE
    roles[list(step.flips)] = Role.FLIPPED
    if step.extra_free_riders:
        roles[step.best_before : step.offspring_fitness] = Role.EXTRA


def offspring_cells(step: Step, letters: str = "AB", gone: int | None = None) -> Cells:
    """Rows for y and y′. A parent whose row is `gone` lends its letter to no bit."""
    bits = np.stack([step.crossed, step.offspring])
    roles = _by_fitness(np.array([step.crossed_fitness, step.offspring_fitness]), bits.shape[1])
    roles[0, step.best_before : step.crossed_fitness] = Role.MISSED
    _mark_child(roles[1], step)
    sources = np.zeros_like(bits)
    differing = step.parent_bits[0] != step.parent_bits[-1]
    for row, parent, letter in zip(step.parents, step.parent_bits, letters, strict=False):
        if row != gone:
            sources[:, differing & (step.crossed == parent)] = Source[letter]
    sources[1, list(step.flips)] = Source.NONE
    return Cells(roles, bits, sources)


def faded(roles: Grid) -> Grid:
    """Bits that have a part in the step keep their colour."""
    dimmed = roles.copy()
    dimmed[roles == Role.PLAIN] = Role.FADED
    dimmed[roles == Role.LEADING] = Role.FADED_LEADING
    return dimmed


def _backdrop(shown: MatrixView, differences: bool) -> Grid:
    """The roles before any single bit is marked."""
    frontier, spotlight = shown.frontier, shown.spotlight
    plain = _by_fitness(shown.fitness, frontier.n)
    if differences:
        leader = frontier.leaders[0]
        roles = np.where(shown.bits == shown.bits[leader], Role.SAME, Role.DIFFERENT).astype(np.int8)
        roles[leader] = plain[leader]
        return roles
    if shown.shows_state_before and shown.step and not spotlight:
        spotlight = shown.step.parents, range(frontier.n)
    if not spotlight:
        return plain
    roles, lit = faded(plain), np.s_[list(spotlight[0]), spotlight[1].start : spotlight[1].stop]
    roles[lit] = plain[lit]
    return roles


def population_cells(shown: MatrixView, differences: bool) -> Cells:
    frontier, step, offspring_row = shown.frontier, shown.visible_step, shown.offspring_row
    cells = Cells(_backdrop(shown, differences), shown.bits.copy(), np.zeros_like(shown.bits))
    if step and offspring_row is not None and not shown.shows_state_before:
        _mark_child(cells.roles[offspring_row], step)
    if shown.donors:
        cells.roles[list(shown.donors), frontier.best] = Role.DONOR
    if step and shown.shows_state_before:
        deciding = step.parent_bits[:, : step.crossed_fitness]
        given = np.where(deciding > deciding[::-1], Source.GIVEN, Source.NONE)
        cells.sources[list(step.parents), : step.crossed_fitness] = given
        if offspring_row is not None:
            for grid, child in zip(cells, offspring_cells(step, shown.parent_letters, offspring_row), strict=True):
                grid[offspring_row] = child[1]
    return cells
