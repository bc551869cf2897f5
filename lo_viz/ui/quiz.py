"""A lesson's prediction and its closing questions."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache, partial
from typing import Any

from ..model.config import whole_number
from ..presenters.lessons.question import Choice, Question
from ..presenters.lessons.questions import QUESTIONS
from .parts.build import box, label, set_class, text
from .shell.shell import Shell, StillPage


@cache
def _questions(lesson: int) -> list[Question]:
    return list(QUESTIONS[whole_number("lesson", lesson, 1, len(QUESTIONS)) - 1]())


class _Asking(Shell):
    def __init__(self, classes: str = "") -> None:
        super().__init__(f"lo-quiz {classes}")
        self.page, self._said = StillPage(), ""

    def frame(self) -> dict[str, Any]:
        return {"say": self._said}

    def _tell(self, place: Any, words: str, right: bool = False) -> None:
        place.value, self._said = f'<p class="{"lo-right" * right}">{text(words)}</p>', words

    def _block(self, heading: str, question: Question, respond: Callable[[Choice, Any], None], *more: Any) -> Any:
        feedback = label("lo-feedback")

        def pick(choice: Choice) -> None:
            for other, button in zip(question.choices, buttons, strict=True):
                set_class(button, "lo-on", other is choice)
            respond(choice, feedback)

        buttons = [self.button(choice.text, partial(pick, choice), classes="lo-switch") for choice in question.choices]
        prompt = label("", f"<b>{heading}</b> {text(question.prompt)}")
        return box("lo-group", prompt, box("lo-choices", *buttons, *more), feedback)


class Prediction(_Asking):
    """Asks for a guess. In Voila, the rest of the page waits for it. Show `review` after the experiment."""

    def __init__(self, lesson: int) -> None:
        self._question = _questions(lesson)[0]
        super().__init__("lo-unanswered")
        self.guess: Choice | None = None
        skip = self.button("Skip", partial(self.remove_class, "lo-unanswered"), "Go on without a guess")
        self.mount(self._block("Predict.", self._question, self._note, skip))
        self.review = review = _Asking()
        answer = label("lo-feedback")
        review.mount(box("lo-choices", review.button("Check my prediction", partial(self._reveal, answer))), answer)

    def _note(self, choice: Choice, feedback: Any) -> None:
        self.guess = choice
        self.remove_class("lo-unanswered")
        self._tell(feedback, "Noted. Now find out.")

    def _reveal(self, place: Any) -> None:
        question, guess = self._question, self.guess
        words = f"The answer is “{question.right.text}”. {question.why}"
        if guess:
            words = f"You said “{guess.text}”. {question.feedback(guess)} {words * (guess is not question.right)}"
        self.review._tell(place, words, guess is question.right)


class Quiz(_Asking):
    """A lesson's closing questions. A wrong answer gets a hint and another try."""

    def __init__(self, lesson: int) -> None:
        questions = _questions(lesson)[1:]
        super().__init__()
        self.mount(*(self._block(f"{i}.", q, partial(self._mark, q)) for i, q in enumerate(questions, 1)))

    def _mark(self, question: Question, choice: Choice, feedback: Any) -> None:
        self._tell(feedback, question.feedback(choice), choice is question.right)
