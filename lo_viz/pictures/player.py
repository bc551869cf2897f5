"""Export of a recording as a single HTML file.

All pictures and texts are produced here, and js/player.js only displays them.
"""

from __future__ import annotations

import base64
import io
import re
from collections.abc import Generator, Sequence
from dataclasses import replace
from itertools import zip_longest
from pathlib import Path
from typing import Any

from PIL import Image

from ..presenters.chart import Chart
from ..presenters.live.recording import Frame, Recording
from .figure import LEFT, figure_bytes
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


def _plot(charts: Sequence[Chart], height: int = PLOT) -> str:
    """The charts as an SVG data URL, with whitespace and decimals shortened to save space."""
    svg = figure_bytes(charts, "svg", WIDTH, height).decode()
    return _data_url("svg+xml", re.sub(r"\s+", " ", re.sub(r"(\d\.\d\d)\d{3,}", r"\1", svg)).encode())


def html(recording: Recording) -> Generator[float, None, bytes]:
    """Build the HTML player, yielding the progress and returning the file's bytes."""
    plots: list[dict[str, str]] = []
    for chart in recording.pages:  # the player gradually reveals the full plot over an empty one
        empty = replace(chart, marks=[mark for mark in chart.marks if mark.name.startswith("equilibrium")])
        plots.append({"under": _plot([empty]), "over": _plot([chart]), "alt": chart.description})
        yield 0.0
    frames = []
    previous: list[Picture] = []
    for index, frame in enumerate(recording.frames):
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
        if recording.pages:
            page, chart = next((i, chart) for i, chart in enumerate(recording.pages) if frame.t <= chart.x.high)
            share = (frame.t - chart.x.low) / (chart.x.high - chart.x.low)
            edge = LEFT + share * (WIDTH - LEFT - chart.margin) + (12 if frame.is_extra or share == 1 else 1)
            entry |= {"plot": page, "uncovered": round(edge / WIDTH, 4)}
        elif frame.charts:
            whole = _plot(frame.charts, PLOT if frame.matrix_views else PLOT + MATRIX)
            plots.append({"under": whole, "over": whole, "alt": " ".join(chart.description for chart in frame.charts)})
            entry |= {"plot": len(plots) - 1, "uncovered": 1}
        frames.append(entry)
        previous = pictures
        yield index / len(recording.frames)
    data = {"title": recording.title, "remark": recording.remark, "frames": frames, "plots": plots}
    page_text = Path(__file__).with_name("player.html").read_text(encoding="utf-8")
    colours = "".join(f"--{name}:{colour};" for name, colour in LIGHT.items())
    script = f"{bundle_scripts(FOLDER / 'player.js')}.startPlayer({script_json(data)});"
    return page_text.replace("/* colours */", colours).replace("/* script */", script).encode()
