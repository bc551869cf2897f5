"""What stays of a widget in a saved or converted notebook: a short repr, and a still picture.

Both are read off the widgets that are on show, so they tell nothing that the page does not.
"""

from __future__ import annotations

import base64
import io
import logging
import os
import re
import textwrap
import time
from collections.abc import Iterator
from html import unescape
from typing import TYPE_CHECKING, Any

import ipywidgets as widgets
from IPython.core.getipython import get_ipython
from PIL import Image

from ...pictures.still import ButtonRow, Paragraph, Part, TableRow, still_html, still_png

if TYPE_CHECKING:
    from .shell import Shell

_log = logging.getLogger("lo_viz")
_HIDDEN = {"lo-gone", "lo-behind"}
_CONTROLS = {"lo-header", "lo-side", "lo-drawer", "lo-views", "lo-timeline", "lo-hand-in", "lo-meaning"}
_ANSWERS = {"lo-feedback"}
_LEFT_OUT = _HIDDEN | _CONTROLS | _ANSWERS
_PATIENCE, _PATIENCE_IN_A_CONVERSION = 1, 20  # seconds; the first is enough for runs that are kept
_FINISHED = "A still picture. Run the notebook to use it."
_UNFINISHED = "A still picture, taken before the work was finished. Run the notebook to see the rest."


def short_repr(shell: Shell) -> str:
    words = next((part.words for part in _parts(shell, shell, pictures=False) if isinstance(part, Paragraph)), "")
    return f"<{type(shell).__name__}{': ' if words else ''}{textwrap.shorten(words, 80, placeholder=' …')}>"


def with_still(shell: Shell, bundle: dict[str, Any]) -> dict[str, Any]:
    """Adds the still to a widget's mime bundle. Under Voila nothing is saved, so no time goes into one."""
    if "VOILA_REQUEST_URL" in os.environ or shell.comm is None:
        return bundle
    is_conversion = _is_conversion()
    try:
        finished = _work(shell, _PATIENCE_IN_A_CONVERSION if is_conversion else _PATIENCE)
        parts = [*_parts(shell, shell), Paragraph(_FINISHED if finished else _UNFINISHED, "muted")]
        still = {"image/png": base64.b64encode(still_png(parts)).decode()}
        if markup := still_html(parts):
            still["text/html"] = markup
    except Exception:  # the widget itself must still appear
        _log.exception("lo_viz could not draw a still picture")
        return bundle
    if is_conversion:  # nbconvert would prefer the widget, which is blank or dead without its kernel
        bundle = {}
    return bundle | still | {"text/plain": repr(shell)}


def _is_conversion() -> bool:
    """Whether a program runs the notebook with nobody at the keyboard, as `nbconvert --execute` does."""
    kernel = getattr(get_ipython(), "kernel", None)
    request = kernel.get_parent().get("content", {}) if kernel else {}
    return not request.get("allow_stdin", True)


def _work(shell: Shell, seconds: float) -> bool:
    """Ticks as a browser would, until the page rests or the time is up. Returns whether it rests."""
    deadline = time.monotonic() + seconds
    while (wait := shell.bridge.frame.get("wait")) is not None:
        if time.monotonic() + wait / 1_000 > deadline:
            return False
        time.sleep(wait / 1_000)
        shell.tick()
        shell.refresh()
    return True


def _parts(shell: Shell, widget: Any, pictures: bool = True) -> Iterator[Part]:
    classes = set(getattr(widget, "_dom_classes", ()))
    if classes & _LEFT_OUT:
        return
    if chart := _chart_in(widget):  # it has its own caption
        yield chart
    elif "lo-slot" in classes:
        for name in shell.bridge.slots:
            if f"lo-{name}" in classes:
                yield from _read(getattr(shell.bridge, name))
    elif "lo-matrix" in classes:
        for name, film in shell.films.items():
            if pictures and film.whole and f"lo-figure-{name}" in classes:
                yield _matrix(film.whole, film.patch)
    elif isinstance(widget, widgets.HTML):
        yield from _read(widget.value)
    elif isinstance(widget, widgets.Dropdown):
        yield Paragraph(f"{widget.description}: {widget.label}")
    else:
        children = getattr(widget, "children", ())
        for child in children:
            yield from _parts(shell, child, pictures)
        if "lo-choices" in classes and (names := _button_names(children)):
            yield ButtonRow(names)


def _button_names(children: Any) -> list[str]:
    """Of a question's buttons only its choices, since Skip would read as one more."""
    buttons = [child for child in children if isinstance(child, widgets.Button)]
    choices = [button for button in buttons if "lo-switch" in button._dom_classes]
    return [button.description for button in choices or buttons if not _LEFT_OUT & set(button._dom_classes)]


def _chart_in(widget: Any) -> Any:
    return next((child.chart for child in getattr(widget, "children", ()) if hasattr(child, "chart")), None)


def _matrix(whole: bytes, patch: bytes) -> Image.Image:
    image = Image.open(io.BytesIO(whole)).convert("RGBA")
    if patch:
        image.alpha_composite(Image.open(io.BytesIO(patch)).convert("RGBA"))
    return image


def _read(markup: str) -> Iterator[Paragraph | TableRow]:
    """The paragraphs and table rows of our own HTML."""
    markup = re.sub(r"<math\b.*?</math>", "[formula]", markup, flags=re.DOTALL)  # flattened, it would be false
    markup = markup.replace("<sub>", "_").replace("<sup>", "^")
    for block in re.split(r"</?(?:p|div|h\d|li|dt|dd|br|tr|summary)\b[^>]*>", markup):
        if cells := re.findall(r"<t[dh]\b[^>]*>(.*?)</t[dh]>", block, re.DOTALL):
            yield TableRow(list(map(_plain, cells)))
        elif words := _plain(block):
            yield Paragraph(words)


def _plain(markup: str) -> str:
    return " ".join(unescape(re.sub(r"<[^>]*>", "", markup)).split())
