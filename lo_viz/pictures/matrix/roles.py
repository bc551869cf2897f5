"""The role of each bit in the population and in the offspring."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...model.arrays import Ints
from ...model.step import Step
from ...presenters.live.matrix_view import MatrixView
from .canvas import Pixels
from .cells import Grid, Origin, Role, render_cells
from .layout import Layout


class Cells(NamedTuple):
    """A grid of cells, as three arrays of the same shape."""

    roles: Grid
    bits: Grid
    origins: Grid

    def pixels(self, layout: Layout, rows: Ints | list[int], height: int) -> Pixels:
        """Render the visible columns of these rows, each `height` pixels high."""
        roles, bits, origins = (grid[rows][:, layout.columns] for grid in self)
        return render_cells(roles, bits, origins, layout.cell_width, height, layout.unit, layout.dark)


def _by_fitness(fitness: Ints, n: int) -> Grid:
    return (np.arange(n) < fitness[:, None]).astype(np.int8)  # PLAIN is 0 and LEADING is 1


def _mark_offspring(roles: Grid, step: Step) -> None:
    if step.essential:
        roles[step.best_before + 1 : step.offspring_fitness] = Role.FREE
    roles[list(step.flips)] = Role.FLIPPED
    if step.extra_free_riders:
        roles[step.best_before : step.offspring_fitness] = Role.EXTRA


def offspring_cells(step: Step, letters: str = "AB", replaced_row: int | None = None) -> Cells:
    """The cells of the offspring before mutation (y) and after it (y′), as two rows.

    `replaced_row` is the row that the offspring has replaced. If it held a parent, that parent's letter is not shown.
    """
    bits = np.stack([step.crossed, step.offspring])
    roles = _by_fitness(np.array([step.crossed_fitness, step.offspring_fitness]), bits.shape[1])
    roles[0, step.best_before : step.crossed_fitness] = Role.MISSED
    _mark_offspring(roles[1], step)
    origins = np.zeros_like(bits)
    differing = step.parent_bits[0] != step.parent_bits[-1]
    for row, parent, letter in zip(step.parents, step.parent_bits, letters, strict=False):
        if row != replaced_row:
            origins[:, differing & (step.crossed == parent)] = Origin[letter]
    origins[1, list(step.flips)] = Origin.NONE
    return Cells(roles, bits, origins)


def faded(roles: Grid) -> Grid:
    """The roles with all ordinary bits faded. Bits that have a special role keep their colour."""
    dimmed = roles.copy()
    dimmed[roles == Role.PLAIN] = Role.FADED
    dimmed[roles == Role.LEADING] = Role.FADED_LEADING
    return dimmed


def _base_roles(view: MatrixView, differences: bool) -> Grid:
    """The roles of the population before any single bit is highlighted."""
    frontier, spotlight = view.frontier, view.spotlight
    plain = _by_fitness(view.fitness, frontier.n)
    if differences:
        leader = frontier.leaders[0]
        roles = np.where(view.bits == view.bits[leader], Role.SAME, Role.DIFFERENT).astype(np.int8)
        roles[leader] = plain[leader]
        return roles
    if view.shows_state_before and view.step and not spotlight:
        spotlight = view.step.parents, range(frontier.n)
    if not spotlight:
        return plain
    roles, lit = faded(plain), np.s_[list(spotlight[0]), spotlight[1].start : spotlight[1].stop]
    roles[lit] = plain[lit]
    return roles


def population_cells(view: MatrixView, differences: bool) -> Cells:
    """The cells of the population, with the donors' bits and the current step highlighted."""
    frontier, step, offspring_row = view.frontier, view.visible_step, view.offspring_row
    cells = Cells(_base_roles(view, differences), view.bits.copy(), np.zeros_like(view.bits))
    if step and offspring_row is not None and not view.shows_state_before:
        _mark_offspring(cells.roles[offspring_row], step)
    if view.donors:
        cells.roles[list(view.donors), frontier.best] = Role.DONOR
    if step and view.shows_state_before:
        deciding = step.parent_bits[:, : step.crossed_fitness]
        decisive = np.where(deciding > deciding[::-1], Origin.DECISIVE, Origin.NONE)
        cells.origins[list(step.parents), : step.crossed_fitness] = decisive
        if offspring_row is not None:
            for grid, offspring in zip(cells, offspring_cells(step, view.parent_letters, offspring_row), strict=True):
                grid[offspring_row] = offspring[1]
    return cells
