"""A question whose right answer is whichever choice the model's value falls on."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True)
class Choice:
    """`hint` is shown when this choice is picked and wrong."""

    text: str
    value: float
    hint: str = ""


@dataclass(frozen=True)
class Question:
    prompt: str
    truth: float
    choices: tuple[Choice, ...]
    why: str

    @property
    def right(self) -> Choice:
        return min(self.choices, key=lambda choice: abs(choice.value - self.truth))

    def feedback(self, choice: Choice) -> str:
        return f"Right. {self.why}" if choice is self.right else f"Not quite. {choice.hint}"
