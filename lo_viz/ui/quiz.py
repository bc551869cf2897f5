"""A lesson's prediction and its closing questions."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from functools import partial
from numbers import Real
from typing import Any, NamedTuple

from ..model.config import abbreviate, as_list
from ..model.errors import InputError
from ..presenters.lessons.answers import Answer
from ..presenters.lessons.question import Question
from ..presenters.lessons.questions import lesson_questions
from .lessons.asking import Asking
from .parts.build import box, label, set_class, text

_CLEAR_TIP = "Remove the answers to all lessons from this browser, for good"
_HIDES_THE_REST = "lo-unanswered"  # in Voila, nothing shows below a widget of this class


@dataclass
class _Block:
    """A question on the page. `pressed` is the choice that it shows."""

    question: Question
    buttons: list[Any]
    feedback: Any
    pressed: str | None = None


class Guess(NamedTuple):
    text: str
    is_right: bool


class _Choosing(Asking):
    def __init__(self, classes: str = "") -> None:
        super().__init__(classes)
        self._blocks: dict[str, _Block] = {}

    def _block(self, key: str, heading: str, question: Question, *more: Any) -> Any:
        feedback = label("lo-feedback")
        buttons = [
            self.button(choice, partial(self._pick, key, choice), classes="lo-switch") for choice in question.choices
        ]
        self._blocks[key] = _Block(question, buttons, feedback)
        prompt = label("", f"<b>{heading}</b> {text(question.prompt)}")
        return box("lo-group", prompt, box("lo-choices", *buttons, *more), feedback)

    def _pick(self, key: str, choice: str) -> None:
        question = self._blocks[key].question
        self.keep(key, Answer(question.prompt, [choice], self._result(question, choice)), is_another_try=True)

    def _result(self, question: Question, choice: str) -> str:
        """For the teacher."""
        return "right" if choice == question.right else "not right"

    def _respond(self, block: _Block, choice: str) -> None:
        self.tell(block.feedback, block.question.feedback(choice), choice == block.question.right)

    def _chosen(self, key: str) -> str | None:
        """An answer to another wording of the question presses nothing."""
        question, answer = self._blocks[key].question, self.answers.get(key)
        if answer is None or answer.question != question.prompt:
            return None
        return next((choice for choice in question.choices if answer.tries[-1:] == [choice]), None)

    def _press(self, block: _Block, choice: str | None) -> None:
        block.pressed = choice
        for other, button in zip(block.question.choices, block.buttons, strict=True):
            set_class(button, "lo-on", other == choice)
        if choice is None:
            block.feedback.value = ""
        else:
            self._respond(block, choice)

    def frame(self) -> dict[str, Any]:
        for key, block in self._blocks.items():
            if (choice := self._chosen(key)) != block.pressed:
                self._press(block, choice)
        return super().frame()


def _not_a_question(value: object) -> InputError:
    return InputError(f"expected a Question, or the number of one of our lessons, not {abbreviate(value)}")


def _opening_question(item: object) -> tuple[str, Question]:
    """With the key of its answer."""
    if isinstance(item, Question):
        return f"prediction {item.code}", item
    if isinstance(item, Real):
        return next(iter(lesson_questions(item).items()))
    raise _not_a_question(item)


class Prediction(_Choosing):
    """Asks for a guess, and tells the answer only later. In Voila, the rest of the page waits for the guess.

    Parameters
    ----------
    question : Question or int
        Your own question. A number from 1 to 6 stands for the prediction of that lesson of ours.
    lesson : int, optional
        Such a number, by keyword.

    Attributes
    ----------
    review : widget
        The button that checks the guess. Show it after the experiment; in Voila, what follows it waits for that check.

    Examples
    --------
    >>> from lo_viz import Prediction, Question
    >>> prediction = Prediction(Question("Can crossover invent a bit?", ["yes", "no"], right="no"))
    >>> prediction.guess is None
    True
    >>> prediction.close()
    """

    def __init__(self, question: Question | int | None = None, *, lesson: int | None = None) -> None:
        if question is not None and lesson is not None:
            raise InputError("a prediction has one question, so give either question or lesson")
        self._key, self._question = _opening_question(question if lesson is None else lesson)
        super().__init__(_HIDES_THE_REST)
        skip = self.button("Skip", self._skip, "Show the whole lesson, without a guess")
        self._earlier = box(
            "lo-earlier lo-warning",
            label("", "Earlier answers were found in this browser. If they are not yours, clear them."),
            self.button("Clear them", self.clear_answers, _CLEAR_TIP),
        )
        self.review, self._solution = Asking(_HIDES_THE_REST), label("lo-feedback")
        asked = label("", f"<b>Your prediction.</b> {text(self._question.prompt)}")
        check = self.review.button("Check my prediction", self._reveal, "See the answer, and read on", "lo-primary")
        self.review.mount(box("lo-group", asked, box("lo-choices", check), self._solution))
        self.mount(self._block(self._key, "Predict.", self._question, skip), self._earlier)

    @property
    def guess(self) -> Guess | None:
        """The student's choice, with its `text` and whether it `is_right`. None until they have made one."""
        choice = self._chosen(self._key)
        return None if choice is None else Guess(choice, choice == self._question.right)

    def _skip(self) -> None:
        self.remove_class(_HIDES_THE_REST)
        self.review.remove_class(_HIDES_THE_REST)

    def _result(self, question: Question, choice: str) -> str:
        return ""

    def _respond(self, block: _Block, choice: str) -> None:
        self.remove_class(_HIDES_THE_REST)
        self._solution.value = ""  # it spoke of an earlier guess
        self.tell(block.feedback, "Noted. Now find out.")

    def after_clearing(self) -> None:
        self._solution.value = ""

    def frame(self) -> dict[str, Any]:
        set_class(self._earlier, "lo-gone", not self.found_earlier_answers)
        return super().frame()

    def _reveal(self) -> None:
        question, guess = self._question, self.guess
        solution = f"The answer is “{question.right}”. {question.why}".strip()
        if guess is None:
            words = solution
        elif guess.is_right:
            words = f"You said “{guess.text}”. {question.feedback(guess.text)}"
        else:
            words = f"You said “{guess.text}”. {question.feedback(guess.text)} {solution}"
        self.review.tell(self._solution, words, guess is not None and guess.is_right)
        self.review.remove_class(_HIDES_THE_REST)

    def close(self) -> None:
        if hasattr(self, "review"):
            self.review.close()
        super().close()


