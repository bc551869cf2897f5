"""Static output for a widget in a saved or converted notebook: a short repr and a still image.

Both are built from the visible widgets, so they reveal nothing that the page hides.
"""

from __future__ import annotations

import base64
import io
import logging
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
from ..voila_request import is_under_voila

if TYPE_CHECKING:
    from .shell import Shell

_log = logging.getLogger("lo_viz")
_HIDDEN = {"lo-gone", "lo-behind"}
_CONTROLS = {"lo-header", "lo-side", "lo-drawer", "lo-views", "lo-timeline", "lo-hand-in", "lo-meaning"}
_ANSWERS = {"lo-feedback"}
_EXCLUDED = _HIDDEN | _CONTROLS | _ANSWERS
_TIMEOUT, _CONVERSION_TIMEOUT = 1, 20  # seconds; the first is enough for cached runs
_FINISHED = "This is a static image. Run the notebook to interact with it."
_UNFINISHED = "This is a static image, taken before the computation finished. Run the notebook to see the rest."


def short_repr(shell: Shell) -> str:
    text = next((part.text for part in _parts(shell, shell, pictures=False) if isinstance(part, Paragraph)), "")
    return f"<{type(shell).__name__}{': ' if text else ''}{textwrap.shorten(text, 80, placeholder=' …')}>"


def with_still(shell: Shell, bundle: dict[str, Any]) -> dict[str, Any]:
    """Add a still image to a widget's MIME bundle, except under Voila, where nothing is saved."""
    if is_under_voila() or shell.comm is None:
        return bundle
    is_conversion = _is_conversion()
    try:
        finished = _run_until_idle(shell, _CONVERSION_TIMEOUT if is_conversion else _TIMEOUT)
        parts = [*_parts(shell, shell), Paragraph(_FINISHED if finished else _UNFINISHED, "muted")]
        still = {"image/png": base64.b64encode(still_png(parts)).decode()}
        if markup := still_html(parts):
            still["text/html"] = markup
    except Exception:  # the widget itself must still appear
        _log.exception("lo_viz could not draw a static image of the widget")
        return bundle
    if is_conversion:  # nbconvert would prefer the widget, which does not work without its kernel
        bundle = {}
    return bundle | still | {"text/plain": repr(shell)}


def _is_conversion() -> bool:
    """Whether the notebook is being run non-interactively, as by `nbconvert --execute`."""
    kernel = getattr(get_ipython(), "kernel", None)
    request = kernel.get_parent().get("content", {}) if kernel else {}
    return not request.get("allow_stdin", True)


def _run_until_idle(shell: Shell, seconds: float) -> bool:
    """Send ticks as a browser would until the page is idle or time runs out. Returns whether it is idle."""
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
    if classes & _EXCLUDED:
        return
    if chart := _chart_in(widget):  # a chart includes its caption
        yield chart
    elif "lo-slot" in classes:
        for name in shell.bridge.slots:
            if f"lo-{name}" in classes:
                yield from _parse_html(getattr(shell.bridge, name))
    elif "lo-matrix" in classes:
        for name, encoder in shell.encoders.items():
            if pictures and encoder.whole and f"lo-figure-{name}" in classes:
                yield _matrix_image(encoder.whole, encoder.patch)
    elif isinstance(widget, widgets.HTML):
        yield from _parse_html(widget.value)
    elif isinstance(widget, widgets.Dropdown):
        yield Paragraph(f"{widget.description}: {widget.label}")
    else:
        children = getattr(widget, "children", ())
        for child in children:
            yield from _parts(shell, child, pictures)
        if "lo-choices" in classes and (names := _button_names(children)):
            yield ButtonRow(names)


def _button_names(children: Any) -> list[str]:
    """The labels of a group of buttons. For a question, only its choices, since Skip would look like another one."""
    buttons = [child for child in children if isinstance(child, widgets.Button)]
    choices = [button for button in buttons if "lo-switch" in button._dom_classes]
    return [button.description for button in choices or buttons if not _EXCLUDED & set(button._dom_classes)]


def _chart_in(widget: Any) -> Any:
    return next((child.chart for child in getattr(widget, "children", ()) if hasattr(child, "chart")), None)


def _matrix_image(whole: bytes, patch: bytes) -> Image.Image:
    image = Image.open(io.BytesIO(whole)).convert("RGBA")
    if patch:
        image.alpha_composite(Image.open(io.BytesIO(patch)).convert("RGBA"))
    return image


def _parse_html(markup: str) -> Iterator[Paragraph | TableRow]:
    """Extract the paragraphs and table rows from HTML that lo_viz generated."""
    markup = re.sub(r"<math\b.*?</math>", "[formula]", markup, flags=re.DOTALL)  # as plain text it would be wrong
    markup = markup.replace("<sub>", "_").replace("<sup>", "^")
    for block in re.split(r"</?(?:p|div|h\d|li|dt|dd|br|tr|summary)\b[^>]*>", markup):
        if cells := re.findall(r"<t[dh]\b[^>]*>(.*?)</t[dh]>", block, re.DOTALL):
            yield TableRow(list(map(_plain_text, cells)))
        elif text := _plain_text(block):
            yield Paragraph(text)


def _plain_text(markup: str) -> str:
    return " ".join(unescape(re.sub(r"<[^>]*>", "", markup)).split())
