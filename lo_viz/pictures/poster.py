"""Rendering of one frame of a recording as a complete picture, and of all frames as a GIF."""

from __future__ import annotations

import gc
import io
import textwrap
from collections.abc import Generator
from functools import cache
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageColor

from ..presenters.live.recording import Frame, Recording
from .figure import blank_figure, default_style, draw_charts, encode, typeset
from .gif import GifWriter
from .matrix.canvas import Pixels
from .matrix.layout import Viewport
from .matrix.picture import Picture
from .palette import LIGHT

if TYPE_CHECKING:
    from matplotlib.figure import Figure

WIDTH, MATRIX, PLOT = 1_100, 300, 260  # pixels
_STATUS, _HEADING, _SENTENCE, _MARGIN = 38, 40, 70, 8
_BACKGROUNDS = {"extra": "extra", "miss": "extra_wash"}
_FRAMES_PER_COLLECTION = 4


def matrices(frame: Frame, differences: bool, density: float = 1) -> list[Image.Image]:
    """Render the matrix of each run in the frame."""
    width = (WIDTH - 2 * _MARGIN) // max(1, len(frame.matrix_views))
    return [Picture(view, Viewport(width, MATRIX, density), differences).canvas.image() for view in frame.matrix_views]


@default_style()
def poster(frame: Frame, differences: bool = False, density: float = 2, plot_room: bool = False) -> Figure:
    """Draw a frame as a figure: from top to bottom, the status line, the matrix, the sentence and the plots.

    `plot_room` reserves the space for the plots even if the frame has none.
    """
    from matplotlib.patches import Rectangle

    from .bitmap import fill_with_bitmap

    top = _STATUS + _HEADING if any(frame.headings) else _STATUS
    height = top + MATRIX + _SENTENCE + _MARGIN
    if plot_room or frame.charts:
        height += PLOT
    figure = blank_figure(WIDTH, height)

    def write(x: float, y: float, text: str, pixels: float, colour: str = "ink") -> None:
        figure.text(x / WIDTH, 1 - y / height, typeset(text), fontsize=0.72 * pixels, color=LIGHT[colour], va="center")

    def place(index: int, count: int, y: int, box_height: int) -> tuple[float, float, float, float]:
        box_width = (WIDTH - 2 * _MARGIN) // count
        return (
            (_MARGIN + index * box_width) / WIDTH,
            1 - (y + box_height) / height,
            box_width / WIDTH,
            box_height / height,
        )

    write(_MARGIN, _STATUS / 2, frame.status, 18)
    for index, image in enumerate(matrices(frame, differences, density)):
        box = place(index, len(frame.matrix_views), top, MATRIX)
        fill_with_bitmap(figure.add_axes(box), image)
        write(box[0] * WIDTH, top - _HEADING / 2, frame.headings[index], 14, ("ink", "rival")[index])
    y = top + MATRIX if frame.matrix_views else top
    count = len(frame.sentences)
    for index, sentence in enumerate(frame.sentences):
        left, bottom, box_width, box_height = place(index, count, y + 4, _SENTENCE - 4)
        background = LIGHT[_BACKGROUNDS.get(sentence.kind, "panel")]
        figure.add_artist(Rectangle((left, bottom), box_width - 4 / WIDTH, box_height, color=background, zorder=0))
        pixels = _font_size(sentence.text, is_alone=count == 1)
        write(
            left * WIDTH + 10,
            y + 2 + _SENTENCE / 2,
            textwrap.fill(sentence.text, int((box_width * WIDTH - 24) / (0.55 * pixels))),
            pixels,
        )
    draw_charts(figure, frame.charts, PLOT if frame.matrix_views else PLOT + MATRIX - 40)
    return figure


def _font_size(sentence: str, is_alone: bool) -> int:
    """The font size in pixels at which the sentence fits its box."""
    if not is_alone:
        return 13
    return 18 if len(sentence) < 205 else 15


def gif(recording: Recording) -> Generator[float, None, bytes]:
    """Build an animated GIF, yielding the progress and returning the file's bytes."""
    writer = GifWriter(_palette())
    for index, frame in enumerate(recording.frames):
        drawn = Image.open(io.BytesIO(encode(poster(frame, recording.differences, 1, plot_room=True), "png", 1)))
        writer.add(_quantise(drawn), frame.seconds)
        if index % _FRAMES_PER_COLLECTION == 0:
            gc.collect()  # figures contain reference cycles, and Python would let dozens of them pile up
        yield recording.progress(index)
    return writer.finish()


def _quantise(image: Image.Image) -> Pixels:
    """Map each pixel to the index of the nearest colour in the GIF's palette.

    Pillow's `quantize` is not used because it rounds the colours first, which turns white into grey.
    """
    pixels = np.asarray(image.convert("RGBA")).view(np.uint32)[..., 0]  # one number for each pixel
    found = np.unique(pixels)
    colours = found.view(np.uint8).reshape(-1, 1, 4)[..., :3].astype(int)
    nearest: Pixels = np.square(colours - _palette()).sum(axis=2).argmin(axis=1).astype(np.uint8)
    return nearest[np.searchsorted(found, pixels)]


@cache
def _palette() -> NDArray[np.uint8]:
    """The GIF's palette: the page's colours, and blends of them for anti-aliased text.

    All frames share it, so that unchanged pixels compress well.
    """
    colours = {name: np.array(ImageColor.getrgb(colour)) for name, colour in LIGHT.items()}
    pairs = [(name, "page") for name in colours] + [("ink", "extra"), ("ink", "one"), ("ink", "extra_wash")]
    blends = [colours[a] + (colours[b] - colours[a]) * share for a, b in pairs for share in (0, 0.25, 0.5, 0.75)]
    return np.unique(np.round(blends).astype(np.uint8), axis=0)
