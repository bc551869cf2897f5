"""After any actions in the Lab, its controls describe its results, and a reload of the address gives the same page."""

import random
from dataclasses import replace

import ipywidgets as widgets
import pytest
from widget_tree import named, tick, visible_widgets

from lo_viz import Dashboard
from lo_viz.experiments.claims import CLAIMS
from lo_viz.experiments.job import JobState
from lo_viz.formats.numbers import format_setting, parse_setting
from lo_viz.formats.options import LAB_VIEWS
from lo_viz.model.rules import TIE_BREAKERS
from lo_viz.presenters.lab import state, views
from lo_viz.ui.parts.fields import LABELS

TYPED = ("1", "2", "3", "6", "0,5", "12", "4 8", "1 5 9", "x", "", "-3", "<b>", "adaptive")
SKIPPED = ("Save SVG", "Save PNG", "Table as CSV", "Cancel", "Open a run")  # they leave the options as they are
VIEW_NAMES = views.FOR_STUDENTS | views.FOR_TEACHERS
SHARING = ({"gain", "why"}, {"compare", "sweep", "levels"}, {"claims"}, {"scaling"})  # views with common controls


@pytest.fixture(autouse=True)
def _tiny_jobs(monkeypatch):
    """Give each setting three runs, and start only those jobs that take a moment."""
    monkeypatch.setattr(state, "SIZES", (20, 24))
    monkeypatch.setattr(state, "_LONG_SIZES", ())
    monkeypatch.setattr("lo_viz.experiments.cost._MAX_BLOCK_RUNS", 3)

    def tiny_batch(options, cache):
        return state.Batch(state.plan(options)[0], 3, cache=cache)

    monkeypatch.setattr(state, "batch_for", tiny_batch)
    monkeypatch.setattr(state, "starts_automatically", lambda _, batch: batch._work_of(batch.runs) < 0.1)


def act(rng, page):
    inputs = [
        widget
        for widget in visible_widgets(page.page.widget)
        if not getattr(widget, "disabled", True) and not widget.description.startswith((*SKIPPED, "Start"))
    ]
    match widget := rng.choice(inputs):
        case widgets.Button():
            widget.click()
        case widgets.Checkbox():
            widget.value = not widget.value
        case widgets.Dropdown():
            widget.index = rng.randrange(len(widget.options))
        case widgets.IntSlider():
            widget.value = rng.randint(0, min(widget.max, 8))
        case widgets.Text():
            widget.value = rng.choice(TYPED)


def finish(page):
    if (job := page.page.state.job()).state is JobState.RUNNING:
        job.wait()
    tick(page)
    page.refresh()
    assert "error" not in page.notice


def is_disabled_slider(widget):
    """Such a slider stands for no value, and stays where it last was."""
    return isinstance(widget, widgets.IntSlider) and widget.disabled


def screen(page):
    """Everything that the Lab shows, but for the progress line, which says whether the runs were cached."""
    shown = [
        (getattr(widget, "description", ""), getattr(widget, "value", None), "lo-on" in widget._dom_classes)
        for widget in visible_widgets(page.page.widget)
        if "lo-progress" not in widget._dom_classes and not is_disabled_slider(widget)
    ]
    return [*shown, page.bridge.figures]


def check_controls_against_results(page):
    lab = page.page
    controls = {getattr(widget, "description", ""): widget for widget in visible_widgets(lab.widget)}
    pressed = {name for name, widget in controls.items() if "lo-on" in widget._dom_classes}
    (view,) = (view for view, title in VIEW_NAMES.items() if title in pressed)
    configs = [runs.config for runs in lab._results]
    if view == "compare":
        (letter,) = pressed & set("ABCD")
        assert len(configs) == len(controls.keys() & set("ABCD"))
        configs = [configs["ABCD".index(letter)]]
    elif view in ("gain", "why"):
        configs = configs[::2]  # the others are the baselines
    elif view == "claims":
        (claim,) = (claim for claim in CLAIMS if f"{claim.number}. {claim.title}" in pressed)
        assert configs == list(claim.configs(lab.options.claim_seed))

    for field, (title, _) in LABELS.items():
        control = controls.get(title)
        if isinstance(control, widgets.Text | widgets.Dropdown) and not control.disabled:
            assert {format_setting(getattr(config, field)) for config in configs} == {control.value}, field
    if "Crossover probability p_c slider" in controls:
        assert {config.p_c == "adaptive" for config in configs} == {controls["Adaptive crossover"].value}
    if "Runs" in controls:
        assert set(state.plan(lab.options)[1]) == {int(controls["Runs"].value)}

    ties = {config.tie_breaker for config in configs}
    if view == "sweep":
        vary = controls["Vary"].value
        values = {parse_setting(vary, word) for word in controls["Values"].value.split()}
        assert {getattr(config, vary) for config in configs} == values
        assert ties == {name for name, info in TIE_BREAKERS.items() if controls[info.label].value}
    elif view in ("gain", "why", "scaling"):
        assert ties == {"offspring", "diversity"}
    if view == "scaling":
        assert max(config.n for config in configs) == controls["Largest n"].value


def plans_of_unrelated_views(options, view):
    (related,) = (group for group in SHARING if view in group)
    return [state.plan(replace(options, view=other)) for other in LAB_VIEWS if other not in related]


@pytest.mark.parametrize(
    ("seed", "query"),
    [
        (1, "tab=lab&lab_n=12"),
        pytest.param(2, "t=0", marks=pytest.mark.slow),
        pytest.param(3, "lab_view=sweep&lab_vary=n&lab_values=4,12&lab_n=20:8&lab_seed=1:2", marks=pytest.mark.slow),
        pytest.param(4, "lab_view=sweep&lab_vary=chi&lab_n=12&lab_guess=faster", marks=pytest.mark.slow),
    ],
)
def test_after_random_actions_the_controls_the_results_and_the_address_agree(seed, query, closing):
    rng, page = random.Random(seed), closing(Dashboard.from_link(query))
    named(page, "Lab").click()
    for step in range(80):
        before = page.page.options
        act(rng, page)
        finish(page)
        check_controls_against_results(page)
        assert plans_of_unrelated_views(page.page.options, before.view) == plans_of_unrelated_views(before, before.view)
        if step % 5:
            continue
        named(page, rng.choice(["Lab", "Live"])).click()  # the address must hold the Lab's options on any tab
        reloaded = closing(Dashboard.from_link(page.bridge.frame["query"]))
        for dashboard in (page, reloaded):
            named(dashboard, "Lab").click()
            finish(dashboard)
        assert (reloaded.notice, reloaded.page.options) == ("", page.page.options)
        assert screen(reloaded) == screen(page)
        reloaded.close()
