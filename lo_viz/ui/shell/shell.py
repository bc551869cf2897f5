"""The frame around any set of panels: the browser's clock, notices, and a guard on every callback."""

from __future__ import annotations

import logging
import math
import os
import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from threading import RLock
from typing import Any, Protocol

import ipywidgets as widgets

from ...formats.binder import hub_paths, relaunch_link
from ...pictures.matrix.film import Film
from ...pictures.matrix.layout import Viewport
from ...pictures.palette import DARK, LIGHT, Palette
from ..parts.build import box, label, make, set_class, shared_layout, shared_widgets, stylesheet, text
from .bridge import Bridge

_log = logging.getLogger("lo_viz")
_READING_SECONDS = 10


class Page(Protocol):
    widget: Any

    def tick(self) -> None: ...

    def pause(self) -> None: ...

    def press(self, action: str) -> None: ...

    def draw(self) -> dict[str, Any]:
        """Bring the widgets up to date. Returns `figures` and keys for Bridge.frame, with `wait` in seconds."""


class StillPage:
    """A page on which nothing moves."""

    widget: Any

    def tick(self) -> None:
        pass

    def pause(self) -> None:
        pass

    def press(self, action: str) -> None:
        pass

    def draw(self) -> dict[str, Any]:
        return {}


class Slot:
    """A place for HTML that changes in every frame. A widget's own value would be a message more."""

    def __init__(self, name: str, classes: str) -> None:
        self.name, self.widget, self.value = name, box(f"{classes} lo-slot lo-{name}"), ""


