"""Displays a Chart as a bqplot figure."""

from __future__ import annotations

import html
from collections.abc import Callable
from dataclasses import asdict, replace
from functools import partial
from typing import Any

import bqplot as bq
import ipywidgets as widgets
import numpy as np

from ...pictures.palette import text_colour_on
from ...pictures.raster import raster_url
from ...presenters.chart import MARKERS, Axis, Band, Chart, Line, Mark, Note, Points, Raster
from ...presenters.chart_layout import ChartLayout, Margins, PlotSize, margins_for, move_labels_if_narrow
from ..shell.shell import Shell
from .build import box, label, make, set_class, span

_SHAPES = dict(zip(MARKERS, ("circle", "square", "triangle-up", "triangle-down", "diamond"), strict=True))
_STACKING = (Raster, Band, Line, Points)
_LARGE_SCALE, _SMALL_SCALE = 1.4, 0.8  # as in lab.css and tour.css
_MIN_LARGE_WIDTH = 480  # pixels
_SNAP_PIXELS = 12


class Plot:
    """A bqplot figure with a caption, which sends only changes to the browser.

    `on_click` is called with the name of a set of markers, and the index and x value of the marker that was clicked.
    `on_pick` is called with the x value of a click anywhere in the data area, or that of a marker close to the click.
    """

    def __init__(
        self,
        shell: Shell,
        name: str,
        on_click: Callable[[str, int, float], object] | None = None,
        on_pick: Callable[[float], object] | None = None,
    ) -> None:
        self._shell, self.name, self._on_click = shell, name, on_click
        self._scales = {axis: bq.LinearScale(min=0, max=1, allow_padding=False) for axis in "xy"}
        x, y = self._scales.values()
        axes = [
            bq.Axis(scale=x, grid_lines="none", label_offset="34px"),
            bq.Axis(scale=y, side="left", label_offset="46px"),
        ]
        self.figure = make(
            bq.Figure,
            f"lo-figure lo-figure-{name}",
            axes=axes,
            padding_y=0,
            display_toolbar=False,
            scale_x=x,
            scale_y=y,
            fig_margin={"top": 12, "right": 30, "bottom": 42, "left": 64},
        )
        self._caption = label("lo-caption")
        self._marks: dict[tuple[str, type, bool], Any] = {}
        self._drawn: tuple[object, ...] = (None,)
        self._images: list[Any] = []
        self.widget = box("lo-plot", self._caption, self.figure)
        if on_pick:
            set_class(self.figure, "lo-pickable", True)
            shell.on(f"click {name}", lambda x, y: on_pick(self._picked(x, y)))

    def _picked(self, across: float, down: float) -> float:
        """The x value for a click, which is given in fractions of the figure's width and height."""
        return self._layout.pick(across * self._size.width, down * self._size.height, _SNAP_PIXELS * self._size.zoom)

    def draw(self, chart: Chart, small: bool = False) -> None:
        """Draw a chart, with smaller text if `small`. Each mark is created when it first has data, and then reused."""
        self.figure.chart = chart  # for a still picture
        size = self._shell.plot_sizes.get(self.name, PlotSize())
        is_large = chart.large and size.width >= _MIN_LARGE_WIDTH * size.zoom
        scale = 1.0
        if is_large:
            scale = _LARGE_SCALE
        elif small:
            scale = _SMALL_SCALE
        self._size = replace(size, type_size=scale * size.type_size)
        if chart is self._drawn[0] and (self._size, self._shell.palette) == self._drawn[1:]:
            return
        self._drawn = chart, self._size, self._shell.palette
        set_class(self.widget, "lo-large", is_large)
        set_class(self.widget, "lo-small", scale == _SMALL_SCALE)
        chart = move_labels_if_narrow(chart, self._size)
        margins = margins_for(chart, self._size)
        self._layout = layout = ChartLayout(chart, self._size, margins)
        self._draw_axes(layout, margins)
        self._caption.value = _caption(chart, self._shell.viewport.dark)
        drawn = [self._draw_mark(mark) for mark in chart.marks]
        drawn.append(self._notes(layout.notes()))
        for mark in set(self._marks.values()) - set(drawn):
            mark.visible = False
        if len(self.figure.marks) != len(self._marks):
            layers = {mark: _STACKING.index(kind) for (_, kind, _), mark in self._marks.items()}
            order = [mark for mark in drawn if mark] + [mark for mark in layers if mark not in drawn]
            self.figure.marks = sorted(order, key=layers.__getitem__)

    def _draw_axes(self, layout: ChartLayout, margins: Margins) -> None:
        x, y = self.figure.axes
        zoom = self._size.zoom
        _draw_axis(x, layout.x, title_offset=margins.bottom - 8 * zoom)
        _draw_axis(y, layout.y, title_offset=margins.left - 18 * zoom)
        self.figure.fig_margin = asdict(margins)

    def _mark(self, name: str, kind: type, is_text: bool = False) -> Any:
        if (key := (name, kind, is_text)) not in self._marks:
            if is_text:
                widget = bq.Label
            elif kind is Raster:
                widget = partial(bq.Image, image=self._images[0])
            elif kind is Points:
                widget = bq.Scatter
            else:
                widget = bq.Lines
            keep = {"x": True, "y": True}
            self._marks[key] = mark = widget(
                scales=self._scales, preserve_domain=keep, enable_hover=False, visible=False
            )
            if widget is bq.Scatter and (clicked := self._on_click):
                mark.on_element_click(
                    self._shell.guarded(lambda _, e: clicked(name, e["data"]["index"], e["data"]["x"]))
                )
        return self._marks[key]

    def _draw_mark(self, mark: Mark) -> Any:
        if isinstance(mark, Raster):
            return self._raster(mark)
        return self._points(mark) if isinstance(mark, Points) else self._line(mark)

    def _raster(self, mark: Raster) -> Any:
        """bqplot notices a new image widget but not a new value, so two widgets take turns."""
        if not self._images:
            self._images = [make(widgets.Image, format="url") for _ in range(2)]
            self._shell.owned_widgets += self._images
        url = raster_url(mark, self._shell.palette)
        if url != self._images[0].value:
            self._images.reverse()
            self._images[0].value = url
        x, y = np.array([0.0, mark.right]), np.array([0.0, mark.top])
        return _assign(self._mark(mark.name, Raster), image=self._images[0], x=x, y=y, visible=True)

    def _line(self, mark: Line | Band) -> Any:
        x, y = (
            np.asarray(mark.x, float),
            np.asarray(mark.y if isinstance(mark, Line) else [mark.low, mark.high], np.float32),
        )
        if not (known := np.flatnonzero(np.isfinite(np.atleast_2d(y)).all(axis=0))).size:
            return None
        x, y = x[: known[-1] + 1], y[..., : known[-1] + 1]  # bqplot logs an error for a final NaN
        if len(x) == 1:  # bqplot would squeeze this axis away
            x, y = np.repeat(x, 2), np.repeat(y, 2, axis=-1)
        x = x.astype(np.float32) if x.max() < 2**24 else x  # half the bytes, and still exact for whole steps
        if isinstance(mark, Band):
            style = {"fill": "between", "stroke_width": 0, "fill_opacities": [mark.opacity, 0.0]}
        else:
            style = {
                "stroke_width": mark.width * self._size.zoom,
                "line_style": mark.style,
                "opacities": [mark.opacity],
            }
        colours = [self._shell.palette[mark.colour]]
        return _assign(
            self._mark(mark.name, type(mark)),
            x=x,
            y=y,
            colors=colours,
            fill_colors=colours,
            visible=True,
            interpolation="step-after" if mark.steps else "linear",
            **style,
        )

    def _points(self, mark: Points) -> Any:
        x, y = np.asarray(mark.x, float), np.asarray(mark.y, float)
        if not (known := np.isfinite(x + y)).any():
            return None
        size = mark.size * self._size.zoom
        style: dict[str, Any] = {"marker": _SHAPES.get(mark.glyph), "default_size": round(size**2)}
        if is_text := mark.glyph not in MARKERS:  # such as the star, which bqplot's markers lack
            style = {
                "text": np.full(known.sum(), mark.glyph),
                "align": "middle",
                "font_weight": "normal",
                "default_size": size,
            }
        return _assign(
            self._mark(mark.name, Points, is_text),
            x=x[known],
            y=y[known],
            colors=[self._shell.palette[mark.colour]],
            opacities=np.array([mark.opacity]),
            apply_clip=False,
            visible=True,
            **style,
        )

    def _notes(self, notes: list[Note]) -> Any:
        if not notes:
            return None
        return _assign(
            self._mark("notes", Points, True),
            x=[note.x for note in notes],
            y=[note.y for note in notes],
            text=[note.text for note in notes],
            colors=[self._shell.palette[note.colour] for note in notes],
            default_size=round(14 * self._size.zoom),
            apply_clip=False,
            visible=True,
        )


