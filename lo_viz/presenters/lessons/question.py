"""A question whose right answer is whichever choice the model's value falls on."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property


@dataclass(frozen=True)
class Choice:
    """`hint` is shown when this choice is picked and wrong."""

    text: str
    value: float
    hint: str = ""


@dataclass(frozen=True)
class Question:
    """`solve` gives the true value and the reason. It may run experiments, so it waits until it is needed."""

    prompt: str
    solve: Callable[[], tuple[float, str]]
    choices: tuple[Choice, ...]

    @cached_property
    def _solution(self) -> tuple[float, str]:
        return self.solve()

    @property
    def why(self) -> str:
        return self._solution[1]

    @property
    def right(self) -> Choice:
        return min(self.choices, key=lambda choice: abs(choice.value - self._solution[0]))

    def feedback(self, choice: Choice) -> str:
        return f"Right. {self.why}" if choice is self.right else f"Not quite. {choice.hint}"
