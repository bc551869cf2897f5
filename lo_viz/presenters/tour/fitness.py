"""Stop 1: the fitness function, and one step of the algorithm."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

from ...model.arrays import Bits
from ...model.step import Step, leading_ones
from ..live.matrix_view import Cue, MatrixView, apply_step
from ..welcome import OPENING
from .run import CONFIG, flipped, step_on, tour_run
from .stop import Action, Slide, Stop

_STEPS_TO_CHOOSE_FROM = 300


def flip_effect(before: Bits, row: int, column: int) -> str:
    """A sentence on how one flip changes the fitness of its individual."""
    old, new = leading_ones(before[row]), leading_ones(flipped(before, row, column)[row])
    if new > old:
        return f"Bit {column + 1} was the first zero of row {row + 1}, so its fitness has risen from {old} to {new}."
    if new < old:
        return (
            f"Bit {column + 1} is now the first zero of row {row + 1}, so its fitness has fallen from {old} to {new}."
        )
    return f"Bit {column + 1} comes after the first zero of row {row + 1}, so its fitness is still {old}."


def _step_caption(step: Step) -> str:
    if len(step.parents) == 2:
        made = (
            "In each step, the (μ+1) GA copies a parent or, as here, crosses two; "
            "where they differ, a letter shows which parent the bit came from."
        )
    else:
        made = "In each step, the (μ+1) GA crosses two parents or, as here, copies one."
    flipped_bits = "none"
    if step.flips:
        flipped_bits = "the orange one" if len(step.flips) == 1 else f"the {len(step.flips)} orange ones"
    mutated = f"Mutation then flips about one bit, here {flipped_bits}."
    if step.replaced is None:
        return f"{made} {mutated} This offspring is less fit than every individual, so it is dropped."
    return f"{made} {mutated} This offspring replaces a least fit individual if it is at least as fit."


def _shows_every_part(step: Step) -> bool:
    mixed = len(step.parents) == 2 and all((step.crossed != parent).any() for parent in step.parent_bits)
    one_idle_flip = len(step.flips) == 1 and step.offspring_fitness == step.crossed_fitness <= step.best_before
    return mixed and one_idle_flip and step.replaced not in (None, *step.parents)


@dataclass(frozen=True, eq=False)
class FitnessStop(Stop):
    """Stop 1, at which the student flips bits and then takes steps.

    If a `step` is shown, `population` is the one before it. `t` is the latest step whose random numbers were used.
    """

    population: Bits
    effect: str = ""
    step: Step | None = None
    t: int = 0

    @property
    def _current_population(self) -> Bits:
        return apply_step(self.population, self.step) if self.step else self.population

    def clicked(self, row: int, column: int | None) -> Stop:
        if column is None:
            return self
        population = self._current_population
        return FitnessStop(flipped(population, row, column), flip_effect(population, row, column), None, self.t)

    def _stepped(self) -> Stop:
        """Take a step. The first is chosen to show every part of the algorithm, and later ones are not selected."""
        population = self._current_population
        step = step_on(population, self.t + 1)
        if self.t == 0:
            candidates = (step_on(population, t) for t in range(1, _STEPS_TO_CHOOSE_FROM))
            step = next(filter(_shows_every_part, candidates), step)
        return FitnessStop(population, "", step, step.t)

    @property
    def buttons(self) -> dict[str, Action | None]:
        return {"Step": self._stepped}

    @property
    def stage(self) -> int:
        if self.t:
            return 3
        return 2 if self.effect else 1

    def next_action(self) -> Stop | None:
        if self.t:
            return None
        return self._stepped() if self.effect else self.clicked(tour_run().leader, tour_run().k)

    @cached_property
    def slide(self) -> Slide:
        if self.step:
            shown = MatrixView.of_step(self.population, self.step, Cue.STEP)
            return Slide(_step_caption(self.step), "Press Step again, or Next.", shown, play=True)
        shown = MatrixView.of_population(self.population, Cue.NONE)
        if self.effect:
            caption = (
                f"{self.effect} A genetic algorithm (GA) cannot pick bits like this: "
                f"it improves its μ = {CONFIG.mu} individuals by random steps."
            )
            return Slide(caption, "Try other bits, then press Step.", shown)
        return Slide(OPENING, "Click any bit to flip it, and watch the fitness.", shown)
