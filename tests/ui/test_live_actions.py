"""An action on the Live page applies to what the page shows, and loses nothing."""

import numpy as np
import pytest
from widget_tree import click_cell, matrix, named, settle, tick, visible_widgets

from lo_viz import Change, Config, Dashboard, run_many
from lo_viz.presenters.live import race
from lo_viz.presenters.live.matrix_view import Stage

WIN = 4_495  # the default run's first win at position k+2
FINISHED_RACE = "n=8&b_tie_breaker=diversity&t=100000"


@pytest.fixture
def opened(closing):
    def open_page(link):
        page = closing(Dashboard.from_link(link))
        settle(page)
        page.notice = ""
        return page

    return open_page


def test_a_new_rule_for_a_finished_run_starts_a_run_with_that_rule(opened):
    page = opened("n=20&t=100000")
    end = page.session.t
    named(page, "Tie-breaking").value = "diversity"
    named(page, "Play").click()
    tick(page)
    assert (page.session.sim.config, page.session.sim.interventions) == (Config(20, tie_breaker="diversity"), ())
    assert named(page, "Tie-breaking").value == "diversity"
    page.session.undo()
    assert (page.session.t, page.session.sim.settings) == (end, Config(20))


@pytest.mark.parametrize("other_has_ended", [True, False])
def test_a_new_rule_for_a_finished_run_of_a_race_starts_a_new_race(opened, other_has_ended):
    session = opened(FINISHED_RACE.replace("n=8", "n=30")).session
    first = int(np.argmin([sim.t for sim in session.sims]))
    if not other_has_ended:
        session.seek(session.sims[first].t)
        assert not session.done
    session.set("tie_breaker", "uniform", run=first)
    assert (session.t, session.sims[first].config.tie_breaker) == (0, "uniform")


def test_retyping_a_value_keeps_a_finished_run(opened):
    page = opened("n=20&t=100000")
    named(page, "Mutation rate χ").value = "1.0"
    assert page.session.done


def test_a_click_at_a_win_flips_the_bit_that_is_shown(opened):
    page = opened(f"t={WIN}")
    before = matrix(page).view.bits
    assert before[1, 68] == 0
    click_cell(page, 1, 68)
    assert np.argwhere(matrix(page).view.bits != before).tolist() == [[1, 68]]
    page.session.undo()
    assert (page.session.t, page.session.sim.last_step.extra_free_riders) == (WIN, 1)


def test_futures_at_a_win_start_from_the_population_that_is_shown(opened):
    page, reference = opened(f"t={WIN}"), opened(f"t={WIN - 1}")
    for each in (page, reference):
        named(each, "More").click()
        named(each, "Futures").click()
        settle(each)
    assert (page.session.t, page.session.futures.odds) == (WIN - 1, reference.session.futures.odds)


@pytest.mark.parametrize("stage", Stage)
def test_a_change_during_a_win_applies_to_the_stage_that_is_shown_and_play_goes_on(opened, stage):
    session = opened(f"t={WIN - 1}").session
    session.play()
    while session.pace.stage is not stage:
        session.tick(1)
    session.set("p_c", 0)
    offspring_has_arrived = stage is Stage.ARRIVAL
    assert session.sim.interventions == (Change(WIN if offspring_has_arrived else WIN - 1, "p_c", 0),)
    assert session.playing


def test_a_shorter_string_than_the_present_fitness_restarts_under_heavy_tailed_mutation(opened):
    page = opened("mutation=heavy_tailed&t=6000")
    assert page.session.sim.frontier.level > 20
    named(page, "String length n").value = "12"
    assert (page.notice, page.session.sim.config.n) == ("", 12)


def test_both_runs_of_a_race_give_up_a_given_population_and_the_page_says_so(opened):
    page = opened("t=0")
    page.session.start_from(np.eye(4, 12, dtype=int))
    page.session.race(True)
    page.session.set("chi", 2, run=1)
    assert all(sim.given_population is not None for sim in page.session.sims)
    page.session.set("mu", 6, run=1)
    named(page, "More").click()
    assert [sim.given_population for sim in page.session.sims] == [None, None]
    assert (named(page, "Start").value, "both runs now start from a random population" in page.notice) == (
        "random",
        True,
    )


