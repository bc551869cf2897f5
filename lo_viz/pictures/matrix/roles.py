"""Which role each bit plays, in the population and in the step."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from ...model.frontier import Frontier
from ...model.kernel import Ints
from ...model.step import Bits, Step
from .cells import Role

Roles = NDArray[np.int8]


def _by_fitness(fitness: Ints, n: int) -> Roles:
    return (np.arange(n) < fitness[:, None]).astype(np.int8)  # PLAIN is 0 and LEADING is 1


def _mark_gain(row: Roles, step: Step) -> None:
    if step.extra_free_riders:
        row[step.best_before : step.offspring_fitness] = Role.EXTRA
    elif step.essential:
        row[step.best_before] = Role.FLIPPED
        row[step.best_before + 1 : step.offspring_fitness] = Role.FREE


def population_roles(bits: Bits, fitness: Ints, frontier: Frontier, step: Step | None, differences: bool) -> Roles:
    roles = _by_fitness(fitness, frontier.n)
    if differences:
        leader = frontier.leaders[0]
        reference = roles[leader].copy()
        roles = np.int8(Role.SAME) + (bits != bits[leader])  # DIFFERENT follows SAME
        roles[leader] = reference
    if frontier.donors:
        roles[list(frontier.donors), frontier.best] = Role.DONOR
    if step and step.replaced is not None:
        _mark_gain(roles[step.replaced], step)
    return roles


def step_rows(step: Step) -> tuple[Roles, Bits]:
    """Rows for parent A, parent B, y and y′. After a copy, B repeats A."""
    a, b = step.parent_bits[0], step.parent_bits[-1]
    bits = np.stack([a, b, step.crossed, step.offspring])
    n, differ = len(a), a != b
    fitness = np.where(bits.all(axis=1), n, bits.argmin(axis=1))
    roles = _by_fitness(fitness, n)
    if len(step.parents) == 2:
        roles[:2][roles[:2] == Role.PLAIN] = Role.UNUSED
        for row, source in enumerate((Role.FROM_A, Role.FROM_B)):
            gave = differ & (step.crossed == bits[row])
            roles[row, gave], roles[2, gave] = Role.GIVEN, source
            if step.crossed_fitness > step.best_before:
                gave[step.crossed_fitness :] = False
                roles[row, gave] = Role.MISSED if step.near_miss else Role.EXTRA
        roles[2, step.best_before : step.crossed_fitness] = Role.MISSED if step.near_miss else Role.EXTRA
    _mark_gain(roles[3], step)
    roles[3, list(step.flips)] = Role.FLIPPED
    return roles, bits
