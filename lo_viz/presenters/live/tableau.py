"""The one state that the picture, the status line and the text alternative all speak of."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from enum import IntEnum
from functools import cached_property

import numpy as np

from ...model.frontier import Frontier
from ...model.kernel import Ints
from ...model.simulation import Simulation
from ...model.step import Bits, Step, leading_ones

MARKS = frozenset({"k+1", "k+2", "tags", "bracket"})


class Beat(IntEnum):
    """The parts in which guided play tells a key moment."""

    CHANCE = 0
    CROSSOVER = 1
    ARRIVAL = 2


@dataclass(frozen=True, eq=False)
class Tableau:
    """At a key moment (an extra free rider or a near miss) this is the population *before* the step.

    Without a `beat` it tells the whole step at once. The tour leaves out `marks` that it has not
    introduced, and fades all but a `spotlight` of rows and columns.
    """

    bits: Bits
    fitness: Ints
    frontier: Frontier
    step: Step | None = None
    key: bool = False
    beat: Beat | None = None
    with_donors: bool = True
    respectful: bool = True  # whether crossover is known to make no bit that both parents lack
    with_odds: bool = True
    with_child: bool = True
    parent_letters: str = "AB"
    marks: frozenset[str] = MARKS
    spotlight: tuple[tuple[int, ...], range] | None = None

    @classmethod
    def of(cls, sim: Simulation, with_step: bool = True, beat: Beat | None = None, donors: bool = True) -> Tableau:
        bits, fitness = sim.population, sim.fitness
        step = sim.last_step if with_step and not sim.interventions_now else None
        key = step is not None and step.crossed_fitness > step.best_before
        if key and step and step.evicted is not None:
            bits[step.replaced], fitness[step.replaced] = step.evicted, leading_ones(step.evicted)
        frontier, donors = Frontier.of(bits, fitness), donors and sim.config.mu > 1
        frontier = frontier if donors else replace(frontier, donors=())
        return cls(
            bits, fitness, frontier, step, key, beat if key else None, donors, not callable(sim.settings.crossover)
        )

    @property
    def told_step(self) -> Step | None:
        """The step, once the story has come to it."""
        return None if self.beat is Beat.CHANCE else self.step

    @property
    def tail(self) -> range:
        """The columns on which d is measured."""
        return range(self.frontier.best + 1, self.frontier.n)

    @property
    def pairs(self) -> int:
        return math.comb(len(self.bits), 2)

    @cached_property
    def differing_pairs(self) -> Ints:
        """For each column of the tail, how many pairs of rows differ in it."""
        ones = self.bits[:, self.tail.start :].sum(axis=0, dtype=np.int64)
        return np.asarray(ones * (len(self.bits) - ones))

    @property
    def diversity(self) -> float:
        comparisons = self.pairs * len(self.tail)
        return int(self.differing_pairs.sum()) / comparisons if comparisons else math.nan
