"""The one custom widget: the kernel's end of js/bridge.js."""

from __future__ import annotations

from pathlib import Path

import anywidget
import traitlets

from ...formats.text import MOST_BYTES

_SCRIPTS = Path(__file__).parent / "js"


class Bridge(anywidget.AnyWidget):
    """`frame` follows each redraw, with these keys:

    id, wait     send a `tick` with this id `wait` ms after painting; no tick if `wait` is None
    say          text for screen readers
    figures      text alternatives by figure name
    keys         whether the keyboard shortcuts apply
    query, link  the query for the address bar and, on Binder, the lasting link with it
    shared, shared_link   the same for Copy link, which may hide more
    whole        whether those hold the moment, and not only its settings

    The browser sends `tick`, `screen`, `key`, `seek`, `file` and `copied`.
    """

    # anywidget takes one module, so the chores share a scope.
    _esm = "".join(path.read_text(encoding="utf-8") for path in sorted(_SCRIPTS.glob("*.js")))
    frame = traitlets.Dict().tag(sync=True)
    owns_page = traitlets.Bool(False).tag(sync=True)
    most_file_bytes = traitlets.Int(MOST_BYTES).tag(sync=True)

    def download(self, name: str, content: str, media_type: str, rasterise: bool = False) -> None:
        """Hand the viewer a file. `rasterise` turns SVG into PNG on the way."""
        self.send({"name": name, "type": media_type, "rasterise": rasterise}, [content.encode()])
