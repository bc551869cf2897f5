"""Stops 2 and 5: crossing two parents by hand, once and then many times, without mutation."""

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
_CROSSOVERS_PER_SECOND = 35
_GUESSES = (2, 4, 8, 32)


@dataclass(frozen=True, eq=False)
class _CrossoverStop(Stop):
    """The base of both crossover stops. `pending` counts the crossovers that are still to be animated."""

    population: Bits
    seed: int
    parents: tuple[int, ...] = ()
    crossovers: tuple[Step, ...] = ()
    pending: float = 0
    in_bulk: bool = False

    def _cross(self, number: int) -> Step:
        stream, fitness = RandomStream(self.seed, number, 0), list(map(leading_ones, self.population))
        parents = self.parents if len(self.parents) == 2 else stream.two_individuals(len(self.population))
        offspring = uniform_crossover(self.population[parents[0]], self.population[parents[1]], stream)
        return Step(
            t=number,
            parents=parents,
            parent_bits=self.population[list(parents)],
            crossed=offspring,
            offspring=offspring,
            replaced=None,
            best_before=max(fitness),
            worst_before=min(fitness),
            tie_breaker="offspring",
        )

    def _crossed(self, times: int) -> Self:
        done = len(self.crossovers)
        return replace(self, crossovers=(*self.crossovers, *(self._cross(done + i + 1) for i in range(times))))

    def cross_once(self) -> Self:
        return replace(self._crossed(1), in_bulk=False)

    def cross_many(self) -> Self:
        return replace(self._crossed(1), pending=MANY - 1, in_bulk=True)

    @property
    def buttons(self) -> dict[str, Action | None]:
        return {"Cross": self.cross_once, f"Cross {MANY} times": self.cross_many}

    @property
    def animating(self) -> bool:
        return self.pending > 0

    def advanced(self, seconds: float) -> Stop:
        due = min(self.pending, max(1, round(seconds * _CROSSOVERS_PER_SECOND)))
        return replace(self._crossed(int(due)), pending=self.pending - due)

    @property
    def _tally(self) -> Tally:
        return Tally(tuple(offspring.gain > 0 for offspring in self.crossovers))


@dataclass(frozen=True, eq=False)
class NoProgressStop(_CrossoverStop):
    """Stop 2, which shows that crossover cannot end a wait. `picking` is the first parent of an unfinished pair."""

    picking: int | None = None

    def clicked(self, row: int, column: int | None) -> Stop:
        if self.picking is None or self.picking == row:
            return replace(self, picking=row)
        return replace(self, parents=(self.picking, row)).cross_once()

    def _crossed(self, times: int) -> Self:
        return replace(super()._crossed(times), picking=None)

    @property
    def stage(self) -> int:
        return 2 if self.crossovers else 1

    def next_action(self) -> Stop | None:
        return None if self.crossovers else self.cross_once()

    @cached_property
    def slide(self) -> Slide:
        k = leading_ones(self.population[0])
        shown = MatrixView.of_population(self.population, Cue.K1 | Cue.NOTES | Cue.STEP)
        if not self.crossovers:
            shown = shown.asked(Cue.K1)
        if self.picking is not None:
            shown = replace(shown, spotlight=((self.picking,), range(self.population.shape[1])))
            caption = f"Row {self.picking + 1} is the first parent. Crossover needs two."
            return Slide(caption, "Click another row.", shown, tally=self._tally)
        if not self.crossovers:
            caption = (
                f"All individuals have the same fitness, k = {k}, and the next position is k+1. "
                "Uniform crossover takes each bit from parent A or parent B, by a coin toss."
            )
            return Slide(
                caption, "Click two rows to cross them. Can their offspring be fitter?", shown, tally=self._tally
            )
        a, b = (row + 1 for row in self.crossovers[-1].parents)
        caption = (
            f"The offspring of rows {a} and {b} has a 0 at k+1, because both parents do. "
            "Crossover only recombines existing bits, so it cannot improve this population."
        )
        shown = replace(shown, step=self.crossovers[-1], kind=ViewKind.TRIAL)
        return Slide(caption, "Try another pair, or go on.", shown, not self.in_bulk, self._tally)


