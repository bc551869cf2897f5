"""A bqplot figure with a title and a legend, which sends the browser only what has changed."""

from __future__ import annotations

import html
import re
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import bqplot as bq
import numpy as np
from numpy.typing import ArrayLike

from ...pictures.palette import Palette
from ...presenters.chart import Band, Chart, Key, Line, Mark, Points
from ..shell.shell import Shell
from .build import box, label, make, span

Names = dict[float, str]
Click = Callable[[int, float], object]  # gets a marker's index and its x
_TICKS = {"font-size": "15px"}
_MARKERS = {"●": "circle", "■": "square", "▲": "triangle-up", "▼": "triangle-down", "◆": "diamond"}
_STACKING = (Band, Line, Points)


class Plot:
    def __init__(self, shell: Shell, name: str, on_click: Callable[[str, int, float], object] | None = None) -> None:
        """`on_click` gets the name of some markers, and the index and x of the one clicked."""
        self._shell, self.name, self._on_click = shell, name, on_click
        self.x = bq.LinearScale(min=0, max=1, allow_padding=False)
        self.y = bq.LinearScale(min=0, max=1, allow_padding=False)
        self.x_axis = bq.Axis(scale=self.x, grid_lines="none", tick_style=_TICKS, label_offset="34px")
        self.y_axis = bq.Axis(scale=self.y, side="left", tick_style=_TICKS, label_offset="46px")
        margin = {"top": 12, "right": 30, "bottom": 40, "left": 64}
        self.figure = make(
            bq.Figure, f"lo-figure lo-figure-{name}", axes=[self.x_axis, self.y_axis], fig_margin=margin,
            padding_y=0, display_toolbar=False, scale_x=self.x, scale_y=self.y,
        )  # fmt: skip
        self.title, self.keys = "", list[Key]()
        self._caption = label("lo-caption")
        self._marks: dict[str, Any] = {}
        self._drawn: set[str] = set()
        self.widget = box("lo-plot", self._caption, self.figure)

    def draw(self, chart: Chart) -> None:
        x, y = chart.x, chart.y
        self.limits((x.low, x.high), (y.low, y.high), x.ticks, y.ticks)
        self.label_axes(x.title, y.title, *(dict(zip(axis.ticks, axis.names, strict=False)) for axis in (x, y)))
        self.x_axis.tick_format, self.y_axis.tick_format = ("~s" if axis.high >= 1e5 else ",~f" for axis in (x, y))
        self.figure.fig_margin = self.figure.fig_margin | {"right": chart.margin}
        self.caption(chart.title, chart.keys)
        for mark in chart.marks:
            self._draw_mark(mark)
        if notes := chart.spaced_notes():
            _assign(
                self._mark("notes", bq.Label), x=[note.x for note in notes], y=[note.y for note in notes],
                text=[note.text for note in notes], colors=[self._shell.palette[note.colour] for note in notes],
                default_size=14, x_offset=9, apply_clip=False, visible=True,
            )  # fmt: skip
        self.finish([mark.name for mark in sorted(chart.marks, key=lambda mark: _STACKING.index(type(mark)))])

    def _draw_mark(self, mark: Mark) -> None:
        if isinstance(mark, Points):
            look: dict[str, Any] = {"glyph": mark.glyph, "default_size": mark.size}
            if mark.glyph in _MARKERS:
                look = {"marker": _MARKERS[mark.glyph], "default_size": round(mark.size**2)}
            clicked = self._on_click and partial(self._on_click, mark.name)
            self.points(
                mark.name,
                mark.x,
                mark.y,
                mark.colour,
                clicked,
                opacities=np.array([mark.opacity]),
                apply_clip=False,
                **look,
            )
            return
        look = {"interpolation": "step-after" if mark.steps else "linear"}
        if isinstance(mark, Band):
            self.line(mark.name, mark.x, np.array([mark.low, mark.high]), mark.colour, fill="between", stroke_width=0,
                      fill_opacities=[mark.opacity, 0.0], **look)  # fmt: skip
        else:
            self.line(mark.name, mark.x, mark.y, mark.colour, stroke_width=mark.width, line_style=mark.style,
                      opacities=[mark.opacity], **look)  # fmt: skip

    def caption(self, title: str, keys: Sequence[Key], tip: str = "") -> None:
        self.title, self.keys = title, list(keys)
        entries = "".join(
            f'<span class="lo-key" title="{html.escape(key.tip)}"><b aria-hidden="true" '
            f'style="color:var(--lo-{key.colour})">{key.symbol}</b> {span(key.name)}</span>'
            for key in keys
        )
        self._caption.value = span(title, tip, "lo-title") + entries

    def limits(self, x: tuple[float, float], y: tuple[float, float], x_ticks: ArrayLike, y_ticks: ArrayLike) -> None:
        for scale, axis, (low, high), ticks in ((self.x, self.x_axis, x, x_ticks), (self.y, self.y_axis, y, y_ticks)):
            with scale.hold_sync():
                scale.min, scale.max = float(low), float(high)
            _assign(axis, tick_values=np.asarray(ticks, float))

    def label_axes(self, x: str, y: str, x_names: Names | None = None, y_names: Names | None = None) -> None:
        """The names replace ticks' numbers, for rows and for axes that hold logarithms."""
        for axis, title, names in ((self.x_axis, x, x_names), (self.y_axis, y, y_names)):
            _assign(axis, label=title, tick_labels={f"{at:.12g}": name for at, name in (names or {}).items()})

    def intervals(
        self, name: str, at: ArrayLike, low: ArrayLike, high: ArrayLike, colour: str, across: bool = False, **style: Any
    ) -> None:
        """A bar from low to high at each place; upright unless `across`. Endless ones are left out."""
        places, ends = np.repeat(np.asarray(at, float), 3), np.column_stack([low, high, np.full(np.size(at), np.nan)])
        ends[~np.isfinite(ends[:, :2]).all(axis=1)] = np.nan
        if across:
            self.line(
                name, np.nan_to_num(ends.ravel()), np.where(np.isnan(ends.ravel()), np.nan, places), colour, **style
            )
        else:
            self.line(name, places, ends.ravel(), colour, **style)

    def line(self, name: str, x: ArrayLike, y: ArrayLike, colour: str | Sequence[str], **style: Any) -> None:
        """Draw a line, or one for each row of y. A mark is made when it first has something to show."""
        x, y = np.asarray(x, float), np.asarray(y, np.float32)
        x = x.astype(np.float32) if x.max(initial=0) < 2**24 else x  # half the bytes, while steps stay whole
        colours = [self._shell.palette[c] for c in ([colour] if isinstance(colour, str) else colour)]
        if (known := np.flatnonzero(np.isfinite(np.atleast_2d(y)).all(axis=0))).size:
            x, y = x[..., : known[-1] + 1], y[..., : known[-1] + 1]  # bqplot logs an error for a final NaN
            if y.shape[-1] == 1:  # bqplot would squeeze this axis away
                x, y = np.repeat(x, 2, axis=-1), np.repeat(y, 2, axis=-1)
            _assign(self._mark(name, bq.Lines), x=x, y=y, colors=colours, fill_colors=colours, visible=True, **style)

    def points(
        self, name: str, x: ArrayLike, y: ArrayLike, colour: str, on_click: Click | None = None, glyph: str = "",
        **style: Any,
    ) -> None:  # fmt: skip
        """Draw markers, or a character such as the star that bqplot's markers lack."""
        known = np.isfinite(np.asarray(x, float) + np.asarray(y, float))
        x, y = np.asarray(x, float)[known], np.asarray(y, float)[known]
        if not x.size:
            return
        new, mark = name not in self._marks, self._mark(name, bq.Label if glyph else bq.Scatter)
        if new and on_click:
            mark.on_element_click(self._shell.guarded(lambda _, e: on_click(e["data"]["index"], e["data"]["x"])))
        if glyph:
            style |= {"text": np.full(np.size(x), glyph), "align": "middle", "font_weight": "normal"}
        colours = [self._shell.palette[colour]]
        _assign(mark, x=x, y=y, colors=colours, visible=True, **style)

    def finish(self, order: Sequence[str] = ()) -> None:
        """Hide what was not drawn since the last call. Names that begin as in `order` stack so."""
        for name in self._marks.keys() - self._drawn:
            self._marks[name].visible = False
        self._drawn = set()
        if len(self.figure.marks) != len(self._marks):
            rank = {name: next((i for i, o in enumerate(order) if name.startswith(o)), 99) for name in self._marks}
            self.figure.marks = [self._marks[name] for name in sorted(rank, key=rank.__getitem__)]

    def _mark(self, name: str, kind: Any) -> Any:
        if name not in self._marks:
            scales, keep = {"x": self.x, "y": self.y}, {"x": True, "y": True}
            self._marks[name] = kind(scales=scales, preserve_domain=keep, enable_hover=False, visible=False)
        self._drawn.add(name)
        return self._marks[name]


