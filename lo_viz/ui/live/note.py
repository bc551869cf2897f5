"""The line above a run, which shows a question or a task."""

from __future__ import annotations

import html
from collections.abc import Callable

from ...formats.options import TOUR
from ...presenters.live.race import start_of
from ...presenters.live.session import Session
from ...presenters.live.tasks import TASKS, ActiveTask
from ..parts.build import box, label, set_class
from ..shell.shell import Shell


class NoteLine:
    """A banner with a question and its answer, a task, or a link from a race to the Lab."""

    def __init__(
        self,
        shell: Shell,
        session: Session,
        compare_in_lab: Callable[[], None] | None = None,
        back_to_tour: Callable[[], None] | None = None,
    ) -> None:
        self._session = session
        self._offers_lab, self._offers_tour = compare_in_lab is not None, back_to_tour is not None
        self._task: ActiveTask | None = None
        self._spoken, self._spoken_at = "", 0
        self._text = label("lo-note-text")
        self._show_answer = shell.button("Show the answer", lambda: session.show(asking=False), classes="lo-primary")
        self._to_lab = shell.button("Compare in the Lab", compare_in_lab, "Run both settings many times")
        self._next_task = shell.button("Another task", self._go_to_next_task)
        self._hide_button = shell.button("Hide the tasks", self._hide_tasks)
        self._to_tour = shell.button("Back to the tour", back_to_tour, "Return to the tour where you left it")
        buttons = self._show_answer, self._to_lab, self._next_task, self._hide_button, self._to_tour
        self.widget = box("lo-note", self._text, *buttons)

    def _go_to_next_task(self) -> None:
        self._session.show(task=min(self._session.view.task + 1, len(TASKS)))

    def _hide_tasks(self) -> None:
        self._session.show(scene=None, task=0)

    def _current_task(self) -> ActiveTask | None:
        """The task that the view names. It starts when it is first shown."""
        view = self._session.view
        if view.task == 0 or view.scene == TOUR:
            self._task = None
        elif self._task is None or self._task.number != view.task - 1:
            self._task = ActiveTask(view.task - 1, self._session.sim)
        return self._task

    def draw(self, visible: bool = True) -> str:
        """Update the line, and return its text for a screen reader. New text is returned until the run moves on."""
        session, question = self._session, self._session.question
        task = None if question or session.racing else self._current_task()
        to_lab = session.racing and self._offers_lab and "tabs" not in session.view.hidden
        ask = answer = ""
        if question:
            ask, answer = question.ask, "" if session.view.asking else question.answer
        elif task:
            answer = task.answer(session.sim) or ""
            ask = task.ask(session.sim)
        elif to_lab:
            ask = "A single race proves little. The Lab compares many runs."
            if any(start_of(sim) is not None for sim in session.sims):
                ask += " They do not start from this population."
        self._text.value = f'<b dir="auto">{html.escape(ask)}</b> <span dir="auto">{html.escape(answer)}</span>'
        set_class(self.widget, "lo-gone", not (visible and ask))
        set_class(self._show_answer, "lo-gone", session.open_question is None)
        set_class(self._to_lab, "lo-gone", not to_lab)
        set_class(self._next_task, "lo-gone", task is None or task.number + 1 == len(TASKS))
        set_class(self._next_task, "lo-primary", bool(answer))
        set_class(self._hide_button, "lo-gone", task is None)
        set_class(self._to_tour, "lo-gone", task is None or not self._offers_tour)
        text = (answer or ask) if visible else ""
        if text != self._spoken:
            self._spoken, self._spoken_at = text, session.moment.t
        return text if session.t == self._spoken_at else ""