class Shell(widgets.Box):
    """Callbacks change state and nothing else; after each, the shell redraws the page."""

    page: Page

    def __init__(self, classes: str, owns_page: bool = False) -> None:
        super().__init__(layout=shared_layout(), _dom_classes=["lo-root", *classes.split()])
        self.viewport, self.calm = Viewport(), False
        self.bridge = make(
            Bridge, "lo-bridge", owns_page=owns_page, hub=hub_paths(os.environ), relaunch_link=relaunch_link(os.environ)
        )
        self.bridge.on_msg(self._receive)
        self.notice = ""
        self.films: dict[str, Film] = {}
        self.motions: dict[str, dict[str, Any]] = {}
        self._slots: list[Slot] = []
        self._tick = 0
        self.made: list[Any] = []  # widgets to close that may not be on show
        self._handlers: dict[str, Callable[..., None]] = {}
        self.on("screen", self._resize, keep_notice=True)
        self.on("key", lambda action: self.page.press(action))
        self._lock, self._busy, self._frame_id = RLock(), False, 0  # JupyterLab calls back on another thread
        self._notice_text = label("lo-notice-text")
        self._notice = box("lo-notice lo-gone", self._notice_text, self.button("Dismiss", self._dismiss))

    def mount(self, *children: Any) -> None:
        self.refresh()
        self.children = [stylesheet(), *children, self._notice, self.bridge]

    @property
    def notice(self) -> str:
        """It stays until it is dismissed, its cause is put right, or the viewer goes on after time to read it."""
        return self._notice_words

    @notice.setter
    def notice(self, words: str) -> None:
        self._notice_words, self._noticed_at = words, time.monotonic()
        self._refused: object = None

    def _dismiss(self) -> None:
        self.notice = ""

    @property
    def palette(self) -> Palette:
        return DARK if self.viewport.dark else LIGHT

    def guarded(self, action: Callable[..., object], keep_notice: bool = False) -> Callable[..., None]:
        """ipywidgets swallows a callback's errors; this shows them. It also ignores the echoes of a redraw.

        `keep_notice` is for calls that the viewer did not make. In the viewer's own, a ValueError is
        a refused input, which needs a notice and no pause.
        """

        def run(*arguments: Any, **keywords: Any) -> None:
            with self._lock:
                if self._busy:
                    return
                self._busy = True
                try:
                    read = time.monotonic() > self._noticed_at + _READING_SECONDS
                    if not keep_notice and (read or self._refused is action):
                        self._dismiss()
                    if not self._attempt(lambda: action(*arguments, **keywords), may_refuse=not keep_notice):
                        self._refused = action
                    # A second try gets at least as far as the buttons, which must show the pause.
                    if not self._attempt(self._draw) and not self._attempt(self._draw):
                        self._send_frame({**self.bridge.frame, "wait": None})
                finally:
                    self._busy = False

        return run

    def refresh(self) -> None:
        """Redraw, after the state was changed from Python."""
        self.guarded(lambda: None, keep_notice=True)()

    def on(self, message: str, action: Callable[..., object], keep_notice: bool = False) -> None:
        self._handlers[message] = self.guarded(action, keep_notice)

    def button(self, name: str, action: Callable[[], object] | None, tip: str = "", classes: str = "") -> Any:
        """Without an action, the bridge handles the click by the button's class."""
        button = make(widgets.Button, classes, description=name, tooltip=tip or name)
        if action:
            button.on_click(self.guarded(lambda _: action()))
        return button

    def slot(self, classes: str) -> Slot:
        self._slots.append(slot := Slot(self.bridge.add_slot(), classes))
        self.made.append(slot.widget)
        return slot

    def watch(self, widget: Any, action: Callable[[Any], object]) -> Any:
        widget.observe(self.guarded(lambda change: action(change.new)), "value")
        return widget

    def tick(self) -> None:
        self.page.tick()

    def frame(self) -> dict[str, Any]:
        return self.page.draw()

    def _attempt(self, action: Callable[[], object], may_refuse: bool = False) -> bool:
        try:
            action()
        except Exception as error:
            if may_refuse and type(error) is ValueError:
                self.notice = f"{error}."
            else:
                self.page.pause()
                _log.exception("lo_viz paused after an error")
                self.notice = f"Paused after an error. {type(error).__name__}: {error}"
            return False
        return True

    def _draw(self) -> None:
        frame = self.frame()
        wait = frame.pop("wait", None)
        self._send_frame(frame | {"wait": None if wait is None else math.ceil(1_000 * wait)})

    def _send_frame(self, frame: dict[str, Any]) -> None:
        self._notice_text.value = text(self.notice)
        set_class(self._notice, "lo-gone", not self.notice)
        self._frame_id += 1
        with self.bridge.hold_sync():
            for slot in self._slots:
                setattr(self.bridge, slot.name, slot.value)
            self.bridge.pictures = {name: film.whole for name, film in self.films.items() if film.whole}
            self.bridge.patches = {name: film.patch for name, film in self.films.items() if film.patch}
            self.bridge.motions = dict(self.motions)
            self.bridge.figures = frame.pop("figures", {})
            say = f"{self.notice} {frame.get('say', '')}".strip()
            self.bridge.frame = frame | {"id": self._frame_id, "tick": self._tick, "say": say}

    def _receive(self, _: Any, content: dict[str, Any], buffers: list[Any]) -> None:
        kind = content.pop("type", None)
        if kind == "tick":
            self._tick = content.get("number", 0)
            if self.bridge.frame["wait"] is not None:  # else it was on its way when the page came to rest
                self.guarded(self.tick, keep_notice=True)()
        elif kind == "resend":
            with self._lock:
                self.bridge.send_state(["frame", "pictures", "patches", "motions", "slots", *self.bridge.slots])
        elif kind in self._handlers:
            self._handlers[kind](*map(bytes, buffers), **content)

    def _resize(self, width: float, height: float, density: float, dark: bool, calm: bool) -> None:
        self.calm = calm
        self.viewport = replace(self.viewport, density=min(max(density, 1), 4), dark=dark)
        if width >= 200 and height >= 100:
            self.viewport = replace(self.viewport, width=min(width, 8_000), height=min(height, 8_000))

    def close(self) -> None:
        """Stop all work and free every widget inside."""
        if self.comm is not None and hasattr(self, "page"):
            self.page.pause()
            for widget in set(_descendants([*self.children, *self.made], shared_widgets())):
                widget.close()
        super().close()


def _descendants(value: Any, seen: set[Any]) -> Iterator[Any]:
    if isinstance(value, widgets.Widget) and value not in seen:
        seen.add(value)
        yield value
        yield from _descendants([getattr(value, key) for key in value.keys], seen)
    elif isinstance(value, list | tuple | dict):
        for item in value.values() if isinstance(value, dict) else value:
            yield from _descendants(item, seen)
