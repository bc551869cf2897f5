"""Exports as HTML, GIF, SVG and PNG."""

import base64
import io
import json
import re
import subprocess
import sys
import xml.etree.ElementTree as ET
from dataclasses import replace

import numpy as np
import pytest
import resvg_py
from PIL import Image, ImageColor, ImageSequence
from pixels import assert_shows

from lo_viz import Config, Simulation, export, save_run
from lo_viz.cli import main
from lo_viz.experiments.batch import Batch
from lo_viz.formats.options import LabOptions
from lo_viz.pictures.figure import figure_bytes
from lo_viz.pictures.matrix.layout import Viewport
from lo_viz.pictures.palette import LIGHT
from lo_viz.presenters.lab import views
from lo_viz.presenters.lab.state import plan
from lo_viz.presenters.live.pace import STAGE_SECONDS


def run_at(t, config=None):
    sim = Simulation(config)
    sim.seek(t)
    return sim


def recorded(path):
    data = json.loads(re.search(r"\.startPlayer\((\{.*\})\);", path.read_text(encoding="utf-8"))[1])
    for frame in data["frames"]:
        frame["t"] = int(re.search(r"t = ([\d,]+)|$", frame["status"])[0].strip("t= ").replace(",", "") or 0)
    return data


def share_of(colour, png):
    pixels = np.asarray(Image.open(io.BytesIO(png)).convert("RGB"), int)
    return (np.abs(pixels - ImageColor.getrgb(LIGHT[colour])).sum(axis=2) < 30).mean()


def rasterise(svg):
    return bytes(resvg_py.svg_to_bytes(svg_string=svg.decode(), dpi=96))


@pytest.mark.slow
def test_a_whole_default_run_keeps_every_event_within_3_mb(tmp_path):
    sim = Simulation()
    export(sim, path := tmp_path / "run.html")
    assert (sim.t, path.stat().st_size <= 3_000_000) == (0, True)
    data = recorded(path)
    stills = {frame["t"]: frame for frame in data["frames"] if not frame["passing"]}
    for step in iter(lambda: sim.run_until(["improvement", "consolidation", "near_miss"]), None):
        assert stills[step.t]["extra"] == bool(step.extra_free_riders)
    assert (min(stills), max(stills), "every event" in data["remark"].lower()) == (0, sim.t, True)
    for t in list(stills)[::15]:
        image = Image.open(io.BytesIO(base64.b64decode(stills[t]["pictures"][0].partition(",")[2])))
        assert_shows(image, run_at(t), Viewport(*image.size))


@pytest.mark.slow
def test_a_long_run_is_thinned_further_and_says_so(tmp_path, monkeypatch):
    monkeypatch.setattr("lo_viz.pictures.export._FRAMES", {"html": (10, 30)})
    export(sim := run_at(10**7, Config(300)), path := tmp_path / "run.html", start=2_000)
    data, events = recorded(path), sim.events()
    assert re.search(r"only 30 .*events", data["remark"])
    assert {frame["t"] for frame in data["frames"] if frame["extra"]} == set(
        events.t[(events.event == "extra_free_rider") & (events.t >= 2_000)]
    )
    assert data["frames"][0]["t"] == 2_000


def test_a_single_individual_gets_no_plot_of_d(tmp_path):
    export(run_at(5, Config(mu=1)), path := tmp_path / "run.html")
    export(run_at(5, Config(mu=1)), tmp_path / "run.svg")
    assert [plot["name"] for plot in recorded(path)["plots"]] == ["fitness"]
    assert not re.search("Diversity|pairs that differ", (tmp_path / "run.svg").read_text(encoding="utf-8"))


def test_a_recording_uncovers_the_map_of_each_run_as_it_goes(tmp_path):
    configs = Config(n=30), Config(n=30, tie_breaker="diversity")
    export(tuple(run_at(300, config) for config in configs), path := tmp_path / "race.html", start=290)
    data = recorded(path)
    assert [plot["name"] for plot in data["plots"]] == ["diversity", "fitness", "fitness"]
    first, last = data["frames"][0]["plots"], data["frames"][-1]["plots"]
    assert all(0 < before < after < 1 for (_, before), (_, after) in zip(first, last, strict=True))
    for plot in data["plots"][1:]:
        empty, full = (rasterise(base64.b64decode(plot[layer].partition(",")[2])) for layer in ("under", "over"))
        assert share_of("differ5", full) > 2 * share_of("differ5", empty) > 0  # the empty one has only the scale
        assert "pairs that differ" in plot["alt"]


@pytest.mark.slow
def test_a_gif_pauses_at_the_key_moment(tmp_path):
    export(run_at(4_497), path := tmp_path / "clip.gif", start=4_492)
    with Image.open(path) as clip:
        seconds = [frame.info["duration"] / 1_000 for frame in ImageSequence.Iterator(clip)]
    assert seconds[3:6] == list(STAGE_SECONDS.values())
    assert max(seconds[:3]) < 1


