"""Stops 2 and 5: crossing two rows by hand, once and then many times, with no mutation."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Self

from ... import theory
from ...model.algorithm import uniform_crossover
from ...model.luck import Luck
from ...model.step import Bits, Step, leading_ones
from ..live.tableau import Tableau
from .rows import without_donors
from .stop import Coin, Slide, Stop, Tally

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
        luck, fitness = Luck(self.seed, number, 0), list(map(leading_ones, self.rows))
        parents = self.parents if len(self.parents) == 2 else luck.two_rows(len(self.rows))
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
    def buttons(self) -> dict[str, Callable[[], Stop]]:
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
    """In a wait, no two rows can open k+1. `picking` holds the first row of a new pair."""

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
        shown = without_donors(Tableau.of_rows(self.rows), frozenset({"k+1"}))
        if self.picking is not None:
            shown = replace(shown, spotlight=((self.picking,), range(self.rows.shape[1])))
            caption = f"Row {self.picking + 1} is the first parent. Crossover needs two."
            return Slide(caption, "Click another row.", shown, tally=self._tally)
        if not self.children:
            caption = (
                f"Here all rows have the same fitness, k = {k}, so they need a 1 at the next position, k+1. "
                "Crossover tosses a coin for each bit, to choose which parent gives it."
            )
            return Slide(caption, "Click two rows to cross them. Can their child be fitter?", shown, tally=self._tally)
        a, b = (row + 1 for row in self.children[-1].parents)
        caption = (
            f"The child of rows {a} and {b} has a 0 at k+1, because both parents have a 0 there. "
            "Crossover only mixes the bits that are there, so it can never open k+1."
        )
        shown = replace(shown, step=self.children[-1], trial=True)
        return Slide(caption, "Try any other pair, or go on.", shown, not self.in_bulk, self._tally)


@dataclass(frozen=True, eq=False)
class Odds(_Crossing):
    """The first parent is a leader one ahead, and the second a donor. Unless it `asks`, it tells no odds."""

    takes_clicks = False
    concludes = True

    asks: bool = True
    guess: int | None = None

    @property
    def buttons(self) -> dict[str, Callable[[], Stop]]:
        if self.asks and self.guess is None and not self.children:
            return {f"1 in {odds}": partial(replace, self, guess=odds) for odds in _GUESSES} | super().buttons
        return super().buttons

    def demonstrated(self) -> Stop | None:
        if not self.children:
            return self.cross_once()
        return None if len(self.children) >= MANY else self.cross_many()

    def _coins(self, child: Step) -> tuple[Coin, ...]:
        coins = []
        for offset in (1, 2):
            column = child.worst_before + offset - 1
            giver = 0 if child.crossed[column] == child.parent_bits[0, column] else 1
            coins.append(Coin(f"k+{offset}", "AB"[giver], ("leader", "donor")[giver], bool(child.crossed[column])))
        return tuple(coins)

    def _told_once(self, child: Step) -> str:
        first, second = self._coins(child)
        coins = f"The coins gave k+1 to the child from the {first.parent}, and k+2 from the {second.parent}."
        if child.gain:
            return f"{coins} The child beats the leader: a win! What it gains is called an extra free rider."
        missing = " and ".join(coin.position for coin in (first, second) if not coin.gives_one)
        return f"{coins} So the child has a 0 at {missing}, and does not beat the leader."

    def _told_in_bulk(self) -> str:
        if self.moving:
            return "A child wins if it gets k+1 from the leader and k+2 from the donor."
        sentences = [f"{self._tally.words} children beat the leader, and the picture shows the latest of these wins."]
        if self.asks:
            odds = round(1 / theory.win_probability(*self.rows[list(self.parents)]))
            guessed = ""
            if self.guess is not None:
                guessed = ", as you guessed" if self.guess == odds else f", not 1 in {self.guess}"
            sentences.append(f"Two coins must fall right, so the chance is 1 in {odds}{guessed}.")
        sentences.append("A win skips the wait for a flip, and what it gains is called an extra free rider.")
        return " ".join(sentences)

    @cached_property
    def slide(self) -> Slide:
        shown = replace(Tableau.of_rows(self.rows), marks=frozenset({"k+1", "k+2", "tags"}))
        if not self.children:
            caption = "Now cross the leader with the donor. A coin chooses the parent for each bit."
            if self.guess is not None:
                caption = f"Your guess is 1 in {self.guess}. A coin chooses the parent for each bit."
            asking = self.asks and self.guess is None
            task = "Guess first: how often will the child beat the leader?" if asking else "Press Cross."
            return Slide(caption, task, shown, tally=self._tally)
        child = self.children[-1]
        if self.in_bulk and not self.moving:
            child = next((one for one in reversed(self.children) if one.gain), child)
        caption = self._told_in_bulk() if self.in_bulk else self._told_once(child)
        task = f"Cross again, or {MANY} times."
        if self.in_bulk or len(self.children) >= MANY:
            task = "" if self.moving else "Cross more, and the share settles."
        tally = replace(self._tally, coins=self._coins(child))
        return Slide(caption, task, replace(shown, step=child, trial=True), not self.in_bulk, tally)
