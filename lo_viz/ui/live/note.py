"""The line above the Live page: a scene's question with its answer on a click, or a task to try."""

from __future__ import annotations

from collections.abc import Callable

from ...presenters.live.scenes import Scene, scene_moment, scene_on_show
from ...presenters.live.session import Session
from ...presenters.live.tasks import TASKS
from ..parts.build import box, label, set_class, text
from ..shell.shell import Shell


class Note:
    def __init__(self, shell: Shell, session: Session, compare_in_lab: Callable[[], None]) -> None:
        self._session = session
        self._told: Scene | None = None
        self._task: int | None = None
        self._answer: str | None = None
        self._text = label("lo-note-text")
        self._tell = shell.button("Show the answer", self._reveal)
        self._to_lab = shell.button("Compare in the Lab", compare_in_lab, "Run both settings many times")
        self._next_task = shell.button("Another task", self._go_to_next_task)
        self._no_tasks = shell.button("Hide the tasks", self._hide_tasks)
        self.widget = box("lo-note", self._text, self._tell, self._to_lab, self._next_task, self._no_tasks)

    def offer_tasks(self) -> None:
        self._task, self._answer = 0, None

    def _go_to_next_task(self) -> None:
        if self._task is not None and self._task + 1 < len(TASKS):
            self._task, self._answer = self._task + 1, None

    def _hide_tasks(self) -> None:
        self._task = None
        self._session.show(scene=None)

    def _reveal(self) -> None:
        self._told = scene_on_show(self._session)

    def _task_words(self, number: int) -> str:
        """An answer stays once it is found, as the run moves on."""
        self._answer = TASKS[number].answer(self._session.sim) or self._answer
        return self._answer or f"Task {number + 1} of {len(TASKS)}. {TASKS[number].ask}"

    def draw(self, on_live_page: bool) -> None:
        session, scene = self._session, scene_on_show(self._session)
        racing, asking = len(session.sims) > 1, scene is not None and scene is not self._told
        task = None if scene or racing else self._task
        session.asked_at = scene_moment(session.view.scene).t if asking else None
        if session.view.scene is None:
            self._told = None
        if scene:
            words = scene.ask if asking else scene.tell
        elif task is not None:
            words = self._task_words(task)
        else:
            words = "One race proves little. The Lab runs thousands."
        self._text.value = text(words)
        set_class(self.widget, "lo-gone", not (on_live_page and (scene or racing or task is not None)))
        set_class(self._tell, "lo-gone", not asking)
        set_class(self._to_lab, "lo-gone", not racing or "tabs" in session.view.hidden)
        set_class(self._next_task, "lo-gone", task in (None, len(TASKS) - 1))
        set_class(self._next_task, "lo-primary", self._answer is not None)
        set_class(self._no_tasks, "lo-gone", task is None)
