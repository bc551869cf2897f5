"""The `Prediction` and `Quiz` widgets, which open and close a lesson."""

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
from .lessons.answer_widget import AnswerWidget
from .lessons.clearing import ClearButton
from .parts.build import box, label, set_class, text

_CLEARED = "Your answers have been cleared."
_HIDES_THE_REST = "lo-unanswered"  # in Voila, this CSS class hides all cells below the widget


@dataclass
class _QuestionBlock:
    """The widgets of one question. `pressed` is the choice that is shown as selected."""

    question: Question
    buttons: list[Any]
    feedback: Any
    pressed: str | None = None


class Guess(NamedTuple):
    """The choice that a student made in a `Prediction`."""

    text: str
    is_right: bool


class _ChoiceWidget(AnswerWidget):
    """The base class of the widgets that show multiple-choice questions."""

    def __init__(self, classes: str = "") -> None:
        super().__init__(classes)
        self._blocks: dict[str, _QuestionBlock] = {}

    def _add_block(self, key: str, heading: str, question: Question, *extra_buttons: Any) -> Any:
        feedback = label("lo-feedback")
        buttons = [
            self.button(choice, partial(self._pick, key, choice), classes="lo-switch") for choice in question.choices
        ]
        self._blocks[key] = _QuestionBlock(question, buttons, feedback)
        prompt = label("", f"<b>{heading}</b> {text(question.prompt)}")
        return box("lo-group", prompt, box("lo-choices", *buttons, *extra_buttons), feedback)

    def _pick(self, key: str, choice: str) -> None:
        question = self._blocks[key].question
        self.keep(key, Answer(question.prompt, [choice], self._result(question, choice)), is_another_try=True)

    def _result(self, question: Question, choice: str) -> str:
        """The verdict that goes into the answer file."""
        return "right" if choice == question.right else "not right"

    def _respond(self, block: _QuestionBlock, choice: str) -> None:
        self.tell(block.feedback, block.question.feedback(choice), choice == block.question.right)

    def _answer(self, key: str) -> Answer:
        """The stored answer, or an empty one if there is none for the current wording of the question."""
        question, answer = self._blocks[key].question, self.answers.get(key)
        return answer if answer and answer.question == question.prompt else Answer(question.prompt)

    def _latest(self, key: str, choices: list[str]) -> str | None:
        """The last of these stored choices, if the question still offers it."""
        return choices[-1] if choices and choices[-1] in self._blocks[key].question.choices else None

    def _press(self, block: _QuestionBlock, choice: str | None) -> None:
        block.pressed = choice
        for other, button in zip(block.question.choices, block.buttons, strict=True):
            set_class(button, "lo-on", other == choice)
        if choice is None:
            block.feedback.value = ""
        else:
            self._respond(block, choice)

    def _draw_choices(self) -> None:
        for key, block in self._blocks.items():
            answer = self._answer(key)
            self._press(block, self._latest(key, answer.tries + answer.later))


def _not_a_question(value: object) -> InputError:
    return InputError(f"expected a Question, or the number of a built-in lesson, not {abbreviate(value)}")


def _prediction_question(item: object) -> tuple[str, Question]:
    """The storage key and the question for the argument of a `Prediction`."""
    if isinstance(item, Question):
        return f"prediction {item.code}", item
    if isinstance(item, Real):
        return next(iter(lesson_questions(item).items()))
    raise _not_a_question(item)


