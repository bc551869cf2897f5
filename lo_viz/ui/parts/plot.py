"""A bqplot figure with a title and a legend, which sends the browser only what has changed."""

from __future__ import annotations

import html
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import bqplot as bq
import numpy as np
from numpy.typing import ArrayLike

from ...pictures.palette import Palette
from ..shell.shell import Shell
from .build import box, label, make, span

Names = dict[float, str]
Click = Callable[[int, float], object]  # gets a marker's index and its x
_GLYPHS = {"solid": "━━", "dashed": "╍╍", "dotted": "┄┄", "dash_dotted": "━·"}
_TICKS = {"font-size": "14px"}


@dataclass(frozen=True)
class Key:
    """An entry of a legend. `glyph` is a line style or any character."""

    name: str
    colour: str
    glyph: str = "solid"
    tip: str = ""

    @property
    def symbol(self) -> str:
        return _GLYPHS.get(self.glyph, self.glyph)


class Plot:
    def __init__(self, shell: Shell, name: str, labelled: bool = False) -> None:
        self._shell, self.name = shell, name
        self.x = bq.LinearScale(min=0, max=1, allow_padding=False)
        self.y = bq.LinearScale(min=0, max=1, allow_padding=False)
        self.x_axis = bq.Axis(scale=self.x, grid_lines="none", tick_style=_TICKS, label_offset="38px")
        self.y_axis = bq.Axis(scale=self.y, side="left", tick_style=_TICKS, label_offset="56px")
        margin = {"top": 10, "right": 36, "bottom": 46 if labelled else 25, "left": 76 if labelled else 54}
        self.figure = make(
            bq.Figure, f"lo-figure lo-figure-{name}", axes=[self.x_axis, self.y_axis], fig_margin=margin,
            padding_y=0, display_toolbar=False, scale_x=self.x, scale_y=self.y,
        )  # fmt: skip
        self.title, self.keys = "", list[Key]()
        self._caption = label("lo-caption")
        self._marks: dict[str, Any] = {}
        self._drawn: set[str] = set()
        self.widget = box("lo-plot", self._caption, self.figure)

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
            _assign(axis, label=title, tick_labels={f"{at:g}": name for at, name in (names or {}).items()})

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


def even_ticks(low: float, high: float, most: int = 5) -> list[float]:
    """Up to `most` + 1 round numbers from low to high."""
    unit = 10.0 ** np.floor(np.log10((high - low) / most))
    step = next(size * unit for size in (1, 2, 2.5, 5, 10) if size * unit * most >= (high - low) * (1 - 1e-9))
    step = 5 if step == 2.5 else step
    return [round(i * step, 12) for i in range(int(np.ceil(low / step - 1e-9)), int(high / step + 1e-9) + 1)]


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
