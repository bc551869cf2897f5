"""A lesson's prediction and its closing questions."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache, partial
from typing import Any

from ..model.config import whole_number
from ..presenters.lessons.answers import Answer
from ..presenters.lessons.question import Choice, Question
from ..presenters.lessons.questions import QUESTIONS
from .lessons.asking import Asking
from .parts.build import box, label, set_class, text

_CLEAR_TIP = "Remove the answers to all lessons from this browser, for good"


@cache
def _questions(lesson: int) -> list[Question]:
    return list(QUESTIONS[whole_number("lesson", lesson, 1, len(QUESTIONS)) - 1]())


@dataclass
class _Block:
    """A question on the page. `pressed` is the choice that it shows."""

    question: Question
    buttons: list[Any]
    feedback: Any
    pressed: Choice | None = None


class _Choosing(Asking):
    def __init__(self, classes: str = "") -> None:
        super().__init__(classes)
        self._blocks: dict[str, _Block] = {}

    def _block(self, key: str, heading: str, question: Question, *more: Any) -> Any:
        feedback = label("lo-feedback")
        buttons = [
            self.button(choice.text, partial(self._pick, key, choice), classes="lo-switch")
            for choice in question.choices
        ]
        self._blocks[key] = _Block(question, buttons, feedback)
        prompt = label("", f"<b>{heading}</b> {text(question.prompt)}")
        return box("lo-group", prompt, box("lo-choices", *buttons, *more), feedback)

    def _pick(self, key: str, choice: Choice) -> None:
        question = self._blocks[key].question
        self.keep(key, Answer(question.prompt, [choice.text], self._result(question, choice)), is_another_try=True)

    def _result(self, question: Question, choice: Choice) -> str:
        """For the teacher."""
        return "right" if choice is question.right else "not right"

    def _respond(self, block: _Block, choice: Choice) -> None:
        self.tell(block.feedback, block.question.feedback(choice), choice is block.question.right)

    def _chosen(self, key: str) -> Choice | None:
        """An answer to another wording of the question presses nothing."""
        question, answer = self._blocks[key].question, self.answers.get(key)
        if answer is None or answer.question != question.prompt:
            return None
        return next((choice for choice in question.choices if answer.tries[-1:] == [choice.text]), None)

    def _press(self, block: _Block, choice: Choice | None) -> None:
        block.pressed = choice
        for other, button in zip(block.question.choices, block.buttons, strict=True):
            set_class(button, "lo-on", other is choice)
        if choice is None:
            block.feedback.value = ""
        else:
            self._respond(block, choice)

    def frame(self) -> dict[str, Any]:
        for key, block in self._blocks.items():
            if (choice := self._chosen(key)) is not block.pressed:
                self._press(block, choice)
        return super().frame()


class Prediction(_Choosing):
    """Asks for a guess. In Voila, the rest of the page waits for it. Show `review` after the experiment."""

    def __init__(self, lesson: int) -> None:
        self._question, self._key = _questions(lesson)[0], f"lesson {lesson}, 0: prediction"
        super().__init__("lo-unanswered")
        skip = self.button("Skip", partial(self.remove_class, "lo-unanswered"), "Go on without a guess")
        self._earlier = box(
            "lo-earlier lo-warning",
            label("", "Earlier answers were found in this browser. If they are not yours, clear them."),
            self.button("Clear them", self.clear_answers, _CLEAR_TIP),
        )
        self.review, self._solution = Asking(), label("lo-feedback")
        check = self.review.button("Check my prediction", self._reveal)
        self.review.mount(box("lo-choices", check), self._solution)
        self.mount(self._block(self._key, "Predict.", self._question, skip), self._earlier)

    @property
    def guess(self) -> Choice | None:
        return self._chosen(self._key)

    def _result(self, question: Question, choice: Choice) -> str:
        return ""

    def _respond(self, block: _Block, choice: Choice) -> None:
        self.remove_class("lo-unanswered")
        self.tell(block.feedback, "Noted. Now find out.")

    def after_clearing(self) -> None:
        self._solution.value = ""

    def frame(self) -> dict[str, Any]:
        set_class(self._earlier, "lo-gone", not self.found_at_start)
        return super().frame()

    def _reveal(self) -> None:
        question, guess = self._question, self.guess
        solution = f"The answer is “{question.right.text}”. {question.why}"
        if guess is None:
            words = solution
        elif guess is question.right:
            words = f"You said “{guess.text}”. {question.feedback(guess)}"
        else:
            words = f"You said “{guess.text}”. {question.feedback(guess)} {solution}"
        self.review.tell(self._solution, words, guess is question.right)


class Quiz(_Choosing):
    """A lesson's closing questions. A wrong answer gets a hint and another try."""

    def __init__(self, lesson: int) -> None:
        questions = _questions(lesson)[1:]
        super().__init__()
        blocks = [self._block(f"lesson {lesson}, {i}", f"{i}.", question) for i, question in enumerate(questions, 1)]
        tip = "One text file with your answers to all lessons, which this browser has kept"
        download = self.button("Download my answers", self.hand_in, tip, "lo-hand-in")
        clear = self.button("Clear my answers", self.clear_answers, _CLEAR_TIP, "lo-hand-in")
        self._cleared = label("lo-feedback")
        self.mount(*blocks, box("lo-choices", download, clear, self._cleared))

    def after_clearing(self) -> None:
        self.tell(self._cleared, "The answers are cleared.")

    def frame(self) -> dict[str, Any]:
        if self.answers:
            self._cleared.value = ""
        return super().frame()