def _caption(chart: Chart, dark: bool) -> str:
    """The HTML of a chart's title, legend and colour scale."""
    parts = [span(chart.title, classes="lo-title")]
    for key in chart.keys:
        symbol = f'<b aria-hidden="true" style="color:var(--lo-{key.colour})">{key.symbol}</b>'
        parts.append(f'<span class="lo-key" title="{html.escape(key.tip)}">{symbol} {span(key.name)}</span>')
    if raster := chart.raster:
        swatches = "".join(
            f'<span class="lo-swatch" style="background:var(--lo-{shade.colour});'
            f'color:var(--lo-{text_colour_on(shade.colour, dark)})">{shade.label}</span>'
            for shade in raster.scale
        )
        scale = f"<span>{raster.scale_title}</span> <span>{swatches}</span>"
        parts.append(f'<span class="lo-scale" title="{html.escape(raster.tip)}">{scale}</span>')
    return "".join(parts)


def _draw_axis(widget: Any, axis: Axis, title_offset: float) -> None:
    """Update a bqplot axis.

    The tick labels are sent first. bqplot draws new ticks after a delay, with the labels it had when they arrived.
    """
    names = {f"{tick:.12g}": name for tick, name in zip(axis.ticks, axis.names, strict=False)}
    style = "~s" if axis.high >= 1e5 else ",~f"
    _assign(widget, tick_labels=names, tick_format=style)
    _assign(widget.scale, min=float(axis.low), max=float(axis.high))
    _assign(widget, tick_values=np.asarray(axis.ticks, float), label=axis.title, label_offset=f"{title_offset:.0f}px")


def _assign(widget: Any, **traits: Any) -> Any:
    with widget.hold_sync():
        for name, value in traits.items():
            old = getattr(widget, name)
            if not (isinstance(old, np.ndarray) and np.array_equal(old, value, equal_nan=old.dtype.kind == "f")):
                setattr(widget, name, value)
    return widget
