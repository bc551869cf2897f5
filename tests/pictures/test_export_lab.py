"""`lo-viz export` writes what a link shows, on whichever tab it opens."""

import pytest

from lo_viz import Config, Lab
from lo_viz.cli import main
from lo_viz.pictures.figure import encode

SWEEP = "tab=lab&lab_view=sweep&lab_n=20&lab_runs=40&lab_values=2,4&lab_ties=diversity"


@pytest.mark.parametrize("kind", ["svg", "png"])
@pytest.mark.parametrize("other_keys", ["", "&scene=quarter", "&n=30&t=12"])
def test_a_link_to_the_lab_gives_the_figure_that_the_lab_saves(kind, other_keys, tmp_path):
    assert main(["export", SWEEP + other_keys, "--out", str(path := tmp_path / f"lab.{kind}")]) == 0
    lab = Lab(Config(n=20, mu=2), vary="mu", values=[2, 4], ties=["diversity"], runs=40, controls="views")
    assert path.read_bytes() == encode(lab.figure(), kind)
    lab.close()


def test_lab_options_in_a_link_to_the_live_page_do_not_change_its_export(tmp_path):
    for name, query in (("plain", "n=20&t=5"), ("with_lab", "n=20&t=5&lab_view=why")):
        assert main(["export", query, "--out", str(tmp_path / f"{name}.svg")]) == 0
    assert (tmp_path / "plain.svg").read_bytes() == (tmp_path / "with_lab.svg").read_bytes()


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("tab=lab&lab_view=why --out x.html", "as .svg or .png, but not as .html"),
        ("tab=lab&lab_view=why --out x.gif", "as .svg or .png, but not as .gif"),
        ("tab=lab --from 5 --out x.svg", "no first or last step"),
        ("tab=lab --to 5 --out x.svg", "no first or last step"),
        ("tab=theory&slide=1.2 --out x.png", "opens the Theory tab"),
        ("tab=lessons --out x.html", "opens the Lessons tab"),
    ],
)
def test_what_cannot_be_exported_is_refused_without_a_file(arguments, cause, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    assert main(["export", *arguments.split()]) == 2
    assert cause in capsys.readouterr().err
    assert not list(tmp_path.iterdir())
