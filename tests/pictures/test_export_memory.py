"""Exports hold only a few frames at a time, and the code that saves this memory does not change their pixels."""

import io
import weakref

import numpy as np
import pytest
from PIL import Image, ImageSequence

from lo_viz import Config, Simulation, export
from lo_viz.pictures import poster
from lo_viz.pictures.figure import encode
from lo_viz.pictures.gif import GifWriter
from lo_viz.presenters.live import recording
from lo_viz.presenters.live.opening import open_session


def count_live_results(monkeypatch, module, name):
    """Return a list to which each call of a function adds how many of its results are still in memory."""
    function, results, counts = getattr(module, name), [], []

    def watched(*arguments, **options):
        result = function(*arguments, **options)
        results.append(weakref.ref(result.matrix_views[0] if isinstance(result, recording.Frame) else result))
        counts.append(sum(reference() is not None for reference in results))
        return result

    monkeypatch.setattr(module, name, watched)
    return counts


@pytest.mark.parametrize(
    ("kind", "module", "name"),
    [("html", recording, "current_frame"), pytest.param("gif", poster, "poster", marks=pytest.mark.slow)],
)
def test_a_recording_keeps_only_a_few_frames_in_memory(kind, module, name, tmp_path, monkeypatch):
    counts = count_live_results(monkeypatch, module, name)
    export(Simulation(Config(n=30, mu=2)), tmp_path / f"run.{kind}", end=15, progress=False)
    assert len(counts) > 15
    assert max(counts) <= 6


def test_a_gif_plays_back_the_frames_that_were_added():
    rng = np.random.default_rng(1)
    palette = rng.integers(0, 256, (16, 3), np.uint8)  # the transparent colour needs a larger table than these
    first, other = rng.integers(0, 16, (2, 20, 30), np.uint8)
    dot = first.copy()
    dot[19, 7] ^= 1
    writer = GifWriter(palette)
    for pixels, seconds in [(first, 0.5), (dot, 0.08), (dot.copy(), 1), (other, 3), (first, 0.123)]:
        writer.add(pixels, seconds)
    gif = Image.open(io.BytesIO(writer.finish()))
    assert gif.info["loop"] == 0
    frames = ImageSequence.Iterator(gif)
    played = [(np.asarray(frame.convert("RGB")).tolist(), frame.info["duration"]) for frame in frames]
    expected = [(first, 500), (dot, 1_080), (other, 3_000), (first, 120)]
    assert played == [(palette[pixels].tolist(), duration) for pixels, duration in expected]


@pytest.mark.parametrize("runs", [Config(n=30), (Config(n=30), Config(n=30, mu=2))], ids=["one run", "a race"])
def test_a_png_contains_the_matrix_pixel_for_pixel_without_resampling(runs, monkeypatch):
    frame = recording.current_frame(open_session(runs))
    figure = poster.poster(frame)
    matrices = poster.matrices(frame, differences=False, density=2)
    for axes in figure.axes[: len(matrices)]:
        monkeypatch.setattr(axes.images[0], "_make_image", None)  # Matplotlib's resampling, which must not be called
    png = Image.open(io.BytesIO(encode(figure, "png"))).convert("RGB")
    for axes, matrix in zip(figure.axes, matrices, strict=False):
        left, top = round(axes.get_position().x0 * png.width), round((1 - axes.get_position().y1) * png.height)
        shown = png.crop((left, top, left + matrix.width, top + matrix.height))
        assert np.array_equal(shown, matrix.convert("RGB"))
