"""The one custom widget: the kernel's end of js/bridge.js."""

from __future__ import annotations

from pathlib import Path

import anywidget
import traitlets

from ...formats.text import MOST_BYTES
from ...pictures.scripts import bundle_scripts

_ENTRY = Path(__file__).parent / "js" / "bridge.js"


class Bridge(anywidget.AnyWidget):
    """All that changes in every frame is state of this widget, so that a frame is one message.

    `slots` names traits that hold HTML. `pictures` holds a PNG by figure name, and `patches` one to lay over it.
    `motions` holds the motion that leads into a picture: its script, its `sheet`, and an `id` that is new if it is.
    `figures` holds their text alternatives. `frame` has these keys:

    id           counts the frames
    wait         the ms until a `tick` has something new to show; None if it has not
    tick         the number of the latest tick that was worked off
    say          text for screen readers
    grid         where the cells of a matrix lie, for the keyboard's cursor
    keys         whether the keyboard shortcuts apply
    query, link  the query for the address bar and, on Binder, the lasting link with it
    shared, shared_link   the same for Copy link, which may hide more
    whole        whether those hold the moment, and not only its settings
    beside_dashboard   whether Copy link points to dashboard.ipynb beside this page
    notice       the number of the notice on show, if there is one
    answer_requests   numbered requests to keep an answer, to clear them all, or to hand them in

    `hub` is this user's path on a JupyterHub, and the one that leads any user to their own.
    `relaunch_link` opens this page on a new server, on Binder.
    The browser sends `tick`, `resend`, `screen`, `key`, `seek`, `click NAME`, `file` and `copied`. It sends its
    stored answers with `hand in`, and with `answers` whenever they change.
    """

    _esm = f"export default {bundle_scripts(_ENTRY)}.createWidget;\n"
    frame = traitlets.Dict().tag(sync=True)
    slots = traitlets.List[str]().tag(sync=True)
    figures = traitlets.Dict().tag(sync=True)
    pictures = traitlets.Dict().tag(sync=True)
    patches = traitlets.Dict().tag(sync=True)
    motions = traitlets.Dict().tag(sync=True)
    owns_page = traitlets.Bool(False).tag(sync=True)
    hub = traitlets.Dict().tag(sync=True)
    relaunch_link = traitlets.Unicode().tag(sync=True)
    most_file_bytes = traitlets.Int(MOST_BYTES).tag(sync=True)

    def add_slot(self) -> str:
        """A trait for each, so that only those that change are sent."""
        name = f"slot{len(self.slots)}"
        self.add_traits(**{name: traitlets.Unicode().tag(sync=True)})
        self.slots = [*self.slots, name]
        return name

    def download(self, name: str, content: bytes) -> None:
        """Hand the viewer a file."""
        self.send({"name": name}, [content])
