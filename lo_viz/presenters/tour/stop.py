"""What all stops share. A stop never changes: each action gives a new one, so that any can be undone."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from ..chart import Chart
from ..live.matrix_view import MatrixView


class Coin(NamedTuple):
    position: str
    letter: str
    parent: str
    gives_one: bool


@dataclass(frozen=True)
class Tally:
    """Whether each crossover so far has won, and the coins that decided the one on show."""

    won: tuple[bool, ...]
    coins: tuple[Coin, ...] = ()

    @property
    def words(self) -> str:
        return f"{sum(self.won)} of {len(self.won)}"


@dataclass(frozen=True)
class Slide:
    """`caption` says what has happened, and `task` what to do now. With `play`, the tableau's step moves."""

    caption: str
    task: str = ""
    matrix_view: MatrixView | None = None
    play: bool = False
    tally: Tally | None = None
    chart: Chart | None = None
    source: str = ""  # where the rows or the numbers come from, if not from the tour's run
    progress: str = ""  # how far the runs behind the chart have come
    poll_interval: float | None = None  # in so many seconds, while they still work
    target: int | None = None  # the column that the task asks for, which a finger may miss by a little


Action = Callable[[], "Stop"]


class Stop:
    takes_clicks = True

    @property
    def slide(self) -> Slide:
        raise NotImplementedError

    def demonstrated(self) -> Stop | None:
        """This stop after its next action, for someone who only presses Next. None if all are done."""
        raise NotImplementedError

    def clicked(self, row: int, column: int | None) -> Stop:
        """After a click on a cell or, without a column, on the row's labels."""
        return self

    def offspring_clicked(self) -> Stop:
        return self

    @property
    def buttons(self) -> dict[str, Action | None]:
        """A stop keeps its buttons, so that none moves. One whose time has not come has no action."""
        return {}

    @property
    def guesses(self) -> dict[str, Action]:
        """The answers to choose from, while a question is open."""
        return {}

    @property
    def moving(self) -> bool:
        """Whether an action is still playing out."""
        return False

    @property
    def concludes(self) -> bool:
        """Whether what is playing out ends in words of its own, which Next must not skip."""
        return False

    def later(self, seconds: float) -> Stop:
        return self

    def settled(self) -> Stop:
        return self.later(1e6)

    def work(self) -> Iterator[float]:
        """Wait for any work in the background, and yield the share that is done."""
        return iter(())

    def rest(self) -> None:
        """Stop any work in the background, until the slide is asked for again."""


class Visit:
    """A student's actions at one stop."""

    def __init__(self, stop: Stop) -> None:
        self._history = [stop]

    @property
    def stop(self) -> Stop:
        return self._history[-1]

    @property
    def can_undo(self) -> bool:
        return len(self._history) > 1

    def undo(self) -> None:
        if self.can_undo:
            self._history.pop().rest()

    def click(self, row: int, column: int | None) -> None:
        self.settle()
        self._go(self.stop.clicked(row, column))

    def click_offspring(self) -> None:
        self._go(self.stop.offspring_clicked())

    def press(self, button: str) -> None:
        self.settle()
        actions = {**self.stop.buttons, **self.stop.guesses}
        if action := actions.get(button):  # a quick second click may come after the button has gone
            self._go(action())

    def demonstrate(self) -> bool:
        """Finish what is playing out, and do the next action. False if there is nothing new to see."""
        has_more_to_say = self.stop.moving and self.stop.concludes
        self.settle()
        if has_more_to_say:
            return True
        following = self.stop.demonstrated()
        if following is None:
            return False
        self._go(following)
        return True

    def tick(self, seconds: float) -> None:
        if self.stop.moving:
            self._history[-1] = self.stop.later(seconds)

    def settle(self) -> None:
        if self.stop.moving:
            self._history[-1] = self.stop.settled()

    def pause(self) -> None:
        self.settle()
        self.stop.rest()

    def _go(self, stop: Stop) -> None:
        if stop is not self.stop:
            self._history.append(stop)
