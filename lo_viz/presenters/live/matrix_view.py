"""The one state that the picture, the status line and the text alternative all speak of."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from enum import Enum, Flag, IntEnum, auto
from functools import cached_property

import numpy as np

from ...model.arrays import Bits, Ints
from ...model.config import Config
from ...model.frontier import Frontier
from ...model.operators import total_distance
from ...model.rules import crossover_info, tie_breaker_info
from ...model.simulation import Simulation
from ...model.step import Step, leading_ones

_VANILLA = Config()


def _fitness(bits: Bits) -> Ints:
    return np.array([leading_ones(row) for row in bits], np.int64)


def apply_step(before: Bits, step: Step) -> Bits:
    """The rows after a step."""
    bits = before.copy()
    if step.replaced is not None:
        bits[step.replaced] = step.offspring
    return bits


class ViewKind(Enum):
    """Which population the picture shows, and what its step means."""

    PLAIN = auto()  # the rows after the step, if there is one
    KEY = auto()  # the rows *before* a crossover that beat the leader
    TRIAL = auto()  # the rows, and a child that is only tried: neither placed nor dropped
    BY_HAND = auto()  # the rows after a flip that was made in place, so with no child below them


class Stage(IntEnum):
    """The parts in which guided play tells a key moment."""

    CHANCE = 0
    CROSSOVER = 1
    ARRIVAL = 2


class Cue(Flag):
    """What a picture can tell beyond the bits and their fitness."""

    NONE = 0
    K1 = auto()  # the flag on k+1
    K2 = auto()  # the flags on k+2 and on the leader's first zero
    NOTES = auto()  # what the flags say of their columns
    LEADERS = auto()
    DONORS = auto()
    D = auto()  # the bracket, with its value
    PARENTS = auto()
    OFFSPRING = auto()  # with its flips and its fate
    COUNTS = auto()  # under each column of the tail, the pairs that differ
    STEP = PARENTS | OFFSPRING
    USUAL = K1 | K2 | NOTES | LEADERS | DONORS | D | STEP


@dataclass(frozen=True, eq=False)
class MatrixView:
    """Without a `stage` it tells the whole step at once. It fades all but a `spotlight` of rows and columns.

    `cues` are those that the viewer has met. `question` is None unless a question is open. Then it holds the cues
    that the question itself speaks of, often Cue.NONE, and every other cue is hidden, since it might be the answer.
    """

    bits: Bits
    fitness: Ints
    frontier: Frontier
    step: Step | None = None
    kind: ViewKind = ViewKind.PLAIN
    stage: Stage | None = None
    cues: Cue = Cue.USUAL
    question: Cue | None = None
    settings: Config = _VANILLA
    parent_letters: str = "AB"  # none in a race, where A and B name the runs
    spotlight: tuple[tuple[int, ...], range] | None = None
    numbered: bool = True  # whether the rows' numbers are on show, so that words may use them

    @classmethod
    def of(cls, sim: Simulation, with_step: bool = True, stage: Stage | None = None, donors: bool = True) -> MatrixView:
        step = sim.last_step if with_step and not sim.interventions_now else None
        shown = cls._after(sim.population, sim.fitness, step)
        cues = Cue.USUAL if donors and sim.config.mu > 1 else Cue.USUAL & ~Cue.DONORS
        return replace(shown, stage=stage if shown.is_key_moment else None, cues=cues, settings=sim.settings)

    @classmethod
    def of_rows(cls, bits: Bits, cues: Cue = Cue.USUAL) -> MatrixView:
        """A population with no step."""
        return replace(cls._after(bits, _fitness(bits), None), cues=cues)

    @classmethod
    def of_step(cls, before: Bits, step: Step, cues: Cue = Cue.USUAL) -> MatrixView:
        """A whole step, from the population before it."""
        bits = apply_step(before, step)
        return replace(cls._after(bits, _fitness(bits), step), cues=cues)

    @classmethod
    def of_trial(cls, bits: Bits, step: Step, cues: Cue = Cue.USUAL) -> MatrixView:
        """A child of these rows that is only tried."""
        return replace(cls.of_rows(bits, cues), step=step, kind=ViewKind.TRIAL)

    @classmethod
    def _after(cls, bits: Bits, fitness: Ints, step: Step | None) -> MatrixView:
        shown = cls(bits, fitness, Frontier.of(bits, fitness), step)
        if step is not None and step.crossed_fitness > step.best_before:
            return replace(shown._with_evicted_row(), kind=ViewKind.KEY)
        return shown

    def _with_evicted_row(self) -> MatrixView:
        step = self.step
        if step is None or step.evicted is None:
            return self
        bits, fitness = self.bits.copy(), self.fitness.copy()
        bits[step.replaced], fitness[step.replaced] = step.evicted, leading_ones(step.evicted)
        return replace(self, bits=bits, fitness=fitness, frontier=Frontier.of(bits, fitness))

    def opening(self) -> MatrixView:
        """What is seen just before this is told: the start of its motion."""
        if self.visible_step is None:
            return self
        if self.stage is Stage.ARRIVAL:
            return replace(self, stage=Stage.CROSSOVER)
        return replace(self._with_evicted_row(), cues=self.cues & ~Cue.OFFSPRING)

    def asked(self, naming: Cue = Cue.NONE) -> MatrixView:
        """This picture while a question is open. Only the cues that the question is `naming` stay."""
        return replace(self, question=naming)

    def shows(self, cue: Cue) -> bool:
        """Whether the picture, and any words about it, may tell this."""
        return cue in self.cues and (self.question is None or cue in self.question)

    @property
    def donors(self) -> tuple[int, ...]:
        """The rows that are marked as donors."""
        return self.frontier.donors if self.shows(Cue.DONORS) else ()

    @property
    def visible_step(self) -> Step | None:
        """The step, once the story has come to it."""
        return self.step if self.shows(Cue.PARENTS) and self.stage is not Stage.CHANCE else None

    @property
    def is_key_moment(self) -> bool:
        return self.kind is ViewKind.KEY

    @property
    def shows_state_before(self) -> bool:
        """Whether the picture dwells on a crossover, with the population as it was before."""
        return self.kind in (ViewKind.KEY, ViewKind.TRIAL) and self.shows(Cue.PARENTS)

    @property
    def respectful(self) -> bool:
        """Whether crossover is known to make no bit that both parents lack."""
        return crossover_info(self.settings.crossover).respectful

    @property
    def compares_distances(self) -> bool:
        """Whether ties go by how much rows differ, so that the picture keeps room to show that."""
        by_rule = tie_breaker_info(self.settings.tie_breaker).compares_distances and len(self.bits) > 1
        return by_rule or self.tie_distances is not None

    @property
    def offspring_row(self) -> int | None:
        """The row in which the picture shows the child, if it has arrived."""
        step = self.visible_step
        if (
            step is None
            or not self.shows(Cue.OFFSPRING)
            or (self.shows_state_before and self.stage is not Stage.ARRIVAL)
        ):
            return None
        return step.replaced

    @cached_property
    def tie_distances(self) -> tuple[int, int] | None:
        """How far the child and its rival each are from the other rows, if that decided the step."""
        step = self.step
        if step is None or step.rival is None or len(self.bits) == 1:
            return None
        if not tie_breaker_info(step.tie_breaker).compares_distances:
            return None
        rival = self.bits[step.rival] if step.evicted is None else step.evicted
        others = np.delete(self.bits, step.rival, axis=0)
        return total_distance(step.offspring, others), total_distance(rival, others)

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
