"""The frame around any set of panels: the browser's clock, notices, and a guard on every callback."""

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
from ...presenters.chart_layout import USUAL_TYPE_SIZE, PlotSize
from ..parts.build import box, label, make, set_class, shared_layout, shared_widgets, stylesheet, text
from .bridge import Bridge
from .stills import short_repr, with_still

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
        self.plot_sizes: dict[str, PlotSize] = {}  # of the plots, by name
        self.bridge = make(
            Bridge, "lo-bridge", owns_page=owns_page, hub=hub_paths(os.environ), relaunch_link=relaunch_link(os.environ)
        )
        self.bridge.on_msg(self._receive)
        self._notice_number = 0
        self.notice = ""
        self.films: dict[str, FrameEncoder] = {}
        self.motions: dict[str, dict[str, Any]] = {}
        self._slots: list[Slot] = []
        self._tick = 0
        self.made: list[Any] = []  # widgets to close that may not be on show
        self._handlers: dict[str, Callable[..., None]] = {}
        self.on("screen", self._resize, keep_notice=True)
        self.on("key", lambda action: self.page.press(action))
        self._one_at_a_time = RLock()  # JupyterLab calls back on another thread
        self._calls_are_echoes = False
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
        """It stays until it is dismissed, its cause is put right, or the viewer goes on after time to read it."""
        return self._notice_words

    @notice.setter
    def notice(self, words: str) -> None:
        self._notice_words, self._noticed_at = words, time.monotonic()
        self._notice_number += 1
        self._refused: object = None

    def _dismiss(self) -> None:
        self.notice = ""

    @property
    def palette(self) -> Palette:
        return DARK if self.viewport.dark else LIGHT

    def guarded(self, action: Callable[..., object]) -> Callable[..., None]:
        """A callback for what the viewer does. ipywidgets would swallow its errors; this shows them."""

        def act(*arguments: Any, **keywords: Any) -> None:
            self._expire_notice(action)
            try:
                action(*arguments, **keywords)
            except InputError as refusal:  # the run goes on
                self.notice = f"{refusal}."
                self._refused = action
            except Exception as error:
                self._pause_after(error)
                self._refused = action

        return self._with_redraw(act)

    def _unattended(self, action: Callable[..., object]) -> Callable[..., None]:
        """A callback for what happens without the viewer. It leaves the notice, and any error pauses."""

        def act(*arguments: Any, **keywords: Any) -> None:
            try:
                action(*arguments, **keywords)
            except Exception as error:
                self._pause_after(error)

        return self._with_redraw(act)

    def _with_redraw(self, change: Callable[..., None]) -> Callable[..., None]:
        def run(*arguments: Any, **keywords: Any) -> None:
            with self._one_at_a_time:
                if self._calls_are_echoes:
                    return
                with self._ignoring_echoes():
                    change(*arguments, **keywords)
                    self._redraw()

        return run

    @contextmanager
    def _ignoring_echoes(self) -> Iterator[None]:
        """Writing a value into a widget calls its observers, as if the viewer had set it."""
        self._calls_are_echoes = True
        try:
            yield
        finally:
            self._calls_are_echoes = False

    def _expire_notice(self, action: Callable[..., object]) -> None:
        was_read = time.monotonic() > self._noticed_at + _READING_SECONDS
        is_corrected = self._refused is action
        if was_read or is_corrected:
            self._dismiss()

    def _pause_after(self, error: Exception) -> None:
        self.page.pause()
        _log.error("lo_viz paused after an error", exc_info=error)
        self.notice = f"Paused after an error. {type(error).__name__}: {error}"

    def refresh(self) -> None:
        """Redraw, after the state was changed from Python."""
        self._unattended(lambda: None)()

    def on(self, message: str, action: Callable[..., object], keep_notice: bool = False) -> None:
        """Handle a message from the browser. `keep_notice` is for one that the viewer did not cause."""
        self._handlers[message] = self._unattended(action) if keep_notice else self.guarded(action)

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

    def _redraw(self) -> None:
        """If drawing fails, a second try gets at least as far as the buttons, which must show the pause."""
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
                self._unattended(self.tick)()
        elif kind == "resend":
            self._resend()
        elif kind in self._handlers:
            self._handlers[kind](*map(bytes, buffers), **content)

    def _resend(self) -> None:
        """The last frame again, whole. Its new id tells the browser that the kernel answers."""
        with self._one_at_a_time:
            self._frame_id += 1
            self.bridge.send_state(["pictures", "patches", "motions", "slots", *self.bridge.slots])
            self.bridge.frame = self.bridge.frame | {"id": self._frame_id}

    def _resize(
        self,
        width: float,
        height: float,
        density: float,
        dark: bool,
        calm: bool,
        plots: dict[str, list[float]] | None = None,
        type_size: float = USUAL_TYPE_SIZE,
    ) -> None:
        type_size = min(max(type_size, 8), 60)
        for name, (plot_width, plot_height) in (plots or {}).items():
            if plot_width >= 100 and plot_height >= 50:
                self.plot_sizes[name] = PlotSize(min(plot_width, 8_000), min(plot_height, 8_000), type_size)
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
