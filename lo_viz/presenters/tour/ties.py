"""Stop 8: one tie decided by hand, and then a comparison of two tie-breakers for growing n."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cache, cached_property, partial
from itertools import count

from ...model.step import Step
from ..live.matrix_view import Cue, MatrixView
from .charts import differences_chart
from .run import CONFIG, step_on, tour_run
from .stop import Action, Slide, Stop
from .waits import LONG_LENGTHS, Wait


@cache
def _tie() -> Step:
    """The first tie in the tour's wait whose offspring is a copy with one flip, and would lower d."""
    run = tour_run()
    for t in count(run.t + 1):
        step = step_on(run.waiting, t)
        is_near_copy = len(step.parents) == len(step.flips) == 1 and step.rival not in (None, *step.parents)
        if (
            is_near_copy
            and MatrixView.of_step(run.waiting, step).diversity < MatrixView.of_population(run.waiting).diversity
        ):
            break
    return replace(step, tie_breaker="diversity")  # so that the matrix shows both Hamming distances


def _rival_name() -> str:
    rival = _tie().rival
    assert rival is not None
    return f"row {rival + 1}"


@dataclass(frozen=True, eq=False)
class TieStop(Stop):
    """The first part of stop 8, at which the student decides a tie."""

    keeps_offspring: bool | None = None
    bystander: int | None = None  # a row that was clicked, and has no part in the tie

    def clicked(self, row: int, column: int | None) -> Stop:
        return TieStop(keeps_offspring=False) if row == _tie().rival else TieStop(bystander=row)

    def offspring_clicked(self) -> Stop:
        return TieStop(keeps_offspring=True)

    @property
    def buttons(self) -> dict[str, Action | None]:
        return {"Keep the offspring": partial(TieStop, True), f"Keep {_rival_name()}": partial(TieStop, False)}

    @property
    def stage(self) -> int:
        return 1 if self.keeps_offspring is None else 2

    def next_action(self) -> Stop | None:
        return TieStop(keeps_offspring=True) if self.keeps_offspring is None else ComparisonStop()

    @cached_property
    def slide(self) -> Slide:
        population, step, cues = tour_run().waiting, _tie(), Cue.D | Cue.STEP | Cue.NOTES
        dropped = replace(step, replaced=None, evicted=None)
        before, after = MatrixView.of_population(population).diversity, MatrixView.of_step(population, step).diversity
        if self.keeps_offspring is None:
            caption = (
                f"Can we keep differences from being lost? This offspring is exactly as fit as {_rival_name()}, "
                "which it would replace. That is a tie, and only one of them can stay."
            )
            if self.bystander is not None:
                caption = (
                    f"Row {self.bystander + 1} stays in any case. The tie is between the offspring and {_rival_name()}."
                )
            everything = tuple(range(len(population))), range(len(population[0]))
            shown = replace(MatrixView.of_trial(population, dropped, cues), spotlight=everything)
            return Slide(caption, "Which one should stay, to keep d high?", shown.asked(Cue.D | Cue.STEP))
        if self.keeps_offspring:
            caption = f"The offspring is nearly a copy of its parent, so d falls from {before:.3f} to {after:.3f}. "
        else:
            caption = f"So d stays at {before:.3f}, where the offspring would have lowered it to {after:.3f}. "
        caption += (
            "The vanilla GA, used so far, gives every tie to the offspring, which allows genetic drift. "
            "Diversity tie-breaking rejects an offspring that would lower d."
        )
        shown = MatrixView.of_step(population, step if self.keeps_offspring else dropped, cues)
        return Slide(caption, "Press Next.", shown, play=True)


class ComparisonStop(Stop):
    """The second part of stop 8, which compares the Hamming distances under both tie-breakers."""

    takes_clicks = False
    stage = 3

    def next_action(self) -> Stop | None:
        from .result import ResultStop  # imported here, so that the first picture does not wait for the Lab

        return ResultStop()

    @cached_property
    def slide(self) -> Slide:
        longest = Wait(LONG_LENGTHS[-1])
        caption = (
            f"In the vanilla GA, the average Hamming distance stays at about {longest.equilibrium * longest.tail:.0f}. "
            "Diversity tie-breaking accumulates differences throughout a wait, "
            f"and waits grow with n, because bit k+1 flips with probability {CONFIG.chi:g}/n. "
            f"So the distance grows almost as fast as n, and from n = {LONG_LENGTHS[1]:,} on, d hardly shrinks."
        )
        source = f"waits of {Wait(LONG_LENGTHS[0]).steps:,} to {longest.steps:,} steps; the numbers are averages"
        chart = differences_chart(LONG_LENGTHS, ["offspring", "diversity"])
        return Slide(caption, "Press Next.", chart=chart, source=source)
