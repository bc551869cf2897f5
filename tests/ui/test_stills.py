"""The static output of each widget in a saved or converted notebook."""

import base64
import io
import re
import subprocess
import sys
from contextlib import closing

import nbformat
import numpy as np
import pytest
from nbconvert import HTMLExporter, MarkdownExporter
from PIL import Image, ImageColor
from teachers import write_lesson
from traitlets.config import Config as Settings

import lo_viz
from lo_viz import Config, Lab, Panels, Quiz, Simulation
from lo_viz.pictures.palette import LIGHT
from lo_viz.pictures.still import Paragraph
from lo_viz.presenters.chart import Chart
from lo_viz.ui.shell import stills

VIEW = "application/vnd.jupyter.widget-view+json"
STATE = "application/vnd.jupyter.widget-state+json"
SMALL_LAB = "Lab(Config(n=12), Config(n=12, mu=2), runs=20)"
WIDGETS = ["Dashboard()", "Panels()", SMALL_LAB, "Crossing()", "Quiz(3)", "Prediction(3)", "Experiment()"]


def make(code):
    return closing(eval(code, {name: getattr(lo_viz, name) for name in lo_viz.__all__}))


def pixels(bundle):
    return np.asarray(Image.open(io.BytesIO(base64.b64decode(bundle["image/png"]))))


@pytest.fixture
def drawn(monkeypatch):
    """The parts of the most recent still image."""
    latest, draw = [], stills.still_png

    def record(parts):
        latest[:] = parts
        return draw(parts)

    monkeypatch.setattr(stills, "still_png", record)
    return latest


def text_of(parts):
    return " ".join(part.text for part in parts if isinstance(part, Paragraph))


@pytest.mark.parametrize("code", WIDGETS)
def test_a_widget_has_a_short_repr_and_a_still_but_under_voila_draws_none(code, drawn, monkeypatch):
    with make(code) as widget:
        with monkeypatch.context() as under_voila:
            under_voila.setenv("VOILA_REQUEST_URL", "http://127.0.0.1/")
            assert (set(widget._repr_mimebundle_()), drawn) == ({VIEW, "text/plain"}, [])
        bundle = widget._repr_mimebundle_()
        assert re.fullmatch(rf"<{type(widget).__name__}: .{{5,80}}>", bundle["text/plain"])
        assert VIEW in bundle
        assert len(drawn) > 2
        assert 5_000 < len(bundle["image/png"]) < 400_000
    assert len(repr(widget)) < 110


def test_the_still_shows_the_current_step_and_the_visible_panels(drawn):
    sim = Simulation(Config(n=20, mu=4))
    with closing(Panels(sim, "status matrix")) as panels:
        before = pixels(panels._repr_mimebundle_())
        assert (before == ImageColor.getrgb(LIGHT["one"])).all(axis=2).mean() > 0.05
        assert not any(isinstance(part, Chart) for part in drawn)
        panels.session.step()
        panels.refresh()
        assert not np.array_equal(before, pixels(panels._repr_mimebundle_()))
        assert "t = 1" in text_of(drawn)
    with closing(Panels(sim, "fitness")) as panels:
        panels._repr_mimebundle_()
        assert [type(part) for part in drawn] == [Chart, Paragraph]


def test_a_quiz_looks_the_same_whatever_was_answered():
    with closing(Quiz(3)) as quiz:
        untouched = quiz._repr_mimebundle_()
        choices = [button for button in descendants(quiz) if "lo-switch" in button._dom_classes]
        assert all(f"<li>{button.description}</li>" in untouched["text/html"] for button in choices)
        for button in choices:
            button.click()
            assert quiz._repr_mimebundle_() == untouched
        assert any("lo-feedback" in part._dom_classes and part.value for part in descendants(quiz))


def descendants(widget):
    for child in getattr(widget, "children", ()):
        yield child
        yield from descendants(child)


def test_a_labs_still_says_whether_its_runs_are_finished(drawn, monkeypatch):
    monkeypatch.setattr(stills, "_TIMEOUT", 0)
    with closing(Lab(Config(n=12), Config(n=12, mu=2), runs=20)) as lab:
        lab._repr_mimebundle_()
        assert "before the computation finished" in text_of(drawn)
        monkeypatch.setattr(stills, "_TIMEOUT", 300)
        lab._repr_mimebundle_()
        assert "before the computation finished" not in text_of(drawn)
        assert lab.page.report.sentence in text_of(drawn)


def test_the_widget_is_still_displayed_if_its_image_fails(monkeypatch):
    monkeypatch.setattr(stills, "still_png", None)
    with closing(Quiz(1)) as quiz:
        assert set(quiz._repr_mimebundle_()) == {VIEW, "text/plain"}


def test_a_saved_notebook_converts_to_its_stills():
    with closing(Panels()) as panels:
        bundle = panels._repr_mimebundle_()
    cell = nbformat.v4.new_code_cell("Panels()", outputs=[nbformat.v4.new_output("display_data", bundle)])
    notebook = nbformat.v4.new_notebook(cells=[cell])
    assert bundle["image/png"] in HTMLExporter().from_notebook_node(notebook)[0]
    assert list(MarkdownExporter().from_notebook_node(notebook)[1]["outputs"].values()) == [
        base64.b64decode(bundle["image/png"])
    ]
    notebook.metadata.widgets = {STATE: {"state": {bundle[VIEW]["model_id"]: {}}}}
    documented_exporter = HTMLExporter(config=Settings({"ClearMetadataPreprocessor": {"enabled": True}}))
    assert bundle["image/png"] in documented_exporter.from_notebook_node(notebook)[0]


@pytest.mark.slow
@pytest.mark.parametrize("with_state", [True, False])
def test_nbconvert_runs_a_notebook_and_shows_every_still(with_state, tmp_path):
    path = write_lesson(tmp_path / "all.ipynb", "# All", "from lo_viz import *", *WIDGETS)
    flags = ["--execute", "--to", "html", f"--ExecutePreprocessor.store_widget_state={with_state}"]
    subprocess.run([sys.executable, "-m", "nbconvert", *flags, path], check=True, capture_output=True)
    page = path.with_suffix(".html").read_text(encoding="utf-8")
    assert (f'<script type="{STATE}"' in page) == with_state
    assert f'<script type="{VIEW}"' not in page
    assert (page.count('src="data:image/png'), page.count("a static image")) == (4, 3)
