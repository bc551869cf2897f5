"""The view model of the matrix, which the picture, the status line and the text alternative all describe."""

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
    """The population after a step."""
    bits = before.copy()
    if step.replaced is not None:
        bits[step.replaced] = step.offspring
    return bits


class ViewKind(Enum):
    """The kind of a matrix view: which population it shows, and how to read its step."""

    PLAIN = auto()  # the population after the step, if there is a step
    KEY = auto()  # the population *before* a crossover that beat the leader
    TRIAL = auto()  # the population with a trial offspring, which is neither accepted nor dropped
    BY_HAND = auto()  # the population after a bit was flipped in place, so there is no offspring


class Stage(IntEnum):
    """The stages in which guided play presents a key moment."""

    CHANCE = 0
    CROSSOVER = 1
    ARRIVAL = 2


class Cue(Flag):
    """The annotations that a matrix view can show besides the bits and the fitness values."""

    NONE = 0
    K1 = auto()  # the flag on k+1
    K2 = auto()  # the flags on k+2 and on the leader's first zero
    NOTES = auto()  # the explanations beside the flags
    LEADERS = auto()
    DONORS = auto()
    D = auto()  # the bracket over the tail, with the value of d
    PARENTS = auto()
    OFFSPRING = auto()  # with its flipped bits and the result of selection
    COUNTS = auto()  # for each position of the tail, the number of pairs that differ
    STEP = PARENTS | OFFSPRING
    USUAL = K1 | K2 | NOTES | LEADERS | DONORS | D | STEP


@dataclass(frozen=True, eq=False)
class MatrixView:
    """A population, optionally with one step, and the annotations to show with it.

    Without a `stage`, the whole step is shown at once. A `spotlight` fades everything outside its rows and columns.

    `cues` are the annotations that have been introduced to the viewer. `question` is None unless a question is open. It
    then holds the cues that the question refers to, often Cue.NONE. All other cues are hidden, because they could give
    away the answer.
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
    parent_letters: str = "AB"  # empty in a race, where A and B name the runs
    spotlight: tuple[tuple[int, ...], range] | None = None
    numbered: bool = True  # whether row numbers are visible, so that text may refer to them

    @classmethod
    def of(cls, sim: Simulation, with_step: bool = True, stage: Stage | None = None, donors: bool = True) -> MatrixView:
        """The view of a run at its current step."""
        step = sim.last_step if with_step and not sim.interventions_now else None
        shown = cls._after(sim.population, sim.fitness, step)
        cues = Cue.USUAL if donors and sim.config.mu > 1 else Cue.USUAL & ~Cue.DONORS
        return replace(shown, stage=stage if shown.is_key_moment else None, cues=cues, settings=sim.settings)

    @classmethod
    def of_population(cls, bits: Bits, cues: Cue = Cue.USUAL) -> MatrixView:
        """The view of a population without a step."""
        return replace(cls._after(bits, _fitness(bits), None), cues=cues)

    @classmethod
    def of_step(cls, before: Bits, step: Step, cues: Cue = Cue.USUAL) -> MatrixView:
        """The view of a step, given the population before it."""
        bits = apply_step(before, step)
        return replace(cls._after(bits, _fitness(bits), step), cues=cues)

    @classmethod
    def of_trial(cls, bits: Bits, step: Step, cues: Cue = Cue.USUAL) -> MatrixView:
        """The view of a population with a trial offspring, which does not enter selection."""
        return replace(cls.of_population(bits, cues), step=step, kind=ViewKind.TRIAL)

    @classmethod
    def _after(cls, bits: Bits, fitness: Ints, step: Step | None) -> MatrixView:
        shown = cls(bits, fitness, Frontier.of(bits, fitness), step)
        if step is not None and step.crossed_fitness > step.best_before:
            return replace(shown._before_replacement(), kind=ViewKind.KEY)
        return shown

    def _before_replacement(self) -> MatrixView:
        step = self.step
        if step is None or step.evicted is None:
            return self
        bits, fitness = self.bits.copy(), self.fitness.copy()
        bits[step.replaced], fitness[step.replaced] = step.evicted, leading_ones(step.evicted)
        return replace(self, bits=bits, fitness=fitness, frontier=Frontier.of(bits, fitness))

    def opening(self) -> MatrixView:
        """The view from which the animation of this view starts."""
        if self.visible_step is None:
            return self
        if self.stage is Stage.ARRIVAL:
            return replace(self, stage=Stage.CROSSOVER)
        return replace(self._before_replacement(), cues=self.cues & ~Cue.OFFSPRING)

    def asked(self, visible: Cue = Cue.NONE) -> MatrixView:
        """This view with a question open, which hides all but the `visible` cues."""
        return replace(self, question=visible)

    def shows(self, cue: Cue) -> bool:
        """Whether the picture and its text may show this cue."""
        return cue in self.cues and (self.question is None or cue in self.question)

    @property
    def donors(self) -> tuple[int, ...]:
        """The rows that are marked as donors."""
        return self.frontier.donors if self.shows(Cue.DONORS) else ()

    @property
    def visible_step(self) -> Step | None:
        """The step, or None if the cues or the stage still hide it."""
        return self.step if self.shows(Cue.PARENTS) and self.stage is not Stage.CHANCE else None

    @property
    def is_key_moment(self) -> bool:
        return self.kind is ViewKind.KEY

    @property
    def shows_state_before(self) -> bool:
        """Whether the view shows a crossover together with the population before it."""
        return self.kind in (ViewKind.KEY, ViewKind.TRIAL) and self.shows(Cue.PARENTS)

    @property
    def respectful(self) -> bool:
        """Whether the crossover is known to keep every bit on which the parents agree."""
        return crossover_info(self.settings.crossover).respectful

    @property
    def compares_distances(self) -> bool:
        """Whether Hamming distances decide ties, in which case the picture reserves space for them."""
        by_rule = tie_breaker_info(self.settings.tie_breaker).compares_distances and len(self.bits) > 1
        return by_rule or self.tie_distances is not None

    @property
    def offspring_row(self) -> int | None:
        """The row that shows the offspring, or None if it has not entered the population."""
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
        """The total Hamming distances of the offspring and its rival to the rest, if they decided a tie."""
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
        """The columns over which d is measured."""
        return range(self.frontier.best + 1, self.frontier.n)

    @property
    def pairs(self) -> int:
        return math.comb(len(self.bits), 2)

    @cached_property
    def differing_pairs(self) -> Ints:
        """For each column of the tail, the number of pairs of individuals that differ in it."""
        ones = self.bits[:, self.tail.start :].sum(axis=0, dtype=np.int64)
        return np.asarray(ones * (len(self.bits) - ones))

    @property
    def diversity(self) -> float:
        comparisons = self.pairs * len(self.tail)
        return int(self.differing_pairs.sum()) / comparisons if comparisons else math.nan
