"""The kernel side of js/bridge.js, and the widget that loads that script."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import anywidget
import ipywidgets as widgets
import traitlets

from ...formats.text import MAX_BYTES
from ...pictures.scripts import BROWSER_CHECK, bundle_scripts

_ENTRY = Path(__file__).parent / "js" / "bridge.js"


class _ScriptLoader(anywidget.AnyWidget):
    """Loads js/bridge.js into the browser, and tells it which bridge to serve.

    It must have no view and receive no messages. anywidget needs `AbortSignal.any` for a view, which Safari 16 lacks,
    and it drops every message to a widget whose script took more than two seconds to load.
    """

    _esm = f"{BROWSER_CHECK}\nexport default {bundle_scripts(_ENTRY)}.widget;\n"
    _view_name = traitlets.Unicode(None, allow_none=True).tag(sync=True)
    bridge_id = traitlets.Unicode().tag(sync=True)


class Bridge(widgets.Box):
    """A widget that carries frames to the browser, and input events back to the kernel.

    Everything that changes in every frame is state of this widget, so a frame is a single message. `slots` lists the
    traits that hold HTML. `pictures` maps each figure's name to a PNG, `patches` to a PNG drawn on top of it, and
    `figures` to its alternative text. `motions` holds the animation that leads to a picture: its script, its sprite
    `sheet`, and an `id` that changes with each new animation. `frame` has these keys:

    id                   the frame's number
    wait                 milliseconds until a `tick` would show something new, or None if the page is idle
    tick                 the number of the last tick that was processed
    say                  text for screen readers
    grid                 the positions of a matrix's cells, for the keyboard cursor
    keys                 whether the keyboard shortcuts are enabled
    query, link          the query for the address bar and, on Binder, the permanent link with that query
    shared, shared_link  the same for Copy link, which may hide more of the page
    whole                whether those links hold the complete moment, and not only its settings
    beside_dashboard     whether Copy link points to the dashboard.ipynb in this page's folder
    notice               the number of the notice being shown, if there is one
    answer_requests      numbered requests to store or update an answer, clear all answers, or hand them in
    last_report          the id of the last `answers` message that the kernel received

    On a JupyterHub, `hub` holds this user's path and the path that redirects any user to their own server.
    On Binder, `relaunch_link` opens this page on a new server.

    The browser sends the messages `tick`, `resend`, `screen`, `key`, `click NAME`, `file` and `copied`.
    It sends its stored answers in `answers` whenever they change.
    """

    frame = traitlets.Dict().tag(sync=True)
    slots = traitlets.List[str]().tag(sync=True)
    figures = traitlets.Dict().tag(sync=True)
    pictures = traitlets.Dict().tag(sync=True)
    patches = traitlets.Dict().tag(sync=True)
    motions = traitlets.Dict().tag(sync=True)
    owns_page = traitlets.Bool(False).tag(sync=True)
    hub = traitlets.Dict().tag(sync=True)
    relaunch_link = traitlets.Unicode().tag(sync=True)
    max_file_bytes = traitlets.Int(MAX_BYTES).tag(sync=True)

    def __init__(self, **traits: Any) -> None:
        super().__init__(**traits, _view_count=0)  # the browser then counts the views, so the script learns of new ones
        self.loader = _ScriptLoader(bridge_id=self.model_id)

    def add_slot(self) -> str:
        """Add a trait for an HTML slot and return its name. With one trait per slot, only changed slots are sent."""
        name = f"slot{len(self.slots)}"
        self.add_traits(**{name: traitlets.Unicode().tag(sync=True)})
        self.slots = [*self.slots, name]
        return name

    def download(self, name: str, content: bytes) -> None:
        """Make the browser download a file."""
        self.send({"name": name}, [content])