@pytest.mark.parametrize(
    ("link", "a", "b"),
    [
        ("b_tie_breaker=diversity", "vanilla GA", "diversity tie-breaking"),
        ("b_mu=8&b_do=40:tie_breaker:diversity&t=50", "vanilla GA", "diversity tie-breaking since t = 40"),
        ("b_seed=2", "vanilla GA, seed 1", "vanilla GA, seed 2"),
        ("b_init=zeros", "vanilla GA, from a random population", "vanilla GA, from all zeros"),
        ("n=4&mu=2&pop=AA&b_mu=3", "μ = 2, from its own given population", "μ = 3, from a random population"),
    ],
)
def test_the_names_in_a_race_give_every_difference(opened, link, a, b):
    sims = opened(link).session.sims
    assert [race.run_name(sims, run) for run in (0, 1)] == [f"A: {a}", f"B: {b}"]


def test_a_race_that_ends_on_a_win_is_headed_by_its_runtimes(opened):
    page = opened("n=30&seed=3&b_tie_breaker=diversity&b_do=741:tie_breaker:greedy&t=947")
    assert page.session.sims[1].last_step.extra_free_riders
    assert "optimum found after 947 steps" in page.page._runs[1]._heading.value


def more_races(page):
    named(page, "100 more races").click()
    page.page._race_result._job.wait()
    page.refresh()
    return tally(page)


def tally(page):
    return next(widget.value for widget in visible_widgets(page) if "lo-tally" in widget._dom_classes)


def test_dead_heats_count_for_neither_run(opened):
    page = opened(FINISHED_RACE)
    more_races(page)
    said = more_races(page)
    a, b = (run_many(sim.config, 200).evaluations for sim in page.session.sims)
    won, lost, tied = (b < a).sum(), (a < b).sum(), (a == b).sum()
    assert f"first in {won} of 200 more races and A in {lost}, with {tied} dead heats" in said
    low, high = (int(word.strip("%).")) for word in said.partition("interval: ")[2].split()[:3:2])
    assert won / 200 < low / 100 < won / (won + lost) < high / 100


def test_identical_runs_have_only_dead_heats(opened):
    assert "every race was a dead heat" in more_races(opened("n=8&b_mu=8&t=100000"))


def test_the_tally_stays_with_its_race(opened):
    page = opened(FINISHED_RACE)
    said = more_races(page)
    for name in ("Back", "Step", "Theory", "Live"):
        named(page, name).click()
    assert tally(page) == said
    page.session.set("tie_breaker", "uniform", run=1)
    page.session.seek(100_000)
    settle(page)
    assert "more races" not in tally(page)
    page.session.undo()
    settle(page)
    assert tally(page) == said


def test_a_second_export_waits_for_the_first(opened, monkeypatch):
    page, files = opened("n=12&t=20"), []
    monkeypatch.setattr(page.bridge, "download", lambda name, content: files.append((name, content[:4])))
    for name in ("Export", "Save GIF", "Save HTML", "Save PNG", "Save SVG", "Cancel"):
        named(page, name).click()
    progress = next(widget for widget in visible_widgets(page) if "lo-progress" in widget._dom_classes)
    assert "of lo_viz.html, then lo_viz-moment.png, lo_viz-moment.svg" in progress.value
    while page.bridge.frame["wait"] is not None:
        tick(page)
    assert [name for name, _ in files] == ["lo_viz.html", "lo_viz-moment.png", "lo_viz-moment.svg"]
    assert files[1][1] == b"\x89PNG"


def test_the_task_survives_a_restart_and_a_reload(opened):
    page = opened("scene=explore")
    named(page, "Another task").click()
    named(page, "String length n").value = "400"
    assert "Task 2 of 3" in opened(page.bridge.frame["query"])._note._text.value
    named(page, "Hide the tasks").click()
    page.session.undo()
    page.refresh()
    assert "Task" not in opened(page.bridge.frame["query"])._note._text.value
