"""Stops 1, 3 and 4: fitness and one step, the lucky flip and its takeover, and the donor."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cache, cached_property

from ...model.arrays import Bits
from ...model.step import Step, leading_ones
from ..live.matrix_view import Cue, MatrixView, ViewKind, apply_step
from ..welcome import OPENING
from .run import CONFIG, flipped, setting, step_on
from .stop import Action, Slide, Stop

_FLAGS = Cue.K1 | Cue.K2 | Cue.NOTES | Cue.LEADERS | Cue.STEP
_STEPS_TO_CHOOSE_FROM = 300
_COPIES_A_SECOND = 0.8


def _effect(before: Bits, row: int, column: int) -> str:
    """What one flip does to its row's fitness."""
    old, new = leading_ones(before[row]), leading_ones(flipped(before, row, column)[row])
    if new > old:
        return f"Bit {column + 1} was the first zero of row {row + 1}, so its fitness has risen from {old} to {new}."
    if new < old:
        return (
            f"Bit {column + 1} is now the first zero of row {row + 1}, so its fitness has fallen from {old} to {new}."
        )
    return f"Bit {column + 1} lies to the right of the first zero of row {row + 1}, so its fitness is still {old}."


def _step_in_words(step: Step) -> str:
    if len(step.parents) == 2:
        made = "A step copies a random row, or as here crosses two: where A and B differ, a letter shows the giver."
    else:
        made = "A step crosses two random rows, or as here copies one."
    flipped_bits = "none"
    if step.flips:
        flipped_bits = "the orange one" if len(step.flips) == 1 else f"the {len(step.flips)} orange ones"
    mutated = f"Mutation then flips about one random bit of this child, here {flipped_bits}."
    if step.replaced is None:
        return f"{made} {mutated} The child is less fit than every row, so it is dropped."
    return f"{made} {mutated} The child replaces a least fit row, since it is no worse."


def _shows_every_part(step: Step) -> bool:
    mixed = len(step.parents) == 2 and all((step.crossed != parent).any() for parent in step.parent_bits)
    one_idle_flip = len(step.flips) == 1 and step.offspring_fitness == step.crossed_fitness <= step.best_before
    return mixed and one_idle_flip and step.replaced not in (None, *step.parents)


@dataclass(frozen=True, eq=False)
class Rows(Stop):
    """`rows` are those before the `step`, if one is on show. `t` is the latest step whose luck was used."""

    rows: Bits
    effect: str = ""
    step: Step | None = None
    t: int = 0

    @property
    def _rows_now(self) -> Bits:
        return apply_step(self.rows, self.step) if self.step else self.rows

    def clicked(self, row: int, column: int | None) -> Stop:
        if column is None:
            return self
        rows = self._rows_now
        return Rows(flipped(rows, row, column), _effect(rows, row, column), None, self.t)

    def _stepped(self) -> Stop:
        """The first step is chosen to show every part of one. Later ones come as they come."""
        rows = self._rows_now
        step = step_on(rows, self.t + 1)
        if self.t == 0:
            candidates = (step_on(rows, t) for t in range(1, _STEPS_TO_CHOOSE_FROM))
            step = next(filter(_shows_every_part, candidates), step)
        return Rows(rows, "", step, step.t)

    @property
    def buttons(self) -> dict[str, Action | None]:
        return {"Step": self._stepped}

    def demonstrated(self) -> Stop | None:
        if self.t:
            return None
        return self._stepped() if self.effect else self.clicked(setting().leader, setting().k)

    @cached_property
    def slide(self) -> Slide:
        if self.step:
            shown = MatrixView.of_step(self.rows, self.step, Cue.STEP)
            return Slide(_step_in_words(self.step), "Press Step again, or Next.", shown, play=True)
        shown = MatrixView.of_rows(self.rows, Cue.NONE)
        if self.effect:
            caption = (
                f"{self.effect} A genetic algorithm cannot pick bits like this: it improves the rows by random steps."
            )
            return Slide(caption, "Try other bits, and then press Step to see one.", shown)
        return Slide(OPENING, "Click any bit to flip it, and watch the fitness on the left.", shown)


def _copy(rows: Bits, parent: int, replaced: int, flip: int | None = None) -> Step:
    """A step by hand, in which a copy of one row replaces a row."""
    fitness = list(map(leading_ones, rows))
    return Step(
        t=0,
        parents=(parent,),
        parent_bits=rows[[parent]],
        crossed=rows[parent],
        offspring=rows[parent] if flip is None else flipped(rows, parent, flip)[parent],
        replaced=replaced,
        best_before=max(fitness),
        worst_before=min(fitness),
        tie_breaker=CONFIG.tie_breaker,
        evicted=rows[replaced],
    )


@cache
def _takeover() -> list[MatrixView]:
    """The copies of the run's own leader replace the other rows one by one. Later stops go on from this takeover."""
    rows, leader, steps = setting().opened, setting().leader, []
    for row in range(len(rows)):
        if row != leader:
            steps.append(MatrixView.of_step(rows, _copy(rows, leader, row), Cue.K1 | Cue.LEADERS | Cue.STEP))
            rows = steps[-1].bits
    return steps


