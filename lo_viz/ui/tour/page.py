"""The tour's page: the current stop and the navigation buttons."""

from __future__ import annotations

import secrets
from collections.abc import Callable
from typing import Any

from ...formats.options import TOUR_STOPS
from ...presenters.live.session import Session
from ...presenters.tour.stop import StopHistory
from ...presenters.tour.stops import source, stops
from ..parts.build import box, label, set_class, text
from ..shell.shell import Shell
from .panel import StopPanel


class TourPage:
    """The page that shows the tour. `explore` is called when the student leaves it."""

    def __init__(self, shell: Shell, session: Session, explore: Callable[[], None]) -> None:
        self._session, self._show_live = session, explore
        self._histories = [StopHistory(stop) for stop in stops(secrets.randbelow(1_000_000))]
        self._history.skip_to(session.view.stage)
        self._panel = StopPanel(shell, self._history)
        self._place = label("lo-status")
        self._back = shell.button("Back", self._go_back, "Go to the previous stop (key: ←)")
        self._undo = shell.button("Undo", lambda: self._history.undo(), "Undo your last action at this stop")
        self._next = shell.button("Next", self._go_on, "Do the task for me, or go on (key: →)", "lo-primary")
        self._explore = shell.button("Explore", self._leave, "Leave the tour for the Live page")
        self.widget = self._panel.widget
        self.widget.children += (box("lo-nav", self._place, self._undo, self._back, self._next, self._explore),)

    @property
    def _history(self) -> StopHistory:
        return self._histories[self._session.view.stop - 1]

    @property
    def stage(self) -> int:
        """The stage of the current stop, for the link."""
        return self._history.stop.stage

    def _go_back(self) -> None:
        self._history.pause()
        self._session.show(stop=max(self._session.view.stop - 1, 1))

    def _go_on(self) -> None:
        if self._history.do_next_action():
            return
        if self._session.view.stop < TOUR_STOPS:
            self._session.show(stop=self._session.view.stop + 1)
        else:
            self._leave()

    def _leave(self) -> None:
        self._history.pause()
        self._show_live()

    def tick(self) -> None:
        self._panel.tick()

    def pause(self) -> None:
        self._panel.pause()

    def press(self, action: str) -> None:
        if action == "back":
            self._go_back()
        elif action in ("step", "toggle", "next"):
            self._go_on()

    def draw(self) -> dict[str, Any]:
        number = self._session.view.stop
        self._panel.history = history = self._history
        frame = self._panel.draw()
        self._place.value = f"<b>Stop {number} of {TOUR_STOPS}</b><span> · {text(source(self._panel.slide))}</span>"
        self._back.disabled, self._undo.disabled = number == 1, not history.can_undo
        finished = number == TOUR_STOPS and history.stop.next_action() is None
        set_class(self._explore, "lo-primary", finished)
        set_class(self._next, "lo-primary", not finished)
        return frame | {"keys": True}