class Prediction(_ChoiceWidget):
    """A widget that asks for a guess and reveals the answer later.

    In Voila, the rest of the page stays hidden until the student has guessed. The guess can be changed until the answer
    is revealed.

    Parameters
    ----------
    question : Question or int
        A custom question, or the number of a built-in lesson (1 to 6, or 8) for that lesson's prediction.
    lesson : int, optional
        The number of a built-in lesson, as a keyword argument.

    Attributes
    ----------
    review : widget
        The button that checks the guess. Display it after the experiment. In Voila, the cells below it stay hidden
        until it is pressed.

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
        self._key, self._question = _prediction_question(question if lesson is None else lesson)
        super().__init__(_HIDES_THE_REST)
        self._is_skipped = self._is_checked = self._shows_solution = False
        skip = self.button("Skip", self._skip, "Show the whole lesson without guessing")
        self._clear, self._cleared = ClearButton(self, "Clear them"), label("lo-feedback lo-gone")
        self._earlier_warning = box(
            "lo-earlier lo-warning",
            label("", "Earlier answers were found in this browser. If they are not yours, clear them."),
            self._clear.button,
            self._clear.confirmation,
        )
        self.review, self._solution = AnswerWidget(_HIDES_THE_REST), label("lo-feedback")
        prompt = label("", f"<b>Your prediction.</b> {text(self._question.prompt)}")
        check = self.review.button("Check my prediction", self._reveal, "See the answer and read on", "lo-primary")
        self.review.mount(box("lo-group", prompt, box("lo-choices", check), self._solution))
        block = self._add_block(self._key, "Predict.", self._question, skip)
        self.mount(block, self._earlier_warning, self._cleared, self.storage_warning)

    @property
    def guess(self) -> Guess | None:
        """The student's choice, with its `text` and whether it `is_right`. None until they have made one.

        A choice that is made after the answer has been revealed does not count.
        """
        choice = self._latest(self._key, self._answer(self._key).tries)
        return None if choice is None else Guess(choice, choice == self._question.right)

    def _skip(self) -> None:
        self._is_skipped = True

    def _pick(self, key: str, choice: str) -> None:
        self._shows_solution = False
        super()._pick(key, choice)

    def _result(self, question: Question, choice: str) -> str:
        return ""

    def _respond(self, block: _QuestionBlock, choice: str) -> None:
        guess = self.guess
        if guess is None:
            message = "You have already seen the answer, so this choice does not count as a prediction."
        elif guess.text != choice:
            message = f"You have already seen the answer, so your prediction remains “{guess.text}”."
        else:
            message = "Noted. Now find out."
        self.tell(block.feedback, message)

    def _reveal(self) -> None:
        if not self._answer(self._key).revealed:
            self.keep(self._key, Answer(self._question.prompt, revealed=True), is_another_try=True)
        self._is_checked = self._shows_solution = True
        self.refresh()  # the button belongs to `review`, which redraws only itself

    def _verdict(self) -> str:
        question, guess = self._question, self.guess
        solution = f"The answer is “{question.right}”. {question.why}".strip()
        if guess is not None:
            verdict = f"You said “{guess.text}”. {question.feedback(guess.text)}"
            return verdict if guess.is_right else f"{verdict} {solution}"
        if late_choice := self._blocks[self._key].pressed:
            return f"You said “{late_choice}” only after you had seen the answer. {solution}"
        return solution

    def after_clearing(self) -> None:
        self._is_skipped = self._is_checked = self._shows_solution = False
        self._clear.dismiss()
        self.tell(self._cleared, _CLEARED)  # the quiz says so too, but it is hidden again

    def frame(self) -> dict[str, Any]:
        self._draw_choices()
        has_chosen = self._blocks[self._key].pressed is not None
        set_class(self, _HIDES_THE_REST, not (has_chosen or self._is_skipped))
        set_class(self.review, _HIDES_THE_REST, not (self._is_checked or self._is_skipped))
        set_class(self._earlier_warning, "lo-gone", not self.found_earlier_answers)
        if self.answers:
            self._cleared.value = ""
        set_class(self._cleared, "lo-gone", not self._cleared.value)
        if self._shows_solution:
            self.review.tell(self._solution, self._verdict(), self.guess is not None and self.guess.is_right)
        else:
            self._solution.value = ""
        return super().frame()

    def close(self) -> None:
        if hasattr(self, "review"):
            self.review.close()
        super().close()


def _quiz_questions(item: object) -> list[tuple[str, Question]]:
    """The storage keys and the questions for the arguments of a `Quiz`."""
    if isinstance(item, Question):
        return [(f"question {item.code}", item)]
    if isinstance(item, Real):
        return list(lesson_questions(item).items())[1:]
    if isinstance(item, str) or not isinstance(item, Iterable):
        raise _not_a_question(item)
    return [keyed for one in as_list("questions", item) for keyed in _quiz_questions(one)]


class Quiz(_ChoiceWidget):
    """A widget with questions that give immediate feedback.

    After a wrong answer, the student sees its hint and may try again. Answers are stored in the student's browser, and
    the buttons below the questions download or clear all of them.

    Parameters
    ----------
    *questions : Question, int, or a list of these
        Custom questions, or the numbers of built-in lessons (1 to 6, or 8) for those lessons' quizzes.
    lesson : int, optional
        The number of a built-in lesson, as a keyword argument.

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
        for key, question in _quiz_questions(questions if lesson is None else (lesson, *questions)):
            if key in keyed:
                raise InputError(f"the question {abbreviate(question.prompt)} is in this quiz twice")
            keyed[key] = question
        if not keyed:
            raise InputError("a quiz needs at least one question")
        super().__init__()
        blocks = [self._add_block(key, f"{number}.", keyed[key]) for number, key in enumerate(keyed, 1)]
        tooltip = "Save your answers to all lessons from this browser as one text file"
        download = self.button("Download my answers", self.hand_in, tooltip, "lo-hand-in")
        self._clear = ClearButton(self, "Clear my answers")
        self._cleared, self._preparing = label("lo-feedback"), label("lo-aside lo-hand-in", "Preparing the file…")
        buttons = box("lo-choices", download, self._clear.button, self._cleared)
        self.mount(*blocks, self.storage_warning, buttons, self._preparing, self._clear.confirmation)

    def after_clearing(self) -> None:
        self._clear.dismiss()
        self.tell(self._cleared, _CLEARED)

    def frame(self) -> dict[str, Any]:
        self._draw_choices()
        if self.answers:
            self._cleared.value = ""
        set_class(self._preparing, "lo-gone", not self.is_handing_in)
        return super().frame()
