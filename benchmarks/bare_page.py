"""The yardstick: one Image mark and two 500-point Lines, redrawn as soon as a frame is acknowledged."""

from __future__ import annotations

import io
import os
from typing import Any

import anywidget
import bqplot as bq
import ipywidgets as widgets
import numpy as np
import traitlets
from PIL import Image


class Pacer(anywidget.AnyWidget):
    _esm = """export default { render({ model }) {
      model.on("change:frame", () => requestAnimationFrame(() => model.send({})));
    } }"""
    frame = traitlets.Int(0).tag(sync=True)


def bare_page() -> Any:
    mu, n = map(int, (os.environ.get("QUERY_STRING") or "8x100").split("x"))
    rng, pacer = np.random.default_rng(1), Pacer()
    bits, curves = rng.integers(0, 2, (mu, n), dtype=np.uint8), rng.random((2, 500)).cumsum(axis=1) % 20 / 20
    images = [widgets.Image(format="png") for _ in range(2)]

    def scales() -> dict[str, Any]:
        return {axis: bq.LinearScale(min=0, max=1) for axis in "xy"}

    mark, shared = bq.Image(image=images[0], scales=scales()), scales()
    lines = [bq.Lines(x=np.linspace(0, 1, 500), y=curve, scales=shared) for curve in curves]

    def draw(*_: Any) -> None:
        bits[rng.integers(mu), rng.integers(n)] ^= 1
        file = io.BytesIO()
        Image.fromarray(bits.astype(bool)).save(file, "PNG", compress_level=1)
        images.reverse()
        images[0].value = file.getvalue()
        mark.image = images[0]
        for line in lines:
            line.y = np.roll(line.y, 1)
        pacer.frame += 1

    draw()
    pacer.on_msg(draw)
    play = widgets.Button(description="Play")
    play.on_click(draw)
    axes = [bq.Axis(scale=shared["x"]), bq.Axis(scale=shared["y"], side="left")]
    size = widgets.Layout(width="1110px", height="350px")
    return widgets.VBox(
        [play, bq.Figure(marks=[mark], layout=size), bq.Figure(marks=lines, axes=axes, layout=size), pacer]
    )