def _assign(widget: Any, **traits: Any) -> None:
    with widget.hold_sync():
        for name, value in traits.items():
            old = getattr(widget, name)
            if not (isinstance(old, np.ndarray) and np.array_equal(old, value, equal_nan=old.dtype.kind == "f")):
                setattr(widget, name, value)


def captioned_svg(svg: str, title: str, keys: Sequence[Key], palette: Palette) -> str:
    """bqplot's SVG of a figure, with the title and legend that the page shows as HTML."""
    opening = re.search(r"<svg[^>]*>", svg)
    assert opening is not None
    size = dict(re.findall(r' (width|height)="([\d.]+)"', opening[0]))
    width, x, y, texts = float(size["width"]), 8.0, 18, []
    for key in [Key(title, "ink", ""), *keys]:
        length = 7.6 * len(key.name) + 13 * len(key.symbol) + 16
        if x + length > width and x > 8:
            x, y = 8.0, y + 18
        symbol = f'<tspan fill="{palette[key.colour]}">{key.symbol}</tspan>'
        font = f"font:{'' if key.symbol else 'bold '}13px sans-serif"
        texts.append(
            f'<text x="{x}" y="{y}" style="{font};fill:{palette["ink"]}">{symbol} {html.escape(key.name)}</text>'
        )
        x += length
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{float(size["height"]) + y + 8}">'
        f"<style>.object_grp text{{stroke:{palette['extra_ink']};paint-order:stroke}}</style>"
        f'<rect width="100%" height="100%" fill="{palette["page"]}"/>{"".join(texts)}'
        f'<g transform="translate(0 {y + 8})">{svg[opening.start() :]}</g></svg>'
    )
