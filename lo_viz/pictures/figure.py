"""Charts as SVG and PNG that any program can draw: plain colours, and no browser."""

from __future__ import annotations

import io
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

import numpy as np

from ..presenters.chart import MARKERS, Axis, Band, Chart, Key, Line, Mark, Points
from ..presenters.chart_layout import ChartLayout, Margins, PlotSize, tick_texts
from .palette import LIGHT

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_POINTS = 0.72  # in a pixel, at 100 pixels an inch
_SHAPES = dict(zip(MARKERS, "os^vD", strict=True)) | {"★": "*", "✚": "P"}
_DASHES: dict[str, Any] = {"solid": "-", "dashed": "--", "dotted": ":"}
_TYPE_SIZE = 9.5  # points, of labels and keys
LEFT, TOP, BOTTOM = 70, 56, 48  # pixels around a chart's axes


@contextmanager
def own_settings() -> Iterator[None]:
    """Matplotlib's defaults in place of the user's settings, which come back afterwards.

    Matplotlib reads them both when something is put into a figure and when that is saved, so both need this.
    """
    from matplotlib import style  # slow to load, and most visitors save no figure

    with style.context(["default", {"svg.fonttype": "none", "svg.hashsalt": "lo_viz"}]):
        yield


def typeset(text: str) -> str:
    """Any text stays text, with p_c and d_t set as subscripts."""
    return re.sub(r"(?<![A-Za-z_])(p|d)_([ct])\b", r"$\\mathregular{\1_\2}$", text.replace("$", r"\$"))


def _draw_axis(axis: Axis, drawn: Any) -> None:
    drawn.set_ticks(axis.ticks, list(map(typeset, tick_texts(axis))), fontsize=10)
    drawn.set_label_text(typeset(axis.title), fontsize=11, color=LIGHT["muted"])


def _marker(glyph: str, otherwise: str) -> str:
    return "*" if glyph == "✪" else _SHAPES.get(glyph, otherwise)


def _draw_points(axes: Any, points: Points) -> None:
    colour, size = LIGHT[points.colour], points.size * _POINTS
    if points.glyph not in (*MARKERS, "★"):
        size *= 0.6  # a character fills only a part of its size
    if points.glyph == "✪":
        size *= 1.6
    axes.plot(
        np.asarray(points.x, float),
        points.y,
        _marker(points.glyph, otherwise="o"),
        markersize=size,
        markerfacecolor=colour if points.glyph in _SHAPES else "none",
        markeredgecolor=LIGHT["extra_ink"] if points.colour == "extra" else colour,
        clip_on=False,
    )


def _draw_mark(axes: Any, mark: Mark) -> None:
    colour, x = LIGHT[mark.colour], np.asarray(mark.x, float)
    if isinstance(mark, Band):
        step = "post" if mark.steps else None
        axes.fill_between(x, mark.low, mark.high, step=step, color=colour, alpha=mark.opacity, linewidth=0, zorder=1)
    elif isinstance(mark, Line):
        style = {"linewidth": mark.width * _POINTS, "alpha": mark.opacity, "solid_capstyle": "butt"}
        axes.plot(
            x, mark.y, _DASHES[mark.style], color=colour, drawstyle="steps-post" if mark.steps else "default", **style
        )
    elif mark.opacity:
        _draw_points(axes, mark)


def _legend_handle(key: Key) -> Any:
    from matplotlib.lines import Line2D

    if key.glyph in _DASHES:
        return Line2D([], [], color=LIGHT[key.colour], linestyle=_DASHES[key.glyph])
    style: dict[str, Any] = {"marker": _marker(key.glyph, otherwise="s"), "markersize": 9, "linestyle": ""}
    return Line2D([], [], color=LIGHT[key.colour], fillstyle="none" if key.glyph == "✪" else "full", **style)


def _draw_legend(axes: Any, keys: list[Key], room: PlotSize) -> None:
    """In one row, with smaller type if that needs it."""
    needed = sum(0.9 * room.text_width(key.name) + 3.4 * room.type_size for key in keys)
    axes.legend(
        [_legend_handle(key) for key in keys],
        [typeset(key.name) for key in keys],
        loc="lower left",
        bbox_to_anchor=(-0.03, 1),
        ncols=len(keys),
        frameon=False,
        fontsize=_TYPE_SIZE * min(1, (room.width - LEFT) / needed),
        borderaxespad=0.1,
        columnspacing=1,
        handletextpad=0.4,
    )


def _draw_chart(axes: Any, chart: Chart, room: PlotSize) -> None:
    layout = ChartLayout(chart, room, Margins(TOP, chart.margin, BOTTOM, LEFT))
    _draw_axis(layout.x, axes.xaxis)
    _draw_axis(layout.y, axes.yaxis)
    for mark in sorted(chart.marks, key=lambda mark: isinstance(mark, Points)):
        _draw_mark(axes, mark)
    axes.set(xlim=(chart.x.low, chart.x.high), ylim=(chart.y.low, chart.y.high), axisbelow=True)
    axes.grid(axis="y", color=LIGHT["takeover"])
    axes.spines[["top", "right"]].set_visible(False)
    axes.annotate(
        typeset(chart.title),
        (0, 1),
        (-40, 25),
        "axes fraction",
        "offset points",
        fontsize=11.5,
        weight="bold",
        color=LIGHT["ink"],
    )
    for note in layout.notes():
        axes.annotate(
            typeset(note.text),
            (note.x, note.y),
            va="center",
            fontsize=_TYPE_SIZE,
            color=LIGHT[note.colour],
            annotation_clip=False,
        )
    if chart.keys:
        _draw_legend(axes, chart.keys, room)


@own_settings()
def blank(width: int, height: int) -> Figure:
    from matplotlib.figure import Figure

    return Figure((width / 100, height / 100), 100, facecolor=LIGHT["page"])


@own_settings()
def draw_charts(figure: Figure, charts: Sequence[Chart], height: int) -> None:
    """Side by side, in so many pixels at the foot of the figure."""
    if not charts:
        return
    width, whole = figure.get_size_inches() * 100
    room = PlotSize(width / len(charts), height, _TYPE_SIZE / _POINTS)
    for index, chart in enumerate(charts):
        left, across = index * room.width + LEFT, room.width - LEFT - chart.margin
        axes = figure.add_axes((left / width, BOTTOM / whole, across / width, (height - TOP - BOTTOM) / whole))
        _draw_chart(axes, chart, room)


@own_settings()
def encode(figure: Figure, kind: str, zoom: float = 2) -> bytes:
    """`kind` is svg or png. A PNG has `zoom` pixels for each of the figure's."""
    file = io.BytesIO()
    unsigned = dict.fromkeys(("Date", "Creator", "Format", "Type") if kind == "svg" else ("Software",))
    figure.savefig(file, format=kind, dpi=100 * zoom, metadata=unsigned)
    return file.getvalue()


def figure_bytes(charts: Sequence[Chart], kind: str, width: int | None = None, height: int = 420) -> bytes:
    figure = blank(width or max(900, 520 * len(charts)), height)
    draw_charts(figure, charts, height)
    return encode(figure, kind)
