"""Stops 3 and 4: an improving mutation, the takeover that follows it, and the donor."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cache, cached_property

from ...model.arrays import Bits
from ...model.step import Step, leading_ones
from ..live.matrix_view import Cue, MatrixView, ViewKind
from .fitness import flip_effect
from .run import CONFIG, flipped, tour_run
from .stop import Action, Slide, Stop

_FLAGS = Cue.K1 | Cue.K2 | Cue.NOTES | Cue.LEADERS | Cue.STEP
_COPIES_PER_SECOND = 0.8


def _copy(population: Bits, parent: int, replaced: int, flip: int | None = None) -> Step:
    """A constructed step, in which a copy of `parent` replaces the individual in row `replaced`."""
    fitness = list(map(leading_ones, population))
    return Step(
        t=0,
        parents=(parent,),
        parent_bits=population[[parent]],
        crossed=population[parent],
        offspring=population[parent] if flip is None else flipped(population, parent, flip)[parent],
        replaced=replaced,
        best_before=max(fitness),
        worst_before=min(fitness),
        tie_breaker=CONFIG.tie_breaker,
        evicted=population[replaced],
    )


@cache
def _takeover() -> list[MatrixView]:
    """The steps in which copies of the leader replace the others. Stop 7 continues from this takeover."""
    population, leader, steps = tour_run().improved, tour_run().leader, []
    for row in range(len(population)):
        if row != leader:
            steps.append(
                MatrixView.of_step(population, _copy(population, leader, row), Cue.K1 | Cue.LEADERS | Cue.STEP)
            )
            population = steps[-1].bits
    return steps


@dataclass(frozen=True, eq=False)
class TakeoverStop(Stop):
    """Stop 3, at which the student flips position k+1 and then lets the leader take over.

    Each click starts from the waiting population again. `copies` counts the leader's copies, and grows with time.
    The stop is done once the student has seen both a free rider and the takeover, in either order.
    """

    cell: tuple[int, int] | None = None
    seen_rider: bool = False
    seen_takeover: bool = False
    copies: float = 0

    @staticmethod
    def _mutation(row: int, column: int) -> Step:
        return _copy(tour_run().waiting, row, row, column)

    def clicked(self, row: int, column: int | None) -> Stop:
        if column is None:
            return self
        gain = self._mutation(row, column).gain
        return TakeoverStop((row, column), self.seen_rider or gain > 1, self.seen_takeover)

    @property
    def _has_leader(self) -> bool:
        return self.cell is not None and self.cell[1] == tour_run().k

    @property
    def _can_take_over(self) -> bool:
        return self.cell == (tour_run().leader, tour_run().k)

    def _take_over(self) -> Stop:
        return replace(self, copies=1, seen_takeover=True)

    @property
    def buttons(self) -> dict[str, Action | None]:
        return {"Copy the leader": self._take_over if self._can_take_over else None}

    @property
    def animating(self) -> bool:
        return 0 < self.copies < CONFIG.mu - 1

    def advanced(self, seconds: float) -> Stop:
        return replace(self, copies=min(self.copies + seconds * _COPIES_PER_SECOND, CONFIG.mu - 1))

    @property
    def stage(self) -> int:
        if not self.seen_rider:
            return 1
        if self.seen_takeover:
            return 4
        return 3 if self._can_take_over else 2

    def next_action(self) -> Stop | None:
        run = tour_run()
        if not self.seen_rider:
            return self.clicked(run.donor, run.k)
        if self.seen_takeover:
            return None
        if not self._can_take_over:
            return self.clicked(run.leader, run.k)
        return self._take_over()

    def _task(self) -> str:
        if not self._has_leader:
            return "Make the mutation yourself: click a 0 at k+1."
        if not self.seen_rider:
            return "One individual gains more than the others. Click its 0 at k+1."
        if self.seen_takeover:
            return "Press Next."
        if not self._can_take_over:
            return f"Now try row {tour_run().leader + 1}: click its 0 at k+1."
        return "What happens to the others? Press “Copy the leader”."

    @cached_property
    def slide(self) -> Slide:
        run = tour_run()
        if self.cell is None:
            caption = (
                "So the population must wait until mutation happens to flip k+1. "
                "Such an improving mutation is rare, so waits make up most of the runtime, "
                "which is the number of steps needed to reach the optimum."
            )
            return Slide(caption, self._task(), MatrixView.of_population(run.waiting, Cue.K1 | Cue.NOTES), target=run.k)
        row, step = self.cell[0], self._mutation(*self.cell)
        if self.copies:
            caption = (
                "Copies of the leader replace the less fit individuals one by one: this is a takeover. "
                "When it ends, the next wait begins, on a higher fitness level k."
            )
            shown = _takeover()[int(self.copies) - 1]
            task = "" if self.seen_rider else "Another individual would have gained more. Press Next to see it."
            source = "a simplified takeover, in which mutation flips nothing"
            return Slide(caption, task, shown, play=True, source=source)
        shown = replace(MatrixView.of_step(run.waiting, step, _FLAGS), kind=ViewKind.BY_HAND)
        if not step.gain:
            caption = f"{flip_effect(run.waiting, *self.cell)} Only a flip at k+1 helps."
            # Such an offspring does not end the wait, so k and its label stay where they were.
            shown = replace(
                shown, frontier=MatrixView.of_population(run.waiting).frontier, cues=Cue.K1 | Cue.NOTES | Cue.STEP
            )
            return Slide(caption, self._task(), shown, target=run.k)
        caption = f"Row {row + 1} is now the leader, the fittest individual, and its fitness has risen by {step.gain}. "
        if step.free_riders:
            caption += "The green 1 was already there, and now counts without a wait: it is a free rider."
            shown = replace(shown, cues=_FLAGS & ~Cue.K2)
        else:
            caption += "It rises no further, because of the 0 at the next position, k+2."
        return Slide(caption, self._task(), shown, target=run.k)


@dataclass(frozen=True, eq=False)
class DonorStop(Stop):
    """Stop 4, at which the student looks for the donor."""

    picked: int | None = None

    def clicked(self, row: int, column: int | None) -> Stop:
        return DonorStop(row)

    @property
    def stage(self) -> int:
        return 2 if self.picked == tour_run().donor else 1

    def next_action(self) -> Stop | None:
        return None if self.picked == tour_run().donor else DonorStop(tour_run().donor)

    @cached_property
    def slide(self) -> Slide:
        run, task = tour_run(), "Click the row that has what the leader lacks."
        shown = MatrixView.of_population(run.improved, _FLAGS | Cue.DONORS)
        if self.picked is None:
            caption = (
                f"We are back at the start of the takeover by row {run.leader + 1}, whose first zero is at k+2. "
                "The other individuals are still there, so this is crossover's chance."
            )
            return Slide(caption, task, shown.asked(Cue.K1 | Cue.K2 | Cue.LEADERS))
        shown = replace(shown, spotlight=((run.leader, self.picked), range(run.k, run.k + 2)))
        if self.picked == run.donor:
            caption = (
                f"Row {run.donor + 1} has the 1 at k+2 that the leader lacks, so it is a donor. "
                "Crossover can beat the leader only with a donor, so this must happen before the takeover ends."
            )
            return Slide(caption, "", shown)
        if self.picked == run.leader:
            caption = "That is the leader itself. It needs a 1 at k+2 from another individual."
        else:
            caption = (
                f"Row {self.picked + 1} has a 0 at k+2, just like the leader. Their offspring would have a 0 there too."
            )
        return Slide(caption, task, shown.asked(Cue.K1 | Cue.K2 | Cue.LEADERS))
