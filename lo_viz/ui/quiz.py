"""A lesson's prediction and its closing questions."""

from __future__ import annotations

from functools import cache, partial
from typing import Any

from ..model.config import whole_number
from ..presenters.lessons.answers import Answer
from ..presenters.lessons.question import Choice, Question
from ..presenters.lessons.questions import QUESTIONS
from .lessons.asking import Asking
from .parts.build import box, label, set_class, text


@cache
def _questions(lesson: int) -> list[Question]:
    return list(QUESTIONS[whole_number("lesson", lesson, 1, len(QUESTIONS)) - 1]())


class _Choosing(Asking):
    def __init__(self, classes: str = "") -> None:
        super().__init__(classes)
        self._blocks: dict[str, tuple[Question, list[Any], Any]] = {}

    def _block(self, key: str, heading: str, question: Question, *more: Any) -> Any:
        feedback = label("lo-feedback")
        buttons = [
            self.button(choice.text, partial(self._pick, key, choice), classes="lo-switch")
            for choice in question.choices
        ]
        self._blocks[key] = question, buttons, feedback
        prompt = label("", f"<b>{heading}</b> {text(question.prompt)}")
        return box("lo-group", prompt, box("lo-choices", *buttons, *more), feedback)

    def _pick(self, key: str, choice: Choice) -> None:
        question, buttons, feedback = self._blocks[key]
        answer = self.answers.setdefault(key, Answer(question.prompt))
        if answer.tries[-1:] != [choice.text]:
            answer.tries.append(choice.text)
        for other, button in zip(question.choices, buttons, strict=True):
            set_class(button, "lo-on", other is choice)
        answer.result = self._respond(question, choice, feedback)

    def _respond(self, question: Question, choice: Choice, feedback: Any) -> str:
        """Returns the result for the teacher."""
        self.tell(feedback, question.feedback(choice), choice is question.right)
        return "right" if choice is question.right else "not right"

    def restore(self, stored: dict[str, Answer]) -> None:
        for key, (question, *_) in self._blocks.items():
            if (answer := stored.get(key)) and answer.question == question.prompt:
                self.answers[key] = answer
                for choice in question.choices:
                    if answer.tries[-1:] == [choice.text]:
                        self._pick(key, choice)


class Prediction(_Choosing):
    """Asks for a guess. In Voila, the rest of the page waits for it. Show `review` after the experiment."""

    def __init__(self, lesson: int) -> None:
        self._question = _questions(lesson)[0]
        super().__init__("lo-unanswered")
        self.guess: Choice | None = None
        skip = self.button("Skip", partial(self.remove_class, "lo-unanswered"), "Go on without a guess")
        self.mount(self._block(f"lesson {lesson}, 0: prediction", "Predict.", self._question, skip))
        self.review = review = Asking()
        answer = label("lo-feedback")
        review.mount(box("lo-choices", review.button("Check my prediction", partial(self._reveal, answer))), answer)

    def _respond(self, question: Question, choice: Choice, feedback: Any) -> str:
        self.guess = choice
        self.remove_class("lo-unanswered")
        self.tell(feedback, "Noted. Now find out.")
        return ""

    def _reveal(self, place: Any) -> None:
        question, guess = self._question, self.guess
        solution = f"The answer is “{question.right.text}”. {question.why}"
        if guess is None:
            words = solution
        elif guess is question.right:
            words = f"You said “{guess.text}”. {question.feedback(guess)}"
        else:
            words = f"You said “{guess.text}”. {question.feedback(guess)} {solution}"
        self.review.tell(place, words, guess is question.right)


class Quiz(_Choosing):
    """A lesson's closing questions. A wrong answer gets a hint and another try."""

    def __init__(self, lesson: int) -> None:
        questions = _questions(lesson)[1:]
        super().__init__()
        blocks = [self._block(f"lesson {lesson}, {i}", f"{i}.", question) for i, question in enumerate(questions, 1)]
        tip = "One text file with your answers to all lessons, which this browser has kept"
        self.mount(*blocks, box("lo-choices", self.button("Download my answers", None, tip, "lo-hand-in")))