@dataclass(frozen=True, eq=False)
class DonorCrossoverStop(_CrossoverStop):
    """Stop 5, at which the student crosses a leader of fitness k+1 with a donor.

    If `asks` is false, it neither asks for the probability of a win nor reveals it, so that a lesson can.
    """

    takes_clicks = False

    asks: bool = True
    guess: int | None = None

    @property
    def has_conclusion(self) -> bool:
        return True

    @property
    def guesses(self) -> dict[str, Action]:
        if self.asks and not self.crossovers:
            return {f"1 in {odds}": partial(replace, self, guess=odds) for odds in _GUESSES}
        return {}

    @property
    def stage(self) -> int:
        if self.in_bulk:
            return 3
        return 2 if self.crossovers else 1

    def next_action(self) -> Stop | None:
        if not self.crossovers:
            return self.cross_once()
        if self.in_bulk:
            return None
        if len(self.crossovers) >= MANY:  # the sample is large enough, but its conclusion may not have been seen
            return replace(self, in_bulk=True)
        return self.cross_many().finished()

    def _coins(self, offspring: Step) -> tuple[Coin, ...]:
        coins = []
        for offset in (1, 2):
            column = offspring.worst_before + offset - 1
            parent = 0 if offspring.crossed[column] == offspring.parent_bits[0, column] else 1
            coins.append(
                Coin(f"k+{offset}", "AB"[parent], ("leader", "donor")[parent], bool(offspring.crossed[column]))
            )
        return tuple(coins)

    def _single_caption(self, offspring: Step) -> str:
        first, second = self._coins(offspring)
        coins = f"The offspring got k+1 from the {first.parent}, and k+2 from the {second.parent}."
        if offspring.gain:
            return f"{coins} So it has a 1 at both, and beats the leader."
        missing = " and ".join(coin.position for coin in (first, second) if not coin.gives_one)
        return f"{coins} So it has a 0 at {missing}, and does not beat the leader."

    def _bulk_caption(self) -> str:
        if self.animating:
            return "The offspring beats the leader if it gets k+1 from the leader and k+2 from the donor."
        counted = f"{self._tally.text} offspring were fitter than the leader"
        if self.asks:
            odds = round(1 / theory.win_probability(*self.population[list(self.parents)]))
            counted = f"Two coin tosses must both succeed, so the probability is 1 in {odds}"
            if self.guess is not None:
                counted += ", as you guessed" if self.guess == odds else f", not 1 in {self.guess}"
            counted += f"; in this sample, {self._tally.text} offspring were fitter"
        return (
            f"{counted}. Their 1 at k+2, gained by crossover, is an extra free rider. "
            "Unless mutation spoils it, such a win skips a whole wait."
        )

    @cached_property
    def slide(self) -> Slide:
        shown = MatrixView.of_population(self.population, Cue.USUAL & ~Cue.D)
        if not self.crossovers:
            caption = (
                "Now cross the leader with the donor, without mutation. A coin toss chooses the parent of each bit."
            )
            task = "Guess first: how often will the offspring beat the leader?" if self.asks else "Press Cross."
            if self.guess is not None:
                task = f"Your guess is 1 in {self.guess}. Press Cross."
            return Slide(caption, task, shown.asked(Cue.K1 | Cue.K2 | Cue.LEADERS | Cue.DONORS), tally=self._tally)
        offspring = self.crossovers[-1]
        if self.in_bulk and not self.animating:
            offspring = next((one for one in reversed(self.crossovers) if one.gain), offspring)
        caption = self._bulk_caption() if self.in_bulk else self._single_caption(offspring)
        task = "" if self.in_bulk else f"Cross again, or {MANY} times."
        tally = replace(self._tally, coins=self._coins(offspring))
        return Slide(caption, task, replace(shown, step=offspring, kind=ViewKind.TRIAL), not self.in_bulk, tally)
