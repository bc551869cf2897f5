"""The one state that the picture, the status line and the text alternative all speak of."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from enum import IntEnum
from functools import cached_property

import numpy as np

from ...model.algorithm import distance
from ...model.frontier import Frontier
from ...model.kernel import Ints
from ...model.simulation import Simulation
from ...model.step import Bits, Step, leading_ones

MARKS = frozenset({"k+1", "k+2", "tags", "bracket"})
_DISTANCE_RULES = ("diversity", "greedy")


def _fitness(bits: Bits) -> Ints:
    return np.array([leading_ones(row) for row in bits], np.int64)


class Beat(IntEnum):
    """The parts in which guided play tells a key moment."""

    CHANCE = 0
    CROSSOVER = 1
    ARRIVAL = 2


@dataclass(frozen=True, eq=False)
class Tableau:
    """At a key moment (an extra free rider or a near miss) this is the population *before* the step.

    Without a `beat` it tells the whole step at once. The tour leaves out `marks` that it has not
    introduced, and fades all but a `spotlight` of rows and columns. In a `trial` the step is
    only tried: its child is shown, and neither placed nor dropped.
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
    trial: bool = False
    unborn: bool = False  # the parents are chosen and the child is still to come: where a step's motion starts
    weighs_ties: bool = False  # whether the tie rule compares distances, so that the picture keeps room for them
    numbered: bool = True  # whether the rows' numbers are on show, so that words may use them

    @classmethod
    def of(cls, sim: Simulation, with_step: bool = True, beat: Beat | None = None, donors: bool = True) -> Tableau:
        step = sim.last_step if with_step and not sim.interventions_now else None
        shown = cls._after(sim.population, sim.fitness, step)
        with_donors = donors and sim.config.mu > 1
        return replace(
            shown,
            frontier=shown.frontier if with_donors else replace(shown.frontier, donors=()),
            beat=beat if shown.key else None,
            with_donors=with_donors,
            respectful=not callable(sim.settings.crossover),
            weighs_ties=sim.settings.tie_breaker in _DISTANCE_RULES and sim.config.mu > 1,
        )

    @classmethod
    def of_rows(cls, bits: Bits) -> Tableau:
        """A population with no step."""
        return cls._after(bits, _fitness(bits), None)

    @classmethod
    def of_step(cls, before: Bits, step: Step) -> Tableau:
        """A whole step, from the population before it."""
        bits = before.copy()
        if step.replaced is not None:
            bits[step.replaced] = step.offspring
        return cls._after(bits, _fitness(bits), step)

    @classmethod
    def of_trial(cls, bits: Bits, step: Step) -> Tableau:
        """A crossover of two of these rows that is only tried."""
        return replace(cls.of_rows(bits), step=step, trial=True)

    @classmethod
    def _after(cls, bits: Bits, fitness: Ints, step: Step | None) -> Tableau:
        shown = cls(bits, fitness, Frontier.of(bits, fitness), step)
        if step is not None and step.crossed_fitness > step.best_before:
            return replace(shown._with_evicted_row(), key=True)
        return shown

    def _with_evicted_row(self) -> Tableau:
        step = self.step
        if step is None or step.evicted is None:
            return self
        bits, fitness = self.bits.copy(), self.fitness.copy()
        bits[step.replaced], fitness[step.replaced] = step.evicted, leading_ones(step.evicted)
        frontier = Frontier.of(bits, fitness)
        if not self.with_donors:
            frontier = replace(frontier, donors=())
        return replace(self, bits=bits, fitness=fitness, frontier=frontier)

    def opening(self) -> Tableau:
        """What is seen just before this is told: the start of its motion."""
        if self.told_step is None:
            return self
        if self.beat is Beat.ARRIVAL:
            return replace(self, beat=Beat.CROSSOVER)
        return replace(self._with_evicted_row(), unborn=True)

    @property
    def told_step(self) -> Step | None:
        """The step, once the story has come to it."""
        return None if self.beat is Beat.CHANCE else self.step

    @property
    def dwells(self) -> bool:
        """Whether the picture dwells on a crossover, with the population as it was before."""
        return self.key or self.trial

    @property
    def child_row(self) -> int | None:
        """The row in which the picture shows the child, if it has arrived."""
        if self.step is None or self.unborn or (self.dwells and self.beat is not Beat.ARRIVAL):
            return None
        return self.step.replaced

    @cached_property
    def tie_distances(self) -> tuple[int, int] | None:
        """How far the child and its rival each are from the other rows, if that decided the step."""
        step = self.step
        if step is None or step.rival is None or step.tie_breaker not in _DISTANCE_RULES or len(self.bits) == 1:
            return None
        rival = self.bits[step.rival] if step.evicted is None else step.evicted
        others = np.delete(self.bits, step.rival, axis=0)
        return distance(step.offspring, others), distance(rival, others)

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
