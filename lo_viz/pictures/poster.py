"""One frame of a recording as a whole picture, and frames as a GIF."""

from __future__ import annotations

import io
import textwrap
from collections.abc import Generator
from functools import cache
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageColor

from ..presenters.live.recording import Frame, Recording
from .figure import blank, draw_charts, encode, own_settings, typeset
from .matrix.layout import Viewport
from .matrix.picture import Picture
from .palette import LIGHT

if TYPE_CHECKING:
    from matplotlib.figure import Figure

WIDTH, MATRIX, PLOT = 1_100, 300, 260  # pixels
_STATUS, _HEADING, _SENTENCE, _EDGE = 38, 40, 70, 8
_GROUNDS = {"extra": "extra", "miss": "extra_wash"}


def matrices(frame: Frame, differences: bool, density: float = 1) -> list[Image.Image]:
    width = (WIDTH - 2 * _EDGE) // max(1, len(frame.matrix_views))
    return [
        Picture(shown, Viewport(width, MATRIX, density), differences).canvas.image() for shown in frame.matrix_views
    ]


@own_settings()
def poster(frame: Frame, differences: bool = False, density: float = 2, plot_room: bool = False) -> Figure:
    """From the top: the status, the matrix, the sentence, the plot. `plot_room` keeps a place for a missing plot."""
    from matplotlib.patches import Rectangle

    top = _STATUS + _HEADING if any(frame.headings) else _STATUS
    height = top + MATRIX + _SENTENCE + _EDGE
    if plot_room or frame.charts:
        height += PLOT
    figure = blank(WIDTH, height)

    def write(x: float, y: float, text: str, pixels: float, colour: str = "ink") -> None:
        figure.text(x / WIDTH, 1 - y / height, typeset(text), fontsize=0.72 * pixels, color=LIGHT[colour], va="center")

    def place(index: int, count: int, y: int, tall: int) -> tuple[float, float, float, float]:
        across = (WIDTH - 2 * _EDGE) // count
        return (_EDGE + index * across) / WIDTH, 1 - (y + tall) / height, across / WIDTH, tall / height

    write(_EDGE, _STATUS / 2, frame.status, 18)
    for index, image in enumerate(matrices(frame, differences, density)):
        box = place(index, len(frame.matrix_views), top, MATRIX)
        axes = figure.add_axes(box)
        axes.imshow(np.asarray(image.convert("RGB")), interpolation="none", aspect="auto")
        axes.set_axis_off()
        write(box[0] * WIDTH, top - _HEADING / 2, frame.headings[index], 14, ("ink", "rival")[index])
    y = top + MATRIX if frame.matrix_views else top
    count = len(frame.sentences)
    for index, sentence in enumerate(frame.sentences):
        left, bottom, across, tall = place(index, count, y + 4, _SENTENCE - 4)
        ground = LIGHT[_GROUNDS.get(sentence.kind, "panel")]
        figure.add_artist(Rectangle((left, bottom), across - 4 / WIDTH, tall, color=ground, zorder=0))
        pixels = _type_size(sentence.text, is_alone=count == 1)
        write(
            left * WIDTH + 10,
            y + 2 + _SENTENCE / 2,
            textwrap.fill(sentence.text, int((across * WIDTH - 24) / (0.55 * pixels))),
            pixels,
        )
    draw_charts(figure, frame.charts, PLOT if frame.matrix_views else PLOT + MATRIX - 40)
    return figure


def _type_size(sentence: str, is_alone: bool) -> int:
    """In pixels, so that the sentence fits its box."""
    if not is_alone:
        return 13
    return 18 if len(sentence) < 205 else 15


def gif(recording: Recording) -> Generator[float, None, bytes]:
    images = []
    for index, frame in enumerate(recording.frames):
        drawn = Image.open(io.BytesIO(encode(poster(frame, recording.differences, 1, plot_room=True), "png", 1)))
        images.append(_in_our_colours(drawn))
        yield index / len(recording.frames)
    file, durations = io.BytesIO(), [10 * round(100 * frame.seconds) for frame in recording.frames]
    images[0].save(file, "GIF", save_all=True, append_images=images[1:], duration=durations, loop=0, optimize=True)
    return file.getvalue()


def _in_our_colours(image: Image.Image) -> Image.Image:
    """Each pixel takes the palette's nearest colour. Pillow's `quantize` rounds first, which turns white to grey."""
    pixels = np.asarray(image.convert("RGBA")).view(np.uint32)[..., 0]  # one number for each pixel
    found = np.unique(pixels)
    colours = found.view(np.uint8).reshape(-1, 1, 4)[..., :3].astype(int)
    nearest = np.square(colours - _palette()).sum(axis=2).argmin(axis=1).astype(np.uint8)
    indexed = Image.fromarray(nearest[np.searchsorted(found, pixels)])
    indexed.putpalette(_palette().tobytes())
    return indexed


@cache
def _palette() -> NDArray[np.uint8]:
    """One for all frames, so that what stands still costs nothing: our colours, and blends for the edges of type."""
    colours = {name: np.array(ImageColor.getrgb(colour)) for name, colour in LIGHT.items()}
    pairs = [(name, "page") for name in colours] + [("ink", "extra"), ("ink", "one"), ("ink", "extra_wash")]
    blends = [colours[a] + (colours[b] - colours[a]) * share for a, b in pairs for share in (0, 0.25, 0.5, 0.75)]
    return np.unique(np.round(blends).astype(np.uint8), axis=0)
