"""Stop 8: one tie decided by hand, and then both tie rules over many runs."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache, cached_property, partial
from itertools import count

from ...experiments.batch import Batch
from ...experiments.gain import RULES, gain_plan, gain_table
from ...experiments.wins import overall
from ...model.config import Config
from ...model.step import Step
from ..live.tableau import Tableau
from ..naming import rule_words
from .run import setting, step_on
from .stop import Bar, Slide, Stop

RUNS = 300
_MANY_RUNS = "Try both rules on many runs"


@cache
def _tie() -> Step:
    """The first tie in the tour's wait whose child is a copy of another row with one flip, and would lower d."""
    at = setting()
    for t in count(at.t + 1):
        step = step_on(at.waiting, t)
        is_near_copy = len(step.parents) == len(step.flips) == 1 and step.rival not in (None, *step.parents)
        if is_near_copy and Tableau.of_step(at.waiting, step).diversity < Tableau.of_rows(at.waiting).diversity:
            break
    return replace(step, tie_breaker="diversity")  # under this rule, the picture shows both distances


@dataclass(frozen=True, eq=False)
class Tie(Stop):
    keeps_child: bool | None = None
    bystander: int | None = None  # a row that was clicked, and has no part in the tie

    def clicked(self, row: int, column: int | None) -> Stop:
        return Tie(keeps_child=False) if row == _tie().rival else Tie(bystander=row)

    def child_clicked(self) -> Stop:
        return Tie(keeps_child=True)

    @property
    def buttons(self) -> dict[str, Callable[[], Stop]]:
        choices: dict[str, Callable[[], Stop]] = {
            "Keep the child": partial(Tie, True),
            "Keep the rival": partial(Tie, False),
        }
        return choices if self.keeps_child is None else choices | {_MANY_RUNS: ManyRuns}

    def demonstrated(self) -> Stop | None:
        return Tie(keeps_child=True) if self.keeps_child is None else ManyRuns()

    @cached_property
    def slide(self) -> Slide:
        rows, step, marks = setting().waiting, _tie(), frozenset({"bracket"})
        assert step.rival is not None
        dropped = replace(step, replaced=None, evicted=None)
        before, after = Tableau.of_rows(rows).diversity, Tableau.of_step(rows, step).diversity
        if self.keeps_child is None:
            caption = (
                f"Can we keep d high? This child is exactly as fit as its rival, row {step.rival + 1}, the row that it "
                "would replace. That is a tie, and only one of the two can stay."
            )
            if self.bystander is not None:
                caption = f"Row {self.bystander + 1} stays in any case. The tie is between the child and its rival."
            shown = replace(
                Tableau.of_trial(rows, dropped), marks=marks, spotlight=(tuple(range(len(rows))), range(len(rows[0])))
            )
            return Slide(caption, "Which one do you keep?", shown)
        if self.keeps_child:
            caption = f"The child is nearly a copy of another row, so d falls from {before:.2f} to {after:.2f}. "
        else:
            caption = f"So d stays at {before:.2f}, where the child would have lowered it to {after:.2f}. "
        caption += "The vanilla rule always keeps the child, and the diversity rule keeps the one that differs more."
        shown = replace(Tableau.of_step(rows, step if self.keeps_child else dropped), marks=marks)
        return Slide(caption, "Does so small a choice matter? Try both rules on many runs.", shown, play=True)


@cache
def _comparison() -> Slide:
    """Each tie rule with crossover and without, at the default size."""
    config = Config()
    batch = Batch(*gain_plan(config, [config.n], RULES, RUNS, ledger=True))
    batch.work()
    results = batch.results()
    bars: dict[str, list[Bar]] = {"Diversity d": [], "Wins in a run": [], "Time that crossover saves": []}
    diversities, wins, savings = bars.values()
    for rule, runs, gain in zip(RULES, results[::2], gain_table(results, ledger=True).to_dict("records"), strict=True):
        name = rule_words("tie_breaker", rule)
        d, won, saved = overall(runs)["d"], float(runs["wins"].mean()), 1 - gain["ratio"]
        diversities.append(Bar(name, d, f"{d:.2f}"))
        wins.append(Bar(name, won, f"{won:.1f}"))
        savings.append(Bar(name, saved, f"{saved:.0%} ± {gain['high'] - gain['ratio']:.0%}"))
    caption = (
        "The diversity rule raises d, a higher d brings more wins, and each win skips a wait. "
        f"Crossover then saves {savings[1].value:.0%} of the time instead of {savings[0].value:.0%}."
    )
    source = (
        f"means of {RUNS} runs with {config.mu} rows of {config.n} bits; the luck of long and short waits is taken out"
    )
    return Slide(
        caption, "Does that last on long rows? The Lab tab shows it. Or press Explore.", bars=bars, source=source
    )


class ManyRuns(Stop):
    def demonstrated(self) -> Stop | None:
        return None

    @property
    def slide(self) -> Slide:
        return _comparison()
