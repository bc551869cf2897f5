"""The line above a run: a question with its answer on a click, or a task to try."""

from __future__ import annotations

import html
from collections.abc import Callable

from ...presenters.live.session import Session
from ...presenters.live.tasks import TASKS, ActiveTask
from ..parts.build import box, label, set_class
from ..shell.shell import Shell


class NoteLine:
    def __init__(self, shell: Shell, session: Session, compare_in_lab: Callable[[], None] | None = None) -> None:
        self._session, self._offers_lab = session, compare_in_lab is not None
        self._errand: ActiveTask | None = None
        self._spoken, self._spoken_at = "", 0
        self._text = label("lo-note-text")
        self._tell = shell.button("Show the answer", lambda: session.show(asking=False), classes="lo-primary")
        self._to_lab = shell.button("Compare in the Lab", compare_in_lab, "Run both settings many times")
        self._next_task = shell.button("Another task", self._go_to_next_task)
        self._no_tasks = shell.button("Hide the tasks", self._hide_tasks)
        self.widget = box("lo-note", self._text, self._tell, self._to_lab, self._next_task, self._no_tasks)

    def offer_tasks(self) -> None:
        self._errand = ActiveTask(0, self._session.sim)

    def _go_to_next_task(self) -> None:
        if self._errand and self._errand.number + 1 < len(TASKS):
            self._errand = ActiveTask(self._errand.number + 1, self._session.sim)

    def _hide_tasks(self) -> None:
        self._errand = None
        self._session.show(scene=None)

    def draw(self, visible: bool = True) -> str:
        """Returns what a screen reader says: new words, until the run moves on."""
        session, question = self._session, self._session.question
        errand = None if question or session.racing else self._errand
        to_lab = session.racing and self._offers_lab and "tabs" not in session.view.hidden
        ask = answer = ""
        if question:
            ask, answer = question.ask, "" if session.view.asking else question.answer
        elif errand:
            answer = errand.answer(session.sim) or ""
            ask = errand.ask(session.sim)
        elif to_lab:
            ask = "One race proves little. The Lab runs many."
        self._text.value = f'<b dir="auto">{html.escape(ask)}</b> <span dir="auto">{html.escape(answer)}</span>'
        set_class(self.widget, "lo-gone", not (visible and ask))
        set_class(self._tell, "lo-gone", session.open_question is None)
        set_class(self._to_lab, "lo-gone", not to_lab)
        set_class(self._next_task, "lo-gone", errand is None or errand.number + 1 == len(TASKS))
        set_class(self._next_task, "lo-primary", bool(answer))
        set_class(self._no_tasks, "lo-gone", errand is None)
        words = (answer or ask) if visible else ""
        if words != self._spoken:
            self._spoken, self._spoken_at = words, session.moment.t
        return words if session.t == self._spoken_at else ""
