"""The root widget of every page, which runs the frame loop, shows notices and catches errors in callbacks."""

from __future__ import annotations

import logging
import math
import os
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from threading import RLock
from typing import Any, Protocol

import ipywidgets as widgets

from ...formats.binder import hub_paths, relaunch_link
from ...model.errors import InputError
from ...pictures.matrix.frame_encoder import FrameEncoder
from ...pictures.matrix.layout import Viewport
from ...pictures.palette import DARK, LIGHT, Palette
from ...presenters.chart_layout import DEFAULT_FONT_SIZE, PlotSize
from ..parts.build import box, label, make, set_class, stylesheet, text
from .bridge import Bridge
from .stills import short_repr, with_still

_log = logging.getLogger("lo_viz")
_MIN_NOTICE_SECONDS = 10


class Page(Protocol):
    """The interface of the content that a Shell drives."""

    widget: Any

    def tick(self) -> None: ...

    def pause(self) -> None: ...

    def press(self, action: str) -> None: ...

    def draw(self) -> dict[str, Any]:
        """Update the widgets, and return `figures` and the keys for `Bridge.frame`, with `wait` in seconds."""


class StaticPage:
    """A static page, which ignores ticks and keys."""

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
    """A placeholder for HTML that changes in every frame.

    Its content travels in the bridge's message. An HTML widget would need a message of its own.
    """

    def __init__(self, name: str, classes: str) -> None:
        self.name, self.widget, self.value = name, box(f"{classes} lo-slot lo-{name}"), ""


