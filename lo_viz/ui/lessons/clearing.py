"""The button that clears a student's answers, with the question that it asks first."""

from __future__ import annotations

from ...presenters.lessons.answers import experiments_in
from ...presenters.live.narration import count
from ..parts.build import box, label, set_class
from .answer_widget import AnswerWidget

_TOOLTIP = "Permanently remove the answers to all lessons from this browser"


class ClearButton:
    """A `button`, and the `confirmation` that it opens. Place that below the button, where a double click misses it."""

    def __init__(self, owner: AnswerWidget, name: str) -> None:
        self._owner, self._question = owner, label("lo-feedback")
        self.button = owner.button(name, self._ask, _TOOLTIP, "lo-hand-in")
        self._keep = owner.button("Keep them", self._cancel)
        choices = box("lo-choices", self._keep, owner.button("Yes, clear them", self._clear, _TOOLTIP))
        self.confirmation = box("lo-group lo-hand-in lo-confirm lo-gone", self._question, choices)

    def _ask(self) -> None:
        question = "Clear the answers to all lessons from this browser?"
        if experiments := experiments_in(self._owner.answers):
            question += f" They include {count(len(experiments), 'experiment')}."
        self._owner.tell(self._question, f"{question} This cannot be undone.")
        set_class(self.confirmation, "lo-gone", False)
        self._keep.focus()  # this also scrolls the question into view

    def _cancel(self) -> None:
        self.dismiss()
        self.button.focus()

    def _clear(self) -> None:
        self.dismiss()
        self._owner.clear_answers()

    def dismiss(self) -> None:
        self._question.value = ""
        set_class(self.confirmation, "lo-gone", True)
