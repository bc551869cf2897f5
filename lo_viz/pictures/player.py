"""Export of a recording as a single HTML file.

All pictures and texts are produced here, and js/player.js only displays them.
"""

from __future__ import annotations

import base64
import io
import re
from collections.abc import Generator, Sequence
from dataclasses import replace
from itertools import chain, pairwise, zip_longest
from pathlib import Path
from typing import Any

from PIL import Image

from ..presenters.chart import Chart, Mark
from ..presenters.live.recording import Frame, Recording
from .figure import LEFT, chart_widths, figure_bytes, right_margin
from .matrix.layout import Viewport
from .matrix.motion import build_motion
from .matrix.picture import Picture
from .palette import LIGHT
from .poster import MATRIX, PLOT, WIDTH
from .scripts import FOLDER, bundle_scripts, script_json

_MARGINS = 16  # pixels, as on a poster


def _data_url(kind: str, content: bytes) -> str:
    return f"data:image/{kind};base64,{base64.b64encode(content).decode()}"


def _webp(image: Image.Image) -> str:
    file = io.BytesIO()
    image.convert("RGBA").save(file, "WEBP", lossless=True, quality=60, method=3)  # half the size of a PNG
    return _data_url("webp", file.getvalue())


def _motion(picture: Picture, previous: Picture | None) -> dict[str, Any] | None:
    motion = build_motion(picture, previous.layout if previous else None)
    if motion is None:
        return None
    sheet, script = motion.packed()
    return script | {"sheet": _webp(sheet.image())}


def _pictures(frame: Frame, differences: bool) -> list[Picture]:
    width = (WIDTH - _MARGINS) // max(1, len(frame.matrix_views))
    return [Picture(view, Viewport(width, MATRIX), differences) for view in frame.matrix_views]


def _plot(charts: Sequence[Chart], width: float, height: int = PLOT) -> str:
    """The charts as an SVG data URL, with whitespace and decimals shortened to save space."""
    svg = figure_bytes(charts, "svg", round(width), height).decode()
    return _data_url("svg+xml", re.sub(r"\s+", " ", re.sub(r"(\d\.\d\d)\d{3,}", r"\1", svg)).encode())


def _before_the_run(chart: Chart) -> Chart:
    """The chart with its scales and the line of d*, but without the run."""
    marks: list[Mark] = [mark for mark in chart.marks if mark.name.startswith("equilibrium")]
    if chart.raster:
        marks.append(replace(chart.raster, cells=0 * chart.raster.cells))
    return replace(chart, marks=marks)


def _growing_plot(name: str, chart: Chart, width: float) -> dict[str, Any]:
    """A plot that the player gradually uncovers over an empty one."""
    under, over = _plot([_before_the_run(chart)], width), _plot([chart], width)
    return {"name": name, "width": round(width), "under": under, "over": over, "alt": chart.description}


def _uncovered(chart: Chart, width: float, t: int, reach: float) -> float:
    """The share of a growing plot's width that is visible at step t, with `reach` more pixels for a marker."""
    share = (t - chart.x.low) / (chart.x.high - chart.x.low)
    return round((LEFT + share * (width - LEFT - right_margin(chart, width)) + reach) / width, 4)


def html(recording: Recording) -> Generator[float, None, bytes]:
    """Build the HTML player, yielding the progress and returning the file's bytes."""
    pages, maps = recording.pages, recording.maps
    widths = chart_widths(pages[:1] + maps, WIDTH)
    plots = []
    for chart in pages:
        plots.append(_growing_plot("diversity", chart, widths[0]))
        yield 0.0
    plots += [_growing_plot("fitness", chart, widths[-1]) for chart in maps]
    frames = []
    previous: list[Picture] = []
    for index, (frame, following) in enumerate(pairwise(chain(recording.frames, [None]))):
        assert frame is not None
        pictures = _pictures(frame, recording.differences)
        entry: dict[str, Any] = {
            "status": frame.status,
            "pictures": [_webp(picture.canvas.image()) for picture in pictures],
            "motions": [_motion(*pair) for pair in zip_longest(pictures, previous[: len(pictures)])],
            "headings": frame.headings,
            "sentences": [[sentence.kind, sentence.text] for sentence in frame.sentences],
            "seconds": round(frame.seconds, 2),
            "passing": frame.passing,
            "extra": frame.is_extra,
        }
        entry["plots"] = []  # for each plot in view, its index and the share of it that is uncovered
        if pages:
            page = next(i for i, chart in enumerate(pages) if frame.t <= chart.x.high)
            has_star = frame.is_extra and len(frame.matrix_views) == 1  # a race has its stars on the maps
            reach = 12 if has_star or frame.t == pages[page].x.high else 1
            entry["plots"].append([page, _uncovered(pages[page], widths[0], frame.t, reach)])
        for run, chart in enumerate(maps):
            reach = 8 if frame.shows_win(run) or following is None else 1
            entry["plots"].append([len(pages) + run, _uncovered(chart, widths[-1], frame.t, reach)])
        if frame.charts and not entry["plots"]:
            whole = _plot(frame.charts, WIDTH, PLOT if frame.matrix_views else PLOT + MATRIX)
            alt = " ".join(chart.description for chart in frame.charts)
            entry["plots"].append([len(plots), 1])
            plots.append({"name": "diversity", "width": WIDTH, "under": whole, "over": whole, "alt": alt})
        frames.append(entry)
        previous = pictures
        yield recording.progress(index)
    data = {"title": recording.title, "remark": recording.remark, "frames": frames, "plots": plots}
    page_text = Path(__file__).with_name("player.html").read_text(encoding="utf-8")
    colours = "".join(f"--{name}:{colour};" for name, colour in LIGHT.items())
    before, _, after = page_text.replace("/* colours */", colours).partition("/* script */")
    before += f"{bundle_scripts(FOLDER / 'player.js')}.startPlayer("
    # The data is joined as bytes, because in a text with Greek letters each of its characters would take two bytes.
    return b"".join([before.encode(), script_json(data).encode(), f");{after}".encode()])
