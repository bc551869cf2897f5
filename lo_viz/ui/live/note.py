"""The line above the Live page: a scene's question, and its answer on a click."""

from __future__ import annotations

from collections.abc import Callable

from ...presenters.live.scenes import Scene, scene_moment, scene_on_show
from ...presenters.live.session import Session
from ..parts.build import box, label, set_class, text
from ..shell.shell import Shell


class Note:
    def __init__(self, shell: Shell, session: Session, compare_in_lab: Callable[[], None]) -> None:
        self._session = session
        self._told: Scene | None = None
        self._text = label("lo-note-text")
        self._tell = shell.button("Show the answer", self._reveal)
        self._to_lab = shell.button("Compare in the Lab", compare_in_lab, "Run both settings many times")
        self.widget = box("lo-note", self._text, self._tell, self._to_lab)

    def _reveal(self) -> None:
        self._told = scene_on_show(self._session)

    def draw(self, on_live_page: bool) -> None:
        session, scene = self._session, scene_on_show(self._session)
        racing, told = len(session.sims) > 1, scene is self._told
        session.asked_at = scene_moment(session.view.scene).t if scene and not told else None
        if session.view.scene is None:
            self._told = None
        words = (scene.tell if told else scene.ask) if scene else "One race proves little. The Lab runs thousands."
        self._text.value = text(words)
        set_class(self.widget, "lo-gone", not (on_live_page and (scene or racing)))
        set_class(self._tell, "lo-gone", scene is None or told)
        set_class(self._to_lab, "lo-gone", not racing or "tabs" in session.view.hidden)