@pytest.mark.slow
@pytest.mark.parametrize(
    "source", [run_at(4_495), (run_at(155), run_at(155, Config(tie_breaker="diversity")))], ids=["run", "race"]
)
def test_one_moment_is_drawn_outside_a_browser(source, tmp_path):
    for kind in ("svg", "png"):
        export(source, tmp_path / f"moment.{kind}")
    svg = (tmp_path / "moment.svg").read_bytes()
    text = "".join(ET.fromstring(svg).itertext())
    assert ("An extra free rider" in text, b"var(" in svg, re.search(r"[dp]_[ct]", re.sub(r"\s", "", text))) == (
        True,
        False,
        None,
    )
    for png in (rasterise(svg), (tmp_path / "moment.png").read_bytes()):
        assert share_of("page", png) > 0.4
        assert min(share_of(colour, png) for colour in ("leading", "extra", "equilibrium")) > 0.001
    assert "pairs that differ" in text


@pytest.mark.parametrize("view", ["compare", "sweep", "levels", "claims"])
def test_the_labs_figures_are_drawn_outside_a_browser(view):
    options = LabOptions(view, (Config(20), Config(20, 3)), 20, vary="p_c")
    batch = Batch(plan(options)[0], 20)
    batch.run()
    charts = views.report(options, batch.results(), True).charts
    png = rasterise(figure_bytes(charts, "svg"))
    assert (share_of("page", png) > 0.7, share_of("ink", png) > 0) == (True, True)


@pytest.mark.slow
def test_the_tour_a_saved_run_and_a_link_from_the_command_line(tmp_path):
    path = tmp_path / "out.html"
    save_run(run_at(12), tmp_path / "run.json")
    for source, flags, times in [
        (tmp_path / "run.json", ["--from", "9"], [9, 10, 11, 12]),
        ("http://localhost:8866/?mu=3&b_mu=2&t=2", [], [0, 1, 2]),
    ]:
        assert main(["export", str(source), *flags, "--out", str(path)]) == 0
        assert [frame["t"] for frame in recorded(path)["frames"] if not frame["passing"]] == times
    assert main(["export", "scene=tour", "--out", str(path)]) == 0
    frames = recorded(path)["frames"]
    assert sorted({frame["status"][:6] for frame in frames}) == [f"Stop {number}" for number in range(1, 9)]
    assert "Wins need diversity" in frames[-1]["sentences"][0][1]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("t=5 --out x.pdf", "extension"),
        ("t=5 --from 9 --out x.html", "cannot start"),
        ("missing.json --out x.svg", "missing.json"),
        ("mu=0 --out x.png", "mu on the Live"),
        ("t=5 --out no/x.gif", "cannot write"),
    ],
)
def test_bad_input_gets_one_line_and_no_file(arguments, cause, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    assert main(["export", *arguments.split()]) == 2
    assert cause in capsys.readouterr().err
    assert not list(tmp_path.iterdir())


def test_a_failure_while_writing_leaves_the_old_file(tmp_path, monkeypatch):
    def fail(path, content):
        path.write_text("half", encoding="utf-8")
        raise OSError("the disk is full")

    (path := tmp_path / "run.svg").write_text("old", encoding="utf-8")
    monkeypatch.setattr("pathlib.Path.write_bytes", fail)
    with pytest.raises(OSError, match="full"):
        export(Simulation(), path)
    assert (list(tmp_path.iterdir()), path.read_text(encoding="utf-8")) == ([path], "old")


def test_a_rule_name_is_escaped_in_every_format(tmp_path, capsys):
    def rule(offspring, rival, others, rng):
        return True

    rule.__name__ = name = '</script><b>$\\frac$&"'
    sim = Simulation(replace(Config(8, 2, init="zeros"), tie_breaker=rule))
    while sim.step().offspring_fitness != sim.last_step.worst_before:
        pass
    for kind in ("html", "gif", "svg", "png"):
        export(sim, tmp_path / f"run.{kind}")
    assert "Exporting" in capsys.readouterr().err
    assert (tmp_path / "run.html").read_text(encoding="utf-8").count("</script>") == 1
    assert name in recorded(tmp_path / "run.html")["title"]
    assert name in "".join(ET.parse(tmp_path / "run.svg").getroot().itertext())


@pytest.mark.slow
def test_export_loads_no_widget_library(tmp_path):
    code = "import sys, lo_viz; lo_viz.export(lo_viz.Simulation(), 'a.html', end=3); print(*sys.modules)"
    loaded = subprocess.run(
        [sys.executable, "-c", code], cwd=tmp_path, capture_output=True, encoding="utf-8", check=True
    ).stdout.split()
    assert "matplotlib" in loaded
    assert not {"ipywidgets", "bqplot", "anywidget", "voila", "playwright"} & set(loaded)
