"""Stops 6 and 7: counting d, and where it settles."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

from ... import theory
from ...formats.moment import Moment, Recipe
from ...model.step import Bits
from ..live.charts import diversity_chart
from ..live.session import Session
from ..live.tableau import Tableau
from .run import CONFIG, flipped, setting
from .stop import Slide, Stop

LENGTHS = (CONFIG.n, 100, 1_000)
_STEPS_A_SECOND = 25


@dataclass(frozen=True, eq=False)
class Counting(Stop):
    """`before` holds the rows before the latest flip, which was in `column`."""

    rows: Bits
    before: Bits | None = None
    column: int | None = None

    def clicked(self, row: int, column: int | None) -> Stop:
        if column is None:
            return self
        if column not in Tableau.of_rows(self.rows).tail:
            return replace(self, column=column)
        return Counting(flipped(self.rows, row, column), self.rows, column)

    def demonstrated(self) -> Stop | None:
        if self.before is not None:
            return None
        shown = Tableau.of_rows(self.rows)
        return self.clicked(0, shown.tail[int(shown.differing_pairs.argmin())])

    @cached_property
    def slide(self) -> Slide:
        shown = Tableau.of_rows(self.rows)
        rows, task = tuple(range(len(self.rows))), "Click bits above the bracket. How high can you push d?"
        shown = replace(shown, marks=frozenset({"k+1", "k+2", "bracket", "counts"}), spotlight=(rows, shown.tail))
        if self.column is None:
            caption = (
                "Will the next leader find a donor? Only if the rows differ at k+2. "
                "The diversity d forecasts that: it is how often two rows differ in the columns from there on."
            )
        elif self.before is None or self.column not in shown.tail:
            caption = "All rows agree up to k+1, or they would not be equally fit. So d counts only the bits after it."
        else:
            old, place = Tableau.of_rows(self.before), self.column - shown.tail.start
            caption = (
                f"In column {self.column + 1}, {shown.differing_pairs[place]} of the {shown.pairs} pairs of rows now "
                f"differ, where {old.differing_pairs[place]} did before. So d has moved from {old.diversity:.3f} to "
                f"{shown.diversity:.3f}. Any of these columns may be k+2 later, so a higher d means more donors."
            )
        return Slide(caption, task, shown)


@dataclass(frozen=True, eq=False)
class Settling(Stop):
    """The run from its random start, on rows of LENGTHS[length] bits."""

    takes_clicks = False

    length: int = 0
    t: float = 0
    playing: bool = False

    @property
    def _has_played(self) -> bool:
        return self.t >= setting().calm_until

    def _play(self) -> Stop:
        return Settling(self.length, 0, True)

    def _lengthen(self) -> Stop:
        return Settling(self.length + 1, 0, True)

    @property
    def buttons(self) -> dict[str, Callable[[], Stop]]:
        if self.length + 1 == len(LENGTHS):
            return {"Play": self._play}
        return {"Play": self._play, "Make the rows longer": self._lengthen}

    def demonstrated(self) -> Stop | None:
        if self.length > 0:
            return None
        return self._lengthen() if self._has_played else self._play()

    @property
    def moving(self) -> bool:
        return self.playing and not self._has_played

    def later(self, seconds: float) -> Stop:
        return replace(self, t=min(self.t + seconds * _STEPS_A_SECOND, setting().calm_until))

    def _equilibrium(self, length: int) -> float:
        return float(theory.equilibrium_diversity(replace(CONFIG, n=LENGTHS[length])))

    def _words(self) -> tuple[str, str]:
        here = self._equilibrium(self.length)
        if not self.playing:
            caption = "Mutation makes rows differ, and each child that replaces a row makes them more alike. "
            return (
                caption + "The run starts from random rows, which differ in half of their bits.",
                "Press Play. Where does d go?",
            )
        if self.length == 0:
            caption = (
                "The black line is d in this run, and the dashed curve is the d that theory expects on average. "
                f"Between the grey takeovers, in which a leader replaces the rest, it is pulled to d* = {here:.2g}."
            )
            return caption, "Make the rows longer. What happens to d*?"
        before = self._equilibrium(self.length - 1)
        caption = (
            f"For {CONFIG.mu} rows of {LENGTHS[self.length]:,} bits, d* falls from {before:.2g} to {here:.2g}. "
            "Long rows become near copies of each other, so donors get rare, and so do wins."
        )
        return caption, "Make them longer still, or go on." if self.length + 1 < len(LENGTHS) else ""

    @cached_property
    def slide(self) -> Slide:
        config = replace(CONFIG, n=LENGTHS[self.length])
        session = Session(Moment((Recipe(config),), int(self.t)))
        session.finish()
        if self.length > 0:
            session.former_equilibrium = self._equilibrium(self.length - 1)
        shown = replace(Tableau.of(session.sim, with_step=False, donors=False), marks=frozenset({"bracket"}))
        chart = diversity_chart(session, (0, setting().calm_until), events=False)
        source = f"{config.mu} rows of {config.n:,} bits, at step t = {session.t}"
        return Slide(*self._words(), shown, chart=chart, source=source)
