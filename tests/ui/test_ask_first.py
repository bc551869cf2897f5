"""While a question is open, nothing on the page or in an export answers it."""

import re
import xml.etree.ElementTree as ET
from urllib.parse import urlencode

import ipywidgets as widgets
import pytest
from widget_tree import named, visible_widgets

from lo_viz import Dashboard, Panels, export
from lo_viz.formats.link import read_link
from lo_viz.pictures.export import write
from lo_viz.presenters.live.charts import diversity_chart
from lo_viz.presenters.live.map_chart import map_charts
from lo_viz.presenters.live.opening import open_link
from lo_viz.presenters.live.scenes import SCENES, scene_moment

ASK, ANSWER = 'Who <b>helps</b> & why? "ü" #1 + 100% $x$', "SECRET <img src=x>"
QUESTION_QUERY = urlencode({"ask": ASK, "answer": ANSWER})
SPOILERS = (
    r"donor|leader|\bwins?\b|k\+\d|k = |d = |d\*|Lengler|Markov|expected|takeover|free rider|"
    r"by mutation|finished first|optimum found|<mark>|★|SECRET"
)
SCENE_SPOILERS = r"donor|d\*|Lengler|Markov|expected|chance|probability|[Nn]o (?:row|individual)|</b> (?:by|free) "


@pytest.fixture
def opened():
    pages = []
    yield lambda query: pages.append(Dashboard.from_link(query)) or pages[-1]
    for page in pages:
        page.close()


def all_text(page):
    """All text about the run: beside the matrix, painted into it, in the plots, and for a screen reader."""
    live, bridge = page.page, page.bridge
    parts = [widget.value for widget in visible_widgets(live._main) if isinstance(widget, widgets.HTML)]
    parts += [getattr(bridge, slot) for slot in bridge.slots]
    parts += [word for run in live._runs for word, _, _ in run.matrix.picture.canvas.labels]
    text = " ".join([*parts, *bridge.figures.values(), bridge.frame["say"]])
    return re.sub(r"<b><span title[^<]*</span></b>", "", text)  # a run's name in a race


def drawn_marks(page):
    charts = [diversity_chart(page.session), *map_charts(page.session, later_wins=True)]
    return {mark.name for chart in charts for mark in chart.marks}


@pytest.mark.parametrize(
    "moment",
    [
        "t=4416",
        "t=4494&algorithm=1",
        "t=4495&algorithm=1",
        "mu=32&t=411&do=411:flip:0:50",
        "mu=1&t=100",
        "scene=stopping",
        "n=30&b_tie_breaker=diversity&t=200",
        "n=30&b_tie_breaker=diversity&t=99999",
    ],
)
def test_a_teachers_question_hides_all_marks_until_the_answer(opened, moment):
    page, plain = opened(f"{moment}&{QUESTION_QUERY}"), opened(moment)
    plain.session.show(asking=False)  # it may be a scene
    plain.refresh()
    for button in ("Back", "Step"):
        assert re.findall(SPOILERS, all_text(page)) == []
        assert (drawn_marks(page), "SECRET" in page._note._text.value) == (set(), False)
        named(page, button).click()
    assert "Who &lt;b&gt;helps" in page._note._text.value
    assert ASK in page.bridge.frame["say"] or page.notice
    named(page, "Show the answer").click()
    assert "SECRET &lt;img" in page._note._text.value
    assert ANSWER in page.bridge.frame["say"]
    assert re.search(SPOILERS, all_text(page))
    assert drawn_marks(page) == drawn_marks(plain)
    for run, usual in zip(page.page._runs, plain.page._runs, strict=True):
        assert (run.matrix.picture.canvas.pixels == usual.matrix.picture.canvas.pixels).all()


@pytest.mark.parametrize("name", SCENES)
def test_a_scene_reveals_nothing_before_show_the_answer(opened, name):
    page, scene = opened(f"scene={name}"), SCENES[name]
    text = all_text(page).replace(scene.question, "")
    assert re.findall(SCENE_SPOILERS, text) == []
    chart = diversity_chart(page.session)
    assert chart.x.low == scene_moment(name).t
    assert not {"theory", "equilibrium0", "pace"} & drawn_marks(page)
    named(page, "Show the answer").click()
    assert scene.answer in page.bridge.frame["say"]
    assert "at the start" in all_text(page) or page.session.racing


def test_playing_a_scene_shows_the_run_and_still_no_theory(opened):
    page = opened("scene=pair")
    named(page, "Step").click()
    page.session.imagine()
    page.session.finish()
    page.refresh()
    assert {"line0", "mean"} <= drawn_marks(page)
    assert not re.search(r"Markov|Lengler|expected|predicts|d\*", all_text(page))
    named(page, "Show the answer").click()
    assert "the Markov chain predicts" in all_text(page)


