"""The base class of the tour's stops, the slides that they show, and the history of a student's actions."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from ..chart import Chart
from ..live.matrix_view import MatrixView


class Coin(NamedTuple):
    """The coin toss that chose the parent for one position of a crossover."""

    position: str
    letter: str
    parent: str
    gives_one: bool


@dataclass(frozen=True)
class Tally:
    """The outcomes of the crossovers so far, and the coins that decided the one being shown."""

    won: tuple[bool, ...]
    coins: tuple[Coin, ...] = ()

    @property
    def text(self) -> str:
        return f"{sum(self.won)} of {len(self.won)}"


@dataclass(frozen=True)
class Slide:
    """Everything that a stop shows at one moment.

    `caption` says what has happened, and `task` what to do next. With `play`, the step in the matrix is animated.
    """

    caption: str
    task: str = ""
    matrix_view: MatrixView | None = None
    play: bool = False
    tally: Tally | None = None
    chart: Chart | None = None
    source: str = ""  # where the population or the numbers come from, if not from the tour's run
    progress: str = ""  # how far the runs behind the chart have come
    poll_interval: float | None = None  # seconds until the next redraw, while those runs continue
    target: int | None = None  # the column that the task asks for, which a finger may miss by a little


Action = Callable[[], "Stop"]


class Stop:
    """One state of a stop. It is immutable: each action returns a new state, so that any action can be undone."""

    takes_clicks = True

    @property
    def slide(self) -> Slide:
        raise NotImplementedError

    def next_action(self) -> Stop | None:
        """The state after the next task, which the Next button does for the student. None if all are done."""
        raise NotImplementedError

    @property
    def stage(self) -> int:
        """How far the student has come: 1 at the start, and one more for each task that is done. Links store it."""
        raise NotImplementedError

    def clicked(self, row: int, column: int | None) -> Stop:
        """The state after a click on a cell or, without a column, on a row's label."""
        return self

    def offspring_clicked(self) -> Stop:
        return self

    @property
    def buttons(self) -> dict[str, Action | None]:
        """The buttons by label. They are the same in every state, so that none moves; a disabled one has no action."""
        return {}

    @property
    def guesses(self) -> dict[str, Action]:
        """The answers to choose from, while a question is open."""
        return {}

    @property
    def animating(self) -> bool:
        """Whether an animation is still running."""
        return False

    @property
    def has_conclusion(self) -> bool:
        """Whether the animation ends with a caption of its own, which Next must not skip."""
        return False

    def advanced(self, seconds: float) -> Stop:
        return self

    def finished(self) -> Stop:
        return self.advanced(1e6)

    def work(self) -> Iterator[float]:
        """Wait for any work in the background, and yield the share that is done."""
        return iter(())

    def suspend(self) -> None:
        """Stop any work in the background, until the slide is requested again."""


class StopHistory:
    """The states that a student's actions at one stop have led to, for Undo."""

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
            self._history.pop().suspend()

    def click(self, row: int, column: int | None) -> None:
        self.finish()
        self._go(self.stop.clicked(row, column))

    def click_offspring(self) -> None:
        self._go(self.stop.offspring_clicked())

    def press(self, button: str) -> None:
        self.finish()
        actions = {**self.stop.buttons, **self.stop.guesses}
        if action := actions.get(button):  # a quick second click may come after the button has gone
            self._go(action())

    def do_next_action(self) -> bool:
        """Finish any animation, and do the next task. Return False if there is nothing new to see."""
        ends_in_conclusion = self.stop.animating and self.stop.has_conclusion
        self.finish()
        if ends_in_conclusion:
            return True
        following = self.stop.next_action()
        if following is None:
            return False
        self._go(following)
        return True

    def skip_to(self, stage: int) -> None:
        """Do the tasks before this stage, or all of them if the stop has fewer stages."""
        while self.stop.stage < stage and self.do_next_action():
            self.finish()

    def tick(self, seconds: float) -> None:
        if self.stop.animating:
            self._history[-1] = self.stop.advanced(seconds)

    def finish(self) -> None:
        if self.stop.animating:
            self._history[-1] = self.stop.finished()

    def pause(self) -> None:
        self.finish()
        self.stop.suspend()

    def _go(self, stop: Stop) -> None:
        if stop is not self.stop:
            self._history.append(stop)
