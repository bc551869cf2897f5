"""Helper functions that build widgets and HTML."""

from __future__ import annotations

import html
import re
from pathlib import Path
from typing import Any, TypeVar

import ipywidgets as widgets
import traitlets

from ...pictures.palette import css_variables

_Widget = TypeVar("_Widget", bound=widgets.DOMWidget)
_SHEETS = (
    "parts/base.css",
    "live/live.css",
    "lab/lab.css",
    "tour/tour.css",
    "lessons/reading.css",
    "theory/theory.css",
    "parts/print.css",
)  # later sheets override earlier ones
_APPEARANCE = ("layout", "style")  # traits whose values are widgets themselves


def make(kind: type[_Widget], classes: str = "", **traits: Any) -> _Widget:
    """Create a widget with these CSS classes.

    The style sheet decides how it looks, so its `layout` and `style` are created only if a program uses them.
    Otherwise, they would more than double the number of widgets that a page has to load.
    """
    synced = kind.class_trait_names(sync=True)
    keys = [name for name in synced if name in traits or name not in _APPEARANCE]
    widget: _Widget = kind(**traits, keys=keys, _dom_classes=classes.split())
    for event in ("default", "change"):  # the first read of a trait, and an assignment
        widget.observe(_start_syncing, _APPEARANCE, type=event)
    return widget


def _start_syncing(event: traitlets.Bunch) -> None:
    widget = event.owner
    if event.name not in widget.keys:
        widget.keys.append(event.name)
        widget.send_state(event.name)


def box(classes: str, *children: Any) -> widgets.Box:
    return make(widgets.Box, classes, children=[child for child in children if child is not None])


def label(classes: str, markup: str = "") -> widgets.HTML:
    return make(widgets.HTML, classes, value=markup)


def set_class(widget: Any, name: str, on: bool) -> None:
    if on:
        widget.add_class(name)
    else:
        widget.remove_class(name)


def text(plain: str) -> str:
    """Escape text as HTML, with p_c and d_t set as subscripts."""
    return re.sub(r"(?<![A-Za-z_])(p|d)_([ct])\b", r"\1<sub>\2</sub>", html.escape(plain))


def span(plain: str, tip: str = "", classes: str = "") -> str:
    attributes = ""
    if tip:
        attributes += f' title="{html.escape(tip)}"'
    if classes:
        attributes += f' class="{classes}"'
    return f"<span{attributes}>{text(plain)}</span>"


def table(header: list[str], rows: list[list[str]]) -> str:
    """An HTML table. The cells must already be HTML."""
    head = "".join(f'<th scope="col">{cell}</th>' for cell in header)
    body = "".join(f"<tr>{''.join(f'<td>{cell}</td>' for cell in row)}</tr>" for row in rows)
    return f'<table class="lo-table"><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>'


def stylesheet() -> widgets.HTML:
    """The stylesheet as a widget, so that it is in place before any figure is measured."""
    sheets = "".join((Path(__file__).parents[1] / name).read_text(encoding="utf-8") for name in _SHEETS)
    return label("lo-gone", f"<style>{css_variables()}{sheets}</style>")
