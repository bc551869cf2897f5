"""Which role each bit plays, in the population and in the child."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...model.kernel import Ints
from ...model.step import Step
from ...presenters.live.tableau import Beat, Tableau
from .cells import Grid, Role, Source


class Cells(NamedTuple):
    roles: Grid
    bits: Grid
    sources: Grid


def _by_fitness(fitness: Ints, n: int) -> Grid:
    return (np.arange(n) < fitness[:, None]).astype(np.int8)  # PLAIN is 0 and LEADING is 1


def _mark_child(roles: Grid, step: Step) -> None:
    if step.essential:
        roles[step.best_before + 1 : step.offspring_fitness] = Role.FREE
    roles[list(step.flips)] = Role.FLIPPED
    if step.extra_free_riders:
        roles[step.best_before : step.offspring_fitness] = Role.EXTRA


def child_cells(step: Step, letters: str = "AB") -> Cells:
    """Rows for y and y′."""
    bits = np.stack([step.crossed, step.offspring])
    roles = _by_fitness(np.array([step.crossed_fitness, step.offspring_fitness]), bits.shape[1])
    a, b = step.parent_bits[0], step.parent_bits[-1]
    sources = ((a != b) * np.where(step.crossed == a, Source[letters[0]], Source[letters[1]])).astype(np.int8)
    roles[0, step.best_before : step.crossed_fitness] = Role.MISSED
    _mark_child(roles[1], step)
    return Cells(roles, bits, np.stack([sources, sources * (step.crossed == step.offspring)]))


def population_cells(shown: Tableau, differences: bool) -> Cells:
    frontier, step, bits = shown.frontier, shown.told_step, shown.bits.copy()
    roles, sources = _by_fitness(shown.fitness, frontier.n), np.zeros_like(bits)
    spotlight = shown.spotlight
    if shown.key and shown.step and not spotlight:
        spotlight = shown.step.parents, range(frontier.n)
    if differences:
        leader = frontier.leaders[0]
        reference = roles[leader].copy()
        roles = np.int8(Role.SAME) + (bits != bits[leader])  # DIFFERENT follows SAME
        roles[leader] = reference
    elif spotlight:
        roles += np.int8(Role.FADED)  # FADED_LEADING follows FADED
        roles[list(spotlight[0]), spotlight[1].start : spotlight[1].stop] -= np.int8(Role.FADED)
    if step and not shown.key and step.replaced is not None:
        _mark_child(roles[step.replaced], step)
    if frontier.donors and shown.with_donors:
        roles[list(frontier.donors), frontier.best] = Role.DONOR
    if step and shown.key:
        deciding = step.parent_bits[:, : step.crossed_fitness]
        sources[list(step.parents), : step.crossed_fitness] = (deciding > deciding[::-1]) * Source.GIVEN
        if shown.beat is Beat.ARRIVAL and step.replaced is not None:
            for target, child in zip((roles, bits, sources), child_cells(step, shown.parent_letters), strict=True):
                target[step.replaced] = child[1]
    return Cells(roles, bits, sources)