class Shell(widgets.Box):
    """The root widget around a page. Callbacks only change state, and the shell redraws the page after each one."""

    page: Page

    def __init__(self, classes: str, owns_page: bool = False) -> None:
        super().__init__(_dom_classes=["lo-root", *classes.split()])
        self.viewport, self.reduced_motion = Viewport(), False
        self.plot_sizes: dict[str, PlotSize] = {}  # by plot name
        self.bridge = make(
            Bridge, "lo-bridge", owns_page=owns_page, hub=hub_paths(os.environ), relaunch_link=relaunch_link(os.environ)
        )
        self.bridge.on_msg(self._receive)
        self._notice_number = 0
        self.notice = ""
        self.encoders: dict[str, FrameEncoder] = {}
        self.motions: dict[str, dict[str, Any]] = {}
        self._slots: list[Slot] = []
        self._tick = 0
        self.owned_widgets: list[Any] = [self.layout, self.bridge.loader]  # to close, besides the displayed ones
        self._handlers: dict[str, Callable[..., None]] = {}
        self.on("screen", self._resize, keep_notice=True)
        self.on("key", lambda action: self.page.press(action))
        self._lock = RLock()  # JupyterLab runs callbacks on another thread
        self._ignore_callbacks = False
        self._frame_id = 0
        self._notice_text = label("lo-notice-text")
        self._notice = box("lo-notice lo-gone", self._notice_text, self.button("Dismiss", self._dismiss))

    def __repr__(self) -> str:
        return short_repr(self)

    def _repr_mimebundle_(self, **options: Any) -> dict[str, Any]:
        return with_still(self, super()._repr_mimebundle_(**options))

    def mount(self, *children: Any) -> None:
        self.refresh()
        self.children = [stylesheet(), *children, self._notice, self.bridge]

    @property
    def notice(self) -> str:
        """The message shown at the bottom of the widget.

        It stays until the user dismisses it, retries the action that failed, or does something else after having had
        time to read it.
        """
        return self._notice_message

    @notice.setter
    def notice(self, message: str) -> None:
        self._notice_message, self._notice_shown_at = message, time.monotonic()
        self._notice_number += 1
        self._failed_action: object = None

    def _dismiss(self) -> None:
        self.notice = ""

    @property
    def palette(self) -> Palette:
        return DARK if self.viewport.dark else LIGHT

    def guarded(self, action: Callable[..., object]) -> Callable[..., None]:
        """Wrap a user action as a callback that redraws, and that shows the errors which ipywidgets would swallow."""

        def act(*arguments: Any, **keywords: Any) -> None:
            self._expire_notice(action)
            try:
                action(*arguments, **keywords)
            except InputError as error:  # invalid input does not pause the run
                self.notice = f"{error}."
                self._failed_action = action
            except Exception as error:
                self._pause_after(error)
                self._failed_action = action

        return self._with_redraw(act)

    def _automatic(self, action: Callable[..., object]) -> Callable[..., None]:
        """Wrap an action that the user did not trigger. It keeps the current notice, and any error pauses the page."""

        def act(*arguments: Any, **keywords: Any) -> None:
            try:
                action(*arguments, **keywords)
            except Exception as error:
                self._pause_after(error)

        return self._with_redraw(act)

    def _with_redraw(self, change: Callable[..., None]) -> Callable[..., None]:
        def run(*arguments: Any, **keywords: Any) -> None:
            with self._lock:
                if self._ignore_callbacks:
                    return
                with self._ignoring_callbacks():
                    change(*arguments, **keywords)
                    self._redraw()

        return run

    @contextmanager
    def _ignoring_callbacks(self) -> Iterator[None]:
        """Ignore callbacks temporarily, because setting a widget's value from code also calls its observers."""
        self._ignore_callbacks = True
        try:
            yield
        finally:
            self._ignore_callbacks = False

    def _expire_notice(self, action: Callable[..., object]) -> None:
        was_read = time.monotonic() > self._notice_shown_at + _MIN_NOTICE_SECONDS
        is_corrected = self._failed_action is action
        if was_read or is_corrected:
            self._dismiss()

    def _pause_after(self, error: Exception) -> None:
        self.page.pause()
        _log.error("lo_viz paused after an error", exc_info=error)
        self.notice = f"Paused after an error. {type(error).__name__}: {error}"

    def refresh(self) -> None:
        """Redraw the page after its state was changed from Python."""
        self._automatic(lambda: None)()

    def on(self, message: str, action: Callable[..., object], keep_notice: bool = False) -> None:
        """Register a handler for a browser message. Set `keep_notice` if the user does not cause the message."""
        self._handlers[message] = self._automatic(action) if keep_notice else self.guarded(action)

    def button(self, name: str, action: Callable[[], object] | None, tip: str = "", classes: str = "") -> Any:
        """Create a button. If `action` is None, the bridge handles the click according to the button's class."""
        button = make(widgets.Button, classes, description=name, tooltip=tip or name)
        if action:
            button.on_click(self.guarded(lambda _: action()))
        return button

    def slot(self, classes: str) -> Slot:
        self._slots.append(slot := Slot(self.bridge.add_slot(), classes))
        self.owned_widgets.append(slot.widget)
        return slot

    def watch(self, widget: Any, action: Callable[[Any], object]) -> Any:
        widget.observe(self.guarded(lambda change: action(change.new)), "value")
        return widget

    def tick(self) -> None:
        self.page.tick()

    def frame(self) -> dict[str, Any]:
        return self.page.draw()

    def _redraw(self) -> None:
        """Draw a frame. After an error, pause and draw again, so that at least the buttons show the paused state."""
        for _ in range(2):
            try:
                self._draw()
            except Exception as error:
                self._pause_after(error)
            else:
                return
        self._send_frame({**self.bridge.frame, "wait": None})

    def _draw(self) -> None:
        frame = self.frame()
        wait = frame.pop("wait", None)
        self._send_frame(frame | {"wait": None if wait is None else math.ceil(1_000 * wait)})

    def _send_frame(self, frame: dict[str, Any]) -> None:
        self._notice_text.value = text(self.notice)
        set_class(self._notice, "lo-gone", not self.notice)
        self._frame_id += 1
        if self.notice:
            frame = frame | {"notice": self._notice_number}
        with self.bridge.hold_sync():
            for slot in self._slots:
                setattr(self.bridge, slot.name, slot.value)
            self.bridge.pictures = {name: encoder.whole for name, encoder in self.encoders.items() if encoder.whole}
            self.bridge.patches = {name: encoder.patch for name, encoder in self.encoders.items() if encoder.patch}
            self.bridge.motions = dict(self.motions)
            self.bridge.figures = frame.pop("figures", {})
            say = f"{self.notice} {frame.get('say', '')}".strip()
            self.bridge.frame = frame | {"id": self._frame_id, "tick": self._tick, "say": say}

    def _receive(self, _: Any, content: dict[str, Any], buffers: list[Any]) -> None:
        kind = content.pop("type", None)
        if kind == "tick":
            self._tick = content.get("number", 0)
            if self.bridge.frame["wait"] is not None:  # ignore a tick that was in flight when the page went idle
                self._automatic(self.tick)()
        elif kind == "resend":
            self._resend()
        elif kind in self._handlers:
            self._handlers[kind](*map(bytes, buffers), **content)

    def _resend(self) -> None:
        """Send the last frame again in full. Its new id shows the browser that the kernel is responding."""
        with self._lock:
            self._frame_id += 1
            self.bridge.send_state(["pictures", "patches", "motions", "slots", *self.bridge.slots])
            self.bridge.frame = self.bridge.frame | {"id": self._frame_id}

    def _resize(
        self,
        width: float,
        height: float,
        density: float,
        dark: bool,
        reduced_motion: bool,
        plots: dict[str, list[float]] | None = None,
        type_size: float = DEFAULT_FONT_SIZE,
    ) -> None:
        type_size = min(max(type_size, 8), 60)
        for name, (plot_width, plot_height) in (plots or {}).items():
            if plot_width >= 100 and plot_height >= 50:
                self.plot_sizes[name] = PlotSize(min(plot_width, 8_000), min(plot_height, 8_000), type_size)
        self.reduced_motion = reduced_motion
        self.viewport = replace(self.viewport, density=min(max(density, 1), 4), dark=dark)
        if width >= 200 and height >= 100:
            self.viewport = replace(self.viewport, width=min(width, 8_000), height=min(height, 8_000))

    def close(self) -> None:
        """Stop all work and close every widget inside."""
        if self.comm is not None and hasattr(self, "page"):
            self.page.pause()
            for widget in set(_descendants([*self.children, *self.owned_widgets], set())):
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
