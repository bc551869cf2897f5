"""Each view of the Lab depends only on what it shows, names its settings, and runs only what is asked for."""

from dataclasses import replace

import pytest
from widget_tree import named, tick, visible_widgets

from lo_viz import Config, Dashboard, Lab
from lo_viz.experiments.cores import CLASSROOM
from lo_viz.experiments.job import JobState
from lo_viz.formats.link import Link, read_link, write_query
from lo_viz.formats.options import LabOptions
from lo_viz.model.config import FIELDS
from lo_viz.presenters.lab.state import LabState, plan

OTHER_VALUES = {
    "n": 40,
    "mu": 3,
    "chi": 1.0000001,
    "p_c": "adaptive",
    "tie_breaker": "greedy",
    "init": "zeros",
    "seed": 2,
    "crossover": "one_point",
    "mutation": "one_bit",
}


@pytest.fixture
def dashboard(closing, monkeypatch):
    """Open a dashboard whose results are small."""
    monkeypatch.setattr("lo_viz.presenters.lab.state.SIZES", (20, 40))
    monkeypatch.setattr("lo_viz.presenters.lab.state._LONG_SIZES", ())
    return lambda query: closing(Dashboard.from_link(query))


def reloaded(page, dashboard):
    return dashboard(page.bridge.frame["query"])


def settings_run(page):
    return page.page.state.job().batch.configs


def text_of(page):
    return " ".join(str(getattr(widget, "value", "")) for widget in visible_widgets(page))


def test_compare_with_mu_2_survives_a_reload_on_another_tab(dashboard):
    page = dashboard("t=0")
    assert "lab" not in page.bridge.frame["query"]
    for name in ("Lab", "Compare", "B", "A"):
        named(page, name).click()
        if name in "AB":
            named(page, "Population size μ").value = "2"
    named(page, "Live").click()
    page = reloaded(reloaded(page, dashboard), dashboard)
    named(page, "Lab").click()
    assert settings_run(page) == [Config(mu=2), Config(mu=2, tie_breaker="diversity")]


def test_the_tie_breakers_of_sweep_stay_in_sweep(dashboard):
    page = dashboard("tab=lab&lab_view=sweep&lab_runs=5")
    named(page, "vanilla GA").value = False
    named(page, "The result").click()
    for shown in (page, reloaded(page, dashboard)):
        assert {config.tie_breaker for config in settings_run(shown)} == {"offspring", "diversity"}
        named(shown, "Sweep").click()
        assert {config.tie_breaker for config in settings_run(shown)} == {"diversity"}


def test_released_links_and_arguments_still_choose_the_curves_and_the_seed_of_a_claim(dashboard, closing):
    for page in (dashboard("tab=lab&lab_view=why&lab_ties=greedy"), closing(Lab(view="gain", ties=["greedy"]))):
        assert {config.tie_breaker for config in settings_run(page)} == {"greedy"}
    for page in (dashboard("tab=lab&lab_view=claims&lab_seed=9"), closing(Lab(Config(seed=9), claim=1))):
        assert settings_run(page) == plan(LabOptions("claims", claim_seed=9))[0] != plan(LabOptions("claims"))[0]


def test_the_claims_and_compare_have_their_own_seeds():
    state = LabState(LabOptions())
    state.set_field("seed", 5)
    state.set(view="claims")
    assert plan(state.options) == plan(LabOptions("claims"))
    state.new_seed()
    assert {config.seed for config in state.options.settings} == {5}


def test_the_values_of_sweep_do_not_limit_compare_and_sweep_says_which_no_longer_fit(dashboard):
    page = dashboard("tab=lab&lab_view=sweep&lab_vary=n&lab_values=4,20&lab_runs=5&lab_n=20")
    named(page, "Mutation rate χ").value = "3"
    assert "at most 10 and n/2" in page.notice
    named(page, "Compare").click()
    named(page, "Mutation rate χ").value = "3"
    assert (page.notice, settings_run(page)[0].chi) == ("", 3)
    named(page, "Sweep").click()
    for shown in (page, reloaded(page, dashboard)):
        assert ({config.n for config in settings_run(shown)}, named(shown, "Values").value) == ({20}, "20")
        assert "n = 4 is left out" in text_of(shown)


