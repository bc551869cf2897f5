"""Stop 8: one tie decided by hand, then both tie rules on longer rows, and last the result."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cache, cached_property, partial
from itertools import count

from ...model.step import Step
from ..live.matrix_view import Cue, MatrixView
from .charts import differences_chart
from .run import setting, step_on
from .stop import Action, Slide, Stop
from .waits import LONG_LENGTHS, STRETCH, Wait


@cache
def _tie() -> Step:
    """The first tie in the tour's wait whose child is a copy of another row with one flip, and would lower d."""
    at = setting()
    for t in count(at.t + 1):
        step = step_on(at.waiting, t)
        is_near_copy = len(step.parents) == len(step.flips) == 1 and step.rival not in (None, *step.parents)
        if is_near_copy and MatrixView.of_step(at.waiting, step).diversity < MatrixView.of_rows(at.waiting).diversity:
            break
    return replace(step, tie_breaker="diversity")  # under this rule, the picture shows how much each of the two differs


@dataclass(frozen=True, eq=False)
class Tie(Stop):
    keeps_offspring: bool | None = None
    bystander: int | None = None  # a row that was clicked, and has no part in the tie

    def clicked(self, row: int, column: int | None) -> Stop:
        return Tie(keeps_offspring=False) if row == _tie().rival else Tie(bystander=row)

    def offspring_clicked(self) -> Stop:
        return Tie(keeps_offspring=True)

    @property
    def buttons(self) -> dict[str, Action | None]:
        return {"Keep the child": partial(Tie, True), "Keep the rival": partial(Tie, False)}

    def demonstrated(self) -> Stop | None:
        return Tie(keeps_offspring=True) if self.keeps_offspring is None else BothRules()

    @cached_property
    def slide(self) -> Slide:
        rows, step, cues = setting().waiting, _tie(), Cue.D | Cue.STEP | Cue.NOTES
        assert step.rival is not None
        dropped = replace(step, replaced=None, evicted=None)
        before, after = MatrixView.of_rows(rows).diversity, MatrixView.of_step(rows, step).diversity
        if self.keeps_offspring is None:
            caption = (
                f"Can we keep differences from being wiped out? This child is exactly as fit as its rival, row "
                f"{step.rival + 1}, which it would replace. That is a tie, and only one of the two can stay."
            )
            if self.bystander is not None:
                caption = f"Row {self.bystander + 1} stays in any case. The tie is between the child and its rival."
            everything = tuple(range(len(rows))), range(len(rows[0]))
            shown = replace(MatrixView.of_trial(rows, dropped, cues), spotlight=everything)
            return Slide(caption, "Which one do you keep, to keep d high?", shown.asked(Cue.D | Cue.STEP))
        if self.keeps_offspring:
            caption = f"The child is nearly a copy of another row, so d falls from {before:.3f} to {after:.3f}. "
        else:
            caption = f"So d stays at {before:.3f}, where the child would have lowered it to {after:.3f}. "
        caption += (
            "The vanilla rule, used so far, gives every tie to the child, and so holds the average d down at d*. "
            "The diversity rule would keep the rival, which differs more from the other rows."
        )
        shown = MatrixView.of_step(rows, step if self.keeps_offspring else dropped, cues)
        return Slide(caption, "What does that change? Press Next.", shown, play=True)


class BothRules(Stop):
    takes_clicks = False

    def demonstrated(self) -> Stop | None:
        from .result import Result  # imported here, so that the first picture does not wait for the Lab

        return Result()

    @cached_property
    def slide(self) -> Slide:
        longest = Wait(LONG_LENGTHS[-1])
        caption = (
            f"Under the vanilla rule, about {longest.equilibrium * longest.tail:.0f} bits differ at each length. "
            "The diversity rule lets differences pile up in a wait, "
            f"and rows {STRETCH} times as long wait {STRETCH} times as long for a flip to hit k+1. "
            "So their differences grow almost as fast as their length, "
            f"and from {LONG_LENGTHS[1]:,} bits on, d hardly shrinks."
        )
        source = f"waits of {Wait(LONG_LENGTHS[0]).steps:,} to {longest.steps:,} steps; the numbers are averages"
        chart = differences_chart(LONG_LENGTHS, ["offspring", "diversity"])
        return Slide(caption, "Press Next.", chart=chart, source=source)