def test_a_scene_in_a_lesson_has_no_button_and_so_hides_nothing():
    panels = Panels("stopping", "status matrix")
    assert "no donor" in panels.bridge.frame["say"]
    panels.close()


def test_a_lesson_can_ask_a_question_of_its_own():
    panels = Panels("stopping", "status matrix", ask=ASK, answer=ANSWER)
    assert (ASK in panels.bridge.frame["say"], re.findall(SPOILERS, all_text(panels))) == (True, [])
    named(panels, "Show the answer").click()
    assert re.search("SECRET.*no donor", panels.bridge.frame["say"])
    panels.close()


def test_a_lesson_names_d_only_beside_its_plot(opened):
    for show, names_d in [("status matrix", False), ("status matrix diversity", True)]:
        panels = Panels(None, show)
        assert ("d = " in all_text(panels)) == names_d
        panels.close()
    assert "d = " in all_text(opened("t=5&hide=diversity"))


def test_a_lesson_can_hold_theory_back_until_futures_have_run(opened):
    page = opened("t=4416")
    page.session.show(theory=False)
    assert not {"theory", "equilibrium0"} & drawn_marks(page)
    page.session.imagine()
    page.session.finish()
    assert {"theory", "equilibrium0", "ahead"} <= drawn_marks(page)


def test_a_teachers_question_outlasts_a_restart_but_not_another_scene(opened):
    page = opened(f"t=50&{QUESTION_QUERY}")
    named(page, "String length n").value = "40"
    assert page.session.open_question.ask == ASK
    named(page, "Scene").value = "quarter"
    assert (page.session.open_question.ask, "ask=" in page.bridge.frame["query"]) == (SCENES["quarter"].question, False)
    page.session.undo()
    assert page.session.open_question.ask == ASK


def test_a_question_typed_under_share_goes_into_the_link_and_leaves_the_teachers_page_alone(opened):
    page = opened("t=4495")
    named(page, "Share").click()
    named(page, "Question").value, named(page, "Answer").value = f" {ASK}\n", ANSWER
    shared = read_link(page.bridge.frame["shared"])
    assert (shared.view.ask, shared.view.answer, shared.moment.t, shared.notices) == (ASK, ANSWER, 4_495, ())
    assert "3 donors" in all_text(page)
    named(page, "Theory").click()
    assert "ask=" not in page.bridge.frame["shared"]


@pytest.mark.parametrize(
    ("ask", "answer", "cause"),
    [
        ("x" * 301, "", "the question has 301 characters, and a link holds at most 300"),
        ("Why?", "x" * 601, "the answer has 601 characters"),
        ("為" * 250, "", "only 2,000 are safe"),
        ("", "So.", "needs a question"),
    ],
    ids=["question", "answer", "link", "no question"],
)
def test_text_that_does_not_fit_is_rejected_and_stays_in_its_field(opened, ask, answer, cause):
    page = opened("t=5")
    named(page, "Share").click()
    named(page, "Question").value, named(page, "Answer").value = ask, answer
    named(page, "Step").click()
    assert cause in page._drawers["share"]._result.value
    assert (named(page, "Question").value, named(page, "Answer").value) == (ask, answer)
    assert (named(page, "Copy link").disabled, read_link(page.bridge.frame["query"]).moment.t) == (True, 6)
    named(page, "Question").value, named(page, "Answer").value = "Why?", ""
    assert (named(page, "Copy link").disabled, page._drawers["share"]._result.value) == (False, "")


def test_share_passes_an_open_question_on_without_showing_its_answer(opened):
    page = opened(f"t=5&{QUESTION_QUERY}")
    named(page, "Share").click()
    assert (named(page, "Answer").value, read_link(page.bridge.frame["shared"]).view.answer) == ("", ANSWER)
    named(page, "Show the answer").click()
    assert named(page, "Answer").value == ANSWER
    named(page, "Answer").value = ""
    named(page, "Question").value = ""
    assert "ask=" not in page.bridge.frame["shared"]


@pytest.mark.slow
def test_an_export_keeps_a_teachers_question_open_and_a_scene_by_name_has_its_marks(tmp_path):
    link = open_link(f"t=4495&{QUESTION_QUERY}")
    write(link, tmp_path / "asked.svg", progress=False)
    write(link, tmp_path / "asked.html", start=4_493, progress=False)
    export("stopping", tmp_path / "scene.svg", progress=False)
    asked, scene = ("".join(ET.parse(tmp_path / f"{name}.svg").getroot().itertext()) for name in ("asked", "scene"))
    assert (ASK in asked, re.findall(SPOILERS, asked), "no donor" in scene) == (True, [], True)
    assert not re.search(r"\d donor|the donor|SECRET|d\* =", (tmp_path / "asked.html").read_text(encoding="utf-8"))
