"""Stops 1, 3 and 4: fitness and one step, the lucky flip, and the donor."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

from ...model.step import Bits, Step, leading_ones
from ..live.story import count
from ..live.tableau import Tableau
from ..welcome import OPENING
from .run import CONFIG, flipped, setting, step_on
from .stop import Slide, Stop

_FLAGS = frozenset({"k+1", "k+2", "tags"})
_STEPS_TO_CHOOSE_FROM = 300


def without_donors(shown: Tableau, marks: frozenset[str]) -> Tableau:
    return replace(shown, marks=marks, with_donors=False, frontier=replace(shown.frontier, donors=()))


def _effect(before: Bits, row: int, column: int) -> str:
    """What one flip does to its row's fitness."""
    old, new = leading_ones(before[row]), leading_ones(flipped(before, row, column)[row])
    if new > old:
        return f"Bit {column + 1} was the first zero of row {row + 1}, so its fitness has risen from {old} to {new}."
    if new < old:
        return (
            f"Bit {column + 1} is now the first zero of row {row + 1}, so its fitness has fallen from {old} to {new}."
        )
    return f"Bit {column + 1} lies behind the first zero of row {row + 1}, so its fitness is still {old}."


def _step_in_words(step: Step) -> str:
    if len(step.parents) == 2:
        a, b = (row + 1 for row in step.parents)
        made = f"A step crosses two random rows, here {a} and {b}: it mixes their bits into a child."
    else:
        made = f"This step copies a random row, row {step.parents[0] + 1}, instead of crossing two."
    if step.flips:
        mutated = f"Mutation then flips random bits of the child, here {count(len(step.flips), 'bit')}."
    else:
        mutated = "Mutation may then flip random bits of the child, and here it flips none."
    if step.replaced is None:
        return f"{made} {mutated} The child is less fit than every row, so it is dropped."
    return f"{made} {mutated} The child replaces one of the least fit rows, row {step.replaced + 1}, as it is no worse."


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
    steps: int = 0

    @property
    def _rows_now(self) -> Bits:
        if self.step is None or self.step.replaced is None:
            return self.rows
        rows = self.rows.copy()
        rows[self.step.replaced] = self.step.offspring
        return rows

    def clicked(self, row: int, column: int | None) -> Stop:
        if column is None:
            return self
        rows = self._rows_now
        return Rows(flipped(rows, row, column), _effect(rows, row, column), None, self.t, self.steps)

    def _stepped(self) -> Stop:
        """The first step is chosen to show every part of one. Later ones come as they come."""
        rows = self._rows_now
        step = step_on(rows, self.t + 1)
        if self.t == 0:
            candidates = (step_on(rows, t) for t in range(1, _STEPS_TO_CHOOSE_FROM))
            step = next(filter(_shows_every_part, candidates), step)
        return Rows(rows, "", step, step.t, self.steps + 1)

    @property
    def buttons(self) -> dict[str, Callable[[], Stop]]:
        return {"Step": self._stepped}

    def demonstrated(self) -> Stop | None:
        if self.t:
            return None
        return self._stepped() if self.effect else self.clicked(setting().leader, setting().k)

    @cached_property
    def slide(self) -> Slide:
        if self.step:
            shown = without_donors(Tableau.of_step(self.rows, self.step), frozenset())
            source = f"a copy of a real run, at step t = {setting().t + self.steps}"
            task = "Press Step again, or Next."
            if len(self.step.parents) == 2:
                task = f"Some steps copy one row instead. {task}"
            return Slide(_step_in_words(self.step), task, shown, play=True, source=source)
        shown = without_donors(Tableau.of_rows(self.rows), frozenset())
        if self.effect:
            caption = f"{self.effect} The genetic algorithm cannot pick its bits like this: it works by chance."
            return Slide(caption, "Try other bits, and then press Step to see what it does.", shown)
        return Slide(OPENING, "Click any bit to flip it, and watch the fitness on the left.", shown)


@dataclass(frozen=True, eq=False)
class LuckyFlip(Stop):
    """Each click starts from the waiting rows again."""

    cell: tuple[int, int] | None = None
    seen_rider: bool = False
    seen_none: bool = False

    @staticmethod
    def _mutation(row: int, column: int) -> Step:
        at = setting()
        parent = at.waiting[row]
        return Step(
            t=at.t + 1,
            parents=(row,),
            parent_bits=at.waiting[[row]],
            crossed=parent,
            offspring=flipped(at.waiting, row, column)[row],
            replaced=row,
            best_before=at.k,
            worst_before=at.k,
            tie_breaker=CONFIG.tie_breaker,
            evicted=parent,
        )

    def clicked(self, row: int, column: int | None) -> Stop:
        if column is None:
            return self
        gain = self._mutation(row, column).gain
        return LuckyFlip((row, column), self.seen_rider or gain > 1, self.seen_none or gain == 1)

    def demonstrated(self) -> Stop | None:
        at = setting()
        if not self.seen_rider:
            return self.clicked(at.donor, at.k)
        return None if self.seen_none else self.clicked(at.leader, at.k)

    def _task(self) -> str:
        if self.seen_rider and self.seen_none:
            return ""
        if self.seen_none:
            return "One row gains more than the others. Click its 0 at k+1."
        if self.seen_rider:
            return "Now click the 0 at k+1 in another row."
        return "Play the mutation yourself: click a 0 at k+1."

    @cached_property
    def slide(self) -> Slide:
        at = setting()
        if self.cell is None:
            caption = (
                "So the rows must wait until mutation happens to flip k+1. "
                "Such a lucky flip is rare, and these waits take most of the time."
            )
            return Slide(caption, self._task(), without_donors(Tableau.of_rows(at.waiting), frozenset({"k+1"})))
        row, step = self.cell[0], self._mutation(*self.cell)
        shown = replace(Tableau.of_step(at.waiting, step), with_child=False)
        if not step.gain:
            caption = f"{_effect(at.waiting, *self.cell)} Only a flip at k+1 helps."
            return Slide(caption, self._task(), without_donors(shown, frozenset()))
        caption = f"Row {row + 1} is now the leader, and its fitness has risen by {step.gain}. "
        if step.free_riders == 0:
            caption += "It has a 0 at k+2, so nothing came along, and the next wait would begin there."
        elif step.free_riders == 1:
            caption += "A 1 already stood behind the flip and now counts too, with no wait: a free rider."
        else:
            caption += f"{step.free_riders} ones already stood behind the flip and now count too: they are free riders."
        marks = _FLAGS if step.gain == 1 else frozenset({"k+1", "tags"})
        return Slide(caption, self._task(), without_donors(shown, marks))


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
        shown = replace(Tableau.of_rows(at.opened), marks=_FLAGS)
        if self.picked is None:
            caption = (
                f"A lucky flip has made row {at.leader + 1} the leader, and its first zero is at k+2. "
                "This is crossover's first chance, because the rows may differ there."
            )
            return Slide(caption, task, without_donors(shown, _FLAGS))
        shown = replace(shown, spotlight=((at.leader, self.picked), range(at.k, at.k + 2)))
        if self.picked == at.donor:
            caption = (
                f"Row {at.donor + 1} has the 1 at k+2 that the leader lacks. Such a row is a donor. "
                "Without a donor, crossover cannot beat the leader."
            )
            return Slide(caption, "", shown)
        if self.picked == at.leader:
            caption = "That is the leader itself. It needs a 1 at k+2 from another row."
        else:
            caption = (
                f"Row {self.picked + 1} has a 0 at k+2, just like the leader. Their child would have a 0 there too."
            )
        return Slide(caption, task, without_donors(shown, _FLAGS))