@pytest.mark.parametrize(
    ("options", "field", "value"),
    [
        (LabOptions("levels", (Config(), Config(chi=8))), "n", 8),
        (LabOptions("sweep", (Config(chi=8),), vary="chi"), "n", 8),
        (LabOptions("sweep", (Config(8),), vary="n"), "chi", 8),
    ],
)
def test_a_hidden_setting_refuses_no_value(options, field, value):
    state = LabState(options)
    state.set_field(field, value)
    assert {getattr(config, field) for config in plan(state.options)[0]} == {value}
    assert state.options.settings[1:] == options.settings[1:]


@pytest.mark.parametrize("field", FIELDS)
def test_settings_that_differ_in_any_field_are_described_and_linked_differently(field, closing):
    settings = Config(20, 2), replace(Config(20, 2), **{field: OTHER_VALUES[field]})
    lab = closing(Lab(*settings, runs=20))
    lab.table()
    a, b = (row[0][3:] for row in lab.page.report.rows[1:])
    assert a != b
    link = read_link(write_query(Link(lab=lab.page.options)))
    assert (link.lab.settings, link.notices) == (settings, ())


def test_a_verdict_on_different_string_lengths_names_them(closing):
    lab = closing(Lab(Config(n=20), Config(n=40), runs=50))
    ratios = lab.table(ledger=True).ratio
    assert lab.page.report.sentence.startswith("B (n = 40) is slower than A (n = 20)")
    assert f"{ratios[0]:.2f} for A and {ratios[1]:.2f} for B" in lab.page.report.explanation


@pytest.mark.parametrize(
    ("query", "sizes", "notice"),
    [
        ("lab_n=2,000", [2_000, 2_000], ""),
        ("lab_n=20:30:40", [20, 30], "one for each of the 2 settings"),
        ("lab_n=20:x", [100, 100], "lab_n"),
        ("lab_n=9:9:9:9:9", [100, 100], "the number of lab_n"),
    ],
)
def test_a_list_of_string_lengths_in_a_link_is_checked(query, sizes, notice):
    link = read_link(query)
    assert [config.n for config in link.lab.settings] == sizes
    assert [notice in text for text in link.notices] == [True] * bool(notice)


@pytest.mark.parametrize("view", ["gain", "why", "scaling", "sweep", "levels"])
def test_a_view_names_the_settings_for_which_it_has_no_control(view, closing):
    lab = closing(Lab(Config(chi=1.5, init="zeros", crossover="one_point"), view=view, controls="views"))
    assert all(text in lab.page.report.explanation for text in ("χ = 1.5", "all zeros", "one-point"))


@pytest.mark.parametrize("view", ["gain", "why"])
def test_a_long_job_waits_for_start_however_it_was_reached(view, closing, empty_cache, monkeypatch):
    monkeypatch.setenv(CLASSROOM, "1")
    long = "tab=lab&lab_gain=128:10:0.6:offspring"
    by_link = closing(Dashboard.from_link(f"{long}&lab_view={view}"))
    by_view = closing(Dashboard.from_link(f"{long}&lab_runs=1"))
    named(by_view, "Why").click()
    by_slider = closing(Dashboard.from_link(f"tab=lab&lab_view={view}"))
    assert by_slider.page.state.job().state is JobState.RUNNING
    slider = named(by_slider, "Population size μ slider")
    slider.value = slider.max
    for page in (by_link, by_view, by_slider):
        tick(page)
        assert (page.page.state.job().state, "would take" in text_of(page)) == (JobState.NOT_STARTED, True)
        assert named(page, "Start")


def test_a_long_job_whose_runs_are_cached_does_not_ask(monkeypatch, empty_cache):
    monkeypatch.setattr("lo_viz.presenters.lab.state._CONFIRM_ABOVE_SECONDS", 0)
    first, second = (LabState(LabOptions(runs=30)) for _ in range(2))
    assert first.job().state is JobState.NOT_STARTED
    first.start()
    first.job().wait()
    assert second.job().state is not JobState.NOT_STARTED


def test_a_confirmed_job_pauses_in_another_view_and_continues_without_asking_again(dashboard):
    page = dashboard("tab=lab&lab_n=20000")
    named(page, "Start").click()
    job = page.page.state.job()
    named(page, "Why").click()
    assert (job.state, job.batch.paused) == (JobState.RUNNING, True)
    named(page, "Compare").click()
    assert (page.page.state.job(), job.batch.paused) == (job, False)
    named(page, "Why").click()
    page.close()
    assert job.state is JobState.CANCELLED
