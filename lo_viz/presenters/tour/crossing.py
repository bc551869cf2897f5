"""Stops 2 and 5: crossing two rows by hand, once and then many times, with no mutation."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Self

from ... import theory
from ...model.arrays import Bits
from ...model.operators import uniform_crossover
from ...model.random_stream import RandomStream
from ...model.step import Step, leading_ones
from ..live.matrix_view import Cue, MatrixView, ViewKind
from .stop import Action, Coin, Slide, Stop, Tally

MANY = 100
_CROSSINGS_A_SECOND = 35
_GUESSES = (2, 4, 8, 32)


@dataclass(frozen=True, eq=False)
class _Crossing(Stop):
    """`owed` counts the crossings that were asked for and are still to come."""

    rows: Bits
    seed: int
    parents: tuple[int, ...] = ()
    children: tuple[Step, ...] = ()
    owed: float = 0
    in_bulk: bool = False

    def _child(self, number: int) -> Step:
        luck, fitness = RandomStream(self.seed, number, 0), list(map(leading_ones, self.rows))
        parents = self.parents if len(self.parents) == 2 else luck.two_individuals(len(self.rows))
        child = uniform_crossover(self.rows[parents[0]], self.rows[parents[1]], luck)
        return Step(
            t=number,
            parents=parents,
            parent_bits=self.rows[list(parents)],
            crossed=child,
            offspring=child,
            replaced=None,
            best_before=max(fitness),
            worst_before=min(fitness),
            tie_breaker="offspring",
        )

    def _crossed(self, times: int) -> Self:
        done = len(self.children)
        return replace(self, children=(*self.children, *(self._child(done + i + 1) for i in range(times))))

    def cross_once(self) -> Self:
        return replace(self._crossed(1), in_bulk=False)

    def cross_many(self) -> Self:
        return replace(self._crossed(1), owed=MANY - 1, in_bulk=True)

    @property
    def buttons(self) -> dict[str, Action | None]:
        return {"Cross": self.cross_once, f"Cross {MANY} times": self.cross_many}

    @property
    def moving(self) -> bool:
        return self.owed > 0

    def later(self, seconds: float) -> Stop:
        due = min(self.owed, max(1, round(seconds * _CROSSINGS_A_SECOND)))
        return replace(self._crossed(int(due)), owed=self.owed - due)

    @property
    def _tally(self) -> Tally:
        return Tally(tuple(child.gain > 0 for child in self.children))


@dataclass(frozen=True, eq=False)
class NoWayIn(_Crossing):
    """In a wait, no two rows can put a 1 at k+1. `picking` holds the first row of a new pair."""

    picking: int | None = None

    def clicked(self, row: int, column: int | None) -> Stop:
        if self.picking is None or self.picking == row:
            return replace(self, picking=row)
        return replace(self, parents=(self.picking, row)).cross_once()

    def _crossed(self, times: int) -> Self:
        return replace(super()._crossed(times), picking=None)

    def demonstrated(self) -> Stop | None:
        return None if self.children else self.cross_once()

    @cached_property
    def slide(self) -> Slide:
        k = leading_ones(self.rows[0])
        shown = MatrixView.of_rows(self.rows, Cue.K1 | Cue.NOTES | Cue.STEP)
        if not self.children:
            shown = shown.asked(Cue.K1)
        if self.picking is not None:
            shown = replace(shown, spotlight=((self.picking,), range(self.rows.shape[1])))
            caption = f"Row {self.picking + 1} is the first parent. Crossover needs two."
            return Slide(caption, "Click another row.", shown, tally=self._tally)
        if not self.children:
            caption = (
                f"Here all rows have the same fitness, k = {k}, and the next position is called k+1. "
                "To cross two rows, crossover tosses a coin for each bit: does parent A give it, or parent B?"
            )
            return Slide(caption, "Click two rows to cross them. Can their child be fitter?", shown, tally=self._tally)
        a, b = (row + 1 for row in self.children[-1].parents)
        caption = (
            f"The child of rows {a} and {b} has a 0 at k+1, because both parents have a 0 there. "
            "Crossover only mixes the bits that are there, so no child of these rows is fitter."
        )
        shown = replace(shown, step=self.children[-1], kind=ViewKind.TRIAL)
        return Slide(caption, "Try any other pair, or go on.", shown, not self.in_bulk, self._tally)


@dataclass(frozen=True, eq=False)
class OddsStop(_Crossing):
    """The first parent is a leader one ahead, and the second a donor. Unless it `asks`, it tells no odds."""

    takes_clicks = False

    asks: bool = True
    guess: int | None = None

    @property
    def concludes(self) -> bool:
        return True

    @property
    def guesses(self) -> dict[str, Action]:
        if self.asks and not self.children:
            return {f"1 in {odds}": partial(replace, self, guess=odds) for odds in _GUESSES}
        return {}

    def demonstrated(self) -> Stop | None:
        if not self.children:
            return self.cross_once()
        return None if len(self.children) >= MANY else self.cross_many().settled()

    def _coins(self, child: Step) -> tuple[Coin, ...]:
        coins = []
        for offset in (1, 2):
            column = child.worst_before + offset - 1
            giver = 0 if child.crossed[column] == child.parent_bits[0, column] else 1
            coins.append(Coin(f"k+{offset}", "AB"[giver], ("leader", "donor")[giver], bool(child.crossed[column])))
        return tuple(coins)

    def _told_once(self, child: Step) -> str:
        first, second = self._coins(child)
        coins = f"The coins gave the child k+1 from the {first.parent}, and k+2 from the {second.parent}."
        if child.gain:
            return f"{coins} So it has a 1 at both, and beats the leader."
        missing = " and ".join(coin.position for coin in (first, second) if not coin.gives_one)
        return f"{coins} So it has a 0 at {missing}, and does not beat the leader."

    def _told_in_bulk(self) -> str:
        if self.moving:
            return "A child beats the leader if it gets k+1 from the leader and k+2 from the donor."
        counted = f"{self._tally.words} children beat the leader"
        if self.asks:
            odds = round(1 / theory.win_probability(*self.rows[list(self.parents)]))
            counted = f"Two coins must fall right, so the chance is 1 in {odds}"
            if self.guess is not None:
                counted += ", as you guessed" if self.guess == odds else f", not 1 in {self.guess}"
            counted += f"; this time, luck gave {self._tally.words}"
        return (
            f"{counted}. If mutation does not spoil such a child, that is a win, and it skips a whole wait. "
            "A bit won in this way is called an extra free rider."
        )

    @cached_property
    def slide(self) -> Slide:
        shown = MatrixView.of_rows(self.rows, Cue.USUAL & ~Cue.D)
        if not self.children:
            caption = "Now cross the leader with the donor, with no mutation. A coin chooses the parent for each bit."
            task = "Guess first: how often will the child beat the leader?" if self.asks else "Press Cross."
            if self.guess is not None:
                task = f"Your guess is 1 in {self.guess}. Press Cross."
            return Slide(caption, task, shown.asked(Cue.K1 | Cue.K2 | Cue.LEADERS | Cue.DONORS), tally=self._tally)
        child = self.children[-1]
        if self.in_bulk and not self.moving:
            child = next((one for one in reversed(self.children) if one.gain), child)
        caption = self._told_in_bulk() if self.in_bulk else self._told_once(child)
        task = "" if self.in_bulk else f"Cross again, or {MANY} times."
        tally = replace(self._tally, coins=self._coins(child))
        return Slide(caption, task, replace(shown, step=child, kind=ViewKind.TRIAL), not self.in_bulk, tally)