@dataclass(frozen=True, eq=False)
class LuckyFlip(Stop):
    """Each click starts from the waiting rows again. `copies` counts those of the leader, and grows with time."""

    cell: tuple[int, int] | None = None
    seen_rider: bool = False
    copies: float = 0

    @staticmethod
    def _mutation(row: int, column: int) -> Step:
        return _copy(setting().waiting, row, row, column)

    def clicked(self, row: int, column: int | None) -> Stop:
        if column is None:
            return self
        gain = self._mutation(row, column).gain
        return LuckyFlip((row, column), self.seen_rider or gain > 1)

    @property
    def _has_leader(self) -> bool:
        return self.cell is not None and self.cell[1] == setting().k

    @property
    def _can_take_over(self) -> bool:
        return self.cell == (setting().leader, setting().k)

    def _take_over(self) -> Stop:
        return replace(self, copies=1)

    @property
    def buttons(self) -> dict[str, Action | None]:
        return {"Copy the leader": self._take_over if self._can_take_over else None}

    @property
    def moving(self) -> bool:
        return 0 < self.copies < CONFIG.mu - 1

    def later(self, seconds: float) -> Stop:
        return replace(self, copies=min(self.copies + seconds * _COPIES_A_SECOND, CONFIG.mu - 1))

    def demonstrated(self) -> Stop | None:
        at = setting()
        if self.copies:
            return None
        if not self.seen_rider:
            return self.clicked(at.donor, at.k)
        if not self._can_take_over:
            return self.clicked(at.leader, at.k)
        return self._take_over()

    def _task(self) -> str:
        if not self._has_leader:
            return "Play the mutation yourself: click a 0 at k+1."
        if not self.seen_rider:
            return "One row gains more than the others. Click its 0 at k+1."
        if not self._can_take_over:
            return f"Now try row {setting().leader + 1} instead: click its 0 at k+1."
        return "What becomes of the other rows? Press “Copy the leader”."

    @cached_property
    def slide(self) -> Slide:
        at = setting()
        if self.cell is None:
            caption = (
                "So the rows must wait until mutation happens to flip k+1. "
                "Such a lucky flip is rare, and these waits take most of the time."
            )
            return Slide(caption, self._task(), MatrixView.of_rows(at.waiting, Cue.K1 | Cue.NOTES), target=at.k)
        row, step = self.cell[0], self._mutation(*self.cell)
        if self.copies:
            caption = (
                "A copy of the leader is fitter than the other rows, so it replaces one of them. "
                "Soon its copies have replaced them all: a takeover. Then k is higher, and the next wait begins."
            )
            shown = _takeover()[int(self.copies) - 1]
            return Slide(caption, "", shown, play=True, source="steps by hand, in which mutation flips nothing")
        shown = replace(MatrixView.of_step(at.waiting, step, _FLAGS), kind=ViewKind.BY_HAND)
        if not step.gain:
            caption = f"{_effect(at.waiting, *self.cell)} Only a flip at k+1 helps."
            # Such a child is no new state of the wait, so k and its flag stay where they were.
            shown = replace(shown, frontier=MatrixView.of_rows(at.waiting).frontier, cues=Cue.K1 | Cue.NOTES | Cue.STEP)
            return Slide(caption, self._task(), shown, target=at.k)
        caption = f"Row {row + 1} is now the leader, the fittest row, and its fitness has risen by {step.gain}. "
        if step.free_riders:
            caption += (
                "The green 1 already stood to the right of the flip, and now counts too with no wait: a free rider."
            )
            shown = replace(shown, cues=_FLAGS & ~Cue.K2)
        else:
            caption += "It rises no further, because of the 0 at the next position, k+2."
        return Slide(caption, self._task(), shown, target=at.k)


@dataclass(frozen=True, eq=False)
class Donor(Stop):
    picked: int | None = None

    def clicked(self, row: int, column: int | None) -> Stop:
        return Donor(row)

    def demonstrated(self) -> Stop | None:
        return None if self.picked == setting().donor else Donor(setting().donor)

    @cached_property
    def slide(self) -> Slide:
        at, task = setting(), "Click the row that could give the leader what it lacks."
        shown = MatrixView.of_rows(at.opened, _FLAGS | Cue.DONORS)
        if self.picked is None:
            caption = (
                f"Go back to the start of the takeover by row {at.leader + 1}, whose first zero is at k+2. "
                "The other rows are still there, so this is crossover's chance."
            )
            return Slide(caption, task, shown.asked(Cue.K1 | Cue.K2 | Cue.LEADERS))
        shown = replace(shown, spotlight=((at.leader, self.picked), range(at.k, at.k + 2)))
        if self.picked == at.donor:
            caption = (
                f"Row {at.donor + 1} has the 1 at k+2 that the leader lacks. Such a row is a donor. "
                "Crossover can beat the leader only with a donor, so only until the takeover has replaced it."
            )
            return Slide(caption, "", shown)
        if self.picked == at.leader:
            caption = "That is the leader itself. It needs a 1 at k+2 from another row."
        else:
            caption = (
                f"Row {self.picked + 1} has a 0 at k+2, just like the leader. Their child would have a 0 there too."
            )
        return Slide(caption, task, shown.asked(Cue.K1 | Cue.K2 | Cue.LEADERS))