def _closing_questions(item: object) -> list[tuple[str, Question]]:
    """With the keys of their answers."""
    if isinstance(item, Question):
        return [(f"question {item.code}", item)]
    if isinstance(item, Real):
        return list(lesson_questions(item).items())[1:]
    if isinstance(item, str) or not isinstance(item, Iterable):
        raise _not_a_question(item)
    return [keyed for one in as_list("questions", item) for keyed in _closing_questions(one)]


class Quiz(_Choosing):
    """Questions that are judged at once. A wrong answer gets its hint, and another try.

    The answers stay in the student's browser. The buttons below the questions download or clear all of them.

    Parameters
    ----------
    *questions : Question, int, or a list of these
        Your own questions. A number from 1 to 6 stands for the closing questions of that lesson of ours.
    lesson : int, optional
        Such a number, by keyword.

    Examples
    --------
    >>> from lo_viz import Question, Quiz
    >>> quiz = Quiz(3, Question("What is the fitness of 1101?", [2, 3], right=2))
    >>> quiz.answers
    {}
    >>> quiz.close()
    """

    def __init__(self, *questions: Question | int | Iterable[Question | int], lesson: int | None = None) -> None:
        keyed: dict[str, Question] = {}
        for key, question in _closing_questions(questions if lesson is None else (lesson, *questions)):
            if key in keyed:
                raise InputError(f"the question {abbreviate(question.prompt)} is in this quiz twice")
            keyed[key] = question
        if not keyed:
            raise InputError("a quiz needs at least one question")
        super().__init__()
        blocks = [self._block(key, f"{place}.", keyed[key]) for place, key in enumerate(keyed, 1)]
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
