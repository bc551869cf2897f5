"""Exports do not depend on the user's Matplotlib settings."""

import io
import os
import subprocess
import sys

import matplotlib
import matplotlib.style
import numpy as np
import pytest
from PIL import Image, ImageColor

from lo_viz import Config, Simulation, export
from lo_viz.pictures.figure import figure_bytes
from lo_viz.pictures.palette import LIGHT
from lo_viz.presenters.live.opening import open_session
from lo_viz.presenters.live.recording import current_frame

SETTINGS = {
    "image.origin": "lower",
    "savefig.bbox": "tight",
    "savefig.transparent": True,
    "text.usetex": True,
    "font.family": "serif",
    "figure.constrained_layout.use": True,
    "lines.marker": "x",
    "svg.image_inline": False,
    "svg.hashsalt": "theirs",
}


def short_run():
    sim = Simulation(Config(n=20, mu=4))
    for _ in range(4):
        sim.step()
    return sim


def exported(path):
    export(short_run(), path, progress=False)
    return path.read_bytes()


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["png", "svg", "gif", "html"])
def test_an_export_ignores_the_users_settings_and_leaves_them_alone(kind, tmp_path):
    plain = exported(tmp_path / f"plain.{kind}")
    with matplotlib.style.context(["dark_background", SETTINGS]):
        before = dict(dict.items(matplotlib.rcParams))  # raw values, so that no backend is chosen
        assert exported(tmp_path / f"styled.{kind}") == plain
        assert dict(dict.items(matplotlib.rcParams)) == before


@pytest.mark.parametrize("kind", ["png", "svg"])
def test_a_saved_chart_ignores_the_users_settings(kind):
    charts = current_frame(open_session(short_run())).charts
    plain = figure_bytes(charts, kind)
    with matplotlib.style.context(["dark_background", SETTINGS]):
        assert figure_bytes(charts, kind) == plain


@pytest.mark.slow
def test_a_matplotlibrc_changes_nothing(tmp_path):
    (settings := tmp_path / "matplotlibrc").write_text(
        "".join(f"{key}: {value}\n" for key, value in SETTINGS.items()), encoding="utf-8"
    )
    export("quarter", tmp_path / "plain.png", progress=False)
    code = f"import lo_viz; lo_viz.export('quarter', {str(tmp_path / 'styled.png')!r}, progress=False)"
    subprocess.run([sys.executable, "-c", code], env=os.environ | {"MATPLOTLIBRC": str(settings)}, check=True)
    assert (tmp_path / "styled.png").read_bytes() == (tmp_path / "plain.png").read_bytes()


def test_the_gif_has_the_pages_own_colours(tmp_path):
    pixels = np.asarray(Image.open(io.BytesIO(exported(tmp_path / "run.gif"))).convert("RGB"))
    assert pixels[0, 0].tolist() == [255, 255, 255]
    for name in ("panel", "one", "zero", "ink"):
        assert (pixels == ImageColor.getrgb(LIGHT[name])).all(axis=2).sum() > 100, name
